"""The calls that are followed: roots and the like, casts, and the makers of lists."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from certquad.auditor.source.code.environment import Environment
from certquad.auditor.source.code.values import (
    Listing,
    Operand,
    Unknown,
    is_followed,
    is_round,
    listings_in,
    terms_in,
    whole_number,
)
from certquad.sheets import terms
from certquad.sheets.assumption import Assumption
from certquad.sheets.bounds import COPIES
from certquad.sheets.functions import standard_name
from certquad.sheets.terms import NoValueError, Term, Type

KINDS = {4: Type.FLOAT32, 8: Type.FLOAT64, 10: Type.EXTENDED, 16: Type.QUAD}
"""Fortran's kinds, as gfortran and most other compilers number them."""
_KIND_HOLDS = {4: (6, 37), 8: (15, 307), 10: (18, 4931), 16: (33, 4931)}  # digits and exponents

TYPE_LIKE = re.compile(
    r"(?i:.*(?:real|scalar|decimal|_cast|_t|type)[0-9]*|num|vpa|sym|parse|convert|fraction"
    r"|rational|from(?:_f64)?|valueof)|[TRFSN]"
)
_MAKER = re.compile(
    r"(?i)(?:as_?|to_?|from_?|make_|mutable|@)?(?:[sm]|nd|array|double|float(?:32|64)?|numeric)?"
    r"(?:vec|vector|array|list|tuple|tensor|seq|sa|of|constant|dict|struct|mapof)(?:of|!|x?[0-9]?[df]?)"
)
_CONTAINER = re.compile(
    r"_*[A-Z].*|(?i:.*(?:rule|quad|gauss|pair|point|node).*|[a-z]?pt?|\w+_t|zip|switch|[cr]bind|frame|.*stack)"
)
_CALCULATES = re.compile(r"(?i)round|m(?:ax|in|od|ul|ultiply)|atan2|hypot|copysign|scale.*|div.*")
_KEEPS = re.compile(
    r"T|t|transpose|copy|clone|into|unwrap|freeze|collect|to_owned|flatten|ravel|finished"
)
_TUPLES = frozenset(["tuple", "SVector", "listOf", "List.of", "Object.freeze"])
_JOINS = frozenset(["c", "concatenate", "hstack", "r_", "vcat", "vertcat"])
_REVERSES = frozenset(["rev", "reverse", "reversed", "flip", "flipud", "fliplr"])
_OPTIONS = frozenset(["device", "requires_grad", "copy", "order", "name"])
_TYPE_CODES = {"f": "f32", "f4": "f32", "d": "f64", "f8": "f64"}  # of NumPy and of array.array
_LIBRARIES = {
    "math": Type.FLOAT64,
    "mathf": Type.FLOAT32,
    **dict.fromkeys(["mp", "mpmath", "sympy", "sym", "sp"], Type.TEXT),
}
_LETTERS = {"f": Type.FLOAT32, "l": Type.EXTENDED, "q": Type.QUAD}  # sqrtf, sqrtl, sqrtq


class Calls:
    """What `name(arguments)` is worth. A method has its object as its first argument."""

    def __init__(self, env: Environment) -> None:
        self.env, self.language = env, env.language
        imports = re.search(r"^from (?:mpmath|sympy) import", env.text, re.MULTILINE)
        self._bare_type = Type.TEXT if imports else None

    def value(self, name: str, arguments: Listing) -> Operand:
        """A call outside the subset has the value of `Environment.unknown`."""
        short = _last_part(name)
        lists = listings_in(arguments.items)
        try:
            if short in _JOINS and not any(arguments.keys):
                is_tuple = len(arguments.items) == len(lists) == 1
                value: Operand = self.joined((lists[0] if is_tuple else arguments).items, arguments)
            elif lists and (len(lists) > 1 or not lists[0].is_record):
                value = self._on_lists(name, short, arguments, lists)
            else:
                value = self._on_numbers(name, short, arguments)
        except NoValueError:
            kept = [] if lists[1:] and is_round(arguments) else arguments.items
            return self.env.unknown(kept, arguments.start, arguments.end)
        value = replace(value, start=arguments.start, end=arguments.end)
        if isinstance(value, Listing):
            value.is_tuple = name in _TUPLES
        return value

    def wrapped(self, value: Operand, name: str, type: Type | None = None) -> Operand:
        """The value cast to a known type, or else passed through a wrapper that may keep it."""
        if type is not None or isinstance(value, Unknown):
            return self.env.convert(value, type)
        line = self.env.reader.source.line_of(value.start)
        note = Assumption("wrapper", f"`{name[:60]}` keeps the values that it is given", line)
        value = replace(value, assumptions=(*value.assumptions, note))
        return terms.converted(value, Type.UNKNOWN) if isinstance(value, Term) else value

    def pi(self, name: str, start: int, end: int) -> Operand | None:
        """π in its type, if this is a name for it."""
        bare = name.rpartition("::")[2].partition("<")[0]
        if standard_name(bare) not in ("pi", "m_pil", "m_piq"):
            return None
        type = self._library_type(name) or _LETTERS.get(name[-1]) or self.env.type_in(name)
        type = type or (None if "<" in name else self.language.real or Type.FLOAT64)
        if self.language.name == "julia":  # where it takes the type of what it meets
            type = Type.RATIONAL
        is_own = self.language.blocks == "fortran"  # which has no π, so it is some module's
        return self.wrapped(terms.pi(start, end), name, None if is_own else type)

    def is_container(self, name: str) -> bool:
        """Whether a function's name suggests that it keeps a rule, as `Gauss` and `add_rule` do."""
        return _CONTAINER.fullmatch(_last_part(name)) is not None

    def joined(self, items: Sequence[Operand], place: Operand) -> Listing:
        """The entries of these lists and numbers, end to end."""
        whole = Listing([], place.start, place.end, is_vector=True)
        for item in items:
            if isinstance(item, Listing) and item.is_flat and not item.is_record:
                whole.items += item.items
                whole.borrowed += item.borrowed
                whole.assumptions += item.assumptions[:3]
                whole.is_turned |= item.is_turned
                if whole.borrowed:
                    COPIES.check(len(whole.items), self.env.reader.place(place.start))
            else:
                whole.items.append(item)
        if self.language.unifies and any(x.type == Type.FLOAT32 for x in terms_in(whole)):
            whole.items = [self.env.convert(item, Type.FLOAT32) for item in whole.items]
        return whole

    # Lists

    def _on_lists(self, name: str, short: str, arguments: Listing, lists: list[Listing]) -> Operand:
        first, items = lists[0], arguments.items
        if short.lower() in ("reshape", "view", "matrix") and first is items[0] and first.is_flat:
            return self._reshaped(first, arguments)
        if short in ("structure", "setNames") and first is items[0]:  # R's attributes
            return first
        is_maker = _MAKER.fullmatch(short)
        if len(lists) > 1 or any(
            k for k, x in zip(arguments.keys, items, strict=True) if x is first
        ):
            if not (is_maker or _CONTAINER.fullmatch(short) or TYPE_LIKE.fullmatch(short)):
                raise NoValueError
            return arguments if is_maker else self.wrapped(arguments, name)
        if short in self.env.routines and first.is_flat:
            raise NoValueError
        if standard_name(name) in terms.FUNCTIONS and len(items) == 1 and not first.borrowed:
            each = [
                self._on_numbers(name, short, Listing([x], x.start, x.end)) for x in first.items
            ]
            return replace(first, items=each, type=None, is_vector=True)
        if short in _REVERSES and len(items) == 1 and first.is_flat and name != ".reverse":
            # MATLAB's flipud leaves a row as it is, and fliplr a column.
            is_turned = self.language.blocks != "end" or short not in ("flipud", "fliplr")
            if not is_turned and first.is_column is None:
                raise NoValueError
            is_turned = is_turned or first.is_column == (short == "flipud")
            return replace(first, items=first.items[::-1], is_turned=True) if is_turned else first
        if _KEEPS.fullmatch(short) and len(items) == 1 and (first.is_flat or len(short) < 5):
            return replace(first, is_column=None)
        type = self.env.type_in(name)
        if type == Type.INTEGER:
            raise NoValueError
        if is_maker or type or short == "astype":
            return self._typed(
                first, arguments, type, is_vector=short.lower() not in ("list", "tuple")
            )
        if "<" in name or (not first.is_flat and _CONTAINER.fullmatch(short)):
            return self.wrapped(first, name)
        if len(items) == 1 and TYPE_LIKE.fullmatch(short):
            return self.wrapped(first, name)
        raise NoValueError

    def _typed(
        self, listing: Listing, arguments: Listing, type: Type | None, *, is_vector: bool
    ) -> Operand:
        """An array such as np.array([...], dtype=np.float32)."""
        value: Operand = replace(listing, is_vector=is_vector)
        for key, item in zip(arguments.keys, arguments.items, strict=True):
            if item is not listing and key not in _OPTIONS and whole_number(item) is None:
                if not isinstance(item, Unknown) or key not in ("", "dtype"):
                    raise NoValueError
                text = self.env.text[item.start : item.end][:80].strip("\"'<=")
                type = self.env.type_in(_TYPE_CODES.get(text, text))
                if type is None and not re.search(r"(?i)type|real|^[TF]$", text):
                    raise NoValueError
                value = self.wrapped(value, text) if type is None else value
        is_whole = all(whole_number(item) is not None for item in listing.items)
        if is_whole and is_vector and len(arguments.items) == 1 and self.language.name == "python":
            type = type or Type.INTEGER  # so an entry that is set later is truncated
        return self.env.convert(value, type)

    def _reshaped(self, listing: Listing, arguments: Listing) -> Operand:
        """The runs of a matrix as they lie in memory. If the shape is not known, one run."""
        given = dict(zip(arguments.keys, arguments.items, strict=True))
        plain = [x for key, x in zip(arguments.keys, arguments.items, strict=True) if not key]
        shape = [given[key] for key in ("shape", "nrow") if key in given] + plain[1:]
        sizes = [whole_number(x) or 0 for x in self.joined(shape, arguments).items] or [0]
        sizes += [whole_number(given["ncol"]) or 0] if "ncol" in given else []
        by_row = given.get("byrow")
        if self.language.first_index == 0 or (by_row and self.env.text[by_row.start] == "T"):
            sizes = [*sizes, 0][:2][::-1] if by_row else sizes[::-1]
        count = len(listing.items)
        size = sizes[0] if sizes[0] > 0 or len(sizes) != 2 else count // max(sizes[1], 1)
        value = replace(listing, is_column=None)
        if 1 < size < count:
            runs = (listing.items[at : at + size] for at in range(0, count, size))
            value.items = [Listing(run, run[0].start, run[-1].end) for run in runs]
        is_plain = given.keys() <= {"", "shape", "nrow", "ncol", "byrow"}
        return value if is_plain else self.env.unknown([value], arguments.start, arguments.end)

    # Numbers

    def _on_numbers(self, name: str, short: str, arguments: Listing) -> Operand:
        items, env = arguments.items, self.env
        numbers = [item for item in items if isinstance(item, Term)]
        if not items and (pi := self.pi(name, arguments.start, arguments.end)):
            return pi
        if not numbers:
            raise NoValueError
        is_foreign = short not in env.routines and name not in self.language.misleading.split()
        if is_foreign and (value := self._function(name, short, arguments, numbers)):
            return value
        if is_foreign and short == "ones" and math.prod(whole_number(x) or 0 for x in items) == 2:
            # These are the weights of two points. A longer such array is a placeholder.
            ones = env.repeated([terms.integer(1, arguments.start, arguments.end)], 2)
            return Listing(ones, arguments.start, arguments.end, is_vector=True)
        if _MAKER.fullmatch(short):
            is_size = len(items) < 3 and whole_number(items[0]) is not None  # vector<T>(3, 0.5)
            if (
                is_size
                and env.text[arguments.end - 1] == ")"
                and not short.endswith(("of", "Of", "array"))
            ):
                raise NoValueError
            return env.convert(arguments, env.type_in(name))
        if is_foreign and (value := self._cast(name, short, arguments, numbers)):
            return value
        if (
            len(items) == 1
            or _CALCULATES.fullmatch(short)
            or standard_name(short) in terms.FUNCTIONS
        ):
            raise NoValueError
        point = replace(arguments, is_record=True)
        if not (_CONTAINER.fullmatch(short) or short in env.types):
            point = env.unfollowed(point, point.start, point.end)
        return env.convert(point, env.types.get(short))

    def _library_type(self, name: str) -> Type | None:
        library, dot, _ = name.lower().partition(".")
        return _LIBRARIES.get(library) if dot else self._bare_type

    def _function(
        self, name: str, short: str, arguments: Listing, numbers: list[Term]
    ) -> Operand | None:
        function, count = standard_name(name.lstrip(".")), len(arguments.items)
        if len(numbers) < count:
            return None
        if _KEEPS.fullmatch(short) and name[0] == "." and count == 1:
            return numbers[0]
        if self.language.blocks == "fortran" and function in ("kind", "selected_real_kind"):
            return terms.integer(_kind(function, arguments), arguments.start, arguments.end)
        if short.lower() in ("fraction", "rational", "mpq", "fmpq") and count == 2:
            is_plain = short == "Fraction" or self.language.name == "julia"  # not sympy's
            return terms.combine(
                "/", numbers[0], numbers[1], Type.RATIONAL if is_plain else Type.TEXT
            )
        type, known = self._library_type(name), (*terms.FUNCTIONS, "pow")
        if function in ("powf", "powi") and name[0] == ".":
            function = "pow"
        elif function[:-1] in known and function[-1] in _LETTERS:
            function, type = function[:-1], _LETTERS[function[-1]]
        elif function[1:] in known and function[0] == "d":
            function, type = function[1:], Type.FLOAT64
        if function not in known or count != 1 + (function == "pow"):
            return None
        own = max(number.type for number in numbers)
        is_generic = self.language.has_generic_functions or "::" in name  # a .C file is C++
        type = type or (own if is_generic and own > Type.RATIONAL else self.language.real)
        if function == "pow":
            result = terms.combine("^", numbers[0], numbers[1], type or Type.FLOAT64)
        else:
            result = terms.call(function, numbers[0], type or Type.FLOAT64)
        return self.env.typed(result, numbers)

    def _cast(
        self, name: str, short: str, arguments: Listing, numbers: list[Term]
    ) -> Operand | None:
        """Float32(x), real(x, dp), parse(BigFloat, "x"), Real(x) or BIG(T, 113, x)."""
        items, env = arguments.items, self.env
        type = env.type_in(name)
        if self.language.blocks == "fortran" and name == "real" and items[0] is numbers[0]:
            kind = KINDS.get(whole_number(items[1]) or 0) if items[1:] else Type.FLOAT32
            return self.wrapped(items[0], "real(x, kind)", kind)
        is_type = type is not None or TYPE_LIKE.fullmatch(short)
        if type == Type.INTEGER:
            raise NoValueError
        if len(items) == 1:
            is_named = short[:1].isupper() or short[:1] == "_"
            is_wrapper = is_type or (is_named and not whole_number(items[0]))  # not W(2)
            return self.wrapped(items[0], name, type) if is_wrapper else None
        *leading, last = items
        if isinstance(leading[0], Unknown) and last is numbers[-1] and (is_type or short.isupper()):
            if any(whole_number(number) is None for number in numbers[:-1]):
                return None
            literal = numbers[-1].anchor
            if short.isupper() and literal and not literal.refers_to and is_followed(last):
                last = terms.term_of(literal)  # a macro can add a suffix, or quotes
            type = env.type_in(env.text[leading[0].start : leading[0].end])
            return self.wrapped(last, name, type)
        return self.wrapped(items[0], name, type) if short in ("vpa", "N", "BigFloat") else None


@lru_cache(1024)
def _last_part(name: str) -> str:
    """The "vector" of std::vector<double>, or the "array" of np.array."""
    return re.split(r"::|\.", re.sub(r"(?:::)?[<{].*[>}]", "", name))[-1]


def _kind(function: str, arguments: Listing) -> int:
    """Fortran's kind(x) or selected_real_kind(p, r)."""
    given = {
        k or "prx"[min(i, 2)]: x
        for i, (k, x) in enumerate(zip(arguments.keys, arguments.items, strict=True))
    }
    digits, exponents = (whole_number(given[k]) or 0 if k in given else 0 for k in "pr")
    first = arguments.items[0]
    for kind, (most_digits, most_exponents) in _KIND_HOLDS.items():
        if function == "kind":
            if isinstance(first, Term) and first.type == KINDS[kind]:
                return kind
        elif digits <= most_digits and exponents <= most_exponents:
            return kind
    raise NoValueError

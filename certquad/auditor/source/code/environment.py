"""The constants and arrays of a program, as far as they follow from its text alone."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import TypeVar

from certquad import limits
from certquad.auditor.source.code.languages import TYPES, Language
from certquad.auditor.source.code.values import (
    Declared,
    Index,
    Listing,
    Operand,
    Scope,
    Unknown,
    Variable,
    has_digits,
    is_followed,
    listings_in,
)
from certquad.auditor.source.shapes import quoted_code
from certquad.sheets import terms
from certquad.sheets.assumption import Assumption
from certquad.sheets.bounds import COPIES
from certquad.sheets.literal import NumberReader
from certquad.sheets.number import ZERO
from certquad.sheets.syntax import Token, flattened
from certquad.sheets.terms import Term, Type

_Kept = TypeVar("_Kept", bound=Operand)
_UNDECLARED = Declared()
_TYPE_WORD = re.compile(r"(?:to|as|parse|0_?)?(\w+?)(?:array(?:of)?|tensor)?\b")
_SIZED_INTEGER = re.compile(r"u?int[0-9]+(?:_t)?|[iu](?:8|16|32|64|size)")


class Environment:
    """Names and their values, scope by scope. `text` is the source with only its code left."""

    def __init__(
        self, reader: NumberReader, language: Language, text: str, tokens: Sequence[Token]
    ) -> None:
        self.reader, self.language, self.text, self._tokens = reader, language, text, tokens
        self.scope = Scope()
        self.variables: list[Variable] = []
        self.constants: list[tuple[str, Scope, Term]] = []
        self.types: dict[str, Type] = {}
        """The types that the file defines, and those of the members of its structures."""
        self.routines: set[str] = set()
        """The functions that the file defines, and its macros that calculate."""
        self.bare_macros: set[str] = set()
        """Macros such as `5.0/3.0`, whose text has no brackets around it."""
        self.redefined: list[Assumption] = []
        """A macro that narrows a built-in type, so that no later array is followed."""
        self.last_jump = self.last_call = self.last_directive = -1
        self._unchanged: dict[tuple[Scope, str], list[Variable]] = defaultdict(list)
        """By routine and name, the arrays that no later code has touched."""
        self._foreign_writes: dict[str, Assumption] = {}
        self._work = 0

    @cached_property
    def mentions(self) -> Counter[str]:
        """How often each name stands in the code."""
        return Counter(token.text for token in flattened(self._tokens) if token.kind == "name")

    def enter(
        self, label: str, position: int, *, is_routine: bool = False, is_alternative: bool = False
    ) -> None:
        """Begin a scope inside the present one. An alternative is an `else` or a `case`."""
        outer = self.scope
        outer.blocks += 1
        path = (*outer.path, label or f"block {outer.blocks}")
        outer.last_choice = outer.last_choice if is_alternative and outer.blocks > 1 else position
        excluded = range(outer.last_choice, position) if is_alternative else outer.excluded
        self.scope = Scope(path, outer, is_routine, excluded)
        if len(path) > 8:
            limits.NESTING.check(len(path), self.reader.place(position))

    def leave(self) -> None:
        """End the present scope."""
        self.scope = self.scope.parent or self.scope

    def look_up(self, name: str) -> Term | Variable | Unknown | None:
        """What a name stands for here. None if the file has not bound it."""
        for scope in self.scope.outwards:
            if name in scope.names:
                return scope.names[name] or Unknown(0, 0)
        return None

    def waiting(self, name: str) -> list[Variable]:
        """The arrays of this name in the present routine that no later code has touched."""
        return self._unchanged.get((self.scope.routine, name.rpartition(".")[2]), [])

    def is_array(self, name: str) -> bool:
        """Whether the name stands for an array here, or did in a branch that has ended."""
        return isinstance(self.look_up(name), Variable) or bool(self.waiting(name))

    def declared(self, name: str) -> Declared:
        """The declaration of a name that holds here, or else that of a member of its name."""
        for scope in self.scope.outwards:
            if name in scope.declared:
                return scope.declared[name]
        type = self.types.get("." + name.rpartition(".")[2])
        return _UNDECLARED if type is None else Declared(type)

    def is_constant(self, name: str) -> bool:
        """Whether it is declared so. An array that is filled later is behind a constant pointer."""
        if not self.declared(name).is_constant:
            return False
        known = self.look_up(name)
        return isinstance(known, Term) or (isinstance(known, Variable) and known.is_constant)

    def type_in(self, text: str) -> Type | None:
        """The narrowest real type that a declaration or a cast names, or else an integer type."""
        words, found = _types_in(text[:200], self.language)
        found = found.union(self.types[word] for word in words if word in self.types)
        is_integer = Type.INTEGER in found and not re.search(r"(?i)map|,(?! *[0-9])", text[:200])
        return min(filter(None, found), default=Type.INTEGER if is_integer else None)

    def define_type(self, name: str, type: Type | None) -> None:
        """A name with two definitions, as under `#if`, has an unknown type."""
        if type is not None and self.types.setdefault(name, type) != type:
            self.types[name] = Type.UNKNOWN

    def can_copy(self, count: int) -> bool:
        """Whether so many more entries may be calculated. This keeps the work linear."""
        self._work += count
        return self._work <= 3 * COPIES.value + len(self.text) // 4

    # What is not followed

    def assumption(self, start: int, end: int, why: str = "is not followed") -> Assumption:
        """That this stretch of code may give other values than those read."""
        line = self.reader.source.line_of(start)
        return Assumption("not followed", f"{quoted_code(self.text[start:end])} {why}", line)

    def later_code(self, start: int, end: int) -> Assumption:
        """That this stretch of code may change an array after it is printed."""
        line = self.reader.source.line_of(start)
        return Assumption(
            "later code", f"{quoted_code(self.text[start:end])} may change the array", line
        )

    def unfollowed(self, value: _Kept, start: int, end: int, why: str = "is not followed") -> _Kept:
        """The value, with the assumption that this stretch of code may give another."""
        if isinstance(value, Unknown):
            return value
        return replace(value, assumptions=(*value.assumptions, self.assumption(start, end, why)))

    def misprint(self, start: int, end: int) -> Term:
        """A NaN for a damaged literal, which keeps its place in its array."""
        nan = terms.term_of(self.reader.number(ZERO, "nan", start, end))
        return self.unfollowed(nan, start, end, "is not a number")

    def typed(self, result: Term, operands: Sequence[Term], *, is_cut: bool = False) -> Term:
        """A step of a formula. With no compiler to confirm it, it must be exact or all double."""
        if self.language.is_tested:
            return result
        is_double = result.type == Type.FLOAT64 and all(
            x.type in (Type.INTEGER, Type.FLOAT64) for x in operands
        )
        has_decimals = any(x.anchor and x.anchor.form == "decimal" for x in operands)
        if is_double or not (is_cut or has_decimals or result.type.is_float):
            return result
        return self.unfollowed(result, result.start, result.end, "depends on its types")

    def unknown(self, values: Sequence[Operand], start: int, end: int) -> Operand:
        """The result of code that is not followed: the lists or the digits in it, so marked."""
        if not any(isinstance(x, Listing) or _is_telling(x) for x in values):  # the commonest
            return Unknown(start, end)
        lists = [
            x
            for x in listings_in(values)
            if not x.is_record or listings_in(x.items) or sum(map(has_digits, x.items)) > 2
        ]
        lists = [x for x in lists if not x.borrowed] or lists[:1]
        inner = [item for x in listings_in(values) for item in x.items] if not lists else []
        kept: Operand | None = next(filter(_is_telling, [*values, *inner]), None)
        if lists:
            kept = lists[0] if len(lists) == 1 else Listing([*lists], start, end)
        if kept is None or isinstance(kept, Unknown):
            return Unknown(start, end)
        kept = replace(kept, start=start, end=end)
        return self.unfollowed(kept, start, end) if is_followed(kept) else kept

    def convert(self, value: Operand, type: Type | None) -> Operand:
        """The value after a cast or an assignment. Truncation to an integer is not followed."""
        if type is None or isinstance(value, Unknown):
            return value
        if isinstance(value, Listing):
            if value.borrowed and not self.can_copy(len(value.items)):
                return Unknown(value.start, value.end)
            return replace(value, items=[self.convert(x, type) for x in value.items], type=type)
        if type == Type.INTEGER and not value.stored == value.value == int(value.value):
            return self.unfollowed(value, value.start, value.end, "is cut to an integer")
        if type != value.type and Type.DECIMAL in (type, value.type) and min(type, value.type):
            value = self.unfollowed(value, value.start, value.end, "changes its radix")
        return terms.converted(value, type)

    # Reading

    def reference(self, value: Operand, variable: Variable | None = None) -> Operand:
        """A stored value as it is used at another place."""
        if not isinstance(value, Term):
            return Unknown(value.start, value.end)
        term = value.copy()
        if value.anchor:
            term.anchor = value.anchor.copy()
            term.anchor.refers_to = value.anchor.origin
        inherited = (*variable.literal.assumptions, *variable.assumptions[:3]) if variable else ()
        term.assumptions = tuple({a.kind: a for a in value.assumptions + inherited}.values())
        return term

    def repeated(self, values: Sequence[Operand], count: int) -> list[Operand]:
        """Values that are printed once, and stand for so many times as many entries."""
        own = [self._settled(value) for value in values]
        COPIES.check(len(own) * (count - 1), self.reader.place(own[0].start))
        if not self.can_copy(len(own) * (count - 1)):
            return [*own, Unknown(own[0].start, own[-1].end)]
        return own + [self.reference(value) for value in own] * (count - 1)

    def entries(self, array: Variable, start: int, end: int) -> Operand:
        """The whole of an array whose indices run on from the first."""
        first, count = self.language.first_index, len(array.cells)
        if not self.can_copy(count if array.copies is None else count // 4):
            return Unknown(start, end)
        if array.copies is None:
            is_run = all((first + i,) in array.cells for i in range(count))
            cells = [array.cells[first + i,] for i in range(count)] if is_run else []
            array.copies = [self.reference(cell) for cell in cells]
        if not array.copies:
            return Unknown(start, end)
        assumptions = (*array.literal.assumptions, *array.assumptions[:3])
        whole = replace(array.literal, items=array.copies, start=start, end=end, is_turned=False)
        return replace(whole, borrowed=(array,), assumptions=assumptions[:6])

    # Writing

    def change(self, name: str, start: int, end: int) -> None:
        """Note that code which is not followed may write to whatever has this name."""
        if self.is_constant(name):
            return
        is_bound, key = False, name.rpartition(".")[2]
        for scope in self.scope.outwards:
            if isinstance(scope.names.get(name), Term):
                scope.names[name] = None
            is_bound = is_bound or name in scope.declared or name in scope.names
            if scope.is_routine:
                waiting, excluded = self._unchanged.get((scope, key), []), self.scope.excluded
                i, j = (
                    bisect_left(waiting, at, key=_start) for at in (excluded.start, excluded.stop)
                )
                for array in waiting[:i] + waiting[j:]:
                    array.assumptions.append(self.later_code(start, end))
                del waiting[j:], waiting[:i]
                if is_bound:
                    return
        if key not in self._foreign_writes and self.scope.routine.parent:
            self._foreign_writes[key] = self.later_code(
                start, end
            )  # its array may be defined below

    def new(self, name: str, literal: Listing, *, is_bound: bool = True) -> Variable:
        """An array of the present scope."""
        variable = Variable(name, self.scope, self.declared(name), literal)
        variable.assumptions += self.redefined
        self.variables.append(variable)
        if is_bound:
            self.scope.names[name] = variable
        key, routine = name.rpartition(".")[2], self.scope.routine
        if not variable.is_constant:
            self._unchanged[routine, key].append(variable)
            if key in self._foreign_writes and not routine.parent:
                variable.assumptions.append(self._foreign_writes[key])
        return variable

    def assign(self, name: str, value: Operand) -> None:
        """Give a value to the whole of a variable."""
        old, value = self.look_up(name), self.convert(value, self.declared(name).type)
        if isinstance(old, Variable) and isinstance(value, Listing) and self.is_open(old):
            is_unused = not old.is_read and old.literal.end > max(
                self.last_call, self.last_directive
            )
            if is_unused and len(old.cells) == len(value.items) > 1 and not old.is_blank:
                old.assumptions.append(
                    self.assumption(value.start, value.end, "replaces it unused")
                )
        is_local = isinstance(old, Term) or (isinstance(old, Variable) and not old.is_copy)
        if is_local and (name not in self.scope.declared or name in self.scope.names):
            self.change(name, value.start, value.end)  # set in a branch, it is unknown after it
        self.scope.names[name] = None
        if isinstance(value, Term):
            if self.language.name == "go" and not self.declared(name).is_constant:
                value = terms.converted(value, min(value.type, Type.FLOAT64))
            self.scope.names[name] = term = self._settled(value)
            is_own = term.type and term.anchor and not term.anchor.refers_to
            if is_own and (is_followed(term) or _is_telling(term)):
                self.constants.append((name, self.scope, term))
        elif isinstance(value, Listing):
            self._fill(self.new(name, value), value)

    def _fill(self, variable: Variable, listing: Listing) -> None:
        if not listing.is_flat or listing.is_record:
            return
        first = self.language.first_index
        if (extents := variable.declared.extents) and extents[0]:
            first = extents[0].start
        items, sources = listing.items, listing.borrowed
        if sources and not self.can_copy(len(items) // 4):
            items = []
        variable.cells = {(i,): self._settled(x) for i, x in enumerate(items, first)}
        variable.is_zeroed = all(isinstance(x, Term) and not x.value for x in items)
        if not sources:
            return
        # A copy is a table if it completes a half, divides whole numbers, or casts its namesake.
        is_longer = all(len(items) > len(piece.cells) for piece in sources)
        is_mirrored = is_longer and (listing.is_turned or any(map(has_digits, items)))
        is_divided = all(piece.is_whole for piece in sources) and not variable.is_whole
        is_renewed = sources[0].name == variable.name
        is_known = is_followed(listing) and all(map(is_followed, items))
        takes_over = is_known and (is_mirrored or is_divided or is_renewed)
        is_doubled = is_longer and len(sources) == 2 and sources[0] is sources[1]
        variable.is_copy = not (takes_over or is_mirrored or is_doubled)
        for piece in sources if takes_over else ():
            variable.literal.start, piece.is_copy = piece.literal.start, True

    def set_cell(self, name: str, index: Index, value: Operand) -> None:
        """Give a value to one entry. In a branch, or after a jump, that begins another array."""
        known = self.look_up(name)
        array = earlier = known if isinstance(known, Variable) else None
        if array and array.cells and index == next(iter(array.cells)):
            is_used = not array.literal.items and array.literal.start < self.last_call
            array = None if is_used and is_followed(value) else array  # the next rule begins
        if array is None or not self.is_open(array):
            array = self.new(name, Listing([], value.start, value.end))
            if earlier:
                array.earlier, array.is_zeroed = earlier, earlier.is_zeroed or earlier.is_blank
                array.literal.type = earlier.literal.type
                array.literal.is_column = earlier.literal.is_column
        if not array.cells:
            array.literal.start, array.literal.end = value.start, value.end
        old = array.cells.get(index)
        if old and old.start < self.last_directive:
            array.assumptions.append(self.assumption(value.start, value.end, "depends on `#if`"))
        elif old and has_digits(old) and has_digits(value) and not array.literal.items:
            array.assumptions.append(self.assumption(value.start, value.end, "sets an entry again"))
        type = array.declared.type if array.literal.type is None else array.literal.type
        array.cells[index], array.copies = self._settled(self.convert(value, type)), None

    def is_open(self, array: Variable) -> bool:
        """Whether a statement here is sure to run straight after those that filled the array."""
        is_nested = bool(array.literal.items) and not array.cells
        is_here = array.scope is self.scope and array.literal.end > self.last_jump
        return is_here and not (array.is_copy or is_nested)

    def _settled(self, value: _Kept) -> _Kept:
        """A term with the Number of its whole formula, which references to it will share."""
        if isinstance(value, Term) and not value.anchor:
            value.anchor = terms.number_of(value, self.reader)
        return value


@lru_cache(1024)
def _types_in(text: str, language: Language) -> tuple[list[str], frozenset[Type | None]]:
    """The words of a text, and the language's own types that it names."""
    plain = re.sub(r"long\s+double", "longdouble", text.lower())
    plain = re.sub(r"\b(?:row)?(?:vector|array|matrix)[x0-9]+f\b", "float", plain)  # Eigen's
    return re.findall(r"\w+", text), frozenset(
        Type.INTEGER if _SIZED_INTEGER.fullmatch(x) else language.types.get(x, TYPES.get(x))
        for x in _TYPE_WORD.findall(plain)
    )


def _is_telling(value: Operand) -> bool:
    """Whether it is a rounded literal or a damaged one, either of which may belong to a table."""
    is_nan = isinstance(value, Term) and value.anchor is not None and value.anchor.form == "nan"
    return has_digits(value) or (is_nan and not is_followed(value))


def _start(array: Variable) -> int:
    return array.literal.start

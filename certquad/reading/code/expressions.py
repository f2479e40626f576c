"""The value of an expression in a program. Every expression has one, if only Unknown."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from certquad.reading import terms
from certquad.reading.code.calls import KINDS, TYPE_LIKE, Calls
from certquad.reading.code.memory import Memory
from certquad.reading.code.values import (
    MOST_REPEATS,
    Listing,
    Operand,
    Other,
    Slice,
    Unknown,
    Variable,
    has_digits,
    listings_in,
    whole_number,
)
from certquad.reading.formula import TIGHT, Formulas
from certquad.reading.literal import split_suffix
from certquad.reading.number import ONE, is_rounded
from certquad.reading.syntax import Cursor, Token, split
from certquad.reading.terms import NoValueError, Term, Type

MEMBERS = (".", "->", "%", "$")
_BLOCK_WORDS = frozenset(["const", "let", "var", "val", "return", "if", "function", "for"])
_CHOICES = frozenset(["match", "when", "switch", "if", "else"])
_EXPONENT_TYPES = {"d": Type.FLOAT64, "q": Type.QUAD, "f": Type.FLOAT32}
_OCTAL = re.compile(r"0[0-9_']{2,}")


def is_block(group: Token) -> bool:
    """Whether braces hold statements, rather than the entries of a literal."""
    head = [token.text for token in group.items[:12] if token.kind != "newline"]
    if head[1:2] == [":"] and all(token.text != ";" for token in group.items):
        return head[0] in ("public", "private", "protected", "default")
    return any(
        token.text == ";"
        or (token.kind == "name" and token.text in _BLOCK_WORDS)
        or (token.text == "{" and is_block(token))
        for token in group.items
    )


class Expressions(Formulas[Other]):
    """`block` is called for braces that hold statements, with the tokens that lead up to them."""

    def __init__(self, memory: Memory, block: Callable[[Token, Sequence[Token]], None]) -> None:
        super().__init__(memory.reader, memory.text)
        self.memory, self.language, self.block = memory, memory.language, block
        self.calls = Calls(memory)
        self.operators = self.language.operators
        self.power_binding = TIGHT + (self.language.name == "matlab")
        self.is_fortran = self.language.blocks == "fortran"
        self.context: Type | None = None
        """The declared type of what is being assigned to."""
        self._last_index: int | None = None

    def value(self, tokens: Sequence[Token]) -> Operand:
        """The value of all these tokens."""
        if len(tokens) == 1 and tokens[0].kind == "number":
            return self.literal(tokens[0].start, tokens[0])
        cursor, found = Cursor(tokens), []
        while cursor.peek():
            found.append(self.expression(cursor, 0))
        if len(found) == 1:
            return found[0]
        return self.memory.lose(found, tokens[0].start, tokens[-1].end) if found else Unknown(0, 0)

    # Literals

    def literal(self, start: int, token: Token) -> Operand:
        language = self.language
        number = self.reader.literal(self.text[start : token.end], start)
        if number is None or (language.has_octal and _OCTAL.fullmatch(token.text)):
            return Unknown(start, token.end)
        digits, suffix = split_suffix(token.text.lower(), self.reader.source)
        type = language.suffixes.get(suffix)
        if number.form == "binary":
            type = Type(number.bits)
        elif number.form == "integer" and (suffix in ("", "l", "ll") or self.is_fortran):
            type = Type.INTEGER
        elif suffix[:1] in ("", "`"):
            type = next((type for mark, type in _EXPONENT_TYPES.items() if mark in digits), None)
            type = type or language.real or self.context or Type.FLOAT64
        elif self.is_fortran:
            type = self.kind(suffix.strip(" _"))
        if type is not None and type != Type.UNKNOWN:
            return terms.term_of(number, type)
        if type or suffix.lstrip()[0] == "_":
            return self.calls.wrapped(
                terms.term_of(number), self.text[token.end - len(suffix) : token.end]
            )
        return self.memory.lose([terms.term_of(number)], start, token.end)

    def kind(self, text: str) -> Type:
        """The type of a Fortran kind, given as a number or a name."""
        known = self.memory.look_up(text)
        kind = int(text[:9]) if text.isascii() and text.isdigit() else known
        kind = whole_number(kind) if isinstance(kind, Term) else kind
        return KINDS.get(kind, Type.UNKNOWN) if isinstance(kind, int) else Type.UNKNOWN

    def _string(self, token: Token) -> Operand:
        text = token.text[1:-1]
        number = self.reader.literal(text, token.start + 1) if text[-1:].isdigit() else None
        if number is None or split_suffix(text, self.reader.source)[1]:
            return Unknown(token.start, token.end)
        return replace(terms.term_of(number), start=token.start, end=token.end)

    # Operators

    def combine(self, symbol: str, left: Operand, right: Operand) -> Operand:
        lists = listings_in([left, right])
        try:
            if isinstance(left, Term) and isinstance(right, Term):
                return self._arithmetic(symbol, left, right)
            if len(lists) == 1 and not lists[0].is_record and self._is_vector(lists[0]):
                place = {"start": left.start, "end": right.end}
                return replace(self._each(symbol, left, right), **place)  # type: ignore[arg-type]
            if self.language.lists == "joined" and not any(map(self._is_vector, lists)):
                place = Unknown(left.start, right.end)
                if symbol == "+" and len(lists) == 2 and all(x.is_flat for x in lists):
                    return replace(self.calls.joined(lists, place), is_vector=False)
                if symbol == "*" and lists:
                    return self._repeat(lists[0], right if left is lists[0] else left, place)
        except NoValueError:
            pass
        return self.memory.lose([left, right], left.start, right.end)

    def _is_vector(self, listing: Listing) -> bool:
        return listing.is_vector or self.language.lists == "elementwise"

    def _repeat(self, listing: Listing, times: Operand, place: Operand) -> Listing:
        count = whole_number(times) or 0
        if (
            not 0 < count * len(listing.items) <= MOST_REPEATS
            or listing.borrowed
            or not listing.is_flat
        ):
            raise NoValueError
        items = self.memory.repeated(listing.items, count)
        return replace(listing, items=items, keys=(), start=place.start, end=place.end)

    def _arithmetic(self, symbol: str, left: Term, right: Term) -> Term:
        language, (narrow, type) = self.language, sorted((left.type, right.type))
        if symbol == "//":  # Julia's exact quotient
            return self.calculate("/", left, right)
        if language.mixes_down and narrow.is_float and type == (language.real or Type.FLOAT64):
            type = narrow
        is_whole = left.value % (right.value or 1) == 0 if symbol == "/" else right.value >= 0
        if type == Type.INTEGER and symbol in "/^" and not is_whole:
            real = language.real if language.integers == "divide" else self.context
            if language.integers != "truncate" and not real:
                raise NoValueError
            type = Type.INTEGER if language.integers == "truncate" else real or type
        result = self.calculate(symbol, left, right, type)
        if type == Type.INTEGER and language.integers != "divide" and abs(result.value) >= 2**31:
            raise NoValueError  # it may overflow
        return result

    def _each(self, symbol: str, left: Operand, right: Operand) -> Operand:
        """A list with an exact number applied to each entry, which stays tied to its own digits."""
        item, scalar = (left, right) if isinstance(left, Listing) else (right, left)
        if not isinstance(scalar, Term) or scalar.blur or symbol not in "+-*/" or not scalar.value:
            raise NoValueError
        if (scalar.anchor and is_rounded(scalar.anchor)) or (symbol == "/" and item is right):
            raise NoValueError
        scale = {"*": scalar.value, "/": 1 / scalar.value}.get(symbol, ONE)
        scale = -scale if symbol == "-" and item is right else scale

        def step(term: Term) -> Term:
            result = self._arithmetic(symbol, *((term, scalar) if item is left else (scalar, term)))
            number = terms.number_of(term, self.reader)
            offset = result.value - scale * number.value
            result.anchor = terms.mapped(number, scale, offset, result.radius)
            return replace(result, start=term.start, end=term.end)

        return self._mapped(item, step, is_mirror=scale < 0)

    def _mapped(self, value: Operand, step: Callable[[Term], Term], *, is_mirror: bool) -> Operand:
        if not isinstance(value, Listing):
            return step(value) if isinstance(value, Term) else value
        if not self.memory.can_copy(len(value.items)):
            raise NoValueError
        items = [self._mapped(item, step, is_mirror=is_mirror) for item in value.items]
        return replace(
            value, items=items, type=value.type or None, is_turned=value.is_turned or is_mirror
        )

    def negate(self, value: Operand, start: int) -> Operand:
        if isinstance(value, Term):
            return terms.negate(value, start)
        if isinstance(value, Listing) and self.language.lists == "joined":
            value = replace(value, is_vector=True)  # as a plain list has no negative
        return self.combine("*", terms.integer(-1, start, start), value)

    # Operands

    def operand(self, cursor: Cursor) -> Operand:
        if cursor.peek() is None:
            return Unknown(cursor.tokens[-1].start, cursor.tokens[-1].end)
        token, value = cursor.peek(), self._typed_literal(cursor)
        if value is None:
            value = self._primary(cursor.take(), cursor)
        return self._postfix(value, cursor) if token and token.kind != "op" else value

    def _primary(self, token: Token, cursor: Cursor) -> Operand:
        after = cursor.peek()
        if token.kind == "number":
            return self.literal(token.start, token)
        if token.kind == "string":
            return self._string(token)
        if after and token.text in ("&", "new") and self.language.blocks == "braces":
            value = self.operand(cursor)
            is_address = token.text == "&" and isinstance(value, Term)
            return Unknown(token.start, value.end) if is_address else value
        if after and (token.text == "√" or (token.text == "big" and after.kind == "string")):
            argument = self.operand(cursor)
            return self.calls.value(
                token.text, Listing([argument], token.start, argument.end, [""])
            )
        if token.kind == "name":
            return self._named(token, cursor)
        if token.kind != "group":
            return Unknown(token.start, token.end)
        if after and self._is_cast(token, after):
            value, name = self.expression(cursor, TIGHT), self.text[token.start : token.end]
            value = self.calls.wrapped(value, name, self.memory.type_in(name))
            return replace(value, start=token.start)
        return self.group(token)

    def _is_cast(self, group: Token, after: Token) -> bool:
        if self.language.declares != "type first" or self.is_fortran or group.text != "(":
            return False
        names = [token.text for token in group.items if token.kind == "name"]
        if not names or len(names) < len(group.items) or self.memory.look_up(names[0]):
            return False
        is_type = self.memory.type_in(names[-1]) is not None or TYPE_LIKE.fullmatch(names[-1])
        return after.kind != "op" or bool(is_type)

    def _typed_literal(self, cursor: Cursor) -> Operand | None:
        """Braces after a type, as in `[]float64{...}`, or after a header such as `match n`."""
        if self.language.blocks != "braces" or self.language.declares == "by assignment":
            return None
        head: list[Token] = []
        while (token := cursor.peek(len(head))) and token.text != "{":
            if len(head) > 12 or not (token.kind in ("name", "group") or token.text == "."):
                return None
            head.append(token)
        if not (token and head):
            return None
        cursor.at += len(head) + 1
        if is_block(token) or any(t.text in _CHOICES or t.text[:4] == "func" for t in head):
            self.block(token, head)
            return Unknown(head[0].start, token.end)
        name = self.text[head[0].start : head[-1].end].removeprefix("new ")
        value = replace(self.arguments(token), start=head[0].start)
        if all(t.kind != "group" for t in head) and not listings_in(value.items):
            return self.calls.value(name, value)  # Real{0.5}, Point{x, w}, vector<double>{...}
        return self.memory.convert(value, self.memory.type_in(name))

    def _postfix(self, value: Operand, cursor: Cursor) -> Operand:
        """Transposes, methods, indices and `as`."""
        while token := cursor.peek():
            member = cursor.peek(1)
            name = member.text if member and member.kind == "name" else ""
            if token.text in ("'", ".'"):
                cursor.take()
                if isinstance(value, Listing) and value.is_column is not None:
                    value = replace(value, is_column=not value.is_column)
            elif token.text == "as" and name:
                cursor.at += 2
                value = self.memory.convert(value, self.memory.type_in(name))
            elif token.text in MEMBERS and member and name:
                cursor.at += 2
                call = cursor.take() if (after := cursor.peek()) and after.text == "(" else None
                rest = self.arguments(call) if call else Listing([], 0, member.end)
                arguments = Listing([value, *rest.items], value.start, rest.end, ["", *rest.keys])
                result = self.calls.value("." + name, arguments)
                is_record = isinstance(result, Listing) and result.is_record
                value = (
                    self.memory.lose(arguments.items, value.start, rest.end)
                    if is_record
                    else result
                )
            elif token.kind == "group" and token.text != "{":
                value = self._indexed(value, cursor.take())
            else:
                break
        return value

    # Names

    def path(self, first: Token, cursor: Cursor) -> tuple[str, list[Token]]:
        """The name and the brackets of something like rule.points[2].x."""
        name, groups = first.text, []
        while token := cursor.peek():
            member = cursor.peek(1)
            if token.kind == "group" and (token.text != "{" or self.language.name == "matlab"):
                groups.append(cursor.take())
            elif token.text in MEMBERS and member and member.kind == "name" and len(name) < 200:
                name += "." + member.text
                cursor.at += 2
            else:
                break
        # A point of one coordinate, points[2](0), is the entry itself.
        if [g.text for g in groups] == ["[", "("] and [t.text for t in groups[1].items] == ["0"]:
            groups.pop()
        return name.lower() if self.is_fortran else name, groups

    def _named(self, token: Token, cursor: Cursor) -> Operand:
        memory, at, start = self.memory, cursor.at, token.start
        name, groups = self.path(token, cursor)
        known = memory.look_up(name)
        if isinstance(known, Variable) and groups and (cell := self._cell(known, groups)):
            return replace(cell, start=start, end=cursor.tokens[cursor.at - 1].end)
        # Otherwise the name ends at its first bracket, or where it is found to stand for a value.
        cursor.at, name = at, token.text.lower() if self.is_fortran else token.text
        while not isinstance(known := memory.look_up(name), Term | Variable) and len(name) < 200:
            dot, member = cursor.peek(), cursor.peek(1)
            if not (dot and member and dot.text in MEMBERS and member.kind == "name"):
                break
            name, cursor.at = f"{name}.{member.text}", cursor.at + 2
        end, after = cursor.tokens[cursor.at - 1].end, cursor.peek()
        if (
            after
            and after.kind == "group"
            and after.text != "{"
            and (
                known is None
                or (
                    after.text == "("
                    and self.language.blocks not in ("end", "fortran")
                    and not (isinstance(known, Variable) and self.language.name != "r")
                )
                or (self.language.name == "julia" and isinstance(known, Unknown))
            )
        ):
            return self._call(name, start, cursor.take())
        if isinstance(known, Variable):
            return memory.entries(known, start, end)
        if isinstance(known, Term):
            term = replace(memory.reference(known), start=start, end=end)
            if name in memory.bare_macros and len(cursor.tokens) > 1 and isinstance(term, Term):
                term.assumptions += (memory.doubt(start, end, "is a macro with no brackets"),)
            return term
        if name == "end" and self._last_index is not None:
            return terms.integer(self._last_index, start, end)
        if known is None and (word := name.rpartition(".")[2].lower()) in (
            "nan",
            "inf",
            "infinity",
        ):
            number = self.reader.number(
                ONE * (word != "nan"), "nan" if word == "nan" else "inf", start, end
            )
            return terms.term_of(number)
        return (known is None and self.calls.pi(name, start, end)) or Unknown(start, end)

    def _call(self, name: str, start: int, group: Token) -> Operand:
        memory = self.memory
        if group.text == "[" and self.language.name == "julia":  # Float32[0.5] is a vector
            listing = self._matrix(group)
            if memory.type_in(name) or name[0].isupper() or name[0] == "@":
                return memory.convert(replace(listing, start=start), memory.type_in(name))
        arguments = replace(self.arguments(group), start=start)
        is_index = group.text == "[" or self.language.blocks in ("end", "fortran")
        is_index = is_index and len(arguments.items) > (group.text == "(") and "kind" not in name
        is_index = is_index and name not in ("real", "vec!", "np.r_")
        if is_index and all(whole_number(item) is not None for item in arguments.items):
            return Unknown(start, group.end)  # c(2, 1) is an entry of some array, not a point
        return self.calls.value(name, arguments)

    def _cell(self, array: Variable, groups: list[Token]) -> Operand | None:
        index = tuple(whole_number(x) for x in self.indices(groups, len(array.cells)))
        cell = array.cells.get(tuple(i for i in index if i is not None))
        return self.memory.reference(cell, array) if cell and None not in index else None

    def indices(self, groups: Sequence[Token], count: int | None = None) -> list[Operand]:
        """What stands in these brackets. `count` is the value of MATLAB's `end`."""
        outer, self._last_index = self._last_index, count
        found: list[Operand] = []
        for part in (part for group in groups for part in split(group.items, ",")):
            text = part[0].text if len(part) == 1 else ""
            if len(text) < 9 and text.isascii() and text.isdigit() and not _OCTAL.fullmatch(text):
                found.append(terms.integer(int(text), part[0].start, part[0].end))  # the commonest
            else:
                found.append(self._slice(part) or self.value(part))
        self._last_index = outer
        return found

    def _slice(self, tokens: list[Token]) -> Slice | None:
        colons = [at for at, token in enumerate(tokens) if token.text == ":"]
        if not 0 < len(colons) < 3:
            return None
        parts = [
            tokens[a + 1 : b] for a, b in zip([-1, *colons], [*colons, len(tokens)], strict=True)
        ]
        bounds = [whole_number(self.value(part)) for part in parts]
        is_known = all(bound is not None for bound, part in zip(bounds, parts, strict=True) if part)
        first, last, step = [*bounds, None][:3]
        if len(bounds) == 3 and self.language.blocks == "end":
            last, step = step, last
        if self.language.name == "r":  # where 1:n-1 is (1:n)-1
            step, is_known = -1 if (first or 0) > (last or 0) else 1, is_known and len(tokens) == 3
        return Slice(tokens[0].start, tokens[-1].end, first, last, step or 1, is_known)

    def _indexed(self, value: Operand, group: Token) -> Operand:
        """One entry of a list, or a slice of it."""
        if (
            isinstance(value, Listing)
            and not (value.is_flat or value.borrowed)
            and (
                all(isinstance(item, Listing) for item in value.items)
                and ":" not in self.text[group.start : group.end]
            )
        ):
            return value  # one of several rules is chosen, and all are read
        count, first = (
            len(value.items) if isinstance(value, Listing) else 0,
            self.language.first_index,
        )
        indices = self.indices([group], count)
        index = indices[0] if len(indices) == 1 else None
        if not (isinstance(value, Listing) and value.is_flat and index):
            return self.memory.lose([value, *indices], value.start, group.end)
        taken, n = range(count), whole_number(index)
        if isinstance(index, Slice) and first == 0:
            taken = taken[index.first : index.last : index.step]
        elif isinstance(index, Slice):
            low, high = (
                d if x is None else min(max(x, 0), count + 1)
                for x, d in ((index.first, 1), (index.last, count))
            )
            taken = range(low - 1, high - 1 + (1 if index.step > 0 else -1), index.step)
        elif n is not None and n < 0 and self.language.name == "r":
            return replace(value, items=[x for i, x in enumerate(value.items, 1) if i != -n])
        elif n is not None and -count * (1 - first) <= n - first < count:
            return replace(value.items[n - first], start=value.start, end=group.end)
        elif value.borrowed:
            return Unknown(value.start, group.end)
        items = [
            value.items[i] if 0 <= i < count else Unknown(group.start, group.end) for i in taken
        ]
        part = replace(value, items=items, keys=(), end=group.end)
        part.is_turned |= taken.step < 0
        part.is_column = True if self.text[group.start : group.end] == "(:)" else part.is_column
        if isinstance(index, Slice) and index.is_known:
            return part
        return self.memory.lose([part], value.start, group.end)

    # Brackets

    def group(self, group: Token) -> Operand:
        """A list, a tuple, or an expression in parentheses."""
        language = self.language
        if (
            group.text == "{"
            and language.blocks == "braces"
            and (language.name == "r" or is_block(group))
        ):
            self.block(group, ())
            return Unknown(group.start, group.end)
        if group.text != "(" and language.blocks == "end":
            return self._matrix(group)
        if self.is_fortran and group.text != "(":
            return self._constructor(group)
        listing = self.arguments(group)
        if group.text != "(" or any(listing.keys) or not listing.items:
            return listing
        if any(token.text == "," for token in group.items):
            return replace(listing, is_record=language.declares == "type first")
        return replace(listing.items[0], start=group.start, end=group.end)

    def arguments(self, group: Token) -> Listing:
        """The items between commas, with the keys of `3: value`, `.x = value` or `3 => value`."""
        marks = (
            ("=", "=>", "to", ":")
            if group.text == "{" or self.language.declares != "by assignment"
            else ("=", "=>")
        )
        keys: list[str] = []
        listing = Listing([], group.start, group.end, keys)
        tokens = [token for token in group.items if token.kind != "directive"]
        if len(halves := [*split(tokens, ";")]) == 2 and self.language.name == "rust":  # [0.5; 2]
            entry, times = map(self.value, halves)
            listing.items, listing.keys = [entry], [""]
            if isinstance(entry, Term) and 0 < (count := whole_number(times) or 0) <= MOST_REPEATS:
                listing.items, listing.keys = self.memory.repeated([entry], count), [""] * count
            return listing
        for item in split(tokens, ","):
            at = next((at for at, t in enumerate(item[:8]) if t.text in marks or t.text == "?"), 0)
            at = at if item[at].text != "?" and item[0].text != "lambda" else 0
            key = self.text[item[0].start : item[at - 1].end][:80].strip("\"'.:[] ") if at else ""
            rest = item[at + 1 :] if at else item
            if key and len(rest) == 1 and rest[0].text == "{" and self.language.name == "r":
                self.block(rest[0], item[:at])
                continue
            if (
                self.language.name == "matlab" and keys and item[0].text == "["
            ):  # struct('x', [...])
                label = self.text[listing.items[-1].start : listing.items[-1].end][:80]
                key = label.strip("'") if label[:1] == "'" else key
            keys.append(key.lower() if self.is_fortran else key)
            listing.items.append(self.value(rest) if rest else Unknown(item[0].start, item[0].end))
        if len(tokens) < len(group.items):
            directive = next(token for token in group.items if token.kind == "directive")
            listing.assumptions = (self.memory.doubt(directive.start, directive.end),)
        return self._designated(listing) if any(key[:1].isdigit() for key in keys) else listing

    def _designated(self, listing: Listing) -> Listing:
        """Numbers with their indices, as in {[1] = b, [0] = a}, are put in order."""
        if listings_in(listing.items):
            return listing
        places = {
            int(k): x
            for k, x in zip(listing.keys, listing.items, strict=True)
            if k.isascii() and k.isdigit()
        }
        if len(places) == len(listing.items) == max(places, default=0) - min(places, default=0) + 1:
            return replace(
                listing, items=[places[i] for i in sorted(places)], keys=[""] * len(places)
            )
        doubt = self.memory.doubt(listing.start, listing.end, "has indices that are not followed")
        return replace(listing, keys=[""] * len(listing.keys), assumptions=(doubt,))

    def _constructor(self, group: Token) -> Operand:
        """Fortran's [...], perhaps with a type before `::`."""
        at = next((at for at, token in enumerate(group.items[:6]) if token.text == "::"), -1)
        items = [self.value(item) for item in split(group.items[at + 1 :], ",")]
        listing = self.calls.joined(items, Unknown(group.start, group.end))
        if at > 0:
            return self.memory.convert(listing, self.fortran_type(group.items[:at])[0])
        types = {item.type for item in listing.items if isinstance(item, Term)}
        if (
            len(types - {Type.UNKNOWN, Type.FLOAT64}) > 0
            and len(types) > 1
            and any(map(has_digits, listing.items))
        ):
            return self.calls.wrapped(listing, "a constructor of mixed kinds")
        return listing

    def fortran_type(self, tokens: Sequence[Token]) -> tuple[Type | None, str]:
        """The type of `real*8`, `real(kind=wp)` and the like, and the suffix of its literals."""
        word = "".join(token.text.lower() for token in tokens[:2])
        if not word.startswith(("real", "doubleprecision")):
            return (Type.INTEGER if word.startswith("integer") else Type.UNKNOWN), ""
        if len(tokens) == 1 or word[0] == "d":
            return (Type.FLOAT64, "d0") if word[0] == "d" else (Type.FLOAT32, "")
        inner = [*split(tokens[-1].items or tokens[-1:], "=")]
        kind = inner[-1] if inner else []
        text = kind[0].text.lower() if len(kind) == 1 else str(whole_number(self.value(kind)))
        type = self.kind(text)
        return type, "d0" if text == "8" else "" if text == "None" else "_" + text

    def _matrix(self, group: Token) -> Listing:
        """MATLAB's or Julia's [...], in which blanks part entries as commas do."""
        if self.language.name == "julia" and any(t.text in (",", "for") for t in group.items):
            return replace(self.arguments(group), is_column=True)
        lines: list[list[Token]] = [[]]
        for token in group.items:
            lines.append([]) if token.text == ";" or token.kind == "newline" else lines[-1].append(
                token
            )
        rows = [[*map(self.value, _entries(line))] for line in lines if line]
        place = Listing([], group.start, group.end)
        if group.text == "{":
            cells = [replace(place, items=row) if len(row) > 1 else row[0] for row in rows if row]
            return replace(place, items=rows[0] if len(rows) == 1 else cells)
        parts = [x for row in rows for x in listings_in(row) if len(x.items) > 1]
        directions = {x.is_column for x in parts}
        if len(rows) == 1 and len(parts) > 1 and True in directions:  # columns side by side
            return replace(place, items=rows[0])
        lists = [self.calls.joined(row, place) for row in rows]
        is_column = all(len(row) == 1 for row in rows) and False not in directions
        if len(rows) > 1 and not is_column:
            return replace(place, items=[*lists])
        whole = self.calls.joined(lists, place)
        if len(rows) > 1 or len(lists) == len(whole.items) or len(rows and rows[0]) > 1:
            return replace(whole, is_column=len(rows) > 1)
        return replace(whole, is_column=directions.pop() if directions else None)


def _entries(row: list[Token]) -> Iterator[list[Token]]:
    """[1 -2] has two entries, and [1 - 2] has one."""
    entry: list[Token] = []
    for token, after in zip(row, [*row[1:], None], strict=True):
        before = entry[-1] if entry else token
        is_apart = before.end < token.start and (before.kind != "op" or before.text.endswith("'"))
        is_sign = token.text in ("+", "-") and after is not None and after.start == token.end
        if entry and (token.text == "," or (is_apart and (token.kind != "op" or is_sign))):
            yield entry
            entry = []
        if token.text != ",":
            entry.append(token)
    if entry:
        yield entry

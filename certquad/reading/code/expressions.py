"""The value of an expression in a program. Every expression has one, if only Unknown."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from certquad.reading import terms
from certquad.reading.cells import read_cell
from certquad.reading.code import calls
from certquad.reading.code.arithmetic import Arithmetic
from certquad.reading.code.brackets import is_block, keyed, matrix_rows
from certquad.reading.code.languages import Language
from certquad.reading.code.memory import Memory
from certquad.reading.code.values import (
    Index,
    Listing,
    Slice,
    Unknown,
    Value,
    Variable,
    listings_in,
    whole_number,
)
from certquad.reading.formula import Cursor
from certquad.reading.number import ONE, Number
from certquad.reading.syntax import Token, split
from certquad.reading.terms import NoValueError, Term

MEMBERS = (".", "->", "%", "$")
_PI = re.compile(r"(?:.*[.:])?(?:M_PI[lq]?|pi|Pi|PI|π)")


class Expressions(Arithmetic):
    def __init__(
        self, memory: Memory, language: Language, text: str, block: Callable[[Token, str], None]
    ) -> None:
        """`block` is called for braces that hold statements."""
        super().__init__(memory, language, text)
        self.block = block
        self._last_index: int | None = None

    def value(self, tokens: Sequence[Token]) -> Value:
        if len(tokens) == 1 and tokens[0].kind == "number":
            return self.literal(tokens[0].start, tokens[0])
        cursor, found = Cursor(tokens), []
        while cursor.peek():
            found.append(self.expression(cursor, 0))
        if len(found) == 1:
            return found[0]
        return Unknown(tokens[0].start if tokens else 0, listings_in(found))

    def operand(self, cursor: Cursor) -> Value:
        if cursor.peek() is None:
            return Unknown(cursor.tokens[-1].start)
        token = cursor.take()
        if token.kind == "number":
            return self.literal(token.start, token)
        if token.kind == "string":
            return self._string(token)
        if token.kind == "name":
            return self._named(token, cursor)
        if token.kind != "group":
            return Unknown(token.start)
        if self._is_cast(token, cursor.peek()):
            value = self.expression(cursor, 3)
            name = token.items[-1].text.replace("float", "f32")
            return (
                calls.cast(value, name, token.start, value.end)
                if isinstance(value, Term)
                else value
            )
        value = self.group(token)
        while (after := cursor.peek()) and after.text in ("'", ".'"):
            cursor.take()
        return value

    def _is_cast(self, group: Token, after: Token | None) -> bool:
        if self.language.name != "c" or group.text != "(" or after is None or not group.items:
            return False
        are_names = all(token.kind == "name" for token in group.items)
        return are_names and (after.kind != "op" or calls.is_type(group.items[-1].text))

    def _string(self, token: Token) -> Value:
        text = token.text[1:-1]
        cell = read_cell(self.reader, text, token.start + 1) if text[-1:].isdigit() else ""
        if isinstance(cell, Number):
            return replace(terms.term_of(cell, token.start, token.end), kind=terms.Kind.FULL)
        return Unknown(token.start, text=text[:80])

    # Brackets

    def group(self, group: Token) -> Value:
        language = self.language
        if (
            group.text == "{"
            and language.blocks == "braces"
            and (language.name == "r" or is_block(group))
        ):
            self.block(group, "")
            return Unknown(group.start)
        if group.text != "(" and language.blocks == "end":
            return self._matrix(group)
        listing = self.arguments(group, (":", "=", "=>") if group.text == "{" else ("=", "=>"))
        is_tuple = any(token.text == "," for token in group.items)
        if group.text == "(" and not is_tuple and listing.items and not any(listing.keys):
            value = listing.items[0]
            return (
                replace(value, start=group.start, end=group.end)
                if isinstance(value, Term)
                else value
            )
        return calls.joined(listing.items) if self.is_fortran and group.text != "(" else listing

    def arguments(self, group: Token, marks: Sequence[str] = ("=", "=>")) -> Listing:
        keys: list[str] = []
        items: list[Value] = []
        for item in split(group.items, ","):
            key, rest = keyed(item, (*marks, "::") if self.is_fortran else marks)
            is_named = key and item[len(key)].text != "::"
            name = (
                self.between(key[0].start, key[-1].end)[:80].strip("\"'.:[] ") if is_named else ""
            )
            if name and len(rest) == 1 and rest[0].text == "{" and self.language.name == "r":
                self.block(rest[0], name)
                continue
            if (
                not name
                and items
                and isinstance(items[-1], Unknown)
                and rest[0:1]
                and rest[0].text == "["
            ):
                name = items[-1].text  # struct('x', [...])
            keys.append(name)
            items.append(self._slice(rest) or self.value(rest))
        return Listing(items, keys)

    def indices(self, groups: Sequence[Token]) -> list[Value]:
        found: list[Value] = []
        for group in groups:
            text = group.items[0].text if len(group.items) == 1 else ""
            if len(text) < 9 and text.isascii() and text.isdigit():  # by far the commonest
                found.append(Term(Fraction(int(text)), group.start, group.end, terms.Kind.INTEGER))
            else:
                found += self.arguments(group).items
        return found

    def _slice(self, tokens: list[Token]) -> Value | None:
        colons = [at for at, token in enumerate(tokens) if token.text in (":", "::")]
        if not 0 < len(colons) < 3 or any(token.kind == "group" for token in tokens):
            return None
        edges = zip([-1, *colons], [*colons, len(tokens)], strict=True)
        bounds = [whole_number(self.value(tokens[a + 1 : b])) for a, b in edges]
        if len(bounds) == 3 and self.language.blocks == "end":
            return Slice(bounds[0], bounds[2], bounds[1] or 1)
        first, last, step = [*bounds, None][:3]
        is_falling = self.language.name == "r" and (first or 0) > (last or first or 0)
        return Slice(first, last, step or (-1 if is_falling else 1))

    def _matrix(self, group: Token) -> Listing:
        is_vector = self.language.name == "julia" and any(t.text == "," for t in group.items)
        if is_vector:
            return self.arguments(group)
        rows = [[*map(self.value, row)] for row in matrix_rows(group.items, lines_part=True)]
        if group.text == "{":
            return Listing(
                [Listing(row) if len(row) > 1 else row[0] for row in rows]
                if len(rows) > 1
                else [x for row in rows for x in row]
            )
        lists = [calls.joined(row) for row in rows]
        widths = {len(row.items) for row in lists}
        if (
            len(lists) > 1
            and len(widths) == 1
            and widths != {1}
            and not any(x.borrowed for x in lists)
        ):
            return Listing([*lists])
        return calls.joined(lists)

    # Names

    def path(self, first: Token, cursor: Cursor) -> tuple[str, list[Token]]:
        """The name and the brackets of something like rule.points[2].x."""
        name, groups = first.text, []
        while token := cursor.peek():
            member = cursor.peek(1)
            if token.kind == "group":
                if token.text == "{" and self.language.name in ("r", "python"):
                    break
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

    def _named(self, token: Token, cursor: Cursor) -> Value:
        name, groups = self.path(token, cursor)
        start, end = token.start, cursor.tokens[cursor.at - 1].end
        known = self.memory.look_up(name)
        if isinstance(known, Variable):
            return self._entry(known, groups, start, end)
        if groups:
            return self._call(name, groups, start, end)
        if known:
            return self.memory.reference(known, start, end)
        if name == "end" and self._last_index is not None:
            return Term(ONE * self._last_index, start, end, terms.Kind.INTEGER)
        if _PI.fullmatch(name):
            return terms.pi(start, end)
        if (after := cursor.peek()) and (name == "√" or (name == "big" and after.kind == "string")):
            return self._apply(name, "(", Listing([self.operand(cursor)], [""]), start, after.end)
        if name.rpartition(".")[2].lower() in ("nan", "inf", "infinity"):
            form = "nan" if name[-1] in "nN" else "inf"
            number = self.reader.number(
                ONE * (form == "inf"), "nan" if form == "nan" else "inf", start, end
            )
            return terms.term_of(number, start, end)
        return Unknown(start, text=name if calls.is_type(name) else "")

    def _call(self, name: str, groups: list[Token], start: int, end: int) -> Value:
        *before, last = groups
        found = [self.group(group) for group in before]
        if last.text == "{" or (last.text == "[" and self.language.name == "julia"):
            value = self.group(last)
            if isinstance(value, Listing) and last.text == "[" and calls.is_type(name):
                value = calls.typed(value, name)  # Float32[0.5] is a vector, and no cast
            elif isinstance(value, Listing):
                keys = value.keys or [""] * len(value.items)
                value = (
                    value
                    if listings_in(value.items)
                    else self._apply(name, last.text, replace(value, keys=keys), start, end)
                )
        else:
            value = self._apply(name, last.text, self.arguments(last), start, end)
        inner = [x for x in listings_in(found) if len(x.items) > 3 or listings_in(x.items)]
        return Unknown(start, inner + listings_in([value])) if inner else value

    def _apply(self, name: str, bracket: str, arguments: Listing, start: int, end: int) -> Value:
        is_entry = all(whole_number(item) is not None for item in arguments.items)
        if (
            is_entry
            and len(arguments.items) > 1
            and not calls.is_type(name)
            and (self.is_fortran or self.language.name == "matlab")
        ):
            return Unknown(start)  # c(2, 1) is an entry of some array, not a point
        try:
            return calls.call(name, bracket, arguments, start, end)
        except NoValueError:
            return Unknown(start)

    def _entry(self, array: Variable, groups: list[Token], start: int, end: int) -> Value:
        """One entry of an array, a slice of it, or the whole."""
        count, outer = len(array.cells), self._last_index
        self._last_index = count
        indices = self.indices(groups)
        self._last_index = outer
        if not groups:
            return (
                self.memory.entries(array, sorted(array.cells), start, end)
                if count
                else Unknown(start)
            )
        if len(indices) == 1 and isinstance(indices[0], Slice):
            taken: list[Index] = [(i,) for i in self.memory.positions(indices[0], count)]
            return self.memory.entries(array, taken, start, end)
        index = tuple(i for x in indices if (i := whole_number(x)) is not None)
        if len(index) == len(indices) == 1 and index[0] < 0 and index not in array.cells:
            if self.language.name == "r":
                taken = [i for i in sorted(array.cells) if i[0] != -index[0]]
                return self.memory.entries(array, taken, start, end)
            index = (count + index[0],)
        if len(index) != len(indices) or index not in array.cells:
            return Unknown(start, listings_in(indices))
        return self.memory.reference(array.cells[index], start, end)

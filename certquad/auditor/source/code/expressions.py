"""The operands of an expression: names, calls, casts and methods."""

import re
from dataclasses import replace

from certquad.auditor.source.code.brackets import Brackets, is_block
from certquad.auditor.source.code.calls import TYPE_LIKE
from certquad.auditor.source.code.values import (
    Listing,
    Operand,
    Unknown,
    Variable,
    listings_in,
    whole_number,
)
from certquad.errors import InputError
from certquad.sheets import terms
from certquad.sheets.formula import TIGHT
from certquad.sheets.literal import split_suffix
from certquad.sheets.number import ONE
from certquad.sheets.syntax import Cursor, Token
from certquad.sheets.terms import Term

MEMBERS = (".", "->", "%", "$")
_CHOICES = frozenset(["match", "when", "switch", "if", "else", "func", "function"])
_MISPRINT = re.compile(r"[-+]?(?=.{7})(?:[0-9]?\.[0-9]*+[A-Za-z.]|O\.)[0-9]++(?:[eE][-+]?[0-9]++)?")
_NOT_INDEXED = ("real", "kind", "selected_real_kind", "np.r_", "ones")


class Expressions(Brackets):
    """The value of an expression in a program. Every expression has one, if only Unknown."""

    def operand(self, cursor: Cursor) -> Operand:
        """The next operand, with the methods and indices that follow it."""
        if cursor.peek() is None:
            return Unknown(cursor.tokens[-1].start, cursor.tokens[-1].end)
        is_operator = cursor.tokens[cursor.at].kind == "op"
        value = self._typed_literal(cursor) or self._primary(cursor.take(), cursor)
        return value if is_operator else self._postfix(value, cursor)

    def _in_string(self, token: Token) -> Term | None:
        """The number that a string spells. One past a limit is text, as the hash "14e224389" is."""
        text = token.text[1:-1]
        try:
            number = self.reader.literal(text, token.start + 1) if text[-1:].isdigit() else None
        except InputError:
            return None
        if number is None or split_suffix(text, self.reader.source)[1]:
            return self.env.misprint(token.start, token.end) if _MISPRINT.fullmatch(text) else None
        return replace(terms.term_of(number), start=token.start, end=token.end)

    def _primary(self, token: Token, cursor: Cursor) -> Operand:
        after, start = cursor.peek(), token.start
        if token.kind == "number":
            return self.literal(start, token)
        if token.kind == "string" and (term := self._in_string(token)):
            return term
        if after and token.text in ("&", "new") and self.language.blocks == "braces":
            value = self.operand(cursor)
            is_address = token.text == "&" and isinstance(value, Term)
            return Unknown(start, value.end) if is_address or isinstance(value, Unknown) else value
        if after and token.text == "vec!" and after.text == "[":
            return self.group(cursor.take())
        if after and (token.text == "√" or (token.text == "big" and after.kind == "string")):
            value = self.operand(cursor)
            return self.calls.value(token.text, Listing([value], start, value.end, [""]))
        if token.kind == "name":
            return self._named(token, cursor)
        if after and self._is_cast(token, after):
            value, name = self.expression(cursor, TIGHT), self.text[start : token.end]
            return replace(self.calls.wrapped(value, name, self.env.type_in(name)), start=start)
        return self.group(token) if token.kind == "group" else Unknown(start, token.end)

    def _is_cast(self, group: Token, after: Token) -> bool:
        if self.language.declares != "type first" or self.is_fortran or group.text != "(":
            return False
        names = [token.text for token in group.items if token.kind == "name"]
        if not names or len(names) < len(group.items) or self.env.look_up(names[0]):
            return False
        is_type = self.env.type_in(names[-1]) is not None or TYPE_LIKE.fullmatch(names[-1])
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
        has_statements = is_block(token) or any(each.text in _CHOICES for each in head)
        if not has_statements and any(each.text == "(" for each in head[1:]):
            return None  # a call, and then a lambda
        cursor.at += len(head) + 1
        if has_statements:
            self.block(token, head)
            return Unknown(head[0].start, token.end)
        name = self.text[head[0].start : head[-1].end].removeprefix("new ")
        value = replace(self.arguments(token), start=head[0].start)
        if all(each.kind != "group" for each in head) and not listings_in(value.items):
            return self.calls.value(name, value)  # Real{0.5}, Point{x, w}, vector<double>{...}
        return self.env.convert(value, self.env.type_in(name))

    def _postfix(self, value: Operand, cursor: Cursor) -> Operand:
        """Transposes, methods, indices and `as`."""
        while token := cursor.peek():
            name = member if (member := cursor.peek(1)) and member.kind == "name" else None
            if token.text in ("'", ".'"):
                cursor.take()
                if isinstance(value, Listing) and value.is_column is not None:
                    value = replace(value, is_column=not value.is_column)
            elif token.text == "as" and name:
                cursor.at += 2
                value = self.env.convert(value, self.env.type_in(name.text))
                value = replace(value, end=name.end)
            elif token.text in MEMBERS and name:
                cursor.at += 2
                value = self._method(value, name, cursor)
            elif token.kind == "group" and token.text != "{":
                if isinstance(value, Listing) and any(
                    t.kind == "number" and "." in t.text for t in token.items
                ):
                    break  # no index, but the next row after a lost comma
                value = self.indexed(value, cursor.take())
            else:
                break
        return value

    def _method(self, owner: Operand, name: Token, cursor: Cursor) -> Operand:
        is_call = (after := cursor.peek()) and after.text == "("
        rest = self.arguments(cursor.take()) if is_call else Listing([], name.start, name.end)
        arguments = Listing([owner, *rest.items], owner.start, rest.end, ["", *rest.keys])
        value = self.calls.value("." + name.text, arguments)
        is_point = isinstance(value, Listing) and value.is_record
        return self.env.unknown(arguments.items, owner.start, rest.end) if is_point else value

    def path(self, first: Token, cursor: Cursor) -> tuple[str, list[Token]]:
        """The name and the brackets of something like rule.points[2].x."""
        name = first.text
        groups: list[Token] = []
        while (token := cursor.peek()) and len(name) < 200 and len(groups) < 20:
            if token.kind == "group" and (token.text != "{" or self.language.name == "matlab"):
                groups.append(cursor.take())
            elif token.text in MEMBERS and (member := cursor.peek(1)) and member.kind == "name":
                name += "." + member.text
                cursor.at += 2
            else:
                break
        # A point of one coordinate, points[2](0), is the entry itself.
        is_pair = len(groups) == 2 and groups[0].text + groups[1].text == "[("
        if is_pair and [token.text for token in groups[1].items] == ["0"]:
            groups.pop()
        return self.fold(name), groups

    def _named(self, token: Token, cursor: Cursor) -> Operand:
        env, language, at, start = self.env, self.language, cursor.at, token.start
        name, groups = self.path(token, cursor)
        known, end = env.look_up(name), cursor.tokens[cursor.at - 1].end
        if isinstance(known, Variable):
            known.is_read = True
        is_slice = groups and any(
            t.text == ":" or language.name + t.text == "r-" for t in groups[0].items
        )
        is_r_call = groups and groups[0].text == "(" and language.name == "r"  # c(...) beside c
        if isinstance(known, Variable) and groups and not (is_slice or is_r_call):
            return replace(self._cell(known, groups), start=start, end=end)
        # Otherwise the name ends at its first bracket, or where it is found to stand for a value.
        cursor.at, name = at, self.fold(token.text)
        while not isinstance(known := env.look_up(name), Term | Variable) and len(name) < 200:
            dot, member = cursor.peek(), cursor.peek(1)
            if not (dot and member and dot.text in MEMBERS and member.kind == "name"):
                break
            name, cursor.at = f"{name}.{member.text}", cursor.at + 2
        end, after = cursor.tokens[cursor.at - 1].end, cursor.peek()
        may_index = self.is_fortran or language.name == "matlab"  # with parentheses
        is_function = known is None or (isinstance(known, Unknown) and not may_index)
        if after and after.text in ("(", "[") and (is_function or is_r_call or name in env.types):
            return self._call(name, start, cursor.take(), may_index=may_index)
        value = self.variable(name, start, end)
        if name in env.bare_macros and len(cursor.tokens) > 1:
            return env.unfollowed(value, start, end, "is a macro with no brackets")
        return value

    def variable(self, name: str, start: int, end: int) -> Operand:
        """An array, a constant, or else a name of the language's own, such as π."""
        known = self.env.look_up(name)
        if isinstance(known, Variable):
            known.is_read = True
            return self.env.entries(known, start, end)
        if isinstance(known, Term):
            term = self.env.reference(known)
            term.start, term.end = start, end
            return term
        return (known is None and self._built_in(name, start, end)) or Unknown(start, end)

    def _built_in(self, name: str, start: int, end: int) -> Operand | None:
        word = name.rpartition(".")[2].lower()
        if name == "end" and self.last_index is not None:
            return terms.integer(self.last_index, start, end)
        if word in ("nan", "inf", "infinity"):
            is_nan = word == "nan"
            return terms.term_of(
                self.reader.number(ONE * (not is_nan), "nan" if is_nan else "inf", start, end)
            )
        return self.calls.pi(name, start, end)

    def _call(self, name: str, start: int, group: Token, *, may_index: bool) -> Operand:
        type = self.env.type_in(name) if self.language.name + group.text == "julia[" else None
        if self.language.name + group.text == "julia[" and (
            type or name[0].isupper() or name[0] == "@"
        ):
            return self.env.convert(replace(self.matrix(group), start=start), type)  # T[0.5]
        arguments = self.arguments(group)
        arguments.start = start
        is_index = group.text == "[" or (may_index and len(arguments.items) > 1)
        if is_index and name not in _NOT_INDEXED and None not in map(whole_number, arguments.items):
            return Unknown(start, group.end)  # c(2, 1) is an entry of some array, not a point
        return self.calls.value(name, arguments)

    def _cell(self, array: Variable, groups: list[Token]) -> Operand:
        count, indices = len(array.cells), self.indices(groups, len(array.cells))
        index = [n for x in indices if (n := whole_number(x)) is not None]
        if self.language.name == "python" and len(index) == 1 and index[0] < 0:
            index[0] += count
        cell = array.cells.get(tuple(index)) if len(index) == len(indices) else None
        return (
            self.env.reference(cell, array)
            if cell
            else self.env.unknown(indices, groups[0].start, groups[-1].end)
        )

"""What stands between a pair of brackets: lists with their keys, matrices, indices and slices."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import dropwhile, pairwise

from certquad.auditor.source.code.arithmetic import OCTAL, Arithmetic
from certquad.auditor.source.code.environment import Environment
from certquad.auditor.source.code.values import (
    Listing,
    Operand,
    Slice,
    Unknown,
    has_digits,
    listings_in,
    terms_in,
    whole_number,
)
from certquad.sheets import terms
from certquad.sheets.syntax import Cursor, Token, split
from certquad.sheets.terms import Type

_BLOCK_WORDS = frozenset(["const", "let", "var", "val", "return", "if", "function", "for"])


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


def _is_literal(tokens: Sequence[Token]) -> bool:
    """Whether they are one number, with or without a sign."""
    is_signed = len(tokens) == 2 and tokens[0].text in ("-", "+")
    return (len(tokens) == 1 or is_signed) and tokens[-1].kind == "number"


def _is_misprint(pair: tuple[Token, Token]) -> bool:
    """Whether two tokens are the pieces of one literal, such as 0..34, 0.3.4 or O.34."""
    a, b = pair
    if a.end < b.start:
        return False
    if a.kind == "number":
        return "." in a.text and b.kind in ("number", "name")
    return a.text in (".", "O", "o", "I", "l") and b.kind == "number"  # but p.0 is a member


def between_commas(tokens: Sequence[Token]) -> Iterator[list[Token]]:
    """The items of a list. One that follows a doubled comma begins with the second."""
    run: list[Token] = []
    for token in tokens:
        if token.text == "," and run:
            yield run
            run = []
        elif token.kind not in ("newline", "directive"):
            run.append(token)
    if run:
        yield run


class Brackets(Arithmetic, ABC):
    """`block` is called for braces that hold statements, with the tokens that lead up to them."""

    def __init__(self, env: Environment, block: Callable[[Token, Sequence[Token]], None]) -> None:
        super().__init__(env)
        self.block = block
        self.last_index: int | None = None
        """What `end` stands for in the index that is being read."""

    @abstractmethod
    def variable(self, name: str, start: int, end: int) -> Operand:
        """What a name is worth where it stands."""

    def value(self, tokens: Sequence[Token]) -> Operand:
        """The value of all these tokens."""
        if _is_literal(tokens):
            return self.literal(tokens[0].start, tokens[-1])
        if len(tokens) == 1 and tokens[0].kind == "name":
            return self.variable(self.fold(tokens[0].text), tokens[0].start, tokens[0].end)
        found = self.entries(tokens) or [Unknown(0, 0)]
        return self.env.unknown(found, tokens[0].start, tokens[-1].end) if found[1:] else found[0]

    def entries(self, tokens: Sequence[Token]) -> list[Operand]:
        """What stands between two commas: one entry, unless a comma is lost or doubled."""
        if not tokens or _is_literal(tokens):
            return [self.literal(tokens[0].start, tokens[-1])] if tokens else []
        env, start, end = self.env, tokens[0].start, tokens[-1].end
        if tokens[0].text == ",":
            rest = self.entries([*dropwhile(lambda token: token.text == ",", tokens)])
            return [env.unfollowed(x, start, end, "follows another comma") for x in rest]
        found = self._signed_literals(tokens)
        cursor = Cursor(() if found else tokens)
        while cursor.peek():
            found.append(self.expression(cursor, 0))
        if len(found) == 1:
            return found
        if any(map(_is_misprint, pairwise(tokens))):
            return [env.misprint(start, end)]
        if any(isinstance(x, Unknown) for x in found):
            return [env.unknown(found, start, end)]
        return [env.unfollowed(x, start, end, "lacks a comma") for x in found]

    def items(self, tokens: Sequence[Token]) -> list[Operand]:
        """The entries of a list that has no keys."""
        return [entry for run in between_commas(tokens) for entry in self.entries(run)]

    def _signed_literals(self, tokens: Sequence[Token]) -> list[Operand]:
        """Both of `-0.8611 -0.3399`, which compiles as a difference, but is not written as one."""
        if len(tokens) not in (3, 4) or not (_is_literal(tokens[:-2]) and _is_literal(tokens[-2:])):
            return []
        last, sign, digits = tokens[-3:]
        if last.end == sign.start or sign.end < digits.start:
            return []
        both = [self.literal(tokens[0].start, last), self.literal(sign.start, digits)]
        return both if all(map(has_digits, both)) else []

    def group(self, group: Token) -> Operand:
        """A list, a tuple, or an expression in parentheses."""
        blocks, is_braces = self.language.blocks, group.text == "{"
        if is_braces and blocks == "braces" and (self.language.name == "r" or is_block(group)):
            self.block(group, ())
            return Unknown(group.start, group.end)
        if group.text != "(" and blocks in ("end", "fortran"):
            return self.matrix(group) if blocks == "end" else self._constructor(group)
        if group.text == "[" and len(halves := [*split(group.items, ";")]) == 2:
            entry, times = map(self.value, halves)
            return self.repeated(
                Listing([entry], group.start, group.end), times, Unknown(group.start, group.end)
            )
        if self.language.name == "c++" and (filled := self._comma_initializer(group)):
            return filled
        listing = self.arguments(group)
        if is_braces and blocks == "indentation" and not any(listing.keys):  # a set
            return self.env.unknown([listing], group.start, group.end)
        if group.text != "(" or any(listing.keys) or not listing.items:
            return listing
        if listing.items[1:] or any(token.text == "," for token in group.items):
            is_operator = self.language.declares == "type first"  # C's comma makes no tuple
            return replace(listing, is_record=is_operator, is_tuple=not is_operator)
        return replace(listing.items[0], start=group.start, end=group.end)

    def _comma_initializer(self, group: Token) -> Operand | None:
        """Eigen's (Vector2d() << a, b)."""
        if [token.text for token in group.items[1:3]] != ["(", "<<"]:
            return None
        listing = self.arguments(replace(group, items=group.items[3:]))
        return self.env.convert(listing, self.env.type_in(group.items[0].text))

    def arguments(self, group: Token) -> Listing:
        """The items between commas, with the keys of `3: value`, `.x = value` or `3 => value`."""
        has_colons = group.text == "{" or self.language.declares != "by assignment"
        marks = ("?", "=", "=>", *(("to", ":") if has_colons else ()))
        keys: list[str] = []
        listing = Listing([], group.start, group.end, keys)
        for item in between_commas(group.items):
            if _is_literal(item) or (len(item) == 1 and item[0].kind == "name"):  # the commonest
                keys.append("")
                listing.items.append(self.value(item))
                continue
            at = next((at for at, token in enumerate(item[:8]) if token.text in marks), 0)
            at = 0 if item[at].text == "?" or item[0].text == "lambda" else at
            key = self.text[item[0].start : item[at - 1].end][:80].strip("\"'.:[] ") if at else ""
            rest = item[at + 1 :] if at else item
            if key and len(rest) == 1 and rest[0].text == "{" and self.language.name == "r":
                self.block(rest[0], item[:at])  # a case of switch()
                continue
            if self.language.name == "matlab" and keys and item[0].text == "[":
                label = self.text[listing.items[-1].start : listing.items[-1].end][:80]
                key = label.strip("'") if label[:1] == "'" else key  # struct('x', [...])
            found = self.entries(rest) or [Unknown(item[0].start, item[0].end)]
            keys += [self.fold(key)] * len(found)
            listing.items += found
        if directive := next((token for token in group.items if token.kind == "directive"), None):
            listing.assumptions = (self.env.assumption(directive.start, directive.end),)
        if any(key[:1].isdigit() for key in keys) and not listings_in(listing.items):
            self._put_in_order(listing)
        return listing

    def _put_in_order(self, listing: Listing) -> None:
        """Numbers with their indices, as in {[1] = b, [0] = a}."""
        pairs = zip(listing.keys, listing.items, strict=True)
        places = {int(key): item for key, item in pairs if key.isdecimal()}
        listing.keys = [""] * len(listing.keys)
        if places and len(places) == len(listing.items) == max(places) - min(places) + 1:
            listing.items = [places[i] for i in sorted(places)]
        else:
            listing.assumptions += (self.env.assumption(listing.start, listing.end),)

    def _constructor(self, group: Token) -> Operand:
        """Fortran's [...], perhaps with a type before `::`."""
        at = next((at for at, token in enumerate(group.items[:6]) if token.text == "::"), -1)
        items = self.items(group.items[at + 1 :])
        listing = self.calls.joined(items, Unknown(group.start, group.end))
        if at > 0:
            return self.env.convert(listing, self.fortran_type(group.items[:at])[0])
        types = {term.type for term in terms_in(listing)}
        is_mixed = len(types) > 1 and types != {Type.UNKNOWN, Type.FLOAT64}  # wp may be double
        if is_mixed and any(map(has_digits, listing.items)):
            return self.calls.wrapped(listing, "a constructor of mixed kinds")
        return listing

    def fortran_type(self, tokens: Sequence[Token]) -> tuple[Type, str]:
        """The type of `real*8`, `real(kind=wp)` and the like, and the suffix of its literals."""
        word = "".join(token.text.lower() for token in tokens[:2])
        if not word.startswith(("real", "doubleprecision")):
            return (Type.INTEGER if word.startswith("integer") else Type.UNKNOWN), ""
        if len(tokens) == 1 or word[0] == "d":
            return (Type.FLOAT64, "d0") if word[0] == "d" else (Type.FLOAT32, "")
        kind = [[], *split(tokens[-1].items or tokens[-1:], "=")][-1]
        text = kind[0].text.lower() if len(kind) == 1 else str(whole_number(self.value(kind)) or "")
        return self.kind(text), {"8": "d0", "": ""}.get(text, "_" + text)

    def matrix(self, group: Token) -> Listing:
        """MATLAB's or Julia's [...], in which blanks part entries as commas do."""
        if self.language.name == "julia" and any(t.text in (",", "for") for t in group.items):
            return replace(self.arguments(group), is_column=True)
        marked = [Token("op", ";", 0, 0) if t.kind == "newline" else t for t in group.items]
        rows = [row for line in split(marked, ";") if (row := self.items(_with_commas(line)))]
        place = Listing([], group.start, group.end)
        if group.text == "{":
            cells = [replace(place, items=row) if len(row) > 1 else row[0] for row in rows]
            return replace(place, items=rows[0] if len(rows) == 1 else cells)
        parts = [x.is_column for row in rows for x in listings_in(row) if len(x.items) > 1]
        if len(rows) == 1 and len(parts) > 1 and True in parts:  # columns side by side
            return replace(place, items=rows[0])
        lists = [self.calls.joined(row, place) for row in rows]
        if len(rows) > 1 and (False in parts or any(len(row) > 1 for row in rows)):
            return replace(place, items=[*lists])
        is_alone = len(parts) == sum(map(len, rows)) == 1
        return replace(
            self.calls.joined(lists, place), is_column=parts[0] if is_alone else len(rows) > 1
        )

    def indices(self, groups: Sequence[Token], count: int | None = None) -> list[Operand]:
        """What stands in these brackets, which index an array of `count` entries."""
        outer, self.last_index = self.last_index, count
        found: list[Operand] = []
        for part in (part for group in groups for part in split(group.items, ",")):
            text = part[0].text if len(part) == 1 else ""
            if len(text) < 9 and text.isdecimal() and not OCTAL.fullmatch(text):  # the commonest
                found.append(terms.integer(int(text), part[0].start, part[0].end))
            else:
                found.append(self._slice(part) or self.value(part))
        self.last_index = outer
        return found

    def _slice(self, tokens: list[Token]) -> Slice | None:
        colons = [at for at, token in enumerate(tokens) if token.text == ":"]
        if not 0 < len(colons) < 3:
            return None
        parts = [tokens[a + 1 : b] for a, b in zip([-1, *colons], [*colons, None], strict=True)]
        bounds = [whole_number(self.value(part)) for part in parts]
        is_known = all(bound is not None for bound, part in zip(bounds, parts, strict=True) if part)
        first, last, step = [*bounds, None][:3]
        if len(bounds) == 3 and self.language.blocks == "end":
            last, step = step, last
        if self.language.name == "r":  # where 1:n-1 is (1:n)-1
            step, is_known = -1 if (first or 0) > (last or 0) else 1, is_known and len(tokens) == 3
        return Slice(tokens[0].start, tokens[-1].end, first, last, step or 1, is_known)

    def indexed(self, value: Operand, group: Token) -> Operand:
        """A slice of a list, or one of several rules."""
        env, text = self.env, self.text[group.start : group.end]
        items = value.items if isinstance(value, Listing) else []
        if items and len(listings_in(items)) == len(items) and ":" not in text:
            return value  # whichever is chosen, all are read
        count, indices = len(items), self.indices([group], len(items))
        if not (isinstance(value, Listing) and value.is_flat and len(indices) == 1):
            return env.unknown([value, *indices], value.start, group.end)
        index, taken = indices[0], range(count)
        if self.language.name == "r" and (n := whole_number(index) or 0) < 0:
            return replace(value, items=items[: -n - 1] + items[-n:], keys=(), end=group.end)
        if not isinstance(index, Slice) or not env.can_copy(count // 10):
            return (
                Unknown(value.start, group.end)
                if value.borrowed
                else env.unknown([value], value.start, group.end)
            )
        if self.language.first_index == 0:
            taken = taken[index.first : index.last : index.step]
        else:
            first, last = index.first or 1, count if index.last is None else index.last
            taken = range(first - 1, last - 1 + (1 if index.step > 0 else -1), index.step)[
                : count + 1
            ]
        items = [items[i] if 0 <= i < count else Unknown(group.start, group.end) for i in taken]
        part = replace(value, items=items, keys=(), end=group.end)
        part.is_turned |= taken.step < 0
        part.is_column = text == "(:)" or part.is_column
        return part if index.is_known else env.unknown([part], value.start, group.end)


def _with_commas(row: list[Token]) -> list[Token]:
    """With commas for the blanks that part entries: [1 -2] has two, and [1 - 2] has one."""
    tokens: list[Token] = []
    for before, token, after in zip([row[0], *row], row, [*row[1:], None], strict=False):
        is_apart = before.end < token.start and (before.kind != "op" or before.text.endswith("'"))
        is_sign = token.text in ("+", "-") and after is not None and after.start == token.end
        if is_apart and (token.kind != "op" or is_sign):
            tokens.append(Token("op", ",", before.end, token.start))
        tokens.append(token)
    return tokens

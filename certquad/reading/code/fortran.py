"""Fortran's statements: program units, branches, declarations and DATA."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from certquad.reading.code.blocks import Program
from certquad.reading.code.values import Index, Scope, Slice, Value, whole_number
from certquad.reading.number import ONE
from certquad.reading.syntax import Token, split
from certquad.reading.terms import Kind, Term

_UNITS = ("subroutine", "function", "module", "program", "blockdata", "submodule")
_TYPES = ("real", "double", "doubleprecision", "integer", "dimension", "complex")
_SINGLE_KIND = re.compile(r"|\*4|\((?:kind=)?(?:4|sp|r4|real32|c_float|kind\([01]\.0?(?:e0)?\))\)")
_END_UNIT = re.compile(rf"end(?:(?:{'|'.join(_UNITS)})\w*)?")


class Fortran(Program):
    def walk(self, tokens: Sequence[Token]) -> None:
        self._units: list[Scope] = []
        self._shapes: dict[str, list[int]] = {}
        self._single: dict[str, bool] = {}
        self._implicit = False
        self.statements.is_single = lambda name: self._single.get(name, False)
        for statement in self.lines(tokens, ";"):
            is_named = len(statement) > 2 and statement[1].text == ":"
            self._statement(statement[2 * is_named :])

    def _statement(self, statement: list[Token]) -> None:
        words = [token.text.lower() for token in statement]
        first, start = words[0], statement[0].start
        joined = "".join(words[:3])
        assigns = "=" in words and "::" not in words
        if first in ("if", "elseif", "else") and (words[-1] == "then" or first == "else"):
            if first != "if":
                self.memory.leave()
            self.memory.enter(self.label(statement[-2:-1] or statement), start)
        elif first == "if" and len(words) > 2:
            self.statements.run(statement[2:])
        elif assigns and not (first == "data" and "/" in words):
            self.statements.run(statement if first != "do" else [])
        elif joined.startswith(("endif", "endselect")):
            self.memory.leave()
        elif joined.startswith("select") or first == "case":
            if first == "case":
                self.memory.leave()
            self.memory.enter(f"case {self.label(statement[1:2])}", start)
        elif first.startswith("end"):
            if _END_UNIT.fullmatch(joined) and self._units:
                self.memory.scope = self._units.pop()
        elif unit := self._unit_name(words):
            if not self._units:
                self._shapes, self._single, self._implicit = {}, {}, False
            self._units.append(self.memory.scope)
            self.memory.enter(unit, start)
        elif first in ("implicit", "include"):
            self._implicit = True
        elif first == "data":
            self._data(statement[1:])
        elif first == "parameter" and len(statement) == 2:
            self.statements.run([*statement[1].items])
        elif first in _TYPES:
            self._declaration(statement, words)
        elif first in ("go", "return") or first.startswith("goto"):
            self.memory.jump()
        elif first == "call":
            self.statements.run(statement[1:])

    def _unit_name(self, words: list[str]) -> str:
        if words[:2] == ["block", "data"]:
            return words[-1]
        at = next((at for at, word in enumerate(words[:-1]) if word in _UNITS), None)
        return "" if at is None or "::" in words or words[at + 1] == "procedure" else words[at + 1]

    def _declaration(self, statement: list[Token], words: list[str]) -> None:
        kind = 3 if words[1:2] == ["*"] else 2 if words[1:2] in (["("], ["precision"]) else 1
        spelled = self.label(statement[:kind]).lower().replace(" ", "")
        is_single = words[0] == "real" and _SINGLE_KIND.fullmatch(spelled[4:]) is not None
        first = words.index("::") + 1 if "::" in words else kind
        common = [
            statement[at + 1] for at, word in enumerate(words[: first - 1]) if word == "dimension"
        ]
        entities = statement[first:]
        has_data = "/" in words and "=" not in words
        for entity in split(entities, ","):
            name = entity[0].text.lower()
            if words[0] != "dimension":
                self._single[name] = is_single
            elif not self._implicit:
                self._single.setdefault(name, True)
            bounds = [token for token in entity[1:2] if token.text == "("] or common
            self._shapes[name] = self._extents(bounds[0]) if bounds else []
            if marks := [at for at, token in enumerate(entity) if token.text == "="]:
                self.statements.run([entity[0], *entity[marks[0] :]])
        if has_data:  # real*8 x(2) / ... /
            parts = [*split(entities, "/")]
            for names, values in zip(parts[::2], parts[1::2], strict=False):
                self._fill([*split(names, ",")][-1][:1] if [*split(names, ",")] else [], values)

    def _extents(self, bounds: Token) -> list[int]:
        """The length along each axis, or 0 where it is not known."""
        extents = []
        for bound in self.expressions.arguments(bounds).items:
            if isinstance(bound, Slice) and bound.first is not None and bound.last is not None:
                extents.append(max(bound.last - bound.first + 1, 0))
            else:
                extents.append(max(whole_number(bound) or 0, 0))
        return extents or [0]

    # DATA

    def _data(self, tokens: list[Token]) -> None:
        parts = [*split(tokens, "/")]
        for names, values in zip(parts[::2], parts[1::2], strict=False):
            self._fill(names, values)

    def _fill(self, names: list[Token], tokens: list[Token]) -> None:
        if not names:
            return
        values, start = [*self._values(tokens)], names[0].start
        targets = [*split(names, ",")]
        share = len(values) // max(len(targets), 1)
        places = (place for target in targets for place in self._places(target, share))
        filled = list(islice(places, len(values)))
        while 0 < len(filled) < len(values) and len(filled[-1][1]) == 1:  # a surplus is not lost
            name, (last,) = filled[-1]
            filled.append((name, (last + 1,)))
        for (name, index), value in zip(filled, values, strict=False):
            is_single = self.statements.is_single(name)
            if index:
                self.memory.set_cell(name, index, value, start, is_single=is_single)
            else:
                self.memory.assign(name, value, start)

    def _values(self, tokens: list[Token]) -> Iterator[Value]:
        """3*0.0 is three zeros."""
        for item in split(tokens, ","):
            has_count = len(item) > 2 and item[1].text == "*"
            count = whole_number(self.expressions.value(item[:1])) if has_count else 1
            value = self.expressions.value(item[2 * has_count :])
            self.memory.count_copies(max((count or 1) - 1, 0), item[0].start)
            yield from self.memory.repeated(value, count or 1)

    def _places(self, target: list[Token], share: int) -> Iterator[tuple[str, Index]]:
        """The entries that a target stands for. `share` is a guess at an undeclared length."""
        name = target[0].text.lower()
        if target[0].text == "(":
            yield from self._implied_loop(target[0], share)
        elif len(target) == 1:
            shape = self._shapes.get(name, [0] if share > 1 else [])
            height, *rest = shape or [0]
            if not shape:
                yield name, ()
            elif height and len(rest) == 1 and rest[0]:
                yield from ((name, (i + 1, j + 1)) for j in range(rest[0]) for i in range(height))
            else:
                yield from ((name, (i + 1,)) for i in range(share if rest else height or share))
        else:
            indices = self.expressions.arguments(target[1]).items
            part = next((index for index in indices if isinstance(index, Slice)), None)
            first = 1 if part is None or part.first is None else part.first
            last = first if part is None else first + share - 1 if part.last is None else part.last
            for at in range(first, last + 1):
                yield name, tuple(at if x is part else whole_number(x) or 0 for x in indices)

    def _implied_loop(self, group: Token, share: int) -> Iterator[tuple[str, Index]]:
        """(w(i), x(i), i = 1, 3)"""
        parts = [*split(group.items, ",")]
        at = next((at for at, part in enumerate(parts) if len(part) > 2 and part[1].text == "="), 0)
        if not at:
            return
        formulas = [parts[at][2:], *parts[at + 1 :]]
        first, last, step = [
            *(whole_number(self.expressions.value(f)) for f in formulas),
            None,
            None,
        ][:3]
        first, step = 1 if first is None else first, step or 1
        last = first + share // at - 1 if last is None else last
        counter = parts[at][0].text.lower()
        for i in range(first, last + (1 if step > 0 else -1), step):
            self.memory.count_copies(len(group.items) // 8 + 1, group.start)
            self.memory.scope.names[counter] = Term(ONE * i, group.start, group.end, Kind.INTEGER)
            for target in parts[:at]:
                yield from self._places(target, 1)

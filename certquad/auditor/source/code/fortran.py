"""Fortran's statements: program units, branches, declarations and DATA."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

from certquad.auditor.source.code.blocks import Program
from certquad.auditor.source.code.brackets import between_commas
from certquad.auditor.source.code.statements import EQUALS
from certquad.auditor.source.code.values import (
    MOST_REPEATS,
    Declared,
    Index,
    Operand,
    Scope,
    Slice,
    Unknown,
    whole_number,
)
from certquad.sheets import terms
from certquad.sheets.syntax import Token, split
from certquad.sheets.terms import Term, Type

_UNITS = ("subroutine", "function", "module", "program", "blockdata", "submodule")
_TYPES = ("real", "double", "doubleprecision", "integer", "complex")
_UNFOLLOWED = ("where", "forall", "equivalence", "associate")
_END_UNIT = re.compile(rf"end(?:(?:{'|'.join(_UNITS)})\w*)?")
_KINDS = {
    4: "real32 c_float sp",
    8: "real64 c_double dp",
    10: "c_long_double",
    16: "real128 c_float128 qp",
}
"""The kinds of the standard modules, and three names that are used in no other sense."""
_LETTERS = "abcdefghijklmnopqrstuvwxyz"
_IMPLICIT = {c: Declared(Type.INTEGER if c in "ijklmn" else Type.FLOAT32) for c in _LETTERS}


class Fortran(Program):
    """Both source forms, once `fortran_lines` has put each statement on one line."""

    def walk(self, tokens: Sequence[Token]) -> None:
        """Read a whole file."""
        self._units: list[tuple[Scope, dict[str, Declared]]] = []
        self._implicit: dict[str, Declared] = {}
        self._derived_type = ""
        for kind, names in _KINDS.items():
            self.env.scope.names.update(dict.fromkeys(names.split(), terms.integer(kind, 0, 0)))
        for statement in self.lines(tokens, ";"):
            is_named = len(statement) > 2 and statement[1].text == ":"
            self._statement(statement[2 * is_named :])

    def _statement(self, statement: list[Token]) -> None:
        env, words = self.env, [token.text.lower() for token in statement]
        first, joined = words[0], "".join(words[:3])
        assigns = "=" in words and "::" not in words and not (first == "data" and "/" in words)
        is_loop = first == "do" and words[1:2] not in (["="], ["("])
        if first in ("if", "elseif", "else") and (words[-1] == "then" or first == "else"):
            if first != "if":
                env.leave()
            label = self.label(statement[-2:-1] or statement)
            env.enter(label, statement[0].start, is_alternative=first != "if")
        elif first == "if" and words[1:2] == ["("] and words[2:3] not in ([], ["="]):
            env.enter(self.label(statement[1:2]), statement[0].start)
            if words[2] not in ("if", "return") and not words[2].startswith("go"):
                self._statement(statement[2:])
            env.leave()
        elif first == "call":
            self.statements.run(statement[1:])
        elif is_loop:
            self.statements.note_changes(statement, statement)
        elif (
            first == "read"
            or words[1:2] == ["=>"]
            or (first in _UNFOLLOWED and words[2:3] != ["="])
        ):
            for token in (t for each in statement for t in (each, *each.items) if t.kind == "name"):
                env.change(token.text.lower(), statement[0].start, statement[-1].end)
        elif assigns:
            if words[1:2] == ["="]:
                self._declare_implicitly(first)
            self.statements.run(statement)
        elif joined.startswith(("endif", "endselect")):
            env.leave()
        elif joined.startswith("select") or first == "case":
            if first == "case":
                env.leave()
            label = f"case {self.label(statement[1:2])}"
            env.enter(label, statement[0].start, is_alternative=first == "case")
        elif first.startswith("end"):
            self._derived_type = ""
            if _END_UNIT.fullmatch(joined) and self._units:
                env.scope, self._implicit = self._units.pop()
        elif first in ("go", "return", "entry") or first.startswith("goto"):
            env.last_jump = statement[0].start
        elif not self._begins_unit(statement, words):
            self._specification(statement, words)

    def _begins_unit(self, statement: list[Token], words: list[str]) -> bool:
        at = next((at for at, word in enumerate(words[:-1]) if word in _UNITS), None)
        if words[:2] != ["block", "data"] and (at is None or "::" in words or "procedure" in words):
            return False
        self._units.append((self.env.scope, self._implicit))
        self._implicit = dict(self._implicit if len(self._units) > 1 else _IMPLICIT)
        name = words[-1] if at is None else words[at + 1]
        self.env.routines.add(name)
        self.env.enter(name, statement[0].start, is_routine=words[0] != "module")
        return True

    # Declarations

    def _specification(self, statement: list[Token], words: list[str]) -> None:
        first, env = words[0], self.env
        if first == "implicit":
            for part in split(statement[1:], ","):
                self._set_implicit(part)
        elif first == "include":  # which may hold an IMPLICIT statement
            self._implicit = {}
        elif first == "use":
            for at in (at for at, word in enumerate(words[:-1]) if word == "=>"):
                self.statements.run([statement[at - 1], EQUALS, statement[at + 1]])
        elif first == "type" and words[1:2] != ["("]:
            self._derived_type = words[-1]
        elif first == "data":
            parts = [*split(statement[1:], "/")]
            for names, values in zip(parts[::2], parts[1::2], strict=False):
                self._fill(names, values)
        elif first == "parameter" and len(statement) == 2:
            for part in split(statement[1].items, ","):
                name = part[0].text.lower()
                self._declare_implicitly(name)
                env.scope.declared[name] = replace(env.declared(name), is_constant=True)
                self.statements.run(part)
        elif first in (*_TYPES, "dimension", "common", "type"):
            self._declaration(statement, words)

    def _set_implicit(self, tokens: list[Token]) -> None:
        """`none`, or `real*8 (a-h, o-z)`."""
        if tokens[0].text.lower() == "none" or len(tokens) < 2:
            self._implicit = {}
            return
        type, suffix = self.expressions.fortran_type(tokens[:-1])
        for span in split(tokens[-1].items, ","):
            letters = (c for c in _LETTERS if span[0].text.lower() <= c <= span[-1].text.lower())
            self._implicit.update(dict.fromkeys(letters, Declared(type, suffix=suffix)))

    def _declare_implicitly(self, name: str) -> None:
        if name[0] in self._implicit and all(
            name not in s.declared for s in self.env.scope.outwards
        ):
            self.env.scope.declared[name] = self._implicit[name[0]]

    def _declaration(self, statement: list[Token], words: list[str]) -> None:
        env, has_type = self.env, words[0] not in ("dimension", "common")
        length = 3 if words[1:2] == ["*"] else 2 if words[1:2] in (["("], ["precision"]) else 1
        type, suffix = self.expressions.fortran_type(statement[:length])
        first = words.index("::") + 1 if "::" in words else length
        first += words[first : first + 1] == ["#"]
        shared = [
            statement[at + 1] for at, word in enumerate(words[: first - 1]) if word == "dimension"
        ]
        has_data = "/" in words and "=" not in words  # real*8 x(2) / ... /, or common /name/
        parts = [*split(statement[first:], "/")] if has_data else [statement[first:]]
        for entity in (e for part in parts[:: 1 + has_type] for e in split(part, ",")):
            name = entity[0].text.lower()
            if self._derived_type:
                for member in ("." + name, self._derived_type):
                    env.define_type(member, type or None)
                continue
            old = env.scope.declared.get(name)
            bounds = [token for token in entity[1:2] if token.text == "("] or shared
            extents = self._extents(bounds[0]) if bounds else old.extents if old else ()
            typed = old or self._implicit.get(name[0], Declared())
            if has_type:
                typed = Declared(type, "parameter" in words[:first], suffix)
            env.scope.declared[name], env.scope.names[name] = (
                replace(typed, extents=extents),
                None,
            )
            if marks := [at for at, token in enumerate(entity) if token.text == "="]:
                self.statements.run([entity[0], *entity[marks[0] :]])
                if old and old.is_constant and isinstance(env.look_up(name), Term):
                    env.scope.names[name] = None  # one for each branch of an #if
        for names, values in zip(parts[::2], parts[1::2] if has_type else (), strict=False):
            self._fill([[], *split(names, ",")][-1][:1], values)

    def _extents(self, bounds: Token) -> tuple[range | None, ...]:
        """The indices along each axis. One with a lower bound alone is given a single index."""
        extents: list[range | None] = []
        for bound in self.expressions.indices([bounds]):
            first, last = (
                (bound.first, bound.last) if isinstance(bound, Slice) else (1, whole_number(bound))
            )
            is_known = first is not None and last is not None and first <= last < first + 2**31
            extents.append(range(first or 0, (last or 0) + 1) if is_known else None)
        return tuple(extents) or (None,)

    # DATA

    def _fill(self, names: list[Token], tokens: list[Token]) -> None:
        env, values, targets = self.env, [*self._values(tokens)], [*split(names, ",")]
        share = len(values) // max(len(targets), 1)
        places = (place for target in targets for place in self._places(target, share))
        filled = list(islice(places, len(values)))
        while 0 < len(filled) < len(values) and len(filled[-1][1]) == 1:  # a surplus is not lost
            name, (last,) = filled[-1]
            filled.append((name, (last + 1,)))
        for (name, index), value in zip(filled, values, strict=False):
            if index:
                env.set_cell(name, index, value)
            else:
                self._declare_implicitly(name)
                env.assign(name, value)

    def _values(self, tokens: list[Token]) -> Iterator[Operand]:
        """3*0.0 is three zeros. A long run of zeros is storage, and ends what is read."""
        for item in between_commas(tokens):
            has_count = len(item) > 2 and item[1].text == "*"
            count = whole_number(self.expressions.value(item[:1])) if has_count else 1
            values = self.expressions.entries(item[2 * has_count :])
            is_zero = all(isinstance(x, Term) and not x.value for x in values)
            if not (count and values) or count < 0 or (is_zero and count > MOST_REPEATS):
                yield Unknown(item[0].start, item[-1].end)
                return
            yield from self.env.repeated(values, count)

    def _places(self, target: list[Token], share: int) -> Iterator[tuple[str, Index]]:
        """The entries that a target stands for. `share` is a guess at an undeclared length."""
        name = target[0].text.lower()
        if target[0].text == "(":
            yield from self._implied_loop(target[0], share)
            return
        extents = self.env.declared(name).extents or ((None,) if share > 1 else ())
        axes: list[Sequence[int]] = [extent or range(1, share + 1) for extent in extents]
        if len(target) > 1:
            indices = self.expressions.indices(target[1:2])
            axes = [
                self._section(x, axes[k] if k < len(axes) else range(1, share + 1))
                for k, x in enumerate(indices)
            ]
        elif None in extents[:-1]:
            axes = [range(1, share + 1)]
        for index in product(*(axis[:20000] for axis in axes[::-1])):
            yield name, index[::-1]

    def _section(self, index: Operand, axis: Sequence[int]) -> Sequence[int]:
        if not isinstance(index, Slice):
            return [] if (n := whole_number(index)) is None else [n]
        first = axis[0] if index.first is None else index.first
        last = first + len(axis) - 1 if index.last is None else index.last
        return range(first, last + (1 if index.step > 0 else -1), index.step)

    def _implied_loop(self, group: Token, share: int) -> Iterator[tuple[str, Index]]:
        """(w(i), x(i), i = 1, 3)"""
        parts = [*split(group.items, ",")]
        at = next((at for at, part in enumerate(parts) if len(part) > 2 and part[1].text == "="), 0)
        if not at:
            return
        bounds = [
            whole_number(self.expressions.value(f)) for f in [parts[at][2:], *parts[at + 1 :]]
        ]
        first, last, step = [*bounds, None, None][:3]
        counter, names = parts[at][0].text.lower(), self.env.scope.names
        loop = Slice(0, 0, first, last, step or 1, is_known=True)
        for i in self._section(loop, range(1, max(share // at, 1) + 1)):
            if not self.env.can_copy(1):
                return
            names[counter] = terms.integer(i, group.start, group.end)
            for target in parts[:at]:
                yield from self._places(target, 1 if target[0].kind == "name" else share)
            names[counter] = None

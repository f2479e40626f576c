"""Statements that give values to variables: assignments, returns, and calls that add a point."""

import re
from collections.abc import Callable, Sequence

from certquad.reading.code.expressions import MEMBERS, Expressions
from certquad.reading.code.values import (
    Listing,
    Slice,
    Unknown,
    Value,
    Variable,
    has_digits,
    listings_in,
    whole_number,
)
from certquad.reading.formula import Cursor
from certquad.reading.number import ZERO
from certquad.reading.syntax import Token, split
from certquad.reading.terms import Term

_ASSIGNMENTS = ("=", "<-", "<<-", ".=", ":=")
_UPDATES = ("+=", "-=", "*=", "/=")
_ADDERS = re.compile(r"\.(?:push_back|emplace_back|append|push|add)$", re.IGNORECASE)
_ANNOTATED = frozenset(["const", "let", "var", "val", "static", "pub", "export"])


class Statements:
    def __init__(self, expressions: Expressions) -> None:
        self.expressions, self.memory = expressions, expressions.memory
        self.language = expressions.language
        self.is_single: Callable[[str], bool] = lambda name: False

    def run(self, tokens: list[Token]) -> None:
        """One statement, without its line ends."""
        if not tokens:
            return
        if self.language.blocks == "braces" or self.expressions.is_fortran:
            parts = [*split(tokens, ",")]
            if len(parts) > 1 and any(t.text in ("=", "{") for t in parts[-1]):
                types = self._types_of(parts[0])
                for part in parts:
                    self._run(part if part is parts[0] else types + part)
                return
        self._run(tokens)

    def _types_of(self, first: list[Token]) -> list[Token]:
        """The words of a C declaration that hold for all its variables."""
        end = next((at for at, token in enumerate(first) if token.text == "="), len(first))
        return self._target(first[:end])[2][-4:] if self.language.name == "c" else []

    def _run(self, tokens: list[Token]) -> None:
        marks = [at for at, token in enumerate(tokens) if token.text in _ASSIGNMENTS]
        update = next((at for at, t in enumerate(tokens) if t.text in (*_UPDATES, "<<")), None)
        if marks:
            self._assignment(tokens, marks)
        elif update and tokens[update].text == "<<":  # Eigen's comma initializer
            self._assign(tokens[:update], self._tuple(tokens[update + 1 :]))
        elif update:
            operator, target = tokens[update], tokens[:update]
            symbol = Token("op", operator.text[0], operator.start, operator.end)
            rest = Token("group", "(", operator.end, tokens[-1].end, tokens[update + 1 :])
            self._update(target, [*target, symbol, rest])
        elif len(tokens) > 1 and tokens[0].text == "return":
            self.memory.assign("return", self._tuple(tokens[1:]), tokens[0].start)
        else:
            self._bare(tokens)

    def _tuple(self, tokens: Sequence[Token]) -> Value:
        values = [self.expressions.value(part) for part in split(tokens, ",")]
        return values[0] if len(values) == 1 else Listing(values)

    def _assignment(self, tokens: list[Token], marks: list[int]) -> None:
        targets = [tokens[a + 1 : b] for a, b in zip([-1, *marks], marks, strict=False)]
        rest = tokens[marks[-1] + 1 :]
        if len(targets) == 1 and self._mentions_itself(targets[0], rest):
            self._update(targets[0], rest)
            return
        if len(rest) > 2 and rest[0].text == "function" and rest[-1].text == "{":
            self.expressions.block(rest[-1], self._target(targets[0])[0])
            return
        value = self._tuple(rest)
        for target in reversed(targets):
            names = [
                *split(target[0].items if len(target) == 1 and target[0].items else target, ",")
            ]
            if len(names) < 2 or self.language.name == "c":
                self._assign(target, value, rest)
            elif isinstance(value, Listing) and len(value.items) == len(names):
                for name, item in zip(names, value.items, strict=True):
                    self._assign(name, item)
            else:
                self._assign(names[0], Unknown(0, listings_in([value])))
                for name in names[1:]:
                    self._assign(name, Unknown(0))
            if target and target is targets[0]:
                break
            value = (
                self.memory.reference(value, *_span(target))
                if isinstance(value, Term)
                else Unknown(0)
            )

    def _mentions_itself(self, target: list[Token], rest: list[Token]) -> bool:
        """Whether it is like w = w / 2 or x[0] = 1 + x[0], and unlike x[2] = -x[0]."""
        if all(token.kind in ("number", "op") for token in rest):
            return False
        own = [token.text for token in _flat(target, 12)]
        others = [token.text for token in _flat(rest, 60)]
        is_joined = bool(rest) and (rest[0].text in ("[", "c") or "concatenate" in others)
        found = (
            others[at : at + len(own)] == own
            for at, text in enumerate(others)
            if own and text == own[0]
        )
        return not is_joined and any(found)

    def _update(self, target: list[Token], formula: list[Token]) -> None:
        """A table that is rescaled later is audited as printed, unless it holds only numerators."""
        name, groups, _ = self._target(target)
        memory, here = self.memory, self.memory.scope
        if isinstance(memory.look_up(name), Term) and not groups:
            value = self.expressions.value(formula) if name in here.names else Unknown(0)
            memory.assign(name, value, formula[0].start)
            return
        if any(
            whole_number(x) is not None for g in groups for x in self.expressions.arguments(g).items
        ):
            return
        waiting = memory.numerators.pop(name, []) if len([*_flat(formula, 31)]) <= 30 else []
        arrays = [v for v in waiting if here in v.scope.outwards() and _are_numerators(v)]
        for array in arrays:
            memory.scope = array.scope
            value = self.expressions.value(formula)
            if (
                isinstance(value, Listing)
                and value.borrowed == [array]
                and len(value.items) == len(array.cells)
            ):
                array.cells = dict(
                    zip(sorted(array.cells), map(_in_place, value.items), strict=True)
                )
        memory.scope = here
        if not arrays:
            self._keep_parts(name, self.expressions.value(formula), formula[0].start)

    def _keep_parts(self, name: str, value: Value, start: int) -> None:
        """Literals inside an expression that is of no further use."""
        if parts := [part for part in listings_in([value]) if not part.borrowed]:
            variable = Variable(name, self.memory.scope, start)
            variable.nested = parts[0] if len(parts) == 1 else Listing([*parts])
            self.memory.variables.append(variable)

    def _target(self, tokens: list[Token]) -> tuple[str, list[Token], list[Token]]:
        """The name that is assigned to, its brackets, and the words of its type."""
        if self.language.name != "c" or (tokens and tokens[0].text in _ANNOTATED):
            end = next((at for at, t in enumerate(tokens) if t.text in (":", "::")), len(tokens))
            tokens = tokens[:end]
        first = next(
            (
                at
                for at in reversed(range(len(tokens)))
                if tokens[at].kind == "name" and not (at and tokens[at - 1].text in MEMBERS)
            ),
            None,
        )
        if first is None:
            return "", [], []
        name, groups = self.expressions.path(tokens[first], Cursor(tokens[first + 1 :]))
        return name, groups, [token for token in tokens[:first] if token.kind == "name"]

    def _assign(self, target: list[Token], value: Value, formula: Sequence[Token] = ()) -> None:
        name, groups, types = self._target(target)
        memory, start = self.memory, _span(target)[0]
        is_single = self.is_single(name) or any(token.text == "float" for token in types)
        if not groups or (types and self.language.blocks == "braces"):
            memory.assign(name, value, start, is_single=is_single, is_declared=bool(types))
            if len(formula) < 6 and any(token.text == "zeros" for token in formula):
                memory.new(name, start, is_single=is_single).zero = Term(ZERO, *_span(formula))
            return
        indices = self.expressions.indices(groups)
        is_index = bool(indices) and all(
            isinstance(x, Slice) or whole_number(x) is not None for x in indices
        )
        has_slice = any(isinstance(x, Slice) for x in indices)
        if not is_index or (listings_in([value]) and not has_slice):
            key = self.expressions.between(groups[0].start, groups[-1].end)[:60].strip("([{}])\"' ")
            if is_index or listings_in([value]):
                self._keep_parts(
                    name,
                    Listing([value], [key])
                    if not isinstance(value, Listing) or not value.borrowed
                    else Unknown(0),
                    start,
                )
            elif key.endswith("++") and isinstance(value, Term):
                self._append(name, [value], start)
            return
        is_computed = any(token.kind == "name" for g in groups for token in g.items)
        if (
            not is_computed
            or has_slice
            or has_digits(value)
            or (isinstance(value, Term) and value.anchor)
        ):
            memory.assign_at(name, indices, value, start, is_single=is_single)

    def _bare(self, tokens: list[Token]) -> None:
        """A call, or a declaration whose value follows the name: x{...} or x({...})."""
        name, groups, types = self._target(tokens)
        if (
            groups
            and groups[-1] is tokens[-1]
            and types
            and self.language.name == "c"
            and types[0].text != "else"
        ):
            value = self.expressions.group(groups[-1])
            if groups[-1].text == "{" or (
                isinstance(value, Listing) and groups[-1].text == "(" and len(groups[-1].items) == 1
            ):
                self._assign(tokens[:-1], value)
            else:
                self._keep_parts(
                    name,
                    Unknown(0, listings_in(value.items) if isinstance(value, Listing) else []),
                    tokens[0].start,
                )
            return
        if not groups or groups[-1] is not tokens[-1] or groups[-1].text != "(":
            self._keep_parts(name, self.expressions.value(tokens), tokens[0].start)
            return
        arguments = self.expressions.arguments(groups[-1])
        items = arguments.items
        if (
            len(items) == 1
            and isinstance(items[0], Listing)
            and len(items[0].items) <= 3
            and _ADDERS.search(name)
        ):
            items = items[0].items
        if items and all(isinstance(item, Term) for item in items):
            if len(items) > 1 or _ADDERS.search(name):
                self._append(_ADDERS.sub("", name), items, tokens[0].start)
        elif listings_in(items):
            self._keep_parts(name, arguments, tokens[0].start)

    def _append(self, name: str, items: Sequence[Value], start: int) -> None:
        """One call for each point: add(x, w)."""
        known = self.memory.scope.names.get(name)
        array = known if isinstance(known, Variable) else self.memory.new(name, start)
        if len(items) == 1:
            index = (len(array.cells) + self.memory.first_index,)
            self.memory.set_cell(name, index, items[0], start, is_single=False)
        else:
            array.nested = array.nested or Listing([])
            array.nested.items.append(Listing([*items], is_record=True))


def _span(tokens: Sequence[Token]) -> tuple[int, int]:
    return (tokens[0].start, tokens[-1].end) if tokens else (0, 0)


def _flat(tokens: Sequence[Token], most: int) -> list[Token]:
    """The first tokens, with those inside brackets."""
    found: list[Token] = []
    for token in tokens[:most]:
        if len(found) < most:
            found += [token, *_flat(token.items, most - len(found) - 1)]
    return found[:most]


def _are_numerators(array: Variable) -> bool:
    cells = array.cells.values()
    return all(isinstance(x, Term) and x.value.denominator == 1 for x in cells)


def _in_place(value: Value) -> Value:
    """A rescaled copy of an entry, put back where the entry is printed."""
    if isinstance(value, Term) and value.anchor and (origin := value.anchor.refers_to):
        value.start, value.end = origin.start, origin.end
    return value

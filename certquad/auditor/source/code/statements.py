"""Statements that give values: declarations, assignments, and calls that add a point."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from certquad.auditor.source.code.changes import ASSIGNMENTS, UPDATES, changed_names
from certquad.auditor.source.code.expressions import MEMBERS, Expressions
from certquad.auditor.source.code.values import (
    MOST_REPEATS,
    Declared,
    Listing,
    Operand,
    Slice,
    Unknown,
    Variable,
    is_followed,
    is_round,
    listings_in,
    whole_number,
)
from certquad.sheets import terms
from certquad.sheets.functions import standard_name
from certquad.sheets.syntax import Cursor, Token, flattened, split
from certquad.sheets.terms import Term

EQUALS = Token("op", "=", 0, 0)
_APPENDS = re.compile(r"(?i)\.(?:push_back|emplace_back|append|push|add)$")
_ADDS_POINT = re.compile(r"(?i)add|set|push|append|insert|emplace|point")
_TYPE_KEYWORDS = ("type", "typedef", "typealias", "using")
_KEYWORDS = ("const", "let", "var", "val", "static", "mut", "local", "global", *_TYPE_KEYWORDS)
_FUNCTIONS = ("function", "func", "lambda", "=>", "->", "@", "|")
_STD_ARRAY = re.compile(r"\barray\s*<[^<>]*,\s*([0-9]{1,9})\s*>")
_ALLOCATES = re.compile(
    r"(^\[0[.0]*[];_f]|zeros|calloc|\bnew\b|\bmake\b|numeric\(|Array\()|empty|alloc|Vector"
)
"""What makes an array with no entries. With the group, they are all 0."""


class Target(NamedTuple):
    """What stands left of an assignment."""

    name: str
    groups: list[Token]
    declaration: list[Token]
    """Its keywords and its type. Empty unless it is declared here."""
    start: int
    end: int


class Statements:
    """Reads one statement at a time into the environment of `expressions`."""

    def __init__(self, expressions: Expressions) -> None:
        self.expressions, self.env = expressions, expressions.env
        self.language = expressions.language

    def run(self, tokens: list[Token]) -> None:
        """One statement, without its line ends."""
        parts = [*split(tokens, ",")]
        if len(parts) > 1 and self.language.declares == "type first":  # double a = 1, b[2]
            shared = [t for t in self._target(parts[0]).declaration[-6:] if t.kind == "name"]
            is_list = any(token.text in ("<<", "return") for token in parts[0])
            parts = [tokens] if is_list else [parts[0], *(shared + part for part in parts[1:])]
        elif parts[1:] and not all(any(t.text == "=" for t in parts[i]) for i in (0, -1)):
            parts = [tokens]  # a, b = 1, 2
        for part in parts:
            self._run(part)

    def note_changes(
        self, tokens: Sequence[Token], statement: Sequence[Token], *, is_call: bool = False
    ) -> None:
        """Note each name in this part of a statement that may be written to."""
        for name in changed_names(self.expressions, tokens, is_call=is_call):
            self.env.change(name, statement[0].start, statement[-1].end)

    def _run(self, tokens: list[Token]) -> None:
        texts, end = [token.text for token in tokens], tokens[-1].end
        marks = [at for at, text in enumerate(texts) if text in ASSIGNMENTS]
        if not marks and "=>" in texts and self.language.name == "c#":  # a property
            marks = [texts.index("=>")]
        if texts[0] in ("global", "nonlocal"):  # which a routine says in order to write to them
            for token in tokens[1:]:
                self.env.change(token.text, tokens[0].start, tokens[-1].end)
        if texts[0] == "return":
            self._keep("return", self._tuple(tokens[1:]))
        elif texts[0] == "assert" and "==" in texts:  # each side is what it is
            for side in split(tokens[1:], "=="):
                self._keep("assert", self._tuple(side))
        elif marks:
            sides = [tokens[a + 1 : b] for a, b in zip([-1, *marks], [*marks, None], strict=True)]
            if all(sides):
                self._assignment(sides[:-1], sides[-1], tokens)
            else:
                self._keep("", self._tuple(sides[-1]))
        elif "<<" in texts[1:] and ("," in texts or sum(t.kind == "number" for t in tokens) > 1):
            at = texts.index("<<", 1)  # Eigen's comma initializer, perhaps with its comma lost
            value = Listing(self.expressions.items(tokens[at + 1 :]), tokens[at].end, end)
            self._assign(self._target(tokens[:at]), value if value.items[1:] else Unknown(end, end))
        elif update := next((at for at, x in enumerate(texts) if x in UPDATES and "=" in x), 0):
            left, mark = tokens[:update], tokens[update]
            symbol = Token("op", mark.text[:-1], mark.start, mark.end)
            right = Token("group", "(", mark.end, tokens[-1].end, tokens[update + 1 :])
            self._assignment([left], [*left, symbol, right], tokens)
        elif not self._declaration(tokens):
            self._call(tokens)

    def _tuple(self, tokens: Sequence[Token]) -> Operand:
        values = self.expressions.items(tokens)
        if len(values) > 1 and all(token.text != "," for token in tokens):
            return self.env.unknown(values, tokens[0].start, tokens[-1].end)
        if len(values) < 2:
            return values[0] if values else Unknown(0, 0)
        return Listing(values, tokens[0].start, tokens[-1].end)

    def _keep(self, name: str, value: Operand) -> None:
        """The lists that are printed inside a value which goes to no variable."""
        if isinstance(value, Listing) and not (value.borrowed or value.is_point):
            is_result = name in ("return", "", "vec!")  # Rust returns its last expression
            type = self.env.declared("return").type if is_result else None
            if isinstance(value := self.env.convert(value, type or None), Listing):
                self.env.new(name, value, is_bound=False)

    # Declarations

    def _target(self, tokens: list[Token]) -> Target:
        if [token.kind for token in tokens] in (["name"], ["name", "group"]):  # the commonest
            name, groups = self.expressions.path(tokens[0], Cursor(tokens, 1))
            return Target(name, groups, [], tokens[0].start, tokens[-1].end)
        tokens = tokens[: next((at for at, t in enumerate(tokens) if t.text == "="), len(tokens))]
        start, end = (tokens[0].start, tokens[-1].end) if tokens else (0, 0)
        cut = next((at for at, t in enumerate(tokens) if t.text in (":", "::")), len(tokens))
        names = [
            at
            for at, token in enumerate(tokens[:cut])
            if token.kind == "name" and not (at and tokens[at - 1].text in MEMBERS)
        ]
        if not names:
            return Target("", [], [], start, end)
        keywords = [at for at in names[:-1] if tokens[at].text in _KEYWORDS]
        if keywords and self.language.declares == "name first":  # var x []float64
            at = names[names.index(keywords[-1]) + 1]
            return Target(tokens[at].text, [], tokens[:at] + tokens[at + 1 :], start, end)
        at = names[-1]
        name, groups = self.expressions.path(tokens[at], Cursor(tokens[:cut], at + 1))
        if len(names) > 1 or cut < len(tokens):
            return Target(name, groups, tokens[:at] + tokens[cut:], start, end)
        pointer = [Token("group", "[", start, end, tokens[-1:])] if at else []  # *p
        return Target(name, groups + pointer, [], start, end)

    def declare(self, tokens: list[Token]) -> None:
        """A parameter, or a variable that is given no value."""
        is_unmarked = self.language.name == "go" and tokens[0].text not in _KEYWORDS  # x []float64
        target = self._target([replace(tokens[0], text="var")] * is_unmarked + tokens)
        self._declare(target)
        self.env.scope.names[target.name] = None

    def _declare(self, target: Target) -> None:
        env, words = self.env, [token.text for token in target.declaration]
        text = " ".join(env.text[t.start : t.end][:80] for t in target.declaration[-12:])
        type = env.type_in(text) if self.language.name != "python" else None  # a mere hint
        if words and words[0] in _TYPE_KEYWORDS:
            env.define_type(target.name, type)
        elif type and env.scope.parent and not env.scope.routine.parent:  # in a class
            env.define_type("." + target.name, type)
        is_constant = "mut" not in words and any(x in words for x in self.language.constant.split())
        first = self.language.first_index
        sizes = [*map(whole_number, self.expressions.indices(target.groups))]
        sizes += map(int, _STD_ARRAY.findall(text))
        extents = tuple(range(first, first + n) if n and 0 < n < 2**31 else None for n in sizes)
        env.scope.declared[target.name] = Declared(type, is_constant, extents=extents)

    def _declaration(self, tokens: list[Token]) -> bool:
        """Read it if it is one with no `=`: `double x[3]`, `Vector x{...}` or `Vector x({...})`."""
        *head, last = tokens
        is_typed = self.language.declares == "type first" and tokens[0].kind == "name"
        if not (is_typed or tokens[0].text in _KEYWORDS) or not self._target(tokens).declaration:
            return False
        if any(t.kind == "op" and t.text not in ("*", "&", ":", ".") for t in tokens):
            return False
        if is_typed and last.text in ("{", "("):
            self._assignment([head], [last], tokens)
        else:
            self.declare(tokens)
        return True

    # Assignments

    def _assignment(
        self, sides: list[list[Token]], formula: list[Token], statement: list[Token]
    ) -> None:
        env, first = self.env, self._target(sides[0])
        if any(token.text in _FUNCTIONS for token in formula[:3]):
            env.routines.add(first.name)
            if formula[-1].text == "{" and self.language.blocks == "braces":
                header = [replace(formula[0], text="function"), sides[0][-1]]
                self.expressions.block(formula[-1], header + [t for t in formula[:2] if t.items])
                return
            formula = formula[2:] if formula[0].text == "function" and formula[2:] else formula
        is_update = len(sides) == 1 and self._mentions_itself(first, formula)
        if is_update and not first.declaration and env.is_array(first.name):
            self._update(first, formula, statement)
            return
        if is_update and isinstance(old := env.look_up(first.name), Variable) and old.is_constant:
            old.assumptions.append(env.later_code(first.start, formula[-1].end))  # let w = f(w)
        is_repeated = bool(first.declaration) and first.name in env.scope.declared
        if first.declaration or statement[len(sides[0])].text == ":=":
            self._declare(first)
        self.expressions.context = env.declared(first.name).type or None
        value = result = self._tuple(formula)
        self.expressions.context = None
        if is_update and isinstance(value, Term) and value.anchor:  # a += 0.01
            value = self._revised(value, statement)
        if isinstance(value, Term) and is_repeated and self.language.declares == "type first":
            value = Unknown(value.start, value.end)  # one for each branch of an #if
        if any(token.kind == "number" for side in sides[1:] for token in side):
            value = Unknown(value.start, value.end)  # no chain, but statements that were not parted
        for side in reversed(sides):
            self._unpack(side, value, statement)
            if side is not sides[0]:
                value = replace(env.reference(value), start=side[0].start, end=side[-1].end)
        if any(token.text == "&" for token in first.declaration):  # a reference to it
            self.note_changes([Token("op", "&", 0, 0), *formula], statement)
        is_mirror = isinstance(result, Listing) and result.is_turned
        is_value = is_followed(result) and (isinstance(result, Term) or is_mirror)
        if not is_value and not (len(sides) == 1 and self._is_unused_list(first, formula)):
            self.note_changes(formula, statement)  # which may make an alias

    def _is_unused_list(self, target: Target, formula: list[Token]) -> bool:
        """Whether it lists arrays under a name that stands nowhere else, and so changes none."""
        is_list = len(formula) == 1 and formula[0].kind == "group"
        is_plain = is_list and all(
            t.kind in ("name", "newline") or t.text == "," for t in formula[0].items
        )
        return is_plain and self.env.mentions[target.name] == 1

    def _unpack(self, side: list[Token], value: Operand, statement: list[Token]) -> None:
        """One target, or several as in `x, w = ...` and `let (x, w) = ...`."""
        is_pattern = side[-1].items and all(token.text in _KEYWORDS for token in side[:-1])
        names = [*split(side[-1].items if is_pattern else side, ",")]
        items = value.items if isinstance(value, Listing) else []
        if len(names) < 2:
            names, items = [side], [value]
        elif len(items) != len(names):
            self._keep(self._target(names[0]).name, value)
            items = [Unknown(value.start, value.end)] * len(names)
        for name, item in zip(names, items, strict=True):
            if is_pattern and side[1:] and names[1:]:
                self._declare(self._target(side[:-1] + name))
            if (target := self._target(name)).name:
                self._assign(target, item)
            else:  # such as *(w + 1)
                self._keep("", item)
                self.note_changes(name, statement)

    def _assign(self, target: Target, value: Operand) -> None:
        """Give a value to a variable, to one of its entries, or to a slice."""
        env, name = self.env, target.name
        owner = name.rpartition(".")[0]
        if owner and isinstance(array := env.look_up(owner), Variable) and array.cells:
            env.change(owner, target.start, value.end)  # w.length = 2, or w.flat[0] = 0
        if target.declaration or not target.groups:
            self._assign_whole(target, value)
            return
        known = env.look_up(name)
        count = len(known.cells) if isinstance(known, Variable) else None
        indices = self.expressions.indices(target.groups, count)
        key = env.text[target.groups[0].start : target.groups[-1].end][:60].strip("([{}])\"' ")
        if key.endswith("++") and isinstance(value, Term):
            self._append(name, [value])
        elif cells := [*self._cells(indices, value, count)]:
            for index, item in cells:
                env.set_cell(name, index, item)
        elif isinstance(value, Listing) and not value.borrowed and not count:  # RULES[5] = ...
            value = env.convert(value, env.declared(name).type or None)
            self._keep(name, Listing([value], value.start, value.end, [key]))
        else:
            self._keep(name, value)
            if isinstance(known, Variable) and not (known.is_whole or isinstance(value, Unknown)):
                known.assumptions.append(env.assumption(target.start, value.end))
            env.change(name, target.start, value.end)
            if isinstance(value, Term) and not value.value and ":" in key:
                env.new(name, Listing([], value.start, value.end)).is_zeroed = True

    def _cells(
        self, indices: list[Operand], value: Operand, count: int | None
    ) -> Iterator[tuple[tuple[int, ...], Operand]]:
        """The entries that are set and their values. There are none if that is not known."""
        origin, slices = self.language.first_index, [x for x in indices if isinstance(x, Slice)]
        fixed = [0 if isinstance(x, Slice) else whole_number(x) for x in indices]
        index = [i for i in fixed if i is not None]
        if not index or None in fixed or len(slices) > 1:
            return
        if not slices:
            index[0] += count if count and index[0] < 0 and self.language.name == "python" else 0
            if not isinstance(value, Listing):
                yield tuple(index), value
            return
        part, items = slices[0], []
        first = origin if part.first is None else part.first
        last = first if part.last is None else part.last + origin * (1 if part.step > 0 else -1)
        places = range(first, last, part.step)[: MOST_REPEATS + 1]
        if isinstance(value, Listing) and value.is_flat and (value.is_turned or not value.borrowed):
            items = [
                x
                if isinstance(x, Unknown)
                else replace(x, assumptions=x.assumptions + value.assumptions)
                for x in value.items
            ]
        elif isinstance(value, Term) and 0 < len(places) <= MOST_REPEATS:
            items = self.env.repeated([value], len(places))
        is_placed = part.first is not None or (part.step > 0 and self.env.text[part.start] == ":")
        for at, item in enumerate(items if is_placed and first >= 0 else ()):
            index[indices.index(part)] = first + at * part.step
            yield tuple(index), item

    def _assign_whole(self, target: Target, value: Operand) -> None:
        env, name = self.env, target.name
        text = env.text[value.start : min(value.end, value.start + 200)]
        is_listed = target.groups or re.search(r"[<\[]", env.text[target.start : target.end])
        is_scalar = text[:1] == "{" and not is_listed and env.declared(name).type
        if is_scalar and isinstance(value, Listing) and len(value.items) == 1:  # double a{0.5}
            value = value.items[0]
        sizes = self.expressions.indices(target.groups) if len(target.groups) == 1 else ()
        size = next(map(whole_number, sizes), None)
        if size and isinstance(value, Listing) and value.is_flat and len(value.items) > size > 0:
            value = env.unknown([value], target.start, value.end)  # C drops the surplus
        is_opaque = isinstance(value, Unknown) or (isinstance(value, Listing) and value.is_point)
        allocates = _ALLOCATES.search(text) if is_opaque else None
        is_zero = isinstance(value, Term) and not value.value and env.declared(name).extents
        env.assign(name, Unknown(value.start, value.end) if allocates else value)
        if allocates or is_zero:
            empty = Listing([], value.start, value.end, type=env.type_in(text) or None)
            empty.is_vector, empty.is_column = True, re.search(r", *1 *[,)]", text) is not None
            is_raw = self.language.name == "c++" and text.startswith("new")
            env.new(name, empty).is_zeroed = not allocates or bool(allocates[1] and not is_raw)
        elif is_opaque and re.fullmatch(r"[\w.:<> ]+", text):
            env.define_type(name, env.type_in(text) or None)  # real = np.float32

    def _mentions_itself(self, target: Target, formula: list[Token]) -> bool:
        """Whether a variable is given a value that depends on what it stored."""
        word, fold = target.name.rpartition(".")[2], self.expressions.fold
        is_set = isinstance(self.env.look_up(target.name), Term) or self.env.is_array(target.name)
        return is_set and any(t.kind == "name" and fold(t.text) == word for t in flattened(formula))

    def _revised(self, value: Operand, statement: list[Token]) -> Operand:
        """A number made from the one that it overwrites. Either may be at fault, or neither."""
        start, end = statement[0].start, statement[-1].end
        return self.env.unfollowed(value, start, end, "changes a number after it is printed")

    def _update(self, target: Target, formula: list[Token], statement: list[Token]) -> None:
        """A statement such as `x[2] = -x[0]` or `w = w / 2`.

        One that sets an entry, completes a half, casts, or divides whole numbers is followed. A
        table that is rescaled in any other way stays as it is printed.
        """
        env, name, start, end = self.env, target.name, statement[0].start, statement[-1].end
        known, indices = env.look_up(name), self.expressions.indices(target.groups)
        if len(formula) < 30 and self._divide(target, indices, formula):
            return
        value = self._tuple(formula)
        is_open = isinstance(known, Variable) and env.is_open(known)
        if indices and all(whole_number(index) is not None for index in indices):
            own = "".join(env.text[target.start : target.end].split())
            is_own = own in "".join(env.text[value.start : end].split())
            is_plain = is_followed(value) or not is_own
            value = self._revised(value, statement) if is_own and is_plain else value
        elif isinstance(value, Listing) and isinstance(known, Variable) and value.is_flat:
            is_longer = len(value.items) > len(known.cells) and bool(value.borrowed)
            is_cast = is_open and is_followed(value) and known.has_values(value)
            is_mirror = is_open and value.is_turned and is_followed(value)
            is_plain = is_mirror if indices else is_longer or is_cast
            if standard_name("".join(token.text for token in formula[:-1])) in terms.FUNCTIONS:
                known.assumptions.append(env.assumption(start, end))
        else:
            is_plain = False
        if is_plain:
            self._assign(target, value)
        else:
            self._keep(name, value)
            env.change(name, start, end)
            self.note_changes(formula, statement)

    def _divide(self, target: Target, indices: list[Operand], formula: list[Token]) -> bool:
        """Apply `w = w / d` to each array of whole numbers that reaches it, with its own d."""
        env, here, name = self.env, self.env.scope, target.name
        part = indices[0] if indices else Slice(0, 0, None, None, 1, is_known=True)
        if not isinstance(part, Slice) or indices[1:] or part.step != 1:
            return False
        if part.first not in (None, self.language.first_index):
            return False
        same = [self.env.text[group.start : group.end] for group in target.groups]
        formula = [t for t in formula if env.text[t.start : t.end] not in same]  # w(1:n) is w
        divided = []
        for array in env.waiting(name)[-200:]:
            is_reached = here in array.scope.outwards and array.scope.names.get(name) is array
            is_all = part.last in (None, len(array.cells))
            if is_reached and is_all and array.is_whole:
                env.scope = array.scope
                value = self.expressions.value(formula)
                if isinstance(value, Listing) and value.borrowed == (array,) and is_followed(value):
                    divided.append((array, value))
        env.scope = here
        if divided:
            env.change(name, target.start, formula[-1].end)
        for array, value in divided:
            env.scope = array.scope
            env.assign(name, value)
        env.scope = here
        return bool(divided)

    # Calls

    def _call(self, tokens: list[Token]) -> None:
        """Any other statement. Calls whose arguments are known numbers may be a table's rows."""
        target, last = self._target(tokens), tokens[-1]
        self.env.last_call = tokens[0].start
        if target.groups[-1:] == [last] and last.text == "(":
            arguments = self.expressions.arguments(last)
            items, appends = arguments.items, _APPENDS.search(target.name)
            if appends and len(items) == 1 and isinstance(items[0], Listing):
                items = items[0].items if len(items[0].items) <= 3 else items
            if len(items) > (not appends) and all(isinstance(item, Term) for item in items):
                self._append(_APPENDS.sub("", target.name), items)
                if _ADDS_POINT.search(target.name) and (
                    appends or "." not in target.name or target.groups[1:]
                ):
                    return
            elif listings_in(items) and (
                self.expressions.calls.is_container(target.name) or not is_round(arguments)
            ):
                self._keep(target.name, arguments)
        else:
            self._keep(target.name, self._tuple(tokens))
        self.note_changes(tokens, tokens, is_call=True)

    def _append(self, name: str, items: Sequence[Operand]) -> None:
        """One call for each entry or each point: x.append(a), add(x, w)."""
        env, own = self.env, self.env.scope.names.get(name)
        count = len(own.cells) if isinstance(own, Variable) else 0
        start, end = items[0].start, items[-1].end
        if len(items) == 1:
            env.set_cell(name, (count + self.language.first_index,), items[0])
            return
        if isinstance(known := env.look_up(name), Variable) and known.cells:
            env.change(name, start, end)
        if count or not isinstance(own, Variable):
            own = env.new(name, Listing([], start, end))
        point = Listing([*items], start, end, is_record=True)
        own.literal.items.append(env.convert(point, own.declared.type or None))

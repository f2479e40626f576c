"""Statements that give values to variables, and those that may change them behind our back."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from certquad.reading import terms
from certquad.reading.code.expressions import MEMBERS, Expressions
from certquad.reading.code.memory import are_numerators
from certquad.reading.code.values import (
    Declared,
    Listing,
    Operand,
    Slice,
    Unknown,
    Variable,
    is_followed,
    listings_in,
    terms_in,
    whole_number,
)
from certquad.reading.functions import standard_name
from certquad.reading.syntax import Cursor, Token, split
from certquad.reading.terms import Term, Type

_ASSIGNMENTS = ("=", "<-", "<<-", ".=", ":=")
_UPDATE = re.compile(r"\.?(?:[-+*/^%&|]|\*\*|//)=|\+\+|--")
_ADDERS = re.compile(r"\.(?:push_back|emplace_back|append|push|add)$", re.IGNORECASE)
_KEYWORDS = frozenset(["const", "let", "var", "val", "static", "mut", "type", "local", "global"])
_READERS = re.compile(
    r"(?i).*(?:print|write|disp|format|assert|log$|2str|tostring).*|len(?:gth)?|size(?:of)?|numel"
    r"|shape|sum|dot(?:_product)?|zip|enumerate|range|return|if|while|switch"
)
_ZEROS = re.compile(r"zeros|calloc|\bnew\b|\bmake\b|\bnumeric\b|Array\(")


@dataclass(frozen=True)
class Target:
    """What stands left of an assignment."""

    name: str
    groups: list[Token]
    declaration: list[Token]
    """Its keywords and its type. Empty unless it is declared here."""
    start: int
    end: int


class Statements:
    """Reads one statement at a time into the memory of `expressions`."""

    def __init__(self, expressions: Expressions) -> None:
        self.expressions, self.memory = expressions, expressions.memory
        self.language = expressions.language

    def run(self, tokens: list[Token]) -> None:
        """One statement, without its line ends."""
        parts = [*split(tokens, ",")]
        if len(parts) < 2 or not self._declares_several(parts):
            parts = [tokens] if tokens else []
        for part in parts:
            is_later = part is not parts[0] and self.language.declares == "type first"
            shared = self._target(_before_assignment(parts[0])).declaration if is_later else []
            self._run([t for t in shared[-6:] if t.kind == "name"] + part)

    def _declares_several(self, parts: list[list[Token]]) -> bool:
        """Whether it is like `double a = 1, b[2]`, and unlike `a, b = 1, 2` or `x << 1, 2`."""
        if self.language.declares == "type first":
            return not any(token.text in ("<<", "return") for token in parts[0])
        return all(any(t.text == "=" for t in part) for part in (parts[0], parts[-1]))

    def _run(self, tokens: list[Token]) -> None:
        marks = [at for at, token in enumerate(tokens) if token.text in _ASSIGNMENTS]
        update = next(
            (at for at, t in enumerate(tokens) if t.text == "<<" or _UPDATE.fullmatch(t.text)), 0
        )
        if tokens[0].text == "return":
            self._keep("return", self._tuple(tokens[1:]))
        elif marks and marks[0]:
            self._assignment(tokens, marks)
        elif update and tokens[update].text == "<<":  # Eigen's comma initializer
            if any(token.text == "," for token in tokens):
                self.assign(self._target(tokens[:update]), self._tuple(tokens[update + 1 :]))
        elif update and tokens[update].text[-1] == "=":
            operator, left = tokens[update], tokens[:update]
            symbol = Token("op", operator.text[:-1], operator.start, operator.end)
            rest = Token("group", "(", operator.end, tokens[-1].end, tokens[update + 1 :])
            self._update(self._target(left), [*left, symbol, rest], tokens)
        else:
            self._bare(tokens)

    def _tuple(self, tokens: Sequence[Token]) -> Operand:
        values = [self.expressions.value(part) for part in split(tokens, ",")]
        if len(values) < 2:
            return values[0] if values else Unknown(0, 0)
        return Listing(values, tokens[0].start, tokens[-1].end)

    # Targets

    def _target(self, tokens: list[Token]) -> Target:
        start, end = (tokens[0].start, tokens[-1].end) if tokens else (0, 0)
        cut = next((at for at, t in enumerate(tokens) if t.text in (":", "::")), len(tokens))
        cut = len(tokens) if self.language.declares == "type first" else cut
        names = [
            at
            for at, token in enumerate(tokens[:cut])
            if token.kind == "name" and not (at and tokens[at - 1].text in MEMBERS)
        ]
        if not names:
            return Target("", [], [], start, end)
        keyword = max((at for at in names[:-1] if tokens[at].text in _KEYWORDS), default=None)
        if self.language.declares == "name first" and keyword is not None:  # var x []float64
            at = next(at for at in names if at > keyword)
            return Target(tokens[at].text, [], tokens[:at] + tokens[at + 1 :], start, end)
        at = names[-1]
        name, groups = self.expressions.path(tokens[at], Cursor(tokens[at + 1 : cut]))
        declaration = tokens[:at] + tokens[cut:] if len(names) > 1 or cut < len(tokens) else []
        if at and not declaration:  # *p
            groups.append(Token("group", "[", start, end, tokens[-1:]))
        return Target(name, groups, declaration, start, end)

    def declare(self, tokens: list[Token]) -> None:
        """A parameter, or a variable that is given no value."""
        target = self._target(_before_assignment(tokens))
        if self.language.name == "go" and len(tokens) > 1:
            target = Target(tokens[0].text, [], tokens[1:], target.start, target.end)
        self._declare(target)
        self.memory.scope.names[target.name] = None

    def _declare(self, target: Target) -> None:
        memory, words = self.memory, [token.text for token in target.declaration]
        text = " ".join(memory.text[t.start : t.end][:80] for t in target.declaration[-12:])
        type = memory.type_in(text) if self.language.name != "python" else None  # only a hint
        is_constant = any(word in self.language.constant.split() for word in words)
        if words[:1] in (["typedef"], ["using"], ["type"], ["typealias"]):
            memory.define_type(target.name, type)
        elif not memory.scope.routine.parent and memory.scope.parent and type:  # a member
            for name in ("." + target.name, memory.scope.path[-1]):
                memory.types[name] = min(memory.types.get(name, type), type)
        memory.scope.declared[target.name] = Declared(type, is_constant)

    # Assignments

    def _assignment(self, tokens: list[Token], marks: list[int]) -> None:
        memory, rest = self.memory, tokens[marks[-1] + 1 :]
        sides = [tokens[a + 1 : b] for a, b in zip([-1, *marks], marks, strict=False)]
        if not (rest and all(sides)):
            return
        first = self._target(sides[0])
        if any(t.text in ("function", "func", "lambda", "=>", "->", "@", "|") for t in rest[:3]):
            memory.routines.add(first.name)
            if rest[-1].text == "{" and self.language.blocks == "braces":
                self.expressions.block(
                    rest[-1],
                    [Token("name", "function", 0, 0), *sides[0][-1:], *rest[1:2], *rest[:1]],
                )
                return
        if len(sides) == 1 and not first.declaration and self._mentions(first.name, rest):
            self._update(first, rest, tokens)
            return
        is_repeated = bool(first.declaration) and first.name in memory.scope.declared
        if first.declaration or tokens[marks[0]].text == ":=":
            self._declare(first)
        self.expressions.context = memory.declared(first.name).type or None
        value = self._tuple(rest)
        self.expressions.context = None
        is_alias = isinstance(value, Listing) and any(
            x.borrowed for x in listings_in([value, *value.items])
        )
        if self.expressions.is_fortran or (isinstance(value, Listing) and value.is_turned):
            is_alias = False
        if isinstance(value, Term) and is_repeated and self.language.declares == "type first":
            value = Unknown(value.start, value.end)  # one for each branch of an #if
        for side in reversed(sides):
            is_pattern = side[-1].items and all(t.text in _KEYWORDS for t in side[:-1])
            names = [*split(side[-1].items if is_pattern else side, ",")]
            if len(names) < 2 or self.language.declares == "type first":
                target = first if side is sides[0] else self._target(side)
                self.assign(target, value)
                if not target.name:
                    self.note_changes([*side, tokens[marks[0]]], tokens)
            else:
                self._unpack([*map(self._target, names)], value)
            if side is not sides[0]:
                value = replace(memory.reference(value), start=side[0].start, end=side[-1].end)
        if is_alias or not is_followed(value) or (isinstance(value, Listing) and not value.is_flat):
            self.note_changes(rest, tokens)

    def _unpack(self, targets: list[Target], value: Operand) -> None:
        items = value.items if isinstance(value, Listing) else []
        if len(items) != len(targets):
            self._keep(targets[0].name, value)
            items = [Unknown(value.start, value.end)] * len(targets)
        for target, item in zip(targets, items, strict=True):
            self.assign(target, item)

    def assign(self, target: Target, value: Operand) -> None:
        """Give a value to a variable, to one of its entries, or to a slice."""
        memory, name = self.memory, target.name
        if target.declaration or not target.groups:
            self._assign_whole(target, value)
            return
        indices = self.expressions.indices(target.groups)
        known, count = memory.look_up(name), len(value.items) if isinstance(value, Listing) else 0
        slices = [x for x in indices if isinstance(x, Slice)]
        fixed = [x if isinstance(x, Slice) else whole_number(x) for x in indices]
        key = memory.text[target.groups[0].start : target.groups[-1].end][:60].strip("([{}])\"' ")
        if key.endswith("++") and isinstance(value, Term):
            self._append(name, [value])
        elif not fixed or None in fixed or len(slices) > 1 or (count and not slices):
            if isinstance(value, Listing) and not value.borrowed:
                self._keep(name, Listing([value], value.start, value.end, [key]))
            elif (
                isinstance(known, Variable)
                and isinstance(value, Term)
                and not are_numerators(known)
            ):
                known.assumptions.append(memory.doubt(target.start, value.end))
            if not (count and isinstance(known, Variable) and not known.cells):  # RULES[5] = ...
                memory.change(name, target.start, value.end)
        elif not slices:
            if (
                isinstance(known, Variable)
                and fixed[0] in range(-len(known.cells), 0)
                and self.language.name == "python"
            ):
                fixed[0] = len(known.cells) + (whole_number(indices[0]) or 0)
            memory.set_cell(name, tuple(i for i in fixed if isinstance(i, int)), value)
        else:
            self._assign_slice(target, fixed, slices[0], value)

    def _assign_slice(
        self, target: Target, fixed: list[Slice | int | None], part: Slice, value: Operand
    ) -> None:
        memory, origin = self.memory, self.language.first_index
        first = origin if part.first is None else part.first
        is_open = part.first is None and memory.text[part.start] != ":"
        items = value.items if isinstance(value, Listing) and value.is_flat else []
        if isinstance(value, Term) and part.last is not None and value.value:
            count = len(
                range(first, part.last + origin * (1 if part.step > 0 else -1), part.step)[:1001]
            )
            items = (
                memory.repeated([value], count)
                if 0 < count <= 1000 and memory.can_copy(count)
                else []
            )
        is_copy = isinstance(value, Listing) and value.borrowed and not value.is_turned
        if not items or is_copy or is_open or first < 0 or (part.step < 0 and part.first is None):
            self._keep(target.name, value)
            memory.change(target.name, target.start, value.end)
            if isinstance(value, Term) and not value.value:
                self._allocate(target.name, value, None)
            return
        for at, item in enumerate(items):
            index = tuple(i if isinstance(i, int) else first + at * part.step for i in fixed)
            if isinstance(value, Listing) and isinstance(item, Term):
                item = replace(item, assumptions=item.assumptions + value.assumptions)
            memory.set_cell(target.name, index, item)

    def _assign_whole(self, target: Target, value: Operand) -> None:
        memory, name = self.memory, target.name
        text = memory.text[value.start : value.end][:200]
        memory.assign(name, value)
        if isinstance(value, Unknown) and re.fullmatch(r"[\w.:<> ]+", text):
            memory.define_type(name, memory.type_in(text) or None)  # real = np.float32
        elif isinstance(value, Unknown) and re.search(
            r"zeros|empty|alloc|new|make|Array|numeric|Vector", text
        ):
            self._allocate(name, value, memory.type_in(text) or None)
        elif isinstance(value, Term) and not value.value and memory.declared(name).extents:
            self._allocate(name, value, None)
        variable, size = memory.look_up(name), self.expressions.indices(target.groups[:1])
        if isinstance(variable, Variable) and len(variable.cells) > (
            (size and whole_number(size[0])) or len(variable.cells)
        ):
            variable.assumptions.append(
                memory.doubt(target.start, target.end, "is too short for its entries")
            )

    def _allocate(self, name: str, value: Operand, type: Type | None) -> None:
        """An array with no entries yet."""
        text = self.memory.text[value.start : value.end][:200]
        is_column = re.search(r", *1 *\)", text) is not None if "zeros" in text else None
        literal = Listing(
            [], value.start, value.end, is_vector=True, is_column=is_column, type=type
        )
        self.memory.new(name, literal).is_zeroed = isinstance(value, Term) or bool(
            _ZEROS.search(text)
        )

    def _mentions(self, name: str, tokens: Sequence[Token]) -> bool:
        word = name.rpartition(".")[2]
        return any(
            t.kind == "name" and (t.text.lower() if self.expressions.is_fortran else t.text) == word
            for t in _flat(tokens)
        )

    def _update(self, target: Target, formula: list[Token], statement: list[Token]) -> None:
        """A statement such as `w = w / 2` or `x[2] = -x[0]`.

        One that sets an entry, completes a half or divides whole numbers is followed. A table that
        is rescaled in any other way stays as it is printed.
        """
        memory, name = self.memory, target.name
        known, indices = memory.look_up(name), self.expressions.indices(target.groups)
        is_whole = not indices or (len(indices) == 1 and isinstance(indices[0], Slice))
        if is_whole and len(statement) < 30 and self._divide_numerators(name, formula):
            return
        value = self._tuple(formula)
        is_own = isinstance(known, Variable) and memory.is_open(known)
        if isinstance(known, Term) and not indices:
            memory.assign(
                name, value if name in memory.scope.names else Unknown(value.start, value.end)
            )
            return
        if (
            isinstance(value, Term)
            and is_followed(value)
            and indices
            and all(isinstance(x, Slice) or whole_number(x) is not None for x in indices)
        ) and (not _UPDATE.search(memory.text[target.end : formula[-1].start + 1][:40]) or is_own):
            self.assign(target, value)
            return
        if isinstance(value, Listing) and isinstance(known, Variable):
            if not indices and (len(value.items) > len(known.cells) or not value.borrowed):
                self.assign(target, value)  # x = [-x(end:-1:1), x]
                return
            if indices and value.is_turned and is_own and is_followed(value):
                self.assign(target, value)  # x(3:4) = -x(2:1:-1)
                return
            if is_own and is_whole and self._replace_cells(known, value, same_values=True):
                return
            if standard_name("".join(t.text for t in formula[:-1])) in terms.FUNCTIONS:
                known.assumptions.append(memory.doubt(statement[0].start, statement[-1].end))
        if not indices and not isinstance(known, Variable):
            memory.change(name, statement[0].start, statement[-1].end)
            self.assign(target, value)
            return
        self._keep(name, value)
        memory.change(name, statement[0].start, statement[-1].end)
        self.note_changes(formula, statement)

    def _divide_numerators(self, name: str, formula: list[Token]) -> bool:
        """Apply `w = w / d` to each array of whole numbers that reaches it, with its own d."""
        memory, here = self.memory, self.memory.scope
        waiting = memory.unchanged.get((here.routine, name.rpartition(".")[2]), [])
        done = []
        for array in waiting[-200:]:
            if (
                array.cells
                and here in array.scope.outwards()
                and array.scope.names.get(name) is array
                and are_numerators(array)
            ):
                memory.scope = array.scope
                if self._replace_cells(array, self.expressions.value(formula), same_values=False):
                    done.append(array)
        memory.scope = here
        if done:
            rest = [array for array in waiting if array not in done]
            waiting[:] = rest
            memory.change(name, formula[0].start, formula[-1].end)
            memory.unchanged[here.routine, name.rpartition(".")[2]] += done
        return bool(done)

    def _replace_cells(self, array: Variable, value: Operand, *, same_values: bool) -> bool:
        """Put a calculated copy of an array's entries back where they are printed."""
        if not isinstance(value, Listing) or value.borrowed != (array,):
            return False
        doubts = [
            a for a in value.assumptions if a.kind == "not followed" and a not in array.assumptions
        ]
        is_sliced = all(
            re.match(r"`[\w.%]+ ?[(\[][^()\[\]]*:[^()\[\]]*[)\]]` ", a.text) for a in doubts
        )
        copies, cells = [*terms_in(value)], sorted(array.cells.items())
        if len(copies) != len(cells) or not is_sliced or not all(map(is_followed, copies)):
            return False
        pairs = [
            (c, old) for c, (_, old) in zip(copies, cells, strict=True) if isinstance(old, Term)
        ]
        if any(c.start != old.start or (same_values and c.value != old.value) for c, old in pairs):
            return False
        type = array.declared.type if value.type is None else value.type
        for (index, _), (copy, old) in zip(cells, pairs, strict=True):
            copy.anchor = copy.anchor and replace(
                copy.anchor, refers_to=old.anchor and old.anchor.refers_to
            )
            array.cells[index] = self.memory.convert(copy, type)
        array.copies = None
        array.literal = replace(
            array.literal, is_vector=value.is_vector, is_column=value.is_column, type=value.type
        )
        return True

    # Other statements

    def _keep(self, name: str, value: Operand) -> None:
        """The lists that are printed inside a value which goes to no variable."""
        if (
            isinstance(value, Listing)
            and not value.borrowed
            and not (value.is_record and value.is_flat)
        ):
            self.memory.new(name, value, is_bound=False)

    def _bare(self, tokens: list[Token]) -> None:
        """A call, or a declaration with no `=`: `double x[3]`, x{...} or x({...})."""
        memory, last = self.memory, tokens[-1]
        target = self._target(tokens[:-1] if last.text == "{" else tokens)
        is_declaration = (
            target.declaration
            and tokens[0].kind == "name"
            and (
                self.language.declares == "type first"
                or tokens[0].text in _KEYWORDS
                or tokens[0].text[:4] == "type"
            )
            and all(t.kind != "op" or t.text in ("*", "&", ":", ".") for t in tokens)
            and tokens[0].text not in ("new", "delete", "throw")
        )
        if is_declaration or (
            self.language.name == "go" and len(tokens) == 2 and last.kind == "name"
        ):
            if not is_declaration:
                self.declare(tokens)
                return
            self._declare(target)
            arguments = self.expressions.arguments(last) if last.text in ("{", "(") else None
            inner = listings_in(arguments.items) if arguments else []
            if arguments and (last.text == "{" or len(inner) == len(arguments.items) == 1):
                is_scalar = (
                    len(arguments.items) == 1
                    and not target.groups
                    and not re.search(r"<", memory.text[target.start : target.end])
                )
                memory.assign(
                    target.name, arguments.items[0] if last.text == "(" or is_scalar else arguments
                )
            elif arguments and inner:
                self._keep(target.name, arguments)
            else:
                memory.scope.names[target.name] = None
            self.note_changes(last.items, tokens)
            return
        memory.last_call = tokens[0].start
        if not target.groups or target.groups[-1] is not last or last.text != "(":
            self._keep(target.name, self._tuple(tokens))
        else:
            arguments = self.expressions.arguments(last)
            items, is_adder = arguments.items, _ADDERS.search(target.name)
            if (
                is_adder
                and len(items) == 1
                and isinstance(items[0], Listing)
                and len(items[0].items) <= 3
            ):
                items = items[0].items
            if (
                items
                and all(isinstance(item, Term) for item in items)
                and (len(items) > 1 or is_adder)
            ):
                self._append(_ADDERS.sub("", target.name), items)
                return
            if listings_in(items):
                self._keep(target.name, arguments)
        self.note_changes(tokens, tokens, is_call=True)

    def _append(self, name: str, items: Sequence[Operand]) -> None:
        """One call for each entry or each point: x.append(a), add(x, w)."""
        memory, known = self.memory, self.memory.scope.names.get(name)
        start, end = items[0].start, items[-1].end
        if isinstance(memory.look_up(name), Variable) and not isinstance(known, Variable):
            memory.change(name, start, end)
        if len(items) == 1:
            count = len(known.cells) if isinstance(known, Variable) else 0
            memory.set_cell(name, (count + self.language.first_index,), items[0])
            return
        if isinstance(known, Variable) and known.cells:
            memory.change(name, start, end)
        if not isinstance(known, Variable) or known.cells:
            known = memory.new(name, Listing([], start, end))
        point = Listing([*items], start, end, is_record=True)
        known.literal.items.append(memory.convert(point, known.declared.type or None))

    def note_changes(
        self, tokens: Sequence[Token], statement: Sequence[Token], *, is_call: bool = False
    ) -> None:
        """Tell the memory of each name in these tokens that the statement may write to.

        That is a name that is assigned to, one whose address is taken, an array that is passed on
        whole, and in a call by reference any argument.
        """
        memory, passes = self.memory, self.language.passes
        for at, token in enumerate(tokens):
            before = tokens[at - 1].text if at else ""
            if token.kind == "group" and (not _READERS.fullmatch(before) or is_call is None):
                self.note_changes(token.items, statement, is_call=is_call)
            if token.kind != "name" or before in MEMBERS or token.text == "return":
                continue
            cursor = Cursor(tokens)
            cursor.at = at + 1
            name, groups = self.expressions.path(token, cursor)
            mark = after.text if (after := cursor.peek()) else ""
            is_keyword = (
                mark == "="
                and tokens is not statement
                and self.language.declares == "by assignment"
            )
            is_set = (
                (mark in (*_ASSIGNMENTS, "in", "of") and not is_keyword)
                or _UPDATE.fullmatch(mark)
                or before in ("&", "++", "--", ">>")
            )
            is_argument = mark in ("", ",") and before in ("", ",") and tokens is not statement
            owner, dot, method = name.rpartition(".")
            is_method = bool(dot and groups) and not _READERS.fullmatch(method)
            for each in (name, owner) if is_method else (name,):
                known = memory.look_up(each)
                is_whole = (
                    each is owner or not groups or any(t.text == ":" for t in groups[0].items)
                )
                is_passed = (
                    passes != "copies"
                    and not is_keyword
                    and not isinstance(known, Term)
                    and is_whole
                )
                if (
                    is_set
                    or (
                        is_passed
                        and (
                            known
                            or memory.unchanged.get((memory.scope.routine, each.rpartition(".")[2]))
                        )
                    )
                    or (is_call and is_argument and passes == "references")
                ):
                    memory.change(each, statement[0].start, statement[-1].end)


def _before_assignment(tokens: list[Token]) -> list[Token]:
    end = next((at for at, token in enumerate(tokens) if token.text in ("=", "{")), len(tokens))
    return tokens[:end]


def _flat(tokens: Sequence[Token]) -> Iterator[Token]:
    for token in tokens:
        yield token
        if token.kind == "group":
            yield from _flat(token.items)

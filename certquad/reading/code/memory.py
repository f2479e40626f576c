"""The constants and arrays of a program, as far as they follow from its text alone."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from certquad import limits
from certquad.reading import terms
from certquad.reading.bounds import COPIES
from certquad.reading.code.values import (
    Index,
    Listing,
    Scope,
    Slice,
    Unknown,
    Value,
    Variable,
    has_digits,
    listings_in,
    whole_number,
)
from certquad.reading.literal import NumberReader
from certquad.reading.terms import Term


class Memory:
    def __init__(self, reader: NumberReader, first_index: int) -> None:
        self.reader, self.first_index = reader, first_index
        self.scope = Scope()
        self.variables: list[Variable] = []
        self.constants: list[tuple[str, Scope, Term]] = []
        self.numerators: dict[str, list[Variable]] = defaultdict(list)
        """Arrays of whole numbers that a later statement may divide."""
        self._copies = self._first_open = 0

    def enter(self, label: str, position: int) -> None:
        self.scope = self.scope.inner(label)
        if len(self.scope.path) > 8:
            limits.NESTING.check(len(self.scope.path), self.reader.place(position))

    def leave(self) -> None:
        self.scope = self.scope.parent or self.scope

    def jump(self) -> None:
        """After `goto` or `return`, assignments begin new arrays."""
        self._first_open = len(self.variables)

    def look_up(self, name: str) -> Term | Variable | None:
        return next((s.names[name] for s in self.scope.outwards() if name in s.names), None)

    def forget(self, name: str) -> None:
        """A constant that is changed in a loop or a branch is no longer known outside it."""
        for scope in self.scope.outwards():
            if isinstance(scope.names.get(name), Term):
                scope.names[name] = None

    def count_copies(self, count: int, position: int) -> None:
        self._copies += count
        if self._copies > COPIES.default:
            COPIES.check(self._copies, self.reader.place(position))

    # Reading

    def reference(self, value: Value, start: int, end: int) -> Value:
        """The value as it is used at another place."""
        if not isinstance(value, Term):
            return Unknown(start)
        number = value.anchor
        anchor = number and replace(number, refers_to=number.origin)
        return replace(value, start=start, end=end, anchor=anchor)

    def repeated(self, value: Value, count: int) -> list[Value]:
        """A value that is printed once, and stands for several entries."""
        span = (value.start, value.end) if isinstance(value, Term) else (0, 0)
        return [self._settled(value), *(self.reference(value, *span) for _ in range(1, count))]

    def entries(self, array: Variable, indices: Sequence[Index], start: int, end: int) -> Listing:
        self.count_copies(len(indices), start)
        items = [self.reference(array.cells.get(i, Unknown(start)), start, end) for i in indices]
        is_turned = len(indices) > 1 and indices[0] > indices[1]
        return Listing(items, borrowed=[array], is_turned=is_turned)

    def positions(self, part: Slice, count: int) -> range:
        """The indices that a slice takes from an array of this length."""
        if self.first_index == 0:
            return range(count)[part.first : part.last : part.step]
        first = 1 if part.first is None else part.first
        last = count if part.last is None else min(part.last, count)
        return range(
            min(max(first, 0), count + 1), max(last, 0) + (part.step > 0) * 2 - 1, part.step
        )

    # Writing

    def new(self, name: str, start: int, *, is_single: bool = False) -> Variable:
        variable = Variable(
            name, self.scope, start, is_single=is_single, serial=len(self.variables)
        )
        self.scope.names[name] = variable
        self.variables.append(variable)
        return variable

    def assign(
        self,
        name: str,
        value: Value,
        start: int,
        *,
        is_single: bool = False,
        is_declared: bool = False,
    ) -> None:
        """Give a value to the whole of a variable."""
        if not is_declared:
            self.forget(name)
        if isinstance(value, Term):
            self._settled(value)
            self.scope.names[name] = value
            if has_digits(value):
                self.constants.append((name, self.scope, value))
            return
        if not isinstance(self.scope.names.get(name), Variable):
            self.scope.names[name] = None
        found = listings_in([value])
        if len(found) > 1:
            self.new(name, start, is_single=is_single).nested = Listing([*found])
        elif found and (listings_in(found[0].items) or any(found[0].keys) or found[0].is_record):
            self.new(name, start, is_single=is_single).nested = found[0]
        elif found:
            self._assign_list(self.new(name, start, is_single=is_single), found[0], value)

    def _assign_list(self, variable: Variable, listing: Listing, whole: Value) -> None:
        first = self.first_index
        variable.cells = {(i,): self._settled(x) for i, x in enumerate(listing.items, first)}
        if listing.borrowed:
            count, known = len(listing.items), all(isinstance(x, Term) for x in listing.items)
            is_longer = all(count > len(piece.cells) for piece in listing.borrowed)
            is_mirrored = listing.is_turned or any(map(has_digits, listing.items))
            variable.is_copy = not (is_longer and is_mirrored and known and listing is whole)
            for piece in () if variable.is_copy else listing.borrowed:
                piece.is_copy = True  # the halves of a table that now stands whole
        self._note_numerators(variable)

    def _note_numerators(self, variable: Variable) -> None:
        waiting = self.numerators[variable.name]
        if not variable.is_copy and variable not in waiting[-1:]:
            waiting.append(variable)

    def assign_at(
        self, name: str, indices: Sequence[Value], value: Value, start: int, *, is_single: bool
    ) -> None:
        """Give a value to one entry, or to a slice."""
        slices = [index for index in indices if isinstance(index, Slice)]
        if not slices:
            self.set_cell(name, _index(indices, 0), value, start, is_single=is_single)
            return
        part = slices[0]
        first = self.first_index if part.first is None else part.first
        items: Sequence[Value] = ()
        if isinstance(value, Listing) and (not value.borrowed or first != self.first_index):
            items = value.items
        elif isinstance(value, Term) and part.last is not None and value.value:
            count = max(part.last - first + self.first_index, 1) // abs(part.step)
            self.count_copies(count, start)
            items = self.repeated(value, count)
        for at, item in enumerate(items):
            index = _index(indices, first + at * part.step)
            self.set_cell(name, index, item, start, is_single=is_single)

    def set_cell(
        self, name: str, index: Index, value: Value, start: int, *, is_single: bool
    ) -> None:
        own = self.scope.names.get(name)
        variable = own if isinstance(own, Variable) and not (own.nested or own.is_copy) else None
        if variable and variable.serial < self._first_open:
            variable = None
        if variable and index in variable.cells:
            if not isinstance(value, Term):
                return  # the table is being rescaled
            if index == next(iter(variable.cells)) and variable.cells[index] is not variable.zero:
                variable = None  # the next rule begins, as after a label
        if variable is None:
            outer = self.look_up(name)
            variable = self.new(name, start, is_single=is_single)
            variable.zero = outer.zero if isinstance(outer, Variable) else None
        if not variable.cells:
            variable.start = start
        variable.cells[index] = self._settled(value)
        self._note_numerators(variable)

    def _settled(self, value: Value) -> Value:
        """A term with the Number of its whole formula, which references to it will share."""
        if isinstance(value, Term):
            value.anchor = terms.number_of(value, self.reader)
        return value


def _index(indices: Sequence[Value], in_slice: int) -> Index:
    return tuple(in_slice if isinstance(i, Slice) else whole_number(i) or 0 for i in indices)

"""Each entry against the enclosure of its true value, in exact arithmetic."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from certquad.auditor.identify.alignment import Alignment
from certquad.auditor.identify.entries import EXACT_DIGITS, Entries, Entry
from certquad.auditor.reference import middle
from certquad.auditor.result import Column
from certquad.numerics.holding import ONE_UNIT, Bounds, Printed
from certquad.numerics.rounding import decimal_exponent, spelling_digits


@dataclass
class Cell:
    """An entry with the enclosure of what it should be."""

    column: Column
    row: int
    entry: Entry
    truth: Bounds
    column_size: Fraction
    """The largest true value of its column, which the error of a zero is relative to."""
    holds: bool | None = None
    """None if it is neither proved to be within its allowance nor proved to be off."""

    @cached_property
    def true(self) -> Fraction:
        """The middle of the enclosure, or 0 if that holds 0."""
        return middle(self.truth)

    @property
    def size(self) -> Fraction:
        """What its error is relative to."""
        return abs(self.true) or self.column_size

    def error_of(self, value: Fraction) -> Fraction:
        """An upper bound on the distance from this value to the true one."""
        lower, upper = self.truth
        if value < lower:
            return upper - value
        return value - lower if value > upper else max(value - lower, upper - value)

    @cached_property
    def most_error(self) -> Fraction:
        """An upper bound on the entry's error."""
        error, radius = self.error_of(self.entry.value), self.entry.number.radius
        return error + radius if radius else error

    def digits_within(self, error: Fraction) -> int:
        """The significant digits that an error of this size leaves."""
        return max(0, decimal_exponent(self.size) + 1 + decimal_exponent(1 / error))

    @cached_property
    def digits(self) -> int:
        """The significant digits that hold."""
        if not self.entry.number.finite:
            return 0
        if not self.holds:
            return self.digits_within(self.most_error)
        if self.most_error <= self.entry.allowance * ONE_UNIT:
            return self.digits_within(self.entry.allowance)
        return min(self.digits_within(self.most_error), 17)  # it spells the nearest float

    @cached_property
    def log_units(self) -> float:
        """The error in units of the allowance, as a power of ten."""
        if self.holds is not False or not self.entry.number.finite:
            return 0.0
        least = 0 if self.true else self.size / 10 ** max(17, self.entry.digits)
        units = self.most_error / max(self.entry.allowance, least)
        return max(0.0, math.log10(units.numerator) - math.log10(units.denominator))


def cells_of(
    column: Column, entries: Entries, truth: Sequence[Bounds], alignment: Alignment
) -> list[Cell]:
    """The cells of one column, without the rows that the formula does not have."""
    if entries.table.alone not in (None, column):
        return []
    own = entries.nodes if column == "node" else entries.weights
    size = max(abs(truth[i][0]) for i in (0, len(truth) // 2, -1)) or Fraction(1)
    cells = [
        Cell(column, row, own[row], truth[i], size)
        for row, i in enumerate(alignment.index)
        if i is not None
    ]
    # Where no entry has three digits, one that may have been rounded is left open.
    units = [e.unit for e in entries.nodes + entries.weights if e.unit] if entries.is_coarse else []
    leeway = min(*units, Fraction(1, 10)) if units else Fraction(0)
    for cell in cells:
        cell.holds = _holds(cell, leeway)
    return cells


def _holds(cell: Cell, leeway: Fraction) -> bool | None:
    entry = cell.entry
    if not entry.number.finite:
        return False
    printed = Printed(entry.value, entry.allowance, entry.spelled_bits, entry.number.radius)
    if printed.holds(cell.truth):
        return True
    if entry.unit and leeway > entry.allowance:
        printed = replace(printed, allowance=leeway)
    return False if printed.is_off(cell.truth) else None


def digits_held(cells: Sequence[Cell]) -> Iterator[int]:
    """The digits of each entry that holds, and of each value that a program stores."""
    rounded = [c for c in cells if c.holds and c.entry.digits and not c.entry.is_short]
    for cell in rounded:
        entry = cell.entry
        is_literal = entry.number.form == "decimal" and entry.number.scale in (1, -1)
        if is_literal and not entry.number.offset and cell.most_error <= entry.allowance:
            yield entry.digits
        elif cell.true:
            yield cell.digits
    if not rounded:
        yield EXACT_DIGITS
    for cell in cells:
        stored, entry = cell.entry.number.stored, cell.entry
        # Far below the digits of its format, storing a literal costs none of them.
        is_literal = bool(entry.digits) and not (entry.is_short or entry.number.offset)
        if stored and not (is_literal and entry.digits <= spelling_digits(stored.bits) - 4):
            error = cell.error_of(stored.value)
            if cell.true and error:
                yield cell.digits_within(error / ONE_UNIT)

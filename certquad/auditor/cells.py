"""Each entry against the enclosure of its true value, in exact arithmetic."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from certquad.auditor.faults import to_single
from certquad.auditor.reference import Bounds, middle
from certquad.auditor.result import Column
from certquad.numerics.rounding import decimal_exponent
from certquad.tables.alignment import Alignment
from certquad.tables.entries import Entries, Entry, to_float

_ONE_UNIT = 1 + Fraction(1, 10**9)
"""With a hair to spare: 0.0999 for 1/10 is off by just one unit, which no enclosure could show."""


@dataclass(frozen=True)
class Cell:
    column: Column
    row: int
    entry: Entry
    true: Fraction
    """The middle of the enclosure, or 0 if that holds 0."""
    size: Fraction
    """What an error is relative to: the true value, or for a zero its column's largest."""
    holds: bool | None
    least_error: Fraction
    most_error: Fraction

    @property
    def digits(self) -> int:
        if not self.entry.number.finite:
            return 0
        error = self.entry.allowance if self.holds else self.most_error
        whole = decimal_exponent(self.size) + 1 + decimal_exponent(1 / error)
        return max(0, min(whole, 17) if self.holds and error < self.most_error else whole)

    @property
    def log_units(self) -> float:
        """The error in units of the allowance, as a power of ten."""
        if self.holds is not False or not self.entry.number.finite:
            return 0.0
        allowance = (
            self.entry.allowance if self.true else self.size / 10 ** max(17, self.entry.digits)
        )
        units = self.most_error / max(allowance, self.entry.allowance)
        return max(0.0, math.log10(units.numerator) - math.log10(units.denominator))


def cells_of(
    column: Column, entries: Sequence[Entry], truth: Sequence[Bounds], alignment: Alignment
) -> list[Cell]:
    cells = []
    largest = None
    for row, (entry, index) in enumerate(zip(entries, alignment.index, strict=True)):
        if index is None:
            continue
        lower, upper = truth[index]
        below, above = entry.value - lower, upper - entry.value
        radius = entry.number.radius
        least, most = -min(below, above, Fraction(0)) - radius, max(below, above) + radius
        true = middle(truth[index])
        if not true and largest is None:
            largest = max(abs(end) for end, _ in truth) or Fraction(1)
        size = abs(true) or largest or Fraction(1)
        holds = _holds(entry, truth[index], least, most)
        cells.append(Cell(column, row, entry, true, size, holds, least, most))
    return cells


def _holds(entry: Entry, truth: Bounds, least: Fraction, most: Fraction) -> bool | None:
    if not entry.number.finite:
        return False
    if most <= entry.allowance or most <= entry.allowance * _ONE_UNIT:
        return True
    # Rounding is monotone: if both ends round to the printed float, so does the true value.
    spelled: list[bool] = []
    if entry.digits <= 17 and entry.number.form != "closed" and entry.number.bits in (0, 53):
        printed = to_float(entry.value)
        spelled = [to_float(end) == printed and math.isfinite(printed) for end in truth]
    if entry.digits <= 9 and 24 in (entry.number.stored_bits, entry.number.bits):
        single = to_single(entry.value)
        spelled = [single is not None and to_single(end) == single for end in truth]
    if spelled and all(spelled):
        return True
    return False if least > entry.allowance and not any(spelled) else None


def coarsely(cell: Cell, entries: Entries) -> Cell:
    """Where no entry has three digits, one that may have been rounded is left open."""
    units = [entry.unit for entry in entries.nodes + entries.weights if entry.unit]
    may_be_rounded = cell.entry.unit and cell.least_error <= min(*units, Fraction(1, 10))
    return replace(cell, holds=None) if cell.holds is False and may_be_rounded else cell

"""What to say of an entry that is proved to be off: a blunder or noise, and of which kind.

That is a judgement, made from the other entries of its table.
"""

from collections.abc import Sequence
from fractions import Fraction
from statistics import median_high

from certquad.auditor.checks.cells import Cell
from certquad.auditor.checks.mass import is_explained
from certquad.auditor.checks.slips import find_slip, rounded_format
from certquad.auditor.identify.entries import FEW_DIGITS, Entries, Entry
from certquad.auditor.repair.notation import Correction
from certquad.auditor.result import Column, Finding
from certquad.numerics.rounding import decimal_text
from certquad.sheets.number import Number

EXTRA_DIGITS = 10
"""A right value is shown to so many more digits than were printed."""
_LONE_LEAP, _NOISY_LEAP = 1.7, 3.3
"""An error is a blunder if it is so many powers of ten above the next smaller one: 50 times in a
clean table, as rounding leaves some tens of units at most, and 2,000 times in a noisy one, as the
outer weights of a computed rule lose up to three digits more than the others."""
_QUAD_DIGITS = 36
_SINGLE_DIGITS = 7
"""A short entry with fewer digits than a float32, among long ones, was cut by mistake."""


class Classifier:
    """Tells blunders from noise: noise comes in all sizes, and a blunder stands alone."""

    def __init__(
        self, entries: Entries, nodes: list[Cell], weights: list[Cell], factor: Fraction | None
    ) -> None:
        self.entries, self.factor = entries, factor
        cells = nodes + weights
        off = {abs(cell.entry.value) for cell in cells if cell.holds is False}
        rounded = {abs(cell.entry.value) for cell in cells if not cell.entry.is_short}
        self.is_lone = len(off) == 1
        self.is_clean = len(off) <= max(1, len(rounded) // 3)
        long = [cell.entry for cell in cells if not cell.entry.is_short]
        self.has_fixed_places = len({e.unit for e in long}) <= len({e.digits for e in long})
        self.ceiling = {"node": self._ceiling(nodes, cells), "weight": self._ceiling(cells, cells)}
        self.by_row = {cell.row: cell for cell in nodes}, {cell.row: cell for cell in weights}
        self.sound = {
            (node.entry.value, weight.entry.value)
            for node, weight in zip(nodes, weights, strict=False)  # a column may be alone
            if node.holds and weight.holds
        }

    def _ceiling(self, column: list[Cell], cells: list[Cell]) -> float:
        """The largest error, in powers of ten of a unit, that the smaller errors lead up to."""
        errors = sorted(cell.log_units for cell in cells if cell.holds is False)
        if self.is_clean:
            ceiling, leap = 0.0, _LONE_LEAP
        else:
            typical = [c.log_units for c in column if c.holds is False] or [0.0]
            ceiling, leap = min(median_high(typical), median_high(errors)), _NOISY_LEAP
        for error in errors:
            if error <= ceiling + leap:
                ceiling = max(ceiling, error)
        return ceiling

    def finding(self, cell: Cell) -> Finding:
        """The kind of fault in a cell that is proved to be off."""
        entry = cell.entry
        if not entry.number.finite:
            return finding_of(cell, _non_finite(entry.number), True, digits=self.entries.digits)
        if cell.column == "weight" and self.factor and is_explained(cell, self.factor):
            is_blunder = abs(self.factor - 1) > 1e-7  # less is the rounding of a constant
            return finding_of(cell, "mass", is_blunder, digits=self._kept_digits(entry))
        slip = find_slip(entry, cell.true)
        if slip and slip.kind == "sign":
            return finding_of(
                cell, "sign", True, meant=-entry.value if self._is_flip(cell) else None
            )
        if self.sound and tuple(own[cell.row].entry.value for own in self.by_row) in self.sound:
            return finding_of(cell, "repeated row", True, digits=self._kept_digits(entry))
        if not entry.is_short and (kind := rounded_format(entry, cell.true)):
            return finding_of(cell, kind, False)
        is_blunder = self._stands_alone(cell)
        if slip and (is_blunder or slip.witnesses >= self._witnesses_needed(cell)):
            return finding_of(cell, slip.kind, True, slip.meant, slip.digits)
        if entry.is_short and cell.true:
            is_cut = entry.digits >= FEW_DIGITS and cell.most_error <= entry.unit
            is_grave = entry.digits < min(_SINGLE_DIGITS, self.entries.digits / 2)
            kind = "too few digits" if is_cut else "wrong value"
            return finding_of(cell, kind, is_grave or not is_cut, digits=self.entries.digits)
        if not is_blunder:
            return finding_of(cell, "noise", False)
        if cell.digits >= 2:
            return finding_of(cell, "wrong digits", True)
        return finding_of(cell, "wrong value", True, digits=self._kept_digits(entry))

    def _kept_digits(self, entry: Entry) -> int | None:
        """The significant digits of a new value, or None if it keeps the entry's last place."""
        if entry.is_short:
            return self.entries.digits
        has_exponent = any(mark in entry.number.text for mark in "eEdD")
        return entry.digits if has_exponent or not self.has_fixed_places else None

    def _is_flip(self, cell: Cell) -> bool:
        return abs(cell.entry.value + cell.true) <= cell.entry.allowance

    def _witnesses_needed(self, cell: Cell) -> int:
        """The right digits after a slip that show it to be no chance pattern in noise."""
        if cell.entry.digits <= 17 and cell.most_error < cell.size / 10**13:  # as floats make it
            return 2 if self.is_lone else 5
        return 2 if self.is_clean else 5

    def _stands_alone(self, cell: Cell) -> bool:
        if cell.digits < 3 and cell.log_units > 1:
            return True
        if not cell.true and cell.digits >= min(self.entries.digits, 16) - 2:
            return False  # such as cos(π/2)
        if cell.digits > _QUAD_DIGITS and not self.is_clean:
            return False  # computed in many digits, and printed past those that had converged
        return cell.log_units > self.ceiling[cell.column]


def finding_of(
    cell: Cell,
    kind: str,
    is_blunder: bool,
    meant: Fraction | None = None,
    digits: int | None = None,
) -> Finding:
    """With an edit to `meant`, or else to the true value, in so many significant digits."""
    number = cell.entry.number
    value = cell.true if meant is None else meant
    return Finding(
        *(cell.column, number.line, number.text.strip()),
        correct=decimal_text(cell.true, max(cell.entry.digits, 17) + EXTRA_DIGITS),
        kind=kind,
        is_blunder=is_blunder,
        digits=cell.digits,
        number=number,
        correction=Correction(number, value, digits if cell.true else None)
        if number.text
        else None,
    )


def non_finite_findings(entries: Entries) -> list[Finding]:
    """The faults that show without a formula to hold the table against."""
    columns: dict[Column, Sequence[Number]]
    columns = {"node": entries.table.nodes, "weight": entries.table.weights}
    return [
        Finding(column, number.line, number.text.strip(), "", _non_finite(number), number=number)
        for column, numbers in columns.items()
        for number in numbers
        if not number.finite
    ]


def _non_finite(number: Number) -> str:
    if number.form == "inf" or not number.text:
        return "infinity" if number.text else "missing entry"
    return "NaN" if "nan" in number.text.lower() else "no number"

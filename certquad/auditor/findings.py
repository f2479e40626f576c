"""What to say of an entry that is proved to be off: a blunder or noise, and of which kind.

That is a judgement, made from the other entries of its table.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from statistics import median_high

from certquad.auditor.cells import Cell
from certquad.auditor.faults import find_slip, rounded_format
from certquad.auditor.identify.alignment import Alignment
from certquad.auditor.identify.approx import to_float
from certquad.auditor.identify.entries import FEW_DIGITS, Entries, Entry
from certquad.auditor.reference import Reference, middle
from certquad.auditor.repair.rewrite import Correction
from certquad.auditor.result import Column, Finding
from certquad.numerics.rounding import decimal_text, spacing
from certquad.sheets.number import Number

_EXTRA_DIGITS = 10
_FACTORS = {
    "√π": math.pi**0.5,
    "√2": 2**0.5,
    "√(2π)": (2 * math.pi) ** 0.5,
    "π": math.pi,
    "2π": 2 * math.pi,
    "4π": 4 * math.pi,
}
_EXPLAINED = 300
"""A factor explains an error if it leaves less than this part of it."""
_LONE_LEAP, _NOISY_LEAP = 1.7, 3.3
"""An error is a blunder if it is so many powers of ten above the next smaller one: 50 times in a
clean table, as rounding leaves some tens of units at most, and 2,000 times in a noisy one, as the
outer weights of a computed rule lose up to three digits more than the others."""
_QUAD_DIGITS = 36
_SINGLE_DIGITS = 7
"""A short entry with fewer digits than a float32, among long ones, was cut by mistake."""


def common_factor(weights: Sequence[Cell]) -> Fraction | None:
    """The factor by which most weights are off, if it explains nearly all of their error."""
    usable = [c for c in weights if c.holds is False and c.true and c.entry.number.finite]
    if 2 * len(usable) <= len(weights):
        return None
    factor = median_high(cell.entry.value / cell.true for cell in usable)
    explained = [cell for cell in usable if _is_explained(cell, factor)]
    is_telling = len({abs(cell.entry.value) for cell in explained}) > 1 or abs(factor - 1) > 0.25
    is_common = factor and abs(factor - 1) > 1e-13 and 2 * len(explained) > len(weights)
    return factor if is_common and is_telling else None


def _is_explained(cell: Cell, factor: Fraction) -> bool:
    return abs(cell.entry.value - factor * cell.true) * _EXPLAINED < cell.most_error


def factor_text(factor: Fraction) -> str:
    """The factor as a decimal, with its name if it has one."""
    value = to_float(factor)
    for name, constant in _FACTORS.items():
        for text, named in (
            (name, constant),
            (f"1/({name})" if name[0].isdigit() else f"1/{name}", 1 / constant),
        ):
            if abs(value / named - 1) < 1e-6:
                return f"{text} = {value:.9g}"
    return f"{value:.15g}" if abs(value - 1) < 1e-6 else f"{value:.9g}"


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
        self.ceiling = {"node": self._ceiling(nodes, cells), "weight": self._ceiling(cells, cells)}
        self.by_row = {cell.row: cell for cell in nodes}, {cell.row: cell for cell in weights}
        self.sound = {
            (node.entry.value, weight.entry.value)
            for node, weight in zip(nodes, weights, strict=True)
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
            return _finding(cell, _non_finite(entry.number), True, digits=self.entries.digits)
        if cell.column == "weight" and self.factor and _is_explained(cell, self.factor):
            is_blunder = abs(self.factor - 1) > 1e-7  # less is the rounding of a constant
            return _finding(cell, "mass", is_blunder, digits=self._kept_digits(entry))
        slip = find_slip(entry, cell.true)
        if slip and slip.kind == "sign":
            return _finding(cell, "sign", True, meant=-entry.value if self._is_flip(cell) else None)
        if tuple(column[cell.row].entry.value for column in self.by_row) in self.sound:
            return _finding(cell, "repeated row", True, digits=self._kept_digits(entry))
        if not entry.is_short and (kind := rounded_format(entry, cell.true)):
            return _finding(cell, kind, False)
        is_blunder = self._stands_alone(cell)
        if slip and (is_blunder or slip.witnesses >= self._witnesses_needed(cell)):
            return _finding(cell, slip.kind, True, slip.meant, slip.digits)
        if entry.is_short and cell.true:
            is_cut = entry.digits >= FEW_DIGITS and cell.most_error <= entry.unit
            is_grave = entry.digits < min(_SINGLE_DIGITS, self.entries.digits / 2)
            kind = "too few digits" if is_cut else "wrong value"
            return _finding(cell, kind, is_grave or not is_cut, digits=self.entries.digits)
        if not is_blunder:
            return _finding(cell, "noise", False)
        if cell.digits >= 2:
            return _finding(cell, "wrong digits", True)
        return _finding(cell, "wrong value", True, digits=self._kept_digits(entry))

    def _kept_digits(self, entry: Entry) -> int | None:
        if entry.is_short:
            return self.entries.digits
        return entry.digits if any(mark in entry.number.text for mark in "eEdD") else None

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


def _finding(
    cell: Cell,
    kind: str,
    is_blunder: bool,
    meant: Fraction | None = None,
    digits: int | None = None,
) -> Finding:
    number = cell.entry.number
    value = cell.true if meant is None else meant
    return Finding(
        *(cell.column, number.line, number.text.strip()),
        correct=decimal_text(cell.true, max(cell.entry.digits, 17) + _EXTRA_DIGITS),
        kind=kind,
        is_blunder=is_blunder,
        digits=cell.digits,
        number=number,
        correction=Correction(number, value, digits if cell.true else None)
        if number.text
        else None,
    )


def narrowed_literal(cell: Cell) -> Finding | None:
    """A right number that the compiler spoils, as its type is narrower than its array's."""
    number = cell.entry.number
    stored = number.stored
    if not (cell.holds and stored and stored.is_narrowed):
        return None
    error = cell.error_of(stored.value)
    if error <= cell.most_error + cell.entry.allowance + spacing(cell.size, stored.target_bits):
        return None
    kind = f"{'single' if stored.bits == 24 else 'double'}-precision literal"
    return replace(
        _finding(cell, kind, False, meant=number.value), digits=cell.digits_within(error)
    )


def row_findings(entries: Entries, reference: Reference, alignment: Alignment) -> Iterator[Finding]:
    """The rows that the table has too many, and those that it lacks."""
    placed = {index: row for row, index in enumerate(alignment.index) if index is not None}
    has_extra = None in alignment.index
    values = {entries.nodes[row].value for row in placed.values()} if has_extra else set()
    for node, index in zip(entries.nodes, alignment.index, strict=True):
        if index is None:
            kind = "repeated row" if node.value in values else "extra row"
            number = node.number
            yield Finding("node", number.line, number.text.strip(), "", kind, number=number)
    digits = max(entries.digits, 17) + _EXTRA_DIGITS
    for index in alignment.missing:
        beside = placed[min(placed, key=lambda i: abs(i - index))]
        line = entries.nodes[beside].number.line
        right = decimal_text(middle(reference.nodes[index]), digits)
        yield Finding("node", line, "", right, "missing row")
        line = entries.weights[beside].number.line
        right = decimal_text(middle(reference.weights[index]), digits)
        yield Finding("weight", line, "", right, "missing row")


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
    return "infinity" if number.form == "inf" else "NaN" if number.text else "missing entry"

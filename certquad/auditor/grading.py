"""Each entry against the enclosure of its true value.

Whether an entry holds is decided in exact arithmetic. Whether one that does not is a blunder
or noise is a judgement, made from the other entries of its table.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from statistics import median_high

from flint import fmpz

from certquad.auditor.alignment import Alignment
from certquad.auditor.entries import (
    FEW_DIGITS,
    TEN,
    Entries,
    Entry,
    exponent_of,
    last_place,
    to_float,
)
from certquad.auditor.faults import find_slip, rounded_format, to_single
from certquad.auditor.reference import Bounds, Reference
from certquad.auditor.result import Column, Finding
from certquad.auditor.rewrite import Correction

_EXTRA_DIGITS = 10
_FACTORS = {"√π": math.pi**0.5, "√2": 2**0.5, "√(2π)": (2 * math.pi) ** 0.5, "π": math.pi}


@dataclass(frozen=True)
class Grades:
    findings: tuple[Finding, ...]
    digits: int
    """The significant digits that hold in every entry."""
    open_lines: tuple[int, ...]
    """The lines of entries that are neither proved to hold nor proved to be off."""
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Cell:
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
        whole = exponent_of(self.size) + 1 + exponent_of(1 / error)
        return max(0, min(whole, 17) if self.holds and error < self.most_error else whole)

    @property
    def log_units(self) -> float:
        """The error in units of the allowance, as a power of ten."""
        if self.holds is not False or not self.entry.number.finite:
            return 0.0
        allowance = self.entry.allowance if self.true else self.size / 10 ** max(17, self.entry.digits)
        units = self.most_error / max(allowance, self.entry.allowance)
        return max(0.0, math.log10(units.numerator) - math.log10(units.denominator))


def grade(entries: Entries, reference: Reference, alignment: Alignment) -> Grades:
    nodes = _cells("node", entries.nodes, reference.nodes, alignment)
    weights = _cells("weight", entries.weights, reference.weights, alignment)
    cells = nodes + weights
    if entries.is_coarse:
        cells = [_coarsely(cell, entries) for cell in cells]
        nodes, weights = cells[: len(nodes)], cells[len(nodes) :]
    findings, notes = [], []
    if any(cell.holds is False for cell in cells):
        factor = _common_factor(weights)
        judge = _Judge(entries, nodes, weights, factor)
        findings = [judge.finding(cell) for cell in cells if cell.holds is False]
        if any(finding.kind == "mass" for finding in findings) and factor is not None:
            notes.append(f"The weights are {_named(factor)} times what they should be.")
    findings += filter(None, map(_single_literal, cells))
    # A copy of a faulty entry, as in w[2] = w[0], is no second fault.
    faulty = {finding.number for finding in findings}
    findings = [f for f in findings if not (f.number and f.number.refers_to in faulty)]
    findings += _row_findings(entries, reference, alignment)
    findings.sort(key=lambda f: (f.line, f.number.start if f.number else 0))
    rounded = [c for c in cells if c.holds and c.true and c.entry.digits and not c.entry.is_short]
    digits = [cell.digits for cell in rounded] + [finding.digits for finding in findings]
    return Grades(
        tuple(findings),
        min(digits, default=entries.digits),
        tuple(sorted({cell.entry.number.line for cell in cells if cell.holds is None})),
        tuple(notes),
    )


def _cells(
    column: Column, entries: Sequence[Entry], truth: Sequence[Bounds], alignment: Alignment
) -> list[_Cell]:
    cells = []
    largest = None
    for row, (entry, index) in enumerate(zip(entries, alignment.index, strict=True)):
        if index is None:
            continue
        lower, upper = truth[index]
        below, above = entry.value - lower, upper - entry.value
        radius = entry.number.radius
        least, most = -min(below, above, Fraction(0)) - radius, max(below, above) + radius
        true = Fraction(0) if lower <= 0 <= upper else (lower + upper) / 2
        if not true and largest is None:
            largest = max(abs(end) for end, _ in truth) or Fraction(1)
        size = abs(true) or largest or Fraction(1)
        holds = _holds(entry, truth[index], least, most)
        cells.append(_Cell(column, row, entry, true, size, holds, least, most))
    return cells


def _holds(entry: Entry, truth: Bounds, least: Fraction, most: Fraction) -> bool | None:
    if not entry.number.finite:
        return False
    if most <= entry.allowance:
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


def _coarsely(cell: _Cell, entries: Entries) -> _Cell:
    """Where no entry has three digits, one that may have been rounded is left open."""
    units = [entry.unit for entry in entries.nodes + entries.weights if entry.unit]
    may_be_rounded = cell.entry.unit and cell.least_error <= min(*units, Fraction(1, 10))
    return replace(cell, holds=None) if cell.holds is False and may_be_rounded else cell


def _common_factor(weights: Sequence[_Cell]) -> Fraction | None:
    """The factor by which most weights are off, if it explains nearly all of their error."""
    usable = [c for c in weights if c.holds is False and c.true and c.entry.number.finite]
    if 2 * len(usable) <= len(weights):
        return None
    factor = median_high(cell.entry.value / cell.true for cell in usable)
    explained = [cell for cell in usable if _is_explained(cell, factor)]
    is_telling = len({abs(cell.entry.value) for cell in explained}) > 1 or abs(factor - 1) > 0.25
    is_common = factor and abs(factor - 1) > 1e-13 and 2 * len(explained) > len(weights)
    return factor if is_common and is_telling else None


def _is_explained(cell: _Cell, factor: Fraction) -> bool:
    return abs(cell.entry.value - factor * cell.true) * 300 < cell.most_error


def _named(factor: Fraction) -> str:
    value = to_float(factor)
    for name, constant in _FACTORS.items():
        for text, named in ((name, constant), (f"1/{name}", 1 / constant)):
            if abs(value / named - 1) < 1e-6:
                return f"{text} = {value:.9g}"
    return f"{value:.15g}" if abs(value - 1) < 1e-6 else f"{value:.9g}"


class _Judge:
    """Tells blunders from noise: noise comes in all sizes, and a blunder stands alone."""

    def __init__(
        self, entries: Entries, nodes: list[_Cell], weights: list[_Cell], factor: Fraction | None
    ) -> None:
        self.entries, self.factor = entries, factor
        cells = nodes + weights
        off = {abs(cell.entry.value) for cell in cells if cell.holds is False}
        rounded = {abs(cell.entry.value) for cell in cells if not cell.entry.is_short}
        self.is_clean = len(off) <= max(1, len(rounded) // 3)
        self.ceiling = {"node": self._ceiling(nodes, cells), "weight": self._ceiling(cells, cells)}
        self.by_row = {cell.row: cell for cell in nodes}, {cell.row: cell for cell in weights}
        self.sound = {
            (node.entry.value, weight.entry.value)
            for node, weight in zip(nodes, weights, strict=True)
            if node.holds and weight.holds
        }

    def _ceiling(self, column: list[_Cell], cells: list[_Cell]) -> float:
        """The largest error, in powers of ten of a unit, that the smaller errors lead up to."""
        errors = sorted(cell.log_units for cell in cells if cell.holds is False)
        if self.is_clean:
            ceiling, leap = 0.0, 1.7
        else:
            typical = [c.log_units for c in column if c.holds is False] or [0.0]
            ceiling, leap = min(median_high(typical), median_high(errors)), 3.3
        for error in errors:
            if error <= ceiling + leap:
                ceiling = max(ceiling, error)
        return ceiling

    def finding(self, cell: _Cell) -> Finding:
        entry = cell.entry
        if not entry.number.finite:
            kind = "NaN" if entry.number.form == "nan" else "infinity"
            return _finding(cell, kind, True, digits=self.entries.digits)
        if cell.column == "weight" and self.factor and _is_explained(cell, self.factor):
            return _finding(cell, "mass", True, digits=self._kept_digits(entry))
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
            is_cut = entry.digits == FEW_DIGITS and cell.most_error <= entry.unit
            kind = "too few digits" if is_cut else "wrong value"
            return _finding(cell, kind, not is_cut, digits=self.entries.digits)
        if not is_blunder:
            return _finding(cell, "noise", False)
        if cell.digits >= 2:
            return _finding(cell, "wrong digits", True)
        return _finding(cell, "wrong value", True, digits=self._kept_digits(entry))

    def _kept_digits(self, entry: Entry) -> int | None:
        if entry.is_short:
            return self.entries.digits
        return entry.digits if any(mark in entry.number.text for mark in "eEdD") else None

    def _is_flip(self, cell: _Cell) -> bool:
        return abs(cell.entry.value + cell.true) <= cell.entry.allowance

    def _witnesses_needed(self, cell: _Cell) -> int:
        if not self.is_clean:
            return 5
        may_be_float_noise = cell.entry.digits <= 17 and cell.most_error < cell.size / 10**15
        return 2 if may_be_float_noise else 1

    def _stands_alone(self, cell: _Cell) -> bool:
        if cell.digits < 3 and cell.log_units > 1:
            return True
        if not cell.true and cell.digits >= min(self.entries.digits, 16) - 2:
            return False  # such as cos(π/2)
        return cell.log_units > self.ceiling[cell.column]


def _finding(
    cell: _Cell,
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
        correction=Correction(number, value, digits if cell.true else None),
    )


def _single_literal(cell: _Cell) -> Finding | None:
    """A right number that the Fortran compiler will spoil."""
    number = cell.entry.number
    if not (cell.holds and number.single):
        return None
    literal = (number.value - number.offset) / number.scale
    error = abs(((to_single(literal) or 0) - literal) * number.scale)
    if error <= cell.entry.allowance:
        return None
    spoiled = replace(cell, holds=False, most_error=error + cell.most_error)
    return _finding(spoiled, "single-precision literal", False, meant=number.value)


def _row_findings(entries: Entries, reference: Reference, alignment: Alignment) -> Iterator[Finding]:
    placed = {index: row for row, index in enumerate(alignment.index) if index is not None}
    values = {entries.nodes[row].value for row in placed.values()}
    for node, index in zip(entries.nodes, alignment.index, strict=True):
        if index is None:
            kind = "repeated row" if node.value in values else "extra row"
            number = node.number
            yield Finding("node", number.line, number.text.strip(), "", kind, number=number)
    digits = max(entries.digits, 17) + _EXTRA_DIGITS
    for index in alignment.missing:
        beside = placed[min(placed, key=lambda i: abs(i - index))]
        for column, (lower, upper), line in (
            ("node", reference.nodes[index], entries.nodes[beside].number.line),
            ("weight", reference.weights[index], entries.weights[beside].number.line),
        ):
            true = Fraction(0) if lower <= 0 <= upper else (lower + upper) / 2
            column_name: Column = "node" if column == "node" else "weight"
            yield Finding(column_name, line, "", decimal_text(true, digits), "missing row")


def decimal_text(x: Fraction, digits: int) -> str:
    """The number to so many significant digits, without trailing zeros."""
    if x == 0:
        return "0.0"
    x = round(x / last_place(x, digits)) * last_place(x, digits)
    exponent = exponent_of(x)
    figures = str(fmpz(int(abs(x) / TEN ** (exponent + 1 - digits)))).rstrip("0")
    sign = "-" if x < 0 else ""
    if not -6 <= exponent < 15:
        return f"{sign}{figures[0]}.{figures[1:] or 0}e{exponent:+03d}"
    if exponent < 0:
        return f"{sign}0.{'0' * (-exponent - 1)}{figures}"
    figures = figures.ljust(exponent + 2, "0")
    return f"{sign}{figures[: exponent + 1]}.{figures[exponent + 1 :]}"

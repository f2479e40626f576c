"""A right number that the compiler spoils, as its type is narrower than its array's."""

from dataclasses import replace

from certquad.auditor.checks.cells import Cell
from certquad.auditor.checks.entries import finding_of
from certquad.auditor.result import Finding
from certquad.numerics.rounding import spacing


def narrowed_literal(cell: Cell) -> Finding | None:
    """Such as 0.5773502691896258 without `d0` in a Fortran array of doubles."""
    number = cell.entry.number
    stored = number.stored
    if not (cell.holds and stored and stored.is_narrowed):
        return None
    error = cell.error_of(stored.value)
    if error <= cell.most_error + cell.entry.allowance + spacing(cell.size, stored.target_bits):
        return None
    kind = f"{'single' if stored.bits == 24 else 'double'}-precision literal"
    finding = finding_of(cell, kind, False, meant=number.value)
    return replace(finding, digits=cell.digits_within(error))

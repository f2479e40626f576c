"""A table as recognition sees it: floats, how far each may be off, and what each can show."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from certquad.auditor.identify.approx import Floats

MOST_DIGITS = 8
"""The agreement that floating-point formulas can be trusted to show."""
_COMMON_ROOTS = math.sqrt(2) / 2, math.sqrt(3) / 2, math.sqrt(2)


@dataclass(frozen=True, eq=False)
class Rows:
    """Nodes and weights in the order of the file. An entry that is not finite is a NaN."""

    x: Floats
    w: Floats
    dx: Floats = field(default_factory=lambda: np.zeros(1))
    dw: Floats = field(default_factory=lambda: np.zeros(1))
    """The errors that the printed digits allow: one for each row, or one for all."""
    digits: int = 15
    """The usual number of significant digits."""
    most_digits: int = 17
    is_coarse: bool = False
    """No entry has three digits, so nothing tells a rounded entry from an exact one."""
    is_half: bool | None = None
    """Set where the file says so, by ± signs or by a count of points."""
    interval: tuple[Fraction | None, Fraction | None] | None = None
    """An interval that the file states."""
    comments: tuple[str, ...] = ()
    """Text that may name the weight function or the tower."""

    def __post_init__(self) -> None:
        for name in ("dx", "dw"):
            object.__setattr__(self, name, getattr(self, name) + np.zeros(len(self.x)))

    def __len__(self) -> int:
        return len(self.x)

    @cached_property
    def is_evenly_spaced(self) -> bool:
        """Whether the nodes are, as far as their digits tell."""
        steps = np.diff(np.sort(self.x))
        if not len(steps):
            return False
        return bool(np.ptp(steps) <= min(4 * self.dx.max(), steps.max() / 10) + 1e-11 * steps.max())

    @cached_property
    def fits_any_interval(self) -> bool:
        """One row is a rule on some simple interval, and so are two round nodes of mass 1."""
        if len(self) != 2:
            return len(self) < 2
        return bool((self.x.round(3) == self.x).all() and self.w.sum() == 1)

    @cached_property
    def information(self) -> tuple[Floats, Floats]:
        """For each node and each weight, the digits that it could share with a rule by no chance.

        A value counts once, whatever its sign. The nodes of an even grid count for nothing.
        """
        x, w = ([self.information_at(column, i) for i in range(len(self))] for column in (0, 1))
        return np.array(x, float), np.array(w, float)

    def information_at(self, column: int, row: int) -> float:
        """One entry of `information`."""
        return telling_digits(*self._distinct[column].get(row, (0.0, 0.0)))

    @cached_property
    def _distinct(self) -> list[dict[int, tuple[float, float]]]:
        """In each column, the size and the error of the rows that count."""
        is_grid = len(self) > 3 and self.is_evenly_spaced
        found = []
        for values, errors in ((self.x * (not is_grid), self.dx), (self.w, self.dw)):
            sizes, rows = np.unique(np.abs(values), return_index=True)
            pairs = zip(sizes.tolist(), errors[rows].tolist(), strict=True)
            found.append(dict(zip(rows.tolist(), pairs, strict=True)))
        return found

    def side(self, centre: float | None) -> int:
        """The half that the table would be about this centre: 1, -1, or 0 if it is on both sides.

        A node or two on the other side may have the wrong sign.
        """
        if centre is None:
            return 0
        margin = np.maximum(self.dx * (not self.is_coarse), 1e-12 * (1 + abs(centre)))
        above = np.count_nonzero(self.x > centre + margin)
        below = np.count_nonzero(self.x < centre - margin)
        if min(above, below) > max(1, len(self) // 8) or above == below:
            return 0
        return 1 if above > below else -1


@lru_cache(2**16)  # an array is tried with many partners
def telling_digits(value: float, error: float) -> float:
    """The digits that it takes to single out a value, as a fraction or as a common constant.

    Angles and the entries of unit vectors are in every program. Naming one costs a digit or so.
    """
    digits = _digits_of_fraction(value, error)
    if digits > 1 and any(abs(value - root) <= max(error, 1e-13) for root in _COMMON_ROOTS):
        return 1
    if digits > 1 and error < 1e-5 * value:
        return min(digits, 1 + _digits_of_fraction(value / math.pi, error / math.pi, False))
    return digits


def _digits_of_fraction(value: float, error: float, is_typed: bool = True) -> float:
    """log10(pq) for the simplest fraction p/q within the error of the value; at most MOST_DIGITS.

    About pq fractions are as simple, so this is what it takes to single the value out. It is
    0.8 for 1/6, and about the number of its digits for 0.7746. Whole numbers, and exact
    decimals of up to three digits such as 0.5 and 1e-8, are in every program and count for nothing.
    """
    is_exact = is_typed and error < 1e-5 * value
    is_short = is_exact and (float(f"{value:.3g}") == value or (error < 1 and value % 1 == 0))
    if is_short or not error < value < math.inf:
        return 0
    for p, q in convergents(value, 10**MOST_DIGITS):
        if p * q > 10**MOST_DIGITS:
            break
        if p and abs(p / q - value) <= max(error, 1e-13 * value):
            return math.log10(p * q)
    return MOST_DIGITS


def convergents(value: float, largest: int) -> Iterator[tuple[int, int]]:
    """The continued fraction's convergents, up to the largest denominator."""
    p, q, p_before, q_before = 1, 0, 0, 1
    while True:
        whole = math.floor(value)
        p, q, p_before, q_before = whole * p + p_before, whole * q + q_before, p, q
        if q > largest:
            return
        yield p, q
        if value - whole < 1e-9:
            return
        value = 1 / (value - whole)


def mirrored(x: Floats, w: Floats, centre: float) -> tuple[Floats, Floats]:
    """A half table made whole."""
    outer = np.abs(x - centre) > 1e-9 * np.abs(x - centre).max()
    return np.append(x, 2 * centre - x[outer]), np.append(w, w[outer])

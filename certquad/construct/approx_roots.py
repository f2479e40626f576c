"""Unproved approximations to the roots of a real-rooted G.

The monic Sturm chain of such a G obeys a three-term recurrence, so its roots are the eigenvalues
of a symmetric tridiagonal matrix.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

from flint import arb

from certquad.numerics.balls import TooWideError, magnitude, precision

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]

_LARGEST_WITHOUT_NUMPY = 16  # below this, importing numpy costs more than bisection
_LARGEST_DENSE = 2000  # above this, the dense solver takes longer, and n² of memory
_RESOLVED_GAP = 1e-10
"""Relative to the norm. A smaller gap is too near the error of float64 eigenvalues."""
_HALVINGS = 44  # which leave an error 1000 times below that gap


@dataclass(frozen=True)
class Tridiagonal:
    """A symmetric tridiagonal matrix."""

    diagonal: list[arb]
    squares: list[arb]
    """The squares of the entries beside the diagonal."""

    @property
    def norm(self) -> arb:
        """A power of two above every eigenvalue's size."""
        sizes = [magnitude(a) for a in self.diagonal if not a.is_zero()]
        sizes += [(magnitude(b) + 1) // 2 for b in self.squares]
        return arb((1, max(sizes, default=0) + 2))

    def eigenvalues_below(self, x: arb) -> int:
        """An unproved count, from the signs of the pivots of the matrix less x."""
        pivot, below = arb(1), 0
        for a, b in zip(self.diagonal, [arb(0), *self.squares], strict=True):
            pivot = (a - x - b / pivot).mid()
            if pivot.is_zero():
                pivot = (abs(x) + abs(a)).mid() * arb((1, -200))
            below += pivot < 0
        return below


def approx_roots(leading_terms: Sequence[tuple[arb, arb]], bits: int) -> list[arb]:
    """The roots, ascending, from the two highest coefficients of each member of the chain.

    `bits` is the precision for roots that float64 cannot tell apart.
    """
    with precision(bits):
        shifts = [(second / first).mid() for first, second in leading_terms]
        leads = [first for first, _ in leading_terms]
        matrix = Tridiagonal(
            [(lower - upper).mid() for upper, lower in pairwise(shifts)],
            [(lower / upper).mid() for upper, lower in zip(leads, leads[2:], strict=False)],
        )
    return approx_eigenvalues(matrix, bits)


def approx_eigenvalues(matrix: Tridiagonal, bits: int) -> list[arb]:
    """The eigenvalues, ascending. `bits` is the precision for those that float64 confuses."""
    with precision(bits):
        if len(matrix.diagonal) <= 1:
            return matrix.diagonal
        if len(matrix.diagonal) > _LARGEST_WITHOUT_NUMPY and (roots := _in_float64(matrix)):
            return roots
        return _by_bisection(matrix, bits)


def dense_eigenvalues(diagonal: "Floats", beside: "Floats") -> "Floats":
    """Those of a symmetric tridiagonal matrix of floats, ascending."""
    import numpy as np

    lower = np.diag(beside, -1)
    if diagonal.any() or len(diagonal) == 1:
        return np.linalg.eigvalsh(np.diag(diagonal) + lower).astype(np.float64)
    # With a zero diagonal they are ± the singular values of a matrix of half the size.
    half = np.linalg.svd(lower[::2, 1::2] + lower.T[::2, 1::2], compute_uv=False)
    return np.concatenate([-half, np.zeros(len(diagonal) % 2), half[::-1]])


def _in_float64(matrix: Tridiagonal) -> list[arb] | None:
    import numpy as np

    norm = matrix.norm
    diagonal = [float(a / norm) for a in matrix.diagonal]
    beside = [float(b.sqrt() / norm) for b in matrix.squares]
    if len(diagonal) <= _LARGEST_DENSE:
        values = dense_eigenvalues(np.array(diagonal), np.array(beside))
    else:  # bisection on the signs of the pivots, for all eigenvalues at once
        values, index = np.zeros(len(diagonal)), np.arange(len(diagonal))
        for halving in range(1, _HALVINGS):
            points, of_value = np.unique(values, return_inverse=True)
            pivots, below = np.ones(len(points)), np.zeros(len(points), int)
            with np.errstate(all="ignore"):  # a pivot of 0 makes the next one infinite, rightly
                for a, b in zip(diagonal, [0.0, *beside], strict=True):
                    pivots = a - points - b * b / pivots
                    below += np.signbit(pivots)
            values = values + np.where(below[of_value] > index, -(0.5**halving), 0.5**halving)
    if not np.diff(values).min() > _RESOLVED_GAP:
        return None
    return [arb(float(x)) * norm for x in values]


def _by_bisection(matrix: Tridiagonal, bits: int) -> list[arb]:
    """Halve each bracket until it holds one root and is far narrower than the space beside it."""
    p, norm = len(matrix.diagonal), matrix.norm
    brackets = [(-norm, (norm * 65 / 61).mid(), 0, p)]  # lopsided, to miss simple roots such as 0
    while True:
        spaces = [right[0] - left[1] for left, right in pairwise(brackets)] or [arb(0)]
        room = [x.min(y) for x, y in pairwise([spaces[0], *spaces, spaces[-1]])]
        split = []
        for (low, high, below, upto), space in zip(brackets, room, strict=False):
            if upto - below == 1 and 8 * p * (high - low) < space:
                split.append((low, high, below, upto))
                continue
            middle = ((low + high) / 2).mid()
            if magnitude(high - low) < magnitude(abs(low) + abs(high)) - bits + 8:
                raise TooWideError("two nodes are too close to tell apart")
            count = min(max(matrix.eigenvalues_below(middle), below), upto)
            halves = (low, middle, below, count), (middle, high, count, upto)
            split += [half for half in halves if half[2] < half[3]]
        if split == brackets:
            return [((low + high) / 2).mid() for low, high, _, _ in brackets]
        brackets = split

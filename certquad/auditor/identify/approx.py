"""Formulas in floating point, for guessing which rule a table is. No verdict rests on them."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from certquad.auditor.source.usual import USUAL_MASSES
from certquad.construct.approx_roots import dense_eigenvalues

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Recurrence = Callable[[int], tuple[Floats, Floats]]
"""The first n of a_k and b_k in  b_k p_(k+1) = (t - a_k) p_k - b_(k-1) p_(k-1),  p_0 = 1."""


def to_float(x: Fraction) -> float:
    """The nearest float, or an infinity."""
    numerator, denominator = x.as_integer_ratio()
    try:
        return numerator / denominator
    except OverflowError:
        return math.inf if x > 0 else -math.inf


def approx_basis(a: Floats, b: Floats, x: Floats) -> tuple[Floats, Floats]:
    """The matrix of p_k(x_i) with its columns scaled to length 1, and the scales."""
    values = np.zeros((len(a) + 1, len(x)))  # the last row stands for p_(-1)
    values[0] = 1
    scale = np.ones(len(x))
    for k in range(len(a) - 1):
        values[k + 1] = ((x - a[k]) * values[k] - b[k - 1] * values[k - 1]) / b[k]
        if k % 16 == 15 and np.abs(values[k + 1]).max() > 1e60:
            factor = 1 / np.maximum(1, np.abs(values[k : k + 2]).max(axis=0))
            values[: k + 2] *= factor
            scale *= factor
    length = np.sqrt((values * values).sum(axis=0))
    return values[:-1] / length, scale / length


def approx_gauss(
    recurrence: Recurrence, n: int, fixed: Sequence[float] = ()
) -> tuple[Floats, Floats]:
    """The Gauss formula of n points, up to two of them fixed (Golub and Welsch; Golub 1973)."""
    a, b = jacobi_matrix(recurrence, n, fixed)
    x = approx_eigenvalues(a, b)
    return x, approx_basis(a, b, x)[1] ** 2


def approx_gauss_sizes(
    recurrence: Recurrence, sizes: Sequence[int], fixed: Sequence[float]
) -> list[tuple[Floats, Floats]]:
    """`approx_gauss` for many sizes in one sweep. Their weights must stay above 1e-300."""
    longest = recurrence(max(sizes))
    a, b = np.ones((2, max(sizes), len(sizes)))
    nodes = []
    for i, n in enumerate(sizes):
        a[:n, i], b[:n, i] = jacobi_matrix(lambda n: (longest[0][:n], longest[1][:n]), n, fixed)
        nodes.append(approx_eigenvalues(a[:n, i], b[:n, i]))
    x, owner, size = (
        np.concatenate(nodes),
        np.repeat(range(len(sizes)), sizes),
        np.repeat(sizes, sizes),
    )
    before, p, squares = np.zeros(len(x)), np.ones(len(x)), np.ones(len(x))
    for k in range(max(sizes) - 1):
        following = ((x - a[k, owner]) * p - b[k - 1, owner] * before) / b[k, owner]
        before, p = p, following * (k + 1 < size)
        squares += p * p
    return list(zip(nodes, np.split(1 / squares, np.cumsum(sizes)[:-1]), strict=True))


def jacobi_matrix(recurrence: Recurrence, n: int, fixed: Sequence[float]) -> tuple[Floats, Floats]:
    """The recurrence, with its last step changed so that p_n vanishes at the fixed nodes."""
    a, b = (part.copy() for part in recurrence(n))
    if n == 1 and fixed:
        a[0] = fixed[0]
    elif fixed:
        z = np.array(fixed)
        ratio = z - a[0]  # of the monic polynomials of degrees k + 1 and k
        for k in range(1, n - 1):
            ratio = z - a[k] - b[k - 1] ** 2 / ratio
        if len(fixed) == 2:
            b[n - 2] = np.sqrt((z[1] - z[0]) / (1 / ratio[1] - 1 / ratio[0]))
        a[n - 1] = z[0] - b[n - 2] ** 2 / ratio[0]
    return a, b


def approx_eigenvalues(a: Floats, b: Floats) -> Floats:
    """The eigenvalues of the Jacobi matrix, ascending."""
    return dense_eigenvalues(a, b[:-1])


def approx_count_below(a: Floats, b: Floats, x: Floats) -> Indices:
    """How many eigenvalues lie below each x, in O(n) steps."""
    pivot = a[0] - x
    count = (pivot < 0).astype(np.intp)
    for k in range(1, len(a)):
        pivot = a[k] - x - b[k - 1] ** 2 / pivot
        count += pivot < 0
    return np.asarray(count)


def approx_weights(recurrence: Recurrence, x: Floats) -> Floats:
    """The weights of the interpolatory formula on x."""
    basis, scale = approx_basis(*recurrence(len(x)), x)
    return np.linalg.solve(basis, np.eye(len(x), 1)[:, 0]) * scale


class ApproxExtender:
    """The extensions of one formula by up to `most` nodes, in the orthogonal basis."""

    def __init__(self, recurrence: Recurrence, x: Floats, most: int) -> None:
        self._a, self._b = recurrence(len(x) // 2 + most + 1)
        t = approx_eigenvalues(self._a, self._b)
        basis = approx_basis(self._a, self._b, t)[0][: most + 1]
        factors = t[:, None] - x[None, :]
        logarithm = np.log(np.abs(factors) + 1e-300).sum(axis=1)
        f = np.sign(factors).prod(axis=1) * np.exp(logarithm - logarithm.max())
        self._gram = (basis * f) @ basis.T

    def new_nodes(self, p: int) -> Floats | None:
        """The roots of G, or None if they do not seem to be real."""
        try:
            lower = np.linalg.solve(self._gram[:p, :p], self._gram[:p, p])
            a, b = self._a[:p], self._b[:p]
            comrade = np.diag(a) + np.diag(b[:-1], -1) + np.diag(b[:-1], 1)
            comrade[-1] += b[-1] * lower
            roots = np.linalg.eigvals(comrade)
        except np.linalg.LinAlgError:
            return None
        # From NumPy 2.5 on, real eigenvalues too come as complex numbers.
        return None if roots.imag.any() else np.sort(roots.real).astype(np.float64)


def approx_residuals(recurrence: Recurrence, x: Floats, w: Floats, count: int) -> Floats:
    """|Σ w p_k(x) - ∫ p_k| for k below `count`, for weights that should sum to 1."""
    basis, scale = approx_basis(*recurrence(count), x)
    residuals = basis @ np.where(w == 0, 0, w / scale)
    residuals[0] -= 1
    return np.abs(residuals)


def nearest(ascending: Floats, x: Floats) -> Indices:
    """For each x, the index of the nearest of the ascending values."""
    return np.searchsorted((ascending[1:] + ascending[:-1]) / 2, x)


def gaps(ascending: Floats) -> Floats:
    """The distance from each value to its nearest neighbour."""
    if len(ascending) == 1:
        return np.ones(1)
    steps = ascending[1:] - ascending[:-1]
    return np.asarray(np.minimum(np.append(steps, np.inf), np.append(np.inf, steps)))


def turns(values: Floats) -> Floats:
    """Negative at each peak, positive at each trough, and else 0. A tie is no step."""
    steps = np.sign(np.diff(values))
    return np.asarray(np.diff(steps[steps != 0]))


def excess_power(log10: float) -> int:
    """The power of ten that is taken out of a mass, and of its weights, to make floats of them."""
    return 100 * round(log10 / 100) if 250 < abs(log10) < np.inf else 0


def has_usual_mass(w: Floats, tolerance: float = 1e-3, *, may_be_half: bool = True) -> bool:
    """Whether the weights have one roughly, whole or as a half with its centre at an end."""
    used = w[w != 0].tolist() or [0]
    sums = sum(used), *(2 * sum(used) - centre for centre in (0, used[0], used[-1]))
    sums = sums if may_be_half else sums[:1]
    return any(abs(total / mass - 1) < tolerance for total in sums for mass in USUAL_MASSES)

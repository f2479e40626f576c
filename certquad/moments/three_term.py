"""Between moments and the recurrence π_(k+1) = (s - α_k) π_k - β_k π_(k-1), exactly or in balls."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from flint import arb, arb_poly, fmpq, fmpq_poly

Scalar = TypeVar("Scalar", arb, fmpq)


def moments_of(alphas: Sequence[Scalar], betas: Sequence[Scalar], count: int) -> list[Scalar]:
    """The first moments. `count` is at most the number of coefficients.

    t^k = Σ c_j π_j, and moment k is β_0 c_0. A c_j that cannot reach c_0 in time is dropped.
    """
    c, moments = [betas[0]], [betas[0]]
    for k in range(1, count):
        following = []
        for j in range(min(k, count - 1 - k) + 1):
            terms = [c[j - 1]] if j else []
            if j < len(c):
                terms.append(alphas[j] * c[j])
            if j + 1 < len(c):
                terms.append(betas[j + 1] * c[j + 1])
            following.append(sum(terms[1:], terms[0]))
        c = following
        moments.append(c[0])
    return moments


def chebyshev_rows(moments: Sequence[Any]) -> Iterator[list[Any]]:
    """For k = 0, 1, ...: ∫ π_k s^l ρ for l = k, k + 1, ..., where π_k is monic and orthogonal.

    The moments are all arb or all fmpq. The rows stop after one that does not start above 0.
    """
    kind: Any = arb_poly if moments and isinstance(moments[0], arb) else fmpq_poly
    before, row, pivot_before = kind([]), kind(list(moments)), 1
    for length in range(len(moments), 0, -2):
        yield [row[j] for j in range(length)]
        if not row[0] > 0:
            return
        beta = row[0] / pivot_before
        alpha = row[1] / row[0] - before[1] / pivot_before
        following = row.right_shift(2) - row.right_shift(1) * alpha - before.right_shift(2) * beta
        before, row, pivot_before = row, following.truncate(max(length - 2, 0)), row[0]

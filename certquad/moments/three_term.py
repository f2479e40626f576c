"""The recurrence π_(k+1) = (s - α_k) π_k - β_k π_(k-1), and moments; exactly or in balls."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from operator import mul
from typing import Any, Generic, TypeVar

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from certquad.moments.weight import Pearson
from certquad.numerics.balls import TooWideError, ball_between
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import to_fmpq

Scalar = TypeVar("Scalar", arb, fmpq)
_ONE = fmpq(1)
RECURRENCE_NOTE = "The certificate states the enclosures of the recurrence that they give."


class ThreeTerm(Generic[Scalar]):
    """A recurrence for mass 1, listed as 1, α_0, β_1, α_1, ... Entry k first enters moment k."""

    def __init__(self, coefficients: Sequence[Scalar]) -> None:
        self.coefficients: list[Scalar] = list(coefficients)
        self.betas: list[Scalar] = self.coefficients[::2]
        self.alphas: list[Scalar] = self.coefficients[1::2]

    def is_symmetric(self, fixed: Sequence[Fraction] = ()) -> bool:
        """Whether s -> -s keeps the moments, and these ascending nodes."""
        mirrored = [-x for x in reversed(fixed)]
        return all(alpha == 0 for alpha in self.alphas) and list(fixed) == mirrored

    def moments(self) -> list[Scalar]:
        """One moment for each coefficient."""
        return moments_of(self.alphas, self.betas, len(self.coefficients))

    def norms(self) -> list[Scalar]:
        """∫ π_k² ρ for k = 0, 1, ..."""
        return list(accumulate(self.betas, mul))

    def pivots(self, x: Any) -> Iterator[Scalar]:
        """π_(k+1)(x) / π_k(x) for k = 0, 1, ..., until one may be 0. Balls do not inflate."""
        pivot = None
        for alpha, beta in zip(self.alphas, self.betas, strict=False):
            pivot = x - alpha if pivot is None else x - alpha - beta / pivot
            if not (pivot > 0 or pivot < 0):
                return
            yield pivot

    def ending_in_roots(self, fixed: Sequence[Fraction]) -> "ThreeTerm[Scalar]":
        """With one more coefficient for each of up to two nodes, which become roots of the last π.

        Golub, SIAM Review 15 (1973). Raises TooWideError if a pivot may be 0.
        """
        xs, reciprocals = [to_fmpq(x) for x in fixed], []
        for x in xs:
            pivots = list(self.pivots(x))
            if len(pivots) < len(self.alphas):
                raise TooWideError("a fixed node may be a root of an orthogonal polynomial")
            reciprocals.append(1 / pivots[-1])
        coefficients: list[Any] = list(self.coefficients)
        if len(xs) == 2:
            if not reciprocals[1] > reciprocals[0]:
                raise TooWideError("the fixed nodes may fit no positive recurrence")
            coefficients.append((xs[1] - xs[0]) / (reciprocals[1] - reciprocals[0]))
        if xs:
            alpha = xs[0] - coefficients[-1] * reciprocals[0]
            coefficients.append(0 * alpha if len(xs) == 2 and self.is_symmetric(fixed) else alpha)
        return ThreeTerm(coefficients)

    def polynomials(self) -> Iterator[Any]:
        """π_1, π_2, ..., as arb_poly or fmpq_poly."""
        kind: Any = arb_poly if isinstance(self.betas[0], arb) else fmpq_poly
        before, last = kind([]), kind([self.betas[0]])
        for alpha, beta in zip(self.alphas, self.betas, strict=False):
            before, last = last, last.left_shift(1) - last * alpha - before * beta
            yield last


def classical_coefficients(equation: Pearson, n: int, one: Any = _ONE) -> Iterator[Any]:
    """Those of π_n from the leading `one` downwards, and then two zeros.

    π_n solves σ π'' + τ π' + λ π = 0, which gives each coefficient from the two above it.
    """
    s0, s1, s2, t0, t1 = map(to_fmpq, (*equation.sigma, *equation.tau))
    above, c = fmpq(0), one
    for k in range(n - 1, -1, -1):
        yield c
        known = (k + 1) * ((k * s1 + t0) * c + (k + 2) * s0 * above)
        above, c = c, known / ((n - k) * (t1 + (n + k - 1) * s2))
    yield from (c, fmpq(0), fmpq(0))


def classical_recurrence(equation: Pearson, count: int) -> ThreeTerm[fmpq]:
    """So many coefficients, from the a and b of each π_k = s^k + a s^(k-1) + b s^(k-2) + ..."""
    s0, s1, s2, t0, t1 = map(to_fmpq, (*equation.sigma, *equation.tau))
    tops = [(fmpq(0), fmpq(0)), (t0 / t1, fmpq(0))]
    for k in range(2, count // 2 + 2):  # the first two steps of `classical_coefficients`
        a = k * ((k - 1) * s1 + t0) / (t1 + (2 * k - 2) * s2)
        b = (k - 1) * (((k - 2) * s1 + t0) * a + k * s0) / (2 * (t1 + (2 * k - 3) * s2))
        tops.append((a, b))
    values = []
    for (a, b), (a_above, b_above) in pairwise(tops):
        values += [b - b_above - (a - a_above) * a, a - a_above]
    return ThreeTerm([fmpq(1), *values[1:count]])


def in_balls(stated: Sequence[Enclosure], origin: Fraction) -> ThreeTerm[arb]:
    """The recurrence in s = t - origin at the working precision. Only its zeros are exact."""
    blur = arb(1, (1, -ctx.prec))
    shifts = [origin if k % 2 else 0 for k in range(len(stated))]
    pairs = zip(stated, shifts, strict=True)
    return ThreeTerm([blur * ball_between(x.lower - by, x.upper - by) for x, by in pairs])


def exactly(stated: Sequence[Enclosure], origin: Fraction) -> ThreeTerm[fmpq]:
    """The recurrence in s = t - origin, of coefficients that are single numbers."""
    return ThreeTerm([to_fmpq(x.lower - origin * (k % 2)) for k, x in enumerate(stated)])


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

"""What Pearson's equation (σρ)' = τρ fixes: moments, orthogonal polynomials and their recurrence.

If σρ s^k vanishes at the ends, then ∫ (σ f' + τ f) ρ = 0 for each polynomial f. That gives each
moment from the two before. It also makes f -> σ f'' + τ f' symmetric, so where the eigenvalues
of this operator differ, its eigenfunctions are the orthogonal polynomials.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import count, islice, pairwise
from typing import TypeAlias

from .arithmetic import Exact, Interval, ball
from .clock import paced
from .polynomials import cleared
from .verdict import UndecidedError, require

Ratio: TypeAlias = tuple[int, int]
"""A numerator and a positive denominator. Lowest terms would cost far more than all else."""

_QUICK_BITS = 512


class Pearson:
    """The equation for σ = s0 + s1 s + s2 s² and τ = t0 + t1 s, scaled to whole numbers."""

    def __init__(self, sigma: Sequence[Exact], tau: Sequence[Exact]) -> None:
        self.s0, self.s1, self.s2, self.t0, self.t1 = cleared([*sigma, *tau])

    @property
    def has_distinct_eigenvalues(self) -> bool:
        """Whether t1 + k s2 is 0 for no k >= 0. The eigenvalues are k (t1 + (k - 1) s2)."""
        return self.t1 != 0 and self.t1 * self.s2 >= 0

    def sigma(self, x: Fraction) -> Fraction:
        return self.s0 + (self.s1 + self.s2 * x) * x

    def about(self, origin: Fraction) -> "Pearson":
        """The equation in the variable s - origin."""
        sigma = self.sigma(origin), self.s1 + 2 * self.s2 * origin, self.s2
        return Pearson(sigma, (self.t0 + self.t1 * origin, self.t1))

    def times_distance_from(self, root: Fraction) -> "Pearson":
        """The equation of (s - root) ρ, for a root of σ. Its τ is τ + σ / (s - root)."""
        tau = self.t0 + self.s1 + self.s2 * root, self.t1 + self.s2
        return Pearson((self.s0, self.s1, self.s2), tau)

    def moments(self) -> Iterator[Ratio]:
        """The moments for mass 1."""
        return _terms(self._moment_steps())

    def __iter__(self) -> Iterator[Fraction]:
        """The moments in lowest terms. Reducing each step keeps the gcds short."""
        before, last = Fraction(0), Fraction(1)
        for a, b, d in paced(self._moment_steps()):
            yield last
            before, last = last, (a * last + b * before) / d

    def _moment_steps(self) -> Iterator[tuple[int, int, int]]:
        """Those of `_terms`, from ∫ (k σ s^(k-1) + τ s^k) ρ = 0."""
        return ((k * self.s1 + self.t0, k * self.s0, -k * self.s2 - self.t1) for k in count())

    def polynomial(self, n: int) -> Iterator[Ratio]:
        """The coefficients of the monic eigenfunction of degree n, from the leading one down."""
        return _terms(
            (
                (k + 1) * (k * self.s1 + self.t0),
                (k + 1) * (k + 2) * self.s0,
                (n - k) * (self.t1 + (n + k - 1) * self.s2),
            )
            for k in reversed(range(n))
        )

    def recurrence(self, length: int) -> list[Fraction]:
        """So many of 1, α_0, β_1, α_1, ..., from the top coefficients of the polynomials."""
        coefficients: list[Fraction] = []
        tops = map(self._below_the_top, paced(range(length // 2 + 2)))
        for (a, b), (a_next, b_next) in pairwise(tops):
            alpha = a - a_next
            coefficients += [b - b_next - alpha * a, alpha]
        return [Fraction(1), *coefficients[1:length]]

    def _below_the_top(self, n: int) -> list[Fraction]:
        """The a and b of the polynomial s^n + a s^(n-1) + b s^(n-2) + ..."""
        found = [Fraction(*ratio) for ratio in islice(self.polynomial(n), 1, 3)]
        return found + [Fraction(0)] * (2 - len(found))


def _terms(steps: Iterable[tuple[int, int, int]]) -> Iterator[Ratio]:
    """1, and for each step (a, b, d): (a × the last term + b × the one before it) / d."""
    before, last, denominator = 0, 1, 1
    yield last, denominator
    for a, b, d in paced(steps):
        before, last, denominator = last * d, a * last + b * before, denominator * d
        yield (last, denominator) if denominator > 0 else (-last, -denominator)


def require_ratio(claim: Interval, ratio: Ratio, what: str) -> None:
    """Return only if the ratio lies in the claimed interval."""
    numerator, denominator = ratio
    lower, upper = claim
    if claim.is_exact:
        holds = lower.numerator * denominator == numerator * lower.denominator
    else:
        with suppress(UndecidedError):  # a short ball nearly always spares the long products
            return claim.require_inside(ball(numerator, _QUICK_BITS, denominator), what)
        holds = lower * denominator <= numerator <= upper * denominator
    return require(holds, f"{what} is not what is claimed")

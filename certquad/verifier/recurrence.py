"""The recurrence π_(k+1) = (s - α_k) π_k - β_k π_(k-1) of the monic orthogonal polynomials.

Coefficients are listed as 1, α_0, β_1, α_1, β_2, ... Entries 0 to k of that list fix the moments
of orders 0 to k.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from operator import mul

from .arithmetic import Ball, Interval, Number, ball, inverse, is_nonzero, plus_or_minus
from .clock import paced
from .polynomials import Poly, multiply, plus_multiple
from .verdict import undecided_unless


def ball_around(x: Interval, bits: int) -> Number:
    """A ball of at most so many bits that holds the interval. An exact 0 stays one."""
    if x.is_exact:
        return ball(x.lower, bits)
    return ball(x.middle, bits) + plus_or_minus(x.radius)


class Recurrence:
    """Coefficients that are all balls of `bits` bits or zeros; for `bits` None, all exact."""

    def __init__(self, coefficients: Poly, bits: int | None) -> None:
        self.coefficients, self.bits = coefficients, bits
        self.betas, self.alphas = coefficients[::2], coefficients[1::2]

    @classmethod
    def about(cls, origin: Fraction, stated: list[Interval], bits: int | None) -> "Recurrence":
        """The recurrence in s = t - origin, of coefficients that are stated in t."""
        moved = [x.minus(origin) if k % 2 else x for k, x in paced(enumerate(stated))]
        if bits is None:
            return cls([x.lower for x in moved], None)
        return cls([ball_around(x, bits) for x in paced(moved)], bits)

    def number(self, x: Number) -> Number:
        """x in the arithmetic of the coefficients."""
        return x if self.bits is None or isinstance(x, Ball) else ball(x, self.bits)

    def is_symmetric(self, fixed: list[Fraction]) -> bool:
        """Whether s -> -s keeps the moments, and these ascending nodes."""
        return not any(self.alphas) and fixed == [-x for x in reversed(fixed)]

    def norms(self) -> Poly:
        """∫ π_k² ρ = β_1 ... β_k, for k = 0, 1, ..."""
        return list(accumulate(paced(self.betas), mul))

    def moments(self, count: int) -> Poly:
        """The first moments. With s^k = Σ c[j] π_j, moment k is c[0]."""
        c, moments = [self.number(1)], []
        for k in range(1, count + 1):
            moments.append(c[0])
            # s π_j = π_(j+1) + α_j π_j + β_j π_(j-1), less the terms that cannot reach c[0] in time
            following = [0, *c][: count - k]
            for j in paced(range(min(len(following), len(c)))):
                following[j] += self.alphas[j] * c[j]
                if j + 1 < len(c):
                    following[j] += self.betas[j + 1] * c[j + 1]
            c = following
        return moments

    def pivots(self, x: Number) -> Iterator[Number]:
        """π_1(x) / π_0(x), π_2(x) / π_1(x), ..., for as long as they are proved not to be 0.

        Each is a monotone function of the one before, so balls do not inflate on the way.
        """
        reciprocal: Number = 0
        for alpha, beta in paced(zip(self.alphas, self.betas, strict=False)):
            pivot = x + -(alpha + beta * reciprocal)
            if not is_nonzero(pivot):
                return
            yield pivot
            reciprocal = inverse(pivot)

    def all_pivots(self, x: Fraction) -> Poly:
        """One pivot for each α."""
        pivots = list(self.pivots(self.number(x)))
        undecided_unless(len(pivots) == len(self.alphas), "a pivot of the recurrence may be 0")
        return pivots

    def ending_in_roots(self, fixed: list[Fraction]) -> "Recurrence":
        """This recurrence with one more coefficient for each of at most two ascending nodes.

        They make the nodes roots of the last polynomial (Golub, SIAM Review 15, 1973): for its
        α and β, and with r = 1 / the last pivot before them, a root x has x = α + β r(x).
        """
        coefficients = list(self.coefficients)
        r = [inverse(self.all_pivots(x)[-1]) for x in fixed]
        if len(fixed) == 2:
            difference = r[1] + -r[0]
            undecided_unless(is_nonzero(difference), "the fixed nodes may fit no recurrence")
            coefficients.append(inverse(difference) * (fixed[1] - fixed[0]))
        if fixed:
            alpha = self.number(fixed[0]) + -coefficients[-1] * r[0]
            coefficients.append(0 if self.is_symmetric(fixed) else alpha)
        return Recurrence(coefficients, self.bits)

    def last_polynomial_without(self, roots: list[Fraction]) -> Poly:
        """The last π_k, divided by s - x for these roots x of it."""
        before: Poly = []
        last = [self.number(1)]
        for alpha, beta in zip(self.alphas, self.betas, strict=True):
            following = plus_multiple(plus_multiple([0, *last], -alpha, last), -beta, before)
            before, last = last, following
        divisor: Poly = [1]
        for x in roots:
            divisor = multiply(divisor, [-x, 1])
        quotient: Poly = []
        while len(last) >= len(divisor):
            *last, top = last
            quotient.append(top)
            last = plus_multiple(last, -top, divisor[:-1], len(last) - len(roots))
        return quotient[::-1]

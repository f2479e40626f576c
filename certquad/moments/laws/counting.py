"""Moments and probabilities of the laws on the whole numbers, in the forms that an Entry takes."""

from collections.abc import Callable
from fractions import Fraction
from math import factorial
from operator import mul
from typing import Any

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from certquad import limits
from certquad.moments.laws.closed_moments import even_only, from_cumulants, products
from certquad.moments.laws.entries import Numbers
from certquad.numerics.balls import to_ball
from certquad.numerics.rationals import to_fmpq

VALUES = limits.Limit("values of a law to sum over", 20_000)


def by_ratios(ratio: Callable[..., Any]) -> Callable[..., Numbers]:
    """Probabilities from ratio(n, *shapes) = P(X = n + 1) / P(X = n)."""
    return lambda first, last, *shapes: products(ratio(n, *shapes) for n in range(first, last))


def by_values(value: Callable[..., Any]) -> Callable[..., Numbers]:
    """Probabilities from value(n, *shapes), a multiple of P(X = n)."""
    return lambda first, last, *shapes: [value(n, *shapes) for n in range(first, last + 1)]


def by_factorial_ratios(ratio: Callable[..., Any]) -> Callable[..., Numbers]:
    """Moments from ratio(k, *shapes) = f_(k+1) / f_k, where f_k = E X (X - 1) ... (X - k + 1)."""
    return lambda count, *shapes: _from_factorial(
        products(ratio(k, *shapes) for k in range(count - 1))
    )


def _from_factorial(f: Numbers) -> Numbers:
    """With f the factorial moments of P(X) ρ, those of X P(X) ρ are f_(j+1) + j f_j."""
    row: Any = fmpq_poly(f) if isinstance(f[-1], fmpq) else arb_poly(f)
    moments = []
    for k in range(len(f)):
        moments.append(row[0])
        row = (row.right_shift(1) + row.derivative().left_shift(1)).truncate(len(f) - k - 1)
    return moments


def power_sums(count: int, values: list[fmpq], probabilities: Numbers) -> Numbers:
    """Σ p x^k for k < count."""
    sums, terms = [], probabilities
    for _ in range(count):
        sums.append(sum(terms, fmpq(0)))
        terms = [*map(mul, terms, values)]
    return sums


def endless_sums(count: int, probability: Callable[[int], arb], first: int, step: int) -> Numbers:
    """Σ p(n) n^k for k < count, over n = first, first + step, ..., where p is log-concave.

    Once n moves away from 0, the ratio of successive terms falls. A geometric series at the
    present ratio then bounds the rest.
    """
    sums, n, p = [arb(0)] * count, first, probability(first)
    while True:
        following = probability(n + step)
        sums = [total + p * n**k for k, total in enumerate(sums)]
        if n * step > 0 and (ratio := following / p * fmpq(n + step, n) ** (count - 1)) < 1:
            rest = p * ratio / (1 - ratio)
            if rest * abs(n) ** (count - 1) < sums[0] / 2**ctx.prec:
                return [total + arb(0, rest.upper()) * n**k for k, total in enumerate(sums)]
        n, p = n + step, following


def power(base: Fraction | int, exponent: Fraction) -> Any:
    """base^exponent for a positive base; exact if the exponent is a small whole number."""
    if exponent.denominator == 1 and abs(exponent) <= 100:
        return to_fmpq(base) ** int(exponent)
    return to_ball(base) ** to_ball(exponent)


def planck(count: int, rate: Fraction) -> Numbers:
    """A geometric law from 0, whose factorial moments are k! / (exp(rate) - 1)^k."""
    mean = 1 / to_ball(rate).expm1()
    return _from_factorial(products(mean * k for k in range(1, count)))


def discrete_laplace(count: int, rate: Fraction) -> Numbers:
    """Planck's law and its mirror image, with the value 0 counted once."""
    share = 2 / (1 + to_ball(-rate).exp())
    return even_only([fmpq(1), *(moment * share for moment in planck(count, rate)[1:])])


def logarithmic(count: int, p: Fraction) -> Numbers:
    """The factorial moments are (k-1)! (p / (1-p))^k / -log(1-p), for k ≥ 1."""
    f = [fmpq(0), *(factorial(k - 1) * to_fmpq(p / (1 - p)) ** k for k in range(1, count))]
    return [fmpq(1), *(moment / -to_ball(-p).log1p() for moment in _from_factorial(f)[1:])]


def zipf(count: int, a: Fraction) -> Numbers:
    """ζ(a - k) / ζ(a)."""
    return [to_ball(a - k).zeta() / to_ball(a).zeta() for k in range(count)]


def skellam(count: int, mu1: Fraction, mu2: Fraction) -> Numbers:
    """The difference of two Poisson variables."""
    return from_cumulants(count, lambda n: mu1 + (-1) ** n * mu2)


def skellam_probability(n: int, mu1: Fraction, mu2: Fraction) -> arb:
    """Σ_j mu1^(n+j) mu2^j / ((n+j)! j!), or the same with the roles exchanged for n < 0."""
    series = to_ball(mu1 * mu2).hypgeom_0f1(abs(n) + 1, regularized=True)
    return series * to_fmpq(mu1 if n > 0 else mu2) ** abs(n)


def poisson_binomial(first: int, last: int, *chances: Fraction) -> Numbers:
    """The successes in trials that each have their own chance."""
    generating = fmpq_poly([1])
    for p in chances:
        generating *= fmpq_poly([to_fmpq(1 - p), to_fmpq(p)])
    return [generating[n] for n in range(first, last + 1)]


def wallenius(
    first: int, last: int, total: Fraction, good: Fraction, draws: Fraction, odds: Fraction
) -> Numbers:
    """Draw by draw, where each good item that is left is `odds` times as likely as each other."""
    VALUES.check(int(draws * min(good, draws)), "the draws of Wallenius's law")
    chances = {0: arb(1)}
    for drawn in range(int(draws)):
        following: dict[int, arb] = {}
        for n, chance in chances.items():
            weights = total - good - (drawn - n), odds * (good - n)
            for step, weight in enumerate(weights):
                if weight:
                    share = chance * to_fmpq(weight / sum(weights))
                    following[n + step] = following.get(n + step, arb(0)) + share
        chances = following
    return [chances[n] for n in range(first, last + 1)]

"""The moments of the weight function: recomputed for a named family, else the hypothesis."""

import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import count, islice

from .arithmetic import Ball, Exact, ball, plus_or_minus
from .claims import Support, Weight
from .clock import paced
from .irrational_laws import IRRATIONAL_LAWS, check_enclosed_moments
from .pearson import Pearson, require_ratio
from .polynomials import Monic, Poly, cleared, dots
from .rational_laws import RATIONAL_LAWS
from .recurrence import Recurrence
from .verdict import require

Series = Iterable[Fraction]
HALF = Fraction(1, 2)


def jacobi(w: Weight, alpha: Exact, beta: Exact, ends: Support | None = None) -> Series:
    """(b - t)^alpha (t - a)^beta on [a, b]."""
    bounded = [end - w.centre for end in w.support if end is not None]
    require(len(bounded) == 2 and ends in (None, w.support), "the family has another support")
    require(alpha > -1 and beta > -1, "a parameter is out of range")
    a, b = bounded
    return Pearson((-a * b, a + b, -1), ((beta + 1) * b + (alpha + 1) * a, -alpha - beta - 2))


def gamma(w: Weight, shape: Exact, top: Exact, bottom: Exact = 1) -> Series:
    """t^(shape - 1) exp(-t / scale) on [0, inf), with scale = top / bottom."""
    require(w.support == (Fraction(0), None), "the family has another support")
    require(min(shape, top, bottom) > 0, "a parameter is out of range")
    return Pearson((top * w.centre, top, 0), (top * shape - bottom * w.centre, -bottom))


def normal(w: Weight, mean: Exact, sigma: Exact, variance: Exact) -> Series:
    """exp(-(t - mean)² / (2 variance)) on the line."""
    require(w.support == (None, None), "the family has another support")
    require(sigma > 0, "a parameter is out of range")
    return Pearson((variance, 0, 0), (mean - w.centre, -1))


def triangular(w: Weight, a: Fraction, mode: Fraction, b: Fraction) -> Series:
    """Moment k is 2 h / ((k+1)(k+2)), where h sums all products of k of the three corners."""
    require(w.support == (a, b), "the family has another support")
    require(a <= mode <= b, "a parameter is out of range")
    h1 = h2 = h3 = Fraction(1)  # the same sums for the first one, two and three corners
    for k in count():
        yield 2 * h3 / ((k + 1) * (k + 2))
        h1 = h1 * (a - w.centre)
        h2 = h2 * (mode - w.centre) + h1
        h3 = h3 * (b - w.centre) + h2


FAMILIES: dict[str, tuple[int, Callable[..., Series]]] = {
    "legendre": (0, lambda w: jacobi(w, 0, 0)),
    "chebyshev1": (0, lambda w: jacobi(w, -HALF, -HALF)),
    "chebyshev2": (0, lambda w: jacobi(w, HALF, HALF)),
    "gegenbauer": (1, lambda w, l: jacobi(w, l - HALF, l - HALF)),
    "jacobi": (2, jacobi),
    "laguerre": (1, lambda w, a: gamma(w, a + 1, 1)),
    "hermite": (0, lambda w: normal(w, 0, 1, HALF)),
    "hermite_e": (0, lambda w: normal(w, 0, 1, 1)),
    "uniform": (2, lambda w, a, b: jacobi(w, 0, 0, (a, b))),
    "beta": (2, lambda w, a, b: jacobi(w, b - 1, a - 1)),
    "normal": (2, lambda w, mu, sigma: normal(w, mu, sigma, sigma * sigma)),
    "exponential": (1, lambda w, rate: gamma(w, 1, 1, rate)),
    "gamma": (2, gamma),
    "triangular": (3, triangular),
}
"""For each name, how many parameters it takes, and its moments."""


def check_moments(weight: Weight) -> Series | None:
    """The exact moments; None if some are only enclosed, or the hypothesis is a recurrence."""
    a, b = weight.support
    require(a is None or b is None or a < b, "the support is empty or a point")
    require(any(m.is_exactly(1) for m in weight.moments[:1]), "moment 0 is not 1")
    if weight.mass:
        require(weight.mass.lower > 0, "the mass is not positive")
        name = re.fullmatch(r"(\w+) *(\([^()]*\))?", weight.name.strip().lower())
        require(not name or name[1] not in FAMILIES, "a hypothesis is labelled as a named family")
        if weight.recurrence:
            _check_against_recurrence(weight)
            return None
        is_exact = all(m.is_exact for m in weight.moments)
        return [m.lower for m in weight.moments] if is_exact else None
    known = FAMILIES if weight.version == 1 else FAMILIES | RATIONAL_LAWS | IRRATIONAL_LAWS
    require(weight.name in known, f"there is no family {weight.name[:40]!a}")
    parameter_count, moments_of = known[weight.name]
    require(len(weight.parameters) == parameter_count, "the number of parameters is wrong")
    if weight.name in IRRATIONAL_LAWS:
        return check_enclosed_moments(weight)
    series = moments_of(weight, *weight.parameters)
    if isinstance(series, Pearson):
        for k, (claim, ratio) in enumerate(zip(weight.moments, series.moments(), strict=False)):
            require_ratio(claim, ratio, f"moment {k} of the family")
        return series
    moments: list[Fraction] = []
    for k, (claim, moment) in paced(enumerate(zip(weight.moments, series, strict=False))):
        claim.require_inside(moment, f"moment {k} of the family")
        moments.append(moment)
    return moments


def _check_against_recurrence(weight: Weight) -> None:
    """The listed moments are claims. Each step of the recurrence costs them a few bits."""
    listed = len(weight.moments)
    require(weight.recurrence[0].is_exactly(1), "beta_0 is not 1")
    require(listed <= len(weight.recurrence), "more moments are listed than the recurrence fixes")
    moments = _moments_of_recurrence(weight, listed, 256 + 4 * listed)
    for k in range(1, listed):
        weight.moments[k].require_inside(moments[k], f"moment {k} of the recurrence")


def _moments_of_recurrence(weight: Weight, count: int, bits: int) -> Poly:
    """The first moments: exact if the recurrence is, and otherwise balls of at most `bits` bits."""
    stated = weight.recurrence[:count]
    is_exact = all(x.is_exact for x in stated)
    return Recurrence.about(weight.centre, stated, None if is_exact else bits).moments(count)


class Moments:
    """The integral against ρ, in s = t - centre. `whole` is a multiple of the exact moments."""

    def __init__(self, weight: Weight, series: Series | None, bits: int) -> None:
        self.bits, self.centre = bits, weight.centre
        a, b = (None if end is None else end - weight.centre for end in weight.support)
        self.support: Support = a, b
        exact = None if series is None else list(islice(series, len(weight.moments)))
        derived = _moments_of_recurrence(weight, len(weight.recurrence), bits)
        if derived and not isinstance(derived[0], Ball):
            exact = derived
        self.whole = exact and cleared(exact)
        self.values: Poly = [  # a short fraction multiplies a ball much faster than a ball does
            m if m.denominator.bit_length() < bits // 4 else ball(m, bits)
            for m in paced(exact or [])
        ] or derived
        if not self.values:
            self.values = [
                ball(m.middle, bits) + plus_or_minus(m.radius) for m in paced(weight.moments)
            ]

    def integrals(self, F: Monic, start: int, stop: int) -> tuple[Poly, int | None]:
        """∫ F s^k ρ for start <= k < stop: integers and their denominator, or balls and None."""
        require(F.degree + stop <= len(self.values), "too few moments are listed")
        if F.exact and self.whole:
            scale = F.exact[-1] * self.whole[0]
            return dots(F.exact, self.whole, range(start, stop)), scale
        return dots(F.balls, self.values, range(start, stop)), None


def weight_numerator(F: Poly, moments: Poly) -> Poly:
    """Q(z) = ∫ (F(z) - F(s)) / (z - s) ρ(s) ds. The weight at a node x is Q(x) / F'(x)."""
    return dots(F, moments[: len(F)], range(-1, -len(F), -1))

"""The families of format version 2 whose moments are irrational, and the constants in them.

Every constant comes from `series`, and is a ball of about `bits` good bits.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import ceil, floor, prod
from typing import Any

from .arithmetic import Ball, Number, ball, integer_type, inverse, plus_or_minus
from .claims import Weight
from .clock import paced
from .verdict import UndecidedError, require

Series = Iterator[Number]
HALF, ZERO, ONE = Fraction(1, 2), Fraction(0), Fraction(1)
OUT_OF_RANGE = "a parameter is out of range"
DOUBLINGS = 6
"""How often the precision is doubled to make up for cancellation."""


def series(ratio: Callable[[int], tuple[int, int]], bits: int) -> Number:
    """The sum of t_0 = 1 and t_j = t_(j-1) n / d, where (n, d) = ratio(j), n >= 0 and d > 0.

    Once a ratio is at most 1/2, all later ones must be. The terms after t_j then sum to at most
    t_j. Each term is rounded down for one sum, and up for another.
    """
    unit = 1 << (bits + 32)
    low = high = low_sum = high_sum = unit
    for j in paced(count(1)):
        n, d = ratio(j)
        low, high = low * n // d, -(-high * n // d)
        low_sum, high_sum = low_sum + low, high_sum + high
        if 2 * n <= d and high <= low_sum >> bits:
            break
    excess = Fraction(high_sum + high - low_sum, unit)
    return ball(low_sum, bits, unit) + plus_or_minus(excess)


def exp(x: Fraction, bits: int) -> Number:
    """Taylor's series at |x| / 2^h < 1, squared h times."""
    halvings = ceil(abs(x)).bit_length()
    n, d = abs(x.numerator), x.denominator << halvings
    result = series(lambda j: (n, d * j), bits + halvings)
    for _ in paced(range(halvings)):
        result = result * result
    return result if x >= 0 else inverse(result)


def two_to(x: Fraction, bits: int) -> Number:
    """2^x for x >= 0. For 0 <= s < 1, 2^s = (1 - 1/2)^(-s) is a binomial series."""
    n, d = (x - floor(x)).as_integer_ratio()
    return series(lambda j: (n + d * (j - 1), 2 * d * j), bits) * (1 << floor(x))


@lru_cache(128)
def small_gamma(s: Fraction, bits: int, _integers: object) -> Number:
    """Γ(s) for 0 < s <= 1, as Euler's integral cut at N = 2^m.

    The part below N is N^s exp(-N) Σ N^j / (s (s+1) ... (s+j)) (DLMF 8.7.1), and the part above
    it lies between 0 and exp(-N). The type of integers is part of the cache's key, since a verdict
    rests on no type that it does not name.
    """
    m, (n, d) = (3 * bits // 4).bit_length(), s.as_integer_ratio()
    below = series(lambda j: (d << m, n + d * j), bits) * (1 / s) * two_to(m * s, bits)
    return (below + plus_or_minus(1)) * exp(-Fraction(2**m), bits)


def rising(s: Fraction, steps: int) -> Fraction:
    """s (s+1) ... (s+steps-1), which is Γ(s + steps) / Γ(s).

    Each step is in lowest terms, since the clock could not stop one long reduction at the end.
    """
    return prod((s + j for j in paced(range(steps))), start=ONE)


def gamma(s: Fraction, bits: int) -> Number:
    """Γ(s) for s > 0."""
    steps = ceil(s) - 1
    return small_gamma(s - steps, bits, integer_type.get()) * rising(s - steps, steps)


def gamma_ratio(top: Fraction, bottom: Fraction, bits: int) -> Number:
    """Γ(top) / Γ(bottom) for positive arguments. It is exact if they differ by a whole number."""
    if (top - bottom).denominator != 1:
        return gamma(top, bits) * inverse(gamma(bottom, bits))
    if top < bottom:
        return 1 / rising(top, int(bottom - top))
    return rising(bottom, int(top - bottom))


def normal_tail(u: Fraction, bits: int) -> Number:
    """∫ exp(-v²/2) dv from u >= 0 to infinity."""
    if u * u > 2 * bits:
        # exp(-u²/2) (1/u - 1/u³ + 1·3/u⁵ - ...), whose error is less than the first term that is
        # left out (DLMF 7.12.1). Here that term falls below 2^-bits of the first.
        term, total = ball(1 / u, bits), ball(0, bits)
        for j in paced(range(bits)):
            term, total = term * (-(2 * j + 1) / (u * u)), total + term
        return (total + plus_or_minus(term)) * exp(-u * u / 2, bits)
    bits += ceil(u * u)  # the difference below loses about u²/2 × log2(e) bits
    n, d = (u * u).as_integer_ratio()
    head = series(lambda j: (n, d * (2 * j + 1)), bits) * u * exp(-u * u / 2, bits)  # DLMF 7.6.2
    return root_of_half_pi(bits) + -head


def root_of_half_pi(bits: int) -> Number:
    """sqrt(π/2) = Γ(1/2) 2^(1/2) / 2."""
    return gamma(HALF, bits) * two_to(HALF, bits) * HALF


def require_half_line(w: Weight, loc: Fraction, scale: Fraction) -> None:
    """For the law of loc + scale X with X on [0, inf). Its moments are taken about loc."""
    require(scale != 0, OUT_OF_RANGE)
    half_line = (loc, None) if scale > 0 else (None, loc)
    require(w.support == half_line, "the family has another support")
    require(w.centre == loc, "the centre of this family must be its loc")


def generalised_gamma(
    w: Weight, bits: int, a: Fraction, c: Fraction, loc: Fraction, scale: Fraction
) -> Series:
    """x^(ca-1) exp(-x^c), with E X^k = Γ(a + k/c) / Γ(a)."""
    require(a > 0 and c != 0, OUT_OF_RANGE)
    require_half_line(w, loc, scale)
    for k in count():
        require(a + k / c > 0, f"moment {k} of the family does not exist")
        yield gamma_ratio(a + k / c, a, bits) * scale**k


def weibull(w: Weight, bits: int, shape: Fraction, scale: Fraction) -> Series:
    """t^(shape-1) exp(-(t/scale)^shape)."""
    require(shape > 0 and scale > 0, OUT_OF_RANGE)
    return generalised_gamma(w, bits, ONE, shape, ZERO, scale)


def chi(w: Weight, bits: int, df: Fraction, loc: Fraction, scale: Fraction) -> Series:
    """x^(df-1) exp(-x²/2), with E X = sqrt(2) Γ((df+1)/2) / Γ(df/2), E X^(k+2) = (df+k) E X^k."""
    require(df > 0, OUT_OF_RANGE)
    require_half_line(w, loc, scale)
    moment: Number = ONE
    following = two_to(HALF, bits) * gamma_ratio((df + 1) / 2, df / 2, bits) * scale
    for k in count():
        yield moment
        moment, following = following, moment * ((df + k) * scale**2)


def half_normal(w: Weight, bits: int, sigma: Fraction) -> Series:
    """exp(-t² / (2 sigma²)) on [0, inf)."""
    require(sigma > 0, OUT_OF_RANGE)
    return chi(w, bits, ONE, ZERO, sigma)


def exp_of_normal(
    w: Weight, bits: int, mu: Fraction, sigma: Fraction, loc: Fraction, scale: Fraction
) -> Series:
    """X = exp(mu + sigma Z) for a standard normal Z, with E X^k = exp(k mu + k² sigma² / 2)."""
    require(sigma > 0, OUT_OF_RANGE)
    require_half_line(w, loc, scale)
    moment: Number = ONE
    ratio, growth = exp(mu + sigma**2 / 2, bits) * scale, exp(sigma**2, bits)
    while True:
        yield moment
        moment, ratio = moment * ratio, ratio * growth


def truncated_normal(w: Weight, bits: int, mu: Fraction, sigma: Fraction) -> Series:
    """f = exp(-(t - mu)² / (2 sigma²)) on any support.

    With s = t - centre and M_k = ∫ s^k f, integration by parts gives
    M_(k+1) = (mu - centre) M_k + sigma² (k M_(k-1) - [s^k f]).
    """
    require(sigma > 0, OUT_OF_RANGE)
    a, b = (None if end is None else (end - mu) / sigma for end in w.support)
    is_symmetric = w.centre == mu and (a, b) == (negated(b), negated(a))
    per_mass = inverse(normal_area(a, b, bits) * sigma)
    edges = [  # s at each finite end, and its part of -[s^k f] / M_0
        (mu + sigma * u - w.centre, exp(-u * u / 2, bits) * per_mass * side)
        for u, side in ((a, 1), (b, -1))
        if u is not None
    ]
    before, moment = ball(0, bits), ball(1, bits)
    yield ONE
    for k in count():
        by_parts = sum((edge for _, edge in edges), before * k)
        before, moment = moment, moment * (mu - w.centre) + by_parts * sigma**2
        edges = [(s, edge * s) for s, edge in edges]
        if is_symmetric and k % 2 == 0:
            moment = 0
        yield moment


def negated(end: Fraction | None) -> Fraction | None:
    """The mirror image of an end; an infinite one stays None."""
    return None if end is None else -end


def normal_area(a: Fraction | None, b: Fraction | None, bits: int) -> Number:
    """∫ exp(-v²/2) dv from a to b, from tails, so that a far interval keeps its bits."""

    def beyond(u: Fraction | None) -> Number:
        return 0 if u is None else normal_tail(abs(u), bits)

    if a is not None and a >= 0:
        return beyond(a) + -beyond(b)
    if b is not None and b <= 0:
        return beyond(b) + -beyond(a)
    return root_of_half_pi(bits) * 2 + -beyond(a) + -beyond(b)


IRRATIONAL_LAWS: dict[str, tuple[int, Callable[..., Any]]] = {
    "lognormal": (2, lambda w, bits, mu, sigma: exp_of_normal(w, bits, mu, sigma, ZERO, ONE)),
    "truncnormal": (2, truncated_normal),
    "halfnormal": (1, half_normal),
    "weibull": (2, weibull),
    "lognorm": (3, lambda w, bits, s, loc, scale: exp_of_normal(w, bits, ZERO, s, loc, scale)),
    "chi": (3, chi),
    "gengamma": (4, generalised_gamma),
}
"""For each name, how many parameters it takes, and its moments."""


def check_enclosed_moments(weight: Weight) -> list[Fraction] | None:
    """Prove that each listed value holds its moment. Return the moments if all are rational."""
    sharpness = [abs(m.middle) // m.radius for m in paced(weight.moments) if not m.is_exact]
    bits = max(sharpness, default=0).bit_length() + 64
    for _ in range(DOUBLINGS):
        with suppress(UndecidedError):
            return _check_at(weight, bits)
        bits *= 2
    return _check_at(weight, bits)


def _check_at(weight: Weight, bits: int) -> list[Fraction] | None:
    moments = IRRATIONAL_LAWS[weight.name][1](weight, bits, *weight.parameters)
    rational = []
    for k, claim in paced(enumerate(weight.moments)):
        moment = next(moments)
        claim.require_inside(moment, f"moment {k} of the family")
        if not isinstance(moment, Ball):
            rational.append(Fraction(moment))
    return rational if len(rational) == len(weight.moments) else None

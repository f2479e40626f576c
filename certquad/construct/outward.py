"""Writing balls as decimal enclosures.

An enclosure is the nearest multiple of a power of ten, plus and minus that power. The ball lies
well inside, which leaves the verifier room for its own rounding, and makes the text independent
of the path by which the ball was reached.
"""

import math
from fractions import Fraction

from flint import arb, fmpq

from certquad import limits
from certquad.numerics.balls import TooWideError, bounds, magnitude, precision
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import to_fraction

_DIGITS_PER_BIT = math.log10(2)


def at_place(x: arb, place: int) -> Enclosure:
    """x to the nearest 10^place, plus and minus 10^place."""
    limits.EXPONENT.check(abs(place), "a computed value")
    if x.is_zero():
        return Enclosure.exactly(0)
    up, down = 10 ** max(place, 0), 10 ** max(-place, 0)  # 10^place = up / down
    with precision(max(magnitude(x) - int(place / _DIGITS_PER_BIT), 0) + 64):
        scaled = x * down / up
        n = int((scaled.mid() + 0.5).mid().floor().fmpz())
        if not abs(scaled - n) < 0.75:
            raise TooWideError("a ball is too wide for its last place")
    return Enclosure(_quotient((n - 1) * up, down), _quotient((n + 1) * up, down))


def _quotient(n: int, d: int) -> Fraction:
    """Python's gcd is the faster for short numbers, and FLINT's by far for long ones."""
    return Fraction(n, d) if d.bit_length() < 1000 else to_fraction(fmpq(n, d))


def place_below(bits: int) -> int:
    """The largest power of ten that is at most 2^bits."""
    return math.floor(bits * _DIGITS_PER_BIT)


def last_place(x: arb, digits: int) -> int:
    """The power of ten of the last of so many significant digits of x."""
    if x.mid().is_zero():
        return -digits
    mantissa, exponent = x.mid().man_exp()
    size = math.log10(abs(int(mantissa))) + int(exponent) * _DIGITS_PER_BIT
    return math.floor(size + 1e-6) - digits + 1  # so that 0.1 and 0.0999... get the same place


def roomy(x: arb, digits: int) -> Enclosure:
    """x to so many digits, or to fewer if that would leave the verifier little room."""
    place = last_place(x, digits)
    if not x.is_exact():
        floor = place_below(magnitude(x.rad())) + 4
        place = floor if x.mid().is_zero() else max(place, floor)
    return at_place(x, place)


def covering(x: arb) -> Enclosure:
    """A decimal enclosure that is barely wider than the ball, for stating a hypothesis."""
    lower, upper = bounds(x)
    if lower == upper:
        return Enclosure.exactly(lower)
    place = place_below(magnitude(x.rad())) - 4
    limits.EXPONENT.check(max(abs(place), abs(place_below(magnitude(x)))), "a moment")
    unit = Fraction(10) ** place
    return Enclosure(math.floor(lower / unit) * unit, math.ceil(upper / unit) * unit)

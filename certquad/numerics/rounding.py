"""Rounding exact numbers to decimal digits and to binary floating point. Ties go to even."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial

from flint import fmpz

Rounding = Callable[[Fraction], Fraction]
"""A monotone map from each number to the nearest one of some format."""

_LEAST_EXPONENT = {11: -24, 24: -149, 53: -1074, 64: -16445, 113: -16494}


def decimal_exponent(x: Fraction) -> int:
    """The e with 10^e <= |x| < 10^(e+1), for x != 0."""
    return quotient_exponent(abs(x.numerator), x.denominator)


def quotient_exponent(n: int, d: int) -> int:
    """That of n / d, for positive numbers that need not be in lowest terms."""
    e = math.floor(math.log10(n) - math.log10(d)) + 1  # a guess, raised so that it is not too low
    while n * 10 ** max(-e, 0) < d * 10 ** max(e, 0):
        e -= 1
    return e


def round_decimal(x: Fraction, digits: int) -> Fraction:
    """The nearest number of so many significant digits."""
    if x == 0:
        return x
    unit = Fraction(10) ** (decimal_exponent(x) - digits + 1)
    return round(x / unit) * unit


def binary_exponent(x: Fraction) -> int:
    """The e with 2^e <= |x| < 2^(e+1), for x != 0."""
    e = x.numerator.bit_length() - x.denominator.bit_length()
    return e - (abs(x.numerator) << max(-e, 0) < x.denominator << max(e, 0))


def round_binary(x: Fraction, bits: int, least_exponent: int | None = None) -> Fraction:
    """The nearest number of so many bits that is a multiple of 2^least_exponent. No overflow."""
    if x == 0:
        return x
    last = binary_exponent(x) - bits + 1
    last = last if least_exponent is None else max(last, least_exponent)
    up, down = max(-last, 0), max(last, 0)
    divisor = x.denominator << down
    units, rest = divmod(x.numerator << up, divisor)
    units += 2 * rest + units % 2 > divisor
    return Fraction(units << down, 1 << up)


def round_float(x: Fraction, bits: int) -> Fraction:
    """The nearest float of this precision, with the gradual underflow of its IEEE 754 format."""
    if bits == 53:
        numerator, denominator = x.as_integer_ratio()
        if numerator.bit_length() < 1000:  # Python rounds a quotient of integers correctly
            return Fraction(*(numerator / denominator).as_integer_ratio())
    return round_binary(x, bits, _LEAST_EXPONENT.get(bits))


def spacing(x: Fraction, bits: int) -> Fraction:
    """The gap between the floats of this precision near x."""
    least = _LEAST_EXPONENT.get(bits)
    if not x:  # past float64, the least subnormal number is too long to be of use
        return Fraction(0) if least is None or bits > 53 else Fraction(2) ** least
    last = binary_exponent(x) - bits + 1
    return _power_of_two(last if least is None else max(last, least))


def is_subnormal(x: Fraction, bits: int) -> bool:
    """Whether x != 0 lies below the floats that have all these bits, in their IEEE 754 format."""
    return bits in _LEAST_EXPONENT and binary_exponent(x) - bits + 1 < _LEAST_EXPONENT[bits]


@lru_cache(maxsize=1024)
def _power_of_two(power: int) -> Fraction:
    return Fraction(2) ** power


def spelling_digits(bits: int) -> int:
    """The decimal digits that tell all floats of this precision apart: 9 for 24, 17 for 53."""
    return bits * 30103 // 100000 + 2


def to_digits(digits: int) -> Rounding:
    """Rounding to so many significant decimal digits."""
    return partial(round_decimal, digits=digits)


def to_bits(bits: int) -> Rounding:
    """Rounding to so many significant bits, with no bound on the exponent."""
    return partial(round_binary, bits=bits)


FLOAT32: Rounding = partial(round_float, bits=24)
FLOAT64: Rounding = partial(round_float, bits=53)
FLOAT128: Rounding = partial(round_float, bits=113)


def decimal_text(x: Fraction, digits: int) -> str:
    """x rounded to so many significant digits, trailing zeros kept; "0" for zero."""
    if x == 0:
        return "0"
    e = decimal_exponent(x)
    figures = str(fmpz(round(abs(x) / Fraction(10) ** (e - digits + 1))))
    e += len(figures) - digits  # rounding up can reach the next power of ten
    return _place_point("-" if x < 0 else "", figures[:digits], e)


def terminating_text(x: Fraction) -> str | None:
    """The exact decimal expansion of x, or None if it does not end."""
    n, d = x.as_integer_ratio()
    twos = (d & -d).bit_length() - 1
    fives = round(math.log(d >> twos, 5))
    is_short = n.bit_length() + d.bit_length() < 600  # for these, int is faster than fmpz
    five = 5 if is_short else fmpz(5)
    if five**fives != d >> twos:
        return None
    places = max(twos, fives)
    figures = str((abs(n) << (places - twos)) * five ** (places - fives))
    kept = figures if len(figures) <= 21 else figures.rstrip("0")
    return _place_point("-" if n < 0 else "", kept, len(figures) - 1 - places)


def _place_point(sign: str, figures: str, e: int) -> str:
    """The text of d.ddd × 10^e, with an exponent only where plain digits would mislead or tire."""
    if -6 <= e < 0:
        return f"{sign}0.{'0' * (-e - 1)}{figures}"
    whole, suffix = (e + 1, "") if 0 <= e < len(figures) else (1, f"e{e:+03d}")
    return f"{sign}{figures[:whole]}.{figures[whole:]}".rstrip(".") + suffix

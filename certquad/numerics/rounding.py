"""Rounding exact numbers to decimal digits and to binary floating point. Ties go to even."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from flint import fmpz

Rounding = Callable[[Fraction], Fraction]
"""A monotone map from each number to the nearest one of some format."""


def decimal_exponent(x: Fraction) -> int:
    """The e with 10^e <= |x| < 10^(e+1), for x != 0."""
    size = abs(x)
    e = math.floor(math.log10(size.numerator) - math.log10(size.denominator))  # a guess
    while Fraction(10) ** e > size:
        e -= 1
    while Fraction(10) ** (e + 1) <= size:
        e += 1
    return e


def round_decimal(x: Fraction, digits: int) -> Fraction:
    """The nearest number of so many significant digits."""
    if x == 0:
        return x
    unit = Fraction(10) ** (decimal_exponent(x) - digits + 1)
    return round(x / unit) * unit


def round_binary(x: Fraction, bits: int, least_exponent: int | None = None) -> Fraction:
    """The nearest number of so many bits that is a multiple of 2^least_exponent. No overflow."""
    if x == 0:
        return x
    e = x.numerator.bit_length() - x.denominator.bit_length()
    if Fraction(2) ** e > abs(x):
        e -= 1
    last = e - bits + 1
    unit = Fraction(2) ** (last if least_exponent is None else max(last, least_exponent))
    return round(x / unit) * unit


def to_digits(digits: int) -> Rounding:
    return partial(round_decimal, digits=digits)


def to_bits(bits: int) -> Rounding:
    return partial(round_binary, bits=bits)


FLOAT32: Rounding = partial(round_binary, bits=24, least_exponent=-149)
FLOAT64: Rounding = partial(round_binary, bits=53, least_exponent=-1074)
FLOAT128: Rounding = partial(round_binary, bits=113, least_exponent=-16494)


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
    twos = (x.denominator & -x.denominator).bit_length() - 1
    fives = round(math.log(x.denominator >> twos, 5))
    if fmpz(5) ** fives != x.denominator >> twos:
        return None
    places = max(twos, fives)
    figures = str(abs(x.numerator) * fmpz(2) ** (places - twos) * fmpz(5) ** (places - fives))
    kept = figures if len(figures) <= 21 else figures.rstrip("0")
    return _place_point("-" if x < 0 else "", kept, len(figures) - 1 - places)


def _place_point(sign: str, figures: str, e: int) -> str:
    """The text of d.ddd × 10^e, with an exponent only where plain digits would mislead or tire."""
    if -6 <= e < 0:
        return f"{sign}0.{'0' * (-e - 1)}{figures}"
    whole, suffix = (e + 1, "") if 0 <= e < len(figures) else (1, f"e{e:+03d}")
    return f"{sign}{figures[:whole]}.{figures[whole:]}".rstrip(".") + suffix

"""Exact numbers: their text, and the passage between Fraction and FLINT.

Text goes through fmpz because int and str refuse to convert more than 4,300 digits.
"""

import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import cast

from flint import fmpq, fmpz

from certquad import limits
from certquad.errors import InputError, quoted

Rational = int | float | str | Fraction | Decimal
"""What a caller may pass for an exact number. A float means its shortest decimal: 0.1 is 1/10."""

UNSIGNED_DECIMAL = r"(?=\.?[0-9])([0-9]*+)(?:\.([0-9]*+))?(?:[eEdD]([+-]?[0-9]++))?"
"""The pattern of 3, .5, 2.5e-3 and 1d-3. Its groups are the digits before the point, those after
it, and the exponent."""
_DECIMAL = re.compile(rf"([+-]?){UNSIGNED_DECIMAL}")
_SHORT_BITS = 60  # a gcd with so short a number costs less than avoiding it


def to_fmpq(x: Fraction | int) -> fmpq:
    """The same number for FLINT, whose rationals never equal Python's."""
    return fmpq(x.numerator, x.denominator)


def to_fraction(x: fmpq) -> Fraction:
    """The same number for Python, with no second gcd."""
    return reduced_fraction(int(x.p), int(x.q))


def reduced_fraction(numerator: int, denominator: int) -> Fraction:
    """The Fraction of a pair that is already in lowest terms, with a positive denominator."""
    if denominator.bit_length() < _SHORT_BITS:
        return Fraction(numerator, denominator)
    return Fraction(cast(numbers.Rational, _InLowestTerms(numerator, denominator)))


@numbers.Rational.register
class _InLowestTerms:
    """Fraction copies a Rational without taking a gcd, which is quadratic in CPython."""

    def __init__(self, numerator: int, denominator: int) -> None:
        self.numerator, self.denominator = numerator, denominator


def fraction_text(x: Fraction) -> str:
    """The number as "n" or "n/d"."""
    numerator = str(fmpz(x.numerator))
    return numerator if x.denominator == 1 else f"{numerator}/{fmpz(x.denominator)}"


def parse_fraction(text: str, place: str) -> Fraction:
    """The exact value of an integer, a decimal, or a quotient of two of them."""
    limits.NUMBER_LENGTH.check(len(text), place)
    parts = [_DECIMAL.fullmatch(part.strip()) for part in text.replace("−", "-").split("/")]
    values = [_decimal_value(part, place) for part in parts if part]
    if len(values) != len(parts) or len(values) > 2:
        raise InputError(f"{place}: {quoted(text)} is not a number such as 3, -0.25 or 1/3")
    if len(values) == 2 and values[1] == 0:
        raise InputError(f"{place}: {quoted(text)} divides by zero")
    return to_fraction(values[0] / values[1] if len(values) == 2 else values[0])


def _decimal_value(match: re.Match[str], place: str) -> fmpq:
    sign, whole, decimals, exponent = match.groups("")
    power = int(fmpz(exponent.lstrip("+") or "0"))
    limits.EXPONENT.check(abs(power), place)
    return fmpz(sign.strip("+") + whole + decimals) * fmpq(10) ** (power - len(decimals))


def parse_parameter(value: Rational, place: str) -> Fraction:
    """A short exact number from a user: a parameter, an end point or a fixed node."""
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        x = Fraction(value)
    else:
        x = parse_fraction(str(value), place)
    height = max(abs(x.numerator), x.denominator)
    limits.PARAMETER_LENGTH.check(height.bit_length() * 3 // 10, place)  # before it is spelled
    limits.PARAMETER_LENGTH.check(len(str(fmpz(height))), place)
    return x


def split_list(values: str | Iterable[Rational], place: str) -> list[Rational]:
    """The items of "a,b,c" or of a sequence."""
    if isinstance(values, str):
        return [item.strip() for item in values.split(",")] if values.strip() else []
    if not isinstance(values, Iterable):
        raise InputError(f"{place}: expected a list of numbers, not {quoted(values)}")
    return list(values)

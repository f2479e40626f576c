"""Numbers from memory: floats of any width, integers, Fractions, Decimals, mpmath's, strings."""

import math
import numbers
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

from certquad import limits
from certquad.errors import InputError, quoted
from certquad.numerics.rationals import fraction_text, to_fraction
from certquad.numerics.rounding import spacing, spelling_digits
from certquad.sheets.cells import parse_number
from certquad.sheets.literal import Ratio
from certquad.sheets.number import ONE, ZERO, Number
from certquad.sheets.source import Source


def to_number(x: Any, place: str = "number", line: int = 0) -> Number:
    """The Number of a Python object. A float is its exact binary value."""
    if isinstance(x, float):
        return binary_number(float(x), 53, line)
    if isinstance(x, bytes):
        x = x.decode("latin-1")
    if isinstance(x, str | Decimal):
        return replace(parse_number(str(x), place), line=line, source=None)
    if isinstance(x, fmpq | fmpz):
        x = to_fraction(fmpq(x))
    if isinstance(x, numbers.Rational) and not isinstance(x, bool):
        value = Fraction(int(x.numerator), int(x.denominator))
        size = value.numerator.bit_length() + value.denominator.bit_length()
        limits.NUMBER_LENGTH.check(size * 3 // 10, place)
        text = fraction_text(value)
        if value.denominator == 1:
            return Number(text, value, "integer", ONE, len(text.lstrip("-0")), line)
        return Number(text, value, "closed", line=line)
    if getattr(getattr(x, "dtype", None), "kind", "") == "f" and x.ndim == 0:
        import numpy

        return binary_number(x[()], numpy.finfo(x.dtype).nmant + 1, line)
    if hasattr(x, "_mpf_"):
        return _multiple_precision(x, place, line)
    raise InputError(f"{place}: {quoted(x)} is not a real number")


def exact_ratio(x: object) -> Ratio | None:
    """The value of an int or a finite float."""
    if isinstance(x, bool) or not isinstance(x, int | float):
        return None
    return x.as_integer_ratio() if isinstance(x, int) or math.isfinite(x) else None


def binary_number(
    x: Any, bits: int, line: int, start: int = 0, end: int = 0, source: Source | None = None
) -> Number:
    """A Python or NumPy float."""
    if x != x:
        return Number("nan", ZERO, "nan", ZERO, 0, line, start, end, source, bits=bits)
    try:
        value = Fraction(*x.as_integer_ratio())
    except OverflowError:
        sign = ONE if x > 0 else -ONE
        return Number(str(x), sign, "inf", ZERO, 0, line, start, end, source, bits=bits)
    unit, digits = spacing(value, bits), spelling_digits(bits) if value else 0
    return Number(str(x), value, "binary", unit, digits, line, start, end, source, bits=bits)


def _multiple_precision(x: Any, place: str, line: int) -> Number:
    """An mpf does not record its precision: `to_numbers` takes it from the longest in a list."""
    from mpmath.libmp import to_str

    sign, mantissa, exponent, length = x._mpf_
    if not mantissa:
        return binary_number(float(x), 53, line)
    limits.EXPONENT.check(abs(exponent + length) * 3 // 10, place)
    limits.NUMBER_LENGTH.check(length * 3 // 10, place)
    value = (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)
    bits = max(int(length), 53)
    digits = spelling_digits(bits)
    text = to_str(x._mpf_, digits)
    return Number(text, value, "binary", spacing(value, bits), digits, line, bits=bits)


def to_numbers(values: Any, name: str) -> list[Number]:
    """The Numbers of a sequence. A matrix of one row or one column counts as a sequence."""
    if getattr(values, "ndim", 1) > 1 and values.size == max(values.shape):
        values = getattr(values, "values", values).flat
    try:
        if isinstance(values, str | bytes | dict | set):
            raise TypeError
        items = list(values)
    except TypeError:
        raise InputError(f"{name}: expected a list of numbers, not {quoted(values)}") from None
    found = [to_number(x, f"{name}, entry {i}", i) for i, x in enumerate(items, 1)]
    bits = max(
        (n.bits for n, x in zip(found, items, strict=True) if hasattr(x, "_mpf_")), default=0
    )
    return [
        replace(
            n, bits=bits, unit=spacing(n.value, bits), digits=n.digits and spelling_digits(bits)
        )
        if hasattr(x, "_mpf_") and n.finite
        else n
        for n, x in zip(found, items, strict=True)
    ]

"""Text and numbers from a file, as a verdict prints them: in ASCII, short, and true."""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from .arithmetic import Exact, Interval

SHOWN_DIGITS = 12
LONGEST_TEXT = 200


def quoted(text: str) -> str:
    """Text from a file as one line of ASCII in quotes. A cut is marked."""
    if len(text) <= LONGEST_TEXT:
        return ascii(text)
    return f"{text[:LONGEST_TEXT]!a}... (cut from {len(text)} characters)"


def value_text(x: Interval) -> str:
    """A short exact value as it is, and any other as a decimal interval that holds it."""
    if x.is_exact and _is_shorter(x.lower, SHOWN_DIGITS):
        return str(x.lower)
    place = decimal_exponent(max(-x.lower, x.upper)) + 1 - SHOWN_DIGITS
    unit = Fraction(10) ** place
    lower, upper = math.floor(x.lower / unit), math.ceil(x.upper / unit)
    return f"in [{Decimal(f'{lower}e{place}'):g}, {Decimal(f'{upper}e{place}'):g}]"


def decimal_exponent(x: Fraction) -> int:
    """The e with 10^e <= x < 10^(e+1), for x > 0."""
    n, d = x.numerator, x.denominator
    guess = math.floor(math.log10(n) - math.log10(d))  # off by 1 at most
    candidates = guess - 1, guess, guess + 1
    return max(e for e in candidates if d * 10 ** max(e, 0) <= n * 10 ** max(-e, 0))


def listed(values: Iterable[Exact]) -> str:
    """Python refuses to print a very long integer."""
    return ",".join(str(x) if _is_shorter(x, 600) else "<long>" for x in values)


def _is_shorter(x: Exact, digits: int) -> bool:
    return bool(max(abs(x.numerator), x.denominator) < 10**digits)

"""The text of correctly rounded numbers: in decimal digits, or as binary floating point."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from certquad.errors import InputError, UndecidedError
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rounding import (
    FLOAT32,
    FLOAT64,
    FLOAT128,
    Rounding,
    decimal_exponent,
    decimal_text,
    terminating_text,
    to_digits,
)
from certquad.rules.rule import Formula


@dataclass(frozen=True)
class Binary:
    """An IEEE 754 format."""

    name: str
    rounding: Rounding
    spelling_digits: int
    """So many digits tell any two of its numbers apart."""
    overflow_exponent: int

    def overflows(self, x: Fraction) -> bool:
        """Whether x rounds to infinity."""
        return abs(self.rounding(x)) >= 1 << self.overflow_exponent


PRECISIONS = {
    binary.name: binary
    for binary in (
        Binary("float32", FLOAT32, 9, 128),
        Binary("float64", FLOAT64, 17, 1024),
        Binary("float128", FLOAT128, 36, 16384),
    )
}
OTHER_NAMES = {"single": "float32", "double": "float64", "quad": "float128"}
_SPARE_DIGITS = 8
"""A float is spelled with at most so many more digits, to keep those of the true value."""


@dataclass(frozen=True)
class Style:
    """How numbers are written. At least one of `digits` and `binary` is set.

    With both, they are decimals of so many digits that a compiler will store in that format.
    """

    digits: int | None = None
    binary: Binary | None = None
    is_hex: bool = False
    allows_intervals: bool = False
    """Whether an entry whose rounding cannot be decided is written as [a, b], and not refused."""

    @property
    def precision(self) -> str | None:
        """The name of the binary format."""
        return self.binary.name if self.binary else None

    @property
    def rounding(self) -> Rounding:
        """The rounding that the heading speaks of."""
        return (
            self.binary.rounding if self.binary and not self.digits else to_digits(self.digits or 1)
        )

    def __str__(self) -> str:
        return f"{self.digits} significant digits" if self.digits else f"{self.precision}"


@dataclass(frozen=True)
class Numerals:
    """The texts of a formula's entries, with the nodes ascending."""

    nodes: list[str]
    weights: list[str]
    underflows: int
    """The entries that are written as 0 only because the binary format ends above them."""


def spell(formula: Formula, style: Style) -> Numerals:
    """The formula's entries in this style. Raises InputError if one overflows."""
    binary, n = style.binary, formula.points
    try:
        values = _entries(formula, style.rounding)
    except UndecidedError:
        if not style.allows_intervals:
            raise
        texts = [
            digits_or_interval(x, style.digits or 1) for x in (*formula.nodes, *formula.weights)
        ]
        return Numerals(texts[:n], texts[n:], 0)
    if binary and any(map(binary.overflows, values)):
        raise InputError(
            f"level {formula.level} has a node or weight that is too large for {binary.name}; "
            "choose a wider --precision, or --digits with a format such as csv"
        )
    if binary is None or style.digits:
        texts = [decimal_text(x, style.digits or 1) for x in values]
    elif style.is_hex:
        texts = [hex_text(x) for x in values]
    elif binary.name == "float64":
        texts = [repr(float(x)) for x in values]
    else:
        texts = _spell_binary(formula, values, binary)
    underflows = 0
    for i, enclosure in enumerate((*formula.nodes, *formula.weights)):
        if binary and 0 not in enclosure and binary.rounding(values[i]) == 0:
            underflows += 1
            texts[i] = "0" if values[i] else texts[i]  # compilers refuse such a literal
    return Numerals(texts[:n], texts[n:], underflows)


def _entries(formula: Formula, rounding: Rounding) -> list[Fraction]:
    nodes, weights = formula.rounded(rounding)
    return nodes + weights


def _spell_binary(formula: Formula, floats: Sequence[Fraction], binary: Binary) -> list[str]:
    """Decimals that read back as the floats, with the digits of the true values where possible.

    The last digits of a float's own expansion are noise, and would be taken for faults.
    """
    texts: dict[int, str] = {}
    with suppress(UndecidedError):
        for digits in range(binary.spelling_digits, binary.spelling_digits + _SPARE_DIGITS):
            for i, x in enumerate(_entries(formula, to_digits(digits))):
                # Some readers of float32 go through float64.
                detour = FLOAT64(x) if binary.name == "float32" else x
                if i not in texts and binary.rounding(x) == floats[i] == binary.rounding(detour):
                    texts[i] = decimal_text(x if floats[i] else floats[i], digits)
            if len(texts) == len(floats):
                break
    return [texts.get(i) or decimal_text(x, binary.spelling_digits) for i, x in enumerate(floats)]


def digits_or_interval(x: Enclosure, digits: int) -> str:
    """The correct rounding if the enclosure decides it, and else the enclosure as "[a, b]"."""
    lower, upper = decimal_text(x.lower, digits), decimal_text(x.upper, digits)
    known = max(x.digits or 0, 0) if 0 not in x else 0
    return lower if lower == upper else interval_text(x, max(min(digits, known + 2), 3))


def interval_text(x: Enclosure, digits: int) -> str:
    """The text "[a, b]" of an interval that holds x, with ends of so many digits."""

    def outward(end: Fraction, to_whole: Callable[[Fraction], int]) -> str:
        unit = Fraction(10) ** (decimal_exponent(end or Fraction(1)) + 1 - digits)
        rounded = to_whole(end / unit) * unit
        return terminating_text(rounded) or decimal_text(rounded, digits)

    return f"[{outward(x.lower, math.floor)}, {outward(x.upper, math.ceil)}]"


def hex_text(x: Fraction) -> str:
    """A binary fraction as C99 writes it: 0x1.8p-1 for 3/4."""
    if x == 0:
        return "0x0.0p+0"
    bits = abs(x.numerator).bit_length() - 1
    figures = f"{abs(x.numerator) << (-bits % 4):x}"
    exponent = bits - (x.denominator.bit_length() - 1)
    return f"{'-' * (x < 0)}0x1.{figures[1:].rstrip('0') or '0'}p{exponent:+d}"


def with_point(text: str) -> str:
    """A numeral that no language takes for an integer."""
    mantissa, e, exponent = text.partition("e")
    if "." in mantissa:
        return text
    return f"{mantissa}.{e}{exponent}" if e or mantissa != "0" else "0.0"

"""The text of correctly rounded numbers: in decimal digits, or as binary floating point."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from certquad.errors import InputError, UndecidedError
from certquad.numerics.rounding import FLOAT32, FLOAT64, FLOAT128, Rounding, decimal_text, to_digits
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
        return abs(self.rounding(x)) >= 1 << self.overflow_exponent


PRECISIONS = {
    binary.name: binary
    for binary in (
        Binary("float32", FLOAT32, 9, 128),
        Binary("float64", FLOAT64, 17, 1024),
        Binary("float128", FLOAT128, 36, 16384),
    )
}


@dataclass(frozen=True)
class Style:
    """How numbers are written. At least one of `digits` and `binary` is set.

    With both, they are decimals of so many digits that a compiler will store in that format.
    """

    digits: int | None = None
    binary: Binary | None = None
    is_hex: bool = False

    @property
    def precision(self) -> str | None:
        return self.binary.name if self.binary else None

    def __str__(self) -> str:
        return f"{self.digits} significant digits" if self.digits else f"{self.precision}"


@dataclass(frozen=True)
class Numerals:
    nodes: list[str]
    weights: list[str]
    underflows: int
    """The entries that are written as 0 only because the binary format ends above them."""


def spell(formula: Formula, style: Style) -> Numerals:
    """The formula's entries in this style. Raises InputError if one overflows."""
    binary, n = style.binary, formula.points
    rounding = binary.rounding if binary and not style.digits else to_digits(style.digits or 1)
    values = _entries(formula, rounding)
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
        for digits in range(binary.spelling_digits, binary.spelling_digits + 8):
            for i, x in enumerate(_entries(formula, to_digits(digits))):
                # Some readers of float32 go through float64.
                detour = FLOAT64(x) if binary.name == "float32" else x
                if i not in texts and binary.rounding(x) == floats[i] == binary.rounding(detour):
                    texts[i] = decimal_text(x if floats[i] else floats[i], digits)
            if len(texts) == len(floats):
                break
    return [texts.get(i) or decimal_text(x, binary.spelling_digits) for i, x in enumerate(floats)]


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

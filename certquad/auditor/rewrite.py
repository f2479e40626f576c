"""A copy of a file in which only some numbers are changed, each in its own notation."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from certquad.reading.number import Number
from certquad.reading.source import Source


@dataclass(frozen=True)
class Correction:
    """An entry and what its `value` should be, known to more digits than will be printed."""

    number: Number
    value: Fraction
    digits: int | None = None
    """Significant digits to print. By default, the entry keeps its last place; a NaN, a closed
    form or an entry of very few digits gets 17. Give it where a digit was dropped or added."""


@dataclass(frozen=True)
class Rewritten:
    files: dict[Source, bytes]
    """The new contents of each file that has a corrected entry."""
    refused: tuple[tuple[Number, str], ...]
    """Entries that could not be changed, with the reason."""


def respell(correction: Correction) -> str:
    """The text that takes the place of `number.text`, for a report to show beside it."""
    raise NotImplementedError


def rewrite(corrections: Iterable[Correction]) -> Rewritten:
    """Apply the corrections. Every other byte of a file stays as it is.

    An entry that refers to another is mended there. A Fortran literal that would be rounded to
    single precision gains a D exponent.
    """
    raise NotImplementedError

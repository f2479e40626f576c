"""The parts of a report, before they become LaTeX or HTML."""

from collections.abc import Sequence
from dataclasses import dataclass

from certquad.publish.sheet import Table
from certquad.rules.rule import Formula


@dataclass(frozen=True)
class Literal:
    """Text to be shown as it is. Only this may hold a user's text."""

    text: str


Text = Sequence[str | Literal]
"""A string is our own prose, with mathematics in TeX between dollar signs."""


@dataclass(frozen=True)
class Heading:
    """The title of a part."""

    text: str


@dataclass(frozen=True)
class Paragraph:
    """Prose, or one long formula that may break across lines."""

    text: Text
    is_formula: bool = False


@dataclass(frozen=True)
class Grid:
    """A table of short cells. The first row is the header."""

    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Lines:
    """Commands and their output, shown as they are."""

    lines: Sequence[str]


@dataclass(frozen=True)
class Picture:
    """The figure of the levels up to a formula."""

    formula: Formula
    caption: str


Block = Heading | Paragraph | Grid | Lines | Picture | Table


def say(*text: str | Literal) -> Paragraph:
    """A paragraph of these parts."""
    return Paragraph(text)

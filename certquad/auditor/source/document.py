"""What the readers find in a file: arrays of numbers, and what the file says about them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from certquad.sheets.assumption import Assumption
from certquad.sheets.number import Number
from certquad.sheets.source import Source

Role = Literal["node", "weight", "other"]


@dataclass(frozen=True, eq=False)
class Array:
    """A list of numbers that may be nodes or weights: an array in code, or a table's column.

    The entries are as the file has them, in its order: halves are not mirrored, and padding
    zeros are kept. Index and count columns, and integer arrays in code, are left out.
    """

    name: str
    """The variable, key or column heading; "column 2" if there is none. The rows of a nested
    literal are `name[0]`, `name[1]`, ..., or `name[key]` in a dictionary."""
    numbers: tuple[Number, ...]
    scope: tuple[str, ...] = ()
    """Where it stands, outermost first: classes, functions, branches, keys, blocks of a table:
    ("legendre_set", "n == 5"), ("gauss_detail<T,7,0>", "weights"), ("case 3",), ("3",).
    The arrays of one rule share a long prefix, or else (nodes and weights in two functions, or in
    two dictionaries) their last part. Arrays may have the same name and scope."""
    role: Role | None = None
    """Set only where the layout itself says so (Tasmanian, a triple, arrays from Python), or
    a column heading does. "other" is a column such as w*exp(x). Variable names are not judged."""
    group: int | None = None
    """Arrays of a document with the same group are the columns of one row-wise table, left to
    right, and have equal lengths. A column with blanks (Gauss weights beside Kronrod's) has no
    group, but has the scope of the others."""
    context: str = ""
    """The comment or title just above it. It is the user's text: a hint, never a claim."""
    size: int | None = None
    """A point count that the file states: in Tasmanian's list or an `n` column."""
    degree: int | None = None
    """A degree of exactness that the file states."""
    interval: tuple[Fraction | None, Fraction | None] | None = None
    """An interval that the file states; None for an infinite end."""
    assumptions: tuple[Assumption, ...] = ()
    """What the reader met outside the subset of the language that it reads exactly."""
    room: tuple[int, ...] = ()
    """The lengths of the axes that its declaration gives, which the entries may not fill."""

    @property
    def line(self) -> int:
        """That of its first entry."""
        return self.numbers[0].line

    @property
    def source(self) -> Source | None:
        """The file of its entries, or None for arrays in memory."""
        return self.numbers[0].source


@dataclass(frozen=True)
class Unread:
    """Numbers that look like a table, or like part of one, and that are in no Array."""

    source: Source | None
    line: int
    reason: str
    name: str = ""
    is_damaged: bool = False
    """Whether it is a table of nodes and weights with a hole in it."""


@dataclass(frozen=True)
class Document:
    """Everything read from one input, in the order of the file. No Array is empty."""

    arrays: tuple[Array, ...]
    unread: tuple[Unread, ...] = ()
    sources: tuple[Source, ...] = ()
    """The file that was named comes first. A Burkardt triple has three, Python arrays none."""
    opaque: tuple[str, ...] = ()
    """The names of a program's lists whose entries are formulas that are not followed."""

"""The one table of a file of columns: CSV, TSV, text, JSON or NumPy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from certquad.files import PathLike
from certquad.reading.number import Number
from certquad.reading.source import Source

Cell = Number | str
"""A number, or the text of a cell that holds none: "" if it is blank."""


@dataclass(frozen=True)
class Table:
    """Rows of equal length. A long file's rows are parsed as they are asked for, not stored."""

    source: Source
    header: tuple[str, ...]
    """One name a column, or () if the file has none."""
    rows: Sequence[tuple[Cell, ...]]
    lines: Sequence[int]
    """The line of each row."""
    title: str = ""
    """The comments and title rows above the table."""
    notes: Mapping[str, object] = field(default_factory=dict)
    """The members of a JSON object that are not columns, as `parse_json` gives them."""

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def column(self, index: int) -> list[Number]:
        """The numbers of a column. A blank or a word in it is an InputError naming the line."""
        raise NotImplementedError

    def scaled_column(self, index: int) -> tuple[list[int], int]:
        """A column as integers over one common denominator: the light path for long files.

        Anything that is not a finite rational number is an InputError naming the line.
        """
        raise NotImplementedError


def read_table(path: PathLike) -> Table:
    """The table in a file, or in standard input for "-". It has at least one row.

    Title rows, comments and blank rows are passed over; a row in the midst of the table is never
    dropped. JSON may be a list of numbers, of rows or of objects, or an object of lists, whose
    keys become the header; strings that spell numbers are numbers.
    """
    raise NotImplementedError

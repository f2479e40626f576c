"""A line of a table in any format, and whether it is data, data with a fault, or a title."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from certquad.sheets.cells import Cell, is_count, is_damaged, is_total, text_of
from certquad.sheets.number import Number

IsKnown = Callable[[str], bool]
"""Whether some words are among those that the caller looks for."""

NUMBERED_TITLE = re.compile(r"(?i)\b(?:n|level|order|rule|points)\b\W{0,4}[0-9]|[0-9]\W?point")
_NUMBERED_HEADING = re.compile(r"([,;\t])0(?:\1[1](?:\1[2])?)?")
"""What pandas writes above unnamed columns. Its plain "0,1" may well be data."""
_SHORT = 4
"""The most digits that a number in a title usually has: "alpha 0.25"."""


@dataclass(slots=True)
class Row:
    """A blank line has no cells. Nor has a comment, but it has its `text`."""

    line: int
    cells: list[Cell]
    text: str = ""
    is_separated: bool = True
    """Whether marks part the cells, so that a blank one shows."""
    after_gap: bool = False

    @property
    def width(self) -> int:
        """Its cells up to the last that is filled."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width

    @property
    def numbers(self) -> list[Number]:
        return [cell for cell in self.cells if isinstance(cell, Number)]

    @property
    def words(self) -> list[str]:
        """The cells that are filled and hold no number."""
        return [cell for cell in self.cells if isinstance(cell, str) and cell]

    @property
    def is_sum(self) -> bool:
        return any(is_total(word) or word == "mass" for word in self.words)

    @property
    def is_numbered_heading(self) -> bool:
        return _NUMBERED_HEADING.fullmatch(self.text) is not None


def is_data(row: Row, is_label: IsKnown) -> bool:
    """Whether a line is surely a row, whatever stands near it. A known label may begin it."""
    numbers, words = row.numbers, row.words
    if all(map(is_damaged, words)):
        return bool(numbers or words) and not (row.line == 1 and row.is_numbered_heading)
    if not numbers or row.is_sum:
        return False
    if all(map(is_count, numbers)) and (len(numbers) > 1 or numbers[0].value):
        # "gauss, 0, 2", but not "n = 3"
        return len(numbers) > len(words) and row.cells[: row.width][-2:] == numbers[-2:]
    if row.cells[: len(words)] == words and is_label(" ".join(words)):
        return True
    is_prose = len(words) > 1 and all(number.digits <= _SHORT for number in numbers)
    return len(numbers) > 1 and len(words) <= len(numbers) + 1 and not is_prose


def is_damaged_row(row: Row, neighbour: Row) -> bool:
    """Whether a line beside a row, or under a heading, is a row with a word for a number.

    What is left of it must be a number that is long, or ends at the same place as those beside
    it. The titles "Gauss 3" and "alpha 0.5" have the form of a row, so a short number needs more.
    """
    if row.is_sum or any(word.endswith((":", "=")) for word in row.words):
        return False
    labels = len(neighbour.words) if neighbour.numbers else 0
    if sum(not is_damaged(word) for word in row.words) > labels + 1:
        return False
    numbers = row.numbers
    units = {n.unit for n in neighbour.numbers}
    is_long = any(n.digits > _SHORT or (n.digits > 2 and n.unit in units) for n in numbers)
    if is_long or any(map(is_damaged, row.words)):
        return row.width <= len(neighbour.cells)
    if neighbour.width not in (row.width, len(row.cells)) or NUMBERED_TITLE.search(row.text):
        return False
    if row.is_separated:
        return any(not is_count(n) or n.value <= 1 for n in numbers)
    if abs(row.line - neighbour.line) > 1 or not numbers:
        return False
    if row.cells[0] is numbers[0]:
        return any(abs(n.value) <= 1 for n in numbers) or not all(map(is_count, numbers))
    if all(map(is_count, numbers)):
        return numbers[-1].text == text_of(neighbour.cells[-1]) == "1"
    return neighbour.line < row.line

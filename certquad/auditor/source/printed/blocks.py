"""The rows of a printed table, cut into blocks at its titles and headings."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeGuard

from certquad.auditor.source.headings import meaning_of
from certquad.sheets.cells import Cell, is_damaged, is_total
from certquad.sheets.delimited import NUMBERED_HEADER
from certquad.sheets.number import Number

_LONGEST_HEADING = 100
"""A longer cell is prose, which may well speak of nodes and weights."""
_COUNT = re.compile(r"\s*+[nN] ?= ?[0-9]++")
_NEW_RULE = re.compile(r"\b(?:n|level|order|rule|points)\b\W{0,4}[0-9]|[0-9]\W?point", re.I)


@dataclass(slots=True)
class Row:
    """A line of a table. A blank line has no cells; a comment has none, but has its `text`."""

    line: int
    cells: list[Cell]
    text: str = ""
    after_gap: bool = False


@dataclass
class Block:
    """Rows of numbers with no title between them."""

    header: list[str]
    titles: list[str]
    rows: list[Row] = field(default_factory=list)


def is_count(cell: Cell) -> TypeGuard[Number]:
    """Whether a cell is a whole number from 0 up, printed as one."""
    return isinstance(cell, Number) and cell.form == "integer" and cell.value >= 0


def blocks_of(rows: Iterable[Row]) -> Iterator[Block]:
    """A block with no heading of its own keeps that of the block before it."""
    block = Block([], [])
    above: list[Row] = []
    gap = False
    lines = [Row(0, []), *rows, Row(0, [])]
    for before, row, after in zip(lines, lines[1:], lines[2:], strict=False):
        if _is_count_line(row, after) or not (_is_data(row) or _is_among_data(before, row, after)):
            above += [row] if row.text else []
            gap = True
            continue
        if above and not _continues(block, above):
            if block.rows:
                yield block
            block = _begin(above, row, block.header)
        row.after_gap = gap and bool(block.rows) and before.line != row.line
        block.rows.append(row)
        above, gap = [], False
    if block.rows:
        yield block


def _is_count_line(row: Row, after: Row) -> bool:
    """A point count alone on the line above its rule."""
    cells = [cell for cell in row.cells if cell != ""]
    return len(cells) == 1 < len(after.cells) and is_count(cells[0]) and cells[0].value > 0


def _is_among_data(before: Row, row: Row, after: Row) -> bool:
    """A row in the midst of a table is part of it, even if a word has replaced a number."""
    digits = [c.digits for c in row.cells if isinstance(c, Number) and c.form == "decimal"]
    if not digits or _is_sum(row):
        return False
    width = len(row.cells)
    if len(before.cells) == width and _is_data(before):
        return len(after.cells) in (0, width)
    return max(digits) > 4 and len(after.cells) == width and _is_data(after)


def _is_sum(row: Row) -> bool:
    return any(is_total(cell) or cell == "mass" for cell in row.cells)


def _is_data(row: Row) -> bool:
    numbers = [cell for cell in row.cells if isinstance(cell, Number)]
    words = [cell for cell in row.cells if isinstance(cell, str) and cell]
    if not numbers:
        return bool(words) and all(map(is_damaged, words))
    if all(map(is_damaged, words)):
        return not (row.line == 1 and NUMBERED_HEADER.fullmatch(row.text))
    if _is_sum(row):
        return False
    if all(map(is_count, numbers)) and (
        len(numbers) > 1 or numbers[0].value
    ):  # "n = 3", but not "gauss, 0, 2"
        return len(numbers) > len(words) and row.cells[-2:] == numbers[-2:]
    labelled = row.cells[: len(words)] == words and meaning_of(" ".join(words)) in _ROLES
    if len(numbers) == 1:
        return labelled
    is_prose = len(words) > 1 and all(number.digits <= 4 for number in numbers)
    return labelled or (len(words) <= len(numbers) + 1 and not is_prose)


_ROLES = ("node", "weight")


def _continues(block: Block, above: Sequence[Row]) -> bool:
    """Whether these lines only interrupt a block: remarks, or its heading again on a new page."""
    return bool(block.rows) and all(
        _names(row.cells) == block.header if row.cells else not _NEW_RULE.search(row.text)
        for row in above
    )


def _names(cells: Sequence[Cell]) -> list[str]:
    return [cell if isinstance(cell, str) else cell.text for cell in cells]


def _begin(above: Sequence[Row], first: Row, inherited: list[str]) -> Block:
    width = len(first.cells)
    headers = [
        (min(known, 2), at, names)
        for at, row in enumerate(above[-4:], max(len(above) - 4, 0))
        for names in _spellings(row, width)
        if max(map(len, names), default=0) <= _LONGEST_HEADING
        if (known := sum(meaning_of(name) is not None for name in names)) > 1
        or (_is_only_words(row) and (known or (row.cells and not inherited)))
    ]
    _, at, header = max(headers, key=lambda h: h[:2], default=(0, -1, inherited))
    titles = [row.text for i, row in enumerate(above) if i != at or _NEW_RULE.search(row.text)]
    return Block(header, titles[-20:])


def _is_only_words(row: Row) -> bool:
    return all(isinstance(cell, str) for cell in row.cells) and not _NEW_RULE.search(row.text)


def _spellings(row: Row, width: int) -> Iterator[list[str]]:
    """The ways to read a line as the headings of this many columns."""
    text = row.text[:2000]
    names = _names(row.cells)
    if (count := _COUNT.match(text)) and _is_between_blanks(row):
        text, names = text[count.end() :].strip(), []
    if len(names) == width or (len(names) > width and not _is_between_blanks(row)):
        yield names
        return
    for pattern in (r"\s*[,;|\t]\s*", r"\s{2,}", r"\s+"):
        if len(parts := re.split(pattern, text)) == width:
            yield [part.strip('"') for part in parts]
            return
    if width > 2 and len(names) == width - 1:  # no heading above an index
        yield ["", *names]


def _is_between_blanks(row: Row) -> bool:
    return "\t" not in row.text and "".join(_names(row.cells)).replace(" ", "") == "".join(
        row.text.split()
    )

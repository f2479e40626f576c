"""The lines of a file, cut into grids of numbers at its titles and headings.

A line with a damaged cell stays among the rows, so that the fault is reported.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from certquad.sheets.cells import is_count, text_of
from certquad.sheets.heading import count_known, find_heading
from certquad.sheets.rows import NUMBERED_TITLE, IsKnown, Row, is_damaged_row, is_data

_NO_ROW = Row(0, [])
_MOST_TITLES = 4
"""So far above its rows a heading may stand, with units and titles between."""


@dataclass
class Grid:
    """Rows with no title between them. They may differ in width, and from the headings."""

    headings: list[str]
    titles: list[str]
    rows: list[Row]


def grids_of(lines: Iterable[Row], is_known: IsKnown, is_label: IsKnown) -> Iterator[Grid]:
    """`is_known` tells the headings of columns, and `is_label` the words that may begin a row.

    A grid with no known heading of its own keeps that of the grid before it.
    """
    headings: list[str] = []
    for above, rows in _blocks([*lines], is_known, is_label):
        width = max(row.width for row in rows[:2])
        line, names = find_heading(above[-_MOST_TITLES:], rows[0], width, is_known)
        if not count_known(names, is_known) and (headings or not (line and line.cells)):
            line, names = None, headings
        headings = names
        titles = [row.text for row in above if row is not line or NUMBERED_TITLE.search(row.text)]
        for at, part in enumerate(_of_one_width(rows)):
            is_headed = not at or any(len(row.numbers) > 1 for row in part)
            yield Grid(headings if is_headed else [], titles[-20:], part)


def _blocks(
    lines: list[Row], is_known: IsKnown, is_label: IsKnown
) -> Iterator[tuple[list[Row], list[Row]]]:
    """Each run of rows, after the titles and comments above it."""
    data = _data_among([line for line in lines if line.cells], is_known, is_label)
    above: list[Row] = []
    rows: list[Row] = []
    between: list[Row] = []
    for line in lines:
        if id(line) not in data:
            between.append(line)
            continue
        titles = [each for each in between if each.text]
        if not rows or not all(_only_interrupts(title, above) for title in titles):
            yield from [(above, rows)] * bool(rows)
            above, rows = titles, []
        line.after_gap = bool(rows and between) and between[-1].line != line.line
        rows.append(line)
        between = []
    yield from [(above, rows)] * bool(rows)


def _only_interrupts(line: Row, above: Sequence[Row]) -> bool:
    """Whether a line among rows is a remark, or their heading again on a new page."""
    if not line.cells:
        return not NUMBERED_TITLE.search(line.text)
    names = [*map(text_of, line.cells)]
    is_heading = line.width > 1 and not NUMBERED_TITLE.search(line.text)
    return is_heading and any(names == [*map(text_of, row.cells)] for row in above[-1:])


def _data_among(lines: list[Row], is_known: IsKnown, is_label: IsKnown) -> set[int]:
    """The identities of the lines that are rows, sound or damaged."""
    sure = {id(line) for line in lines if is_data(line, is_label)}
    counts = [
        line
        for line, after in pairwise(lines)
        if _is_count_above(line, after) and (after.numbers or count_known(after.words, is_known))
    ]
    # A lone 1 is what is left of a row, unless other counts follow or one row with no other 1.
    is_one_point = len(sure) == 2 and text_of(lines[-1].cells[-1]) != "1"
    if is_one_point or any(line.numbers[0].value > 1 for line in counts):
        sure -= {*map(id, counts)}
    padded = [_NO_ROW, *lines, _NO_ROW]
    return sure | {
        id(line)
        for before, line, after in zip(padded, lines, padded[2:], strict=False)
        if id(line) not in sure and line.words
        if any(id(each) in sure and is_damaged_row(line, each) for each in (before, after))
        or (is_damaged_row(line, before) and count_known(before.words, is_known) > 1)
    }


def _is_count_above(line: Row, after: Row) -> bool:
    """Whether it is a whole number alone, above the start of a wider row."""
    last = line.width - 1
    if last < 0 or not is_count(count := line.cells[last]) or count.value == 0:
        return False
    return not any(line.cells[:last] + after.cells[:last]) and after.width > line.width


def _of_one_width(rows: list[Row]) -> Iterator[list[Row]]:
    """Several rows of another width are another table: after a gap, or as a single column."""
    starts = {at for at, row in enumerate(rows) if row.after_gap}
    runs = [[*run] for _, run in groupby(range(len(rows)), lambda at: len(rows[at].cells) == 1)]
    starts |= {
        b[0] for a, b in pairwise(runs) if len(a) > 1 < len(b) and len(rows[b[0]].cells) == 1
    }
    pieces = [rows[start:end] for start, end in pairwise([*sorted({0, *starts}), len(rows)])]
    table = [*pieces[0]]
    for before, piece in pairwise(pieces):
        if len(before) + len(piece) > 2 and _filled(before).isdisjoint(_filled(piece)):
            yield table
            table = []
        table += piece
    yield table


def _filled(rows: Sequence[Row]) -> set[int]:
    return {len(row.cells) - row.cells.count("") for row in rows}

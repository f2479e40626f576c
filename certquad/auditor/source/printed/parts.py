"""Where one rule of a table ends: at a new point count, a new index, or a blank line.

Floats are enough here: a wrong guess makes a table that is not recognised, never a false proof.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from certquad.auditor.source.headings import plain_heading
from certquad.sheets.cells import Cell, text_of
from certquad.sheets.number import Number, approx
from certquad.sheets.rows import Row


def parts_of(rows: list[Row], keys: list[int], values: list[int]) -> list[tuple[str, list[Row]]]:
    """The label and the rows of each rule, told by the columns of keys and those of values."""
    parts = _split_at_keys(rows, keys)
    return [(label, piece) for label, part in parts for piece in _split_at_gaps(part, values)]


def _split_at_keys(rows: list[Row], keys: Sequence[int]) -> Iterator[tuple[str, list[Row]]]:
    """A rule ends where its point count or label changes, or where an index begins again."""
    labels: dict[int, list[str]] = {0: []}
    restarts: set[int] = set()
    for i in keys:
        marks = [(at, row.cells[i]) for at, row in enumerate(rows) if row.cells[i]]
        numbers = {at: int(cell.value) for at, cell in marks if isinstance(cell, Number)}
        if starts := _starts_of_index(numbers, len(rows)):
            restarts |= starts
            continue
        changes = marks[:1] + [b for a, b in pairwise(marks) if text_of(a[1]) != text_of(b[1])]
        if len(changes) == len(rows) and not numbers and text_of(marks[0][1])[-1] in "01":  # i=1
            restarts |= {at for at, cell in marks if cell == marks[0][1]}
        elif marks and marks[0][0] == 0 and _are_runs(changes, len(rows), bool(numbers)):
            for at, cell in changes:
                labels.setdefault(at, []).append(plain_heading(text_of(cell)))
    for start, end in pairwise([*sorted(labels if len(labels) > 1 else {0, *restarts}), len(rows)]):
        yield " ".join(labels.get(start, ())), rows[start:end]


def _starts_of_index(numbers: dict[int, int], rows: int) -> set[int]:
    """The rows at which an index begins, if this is one. A long one may have lost an entry."""
    if len(numbers) < rows - (rows > 4):
        return set()
    first = next(value - at for at, value in numbers.items())
    steps = [b - a == j - i for (i, a), (j, b) in pairwise(numbers.items()) if b != first]
    return {0, *(at for at, n in numbers.items() if n == first)} if steps and all(steps) else set()


def _are_runs(changes: Sequence[tuple[int, Cell]], rows: int, numeric: bool) -> bool:
    """Whether a column names rules, rather than marking rows (the level that added a node)."""
    distinct = {text_of(cell) for _, cell in changes}
    if len(changes) == rows:
        return False
    return len(distinct) == len(changes) or (
        numeric and 3 * len(distinct) > rows / 20 + 2 * len(changes)
    )


def _split_at_gaps(rows: list[Row], columns: Sequence[int]) -> list[list[Row]]:
    """The rows of each rule, judged by these columns; all together if gaps part no rules."""
    starts = [at for at, row in enumerate(rows) if row.after_gap or not at]
    pieces = [rows[start:end] for start, end in pairwise([*starts, len(rows)])]
    if len(pieces) == 1 or len(pieces) == len(rows):
        return [rows]
    table = [
        [[approx(c) for row in piece if isinstance(c := row.cells[i], Number)] for piece in pieces]
        for i in columns[:3]
    ]
    table = [column for column in table if all(column)]
    if any(map(_is_one_rule, table)):
        return [rows]
    return pieces if any(_same_mass(c) or _begin_again(c) for c in table) else [rows]


def _is_sorted(values: Sequence[float]) -> bool:
    steps = [*pairwise(values)]
    return all(a < b for a, b in steps) or all(a > b for a, b in steps)


def _is_one_rule(pieces: list[list[float]]) -> bool:
    """Whether these are nodes that run on across the gaps, or the two halves of a rule."""
    values = [x for piece in pieces for x in piece]
    if len(pieces) == 2 and sorted(filter(None, pieces[0])) == sorted(-x for x in pieces[1] if x):
        return True
    return _is_sorted(values) and (min(values) < 0 or len(values) > 3 + len(pieces))


def _same_mass(pieces: list[list[float]]) -> bool:
    """Whether most pieces are weights with one sum, perhaps of a half with the centre at an end."""

    def masses(piece: list[float]) -> list[float]:
        return [sum(piece), sum(piece) - piece[0] / 2, sum(piece) - piece[-1] / 2]

    def agree(first: list[float], second: list[float]) -> bool:
        pairs = ((a, b) for a in masses(first) for b in masses(second))
        return any(a > 1e-3 and math.isclose(a, b, rel_tol=1e-4) for a, b in pairs)

    return 2 * sum(agree(a, b) for a, b in pairwise(pieces)) >= len(pieces)


def _begin_again(pieces: list[list[float]]) -> bool:
    """Whether each piece is sorted and overlaps the one before it."""
    overlap = all(min(a) < max(b) and min(b) < max(a) for a, b in pairwise(pieces))
    long = all(len(piece) > 2 for piece in pieces) and min(pieces[0]) < 0 < max(pieces[0])
    return overlap and long and all(map(_is_sorted, pieces))

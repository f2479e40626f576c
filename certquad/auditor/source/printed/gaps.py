"""Whether the blank lines in a table part its rules, or are only blank lines.

Floats are enough here: a wrong guess makes a table that is not recognised, never a false proof.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

from certquad.auditor.source.printed.blocks import Row
from certquad.sheets.number import Number, approx


def split_at_gaps(rows: list[Row], columns: Sequence[int]) -> list[list[Row]]:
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

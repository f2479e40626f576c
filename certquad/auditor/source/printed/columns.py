"""Blocks of rows as arrays: which columns hold numbers, and where one rule ends."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise

from certquad.auditor.source.document import Array, Unread
from certquad.auditor.source.headings import has_both_signs, meaning_of, plain_heading, role_of
from certquad.auditor.source.printed.blocks import Block, Row, blocks_of, is_count
from certquad.auditor.source.printed.gaps import split_at_gaps
from certquad.errors import quoted
from certquad.sheets.bounds import CELLS
from certquad.sheets.cells import Cell, is_damaged
from certquad.sheets.number import Number, approx
from certquad.sheets.source import Source

_NOTHING = re.compile(r"[-–—.…\"〃]*")


class Columns:
    """Collects the arrays of the tables in one file."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.arrays: list[Array] = []
        self.unread: list[Unread] = []
        self._groups, self._blocks = count(), count(1)

    def read(self, rows: Iterable[Row], *, aligned: bool = True) -> None:
        """Rows are `aligned` if a separator shows which cells are blank."""
        for block in blocks_of(rows):
            self.read_block(block, (f"table {next(self._blocks)}",), aligned=aligned)

    def read_block(self, block: Block, scope: tuple[str, ...], *, aligned: bool = True) -> None:
        if _is_row_wise(block):
            self._read_rows(block, scope)
            return
        rows = block.rows if aligned else _with_blank_keys(block.rows)
        width = max(len(row.cells) for row in rows)
        CELLS.check(width * len(rows), self.source.place(rows[0].line))
        for row in rows:
            cells = ["" if isinstance(c, str) and _NOTHING.fullmatch(c) else c for c in row.cells]
            row.cells = cells + [""] * (width - len(cells))
        header = [*block.header, *[""] * width][:width]
        keys, values = _sort_columns(rows, header)
        if not values:
            return
        pieces = [
            (label, piece)
            for label, part in _split_at_keys(rows, keys)
            for piece in split_at_gaps(part, values)
        ]
        for at, (label, piece) in enumerate(pieces, 1):
            # Closed forms are often given for the small rules only.
            filled = [i for i in values if any(isinstance(row.cells[i], Number) for row in piece)]
            if self._is_unreadable(piece, filled if len(filled) > 1 else values, header):
                continue
            inner = (*scope, label or f"part {at}") if len(pieces) > 1 else scope
            stated = _stated(piece, keys, header)
            found = [Array(header[i], (), inner, context="\n".join(block.titles)) for i in values]
            self._add_columns(piece, dict(zip(values, found, strict=True)), stated)

    def _is_unreadable(self, rows: Sequence[Row], values: Sequence[int], header: list[str]) -> bool:
        """A table with a hole in it is listed, for what is left of it is another table."""
        for row in rows:
            for i in values:
                cell = row.cells[i]
                if isinstance(cell, str) and (cell or len(values) == 2):
                    why = f"{quoted(cell)} is not a number" if cell else f"column {i + 1} is blank"
                    is_named = {"node", "weight"} <= set(map(role_of, header))
                    is_rule = is_named or (len(values) == 2 and is_damaged(cell))
                    self.unread.append(Unread(self.source, row.line, why, is_damaged=is_rule))
                    return True
        return False

    def _add_columns(
        self, rows: list[Row], blank: dict[int, Array], stated: dict[str, int]
    ) -> None:
        group = next(self._groups)
        columns = {i: [row.cells[i] for row in rows] for i in blank}
        for left, right in pairwise(columns.values()):
            _share_cells(left, right)
        for i, array in blank.items():
            numbers = [cell for cell in columns[i] if isinstance(cell, Number)]
            if has_both_signs(array.name):
                numbers = [replace(n, plus_minus=bool(n.value)) for n in numbers]
            if numbers:
                self.arrays.append(
                    replace(
                        array,
                        name=plain_heading(array.name) or f"column {i + 1}",
                        numbers=tuple(numbers),
                        role=role_of(array.name),
                        group=group if len(numbers) == len(rows) else None,
                        size=stated.get("size"),
                        degree=stated.get("degree"),
                    )
                )

    def _read_rows(self, block: Block, scope: tuple[str, ...]) -> None:
        """Each row is an array, under the words that begin it."""
        seen: set[str] = set()
        part = 1
        for at, row in enumerate(block.rows, 1):
            if damaged := next(filter(is_damaged, row.cells), None):
                reason = f"{quoted(damaged)} is not a number"
                self.unread.append(Unread(self.source, row.line, reason, is_damaged=True))
                continue
            label = _label(row)
            if label in seen:
                part, seen = part + 1, set()
            seen.update([label] if label else [])
            numbers = tuple(cell for cell in row.cells if isinstance(cell, Number))
            name = plain_heading(label).strip(" :=") or f"row {at}"
            inner, context = (*scope, f"part {part}"), "\n".join(block.titles)
            self.arrays.append(Array(name, numbers, inner, role_of(label), context=context))


def _label(row: Row) -> str:
    return " ".join(cell for cell in row.cells if isinstance(cell, str)).strip()


def _is_row_wise(block: Block) -> bool:
    rows = block.rows
    if {"node", "weight"} <= {meaning_of(_label(row)) for row in rows[:4]}:
        return not {"node", "weight"} <= set(map(meaning_of, block.header))
    if len(rows) != 2 or any(map(meaning_of, block.header)):
        return False
    first, second = ([approx(c) for c in row.cells if isinstance(c, Number)] for row in rows)
    if len(first) != len(second) or len(first) < 2:
        return False
    if len(first) == 2:  # two nodes, and below them their equal weights
        return second[0] == second[1] > 0 and first[0] != first[1] != second[1]
    if all(is_count(row.cells[0]) for row in rows) and second[0] - first[0] in (0, 1):
        return False
    x, w, scaled = first[:3]
    # The handbook's third column, w exp(x) or w exp(x²).
    return not any(
        abs(t) < 9 and math.isclose(w * math.exp(t), scaled, rel_tol=1e-3) for t in (x, x * x)
    )


def _with_blank_keys(rows: list[Row]) -> list[Row]:
    """Between blanks, a point count on a rule's first row pushes that row's cells to the right."""
    narrowest = min(len(row.cells) for row in rows)

    def has_key(row: Row) -> bool:
        first = row.cells[0]
        is_key = isinstance(first, str) or (is_count(first) and first.value > 0)
        return is_key and len(row.cells) > narrowest > 1

    if has_key(rows[0]):
        for row in rows:
            row.cells = row.cells if has_key(row) else ["", *row.cells]
    return rows


def _sort_columns(rows: Sequence[Row], header: Sequence[str]) -> tuple[list[int], list[int]]:
    """The columns of indices, counts and labels, and those of values."""
    keys, values, whole = [], [], []
    for i, heading in enumerate(header):
        cells = [row.cells[i] for row in rows if row.cells[i] != ""]
        numbers = [cell for cell in cells if isinstance(cell, Number)]
        counts = all(n.value.denominator == 1 and n.value >= 0 and n.finite for n in numbers)
        is_key = meaning_of(heading) in ("size", "degree", "key")
        if 2 * (len(numbers) + sum(map(is_damaged, cells))) <= len(cells) or (counts and is_key):
            keys.append(i)
        else:
            values.append(i)
            if counts and (all(map(is_count, numbers)) or (i == 0 and _is_index(numbers))):
                whole.append(i)
    # Whole numbers may be nodes or weights too, if the table would not have two columns without.
    for i in sorted(whole, key=lambda i: role_of(header[i]) is not None):
        role = role_of(header[i])
        if len(values) > 2 and (not role or [role_of(header[j]) for j in values].count(role) > 1):
            values.remove(i)
            keys.append(i)
    return sorted(keys), values


def _is_index(numbers: Sequence[Number]) -> bool:
    return numbers[0].value <= 1 and all(b.value - a.value == 1 for a, b in pairwise(numbers))


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell.text


def _split_at_keys(rows: list[Row], keys: Sequence[int]) -> Iterator[tuple[str, list[Row]]]:
    """A rule ends where its point count or label changes, or where an index begins again."""
    labels: dict[int, list[str]] = {0: []}
    restarts: set[int] = set()
    for i in keys:
        marks = [(at, row.cells[i]) for at, row in enumerate(rows) if row.cells[i] != ""]
        changes = marks[:1] + [b for a, b in pairwise(marks) if _text(a[1]) != _text(b[1])]
        numbers = [cell for _, cell in marks if isinstance(cell, Number)]
        if len(numbers) == len(rows) and _counts_up(numbers):
            restarts |= {at for at, n in enumerate(numbers) if n.value == numbers[0].value}
        elif len(changes) == len(rows) and not numbers and _text(marks[0][1])[-1] in "01":  # i=1
            restarts |= {at for at, cell in marks if cell == marks[0][1]}
        elif marks and marks[0][0] == 0 and _are_runs(changes, len(rows), bool(numbers)):
            for at, cell in changes:
                labels.setdefault(at, []).append(plain_heading(_text(cell)))
    starts = sorted(labels if len(labels) > 1 else {0, *restarts})
    for start, end in pairwise([*starts, len(rows)]):
        yield " ".join(labels.get(start, ())), rows[start:end]


def _counts_up(numbers: Sequence[Number]) -> bool:
    first = numbers[0].value
    steps = [b.value - a.value == 1 for a, b in pairwise(numbers) if b.value != first]
    return bool(steps) and all(steps)


def _are_runs(changes: Sequence[tuple[int, Cell]], rows: int, numeric: bool) -> bool:
    """Whether a column names rules, rather than marking rows (the level that added a node)."""
    distinct = {_text(cell) for _, cell in changes}
    if len(changes) == rows:
        return False
    return len(distinct) == len(changes) or (
        numeric and 3 * len(distinct) > rows / 20 + 2 * len(changes)
    )


def _stated(rows: Sequence[Row], keys: Sequence[int], header: Sequence[str]) -> dict[str, int]:
    """The point count and the degree, from columns that are headed so."""
    stated = {}
    for i in keys:
        found = {cell.value for row in rows if isinstance(cell := row.cells[i], Number)}
        if len(found) == 1 and (meaning := meaning_of(header[i])):
            stated[str(meaning)] = int(found.pop())
    size = stated.get("size", 0)
    if min(abs(size - len(rows)), abs(size - 2 * len(rows))) > 1:  # n counts something else
        stated.pop("size", None)
    return stated


def _share_cells(left: list[Cell], right: list[Cell]) -> None:
    """A closed form and its decimals stand side by side, and a 0 is printed in only one."""
    both = [
        math.isclose(abs(approx(a)), abs(approx(b)), rel_tol=1e-3) and (a.exact or b.exact)
        for a, b in zip(left, right, strict=True)
        if isinstance(a, Number) and isinstance(b, Number)
    ]
    if both and all(both):
        left[:], right[:] = (
            [a or b for a, b in zip(left, right, strict=True)],
            [b or a for a, b in zip(left, right, strict=True)],
        )

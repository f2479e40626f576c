"""Grids as arrays: which columns hold numbers, and which of their blanks are holes.

A cell that should hold a number and does not is a NaN, so a damaged table keeps its shape.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise, zip_longest

from certquad.auditor.source.document import Array, Document, Unread
from certquad.auditor.source.headings import has_both_signs, meaning_of, plain_heading, role_of
from certquad.auditor.source.printed.parts import parts_of
from certquad.errors import quoted
from certquad.sheets.assumption import Assumption
from certquad.sheets.bounds import CELLS
from certquad.sheets.cells import Cell, Text, is_count, is_damaged, number_in, text_of
from certquad.sheets.grid import Grid, grids_of
from certquad.sheets.number import Number, approx
from certquad.sheets.rows import Row
from certquad.sheets.source import Source

_NOTHING = re.compile(r"[-–—.…\"〃]++")
_NOTATION = re.compile(r"[\\^*√†\[\]{}()=]")
_ROLES = {"node", "weight"}


def read_tables(source: Source, tables: Iterable[Iterable[Row]]) -> Document:
    """The arrays in these runs of lines. No heading carries over from one run to the next."""
    found = _Columns(source)
    grids = (g for lines in tables for g in grids_of(lines, _is_known, _is_role))
    for number, grid in enumerate((g for g in grids if any(r.numbers for r in g.rows)), 1):
        scope = (f"table {number}",)
        if _runs_across(grid):
            for part, each in enumerate(_transposed(grid), 1):
                found.read(each, (*scope, f"part {part}"), "row")
        else:
            found.read(grid, scope)
    return Document(tuple(found.arrays), tuple(found.unread), (source,))


def is_sparse(filled: int, length: int) -> bool:
    """Whether a column is meant to have blanks, as a rule's has beside that of its extension."""
    return length - filled > 1 and 2 * filled <= length + 1


def _is_known(heading: str) -> bool:
    return meaning_of(heading) is not None


def _is_role(label: str) -> bool:
    return meaning_of(label) in _ROLES


class _Columns:
    """Collects the arrays of the tables in one file."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.arrays: list[Array] = []
        self.unread: list[Unread] = []
        self._groups = count()

    def read(self, grid: Grid, scope: tuple[str, ...], axis: str = "column") -> None:
        """`axis` is what the file has for each column of the grid."""
        header, rows = _rectangle(grid, self.source)
        keys, values = _sort_columns(rows, header)
        pieces = parts_of(rows, keys, values) if values else []
        for at, (label, piece) in enumerate(pieces, 1):
            inner = (*scope, label or f"part {at}") if len(pieces) > 1 else scope
            stated, group = _stated(piece, keys, header), next(self._groups)
            for i, numbers in self._numbers(piece, values, header, axis).items():
                if has_both_signs(header[i]):
                    numbers = [replace(n, plus_minus=bool(n.value)) for n in numbers]
                array = Array(
                    plain_heading(header[i]).strip(" :=") or f"{axis} {i + 1}",
                    tuple(numbers),
                    inner,
                    role_of(header[i]),
                    group if len(numbers) == len(piece) else None,
                    "\n".join(grid.titles),
                    stated.get("size"),
                    stated.get("degree"),
                    assumptions=_not_followed(numbers),
                )
                self.arrays += [array] * bool(numbers)

    def _numbers(
        self, rows: list[Row], values: list[int], header: list[str], axis: str
    ) -> dict[int, list[Number]]:
        """The columns of one rule, with a NaN in each hole.

        Where a row has a cell too few or too many, any of its cells may be in the wrong column.
        Then a headed table is unread, and in another all of that row is NaN.
        """
        columns = {i: [row.cells[i] for row in rows] for i in values}
        for left, right in pairwise(columns.values()):
            _share_cells(left, right)
        # Closed forms are often given for the small rules only.
        needed = _needed(header)
        used = {
            i: c for i, c in columns.items() if i in needed or any(isinstance(x, Number) for x in c)
        }
        columns = used if len(used) > 1 else columns
        full = _full_columns(columns, header)
        odd = {n for i in full for n, cell in enumerate(columns[i]) if type(cell) is str}
        if self.source.sheet is not None:  # a workbook's cells cannot slip
            odd = set()
        if odd and {*map(role_of, header)} >= _ROLES:
            why = "a row has too few cells, or too many, for the nodes and weights"
            self.unread.append(Unread(self.source, rows[min(odd)].line, why, is_damaged=True))
            return {}
        if odd and axis == "row":  # the rows keep their unequal lengths
            odd, full = set(), set()
        return {
            i: [
                number_in("" if n in odd else cell, self.source, rows[n].line)
                for n, cell in enumerate(cells)
                if cell or i in full
            ]
            for i, cells in columns.items()
        }


def _not_followed(numbers: Sequence[Number]) -> tuple[Assumption, ...]:
    """A macro, a footnote or an unknown formula may well stand for the right number."""
    unknown = [n for n in numbers if n.form == "nan" and _NOTATION.search(n.text)]
    return tuple(
        Assumption("not followed", f"{quoted(n.text)} is not followed", n.line) for n in unknown[:1]
    )


def _rectangle(grid: Grid, source: Source) -> tuple[list[str], list[Row]]:
    """Headings and rows of one width. A cell that is not printed is "", and no `Text`."""
    rows = grid.rows if grid.rows[0].is_separated else _with_blank_keys(grid.rows)
    too_long = _too_long(rows, grid.headings)
    header = _aligned(grid.headings, rows, max(row.width for row in rows if row is not too_long))
    CELLS.check(len(header) * len(rows), source.place(rows[0].line))
    for row in rows:
        cells = [*map(_without_dash, row.cells)] if row.words else row.cells
        if row is too_long:  # only its index is sure
            cells = cells[: is_count(cells[0]) and len(header) > 2]
        row.cells = cells + [""] * (len(header) - len(cells))
    return header, rows


def _without_dash(cell: Cell) -> Cell:
    """A dash is a blank, and a ditto mark is a cell that is not printed."""
    if not isinstance(cell, Text) or not _NOTHING.fullmatch(cell):
        return cell
    return "" if cell in '"〃' else Text().at(cell.start, cell.start)


def _too_long(rows: Sequence[Row], headings: Sequence[str]) -> Row | None:
    """The one row, if any, whose numbers run on past all others and past the headings."""
    width = max(row.width for row in rows)
    widest = [row for row in rows if row.width == width]
    if len(widest) > 1 or len(rows) < (2 if headings else 3) or any(headings[width - 1 :]):
        return None
    row = widest[0]
    usual = max(each.width for each in rows if each is not row)
    extra = row.cells[usual]
    is_note = not (isinstance(extra, Number) or is_damaged(extra))
    is_size = row is rows[0] and any(is_count(c) and c.value > 1 for c in (row.cells[0], extra))
    return None if is_note or is_size else row


def _aligned(headings: list[str], rows: Sequence[Row], width: int) -> list[str]:
    """A heading for each column. There may be none above an index or the labels."""
    if len(headings) == width - 1 and _may_be_key(rows[0].cells[0]):
        return ["", *headings]
    if rows[0].is_separated:  # the nodes or the weights may be blank throughout
        width = max(width, max(_needed(headings), default=0) + 1)
    return [*headings, *[""] * width][:width]


def _full_columns(columns: dict[int, list[Cell]], header: Sequence[str]) -> set[int]:
    """Those in which a blank is a hole: all but sparse ones, and short rules beside long ones."""
    if len(columns) <= 2:
        return {*columns}
    blank = {i: [not cell for cell in cells] for i, cells in columns.items()}
    short = {i for i, marks in blank.items() if marks[-1] and marks == sorted(marks)}
    sparse = {i for i, marks in blank.items() if is_sparse(marks.count(False), len(marks))}
    *_, before, last = columns
    if (
        sorted(blank[last]) == [False, True]
        and role_of(header[last]) == role_of(header[before]) == "weight"
    ):
        sparse.add(last)  # half of a 3-point rule, and the weight of the rule that it extends
    return {*columns} - sparse - (short if len(short) > 1 else set())


def _label(row: Row) -> str:
    return " ".join(word for word in row.words if not is_damaged(word))


def _entries(row: Row) -> list[Cell]:
    """Its cells but for the label."""
    return [c for c in row.cells if isinstance(c, Number) or not c or is_damaged(c)]


def _runs_across(grid: Grid) -> bool:
    rows = grid.rows
    if {meaning_of(_label(row)) for row in rows[:4]} >= _ROLES:
        return not {*map(meaning_of, grid.headings)} >= _ROLES
    if len(rows) != 2 or any(map(meaning_of, grid.headings)):
        return False
    first, second = ([*map(approx, row.numbers)] for row in rows)
    if abs(len(first) - len(second)) == 1 and min(len(first), len(second)) > 2:
        return not _may_be_key(rows[0].cells[0])  # one is damaged, unless a key begins it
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


def _transposed(grid: Grid) -> Iterator[Grid]:
    """The rows as columns under their labels. A label that comes again begins a new grid."""
    parts: list[dict[str | int, Row]] = [{}]
    for at, row in enumerate(grid.rows):
        key = _label(row) or at
        parts += [{}] * (key in parts[-1])
        parts[-1][key] = row
    for part in parts:
        rows = [*part.values()]
        CELLS.check(len(rows) * max(len(row.cells) for row in rows), f"line {rows[0].line}")
        across = zip_longest(*map(_entries, rows), fillvalue="")
        columns = [Row(rows[0].line, [*cells]) for cells in across if any(cells)]
        if columns:
            yield Grid([*map(_label, rows)], grid.titles, columns)


def _with_blank_keys(rows: list[Row]) -> list[Row]:
    """Between blanks, a point count on a rule's first row pushes that row's cells to the right."""
    narrowest = min((len(row.cells) for row in rows if len(row.cells) > 1), default=1)
    keyless = [row for row in rows if len(row.cells) <= narrowest or not _may_be_key(row.cells[0])]
    if not keyless or keyless[0] is rows[0]:
        return rows
    if len(keyless) == len(rows) - 1 > 1 and text_of(rows[0].cells[0]) in ("0", "1"):
        return rows  # that is no count of so many rows: the first has a cell too many
    if len(keyless) == 1 and _has_key_too(keyless[0], rows[rows.index(keyless[0]) - 1]):
        return rows  # so it has a cell too few
    for row in keyless:
        row.cells = ["", *row.cells]
    return rows


def _has_key_too(row: Row, above: Row) -> bool:
    """Whether it goes on with the index, the point count or the labels of the row above."""
    own, other = row.cells[0], above.cells[0]
    if is_count(own) and is_count(other):
        is_index_next = text_of(above.cells[1]) == "1"  # after the count, and now 2
        return own.value - other.value in ((1,) if is_index_next else (0, 1))
    return isinstance(own, str) and isinstance(other, str)


def _may_be_key(cell: Cell) -> bool:
    return is_count(cell) or (isinstance(cell, str) and not is_damaged(cell))


def _sort_columns(rows: Sequence[Row], header: Sequence[str]) -> tuple[list[int], list[int]]:
    """The columns of indices, counts and labels, and those of values."""
    keys, values, whole, needed = [], [], [], _needed(header)
    for i, heading in enumerate(header):
        cells = [row.cells[i] for row in rows if row.cells[i]]
        numbers = [cell for cell in cells if isinstance(cell, Number)]
        words = sum(isinstance(cell, str) and not is_damaged(cell) for cell in cells)
        counts = all(
            n.value.denominator == 1 and n.value.numerator >= 0 and n.finite for n in numbers
        )
        is_key = counts and meaning_of(heading) in ("size", "degree", "key")
        is_label = not cells or 2 * words > len(cells) or (not numbers and len(rows) > 1)
        is_prose = words > 0 and (len(rows) > 1 or all(map(is_count, rows[0].numbers)))
        if (is_label or is_key) and (is_prose or i not in needed):
            keys.append(i)
        else:
            values.append(i)
            is_whole = counts and 2 * len(numbers) > len(cells)
            if is_whole and (all(map(is_count, numbers)) or (i == 0 and _is_index(numbers))):
                whole.append(i)
    # Whole numbers may be nodes or weights too, if the table would not have two columns without.
    for i in sorted(whole, key=lambda i: role_of(header[i]) is not None):
        role = role_of(header[i])
        if len(values) > 2 and (not role or [role_of(header[j]) for j in values].count(role) > 1):
            values.remove(i)
            keys.append(i)
    return sorted(keys), [] if values == whole and len(values) == 1 else values  # only counts


def _needed(header: Sequence[str]) -> list[int]:
    """The columns that are headed as nodes and as weights, if there is one of each."""
    roles = [*map(role_of, header)]
    is_pair = roles.count("node") == roles.count("weight") == 1
    return [roles.index("node"), roles.index("weight")] if is_pair else []


def _is_index(numbers: Sequence[Number]) -> bool:
    return numbers[0].value <= 1 and all(b.value - a.value == 1 for a, b in pairwise(numbers))


def _stated(rows: Sequence[Row], keys: Sequence[int], header: Sequence[str]) -> dict[str, int]:
    """The point count and the degree, from columns that are headed so."""
    stated: dict[str, int] = {}
    for i in keys:
        if (meaning := meaning_of(header[i])) in ("size", "degree"):
            found = {cell.value for row in rows if isinstance(cell := row.cells[i], Number)}
            stated |= {str(meaning): int(found.pop())} if len(found) == 1 else {}
    size = stated.get("size", 0)
    if min(abs(size - len(rows)), abs(size - 2 * len(rows))) > 1:  # n counts something else
        stated.pop("size", None)
    return stated


def _share_cells(left: list[Cell], right: list[Cell]) -> None:
    """A closed form and its decimals stand side by side, and a 0 is printed in only one."""
    both = zip(left, right, strict=True)
    pairs = [(a, b) for a, b in both if isinstance(a, Number) and isinstance(b, Number)]
    if pairs and all(
        (a.exact or b.exact) and math.isclose(abs(approx(a)), abs(approx(b)), rel_tol=1e-3)
        for a, b in pairs
    ):
        left[:], right[:] = (
            [a or b for a, b in zip(left, right, strict=True)],
            [b or a for a, b in zip(left, right, strict=True)],
        )

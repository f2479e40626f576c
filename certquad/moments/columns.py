"""The columns of a file or of Python sequences, and which of them is which."""

import os
import re
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from certquad import limits
from certquad.errors import InputError, printable, quoted
from certquad.files import PathLike
from certquad.moments.weight import Support
from certquad.reading.number import Number
from certquad.reading.table import Table, read_table

ENTRIES = limits.Limit("entries in a table of moments or coefficients", 50_000)
_INDEX_NAMES = {"k", "n", "i", "j", "order", "index", "idx", "id", "degree", "power", "row", "no"}
_DAMAGED = re.compile(
    r"[-+−－~<>]?[.,．]?\d(?!(?:st|nd|rd|th)\b).*|.*(?:=\s*\S*|\s\S*[.,/])\d+|#?n/?a|null|none|[-?]",
    re.IGNORECASE,
)
"""What a heading looks like that is really a first row with a fault in it."""
_BRACKETED = re.compile(r"""\((?<![^\s,;|"]\()[0-9][0-9.,]*+\)(?![^\s,;|"])(?! +[0-9.])""")


@dataclass(frozen=True)
class Column:
    """Cells of a table, or Python objects."""

    name: str
    """The heading in lower case, with letters and digits only; "" if there is none."""
    cells: Sequence[Any]
    places: Sequence[str]


@dataclass(frozen=True)
class Sheet:
    """A short table, held in memory."""

    origin: str
    columns: list[Column]
    support: Support | None = None
    """What a JSON file says of its support."""

    def transposed(self) -> "Sheet":
        """Rows as columns. A word at the start of a row is its heading."""
        rows = [[column.cells[i] for column in self.columns] for i in range(self.length)]
        columns = []
        for row, place in zip(rows, self.columns[0].places, strict=True):
            name = plain_name(row.pop(0)) if _is_word(row[0]) else ""
            columns.append(Column(name, row, [f"{place}, entry {j + 1}" for j in range(len(row))]))
        return replace(self, columns=columns)

    @property
    def length(self) -> int:
        return len(self.columns[0].cells)

    def named(self, pattern: str) -> Column | None:
        """The one column whose heading matches."""
        found = [column for column in self.columns if re.fullmatch(pattern, column.name)]
        if len(found) > 1:
            names = " and ".join(quoted(column.name) for column in found[:2])
            raise InputError(f"{self.origin}: the columns {names} seem to hold the same; keep one")
        return found[0] if found else None

    def in_order(self, width: int) -> "Sheet":
        """Without words and the column of orders, which must count from 0.

        A column with no heading counts only if `width` others are left.
        """
        columns, orders = list(self.columns), None
        for column in self.columns:
            spare = len(columns) > width
            if len(columns) > 1 and column.name in _INDEX_NAMES:
                orders = self._checked_orders(column)
            elif spare and column is columns[0] and _counts(column):
                nameless = column.name == "" and any(other.name for other in columns)
                if not nameless:  # the row names of R and pandas say nothing of orders
                    orders = self._checked_orders(column)
            elif len(columns) == 1 or not all(
                cell == "" or _is_word(cell) for cell in column.cells
            ):
                continue
            columns = [other for other in columns if other is not column]
        if orders is not None:
            columns = [
                Column(c.name, [c.cells[i] for i in orders], [c.places[i] for i in orders])
                for c in columns
            ]
        return replace(self, columns=columns)

    def _checked_orders(self, column: Column) -> list[int]:
        """For each order from 0, its row."""
        rows: dict[int, int] = {}
        for row, (cell, place) in enumerate(zip(column.cells, column.places, strict=True)):
            order = _order(cell)
            if order is None or order in rows:
                problem = "is not a whole number" if order is None else "is given twice"
                raise InputError(
                    f"{place}: the order {quoted(getattr(cell, 'text', cell))} {problem}"
                )
            rows[order] = row
        missing = next((k for k in range(len(rows)) if k not in rows), None)
        if missing is not None:
            advice = "; orders count from 0, where the mass stands" if missing == 0 else ""
            raise InputError(f"{self.origin}: order {missing} is missing{advice}")
        return [rows[k] for k in range(len(rows))]


def plain_name(heading: str) -> str:
    """ "Alpha_k" as "alphak"."""
    heading = heading.lower().replace("α", "alpha").replace("β", "beta").replace("μ", "mu")
    return re.sub(r"[\W_]", "", heading.replace("#", "no"))


def is_index_name(name: str) -> bool:
    return name in _INDEX_NAMES or name == "unnamed0"


def _is_word(cell: Any) -> bool:
    return (
        isinstance(cell, str) and cell[:1].isalpha() and not cell.lower().startswith(("sqrt", "pi"))
    )


def _order(cell: Any) -> int | None:
    """The k of a cell such as 3 or m_3."""
    if isinstance(cell, Number):
        return int(cell.value) if cell.finite and cell.value.denominator == 1 else None
    match = re.fullmatch(
        r"[^\W\d]{0,12}[(\[{ ]?([0-9]{1,6})(?:\.0)?[)\]}]?", str(cell).strip()[:30]
    )
    return match and int(match[1])


def _counts(column: Column) -> bool:
    """Whether the column is 0, 1, ... or 1, 2, ..., perhaps with gaps or backwards."""
    orders = [order for order in map(_order, column.cells) if order is not None]
    return len(set(orders)) == len(column.cells) and min(orders) in (0, 1)


def is_path(x: object) -> bool:
    return isinstance(x, str | os.PathLike)


def load_table(path: PathLike) -> Table:
    """The table of a file, if no part of its data could have been taken for something else."""
    table = read_table(path)
    source, is_text = table.source, table.source.text.lstrip()[:1] not in ("", "[", "{")
    if not is_text:
        return table
    for name in table.header if table.header[:1] != ("",) else ():  # pandas writes ",0,1"
        if _DAMAGED.fullmatch(name[:200]):
            raise InputError(
                f"{printable(source.name)}: {quoted(name)}, above line {table.lines[0]}, is "
                "neither a heading nor in a row of numbers; mend its line, or start it with #"
            )
    refuse_in_rows(table, _BRACKETED, "may be negative, as accountants write; use a minus sign")
    return table


def refuse_in_rows(table: Table, pattern: re.Pattern[str], problem: str) -> None:
    """Raise InputError at the first match that is in a row, and not in a comment."""
    source = table.source
    for match in pattern.finditer(source.text):
        line = source.line_of(match.start())
        row = bisect_left(table.lines, line)
        if row < len(table.lines) and table.lines[row] == line:
            before = source.text[source.line_starts[line - 1] : match.start()]
            if not re.search("[#%!]|//", before):
                raise InputError(f"{source.place(line)}: {quoted(match[0])} {problem}")


def stated_support(table: Table) -> Support | None:
    """The member "support" of a JSON file. null stands for an infinite end."""
    ends = next((v for key, v in table.notes.items() if key.lower() == "support"), None)
    if ends is None:
        return None
    place = f"{printable(table.source.name)}, support"
    if isinstance(ends, list) and len(ends) == 2:
        ends = [
            infinite if end is None else end
            for end, infinite in zip(ends, ("-inf", "inf"), strict=True)
        ]
        texts = [end.text if isinstance(end, Number) else end for end in ends]
        if all(isinstance(text, str) for text in texts):
            return Support.parse([text.strip('"') for text in texts], place)
    if not isinstance(ends, str):
        raise InputError(f"{place}: expected two end points, as in [0, 1]")
    return Support.parse(ends, place)


def load_sheet(given: Any, argument: str) -> Sheet:
    """The sheet of a path or of Python sequences."""
    if is_path(given):
        table = load_table(given)
        ENTRIES.check(len(table.rows) * table.width, printable(table.source.name))
        rows, places = list(table.rows), [table.source.place(line) for line in table.lines]
        columns = [
            Column(plain_name(name), [row[j] for row in rows], places)
            for j, name in enumerate(table.header or [""] * table.width)
        ]
        return Sheet(printable(table.source.name), columns, stated_support(table))
    named = python_columns(given, argument)
    length = max(len(cells) for _, cells in named)
    ENTRIES.check(length * len(named), argument)
    places = [f"{argument}[{i}]" for i in range(length)]
    padded = [(name, [*cells, *[""] * (length - len(cells))]) for name, cells in named]
    return Sheet(argument, [Column(name, cells, places) for name, cells in padded])


def python_columns(given: Any, argument: str) -> list[tuple[str, Sequence[Any]]]:
    """Headings and columns: of a list of numbers or of rows, a tuple of columns, or a mapping."""
    if isinstance(given, Mapping) or hasattr(given, "columns"):
        if given.__len__() and all(_is_list(given[key]) for key in given):
            return _filled([(plain_name(str(key)), list(given[key])) for key in given], argument)
        given = list(given.items())
    if not _is_list(given) or isinstance(given, set | frozenset):
        raise InputError(f"{argument}: expected a path or a list of numbers, not {quoted(given)}")
    items = list(given)
    if not items or not _is_list(items[0]):
        return _filled([("", items)], argument)
    if not all(map(_is_list, items)):
        raise InputError(f"{argument}: expected numbers or lists of numbers, but not both")
    items = [list(item) for item in items]
    if isinstance(given, tuple) and len(items) == 2:
        return _filled([("", item) for item in items], argument)
    if len({*map(len, items)}) > 1:
        raise InputError(f"{argument}: its rows differ in length")
    return _filled([("", column) for column in zip(*items, strict=True)], argument)


def _filled(
    columns: list[tuple[str, Sequence[Any]]], argument: str
) -> list[tuple[str, Sequence[Any]]]:
    if not columns or not all(cells for _, cells in columns):
        raise InputError(f"{argument}: it holds no numbers")
    return columns


def _is_list(x: object) -> bool:
    return isinstance(x, Iterable) and not isinstance(x, str | bytes) and getattr(x, "ndim", 1) > 0

"""Data in columns, from a file that holds one table or from Python sequences.

The audit looks for tables among other text. Here every line from the heading on is data, so that
no row can be left out in silence.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any, Generic, TypeVar, overload

from certquad import limits
from certquad.errors import InputError, counted, printable, quoted
from certquad.sheets.cells import Cell, is_total
from certquad.sheets.delimited import Delimited
from certquad.sheets.first_row import IsKnown, find_heading, plain_name
from certquad.sheets.json_text import INTERVAL_KEYS, looks_like_json, parse_spans, read_leaf
from certquad.sheets.literal import NumberReader
from certquad.sheets.number import Number
from certquad.sheets.source import LINE_END, Source

Item = TypeVar("Item")
Ratio = tuple[int, int]

_SHORT = r"[-+]?(?=\.?[0-9])[0-9]{0,200}+(?:\.[0-9]{0,200}+)?(?:[eE][-+]?[0-9]{1,3})?"
_SHORT_NUMBER = re.compile(_SHORT)
_QUOTED = r'"(?:[^"]|""){0,2000}+"(?![^,;\t\r\n])'
_BROKEN_ROW = re.compile(rf'(?<![^,;\t\r\n]){_QUOTED}(?:[^"\r\n]++|{_QUOTED})*+')
"""A row from its first quoted cell on. Such a cell may hold line ends."""


class _Lazy(Sequence[Item], Generic[Item]):
    """Items that are made when they are asked for, so that a long file is never held parsed."""

    def __init__(self, count: int, make: Callable[[int], Item]) -> None:
        self._indices, self._make = range(count), make

    def __len__(self) -> int:
        return len(self._indices)

    def __iter__(self) -> Iterator[Item]:
        return map(self._make, self._indices)

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Item]: ...
    def __getitem__(self, index: int | slice) -> Item | Sequence[Item]:
        if isinstance(index, slice):
            return [self._make(i) for i in self._indices[index]]
        return self._make(self._indices[index])


@dataclass(frozen=True, eq=False)
class Column:
    """Cells of a file, or Python objects. A blank cell is ""."""

    heading: str
    cells: Sequence[Any]
    places: Sequence[str]
    position: int = 1
    """Counted from 1."""
    quick: Callable[[int], Ratio | None] = field(default=lambda _: None, repr=False)
    """The value in a row, where it can be had without making a Number."""

    @property
    def name(self) -> str:
        return plain_name(self.heading)

    def __str__(self) -> str:
        return f"column {quoted(self.heading, 30) if self.heading else self.position}"


@dataclass(frozen=True)
class Sheet:
    """Columns of one length, which is at least 1."""

    origin: str
    """The file or the argument, for messages."""
    columns: list[Column]
    members: Mapping[str, object] = field(default_factory=dict)
    """The members of a JSON object that are not columns, as `parse_json` gives them."""
    totals: Sequence[int] = ()
    """The rows that a cell calls a total."""
    gaps: Sequence[str] = ()
    """In a single column, the places of blank lines that may be missing values."""
    notes: tuple[str, ...] = ()
    """Sentences for the output on what was left out or assumed."""
    is_file: bool = True

    @property
    def length(self) -> int:
        return len(self.columns[0].cells)


def sheet_of(source: Source, is_known: IsKnown = lambda _: False) -> Sheet:
    """The table in CSV, TSV, text, JSON, NumPy or a workbook's sheet.

    Titles, comments and blank rows are passed over. JSON may be a list of numbers, of rows or of
    objects, or an object of lists; strings that spell numbers are numbers.
    """
    if not source.encoding:
        sheet = _numpy_sheet(source)
    else:
        sheet = _json_sheet(source) if looks_like_json(source) else _text_sheet(source, is_known)
    if sheet is None or not sheet.columns:
        raise InputError(f"{printable(source.name)} holds no table of numbers")
    return sheet


def _columns(
    source: Source,
    headings: Sequence[str],
    lines: Sequence[int],
    cell: Callable[[int, int], Cell],
    quick: Callable[[int, int], Ratio | None],
) -> list[Column]:
    """`cell` and `quick` take a column and a row."""
    count = len(lines)
    places = _Lazy(count, lambda row: source.place(lines[row]))
    return [
        Column(heading, _Lazy(count, partial(cell, j)), places, j + 1, partial(quick, j))
        for j, heading in enumerate(headings)
    ]


def _decimal_ratio(text: str) -> Ratio:
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    power = int(exponent or 0) - len(decimals)
    digits = int(whole + decimals)
    return (digits * 10**power, 1) if power >= 0 else (digits, 10**-power)


def _on_one_line(row: re.Match[str]) -> str:
    """The row with its line ends moved behind it, so that later rows keep their lines."""
    return LINE_END.sub(" ", row[0]) + "\n" * len(LINE_END.findall(row[0]))


def _text_sheet(source: Source, is_known: IsKnown) -> Sheet | None:
    if '"' in source.text:
        source = replace(source, text=_BROKEN_ROW.sub(_on_one_line, source.text))
    text = Delimited(source)
    headings, first = find_heading(text, is_known)
    if first is None:
        return None
    separator, comma = text.layout.separator, text.layout.comma
    number = _SHORT.replace(r"\.", ",") if comma else _SHORT
    between = f" *+[{separator}] *+" if separator else r"[ \t]++"
    plain_row = re.compile(rf" *+{number}(?:{between}{number})*+ *+")
    cells_of = lru_cache(64)(text.cells)

    def plain_cells(line: int) -> list[str] | None:
        row = source.line_text(line)
        if text.layout.group or (comma and separator == ",") or not plain_row.fullmatch(row):
            return None
        return (row.replace(",", ".") if comma else row).split(separator or None)

    lines: list[int] = []
    widths: dict[int, int] = {}
    totals, comments = [], 0
    above = (line for line in range(first - 1, 0, -1) if text.comment(line) is None)
    heading_line = next(above, 0) if headings else 0
    start = heading_line + 1 if heading_line and cells_of(heading_line) else first
    for line in range(start, text.line_count + 1):
        cells = plain_cells(line)
        if cells is None and any(map(is_total, cells_of(line))):
            totals.append(len(lines))
        # pandas writes a missing value that is alone in its row as "".
        if count := len(cells or cells_of(line)) or int(source.line_text(line) == '""'):
            lines.append(line)
            widths.setdefault(count, line)
        elif re.search("[0-9]", text.comment(line) or ""):
            comments += 1
    expected = len(headings) or len(cells_of(lines[(len(lines) - 1) // 2]))
    for count, line in widths.items():  # blanks do not show which cell is missing
        if count != expected and (not separator or (headings and count > expected)):
            found = quoted(source.line_text(line).strip())
            raise InputError(
                f"{source.place(line)}: {found} has {counted(count, 'column')}, not {expected}"
            )
    width = max(expected, *widths)

    def cell(column: int, row: int) -> Cell:
        cells = cells_of(lines[row])
        return cells[column] if column < len(cells) else ""

    def quick(column: int, row: int) -> Ratio | None:
        cells = plain_cells(lines[row])
        return _decimal_ratio(cells[column].strip()) if cells and len(cells) == width else None

    columns = _columns(source, headings or [""] * width, lines, cell, quick)
    gaps = [*map(source.place, _gaps(source, lines, bool(headings)))] if width == 1 else []
    left_out = {"comment line": comments, "blank line": len(gaps)}
    notes = [f"Left out: {counted(n, what)} among the rows." for what, n in left_out.items() if n]
    return Sheet(printable(source.name), columns, totals=totals, gaps=gaps, notes=tuple(notes))


def _gaps(source: Source, lines: list[int], has_heading: bool) -> list[int]:
    """The blank lines just above rows, unless every row has one."""
    above = [line - 1 for line in lines[not has_heading :]]
    gaps = [line for line in above if not source.line_text(line).strip()]
    return gaps if len(gaps) < len(lines) - 1 else []


def _json_sheet(source: Source) -> Sheet | None:
    reader = NumberReader(source)
    document = parse_spans(source, lambda span: span)

    def resolved(value: object) -> object:
        if isinstance(value, list):
            return [resolved(item) for item in value]
        if isinstance(value, dict):
            return {key: resolved(item) for key, item in value.items()}
        return read_leaf(reader, value) if isinstance(value, range) else value

    headings: list[str] = []
    members: dict[str, object] = {}
    if isinstance(document, dict):
        lists = {key: value for key, value in document.items() if isinstance(value, list)}
        lists = {k: v for k, v in lists.items() if k.lower() not in INTERVAL_KEYS} or lists
        longest = max(map(len, lists.values()), default=0)
        headings = [key for key, value in lists.items() if value]
        members = {key: resolved(value) for key, value in document.items() if key not in headings}
        nested = [key for key in headings if isinstance(lists[key][0], list | dict)]
        if nested and len(lists[nested[0]]) == longest and len(nested) == 1:
            document, headings = lists[nested[0]], []
        else:
            padded = [lists[key] + [None] * (longest - len(lists[key])) for key in headings]
            document = [list(row) for row in zip(*padded, strict=True)]
    if not isinstance(document, list) or not document:
        return None
    if all(isinstance(item, dict) for item in document):
        headings = [*{key: None for item in document for key in item}]
        limits.FILE_SIZE.check(8 * len(headings) * len(document), printable(source.name))
        document = [[item.get(key) for key in headings] for item in document]
    rows = [item if isinstance(item, list) else [item] for item in document]

    def cell(column: int, row: int) -> Cell:
        value = rows[row][column] if column < len(rows[row]) else None
        value = resolved(value) if isinstance(value, range) else value
        if isinstance(value, Number | str):
            return value
        return "" if value is None else str(value).lower() if isinstance(value, bool) else "[...]"

    def quick(column: int, row: int) -> Ratio | None:
        span = rows[row][column] if column < len(rows[row]) else None
        match = isinstance(span, range) and _SHORT_NUMBER.fullmatch(
            source.text, span.start, span.stop
        )
        return _decimal_ratio(match[0]) if match else None

    lines = [1]
    for items in rows:
        span = next((item for item in items if isinstance(item, range)), None)
        lines.append(source.line_of(span.start) if span else lines[-1])
    headings = headings or [""] * max(map(len, rows))
    return Sheet(
        printable(source.name), _columns(source, headings, lines[1:], cell, quick), members
    )


def _numpy_sheet(source: Source) -> Sheet | None:
    from certquad.sheets.numpy_files import Stored, load_arrays

    columns: list[tuple[Stored, tuple[int, ...]]] = []
    arrays = [stored for stored in load_arrays(source) if stored.array.ndim and stored.array.size]
    for stored in arrays:
        array = stored.array
        if array.ndim > 2 or not stored.readable or len(array) != len(arrays[0].array):
            raise InputError(
                f"{printable(source.name)}: expected columns of real numbers of one length, "
                f"but found {printable(str(array.dtype))} in the shape {array.shape}"
            )
        columns += [(stored, at) for at in (zip(range(array.shape[1])) if array.ndim > 1 else [()])]
    if not columns:
        return None

    def cell(column: int, row: int) -> Cell:
        stored, at = columns[column]
        return stored.cell((row, *at), row + 1)

    def quick(column: int, row: int) -> Ratio | None:
        stored, at = columns[column]
        return _exact_ratio(stored.array.item(row, *at))

    headings = [stored.name if len(columns) == len(arrays) else "" for stored, _ in columns]
    lines = range(1, len(arrays[0].array) + 1)
    return Sheet(printable(source.name), _columns(source, headings, lines, cell, quick))


def _exact_ratio(x: object) -> Ratio | None:
    if isinstance(x, bool) or not isinstance(x, int | float):
        return None
    return x.as_integer_ratio() if isinstance(x, int) or math.isfinite(x) else None


def python_sheet(given: Any, argument: str) -> Sheet:
    """The sheet of a list of numbers or of rows, a pair of columns, a mapping or a data frame."""
    named = _python_columns(given, argument)
    if not named or not all(cells for _, cells in named):
        raise InputError(f"{argument}: it holds no numbers")
    length = max(len(cells) for _, cells in named)
    places = _Lazy(length, lambda row: f"{argument}[{row}]")

    def column(position: int, heading: str, cells: list[Any]) -> Column:
        cells += [""] * (length - len(cells))
        return Column(heading, cells, places, position, lambda row: _exact_ratio(cells[row]))

    return Sheet(argument, [column(j, *pair) for j, pair in enumerate(named, 1)], is_file=False)


def _python_columns(given: Any, argument: str) -> list[tuple[str, list[Any]]]:
    if isinstance(given, Mapping) or hasattr(given, "columns"):
        if given.__len__() and all(_is_list(given[key]) for key in given):
            return [(str(key), list(given[key])) for key in given]
        given = list(given.items())
    if not _is_list(given) or isinstance(given, set | frozenset):
        raise InputError(f"{argument}: expected a path or a list of numbers, not {quoted(given)}")
    if names := getattr(getattr(given, "dtype", None), "names", None):
        return [(name, list(given[name])) for name in names]
    items = list(given)
    if not items or not _is_list(items[0]):
        return [("", items)]
    if not all(map(_is_list, items)):
        raise InputError(f"{argument}: expected numbers or lists of numbers, but not both")
    items = [list(item) for item in items]
    if isinstance(given, tuple) and len(items) == 2:
        return [("", item) for item in items]
    if len({*map(len, items)}) > 1:
        raise InputError(f"{argument}: its rows differ in length")
    return [("", list(column)) for column in zip(*items, strict=True)]


def _is_list(x: object) -> bool:
    return isinstance(x, Iterable) and not isinstance(x, str | bytes) and getattr(x, "ndim", 1) > 0

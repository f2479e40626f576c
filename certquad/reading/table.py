"""The one table of a file of columns: CSV, TSV, text, JSON or NumPy."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import overload

from certquad import limits
from certquad.errors import InputError, printable, quoted
from certquad.files import PathLike
from certquad.reading.cells import Cell
from certquad.reading.delimited import Delimited
from certquad.reading.json_text import looks_like_json, parse_spans, read_leaf
from certquad.reading.literal import NumberReader
from certquad.reading.number import Number
from certquad.reading.source import Source, load_source

__all__ = ["Cell", "Table", "read_table", "table_of"]

Row = tuple[Cell, ...]
Ratio = tuple[int, int]
_SCALED_SIZE = limits.Limit("digits in a column over its common denominator", 500_000_000)
_SHORT = r"[-+]?(?=\.?[0-9])[0-9]{0,200}+(?:\.[0-9]{0,200}+)?(?:[eE][-+]?[0-9]{1,3})?"
_SHORT_NUMBER = re.compile(_SHORT)


class _Rows(Sequence[Row]):
    """Rows that are made when they are asked for."""

    def __init__(self, count: int, make: Callable[[int], Row]) -> None:
        self._indices, self._make = range(count), make

    def __len__(self) -> int:
        return len(self._indices)

    def __iter__(self) -> Iterator[Row]:
        return map(self._make, self._indices)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | Sequence[Row]:
        if isinstance(index, slice):
            return [self._make(i) for i in self._indices[index]]
        return self._make(self._indices[index])


@dataclass(frozen=True)
class Table:
    """Rows of equal length. They are parsed as they are asked for, not stored."""

    source: Source
    header: tuple[str, ...]
    """One name a column, or () if the file has none."""
    rows: Sequence[Row]
    lines: Sequence[int]
    """The line of each row."""
    title: str = ""
    """The comments and title rows above the table."""
    notes: Mapping[str, object] = field(default_factory=dict)
    """The members of a JSON object that are not columns, as `parse_json` gives them."""
    quick: Callable[[int, int], Ratio | None] = field(default=lambda _, __: None, repr=False)
    """The value in a row and a column, where it can be had without making a Number."""

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def number(self, row: int, index: int) -> Number:
        cell = self.rows[row][index]
        if isinstance(cell, str):
            what = f"{quoted(cell)} is not a number" if cell else f"column {index + 1} is blank"
            raise InputError(f"{self.source.place(self.lines[row])}: {what}")
        return cell

    def column(self, index: int) -> list[Number]:
        """The numbers of a column. A blank or a word in it is an InputError naming the line."""
        return [self.number(row, index) for row in range(len(self.rows))]

    def scaled_column(self, index: int) -> tuple[list[int], int]:
        """A column as integers over one common denominator: the light path for long files.

        Anything that is not a finite rational number is an InputError naming the line.
        """
        count = len(self.rows)
        ratios = [self.quick(row, index) or self._ratio(row, index) for row in range(count)]
        common, denominators = 1, {denominator for _, denominator in ratios}
        for denominator in denominators:
            common = math.lcm(common, denominator)
            _SCALED_SIZE.check(count * common.bit_length() * 3 // 10, printable(self.source.name))
        factors = {denominator: common // denominator for denominator in denominators}
        return [numerator * factors[denominator] for numerator, denominator in ratios], common

    def _ratio(self, row: int, index: int) -> Ratio:
        number = self.number(row, index)
        if not number.finite or number.radius or number.plus_minus:
            raise InputError(f"{number.place}: {quoted(number.text)} is not one rational number")
        return number.value.as_integer_ratio()


def read_table(path: PathLike) -> Table:
    """The table in a file, or in standard input for "-". It has at least one row.

    Title rows, comments and blank rows are passed over; a row in the midst of the table is never
    dropped. JSON may be a list of numbers, of rows or of objects, or an object of lists, whose
    keys become the header; strings that spell numbers are numbers.
    """
    return table_of(load_source(path))


def table_of(source: Source) -> Table:
    if not source.encoding:
        table = _numpy_table(source)
    else:
        table = _json_table(source) if looks_like_json(source) else _text_table(source)
    if table is None or not table.rows or not table.width:
        raise InputError(f"{printable(source.name)} holds no table of numbers")
    return table


def _decimal_ratio(text: str) -> Ratio:
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    power = int(exponent or 0) - len(decimals)
    digits = int(whole + decimals)
    return (digits * 10**power, 1) if power >= 0 else (digits, 10**-power)


def _text_table(source: Source) -> Table | None:
    text = Delimited(source)
    first = next((n for n in range(1, text.line_count + 1) if _is_data(text, n)), None)
    if first is None:
        return None
    separator, comma = text.layout.separator, text.layout.comma
    number = _SHORT.replace(r"\.", ",") if comma else _SHORT
    between = f" *+[{separator}] *+" if separator else r"[ \t]++"
    plain_row = re.compile(rf" *+{number}(?:{between}{number})*+ *+")

    def plain_cells(line: int) -> list[str] | None:
        row = source.line_text(line)
        if text.layout.group or (comma and separator == ",") or not plain_row.fullmatch(row):
            return None
        return (row.replace(",", ".") if comma else row).split(separator or None)

    lines: list[int] = []
    widths: dict[int, int] = {}
    for line in range(first, text.line_count + 1):
        if count := len(plain_cells(line) or text.cells(line)):
            lines.append(line)
            widths.setdefault(count, line)
    width = max(widths)
    if not separator and len(widths) > 1:  # blanks do not show which cell is missing
        (count, _), (other, line), *_ = widths.items()
        found = quoted(source.line_text(line).strip())
        raise InputError(f"{source.place(line)}: {found} has {other} columns, not {count}")
    header, title = _heading(text, first, width)
    width = max(width, len(header))

    def row(index: int) -> Row:
        cells = text.cells(lines[index])
        return (*cells, *[""] * (width - len(cells)))

    def quick(index: int, column: int) -> Ratio | None:
        cells = plain_cells(lines[index])
        return _decimal_ratio(cells[column].strip()) if cells and len(cells) == width else None

    return Table(source, header, _Rows(len(lines), row), lines, title, quick=quick)


def _is_data(text: Delimited, line: int) -> bool:
    """Whether a line can be the first row, rather than a title such as "Moments, run 3"."""
    cells = [cell for cell in text.cells(line) if cell != ""]
    words = [cell for cell in cells if isinstance(cell, str)]
    if not words:
        return bool(cells) and not _is_numbered_header(text, line)
    if len(words) == len(cells):
        # A damaged first number must be refused, not taken for a heading.
        return len(words) == 1 and re.fullmatch(r"[-+−]?[0-9]*[.,][0-9]\S*", words[0]) is not None
    below = next(filter(None, map(text.cells, range(line + 1, text.line_count + 1))), None)
    if below is None:
        return True
    own = text.cells(line)
    if len(own) != len(below):
        return False
    pairs = zip(own, below, strict=True)
    odd = [a for a, b in pairs if isinstance(a, str) and a and not isinstance(b, str)]
    numbers = any(not isinstance(cell, str) for cell in below)
    return numbers and all(re.match(r"[-+−]?\.?[0-9]|N/?A$|\?|#", word) for word in odd)


def _is_numbered_header(text: Delimited, line: int) -> bool:
    """The ",0,1" that pandas writes above unnamed columns."""
    return re.fullmatch(r"[,;\t]0(?:[,;\t]1(?:[,;\t]2)?)?", text.source.line_text(line)) is not None


def _heading(text: Delimited, first: int, width: int) -> tuple[tuple[str, ...], str]:
    """The header, which may be a comment, and the lines above it."""
    above = [n for n in range(1, first) if text.comment(n) or text.cells(n)]
    lines = {n: text.comment(n) or text.source.line_text(n) for n in above}
    header: tuple[str, ...] = ()
    plain = [n for n in above if text.comment(n) is None]
    for line in [*plain[-1:], *above[-1:]]:
        names = [cell.strip().strip('"').strip() for _, cell in text.split(lines[line])]
        while len(names) > width and not names[-1]:
            names.pop()
        if len(names) != width and not text.layout.separator:
            names = re.split(r"\s{2,}|\t", lines[line].strip()) if width > 1 else [lines[line]]
        if len(names) == width - 1 and line in plain and text.source.line_text(first)[:1] == '"':
            names.insert(0, "")  # R leaves out the heading of its row names
        if len(names) == width and (line in plain or width > 1 or " " not in names[0]):
            header = tuple(names)
            del lines[line]
            break
    return header, "\n".join(line.strip(" ,;\t") for line in lines.values())


def _json_table(source: Source) -> Table | None:
    reader = NumberReader(source)
    document = parse_spans(source, lambda span: span)

    def resolved(value: object) -> object:
        if isinstance(value, list):
            return [resolved(item) for item in value]
        if isinstance(value, dict):
            return {key: resolved(item) for key, item in value.items()}
        return read_leaf(reader, value) if isinstance(value, range) else value

    header: tuple[str, ...] = ()
    notes: dict[str, object] = {}
    if isinstance(document, dict):
        lists = {key: value for key, value in document.items() if isinstance(value, list)}
        lists = {k: v for k, v in lists.items() if k.lower() not in _INTERVAL_KEYS} or lists
        longest = max(map(len, lists.values()), default=0)
        header = tuple(key for key, value in lists.items() if len(value) >= max(longest - 1, 1))
        notes = {key: resolved(value) for key, value in document.items() if key not in header}
        if len(header) == 1 and isinstance(lists[header[0]][0], list | dict):
            document, header = lists[header[0]], ()
        else:
            columns = [lists[key] + [None] * (longest - len(lists[key])) for key in header]
            document = [list(row) for row in zip(*columns, strict=True)]
    if not isinstance(document, list) or not document:
        return None
    if all(isinstance(item, dict) for item in document):
        header = tuple({key: None for item in document for key in item})
        limits.FILE_SIZE.check(8 * len(header) * len(document), printable(source.name))
        document = [[item.get(key) for key in header] for item in document]
    rows = [item if isinstance(item, list) else [item] for item in document]
    width = max(map(len, rows))

    def cell(value: object) -> Cell:
        value = resolved(value) if isinstance(value, range) else value
        if isinstance(value, Number | str):
            return value
        return "" if value is None else str(value).lower() if isinstance(value, bool) else "[...]"

    def row(index: int) -> Row:
        return (*map(cell, rows[index]), *[""] * (width - len(rows[index])))

    def quick(index: int, column: int) -> Ratio | None:
        span = rows[index][column] if len(rows[index]) == width else None
        match = isinstance(span, range) and _SHORT_NUMBER.fullmatch(
            source.text, span.start, span.stop
        )
        return _decimal_ratio(match[0]) if match else None

    lines = [1]
    for items in rows:
        span = next((item for item in items if isinstance(item, range)), None)
        lines.append(source.line_of(span.start) if span else lines[-1])
    return Table(source, header, _Rows(len(rows), row), lines[1:], notes=notes, quick=quick)


_INTERVAL_KEYS = ("support", "interval", "domain")


def _numpy_table(source: Source) -> Table | None:
    from certquad.reading.numpy_files import Stored, load_arrays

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

    def row(index: int) -> Row:
        return tuple(stored.cell((index, *at), index + 1) for stored, at in columns)

    def quick(index: int, column: int) -> Ratio | None:
        stored, at = columns[column]
        x = stored.array.item(index, *at)
        usable = isinstance(x, int) or (isinstance(x, float) and math.isfinite(x))
        return x.as_integer_ratio() if usable else None

    count = len(arrays[0].array)
    named = len(columns) == len(arrays) and arrays[0].name
    header = tuple(stored.name for stored in arrays) if named else ()
    return Table(source, header, _Rows(count, row), range(1, count + 1), quick=quick)

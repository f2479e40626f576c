"""Data in columns, from a file that holds one table or from Python sequences.

The audit looks for tables among other text. Here every line from the heading on is data, so that
no row can be left out in silence.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from itertools import chain, pairwise, takewhile
from typing import Any

from certquad import limits
from certquad.errors import InputError, counted, printable, quoted
from certquad.sheets.cells import Cell, is_damaged, is_total
from certquad.sheets.delimited import Delimited
from certquad.sheets.heading import find_heading, plain_name
from certquad.sheets.json_text import looks_like_json
from certquad.sheets.literal import Ratio, plain_ratio
from certquad.sheets.number import Number
from certquad.sheets.rows import IsKnown, Row
from certquad.sheets.source import LINE_END, Source
from certquad.sheets.trees import INTERVAL_KEYS, Lazy, Tree, is_branch, json_tree, numpy_tree
from certquad.sheets.values import exact_ratio

_QUOTED = r'"(?:[^"]|""){0,2000}+"(?![^,;\t\r\n])'
_BROKEN_ROW = re.compile(rf'(?<![^,;\t\r\n]){_QUOTED}(?:[^"\r\n]++|{_QUOTED})*+')
"""A row from its first quoted cell on. Such a cell may hold line ends."""
_LIKE_A_NUMBER = re.compile(
    r"[-+−－~<>(]?[.,．]?\d(?!(?:st|nd|rd|th)\b).*|.*(?:=\s*\S*|\s\S*[.,/])\d+|null|none|missing|[-?]",
    re.IGNORECASE,
)
"""What a heading looks like that is really a first row with a fault in it."""
_MOST_TITLES = 200
_NEVER_A_TITLE = ("x", "value")
"""Such a word heads one column, so rows that seem to have more are numbers that were split."""
_UNIT = re.compile(r"\(\D.*\)|\[.*\]")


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
    support: Cell | list[Cell] = ""
    """The member "support" of a JSON object."""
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
        tree, unreadable = numpy_tree(source)
        for stored in unreadable:
            kind = printable(str(stored.array.dtype))
            raise InputError(f"{printable(source.name)}: expected real numbers, but found {kind}")
        sheet = _tree_sheet(source, tree)
    elif looks_like_json(source):
        sheet = _tree_sheet(source, json_tree(source))
    else:
        sheet = _text_sheet(source, lambda heading: is_known(plain_name(heading)))
    if sheet is None or not sheet.columns:
        raise InputError(f"{printable(source.name)} holds no table of numbers")
    return sheet


def _columns(
    headings: Sequence[str],
    places: Sequence[str],
    cell: Callable[[int, int], Cell],
    quick: Callable[[int, int], Ratio | None],
) -> list[Column]:
    """`cell` and `quick` take a column and a row."""
    return [
        Column(heading, Lazy(len(places), partial(cell, j)), places, j + 1, partial(quick, j))
        for j, heading in enumerate(headings)
    ]


def _on_one_line(row: re.Match[str]) -> str:
    """The row with its line ends moved behind it, so that later rows keep their lines."""
    return LINE_END.sub(" ", row[0]) + "\n" * len(LINE_END.findall(row[0]))


def _top(text: Delimited, is_known: IsKnown) -> tuple[list[str], int] | None:
    """The headings, if any, and the line from which on all are rows; None if there are no rows.

    A line that may be either a title or a row with a fault is a row, so that it is reported.
    """
    lines = (row for row in map(text.row, range(1, text.line_count + 1)) if row.cells)
    above: list[Row] = []
    for first, below in pairwise(chain(lines, [Row(0, [])])):
        if first.numbers and not first.is_numbered_heading and _is_like(first, below):
            break
        above.append(first)
    else:
        return None
    start = first
    while above and _may_be_a_row(above[-1], start):
        start = above.pop()
    near = map(text.row, range(max(start.line - _MOST_TITLES, 1), start.line))
    line, names = find_heading([row for row in near if row.text], start, first.width, is_known)
    if first.text.startswith('"') and len(names) == first.width - 1 > 0:
        names = ["", *names]  # R leaves out the heading of its row names
    if line and line.cells:
        between = (row for row in above if row.line > line.line)
        units = takewhile(lambda row: all(map(_UNIT.fullmatch, row.words)), between)
        return names, [line, *units][-1].line + 1
    if above and above[-1].line == start.line - 1 and plain_name(above[-1].text) in _NEVER_A_TITLE:
        return [above[-1].text], start.line
    return names, start.line


def _is_like(row: Row, below: Row) -> bool:
    """Whether it has no words, or has its numbers in the same cells as the next line, if any."""
    own, other = ([isinstance(c, Number) for c in r.cells[: r.width]] for r in (row, below))
    return not row.words or not other or own == other


def _may_be_a_row(row: Row, below: Row) -> bool:
    """Whether a line above the rows has a number, or what is left of one, where they have one."""
    if row.is_numbered_heading:
        return False
    if any(map(is_damaged, row.cells)):
        return True
    if not row.is_separated and below.width == 1:
        return _LIKE_A_NUMBER.fullmatch(row.text[:200]) is not None
    is_beside = row.line == below.line - 1 or row.width == below.width
    return (
        is_beside
        and row.width > 1
        and any(
            isinstance(cell, Number) or _LIKE_A_NUMBER.fullmatch(cell[:200])
            for cell, under in zip(row.cells, below.cells, strict=False)
            if isinstance(under, Number)
        )
    )


def _text_sheet(source: Source, is_known: IsKnown) -> Sheet | None:
    if '"' in source.text:
        source = replace(source, text=_BROKEN_ROW.sub(_on_one_line, source.text))
    text = Delimited(source)
    if not (top := _top(text, is_known)):
        return None
    headings, start = top
    row_at = lru_cache(64)(text.row)
    lines: list[int] = []
    widths: dict[int, int] = {}
    totals, comments = [], 0
    for line in range(start, text.line_count + 1):
        cells = text.plain_cells(line)
        if cells is None and any(map(is_total, row_at(line).cells)):
            totals.append(len(lines))
        # pandas writes a missing value that is alone in its row as "".
        if count := len(cells) if cells else row_at(line).width or source.line_text(line) == '""':
            lines.append(line)
            widths.setdefault(int(count), line)
        elif re.search("[0-9]", row_at(line).text):
            comments += 1
    expected = len(headings) or row_at(lines[(len(lines) - 1) // 2]).width
    for count, line in widths.items():  # blanks do not show which cell is missing
        if count != expected and (not text.layout.separator or (headings and count > expected)):
            found = quoted(source.line_text(line).strip())
            raise InputError(
                f"{source.place(line)}: {found} has {counted(count, 'column')}, not {expected}"
            )
    width = max(expected, *widths)

    def cell(column: int, row: int) -> Cell:
        cells = row_at(lines[row]).cells
        return cells[column] if column < len(cells) else ""

    def quick(column: int, row: int) -> Ratio | None:
        cells = text.plain_cells(lines[row])
        return plain_ratio(cells[column].strip()) if cells and len(cells) == width else None

    places = Lazy(len(lines), lambda row: source.place(lines[row]))
    columns = _columns(headings or [""] * width, places, cell, quick)
    gaps = [*map(source.place, _gaps(source, lines, bool(headings)))] if width == 1 else []
    left_out = {"comment line": comments, "blank line": len(gaps)}
    notes = [f"Left out: {counted(n, what)} among the rows." for what, n in left_out.items() if n]
    return Sheet(printable(source.name), columns, totals=totals, gaps=gaps, notes=tuple(notes))


def _gaps(source: Source, lines: list[int], has_heading: bool) -> list[int]:
    """The blank lines just above rows, unless every row has one."""
    above = [line - 1 for line in lines[not has_heading :]]
    gaps = [line for line in above if not source.line_text(line).strip()]
    return gaps if len(gaps) < len(lines) - 1 else []


def _tree_sheet(source: Source, tree: Tree) -> Sheet | None:
    """Each list that is a member is a column, unless its items are rows."""
    origin = printable(source.name)
    members = tree.root if isinstance(tree.root, dict) else {"": tree.root}
    lists = {key: node for key, node in members.items() if is_branch(node) and node}
    lists = {k: node for k, node in lists.items() if k.lower() not in INTERVAL_KEYS} or lists
    length = max(map(len, lists.values()), default=0)
    nested = [node for node in lists.values() if is_branch(node[0]) or isinstance(node[0], dict)]
    if source.encoding and len(nested) == 1 and len(nested[0]) == length:
        lists = {"": nested[0]}  # the other lists describe this table
    paths = [(key, node, at) for key, node in lists.items() for at in _keys_of_rows(node)]
    if source.encoding:
        limits.FILE_SIZE.check(8 * len(paths) * length, origin)

    def leaf(column: int, row: int) -> Any:
        _, node, at = paths[column]
        try:
            item = node[row]
            if _is_leaf(item):
                return None if at else item
            return item if at is None else item[at]
        except (LookupError, TypeError):  # a short list, or an item of another shape
            return None

    def read(node: Any) -> Cell:
        return tree.cell(node) if _is_leaf(node) else "" if node is None else "[...]"

    def quick(column: int, row: int) -> Ratio | None:
        return tree.quick(node) if _is_leaf(node := leaf(column, row)) else None

    def place(row: int) -> str:
        leaves = (leaf(j, i) for i in range(row, -1, -1) for j in range(len(paths)))
        return source.place(next(map(tree.line, filter(_is_leaf, leaves)), 1))

    headings = [key if at is None else at if isinstance(at, str) else "" for key, _, at in paths]
    columns = _columns(headings, Lazy(length, place), lambda j, i: read(leaf(j, i)), quick)
    ends: Any = next((node for key, node in members.items() if key.lower() == "support"), None)
    return Sheet(origin, columns, [*map(read, ends)] if is_branch(ends) else read(ends))


def _is_leaf(node: object) -> bool:
    return type(node) in (range, tuple)


def _keys_of_rows(items: Sequence[Any]) -> Sequence[str | int | None]:
    """What picks each column from the items of a list; None if they are cells themselves."""
    items = items if isinstance(items, list) else items[:1]  # an array's rows are all alike
    if all(isinstance(item, dict) for item in items):
        return [*{key: None for item in items for key in item}]
    return range(max((len(item) for item in items if is_branch(item)), default=0)) or [None]


def python_sheet(given: Any, argument: str) -> Sheet:
    """The sheet of a list of numbers or of rows, a pair of columns, a mapping or a data frame."""
    named = _python_columns(given, argument)
    if not named or not all(cells for _, cells in named):
        raise InputError(f"{argument}: it holds no numbers")
    length = max(len(cells) for _, cells in named)
    places = Lazy(length, lambda row: f"{argument}[{row}]")

    def column(position: int, heading: str, cells: list[Any]) -> Column:
        cells += [""] * (length - len(cells))
        return Column(heading, cells, places, position, lambda row: exact_ratio(cells[row]))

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

"""Which column of a sheet is which, for moments, recurrences and samples."""

import os
import re
from dataclasses import replace
from typing import Any

from certquad import limits
from certquad.errors import InputError, printable, quoted
from certquad.moments.weight import Support
from certquad.sheets.cells import is_damaged, text_of
from certquad.sheets.heading import plain_name
from certquad.sheets.number import Number
from certquad.sheets.sheet import Column, Sheet, python_sheet, sheet_of
from certquad.sheets.source import load_source
from certquad.sheets.workbooks import is_workbook, sheets_of

ENTRIES = limits.Limit("entries in a table of moments or coefficients", 50_000)
ROW_NAMES = "index|idx|id|row|no|unnamed0"
ORDERS = f"k|n|i|j|order|degree|power|{ROW_NAMES}"


def load_sheet(given: Any, argument: str, headings: str) -> Sheet:
    """The sheet of a path or of Python sequences. `headings` is a pattern for the usual ones."""
    if not isinstance(given, str | os.PathLike):
        return python_sheet(given, argument)
    source = load_source(given)
    if is_workbook(source):
        sheets = [sheet for sheet in sheets_of(source) if re.search("[0-9]", sheet.text)]
        if len(sheets) != 1:
            raise InputError(
                f"{printable(source.name)} has numbers on {len(sheets)} sheets; "
                "save the one that is meant by itself"
            )
        source = sheets[0]
    return sheet_of(source, lambda name: bool(re.fullmatch(f"{headings}|{ORDERS}", name)))


def load_short_sheet(given: Any, argument: str, headings: str) -> Sheet:
    """Like `load_sheet`, with every cell read at once."""
    sheet = load_sheet(given, argument, headings)
    ENTRIES.check(sheet.length * len(sheet.columns), sheet.origin)
    return replace(sheet, columns=[replace(c, cells=list(c.cells)) for c in sheet.columns])


def named(sheet: Sheet, pattern: str) -> Column | None:
    """The one column whose heading matches, if any."""
    found = [column for column in sheet.columns if re.fullmatch(pattern, column.name)]
    if len(found) > 1:
        raise InputError(
            f"{sheet.origin}: {found[0]} and {found[1]} seem to hold the same; keep one"
        )
    return found[0] if found else None


def chosen(sheet: Sheet, choice: str | int, option: str) -> Column:
    """The column that the user names by its heading, or by its position counted from 1."""
    text = str(choice).strip()
    for found in (
        [column for column in sheet.columns if column.heading == text],
        [column for column in sheet.columns if column.name and column.name == plain_name(text)],
        [column for column in sheet.columns if str(column.position) == text],
    ):
        if len(found) == 1:
            return found[0]
    headings = [quoted(column.heading, 30) for column in sheet.columns[:20] if column.heading]
    raise InputError(
        f"{option}: no one column of {sheet.origin} is {quoted(text)}; give "
        + f"one of {', '.join(headings)}, or " * bool(headings)
        + f"a position from 1 to {len(sheet.columns)}"
    )


def refuse_blank(column: Column) -> None:
    """Raise InputError if a column that is needed has nothing in it."""
    if all(is_blank(cell) for cell in column.cells):
        raise InputError(f"{column.places[0]}: {column} is blank; fill it in, or take it out")


def holds_words(column: Column) -> bool:
    """Whether it holds labels or nothing, judged by so many rows as any faults leave in doubt."""
    return all(is_blank(cell) or _is_word(cell) for cell in column.cells[:1000])


def transposed(sheet: Sheet) -> Sheet:
    """Rows as columns. A word at the start of a row is its heading."""
    columns = []
    for i, place in enumerate(sheet.columns[0].places):
        row = [column.cells[i] for column in sheet.columns]
        heading = row.pop(0) if _is_word(row[0]) else ""
        places = [f"{place}, entry {j + 1}" for j in range(len(row))]
        columns.append(Column(heading, row, places, i + 1))
    return replace(sheet, columns=columns)


def in_order(sheet: Sheet, width: int, headings: str) -> Sheet:
    """Sorted by its column of orders, which must count from 0, and without that or any labels.

    width: how many columns are needed. One with no heading gives orders only if there are more.
    headings: a pattern for the columns that are kept whatever they hold.
    """
    columns, rows = list(sheet.columns), None
    for column in sheet.columns:
        if len(columns) == 1 or re.fullmatch(headings, column.name):
            refuse_blank(column)
            continue
        if re.fullmatch(ORDERS, column.name):
            rows = _rows_by_order(column, sheet.origin)
        elif len(columns) > width and column is columns[0] and counts(column):
            # The row names of R and pandas say nothing of orders.
            if column.heading or not any(other.heading for other in columns):
                rows = _rows_by_order(column, sheet.origin)
        elif not holds_words(column):
            continue
        elif column.heading and len(columns) <= width:
            refuse_blank(column)
            continue
        columns.remove(column)
    if rows is not None:
        columns = [
            replace(c, cells=[c.cells[i] for i in rows], places=[c.places[i] for i in rows])
            for c in columns
        ]
    return replace(sheet, columns=columns)


def _rows_by_order(column: Column, origin: str) -> list[int]:
    rows: dict[int, int] = {}
    for row, (cell, place) in enumerate(zip(column.cells, column.places, strict=True)):
        order = _order(cell)
        if order is None or order in rows:
            problem = "is not a whole number" if order is None else "is given twice"
            raise InputError(f"{place}: the order {quoted(getattr(cell, 'text', cell))} {problem}")
        rows[order] = row
    missing = next((k for k in range(len(rows)) if k not in rows), None)
    if missing is not None:
        advice = "; orders count from 0, where the mass stands" if missing == 0 else ""
        raise InputError(f"{origin}: order {missing} is missing{advice}")
    return [rows[k] for k in range(len(rows))]


def is_blank(cell: Any) -> bool:
    """Whether a cell holds nothing. A plain comparison would call on the object in it."""
    return isinstance(cell, str) and not cell


def _is_word(cell: Any) -> bool:
    if not isinstance(cell, str):
        return not isinstance(cell, Number) and hasattr(cell, "isoformat")  # a date
    return not (is_blank(cell) or is_damaged(cell) or _MAY_BE_A_NUMBER.fullmatch(cell[:200]))


_MAY_BE_A_NUMBER = re.compile(r"[-+−(]?(?:[0-9.,]+(?:[^-/:0-9.,].*|/[0-9]+)?|(?:sqrt|pi)\b.*)")


def _order(cell: Any) -> int | None:
    """The k of a cell such as 3 or m_3."""
    if isinstance(cell, Number):
        return int(cell.value) if cell.finite and cell.value.denominator == 1 else None
    match = re.fullmatch(
        r"[^\W\d]{0,12}[(\[{ ]?([0-9]{1,6})(?:\.0)?[)\]}]?", str(cell).strip()[:30]
    )
    return match and int(match[1])


def counts(column: Column) -> bool:
    """Whether the column is 0, 1, ... or 1, 2, ..., perhaps with gaps or backwards."""
    orders = [order for order in map(_order, column.cells) if order is not None]
    return len(set(orders)) == len(column.cells) and min(orders) in (0, 1)


def stated_support(sheet: Sheet) -> Support | None:
    """The member "support" of a JSON file. null stands for an infinite end."""
    ends, place = sheet.support, f"{sheet.origin}, support"
    if isinstance(ends, str):
        return Support.parse(ends, place) if ends else None
    if not isinstance(ends, list) or len(ends) != 2:
        raise InputError(f"{place}: expected two end points, as in [0, 1]")
    return Support.parse([text_of(ends[0]) or "-inf", text_of(ends[1]) or "inf"], place)

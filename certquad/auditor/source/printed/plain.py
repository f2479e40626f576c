"""Tables in plain text: CSV, columns between blanks, and the handbook's digit groups."""

import re
from collections.abc import Iterator

from certquad.auditor.source.document import Document
from certquad.auditor.source.printed.columns import read_tables
from certquad.sheets.cells import Cell, read_cell
from certquad.sheets.delimited import Delimited
from certquad.sheets.rows import Row
from certquad.sheets.source import Source

_NAMED = re.compile(
    r"\b([^\W\d_]{1,20}+)(?:_?[0-9]++|[(\[] *+[0-9]++ *+[)\]])? *+= *+((?:[^\s,;=]++(?! *+=))?)"
)


def read_plain(source: Source) -> Document:
    """The tables in delimited or aligned text."""
    return read_tables(source, [_rows(Delimited(source, handbook=True))])


def _rows(text: Delimited) -> Iterator[Row]:
    for line in range(1, text.line_count + 1):
        row = text.row(line)
        printed = text.source.line_text(line) if row.cells and "=" in row.text[:200] else ""
        named = [*_NAMED.finditer(printed)]
        if len(named) > 1 and any("." in match[2] for match in named):  # x = 0.77, w = 0.55
            start = text.source.line_starts[line - 1]
            names: list[Cell] = [match[1] for match in named]
            yield Row(line, names, " ".join(match[1] for match in named))
            row = Row(
                line, [read_cell(text.reader, m[2], start + m.start(2)) for m in named], printed
            )
        yield row

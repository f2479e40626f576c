"""Tables in plain text: CSV, columns between blanks, and the handbook's digit groups."""

import re
from collections.abc import Iterator

from certquad.auditor.source.document import Document
from certquad.auditor.source.printed.blocks import Row
from certquad.auditor.source.printed.columns import Columns
from certquad.sheets.cells import Cell, read_cell
from certquad.sheets.delimited import Delimited
from certquad.sheets.source import Source

_NAMED = re.compile(r"\b([^\W\d_]{1,20}+)(?:_?[0-9]++|[(\[] *+[0-9]++ *+[)\]])? *+= *+([^\s,;]++)")


def read_plain(source: Source) -> Document:
    """The tables in delimited or aligned text."""
    text = Delimited(source, handbook=True)
    columns = Columns(source)
    columns.read(_rows(text), aligned=bool(text.layout.separator))
    return Document(tuple(columns.arrays), tuple(columns.unread), (source,))


def _rows(text: Delimited) -> Iterator[Row]:
    source = text.source
    for line in range(1, text.line_count + 1):
        printed = source.line_text(line)
        named = (
            [*_NAMED.finditer(printed)] if "=" in printed[:200] and not text.comment(line) else []
        )
        if sum("." in match[2] for match in named) and len(named) > 1:  # x = 0.77, w = 0.55
            start = source.line_starts[line - 1]
            names: list[Cell] = [match[1] for match in named]
            yield Row(line, names, " ".join(match[1] for match in named))
            yield Row(
                line, [read_cell(text.reader, m[2], start + m.start(2)) for m in named], printed
            )
            continue
        cells = text.cells(line)
        words = printed.rstrip(" ,;\t") if cells else text.comment(line) or ""
        yield Row(line, cells, words.strip(" "))

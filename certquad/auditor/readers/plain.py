"""Tables in plain text: CSV, columns between blanks, and the handbook's digit groups."""

from certquad.auditor.document import Document
from certquad.auditor.readers.blocks import Row
from certquad.auditor.readers.columns import Columns
from certquad.reading.delimited import Delimited
from certquad.reading.source import Source


def read_plain(source: Source) -> Document:
    text = Delimited(source, handbook=True)
    columns = Columns(source)
    rows = (_row(text, line) for line in range(1, text.line_count + 1))
    columns.read(rows, aligned=bool(text.layout.separator))
    return Document(tuple(columns.arrays), tuple(columns.unread), (source,))


def _row(text: Delimited, line: int) -> Row:
    cells = text.cells(line)
    words = text.source.line_text(line).rstrip(" ,;\t") if cells else text.comment(line) or ""
    return Row(line, cells, words.strip(" "))

"""Tables in HTML. Tags are blanked out in place, so digits keep their places.

html.parser would need as much code to keep them, and takes quadratic time on unclosed tags.
"""

import re
from collections.abc import Iterator
from html import unescape
from itertools import zip_longest

from certquad.auditor.source.document import Document
from certquad.auditor.source.printed.columns import read_tables
from certquad.auditor.source.printed.markup import SPANNED, MarkedRows, blank
from certquad.sheets.rows import Row
from certquad.sheets.source import Source

_ATTRIBUTES = r"""(?:"[^"<]*+"|'[^'<]*+'|[^<>])*+"""
_HIDDEN = re.compile(
    r"<!--.*?(?:-->|\Z)|<(script|style|annotation)\b.*?(?:</\1>|\Z)", re.DOTALL | re.IGNORECASE
)
_STRUCTURE = re.compile(rf"<(/?)(table|tr|td|th)\b({_ATTRIBUTES})>", re.IGNORECASE)
_OTHER_TAG = re.compile(rf"<(?!/?sup>|br\b)/?[a-z!]{_ATTRIBUTES}>|[\r\n]", re.IGNORECASE)
_ENTITY = re.compile(r"&\#?\w{1,30};")
_TITLE_LENGTH = 400


def is_html(text: str) -> bool:
    """Whether it has the tags of a table with a row."""
    return (
        re.search(r"(?i)<tr[\s>]", text) is not None
        and re.search(r"(?i)<table\b", text) is not None
    )


def read_html(source: Source, text: str | None = None) -> Document:
    """The tables of a page. `text` is the source's with all but the page blanked out."""
    text = _HIDDEN.sub(blank, source.text if text is None else text)
    return read_tables(source, [_rows(source, text)])


def _plain(text: str) -> str:
    """What a browser shows, at the same length."""
    return _ENTITY.sub(lambda m: unescape(m[0]).ljust(len(m[0])), _OTHER_TAG.sub(blank, text))


def _rows(source: Source, text: str) -> Iterator[Row]:
    """End tags may be left out, so a cell runs to the next tag of a cell, a row or a table."""
    marked = MarkedRows(source)
    tags = [*_STRUCTURE.finditer(text)]
    cells: list[tuple[str, int]] = []
    covered: dict[int, int] = {}  # for a column, how many more rows a cell above it spans
    outside = 0
    for tag, following in zip_longest(tags, tags[1:]):
        end = following.start() if following else len(text)
        is_end, name = bool(tag[1]), tag[2].lower()
        if name in ("td", "th") and not is_end:
            while covered.get(len(cells), 0) > 0:
                cells.append(SPANNED)
            spanned = [(_plain(text[tag.end() : end]), tag.end())]
            spanned += [SPANNED] * (_span(tag[3], "colspan") - 1)
            for cell in spanned:
                covered[len(cells)] = _span(tag[3], "rowspan")
                cells.append(cell)
        elif name in ("tr", "table") and cells:
            yield from marked.rows(cells)
            cells, covered = [], {column: rows - 1 for column, rows in covered.items()}
        if name == "table":
            covered = {}
            if not is_end:  # the words before it and its caption are its title
                words = _plain(text[max(outside, tag.start() - 10 * _TITLE_LENGTH) : end]).split()
                yield Row(0, [""], " ".join(words)[-_TITLE_LENGTH:] or "table", is_separated=False)
            outside = tag.end()


def _span(attributes: str, name: str) -> int:
    match = re.search(rf"""(?i)\b{name}\s*=\s*["']?([1-9][0-9]{{0,2}})""", attributes)
    return int(match[1]) if match else 1

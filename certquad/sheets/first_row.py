"""Where the data of a text file begin: telling titles and headings from rows with faults."""

import re
from collections.abc import Callable, Iterable

from certquad.sheets.cells import is_damaged
from certquad.sheets.delimited import Delimited
from certquad.sheets.number import Number

IsKnown = Callable[[str], bool]
"""Whether a heading, as `plain_name` gives it, is one that the caller looks for."""

_MOST_TITLES = 200
_FAULTY_ROW = re.compile(
    r"[-+−－~<>(]?[.,．]?\d(?!(?:st|nd|rd|th)\b).*|.*(?:=\s*\S*|\s\S*[.,/])\d+|null|none|missing|[-?]",
    re.IGNORECASE,
)
"""What a heading looks like that is really a first row with a fault in it."""
_NEVER_A_TITLE = re.compile("x|value")
"""Such a word heads one column, so rows that seem to have more are numbers that were split."""
_UNIT = re.compile(r"(?:\(\D.*\)|\[.*\])?")


def plain_name(heading: str) -> str:
    """The heading in lower case, with letters and digits only: "Alpha_k (m)" as "alphak"."""
    heading = re.sub(r"(?<=\S) [(\[].*", "", heading[:200].strip()).lower()
    heading = heading.replace("α", "alpha").replace("β", "beta").replace("μ", "mu")
    return re.sub(r"[\W_]", "", heading.replace("#", "no"))


def find_heading(text: Delimited, is_known: IsKnown) -> tuple[list[str], int | None]:
    """The headings, if any, and the line on which the rows begin; None if there are no numbers.

    First rows with faults in them count as rows, so that the faults are reported when read.
    """
    first = next((n for n in range(1, text.line_count + 1) if _is_data(text, n)), None)
    if first is None:
        return [], None
    width = len(text.cells(first))
    above = [n for n in range(1, first) if text.comment(n) or text.cells(n)][-_MOST_TITLES:]
    plain = [n for n in above if text.comment(n) is None]
    start = first
    while plain and _is_faulty_row(text, plain[-1], start):
        start = plain.pop()
    candidates = [
        (line, names)
        for line in [*reversed(plain), *(n for n in above[-1:] if n < start and n not in plain)]
        if (names := _names(text, line, first, width, is_known))
    ]
    if not candidates:
        return [], start
    line, names = candidates[0]
    if not any(is_known(plain_name(name)) for name in names):
        # Under a line of known headings, a line of words is a row, unless it gives the units.
        for higher, known in candidates[1:]:
            if any(is_known(plain_name(name)) for name in known) and higher in plain:
                between = [n for n in plain if n > higher]
                if len(between) == line - higher:
                    line, names = higher, known
                break
    rows = [n for n in plain if n > line and not all(map(_UNIT.fullmatch, map(str, text.cells(n))))]
    return names, min([*rows, start])


def _is_data(text: Delimited, line: int) -> bool:
    """Whether a line is surely a row, rather than a title such as "Moments, run 3"."""
    own = text.cells(line)
    words = [cell for cell in own if isinstance(cell, str) and cell]
    if len(words) + own.count("") == len(own) or text.is_numbered_header(line):
        return False
    below = next(filter(None, map(text.cells, range(line + 1, text.line_count + 1))), None)
    if not words or below is None:
        return True
    shape, shape_below = ([isinstance(cell, Number) for cell in row] for row in (own, below))
    return shape == shape_below


def _is_faulty_row(text: Delimited, line: int, below: int) -> bool:
    """Whether a line above the rows has a number, or what is left of one, where they have one."""
    cells = text.cells(line)
    if text.is_numbered_header(line):
        return False
    if any(map(is_damaged, cells)):
        return True
    if not text.layout.separator and len(text.cells(below)) == 1:
        return _FAULTY_ROW.fullmatch(text.source.line_text(line).strip()[:200]) is not None
    return len(cells) > 1 and any(
        isinstance(under, Number)
        and (isinstance(cell, Number) or _FAULTY_ROW.fullmatch(cell[:200]))
        for cell, under in zip(cells, text.cells(below), strict=False)
        if line == below - 1 or len(cells) == len(text.cells(below))
    )


def _names(text: Delimited, line: int, first: int, width: int, is_known: IsKnown) -> list[str]:
    """The line as the headings of rows that fill so many columns; empty if it is a title."""
    comment = text.comment(line)
    printed = (comment or text.source.line_text(line)).strip(" ")
    names = [cell.strip().strip('"').strip() for _, cell in text.split(printed)]
    while len(names) > width and not names[-1]:
        names.pop()
    if len(names) == 1 < width and line == first - 1 and not comment:
        if width == 2 and printed[:1] == text.source.line_text(first)[:1] == '"':
            return ["", *names]  # R leaves out the heading of its row names
        if _NEVER_A_TITLE.fullmatch(plain_name(names[0])):
            return names
    if not text.layout.separator:
        spellings = [names, re.split(r"\s{2,}|\t", printed), re.split(r"[;\t]|,(?! )", printed)]
        known = [each for each in spellings if len(each) > 1 and _all_known(each, is_known)]
        fitting = [each for each in spellings if len(each) == width]
        names = spellings[2] if len(spellings[2]) > 1 else (fitting or known or [[]])[0]
        names = known[0] if known and len(known[0]) > width else names
        names = [name.strip('" ') for name in names]
        if comment and width == 1 and " " in printed and not known:
            return []
    elif len(names) > width and (comment or ", " in printed) and not _all_known(names, is_known):
        return []
    elif len(names) > 1 and not any(names[1:]) and not is_known(plain_name(names[0])):
        return []  # a title, which a spreadsheet pads with separators
    if names and len(names) == width - 1 and not comment:
        has_row_names = text.source.line_text(first)[:1] == '"'  # R leaves out their heading
        if has_row_names or (len(names) > 1 and _all_known(names, is_known)):
            return ["", *names] if has_row_names else names
    return names if len(names) >= width else []


def _all_known(names: Iterable[str], is_known: IsKnown) -> bool:
    return all(is_known(plain_name(name)) for name in names)

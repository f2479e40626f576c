"""Which of the lines above some rows holds the headings of their columns."""

import re
from collections.abc import Sequence

from certquad.sheets.cells import text_of
from certquad.sheets.rows import NUMBERED_TITLE, IsKnown, Row

_LONGEST = 100
"""A longer cell is prose, which may well use the words of a heading."""
_COUNT = re.compile(r"\s*+[nN] ?= ?[0-9]++")
_SEPARATORS = (r"[;|\t]|,(?! )", ",", r"\s{2,}", r"\s+")


def plain_name(heading: str) -> str:
    """The heading in lower case, with letters and digits only: "Alpha_k (m)" as "alphak"."""
    heading = re.sub(r"(?<=\S) [(\[].*", "", heading[:200].strip()).lower()
    heading = heading.replace("α", "alpha").replace("β", "beta").replace("μ", "mu")
    return re.sub(r"[\W_]", "", heading.replace("#", "no"))


def count_known(names: Sequence[str], is_known: IsKnown) -> int:
    """How many of the headings the caller looks for."""
    return sum(len(name) <= _LONGEST and is_known(name) for name in names)


def find_heading(
    above: Sequence[Row], first: Row, width: int, is_known: IsKnown
) -> tuple[Row | None, list[str]]:
    """The line that heads `width` columns, and its headings, which may be more or one fewer.

    It is the nearest with two known words, or else with one and no blank line below it, or else
    the nearest of all. Comments count only below the last other line that could be a heading.
    """
    best: tuple[Row | None, list[str]] = None, []
    most, has_plain = -1, False
    for between, row in enumerate(reversed(above)):
        names = _names(row, first, width, is_known)
        known = min(count_known(names, is_known), 2)
        if not row.cells and (has_plain or (between and not known)):
            continue
        is_phrase = known < 2 or names == row.text.split(" ")  # such as "2-point rule"
        if not names or (is_phrase and _is_title(row)):
            continue
        if known == 1 and first.line - row.line > between + 1:
            known = 0
        if known > most:
            best, most = (row, names), known
        has_plain |= bool(row.cells)
    return best


def _is_title(row: Row) -> bool:
    return bool(row.numbers or NUMBERED_TITLE.search(row.text)) and not row.is_numbered_heading


def _names(row: Row, first: Row, width: int, is_known: IsKnown) -> list[str]:
    """The line as the headings of so many columns; empty if it cannot be."""
    names = [text_of(cell) for cell in row.cells[: max(row.width, width)]]
    if names and row.is_separated:
        spellings = [names]
        if len(names) > 1 and not any(names[1:]) and not is_known(names[0]):
            return []  # a title, which a spreadsheet pads with separators
        if len(names) > width and ", " not in row.text:
            return names
    else:
        count = _COUNT.match(row.text)  # the handbook's "n=2   x   w"
        text = row.text[count.end() if count else 0 :].strip()
        spellings = [[name.strip('" ') for name in re.split(s, text)] for s in _SEPARATORS]
        if row.cells and len(spellings[0]) > width:
            return spellings[0]
        spellings += [names] * bool(any(names) and not count)
    known = [each for each in spellings if count_known(each, is_known) == len(each) > 1]
    fitting = [each for each in spellings if len(each) == width]
    if ", " in row.text and not (known or first.is_separated):
        return []  # a sentence
    if known and (len(known[0]) >= width or (len(known[0]) == width - 1 and not fitting)):
        return known[0]
    if width == 1 and not row.cells and " " in row.text:
        return []  # a remark
    if not fitting and row.text.startswith('"') and len(names) == width - 1:
        return names  # R leaves out the heading of its row names
    return fitting[0] if fitting else []

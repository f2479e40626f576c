"""Lines of text as rows of cells: finding the separator, the decimal mark and the digit groups."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from certquad.errors import InputError, quoted
from certquad.sheets.cells import ERROR_CELL, PLUS_MINUS, read_cell
from certquad.sheets.literal import PLAIN_NUMBER, SIGN, TIMES_TEN, NumberReader
from certquad.sheets.rows import Row
from certquad.sheets.source import Source

_COMMENT = re.compile(rf"""[\s"]*+(?:(?!{ERROR_CELL})\#|%|!|//|sep=.\s*$)""")
_TRAILING_COMMENT = re.compile(rf"[ \t](?:(?!{ERROR_CELL})\#|%\s|!|//)")
_RULE = re.compile(r"[-=_+|:*~─━═│┼\s]*+")
_SAMPLE_LINES, _SAMPLE_WIDTH = 40, 2000
_MARK_LINES = 2000
_DATE = re.compile(r"[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{2}|[0-9]:[0-9]{2}")
_DECIMAL = re.compile(r"[0-9][.,]([0-9]++)(?: ([0-9]++)(?![.,/]))?( [0-9])?")
_COMMA_NUMBER = re.compile(rf"({SIGN}?)([0-9]+),([0-9]+)([eE][-+]?[0-9]+)?")
_SURE_COMMA = re.compile(r"(?<![0-9.,])(?:0|[0-9]{4,}+),[0-9]|,(?![0-9]{3}(?![0-9]))[0-9]")
_SURE_POINT = re.compile(r"(?<![0-9.,])(?:0|[0-9]{4,}+)?\.[0-9]|\.(?![0-9]{3}(?![0-9]))[0-9]")


@dataclass(frozen=True)
class Layout:
    """`separator` is "" for runs of blanks, in which case `group` is the size of digit groups."""

    separator: str
    comma: bool = False
    group: int = 0


class Delimited:
    """The rows of a text, parsed one at a time so that a long file need not be held as Numbers."""

    def __init__(self, source: Source, *, handbook: bool = False, layout: Layout | None = None):
        self.source, self.handbook = source, handbook
        self.layout = layout or _find_layout(source, handbook)
        self.reader = NumberReader(source, comma=self.layout.comma, handbook=handbook)

    @property
    def line_count(self) -> int:
        return len(self.source.line_starts)

    def row(self, line: int) -> Row:
        """A comment, a ruled line and a line of separators have no cells."""
        text, start = self.source.line_text(line), self.source.line_starts[line - 1]
        is_separated = bool(self.layout.separator)
        if self._plain_row.fullmatch(text):
            plain, found = self.reader.plain, self._plain_number.finditer(text)
            return Row(
                line, [plain(m[0], start + m.start(), line) for m in found], text, is_separated
            )
        if comment := _COMMENT.match(text):
            return Row(line, [], text[comment.end() :].strip("#%!/ \t"))
        if _RULE.fullmatch(text):
            return Row(line, [])
        if '"' not in text and (comment := _TRAILING_COMMENT.search(text)):
            before = text[: comment.start()]
            if not is_separated or re.search(r"[0-9][.)\s]*$|^\W*$|[,;|]\s*$", before):
                text = before  # and not a label, such as "plot #3"
        cells = [read_cell(self.reader, cell, start + at) for at, cell in self.split(text)]
        if not any(cells):
            return Row(line, [])
        return Row(line, cells, text.rstrip(" ,;\t").lstrip(" "), is_separated)

    def plain_cells(self, line: int) -> list[str] | None:
        """The cells, with decimal points, of a line that holds only plain numbers."""
        text = self.source.line_text(line)
        if not self._plain_row.fullmatch(text):
            return None
        text = text.replace(",", ".") if self.layout.comma else text
        return text.split(self.layout.separator or None)

    @cached_property
    def _plain_number(self) -> re.Pattern[str]:
        return re.compile(PLAIN_NUMBER.pattern.replace(r"\.", "," if self.layout.comma else r"\."))

    @cached_property
    def _plain_row(self) -> re.Pattern[str]:
        separator, number = self.layout.separator, self._plain_number.pattern
        if self.layout.group or (self.layout.comma and separator == ","):
            return re.compile("(?!)")  # a separator may stand within a number
        between = f" *+[{separator}] *+" if separator else r"[ \t]++"
        return re.compile(rf" *+{number}(?:{between}{number})*+ *+")

    def split(self, text: str) -> Iterator[tuple[int, str]]:
        """Each cell's position in the line, and its text."""
        separator = self.layout.separator
        if not separator:
            yield from ((match.start(), match[0]) for match in self._word.finditer(text))
            return
        at = text.index("|") + 1 if separator == "|" and text.lstrip().startswith("|") else 0
        if '"' not in text:
            for cell in text[at:].split(separator):
                yield at, cell
                at += len(cell) + 1
            return
        while match := at <= len(text) and self._field.match(text, at):
            yield at, match[0]
            at = match.end() + 1

    @cached_property
    def _field(self) -> re.Pattern[str]:
        return re.compile(rf'(?: *+=?"(?:[^"]++|"")*+")?[^{self.layout.separator}]*+')

    @cached_property
    def _word(self) -> re.Pattern[str]:
        """A cell between blanks, which may itself hold blanks: `- 0.77459 66692 D+00`."""
        gap, group = r"[ \xa0]", self.layout.group
        groups = rf"(?:{gap}[0-9]{{1,{group + 1}}}+(?![.,/0-9]))*+" if group else ""
        number = (
            rf"(?:{SIGN}{gap}?)?(?:\( *+{SIGN}? *+[0-9]++\){gap}?{SIGN}?)?"
            rf"[0-9]*+[.,][0-9]++{groups}"
            rf"(?:{gap}?[eEdD]{gap}?{SIGN}?[0-9]++|{gap}?{TIMES_TEN}\S++|{gap}?\( ?{SIGN}[0-9]++\)"
            rf"(?!{gap}?{SIGN}?[0-9]*+[.,]))?"
        )
        word = r"[^ \t\xa0\u3000]"
        # After a count, as in "3 ± 0.77 0.55", the sign belongs to the next number.
        value = number if self.handbook else rf"(?:{number}|[-+0-9/eE]++)"
        return re.compile(
            rf'"[^"]*+"|\[[^][]*+\]'
            rf"|{value}(?: (?:{PLUS_MINUS}) |(?:{PLUS_MINUS})){word}++"
            rf"|(?:(?:{PLUS_MINUS}) *+)?(?:{number}(?!{word})|{word}++)"
        )


def _find_layout(source: Source, handbook: bool) -> Layout:
    """The layout that makes numbers of the most digits in a sample of the lines."""
    count = len(source.line_starts)
    spread = range(_SAMPLE_LINES, count + 1, count // _SAMPLE_LINES + 1)
    sample = {
        line: text
        for line in sorted({*range(1, min(count, _SAMPLE_LINES) + 1), *spread})
        if (text := source.line_text(line)[:_SAMPLE_WIDTH]).strip() and not _COMMENT.match(text)
    }
    numeric = [text for text in sample.values() if _mostly_digits(text)] or [*sample.values()]
    joined = "\n".join(numeric)
    marks = (False, True) if re.search("[0-9],[0-9]", joined) else (False,)
    layouts = [
        Layout(separator, comma, 0 if separator else _group_size(numeric, handbook))
        for separator in (";", "|", "\t", ",", "")
        if separator in joined
        for comma in (marks if separator != "," or '"' in joined else (False,))
    ]
    if headed := _separator_of_headings([*sample.values()]):
        layouts = [layout for layout in layouts if layout.separator == headed] or [Layout(headed)]
    if Layout(",") in layouts and _one_column_with_commas(sample, numeric):
        return _with_decimal_mark(Layout("", comma=True), source)
    best, most = layouts[0], -1
    numeric = numeric[:: len(numeric) // 12 + 1]
    digits = sum(map(_digit_count, numeric))
    for layout in layouts:
        read = _digits_read(Delimited(source, handbook=handbook, layout=layout), numeric)
        if read > most:
            best, most = layout, read
        if most == digits:
            break
    if best.separator == ",":
        return _with_decimal_mark(best, source) if '"' in source.text else best
    return _with_decimal_mark(best, source) if True in marks or best.separator == ";" else best


def _separator_of_headings(lines: list[str]) -> str:
    """The separator that parts a line of words, and most lines below it, into as many cells.

    That keeps "lot 12,1" under "name,value" from being read as the number 12.1.
    """
    bare = [re.sub(r'"[^"]*"', "", line) for line in lines]
    for at, heading in enumerate(bare[:-2]):
        if _mostly_digits(heading):
            break
        for separator in ";|\t,":
            counts = [line.count(separator) for line in bare[at:]]
            if counts[0] and ", " not in heading and 5 * counts.count(counts[0]) >= 4 * len(counts):
                return separator
    return ""


def _digit_count(text: str) -> int:
    return sum(map(text.count, "0123456789"))


def _mostly_digits(text: str) -> bool:
    return _digit_count(text) > sum(map(str.isalpha, text))


def _digits_read(rows: Delimited, lines: list[str]) -> int:
    reader = NumberReader(Source("", b""), comma=rows.layout.comma, handbook=rows.handbook)
    try:
        return sum(
            _digit_count(cell)
            for text in lines
            for _, cell in rows.split(_TRAILING_COMMENT.split(text)[0])
            if not isinstance(read_cell(reader, cell, 0), str)
        )
    except InputError:  # a limit, which the reading proper reports with its line
        return sum(map(_digit_count, lines))


def _group_size(lines: list[str], handbook: bool) -> int:
    """The size of digit groups, if most numbers are printed in them: 0.77459 66692."""
    numbers = [match for line in lines for match in _DECIMAL.findall(line) if len(match[0]) > 2]
    sizes = Counter(
        len(first)
        for first, second, third in numbers
        if (len(first) == len(second) and (handbook or third or len(first) > 3))
        or (handbook and second and len(first) in (5, 10))
    )
    size, count = sizes.most_common(1)[0] if sizes else (0, 0)
    are_columns_apart = handbook and all(re.search(r"[0-9]\s{2}\s*+\S", line) for line in lines)
    return size if 2 * count >= len(numbers) or are_columns_apart else 0


def _one_column_with_commas(sample: dict[int, str], numeric: list[str]) -> bool:
    """Whether "1,5" is one number: its heading is one word, or no integer is spelled so."""
    matches = [_COMMA_NUMBER.fullmatch(text.strip()) for text in numeric if "," in text]
    if not all(matches):
        return False
    headings = [text for text in sample.values() if text not in numeric]
    if headings and "," in headings[-1]:
        return False
    return (
        bool(headings)
        or len(matches) < len(numeric)
        or any(m and (m[1] + m[2] == "-0" or m[4] or re.match("0[0-9]", m[3])) for m in matches)
        or sum(m is not None and m[2] == "0" for m in matches) > 1
    )


def _with_decimal_mark(layout: Layout, source: Source) -> Layout:
    """Settle whether 1,234 is more than a thousand, from the numbers that leave no doubt.

    If there are none it is refused. So is 1.234 between semicolons, where the comma is usual.
    """
    rows = Delimited(source, layout=layout)
    cells = [
        (line, cell.strip('" '))
        for line in range(1, min(rows.line_count, _MARK_LINES) + 1)
        if not _COMMENT.match(text := source.line_text(line)[:_SAMPLE_WIDTH])
        and (layout.separator or _mostly_digits(text))
        for _, cell in rows.split(text)
        if _mostly_digits(cell) and not _DATE.search(cell)
    ]
    numbers = "\n".join(cell for _, cell in cells)
    commas, points = len(_SURE_COMMA.findall(numbers)), len(_SURE_POINT.findall(numbers))
    if commas or points:
        return replace(layout, comma=commas >= points)
    if thousands := re.search(r"[0-9]([.,])[0-9]{3}([.,])[0-9]", numbers):
        return replace(layout, comma=thousands[1] == ".")
    doubtful = r"[0-9][.,][0-9]{3}" if layout.separator == ";" else r"[0-9],[0-9]{3}"
    for line, cell in cells:
        if re.search(doubtful, cell):
            raise InputError(
                f"{source.place(line)}: the {'comma' if ',' in cell else 'point'} in "
                f"{quoted(cell)} may mark decimals or thousands; save the file with commas "
                "between the columns, decimal points and no thousands separators"
            )
    return layout

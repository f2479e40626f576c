"""Fortran's rules for lines: comments, labels, columns and continuation.

The result is a text as long as the source, with one statement a line and blanks in place of all
that is not code. A position in it is a position in the source.
"""

import re
from collections.abc import Callable, Iterator
from itertools import zip_longest

from certquad.sheets.source import LINE_END, Source
from certquad.sheets.syntax import Token

LAST_COLUMN, _LAST_FREE_COLUMN = 72, 132
_CODE = re.compile(r"""(?:[^!'"]++|'[^']*+'?|"[^"]*+"?)*+""")
_TABBED = re.compile(r"[0-9 ]{0,5}\t([1-9]?)")
_LABEL = re.compile(r"\s*+[0-9]{1,5}\s++(?=[A-Za-z])")
_SEQUENCE = re.compile(r"[A-Za-z][A-Za-z0-9 ]{0,6}[0-9] *|[0-9 ]{7}[0-9]")
_ONLY_FREE = re.compile(r"(?![cCdD*])[A-Za-z]| {1,4}[A-Za-z]|[^cC*!][^!]{0,70}&\s*$")


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    return ((start, source.line_text(n)) for n, start in enumerate(source.line_starts, 1))


def is_fixed_form(source: Source) -> bool:
    """Whether no line is one that only free form allows."""
    return not any(_ONLY_FREE.match(line) for _, line in _lines(source))


def has_sequence_numbers(source: Source) -> bool:
    """Whether columns 73 to 80 number the cards. Otherwise long lines are read to their ends."""
    tails = [
        line[LAST_COLUMN:]
        for _, line in _lines(source)
        if line[LAST_COLUMN:].strip() and line[0] not in "cC*!" and "!" not in line
    ]
    return bool(tails) and all(len(t) <= 8 and _SEQUENCE.fullmatch(t) for t in tails)


def ambiguous_columns(source: Source) -> list[int]:
    """The places of column 73 in lines that make sense both whole and cut off there."""
    tails = {
        start + LAST_COLUMN: line.partition("!")[0][LAST_COLUMN:].rstrip()
        for start, line in _lines(source)
        if line[:1] not in "cC*"
    }
    is_ambiguous = all(re.fullmatch(r"[\w .+-]*", tail) for tail in tails.values())
    return [at for at, tail in tails.items() if tail and is_ambiguous]


def statements_text(source: Source, *, fixed: bool) -> tuple[str, list[Token]]:
    """The text of the statements, and the comments."""
    parts: list[str] = []
    comments: list[Token] = []
    written, continued, directive = 0, False, -1
    width = LAST_COLUMN if fixed and has_sequence_numbers(source) else None
    for start, line in _lines(source):
        if line.lstrip().startswith("#") and not (fixed and line.startswith("     #")):
            directive = start  # inside a statement, it leaves a mark that is not followed
            continue
        first, joins = _fixed_start(line) if fixed else _free_start(line, continued)
        code = _CODE.match(line[:width], first)
        text = code[0] if code and first >= 0 else ""
        remark = first + len(text) if first >= 0 else 0
        if line[remark:].strip() and (first < 0 or line[remark] == "!"):
            comments.append(Token("comment", line[remark:], start + remark, start + len(line)))
        text = text.rstrip()
        if not text:
            continue
        continued = text.endswith("&")
        gap = start + first - written
        mark = "#" * (directive >= written) if joins or not gap else "\n"
        parts += [mark.ljust(gap), text.removesuffix("&")]
        written = start + first + len(parts[-1])
    return "".join(parts).replace("\t", " ").ljust(len(source.text)), comments


def _fixed_start(line: str) -> tuple[int, bool]:
    """Where the code begins, or -1 in a comment, and whether it continues the line before."""
    if line[:1] in ("c", "C", "*", "d", "D") or "!" in line[:5]:
        return -1, False
    if tabbed := _TABBED.match(line):
        return tabbed.end(), bool(tabbed[1])
    return min(6, len(line)), line[5:6] not in ("", " ", "0")


def _free_start(line: str, continued: bool) -> tuple[int, bool]:
    if continued:
        return (line.index("&") + 1 if line.lstrip().startswith("&") else 0), True
    label = _LABEL.match(line)
    return (label.end() if label else 0), False


def within_columns(source: Source, *, fixed: bool) -> Callable[[str, str], str]:
    """A function from some lines of this source and their changed copy, to a copy that fits.

    The limit is column 72 in fixed form and 132 in free form, unless the line had passed it.
    """
    is_numbered = fixed and has_sequence_numbers(source)
    line_end = match[0] if (match := LINE_END.search(source.text)) else "\n"

    def fitted(old: str, new: str) -> str:
        tail = old[LAST_COLUMN:] if is_numbered else ""
        width = _width(old.removesuffix(tail), fixed=fixed)
        limit = LAST_COLUMN if fixed and width <= LAST_COLUMN else _LAST_FREE_COLUMN
        lines = [new.removesuffix(tail).rstrip() if tail else new]
        while width <= limit < _width(lines[-1], fixed=fixed):
            line = lines.pop()  # any place will do, but a comma is the easiest to read
            cut = max(line.rfind(mark, 20, limit - 8) for mark in ",=") + 1 or limit - 8
            lines += [line[:cut] + " &" * (not fixed), "     &" + line[cut:]]
        lines[0] = lines[0].ljust(LAST_COLUMN) + tail if tail else lines[0]
        return line_end.join(lines)

    def each_line(old: str, new: str) -> str:
        parts = re.split(f"({LINE_END.pattern})", new)
        parts[::2] = [
            fitted(*pair) for pair in zip_longest(LINE_END.split(old), parts[::2], fillvalue="")
        ][: len(parts[::2])]
        return "".join(parts)

    return each_line


def _width(line: str, *, fixed: bool) -> int:
    """The last column that holds code. In fixed form, a tab stands for the first six."""
    code = _CODE.match(line, min(6, len(line)) if fixed and "\t" not in line[:6] else 0)
    tabbed = _TABBED.match(line) if fixed else None
    return len(line[: code.end() if code else 0].rstrip()) + (6 - tabbed.end() if tabbed else 0)

"""Fortran's rules for lines: comments, labels, columns and continuation.

The result is a text as long as the source, with one statement a line and blanks in place of all
that is not code. A position in it is a position in the source.
"""

import re
from collections.abc import Iterator

from certquad.reading.source import Source
from certquad.reading.syntax import Token

LAST_COLUMN = 72
_CODE = re.compile(r"""(?:[^!'"]++|'[^']*+'?|"[^"]*+"?)*+""")
_TABBED = re.compile(r"[0-9 ]{0,5}\t([1-9]?)")
_LABEL = re.compile(r"\s*+[0-9]{1,5}\s++(?=[A-Za-z])")
_SEQUENCE = re.compile(r"[A-Za-z][A-Za-z0-9 ]{0,6}[0-9] *|[0-9 ]{7}[0-9]")
_ONLY_FREE = re.compile(r"(?![cCdD*])[A-Za-z]| {1,4}[A-Za-z]|[^cC*!][^!]{0,70}&\s*$")


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    return ((start, source.line_text(n)) for n, start in enumerate(source.line_starts, 1))


def is_fixed_form(source: Source) -> bool:
    return not any(_ONLY_FREE.match(line) for _, line in _lines(source))


def has_sequence_numbers(source: Source) -> bool:
    """Whether columns 73 to 80 number the cards. Otherwise long lines are read to their ends."""
    tails = [
        line[LAST_COLUMN:]
        for _, line in _lines(source)
        if line[LAST_COLUMN:].strip() and line[0] not in "cC*!" and "!" not in line
    ]
    return bool(tails) and all(len(t) <= 8 and _SEQUENCE.fullmatch(t) for t in tails)


def statements_text(source: Source, *, fixed: bool) -> tuple[str, list[Token]]:
    """The text of the statements, and the comments."""
    parts: list[str] = []
    comments: list[Token] = []
    written, continued = 0, False
    width = LAST_COLUMN if fixed and has_sequence_numbers(source) else None
    for start, line in _lines(source):
        if line.lstrip().startswith("#") and not (fixed and line.startswith("     #")):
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
        parts += [" " * gap if joins or not gap else "\n".ljust(gap), text.removesuffix("&")]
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


def within_columns(source: Source, text: str) -> str:
    """A changed copy of a fixed-form source, in which no code has moved past column 72."""
    is_numbered = has_sequence_numbers(source)
    parts = re.split(r"(\r\n|\r|\n)", text)
    if len(parts[::2]) != len(source.line_starts):
        return text
    line_end = parts[1] if len(parts) > 1 else "\n"
    for at, (_, old) in enumerate(_lines(source)):
        new, tail = parts[2 * at], old[LAST_COLUMN:] if is_numbered else ""
        if new == old or len(old.removesuffix(tail).partition("!")[0].rstrip()) > LAST_COLUMN:
            continue
        code = new.removesuffix(tail).rstrip() if tail else new
        if len(code.partition("!")[0].rstrip()) <= LAST_COLUMN:
            parts[2 * at] = code.ljust(LAST_COLUMN) + tail if tail else code
        else:  # blanks mean nothing, so any place will do, but a comma is the easiest to read
            cut = code.rfind(",", 30, LAST_COLUMN) + 1 or LAST_COLUMN
            head = code[:cut].ljust(LAST_COLUMN) + tail if tail else code[:cut]
            parts[2 * at] = f"{head}{line_end}     &{code[cut:]}"
    return "".join(parts)

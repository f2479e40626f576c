"""One cell of a table: a literal, a fraction or a closed form, perhaps with ±."""

import re
from dataclasses import replace
from typing import TypeGuard

from flint import fmpq

from certquad import limits
from certquad.errors import InputError, quoted
from certquad.numerics.rationals import to_fraction
from certquad.sheets.formula import closed_form
from certquad.sheets.functions import MINUS
from certquad.sheets.literal import SIGN, NumberReader, whole_number
from certquad.sheets.number import ZERO, Number
from certquad.sheets.source import Source, text_source

Cell = Number | str
"""A number, or the text of a cell that holds none: "" if it is blank."""


class Text(str):
    """The text of a cell that is printed in a file, with its place there."""

    start = end = 0

    def at(self, start: int, end: int) -> "Text":
        self.start, self.end = start, end
        return self


PLUS_MINUS = r"±|∓|\+/-|\+-|\\pm(?![a-z])|\\mp(?![a-z])"
_PLUS_MINUS = re.compile(PLUS_MINUS)
_FRACTION = re.compile(rf"({SIGN}?)\s*+([0-9]++)\s*+/\s*+([0-9]++)")
_FORMULA = re.compile(r"[/⁄√π^*]|sqrt|frac|pi|cos|sin|tan|ln|log|exp", re.IGNORECASE)
_MORE_THAN_WORDS = re.compile(r"""[\dπ∞#"'“]|nan|inf|pi""", re.IGNORECASE)
"""A cell with none of these spells no number and has no quotes to lose, like most of prose."""
_PADDING = " \t\r\n\xa0\u2007\u2009\u202f\u3000\u200b\ufeff\x1a\0"
_WRAPPERS = ('""', "''", "“”", "[]", "{}")  # not (0.5), which in a spreadsheet is -0.5
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．", "0123456789.")
_ELLIPSIS = ("...", "…")

ERROR_CELL = (
    r"\#(?:[¡¿]?[^\W\d_a-z][^\s,;a-z]{0,11}[!?]|N/[ABD]\b|NV\b|Н/Д|\#{3,}+(?=[,;\t][-+]?[0-9]))"
    r"|Err:[0-9]+"
)
"""What a spreadsheet shows for a formula that fails, in any language: #DIV/0!, #WERT!, #N/A."""
_DAMAGED = re.compile(
    r"[-+−±(]?\s?[0-9]*+[.,]++[0-9]\S*+|[-+−±]?[0-9OolI][.,]\w[0-9]\S*+|\S{1,4}[.,]\S?[0-9]{5}\S*+"
    rf"|{ERROR_CELL}|(?i:n[/.]?a\.?)|\?++"
)
_TOTAL = re.compile(
    r"(?:\w+[ _-])?(?:sub)?(?:total[es]?|totaal|sums?|summ[ae]|somm[ae]|suma|gesamt\w*|insgesamt)"
    r"(?:[ :(].*)?|σ|∑|итого|всего|合计|合計|总计|總計|総計|小计|小計|합계",
    re.IGNORECASE,
)


def is_damaged(cell: Cell) -> bool:
    """Whether a cell was meant to hold a number and does not."""
    return isinstance(cell, str) and _DAMAGED.fullmatch(cell) is not None


def is_count(cell: Cell) -> TypeGuard[Number]:
    """Whether a cell is a whole number from 0 up, printed as one."""
    return isinstance(cell, Number) and cell.form == "integer" and cell.value.numerator >= 0


def text_of(cell: Cell) -> str:
    """The cell as it is printed."""
    return str(cell) if isinstance(cell, str) else cell.text


def number_in(cell: Cell, source: Source, line: int) -> Number:
    """The cell's number, or else a NaN in its place. If it is not printed, that is `line`."""
    if isinstance(cell, Number):
        return cell
    if isinstance(cell, Text):
        start, end = cell.start, cell.end
    else:
        start = end = source.line_starts[line - 1] if source.text else 0
    if not source.text:
        return Number(str(cell), ZERO, "nan", ZERO, 0, line, start, end, source)
    end = end if cell else start
    return NumberReader(source).number(ZERO, "nan", start, end)


def is_total(cell: Cell) -> bool:
    """Whether a cell labels its row as a sum of others."""
    return isinstance(cell, str) and _TOTAL.fullmatch(cell[:100]) is not None


def parse_number(text: str, place: str = "number") -> Number:
    """The number that a string spells, or an InputError that names the place."""
    cell = read_cell(NumberReader(text_source(text, place)), text, 0)
    if isinstance(cell, str):
        raise InputError(f"{place}: {quoted(text)} is not a number")
    return cell


def read_cell(reader: NumberReader, text: str, start: int) -> Cell:
    """What a cell holds. `text` stands at `start` in the reader's source."""
    text, start = _trimmed(text, start)
    if not _MORE_THAN_WORDS.search(text):
        return Text(text).at(start, start + len(text))
    if number := _value(reader, text, start):
        return number
    inner, at = text.translate(_FULL_WIDTH), start
    if text.startswith(('="', "'")) and text[-1] != "'":  # how spreadsheets keep digits as text
        inner, at = text[1:], start + 1
    for _ in range(3):
        if len(inner) > 1 and inner[0] + inner[-1] in _WRAPPERS:
            inner, at = _trimmed(inner[1:-1], at + 1)
    for ellipsis in _ELLIPSIS:
        inner = inner.removesuffix(ellipsis).rstrip()
    number = _value(reader, inner, at) if inner != text else None
    number = number or _with_plus_minus(reader, inner, at)
    if number:
        return number
    words = inner.replace('""', '"') if text[0] in "\"'“" else text
    return Text(words).at(start, start + len(text))


def _trimmed(text: str, start: int) -> tuple[str, int]:
    rest = text.lstrip(_PADDING)
    return rest.rstrip(_PADDING), start + len(text) - len(rest)


def _value(reader: NumberReader, text: str, start: int) -> Number | None:
    if number := reader.literal(text, start):
        return number
    if match := _FRACTION.fullmatch(text):
        limits.NUMBER_LENGTH.check(len(text), reader.place(start))
        numerator, denominator = whole_number(match[2]), whole_number(match[3])
        if not denominator:
            return None
        value = to_fraction(fmpq(numerator, denominator))
        negative = match[1] and match[1] in MINUS
        return reader.number(-value if negative else value, "closed", start, start + len(text))
    if _FORMULA.search(text) and text.count("/") < 2 + 2 * text.count("(") + text.count("{"):
        return None if _PLUS_MINUS.match(text) else closed_form(reader, text, start)
    return None


def _with_plus_minus(reader: NumberReader, text: str, start: int) -> Number | None:
    """±x, or value ± radius."""
    match = _PLUS_MINUS.search(text)
    after = match and _value(reader, *_trimmed(text[match.end() :], start + match.end()))
    if not match or not after or not after.finite:
        return None
    if match.start() == 0:
        if start and reader.source.text[start - 1 : start] == "[":  # Arb's ball around 0
            zero = reader.number(ZERO, "closed", start, start + len(text))
            return replace(zero, uncertainty=abs(after.value))
        return replace(after, plus_minus=bool(after.value))
    before = _value(reader, *_trimmed(text[: match.start()], start))
    if before is None or after.value < 0:
        return None
    return replace(before, uncertainty=after.value + after.radius)

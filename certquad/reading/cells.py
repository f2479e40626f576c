"""One cell of a table: a literal, a fraction or a closed form, perhaps with ±."""

import re
from dataclasses import replace

from flint import fmpq

from certquad import limits
from certquad.errors import InputError, quoted
from certquad.numerics.rationals import to_fraction
from certquad.reading.formula import closed_form
from certquad.reading.literal import MINUS, SIGN, NumberReader, whole_number
from certquad.reading.number import ZERO, Number
from certquad.reading.source import text_source

Cell = Number | str
"""A number, or the text of a cell that holds none: "" if it is blank."""

PLUS_MINUS = r"±|∓|\+/-|\+-|\\pm(?![a-z])|\\mp(?![a-z])"
_PLUS_MINUS = re.compile(PLUS_MINUS)
_FRACTION = re.compile(rf"({SIGN}?)\s*+([0-9]++)\s*+/\s*+([0-9]++)")
_FORMULA = re.compile(r"[/⁄√π^*]|sqrt|frac|pi|cos|sin", re.IGNORECASE)
_PADDING = " \t\r\n\xa0\u2007\u2009\u202f\u3000\u200b\ufeff\x1a\0"
_WRAPPERS = ('""', "''", "“”", "[]", "{}")  # not (0.5), which in a spreadsheet is -0.5
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．", "0123456789.")
_ELLIPSIS = ("...", "…")


def parse_number(text: str, place: str = "number") -> Number:
    """The number that a string spells, or an InputError that names the place."""
    cell = read_cell(NumberReader(text_source(text, place)), text, 0)
    if isinstance(cell, str):
        raise InputError(f"{place}: {quoted(text)} is not a number")
    return cell


def read_cell(reader: NumberReader, text: str, start: int) -> Cell:
    """What a cell holds. `text` stands at `start` in the reader's source."""
    text, start = _trimmed(text, start)
    if not text:
        return ""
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
    return inner.replace('""', '"') if text[0] in "\"'“" else text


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

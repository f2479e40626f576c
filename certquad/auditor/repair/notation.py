"""The edits that give an entry another value, or a wider type, in its own notation."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from certquad.auditor.source.spelling import Edit, Spelling, edited, hexadecimal, plain_decimal
from certquad.numerics.rounding import spelling_digits
from certquad.sheets.functions import MINUS
from certquad.sheets.literal import LITERAL, split_suffix
from certquad.sheets.number import ONE, ZERO, Number

_DIGITS = 17
"""Of a decimal that replaces an entry with no digits to go by. They spell any float64."""
_SHORT_LITERAL = re.compile(r"(?<![\w.])([0-9]{1,12})(?:\.0*)?(?![0-9.])")


@dataclass(frozen=True)
class Correction:
    """An entry and what its `value` should be, known to more digits than will be printed."""

    number: Number
    value: Fraction
    digits: int | None = None
    """Significant digits to print. By default, the entry keeps its last place; a NaN, a closed
    form or an entry of very few digits gets 17. Give it where a digit was dropped or added."""

    @property
    def literal(self) -> Fraction:
        """What the digits should say, before a formula such as (1 - x)/2 is applied to them."""
        return (self.value - self.number.offset) / self.number.scale


def is_plain(number: Number) -> bool:
    """Whether the entry is one literal, with no formula around it."""
    return number.scale == 1 and not (number.offset or number.refers_to) and _is_literal(number)


def _is_literal(number: Number) -> bool:
    return LITERAL.fullmatch(number.masked or number.text) is not None


def respell(correction: Correction) -> str:
    """The text that takes the place of `number.text`, if that is no part of a larger formula."""
    number = correction.number
    edits = value_edits(correction)
    if loses_digits(number) and not is_replaced(number, edits):
        edits += widening_edits(number, number.masked or number.text)
    return edited(number.text, edits)


def value_edits(correction: Correction) -> list[Edit]:
    """Edits of `number.text` that give it the right value. A literal keeps its type."""
    number = correction.number
    if number.refers_to:
        number = replace(number, scale=ONE, offset=ZERO, form="closed")
    old, new = (Correction(number, x).literal for x in (number.value, correction.value))
    text, (mark, minus) = number.text, _habits(number)
    if number.form == "binary" and "0x" in text.lower():
        suffix = re.sub(r".*[pP][-+]?[0-9]+", "", text)
        return [(0, len(text), hexadecimal(new, number.bits) + suffix)]
    digits = split_suffix(number.masked or text, number.source)[0]
    is_typed_integer = number.stored and digits.lstrip("-+ ").isdigit() and not _is_whole(new)
    spelling = Spelling.of(text[: len(digits)], digits, mark) if _is_literal(number) else None
    if spelling and number.form not in ("binary", "nan") and not is_typed_integer:
        kept = correction.digits if not (number.exact and _is_whole(new)) else None
        return spelling.edits(old, new, kept or _digits_for_short(number, spelling, new), minus)
    if number.form == "closed" and is_same(abs(new), abs(old)):
        return [] if (new < 0) == (old < 0) else _negated(text, minus)
    if number.form == "closed" and old * new > 0 and (edits := _quotient(text, abs(old), abs(new))):
        return edits
    most = spelling_digits(number.stored.target_bits) if number.stored else _DIGITS
    count = correction.digits or number.digits
    decimal = plain_decimal(new, count if number.bits and count else max(count, most), mark)
    suffix = number.stored.suffix if number.stored else ""
    decimal = decimal.replace("e", "d") if suffix == "d0" and "e" in decimal else decimal + suffix
    return [(0, len(text), decimal)]


def is_replaced(number: Number, edits: list[Edit]) -> bool:
    """Whether these edits put a new literal, of its array's type, in place of a whole formula."""
    return [edit[:2] for edit in edits] == [(0, len(number.text))]


def is_same(first: Fraction, second: Fraction) -> bool:
    """Whether they agree to 17 digits. A right value is known to at least 27."""
    return abs(first - second) * Fraction(10) ** _DIGITS <= abs(second)


def _is_whole(x: Fraction) -> bool:
    return is_same(Fraction(round(x)), x)


def _habits(number: Number) -> tuple[str, str]:
    """The decimal mark and the minus sign of the text around an entry."""
    source = number.source
    if source is None or source.language not in ("text", "latex", "markdown", "html", ""):
        return ".", "-"
    around = source.text[max(number.start - 300, 0) : number.end + 300]
    has_commas = re.search(r"[0-9],[0-9]{4}", around) and not re.search(r"[0-9]\.[0-9]", around)
    return "," if has_commas else ".", "−" if re.search(r"−[0-9]", around) else "-"


def _digits_for_short(number: Number, spelling: Spelling, new: Fraction) -> int | None:
    """None if the entry's own last place will do."""
    if number.digits > 2 and not number.exact:
        return None
    is_whole = _is_whole(new * 10**spelling.places / Fraction(10) ** spelling.power)
    most = max(spelling_digits(number.stored.target_bits), 9) if number.stored else _DIGITS
    return None if is_whole or (not number.digits and spelling.places > 5) else most


def _negated(formula: str, minus: str) -> list[Edit]:
    outside = formula
    for _ in range(8):
        outside = re.sub(r"[({][^(){}]*+[)}]", "x", outside)
    if re.search(rf"[{MINUS}+]", outside[1:]):
        return [(0, 0, minus + "("), (len(formula), len(formula), ")")]
    if formula[0] in MINUS:
        return [(0, len(formula) - len(formula[1:].lstrip(" ")), "")]
    return [(0, int(formula[0] == "+"), minus)]


def _quotient(formula: str, old: Fraction, new: Fraction) -> list[Edit]:
    """For 7.0L/9 or mpf(7)/9, another numerator or denominator, if that is all it takes."""
    parts = [*_SHORT_LITERAL.finditer(formula)]
    if len(parts) != 2 or int(parts[0][1]) != old * int(parts[1][1]):
        return []
    options = zip(parts, (new * int(parts[1][1]), int(parts[0][1]) / new), strict=True)
    return [(*part.span(1), str(round(x))) for part, x in options if _is_whole(x) and x < 10**12][
        :1
    ]


# Types

_REAL_LITERAL = re.compile(
    r"(?<![\w.])(?=[0-9 ]*+[.eEdDqQ])(?:[0-9]|\.(?= *+[0-9]))(?:[0-9.']| ++(?=[0-9.]))*+"
    r"(?: *+([eEdDqQ]) *+[-+]?(?: *+[0-9])++)?(_\w++|[fFlL]\b|)"
)


def loses_digits(number: Number) -> bool:
    """Whether a type that is narrower than its array's spoils digits that the entry prints."""
    stored = number.stored
    return bool(stored and stored.is_narrowed and abs(stored.value - number.value) > number.unit)


def widening_edits(number: Number, code: str) -> Iterator[Edit]:
    """Edits that give the real literals in this code the type of the number's array."""
    suffix = number.stored.suffix if number.stored else ""
    for literal in _REAL_LITERAL.finditer(code):
        letter, new = literal[1], suffix
        if letter and suffix[:1] in ("d", "_"):  # Fortran
            mark, new = ("d", "") if suffix == "d0" else ("e", suffix)
            yield *literal.span(1), mark.upper() if letter.isupper() else mark
        yield *literal.span(2), new

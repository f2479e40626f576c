"""A copy of a file in which only some numbers are changed, each in its own notation."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from certquad.reading.code.fortran_lines import within_columns
from certquad.reading.formats import read_source
from certquad.reading.literal import MINUS
from certquad.reading.number import ONE, ZERO, Number
from certquad.reading.source import Source
from certquad.reading.spelling import Edit, Spelling, edited, hexadecimal, plain_decimal

_DIGITS = 17
_SAME = Fraction(1, 10**_DIGITS)
_SINGLE_LITERAL = re.compile(r"(?<![\w.])([0-9]*\.[0-9]*)(?:[eE]([-+]?[0-9]+))?(?![\w.])")


@dataclass(frozen=True)
class Correction:
    """An entry and what its `value` should be, known to more digits than will be printed."""

    number: Number
    value: Fraction
    digits: int | None = None
    """Significant digits to print. By default, the entry keeps its last place; a NaN, a closed
    form or an entry of very few digits gets 17. Give it where a digit was dropped or added."""


@dataclass(frozen=True)
class Change:
    """The characters `source.text[start:end]`, and the text that takes their place."""

    source: Source
    start: int
    end: int
    text: str
    mends: tuple[Number, ...] = ()
    """The corrected entries that it serves."""


@dataclass(frozen=True)
class Rewritten:
    changes: tuple[Change, ...]
    """In the order of each file, without overlaps. A binary file has none."""
    files: dict[Source, bytes]
    """The new contents of each file that has a corrected entry."""
    refused: tuple[tuple[Number, str], ...]
    """Entries that could not be changed, with the reason."""


def respell(correction: Correction) -> str:
    """The text that takes the place of `number.text`, for a report to show beside it."""
    number = correction.number
    if number.refers_to:
        number = replace(number, scale=ONE, offset=ZERO, form="closed")
    old, new = _as_printed(number, number.value), _as_printed(number, correction.value)
    if number.form == "binary" and "0x" in number.text.lower():
        return hexadecimal(new, number.bits) + re.sub(r".*[pP][-+]?[0-9]+", "", number.text)
    if number.form == "binary":
        return plain_decimal(new, correction.digits or number.digits or _DIGITS)
    is_fortran = number.source is not None and number.source.language.startswith("fortran")
    needs_double = is_fortran and not number.stored_bits
    mark, minus = _habits(number)
    if spelling := Spelling.of(number.text, number.masked, mark):
        digits = correction.digits or _digits_for_short(number, spelling, new)
        double = needs_double and not re.search(r"[dDqQ_]", number.masked or number.text)
        return spelling.respell(old, new, digits, minus, double=double)
    if number.form == "closed" and abs(abs(new) - abs(old)) <= abs(old) * _SAME:
        text = number.text if (new < 0) == (old < 0) else _negated(number.text, minus)
        if not number.single:
            return text
        if _SINGLE_LITERAL.search(text):
            return _SINGLE_LITERAL.sub(lambda m: f"{m[1]}d{m[2] or 0}", text)
    text = plain_decimal(new, correction.digits or max(_DIGITS, number.digits), mark)
    return (text.replace("e", "d") if "e" in text else text + "d0") if needs_double else text


def _as_printed(number: Number, value: Fraction) -> Fraction:
    return (value - number.offset) / number.scale


def _habits(number: Number) -> tuple[str, str]:
    """The decimal mark and the minus sign of the text around an entry."""
    source = number.source
    if source is None or source.language not in ("text", "latex", "markdown", ""):
        return ".", "-"
    around = source.text[max(number.start - 300, 0) : number.end + 300]
    has_commas = re.search(r"[0-9],[0-9]{4}", around) and not re.search(r"[0-9]\.[0-9]", around)
    return "," if has_commas else ".", "−" if re.search(r"−[0-9]", around) else "-"


def _digits_for_short(number: Number, spelling: Spelling, new: Fraction) -> int | None:
    """None if the entry's own last place will do."""
    if number.digits > 2 and not number.exact:
        return None
    places = new * 10**spelling.places / Fraction(10) ** spelling.power
    is_whole = abs(places - round(places)) <= abs(places) * _SAME
    return None if is_whole or (not number.digits and spelling.places > 5) else _DIGITS


def _negated(formula: str, minus: str) -> str:
    outside = formula
    for _ in range(8):
        outside = re.sub(r"[({][^(){}]*+[)}]", "x", outside)
    if re.search(rf"[{MINUS}+]", outside[1:]):
        return f"{minus}({formula})"
    return formula[1:].lstrip(" ") if formula[0] in MINUS else minus + formula.lstrip("+")


def rewrite(corrections: Iterable[Correction]) -> Rewritten:
    """Apply the corrections. Every other byte of a file stays as it is.

    An entry that refers to another is mended there. A Fortran literal that would be rounded to
    single precision gains a D exponent.
    """
    by_source: dict[Source | None, list[Correction]] = defaultdict(list)
    for correction in corrections:
        by_source[correction.number.source].append(correction)
    files: dict[Source, bytes] = {}
    changes: list[Change] = []
    refused: list[tuple[Number, str]] = []
    for source, own in by_source.items():
        if source is None:
            refused += [(correction.number, "it is not in a file") for correction in own]
        elif source.encoding:
            files[source] = _rewrite_text(source, own, refused, changes)
        else:
            files[source] = _rewrite_numpy(source, own, refused)
    changed = {source: data for source, data in files.items() if data != source.data}
    return Rewritten(tuple(changes), changed, tuple(refused))


def _rewrite_numpy(
    source: Source, corrections: list[Correction], refused: list[tuple[Number, str]]
) -> bytes:
    from certquad.reading.numpy_files import with_values

    refused += [(c.number, "its array holds no floats") for c in corrections if not c.number.bits]
    values = {c.number.start: c.value for c in corrections if c.number.bits}
    return with_values(source, values) if values else source.data


def _rewrite_text(
    source: Source,
    corrections: list[Correction],
    refused: list[tuple[Number, str]],
    changes: list[Change],
) -> bytes:
    edits: dict[int, Edit] = {}
    for correction in _at_their_digits(source, corrections, refused):
        number, text = correction.number, respell(correction)
        before = source.text[max(number.start - 40, 0) : number.start].rstrip(" ")[-1:]
        if text[0] == "-" and before in ("-", "+", "*", "/") and number.scale != 1:
            text = f"({text})"
        edit = number.start, number.end, text
        if "zeros" in number.text:
            refused.append((number, "the entry is never set, so there is no number to change"))
        elif edits.setdefault(number.start, edit) != edit:
            refused.append((number, "it stands in two tables, which need different values"))
    ordered: list[Edit] = []
    for edit in sorted(edits.values()):
        if not ordered or ordered[-1][1] <= edit[0]:
            ordered.append(edit)
    for edit in ordered:
        mends = tuple(c.number for c in corrections if c.number.origin.start == edit[0])
        changes.append(Change(source, *edit, mends))
    text = edited(source.text, ordered)
    return source.encode(
        within_columns(source, text) if source.language == "fortran-fixed" else text
    )


def _at_their_digits(
    source: Source, corrections: list[Correction], refused: list[tuple[Number, str]]
) -> Iterator[Correction]:
    """Where each fault lies: in a literal if all its uses share it, or else in the reference."""
    by_origin: dict[int, list[Correction]] = defaultdict(list)
    for correction in corrections:
        by_origin[correction.number.origin.start].append(correction)
    uses: dict[int, list[Number]] = defaultdict(list)
    spans: dict[int, set[int]] = defaultdict(set)
    if any(correction.number.refers_to for correction in corrections):
        for number in (n for array in read_source(source).arrays for n in array.numbers):
            uses[number.origin.start].append(number)
            spans[number.start].add(number.origin.start)
    for start, shared in by_origin.items():
        shared.sort(key=lambda correction: correction.number.refers_to is not None)
        first, origin = shared[0], shared[0].number.origin
        literal = _as_printed(first.number, first.value)
        agree = [c for c in shared if _agree(_as_printed(c.number, c.value), literal)]
        mended = {c.number.start for c in agree}
        if not first.number.refers_to or all(use.start in mended for use in uses[start]):
            yield Correction(origin, origin.offset + origin.scale * literal, first.digits)
            shared = [c for c in shared if c not in agree]
        for correction in shared:
            if len(spans[correction.number.start]) > 1:
                refused.append((correction.number, "it is one of several entries copied at once"))
            else:
                yield correction


def _agree(first: Fraction, second: Fraction) -> bool:
    return abs(first - second) <= abs(second) * _SAME

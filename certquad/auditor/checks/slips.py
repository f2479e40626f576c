"""The kind of fault in an entry that is proved to be off. It names a fault, and finds none."""

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpz

from certquad.auditor.identify.approx import to_float
from certquad.auditor.identify.entries import Entry
from certquad.auditor.identify.names import common_length
from certquad.numerics.rounding import decimal_exponent, round_float

SLIPS = ("wrong digit", "swapped digits", "dropped digit", "extra digit")
"""The typing errors that leave the other digits of a number to bear witness."""
Spelling = tuple[str, int]
"""A kind of typing error, and the number of right digits after it."""


@dataclass(frozen=True)
class Slip:
    """A typing error that turns the right number into the printed one."""

    kind: str
    witnesses: int
    """The right digits after it. The more there are, the less likely it is chance."""
    meant: Fraction | None = None
    """The number as it would have been printed."""
    digits: int | None = None


def rounded_format(entry: Entry, true: Fraction) -> str | None:
    """The binary format in which the right value was kept before it was printed, if any."""
    for kind, bits in (("float32", 24), ("float64", 53)):
        if (value := round_float(true, bits)) and abs(value - entry.value) <= entry.allowance:
            return f"{kind} precision"
    return None


def find_slip(entry: Entry, true: Fraction) -> Slip | None:
    """The one typing error that turns the true value into the entry, if there is one."""
    if not entry.value:
        return None
    if not true:  # a lone digit among zeros; the noise of cos(π/2) has many
        figures = _figures(round(abs(entry.value) / entry.unit)) if entry.unit else ""
        is_lone = len(figures.rstrip("0")) == 1 and len(figures) > 2
        return Slip("wrong digit", 99, Fraction(0)) if is_lone else None
    if abs(entry.value + true) <= max(entry.allowance, abs(true) / 10**6):
        return Slip("sign", 99, digits=None)
    number = entry.number
    if number.form not in ("decimal", "binary") or not entry.unit or entry.is_short:
        return None
    # What was typed is the literal, before a formula such as (1 - x)/2 is applied to it.
    typed = (entry.value - number.offset) / number.scale
    right = (true - number.offset) / number.scale
    unit = entry.unit / abs(number.scale)
    if typed * right <= 0:
        return None
    if slip := _wrong_digits(typed, right, unit, entry):
        return slip
    power = decimal_exponent(typed / right * 3)
    if power and abs(typed - right * Fraction(10) ** power) <= max(unit, abs(typed) / 10**9):
        return Slip("exponent", 99, digits=entry.digits)
    return None


def _wrong_digits(typed: Fraction, right: Fraction, unit: Fraction, entry: Entry) -> Slip | None:
    printed = _figures(round(abs(typed) / unit))
    if abs(right) > unit * 10 ** (len(printed) + 30):
        return None
    slips = []
    for shift, judge in ((0, _changed), (1, _dropped), (-1, _added)):
        step = unit / Fraction(10) ** shift
        exact = abs(right) / step
        spellings = [round(exact), math.floor(exact), math.ceil(exact)]
        if len(printed) <= 17 and math.isfinite(to_float(right)):
            spellings.append(round(abs(Fraction(to_float(right))) / step))
        for figures in dict.fromkeys(spellings):
            if found := judge(printed, _figures(figures)):
                literal = figures * step * (1 if right > 0 else -1)
                meant = entry.number.offset + entry.number.scale * literal
                digits = len(_figures(figures)) if shift else None
                slips.append(Slip(*found, meant, digits))
    if slips:
        return max(slips, key=lambda slip: slip.witnesses)
    # The last digits may be noise, and a slip further up still show.
    spelled = _figures(round(abs(right) / unit))
    for cut in range(1, min(len(printed) - 5, 25)):
        found = _changed(printed[:-cut], spelled[:-cut])
        if found and found[1] >= 5:
            return Slip(*found)
    return None


def _figures(n: int) -> str:
    return str(fmpz(n))


def _changed(printed: str, right: str) -> Spelling | None:
    width = max(len(printed), len(right))
    printed, right = printed.zfill(width), right.zfill(width)
    i = common_length(printed, right)
    if i < width and printed[i + 1 :] == right[i + 1 :]:
        return "wrong digit", width - i - 1
    if i + 1 < width and printed[i:] == right[i + 1] + right[i] + right[i + 2 :]:
        return "swapped digits", width - i - 2
    return None


def _dropped(printed: str, right: str) -> Spelling | None:
    i = common_length(printed, right)
    is_dropped = printed[i:] == right[i + 1 :] and len(printed) - i >= 3
    return ("dropped digit", len(printed) - i - 1) if is_dropped else None


def _added(printed: str, right: str) -> Spelling | None:
    found = _dropped(right, printed)
    return ("extra digit", found[1]) if found else None

"""Another value in the notation of a printed number: its groups, marks, exponent and suffix."""

import re
from collections import Counter
from fractions import Fraction

from flint import fmpz

from certquad.numerics.rounding import binary_exponent, decimal_exponent
from certquad.sheets.functions import MINUS
from certquad.sheets.literal import (
    LITERAL,
    SUPERSCRIPTS,
    exponent_value,
    power_of_ten,
)

Edit = tuple[int, int, str]
"""Where a piece of text begins and ends, and what takes its place."""

_DIGITS = re.compile(r"[0-9]++")
_RAISED = str.maketrans("-+0123456789", "⁻⁺" + SUPERSCRIPTS)
_CLOSE = Fraction(1, 1000)


def edited(text: str, edits: list[Edit]) -> str:
    """The text with these edits, which must not overlap."""
    parts, at = [], 0
    for start, end, new in sorted(edits, key=lambda edit: edit[:2]):
        parts += [text[at:start], new]
        at = end
    return "".join([*parts, text[at:]])


def magnitude(x: Fraction) -> int:
    """The e with 10^(e-1) <= |x| < 10^e, or 0 for 0."""
    return decimal_exponent(x) + 1 if x else 0


def _fixed(x: Fraction, places: int) -> tuple[str, str]:
    """The digits of |x| before the point and after it."""
    digits = str(fmpz(round(abs(x) * power_of_ten(places)))).zfill(places + 1)
    return digits[: len(digits) - places], digits[len(digits) - places :]


def plain_decimal(x: Fraction, digits: int, mark: str = ".") -> str:
    """Without trailing zeros, and with an exponent only if it is very large or very small."""
    power = magnitude(x) - 1 if not -4 < magnitude(x) < 16 else 0
    x /= power_of_ten(power)
    whole, decimals = _fixed(x, max(digits - magnitude(x), 1))
    decimals = decimals if len(decimals.rstrip("0")) > digits // 2 else decimals.rstrip("0") or "0"
    return "-" * (x < 0) + whole + mark + decimals + (f"e{power}" if power else "")


class Spelling:
    """The parts of a literal. `masked` is `text` with its markup blanked out."""

    def __init__(self, text: str, masked: str, match: re.Match[str], mark: str) -> None:
        self.text, self.masked, self.match = text, masked, match
        start, end = match.span("mantissa")
        marks = [at for at in range(start, end) if masked[at] in ".,"]
        self.mark = mark
        self.point = marks[-1] if marks else None
        self.runs = [*_DIGITS.finditer(masked, self.point or start, end)] if marks else []
        self.places = sum(len(run[0]) for run in self.runs)
        self.group = "exponent" if match["exponent"] else "power" if match["power"] else ""
        self.power = exponent_value(match[self.group]) if self.group else 0

    @classmethod
    def of(cls, text: str, masked: str, mark: str) -> "Spelling | None":
        """None if the text is no single literal. `mark` is the decimal mark to write."""
        match = LITERAL.fullmatch(masked or text)
        return match and cls(text, masked or text, match, mark)

    def edits(self, old: Fraction, new: Fraction, digits: int | None, minus: str) -> list[Edit]:
        """What turns the old value into the new. With no `digits`, the last place stays."""
        power = self._new_power(old, new)
        mantissa = new / power_of_ten(power)
        places = self.places if digits is None or not new else max(digits - magnitude(mantissa), 0)
        whole, decimals = _fixed(mantissa, places)
        edits = [
            *self._sign(new < 0, minus),
            *self._whole(whole, decimals),
            *self._decimals(decimals),
        ]
        return edits + [self._exponent(power)] * (power != self.power) if self.group else edits

    def _new_power(self, old: Fraction, new: Fraction) -> int:
        if not self.group or not new:
            return self.power
        before, after = (
            "".join(_fixed(x / power_of_ten(self.power), self.places)) for x in (old, new)
        )
        if len(before) == len(after) and sum(map(str.__ne__, before, after)) < 2:
            return self.power
        if not old:
            return magnitude(new) - 1 if abs(magnitude(new) - self.power) > 1 else self.power
        shift = magnitude(3 * new / old) - 1
        if abs(abs(new / old) / power_of_ten(shift) - 1) < _CLOSE:  # the exponent was the fault
            return self.power + shift
        fits = magnitude(new) - self.power in (0, 1, magnitude(old) - self.power)
        return self.power if fits else self.power + magnitude(new) - magnitude(old)

    def _sign(self, negative: bool, minus: str) -> list[Edit]:
        name = "sign" if self.match["sign"] else "late_sign"
        sign, at = self.match[name] or "", self.match.start(name)
        if (bool(sign) and sign in MINUS) == negative:
            return []
        if not sign:
            at = self.match.start("mantissa")
            return [(at, at, minus)]
        blanks = len(self.text[at + 1 :]) - len(self.text[at + 1 :].lstrip(" "))
        return [(at, at + 1, minus) if negative else (at, at + 1 + blanks, "")]

    def _whole(self, whole: str, decimals: str) -> list[Edit]:
        start, end = self.match.span("mantissa")
        if self.point is None:
            return [(start, end, whole + (self.mark + decimals if decimals else ""))]
        runs = [*_DIGITS.finditer(self.masked, start, self.point)]
        if not runs:
            return [] if whole == "0" and decimals else [(start, start, whole)]
        if sum(len(run[0]) for run in runs) == len(whole):
            return _poured(runs, whole)
        return [(start, runs[-1].end(), whole)]

    def _decimals(self, decimals: str) -> list[Edit]:
        if self.point is None:
            return []
        if not self.runs:
            return [(self.point + 1, self.point + 1, decimals)]
        first, last = self.runs[0], self.runs[-1]
        stretch = self.text[first.start() : last.end()]
        if len(decimals) == self.places or len(self.runs) == 1 or re.search(r"[\r\n]", stretch):
            return _poured(self.runs, decimals)
        size = Counter(len(run[0]) for run in self.runs).most_common(1)[0][0]
        groups = [decimals[at : at + size] for at in range(0, len(decimals), size)]
        return [
            (first.start(), last.end(), self.text[first.end() : self.runs[1].start()].join(groups))
        ]

    def _exponent(self, power: int) -> Edit:
        old = self.match[self.group]
        sign = old[0] if power < 0 and old[0] in MINUS else "-" if power < 0 else ""
        if power >= 0 and (
            old[0] == "+" or (old[0] == "-" and old[1:2] == "0") or not self.match["mark"]
        ):
            sign = "+" if self.group == "exponent" else ""
        new = sign + str(abs(power)).zfill(sum(map(str.isdigit, old)) if "0" in old[:2] else 0)
        return *self.match.span(self.group), new.translate(_RAISED) if old[
            -1
        ] in SUPERSCRIPTS else new


def _poured(runs: list[re.Match[str]], digits: str) -> list[Edit]:
    """The digits in the places of the old ones. The last group takes what is left."""
    edits, at = [], 0
    for run in runs:
        end = len(digits) if run is runs[-1] else at + len(run[0])
        edits.append((*run.span(), digits[at:end]))
        at = end
    return edits


def hexadecimal(x: Fraction, bits: int) -> str:
    """The nearest float of this precision, as C's %a prints it."""
    if not x:
        return "0x0p+0"
    power, places = binary_exponent(x), (bits + 2) // 4
    whole = round(abs(x) * Fraction(2) ** (bits - 1 - power)) << (4 * places - bits + 1)
    return f"{'-' * (x < 0)}0x{whole >> 4 * places}.{whole % 16**places:0{places}x}p{power:+}"

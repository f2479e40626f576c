"""One value on either side of a comparison, and when two of them agree."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rounding import decimal_exponent, decimal_text
from certquad.reading.literal import spacing

Status = Literal["agrees", "undecided", "drifted"]
ZERO = Fraction(0)


@dataclass(frozen=True)
class Value:
    """A number that lies within `radius` of `centre`."""

    centre: Fraction
    radius: Fraction = ZERO
    printed: str | None = None
    """Set for a table's entry. Its radius is then an allowance for its digits, not a proof."""
    line: int | None = None
    is_finite: bool = True
    bits: int = 0
    """The binary format of which it may spell the nearest number."""
    doubt: Fraction = ZERO
    """In a table too short to tell rounded entries from exact ones, its last place."""

    @classmethod
    def of(cls, x: Enclosure) -> "Value":
        return cls(x.midpoint, x.width / 2)

    def times(self, factor: "Value") -> "Value":
        radius = abs(self.centre) * factor.radius + self.radius * (
            abs(factor.centre) + factor.radius
        )
        return Value(self.centre * factor.centre, radius, line=self.line, is_finite=self.is_finite)

    def inverse(self) -> "Value":
        """The value must be proved not to be 0."""
        size = abs(self.centre)
        return Value(1 / self.centre, self.radius / (size * (size - self.radius)))

    def mirrored(self, about: Fraction) -> "Value":
        bits = 0 if about else self.bits
        radius = self.radius + (spacing(self.centre, self.bits) if self.bits != bits else 0)
        text = f"the mirror image of {self.printed}"
        return replace(self, centre=2 * about - self.centre, radius=radius, printed=text, bits=bits)

    @property
    def proved_radius(self) -> Fraction:
        return self.radius if self.printed is None else ZERO

    def text(self, other: "Value") -> str:
        """As printed, or else to enough digits to show how it differs from the other."""
        if self.printed is not None:
            return self.printed or "nothing"
        if not self.radius and max(map(abs, self.centre.as_integer_ratio())) < 10**12:
            return str(self.centre)
        wanted = max(digits_within(self.centre, abs(self.centre - other.centre)) + 6, 20)
        known = digits_within(self.centre, self.radius) if self.radius else wanted
        return decimal_text(self.centre, max(1, min(wanted, known)))


def digits_within(x: Fraction, error: Fraction) -> int:
    """The significant digits of x whose last place is no smaller than the error."""
    if not x or not error:
        return 0
    place = decimal_exponent(error)
    return max(0, decimal_exponent(x) + 1 - place - (error != Fraction(10) ** place))


@dataclass(frozen=True)
class Tolerance:
    """With neither, each side is taken to be right to its own last place."""

    digits: int | None = None
    ulps: float | None = None

    def judge(self, found: Value, golden: Value, scale: Fraction) -> Status:
        """`scale` stands in for the size of a golden value of 0."""
        if not (found.is_finite and golden.is_finite):
            return "drifted"
        if self.digits is None and self.ulps is None:
            return judge_by_own_digits(found, golden)
        size = abs(golden.centre) if abs(golden.centre) > golden.radius else scale
        distance = abs(found.centre - golden.centre)
        if self.digits is not None:
            allowed = unit = Fraction(10) ** (decimal_exponent(size) + 1 - self.digits)
        else:
            bits = found.bits or golden.bits or 53
            unit = spacing(size, bits)
            allowed = Fraction(self.ulps or 0) * unit
            distance = min(abs(x - y) for x in _floats(found, bits) for y in _floats(golden, bits))
        blur = found.proved_radius + golden.proved_radius
        if distance <= allowed + (blur if self.digits else 0):
            return "agrees" if blur <= max(allowed, unit) else "undecided"
        is_too_short = golden.radius > max(allowed, 10 * unit)
        return "undecided" if is_too_short and distance <= allowed + golden.radius else "drifted"

    def __str__(self) -> str:
        if self.digits is not None:
            return f"to {self.digits} significant digits"
        return "" if self.ulps is None else f"within {self.ulps:g} ulps"


def judge_by_own_digits(a: Value, b: Value) -> Status:
    """Two tables may differ by the larger allowance. Otherwise the intervals must meet."""
    distance = abs(a.centre - b.centre)
    allowance = max(a.radius - a.proved_radius, b.radius - b.proved_radius)
    blur = a.proved_radius + b.proved_radius
    if distance <= allowance + blur:
        return "agrees"
    if any(_floats(a, bits) & _floats(b, bits) for bits in {a.bits, b.bits} - {0}):
        return "agrees"
    return "undecided" if distance <= max(a.doubt, b.doubt) + blur else "drifted"


def _floats(x: Value, bits: int) -> set[Fraction]:
    """The nearest binary numbers to the ends of what is proved."""
    ends = {x.centre - x.proved_radius, x.centre + x.proved_radius}
    return {round(end / spacing(end, bits)) * spacing(end, bits) if end else end for end in ends}

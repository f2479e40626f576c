"""One node or weight on either side of a comparison, and when two of them agree."""

from dataclasses import dataclass, replace
from fractions import Fraction

from certquad.numerics.holding import Printed
from certquad.numerics.rounding import (
    decimal_exponent,
    decimal_text,
    is_subnormal,
    round_float,
    spacing,
    spelling_digits,
)
from certquad.verifier.arithmetic import Interval
from certquad.verifier.golden import Status, digits_within
from certquad.verifier.wording import value_text

ZERO = Fraction(0)
_SHOWN_DIGITS = 20
"""A value is shown to at least these digits, which are more than a float64 has."""
_SPELLING_ULPS = 10
"""The last place of a float's shortest decimal spelling can be so many ulps."""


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
    last_place: Fraction = ZERO
    """Set in a table too short to tell rounded entries from exact ones."""
    is_read: bool = True
    """False for an entry that a table only implies, such as one of the other half."""

    @classmethod
    def of(cls, x: Interval) -> "Value":
        """The value of a certificate or a golden file."""
        return cls(x.middle, x.radius)

    def times(self, factor: "Value") -> "Value":
        """A value that holds every product."""
        if factor == ONE:
            return self
        radius = abs(self.centre) * factor.radius
        radius += self.radius * (abs(factor.centre) + factor.radius)
        return Value(self.centre * factor.centre, radius, line=self.line, is_finite=self.is_finite)

    def inverse(self) -> "Value":
        """A value that holds every reciprocal. This one must be proved not to be 0."""
        size = abs(self.centre)
        return Value(1 / self.centre, self.radius / (size * (size - self.radius)))

    def mirrored(self, about: Fraction) -> "Value":
        """The node that this one stands for on the other side of a half table."""
        bits = 0 if about else self.bits
        radius = self.radius + (spacing(self.centre, self.bits) if self.bits != bits else 0)
        text = f"the mirror image of {self.printed}"
        centre = 2 * about - self.centre
        return replace(self, centre=centre, radius=radius, printed=text, bits=bits, is_read=False)

    @property
    def proved_radius(self) -> Fraction:
        """The radius of an enclosure; 0 for a table's entry, which is taken as it stands."""
        return self.radius if self.printed is None else ZERO

    @property
    def allowance(self) -> Fraction:
        """The error that a table's entry may have; 0 for an enclosure."""
        return self.radius - self.proved_radius

    def text(self, other: "Value") -> str:
        """As printed, or else to enough digits to show how it differs from the other."""
        if self.printed is not None:
            return self.printed or "nothing"
        if not self.radius and max(map(abs, self.centre.as_integer_ratio())) < 10**12:
            return str(self.centre)
        wanted = max(
            (_digits(self.centre, abs(self.centre - other.centre)) or 0) + 6, _SHOWN_DIGITS
        )
        known = _digits(self.centre, 2 * self.radius)
        if known == 0:
            return value_text(Interval(self.centre - self.radius, self.centre + self.radius))
        return decimal_text(self.centre, min(wanted, known or wanted))


ONE = Value(Fraction(1))


def _digits(size: Fraction, error: Fraction) -> int | None:
    """The significant digits that an error leaves; None if there is no error."""
    if not error:
        return None
    return digits_within(abs(size), error) if size else 0


@dataclass(frozen=True)
class Tolerance:
    """How near two values must be. With neither field, each is right to its own last place."""

    digits: int | None = None
    ulps: float | None = None

    def __bool__(self) -> bool:
        return self.digits is not None or self.ulps is not None

    def judge(self, found: Value, golden: Value, scale: Fraction) -> tuple[Status, int | None]:
        """The status, and the significant digits that hold, or None if both are the same exactly.

        "agrees" and "drifted" hold for every number in the enclosures, and anything between is
        "undecided". `scale` stands in for the size of a golden value that may be 0.
        """
        if not (found.is_finite and golden.is_finite):
            return "drifted", 0
        size = abs(golden.centre) if abs(golden.centre) > golden.radius else scale
        distance = abs(found.centre - golden.centre)
        blur = found.proved_radius + golden.proved_radius
        if not self:
            widths = (x.allowance + 2 * x.proved_radius for x in (found, golden))
            return _by_own_digits(found, golden), _digits(size, max(distance, *widths))
        if self.digits is not None:
            allowed = coarsest = self._unit(size)
            least, most = distance - blur, distance + blur
        else:
            bits = found.bits or golden.bits or 53
            allowed = Fraction(self.ulps or 0) * spacing(size, bits)
            coarsest = max(allowed, _SPELLING_ULPS * spacing(size, bits))
            gaps = [x - y for x in _floats(found, bits) for y in _floats(golden, bits)]
            least, most = max(min(gaps), -max(gaps)), max(map(abs, gaps))
        digits = _digits(size, max(distance + blur, golden.allowance))
        if golden.allowance > coarsest:  # the golden table has fewer digits than were asked for
            return "drifted" if least > allowed + golden.allowance else "undecided", digits
        return (
            "agrees" if most <= allowed else "drifted" if least > allowed else "undecided",
            digits,
        )

    def underflows(self, a: Value, b: Value) -> bool:
        """Whether one is a float too small to hold the digits asked for, and otherwise has them.

        It must be the rounding of a number that agrees with all that the other may be.
        """
        return any(self._has_underflowed(x, other) for x, other in ((a, b), (b, a)))

    def _has_underflowed(self, x: Value, other: Value) -> bool:
        size, bits = abs(other.centre), x.bits
        if not (self.digits and bits and self.digits <= spelling_digits(bits) and x.is_finite):
            return False
        if size <= other.radius or not is_subnormal(size, bits):
            return False
        distance = abs(round_float(x.centre, bits) - other.centre) + other.radius
        return distance <= self._unit(size) + spacing(size, bits) / 2

    def _unit(self, size: Fraction) -> Fraction:
        """One unit of the last digit that is asked for."""
        return Fraction(10) ** (decimal_exponent(size) + 1 - (self.digits or 0))

    def __str__(self) -> str:
        if self.digits is not None:
            return f"to {self.digits} significant digits"
        return "" if self.ulps is None else f"within {self.ulps:g} ulps"


def _by_own_digits(a: Value, b: Value) -> Status:
    """Two tables may differ by the larger allowance. Otherwise the intervals must meet."""
    own, other = (a, b) if (a.bits, a.allowance) >= (b.bits, b.allowance) else (b, a)
    truth = other.centre - other.proved_radius, other.centre + other.proved_radius
    allowance, last_place = max(a.allowance, b.allowance), max(a.last_place, b.last_place)
    for bits in {a.bits, b.bits}:
        if not Printed(own.centre, allowance, bits, own.proved_radius).is_off(truth):
            return "agrees"
    is_off = Printed(own.centre, last_place, 0, own.proved_radius).is_off(truth)
    return "drifted" if is_off else "undecided"


def _floats(x: Value, bits: int) -> set[Fraction]:
    """The nearest binary numbers to the ends of what is proved."""
    ends = {x.centre - x.proved_radius, x.centre + x.proved_radius}
    return {round_float(end, bits) for end in ends}

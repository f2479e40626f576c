"""An interval with exact end points that is proved to hold a value."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from certquad.numerics.rationals import fraction_text
from certquad.numerics.rounding import (
    decimal_exponent,
    decimal_text,
    quotient_exponent,
    terminating_text,
)


@dataclass(frozen=True, repr=False)
class Enclosure:
    """The closed interval [lower, upper]. A value that is known exactly has lower == upper.

    `float` and `str` show the midpoint. For correct rounding, use the methods of `Formula`.
    """

    lower: Fraction
    upper: Fraction

    @classmethod
    def exactly(cls, x: Fraction | int) -> "Enclosure":
        """The interval that holds only x."""
        point = x if isinstance(x, Fraction) else Fraction(x)
        return cls(point, point)

    @property
    def is_exact(self) -> bool:
        """Whether it is one point."""
        return self.lower.as_integer_ratio() == self.upper.as_integer_ratio()  # quicker than ==

    @property
    def midpoint(self) -> Fraction:
        """The centre, which is not itself proved to be the value."""
        return self.lower if self.is_exact else (self.lower + self.upper) / 2

    @property
    def width(self) -> Fraction:
        """upper - lower."""
        return self.upper - self.lower

    @property
    def digits(self) -> int | None:
        """The largest d with width <= 10^-d × the least magnitude inside. None if exact.

        An enclosure that holds 0 has no significant digits, so decimal places count instead.
        """
        if self.is_exact:
            return None
        (a, c), (b, d) = self.lower.as_integer_ratio(), self.upper.as_integer_ratio()
        lower, upper, one = a * d, b * c, c * d
        size = one if lower <= 0 <= upper else min(abs(lower), abs(upper))
        return quotient_exponent(size, upper - lower)

    def overlaps(self, other: "Enclosure") -> bool:
        """Whether the two may hold the same value."""
        return self.lower <= other.upper and other.lower <= self.upper

    def __contains__(self, x: "Enclosure | Fraction | Decimal | float") -> bool:
        if isinstance(x, Enclosure):
            return self.lower <= x.lower and x.upper <= self.upper
        return self.lower <= Fraction(x) <= self.upper

    def __neg__(self) -> "Enclosure":
        return Enclosure(-self.upper, -self.lower)

    def __mul__(self, other: "Enclosure") -> "Enclosure":
        if self.lower.numerator >= 0 and other.lower.numerator >= 0:
            return Enclosure(self.lower * other.lower, self.upper * other.upper)
        ends = [x * y for x in {self.lower, self.upper} for y in {other.lower, other.upper}]
        return Enclosure(min(ends), max(ends))

    def __float__(self) -> float:
        return float(self.midpoint)

    def _mpmath_(self, bits: int, rounding: str) -> Any:
        """Lets `mpmath.mpf(enclosure)` take the midpoint."""
        import mpmath

        x = self.midpoint
        return mpmath.mpf(mpmath.libmp.from_rational(x.numerator, x.denominator, bits, rounding))

    def __str__(self) -> str:
        digits = self.digits
        if digits is None:
            return terminating_text(self.lower) or fraction_text(self.lower)
        if 0 in self:
            return f"0 ± {decimal_text(2 * max(-self.lower, self.upper), 1)}"
        return decimal_text(self.midpoint, max(digits, 1))

    def with_radius(self) -> str:
        """The text "value ± radius", for an interval that holds this one."""
        if self.is_exact:
            return str(self)
        unit = Fraction(10) ** (decimal_exponent(self.width) - 1)
        middle = round(self.midpoint / unit) * unit
        radius = math.ceil(max(self.upper - middle, middle - self.lower) / unit) * unit
        return f"{terminating_text(middle)} ± {decimal_text(radius, 2)}"

    def __repr__(self) -> str:
        return f"<Enclosure {self.with_radius()}>"

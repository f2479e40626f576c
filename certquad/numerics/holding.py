"""Whether a printed number holds, for the audit and for `compare`. Neither answer is a guess."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from certquad.numerics.rounding import round_float

Bounds = tuple[Fraction, Fraction]
ONE_UNIT = 1 + Fraction(1, 10**9)
"""With a hair to spare: 0.0999 for 1/10 is off by just one unit, which no enclosure could show."""


@dataclass(frozen=True)
class Printed:
    """A number as a table gives it. It holds within its allowance, or as the nearest float."""

    value: Fraction
    allowance: Fraction
    bits: int = 0
    """The binary format of which it may spell the nearest number, or 0."""
    radius: Fraction = Fraction(0)
    """A closed form is known only to lie within this of `value`."""

    def holds(self, truth: Bounds) -> bool:
        """Whether it holds for every number of the enclosure."""
        error = max(self.value - truth[0], truth[1] - self.value) + self.radius
        # Rounding is monotone: if both ends round to the printed float, so does all between.
        return (
            error <= self.allowance
            or error <= self.allowance * ONE_UNIT
            or all(map(self._spells, truth))
        )

    def is_off(self, truth: Bounds) -> bool:
        """Whether it holds for no number of the enclosure."""
        error = max(truth[0] - self.value, self.value - truth[1]) - self.radius
        return error > self.allowance and not any(map(self._spells, truth))

    def _spells(self, x: Fraction) -> bool:
        return bool(self.bits) and round_float(x, self.bits) == self._nearest

    @cached_property
    def _nearest(self) -> Fraction:
        return round_float(self.value, self.bits)

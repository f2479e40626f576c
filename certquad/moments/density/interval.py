"""Intervals whose ends may be irrational, such as [0, pi/2]."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from certquad.errors import InputError, quoted
from certquad.moments.density.evaluation import constant_value
from certquad.moments.density.expression import Expr, number
from certquad.moments.density.parser import parse_density
from certquad.moments.density.symbolic import formula_text, is_sympy
from certquad.moments.weight import Support
from certquad.numerics.balls import TooWideError, bounds, precision
from certquad.numerics.rationals import (
    fraction_text,
    parse_parameter,
    split_list,
    to_fmpq,
    to_fraction,
)
from certquad.numerics.rounding import decimal_exponent

End = Fraction | str | None
"""A rational number, the formula of another constant, or None for an infinite end."""

_PLACES = 15
"""An irrational end is rounded at 10^-15 of the width. No node of a usable rule is that near it:
those of a Gauss rule keep about 1/n² of the width away."""
_BITS = 2048


@dataclass(frozen=True)
class Interval:
    """The closed interval from a to b."""

    a: End = None
    b: End = None

    @classmethod
    def parse(cls, ends: "str | Iterable[Any] | Support", place: str) -> "Interval":
        """From "a,b" or a pair. An end is a number, ±inf, or a constant such as pi/2."""
        if isinstance(ends, Support):
            return cls(ends.a, ends.b)
        items = split_list(ends, place)
        if len(items) != 2:
            raise InputError(f"{place}: expected two end points a,b, not {quoted(ends)}")
        a, b = _parse_end(items[0], 0, place), _parse_end(items[1], 1, place)
        if not _is_below(a, b):
            raise InputError(f"{place}: the left end {a} must be less than the right end {b}")
        return cls(a, b)

    @property
    def is_rational(self) -> bool:
        return not isinstance(self.a, str) and not isinstance(self.b, str)

    @property
    def outer(self) -> Support:
        """The interval itself if its ends are rational, and else a slightly wider one."""
        return Support(self._rounded(self.a)[0], self._rounded(self.b)[1])

    @property
    def inner(self) -> Support:
        """The interval itself if its ends are rational, and else a slightly narrower one."""
        return Support(self._rounded(self.a)[1], self._rounded(self.b)[0])

    @property
    def sharp_bounds(self) -> tuple[Support, Support]:
        """A narrower interval and a wider one, with each end to some 600 digits."""
        a, b = ((None, None) if end is None else _bounds(end) for end in (self.a, self.b))
        return Support(a[1], b[0]), Support(a[0], b[1])

    def _rounded(self, end: End) -> tuple[Fraction | None, Fraction | None]:
        if not isinstance(end, str):
            return end, end
        lower, upper = _bounds(end)
        width = Fraction(1)
        if self.a is not None and self.b is not None:
            width = _bounds(self.b)[0] - _bounds(self.a)[1]
        unit = Fraction(10) ** (decimal_exponent(width) - _PLACES)
        return math.floor(lower / unit) * unit, math.ceil(upper / unit) * unit

    def moved(self, loc: Fraction, scale: Fraction) -> "Interval":
        """The image under x -> loc + scale·x."""

        def image(end: End) -> End:
            if not isinstance(end, str):
                return None if end is None else loc + scale * end
            text = end if scale == 1 else f"{fraction_text(scale)}*({end})"
            return text if loc == 0 else f"{text}+({fraction_text(loc)})"

        a, b = image(self.a), image(self.b)
        return Interval(a, b) if scale > 0 else Interval(b, a)

    def meet(self, other: "Interval") -> "Interval | None":
        """The common part, or None if that is a point or empty."""
        a = other.a if self.a is None or _is_beyond(other.a, self.a, 1) else self.a
        b = other.b if self.b is None or _is_beyond(other.b, self.b, -1) else self.b
        return Interval(a, b) if _is_below(a, b) else None

    def holds(self, x: Fraction) -> bool:
        """Whether the point lies in the interval."""
        return not _is_beyond(self.a, x, 1) and not _is_beyond(self.b, x, -1)

    def whole_numbers(self) -> tuple[int | None, int | None]:
        """The least and the greatest whole number in the interval; None at an infinite end."""
        outer = self.outer
        first = None if outer.a is None else math.ceil(outer.a)
        last = None if outer.b is None else math.floor(outer.b)
        return (
            first if first is None else first + _is_beyond(self.a, Fraction(first), 1),
            last if last is None else last - _is_beyond(self.b, Fraction(last), -1),
        )

    def confined(self, formula: str) -> str:
        """A formula for `outer` that is this one on the interval, and 0 outside it."""
        sides = ((">", self.a), ("<", self.b))
        conditions = "&".join(f"(x{sign}{end})" for sign, end in sides if isinstance(end, str))
        in_x = re.sub(r"\bt\b", "x", formula, flags=re.IGNORECASE)
        return f"piecewise(({in_x},{conditions}))" if conditions else formula

    def __str__(self) -> str:
        left = "(-inf" if self.a is None else f"[{_text(self.a)}"
        return f"{left}, {'inf)' if self.b is None else _text(self.b) + ']'}"

    @property
    def suffix(self) -> str:
        """What a label ends in to state this interval."""
        a = "-inf" if self.a is None else _text(self.a)
        return f" from {a} to {'inf' if self.b is None else _text(self.b)}"


def split_label(label: str) -> tuple[str, Interval | None]:
    """A label without its `Interval.suffix`, and the interval that the suffix states."""
    head, _, ends = label.partition(" from ")
    return head, Interval.parse(ends.replace(" to ", ","), quoted(label)) if ends else None


def end_formula(end: Fraction | str) -> Expr:
    """The formula of a finite end."""
    return parse_density(end) if isinstance(end, str) else number(to_fmpq(end))


def _text(end: Fraction | str) -> str:
    return end if isinstance(end, str) else fraction_text(end)


def _parse_end(end: Any, side: int, place: str) -> End:
    try:
        support = Support.parse([[end, "inf"], ["-inf", end]][side], place)
    except InputError:
        with suppress(InputError, TooWideError):
            text = formula_text(end, place) if is_sympy(end) else end
            if isinstance(text, str) and (formula := parse_density(text)).is_constant:
                if formula.is_number:
                    return parse_parameter(to_fraction(formula.value), place)
                parse_parameter(math.floor(_bounds(text)[0]), place)  # for its limit on length
                return "".join(text.split())
        raise
    return (support.a, support.b)[side]


@lru_cache(64)
def _bounds(end: Fraction | str) -> tuple[Fraction, Fraction]:
    if not isinstance(end, str):
        return end, end
    with precision(_BITS):
        return bounds(constant_value(parse_density(end)))


def _is_below(a: End, b: End) -> bool:
    """Whether a left end is proved to lie below a right end."""
    return a is None or b is None or _bounds(a)[1] < _bounds(b)[0]


def _is_beyond(end: End, other: Fraction | str, direction: int) -> bool:
    """Whether the end is finite, and lies in that direction from the other."""
    if end is None or end == other:
        return False
    if isinstance(end, str) and isinstance(other, str) and end_formula(end) == end_formula(other):
        return False
    if not (_is_below(end, other) or _is_below(other, end)):
        raise InputError(f"the ends {quoted(end)} and {quoted(other)} cannot be told apart")
    return _is_below(other, end) == (direction > 0)

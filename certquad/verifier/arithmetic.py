"""Ball arithmetic on integers. Every operation returns a ball that holds all possible results."""

from collections.abc import Callable
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from .verdict import require, undecided_unless

Exact: TypeAlias = int | Fraction
Number: TypeAlias = "Ball | int | Fraction"
"""A ball is always true, so `not x` means that x is exactly 0."""

RADIUS_BITS = 32
"""A radius keeps so many bits, which makes each rounding small beside it."""
SURPLUS_BITS = 128
"""A factor keeps so many bits more than the other, which are more than the product can use."""
_WIDTH_BITS = 16
"""Rounding an interval to binary fractions moves each end by less than 2^-16 of its width."""

integer_type: ContextVar[Callable[[int], int]] = ContextVar("integer_type", default=int)
"""What the midpoints of balls are made of: `int`, unless the caller lends a faster type."""


class Ball:
    """The interval (mid ± rad) × 2^exp. Bits far below the radius are dropped as they appear.

    Whenever bits are dropped, midpoint and radius each go down by less than 1, and 2 is added to
    the radius.
    """

    __slots__ = ("exp", "mid", "rad")

    def __init__(self, mid: int, rad: int, exp: int) -> None:
        excess = rad.bit_length() - RADIUS_BITS
        if excess > 0:
            mid, rad, exp = mid >> excess, (rad >> excess) + 2, exp + excess
        self.mid, self.rad, self.exp = mid, rad, exp

    def in_units(self, exp: int) -> tuple[int, int]:
        """The midpoint and the radius of a ball that holds this one and has the given exponent."""
        k = exp - self.exp
        if k > 0:
            return self.mid >> k, (self.rad >> k) + 2
        return self.mid << -k, self.rad << -k

    def __add__(self, other: Number) -> "Ball":
        """The sum with another ball, or with an exact 0."""
        if not isinstance(other, Ball):
            return NotImplemented if other else self
        coarse, fine = (self, other) if self.exp >= other.exp else (other, self)
        k = coarse.exp - fine.exp
        return Ball(coarse.mid + (fine.mid >> k), coarse.rad + (fine.rad >> k) + 2, coarse.exp)

    def __mul__(self, other: Number) -> Number:
        if isinstance(other, Ball):
            return self._times_ball(other)
        n, d = other.as_integer_ratio()
        if n == 0:
            return 0
        if d == 1:
            return Ball(self.mid * n, self.rad * abs(n), self.exp)
        k = max(d.bit_length() - n.bit_length() + 1, 0)  # so that the quotient is no shorter
        return Ball((self.mid * n << k) // d, (self.rad * abs(n) << k) // d + 2, self.exp - k)

    def _times_ball(self, other: "Ball") -> "Ball":
        surplus = self.mid.bit_length() - other.mid.bit_length()
        x, y = (self, other) if surplus > 0 else (other, self)
        if abs(surplus) > SURPLUS_BITS:
            exp = x.exp + abs(surplus) - SURPLUS_BITS
            x = Ball(*x.in_units(exp), exp)
        rad = abs(x.mid) * y.rad + x.rad * (abs(y.mid) + y.rad)
        return Ball(x.mid * y.mid, rad, x.exp + y.exp)

    def __neg__(self) -> "Ball":
        return Ball(-self.mid, self.rad, self.exp)

    __radd__, __rmul__ = __add__, __mul__


def ball(x: Exact, bits: int, divisor: int = 1) -> Number:
    """A ball of about `bits` good bits around x / divisor, for divisor > 0. Zero stays exact."""
    if x == 0:
        return 0
    n, d = integer_type.get()(x.numerator), x.denominator * divisor
    k = bits + RADIUS_BITS + d.bit_length() - n.bit_length()
    mid = (n << k) // d if k > 0 else n // (d << -k)
    return Ball(mid, 1 << (RADIUS_BITS - 1), -k)


def total(terms: list[Any]) -> Number:
    """The sum of exact numbers, or of balls. It is `sum`, but faster for balls."""
    if not terms or not isinstance(terms[0], Ball):
        exact: Exact = sum(terms)
        return exact
    exp = max(x.exp for x in terms)
    mid = sum(x.mid >> (exp - x.exp) for x in terms)
    rad = sum(x.rad >> (exp - x.exp) for x in terms)
    return Ball(mid, rad + 2 * len(terms), exp)


def size(x: Number) -> int:
    """The bits that x takes, which tell how long a product with it takes."""
    if isinstance(x, Ball):
        return x.mid.bit_length()
    return x.numerator.bit_length() + x.denominator.bit_length()


def plus_or_minus(x: Number) -> Number:
    """A ball around 0 that holds x and -x."""
    x = x if isinstance(x, Ball) else ball(x, 2 * RADIUS_BITS)
    return Ball(0, abs(x.mid) + x.rad, x.exp) if isinstance(x, Ball) else 0


def sign(x: Number) -> int:
    """-1, 0 or 1. A ball has a sign only if it excludes 0; otherwise the check is undecided."""
    if not isinstance(x, Ball):
        return (x > 0) - (x < 0)
    undecided_unless(is_nonzero(x), "a ball holds 0, so a sign is not known")
    return 1 if x.mid > 0 else -1


def is_nonzero(x: Number) -> bool:
    """Whether x is proved not to be 0."""
    return abs(x.mid) > x.rad if isinstance(x, Ball) else x != 0


def inverse(x: Number) -> Number:
    """1/x. For |y - m| <= r < |m|, 1/y is within r / (|m| (|m| - r)) of 1/m."""
    if not isinstance(x, Ball):
        return Fraction(x.denominator, x.numerator)
    m = sign(x) * x.mid  # which also makes sure that the ball excludes 0
    k = 2 * m.bit_length()
    return Ball((1 << k) // x.mid, (x.rad << k) // (m * (m - x.rad)) + 2, -k - x.exp)


def power(x: Exact, k: int, bits: int) -> Number:
    """A ball around x^k, for k >= 0, by repeated squaring."""
    if k == 0:
        return ball(1, bits)
    root = power(x, k // 2, bits)
    return root * root * x if k % 2 else root * root


class Interval(NamedTuple):
    """A claimed value: the closed interval, which is a point if the value is claimed exactly."""

    lower: Fraction
    upper: Fraction

    @property
    def is_exact(self) -> bool:
        """Whether it is a point."""
        return self.lower.as_integer_ratio() == self.upper.as_integer_ratio()  # quicker than ==

    @property
    def middle(self) -> Fraction:
        """The mean of the ends."""
        return (self.lower + self.upper) / 2

    @property
    def radius(self) -> Fraction:
        """Half the width."""
        return (self.upper - self.lower) / 2

    def minus(self, x: Fraction) -> "Interval":
        """The interval moved down by x."""
        return Interval(self.lower - x, self.upper - x) if x else self

    def is_exactly(self, x: int) -> bool:
        """Whether it is the point x."""
        return self.lower == x == self.upper

    def holds(self, x: Exact) -> bool:
        """Whether x lies in it, ends included."""
        return self.lower <= x <= self.upper

    def over_one_denominator(self) -> tuple[int, int, int]:
        """Whole numbers a, b and d > 0 such that the interval is [a/d, b/d]."""
        (a, c), (b, d) = self.lower.as_integer_ratio(), self.upper.as_integer_ratio()
        return a * d, b * c, c * d

    def inner(self) -> "Interval":
        """A part of the interval, nearly all of it, whose ends are binary fractions."""
        return self._rounded(inward=1)

    def outer(self) -> "Interval":
        """An interval that holds this one, barely wider, whose ends are binary fractions."""
        return self._rounded(inward=0)

    def _rounded(self, inward: int) -> "Interval":
        """Polynomials are evaluated much faster at binary fractions. A point stays as it is."""
        a, b, d = self.over_one_denominator()
        if a == b:
            return self
        places = max(d.bit_length() - (b - a).bit_length() + 1 + _WIDTH_BITS, 0)
        floor_a, ceiling_b = (a << places) // d, -((-b << places) // d)
        scale = 1 << places
        return Interval(Fraction(floor_a + inward, scale), Fraction(ceiling_b - inward, scale))

    def require_inside(self, x: Number, what: str) -> None:
        """Return only if x is proved to lie in this interval."""
        if not isinstance(x, Ball):
            require(self.holds(x), f"{what} is not what is claimed")
            return
        bits = x.mid.bit_length() + RADIUS_BITS
        margins = [x + -ball(self.lower, bits), -x + ball(self.upper, bits)]
        signs = [sign(margin) for margin in margins if is_nonzero(margin)]
        require(-1 not in signs, f"{what} is not what is claimed")
        undecided_unless(signs == [1, 1], f"{what} is not proved to lie where it is claimed")


def span(x: Number) -> Interval:
    """The interval that the ball is, or the point that the exact number is."""
    if not isinstance(x, Ball):
        return Interval(Fraction(x), Fraction(x))
    unit = Fraction(2) ** x.exp
    return Interval(int(x.mid - x.rad) * unit, int(x.mid + x.rad) * unit)

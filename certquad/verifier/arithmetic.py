"""Ball arithmetic on integers. Every operation returns a ball that holds all possible results."""

from fractions import Fraction
from typing import NamedTuple, TypeAlias

from .verdict import require, undecided_unless

Exact: TypeAlias = int | Fraction
Number: TypeAlias = "Ball | int | Fraction"
"""A ball is always true, so `not x` means that x is exactly 0."""

RADIUS_BITS = 32


class Ball:
    """The interval (mid ± rad) × 2^exp. Bits far below the radius are dropped as they appear."""

    __slots__ = ("exp", "mid", "rad")

    def __init__(self, mid: int, rad: int, exp: int) -> None:
        excess = rad.bit_length() - RADIUS_BITS
        if excess > 0:  # each shift rounds down by less than 1
            mid, rad, exp = mid >> excess, (rad >> excess) + 2, exp + excess
        self.mid, self.rad, self.exp = mid, rad, exp

    def __add__(self, other: Number) -> "Ball":
        """The sum with another ball, or with an exact 0."""
        if not isinstance(other, Ball):
            return NotImplemented if other else self
        coarse, fine = (self, other) if self.exp >= other.exp else (other, self)
        k = coarse.exp - fine.exp
        return Ball(coarse.mid + (fine.mid >> k), coarse.rad + (fine.rad >> k) + 2, coarse.exp)

    def __mul__(self, other: Number) -> Number:
        if isinstance(other, Ball):
            rad = abs(self.mid) * other.rad + self.rad * (abs(other.mid) + other.rad)
            return Ball(self.mid * other.mid, rad, self.exp + other.exp)
        n, d = other.numerator, other.denominator
        k = max(d.bit_length() - n.bit_length() + 1, 0)
        return n and Ball((self.mid * n << k) // d, (self.rad * abs(n) << k) // d + 2, self.exp - k)

    def __neg__(self) -> "Ball":
        return Ball(-self.mid, self.rad, self.exp)

    __radd__, __rmul__ = __add__, __mul__


def ball(x: Exact, bits: int, divisor: int = 1) -> Number:
    """A ball of about `bits` good bits around x / divisor, for divisor > 0. Zero stays exact."""
    n, d = x.numerator, x.denominator * divisor
    k = bits + RADIUS_BITS + d.bit_length() - n.bit_length()
    return n and Ball((n << max(k, 0)) // (d << max(-k, 0)), 1 << (RADIUS_BITS - 1), -k)


def plus_or_minus(x: Number) -> Number:
    """A ball around 0 that holds x and -x."""
    x = x if isinstance(x, Ball) else ball(x, 2 * RADIUS_BITS)
    return Ball(0, abs(x.mid) + x.rad, x.exp) if isinstance(x, Ball) else 0


def sign(x: Number) -> int:
    if not isinstance(x, Ball):
        return (x > 0) - (x < 0)
    undecided_unless(is_nonzero(x), "a ball holds 0, so a sign is not known")
    return 1 if x.mid > 0 else -1


def is_nonzero(x: Number) -> bool:
    """Whether x is proved not to be 0."""
    return abs(x.mid) > x.rad if isinstance(x, Ball) else x != 0


def inverse(x: Number) -> Number:
    """For |y - m| <= r < |m|, 1/y is within r / (|m| (|m| - r)) of 1/m."""
    if not isinstance(x, Ball):
        return Fraction(x.denominator, x.numerator)
    m, k = sign(x) * x.mid, 2 * x.mid.bit_length()
    return Ball((1 << k) // x.mid, (x.rad << k) // (m * (m - x.rad)) + 2, -k - x.exp)


def power(x: Exact, k: int, bits: int) -> Number:
    """A ball around x^k, for k >= 0."""
    root = power(x, k // 2, bits) if k else ball(1, bits)
    return root * root * x ** (k % 2)


class Interval(NamedTuple):
    """A claimed value: the closed interval, which is a point if the value is claimed exactly."""

    lower: Fraction
    upper: Fraction

    @property
    def is_exact(self) -> bool:
        return self.lower == self.upper

    @property
    def middle(self) -> Fraction:
        return (self.lower + self.upper) / 2

    @property
    def radius(self) -> Fraction:
        return (self.upper - self.lower) / 2

    def minus(self, x: Fraction) -> "Interval":
        return Interval(self.lower - x, self.upper - x) if x else self

    def is_exactly(self, x: int) -> bool:
        return self.lower == x == self.upper

    def holds(self, x: Exact) -> bool:
        return self.lower <= x <= self.upper

    def require_inside(self, x: Number, what: str) -> None:
        """Return only if x is proved to lie in this interval."""
        if not isinstance(x, Ball):
            return require(self.holds(x), f"{what} is not what is claimed")
        bits = x.mid.bit_length() + RADIUS_BITS
        margins = [x + -ball(self.lower, bits), -x + ball(self.upper, bits)]
        signs = [sign(margin) for margin in margins if is_nonzero(margin)]
        require(-1 not in signs, f"{what} is not what is claimed")
        return undecided_unless(signs == [1, 1], f"{what} is not proved to lie where it is claimed")


def span(x: Number) -> Interval:
    """The interval that the ball is, or the point that the exact number is."""
    if not isinstance(x, Ball):
        return Interval(Fraction(x), Fraction(x))
    unit = Fraction(2) ** x.exp
    return Interval((x.mid - x.rad) * unit, (x.mid + x.rad) * unit)

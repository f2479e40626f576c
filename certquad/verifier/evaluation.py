"""The value of a polynomial at a rational point, which most of the checks on a formula come to."""

from fractions import Fraction
from typing import Any

from .arithmetic import RADIUS_BITS, Ball, Number, integer_type
from .clock import paced


class Evaluator:
    """x -> A(x), as even(x²) + x odd(x²), so that the work for x also serves -x.

    A is a list of coefficients, constant term first: all exact, or all balls and zeros.
    """

    def __init__(self, A: list[Any]) -> None:
        self._even, self._odd = _Horner(A[0::2]), _Horner(A[1::2])
        self._known: dict[tuple[int, int], tuple[Number, Number]] = {}

    def __call__(self, x: Fraction) -> Number:
        square = x.numerator**2, x.denominator**2
        if square not in self._known:
            self._known[square] = self._even.at(*square), self._odd.at(*square)
        even, odd = self._known[square]
        return even + odd * x


class _Horner:
    """Horner's rule at points n/d >= 0."""

    def __init__(self, A: list[Any]) -> None:
        self._A = A
        self._terms = [(k, c) for k, c in enumerate(A) if c]
        self._is_in_balls = any(isinstance(c, Ball) for c in A)
        self._octave: int | None = None
        self._exp = self._longest = 0
        self._scaled: list[tuple[int, int]] = []

    def at(self, n: int, d: int) -> Number:
        if not self._terms:
            return 0
        if self._is_in_balls and n and d.bit_count() == 1:
            return self._in_fixed_point(n, d)
        x = Fraction(n, d)
        value: Number = 0
        for c in paced(reversed(self._A)):
            value = value * x + c
        return value

    def _in_fixed_point(self, n: int, d: int) -> Ball:
        """Horner's rule on the midpoints and on the radii, for a power of two d.

        With n/d = u 2^octave and 1/2 <= u < 1, this is the value at u of A(2^octave u). All its
        coefficients have one exponent, so that a step takes two products and two shifts.
        """
        shift = n.bit_length()  # u = n / 2^shift
        octave = shift - (d.bit_length() - 1)
        if octave != self._octave:
            self._scale_for(octave)
        n, mid, rad = integer_type.get()(n), 0, 0
        for c_mid, c_rad in paced(self._scaled, bits=max(shift, self._longest)):
            mid = (mid * n >> shift) + c_mid
            rad = (rad * n >> shift) + c_rad + 2
        return Ball(mid, rad, self._exp)

    def _scale_for(self, octave: int) -> None:
        """Prepare the coefficients of A(2^octave u), from the top down.

        Any exponent is sound. This one is RADIUS_BITS below the largest radius of a term at
        u = 1/2, so that rounding adds next to nothing to the radius of the value.
        """
        radii = (c.exp + c.rad.bit_length() + k * (octave - 1) for k, c in self._terms)
        self._octave, self._exp = octave, max(radii) - RADIUS_BITS
        self._scaled = [(0, 0)] * len(self._A)
        for k, c in paced(self._terms):
            self._scaled[-1 - k] = c.in_units(self._exp - k * octave)
        self._longest = max(mid.bit_length() for mid, _ in self._scaled)

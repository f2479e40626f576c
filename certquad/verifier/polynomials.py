"""Polynomials as lists, constant term first. One list is all exact, or all balls and zeros."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from itertools import zip_longest
from typing import Any, TypeAlias, TypeVar

from .arithmetic import Exact, Number, ball, inverse, is_nonzero, sign
from .clock import paced
from .verdict import UndecidedError

Poly: TypeAlias = list[Any]
T = TypeVar("T")


def dot(A: Poly, B: Poly) -> Any:
    return sum(a * b for a, b in paced(zip(A, B, strict=False)) if a and b)


def plus_multiple(A: Poly, c: Number, B: Poly, power: int = 0) -> Poly:
    """A + c x^power B."""
    pairs = zip_longest(A, [0] * power + B, fillvalue=0)
    return [a + c * b if b else a for a, b in paced(pairs)] if c else A


def multiply(A: Poly, B: Poly) -> Poly:
    product: Poly = []
    for power, c in enumerate(A):
        product = plus_multiple(product, c, B, power)
    return product


def scaled(c: Number, A: Poly) -> Poly:
    return plus_multiple([], c, A)


def derivative(A: Poly) -> Poly:
    return [c * k for k, c in enumerate(A)][1:]


def remainder(A: Poly, B: Poly) -> Poly:
    """A modulo B, without leading zeros. Each step removes the top term, which cancels exactly."""
    factor = -inverse(B[-1])
    while A and (len(A) >= len(B) or not A[-1]):
        A = plus_multiple(A[:-1], A[-1] * factor, B[:-1], len(A) - len(B))
    return A


def shifted(A: Poly, offset: Fraction) -> Poly:
    """d^deg(A) A(x + n/d) for the offset n/d, which keeps integers whole."""
    if not offset:
        return A
    n, d = offset.as_integer_ratio()
    result: Poly = []
    for k, c in enumerate(reversed(A)):
        result = plus_multiple(multiply([n, d], result), d**k, [c])
    return result


def evaluator(A: Poly) -> Callable[[Fraction], Number]:
    """x -> A(x), by Horner's rule in x², which does the work once for x and -x."""

    @cache
    def horner(parity: int, square: Fraction) -> Any:
        value: Any = 0
        for c in paced(reversed(A[parity::2])):
            value = value * square + c if value else c
        return value

    return lambda x: horner(0, x * x) + horner(1, x * x) * x


def euclid(A: Poly, B: Poly) -> tuple[int, Exact]:
    """For exact A and B, the degree of their gcd, and the product of B over the roots of A."""
    product = 1
    while len(A) > 1:
        R = remainder(B, A)
        if not R:
            return len(A) - 1, 0
        for _ in paced(A[1:]):  # a power, in steps that the clock can stop
            product *= R[-1] if len(R) % 2 else -R[-1]
        A, B = scaled(inverse(R[-1]), R), scaled(inverse(A[-1]), A)
    return 0, product


def cleared(values: Sequence[Exact]) -> list[int]:
    """The values times their least common denominator."""
    common = 1
    for x in paced(values):
        common = math.lcm(common, x.denominator)
    return [x.numerator * (common // x.denominator) for x in paced(values)]


def decide(question: Callable[[Poly], T], values: list[int], bits: int) -> T:
    """The answer for exact values: in balls, which are fast, and failing that exactly."""
    for precision in (bits, 2 * bits, 4 * bits, 8 * bits):
        try:
            return question([ball(x, precision) for x in paced(values)])
        except UndecidedError:
            continue
    return question(values)


class Monic:
    """A monic polynomial in balls. `exact`, if known, is a positive integer multiple of it.

    Without that, `known_roots` are the points at which it is known to be exactly 0.
    """

    def __init__(
        self,
        balls: Poly,
        exact: list[int] | None = None,
        known_roots: frozenset[Fraction] = frozenset(),
    ) -> None:
        self.balls, self.exact, self.known_roots = balls, exact, known_roots
        self.degree, self.value_at = len(balls) - 1, evaluator(balls)

    @classmethod
    def exactly(cls, exact: list[int], bits: int) -> "Monic":
        return cls([ball(c, bits, exact[-1]) for c in paced(exact)], exact)

    def times(self, other: "Monic", bits: int) -> "Monic":
        if self.exact and other.exact:
            return Monic.exactly(multiply(self.exact, other.exact), bits)
        return Monic(multiply(self.balls, other.balls))

    def coarser(self, bits: int) -> "Monic":
        return Monic(scaled(ball(1, bits), self.balls), self.exact, self.known_roots)

    def sign_at(self, x: Fraction) -> int:
        value = self.value_at(x)
        if is_nonzero(value):
            return sign(value)
        if x in self.known_roots:
            return 0
        return sign(evaluator(self.exact)(x) if self.exact else value)

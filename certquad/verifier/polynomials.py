"""Polynomials as lists, constant term first. One list is all exact, or all balls and zeros."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import Any, TypeAlias, TypeVar

from .arithmetic import Exact, Number, ball, inverse, is_nonzero, sign, size, total
from .clock import paced
from .evaluation import Evaluator
from .karatsuba import fast_product
from .verdict import UndecidedError

Poly: TypeAlias = list[Any]
T = TypeVar("T")


def dots(A: Poly, B: Poly, shifts: range) -> Poly:
    """Σ A[i] B[i + k] for each k in `shifts`, over the i at which both lists have an entry."""
    bits = max(map(size, A + B), default=0)
    A_terms = [(i, a) for i, a in enumerate(A) if a]
    B_terms = {j: b for j, b in enumerate(B) if b}
    return [
        total([a * B_terms[i + k] for i, a in paced(A_terms, bits) if i + k in B_terms])
        for k in shifts
    ]


def plus(A: Poly, B: Poly, power: int = 0) -> Poly:
    """A + x^power B."""
    return [a + b if b else a for a, b in paced(zip_longest(A, [0] * power + B, fillvalue=0))]


def plus_multiple(A: Poly, c: Number, B: Poly, power: int = 0) -> Poly:
    """A + c x^power B."""
    if not c:
        return A
    result = A + [0] * (power + len(B) - len(A))
    for k, b in paced((k, b) for k, b in enumerate(B, power) if b):
        result[k] += c * b
    return result


def multiply(A: Poly, B: Poly) -> Poly:
    """A B."""
    if fast := fast_product(A, B):
        return fast
    product: Poly = []
    for power, c in enumerate(A):
        product = plus_multiple(product, c, B, power)
    return product


def scaled(c: Number, A: Poly) -> Poly:
    """c A, for c != 0."""
    return plus_multiple([], c, A)


def derivative(A: Poly) -> Poly:
    """A'."""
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
        self.degree, self.value_at = len(balls) - 1, Evaluator(balls)

    @classmethod
    def exactly(cls, exact: list[int], bits: int) -> "Monic":
        """The monic multiple of a polynomial with whole coefficients, the last one positive."""
        return cls([ball(c, bits, exact[-1]) for c in paced(exact)], exact)

    def times(self, other: "Monic", bits: int) -> "Monic":
        """The product: exact, with balls of so many bits, if both factors are exact."""
        if self.exact and other.exact:
            return Monic.exactly(multiply(self.exact, other.exact), bits)
        below = multiply(self.balls, other.balls[:-1])  # the leading 1 needs no product
        return Monic(plus(below, self.balls, other.degree))

    def coarser(self, bits: int) -> "Monic":
        """The same polynomial in balls of at most so many bits, which are faster to evaluate."""
        return Monic(scaled(ball(1, bits), self.balls), self.exact, self.known_roots)

    def sign_at(self, x: Fraction) -> int:
        """The sign of the value: from the balls, and failing that from what is known exactly."""
        value = self.value_at(x)
        if is_nonzero(value):
            return sign(value)
        if x in self.known_roots:
            return 0
        return sign(Evaluator(self.exact)(x) if self.exact else value)

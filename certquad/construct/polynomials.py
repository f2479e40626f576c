"""Operations on exact and ball polynomials. All of them work in s = t - centre."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeVar

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz, nmod_poly

from certquad.numerics.balls import to_ball
from certquad.numerics.rationals import reduced_fraction, to_fmpq

Poly = TypeVar("Poly", fmpq_poly, arb_poly)
_PRIME = 2**61 - 1
"""One machine word, and large enough that it hardly ever divides a resultant by accident."""


def integrals(F: Poly, moments: Sequence[Any]) -> Poly:
    """Σ I_k x^k with I_k = ∫ F s^k ρ, for every k that the moments reach."""
    n = F.degree()
    product = type(F)(F.coeffs()[::-1]) * type(F)(list(moments))
    return product.right_shift(n).truncate(len(moments) - n)


def weight_numerator(F: Poly, moments: Sequence[Any]) -> Poly:
    """Q, the polynomial part of F(z) Σ m_k z^(-k-1). The weight at a node x is Q(x) / F'(x)."""
    n = F.degree()
    return (F * type(F)(list(moments[:n])[::-1])).right_shift(n)


def blurred(values: Sequence[arb | fmpq]) -> list[arb]:
    """Balls at the working precision, of which only zeros are exact.

    The verifier's balls are never exact. If ours were, by the luck of dyadic values, we could
    prove a cancellation that it cannot.
    """
    one = arb(1, (1, -ctx.prec))
    return [one * x for x in values]


def to_balls(P: fmpq_poly) -> arb_poly:
    """P with its coefficients blurred. Goes by the common denominator, to take no gcds."""
    scale = arb(1, (1, -ctx.prec)) / P.denom()
    return arb_poly([scale * c for c in P.numer().coeffs()])


def parity(P: arb_poly) -> int | None:
    """0 if P is even, 1 if it is odd, None if its exact zeros show neither."""
    d = P.degree()
    return d % 2 if all(c.is_zero() for c in P.coeffs()[1 - d % 2 :: 2]) else None


class Evaluator:
    """Evaluates a ball polynomial at many points, in s² if it is even or odd."""

    def __init__(self, P: arb_poly) -> None:
        self.parity = parity(P)
        kept = P.coeffs() if self.parity is None else P.coeffs()[self.parity :: 2]
        self._poly = arb_poly([+c for c in kept])  # rounded to the working precision

    def __call__(self, xs: list[arb]) -> list[arb]:
        arguments = xs if self.parity is None else [x * x for x in xs]
        values: list[arb] = self._poly.evaluate(arguments, algorithm="iter")
        return [v * x for v, x in zip(values, xs, strict=True)] if self.parity else values


def shifted(P: Poly, offset: Fraction) -> Poly:
    """P(x + offset)."""
    if offset == 0:
        return P
    if isinstance(P, fmpq_poly):
        return P(fmpq_poly([to_fmpq(offset), 1]))
    return P(arb_poly([to_ball(offset), 1]))


def fractions_of(P: fmpq_poly) -> list[Fraction]:
    """The coefficients in lowest terms, for the price of one long gcd rather than one each."""
    numerators, denominator = P.numer().coeffs(), P.denom()
    product = fmpz(1)
    for c in numerators[:-1]:
        if c:
            product = product * c % denominator
    shared = product.gcd(denominator)  # a multiple of each numerator's gcd with the denominator
    gcds = [c.gcd(shared) if c else denominator for c in numerators[:-1]]
    gcds.append(numerators[-1].gcd(denominator))
    return [
        reduced_fraction(int(c // g), int(denominator // g))
        for c, g in zip(numerators, gcds, strict=True)
    ]


def share_a_root(A: fmpq_poly, B: fmpq_poly) -> bool:
    """A common factor survives modulo a prime that keeps the degree of A, so try that first."""
    a, b = nmod_poly(A.numer(), _PRIME), nmod_poly(B.numer(), _PRIME)
    return not (a.degree() == A.degree() and a.gcd(b).degree() == 0) and A.gcd(B).degree() > 0


def height(P: fmpq_poly) -> int:
    """Bits in the longest coefficient of a monic polynomial, over its common denominator."""
    return P.numer().height_bits()

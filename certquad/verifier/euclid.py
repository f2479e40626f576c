"""Euclid's algorithm on exact polynomials: their common roots, and their resultant."""

from fractions import Fraction

from .arithmetic import Exact, inverse
from .clock import paced
from .polynomials import Poly, remainder, scaled


def count_common_roots(A: Poly, B: Poly) -> int:
    """The degree of the greatest common divisor."""
    while B:
        monic = scaled(inverse(B[-1]), B)  # which keeps the coefficients short
        A, B = monic, remainder(A, monic)
    return len(A) - 1


def monic_resultant(A: list[int], B: list[int]) -> Exact:
    """The product of x - y over the roots x of A and y of B.

    Even and odd polynomials take a short cut, since (x - y)(x + y)(-x - y)(-x + y) = (x² - y²)².
    """
    if not any(A[0::2]):  # an odd A has the root 0, whose factors are the -y
        return Fraction(B[0], B[-1]) * monic_resultant(A[1:], B)
    if not any(B[0::2]):
        return _sign_of_exchange(A, B) * monic_resultant(B, A)
    if len(A) > 1 and not any(A[1::2] + B[1::2]):
        return monic_resultant(A[0::2], B[0::2]) ** 2
    leading = exact_power(A[-1], len(B) - 1) * exact_power(B[-1], len(A) - 1)
    return Fraction(_resultant(A, B), leading)


def _resultant(A: list[int], B: list[int]) -> int:
    """Sylvester's determinant, by the subresultant sequence of Collins and Brown.

    Each remainder is divided by a factor that it is known to have, so no gcd is taken (Cohen, A
    Course in Computational Algebraic Number Theory, Algorithm 3.3.7).
    """
    if len(A) < len(B):
        return _sign_of_exchange(A, B) * _resultant(B, A)
    sign = g = h = 1
    while len(B) > 1:
        sign *= _sign_of_exchange(A, B)
        drop = len(A) - len(B)
        factor = g * exact_power(h, drop)
        A, B = B, [c // factor for c in paced(_pseudo_remainder(A, B))]
        g = A[-1]
        h = h * exact_power(g, drop) // exact_power(h, drop)
    if not B:
        return 0
    drop = len(A) - 1
    return sign * h * exact_power(B[0], drop) // exact_power(h, drop)


def _sign_of_exchange(A: list[int], B: list[int]) -> int:
    """Exchanging two polynomials of odd degree changes the sign of their resultant."""
    return -1 if len(A) % 2 == len(B) % 2 == 0 else 1


def _pseudo_remainder(A: list[int], B: list[int]) -> list[int]:
    """B[-1]^(deg A - deg B + 1) A modulo B, which has whole coefficients; without leading zeros."""
    steps, owed = len(A) - len(B) + 1, 0
    for power in paced(reversed(range(steps))):
        *A, top = A
        if top:
            pairs = zip(A, [0] * power + B[:-1], strict=True)
            A = [a * B[-1] - top * b for a, b in paced(pairs)]
        else:
            owed += 1
    while A and not A[-1]:
        A.pop()
    factor = exact_power(B[-1], owed)
    return [a * factor for a in paced(A)]


def exact_power(x: int, k: int) -> int:
    """x^k for k >= 0, in steps that the clock can stop."""
    result = 1
    for _ in paced(range(k)):
        result *= x
    return result

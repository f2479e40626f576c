"""Products of long polynomials in balls, by Karatsuba's method on their midpoints and radii."""

from itertools import zip_longest
from typing import Any, NamedTuple

from .arithmetic import SURPLUS_BITS, Ball, Number
from .clock import paced

FEWEST_TERMS = 32
"""With fewer, multiplying term by term was measured to be as fast."""


class _FixedPoint(NamedTuple):
    """The coefficients (mids[k] ± rads[k]) × 2^exp. An exact 0 has 0 for both."""

    mids: list[int]
    rads: list[int]
    exp: int


def fast_product(A: list[Any], B: list[Any]) -> list[Number] | None:
    """A B, with the radii that multiplying term by term gives; None where that way is the faster.

    It is so unless both are many balls, whose sizes are alike enough to share one exponent.
    """
    terms = [[c for c in P if c] for P in (A, B)]
    if not all(len(P) >= FEWEST_TERMS and all(isinstance(c, Ball) for c in P) for P in terms):
        return None
    bits = min(max(c.mid.bit_length() for c in P) for P in terms) + SURPLUS_BITS
    a, b = _in_fixed_point(A, bits), _in_fixed_point(B, bits)
    if a is None or b is None:
        return None
    a_sizes = [abs(mid) for mid in a.mids]
    b_sizes = [abs(mid) + rad for mid, rad in zip(b.mids, b.rads, strict=True)]
    mids = _product(a.mids, b.mids)
    rads = _sum(_product(a_sizes, b.rads), _product(a.rads, b_sizes))
    pairs = zip(mids, rads, strict=True)
    return [Ball(mid, rad, a.exp + b.exp) if mid or rad else 0 for mid, rad in pairs]


def _in_fixed_point(A: list[Any], bits: int) -> _FixedPoint | None:
    """A with one exponent, at which each coefficient keeps its bits, or at least `bits` of them.

    None if that would make the largest more than twice as long.
    """
    balls = [c for c in A if c]
    exp = min(c.exp + max(c.mid.bit_length() - bits, 0) for c in balls)
    if max(c.exp + c.mid.bit_length() for c in balls) - exp > 2 * bits:
        return None
    pairs = [c.in_units(exp) if c else (0, 0) for c in paced(A)]
    return _FixedPoint([mid for mid, _ in pairs], [rad for _, rad in pairs], exp)


def _product(A: list[int], B: list[int]) -> list[int]:
    """The exact product of two polynomials with whole coefficients.

    With A = A₀(x²) + x A₁(x²) and B likewise, it is A₀B₀ + x (A₀B₁ + A₁B₀) + x² A₁B₁, and the
    middle term is (A₀ + A₁)(B₀ + B₁) less the other two.
    """
    product = [0] * (len(A) + len(B) - 1)
    if not (any(A) and any(B)):
        return product
    if len(A) < len(B):
        return _product(B, A)
    if len(B) <= 2:
        for i, a in paced(enumerate(A)):
            for j, b in enumerate(B, i):
                product[j] += a * b
        return product
    A0, A1, B0, B1 = A[0::2], A[1::2], B[0::2], B[1::2]
    low, high = _product(A0, B0), _product(A1, B1)
    if all(map(any, (A0, A1, B0, B1))):
        both = _product(_sum(A0, A1), _sum(B0, B1))
        middle = _sum(both, [-c for c in _sum(low, high)])
    else:  # an even or odd polynomial makes one of these 0, and the other cheap
        middle = _sum(_product(A0, B1), _product(A1, B0))
    product[0::2] = _sum(low, [0, *high])
    product[1::2] = middle[: len(product) // 2]
    return product


def _sum(A: list[int], B: list[int]) -> list[int]:
    return [a + b for a, b in zip_longest(A, B, fillvalue=0)]

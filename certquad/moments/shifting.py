"""Moments about one point from moments about another.

The binomial theorem is a product of exponential generating functions, which FLINT does fast.
"""

from itertools import accumulate
from operator import mul

from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz


def _factorials(count: int) -> list[fmpz]:
    return list(accumulate(range(1, count), mul, initial=fmpz(1)))


def shift_exact(moments: list[fmpq], offset: fmpq) -> list[fmpq]:
    """The moments of t + offset, from those of t."""
    if offset == 0:
        return moments
    factorials = _factorials(len(moments))
    series = fmpq_poly([m / f for m, f in zip(moments, factorials, strict=True)])
    exponential = fmpq_poly([offset**k / f for k, f in enumerate(factorials)])
    product = series.mul_low(exponential, len(moments))
    return [product[k] * f for k, f in enumerate(factorials)]


def shift_balls(moments: list[arb], offset: fmpq) -> list[arb]:
    """The same for enclosures, at the working precision."""
    if offset == 0:
        return moments
    factorials = _factorials(len(moments))
    series = arb_poly([m / f for m, f in zip(moments, factorials, strict=True)])
    product = series * arb_poly([arb(offset) ** k / f for k, f in enumerate(factorials)])
    return [product[k] * f for k, f in enumerate(factorials)]

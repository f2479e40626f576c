"""The one measure of evidence: the digits that a number could share with a rule by no chance."""

import math
from collections.abc import Iterator
from functools import lru_cache

MOST_DIGITS = 8
"""The agreement that floating-point formulas can be trusted to show."""
ENOUGH = 4
"""The evidence that shows a rule. A table is held against about a hundred formulas, so chance
gives two digits, and this leaves two."""
AMPLE = 4 * ENOUGH
"""The evidence that leaves no room for another rule."""
NAMES = 1
"""What it is worth that two arrays are named as nodes and weights: many others are too."""
_COMMON_ROOTS = {math.sqrt(square): 1 for square in (1 / 2, 3 / 4, 2)} | {
    3**0.5: 2.5,
    1.5**0.5: 2.5,
}
"""Each with the digits that it takes to name it."""


@lru_cache(2**16)  # an array is tried with many partners
def information(value: float, error: float) -> float:
    """The digits that it takes to single out a value, as a fraction or as a common constant.

    Angles and the entries of unit vectors are in every program. Naming one costs a digit or so.
    """
    digits = _digits_of_fraction(value, error)
    for root, price in _COMMON_ROOTS.items():
        if digits > price and abs(value - root) <= max(error, 1e-13):
            return price
    if digits > 1 and error < 1e-5 * value:
        return min(digits, 1 + _digits_of_fraction(value / math.pi, error / math.pi, False))
    return digits


def _digits_of_fraction(value: float, error: float, is_typed: bool = True) -> float:
    """log10(pq) for the simplest fraction p/q within the error of the value; at most MOST_DIGITS.

    About pq fractions are as simple, so this is what it takes to single the value out. It is
    0.8 for 1/6, and about the number of its digits for 0.7746. Whole numbers, and exact
    decimals of up to three digits such as 0.5 and 1e-8, are in every program and count for nothing.
    """
    is_exact = is_typed and error < 1e-5 * value
    is_short = is_exact and (float(f"{value:.3g}") == value or (error < 1 and value % 1 == 0))
    if is_short or not error < value < math.inf:
        return 0
    for p, q in convergents(value, 10**MOST_DIGITS):
        if p * q > 10**MOST_DIGITS:
            break
        if p and abs(p / q - value) <= max(error, 1e-13 * value):
            return math.log10(p * q)
    return MOST_DIGITS


def convergents(value: float, largest: int) -> Iterator[tuple[int, int]]:
    """The continued fraction's convergents, up to the largest denominator."""
    p, q, p_before, q_before = 1, 0, 0, 1
    while True:
        whole = math.floor(value)
        p, q, p_before, q_before = whole * p + p_before, whole * q + q_before, p, q
        if q > largest:
            return
        yield p, q
        if value - whole < 1e-9:
            return
        value = 1 / (value - whole)

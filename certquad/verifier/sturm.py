"""Counting the real roots of a square-free polynomial by Sturm's theorem."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from .arithmetic import Ball, inverse, sign
from .claims import Support
from .evaluation import Evaluator
from .polynomials import Monic, Poly, decide, derivative, remainder, scaled
from .verdict import require


class SturmCount(NamedTuple):
    """The sign variations of the chain at two ends, and the roots in the closed interval."""

    at_left: int
    at_right: int
    roots: int


class _Signs(NamedTuple):
    """The signs of one member of the chain."""

    far_left: int
    far_right: int
    at_a: int
    at_b: int


def count_roots(
    G: Monic, support: Support, bits: int, name: str = "G"
) -> tuple[SturmCount, SturmCount]:
    """The counts on the real line and on the closed support. `name` is for messages."""

    def count(coefficients: Poly) -> tuple[SturmCount, SturmCount]:
        signs = [_signs(coefficients, support, G.sign_at)]  # an end may be a root of an exact G
        for member in _chain_after(coefficients, name):
            signs.append(_signs(member, support, _sign_function(member)))
        far_left, far_right, at_a, at_b = zip(*signs, strict=True)
        return _count(far_left, far_right), _count(at_a, at_b)

    return decide(count, G.exact, bits) if G.exact else count(G.balls)


def _chain_after(G: Poly, name: str) -> Iterator[Poly]:
    """G', and the negated remainders down to a constant, each times some positive number."""
    before, member = G, derivative(G)
    while len(before) > 1:
        require(member != [], f"{name} has a repeated root")
        yield member
        rest = remainder(before, member)
        if rest and not isinstance(rest[-1], Ball):
            rest = scaled(inverse(abs(rest[-1])), rest)  # which keeps exact members short
        before, member = member, scaled(-1, rest)


def _sign_function(member: Poly) -> Callable[[Fraction], int]:
    value_at = Evaluator(member)
    return lambda x: sign(value_at(x))


def _signs(member: Poly, support: Support, sign_at: Callable[[Fraction], int]) -> _Signs:
    far_right = sign(member[-1])
    far_left = far_right if len(member) % 2 else -far_right
    a, b = support
    at_a = far_left if a is None else sign_at(a)
    at_b = far_right if b is None else sign_at(b)
    return _Signs(far_left, far_right, at_a, at_b)


def _count(at_left: tuple[int, ...], at_right: tuple[int, ...]) -> SturmCount:
    left, right = _variations(at_left), _variations(at_right)
    is_left_end_a_root = at_left[0] == 0  # Sturm's theorem counts (a, b]
    return SturmCount(left, right, left - right + is_left_end_a_root)


def _variations(signs: tuple[int, ...]) -> int:
    return sum(x != y for x, y in pairwise(s for s in signs if s != 0))

"""Counting the real roots of a square-free polynomial by Sturm's theorem."""

from itertools import pairwise

from .arithmetic import Ball, inverse, sign
from .claims import Count, Support
from .polynomials import Monic, Poly, decide, derivative, evaluator, remainder, scaled
from .verdict import require


def count_roots(G: Monic, support: Support, bits: int, name: str = "G") -> tuple[Count, Count]:
    """The counts on the real line and on the closed support."""

    def count(member: Poly) -> tuple[Count, Count]:
        signs = [_signs(member, support, G)]
        following = derivative(member)
        while len(member) > 1:
            require(following != [], f"{name} has a repeated root")
            signs.append(_signs(following, support))
            rest = remainder(member, following)
            exact = rest and not isinstance(rest[-1], Ball)  # a positive factor keeps these short
            member, following = following, scaled(-inverse(abs(rest[-1])) if exact else -1, rest)
        left, right, at_a, at_b = zip(*signs, strict=True)
        return _count(left, right), _count(at_a, at_b)

    return decide(count, G.exact, bits) if G.exact else count(G.balls)


def _signs(member: Poly, support: Support, known: Monic | None = None) -> list[int]:
    """The signs at -inf, inf, a and b. The exact G settles its own, for an end may be a root."""
    right = sign(member[-1])
    signs = [right if len(member) % 2 else -right, right]
    value = known.sign_at if known else evaluator(member)
    return signs + [
        far if x is None else sign(value(x)) for x, far in zip(support, signs, strict=True)
    ]


def _count(at_a: tuple[int, ...], at_b: tuple[int, ...]) -> Count:
    left, right = (sum(x != y for x, y in pairwise(filter(None, at))) for at in (at_a, at_b))
    return left, right, left - right + (at_a[0] == 0)  # Sturm's theorem counts (a, b]

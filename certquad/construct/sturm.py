"""Sturm chains, in balls or exactly, and what they say about the roots of a square-free G."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from flint import arb, arb_poly, fmpq, fmpq_poly

from certquad import progress
from certquad.certificate import SturmCount
from certquad.construct.polynomials import Poly
from certquad.moments.weight import Support
from certquad.numerics.balls import TooWideError, sign, to_ball
from certquad.numerics.rationals import to_fmpq


@dataclass(frozen=True)
class RootCounts:
    """The Sturm counts of one G on the real line and on the closed support."""

    on_line: SturmCount
    in_support: SturmCount
    leading_terms: tuple[tuple[arb, arb], ...]
    """The two highest coefficients of each member of a ball chain."""


def chain(G: Poly) -> Iterator[Poly]:
    """G, G' and the negated remainders, down to a constant. No leading coefficient holds 0."""
    before, member = G, G.derivative()
    yield before
    while before.degree() > 0:
        if member.degree() < 0:
            raise TooWideError("G has a repeated root")
        leading = member[member.degree()]
        try:
            sign(leading)
        except TooWideError:
            raise TooWideError("a leading coefficient of the Sturm chain holds 0") from None
        if isinstance(member, fmpq_poly):  # a positive factor keeps signs, and coefficients short
            member = member / abs(member.leading_coefficient())
        yield member
        before, member = member, -(before % member)


def count_roots(G: Poly, support: Support, exact_G: fmpq_poly | None = None) -> RootCounts:
    """The Sturm counts of G. An exact G settles the signs at the ends, which may be roots."""
    columns: list[list[int]] = [[], [], [], []]  # signs at -inf, inf, a and b
    terms: list[tuple[arb, arb]] = []
    for i, member in enumerate(chain(G)):
        progress.report("Sturm chain", i, G.degree())
        d = member.degree()
        right = sign(member[d])
        left = -right if d % 2 else right
        judged = exact_G if i == 0 and exact_G is not None else member
        at_a = left if support.a is None else _sign_at(judged, support.a)
        at_b = right if support.b is None else _sign_at(judged, support.b)
        for column, value in zip(columns, (left, right, at_a, at_b), strict=True):
            column.append(value)
        if isinstance(member, arb_poly):
            terms.append((member[d], member[d - 1] if d else arb(0)))
    return RootCounts(_count(*columns[:2]), _count(*columns[2:]), tuple(terms))


def _sign_at(P: fmpq_poly | arb_poly, x: Fraction) -> int:
    value: fmpq | arb = P(to_fmpq(x)) if isinstance(P, fmpq_poly) else P(to_ball(x))
    try:
        return sign(value)
    except TooWideError:
        raise TooWideError("a root may lie on an end of the support") from None


def _count(at_a: Sequence[int], at_b: Sequence[int]) -> SturmCount:
    left, right = _variations(at_a), _variations(at_b)
    at_left_end = at_a[0] == 0  # Sturm's theorem counts (a, b]
    return SturmCount((left, right), left - right + at_left_end)


def _variations(signs: Sequence[int]) -> int:
    return sum(x != y for x, y in pairwise(s for s in signs if s))

"""A formula that has been enclosed from the recurrence, and the claims of its level held to it."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from .arithmetic import Number, is_nonzero, sign, span
from .claims import Level, Weight
from .clock import paced
from .euclid import exact_power, monic_resultant
from .formula import check_digits, require_scaled
from .isolation import check_ascending
from .pearson import Pearson, require_ratio
from .polynomials import Poly, cleared, derivative
from .verdict import require, undecided_unless


class Enclosed(NamedTuple):
    """What is proved of a step: it has one G, with simple real roots that are no older nodes."""

    nodes: Poly
    """In s, ascending."""
    weights: Poly
    errors: Poly
    """The errors on the orders n + 2p, n + 2p + 1, ...; each holds if those before it are 0."""
    resultant: Number
    discriminant: Number
    G: Callable[[Fraction, int | None], Poly]
    """For an origin and a precision, G in t - origin. The precision None asks for it exactly."""
    bits: int


def check_rows(level: Level, index: int, older: list[int]) -> None:
    """The rows are in order, and are the new ones among older ones with these levels."""
    require(level.points == len(older) + level.add, "the number of points is wrong")
    others = [row.level for row in level.rows if row.level != index]
    require(len(level.rows) == level.points and others == older, "the rows do not match the tower")
    check_ascending([row.node for row in level.rows], "node")


def check_formula(
    level: Level, index: int, formula: Enclosed, weight: Weight
) -> Iterator[tuple[str, str]]:
    """The claims of rows that have passed `check_rows`, and the name and finding of each check."""
    for i, (row, node) in paced(enumerate(zip(level.rows, formula.nodes, strict=True), 1)):
        row.node.minus(weight.centre).require_inside(node, f"node {i}")
    yield "nodes", f"{level.points} disjoint enclosures hold one node each"
    new = [x for row, x in zip(level.rows, formula.nodes, strict=True) if row.level == index]
    _check_inside(new, weight)  # they ascend, as their claims do
    require(level.sturm == (level.add, 0, level.add), "the Sturm count is wrong")
    yield "sturm", f"G has {level.add} distinct roots in the closed support"
    check_digits(level)
    yield "digits", f"every enclosure guarantees {level.digits} digits"
    for i, (row, value) in paced(enumerate(zip(level.rows, formula.weights, strict=True), 1)):
        row.weight.require_inside(value, f"weight {i}")
        require(not row.weight.holds(0), f"the claim of weight {i} holds 0")
    yield "weights", "each enclosure holds its weight"
    negative = [sign(row.weight.lower.numerator) for row in level.rows].count(-1)
    require(level.signs == (negative, 0), "the signs of the weights differ")
    yield "signs", f"{negative} weights are negative and 0 are 0"
    _check_degree(level, formula.errors, len(weight.recurrence or weight.moments))
    yield "degree", f"{'exactly' if level.missed else 'at least'} {level.degree}"


def _check_inside(roots: Poly, weight: Weight) -> None:
    """The ascending roots lie strictly between a and b, so the chain has V(a) = p and V(b) = 0."""
    a, b = weight.support
    for root in roots[:1] + roots[-1:]:
        lower, upper = span(root).minus(-weight.centre)
        outside = (a is not None and upper < a) or (b is not None and b < lower)
        require(not outside, "not every root of G lies in the support")
        inside = (a is None or a < lower) and (b is None or upper < b)
        undecided_unless(inside, "a root of G may lie on an end of the support")


def _check_degree(level: Level, errors: Poly, listed: int) -> None:
    """`listed` is the number of orders that the certificate states."""
    reached = level.points + level.add - 1
    require(level.degree >= reached, "the degree is less than the step reaches")
    require(level.degree + bool(level.missed) < listed, "too few moments are listed")
    beyond = level.degree - reached
    for error in errors[:beyond]:
        require(not is_nonzero(error), "the degree is less than claimed")
        undecided_unless(not error, "balls cannot prove a degree this high")
    undecided_unless(beyond + bool(level.missed) <= len(errors), "the degree is not decided")
    if level.missed:
        order, claim = level.missed
        require(order == level.degree + 1, "the first moment missed does not follow the degree")
        require(not claim.holds(0), "the claim of the first error holds 0")
        claim.require_inside(errors[beyond], "the error on the first moment missed")


def check_G(level: Level, formula: Enclosed, equation: Pearson | None, bits: int) -> None:
    """The coefficients. `equation`, if known, is the one in t that has G for an eigenfunction."""
    claims = level.G or []
    require(len(claims) == level.add + 1 and claims[-1].is_exactly(1), "G is not monic of degree p")
    if level.exact:
        require(all(c.is_exact for c in claims), "an exact step has an enclosed coefficient")
    if equation:
        for k, ratio in zip(range(level.add, -1, -1), equation.polynomial(level.add), strict=True):
            require_ratio(claims[k], ratio, f"coefficient {k} of G")
        return
    G = formula.G(Fraction(0), None if level.exact else bits)
    for k, claim in paced(enumerate(claims[:-1])):
        claim.require_inside(G[k], f"coefficient {k} of G")


def check_products(level: Level, formula: Enclosed, fixed: list[Fraction]) -> None:
    """The resultant and the discriminant, once G is proved. Only a first level can be exact."""
    resultant, discriminant = formula.resultant, formula.discriminant
    if level.exact:
        p, G = level.add, cleared([c.lower for c in level.G or []])
        if level.resultant[0].is_exact:
            resultant = math.prod(monic_resultant(cleared([-x, 1]), G) for x in fixed)
        if level.discriminant[0].is_exact:
            slopes = monic_resultant(G, derivative(G)) * exact_power(p, p)
            discriminant = slopes * (-1) ** (p // 2)  # each pair of roots comes in both orders
    require_scaled(resultant, *level.resultant, "the resultant", formula.bits)
    require_scaled(discriminant, *level.discriminant, "the discriminant", formula.bits)

"""A first level with at most two fixed nodes (Gauss, Radau, Lobatto), from the recurrence."""

import math
from fractions import Fraction
from itertools import pairwise

from .arithmetic import Interval, Number, inverse, sign
from .claims import Level
from .clock import paced
from .eigenvalues import JacobiMatrix, NodeNotFoundError
from .enclosed import Enclosed
from .polynomials import Poly
from .recurrence import Recurrence
from .verdict import require

_SPARE_BITS = 9
"""A residual this far below the width of a weight times the gap uses 1/8 of that width."""


def enclose_gauss(
    level: Level, stated: list[Interval], centre: Fraction, fixed: list[Fraction], extra: int
) -> Enclosed:
    """The formula of the level, `extra` bits sharper than its claims seem to need.

    `stated` and `fixed` are in t. The coefficients reach the order n + 2p - 1, or one further.
    """
    n, order = level.points, level.points + level.add
    claims = [row.node.minus(centre) for row in paced(level.rows)]
    exponent, tolerances = _resolution(claims, [row.weight for row in level.rows], extra)
    reach = max(_log2(claims[0].lower), _log2(claims[-1].upper), exponent)
    bits = reach - exponent + 2 * n.bit_length() + 32

    def closed(origin: Fraction, bits: int | None) -> Recurrence:
        """The recurrence whose last polynomial is F₀ G."""
        recurrence = Recurrence.about(origin, stated[:order], bits)
        return recurrence.ending_in_roots([x - origin for x in fixed])

    def G(origin: Fraction, bits: int | None) -> Poly:
        return closed(origin, bits).last_polynomial_without([x - origin for x in fixed])

    recurrence, old = closed(centre, bits), [x - centre for x in fixed]
    nodes, weights = _nodes_and_weights(recurrence, claims, exponent, tolerances)
    if n % 2 and not any(recurrence.alphas):
        nodes[n // 2] = 0
    # The fixed nodes are eigenvalues. They are these, once all disjoint claims hold theirs.
    for i, x in zip([i for i, row in enumerate(level.rows) if row.level == 0], old, strict=True):
        nodes[i] = x
    new = [recurrence.number(x) for row, x in zip(level.rows, nodes, strict=True) if row.level]
    resultant = math.prod(recurrence.number(x) + -y for x in old for y in paced(new))

    norms, errors = recurrence.norms(), []
    if order < len(stated):  # the moment differs from the formula's as the coefficient does
        own = recurrence.coefficients[order] if fixed else 0
        true = Recurrence.about(centre, stated, bits).coefficients[order]
        errors.append((true + -own) * norms[(order - 1) // 2])
    discriminant = _discriminant(norms, weights, old, resultant) if level.add > 1 else 1
    return Enclosed(nodes, weights, errors, resultant, discriminant, G, bits)


def _nodes_and_weights(
    recurrence: Recurrence, claims: list[Interval], exponent: int, tolerances: list[int]
) -> tuple[Poly, Poly]:
    if len(claims) == 1:
        return [recurrence.alphas[0]], [1]
    guesses = [claim.middle for claim in paced(claims)]
    try:
        return JacobiMatrix(recurrence, exponent).enclose_all(guesses, tolerances)
    except NodeNotFoundError as error:  # a true claim holds one simple root of the last polynomial
        low, high = (math.prod(map(sign, recurrence.all_pivots(x))) for x in claims[error.index])
        require(low != high, f"node {error.index + 1} is not where it is claimed")
        raise


def _discriminant(norms: Poly, weights: Poly, old: list[Fraction], resultant: Number) -> Number:
    """That of G. The Hankel determinant is ∏ norms, and ∏ weights × the discriminant of F₀ G."""
    of_old = math.prod((y - x) ** 2 for x, y in pairwise(old))
    known = math.prod(paced(weights)) * resultant * resultant * of_old
    return math.prod(paced(norms)) * inverse(known)


def _resolution(
    nodes: list[Interval], weights: list[Interval], extra: int
) -> tuple[int, list[int]]:
    """The exponent of a unit to compute in, and in such units the residual that each node allows.

    These follow the bounds in eigenvalues.py. No proof depends on them.
    """
    gaps = [_log2(right.lower - left.upper) for left, right in paced(pairwise(nodes))]
    allowed, finest = [], []
    for i, (node, weight) in paced(enumerate(zip(nodes, weights, strict=True))):
        gap = min(gaps[max(i - 1, 0) : i + 1], default=_log2(node.upper))
        radius = gap if node.is_exact else _log2(node.radius)
        relative = 0 if weight.is_exact else _log2(weight.radius) - _log2(weight.upper)
        allowed.append(min(gap + min(relative, 0), (gap + radius) // 2) - _SPARE_BITS - extra)
        finest.append(min(allowed[-1], radius - extra))
    exponent = min(finest) - 2 * len(nodes).bit_length() - 8
    return exponent, [1 << (power - exponent) for power in allowed]


def _log2(x: Fraction) -> int:
    """The binary logarithm of |x|, to within 1."""
    return x.numerator.bit_length() - x.denominator.bit_length()

"""A first level with at most two fixed nodes (Gauss, Radau, Lobatto), from the recurrence."""

import math
from fractions import Fraction
from itertools import pairwise

from .approx import Resolution, approx_resolution
from .arithmetic import Interval, Number, inverse, sign
from .claims import Level
from .clock import paced
from .eigenvalues import JacobiMatrix, NodeNotFoundError
from .enclosed import Enclosed
from .polynomials import Poly
from .recurrence import Recurrence, ball_around
from .verdict import require


def enclose_gauss(
    level: Level, stated: list[Interval], centre: Fraction, fixed: list[Fraction], extra: int
) -> Enclosed:
    """The formula of the level, `extra` bits sharper than its claims seem to need.

    `stated` and `fixed` are in t. The coefficients reach at least the order n + 2p - 1.
    """
    n, order = level.points, level.points + level.add
    claims = [row.node.minus(centre) for row in paced(level.rows)]
    resolution = approx_resolution(claims, [row.weight for row in level.rows], extra)
    bits = resolution.bits

    def of_formula(origin: Fraction, bits: int | None) -> Recurrence:
        """The recurrence whose last polynomial is F₀ G."""
        recurrence = Recurrence.about(origin, stated[:order], bits)
        return recurrence.ending_in_roots([x - origin for x in fixed])

    def G(origin: Fraction, bits: int | None) -> Poly:
        return of_formula(origin, bits).last_polynomial_without([x - origin for x in fixed])

    recurrence, old = of_formula(centre, bits), [x - centre for x in fixed]
    nodes, weights = _nodes_and_weights(recurrence, claims, resolution)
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
        true = ball_around(stated[order].minus(centre) if order % 2 else stated[order], bits)
        errors.append((true + -own) * norms[(order - 1) // 2])
    discriminant = _discriminant(norms, weights, old, resultant) if level.add > 1 else 1
    return Enclosed(nodes, weights, errors, resultant, discriminant, G, bits)


def _nodes_and_weights(
    recurrence: Recurrence, claims: list[Interval], resolution: Resolution
) -> tuple[Poly, Poly]:
    if len(claims) == 1:
        return [recurrence.alphas[0]], [1]
    guesses = [claim.middle for claim in paced(claims)]
    try:
        return JacobiMatrix(recurrence, resolution.unit).enclose_all(guesses, resolution.residuals)
    except NodeNotFoundError as error:  # a true claim holds one simple root of the last polynomial
        low, high = (math.prod(map(sign, recurrence.all_pivots(x))) for x in claims[error.index])
        require(low != high, f"node {error.index + 1} is not where it is claimed")
        raise


def _discriminant(norms: Poly, weights: Poly, old: list[Fraction], resultant: Number) -> Number:
    """That of G. The Hankel determinant is ∏ norms, and ∏ weights × the discriminant of F₀ G."""
    of_old = math.prod((y - x) ** 2 for x, y in pairwise(old))
    known = math.prod(paced(weights)) * resultant * resultant * of_old
    return math.prod(paced(norms)) * inverse(known)

"""Any level of a recurrence that is only enclosed, by Krawczyk's test (Computing 4, 1969).

The unknowns z are the weights and the new nodes. The equations f(z) = 0 say that the formula
integrates π_0 π_0, π_0 π_1, π_1 π_1, ..., up to degree n + 2p - 1. These products are a well
conditioned basis, in which rounded coefficients lose few digits; the powers of s are not.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from .approx import approx_inverse
from .arithmetic import Interval, Number, ball, plus_or_minus, sign, span, total
from .claims import Level
from .clock import paced
from .enclosed import Enclosed
from .polynomials import Poly, multiply
from .recurrence import Recurrence
from .verdict import undecided_unless

Linearised = Callable[[Poly], tuple[Poly, list[Poly]]]


def enclose_by_krawczyk(
    level: Level, index: int, recurrence: Recurrence, old: Poly, centre: Fraction, symmetric: bool
) -> Enclosed:
    """The formula that extends these nodes in s, if it lies within the level's claims.

    `symmetric` says that s -> -s keeps the moments and the fixed nodes, and so every formula.
    """
    n, order, bits = level.points, level.points + level.add, recurrence.bits or 0
    new = [i for i, row in enumerate(level.rows) if row.level == index]
    at_old = [_basis_at(recurrence, x) for x in old]

    def in_order(older: Poly, newer: Poly) -> Poly:
        olds, news = iter(older), iter(newer)
        return [next(news if row.level == index else olds) for row in level.rows]

    def linearised(z: Poly) -> tuple[Poly, list[Poly]]:
        """For every order, integral minus sum; and the columns of the Jacobian of the sums."""
        values, slopes = zip(
            *in_order(at_old, [_basis_at(recurrence, x) for x in z[n:]]), strict=True
        )
        columns = [*values, *([z[i] * slope for slope in slopes[i]] for i in new)]
        return _errors(recurrence, z[:n], values), [column[:order] for column in columns]

    claims = [row.weight for row in level.rows]
    claims += [level.rows[i].node.minus(centre) for i in paced(new)]
    names = [f"weight {i + 1}" for i in range(n)] + [f"node {i + 1}" for i in new]
    z = _one_zero(claims, names, linearised, bits)
    weights, roots = z[:n], z[n:]
    nodes, errors = in_order(old, roots), linearised(z)[0]
    steps = (recurrence.number(y) + -recurrence.number(x) for x, y in pairwise(nodes))
    undecided_unless(all(sign(step) == 1 for step in steps), "the nodes are in another order")
    if symmetric:
        errors[1::2] = [0] * (len(errors) // 2)
        if n % 2:
            nodes[n // 2] = 0
    resultant = math.prod(recurrence.number(x) + -y for x in old for y in paced(roots))
    root = math.prod(x + -y for x, y in paced(combinations(roots, 2)))

    def G(origin: Fraction, _: int | None) -> Poly:
        product = [ball(1, bits)]
        for x in roots:
            product = multiply([ball(origin - centre, bits) + -x, ball(1, bits)], product)
        return product

    return Enclosed(nodes, weights, errors[order:], resultant, root * root, G, bits)


def _one_zero(claims: list[Interval], names: list[str], linearised: Linearised, bits: int) -> Poly:
    """Balls around the one zero of f in a box around the claims. `linearised` gives -f and f'.

    For any matrix C, each zero in the box lies in middle - C f(middle) + (1 - C f'(box)) (box -
    middle). If that lies strictly inside the box, there is exactly one.
    """
    middle = [ball(claim.middle, bits) for claim in paced(claims)]
    errors, columns = linearised(middle)
    jacobian = [[span(x).middle for x in paced(row)] for row in zip(*columns, strict=True)]
    C = [[ball(x, bits) for x in paced(row)] for row in approx_inverse(jacobian, bits)]
    newton = [_dot(row, errors[: len(row)]) for row in C]
    # An exact claim gets room for the step of Newton's method, and is for the caller to prove.
    radii = [
        claim.radius or 2 * span(plus_or_minus(step)).upper
        for claim, step in zip(claims, newton, strict=True)
    ]
    undecided_unless(all(radii), "the box has no inside")
    offsets = [plus_or_minus(radius) for radius in radii]
    _, columns = linearised([x + offset for x, offset in zip(middle, offsets, strict=True)])
    image = []
    for i, claim in enumerate(claims):
        contraction = [-_dot(C[i], column) for column in columns]
        contraction[i] += ball(1, bits)
        image.append(middle[i] + newton[i] + _dot(contraction, offsets))
        box = Interval(claim.middle - radii[i], claim.middle + radii[i])
        box.require_inside(image[i], names[i])
    return image


def _errors(recurrence: Recurrence, weights: Poly, values: Sequence[Poly]) -> Poly:
    """Integral minus sum for each product, given the values of the products at each node."""
    norms = recurrence.norms()
    return [
        (0 if k % 2 else norms[k // 2]) + -_dot(weights, list(at_nodes))
        for k, at_nodes in enumerate(zip(*values, strict=True))
    ]


def _basis_at(recurrence: Recurrence, x: Number) -> tuple[Poly, Poly]:
    """The values and the derivatives at x of the products, one for each coefficient."""
    values, slopes = _polynomials_at(recurrence, recurrence.number(x))
    pairs = [(k // 2, (k + 1) // 2) for k in range(len(recurrence.coefficients))]
    return (
        [values[i] * values[j] for i, j in pairs],
        [values[i] * slopes[j] + slopes[i] * values[j] for i, j in pairs],
    )


def _polynomials_at(recurrence: Recurrence, x: Number) -> tuple[Poly, Poly]:
    """Each π_k(x) and π_k'(x), by variation of constants; the plain recurrence inflates balls.

    The midpoints of x - α_k and β_k make a sharp recurrence. What their radii add in a step is a
    source, which reaches later terms as the solution that starts with 1 after that step.
    """
    one = recurrence.number(1)
    values: Poly = [0, one]  # from k = -1
    slopes: Poly = [0, 0]
    value_sources: Poly = [one]
    slope_sources: Poly = [0]
    solutions: list[tuple[Number, Number]] = [(0, one)]  # the last two terms of each
    for alpha, beta in zip(recurrence.alphas, recurrence.betas, strict=False):
        a, a_error = _split(recurrence, x + -alpha)
        b, b_error = _split(recurrence, -beta)
        value_sources.append(a_error * values[-1] + b_error * values[-2])
        slope_sources.append(a_error * slopes[-1] + b_error * slopes[-2] + values[-1])
        solutions = [(last, a * last + b * before) for before, last in paced(solutions)]
        solutions.append((0, one))
        reached = [last for _, last in solutions]
        values.append(_dot(reached, value_sources))
        slopes.append(_dot(reached, slope_sources))
    return values[1:], slopes[1:]


def _split(recurrence: Recurrence, x: Number) -> tuple[Number, Number]:
    """A sharp ball and a ball around 0 whose sum holds x."""
    interval = span(x)
    return recurrence.number(interval.middle), plus_or_minus(interval.radius)


def _dot(A: Poly, B: Poly) -> Number:
    terms: list[Number] = [a * b for a, b in paced(zip(A, B, strict=True))]
    return total([term for term in terms if term])

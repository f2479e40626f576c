"""Any level of a recurrence that is only enclosed, by Krawczyk's test (Computing 4, 1969).

The unknowns z are the weights and the new nodes. The equations f(z) = 0 say that the formula
integrates π_0 π_0, π_0 π_1, π_1 π_1, ..., up to degree n + 2p - 1. These products are a well
conditioned basis, in which rounded coefficients lose few digits; the powers of s are not.
"""

import math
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


def enclose_by_krawczyk(
    level: Level, index: int, recurrence: Recurrence, old: Poly, centre: Fraction, symmetric: bool
) -> Enclosed:
    """The formula that extends these nodes in s, if it lies within the level's claims.

    `symmetric` says that s -> -s keeps the moments and the fixed nodes, and so every formula.
    """
    n, order, bits = level.points, level.points + level.add, recurrence.bits or 0
    new = [i for i, row in enumerate(level.rows) if row.level == index]
    box = [row.weight for row in level.rows] + [_with_room(level, i).minus(centre) for i in new]
    middle = [ball(x.middle, bits) for x in box]
    offsets = [plus_or_minus(x.radius) for x in box]
    whole = [x + offset for x, offset in zip(middle, offsets, strict=True)]

    def all_nodes(z: Poly) -> Poly:
        older, newer = iter(old), iter(z[n:])
        return [next(newer if row.level == index else older) for row in level.rows]

    in_box = [_basis_at(recurrence, x) for x in all_nodes(whole)]
    values = [values for values, _ in in_box]
    jacobian = values + [[whole[i] * slope for slope in in_box[i][1]] for i in new]  # by columns
    at_middle = list(values)
    for i, x in zip(new, middle[n:], strict=True):
        at_middle[i] = _basis_at(recurrence, x)[0]
    f = [-error for error in _errors(recurrence, middle[:n], at_middle)[:order]]
    z = _krawczyk(middle, offsets, f, [column[:order] for column in jacobian], bits)
    names = [f"weight {i + 1}" for i in range(n)] + [f"node {i + 1}" for i in new]
    for claim, x, name in zip(box, z, names, strict=True):
        claim.require_inside(x, name)

    nodes = all_nodes(z)
    apart = (sign(recurrence.number(y) + -recurrence.number(x)) for x, y in pairwise(nodes))
    undecided_unless(all(step > 0 for step in apart), "the nodes are not in the order claimed")
    errors = _errors(recurrence, z[:n], values)
    if symmetric:
        errors[1::2] = [0] * (len(errors) // 2)
        nodes[n // 2] = 0 if n % 2 else nodes[n // 2]
    roots = z[n:]
    resultant = math.prod(recurrence.number(x) + -y for x in old for y in paced(roots))
    root = math.prod(x + -y for x, y in paced(combinations(roots, 2)))

    def G(origin: Fraction, _: int | None) -> Poly:
        product = [ball(1, bits)]
        for x in roots:
            product = multiply([ball(origin - centre, bits) + -x, ball(1, bits)], product)
        return product

    return Enclosed(nodes, z[:n], errors[order:], resultant, root * root, G, bits)


def _with_room(level: Level, i: int) -> Interval:
    """The claim of a node. An exact one gets room, in proportion to that of the weights."""
    node, rows = level.rows[i].node, level.rows
    room = 256 * max(row.weight.radius for row in rows) * (rows[-1].node.upper - rows[0].node.lower)
    return Interval(node.lower - room, node.upper + room) if node.is_exact else node


def _krawczyk(middle: Poly, offsets: Poly, f: Poly, columns: list[Poly], bits: int) -> Poly:
    """Balls around middle - C f + (1 - C f'(box)) (box - middle), for some matrix C.

    They hold every zero in the box. If they lie strictly inside it, there is one.
    """
    transposed = [[span(x).middle for x in paced(row)] for row in zip(*columns, strict=True)]
    image = []
    for i, exact_row in enumerate(approx_inverse(transposed, bits)):
        row = [ball(x, bits) for x in paced(exact_row)]
        contraction = [-_dot(row, column) for column in columns]
        contraction[i] += ball(1, bits)
        image.append(middle[i] + -_dot(row, f) + _dot(contraction, offsets))
    return image


def _errors(recurrence: Recurrence, weights: Poly, values: list[Poly]) -> Poly:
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

"""Nested levels on a rounded recurrence, enclosed by Krawczyk's test (Computing 4, 1969).

The unknowns are the weights and the new nodes, and the equations say that the formula integrates
π_0 π_0, π_0 π_1, π_1 π_1, ... These products are well conditioned, so a level loses a few digits
where the moments would lose about one for each point. The cost is O(n³).
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import TypeVar

from flint import arb, arb_mat, arb_poly, fmpq

from certquad.certificate import Level
from certquad.construct import outward
from certquad.construct.formula import BITS_PER_DIGIT
from certquad.construct.gauss import GaussStep
from certquad.construct.solution import KnownStage, Solution, claim_solution
from certquad.construct.stage import Stage
from certquad.moments.three_term import ThreeTerm, exactly, in_balls
from certquad.moments.weight import WeightFunction
from certquad.numerics.balls import TooWideError, precision, to_ball
from certquad.numerics.enclosure import Enclosure

MOST_POINTS = 101
"""Past this, the verifier's O(n³) steps would pass the time that it allows such a file."""
_INFLATIONS = 4  # boxes to try, each twice what the last one was mapped to
T = TypeVar("T")


class Midpoints(WeightFunction):
    """The exact weight function in the middle of a rounded recurrence, for starting values."""

    def __init__(self, weight: WeightFunction, count: int) -> None:
        self.label, self.support, self.centre = weight.label, weight.support, weight.centre
        stated = weight.recurrence(min(count, weight.moment_count or count), 0)
        middles = [Enclosure.exactly(x.midpoint) for x in stated]
        self._moments, self.moment_count = exactly(middles, self.centre).moments(), len(stated)

    def exact_moments(self, count: int) -> list[fmpq]:
        return self._moments[:count]


def enclose_levels(
    stage: Stage, fixed: tuple[Fraction, ...], approx_levels: Sequence[Level], digits: int
) -> Iterator[tuple[Stage, Level, Solution]]:
    """The levels near these, from the stage of the fixed nodes on. Raises TooWideError if none is.

    All but a Gauss level are written as sharply as they are known, since the next one needs that.
    """
    weight, top = stage.weight, approx_levels[-1]
    bits = math.ceil(2 * digits * BITS_PER_DIGIT) + 8 * (top.points + top.add) + 128
    with precision(bits):
        old = [to_ball(x - weight.centre) for x in fixed]
    for approx in approx_levels:
        if (gauss := GaussStep(stage, fixed, approx.add)).is_possible:
            stage = gauss.ball_stage()
            level, solution = gauss.level(stage, digits, bits)
        else:
            count = approx.points + approx.add + 2
            stated = weight.recurrence(min(count, weight.moment_count or count), bits)
            with precision(bits):
                recurrence = in_balls(stated, weight.centre)
                is_symmetric = recurrence.is_symmetric([x - weight.centre for x in fixed])
                solution = _solve(
                    recurrence, approx, stage.level + 1, old, weight.centre, is_symmetric
                )
                stage, level = _claim(stage, approx.add, solution, fixed, bits)
        yield stage, level, solution
        old = solution.nodes


def _claim(
    parent: Stage, p: int, solution: Solution, fixed: tuple[Fraction, ...], bits: int
) -> tuple[Stage, Level]:
    pairs = zip(solution.nodes, solution.levels, strict=True)
    roots = [x for x, level in pairs if level > parent.level]
    stage = KnownStage(parent, p, lambda: _with_roots(roots))
    stage.bits, digits = bits, math.floor(bits / BITS_PER_DIGIT)
    # The verifier encloses a node at the centre like any other, so the widest ball stands for each.
    blur = arb(0, max((x.rad() for x in roots), default=0))
    in_t = _with_roots([x + blur + to_ball(parent.weight.centre) for x in roots])
    G = (*(outward.roomy(c, digits) for c in in_t.coeffs()[:-1]), Enclosure.exactly(1))
    level = claim_solution(stage, solution, fixed, G, digits)
    return stage, replace(level, precision_hint=bits, krawczyk_hint=True)


def _with_roots(roots: list[arb]) -> arb_poly:
    return math.prod((arb_poly([-x, 1]) for x in roots), start=arb_poly([1]))


def _solve(
    recurrence: ThreeTerm[arb],
    approx: Level,
    index: int,
    old: list[arb],
    centre: Fraction,
    is_symmetric: bool,
) -> Solution:
    n, order, levels = approx.points, approx.points + approx.add, [row.level for row in approx.rows]
    new = [i for i in range(n) if levels[i] == index]
    middle = [to_ball(row.weight.midpoint).mid() for row in approx.rows]
    middle += [to_ball(approx.rows[i].node.midpoint - centre).mid() for i in new]

    def in_order(older: list[T], newer: list[T]) -> list[T]:
        olds, news = iter(older), iter(newer)
        return [next(news if level == index else olds) for level in levels]

    at_old = [_basis_at(recurrence, x) for x in old]

    def linearised(z: list[arb]) -> tuple[list[list[arb]], arb_mat]:
        """The basis at each node, and the Jacobian."""
        at = in_order(at_old, [_basis_at(recurrence, x) for x in z[n:]])
        values = [values for values, _ in at]
        columns = values + [[z[i] * slope for slope in at[i][1]] for i in new]
        return values, arb_mat([column[:order] for column in columns]).transpose()

    values, jacobian = linearised(middle)
    identity = arb_mat([[int(i == j) for j in range(order)] for i in range(order)])
    try:
        inverse = jacobian.mid().solve(identity, algorithm="approx")
    except ZeroDivisionError:
        raise TooWideError("the system for G may be singular") from None
    newton = offsets = inverse * _column(_errors(recurrence, middle[:n], values)[:order])
    for _ in range(_INFLATIONS):
        box = [arb(0, 2 * x.abs_upper()) for x in offsets.entries()]
        values, jacobian = linearised([x + room for x, room in zip(middle, box, strict=True)])
        offsets = newton + (identity - inverse * jacobian) * _column(box)
        if all(x.abs_upper() < room.rad() for x, room in zip(offsets.entries(), box, strict=True)):
            break
    else:
        raise TooWideError("the coefficients are too coarse to enclose this level")

    z = [x + offset for x, offset in zip(middle, offsets.entries(), strict=True)]
    nodes, errors = in_order(old, z[n:]), _errors(recurrence, z[:n], values)
    resultant = arb(math.prod(x - y for x in old for y in z[n:]))
    root = arb(math.prod(x - y for x, y in combinations(z[n:], 2)))
    if is_symmetric:
        errors[1::2] = [arb(0)] * (len(errors) // 2)
        if n % 2:
            nodes[n // 2] = arb(0)
    return Solution(nodes, levels, z[:n], errors[order:], resultant, root * root)


def _column(entries: list[arb]) -> arb_mat:
    return arb_mat([[x] for x in entries])


def _errors(recurrence: ThreeTerm[arb], weights: list[arb], values: list[list[arb]]) -> list[arb]:
    """Integral minus sum for each product."""
    norms, sums = recurrence.norms(), (arb_mat([weights]) * arb_mat(values)).entries()
    return [(0 if k % 2 else norms[k // 2]) - total for k, total in enumerate(sums)]


def _basis_at(recurrence: ThreeTerm[arb], x: arb) -> tuple[list[arb], list[arb]]:
    """The values and derivatives of the products, one for each coefficient.

    The plain recurrence would inflate the balls. So its midpoints make the sharp solutions that
    start after each step, and its radii enter as sources that these solutions carry on.
    """
    values, slopes = [arb(0), arb(1)], [arb(0), arb(0)]
    value_sources, slope_sources, before, last = [arb(1)], [arb(0)], [arb(0)], [arb(1)]
    for alpha, beta in zip(recurrence.alphas, recurrence.betas, strict=False):
        factor = x - alpha
        a, a_error, b, b_error = factor.mid(), arb(0, factor.rad()), beta.mid(), arb(0, beta.rad())
        value_sources.append(a_error * values[-1] + b_error * values[-2])
        slope_sources.append(a_error * slopes[-1] + b_error * slopes[-2] + values[-1])
        following = [a * u - b * v for u, v in zip(last, before, strict=True)]
        before, last = [*last, arb(0)], [*following, arb(1)]
        value, slope = (arb_mat([value_sources, slope_sources]) * _column(last)).entries()
        values.append(value)
        slopes.append(slope)
    pairs = [(k // 2 + 1, (k + 1) // 2 + 1) for k in range(len(recurrence.coefficients))]
    return (
        [values[i] * values[j] for i, j in pairs],
        [values[i] * slopes[j] + slopes[i] * values[j] for i, j in pairs],
    )

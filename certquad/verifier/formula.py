"""The checks on one formula: its nodes, resultant, discriminant, weights, digits and degree."""

import math
from fractions import Fraction
from functools import cache
from itertools import pairwise

from .arithmetic import Interval, Number, ball, inverse, is_nonzero, plus_or_minus, power, sign
from .claims import Level
from .clock import paced
from .isolation import check_ascending, check_holds_a_root
from .moments import Moments, weight_numerator
from .polynomials import Monic, cleared, derivative, euclid, evaluator, scaled
from .verdict import UndecidedError, require, undecided_unless


def check_nodes(level: Level, factors: list[Monic], centre: Fraction) -> None:
    """Each factor of F changes sign on as many disjoint enclosures as it has roots."""
    labels = [j for j, factor in enumerate(factors) for _ in range(factor.degree)]
    require(level.points == len(labels), "the number of points is wrong")
    require(sorted(row.level for row in level.rows) == labels, "the rows do not match the tower")
    check_ascending([row.node for row in level.rows], "node")
    for i, row in enumerate(level.rows, 1):
        check_holds_a_root(factors[row.level], row.node.minus(centre), f"node {i}")


class Grid:
    """The midpoints y of proved node enclosures, as the integers y × `scale`.

    `slack[i]` is the radius of enclosure i over the distance from y[i] to any other enclosure.
    """

    def __init__(self, nodes: list[Interval], bits: int) -> None:
        *self.points, self.scale = cleared([*(node.middle for node in paced(nodes)), 1])
        self.bits, self.slack = bits, [Fraction(0)] * len(nodes)
        for i, (left, right) in paced(enumerate(pairwise(nodes))):
            self.slack[i] = max(self.slack[i], left.radius / (right.lower - left.middle))
            self.slack[i + 1] = right.radius / (right.middle - left.upper)
        error = 4 * max(self.slack)  # for each factor of a product
        undecided_unless(len(nodes) * error <= 1, "the nodes are too coarse for their spacing")
        one, unit = ball(1, bits), Fraction(1, self.scale)
        self.start = cache(lambda k: (one + plus_or_minus(k * error)) * power(unit, k, bits))

    def product(self, i: int, others: list[int]) -> Number:
        """The product of x[i] - x[j] for j in `others`. Each x is a node, or else its midpoint.

        Each factor is y[i] - y[j] times 1 + e with |e| <= 2 max(slack), and the product of
        such factors is within 2 Σ|e| of 1 if that is at most 1.
        """
        differences = [self.points[i] - self.points[j] for j in others]
        batches = (math.prod(differences[k : k + 6]) for k in paced(range(0, len(others), 6)))
        return math.prod(batches, start=self.start(len(others))) if others else 1


def check_resultant(level: Level, index: int, F: Monic, G: Monic, grid: Grid) -> None:
    """The resultant of F and G, and the discriminant of G, as products over their roots."""
    old = [i for i, row in enumerate(level.rows) if row.level != index]
    new = [i for i, row in enumerate(level.rows) if row.level == index]
    monic = G.exact and scaled(inverse(G.exact[-1]), G.exact)
    if F.exact and monic and level.resultant[0].is_exact:
        resultant: Number = euclid(F.exact, monic)[1]
    else:
        resultant = math.prod(grid.product(i, new) for i in old)
    if monic and level.discriminant[0].is_exact:
        discriminant: Number = euclid(monic, derivative(monic))[1] * (-1) ** (G.degree // 2)
    else:
        root = math.prod(grid.product(i, new[:k]) for k, i in enumerate(new))
        discriminant = root * root
    _require_scaled(resultant, *level.resultant, "the resultant", grid.bits)
    _require_scaled(discriminant, *level.discriminant, "the discriminant", grid.bits)


def _require_scaled(x: Number, claim: Interval, ten_to: int, what: str, bits: int) -> None:
    require(not claim.holds(0), f"the claim of {what} holds 0")
    factor = power(Fraction(10) ** -sign(ten_to), abs(ten_to), bits) if ten_to else 1
    claim.require_inside(x * factor, what)


def check_weights(level: Level, F: Monic, moments: Moments, grid: Grid) -> list[int]:
    """The signs of the weights, once each is proved to lie in its enclosure.

    From Q/F = Σ w[j] / (z - x[j]), the number v[i] = Q(y[i]) / ∏ (y[i] - x[j]) over j != i differs
    from w[i] by at most slack[i] Σ|w|; and Σ|w| <= 2 Σ|v|, since the grid has Σ slack <= 1/2.
    """
    n, Q = F.degree, evaluator(weight_numerator(F.balls, moments.values))
    values = [
        Q(row.node.middle - moments.centre)
        * inverse(grid.product(i, [*range(i), *range(i + 1, n)]))
        for i, row in enumerate(level.rows)
    ]
    total = 2 * sum(map(plus_or_minus, values))
    for i, (row, value, slack) in enumerate(zip(level.rows, values, grid.slack, strict=True), 1):
        weight = value + total * slack
        if row.weight.is_exactly(0):
            require(not is_nonzero(weight), f"weight {i} is not 0")
        else:
            require(not row.weight.holds(0), f"the claim of weight {i} holds 0")
            row.weight.require_inside(weight, f"weight {i}")
    signs = [sign(row.weight.lower) for row in level.rows]
    if 0 in signs:  # the others are proved not to be 0, so counting the zeros places them
        if not (F.exact and moments.whole):
            raise UndecidedError("balls cannot prove that a weight is 0")
        zeros = euclid(F.exact, weight_numerator(F.exact, moments.whole))[0]
        require(zeros == signs.count(0), "a weight that is claimed to be 0 is not")
    return signs


def check_digits(level: Level) -> None:
    """width <= 10^-digits × the least magnitude in the enclosure, or × 1 if it holds 0."""
    allowed = Fraction(10) ** -level.digits
    for i, row in paced(enumerate(level.rows, 1)):
        for name, x in (("node", row.node), ("weight", row.weight)):
            size = 1 if x.holds(0) else min(abs(x.lower), abs(x.upper))
            require(x.upper - x.lower <= allowed * size, f"{name} {i} is too wide for its digits")


def check_degree(level: Level, F: Monic, moments: Moments) -> None:
    """The error on degree n + k is ∫ F s^k ρ once those before it vanish, as do the first `add`."""
    zeros = level.degree - F.degree + 1
    require(zeros >= level.add, "the degree is less than the step reaches")
    I, scale = moments.integrals(F, level.add, zeros + bool(level.missed))
    vanishing = I[: zeros - level.add]
    require(not any(map(is_nonzero, vanishing)), "the degree is less than claimed")
    if level.missed:
        order, claim = level.missed
        require(order == level.degree + 1, "the first moment missed does not follow the degree")
        require(not claim.holds(0), "the claim of the first error holds 0")
        claim.require_inside(
            I[-1] * Fraction(1, scale or 1), "the error on the first moment missed"
        )
    undecided_unless(not any(vanishing), "balls cannot prove a degree this high")

"""The checks on one formula: its nodes, resultant, discriminant, weights, digits and degree."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, product

from .arithmetic import (
    Interval,
    Number,
    ball,
    inverse,
    is_nonzero,
    plus_or_minus,
    power,
    require_inside,
    sign,
)
from .claims import Level
from .clock import paced
from .moments import Moments, weight_numerator
from .polynomials import Monic, cleared, derivative, euclid, evaluator, scaled
from .verdict import UndecidedError, require


def check_nodes(level: Level, factors: list[Monic], centre: Fraction) -> None:
    """Each factor of F changes sign on as many disjoint enclosures as it has roots."""
    labels = [j for j, factor in enumerate(factors) for _ in range(factor.degree)]
    require(level.points == len(labels), "the number of points is wrong")
    require(sorted(row.level for row in level.rows) == labels, "the rows do not match the tower")
    for i, (left, right) in paced(enumerate(pairwise(level.rows), 1)):
        require(left.node.upper < right.node.lower, f"node {i + 1} does not lie after node {i}")
    for i, row in enumerate(level.rows, 1):
        low, high = (factors[row.level].sign_at(end - centre) for end in row.node)
        require(low * high <= 0, f"node {i} is not where it is claimed")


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
        self.most_slack = max(self.slack)
        self.unit_power = cache(lambda k: power(Fraction(1, self.scale), k, bits))

    def product(self, pairs: Iterable[tuple[int, int]]) -> Number:
        """The product of x[i] - x[j] over the pairs. Each x is a node, or else its midpoint.

        Each factor is y[i] - y[j] times 1 + e with |e| <= 2 max(slack), and the product of
        such factors is within 2 Σ|e| of 1 if that is at most 1.
        """
        differences = [self.points[i] - self.points[j] for i, j in paced(pairs)]
        error = 4 * len(differences) * self.most_slack
        if error > 1:
            raise UndecidedError("the node enclosures are too wide for their spacing")
        result = (ball(1, self.bits) + plus_or_minus(error)) * self.unit_power(len(differences))
        return math.prod(paced(differences), start=result) if differences else 1


def check_resultant(level: Level, index: int, F: Monic, G: Monic, grid: Grid) -> None:
    """The resultant of F and G, and the discriminant of G, as products over their roots."""
    old = [i for i, row in enumerate(level.rows) if row.level != index]
    new = [i for i, row in enumerate(level.rows) if row.level == index]
    monic = G.exact and scaled(inverse(G.exact[-1]), G.exact)
    if F.exact and monic and level.resultant[0].is_exact:
        resultant: Number = euclid(F.exact, monic)[1]
    else:
        resultant = grid.product(product(old, new))
    if monic and level.discriminant[0].is_exact:
        discriminant: Number = euclid(monic, derivative(monic))[1] * (-1) ** (G.degree // 2)
    else:
        discriminant = (root := grid.product(combinations(new, 2))) * root
    for name, x, (claim, ten_to) in (
        ("the resultant", resultant, level.resultant),
        ("the discriminant", discriminant, level.discriminant),
    ):
        require(0 not in claim, f"the claim of {name} holds 0")
        factor = power(Fraction(10) ** -sign(ten_to), abs(ten_to), grid.bits) if ten_to else 1
        require_inside(x * factor, claim, name)


def check_weights(level: Level, F: Monic, moments: Moments, grid: Grid) -> list[int]:
    """The signs of the weights, once each is proved to lie in its enclosure.

    From Q/F = Σ w[j] / (z - x[j]), the number v[i] = Q(y[i]) / ∏ (y[i] - x[j]) over j != i differs
    from w[i] by at most slack[i] Σ|w|; so Σ|w| <= 2 Σ|v| if Σ slack <= 1/2.
    """
    n, Q = F.degree, evaluator(weight_numerator(F.balls, moments.values))
    if 2 * n * grid.most_slack > 1:
        raise UndecidedError("the node enclosures are too wide for their spacing")
    values = [
        Q(row.node.middle - moments.centre)
        * inverse(grid.product((i, j) for j in range(n) if j != i))
        for i, row in enumerate(level.rows)
    ]
    total = 2 * sum(map(plus_or_minus, values))
    signs = []
    for i, (row, value, slack) in enumerate(zip(level.rows, values, grid.slack, strict=True), 1):
        weight = value + total * slack
        if row.weight.is_exactly(0):
            require(not is_nonzero(weight), f"weight {i} is not 0")
            signs.append(0)
        else:
            require_inside(weight, row.weight, f"weight {i}")
            signs.append(sign(weight))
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
            size = 1 if 0 in x else min(abs(x.lower), abs(x.upper))
            require(x.upper - x.lower <= allowed * size, f"{name} {i} is too wide for its digits")


def check_degree(level: Level, F: Monic, moments: Moments) -> None:
    """The error on degree n + k is ∫ F s^k ρ once those before it vanish, as do the first `add`."""
    zeros = level.degree - F.degree + 1
    require(zeros >= level.add, "the degree is less than the step reaches")
    I, scale = moments.integrals(F, level.add, zeros + bool(level.missed))
    if level.missed:
        order, claim = level.missed
        require(order == level.degree + 1, "the first moment missed does not follow the degree")
        require(0 not in claim, "the claim of the first error holds 0")
        error = I.pop()
    require(not any(map(is_nonzero, I)), "the degree is less than claimed")
    if any(I):
        raise UndecidedError("balls cannot prove a degree this high")
    if level.missed:
        require_inside(
            error * Fraction(1, scale or 1), claim, "the error on the first moment missed"
        )

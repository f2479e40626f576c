"""The checks on one formula: its nodes, resultant, discriminant, weights, digits and degree."""

import math
from fractions import Fraction

from .arithmetic import Interval, Number, inverse, is_nonzero, plus_or_minus, power, sign
from .claims import Level
from .clock import paced
from .euclid import count_common_roots, exact_power, monic_resultant
from .evaluation import Evaluator
from .grid import Grid
from .isolation import IsolatedRoots, check_ascending, check_holds_a_root
from .moments import Moments, weight_numerator
from .polynomials import Monic, derivative
from .verdict import UndecidedError, require, undecided_unless


def check_nodes(level: Level, nodes: list[Interval], factors: list[Monic]) -> None:
    """Each factor of F changes sign on as many disjoint enclosures as it has roots.

    `nodes` are the level's enclosures in s, and `factors` are F₀ and the G of each level so far.
    """
    labels = [j for j, factor in enumerate(factors) for _ in range(factor.degree)]
    require(level.points == len(labels), "the number of points is wrong")
    require(sorted(row.level for row in level.rows) == labels, "the rows do not match the tower")
    check_ascending(nodes, "node")
    for i, (row, node) in enumerate(zip(level.rows, nodes, strict=True), 1):
        check_holds_a_root(factors[row.level], node, f"node {i}")


def check_sturm(level: Level, roots: IsolatedRoots, moments: Moments) -> None:
    """The Sturm counts of a G whose p roots are all real and isolated, without its chain.

    The chain has at most p + 1 members, so V(-inf) - V(inf) = p leaves only V(inf) = 0. Then V(x)
    is the number of roots above x.
    """
    a, p = moments.support[0], level.add
    inside = all(roots.lies_in(i, moments.support) for i in paced(range(p)))
    require(inside, "not every root of G lies in the support")
    above_a = p if a is None else sum(roots.side(i, a) < 0 for i in paced(range(p)))
    require(level.sturm == (above_a, 0, p), "the Sturm count is wrong")


def check_resultant(level: Level, F: Monic, G: Monic, grid: Grid) -> None:
    """The resultant of F and G, and the discriminant of G.

    A claim of an exact value takes exact arithmetic. Otherwise they are products over the nodes.
    """
    resultant: Number
    discriminant: Number
    over_new = list(zip(grid.over_new, grid.is_new, strict=True))
    if F.exact and G.exact and level.resultant[0].is_exact:
        resultant = monic_resultant(F.exact, G.exact)
    else:
        resultant = math.prod(product for product, is_new in paced(over_new) if not is_new)
    p = G.degree
    if p <= 1:
        slopes: Number = 1  # the product of G' over the roots of G
    elif G.exact and level.discriminant[0].is_exact:
        slopes = monic_resultant(G.exact, derivative(G.exact)) * exact_power(p, p)
    else:
        slopes = math.prod(product for product, is_new in paced(over_new) if is_new)
    discriminant = slopes * (-1) ** (p // 2)  # each pair of roots comes in both orders
    require_scaled(resultant, *level.resultant, "the resultant", grid.bits)
    require_scaled(discriminant, *level.discriminant, "the discriminant", grid.bits)


def require_scaled(x: Number, claim: Interval, ten_to: int, what: str, bits: int) -> None:
    """x is not 0, and lies in the claim times 10^ten_to."""
    require(not claim.holds(0), f"the claim of {what} holds 0")
    if ten_to:
        x *= power(Fraction(1, 10) if ten_to > 0 else 10, abs(ten_to), bits)
    claim.require_inside(x, what)


def check_weights(level: Level, F: Monic, moments: Moments, grid: Grid) -> list[int]:
    """The signs of the weights, once each is proved to lie in its enclosure.

    From Q/F = Σ w[j] / (z - x[j]), the number v[i] = Q(y[i]) / ∏ (y[i] - x[j]) over j != i differs
    from w[i] by at most slack[i] Σ|w|; and Σ|w| <= 2 Σ|v|, since the grid has Σ slack <= 1/2.
    """
    Q = Evaluator(weight_numerator(F.balls, moments.values))
    values = [
        Q(grid.midpoint(i)) * inverse(grid.over_old[i] * grid.over_new[i])
        for i in paced(range(F.degree))
    ]
    all_weights = 2 * sum(map(plus_or_minus, values))  # a ball around 0 that holds Σ|w|
    for i, row in paced(enumerate(level.rows)):
        weight, name = values[i] + all_weights * grid.slack[i], f"weight {i + 1}"
        if row.weight.is_exactly(0):
            require(not is_nonzero(weight), f"{name} is not 0")
        else:
            require(not row.weight.holds(0), f"the claim of {name} holds 0")
            row.weight.require_inside(weight, name)
    signs = [sign(row.weight.lower.numerator) for row in level.rows]
    if 0 in signs:  # the others are proved not to be 0, so counting the zeros places them
        if not (F.exact and moments.whole):
            raise UndecidedError("balls cannot prove that a weight is 0")
        zeros = count_common_roots(F.exact, weight_numerator(F.exact, moments.whole))
        require(zeros == signs.count(0), "a weight that is claimed to be 0 is not")
    return signs


def check_digits(level: Level) -> None:
    """width <= 10^-digits × the least magnitude in the enclosure, or × 1 if it holds 0."""
    allowed, out_of = (Fraction(10) ** -level.digits).as_integer_ratio()
    for i, row in paced(enumerate(level.rows, 1)):
        for name, enclosure in (("node", row.node), ("weight", row.weight)):
            lower, upper, one = enclosure.over_one_denominator()
            size = one if lower <= 0 <= upper else min(abs(lower), abs(upper))
            is_narrow = (upper - lower) * out_of <= allowed * size
            require(is_narrow, f"{name} {i} is too wide for its digits")


def check_degree(level: Level, F: Monic, moments: Moments) -> None:
    """The error on degree n + k is ∫ F s^k ρ once those before it vanish, as do the first `add`."""
    zeros = level.degree - F.degree + 1
    require(zeros >= level.add, "the degree is less than the step reaches")
    I, denominator = moments.integrals(F, level.add, zeros + 1 if level.missed else zeros)
    vanishing = I[: zeros - level.add]
    require(not any(map(is_nonzero, vanishing)), "the degree is less than claimed")
    if level.missed:
        order, claim = level.missed
        require(order == level.degree + 1, "the first moment missed does not follow the degree")
        require(not claim.holds(0), "the claim of the first error holds 0")
        error = I[-1] if denominator is None else Fraction(I[-1], denominator)
        claim.require_inside(error, "the error on the first moment missed")
    undecided_unless(not any(vanishing), "balls cannot prove a degree this high")

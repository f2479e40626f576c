"""Smolyak sparse grids from certified rules.

The grid is Σ Δ_k1 ⊗ ... ⊗ Δ_kd, where Δ_k is level k of a rule less level k - 1, over the
(k1, ..., kd) whose costs sum to no more than a budget. A point is known by the rows of its
coordinates in the rules, so that points merge with no comparison of floats.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from certquad import limits
from certquad.errors import InputError, quoted
from certquad.limits import whole_number
from certquad.rules.rule import Rule, RuleSource, verified_rule

Floats = NDArray[np.float64]
COORDINATES = limits.Limit("coordinates in a sparse grid", 100_000_000)
DIMENSIONS = limits.Limit("dimensions", 10_000)


@dataclass(frozen=True)
class _Axis:
    nodes: Floats
    first_costs: NDArray[np.int64]
    """For each node, the cost of the first level that has it."""
    differences: dict[int, Floats]
    """By the cost of a level, the weights of its Δ at all the nodes."""


def sparse_grid(
    rules: RuleSource | Sequence[RuleSource],
    dimension: int | None = None,
    *,
    degree: int | None = None,
    level: int | None = None,
) -> tuple[Floats, Floats]:
    """The nodes, of shape (dimension, points), and the weights, of shape (points,), of a grid.

    rules: one rule and a `dimension`, or a rule for each dimension.
    degree: use just the products of levels that this total degree needs.
    level: instead, Smolyak's own grid of this level, counted from 1.

    The points are distinct and in lexicographic order. The nodes are correctly rounded. The
    weights are sums of products in float64; they add up to the product of the masses.

    >>> import certquad
    >>> x, w = sparse_grid(certquad.generate("uniform(0,1)", add=[1, 2]), 2, degree=3)
    >>> x.shape, round(float(w @ (x[0] ** 2 * x[1])), 12)
    ((2, 5), 0.166666666667)
    """
    if (degree is None) == (level is None):
        raise InputError("a sparse grid needs either degree or level")
    budget = (
        whole_number(degree, "degree", 0) if level is None else whole_number(level, "level", 1) - 1
    )
    chosen = _rules(rules, dimension)
    distinct = {id(rule): rule for rule in chosen}
    axis_of = {key: _axis(rule, budget, level is None) for key, rule in distinct.items()}
    axes = [axis_of[id(rule)] for rule in chosen]
    _check_size(axes, budget)
    return _combine(axes, budget)


def _rules(rules: RuleSource | Sequence[RuleSource], dimension: int | None) -> list[Rule]:
    if isinstance(rules, Rule | str) or not isinstance(rules, Sequence):
        if dimension is None:
            raise InputError("give the dimension, or a list with a rule for each dimension")
        DIMENSIONS.check(whole_number(dimension, "dimension", 1), "dimension")
        return [verified_rule(rules)] * dimension
    if not rules or dimension not in (None, len(rules)):
        raise InputError(f"there are {len(rules)} rules for {dimension or 'any'} dimensions")
    DIMENSIONS.check(len(rules), "the rules")
    return [verified_rule(rule) for rule in rules]


def _axis(rule: Rule, budget: int, by_degree: bool) -> _Axis:
    """By degree, a level costs the lowest power that the level before it fails on."""
    reach = rule.level().degree if by_degree else len(rule) - 1
    if budget > reach:
        wanted = f"degree {budget}" if by_degree else f"level {budget + 1}"
        raise InputError(
            f"a grid of {wanted} needs a rule of {wanted}, and that of {quoted(rule.name)} ends "
            f"at level {len(rule)}, degree {rule[-1].degree}; add a level to its tower"
        )
    costs = [0, *(f.degree + 1 for f in rule[:-1])] if by_degree else range(len(rule))
    costs = [cost for cost in costs if cost <= budget]
    top = rule[len(costs) - 1]
    index = np.array(top.index)
    before = np.zeros(top.points)
    differences: dict[int, Floats] = {}
    for formula, cost in zip(rule, costs, strict=False):
        weights = np.zeros(top.points)
        weights[index <= formula.level] = formula.to_numpy()[1]
        differences[cost] = differences.get(cost, 0.0) + (weights - before)
        before = weights
    return _Axis(top.to_numpy()[0], np.array(costs)[index - 1], differences)


def _check_size(axes: Sequence[_Axis], budget: int) -> None:
    points = Counter({0: 1})  # by the cost that they have spent
    for axis in axes:
        before, points = points, Counter()
        for cost, nodes in Counter(axis.first_costs.tolist()).items():
            points.update({c + cost: n * nodes for c, n in before.items() if c + cost <= budget})
        COORDINATES.check(points.total() * len(axes), "the grid")


def _combine(axes: Sequence[_Axis], budget: int) -> tuple[Floats, Floats]:
    """Extend the points by one coordinate at a time.

    `partial[c]` holds for each point so far the sum of the products of Δs that cost c together.
    """
    spent, partial, steps = np.zeros(1, np.int64), {0: np.ones(1)}, []
    for i, axis in enumerate(axes, 1):
        parents, rows = _extensions(budget - spent, axis)
        spent = spent[parents] + axis.first_costs[rows]
        grown: dict[int, Floats] = {}
        for before, products in partial.items():
            inherited = products[parents]
            for cost, difference in axis.differences.items():
                if before + cost <= budget:
                    key = before + cost if i < len(axes) else 0
                    grown[key] = grown.get(key, 0.0) + inherited * difference[rows]
        partial = grown
        steps.append((parents, rows))
    nodes, point = np.empty((len(axes), len(spent))), np.arange(len(spent))
    for i, (parents, rows) in reversed(list(enumerate(steps))):
        nodes[i], point = axes[i].nodes[rows[point]], parents[point]
    return nodes, partial[0]


def _extensions(left: NDArray[np.int64], axis: _Axis) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Each point, with each node that what it has left can pay for, in order."""
    costs = np.unique(axis.first_costs)
    affordable = [np.flatnonzero(axis.first_costs <= cost) for cost in costs]
    reach = np.searchsorted(costs, left, side="right") - 1
    counts = np.array([len(rows) for rows in affordable])[reach]
    return np.repeat(np.arange(len(left)), counts), np.concatenate([affordable[k] for k in reach])

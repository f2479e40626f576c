"""Rules in two or more dimensions, which are told from those in one and not yet audited."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from certquad.auditor.identify.columns import Column
from certquad.auditor.identify.names import column_of, matrix_of

_VOLUMES = (1, 1 / 2, 1 / 3, 1 / 6, 4 / 3, 2, 4, 8, math.pi, 4 * math.pi / 3, 4 * math.pi)
"""Of the usual simplices, pyramids, prisms, squares, cubes, discs, balls and spheres."""
_MOST_AXES = 8
"""So many of the likeliest arrays are tried as coordinates."""
_NEAR_MISS = 1e-12, 1e-4
"""A sum that is off by less is noise. By more, it may be for a domain that is not known here."""


def points_of(weights: Column, beside: Sequence[Column]) -> list[Column]:
    """The arrays beside these weights that hold points in several dimensions; none if none do.

    They are two or more axes, or one flat array with several coordinates for each weight.
    """
    count, is_named, group = len(weights), weights.named_role == "weight", weights.array.group
    others = [column for column in beside if column.named_role not in ("weight", "other")]
    if not is_named:
        if count < 3 or not (_has_volume(weights) and weights.values.all()):
            return []
        others = [column for column in others if group is not None and column.array.group == group]
    columns = [column for column in others if len(column) == count][:_MOST_AXES]
    pairs = [pair for pair in combinations(columns, 2) if _are_axes(*pair)]
    axes = [column for pair in pairs if pairs[0][0] in pair for column in pair]
    flat = [
        column
        for column in others
        if is_named and column.named_role == "node"
        if len(column) in (2 * count, 3 * count, 4 * count)
        if len(np.unique(column.values)) < len(column)
    ]
    return list(dict.fromkeys(axes)) or flat[:1]


def is_coordinate(column: Column, nearby: Sequence[Column]) -> bool:
    """Whether it is one column of a matrix of points, unless the one other column says the same."""
    array = column.array
    if not column_of(array.name):
        return False
    others = [c for c in nearby if c.array.group == array.group and c is not column]
    return bool(others) and not (len(others) == 1 and _are_of_one_line(column, others[0]))


def _are_of_one_line(first: Column, second: Column) -> bool:
    """Whether they are barycentric on a segment, or one is a count or a function of the other."""
    if len(first) != len(second):
        return False
    is_barycentric = 2 * np.count_nonzero(abs(first.values + second.values - 1) < 1e-3) > len(first)
    is_count = any((np.diff(column.values) == 1).all() for column in (first, second))
    is_function = first.is_sorted and second.is_sorted and len(first) > 2
    return bool(len(first) > 1 and (is_barycentric or is_count)) or is_function


def _are_axes(first: Column, second: Column) -> bool:
    """Whether they belong together as coordinates."""
    one, other = first.array, second.array
    if one.numbers == other.numbers or _are_of_one_line(first, second):
        return False
    a, b = sorted((one.name.lower(), other.name.lower()))
    is_named = a != b and b in (a.replace("x", "y", 1), a.replace("x", "z", 1))
    is_numbered = len(a) == len(b) and sum(map(str.__ne__, a, b)) == 1  # x1 and x2
    is_named = is_named or (
        is_numbered
        and first.named_role == second.named_role == "node"
        and not (first.is_sorted or second.is_sorted or first.is_row)
    )
    is_matrix = one.group is not None and one.group == other.group
    is_matrix = is_matrix and (one.role == other.role or matrix_of(one) == matrix_of(other))
    sizes = [set(abs(column.values).tolist()) for column in (first, second)]
    is_symmetric = sizes[0] == sizes[1] and len(sizes[0]) < max(len(first), 2)
    return is_named or is_matrix or is_symmetric


def approx_near_miss(axes: Sequence[Column], weights: Column) -> float:
    """By how much a rule on a usual domain narrowly misses its centroid; 0 if it does not.

    Such a domain lies in the cube [-1, 1], and each coordinate of its centroid is in twelfths.
    """
    total, x = weights.values.sum(), np.array([a.values for a in axes if len(a) == len(weights)])
    if not (len(x) and _has_volume(weights) and abs(x).max() <= 1 and np.ptp(x) > 1 / 12):
        return 0
    # A short entry among long ones, such as 0.1125, is exact.
    dx, dw = (max(np.median(each.errors) for each in own) for own in (axes, [weights]))
    allowed = 10 * (abs(weights.values).sum() * dx + 2 * len(weights) * dw) / total
    means = x @ weights.values / total
    miss = float(abs(means - (12 * means).round() / 12).max())
    return miss if max(_NEAR_MISS[0], allowed) < miss < _NEAR_MISS[1] else 0


def _has_volume(weights: Column) -> bool:
    return any(abs(weights.values.sum() / volume - 1) < 2 * _NEAR_MISS[1] for volume in _VOLUMES)

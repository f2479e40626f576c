"""Rules in two or more dimensions. Each of their axes would pass for a faulty rule in one."""

import math
from collections.abc import Sequence
from itertools import combinations

from certquad.auditor.identify.entries import floats_of
from certquad.auditor.identify.layouts import is_sorted
from certquad.auditor.identify.names import Label, matrix_of
from certquad.auditor.source.document import Array

_VOLUMES = (1, 1 / 2, 1 / 3, 1 / 6, 4 / 3, 2, 4, 8, math.pi, 4 * math.pi / 3, 4 * math.pi)
"""Of the usual simplices, pyramids, prisms, squares, cubes, discs, balls and spheres."""


def points_of(weights: Array, beside: Sequence[Array], labels: dict[Array, Label]) -> list[Array]:
    """The arrays beside these weights that hold points in several dimensions; none if none do.

    They are two or more axes, or one flat array with several coordinates for each weight.
    """
    count, is_named = len(weights.numbers), labels[weights].role == "weight"
    others = [a for a in beside if labels[a].role not in ("weight", "other")]
    if not is_named:
        total = floats_of(weights.numbers).sum()
        if not any(abs(total - volume) < volume / 5000 for volume in _VOLUMES):
            return []
        others = [a for a in others if a.group is not None and a.group == weights.group]
    columns = [a for a in others if len(a.numbers) == count]
    pairs = [pair for pair in combinations(columns, 2) if _are_axes(*pair)]
    axes = [a for pair in pairs if pairs[0][0] in pair for a in pair]
    flat = [
        a
        for a in others
        if is_named
        and labels[a].role == "node"
        and len(a.numbers) in (2 * count, 3 * count, 4 * count)
        if len({number.value for number in a.numbers}) < len(a.numbers)
    ]
    return list(dict.fromkeys(axes)) or flat[:1]


def _are_axes(first: Array, second: Array) -> bool:
    """Whether they belong together, and neither is just a count or a function of a line's nodes."""
    if first.numbers == second.numbers:  # a matrix of one entry, by its row and by its column
        return False
    if len(first.numbers) > 2 and is_sorted(first.numbers) and is_sorted(second.numbers):
        return False
    a, b = sorted((first.name.lower(), second.name.lower()))
    is_named = a != b and b in (a.replace("x", "y", 1), a.replace("x", "z", 1))
    is_matrix = first.group is not None and first.group == second.group
    is_matrix = is_matrix and (first.role == second.role or matrix_of(first) == matrix_of(second))
    sizes = [{abs(number.value) for number in array.numbers} for array in (first, second)]
    is_symmetric = sizes[0] == sizes[1] and len(sizes[0]) < max(len(first.numbers), 2)
    return is_named or is_matrix or is_symmetric

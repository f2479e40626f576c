"""Rules in two or more dimensions. Each of their axes would pass for a faulty rule in one."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations

from certquad.reading.document import Array
from certquad.tables.names import Label

_MOST_ARRAYS = 8
"""More arrays than this of one length in one scope are no single rule."""


def are_axes(first: Array, second: Array) -> bool:
    """Whether they are named like xtab and ytab."""
    a, b = sorted((first.name.lower(), second.name.lower()))
    return a != b == a.replace("x", "y", 1)


def planar_arrays(arrays: Sequence[Array], labels: Mapping[Array, Label]) -> set[Array]:
    """The arrays of each scope that has weights and two axes, both with repeated coordinates."""
    peers: dict[object, list[Array]] = defaultdict(list)
    for array in arrays:
        peers[array.scope, len(array.numbers)].append(array)
    planar: set[Array] = set()
    for members in peers.values():
        weights = [array for array in members if labels[array].role == "weight"]
        if len(weights) != 1 or len(members) > _MOST_ARRAYS:
            continue
        axes = [array for array in members if array not in weights and _may_be_axis(array)]
        if any(are_axes(a, b) or _are_columns(a, b) for a, b in combinations(axes, 2)):
            planar.update(axes + weights)
    return planar


def _may_be_axis(array: Array) -> bool:
    values = [number.value for number in array.numbers]
    return len(values) == 1 or len(set(values)) < len(values)


def _are_columns(first: Array, second: Array) -> bool:
    """Whether they are two columns of one matrix, such as xy[:,0] and xy[:,1]."""
    is_matrix = first.group is not None and first.group == second.group and "[" in first.name
    return is_matrix and first.name.split("[")[0] == second.name.split("[")[0]

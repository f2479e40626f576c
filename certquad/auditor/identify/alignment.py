"""Which row of a table stands for which row of another, in whatever order either is."""

from dataclasses import dataclass

import numpy as np

from certquad.auditor.identify.approx import Floats, Indices, gaps, nearest
from certquad.auditor.identify.rows import Rows

__all__ = ["CLOSE", "Alignment", "Rows", "align"]

CLOSE = 1e-3
"""An entry is close if it is within this part of its weight, or of the gap between nodes."""


@dataclass(frozen=True)
class Alignment:
    """A one-to-one map. A poor one can only add differences, never hide one."""

    index: tuple[int | None, ...]
    """For each row, the index of its true row; None for a row too many."""
    missing: tuple[int, ...]
    """The true rows that no row stands for."""
    is_ordered: bool = False
    """Whether the rows ascend or descend, and it is plain which."""


def align(found: Rows, true: Rows, centre: float | None = None) -> Alignment:
    """The map under which most entries are close. A wrong node or sign costs its own row only.

    true: ascending by node. centre: the centre of symmetry, by default 0.
    """
    aligner = _Aligner(found, true, centre or 0)
    options = aligner.by_order() if len(true) == len(found) else []
    merits = [*map(aligner.merit, options)]
    if max(merits, default=0) < 2 * len(found):
        options.append(aligner.by_likeness())
        merits.append(aligner.merit(options[-1]))
    best = merits.index(max(merits))
    index, missing = options[best], sorted(set(range(len(true))) - set(options[best]))
    is_ordered = best < 2 < len(options) and (merits[0] != merits[1] or len(found) == 1)
    return Alignment(tuple(None if i < 0 else i for i in index), tuple(missing), is_ordered)


class _Aligner:
    def __init__(self, found: Rows, true: Rows, centre: float) -> None:
        self.found, self.true, self.centre = found, true, centre
        self.gaps = gaps(true.x) + 1e-300

    def _misfit(
        self, row: Indices, index: Indices, mirrored: bool = False
    ) -> tuple[Floats, Floats]:
        """The errors of node and weight, in units of what still counts as close."""
        found, true = self.found, self.true
        leeway = 0 if found.is_coarse else 1.5
        x = 2 * self.centre - found.x[row] if mirrored else found.x[row]
        node_reach = CLOSE * self.gaps[index] + leeway * (found.dx[row] + true.dx[index])
        weight_reach = CLOSE * np.abs(true.w[index]) + leeway * (found.dw[row] + true.dw[index])
        return (
            np.fmin(np.abs(x - true.x[index]) / node_reach, 1e300),
            np.fmin(np.abs(found.w[row] - true.w[index]) / (weight_reach + 1e-300), 1e300),
        )

    def merit(self, index: list[int]) -> int:
        rows = np.flatnonzero(np.array(index) >= 0)
        node, weight = self._misfit(rows, np.array(index)[rows])
        return int(np.count_nonzero(node <= 1) + np.count_nonzero(weight <= 1))

    def by_order(self) -> list[list[int]]:
        """As printed, reversed, or sorted. Nodes that print alike go by their weights."""
        x, w, n = self.found.x, self.found.w, len(self.found)
        order = np.lexsort((np.where(x > np.median(self.true.x), -w, w), x))
        printed = [list(range(n)), list(range(n))[::-1]]
        return [*(printed[::-1] if x[0] > x[-1] else printed), np.argsort(order).tolist()]

    def by_likeness(self) -> list[int]:
        n = len(self.found)
        closest = nearest(self.true.x, self.found.x)
        node, weight = self._misfit(np.arange(n), closest)
        index, taken = [-1] * n, set()

        def disorder(row: int) -> tuple[float, ...]:
            """Of two equal rows, the one among its like is the sound one."""
            near = [[k for k in (row - d, row + d) if 0 <= k < n] or [row] for d in (2, 1)]
            return tuple(float(np.abs(closest[ks] - closest[row]).mean()) for ks in near)

        def give(row: int, i: int) -> None:
            if index[row] < 0 and i not in taken:
                index[row] = i
                taken.add(i)

        close = np.flatnonzero(node <= 1).tolist()
        for row in sorted(close, key=lambda row: (weight[row] > 1, node[row], disorder(row))):
            give(row, int(closest[row]))
        rows = np.array([row for row in np.argsort(self.found.x) if index[row] < 0], int)
        free = np.array([i for i in range(len(self.true.x)) if i not in taken], int)
        if len(rows) and len(free):
            node, weight = self._misfit(rows[:, None], free[None, :])
            flipped = self._misfit(rows[:, None], free[None, :], mirrored=True)[0]
            likeness = 2 * (node <= 1) + 2 * (weight <= 1) + (flipped <= 1)
            for r, i in sorted(np.argwhere(likeness), key=lambda ri: (-likeness[*ri], node[*ri])):
                give(int(rows[r]), int(free[i]))
        left = [int(i) for i in free if i not in taken]
        for row, i in zip([int(row) for row in rows if index[row] < 0], left, strict=False):
            give(row, i)
        return index

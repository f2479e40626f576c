"""Which row of a table stands for which node of its formula."""

from dataclasses import dataclass

import numpy as np

from certquad.recognition.approx import Floats, nearest
from certquad.recognition.match import CLOSE, Match, approx_density, approx_target
from certquad.tables.entries import Entries


@dataclass(frozen=True)
class Alignment:
    """A one-to-one map. A poor one can only add findings, never hide one."""

    index: tuple[int | None, ...]
    """For each row, the index of its node in the formula; None for a row too many."""
    missing: tuple[int, ...]
    """The nodes that no row stands for."""


def align(entries: Entries, match: Match) -> Alignment:
    rows, nodes, gaps = approx_target(match.candidate, match.formula, match.setting, match.side)
    weights = match.formula.w[rows] * match.setting.approx_mass
    if match.is_unweighted:
        weights = weights / approx_density(match.setting, match.formula.x[rows])
    if not match.has_mass:
        weights = weights * np.nanmedian(entries.w / weights[nearest(nodes, entries.x)])
    aligner = _Aligner(entries, nodes, gaps, weights, match.setting.approx_centre)
    options = aligner.by_order() if len(nodes) == len(entries) else []
    if all(aligner.merit(option) < 2 * len(entries) for option in options):
        options.append(aligner.by_likeness())
    index = max(options, key=aligner.merit)
    return Alignment(
        tuple(None if i < 0 else rows.start + i for i in index),
        tuple(rows.start + i for i in sorted(set(range(len(nodes))) - set(index))),
    )


class _Aligner:
    def __init__(
        self, entries: Entries, nodes: Floats, gaps: Floats, weights: Floats, centre: float | None
    ) -> None:
        self.entries, self.nodes, self.weights, self.centre = entries, nodes, weights, centre
        self.gaps = gaps
        self.leeway = 0 if entries.is_coarse else 1.5

    def _misfit(self, row: object, index: object, mirrored: bool = False) -> tuple[Floats, Floats]:
        """The errors of node and weight, in units of what still counts as close."""
        row, index = np.asarray(row), np.asarray(index)
        entries = self.entries
        x = 2 * (self.centre or 0) - entries.x[row] if mirrored else entries.x[row]
        node_reach = CLOSE * self.gaps[index] + self.leeway * entries.dx[row]
        weight_reach = CLOSE * np.abs(self.weights[index]) + self.leeway * entries.dw[row] + 1e-300
        return (
            np.fmin(np.abs(x - self.nodes[index]) / node_reach, 1e300),
            np.fmin(np.abs(entries.w[row] - self.weights[index]) / weight_reach, 1e300),
        )

    def merit(self, index: list[int]) -> int:
        rows = np.flatnonzero(np.array(index) >= 0)
        node, weight = self._misfit(rows, np.array(index)[rows])
        return int(np.count_nonzero(node <= 1) + np.count_nonzero(weight <= 1))

    def by_order(self) -> list[list[int]]:
        """As printed, reversed, or sorted. Nodes that print alike go by their weights."""
        x, w, n = self.entries.x, self.entries.w, len(self.entries)
        order = np.lexsort((np.where(x > np.median(self.nodes), -w, w), x))
        printed = [list(range(n)), list(range(n))[::-1]]
        return [*(printed[::-1] if x[0] > x[-1] else printed), np.argsort(order).tolist()]

    def by_likeness(self) -> list[int]:
        n = len(self.entries)
        closest = nearest(self.nodes, self.entries.x)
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
        rows = np.array([row for row in np.argsort(self.entries.x) if index[row] < 0], int)
        free = np.array([i for i in range(len(self.nodes)) if i not in taken], int)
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

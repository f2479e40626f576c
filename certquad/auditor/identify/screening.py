"""Cheap tests of a table's nodes, which spare costly guesses."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from certquad.auditor.identify.approx import (
    Floats,
    approx_count_below,
    approx_residuals,
    gaps,
    has_usual_mass,
    jacobi_matrix,
    nearest,
    to_float,
)
from certquad.auditor.identify.candidate import Candidate
from certquad.auditor.identify.formulas import Formulas, approx_grid, needs_enclosures
from certquad.auditor.identify.match import AGREES, CLOSE, Trial
from certquad.auditor.identify.rows import Rows, mirrored
from certquad.auditor.identify.setting import Setting

SMALL_FORMULA = 100
"""Up to this many points, a guess costs less than a test of whether it is worth making."""
_TELLING = 2.5
"""A node with fewer telling digits is a simple fraction, which some grid always has."""
_MOST_POOLED = 50
"""Up to this many rows, the nodes of all usual formulas are cheap to list."""
_FEWEST_TO_SCATTER = 50
"""With fewer rows, three wrong nodes can make most gaps of a Genz–Keister rule uneven."""


def is_scattered(rows: Rows) -> bool:
    """Whether they are many points with no usual mass, that repeat or lie as if at random.

    In a rule most gaps between nodes are within a factor 3/2 of the next. Of the gaps between
    random points a fifth are, and the coordinates of a grid repeat.
    """
    if len(rows) < _FEWEST_TO_SCATTER or has_usual_mass(np.nan_to_num(rows.w), 0.1):
        return False
    steps = np.diff(np.unique(rows.x))
    even = np.count_nonzero(np.abs(np.log(steps[1:] / steps[:-1])) < np.log(3 / 2))
    return bool(3 * even < max(len(steps), len(rows) / 2))  # a rule without its signs has half


class Screen:
    """The tests for one table."""

    def __init__(self, rows: Rows, formulas: Formulas) -> None:
        self.rows, self.formulas = rows, formulas

    @cached_property
    def _sorted(self) -> tuple[Floats, Floats]:
        """The finite nodes ascending, and how far from each a node may be and still be close."""
        order = np.argsort(self.rows.x)[: np.count_nonzero(~np.isnan(self.rows.x))]
        x = self.rows.x[order] if len(order) else np.zeros(1)
        return x, np.maximum(2 * CLOSE * gaps(x), 2 * self.rows.dx[order] if len(order) else 0)

    def is_inside(self, setting: Setting) -> bool:
        """Whether the middle third of the nodes lies in the support."""
        x, reach = self._sorted
        a, b = setting.family.approx_ends
        shift, scale = setting.approx_map
        i, j = len(x) // 3, -1 - len(x) // 3
        is_inside = shift + scale * a <= x[i] + reach[i] and x[j] - reach[j] <= shift + scale * b
        return len(x) < 3 or bool(is_inside)

    def may_be_usual(self, settings: list[Setting]) -> bool:
        """Whether it has many nodes of usual formulas.

        If its nodes are all simple it needs a usual mass, and if it is long a usual variance.
        """
        x, w = self.rows.x, self.rows.w
        if len(x) <= _MOST_POOLED and self.rows.interval is None:
            is_round = np.abs(x - x.round(1)) < AGREES  # a residual of 1e-9 would pass for a centre
            telling = (self.rows.information[0] >= _TELLING) & ~is_round
            if not telling.any():
                return has_usual_mass(w, max(1e-3, self.rows.dw.sum()))
            pool, x = self.formulas.usual_nodes(len(x)), x[telling]
            reach = np.maximum(AGREES, 2 * self.rows.dx[telling])
            hits = np.count_nonzero(np.abs(pool[nearest(pool, x)] - x) < reach)
            return bool(hits >= min(0.4 * len(x), 6))  # it has only the low levels of a tower
        for setting in settings if self.rows.interval or has_usual_mass(w, 0.1) else ():
            shift, scale = setting.approx_map
            centre = setting.approx_centre
            t, u = mirrored(x, w, centre or 0) if self.rows.side(centre) else (x, w)
            recurrence = setting.family.approx_recurrence
            if approx_residuals(recurrence, (t - shift) / scale, u / u.sum(), 3).max() < 0.1:
                return True
        return False

    def has_most(self, nodes: Floats) -> bool:
        """Whether the table has most of these nodes."""
        x, reach = self._sorted
        index = nearest(x, nodes)
        return bool(2 * np.count_nonzero(np.abs(x[index] - nodes) <= reach[index]) > len(nodes))

    def may_be_near(self, trial: Trial, masses: Sequence[Setting]) -> bool:
        """False only if `compare` would find neither most nodes nor most weights close."""
        rows, excuse = self.rows, 1.5 * (not self.rows.is_coarse)
        index = nearest(trial.nodes, rows.x)
        reach = np.maximum(2 * CLOSE * trial.gaps[index], excuse * rows.dx)
        if 2 * np.count_nonzero(np.abs(rows.x - trial.nodes[index]) <= reach) > len(rows):
            return True
        shares = trial.formula.w[trial.part]
        w = np.sort(np.outer([setting.approx_mass for setting in masses], shares), axis=None)
        reach = np.maximum(2 * CLOSE * np.abs(rows.w), excuse * rows.dw + 1e-300)
        close = np.count_nonzero(np.abs(rows.w - w[nearest(w, rows.w)]) <= reach)
        return bool(2 * close > len(rows))

    def is_promising(self, candidate: Candidate, setting: Setting, side: int) -> bool:
        """Whether the table has enough nodes of a costly formula to make it worth computing."""
        if candidate.recipe.grid:
            if needs_enclosures(candidate) and not (self.rows.w < 0).any():
                return False  # a composite rule: Newton–Cotes of this size has negative weights
            return self._has_placed(approx_grid(candidate), setting, side)
        if len(self.rows) > SMALL_FORMULA and self.rows.is_evenly_spaced:
            return False
        if len(candidate.recipe.add) == 1:
            return candidate.rule == "tower" or self._gauss_share(candidate, setting) > 0.5
        for level in reversed(candidate.lower_levels):
            if needs_enclosures(level):
                break
            is_large_start = level.points > SMALL_FORMULA and level.rule == "gauss"
            least = level.points / candidate.points / 3
            if is_large_start and self._gauss_share(level, setting) < least:
                return False
            formula = self.formulas.approx(level, self.rows.most_digits)
            if formula is None:
                return False
            if level.points > 6 and not self._has_placed(formula.x, setting, side):
                return False
        return True

    def _has_placed(self, t: Floats, setting: Setting, side: int) -> bool:
        if side:
            t = t[len(t) // 2 :] if side > 0 else t[: (len(t) + 1) // 2]
        shift, scale = setting.approx_map
        return self.has_most(shift + scale * t)

    def _gauss_share(self, candidate: Candidate, setting: Setting) -> float:
        """The share of some of the table's nodes that are this formula's, found in O(n) steps."""
        start = len(self._sorted[0]) // 4
        x, reach = (part[start : start + 64] for part in self._sorted)
        shift, scale = setting.approx_map
        fixed = [to_float(node) for node in candidate.recipe.fixed_nodes]
        matrix = jacobi_matrix(candidate.family.approx_recurrence, candidate.points, fixed)
        counts = approx_count_below(*matrix, (np.append(x - reach, x + reach) - shift) / scale)
        return float(np.mean(counts[len(x) :] > counts[: len(x)]))

"""Cheap tests of a table's nodes, which spare costly guesses."""

from functools import cached_property

import numpy as np

from certquad.auditor.catalogue import Catalogue, approx_ends, approx_grid, needs_enclosures
from certquad.recognition.approx import (
    Floats,
    approx_count_below,
    gaps,
    jacobi_matrix,
    nearest,
)
from certquad.recognition.candidate import Candidate
from certquad.recognition.match import CLOSE
from certquad.recognition.setting import Setting
from certquad.tables.entries import Entries, to_float

SMALL_FORMULA = 100
"""Up to this many points, a guess costs less than a test of whether it is worth making."""


class Screen:
    def __init__(self, entries: Entries, catalogue: Catalogue) -> None:
        self.entries, self.catalogue = entries, catalogue

    @cached_property
    def _sorted(self) -> tuple[Floats, Floats]:
        """The finite nodes ascending, and how far from each a node may be and still be close."""
        order = np.argsort(self.entries.x)[: np.count_nonzero(~np.isnan(self.entries.x))]
        x = self.entries.x[order] if len(order) else np.zeros(1)
        return x, np.maximum(2 * CLOSE * gaps(x), 2 * self.entries.dx[order] if len(order) else 0)

    def is_inside(self, setting: Setting) -> bool:
        """Whether the middle third of the nodes lies in the support."""
        x, reach = self._sorted
        a, b = approx_ends(setting.family)
        shift, scale = setting.approx_map
        i, j = len(x) // 3, -1 - len(x) // 3
        is_inside = shift + scale * a <= x[i] + reach[i] and x[j] - reach[j] <= shift + scale * b
        return len(x) < 3 or bool(is_inside)

    def has_most(self, nodes: Floats) -> bool:
        x, reach = self._sorted
        index = nearest(x, nodes)
        return bool(np.mean(np.abs(x[index] - nodes) <= reach[index]) > 0.5)

    def is_promising(self, candidate: Candidate, setting: Setting, side: int) -> bool:
        if candidate.grid:
            if needs_enclosures(candidate) and not (self.entries.w < 0).any():
                return False  # a composite rule: Newton–Cotes of this size has negative weights
            return self._has_placed(approx_grid(candidate), setting, side)
        if len(self.entries) > SMALL_FORMULA and self.entries.is_evenly_spaced:
            return False
        if len(candidate.add) == 1:
            return candidate.rule == "tower" or self._gauss_share(candidate, setting) > 0.5
        for level in reversed(candidate.whole.lower_levels()):
            if needs_enclosures(level):
                break
            is_large_start = level.points > SMALL_FORMULA and level.rule == "gauss"
            least = level.points / candidate.points / 3
            if is_large_start and self._gauss_share(level, setting) < least:
                return False
            formula = self.catalogue.approx(level, self.entries.most_digits)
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
        fixed = [to_float(node) for node in candidate.fixed]
        matrix = jacobi_matrix(candidate.family.approx_recurrence, candidate.points, fixed)
        counts = approx_count_below(*matrix, (np.append(x - reach, x + reach) - shift) / scale)
        return float(np.mean(counts[len(x) :] > counts[: len(x)]))

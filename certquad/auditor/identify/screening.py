"""Which formulas outside the index are worth computing for a table. Each test takes O(n) steps."""

from collections.abc import Iterable

import numpy as np

from certquad.auditor.identify.alignment import CLOSE
from certquad.auditor.identify.approx import (
    Floats,
    approx_count_below,
    approx_residuals,
    gaps,
    jacobi_matrix,
    nearest,
    to_float,
)
from certquad.auditor.identify.candidate import Candidate
from certquad.auditor.identify.formulas import Formulas, approx_grid, needs_enclosures
from certquad.auditor.identify.rows import Rows
from certquad.auditor.identify.setting import Setting

_SMALL_FORMULA = 64
"""Up to this many points, a formula costs less than a test of whether it is worth making."""
_MOMENTS = 5
"""So many tell the classical weight functions apart."""


def by_moments(rows: Rows, settings: Iterable[Setting]) -> list[Setting]:
    """Those whose support holds the middle third of the nodes, the nearest in its moments first."""
    misses = {}
    for setting in settings:
        t, w = rows.in_standard_position(setting)
        a, b = setting.family.approx_ends
        if len(t) < 3 or a - CLOSE <= t[len(t) // 3] <= t[-1 - len(t) // 3] <= b + CLOSE:
            residuals = approx_residuals(setting.family.approx_recurrence, t, w / w.sum(), _MOMENTS)
            misses[setting] = round(np.log10(np.nan_to_num(residuals.max(), nan=9) + 1e-6))
    return sorted(misses, key=misses.__getitem__)


def is_promising(rows: Rows, candidate: Candidate, setting: Setting, formulas: Formulas) -> bool:
    """Whether the formula is cheap, or the table has enough of its nodes."""
    is_small = candidate.points <= _SMALL_FORMULA and not needs_enclosures(candidate)
    if is_small or candidate in formulas.standard:
        return True
    t = rows.in_standard_position(setting)[0]
    if len(t) < 2:
        return False
    reach = np.maximum(2 * CLOSE * gaps(t), 2 * np.median(rows.dx) / setting.approx_map[1])

    def has_most(nodes: Floats) -> bool:
        at = nearest(t, nodes)
        return bool(2 * np.count_nonzero(np.abs(t[at] - nodes) <= reach[at]) > len(nodes))

    if candidate.recipe.grid:
        # Newton–Cotes of many points has negative weights, unlike a composite rule.
        is_composite = needs_enclosures(candidate) and not (rows.w < 0).any()
        return not is_composite and has_most(approx_grid(candidate))
    if rows.is_evenly_spaced:
        return False
    if len(candidate.recipe.add) == 1:
        return candidate.rule == "tower" or _gauss_share(candidate, t, reach) > 0.5
    for level in reversed(candidate.lower_levels):
        if needs_enclosures(level):
            break
        is_large_start = level.points > _SMALL_FORMULA and level.rule == "gauss"
        if is_large_start and _gauss_share(level, t, reach) < level.points / candidate.points / 3:
            return False
        formula = formulas.approx(level, rows.most_digits)
        if formula is None or (level.points > 6 and not has_most(formula.x)):
            return False
    return True


def _gauss_share(candidate: Candidate, t: Floats, reach: Floats) -> float:
    """The share of some of the nodes t that are those of a Gauss, Radau or Lobatto formula."""
    t, reach = (part[len(t) // 4 :][:64] for part in (t, reach))
    fixed = [to_float(node) for node in candidate.recipe.fixed_nodes]
    matrix = jacobi_matrix(candidate.family.approx_recurrence, candidate.points, fixed)
    counts = approx_count_below(*matrix, np.append(t - reach, t + reach))
    return float(np.mean(counts[len(t) :] > counts[: len(t)]))

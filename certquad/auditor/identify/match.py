"""How well a table agrees with one formula in one setting, and how much of that is no chance."""

from dataclasses import dataclass, replace
from functools import cached_property
from heapq import heappushpop

import numpy as np

from certquad.auditor.identify.approx import Floats, Indices, nearest
from certquad.auditor.identify.candidate import Candidate
from certquad.auditor.identify.formulas import ApproxFormula
from certquad.auditor.identify.rows import MOST_DIGITS, Rows
from certquad.auditor.identify.setting import Setting

CLOSE = 1e-3
"""An entry is close if it is within this part of its weight, or of the gap between nodes."""
AGREES = 1e-6
"""It agrees if it is within this part, as a float32 is, or within its printed digits."""
ENOUGH_EVIDENCE = 4
"""A table is held against about a hundred formulas, so chance gives two digits; this leaves two."""
NAMES_EVIDENCE = 1
"""What it is worth that two arrays are named as nodes and weights: many others are too."""


@dataclass(frozen=True, eq=False)
class Trial:
    """A formula in its setting, and the part of it that a table may hold."""

    candidate: Candidate
    setting: Setting
    side: int
    """0 for a full table, 1 for the upper half, -1 for the lower half."""
    formula: ApproxFormula

    @cached_property
    def part(self) -> slice:
        """The rows of the formula that the table should have."""
        n = self.candidate.points
        return slice(n // 2 if self.side > 0 else 0, (n + 1) // 2 if self.side < 0 else n)

    @cached_property
    def nodes(self) -> Floats:
        """Those of `part`, on the interval of the setting."""
        shift, scale = self.setting.approx_map
        return shift + scale * self.formula.x[self.part]

    @property
    def gaps(self) -> Floats:
        """The distance from each of `nodes` to its nearest neighbour in the whole formula."""
        return self.setting.approx_map[1] * self.formula.gaps[self.part]


@dataclass(frozen=True, eq=False)
class Match:
    """A table against a trial. Errors are relative, 0 within the printed digits, and at most 1."""

    rows: Rows
    trial: Trial
    setting: Setting
    """That of the trial, with the mass that fits best."""
    index: Indices
    """For each row, the nearest row of the trial's part."""
    node_errors: Floats
    weight_errors: Floats
    weights: Floats
    """What the weights of the trial's part would be in this table."""
    has_mass: bool = True
    """False if the weights agree only up to a common factor."""
    is_unweighted: bool = False
    """Whether the weights are printed divided by the weight function."""

    @property
    def candidate(self) -> Candidate:
        """The formula."""
        return self.trial.candidate

    @property
    def side(self) -> int:
        """The half that the table is, or 0."""
        return self.trial.side

    @property
    def lacking(self) -> int:
        """How many rows the table has too few; negative if it has too many."""
        return len(self.weights) - len(self.rows)

    @cached_property
    def close(self) -> tuple[int, int]:
        """How many nodes and how many weights are close.

        Equal weights say nothing about a formula whose nodes disagree.
        """
        nodes, weights = (int((e <= CLOSE).sum()) for e in (self.node_errors, self.weight_errors))
        is_idle = nodes < len(self.rows) // 2 and np.ptp(self.weights) <= CLOSE * self.weights.max()
        return nodes, 0 if is_idle else weights

    @cached_property
    def agreeing(self) -> tuple[int, int]:
        """How many nodes and how many weights agree."""
        return int((self.node_errors <= AGREES).sum()), int((self.weight_errors <= AGREES).sum())

    @property
    def all_agree(self) -> bool:
        """Every entry agrees, the mass too, and no row is missing or extra."""
        return min(self.agreeing) == len(self.rows) and not self.lacking and self.has_mass

    @property
    def most_agree(self) -> bool:
        """Most nodes and most weights agree, if only up to a factor."""
        return 2 * min(self.agreeing) > len(self.rows)

    @property
    def is_near(self) -> bool:
        """Most of one column is close."""
        return 2 * max(self.close) > max(len(self.rows), len(self.weights) - 1)

    @property
    def share(self) -> float:
        """The part of all entries that is close. One column alone makes 1/2."""
        return sum(self.close) / len(self.rows) / 2 if self.is_near else 0.0

    @cached_property
    def evidence(self) -> float:
        """The digits that agree and that chance does not explain, counted until they are ample.

        Each close entry gives its agreeing digits, but no more than it takes to single out its
        value. An interval costs the digits that state it, and one that was fitted, like a
        factor, uses up the best entries that it fits.
        """
        if not self.is_near:
            return 0.0
        total = -self.setting.telling_digits
        fitted = 2 * self.setting.is_fitted, int(not self.has_mass)
        x, w = self.trial.nodes[self.index], self.weights[self.index]
        # Any iteration may end near 0 or 1, so nearness to a round number shows nothing.
        are_round = np.abs(x - x.round(3)) < 1e-12, np.abs(w - w.round(3)) < 1e-12 * np.abs(w)
        if np.ptp(self.trial.formula.w) < 1e-12:  # a share of the mass, such as π/2, is as common
            are_round[1][:] = True
        for i, errors in enumerate((self.node_errors, self.weight_errors)):
            agreeing, best = self._digits(errors).tolist(), [0.0] * fitted[i]
            for row in np.flatnonzero((errors <= CLOSE) & ~are_round[i]).tolist():
                total += heappushpop(best, min(agreeing[row], self.rows.information_at(i, row)))
                if total >= MOST_DIGITS:
                    return total
        return max(total, 0.0)

    @cached_property
    def fit(self) -> float:
        """Which of two formulas a table is nearer to: all agreeing digits, less a price.

        The price is one entry for each row that is amiss and for each number that was fitted.
        A quarter more prefers a full table to a half, and a usual mass to a factor.
        """
        price = abs(self.lacking) + 2 * self.setting.is_fitted + abs(self.side) / 4
        price += 1.25 * (not self.has_mass)
        digits = self._digits(self.node_errors).sum() + self._digits(self.weight_errors).sum()
        return float(digits) - price * min(self.rows.digits, MOST_DIGITS)

    def _digits(self, errors: Floats) -> Floats:
        return -np.log10(np.maximum(errors, 10.0 ** -min(self.rows.digits, MOST_DIGITS)))

    @property
    def has_rough_mass(self) -> bool:
        """Whether most weights are close, or else none is negative and their sum is about right."""
        w = self.rows.w
        is_about_right = abs(np.nansum(w) / self.weights.sum() - 1) < 0.25 and not (w < 0).any()
        return self.has_mass and (2 * self.close[1] > len(w) or bool(is_about_right))


def compare(rows: Rows, trial: Trial, masses: tuple[Setting, ...]) -> Match:
    """The best match among settings that differ from the trial's only in their mass."""
    nodes, gaps, shares = trial.nodes, trial.gaps, trial.formula.w[trial.part]
    index = nearest(nodes, rows.x)
    errors = _errors(rows, rows.x - nodes[index], rows.dx, gaps[index])
    if not rows.is_coarse:  # a node counts once, unless its digits cannot tell it from others
        repeated = np.ones(len(index), bool)
        order = np.argsort(errors, kind="stable")
        repeated[order[np.unique(index[order], return_index=True)[1]]] = False
        errors[repeated & (4 * rows.dx < gaps[index])] = 1
    far = np.flatnonzero(errors > CLOSE)
    if len(far) and len(nodes) == len(rows):  # such a node goes by its order among those left
        free = np.setdiff1d(np.arange(len(nodes)), index[errors <= CLOSE])
        index[far[np.argsort(rows.x[far])]] = free[: len(far)]

    def weighed(setting: Setting, factor: Floats | float = 1.0) -> Match:
        weights = shares * setting.approx_mass * factor
        misses = _errors(rows, rows.w - weights[index], rows.dw, np.abs(weights[index]))
        return Match(rows, trial, setting, index, errors, misses, weights)

    best = weighed(masses[0])
    for setting in masses[1:]:
        if best.agreeing[1] < len(rows):
            best = better(best, weighed(setting))
    if not best.close[1]:
        total = np.nansum(rows.w) / shares[index].sum()
        best = weighed(min(masses, key=lambda setting: abs(total / setting.approx_mass - 1)))
    if 2 * best.close[1] > len(rows) or 2 * best.close[0] <= len(rows):
        return best
    if (kind := trial.setting.family.kind) in ("laguerre", "hermite"):
        t = trial.formula.x[trial.part]
        match = weighed(masses[0], np.exp(t * t if kind == "hermite" else t))
        if match.most_agree:
            return replace(match, is_unweighted=True)
    factor = np.sort(rows.w / shares[index])[(len(rows) - 1) // 2] / masses[0].approx_mass
    match = replace(weighed(masses[0], factor), has_mass=False)
    # The factor is fitted to one value, so another must bear it out, if there is another.
    borne_out = np.unique(rows.w[match.weight_errors <= CLOSE])
    is_shown = len(borne_out) > 1 or match.close[1] == len(rows)
    is_common = factor and is_shown and 2 * match.close[1] > len(rows) > 1
    return better(best, match) if is_common else best


def _errors(rows: Rows, misses: Floats, allowances: Floats, sizes: Floats) -> Floats:
    errors = np.fmin(np.abs(misses) / sizes, 1)  # of a NaN too
    if not rows.is_coarse:  # a last place as large as the whole column would excuse anything
        errors[(np.abs(misses) <= 1.5 * allowances) & (5 * allowances <= sizes.max())] = 0
    errors[np.abs(misses) <= 1e-300] = 0
    return errors


def better(first: Match, second: Match) -> Match:
    """The first, which is the more usual, unless the second is clearly better."""
    if first.is_near != second.is_near:
        return first if first.is_near else second
    return second if second.fit > first.fit + 0.5 else first

"""How well a table agrees with one formula in one setting, and how much of that is no chance."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from certquad.auditor.identify.alignment import CLOSE, Alignment, align
from certquad.auditor.identify.approx import Floats, nearest
from certquad.auditor.identify.candidate import Candidate
from certquad.auditor.identify.formulas import ApproxFormula
from certquad.auditor.identify.information import AMPLE, MOST_DIGITS
from certquad.auditor.identify.rows import Rows
from certquad.auditor.identify.setting import Setting
from certquad.auditor.identify.votes import AGREES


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
    """A table against a trial."""

    rows: Rows
    trial: Trial
    setting: Setting
    """That of the trial, with the mass that fits best."""
    weights: Floats
    """What the weights of the trial's part would be in this table."""
    has_mass: bool = True
    """False if the weights agree only up to a common factor."""
    is_unweighted: bool = False
    """Whether the weights are printed divided by the weight function."""
    has_rival: bool = False
    """Whether another formula or mass fits as well, so that the faults may be in other entries."""

    @property
    def candidate(self) -> Candidate:
        """The formula."""
        return self.trial.candidate

    @property
    def side(self) -> int:
        """The half that the table is, or 0."""
        return self.trial.side

    @property
    def title(self) -> str:
        """The formula with its weight function, interval and mass."""
        return f"{self.candidate.title}, for {self.setting}"

    @property
    def lacking(self) -> int:
        """How many rows the table has too few; negative if it has too many."""
        return len(self.weights) - len(self.rows)

    @cached_property
    def _aligned(self) -> Alignment:
        return align(self.rows, Rows(self.trial.nodes, self.weights), self.setting.approx_centre)

    @cached_property
    def alignment(self) -> Alignment:
        """The rows of the table against those of the whole formula, of which it may be a half."""
        part, start = self._aligned, self.trial.part.start
        index = tuple(None if i is None else start + i for i in part.index)
        return replace(part, index=index, missing=tuple(start + i for i in part.missing))

    @cached_property
    def true(self) -> Floats:
        """For each row its true node, weight and gap; NaN for a row too many."""
        index = [-1 if i is None else i for i in self._aligned.index]
        columns = np.array([self.trial.nodes, self.weights, self.trial.gaps])
        return np.append(columns, np.full((3, 1), np.nan), axis=1)[:, index]

    @cached_property
    def errors(self) -> tuple[Floats, Floats]:
        """Of nodes and of weights: relative, 0 within the printed digits, and at most 1."""
        rows, (x, w, gaps) = self.rows, self.true
        return _errors(rows, rows.x - x, rows.dx, gaps), _errors(rows, rows.w - w, rows.dw, abs(w))

    @cached_property
    def close(self) -> tuple[int, int]:
        """How many nodes and how many weights are close."""
        return _count(self.errors[0], CLOSE), _count(self.errors[1], CLOSE)

    @cached_property
    def agreeing(self) -> tuple[int, int]:
        """How many nodes and how many weights agree."""
        return _count(self.errors[0], AGREES), _count(self.errors[1], AGREES)

    @property
    def all_agree(self) -> bool:
        """Every entry agrees, the mass too, and no row is missing or extra."""
        return min(self.agreeing) == len(self.rows) and not self.lacking and self.has_mass

    @property
    def most_agree(self) -> bool:
        """Most nodes and most weights agree, if only up to a factor."""
        return 2 * min(self.agreeing) > len(self.rows)

    @property
    def is_sound(self) -> bool:
        """Most entries agree, or most are close with ample evidence, as in a noisy table."""
        return self.most_agree or (2 * min(self.close) > len(self.rows) and self.evidence >= AMPLE)

    @property
    def has_one(self) -> bool:
        """Most of one column is close."""
        return 2 * max(self.close) > len(self.rows)

    @property
    def has_both(self) -> bool:
        """Half of each column is close, and more than half of all entries."""
        return 2 * min(self.close) >= len(self.rows) < sum(self.close)

    @cached_property
    def column_evidence(self) -> tuple[Floats, Floats]:
        """For each close entry its agreeing digits, but no more than its information.

        Any iteration may end near 0 or 1, so nearness to a round number shows nothing. Nor do
        equal weights: a share of the mass, such as π/2, is as common.
        """
        x, w, _ = self.true
        is_equal = np.ptp(self.trial.formula.w) < 1e-12
        are_round = abs(x - x.round(3)) < 1e-12, (abs(w - w.round(3)) < 1e-12 * abs(w)) | is_equal
        nodes, weights = (
            np.minimum(self._digits(errors), most) * (errors <= CLOSE) * ~is_round
            for errors, most, is_round in zip(
                self.errors, self.rows.information, are_round, strict=True
            )
        )
        return nodes, weights

    @property
    def sounder(self) -> int:
        """0 if the nodes give at least as much evidence as the weights, and else 1."""
        return int(self.column_evidence[0].sum() < self.column_evidence[1].sum())

    @cached_property
    def evidence(self) -> float:
        """The digits that agree and that chance does not explain.

        An interval costs the digits that state it. One that was fitted, like a factor, uses up
        the best entries that it fits.
        """
        nodes, weights = (np.sort(column)[::-1] for column in self.column_evidence)
        total = nodes[2 * self.setting.is_fitted :].sum() + weights[not self.has_mass :].sum()
        return max(float(total) - self.setting.telling_digits, 0)

    @cached_property
    def fit(self) -> float:
        """Which of two formulas a table is nearer to: all agreeing digits, less a price.

        The price is one entry for each row that is amiss and for each number that was fitted.
        A quarter more prefers a full table to a half, and a usual mass to a factor.
        """
        price = abs(self.lacking) + 2 * self.setting.is_fitted + abs(self.side) / 4
        price += 1.25 * (not self.has_mass)
        digits = sum(self._digits(errors).sum() for errors in self.errors)
        return float(digits) - price * min(self.rows.digits, MOST_DIGITS)

    def _digits(self, errors: Floats) -> Floats:
        return -np.log10(np.maximum(errors, 10.0 ** -min(self.rows.digits, MOST_DIGITS)))


def compare(rows: Rows, trial: Trial, masses: tuple[Setting, ...], force: bool) -> Match | None:
    """The table against the trial, with that one of the masses under which most weights are close.

    Unless `force`, None if not half of a column is close, or of each if the sizes differ.
    """
    at = nearest(trial.nodes, rows.x)
    node_errors = _errors(rows, rows.x - trial.nodes[at], rows.dx, trial.gaps[at])
    has_nodes = 2 * _count(node_errors, CLOSE) >= len(rows)
    shares, decay = trial.formula.w[trial.part], trial.setting.family.decay
    options = [Match(rows, trial, each, shares * each.approx_mass) for each in masses]
    if has_nodes and decay and len(rows) > 1:
        weights = options[0].weights * np.exp(trial.formula.x[trial.part] ** decay)
        options.append(replace(options[0], weights=weights, is_unweighted=True))
    counts = [_close_by_value(rows, option.weights) for option in options]
    if not (has_nodes or force or 2 * max(counts) >= len(rows)):
        return None
    if has_nodes and 2 * max(counts) <= len(rows):
        factor = np.sort(rows.w / shares[at])[(len(rows) - 1) // 2]
        scaled = replace(options[0], weights=shares * factor, has_mass=False)
        # The factor is fitted to one value, so another must bear it out, if there is another.
        is_shown = len(np.unique(rows.w[scaled.errors[1] <= CLOSE])) > (np.ptp(rows.w) > 0)
        if factor and is_shown and 2 * scaled.close[1] > len(rows) > 1:
            return scaled
    has_both = has_nodes and 2 * max(counts) >= len(rows)
    if len(at) != len(shares) and not (force or has_both or np.isnan(rows.w).all()):
        return None
    if not max(counts):
        total = np.nansum(rows.w)
        return min(options, key=lambda option: abs(np.log(abs(total / option.weights.sum()))))
    best = [option for option, count in zip(options, counts, strict=True) if count == max(counts)]
    return replace(best[0], has_rival=len(best) > 1 and max(counts) < len(rows))


def _close_by_value(rows: Rows, weights: Floats) -> int:
    ascending = np.sort(weights)
    true = ascending[nearest(ascending, rows.w)]
    return _count(_errors(rows, rows.w - true, rows.dw, abs(true)), CLOSE)


def _count(errors: Floats, most: float) -> int:
    return int(np.count_nonzero(errors <= most))


def _errors(rows: Rows, misses: Floats, allowances: Floats, sizes: Floats) -> Floats:
    misses = np.abs(misses)
    errors: Floats = np.fmin(misses / sizes, 1)  # of a NaN too
    if not rows.is_coarse:  # a last place as large as the whole column would excuse anything
        errors[(misses <= 1.5 * allowances) & (5 * allowances <= np.fmax.reduce(sizes))] = 0
    errors[misses <= 1e-300] = 0
    return errors

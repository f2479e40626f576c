"""How well a table agrees with one formula in one setting, in floating point."""

from dataclasses import dataclass, replace

import numpy as np

from certquad.auditor.catalogue import ApproxFormula
from certquad.recognition.approx import Floats, nearest
from certquad.recognition.candidate import Candidate
from certquad.recognition.setting import Setting
from certquad.tables.entries import Entries

CLOSE = 1e-3
"""An entry is close if it is within this part of its weight, or of the gap between nodes."""
TIGHT = 1e-6
_BEST_DIGITS = 8
"""The agreement that floating-point formulas can be trusted to show."""


@dataclass(frozen=True)
class Match:
    candidate: Candidate
    setting: Setting
    formula: ApproxFormula
    side: int
    """0 for a full table, 1 for the upper half, -1 for the lower half."""
    rows: int
    close_nodes: int
    close_weights: int
    tight_nodes: int
    tight_weights: int
    score: float
    """Digits of agreement, less a price for every liberty that was taken."""
    has_mass: bool = True
    """False if the weights agree only up to a common factor."""
    is_unweighted: bool = False
    """Whether the weights are printed divided by the weight function."""

    @property
    def expected_rows(self) -> int:
        return (self.candidate.points + 1) // 2 if self.side else self.candidate.points

    @property
    def is_firm(self) -> bool:
        """Most nodes and most weights agree to six digits, or to all that they have."""
        return 2 * min(self.tight_nodes, self.tight_weights) > self.rows and self.has_mass

    @property
    def is_perfect(self) -> bool:
        whole = self.tight_nodes == self.tight_weights == self.rows == self.expected_rows
        return whole and self.has_mass

    @property
    def is_near(self) -> bool:
        """Most of one column is close."""
        return 2 * max(self.close_nodes, self.close_weights) > max(self.rows, self.expected_rows)

    def has_rough_mass(self, entries: Entries) -> bool:
        """Whether most weights are close, or else none is negative and their sum is about right."""
        total = np.nansum(entries.w) * self.candidate.points / self.rows / self.setting.approx_mass
        is_about_right = abs(total - 1) < 0.25 and not (entries.w < 0).any()
        return 2 * self.close_weights > self.rows or bool(is_about_right)

    @property
    def has_majority(self) -> bool:
        """Most of all entries are close, and not in one column alone."""
        return self.close_nodes + self.close_weights > self.rows and self.is_near


def side_of(entries: Entries, centre: float | None) -> int:
    """The half that the table would be, about this centre; 0 if it has nodes on both sides."""
    if centre is None:
        return 0
    margin = np.maximum(entries.dx * (not entries.is_coarse), 1e-12 * (1 + abs(centre)))
    above = np.count_nonzero(entries.x > centre + margin)
    below = np.count_nonzero(entries.x < centre - margin)
    if min(above, below) > max(1, len(entries) // 8) or above == below:
        return 0
    return 1 if above > below else -1


def approx_target(
    candidate: Candidate, formula: ApproxFormula, setting: Setting, side: int
) -> tuple[slice, Floats, Floats]:
    """The rows of the formula that the table should have, their nodes, and the gaps there."""
    n = candidate.points
    rows = slice(n // 2 if side > 0 else 0, (n + 1) // 2 if side < 0 else n)
    shift, scale = setting.approx_map
    return rows, shift + scale * formula.x[rows], scale * formula.gaps[rows]


def approx_density(setting: Setting, t: Floats) -> Floats:
    return np.exp(-t * t if setting.family.kind == "hermite" else -t)


def compare(
    entries: Entries,
    candidate: Candidate,
    formula: ApproxFormula,
    settings: tuple[Setting, ...],
    side: int,
) -> Match:
    """The best match among settings that differ only in their mass."""
    rows, nodes, gaps = approx_target(candidate, formula, settings[0], side)
    weights = formula.w[rows]
    index = nearest(nodes, entries.x)
    grader = _Agreement(entries)
    errors = grader.errors(entries.x, entries.dx, nodes[index], gaps[index])
    if not entries.is_coarse:  # a node counts once, unless its digits cannot tell it from others
        repeated = np.ones(len(index), bool)
        order = np.argsort(errors, kind="stable")
        repeated[order[np.unique(index[order], return_index=True)[1]]] = False
        errors[repeated & (4 * entries.dx < gaps[index])] = 1
    close = errors <= CLOSE
    if len(nodes) == len(entries):  # a node that says little goes by its order among those left
        left = np.flatnonzero(~close)
        free = np.setdiff1d(np.arange(len(nodes)), index[close])
        index[left[np.argsort(entries.x[left])]] = free[: len(left)]
    price = abs(len(nodes) - len(entries)) + 2 * settings[0].is_fitted + abs(side) / 4
    score = grader.digits(errors) - price * grader.best
    counts = int(np.count_nonzero(close)), int(np.count_nonzero(errors <= TIGHT))
    # Equal weights say nothing about a formula whose nodes disagree.
    counts_weights = counts[0] >= len(entries) // 2 or np.ptp(weights) > CLOSE * weights.max()

    def with_weights(setting: Setting, expected: Floats, price: float = 0) -> Match:
        errors = grader.errors(entries.w, entries.dw, expected, np.abs(expected))
        return Match(
            *(candidate, setting, formula, side, len(entries)),
            close_nodes=counts[0],
            close_weights=int(np.count_nonzero(errors <= CLOSE) * counts_weights),
            tight_nodes=counts[1],
            tight_weights=int(np.count_nonzero(errors <= TIGHT)),
            score=score + grader.digits(errors) - price * grader.best,
        )

    expected = weights[index]
    best = with_weights(settings[0], expected * settings[0].approx_mass)
    for setting in settings[1:]:
        if best.tight_weights < best.rows:
            best = better(best, with_weights(setting, expected * setting.approx_mass))
    if not best.close_weights and len(settings) > 1:
        total = np.nansum(entries.w) / expected.sum()
        setting = min(settings, key=lambda setting: abs(total / setting.approx_mass - 1))
        best = with_weights(setting, expected * setting.approx_mass)
    if 2 * best.close_weights > best.rows or 2 * best.close_nodes <= best.rows:
        return best
    if settings[0].family.kind in ("laguerre", "hermite"):
        divided = (
            expected * settings[0].approx_mass / approx_density(settings[0], formula.x[rows])[index]
        )
        match = with_weights(settings[0], divided)
        if match.is_firm:
            return replace(match, is_unweighted=True)
    ratios = np.sort(entries.w / expected)
    match = with_weights(settings[0], expected * ratios[(len(ratios) - 1) // 2], price=1.25)
    if 2 * match.close_weights > match.rows and match.rows > 1 and ratios[len(ratios) // 2] != 0:
        return better(best, replace(match, has_mass=False))
    return best


def better(first: Match, second: Match) -> Match:
    """The first, which is the more usual, unless the second is clearly better."""
    if first.is_near != second.is_near:
        return first if first.is_near else second
    return second if second.score > first.score + 0.5 else first


class _Agreement:
    def __init__(self, entries: Entries) -> None:
        self.best = min(entries.digits, _BEST_DIGITS)
        self._leeway = 0 if entries.is_coarse else 1.5

    def errors(self, printed: Floats, allowance: Floats, true: Floats, size: Floats) -> Floats:
        """Relative errors, 0 within the printed digits, and at most 1 (a NaN too)."""
        error = np.abs(printed - true)
        relative = np.fmin(error / size, 1)
        relative[error <= self._leeway * allowance + 1e-300] = 0
        return relative

    def digits(self, errors: Floats) -> float:
        return float(-np.log10(np.maximum(errors, 10.0**-self.best)).sum())

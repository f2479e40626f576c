"""The formulas that an audit has asked for, in floats and enclosed, so that none is made twice."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from certquad import limits
from certquad.auditor.identify.approx import (
    ApproxExtender,
    Floats,
    approx_gauss,
    approx_weights,
    gaps,
    to_float,
)
from certquad.auditor.identify.candidate import Candidate
from certquad.construct.coarse import run_on_rounded_moments
from certquad.construct.named import grid_positions
from certquad.construct.steps import run_steps
from certquad.construct.tower import LEAN_GUARD
from certquad.errors import CertquadError
from certquad.numerics.balls import bounds
from certquad.rules.generation import generate
from certquad.rules.request import TowerRequest
from certquad.rules.rule import Formula, Rule

GUARD_DIGITS = 12
"""Enclosures have this many digits more than the longest entry: a finding shows ten more."""
_MOST_POINTS_FROM_MOMENTS = 16
"""Beyond this the recurrence is quicker. An audit has no use for an exact discriminant."""
_FLOAT_TOWER_POINTS = 33
"""Beyond this, a tower of three or more levels loses too many digits in floating point."""
_FLOAT_NEWTON_COTES_POINTS = 25
"""Beyond this, so do the weights on an even grid, which grow like 2^n."""


@dataclass(frozen=True)
class ApproxFormula:
    """Ascending nodes, and weights that sum to 1."""

    x: Floats
    w: Floats

    @cached_property
    def gaps(self) -> Floats:
        """The distance from each node to its nearest neighbour."""
        return gaps(self.x)


def needs_enclosures(candidate: Candidate) -> bool:
    """Whether floats cannot even guess the formula, which makes a guess costly."""
    if candidate.rule == "newton-cotes":
        return candidate.points > _FLOAT_NEWTON_COTES_POINTS
    return len(candidate.recipe.add) > 2 and candidate.points > _FLOAT_TOWER_POINTS


class Formulas:
    """A store of formulas. Nothing in it has been verified, so that no mere guess pays for that."""

    standard: ClassVar[dict[Candidate, ApproxFormula]] = {}
    """Those of the index, once that is built. They are the same for every audit."""

    def __init__(self) -> None:
        self._approx: dict[Candidate, ApproxFormula | None] = {}
        self._enclosed: dict[Candidate, tuple[int, Formula]] = {}

    def enclosed(self, candidate: Candidate, digits: int) -> Formula:
        """The formula, enclosed for entries of so many digits. Raises what `generate` raises."""
        digits += GUARD_DIGITS
        if self._enclosed.get(candidate, (0,))[0] < digits:
            limits.DIGITS.check(digits, "the table's entries")
            rule = _generate(candidate, digits)
            for level, formula in zip(
                [candidate, *candidate.lower_levels], reversed(rule), strict=False
            ):
                if self._enclosed.get(level, (0,))[0] < digits:
                    self._enclosed[level] = digits, formula
        return self._enclosed[candidate][1]

    def rounded(self, candidate: Candidate, digits: int) -> ApproxFormula:
        """The floats nearest to the enclosed formula. Raises what `generate` raises."""
        formula = self.enclosed(candidate, digits)
        mass = bounds(candidate.family.weight.mass(64))[1]
        x = np.array([to_float(node.lower) for node in formula.nodes])
        return ApproxFormula(x, np.array([to_float(w.lower / mass) for w in formula.weights]))

    def approx(self, candidate: Candidate, digits: int) -> ApproxFormula | None:
        """The formula in floats, or None if there seems to be none.

        If it takes enclosures, they are made for entries of `digits`, to serve the grading too.
        """
        if formula := self.standard.get(candidate):
            return formula
        if candidate not in self._approx:
            make = self.rounded if needs_enclosures(candidate) else self._in_floats
            try:
                formula = make(candidate, digits)
            except (CertquadError, np.linalg.LinAlgError):
                formula = None
            self._approx[candidate] = formula if formula and np.isfinite(formula.x).all() else None
        return self._approx[candidate]

    def _in_floats(self, candidate: Candidate, digits: int) -> ApproxFormula | None:
        recurrence, recipe = candidate.family.approx_recurrence, candidate.recipe
        x = np.array([to_float(node) for node in recipe.fixed_nodes])
        if recipe.grid:
            x = approx_grid(candidate)
        elif len(recipe.add) == 1 and candidate.rule != "tower":
            return ApproxFormula(*approx_gauss(recurrence, candidate.points, list(x)))
        elif len(recipe.add) > 1:
            base = candidate.whole if recipe.left_out else candidate.lower_levels[0]
            if (formula := self.approx(base, digits)) is None:
                return None
            pairs = np.abs(np.arange(base.points) - base.points // 2)
            x = formula.x[~np.isin(pairs, recipe.left_out)]
        if count := candidate.points - len(x):
            new = ApproxExtender(recurrence, x, count).new_nodes(count)
            a, b = candidate.family.approx_ends
            if new is None or max(a - new[0], new[-1] - b) > 1e-8 * np.abs(new).max():
                return None
            x = np.sort(np.append(x, new))
        return ApproxFormula(x, approx_weights(recurrence, x))


def _generate(candidate: Candidate, digits: int) -> Rule:
    weight, recipe = candidate.family.weight, candidate.recipe
    if weight.pearson and len(recipe.add) == 1 and candidate.rule in ("gauss", "radau", "lobatto"):
        start = TowerRequest([*recipe.add], recipe.fixed_nodes).start(weight, digits)
        lean = replace(start, guard=LEAN_GUARD, most_from_moments=_MOST_POINTS_FROM_MOMENTS)
        if (tower := lean.grow(recipe.add[0])).levels:
            return Rule(tower.certificate(), weight, False)
    if recipe.steps == recipe.add:
        return generate(
            weight, recipe.add, digits=digits, fixed_nodes=recipe.fixed_nodes, verify=False
        )
    start = TowerRequest([0], *recipe.start(weight)).start(weight, digits)
    run = run_steps if weight.is_refinable else run_on_rounded_moments
    return Rule(run(start, [0], "auto", False).certificate(), weight, False)


def approx_grid(candidate: Candidate) -> Floats:
    """The nodes of a Clenshaw–Curtis, Fejér or Newton–Cotes formula."""
    positions, are_sines = grid_positions(candidate.recipe.grid, candidate.points)
    s = np.array([float(position) for position in positions])
    a, b = candidate.family.approx_ends
    t: Floats = np.sin(np.pi / 2 * s) if are_sines else s
    return (a + b) / 2 + (b - a) / 2 * t

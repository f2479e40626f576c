"""The formulas that one audit has asked for, rough and certified, so that none is made twice."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from certquad import limits
from certquad.auditor.reference import (
    Reference,
    bits_for,
    grid_positions,
    grid_reference,
    interpolatory,
)
from certquad.certificate import Certificate
from certquad.certificate.verdicts import require_verified
from certquad.errors import CertquadError, UndecidedError
from certquad.numerics.balls import bounds
from certquad.recognition.approx import ApproxExtender, Floats, approx_gauss, approx_weights, gaps
from certquad.recognition.candidate import Candidate, named_candidates
from certquad.recognition.family import USUAL_FAMILIES, Family
from certquad.recognition.setting import usual_settings
from certquad.rules.generation import generate
from certquad.tables.entries import to_float

GUARD_DIGITS = 16
"""References have this many digits more than the longest entry."""
_FLOAT_TOWER_POINTS = 33
"""Beyond this, a tower of three or more levels loses too many digits in floating point."""


@dataclass(frozen=True)
class ApproxFormula:
    """Ascending nodes, and weights that sum to 1."""

    x: Floats
    w: Floats

    @cached_property
    def gaps(self) -> Floats:
        return gaps(self.x)


def needs_enclosures(candidate: Candidate) -> bool:
    """Whether floats cannot even guess the formula, which makes a guess costly."""
    if candidate.grid:
        return candidate.grid.startswith("newton-cotes") and candidate.points > 25
    return len(candidate.add) > 2 and candidate.points > _FLOAT_TOWER_POINTS


class Catalogue:
    def __init__(self, verify: bool = True) -> None:
        self.verify = verify
        self._certificates: dict[Candidate, Certificate] = {}
        self._verified: dict[int, Certificate] = {}
        self._rough: dict[Candidate, ApproxFormula | None] = {}
        self._certified: dict[Candidate, tuple[int, Reference]] = {}

    def certified(self, candidate: Candidate, digits: int) -> Reference:
        """Enclosures for entries of so many digits. Raises what `generate` raises.

        The certificate of a tower goes to the verifier here, so that no mere guess pays for that.
        """
        reference = self._reference(candidate, digits)
        certificate = self._certificates.get(candidate.whole)
        if self.verify and certificate is not None and id(certificate) not in self._verified:
            require_verified(certificate)
            self._verified[id(certificate)] = certificate
        return reference

    def _reference(self, candidate: Candidate, digits: int) -> Reference:
        digits += GUARD_DIGITS
        if self._certified.get(candidate, (0,))[0] < digits:
            limits.DIGITS.check(digits, "the table's entries")
            if candidate.grid:
                self._certified[candidate] = digits, grid_reference(candidate, digits)
            elif candidate.left_out:
                self._certified[candidate] = digits, self._thinned(candidate, digits)
            else:
                self._generate(candidate, digits)
        return self._certified[candidate][1]

    def _generate(self, candidate: Candidate, digits: int) -> None:
        rule = generate(
            candidate.family.weight,
            candidate.add,
            digits=digits,
            fixed_nodes=candidate.fixed,
            verify=False,
        )
        levels = [candidate, *candidate.lower_levels()]
        for level, formula in zip(levels, reversed(rule), strict=False):
            if self._certified.get(level, (0,))[0] < digits:
                nodes = tuple((x.lower, x.upper) for x in formula.nodes)
                weights = tuple((w.lower, w.upper) for w in formula.weights)
                reference = Reference(nodes, weights, formula.degree, formula.degree_is_exact)
                self._certified[level] = digits, reference
                self._certificates[level] = rule.certificate

    def _thinned(self, candidate: Candidate, digits: int) -> Reference:
        whole = self._reference(candidate.whole, digits + candidate.points)
        nodes = [whole.nodes[i] for i in _kept(candidate)]
        weight = candidate.family.weight
        bits = bits_for(digits + 2 * candidate.points)
        reference = interpolatory(weight, nodes, candidate.family.centre is not None, bits)
        if reference is None:
            raise UndecidedError(f"the weights of {candidate.title} could not be enclosed")
        return reference

    def approx(self, candidate: Candidate, digits: int) -> ApproxFormula | None:
        """The formula in floats, or None if there seems to be none.

        If it takes enclosures, they are made for entries of `digits`, to serve the grading too.
        """
        if candidate not in self._rough:
            formula: ApproxFormula | None
            try:
                if needs_enclosures(candidate) or candidate in self._certified:
                    formula = self.rounded(candidate, digits)
                else:
                    formula = self._in_floats(candidate, digits)
            except (CertquadError, np.linalg.LinAlgError):
                formula = None
            is_usable = formula is not None and np.isfinite(formula.x).all()
            self._rough[candidate] = formula if is_usable else None
        return self._rough[candidate]

    def rounded(self, candidate: Candidate, digits: int) -> ApproxFormula:
        reference = self._reference(candidate, digits)
        x = np.array([to_float(lower) for lower, _ in reference.nodes])
        mass = bounds(candidate.family.weight.mass(64))[1]
        w = np.array([to_float(lower / mass) for lower, _ in reference.weights])
        return ApproxFormula(x, w)

    def _in_floats(self, candidate: Candidate, digits: int) -> ApproxFormula | None:
        recurrence, add = candidate.family.approx_recurrence, candidate.add
        x = np.array([to_float(node) for node in candidate.fixed])
        if candidate.grid:
            x = approx_grid(candidate)
        elif len(add) == 1 and candidate.rule != "tower":
            return ApproxFormula(*approx_gauss(recurrence, candidate.points, list(x)))
        elif candidate.left_out:
            whole = self.approx(candidate.whole, digits)
            if whole is None:
                return None
            x = whole.x[_kept(candidate)]
        elif add[-1]:
            if len(add) > 1:
                below = self.approx(candidate.lower_levels()[0], digits)
                if below is None:
                    return None
                x = below.x
            new = ApproxExtender(recurrence, x, add[-1]).new_nodes(add[-1])
            if new is None or not _inside(new, candidate):
                return None
            x = np.append(x, new)
        x = np.sort(x)
        return ApproxFormula(x, approx_weights(recurrence, x))


def approx_usual_nodes(rows: int, catalogue: Catalogue) -> Floats:
    """The nodes, ascending, of all usual formulas whose table or half table has so many rows."""
    pool = [np.zeros(1)]
    for family, n in product(USUAL_FAMILIES, (rows, 2 * rows - 1, 2 * rows)):
        for candidate in named_candidates(family, n):
            while needs_enclosures(candidate) and candidate.add:
                candidate = candidate.whole.lower_levels()[0]
            formula = None if needs_enclosures(candidate) else catalogue.approx(candidate, 0)
            if formula is not None:
                maps = (setting.approx_map for setting in usual_settings(family))
                pool += [shift + scale * formula.x for shift, scale in maps]
    return np.sort(np.concatenate(pool))


def approx_grid(candidate: Candidate) -> Floats:
    positions, is_sine = grid_positions(candidate.grid, candidate.points)
    s = np.array([float(position) for position in positions])
    a, b = approx_ends(candidate.family)
    t: Floats = np.sin(np.pi / 2 * s) if is_sine else s
    return (a + b) / 2 + (b - a) / 2 * t


def approx_ends(family: Family) -> tuple[float, float]:
    a, b = family.support.a, family.support.b
    return -math.inf if a is None else to_float(a), math.inf if b is None else to_float(b)


def _inside(x: Floats, candidate: Candidate) -> bool:
    a, b = approx_ends(candidate.family)
    slack = 1e-8 * np.abs(x).max()
    return bool(a - slack <= x[0] and x[-1] <= b + slack)


def _kept(candidate: Candidate) -> list[int]:
    points = candidate.whole.points
    return [i for i in range(points) if abs(i - points // 2) not in candidate.left_out]

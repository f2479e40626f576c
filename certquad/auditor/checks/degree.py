"""A table that is no known formula: its weight function, and the degree that its digits allow."""

import math
from dataclasses import dataclass

import numpy as np

from certquad.auditor.checks.composite import composite_of
from certquad.auditor.checks.exactness import DegreeTest, examine_degree
from certquad.auditor.checks.facts import Facts
from certquad.auditor.identify.approx import Floats, approx_basis
from certquad.auditor.identify.entries import Entries
from certquad.auditor.identify.lookup import Lookup
from certquad.auditor.identify.moment_fit import SMALL, fit_moments, is_half_for
from certquad.auditor.identify.rows import Rows
from certquad.auditor.identify.setting import Setting

_LEAP = 300
"""Residuals that jump by this factor mark the end of a degree; a composite rule's creep up."""
_NOISY_PLACES = 3
"""So many last digits may be noise."""
_UNEXPLAINED = 1e-3
"""The part of the residuals that the one faulty entry may leave."""


@dataclass(frozen=True)
class Examination:
    """A degree test, for the weight function that suits the table best."""

    setting: Setting
    is_half: bool
    test: DegreeTest
    composite: str
    """The panels that it is made of, if it is a composite rule."""

    def is_sound(self, claimed: int | None) -> bool:
        """Whether it has the degree of its size or of the claim, or is a composite rule.

        Degree 1 shows nothing, as a symmetric table keeps it whatever its nodes are.
        """
        least = max(self.test.points - 1 if claimed is None else claimed, 2)
        return self.test.degree >= min(least, max(self.test.points - 1, 2)) or bool(self.composite)


def examine(entries: Entries, lookup: Lookup) -> Examination | None:
    """None if an entry is not finite, or no weight function is claimed and none suggests itself."""
    if entries.table.has_angles or not all(
        e.number.finite for e in entries.nodes + entries.weights
    ):
        return None
    if setting := lookup.claim.setting:
        is_half = is_half_for(entries.rows, setting)
    elif fit := fit_moments(lookup):
        setting, is_half = fit.setting, fit.is_half
    else:
        return None
    test = examine_degree(entries, setting, is_half)
    composite = composite_of(entries.rows, setting) if 0 < test.degree < test.points - 1 else ""
    return Examination(setting, is_half, test, composite)


def by_degree(entries: Entries, found: Examination | None, claimed: int | None) -> Facts:
    """What the degree test alone shows."""
    facts = Facts(entries.table)
    if found is None:
        facts.questions += [
            "No known rule, and no usual weight function has its moments."
            if not entries.rows.fits_any_interval
            else "So few numbers fit many rules.",
            "Name its weight function with --weight, --density or --moments, "
            "and its rule or degree with --rule or --degree.",
        ]
        return facts
    test = found.test
    facts.setting, facts.is_half, facts.points = found.setting, found.is_half, test.points
    kind = found.composite or f"an unknown rule of {test.points} points"
    facts.description = f"{kind} for {found.setting}"
    facts.degree = test.degree if test.degree >= 0 else None
    meant = _meant_degree(test) if claimed is None else claimed
    if meant is not None and test.degree < meant:
        _falls_short(facts, entries, found, meant)
    elif test.degree < 0 and test.is_refuted:
        _lacks_mass(facts, test.approx_residuals[0])
    elif claimed is None and not found.is_sound(None):
        facts.questions.append(_too_low(test) if test.is_refuted else _too_few(test.degree + 1))
    else:
        _is_consistent(facts, entries.rows, test)
    return facts


def _is_consistent(facts: Facts, rows: Rows, test: DegreeTest) -> None:
    beyond = f"they refute degree {test.degree + 1}"
    if not test.is_refuted:
        beyond = f"degree {test.degree + 1} is neither refuted nor supported"
    facts.notes.append(
        f"No known rule. The printed digits do not contradict degree {test.degree}, and {beyond}. "
        "This is no proof that the table is right."
    )
    if not rows.w.all():
        facts.questions.append("A weight is 0. If its node is unused, audit the table without it.")
    if len(np.unique(rows.x)) < len(rows):
        facts.questions.append("A node is repeated, so it may have lost a sign or a digit.")


def _meant_degree(test: DegreeTest) -> int | None:
    """The degree of an interpolatory formula that the table misses by a hair, if there is one."""
    degree, residuals = test.approx_degree, [abs(r) for r in test.approx_residuals]
    if not test.is_refuted or degree < test.points - 1:
        return None
    if degree + 1 < len(residuals) and residuals[degree + 1] > _LEAP * max(residuals[: degree + 1]):
        return degree
    return None


def _falls_short(facts: Facts, entries: Entries, found: Examination, meant: int) -> None:
    test = found.test
    if meant >= 2 * test.points:
        facts.is_refuted = True
        facts.notes.append(f"No formula of {test.points} points has degree {meant}.")
        return
    if entries.is_coarse and test.is_refuted:
        test = examine_degree(entries.as_rounded(), found.setting, found.is_half)
    if test.degree >= meant or not test.is_refuted:
        facts.degree = None
        facts.questions.append(_too_few(meant))
        return
    also = f", and so degree {meant}" * (meant > test.degree + 1)
    facts.notes.append(f"The printed digits refute degree {test.degree + 1}{also}.")
    if test.approx_degree >= meant:
        residuals = test.approx_residuals[: meant + 1]
        worst = max(map(abs, residuals))
        digits = _digits_that_pass(entries, found, meant, math.floor(-math.log10(worst + 1e-300)))
        facts.notes.append(
            f"Degree {meant} is missed by only {worst:.0e}; it fits the first {digits} digits."
        )
        facts.notes += _approx_culprit(entries, found.setting, np.array(residuals))
        # Noise is in the last places, or at the level of the floats that the table was computed in.
        facts.digits = digits
        facts.is_noisy = digits >= entries.digits - _NOISY_PLACES or 13 <= digits <= 16
    facts.is_refuted = not facts.is_noisy


def _digits_that_pass(entries: Entries, found: Examination, degree: int, guess: int) -> int:
    for digits in range(min(guess + 3, entries.digits - 1), max(guess - 6, 0), -1):
        test = examine_degree(entries.cut_to(digits), found.setting, found.is_half)
        if test.degree >= degree or not test.is_refuted:
            return digits
    return 0


def _approx_culprit(entries: Entries, setting: Setting, residuals: Floats) -> list[str]:
    """A sentence on the entry, or the mirrored pair, whose change would cancel the residuals."""
    if len(residuals) < 4:
        return []
    (shift, scale), x = setting.approx_map, entries.rows.x
    recurrence = setting.family.approx_recurrence(len(residuals))

    def values(x: Floats) -> Floats:
        basis, factors = approx_basis(*recurrence, (x - shift) / scale)
        return basis / factors / setting.approx_mass

    step = 1e-6 * scale
    effects = np.hstack(
        [entries.rows.w * (values(x + step) - values(x - step)) / (2 * step), values(x)]
    )
    is_even = np.abs(residuals[1::2]).max() < _UNEXPLAINED * np.abs(residuals).max()
    if setting.approx_centre is not None and is_even:
        effects[1::2] = 0  # the fault is in both halves
    changes = residuals @ effects / np.square(effects).sum(axis=0)
    left = np.linalg.norm(effects * changes - residuals[:, None], axis=0)
    found = np.flatnonzero(left < _UNEXPLAINED * np.linalg.norm(residuals))
    if not 0 < len(found) <= 2:
        return []
    numbers = [(entries.nodes + entries.weights)[i].number for i in found]
    column, place = (
        "node" if found[0] < len(x) else "weight",
        "line" if numbers[0].source else "row",
    )
    lines = " and ".join(dict.fromkeys(str(number.line) for number in numbers))
    return [f"A fault in the {column} on {place} {lines} alone would explain it."]


def _lacks_mass(facts: Facts, miss: float) -> None:
    if abs(miss) >= SMALL:
        facts.is_refuted = True
        facts.notes.append(f"The weights sum to {1 + miss:.6g} times the mass.")
    else:
        facts.questions.append(
            f"The weights sum to 1{miss:+.1e} times the mass. If the rule is meant to be exact "
            "for polynomials, state its degree with --degree."
        )


def _too_low(test: DegreeTest) -> str:
    return (
        f"Degree {test.degree + 1} is refuted, and any {test.points} nodes can reach degree "
        f"{test.points - 1}. State the degree that is meant with --degree."
    )


def _too_few(degree: int) -> str:
    return (
        f"The digits of the table, or the known moments, are too few to test degree {degree}. "
        "More of them would settle it."
    )

"""The verdict on a table that is no known formula: its weight function, and its degree."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from certquad.auditor.degree import SMALL, DegreeTest, examine_degree, is_half_for
from certquad.auditor.result import Verdict
from certquad.auditor.suspects import approx_suspect
from certquad.recognition import inference
from certquad.recognition.claim import Claim
from certquad.recognition.family import LEGENDRE
from certquad.recognition.recogniser import settings_to_try
from certquad.recognition.setting import Setting
from certquad.tables.entries import Entries

_ROUGH_DEGREES = 24
_LEAP = 300
"""Residuals that jump by this factor mark the end of a degree; a composite rule's creep up."""
_NOISY_PLACES = 3
ADVICE = (
    "Name its weight function with --weight, --density or --moments, "
    "and its rule or degree with --rule or --degree."
)


@dataclass(frozen=True)
class Examination:
    """A degree test, for the weight function that suits the table best."""

    setting: Setting
    is_half: bool
    test: DegreeTest


@dataclass(frozen=True)
class Ruling:
    verdict: Verdict
    notes: tuple[str, ...]
    degree: int | None = None
    digits: int | None = None


def examine(entries: Entries, claim: Claim) -> Examination | None:
    """None if an entry is not finite, or no weight function is claimed and none suggests itself."""
    if not all(entry.number.finite for entry in entries.nodes + entries.weights):
        return None
    if claim.setting:
        found = claim.setting, is_half_for(entries, claim.setting)
    else:
        options = list(_plausible(entries, claim))
        if not options:
            return None
        found = max(options, key=lambda option: option[0])[1:]
    return Examination(*found, examine_degree(entries, *found))


def _plausible(entries: Entries, claim: Claim) -> Iterator[tuple[int, Setting, bool]]:
    """Each setting in which the table nearly has a degree that is unlikely to be chance."""
    usual, others = settings_to_try(entries, claim)
    usual += [] if claim.interval else _spanned(entries)
    tolerance = max(SMALL, 10.0 ** (1 - max(entries.digits, 3)))
    for setting in dict.fromkeys(usual + others):
        for placed in setting.usual_masses:
            is_half = is_half_for(entries, placed)
            x, w = entries.x, entries.w
            if is_half:
                x, w = inference.mirrored(x, w, placed.approx_centre or 0)
            if not abs(w.sum() / placed.approx_mass - 1) < tolerance:
                continue
            degree = inference.approx_degree(x, w, placed, tolerance, _ROUGH_DEGREES)
            is_plain = setting.family == LEGENDRE and setting in usual and entries.is_evenly_spaced
            is_plain = is_plain and not is_half
            inferred = 3 if len(x) < 5 and not is_half else 4  # a fitted mirror image has 3 anyway
            if degree >= (1 if is_plain else 2 if setting in usual else inferred):
                yield degree - 2 * is_half, placed, is_half  # a mirror image gains one for free


def _spanned(entries: Entries) -> list[Setting]:
    """The unit weight on the interval that is as long as the weights sum to."""
    mass = float(entries.w.sum())
    middle = float(entries.x.min() + entries.x.max()) / 2
    spans = mass, mass * (1 - 1 / len(entries))  # of a closed rule, and of one on midpoints
    if len(entries) < 3 or not np.isclose(np.ptp(entries.x), spans, rtol=1e-4).any():
        return []
    setting = inference.snapped(LEGENDRE, middle, mass / 2, inference.tolerances(entries)[0])
    return [setting] if setting else []


def rule_on(entries: Entries, found: Examination, claimed: int | None) -> Ruling:
    """The verdict from the degree test alone."""
    test = found.test
    meant = _meant_degree(test) if claimed is None else claimed
    if meant is not None and test.degree < meant:
        return _falls_short(entries, found, meant, is_claimed=claimed is not None)
    if test.degree < 0:
        return _without_mass(test)
    if not test.is_refuted and claimed is None and test.degree < min(test.points - 1, 2):
        return Ruling("undecided", (_too_few(test, test.degree + 1),))
    beyond = f"they refute degree {test.degree + 1}"
    if not test.is_refuted:
        beyond = f"degree {test.degree + 1} is neither refuted nor supported"
    notes = [
        f"No known rule. The printed digits do not contradict degree {test.degree}, and {beyond}. "
        "This is no proof that the table is right."
    ]
    if (
        test.is_refuted
        and test.degree < test.points - 1
        and claimed is None
        and not entries.is_evenly_spaced
    ):
        notes.append(
            f"Any {test.points} nodes can reach degree {test.points - 1}. If the table is meant "
            "to, it is faulty: state its degree with --degree."
        )
    return Ruling("consistent", tuple(notes), test.degree)


def _meant_degree(test: DegreeTest) -> int | None:
    """The degree of an interpolatory formula that the table misses by a hair, if there is one."""
    degree, residuals = test.approx_degree, [abs(r) for r in test.approx_residuals]
    if not test.is_refuted or degree < test.points - 1:
        return None
    if degree + 1 < len(residuals) and residuals[degree + 1] > _LEAP * max(residuals[: degree + 1]):
        return degree
    return None


def _falls_short(entries: Entries, found: Examination, meant: int, is_claimed: bool) -> Ruling:
    test = found.test
    if meant >= 2 * test.points:
        note = f"No formula of {test.points} points has degree {meant}."
        return Ruling("wrong", (note,), test.degree if test.degree >= 0 else None)
    if entries.is_coarse and test.is_refuted:
        test = examine_degree(entries.as_rounded(), found.setting, found.is_half)
        if test.degree >= meant or not test.is_refuted:
            return Ruling("undecided", (_too_few(test, meant),))
    if not test.is_refuted:
        return Ruling("undecided", (_too_few(test, meant),))
    degree = test.degree if test.degree >= 0 else None
    refuted = f"The printed digits refute degree {test.degree + 1}"
    refuted += f", and so the claimed {meant}." if is_claimed and meant > test.degree + 1 else "."
    if test.approx_degree < meant:
        return Ruling("wrong", (refuted,), degree)
    residuals = test.approx_residuals[: meant + 1]
    worst = max(map(abs, residuals))
    digits = _digits_that_pass(entries, found, meant, math.floor(-math.log10(worst + 1e-300)))
    miss = f"Degree {meant} is missed by only {worst:.0e}; it fits the first {digits} digits."
    # Noise is in the last places, or at the level of the floats that the table was computed in.
    is_noise = digits >= entries.digits - _NOISY_PLACES or 13 <= digits <= 16
    suspect = approx_suspect(entries, found.setting, residuals)
    notes = (refuted, miss, suspect) if suspect else (refuted, miss)
    return Ruling("imprecise" if is_noise else "wrong", notes, degree, digits)


def _digits_that_pass(entries: Entries, found: Examination, degree: int, guess: int) -> int:
    for digits in range(min(guess + 3, entries.digits - 1), max(guess - 6, 0), -1):
        test = examine_degree(entries.cut_to(digits), found.setting, found.is_half)
        if test.degree >= degree or not test.is_refuted:
            return digits
    return 0


def _without_mass(test: DegreeTest) -> Ruling:
    if not test.is_refuted:
        return Ruling("undecided", (_too_few(test, 0),))
    miss = test.approx_residuals[0]
    times = f"{1 + miss:.6g}" if abs(miss) >= SMALL else f"1{miss:+.1e}"
    note = f"The weights sum to {times} times the mass."
    if abs(miss) >= SMALL:
        return Ruling("wrong", (note,))
    advice = "If the rule is meant to be exact for polynomials, state its degree with --degree."
    return Ruling("undecided", (note, advice))


def _too_few(test: DegreeTest, degree: int) -> str:
    return (
        f"The digits of the table, or the known moments, are too few to test degree {degree}. "
        "More of them would settle it."
    )


def is_composite(entries: Entries, found: Examination | None) -> bool:
    """Whether the table is a sound rule on evenly spaced nodes, such as the trapezoidal rule."""
    return found is not None and found.test.degree >= 1 and entries.is_evenly_spaced

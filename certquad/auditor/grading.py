"""A table against the enclosures of its formula: its faults, and the digits that hold."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

from certquad.auditor.cells import Cell, cells_of, digits_held
from certquad.auditor.decision import Facts
from certquad.auditor.faults import SLIPS
from certquad.auditor.findings import (
    Classifier,
    common_factor,
    factor_text,
    narrowed_literal,
    row_findings,
)
from certquad.auditor.identify.alignment import Alignment, align_match
from certquad.auditor.identify.claim import Claim
from certquad.auditor.identify.entries import Entries
from certquad.auditor.identify.match import Match
from certquad.auditor.reference import Reference, middle, with_weights_times
from certquad.auditor.repair.rewrite import Correction
from certquad.auditor.result import Finding
from certquad.sheets.number import Number


def grade(facts: Facts, entries: Entries, reference: Reference, claim: Claim) -> None:
    """Add to the facts what the entries show against `facts.match`, whose reference is given."""
    match = facts.match
    if match is None:
        return
    alignment = align_match(match)
    if not (facts.table.is_stated or claim.is_made):
        reference, alignment, facts.omission = _without_omissions(match, reference, alignment)
    nodes = cells_of("node", entries, reference.nodes, alignment)
    weights = cells_of("weight", entries, reference.weights, alignment)
    is_free = claim.any_mass or not (claim.setting or match.has_mass)
    is_rescaled = is_free and (not match.has_mass or common_factor(weights) is not None)
    if is_rescaled and (factor := _best_factor(weights)):
        reference = with_weights_times(reference, factor)
        weights = cells_of("weight", entries, reference.weights, alignment)
        note = f"The weights are {factor_text(factor)} times those of this rule."
        advice = " If that is meant, give --any-mass; if not, give --weight to have them mended."
        facts.notes += [note] * claim.any_mass
        facts.questions += [note + advice] * (not claim.any_mass)

    cells = nodes + weights
    findings = list(filter(None, map(narrowed_literal, cells)))
    if off := [cell for cell in cells if cell.holds is False]:
        factor = common_factor(weights)
        findings += map(Classifier(entries, nodes, weights, factor).finding, off)
        if factor and any(finding.kind == "mass" for finding in findings):
            facts.notes.append(f"The weights are {factor_text(factor)} times what they should be.")
    findings += row_findings(entries, reference, alignment)
    findings.sort(key=lambda f: (f.line, f.number.start if f.number else 0))
    facts.findings = _without_copies(list(_with_safe_repairs(findings, match, claim, is_rescaled)))
    facts.digits = min([*digits_held(cells), *(f.digits for f in findings)], default=entries.digits)
    if open_lines := [cell.entry.number.line for cell in cells if cell.holds is None]:
        cause = "the table" if entries.is_coarse else "the weight function's moments"
        facts.questions.append(
            f"An entry on line {min(open_lines)} is neither proved to hold nor proved to be off. "
            f"More digits in {cause} would settle it."
        )


def _without_omissions(
    match: Match, reference: Reference, alignment: Alignment
) -> tuple[Reference, Alignment, str]:
    """Code that sums over a half often treats the centre apart, and Lobatto's ends too."""
    n, recipe = match.candidate.points, match.candidate.recipe
    centre = n // 2 if match.side and n % 2 else None
    ends = {0, n - 1} if recipe.fixed_nodes else set()
    if alignment.missing == (centre,):
        return reference, replace(alignment, missing=()), "The row of the centre is left out."
    if (
        alignment.missing
        and ends.issuperset(alignment.missing)
        and (match.side or match.lacking > 1)
    ):
        return reference, replace(alignment, missing=()), "The rows of the ends are left out."
    if centre is not None and centre in alignment.index:
        weight = match.rows.w[alignment.index.index(centre)]
        if abs(2 * weight / match.weights[centre - match.trial.part.start] - 1) < 1e-4:
            weights = list(reference.weights)
            weights[centre] = weights[centre][0] / 2, weights[centre][1] / 2
            halved = replace(reference, weights=tuple(weights))
            return halved, alignment, "The weight of the centre is halved."
    return reference, alignment, ""


def _best_factor(weights: Sequence[Cell]) -> Fraction | None:
    """A factor with which the most weights hold. It is exact, so what holds with it is proved."""
    ends: list[tuple[Fraction, int]] = []
    for cell in weights:
        if cell.true and cell.entry.number.finite:
            ratio, slack = cell.entry.value / cell.true, cell.entry.allowance / abs(cell.true)
            ends += [(ratio - slack, -1), (ratio + slack, 1)]
    ends.sort()
    depths = list(accumulate(-step for _, step in ends))
    deepest = [i for i, depth in enumerate(depths) if depth == max(depths)]
    if not deepest:
        return None
    i = deepest[(len(deepest) - 1) // 2]
    return middle((ends[i][0], ends[i + 1][0]))


def _with_safe_repairs(
    findings: Sequence[Finding], match: Match, claim: Claim, is_rescaled: bool
) -> Iterator[Finding]:
    """A finding keeps its repair only if the entry's place in the rule is beyond doubt.

    It is if the user names the rule, if half of each column is close, or if the entry is one
    typing error from its true value. A shared factor goes only if the mass is claimed.
    """
    is_placed = claim.names_formula or 2 * min(match.close) >= len(match.rows)
    for finding in findings:
        is_safe = is_placed or finding.kind in SLIPS
        if finding.kind == "mass":
            is_safe = is_safe and claim.setting is not None
        elif is_rescaled and finding.column == "weight":  # the factor is known only roughly
            is_safe = finding.kind in SLIPS
        yield finding if is_safe else replace(finding, correction=None)


def _without_copies(findings: Sequence[Finding]) -> list[Finding]:
    """A copy of a faulty entry, as in w[2] = w[0], is no second fault, but is mended with it."""
    faulty = {finding.number for finding in findings if finding.number}
    copies: dict[Number | None, list[Correction]] = defaultdict(list)
    kept = []
    for finding in findings:
        if not (finding.number and finding.number.refers_to in faulty):
            kept.append(finding)
        elif finding.correction:
            copies[finding.number.refers_to].append(finding.correction)
    return [replace(f, copies=tuple(copies[f.number])) if f.number in copies else f for f in kept]

"""A table against the enclosures of its formula: each check in turn, and the digits that hold."""

from dataclasses import replace

from certquad.auditor.checks import mass, rows
from certquad.auditor.checks.cells import cells_of, digits_held
from certquad.auditor.checks.entries import Classifier
from certquad.auditor.checks.facts import Facts
from certquad.auditor.checks.literals import narrowed_literal
from certquad.auditor.checks.restoring import with_safe_edits
from certquad.auditor.identify.claim import Claim
from certquad.auditor.identify.entries import Entries
from certquad.auditor.identify.match import Match
from certquad.auditor.reference import Reference, with_weights_times


def grade(facts: Facts, match: Match, entries: Entries, reference: Reference, claim: Claim) -> None:
    """Add to the facts what the entries show against the match, whose reference is given."""
    table, alignment = facts.table, match.alignment
    facts.match = match
    if not (table.is_stated or claim.is_made):
        reference, alignment, facts.omission = rows.without_omissions(match, reference, alignment)
    if 2 * len(alignment.missing) > len(table) and not claim.names_formula:
        facts.questions.append(
            f"It holds only {len(table)} of {len(match.weights)} rows. If the others are kept "
            "elsewhere, audit them together."
        )
        alignment = replace(alignment, missing=())
    nodes = cells_of("node", entries, reference.nodes, alignment)
    weights = cells_of("weight", entries, reference.weights, alignment)
    is_free = claim.any_mass or not (claim.setting or match.has_mass)
    is_rescaled = is_free and (not match.has_mass or mass.common_factor(weights) is not None)
    if is_rescaled and (factor := mass.best_factor(weights)):
        reference = with_weights_times(reference, factor)
        weights = cells_of("weight", entries, reference.weights, alignment)
        note = f"The weights are {mass.factor_text(factor)} times those of this rule."
        advice = " If that is meant, give --any-mass; if not, give --weight to have them mended."
        facts.notes += [note] * claim.any_mass
        facts.questions += [note + advice] * (not claim.any_mass)

    cells = nodes + weights
    findings = list(filter(None, map(narrowed_literal, cells)))
    if off := [cell for cell in cells if cell.holds is False]:
        factor = mass.common_factor(weights)
        findings += map(Classifier(entries, nodes, weights, factor).finding, off)
        if factor and any(finding.kind == "mass" for finding in findings):
            times = mass.factor_text(factor)
            facts.notes.append(f"The weights are {times} times what they should be.")
    findings += rows.row_findings(entries, reference, alignment)
    findings.sort(key=lambda f: (f.line, f.number.start if f.number else 0))
    facts.findings = with_safe_edits(findings, table, match, claim, is_rescaled)
    facts.digits = min([*digits_held(cells), *(f.digits for f in findings)], default=entries.digits)
    if open_lines := [cell.entry.number.line for cell in cells if cell.holds is None]:
        cause = "the table" if entries.is_coarse else "the weight function's moments"
        facts.questions.append(
            f"An entry on line {min(open_lines)} is neither proved to hold nor proved to be off. "
            f"More digits in {cause} would settle it."
        )

"""A table against the enclosures of its formula: verdict, findings, and the digits that hold."""

from dataclasses import dataclass

from certquad.auditor.cells import cells_of, coarsely
from certquad.auditor.findings import (
    Classifier,
    common_factor,
    factor_text,
    row_findings,
    single_literal,
)
from certquad.auditor.reference import Reference
from certquad.auditor.result import Finding, Verdict
from certquad.tables.alignment import Alignment
from certquad.tables.entries import Entries


@dataclass(frozen=True)
class Grades:
    verdict: Verdict
    findings: tuple[Finding, ...]
    digits: int
    """The significant digits that hold in every entry."""
    notes: tuple[str, ...]


def grade(entries: Entries, reference: Reference, alignment: Alignment) -> Grades:
    nodes = cells_of("node", entries.nodes, reference.nodes, alignment)
    weights = cells_of("weight", entries.weights, reference.weights, alignment)
    cells = nodes + weights
    if entries.is_coarse:
        cells = [coarsely(cell, entries) for cell in cells]
        nodes, weights = cells[: len(nodes)], cells[len(nodes) :]
    findings, notes = [], []
    if any(cell.holds is False for cell in cells):
        factor = common_factor(weights)
        judge = Classifier(entries, nodes, weights, factor)
        findings = [judge.finding(cell) for cell in cells if cell.holds is False]
        if any(finding.kind == "mass" for finding in findings) and factor is not None:
            notes.append(f"The weights are {factor_text(factor)} times what they should be.")
    findings += filter(None, map(single_literal, cells))
    # A copy of a faulty entry, as in w[2] = w[0], is no second fault.
    faulty = {finding.number for finding in findings}
    findings = [f for f in findings if not (f.number and f.number.refers_to in faulty)]
    findings += row_findings(entries, reference, alignment)
    findings.sort(key=lambda f: (f.line, f.number.start if f.number else 0))
    rounded = [c for c in cells if c.holds and c.true and c.entry.digits and not c.entry.is_short]
    digits = [cell.digits for cell in rounded] + [finding.digits for finding in findings]
    verdict: Verdict = "correct"
    if open_lines := sorted({cell.entry.number.line for cell in cells if cell.holds is None}):
        verdict = "undecided"
        cause = "the table" if entries.is_coarse else "the weight function's moments"
        notes.append(
            f"An entry on line {open_lines[0]} is neither proved to hold nor proved to be off. "
            f"More digits in {cause} would settle it."
        )
    if any(finding.is_blunder for finding in findings):
        verdict = "wrong"
    elif findings and not open_lines:
        verdict = "imprecise"
    return Grades(verdict, tuple(findings), min(digits, default=entries.digits), tuple(notes))

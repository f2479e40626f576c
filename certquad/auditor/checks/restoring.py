"""Which findings keep their edit. A repair restores the rule that the sound entries identify."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from certquad.auditor.checks.slips import SLIPS
from certquad.auditor.identify.alignment import CLOSE
from certquad.auditor.identify.approx import to_float
from certquad.auditor.identify.claim import Claim
from certquad.auditor.identify.match import Match
from certquad.auditor.identify.table import Table
from certquad.auditor.identify.votes import KINDS
from certquad.auditor.repair.notation import Correction
from certquad.auditor.result import Finding
from certquad.sheets.number import Number


def with_safe_edits(
    findings: Sequence[Finding], table: Table, match: Match, claim: Claim, is_rescaled: bool
) -> list[Finding]:
    """The findings, without each edit that could change a sound entry or the rule.

    Where a row or an entry is lost or extra, the fault is in the structure, and all stays. Where
    one blunder must stay, the others may be its consequences, and only slips and noise are mended.
    """
    safe = [_is_beyond_doubt(finding, match, claim, is_rescaled) for finding in findings]
    entries = {*table.nodes, *table.weights}
    unused = sum(bool(n.value) and n not in entries for n in table.arrays[1].numbers)
    has_stray = unused == 1  # more are the weights of other rules
    is_partly = any(f.is_blunder and not own for f, own in zip(findings, safe, strict=True))
    if is_partly or has_stray:
        safe = [
            f.kind in SLIPS or (own and not f.is_blunder)
            for f, own in zip(findings, safe, strict=True)
        ]
    if not all(finding.printed and finding.correct for finding in findings if finding.is_blunder):
        safe = [False] * len(findings)
    kept = [
        f if own else replace(f, correction=None) for f, own in zip(findings, safe, strict=True)
    ]
    return _without_copies(kept)


def _is_beyond_doubt(finding: Finding, match: Match, claim: Claim, is_rescaled: bool) -> bool:
    """A slip keeps the other digits of its own number, which show what that was.

    Any other entry needs its place in the rule: from the user or from half of each column, with
    no second reading. If it is itself a number of the rule, only the order of the rows can show
    that it, and not its partner, is out of place.
    """
    if finding.kind in SLIPS:
        return True
    if finding.kind == "mass":
        return claim.setting is not None and 2 * match.close[0] >= len(match.rows)
    if is_rescaled:  # the factor is known only roughly, and may be that of the nodes
        return False
    if match.has_rival or not (claim.names_formula or 2 * min(match.close) >= len(match.rows)):
        return False
    true = match.true[KINDS.index(finding.column)]
    value = to_float(finding.number.value) if finding.number and finding.number.finite else np.nan
    is_moved = finding.digits < 2 and np.isclose(value, true, rtol=CLOSE, atol=0).any()
    has_order = match.alignment.is_ordered and 2 * match.close[0] > len(match.rows)
    return has_order or claim.names_formula or not is_moved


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

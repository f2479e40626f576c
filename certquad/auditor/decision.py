"""The verdict on a table, from what is known of it. `_verdict` is the whole decision."""

from dataclasses import replace

from certquad.auditor.checks.facts import Facts
from certquad.auditor.checks.slips import SLIPS
from certquad.auditor.result import Finding, TableAudit, Verdict

_ASSUMED = {
    "wrapper": "Assumed",
    "layout": "Assumed",
    "later code": "Judged as printed",
    "not followed": "The program may hold other values than those read",
}


def _verdict(facts: Facts) -> Verdict:
    """The first row that applies. docs/audit.md has the same table."""
    rows: tuple[tuple[object, Verdict], ...] = (
        (facts.assumes("not followed"), "undecided"),
        (facts.is_refuted or any(finding.is_blunder for finding in facts.findings), "wrong"),
        (facts.questions, "undecided"),
        (facts.is_noisy or facts.findings, "imprecise"),
        (facts.match, "correct"),
    )
    return next((verdict for applies, verdict in rows if applies), "consistent")


def _under_assumptions(facts: Facts) -> Facts:
    """The facts, without the faults that code which was not followed may mend."""
    if facts.assumes("not followed"):
        return replace(facts, findings=[], digits=None, questions=[], notes=[])
    if not (facts.assumes("later code") or facts.table.alone):
        return facts
    is_rule = facts.match is not None and sum(facts.match.close) >= len(facts.table)
    is_rule = is_rule or facts.table.alone is not None
    kept = [f for f in facts.findings if is_rule and _is_in_the_digits(f)]
    if len(kept) == len(facts.findings) and (is_rule or not facts.is_refuted):
        return facts
    dropped = [finding for finding in facts.findings if not any(finding is f for f in kept)]
    faults = ", ".join(dict.fromkeys(f"{f.kind} on line {f.line}" for f in dropped[:3]))
    question = (
        f"As printed it is not this rule{f' ({faults})' * bool(faults)}, but other code may "
        "make it so. Audit the values that the program computes."
    )
    questions = [*facts.questions, question]
    return replace(facts, findings=kept, is_refuted=False, questions=questions)


def _is_in_the_digits(finding: Finding) -> bool:
    """Code may well change a sign, a scale or a placeholder, but not a digit in the middle."""
    is_slip = finding.kind in SLIPS or finding.kind == "wrong digits"
    return is_slip or (not finding.is_blunder and finding.kind != "mass")


def decide(facts: Facts) -> TableAudit:
    """The verdict with its reasons."""
    facts, table, setting = _under_assumptions(facts), facts.table, facts.setting
    first = {(a.kind, a.text): a for a in reversed(table.assumptions)}
    assumed = [f"{_ASSUMED[a.kind]}: {a.text} (line {a.line})." for a in first.values()][::-1]
    later = [a for a in table.assumptions if a.kind == "later code"]
    mass = float(setting.mass(64)) if setting else 0
    return TableAudit(
        _verdict(facts),
        table.name,
        table.line,
        facts.points or len(table),
        rule=facts.rule,
        degree=facts.degree,
        digits=facts.digits,
        findings=tuple(facts.findings),
        weight=setting.label if setting else None,
        interval=setting.interval if setting else None,
        mass=mass if 0 < mass < float("inf") else None,
        add=facts.add,
        is_half=facts.is_half,
        description=facts.description,
        notes=(*facts.notes, *facts.questions, *assumed),
        lines=tuple(array.line for array in table.arrays),
        later_code=f"{later[0].text} (line {later[0].line})" if later else "",
    )

"""An audit as text for people, with the bad digits marked in place."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence

from certquad.auditor.result import VERDICTS, Audit, Finding, TableAudit
from certquad.errors import printable

_BLUNDERS_SHOWN, _NOISE_SHOWN, _SKIPPED_SHOWN = 10, 3, 20
_SKIPPED_TITLES = {
    False: "Not audited (--nodes and --weights name two arrays as a pair):",
    True: "Undecided: these stand where a rule should, and were not audited:",
}
_WIDTH = 100
_EXPONENT = re.compile(r"[eEdDqQ]\s*[-+−]?\s*[0-9]+")


def report(audit: Audit, *, in_full: bool = False) -> str:
    """Long lists of findings are cut to the worst ones, unless `in_full`."""
    audit = audit.with_replacements()
    judged = audit.tables + audit.constants
    parts = ["\n".join(_table_lines(audit, table, in_full)) for table in judged]
    parts += [f"line {t.line}, {printable(t.name)}: waived by a comment" for t in audit.waived]
    for is_suspect, title in _SKIPPED_TITLES.items():
        skipped = [part for part in audit.skipped if part.suspect == is_suspect]
        shown = skipped if in_full else skipped[:_SKIPPED_SHOWN]
        lines = [f"  {part}" for part in shown]
        if len(shown) < len(skipped):
            lines.append(f"  and {len(skipped) - len(shown)} more; --all lists them")
        if lines:
            parts.append("\n".join([title, *lines]))
    if advice := advice_on_noise(audit):
        parts.append(advice)
    if len(audit.tables) > 1:
        counts = Counter(table.verdict for table in audit.tables)
        summary = ", ".join(f"{counts[v]} {v}" for v in VERDICTS if counts[v])
        parts.append(f"{len(audit.tables)} tables: {summary}")
    return "\n\n".join(parts)


def advice_on_noise(audit: Audit) -> str | None:
    """The options that would pass an audit which fails on noise alone."""
    failed = [
        table for table in audit.tables + audit.constants if audit.standard.status(table) == 1
    ]
    noisy = [table.digits or 0 for table in failed if table.verdict == "imprecise"]
    if not noisy or audit.verdict == "wrong" or min(noisy) < (audit.standard.min_digits or 1):
        return None
    options = f"--digits {min(noisy)}" + ", or --fail-on wrong" * (audit.required_digits is None)
    return f"There is noise, but no blunder. To let the noise pass, give {options}."


def _table_lines(audit: Audit, table: TableAudit, in_full: bool) -> Iterator[str]:
    has_text = any(source.encoding for source in audit.sources)
    place = f"line {table.line}, " if has_text else ""
    yield f"{place}{printable(table.name)}: {_verdict(audit, table)}"
    half = "; half table" * table.is_half
    about = (
        [table.description[0].upper() + table.description[1:] + half] if table.description else []
    )
    for text in (*about, *table.notes):
        yield textwrap.fill(printable(text), _WIDTH, initial_indent="  ", subsequent_indent="  ")
    shown = table.findings if in_full else _worst(table.findings)
    for finding in shown:
        yield from _finding_lines(finding, has_text, len(audit.sources) > 1)
    if len(shown) < len(table.findings):
        rest = Counter(f.kind for f in table.findings) - Counter(f.kind for f in shown)
        kinds = ", ".join(f"{kind}: {count}" for kind, count in rest.most_common())
        yield f"  and {rest.total()} more ({kinds}); --all lists them"


def _verdict(audit: Audit, table: TableAudit) -> str:
    if table.verdict == "consistent" and audit.min_digits:
        return "consistent, but no digit is proved to hold, as --min-digits asks"
    if table.digits is None or table.verdict not in ("correct", "imprecise"):
        return table.verdict
    text = f"{table.verdict}, {_holding(table.digits)}"
    text += " as printed" * bool(table.later_code)
    if table.digits < (audit.standard.min_digits or 0):
        text += f" (fewer than the {audit.standard.min_digits} of --min-digits)"
    elif audit.standard.status(table) == 3:
        text += " (undecided: --min-digits is about the values that the program uses)"
    elif table.verdict == "imprecise" and audit.required_digits is not None:
        text += f" ({'at least' if audit.passes(table) else 'fewer than'} the"
        text += f" {audit.required_digits} asked for)"
    return text


def _holding(digits: int) -> str:
    return {0: "no digit holds", 1: "1 digit holds"}.get(digits, f"{digits} digits hold")


def _worst(findings: Sequence[Finding]) -> list[Finding]:
    """In the order of the file. A fault that all entries share does not crowd out another."""
    counts = Counter(finding.kind for finding in findings)
    ranked = sorted(findings, key=lambda f: (counts[f.kind] > _BLUNDERS_SHOWN, f.digits))
    kept = [f for f in ranked if f.is_blunder][:_BLUNDERS_SHOWN]
    kept += [f for f in ranked if not f.is_blunder][:_NOISE_SHOWN]
    return [finding for finding in findings if any(finding is k for k in kept)]


def _finding_lines(finding: Finding, has_text: bool, names_file: bool) -> Iterator[str]:
    number = finding.number
    place = f"{'line' if has_text else 'row'} {finding.line}"
    if names_file and number:
        place = number.place
    digits = f", {_holding(finding.digits)}" if finding.printed and finding.correct else ""
    yield f"  {place}, {finding.column}: {finding.kind}{digits}"
    printed, right = _one_line(finding.printed), _one_line(finding.replacement)
    if printed:
        yield f"      printed  {printed}"
    if right:
        yield f"               {marks(printed, right)}".rstrip()
        yield f"      correct  {right}"
    elif finding.correct:
        yield f"      {'the entry should come to' if printed else 'correct '} {finding.correct}"


def _one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def marks(printed: str, right: str) -> str:
    """A ^ under each character of `printed` that differs from `right`."""
    if printed.lstrip("+-− ") == right.lstrip("+-− "):
        return "^"
    differences = "".join(" ^"[a != b] for a, b in zip(printed, right, strict=False))
    if len(printed) == len(right) or 0 < differences.count("^") <= 2:
        return differences
    start = next((i for i, (a, b) in enumerate(zip(printed, right, strict=False)) if a != b), None)
    if start is None:
        return " " * min(len(printed), len(right)) + "^"
    if printed[start:] == right[start + 1 :] or printed[start + 1 :] == right[start:]:
        return " " * start + "^"
    exponent = _EXPONENT.search(printed, start + 1)
    return " " * start + "^" * ((exponent.start() if exponent else len(printed)) - start)

"""What an audit finds."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from certquad import limits
from certquad.auditor.identify.finding import no_table_error
from certquad.auditor.identify.table import Skipped
from certquad.auditor.repair.fix import Fix
from certquad.auditor.repair.notation import Correction
from certquad.auditor.repair.rewrite import replacements, rewrite
from certquad.errors import InputError, quoted
from certquad.files import PathLike
from certquad.numerics.rounding import decimal_text
from certquad.sheets.number import Number
from certquad.sheets.source import Source

Verdict = Literal["correct", "consistent", "undecided", "imprecise", "wrong"]
VERDICTS: tuple[Verdict, ...] = ("correct", "consistent", "undecided", "imprecise", "wrong")
"""From the best to the worst."""
Column = Literal["node", "weight"]


@dataclass(frozen=True)
class Finding:
    """One faulty entry."""

    column: Column
    line: int
    """The line of the file; for arrays, the row counted from 1."""
    printed: str
    """The entry as the file has it; empty for a missing row."""
    correct: str
    """The right value, to ten digits more than were printed; empty for a row too many."""
    kind: str
    is_blunder: bool = True
    """False for trailing digits that are noise."""
    digits: int = 0
    """The significant digits of the entry that hold."""
    number: Number | None = field(default=None, repr=False, compare=False)
    correction: Correction | None = field(default=None, repr=False, compare=False)
    """None where a repair could do harm."""
    copies: tuple[Correction, ...] = field(default=(), repr=False, compare=False)
    """For the entries that copy this one."""
    replacement: str = ""
    """The text to paste in place of `printed`, if any. `Audit.with_replacements` sets it."""

    @property
    def corrections(self) -> tuple[Correction, ...]:
        """All that mending it takes; none where that could do harm."""
        return (self.correction, *self.copies) if self.correction else ()

    @property
    def why_left(self) -> str:
        """Why it has no correction."""
        if self.kind.endswith((" row", " entry")) and not (self.printed and self.correct):
            return f"{self.kind}: rows are not added or removed"
        if self.kind == "mass":
            return "mass: a factor that all weights share is removed only under --weight"
        return f"{self.kind}: no repair is beyond doubt"

    @property
    def position(self) -> int | None:
        """The character of its line at which the entry begins, counted from 1; None if no text."""
        number = self.number
        if not (number and number.text and number.source and number.source.encoding):
            return None
        start = number.start + len(number.text) - len(number.text.lstrip())
        text = number.source.text
        line_start = text.rfind("\n", 0, start) + 1
        return start + 1 - max(line_start, text.rfind("\r", line_start, start) + 1)

    def to_dict(self) -> dict[str, object]:
        """Its part of what `certquad audit --json` prints."""
        source = self.number.source if self.number else None
        return {
            "column": self.column,
            "line": self.line,
            "position": self.position,
            "printed": self.printed,
            "correct": self.correct,
            "replacement": self.replacement or None,
            "kind": self.kind,
            "blunder": self.is_blunder,
            "digits": self.digits,
            "file": source.name if source else None,
        }


@dataclass(frozen=True)
class TableAudit:
    """The verdict on one table. Of a rule that is not recognised, `rule` is None."""

    verdict: Verdict
    name: str
    line: int
    points: int
    rule: str | None = None
    degree: int | None = None
    digits: int | None = None
    """The significant digits that hold in every entry."""
    findings: tuple[Finding, ...] = ()
    weight: str | None = None
    interval: tuple[str, str] | None = None
    mass: float | None = None
    add: tuple[int, ...] | None = None
    is_half: bool = False
    description: str = ""
    notes: tuple[str, ...] = ()
    lines: tuple[int, ...] = field(default=(), repr=False)
    """Where each of its arrays begins."""
    later_code: str = ""
    """The code that may change the table, which is then judged as printed."""

    def to_dict(self) -> dict[str, object]:
        """Its part of what `certquad audit --json` prints."""
        return {
            "verdict": self.verdict,
            "rule": self.rule,
            "points": self.points,
            "degree": self.degree,
            "digits": self.digits,
            "findings": [finding.to_dict() for finding in self.findings],
            "name": self.name,
            "line": self.line,
            "weight": self.weight,
            "interval": list(self.interval) if self.interval else None,
            "mass": self.mass,
            "add": list(self.add) if self.add else None,
            "half": self.is_half,
            "description": self.description,
            "notes": list(self.notes),
            "later_code": self.later_code or None,
        }


@dataclass(frozen=True)
class Standard:
    """What a table must reach to pass."""

    digits: int | None = None
    """An imprecise table passes if so many digits hold."""
    min_digits: int | None = None
    """No table passes unless so many digits hold."""
    fail_on: str = "imprecise"
    """The best verdict that fails."""

    @classmethod
    def of(cls, digits: int | None, min_digits: int | None, fail_on: str | None) -> "Standard":
        """From the user's options. Raises InputError."""
        if fail_on not in (None, "imprecise", "wrong"):
            raise InputError(f"--fail-on takes wrong or imprecise, not {quoted(fail_on)}")
        counts = (None if n is None else limits.check_digits(n) for n in (digits, min_digits))
        return cls(next(counts), next(counts), fail_on or "imprecise")

    def status(self, table: TableAudit) -> int:
        """0 if the table passes, 1 if it fails, and 3 if that is undecided."""
        if table.verdict in ("wrong", "undecided"):
            return 1 if table.verdict == "wrong" else 3
        if self.min_digits is not None:
            if table.digits is None:
                return 1 if table.verdict == "imprecise" else 3
            if table.digits < self.min_digits:
                return 1
        is_enough = (table.digits or 0) >= self.digits if self.digits else self.fail_on == "wrong"
        if table.verdict == "imprecise" and not is_enough:
            return 1
        return 3 if self.min_digits is not None and table.later_code else 0


@dataclass(frozen=True)
class Audit:
    """The verdicts on the tables of one input. It is true if `certquad audit` would exit 0."""

    tables: tuple[TableAudit, ...]
    skipped: tuple[Skipped, ...] = ()
    """Numbers that look like a table and were not audited."""
    required_digits: int | None = None
    sources: tuple[Source, ...] = field(default=(), repr=False, compare=False)
    min_digits: int | None = None
    fail_on: str = "imprecise"
    constants: tuple[TableAudit, ...] = ()
    """The verdicts on long numbers that are in no table. They count as those on tables do."""
    accounted: frozenset[Number] = field(default=frozenset(), repr=False, compare=False)
    """The literals that were graded, or are in a table that is consistent."""
    waived: tuple[TableAudit, ...] = ()
    """Tables that a comment in the file excuses. They neither fail nor are repaired."""

    @property
    def standard(self) -> Standard:
        """What the options ask of each table."""
        return Standard(self.required_digits, self.min_digits, self.fail_on)

    @property
    def has_table(self) -> bool:
        """Whether anything was judged, or stands where a rule should. If not, the status is 2."""
        return bool(self.tables or self.constants or self.waived or self._open)

    def require_table(self) -> "Audit":
        """This audit. Raises NoTableError, with what the file holds, if nothing was judged."""
        if not self.has_table:
            raise no_table_error(self.sources, self.skipped)
        return self

    @property
    def verdict(self) -> Verdict:
        """The worst verdict of any table. A damaged one that was not audited is undecided."""
        verdicts = [table.verdict for table in self.tables + self.constants] + self._open
        return max(verdicts or ["consistent" if self.waived else "undecided"], key=VERDICTS.index)

    @property
    def _open(self) -> list[Verdict]:
        return ["undecided" for part in self.skipped if part.suspect]

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Every faulty entry, table by table."""
        return tuple(f for table in self.tables + self.constants for f in table.findings)

    def passes(self, table: TableAudit) -> bool:
        """Whether the table reaches what the options ask."""
        return self.standard.status(table) == 0

    @property
    def exit_status(self) -> int:
        """1 if a table fails, else 3 if one is undecided, else 0; 2 if there is none."""
        statuses = {self.standard.status(table) for table in self.tables + self.constants}
        statuses.update([3] * len(self._open) + [0] * len(self.waived))
        return next((status for status in (1, 3, 0) if status in statuses), 2)

    def __bool__(self) -> bool:
        return self.exit_status == 0

    def to_dict(self) -> dict[str, object]:
        """What `certquad audit --json` prints."""
        shown = self.with_replacements()
        return {
            "tables": [table.to_dict() for table in shown.tables],
            "verdict": self.verdict,
            "skipped": [vars(skipped).copy() for skipped in self.skipped],
            "constants": [table.to_dict() for table in shown.constants],
            "waived": [table.to_dict() for table in self.waived],
        }

    def with_replacements(self) -> "Audit":
        """This audit as the reports show it: each finding at the text that is to be replaced."""
        meant = {id(finding): _meant(finding) for finding in self.findings}
        found = replacements(c for corrections in meant.values() for c in corrections)

        def shown(finding: Finding) -> Finding:
            if not (meant[id(finding)] and finding.number and finding.number in found):
                return finding
            entry, (place, text) = finding.number, found[finding.number]
            if (entry.scale != 1 or entry.offset) and place.start == entry.origin.start:
                literal = Correction(entry, _value(finding)).literal
                finding = replace(
                    finding, correct=decimal_text(literal, max(entry.digits, 17) + 10)
                )
            if place is not entry:
                finding = replace(
                    finding, line=place.line, printed=place.text.strip(), number=place
                )
            return replace(finding, replacement=text.strip())

        tables, constants = (
            tuple(replace(table, findings=tuple(map(shown, table.findings))) for table in judged)
            for judged in (self.tables, self.constants)
        )
        return replace(self, tables=tables, constants=constants)

    def repair(self) -> Fix:
        """What can safely be mended of the findings. It writes nothing."""
        corrections = (c for finding in self.findings for c in finding.corrections)
        return rewrite(
            corrections, ((f.line, f.why_left) for f in self.findings if not f.correction)
        )

    def fix(self, path: PathLike) -> Fix:
        """Write a copy of the file with only the faulty numbers changed."""
        if not self.sources:
            raise InputError("only a file can be fixed; for arrays, the findings give the values")
        return self.repair().write_copy(self.sources, path)


def _value(finding: Finding) -> Fraction:
    return Fraction(Decimal(finding.correct))  # Fraction alone refuses thousands of digits


def _meant(finding: Finding) -> tuple[Correction, ...]:
    """Its corrections, or else the one that is not safe to make unasked."""
    if finding.correction or not (finding.number and finding.correct):
        return finding.corrections
    return (Correction(finding.number, _value(finding)),)

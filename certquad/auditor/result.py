"""What an audit finds."""

from dataclasses import dataclass, field
from typing import Literal

from certquad.auditor.repair.fixing import Fix, write_fixed
from certquad.auditor.repair.rewrite import Correction
from certquad.files import PathLike
from certquad.reading.number import Number
from certquad.reading.source import Source
from certquad.tables.table import Skipped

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

    def to_dict(self) -> dict[str, object]:
        source = self.number.source if self.number else None
        return {
            "column": self.column,
            "line": self.line,
            "printed": self.printed,
            "correct": self.correct,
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
    is_odd: bool = field(default=False, repr=False)
    """Whether its rule or its mass differs from those of the tables beside it."""

    def to_dict(self) -> dict[str, object]:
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
        }


@dataclass(frozen=True)
class Audit:
    """The verdicts on the tables of one input. It is true if `certquad audit` would exit 0."""

    tables: tuple[TableAudit, ...]
    skipped: tuple[Skipped, ...] = ()
    """Numbers that look like a table and were not audited."""
    required_digits: int | None = None
    sources: tuple[Source, ...] = field(default=(), repr=False, compare=False)

    @property
    def verdict(self) -> Verdict:
        """The worst verdict of any table. A damaged one that was not audited is undecided."""
        return max([table.verdict for table in self.tables] + self._open, key=VERDICTS.index)

    @property
    def _open(self) -> list[Verdict]:
        return ["undecided" for part in self.skipped if part.suspect]

    @property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(finding for table in self.tables for finding in table.findings)

    def passes(self, table: TableAudit) -> bool:
        if table.verdict == "imprecise" and self.required_digits is not None:
            return (table.digits or 0) >= self.required_digits
        return table.verdict in ("correct", "consistent")

    @property
    def exit_status(self) -> int:
        failed = {table.verdict for table in self.tables if not self.passes(table)}
        failed.update(self._open)
        return 0 if not failed else 3 if failed == {"undecided"} else 1

    def __bool__(self) -> bool:
        return self.exit_status == 0

    def to_dict(self) -> dict[str, object]:
        """What `certquad audit --json` prints."""
        return {
            "tables": [table.to_dict() for table in self.tables],
            "verdict": self.verdict,
            "skipped": [vars(skipped).copy() for skipped in self.skipped],
        }

    def fix(self, path: PathLike) -> Fix:
        """Write a copy of the file with only the faulty numbers changed."""
        corrections = [finding.correction for finding in self.findings if finding.correction]
        rows = [(f.line, f.kind) for f in self.findings if not f.correction]
        return write_fixed(self.sources, corrections, rows, path)

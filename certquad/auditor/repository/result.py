"""What the audit of many files finds."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from certquad.errors import counted

if TYPE_CHECKING:
    from certquad.auditor.result import Audit, Finding, TableAudit, Verdict


@dataclass(frozen=True)
class FileAudit:
    """The audit of one file, under the name by which it was found."""

    name: str
    audit: Audit
    constants: int
    """How many of its numbers were held against certified values, in tables or not."""

    @classmethod
    def of(cls, name: str, audit: Audit) -> FileAudit:
        """With the graded numbers counted and let go, as a run has millions of them."""
        return cls(name, replace(audit, accounted=frozenset()), len(audit.accounted))

    @property
    def failures(self) -> Audit:
        """The part of the audit that fails. Where only blunders do, it has no noise."""
        audit = self.audit
        is_noise_allowed = audit.fail_on == "wrong" and not (
            audit.required_digits or audit.min_digits
        )

        def failing(tables: tuple[TableAudit, ...]) -> tuple[TableAudit, ...]:
            return tuple(
                replace(t, findings=tuple(f for f in t.findings if f.is_blunder))
                if is_noise_allowed
                else t
                for t in tables
                if not audit.passes(t)
            )

        return replace(
            audit,
            tables=failing(audit.tables),
            constants=failing(audit.constants),
            waived=(),
            skipped=tuple(part for part in audit.skipped if part.suspect),
        )


@dataclass(frozen=True)
class UnreadFile:
    """A file that may hold a table and could not be read. It does not change the exit status."""

    name: str
    reason: str


@dataclass(frozen=True)
class RepositoryAudit:
    """The verdicts on a folder or a list of paths. It is true if `certquad audit` would exit 0."""

    files: tuple[FileAudit, ...]
    """Those in which something was judged or recognised."""
    file_count: int
    """How many were looked at, whatever they held."""
    binary_count: int = 0
    unread: tuple[UnreadFile, ...] = ()

    @property
    def tables(self) -> tuple[TableAudit, ...]:
        """The tables of all files."""
        return tuple(table for file in self.files for table in file.audit.tables)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The faulty entries of all files, in tables or not."""
        return tuple(finding for file in self.files for finding in file.audit.findings)

    @property
    def verdict(self) -> Verdict | None:
        """The worst verdict in any file, or None if nothing was judged."""
        verdicts = {file.audit.verdict for file in self.files if file.audit.has_table}
        if not verdicts:
            return None
        from certquad.auditor.result import VERDICTS

        return max(verdicts, key=VERDICTS.index)

    @property
    def exit_status(self) -> int:
        """1 if a file fails, else 3 if one is undecided, else 0."""
        statuses = {file.audit.exit_status for file in self.files}
        return next((status for status in (1, 3) if status in statuses), 0)

    def __bool__(self) -> bool:
        return self.exit_status == 0

    @property
    def counts(self) -> dict[str, int]:
        """Of files (all, binary, unread), of tables (judged, waived), and of constants."""
        return {
            "files": self.file_count,
            "binary": self.binary_count,
            "unread": len(self.unread),
            "tables": len(self.tables),
            "waived": sum(len(file.audit.waived) for file in self.files),
            "constants": sum(file.constants for file in self.files),
        }

    def summary(self) -> str:
        """The closing line: what was looked at, and how many files fail."""
        counts = self.counts
        aside = [f"{counts[key]} {key}" for key in ("binary", "unread") if counts[key]]
        files = counted(counts["files"], "file") + f" ({', '.join(aside)})" * bool(aside)
        found = [counted(counts["tables"], "table"), counted(counts["constants"], "constant")]
        found += [f"{counts['waived']} waived"] * bool(counts["waived"])
        statuses = [file.audit.exit_status for file in self.files]
        outcome = [
            f"{counted(count, 'file')} {word}"
            for status, word in ((1, "failed"), (3, "undecided"))
            if (count := statuses.count(status))
        ]
        return f"{', '.join([files, *found])}: {', '.join(outcome) or 'no fault found'}"

    def to_dict(self) -> dict[str, Any]:
        """What `certquad audit --json` prints: the lists of one file's, each item with its file."""
        document: dict[str, Any] = {"tables": [], "constants": [], "waived": [], "skipped": []}
        for file in self.files:
            for key, items in file.audit.to_dict().items():
                if key in document and isinstance(items, list):
                    document[key] += ({"file": file.name, **item} for item in items)
        unread = [{"file": each.name, "reason": each.reason} for each in self.unread]
        return document | {"verdict": self.verdict, "unread": unread, "counts": self.counts}

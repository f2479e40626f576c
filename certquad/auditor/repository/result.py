"""What the audit of many files finds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from certquad.errors import counted, printable

if TYPE_CHECKING:
    from certquad.auditor.result import Audit, Finding, TableAudit, Verdict

_UNCHECKED = {
    "waived": "waived table",
    "skipped": "other array",
    "unread": "unread file",
    "binary": "binary file",
    "excluded": "excluded file",
}


@dataclass(frozen=True)
class FileAudit:
    """The audit of one file, under the name by which it was found."""

    name: str
    audit: Audit
    constants: int
    """How many of its numbers were held against certified values, in tables or not.

    The faulty ones that are waived do not count."""

    @classmethod
    def of(cls, name: str, audit: Audit) -> FileAudit:
        """With the graded numbers counted and let go, as a run has millions of them."""
        waived = {f.number.origin for table in audit.waived for f in table.findings if f.number}
        return cls(name, replace(audit, accounted=frozenset()), len(audit.accounted - waived))

    @property
    def reported(self) -> Audit:
        """The tables that fail or are judged as printed, with only the findings that fail them."""
        audit = self.audit
        is_noise_allowed = audit.fail_on == "wrong" and not (
            audit.required_digits or audit.min_digits
        )

        def kept(tables: tuple[TableAudit, ...]) -> Iterator[TableAudit]:
            for table in tables:
                if not audit.passes(table):
                    findings = (f for f in table.findings if f.is_blunder or not is_noise_allowed)
                    yield replace(table, findings=tuple(findings))
                elif table.later_code:
                    yield replace(table, findings=())

        return replace(
            audit,
            tables=tuple(kept(audit.tables)),
            constants=tuple(kept(audit.constants)),
            waived=(),
            skipped=tuple(part for part in audit.skipped if part.suspect),
        )


@dataclass(frozen=True)
class UnreadFile:
    """A file that was found and could not be read. It does not change the exit status."""

    name: str
    reason: str


@dataclass(frozen=True)
class RepositoryAudit:
    """The verdicts on a folder or a list of paths. It is true if `certquad audit` would exit 0."""

    files: tuple[FileAudit, ...]
    """Those in which something was judged, recognised or skipped."""
    file_count: int
    """How many were looked at, whatever they held."""
    binary_count: int = 0
    unread: tuple[UnreadFile, ...] = ()
    excluded_count: int = 0
    """How many more the settings or --exclude left out."""
    settings: dict[str, int] = field(default_factory=dict)
    """The files of settings that were used, each with the number of files that it excluded."""
    notes: tuple[str, ...] = ()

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
        """Of files, of tables, of constants, and of the arrays that are in no table (skipped)."""
        return {
            "files": self.file_count,
            "binary": self.binary_count,
            "unread": len(self.unread),
            "excluded": self.excluded_count,
            "tables": len(self.tables),
            "as_printed": sum(bool(table.later_code) for table in self.tables),
            "waived": sum(len(file.audit.waived) for file in self.files),
            "constants": sum(file.constants for file in self.files),
            "skipped": sum(len(file.audit.skipped) for file in self.files),
        }

    def summary(self) -> str:
        """The closing line: what was checked and how it fared, what was not, and the settings."""
        counts = self.counts
        tables, constants = (counted(counts[f"{noun}s"], noun) for noun in ("table", "constant"))
        tables += f" ({counts['as_printed']} only as printed)" * bool(counts["as_printed"])
        statuses = [file.audit.exit_status for file in self.files]
        outcome = [
            f"{counted(count, 'file')} {word}"
            for status, word in ((1, "failed"), (3, "undecided"))
            if (count := statuses.count(status))
        ]
        if counts["tables"] or counts["constants"]:
            passed = f"{'only noise' if self.verdict == 'imprecise' else 'no fault'} found in them"
            checked = [f"{tables} and {constants} checked", *(outcome or [passed])]
        else:
            checked = ["nothing was checked", *outcome]
        unchecked = [counted(counts[key], noun) for key, noun in _UNCHECKED.items() if counts[key]]
        settings = [
            name + f" (excludes {counted(count, 'file')})" * bool(count)
            for name, count in self.settings.items()
        ]
        parts = {counted(self.file_count, "file"): checked, "not checked": unchecked}
        parts["settings"] = settings
        clauses = [f"{title}: {', '.join(items)}" for title, items in parts.items() if items]
        return printable("; ".join([*clauses, *self.notes]))

    def to_dict(self) -> dict[str, Any]:
        """What `certquad audit --json` prints: the lists of one file's, each item with its file."""
        document: dict[str, Any] = {"tables": [], "constants": [], "waived": [], "skipped": []}
        for file in self.files:
            for key, items in file.audit.to_dict().items():
                if key in document and isinstance(items, list):
                    document[key] += ({"file": file.name, **item} for item in items)
        unread = [{"file": each.name, "reason": each.reason} for each in self.unread]
        settings = [{"file": name, "excluded": count} for name, count in self.settings.items()]
        return document | {
            "verdict": self.verdict,
            "unread": unread,
            "counts": self.counts,
            "settings": settings,
            "notes": list(self.notes),
        }

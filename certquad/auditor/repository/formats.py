"""A run as one line for each fault, as GitHub's annotations, or as SARIF 2.1.0.

Names of files and text from them stay text: nothing in them can start a line, a command or a link.
"""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from certquad.auditor.repository.result import FileAudit, RepositoryAudit
from certquad.errors import printable, shortened
from certquad.version import VERSION

if TYPE_CHECKING:
    from certquad.auditor.repair.rewrite import Change
    from certquad.auditor.result import Audit, Finding, TableAudit
    from certquad.sheets.number import Number
    from certquad.sheets.source import Source

_SARIF_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)


@dataclass(frozen=True, order=True)
class Message:
    """One fault at one place: an entry, or a table as a whole."""

    name: str
    line: int
    column: int
    kind: str
    text: str
    level: str
    """As in SARIF: "error" fails, "warning" is undecided, and "note" is noise that passes."""


def messages(file: FileAudit, in_full: bool = False) -> dict[Message, Number | None]:
    """What fails, in the order of the file, each with its entry. `in_full` adds passing noise."""
    audit = file.audit if in_full else file.failures
    found: dict[tuple[object, ...], tuple[Message, Number | None]] = {}
    for is_loose, tables in enumerate((audit.tables, audit.constants)):
        for table in tables:
            for message, number in _of_table(file.name, audit, table, bool(is_loose)):
                # Two tables can share an entry.
                place = (number.source, number.start) if number else (message,)
                found.setdefault((*place, message.kind), (message, number))
    for part in audit.skipped:
        if part.suspect:
            text = f"{part.name}: {part.reason}" if part.name else part.reason
            message = Message(file.name, max(part.line, 1), 1, "undecided", text, "warning")
            found[message,] = message, None
    return dict(sorted(found.values(), key=lambda pair: pair[0]))


def _of_table(
    name: str, audit: Audit, table: TableAudit, is_loose: bool
) -> Iterator[tuple[Message, Number | None]]:
    status = audit.standard.status(table)
    level = {0: "note", 1: "error", 3: "warning"}[status]
    rule = table.description.partition(", for ")[0].removeprefix("near misses of ")
    for finding in table.findings:
        source = finding.number.source if finding.number else None
        about = f"{finding.column}; {rule}" if rule else finding.column
        text = f"{_correction(finding)} ({about}{'; a guess at what was meant' * is_loose})"
        place = source.name if source else name, max(finding.line, 1), finding.position or 1
        yield Message(*place, finding.kind, text, level), finding.number
    if status and (not table.findings or table.verdict == "undecided"):
        kind: str = table.verdict
        sentences = [f"{table.description}."] * bool(table.description) + list(table.notes)
        if kind in ("correct", "consistent"):
            kind = "too few digits"
            sentences = [f"{table.digits or 'no'} digits are shown to hold, of {audit.min_digits}"]
        text = f"{table.name}: {' '.join(sentences)}"
        yield Message(name, max(table.line, 1), 1, kind, text, level), None


def _correction(finding: Finding) -> str:
    from certquad.auditor.repair.rewrite import respell

    right = respell(finding.correction) if finding.correction else finding.correct
    printed, right = (shortened(" ".join(text.split())) for text in (finding.printed, right))
    return f"{printed or 'nothing'}, should be {right}" if right else printed or "nothing"


def shown(name: str) -> str:
    """A file's name at the start of a line, where GitHub would take :: for a command."""
    return printable(f"./{name}" if name.lstrip().startswith("::") else name)


def concise(message: Message) -> tuple[str, str, str]:
    """The three parts of `file:line:column: kind: printed, should be right`."""
    place = f"{shown(message.name)}:{message.line}:{message.column}"
    return place, message.kind, printable(message.text)


def github(message: Message) -> str:
    """A workflow command that annotates the line."""
    command = "notice" if message.level == "note" else message.level
    name = _escaped(Path(message.name).as_posix(), ":,")
    title = _escaped(f"certquad ({message.kind})", ":,")
    place = f"file={name},line={message.line},col={message.column}"
    return f"::{command} {place},title={title}::{_escaped(': '.join(concise(message)))}"


def _escaped(text: str, more: str = "") -> str:
    return printable(re.sub(f"[%\r\n{more}]", lambda match: f"%{ord(match[0]):02X}", text))


def sarif(result: RepositoryAudit, in_full: bool = False) -> dict[str, Any]:
    """The log of one run, with the repairs as fixes and the unread files as notifications."""
    results = [each for file in result.files for each in _sarif_results(file, in_full)]
    rules = [
        {"id": rule, "shortDescription": {"text": f"Quadrature table: {rule.replace('-', ' ')}"}}
        for rule in sorted({each["ruleId"] for each in results})
    ]
    notifications = [
        {
            "level": "note",
            "message": _sarif_text(file.reason),
            "locations": [{"physicalLocation": {"artifactLocation": _artifact(file.name)}}],
        }
        for file in result.unread
    ]
    run = {
        "tool": {"driver": {"name": "certquad", "version": VERSION, "rules": rules}},
        "invocations": [{"executionSuccessful": True, "toolExecutionNotifications": notifications}],
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": results,
        "properties": result.counts,
    }
    return {"$schema": _SARIF_SCHEMA, "version": "2.1.0", "runs": [run]}


def _sarif_results(file: FileAudit, in_full: bool) -> Iterator[dict[str, Any]]:
    from certquad.auditor.repository.patching import Repair

    changes: dict[Number | None, list[Change]] = defaultdict(list)
    repair = Repair.of(file)
    for change in repair.changes if repair.is_text else ():
        for mended in change.mends:
            changes[mended].append(change)
    for message, number in messages(file, in_full).items():
        region = {"startLine": message.line, "startColumn": message.column}
        if number and number.source and number.source.encoding and number.text:
            region = _region(number.source, number.start, number.end)
        location = {"artifactLocation": _artifact(message.name), "region": region}
        result = {
            "ruleId": message.kind.replace(" ", "-"),
            "level": message.level,
            "message": _sarif_text(f"{message.kind}: {message.text}"),
            "locations": [{"physicalLocation": location}],
        }
        yield result | ({"fixes": [_fix(changes[number])]} if number in changes else {})


def _fix(changes: list[Change]) -> dict[str, Any]:
    replacements = [
        {
            "deletedRegion": _region(change.source, change.start, change.end),
            "insertedContent": {"text": change.text},
        }
        for change in changes
    ]
    artifact = {"artifactLocation": _artifact(changes[0].source.name), "replacements": replacements}
    return {"description": {"text": "Correct the number"}, "artifactChanges": [artifact]}


def _region(source: Source, start: int, end: int) -> dict[str, int]:
    region = {}
    for key, position in (("start", start), ("end", end)):
        region[f"{key}Line"] = line = source.line_of(position)
        region[f"{key}Column"] = position - source.line_starts[line - 1] + 1
    return region


def _artifact(name: str) -> dict[str, str]:
    """Relative to the current folder where it lies below that, as code scanning expects."""
    path = Path(os.path.abspath(name))  # links are to stay as the user named them
    if not path.is_relative_to(Path.cwd()):
        return {"uri": path.as_uri()}
    return {"uri": quote(os.fsencode(path.relative_to(Path.cwd()).as_posix()))}


def _sarif_text(text: str) -> dict[str, str]:
    """Braces would be placeholders (section 3.11.5), and [text](target) a link (3.11.6)."""
    text = printable(text).replace("{", "{{").replace("}", "}}")
    return {"text": re.sub(r"[][\\]", r"\\\g<0>", text) if "](" in text else text}

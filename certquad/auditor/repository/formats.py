"""A run as one line for each fault, or as GitHub's annotations.

Names of files and text from them stay text: nothing in them can start a line or a command.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from certquad.auditor.repository.listing import project_of
from certquad.errors import printable, shortened

if TYPE_CHECKING:
    from certquad.auditor.repository.result import FileAudit
    from certquad.auditor.result import Audit, Finding, TableAudit
    from certquad.sheets.number import Number


@dataclass(frozen=True, order=True)
class Message:
    """What is to be said at one place: of an entry, or of a table as a whole."""

    name: str
    line: int
    column: int
    kind: str
    text: str
    level: str
    """As in SARIF: "error" fails, "warning" is undecided, and "note" passes."""
    number: Number | None = field(default=None, compare=False)


def messages(file: FileAudit, in_full: bool = False) -> list[Message]:
    """What is reported of a file, in its order. `in_full` adds the noise that passes."""
    audit = (file.audit if in_full else file.reported).with_replacements()
    found: dict[object, Message] = {}
    for is_loose, tables in enumerate((audit.tables, audit.constants)):
        for table in tables:
            for message in _of_table(file.name, audit, table, bool(is_loose)):
                number = message.number  # two tables can share it
                key = (number.source, number.start, message.kind) if number else message
                found.setdefault(key, message)
    for part in audit.skipped:
        if part.suspect:
            text = f"{part.name}: {part.reason}" if part.name else part.reason
            message = Message(file.name, max(part.line, 1), 1, "undecided", text, "warning")
            found[message] = message
    return sorted(found.values())


def _of_table(name: str, audit: Audit, table: TableAudit, is_loose: bool) -> Iterator[Message]:
    status = audit.standard.status(table)
    level = {0: "note", 1: "error", 3: "warning"}[status]
    rule = table.description.partition(", for ")[0].removeprefix("near misses of ")
    for finding in table.findings:
        source = finding.number.source if finding.number else None
        about = f"{finding.column}; {rule}" if rule else finding.column
        text = f"{_correction(finding)} ({about}{'; a guess at what was meant' * is_loose})"
        place = source.name if source else name, max(finding.line, 1), finding.position or 1
        yield Message(*place, finding.kind, text, level, finding.number)
    place = name, max(table.line, 1), 1
    if table.later_code:
        is_cause = status == 3 and table.verdict != "undecided"
        text = f"{table.name}: {table.later_code}" + ", so --min-digits is undecided" * is_cause
        yield Message(*place, "judged as printed", text, "warning" if is_cause else "note")
    if table.verdict in ("correct", "consistent"):
        if (table.digits or 0) < (audit.min_digits or 0):
            text = f"{table.digits or 'no'} digits are shown to hold, of {audit.min_digits}"
            yield Message(*place, "too few digits", f"{table.name}: {text}", level)
    elif status and (not table.findings or table.verdict == "undecided"):
        sentences = [f"{table.description}."] * bool(table.description) + list(table.notes)
        yield Message(*place, table.verdict, f"{table.name}: {' '.join(sentences)}", level)


def _correction(finding: Finding) -> str:
    printed = shortened(" ".join(finding.printed.split())) or "nothing"
    right = shortened(" ".join(finding.replacement.split()) or finding.correct)
    verb = "should be" if finding.replacement or not finding.printed else "the entry should come to"
    return f"{printed}, {verb} {right}" if right else printed


def shown(name: str) -> str:
    """A file's name at the start of a line, where GitHub would take :: for a command."""
    return printable(f"./{name}" if name.lstrip().startswith("::") else name)


def from_root(name: str, root: str | None) -> Path:
    """The path by which GitHub knows a file: from the root of its repository, and through no link.

    `root` is that of the named paths, if they share one. Outside a repository the current folder
    serves, and outside that too the path is absolute.
    """
    real = Path(os.path.realpath(name))
    base = root or project_of(str(real)) or os.path.realpath(os.curdir)
    return real.relative_to(base) if real.is_relative_to(base) else real


def concise(message: Message) -> tuple[str, str, str]:
    """The three parts of `file:line:column: kind: printed, should be right`."""
    place = f"{shown(message.name)}:{message.line}:{message.column}"
    return place, message.kind, printable(message.text)


def github(message: Message, root: str | None) -> str:
    """A workflow command that annotates the line."""
    message = replace(message, name=from_root(message.name, root).as_posix())
    command = "notice" if message.level == "note" else message.level
    title = _escaped(f"certquad ({message.kind})", ":,")
    place = f"file={_escaped(message.name, ':,')},line={message.line},col={message.column}"
    return f"::{command} {place},title={title}::{_escaped(': '.join(concise(message)))}"


def _escaped(text: str, more: str = "") -> str:
    return printable(re.sub(f"[%\r\n{more}]", lambda match: f"%{ord(match[0]):02X}", text))

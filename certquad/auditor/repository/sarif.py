"""A run as SARIF 2.1.0, with what GitHub's code scanning requires of it."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from certquad.auditor.repair.fix import Change
from certquad.auditor.repository.formats import from_root, messages
from certquad.auditor.repository.result import FileAudit, RepositoryAudit
from certquad.errors import printable
from certquad.sheets.number import Number
from certquad.sheets.source import Source
from certquad.version import VERSION

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_MEND = "Put in the value that the message gives. `certquad audit --diff` prints the safe repairs."
_LOOK = "`certquad audit FILE` gives the reasons, and the options that settle them."
_RULES = {
    "undecided": ("A quadrature table could be neither confirmed nor refuted.", _LOOK),
    "wrong|imprecise": ("A quadrature table misses the rule or the degree that is meant.", _LOOK),
    "judged as printed": (
        "Later code may change a quadrature table, so only its printed values were checked.",
        "Write out the values that the program computes, and audit those.",
    ),
    "too few digits": (
        "Fewer digits of a quadrature table hold than its other entries have, or than is asked.",
        "Print more digits. `certquad generate` gives any number of them.",
    ),
    "mass": (
        "All weights of a quadrature table are off by one factor.",
        "If the factor is meant, give --any-mass. If not, give --weight to have them mended.",
    ),
    ".* (row|entry)": (
        "A quadrature table lacks a row or an entry of its rule, or has one too many.",
        "Add or remove it by hand. A repair never changes the shape of a table.",
    ),
    ".* literal": (
        "A literal has a narrower type than its array, so the compiler drops digits.",
        _MEND,
    ),
    "noise|.* precision": (
        "The last digits of a node or weight differ from its certified value.",
        f"{_MEND} --fail-on wrong lets such digits pass.",
    ),
    ".*": ("A node or weight of a quadrature rule differs from its certified value.", _MEND),
}
"""The description and the help of each kind of message. The first pattern that matches holds."""


def sarif(result: RepositoryAudit, root: str | None, in_full: bool = False) -> dict[str, Any]:
    """The log of one run, with the repairs as fixes and what was not checked as notifications."""
    results = [each for file in result.files for each in _results(file, root, in_full)]
    rules = [_rule(name) for name in sorted({each["ruleId"] for each in results})]
    notifications = [
        {
            "level": "note",
            "message": _text(file.reason),
            "locations": [{"physicalLocation": {"artifactLocation": _artifact(file.name, root)}}],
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
    return {"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}


def _rule(name: str) -> dict[str, Any]:
    kind = name.replace("-", " ")
    description, advice = next(texts for key, texts in _RULES.items() if re.fullmatch(key, kind))
    return {
        "id": name,
        "shortDescription": {"text": f"Quadrature table: {kind}"},
        "fullDescription": {"text": description},
        "help": {"text": advice},
    }


def _results(file: FileAudit, root: str | None, in_full: bool) -> Iterator[dict[str, Any]]:
    changes: dict[Number | None, list[Change]] = defaultdict(list)
    fix = file.reported.repair()
    for change in fix.changes if fix.is_text else ():
        for mended in {number for entry in change.mends for number in (entry, entry.origin)}:
            changes[mended].append(change)
    for message in messages(file, in_full):
        number, line, column = message.number, message.line, message.column
        region = {"startLine": line, "startColumn": column, "endLine": line, "endColumn": column}
        if number and number.source and number.source.encoding and number.text:
            region = _region(number.source, number.start, number.end)
        location = {"artifactLocation": _artifact(message.name, root), "region": region}
        result = {
            "ruleId": message.kind.replace(" ", "-"),
            "level": message.level,
            "message": _text(f"{message.kind}: {message.text}"),
            "locations": [{"physicalLocation": location}],
        }
        yield result | ({"fixes": [_fix(changes[number], root)]} if number in changes else {})


def _fix(changes: list[Change], root: str | None) -> dict[str, Any]:
    replacements = [
        {
            "deletedRegion": _region(change.source, change.start, change.end),
            "insertedContent": {"text": change.text},
        }
        for change in changes
    ]
    location = _artifact(changes[0].source.name, root)
    artifact = {"artifactLocation": location, "replacements": replacements}
    return {"description": {"text": "Correct the number"}, "artifactChanges": [artifact]}


def _region(source: Source, start: int, end: int) -> dict[str, int]:
    region = {}
    for key, position in (("start", start), ("end", end)):
        region[f"{key}Line"] = line = source.line_of(position)
        region[f"{key}Column"] = position - source.line_starts[line - 1] + 1
    return region


def _artifact(name: str, root: str | None) -> dict[str, str]:
    path = from_root(name, root)
    return {"uri": path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))}


def _text(text: str) -> dict[str, str]:
    """Braces would be placeholders (section 3.11.5), and [text](target) a link (3.11.6)."""
    text = printable(text).replace("{", "{{").replace("}", "}}")
    return {"text": re.sub(r"[][\\]", r"\\\g<0>", text) if "](" in text else text}

"""The comment `certquad: ignore`, which excuses a table or some long numbers."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import takewhile

from certquad.auditor.result import Audit, TableAudit
from certquad.auditor.source.formats import comments_in
from certquad.sheets.source import Source

_WAIVER = re.compile(r"certquad: ?ignore(?![\w-])", re.IGNORECASE)
_ONLY_COMMENT_MARKS = re.compile(r"[cC]?\W*")
_BLANK = re.compile(r'\s*+(?:" *+\\n",|"cell_type".*)?')  # also in a notebook, or a new cell there
_DECIMAL = re.compile(r"\.[0-9]|[0-9]\.")
_REACH = 6
"""A declaration, or the head of a printed table, has no more lines before its first number."""


def with_waivers(audit: Audit) -> Audit:
    """The audit, with what fails and is excused moved to `waived`.

    A waiver excuses the table that begins, or has a fault, on its line; else the one that begins
    just below. It excuses the long numbers of its line, or if it stands alone, of its paragraph.
    """
    waivers = [(source, line) for source in audit.sources for line in _waiver_lines(source)]
    if not waivers:
        return audit
    suspects = [part for part in audit.skipped if part.suspect]
    starts = {line for table in audit.tables for line in _lines_of(table)}
    starts.update(part.line for part in suspects)
    chosen = {_start_after(source, line, starts) for source, line in waivers}
    covered = {each for source, line in waivers for each in _covered(source, line)}
    waived = [
        table
        for table in audit.tables
        if chosen & _lines_of(table) and (table.findings or not audit.passes(table))
    ]
    tables = tuple(table for table in audit.tables if table not in waived)
    excused = [part for part in suspects if part.line in chosen]
    waived += (TableAudit("undecided", part.name, part.line, 0) for part in excused)
    constants: list[TableAudit] = []
    for verdict in audit.constants:
        waived += _part_of(verdict, covered, is_inside=True)
        constants += _part_of(verdict, covered, is_inside=False)
    return replace(
        audit,
        tables=tables,
        constants=tuple(constants),
        skipped=tuple(part for part in audit.skipped if part not in excused),
        waived=tuple(sorted(waived, key=lambda table: table.line)),
    )


def _waiver_lines(source: Source) -> Iterator[int]:
    """The same words in a string, a cell or running text are no waiver."""
    if source.sheet is None and _WAIVER.search(source.text):
        for start, end in comments_in(source):
            yield from (
                source.line_of(m.start()) for m in _WAIVER.finditer(source.text, start, end)
            )


def _lines_of(table: TableAudit) -> set[int]:
    return {table.line, *table.lines, *(finding.line for finding in table.findings)}


def _before_waiver(source: Source, line: int) -> str:
    return _WAIVER.split(source.line_text(line))[0]


def _start_after(source: Source, line: int, starts: Collection[int]) -> int | None:
    """It does not pass other numbers, so that a waiver left behind excuses no other table."""
    for each in range(line, min(line + _REACH, len(source.line_starts)) + 1):
        if each in starts:
            return each
        if _DECIMAL.search(_before_waiver(source, each)):
            break
    return None


def _covered(source: Source, line: int) -> Iterator[int]:
    yield line
    if _ONLY_COMMENT_MARKS.fullmatch(_before_waiver(source, line)):
        following = range(line + 1, len(source.line_starts) + 1)
        yield from takewhile(lambda each: not _BLANK.fullmatch(source.line_text(each)), following)


def _part_of(verdict: TableAudit, lines: set[int], is_inside: bool) -> Iterator[TableAudit]:
    """The verdict on those of its long numbers that are inside these lines, or outside, if any."""
    findings = tuple(f for f in verdict.findings if (f.line in lines) == is_inside)
    if findings:
        yield replace(
            verdict,
            verdict="wrong" if any(f.is_blunder for f in findings) else "imprecise",
            line=findings[0].line,
            digits=min(f.digits for f in findings),
            findings=findings,
        )

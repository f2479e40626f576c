"""Output for people: aligned tables, and a progress bar for long work."""

import json
import re
import sys
import textwrap
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from certquad import progress
from certquad.errors import printable

if TYPE_CHECKING:
    from rich.progress import Progress

PAGE_WIDTH = 80
_BLANK = re.compile(r"(?<=\S) (?=\S)(?![^ ]*[])](?![^ ,;]))")
"""A single blank, but not that before the end of an interval such as [0, 1]."""
_QUIET_SECONDS = 0.7
_REDRAW_SECONDS = 0.1


def table(rows: Sequence[Sequence[object]], alignment: str, gap: str = "  ") -> str:
    """The rows in columns. `alignment` has a "<" or a ">" for each column."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    formats = [f"{side}{width}" for side, width in zip(alignment, widths, strict=True)]
    return "\n".join(gap.join(map(format, row, formats)).rstrip() for row in cells)


def fitted_table(rows: Sequence[Sequence[object]], alignment: str) -> str:
    """Like `table`, but columns past the page's width go below, after the first column again."""
    for gap in ("  ", " "):
        if _fits(whole := table(rows, alignment, gap)):
            return whole
    parts, first, end = [], 1, len(alignment)

    def columns(start: int, stop: int) -> str:
        kept = [0, *range(start, stop)]
        return table([[row[i] for i in kept] for row in rows], "".join(alignment[i] for i in kept))

    while first < end:
        stop = end
        while stop > first + 1 and not _fits(columns(first, stop)):
            stop -= 1
        parts.append(columns(first, stop))
        first = stop
    return "\n\n".join(parts)


def _fits(text: str) -> bool:
    return max(map(len, text.split("\n"))) <= PAGE_WIDTH


def wrapped(text: str) -> str:
    """A sentence within the page's width, its later lines indented."""
    return textwrap.fill(
        text, PAGE_WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )


def is_terminal() -> bool:
    """Whether a person reads standard output."""
    return sys.stdout.isatty()


def folded(text: str) -> str:
    """Each line within the page's width, broken after a clause where it can be.

    What is carried over stands four columns further in, and words are never broken. Only a
    terminal gets this: programs read a verdict line by line.
    """
    if not is_terminal():
        return text
    lines = []
    for line in text.split("\n"):
        margin = " " * (len(line) - len(line.lstrip(" ")) + 4)
        while len(line) > PAGE_WIDTH and (end := _end_of_line(line, len(margin))):
            lines.append(line[:end])
            line = margin + line[end + 1 :]
        lines.append(line)
    return "\n".join(lines)


def _end_of_line(line: str, margin: int) -> int | None:
    """The blank at which to break: the last that fits, by choice after a clause; else the first."""
    blanks = [blank.start() for blank in _BLANK.finditer(line, margin + 1)]
    fitting = [i for i in blanks if i <= PAGE_WIDTH]
    clauses = [i for i in fitting if line[i - 1] in ".,:;" and i > PAGE_WIDTH // 3]
    return max(clauses or fitting or blanks[:1], default=None)


def signs_text(negative: int, zero: int) -> str:
    """The cell of a table that tells the signs of a formula's weights."""
    counts = ((negative, "negative"), (zero, "zero"))
    return ", ".join(f"{count} {kind}" for count, kind in counts if count) or "positive"


def echo_json(document: object) -> None:
    """Print one JSON document."""
    click.echo(json.dumps(document, indent=1))


def note(text: str) -> None:
    """Print a remark that is no error on standard error."""
    click.echo(f"certquad: note: {printable(text)}", err=True)


@contextmanager
def warnings_as_notes() -> Iterator[None]:
    """Print the warnings of the work inside as plain messages, once it is done."""
    with warnings.catch_warnings(record=True) as caught:
        yield
    for warning in caught:
        note(str(warning.message))


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show the progress of the work inside on a terminal, once it has taken a while."""
    bar = _Bar()
    try:
        with progress.listening(bar.show if sys.stderr and sys.stderr.isatty() else None):
            yield
    finally:
        if bar.display is not None:
            bar.display.stop()


class _Bar:
    def __init__(self) -> None:
        self.display: Progress | None = None
        self._due = time.monotonic() + _QUIET_SECONDS

    def show(self, task: str, done: int, total: int) -> None:
        if time.monotonic() < self._due:
            return
        self.display = display = self.display or _start_display()
        display.update(display.task_ids[0], description=task, completed=done, total=max(total, 1))
        display.refresh()
        self._due = time.monotonic() + _REDRAW_SECONDS


def _start_display() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    display = Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    display.add_task("")
    display.start()
    display.console.show_cursor(True)  # Ctrl-C ends the process before anything could restore it
    return display

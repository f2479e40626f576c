"""Rows that are missing, repeated or unused.

Halves, embedded rules and padding are sound layouts, but each could also explain away a loss. So
every entry must be accounted for, and a layout must be borne out by its file.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from certquad.auditor.checks.entries import EXTRA_DIGITS
from certquad.auditor.checks.facts import Facts
from certquad.auditor.identify.alignment import Alignment
from certquad.auditor.identify.entries import Entries
from certquad.auditor.identify.match import Match
from certquad.auditor.identify.table import Table
from certquad.auditor.reference import Reference, middle
from certquad.auditor.result import Finding
from certquad.numerics.rounding import decimal_text

HABIT = 2
"""So many tables make a habit. One that differs from more than twice as many is the odd one."""


def row_findings(entries: Entries, reference: Reference, alignment: Alignment) -> Iterator[Finding]:
    """The rows that the table has too many, and those that it lacks."""
    placed = {index: row for row, index in enumerate(alignment.index) if index is not None}
    has_extra = None in alignment.index
    values = {entries.nodes[row].value for row in placed.values()} if has_extra else set()
    for node, index in zip(entries.nodes, alignment.index, strict=True):
        if index is None:
            kind = "repeated row" if node.value in values else "extra row"
            number = node.number
            yield Finding("node", number.line, number.text.strip(), "", kind, number=number)
    digits = max(entries.digits, 17) + EXTRA_DIGITS
    for index in alignment.missing:
        beside = placed[min(placed, key=lambda i: abs(i - index))]
        line = entries.nodes[beside].number.line
        right = decimal_text(middle(reference.nodes[index]), digits)
        yield Finding("node", line, "", right, "missing row")
        line = entries.weights[beside].number.line
        right = decimal_text(middle(reference.weights[index]), digits)
        yield Finding("weight", line, "", right, "missing row")


def without_omissions(
    match: Match, reference: Reference, alignment: Alignment
) -> tuple[Reference, Alignment, str]:
    """Code that sums over a half often treats the centre apart, and Lobatto's ends too."""
    n, recipe = match.candidate.points, match.candidate.recipe
    centre = n // 2 if match.side and n % 2 else None
    ends = {0, n - 1} if recipe.fixed_nodes else set()
    if alignment.missing == (centre,):
        return reference, replace(alignment, missing=()), "The row of the centre is left out."
    if (
        alignment.missing
        and ends.issuperset(alignment.missing)
        and (match.side or match.lacking > 1)
    ):
        return reference, replace(alignment, missing=()), "The rows of the ends are left out."
    if centre is not None and centre in alignment.index:
        weight = match.rows.w[alignment.index.index(centre)]
        if abs(2 * weight / match.weights[centre - match.trial.part.start] - 1) < 1e-4:
            weights = list(reference.weights)
            weights[centre] = weights[centre][0] / 2, weights[centre][1] / 2
            halved = replace(reference, weights=tuple(weights))
            return halved, alignment, "The weight of the centre is halved."
    return reference, alignment, ""


def unused_entries(tables: Sequence[Table]) -> Iterator[tuple[Table, str]]:
    """A question for each table whose arrays have an entry, other than 0, in no table."""
    graded = {number for table in tables for number in table.nodes + table.weights}
    for table in tables:
        for array in dict.fromkeys(table.arrays):
            if left := [n for n in array.numbers if n.value and n not in graded]:
                more = f" and {len(left) - 1} more" * (len(left) > 1)
                entry = (
                    f"{' '.join(left[0].text.split())} on line {left[0].line}{more} of {array.name}"
                )
                advice = "If that is meant, name the arrays with --nodes and --weights."
                yield table, f"No rule uses {entry}. {advice}"


def questions_of_layout(facts: Facts, series: Sequence[Facts]) -> Iterator[str]:
    """Half of a rule is also what is left of a full table that has lost the other half."""
    table, halves = facts.table, [other for other in series if other.is_half]
    if facts.omission and sum(other.omission == facts.omission for other in series) < HABIT:
        yield f"{facts.omission} If other code makes up for that, audit the values it computes."
    if not facts.is_half or table.alone or any(node.plus_minus for node in table.nodes):
        return
    full = [f for f in series if f.points > 1 and not f.is_half and f.setting == facts.setting]
    rooms = [max(len(table) + table.padding, *array.room, 0) for array in table.arrays]
    room = min(rooms, default=0)
    # Room that another half of the series has too says nothing of this one.
    is_shared = any(other is not facts and room in other.table.room for other in halves)
    is_embedded = sum(bool(node.value) for node in table.arrays[0].numbers) > len(table)
    is_odd = len(full) >= max(len(halves), HABIT - (len(table) == 1))
    if room >= facts.points and not (is_shared or is_embedded or facts.assumes("later code")):
        yield (
            f"It has room for {room} rows, so it may be a full table that has lost a half. "
            "If it is meant to be a half, audit it without the spare room."
        )
    elif is_odd:
        yield (
            "It is a half table, but others of its series are full, so it may have lost rows. "
            "If it is meant to be a half, audit it alone."
        )

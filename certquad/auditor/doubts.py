"""Why a file must not pass although every entry that was graded is right.

Half tables, embedded rules and padding are liberties that the reading takes. Each of them could
also explain away a blunder, so what they leave out must be accounted for.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from certquad.reading.document import Array, Unread
from certquad.tables.names import pattern_of
from certquad.tables.pairing import Pairing
from certquad.tables.table import Table

if TYPE_CHECKING:
    from certquad.auditor.result import TableAudit

_DIGITS = re.compile(r"[0-9]+")


def with_unused_entries_noted(tables: Sequence[Table]) -> list[Table]:
    """An entry other than 0 that is in no table casts doubt on the tables of its array."""
    graded = {number for table in tables for number in table.nodes + table.weights}

    def doubt(array: Array) -> str | None:
        left = [number for number in array.numbers if number.value and number not in graded]
        if not left:
            return None
        more = f" and {len(left) - 1} more" * (len(left) > 1)
        return (
            f"No rule uses {left[0].text.strip()} on line {left[0].line}{more} of {array.name}. "
            "If that is meant, name the arrays with --nodes and --weights."
        )

    doubts = {array: doubt(array) for array in {a for table in tables for a in table.arrays}}
    found = (tuple(dict.fromkeys(filter(None, map(doubts.get, t.arrays)))) for t in tables)
    return [replace(table, doubts=own) for table, own in zip(tables, found, strict=True)]


class Suspicion:
    """Which of the numbers that were not audited seem to be a damaged rule."""

    def __init__(self, pairing: Pairing) -> None:
        self.pairing = pairing
        audited = {array for table in pairing.tables for array in table.arrays}
        self._series = {_series(array) for array in audited if array.group is None}
        self._names = {_DIGITS.sub("#", array.name) for array in audited}

    def of_unread(self, unread: Unread) -> bool:
        """A table with a hole in it, or a list that is named like an audited array."""
        return unread.is_damaged or _DIGITS.sub("#", unread.name) in self._names

    def of_unpaired(self, array: Array) -> bool:
        """A column headed as weights, or an array that seems a rule with a free one beside it.

        The two do if they are named like the arrays of an audited table in their routine, if they
        are named as a pair and are one entry apart, or if the array holds known nodes.
        """
        pairing = self.pairing
        role = pairing.role(array)
        if role == "other" or not any(number.digits > 5 for number in array.numbers):
            return False
        if array.role == "weight":
            return True
        partners = pairing.free_partners(array)
        if any({_series(array), _series(other)} <= self._series for other in partners):
            return True
        if role == "node" and any(
            pairing.role(other) == "weight"
            and other.scope == array.scope
            and abs(len(other.numbers) - len(array.numbers)) == 1
            and min(len(other.numbers), len(array.numbers)) > 2
            for other in partners
        ):
            return True
        return bool(partners) and role != "weight" and pairing.evidence.are_nodes(array.numbers)


def _series(array: Array) -> object:
    """What the arrays of one kind share across the branches of a routine."""
    return pattern_of(array), tuple(_DIGITS.sub("#", part) for part in array.scope)


def with_doubts(tables: Sequence[Table], results: Sequence[TableAudit]) -> list[TableAudit]:
    """The verdicts, with no pass left standing where there is a doubt."""
    series: dict[object, list[TableAudit]] = defaultdict(list)
    for table, result in zip(tables, results, strict=True):
        series[_series(table.arrays[1])].append(result)
    is_only_half = sum(result.is_half for result in results) == 1
    doubted = []
    for table, result in zip(tables, results, strict=True):
        doubts = table.doubts
        if result.is_half and not any(node.plus_minus for node in table.nodes):
            doubts += _doubts_of_half(table, result, series[_series(table.arrays[1])], is_only_half)
        if result.verdict == "consistent" and not all(weight.value for weight in table.weights):
            doubts += ("A weight is 0. If its node is unused, audit the table without that row.",)
        repeats = Counter(node.value for node in table.nodes if node.value)
        if result.verdict == "consistent" and min(repeats.values(), default=1) > 1:
            doubts += ("Every node is repeated, so one half may have lost its signs.",)
        is_pass = result.verdict in ("correct", "consistent")
        verdict = "undecided" if doubts and is_pass else result.verdict
        doubted.append(replace(result, verdict=verdict, notes=result.notes + doubts))
    return doubted


def _doubts_of_half(
    table: Table, result: TableAudit, series: Sequence[TableAudit], is_only_half: bool
) -> tuple[str, ...]:
    """Half of a rule is what is left of a full table that has lost the other half."""
    if is_only_half and table.padding and len(table) + table.padding == result.points:
        return (
            f"Its zeros fill it to just {result.points} rows, so it may be a full table that has "
            "lost a half. If they are padding, audit it without them.",
        )
    full = [r for r in series if r.points > 1 and not r.is_half and r.weight == result.weight]
    if len(full) > 1 and sum(other.is_half for other in series) == 1:
        return (
            f"It is a half table, but {len(full)} tables beside it are full, so it may have lost "
            "rows. If it is meant to be a half, audit it alone.",
        )
    return ()

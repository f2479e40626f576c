"""What becomes of the arrays that are in no pair. Whatever looks like a rule ends in a verdict."""

from collections.abc import Sequence

import numpy as np

from certquad.auditor.identify.columns import Column
from certquad.auditor.identify.dimensions import approx_near_miss
from certquad.auditor.identify.information import ENOUGH
from certquad.auditor.identify.layouts import alone
from certquad.auditor.identify.match import Match
from certquad.auditor.identify.matching import Matcher
from certquad.auditor.identify.names import pattern_of, role_in, series_of
from certquad.auditor.identify.pairing import Pairing
from certquad.auditor.identify.partners import REACH
from certquad.auditor.identify.table import Skipped, Table
from certquad.auditor.source.document import Unread
from certquad.auditor.source.usual import LONGEST_POINT
from certquad.errors import counted


def account(
    columns: Sequence[Column],
    pairing: Pairing,
    unread: Sequence[Unread],
    opaque: Sequence[str],
    matcher: Matcher,
    needs_pairs: bool,
) -> tuple[list[Table], list[Skipped]]:
    """The tables of one column, and all else that was not audited, in the order of the file.

    opaque: the names of lists whose entries are not followed. Their partners do not pass alone.
    needs_pairs: whether the user expects nodes with weights, so that a column alone is no table.
    """
    free = [c for c in columns if c.is_read and pairing.is_free(c)]
    lone, skipped = [], [*map(_cubature, pairing.cubatures)]
    opaque_roles = {role_in(name) for name in opaque}
    for column in free:
        is_suspect = _is_suspect(column, columns, pairing) or _has_unread_partner(column, unread)
        table, match = (None, None) if is_suspect else _alone(column, matcher)
        if table and opaque_roles - {None, column.role}:
            table, is_suspect = None, True
        if table and not needs_pairs:
            lone.append(table)
            continue
        is_suspect = is_suspect or (match is not None and max(match.agreeing) < len(match.weights))
        if is_suspect or _is_worth_listing(column):
            skipped.append(Skipped(column.array.name, column.array.line, _why(column), is_suspect))
    for column in _with_nodes_to_spare(columns, pairing) if not needs_pairs else ():
        table, match = _alone(column, matcher)
        lone += [table] if table and match and not match.lacking else []
    audited = {pattern_of(array.name) for table in pairing.tables for array in table.arrays}
    for part in unread:
        is_of_a_rule = bool(audited) or not part.name or role_in(part.name) is not None
        is_suspect = (part.is_damaged and is_of_a_rule) or pattern_of(part.name) in audited
        skipped.append(Skipped(part.name, part.line, part.reason, is_suspect))
    return lone, sorted(skipped, key=lambda part: part.line)


def _with_nodes_to_spare(columns: Sequence[Column], pairing: Pairing) -> list[Column]:
    """Those of which tables use only a part, as a Gauss rule does of Kronrod's nodes."""
    arrays = {table.arrays[0] for table in pairing.tables}
    used = {number for table in pairing.tables for number in table.nodes + table.weights}
    served = (column for column in columns if column.array in arrays)
    return [c for c in served if any(n.value and n not in used for n in c.array.numbers)]


def _cubature(columns: Sequence[Column]) -> Skipped:
    *axes, weights = columns
    names = ", ".join(dict.fromkeys(c.array.name.partition("[:,")[0] for c in columns))
    reason = f"a rule of {counted(len(weights), 'point')} in two or more dimensions"
    if miss := approx_near_miss(axes, weights):
        reason += f", which misses the centroid of its domain by {miss:.0e}"
    return Skipped(names, min(column.array.line for column in columns), reason, bool(miss))


def _is_suspect(column: Column, columns: Sequence[Column], pairing: Pairing) -> bool:
    """Whether it stands where a rule should: under a heading, in a series, or by its partner.

    Weights must fit any nodes that are there for them. Nodes may be a copy of some that are in use.
    """
    array, role = column.array, column.role
    if role == "weight" and column.is_truncated:
        return True
    if array.role == "weight" and pairing.tables and any(n.digits > 5 for n in array.numbers):
        return True
    is_in_series = series_of(array) in pairing.series and column.information >= ENOUGH
    if role == "other" or not (is_in_series or role):
        return False
    for other in columns[max(0, column.place - REACH) : column.place + REACH + 1]:
        nodes, weights = (other, column) if role == "weight" else (column, other)
        is_beside = other.label.is_beside(column.label) and other is not column and other.is_read
        is_open = is_beside and pairing.is_free(other) and abs(other.place - column.place) <= 2
        if is_in_series and is_open and other.role != role:
            return True
        is_next = is_open and other.role is None and abs(len(other) - len(column)) == 1
        if is_next and column.is_whole and min(len(column), other.information) > LONGEST_POINT:
            return True
        if (nodes.role, weights.role) == ("node", "weight") and other.is_read:
            is_its_own = is_beside or nodes.shares_a_rule_with(weights)
            if is_its_own and pairing.is_free(weights) and _holds_a_column(column):
                return True
            if is_open and _holds_a_column(other):
                return True
    return is_in_series and column.name is not None and len(column) > 1


def _holds_a_column(column: Column) -> bool:
    """Whether it has the constants of a rule, and about as many as its points or a part."""
    vote, count = column.name, int(np.count_nonzero(column.values))
    return vote is not None and count <= vote.candidate.points + 1 <= 4 * count


def _has_unread_partner(column: Column, unread: Sequence[Unread]) -> bool:
    others = (
        part for part in unread if part.is_damaged or role_in(part.name) not in (None, column.role)
    )
    return _holds_a_column(column) and any(part.name or part.is_damaged for part in others)


def _alone(column: Column, matcher: Matcher) -> tuple[Table | None, Match | None]:
    """The nodes or the weights of a rule or of its half, where the other column is nowhere."""
    vote, is_followed = column.name, all(a.kind != "not followed" for a in column.array.assumptions)
    is_point = len(column) <= LONGEST_POINT and column.named_role is None
    if (
        vote
        and vote.evidence >= ENOUGH
        and column.role == vote.kind
        and is_followed
        and not is_point
    ):
        table = alone(column.array, vote.kind)
        match = matcher.match(table, is_thorough=False)
        # A half that lacks an entry may leave out its centre or an end, as many do.
        is_whole = match and 0 <= match.lacking == len(match.alignment.missing) <= (not match.side)
        if match and is_whole and 2 * max(match.agreeing) > len(table) > 1:
            return table, match
    return None, None


def _is_worth_listing(column: Column) -> bool:
    is_counts = all(n.form == "integer" and n.refers_to for n in column.array.numbers)
    return column.named_role == "weight" or (len(column) > 1 and not is_counts)


def _why(column: Column) -> str:
    count, role = counted(len(column), "number"), column.role
    if role == "other":
        return f"{count} that are neither nodes nor weights"
    partner = {"node": "any weights", "weight": "any nodes", None: "any other array"}[role]
    like = f"; they are {vote.kind}s of {vote.candidate.title}" if (vote := column.name) else ""
    return f"{count}, in no known rule with {partner}{like}"

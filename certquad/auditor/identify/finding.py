"""From a file, or from arrays in memory, to its tables."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from certquad import limits
from certquad.auditor.identify.claim import Claim
from certquad.auditor.identify.entries import information_in
from certquad.auditor.identify.formulas import Formulas
from certquad.auditor.identify.match import ENOUGH_EVIDENCE
from certquad.auditor.identify.matching import Matcher
from certquad.auditor.identify.names import pattern_of
from certquad.auditor.identify.pairing import Pairing
from certquad.auditor.identify.table import Skipped, Table
from certquad.auditor.source.document import Array, Document, Role
from certquad.auditor.source.documents import document_from_arrays, read_document
from certquad.errors import InputError, counted, printable, quoted
from certquad.files import PathLike
from certquad.sheets.number import Number
from certquad.sheets.source import Source

TableSource = PathLike | Sequence[Iterable[object]]
"""A path, "-" for standard input, or the pair (nodes, weights)."""
_LISTED = 8


class NoTableError(InputError):
    """The file could be read, and holds no table of a rule in one dimension."""


@dataclass(frozen=True)
class Contents:
    """What a file holds."""

    tables: tuple[Table, ...]
    """In the order of the file."""
    skipped: tuple[Skipped, ...]
    sources: tuple[Source, ...]


def read_tables(
    source: TableSource, nodes: str | None = None, weights: str | None = None
) -> Contents:
    """The tables in a file of any layout that the audit reads, or in (nodes, weights).

    This is for a caller who knows that there is a table, so names are enough to make one. Each
    entry is a Number, with its printed digits and its line; `entries.entries_of` adds the error
    that it may have. Raises NoTableError if there is no table.
    """
    with np.errstate(all="ignore"):  # floats only guess, and a guess may overflow
        contents = find_tables(source, nodes, weights, Matcher(Claim(), Formulas()), True)
    if not contents.tables:
        raise no_table_error(contents.sources, contents.skipped)
    return contents


def find_tables(
    source: TableSource,
    nodes: str | None,
    weights: str | None,
    matcher: Matcher,
    trusts_names: bool,
) -> Contents:
    """The tables of the source, of which there may be none, and the numbers that are in none.

    nodes, weights: the names of the arrays to use, where pairing is ambiguous.
    trusts_names: whether arrays that are named as nodes and weights need no evidence.
    """
    document = _document(source)
    place = printable(document.sources[0].name) if document.sources else "the arrays"
    pairing = Pairing(_chosen(document.arrays, nodes, weights, place), matcher, trusts_names)
    pairing.run()
    for table in pairing.tables:
        limits.POINTS.check(len(table), table.weights[0].place)
    skipped = [
        Skipped(
            a.name,
            a.line,
            _why_unpaired(a, pairing),
            not (nodes or weights) and _is_suspect(a, pairing),
        )
        for a in pairing.unused
        if _looks_like_a_column(a, pairing)
    ]
    audited = {pattern_of(array.name) for table in pairing.tables for array in table.arrays}
    skipped += [
        Skipped(
            u.name,
            u.line,
            u.reason,
            bool(audited) and (u.is_damaged or pattern_of(u.name) in audited),
        )
        for u in document.unread * (not (nodes and weights))
    ]
    for arrays in pairing.cubatures:
        names = ", ".join(dict.fromkeys(array.name.partition("[:,")[0] for array in arrays))
        reason = f"a rule of {counted(len(arrays[-1].numbers), 'point')} in two or more dimensions"
        skipped.append(Skipped(names, min(array.line for array in arrays), reason))
    skipped.sort(key=lambda part: part.line)
    return Contents(tuple(pairing.tables), tuple(skipped), document.sources)


def _is_suspect(array: Array, pairing: Pairing) -> bool:
    """Whether it has long numbers, and is headed as weights or belongs to a series of rules.

    So are weights that a quotient of integers, such as 5/9 in C, has made 0.
    """
    if pairing.role(array) == "weight" and any(_is_truncated(n) for n in array.numbers):
        return True
    if array.role == "weight":
        return bool(pairing.tables) and any(number.digits > 5 for number in array.numbers)
    is_placed = array.role != "other" and pairing.is_in_series(array)
    return is_placed and information_in(array.numbers) >= ENOUGH_EVIDENCE


def _is_truncated(number: Number) -> bool:
    return number.exact and not number.value and "/" in number.text


def _document(source: TableSource) -> Document:
    if isinstance(source, str | os.PathLike):
        return read_document(source)
    try:
        nodes, weights = source
    except (TypeError, ValueError):
        raise InputError(f"expected a path or (nodes, weights), not {quoted(source)}") from None
    document = document_from_arrays(nodes, weights)
    counts = [len(array.numbers) for array in document.arrays]
    if len(counts) < 2:
        raise InputError("the nodes or the weights are an empty list")
    if len(set(counts)) > 1:
        raise InputError(f"there are {counts[0]} nodes but {counts[1]} weights")
    return document


def _chosen(
    arrays: Sequence[Array], nodes: str | None, weights: str | None, place: str
) -> list[Array]:
    """The arrays that may be used, with the roles that the user gives them."""
    roles: dict[Array, Role] = {}
    choices: tuple[tuple[Role, str | None], ...] = (("node", nodes), ("weight", weights))
    for role, name in choices:
        if name is None:
            continue
        named = _named(arrays, str(name))
        if not named:
            names = list(dict.fromkeys(printable(array.name) for array in arrays))
            listed = ", ".join(names[: 3 * _LISTED]) + ", ..." * (len(names) > 3 * _LISTED)
            raise InputError(f"{place} has no array {quoted(name)}; it has: {listed or 'none'}")
        if any(array in roles for array in named):
            raise InputError(f"--nodes and --weights both name {quoted(name)}")
        roles.update(dict.fromkeys(named, role))
    other: Role | None = "weight" if nodes else "node" if weights else None
    if other is None:
        return list(arrays)
    kept = [
        a for a in arrays if a in roles or (not (nodes and weights) and a.role in (None, other))
    ]
    if len(kept) == 2:  # they are a pair, wherever they stand
        kept = [replace(a, role=roles.get(a, other), scope=(), group=None) for a in kept]
    return [replace(array, role=roles[array]) if array in roles else array for array in kept]


def _named(arrays: Sequence[Array], name: str) -> list[Array]:
    """By name, by the name of a nested literal, by column number, or as name@line."""
    name, at, line = name.strip().rpartition("@") if "@" in name else (name.strip(), "", "")
    found = [array for array in arrays if array.name == name]
    found = found or [a for a in arrays if name.lower() in (a.name.lower(), a.name.split("[")[0])]
    found = found or [array for array in arrays if array.name == f"column {name}"]
    return [array for array in found if not at or str(array.line) == line]


def _looks_like_a_column(array: Array, pairing: Pairing) -> bool:
    is_counts = all(number.form == "integer" and number.refers_to for number in array.numbers)
    return pairing.role(array) == "weight" or (len(array.numbers) > 1 and not is_counts)


def _why_unpaired(array: Array, pairing: Pairing) -> str:
    count = counted(len(array.numbers), "number")
    role = pairing.role(array)
    if role == "other":
        return f"{count} that are neither nodes nor weights"
    partner = {"node": "any weights", "weight": "any nodes", None: "any other array"}[role]
    return f"{count}, in no known rule with {partner}"


def no_table_error(sources: Sequence[Source], skipped: Sequence[Skipped]) -> NoTableError:
    """The refusal of a file that holds no table, with what it holds instead."""
    place = printable(sources[0].name) if sources else "the arrays"
    lines = [f"{place} holds no table of nodes and weights"]
    if len(skipped) > 1:
        lines[0] += (
            " that is evidently a rule in one dimension; name two arrays with --nodes and "
            "--weights, or the weight function with --weight"
        )
    lines += [f"  {part}" for part in skipped[:_LISTED]]
    if len(skipped) > _LISTED:
        lines.append(f"  and {len(skipped) - _LISTED} more")
    return NoTableError("\n".join(lines))

"""From a file, or from arrays in memory, to its tables."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from certquad import limits
from certquad.auditor.identify.accounting import account
from certquad.auditor.identify.claim import Claim
from certquad.auditor.identify.columns import columns_of
from certquad.auditor.identify.formulas import Formulas
from certquad.auditor.identify.matching import Matcher
from certquad.auditor.identify.pairing import pair
from certquad.auditor.identify.table import Skipped, Table
from certquad.auditor.source.document import Array, Document, Role
from certquad.auditor.source.documents import document_from_arrays, read_document
from certquad.errors import InputError, printable, quoted
from certquad.files import PathLike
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
    columns = columns_of(_chosen(document.arrays, nodes, weights, place))
    pairing = pair(columns, matcher, trusts_names)
    for table in pairing.tables:
        limits.POINTS.check(len(table), table.weights[0].place)
    unread = document.unread * (not (nodes and weights))
    lone, skipped = account(columns, pairing, unread, document.opaque, matcher, trusts_names)
    if nodes or weights:  # the user has said which arrays matter
        skipped = [replace(part, suspect=False) for part in skipped]
    tables = sorted([*pairing.tables, *lone], key=lambda t: t.line) if lone else pairing.tables
    return Contents(tuple(tables), tuple(skipped), document.sources)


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

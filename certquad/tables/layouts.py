"""The ways in which arrays hold rules, other than one node for each weight."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from certquad.reading.document import Array
from certquad.reading.number import Number
from certquad.recognition.approx import Floats
from certquad.recognition.match import approx_target
from certquad.tables.alignment import align
from certquad.tables.entries import entries_of, floats_of
from certquad.tables.evidence import USUAL_MASSES, Evidence
from certquad.tables.table import Table, unprinted

_MOST_GAP_TRIALS = 130


def _is_zero(number: Number) -> bool:
    return number.finite and number.value == 0


def is_sorted(numbers: Sequence[Number]) -> bool:
    steps = np.diff(floats_of(numbers))
    return bool((steps > 0).all() or (steps < 0).all())


def rejoined(tables: Sequence[Table], evidence: Evidence) -> list[Table]:
    """The tables, with those made one again that a column of levels has cut into runs of rows."""

    def block(table: Table) -> object:
        nodes, weights = table.arrays[:2]
        is_part = weights.group is not None and len(weights.scope) > 1
        return (weights.scope[:-1], nodes.name, weights.name) if is_part else table

    result: list[Table] = []
    for _, run in groupby(tables, key=block):
        parts = list(run)
        nodes = tuple(number for part in parts for number in part.nodes)
        if len(parts) > 1 and is_sorted(nodes) and not all(map(evidence.confirms, parts)):
            weights = tuple(number for part in parts for number in part.weights)
            x, w = (replace(array, scope=array.scope[:-1]) for array in parts[0].arrays[:2])
            parts = [Table.of(replace(x, numbers=nodes), replace(w, numbers=weights))]
        result += parts
    return result


def unpadded(table: Table, evidence: Evidence) -> Table:
    """The table without rows of zeros at its ends. A single one may be a centre gone wrong."""
    pairs = zip(table.nodes, table.weights, strict=True)
    filled = [i for i, (x, w) in enumerate(pairs) if not (_is_zero(x) and _is_zero(w))]
    if not filled or filled[-1] - filled[0] + 1 == len(table):
        return table
    rows = range(filled[0], filled[-1] + 1)
    trimmed = replace(table.rows(rows), padding=len(table) - len(rows))
    return trimmed if len(trimmed) < len(table) - 1 or evidence.confirms(trimmed) else table


def without_zero_weights(table: Table) -> Table | None:
    """An embedded rule whose weights are padded with zeros to the length of the larger one."""
    used = [i for i, weight in enumerate(table.weights) if not _is_zero(weight)]
    if not 0 < len(used) < len(table):
        return None
    return replace(table.rows(used), notes=("Nodes with weight 0 are taken to be unused.",))


def hides_a_loss(part: Table, nodes: Array, evidence: Evidence) -> bool:
    """Whether this reading of the nodes would explain away entries that a full table has lost.

    Only a half table leaves its centre unprinted, and it has no nodes on the other side.
    """
    match = evidence.usual(part)
    if match is None:
        return False
    if not match.side:
        return len(part) > 1 and not all(number.text for number in part.nodes)
    kept = set(part.nodes)
    others = floats_of([number for number in nodes.numbers if number.value and number not in kept])
    beyond = match.side * ((match.setting.approx_centre or 0) - others)
    return bool((beyond > 1e-9).any())


def on_same_lines(nodes: Array, weights: Array) -> Table | None:
    """A column with blanks, beside the column of its nodes."""
    by_line = {number.line: number for number in nodes.numbers}
    lines = {number.line for number in weights.numbers}
    if nodes.group is None or len(by_line) < len(nodes.numbers) or nodes.source != weights.source:
        return None
    if len(lines) < len(weights.numbers) or not lines <= by_line.keys():
        return None
    return replace(Table.of(nodes, weights), nodes=tuple(by_line[w.line] for w in weights.numbers))


def uneven_readings(nodes: Array, weights: Array) -> Iterator[Table]:
    """The tables that two arrays of different lengths may be."""
    x, count, table = nodes.numbers, len(weights.numbers), Table.of(nodes, weights)
    if count == len(x) + 1:
        yield replace(table, nodes=(*x, unprinted(x[-1], is_zero=True)))
        yield replace(table, nodes=(unprinted(x[0], is_zero=True), *x))
    if count > len(x) and all(map(_is_zero, weights.numbers[len(x) :])):
        yield replace(table, weights=weights.numbers[: len(x)])
    if count < len(x):
        steps = [2**k for k in range(1, len(x).bit_length())]
        parts = [x[start::step] for step in steps for start in (step - 1, 0)]
        for part in dict.fromkeys([*parts, x[:count], x[-count:]]):
            if len(part) == count:
                yield replace(table, nodes=part)
            elif len(part) == count - 1:
                yield replace(table, nodes=(*part, unprinted(x[-1], is_zero=True)))


def lower_level(larger: Table, weights: Array, evidence: Evidence) -> Table | None:
    """The weights of a lower level of a tower, on the nodes that it has of a larger level."""
    match = evidence.formula_of(larger)
    if match is None or len(match.candidate.add) < 2:
        return None
    entries = entries_of(larger)
    index = align(entries, match).index
    for level in match.candidate.whole.lower_levels():
        formula = evidence.catalogue.approx(level, entries.most_digits)
        if formula is None:
            continue
        rows = approx_target(level, formula, match.setting, match.side)[0]
        wanted = set(np.abs(match.formula.x[:, None] - formula.x[rows]).argmin(axis=0).tolist())
        nodes = tuple(x for x, i in zip(larger.nodes, index, strict=True) if i in wanted)
        if len(nodes) == len(weights.numbers):
            shares = np.sort(floats_of(weights.numbers)) / match.setting.approx_mass
            if np.isclose(shares[:, None], formula.w[rows], rtol=1e-2).any(axis=1).mean() >= 0.5:
                return replace(Table.of(larger.arrays[0], weights), nodes=nodes)
    return None


def extended(below: Table, new: Array, old_weights: Array, new_weights: Array) -> Table | None:
    """A level in the manner of QUADPACK's QNG: its new nodes, and two arrays of weights."""
    old = tuple(number for number in below.nodes if number.text)
    spare = len(new_weights.numbers) - len(new.numbers)
    if len(old_weights.numbers) != len(old) or spare not in (0, 1):
        return None
    centre = (unprinted(new_weights.numbers[-1], is_zero=True),) * spare
    table = Table.of(new, old_weights)
    return Table(
        (*old, *new.numbers, *centre),
        old_weights.numbers + new_weights.numbers,
        f"{table.name}, {new_weights.name}",
        (*table.arrays, new_weights),
    )


def with_gap(nodes: Array, weights: Array, evidence: Evidence) -> Table | None:
    """A known formula of which one array has lost an entry."""
    table = Table.of(nodes, weights)
    short = min(nodes.numbers, weights.numbers, key=len)
    if abs(len(nodes.numbers) - len(weights.numbers)) != 1 or len(short) > _MOST_GAP_TRIALS:
        return None
    best, best_score = None, 0.0
    for i in range(len(short) + 1):
        filled = (*short[:i], unprinted(short[max(i - 1, 0)], is_zero=False), *short[i:])
        is_node = short is nodes.numbers
        trial = replace(table, nodes=filled) if is_node else replace(table, weights=filled)
        match = evidence.usual(trial)
        if match and match.is_firm and match.score > best_score:
            best, best_score = trial, match.score
    return best


def interleaved(array: Array) -> Iterator[Table]:
    """The tables that one flat array may be: x, w, x, w, ..., or all nodes and then all weights."""
    numbers, half = array.numbers, len(array.numbers) // 2
    sizes = [abs(number.value) for number in numbers]
    if half > 1 and len(numbers) % 2 == 0 and sizes != sizes[::-1]:
        for first, second in ((numbers[::2], numbers[1::2]), (numbers[:half], numbers[half:])):
            yield replace(Table.of(array, array), nodes=first, weights=second)
            yield replace(Table.of(array, array), nodes=second, weights=first)


def end_to_end(table: Table, evidence: Evidence) -> list[Table]:
    """The rules that lie one after another in the columns; none if they do not seem to.

    With fewer nodes than weights, each rule has the first so many nodes, as in a nested rule.
    """
    x, w = floats_of(table.nodes), floats_of(table.weights)
    is_shared = len(x) < len(w)
    if len(w) < 3 or not np.nansum(w) > 1.4:
        return []
    cuttings = [
        _cuts_by_mass(w, mass, is_half) for mass in USUAL_MASSES[:4] for is_half in (False, True)
    ]
    if not is_shared:
        steps = np.diff(x)[(w[1:] != 0) | (x[1:] != 0)]
        if min(np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)) == 0:
            return []
        cuttings[:0] = [_cuts_by_order(x, w, direction) for direction in (1, -1)]
    best: list[Table] = []
    most = len(w) / 2 if is_shared else np.count_nonzero(w) / 2
    for cuts in dict.fromkeys(cuttings):
        sizes = np.diff(cuts)
        if not 1 < len(sizes) <= 3 * len(w) ** 0.5 or sizes.max() > len(x):
            continue
        parts = [unpadded(_part(table, a, b, is_shared), evidence) for a, b in pairwise(cuts)]
        if not any(map(evidence.is_known, sorted(parts, key=len)[-2:])):
            continue
        known = [part for part in parts if evidence.is_known(part)]
        # The two halves of one symmetric rule are no two rules.
        is_several = len({frozenset(w.value for w in part.weights) for part in known}) > 1
        if is_several and sum(map(len, known)) > most:
            best, most = parts, sum(map(len, known))
    return best


def _part(table: Table, start: int, stop: int, is_shared: bool) -> Table:
    return replace(
        table,
        nodes=table.nodes[: stop - start] if is_shared else table.nodes[start:stop],
        weights=table.weights[start:stop],
        name=f"{table.name} (entries {start + 1} to {stop})",
    )


def _cuts_by_order(x: Floats, w: Floats, direction: int) -> tuple[int, ...]:
    """Where the nodes turn back, or padding ends."""
    is_padding = (x == 0) & (w == 0)
    turns = ((direction * np.diff(x) <= 0) | is_padding[:-1]) & ~is_padding[1:]
    return 0, *(np.flatnonzero(turns) + 1).tolist(), len(x)


def _cuts_by_mass(w: Floats, mass: float, is_half: bool) -> tuple[int, ...]:
    """Where the weights come nearest to the mass. A half may begin or end with its centre."""
    cuts = [0]
    while cuts[-1] < len(w) and len(cuts) <= 3 * len(w) ** 0.5 + 1:
        rest = np.nan_to_num(w[cuts[-1] :])
        sums: Sequence[Floats] = [np.cumsum(rest)]
        if is_half:
            sums = [2 * sums[0] - centre for centre in (0, rest[0], rest)]
        misses = np.abs(np.array(sums) - mass).min(axis=0)
        cuts.append(cuts[-1] + 1 + int(np.flatnonzero(misses == misses.min())[-1]))
    return *cuts[:-1], len(w)

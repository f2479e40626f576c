"""The ways in which arrays can hold rules. Which of them is meant, the numbers must show."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, pairwise, product
from typing import Literal

import numpy as np

from certquad.auditor.identify.approx import Floats, has_usual_mass, nearest
from certquad.auditor.identify.entries import floats_of
from certquad.auditor.identify.formulas import Formulas
from certquad.auditor.identify.match import Match, Trial
from certquad.auditor.identify.names import matrix_of, names_angles, pattern_of
from certquad.auditor.identify.table import Table, unprinted
from certquad.auditor.source.document import Array
from certquad.auditor.source.usual import USUAL_MASSES
from certquad.sheets.number import Number

_MOST_GAP_TRIALS = 130
"""Each place of the gap is a lookup of its own, and longer tables are not typed by hand."""
_WIDEST_POINT = 5
"""Four barycentric coordinates and a weight."""


def _is_zero(number: Number) -> bool:
    return number.finite and number.value == 0


def _is_padding(x: Number, w: Number) -> bool:
    """Both hold NaN, or one whole number such as 0, -1 or a count. But 1, 1 ends a trapezoid."""
    return x.finite == w.finite and x.value == w.value != 1 and x.value.denominator == 1


def is_sorted(values: Floats) -> bool:
    """Whether they rise, or fall, all the way."""
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


def readings(nodes: Array, weights: Array) -> Iterator[Table]:
    """The single tables that two arrays may be, the plainest first."""
    x, w, table = nodes.numbers, weights.numbers, Table.of(nodes, weights)
    yield from filter(None, [on_same_lines(nodes, weights)])
    if len(x) == len(w):
        if names_angles(nodes):
            yield replace(table, has_angles=True, layout=("each node is the cosine of its entry",))
        yield from dict.fromkeys((table, unpadded(table)))
        used = [i for i, weight in enumerate(w) if not _is_zero(weight)]
        if 0 < len(used) < len(unpadded(table)):
            yield replace(table.rows(used), layout=("the nodes with weight 0 are unused",))
    elif len(w) > len(x):
        if all(map(_is_zero, w[len(x) :])):
            yield replace(table, weights=w[: len(x)])
        elif len(w) == len(x) + 1:
            yield replace(table, nodes=(*x, unprinted(x[-1], is_zero=True)))
            yield replace(table, nodes=(unprinted(x[0], is_zero=True), *x))
            yield replace(table, weights=w[:-1])
    elif len({number.value for number in x if number.value}) == sum(bool(n.value) for n in x):
        steps = [2**k for k in range(1, len(x).bit_length())]
        parts = [x[start::step] for step in steps for start in (step - 1, 0)]
        for part in dict.fromkeys([*parts, x[: len(w)], x[-len(w) :]]):
            if len(part) == len(w):
                yield replace(table, nodes=part)
            elif len(part) == len(w) - 1:
                yield replace(table, nodes=(*part, unprinted(x[-1], is_zero=True)))


def hides_a_loss(table: Table, match: Match) -> bool:
    """Whether this reading would explain away entries that a full table has lost.

    Only a half table with no other 0 leaves its centre unprinted,
    and its array has no nodes on the other side.
    """
    if any(node.finite and not node.text for node in table.nodes):
        if not match.side or sum(map(_is_zero, table.nodes)) > 1:
            return True
    elif not match.side:
        return False
    kept, centre = {*table.nodes, *table.weights}, match.setting.approx_centre or 0
    others = floats_of([n for n in table.arrays[0].numbers if n.value and n not in kept])
    return bool((match.side * (centre - others) > 1e-9).any())


def unpadded(table: Table) -> Table:
    """The table without the rows of padding at its ends."""
    first, last = (
        next((i for i in order if not _is_padding(table.nodes[i], table.weights[i])), None)
        for order in (range(len(table)), reversed(range(len(table))))
    )
    if first is None or last is None or last - first + 1 == len(table):
        return table
    rows = range(first, last + 1)
    return replace(table.rows(rows), padding=len(table) - len(rows))


def with_gaps(nodes: Array, weights: Array) -> Iterator[Table]:
    """The tables that two arrays may be if one of them has lost an entry."""
    table, short = Table.of(nodes, weights), min(nodes.numbers, weights.numbers, key=len)
    if abs(len(nodes.numbers) - len(weights.numbers)) == 1 and 1 < len(short) <= _MOST_GAP_TRIALS:
        for i in range(len(short) + 1):
            filled = (*short[:i], unprinted(short[max(i - 1, 0)], is_zero=False), *short[i:])
            is_node = short is nodes.numbers
            yield replace(table, nodes=filled) if is_node else replace(table, weights=filled)


def alone(array: Array, kind: Literal["node", "weight"]) -> Table:
    """One column without the zeros that pad it, beside one that the file does not print."""
    own = array.numbers
    while len(own) > 2 and _is_zero(own[-1]) and (kind == "weight" or _is_zero(own[-2])):
        own = own[:-1]
    other = tuple(unprinted(number, is_zero=False) for number in own)
    nodes, weights = (own, other) if kind == "node" else (other, own)
    return replace(Table.of(array, array), nodes=nodes, weights=weights, alone=kind)


def on_same_lines(nodes: Array, weights: Array) -> Table | None:
    """A column with blanks, beside the column of its nodes."""
    by_line = {number.line: number for number in nodes.numbers}
    lines = {number.line for number in weights.numbers}
    if nodes.group is None or len(by_line) < len(nodes.numbers) or nodes.source != weights.source:
        return None
    if len(lines) < len(weights.numbers) or not lines < by_line.keys():
        return None
    return replace(Table.of(nodes, weights), nodes=tuple(by_line[w.line] for w in weights.numbers))


def lower_level(larger: Table, match: Match, weights: Array, formulas: Formulas) -> Table | None:
    """The weights of a lower level of a tower, on the nodes that it has of a larger level."""
    index = match.alignment.index
    shares = floats_of(weights.numbers) / match.setting.approx_mass
    for level in match.candidate.lower_levels:
        if (formula := formulas.approx(level, match.rows.most_digits)) is not None:
            part = Trial(level, match.setting, match.side, formula).part
            wanted = set(nearest(match.trial.formula.x, formula.x[part]).tolist())
            nodes = tuple(x for x, i in zip(larger.nodes, index, strict=True) if i in wanted)
            are_near = np.isclose(shares[:, None], formula.w[part], rtol=1e-2).any(axis=1)
            if len(nodes) == len(shares) and are_near.mean() >= 1 / 2:
                return replace(Table.of(larger.arrays[0], weights), nodes=nodes)
    return None


def next_level(below: Table, new: Array, old_weights: Array, new_weights: Array) -> Table:
    """A level in the manner of QUADPACK's QNG: its new nodes, and two arrays of weights.

    The first is for the printed nodes of the level below. The second is for the new nodes, and
    may end with the weight of the centre.
    """
    old = tuple(number for number in below.nodes if number.text)
    centre = (unprinted(new_weights.numbers[-1], is_zero=True),)
    table = Table.of(new, old_weights)
    return Table(
        (*old, *new.numbers, *centre[: len(new_weights.numbers) - len(new.numbers)]),
        old_weights.numbers + new_weights.numbers,
        f"{table.name}, {new_weights.name}",
        (*table.arrays, new_weights),
    )


def interleaved(array: Array) -> Iterator[Table]:
    """The tables that one flat array may be: x, w, x, w, ..., or all nodes and then all weights."""
    numbers, half = array.numbers, len(array.numbers) // 2
    sizes = [abs(number.value) for number in numbers]
    if half > 1 and len(numbers) % 2 == 0 and sizes != sizes[::-1]:
        for first, second in ((numbers[::2], numbers[1::2]), (numbers[:half], numbers[half:])):
            yield replace(Table.of(array, array), nodes=first, weights=second)
            yield replace(Table.of(array, array), nodes=second, weights=first)


def transposed(arrays: Sequence[Array]) -> Iterator[tuple[list[Array], list[Array]]]:
    """Each matrix that was read by rows and may have a point in each: its rows, and its columns.

    The columns of zeros that pad a line's points to three dimensions are left out.
    """
    matrices: dict[object, list[Array]] = defaultdict(list)
    for array in arrays:
        if array.group is None and array.name.endswith("]"):
            matrices[matrix_of(array), array.scope].append(array)
    for number, rows in enumerate(matrices.values(), 1):
        if len({len(row.numbers) for row in rows}) == 1 and len(rows[0].numbers) <= _WIDEST_POINT:
            trusted = tuple(dict.fromkeys(a for row in rows for a in row.assumptions))
            like = replace(rows[0], group=-number, assumptions=trusted)
            yield (
                rows,
                [
                    replace(like, name=f"{matrix_of(like)}[:,{i}]", numbers=column)
                    for i, column in enumerate(zip(*(row.numbers for row in rows), strict=True))
                    if i == 0 or not all(map(_is_zero, column))
                ],
            )


def joined(arrays: Sequence[Array]) -> Iterator[tuple[list[Array], Array]]:
    """Each run of points of one coordinate, as p1 = [x1] and p2 = [x2], and the list of these."""
    for (is_point, _, pattern), run in groupby(
        arrays, lambda array: (len(array.numbers) == 1, array.scope, pattern_of(array.name))
    ):
        points = list(run)
        if is_point and len({point.name for point in points}) == len(points) > 1:
            trusted = tuple(dict.fromkeys(a for point in points for a in point.assumptions))
            numbers = tuple(point.numbers[0] for point in points)
            yield points, replace(points[0], name=pattern, numbers=numbers, assumptions=trusted)


def end_to_end(table: Table, is_rule: Callable[[Table], bool]) -> list[Table]:
    """The rules that lie one after another in the columns; none if they do not seem to.

    With fewer nodes than weights, each rule has the first so many nodes, as in a nested rule.
    """
    x, w = floats_of(table.nodes), floats_of(table.weights)
    is_shared = len(x) < len(w)
    if len(w) < 3 or len(x) > len(w) or not np.nansum(w) > 1.4:  # one mass and a half
        return []
    # The median is at most twice the mean, so larger numbers are data of another kind.
    if np.nanmedian(np.abs(w)) > 2 * max(USUAL_MASSES) * _most_rules(len(w)) / len(w):
        return []
    cuttings = []
    if not is_shared:
        steps = np.diff(x[(w != 0) | (x != 0)])
        if min(np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)) == 0:
            return []
        cuttings += [_cuts_by_order(x, w, direction) for direction in (1, -1)]
    cuttings += _cuttings_by_mass(table.weights)
    best: list[Table] = []
    most = len(w) / 2 if is_shared else np.count_nonzero(w) / 2
    for cuts in dict.fromkeys(cuttings):
        sizes = np.diff(cuts)
        if not 1 < len(sizes) <= _most_rules(len(w)) or sizes.max() > len(x):
            continue
        if 2 * sum(has_usual_mass(w[a:b]) for a, b in pairwise(cuts)) < len(sizes):
            continue
        parts = [unpadded(_part(table, a, b, is_shared)) for a, b in pairwise(cuts)]
        known = list(filter(is_rule, parts))
        # The two halves of one symmetric rule, which share their outer weight, are no two.
        is_several = len({min(w.value for w in part.weights) for part in known}) > 1
        if is_several and sum(map(len, known)) > most:
            best, most = parts, sum(map(len, known))
    return best


def _most_rules(entries: int) -> float:
    """The half tables of 1 to n points have about n²/4 entries in all."""
    return 3 * math.sqrt(entries)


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


@lru_cache(1)  # the same weights are tried with one array of nodes after another
def _cuttings_by_mass(weights: tuple[Number, ...]) -> tuple[tuple[int, ...], ...]:
    w = np.nan_to_num(floats_of(weights))
    return tuple(_cuts_by_mass(w, *kind) for kind in product(USUAL_MASSES[:4], (False, True)))


def _cuts_by_mass(w: Floats, mass: float, is_half: bool) -> tuple[int, ...]:
    """Where the weights come nearest to the mass. A half may begin or end with its centre."""
    cuts = [0]
    while cuts[-1] < len(w) and len(cuts) <= _most_rules(len(w)) + 1:
        rest = w[cuts[-1] :]
        sums: Sequence[Floats] = [np.cumsum(rest)]
        if is_half:
            sums = [2 * sums[0] - centre for centre in (0, rest[0], rest)]
        misses = np.abs(np.array(sums) - mass).min(axis=0)
        cuts.append(cuts[-1] + 1 + int(np.flatnonzero(misses == misses.min())[-1]))
    return *cuts[:-1], len(w)


def rejoined(tables: Sequence[Table], is_rule: Callable[[Table], bool]) -> Iterator[Table]:
    """The tables, with those made one again that a column of levels has cut into runs of rows."""

    def block(table: Table) -> object:
        nodes, weights = table.arrays[:2]
        is_part = weights.group is not None and len(weights.scope) > 1
        return (weights.scope[:-1], nodes.name, weights.name) if is_part else table

    for _, run in groupby(tables, key=block):
        parts = list(run)
        nodes = tuple(number for part in parts for number in part.nodes)
        if len(parts) > 1 and is_sorted(floats_of(nodes)) and not all(map(is_rule, parts)):
            weights = tuple(number for part in parts for number in part.weights)
            x, w = (replace(array, scope=array.scope[:-1]) for array in parts[0].arrays[:2])
            parts = [Table.of(replace(x, numbers=nodes), replace(w, numbers=weights))]
        yield from parts

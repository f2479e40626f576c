"""Which arrays of a file are the nodes and the weights of one rule.

Names and places come first, and the numbers settle what they leave open. The other way round,
weights beside the wrong nodes would find the right ones elsewhere in the file, and pass.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import product

from certquad.reading.document import Array, Role
from certquad.tables import layouts
from certquad.tables.evidence import Evidence, is_classical
from certquad.tables.names import labels_of, pattern_of
from certquad.tables.planar import are_axes, planar_arrays
from certquad.tables.table import Table

_NEIGHBOURS = 14
"""So many arrays on each side are looked at for a partner of another length."""
_MOST_TRIALS = 8


class Pairing:
    """`tables` has what was paired, `planar` rules in more dimensions, and `unused` the rest."""

    def __init__(self, arrays: Iterable[Array], evidence: Evidence) -> None:
        found = list(arrays)
        self._label = labels_of(found)
        self.planar = planar_arrays(found, self._label)
        self.arrays = [array for array in found if array not in self.planar]
        self.evidence = evidence
        self.tables: list[Table] = []
        self._place = {array: i for i, array in enumerate(self.arrays)}
        self._used: dict[Array, Table] = {}
        self._of_length: dict[int, list[Array]] = defaultdict(list)
        for array in self.arrays:
            self._of_length[len(array.numbers)].append(array)

    @property
    def unused(self) -> list[Array]:
        return [array for array in self.arrays if array not in self._used]

    def role(self, array: Array) -> Role | None:
        return self._label[array].role

    def free_partners(self, array: Array) -> list[Array]:
        """The unused arrays beside this one that could have made a rule with it."""
        others = (a for a in self._nearby(array) if a is not array and a not in self._used)
        others = (a for a in others if self._is_beside(array, a))
        return [
            other
            for other in others
            if (self.role(other) is None or self.role(other) != self.role(array))
            and not (self._is_coordinate(array, other) or self._is_coordinate(other, array))
            and not are_axes(array, other)
        ]

    def run(self) -> None:
        self._each(self._as_stated)
        self._each(self._closest_confirmed)
        self._learn_roles()
        for step in (
            self._next_level,
            self._by_name,
            self._on_other_nodes,
            self._alone,
            self._with_other_weights,
            self._by_place,
        ):
            self._each(step)
        self.tables.sort(key=lambda table: self._place[table.arrays[1]])
        self.tables = layouts.rejoined(self.tables, self.evidence)

    def _each(self, step: Callable[[Array], list[Table]]) -> None:
        for array in sorted(self.unused, key=lambda array: self.role(array) != "weight"):
            if array not in self._used:
                self._accept(step(array))

    def _accept(self, tables: list[Table]) -> None:
        self.tables += tables
        for table in tables:
            for array in table.arrays:
                if len(table) > len(self._used.get(array, ())):
                    self._used[array] = table

    def _learn_roles(self) -> None:
        """Arrays that are named like those of confirmed tables have the same roles."""
        seen: dict[str, set[Role]] = defaultdict(set)
        for table in self.tables:
            seen[pattern_of(table.arrays[0])].add("node")
            seen[pattern_of(table.arrays[1])].add("weight")
        for array in self.unused:
            if self.role(array) is None and len(roles := seen[pattern_of(array)]) == 1:
                self._label[array] = replace(self._label[array], role=min(roles))

    # Who may be whose partner

    def _ranked(self, array: Array, others: Iterable[Array]) -> list[Array]:
        """The likeliest partner first: by affinity, then a free one, then the nearest."""
        label, place = self._label[array], self._place[array]

        def rank(other: Array) -> tuple[object, ...]:
            distance = abs(self._place[other] - place)
            return label.affinity(self._label[other]), other not in self._used, -distance

        return sorted((other for other in others if other is not array), key=rank, reverse=True)

    def _may_be_nodes(self, array: Array) -> bool:
        if array in self._used:
            return self._used[array].arrays[0] is array
        return array.role in (None, "node")

    def _equally_long(self, array: Array) -> list[Array]:
        return self._ranked(array, self._of_length[len(array.numbers)])

    def _nearby(self, array: Array) -> list[Array]:
        place = self._place[array]
        return self.arrays[max(0, place - _NEIGHBOURS) : place + _NEIGHBOURS + 1]

    def _closest(self, weights: Array) -> list[Array]:
        """The possible nodes of the same length that names and places cannot tell apart."""
        label = self._label[weights]
        others = [x for x in self._equally_long(weights) if self._may_be_nodes(x)]
        others = [x for x in others if self.role(x) != "weight"]
        ranks = [(label.affinity(self._label[x]), x in self._used) for x in others[:_MOST_TRIALS]]
        return [x for x, rank in zip(others, ranks, strict=False) if rank == ranks[0]]

    def _is_beside(self, first: Array, second: Array) -> bool:
        return self._label[first].is_beside(self._label[second])

    def _is_in_reach(self, nodes: Array, weights: Array) -> bool:
        """A number or two may fit by chance, so they need more than their values in common."""
        is_named = (self.role(nodes), self.role(weights)) == ("node", "weight")
        is_like = is_named and self._label[nodes].scope[-1:] == self._label[weights].scope[-1:]
        if len(weights.numbers) == 1 and not is_named and weights.group is None:
            return False
        return len(weights.numbers) > 2 or is_like or self._is_beside(nodes, weights)

    def _is_coordinate(self, nodes: Array, weights: Array) -> bool:
        """Whether it is one of the two or three coordinates of a rule in the plane or in space."""
        others = [a for a in self._nearby(nodes) if self._is_beside(a, nodes)]
        others = [a for a in others if a not in (nodes, weights)]
        return any(
            (a.group is not None and a.name.split("[")[0] == nodes.name.split("[")[0])
            or are_axes(a, nodes)
            for a in others
            if len(a.numbers) == len(nodes.numbers) and self.role(a) != "weight"
        )

    # The steps. Each is given an array that is still free, most often as the weights.

    def _as_stated(self, weights: Array) -> list[Table]:
        if weights.role != "weight":
            return []
        nodes = [x for x in self._closest(weights) if self._is_beside(x, weights)]
        is_plain = len(nodes) == 1 and nodes[0].role == "node"
        return self.read(nodes[0], weights) if is_plain else []

    def _closest_confirmed(self, weights: Array) -> list[Table]:
        if self.role(weights) == "node":
            return []
        nodes = [x for x in self._closest(weights) if self._is_in_reach(x, weights)]
        return self._first_confirmed(product(nodes, [weights]))

    def _first_confirmed(self, pairs: Iterable[tuple[Array, Array]]) -> list[Table]:
        for nodes, weights in pairs:
            tables = self.read(nodes, weights)
            if len(tables) > 1 or self.evidence.confirms(tables[0], self._used.get(nodes)):
                return tables
            is_close = self._is_beside(nodes, weights) and not self._is_coordinate(nodes, weights)
            if is_close and is_classical(tables[0]):
                return tables
        return []

    def _next_level(self, old_weights: Array) -> list[Table]:
        nearby = [a for a in self._nearby(old_weights) if self._is_beside(a, old_weights)]
        free = [array for array in nearby if array not in self._used]
        below = {self._used[array]: None for array in nearby if array in self._used}
        after = [array for array in free if self._place[array] > self._place[old_weights]]
        for table, new, new_weights in product(below, free, after[:2]):
            is_chance = len(new.numbers) == len(old_weights.numbers) == 1 and new.group is not None
            is_three = len({new, old_weights, new_weights}) == 3
            if is_three and not is_chance and self.role(new) != "weight":
                level = layouts.extended(table, new, old_weights, new_weights)
                if level and self.role(old_weights) != "node" and self.evidence.confirms(level):
                    return [level]
        return []

    def _by_name(self, weights: Array) -> list[Table]:
        """Arrays that are named as a pair are one, whatever their numbers say."""
        if self.role(weights) != "weight":
            return []
        for nodes in self._closest(weights):
            is_named = self.role(nodes) == "node" and self._is_beside(nodes, weights)
            is_free = nodes not in self._used and not self._is_coordinate(nodes, weights)
            x, w = self._label[nodes], self._label[weights]
            is_akin = x.scope == w.scope or x.stem == w.stem or x.scope[:-1] == w.scope[:-1]
            if is_named and is_akin and is_free and _are_distinct(nodes):
                return self.read(nodes, weights)
        return []

    def _on_other_nodes(self, weights: Array) -> list[Table]:
        """Nodes further away, or a part of a longer array."""
        if self.role(weights) == "node":
            return []
        nearby = [x for x in self._ranked(weights, self._nearby(weights)) if self._may_be_nodes(x)]
        uneven = [x for x in nearby if len(x.numbers) != len(weights.numbers)][:_MOST_TRIALS]
        even = [x for x in self._equally_long(weights) if self._may_be_nodes(x)][:_MOST_TRIALS]
        for nodes in self._ranked(weights, even + uneven):
            is_twin = self.role(nodes) == "weight" and pattern_of(nodes) == pattern_of(weights)
            is_chance = len(weights.numbers) < 3 and self.role(weights) != "weight"
            if is_twin or is_chance or not self._is_in_reach(nodes, weights):
                continue
            if nodes in even:
                tables = self._first_confirmed([(nodes, weights)])
            else:
                tables = self.read_uneven(nodes, weights)
            if tables:
                return tables
        return []

    def _alone(self, array: Array) -> list[Table]:
        roles = {self.role(a) for a in self._nearby(array) if self._is_beside(a, array)}
        if self.role(array) and {"node", "weight"} <= roles and len(array.numbers) <= 4:
            return []  # a column of a damaged pair, which chance may confirm
        for table in layouts.interleaved(array):
            tables = self._split(table)
            if len(tables) > 1 or self.evidence.confirms(tables[0]):
                return tables
        return []

    def _with_other_weights(self, nodes: Array) -> list[Table]:
        """A second copy of the nodes, as when closed forms stand beside decimals."""
        if len(nodes.numbers) == 1 or not self._may_be_nodes(nodes) or self.role(nodes) == "weight":
            return []
        others = [w for w in self._equally_long(nodes) if self._is_beside(nodes, w)]
        others = [w for w in others if w.role != "node" and self.role(w) != "node"]
        return self._first_confirmed(product([nodes], others[:_MOST_TRIALS]))

    def _by_place(self, weights: Array) -> list[Table]:
        """The last resort: two lone columns, or a column that is nearly a known formula's."""
        if self.role(weights) in ("node", "other"):
            return []
        beside = [x for x in self._closest(weights) if self._is_beside(x, weights)]
        for nodes in (x for x in beside if not self._is_coordinate(x, weights)):
            table = self.read(nodes, weights)[0]
            if nodes not in self._used and _are_distinct(nodes) and self.evidence.is_near(table):
                return [table]
        peers = [array for array in self._nearby(weights) if self._is_beside(array, weights)]
        if len(peers) != 2 or len(beside) != 1 or beside[0] in self._used:
            return []
        nodes = beside[0]
        if self.role(nodes) is None and self.role(weights) is None:
            is_unnamed = all(a.name.startswith("column ") for a in peers)
            is_all = len(self.arrays) == 2 and len({a.name.split("[")[0] for a in peers}) == 1
            if _is_latex_matrix(peers) or not (is_unnamed or is_all or self.evidence.claim.is_made):
                return []
            nodes, weights = sorted(peers, key=_likeness_to_weights)
        elif weights.group is None and not self.evidence.claim.is_made:
            return []
        return self.read(nodes, weights) if _are_distinct(nodes) else []

    # From two arrays to their tables

    def read(self, nodes: Array, weights: Array) -> list[Table]:
        """The table of two arrays of one length, or the tables if they hold several."""
        table = Table.of(nodes, weights)
        embedded = layouts.without_zero_weights(table)
        if embedded and not layouts.hides_a_loss(embedded, nodes, self.evidence):
            larger = self._used.get(nodes) or self._fuller_column(nodes, weights)
            if larger and self.evidence.confirms(embedded, larger):
                return [embedded]
            is_padding = len(embedded) == len(layouts.unpadded(table, self.evidence))
            if len(embedded) > 1 and not is_padding and self.evidence.is_known(embedded):
                return [embedded]
        return self._split(table)

    def _fuller_column(self, nodes: Array, weights: Array) -> Table | None:
        others = (w for w in self._equally_long(weights) if w is not nodes)
        others = (w for w in others if self._is_beside(w, weights) and self.role(w) == "weight")
        return next((Table.of(nodes, w) for w in others if all(n.value for n in w.numbers)), None)

    def _split(self, table: Table) -> list[Table]:
        table = layouts.unpadded(table, self.evidence)
        if layouts.is_sorted(table.nodes) or self.evidence.is_known(table):
            return [table]
        return layouts.end_to_end(table, self.evidence) or [table]

    def read_uneven(self, nodes: Array, weights: Array) -> list[Table]:
        """The tables of two arrays of different lengths; none if their numbers do not fit."""
        return next(filter(None, self._uneven(nodes, weights)), [])

    def _uneven(self, nodes: Array, weights: Array) -> Iterator[list[Table]]:
        larger, is_beside = self._used.get(nodes), self._is_beside(nodes, weights)
        column = layouts.on_same_lines(nodes, weights)
        if column and (weights.role == "weight" or self.evidence.confirms(column, larger)):
            yield [column]
        if is_beside and larger and len(weights.numbers) < len(larger):
            level = layouts.lower_level(larger, weights, self.evidence)
            yield [level] if level else []
        is_one_point = len(weights.numbers) == 1 and larger is None  # with several coordinates
        for reading in () if is_one_point else layouts.uneven_readings(nodes, weights):
            is_sound = self.evidence.confirms(reading, larger)
            if is_sound and not layouts.hides_a_loss(reading, nodes, self.evidence):
                yield [reading]
        if not is_beside and self.role(nodes) != "node":
            return
        if len(weights.numbers) > len(nodes.numbers) + 1:
            yield layouts.end_to_end(Table.of(nodes, weights), self.evidence)
        if (
            is_beside
            and larger is None
            and (table := layouts.with_gap(nodes, weights, self.evidence))
        ):
            yield [table]


def _are_distinct(nodes: Array) -> bool:
    """Most of them, that is. The coordinates of a rule in two dimensions are not."""
    values = [number.value for number in nodes.numbers if number.value]
    return 4 * len(set(values)) >= 3 * len(values) - 2


def _likeness_to_weights(array: Array) -> tuple[bool, bool]:
    """Nodes are most often sorted, and weights positive."""
    return not layouts.is_sorted(array.numbers), all(number.value > 0 for number in array.numbers)


def _is_latex_matrix(columns: list[Array]) -> bool:
    """Columns of a paper that hold no decimal are algebra, unless something says otherwise."""
    numbers = [number for column in columns for number in column.numbers]
    return all(n.exact and n.source and n.source.language == "latex" for n in numbers)

"""Which arrays of a file are the nodes and the weights of one rule.

Names and places propose, and the numbers must give evidence. The closest partner comes first:
otherwise weights beside the wrong nodes would find the right ones elsewhere, and pass.
"""

import re
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product

from certquad.auditor.identify import layouts
from certquad.auditor.identify.dimensions import points_of
from certquad.auditor.identify.entries import floats_of, information_in
from certquad.auditor.identify.match import ENOUGH_EVIDENCE, NAMES_EVIDENCE
from certquad.auditor.identify.matching import Matcher
from certquad.auditor.identify.names import (
    Label,
    column_of,
    labels_of,
    matrix_of,
    named_role,
    pattern_of,
    series_of,
)
from certquad.auditor.identify.table import Table
from certquad.auditor.source.document import Array, Role

_REACH = 14
"""So many arrays on each side are looked at: QNG has 11, and a tower of six levels 17."""
_WIDEST = 300
"""A block with more columns is data. A matrix of rules has one or two for each size."""
_LONGEST_UNNAMED = 300
"""A longer array with no telling name is mostly data, and tries only its closest partners."""
_MOST_TRIALS = 8
"""So many of the likeliest partners are tried, which keeps the cost linear in the arrays."""
_LONGEST_NOTE = 40
"""The lines of a file that is there to hold one small table, with a licence above it."""


class Pairing:
    """After `run`, each array is in `tables`, in `cubatures` or in `unused`.

    trusts_names: whether arrays that are named as nodes and weights need no evidence.
    """

    def __init__(self, arrays: Iterable[Array], matcher: Matcher, trusts_names: bool) -> None:
        self.matcher, self._trusts_names = matcher, trusts_names
        self.tables: list[Table] = []
        self.cubatures: list[list[Array]] = []
        """The arrays of each rule in two or more dimensions."""
        self._used: dict[Array, Table] = {}
        self._series: set[object] = set()
        self._other_view: dict[Array, list[Array]] = {}
        """For a row of a matrix its columns, and for a column its rows."""
        self._gone: set[Array] = set()
        self._read = dict.fromkeys(arrays)
        widths = Counter(array.group for array in self._read)
        narrow = [a for a in self._read if a.group is None or widths[a.group] <= _WIDEST]
        self._index(_without_tall_matrices(narrow))

    def run(self) -> None:
        """From the surest kind of pair to the least sure."""
        self._each(self._with_closest)
        self._add_levels()
        self._add_columns()
        self._each(self._with_closest, [a for a in self._free() if self._is_by_column(a)])
        self._each(self._in_more_dimensions)
        self._learn_roles()
        self._each(self._as_placed)
        self._each(self._with_any)
        self._add_levels()
        self._each(self._alone)
        self._each(self._with_other_weights)
        self.tables.sort(key=lambda table: self._place[table.arrays[1]])
        self.tables = list(layouts.rejoined(self.tables, self.matcher.is_rule))

    @property
    def unused(self) -> list[Array]:
        """The arrays of the document that are in no rule."""
        return list(filter(self._is_free, self._read))

    def role(self, array: Array) -> Role | None:
        """What the file or the array's name suggests that it is."""
        return self._label[array].role if array in self._label else None

    def is_in_series(self, array: Array) -> bool:
        """Whether it is named and placed like an array of a rule, but for a number or a branch."""
        return series_of(array) in self._series

    # The bookkeeping

    def _index(self, arrays: list[Array]) -> None:
        self._arrays = arrays
        self._label: dict[Array, Label] = labels_of(arrays)
        self._place = {array: i for i, array in enumerate(arrays)}
        self._of_length: dict[int, list[Array]] = defaultdict(list)
        for array in arrays:
            self._of_length[len(array.numbers)].append(array)
        self._coordinates = set(filter(self._is_coordinate, arrays))

    def _is_free(self, array: Array) -> bool:
        return array not in self._used and array not in self._gone

    def _free(self) -> list[Array]:
        return list(filter(self._is_free, self._arrays))

    def _each(
        self, step: Callable[[Array], list[Table]], arrays: list[Array] | None = None
    ) -> None:
        """Named weights first, and the fullest first: a large rule tells what its levels are."""

        def order(array: Array) -> tuple[bool, int]:
            return self.role(array) != "weight", -sum(bool(n.value) for n in array.numbers)

        for array in sorted(self._free() if arrays is None else arrays, key=order):
            if self._is_free(array):
                self._accept(step(array))

    def _accept(self, tables: list[Table]) -> None:
        for table in tables:
            self.tables.append(table)
            self.matcher.record(table)
            if self.matcher.is_evident(table):
                self._series.update(filter(None, map(series_of, table.arrays)))
            for array in table.arrays:
                self._gone.update(self._other_view.get(array, ()))
                if len(table) > len(self._used.get(array, ())):
                    self._used[array] = table

    def _add_columns(self) -> None:
        """Offer the columns too of each small matrix whose rows made no table."""
        after: dict[Array, list[Array]] = {}
        for rows, columns in layouts.transposed(self._arrays):
            if all(map(self._is_free, rows)):
                after[rows[-1]] = columns
                self._other_view |= dict.fromkeys(rows, columns) | dict.fromkeys(columns, rows)
        self._index([a for array in self._arrays for a in (array, *after.get(array, ()))])

    def _is_by_column(self, array: Array) -> bool:
        return any(other not in self._read for other in self._nearby(array))

    def _learn_roles(self) -> None:
        """Arrays that are named like those of the tables found so far have the same roles."""

        def kinds(array: Array) -> tuple[object, ...]:
            """Of rules[3][0] and rules[3][1], the last index tells nodes from weights."""
            return (pattern := pattern_of(array.name)), (pattern, array.name.rpartition("[")[2])

        seen: dict[object, set[Role]] = defaultdict(set)
        for table in filter(self.matcher.is_evident, self.tables):
            for of_nodes, of_weights in zip(*map(kinds, table.arrays[:2]), strict=True):
                seen[of_nodes].add("node")
                seen[of_weights].add("weight")
        for array in self._free():
            roles = [min(seen[kind]) for kind in kinds(array) if len(seen[kind]) == 1]
            if self.role(array) is None and roles:
                self._label[array] = replace(self._label[array], role=roles[0])

    # Who may be whose partner

    def _nearby(self, array: Array) -> list[Array]:
        place = self._place[array]
        return self._arrays[max(0, place - _REACH) : place + _REACH + 1]

    def _with_length(self, count: int, near: Array) -> list[Array]:
        """The arrays of this length; if there are very many, those nearest to the given one."""
        arrays = self._of_length[count]
        at = bisect(arrays, self._place[near], key=self._place.__getitem__)
        return arrays[max(0, at - 3 * _REACH) : at + 3 * _REACH]

    def _is_beside(self, first: Array, second: Array) -> bool:
        return self._label[first].is_beside(self._label[second])

    def _is_named(self, nodes: Array, weights: Array) -> bool:
        return (self.role(nodes), self.role(weights)) == ("node", "weight")

    def _ranked(self, array: Array, others: Iterable[Array]) -> list[Array]:
        """The likeliest partner first: by affinity, then a free one, then the nearest."""
        label, place = self._label[array], self._place[array]

        def rank(other: Array) -> tuple[object, ...]:
            distance = abs(self._place[other] - place)
            return label.affinity(self._label[other]), other not in self._used, -distance

        excluded = {array, *self._other_view.get(array, ())}
        partners = (a for a in others if a not in excluded and a not in self._gone)
        return sorted(partners, key=rank, reverse=True)[:_MOST_TRIALS]

    def _nodes_for(self, weights: Array, is_even: bool) -> list[Array]:
        """The likeliest nodes of the same length, or else of another."""
        count = len(weights.numbers)
        if is_even:
            others = self._with_length(count, weights)
        else:
            others = [x for x in self._nearby(weights) if len(x.numbers) != count]
        return self._ranked(weights, (x for x in others if self._may_pair(x, weights)))

    def _may_pair(self, nodes: Array, weights: Array) -> bool:
        of_nodes, of_weights = self._label[nodes], self._label[weights]
        count, is_hinted = len(weights.numbers), of_weights.role == "weight"
        if len(nodes.numbers) != count:
            if not (is_hinted or of_nodes.role == "node" or nodes in self._used):
                return False
        elif weights.group is not None:
            is_hinted = is_hinted or nodes.group == weights.group
        # A number or two may fit by chance, so they need more than their values in common.
        if count <= 2:
            if not (is_hinted or len(nodes.numbers) == count == 2):
                return False
            is_alike = self._is_named(nodes, weights) and of_nodes.is_like(of_weights)
            if not (is_alike or self._is_beside(nodes, weights)):
                return False
        if nodes.role not in (None, "node") or of_weights.role in ("node", "other"):
            return False
        if nodes in self._used and self._used[nodes].arrays[0] is not nodes:
            return False
        if of_nodes.role == "weight" and pattern_of(nodes.name) == pattern_of(weights.name):
            return False
        return self._may_leave_matrix(nodes, weights) and self._may_leave_matrix(weights, nodes)

    def _may_leave_matrix(self, array: Array, partner: Array) -> bool:
        """A column of a matrix is one coordinate of its points, unless the others say the same."""
        if array not in self._coordinates or array.group == partner.group or array in self._used:
            return True
        return column_of(array.name) == column_of(partner.name)

    def _is_coordinate(self, array: Array) -> bool:
        if not column_of(array.name):
            return False
        others = [a for a in self._nearby(array) if a.group == array.group and a is not array]
        is_copy = len(others) == 1 and layouts.is_sorted(others[0].numbers)  # as 1 - x is
        return bool(others) and not (is_copy and len(array.numbers) > 2)

    def _closest(self, weights: Array, is_even: bool) -> list[Array]:
        """Those of the likeliest nodes that names and places cannot tell apart."""
        others = [x for x in self._nodes_for(weights, is_even) if self.role(x) != "weight"]
        affinity = {x: self._label[weights].affinity(self._label[x]) for x in others}
        column, stem = column_of(weights.name), self._label[weights].stem
        twins = [x for x in others if column and self._label[x].stem == stem]  # x[:,2] for w[:,2]
        return list(
            dict.fromkeys(twins + [x for x in others if affinity[x] == affinity[others[0]]])
        )

    # The steps. Each is given an array that is still free, most often as the weights.

    def _with_closest(self, weights: Array) -> list[Table]:
        """A usual rule on the nodes that names and places suggest."""
        even, uneven = (self._closest(weights, is_even) for is_even in (True, False))
        even = [x for x in even if self._is_free(x)] or even
        if even and uneven:
            first, second = (
                self._label[weights].affinity(self._label[x[0]]) for x in (even, uneven)
            )
            uneven = uneven if second >= first else []
        return self._first(product(even + uneven, [weights]))

    def _with_any(self, weights: Array) -> list[Table]:
        """A rule on nodes further away, or one that is known by its moments alone."""
        if len(weights.numbers) > _LONGEST_UNNAMED and self.role(weights) != "weight":
            return []
        nodes = self._nodes_for(weights, True) + self._nodes_for(weights, False)
        # Moments alone would also take the tableau of a Runge–Kutta method for a rule.
        return self._first(product(nodes, [weights]), by_moments=self.role(weights) == "weight")

    def _with_other_weights(self, nodes: Array) -> list[Table]:
        """A second copy of the nodes, as when closed forms stand beside decimals."""
        others = (
            w for w in self._with_length(len(nodes.numbers), nodes) if self._is_beside(nodes, w)
        )
        others = (w for w in others if w in self._used and self._may_pair(nodes, w))
        return self._first(product([nodes], self._ranked(nodes, others)))

    def _alone(self, array: Array) -> list[Table]:
        """Nodes and weights in one array."""
        if self.is_in_series(array) and self.role(array) and len(array.numbers) <= 4:
            return []  # a column of a damaged pair, which may fit by chance
        if information_in(array.numbers) >= ENOUGH_EVIDENCE:
            for table in layouts.interleaved(array):
                if tables := self._best_of([table, layouts.unpadded(table)]) or self._cut(table):
                    return tables
        return []

    def _in_more_dimensions(self, weights: Array) -> list[Table]:
        others = self._with_length(len(weights.numbers), weights) + self._nearby(weights)
        beside = (
            a for a in dict.fromkeys(filter(self._is_free, others)) if self._is_beside(a, weights)
        )
        points = points_of(weights, self._ranked(weights, beside), self._label)
        if points and self.role(weights) != "node":
            self.cubatures.append([*points, weights])
            for array in self.cubatures[-1]:
                self._gone.update((array, *self._other_view.get(array, ())))
        return []

    def _add_levels(self) -> None:
        """Follow each half table up through the levels that list only their new nodes."""
        for below in self.tables:  # the list grows
            count = sum(bool(node.text) for node in below.nodes)
            old = self._free_but("node", count, below.arrays[1])
            match = self.matcher.usual(below) if old else None
            if match and match.side:
                self._accept(next(filter(None, (self._level(below, a) for a in old)), []))

    def _level(self, below: Table, old_weights: Array) -> list[Table]:
        count = len(old_weights.numbers)
        # Kronrod's step adds as many nodes to a half, or one more; the centre may add a weight.
        for size, centre in product((count, count + 1), (1, 0)):
            nodes = self._free_but("weight", size, old_weights)[:3]
            for x, w in product(nodes, self._free_but("node", size + centre, old_weights)[:3]):
                level = layouts.next_level(below, x, old_weights, w)
                if x is not w and (tables := self._best_of([level])):
                    return tables
        return []

    def _free_but(self, role: Role, count: int, partner: Array) -> list[Array]:
        """The free arrays of this length and not of this role, the likeliest first."""
        free = filter(self._is_free, self._with_length(count, partner))
        return self._ranked(partner, (array for array in free if self.role(array) != role))

    def _as_placed(self, weights: Array) -> list[Table]:
        """Two arrays that stand as a pair, and are a damaged rule or an unusual one."""
        for nodes in self._closest(weights, True)[:2]:
            is_free = self._is_free(nodes) or weights.role == "weight"
            is_pair = is_free and self._is_beside(nodes, weights)
            if is_pair and (table := self._placed_pair(nodes, weights)):
                return [table]
        for nodes in self._closest(weights, False)[:2]:
            column = layouts.on_same_lines(nodes, weights)
            if column and weights.role == "weight":
                return [column]
            is_pair = self._is_free(nodes) and self._is_beside(nodes, weights)
            if is_pair and (tables := self._best_of(layouts.with_gaps(nodes, weights))):
                return tables
        return []

    def _placed_pair(self, nodes: Array, weights: Array) -> Table | None:
        matcher, plain = self.matcher, Table.of(nodes, weights)
        table = layouts.unpadded(plain)  # but one row of zeros may be a centre gone wrong
        table = plain if table.padding == 1 and not matcher.is_rule(table) else table
        if not plain.is_stated and not any(n.value for n in plain.nodes + plain.weights):
            return None
        if self._is_named(nodes, weights) or self._are_lone_columns(nodes, weights):
            angles = next(layouts.readings(nodes, weights))
            if angles.has_angles and matcher.evidence(angles) >= ENOUGH_EVIDENCE:
                return angles
            if table.is_stated or self._trusts_names:
                return replace(table, is_stated=True)
            if self.is_in_series(weights) and self.is_in_series(nodes):
                return table
            is_column = weights.group is not None and self._is_named(nodes, weights)
            is_all = len(self._read) == 2 and not _is_in_passing(table)
            roles = named_role(nodes), named_role(weights)  # x.set(0, 1) gives "node" to both
            are_named = all(roles) and (len(table) > 1 or roles[0] != roles[1])
            is_plain = is_column or is_all or are_named
            # With no evidence a table may pass, but must not raise a question.
            is_plain = is_plain and all(a.kind != "not followed" for a in table.assumptions)
            is_exact = is_plain and (match := matcher.usual(table)) and match.all_agree
            # Among many blocks of unnamed columns, some will come near a rule by chance.
            hint = NAMES_EVIDENCE * bool(self.role(nodes) or self.role(weights) or is_plain)
            is_shown = is_exact or matcher.evidence(table) + hint >= ENOUGH_EVIDENCE
            return table if is_shown else None
        if information_in(table.nodes + table.weights) < ENOUGH_EVIDENCE or len(table) < 3:
            return None
        match = matcher.usual(table)
        is_damaged = match and match.share > 1 / 2 and match.has_rough_mass
        is_likely = is_damaged or matcher.may_be_classical(table)
        return table if is_likely and matcher.evidence(table) >= ENOUGH_EVIDENCE else None

    def _are_lone_columns(self, nodes: Array, weights: Array) -> bool:
        """Whether they are all that their block holds, and seem to come in this order."""
        peers = [
            a for a in self._nearby(weights) if self._is_beside(a, weights) and a in self._read
        ]
        if set(peers) != {nodes, weights} or _is_algebra(peers):
            return False
        if self.role(nodes) or self.role(weights):
            return weights.group is not None or self.matcher.claim.is_made
        # Columns with words between them, as in "add 1 0.5 -> 1.5", are some other record.
        places = [int(a.name[7:]) for a in peers if re.fullmatch("column [0-9]{1,9}", a.name)]
        is_unnamed = len(places) == 2 and abs(places[0] - places[1]) == 1
        is_all = len(self._read) == 2 and matrix_of(nodes) == matrix_of(weights)
        if not (is_unnamed or is_all or self.matcher.claim.is_made):
            return False
        if self.matcher.may_be_classical(Table.of(nodes, weights)):
            return True
        is_swapped = self.matcher.may_be_classical(Table.of(weights, nodes))
        return not is_swapped and max(peers[::-1], key=_likeness_to_weights) is weights

    # From two arrays to their tables

    def _first(self, pairs: Iterable[tuple[Array, Array]], by_moments: bool = False) -> list[Table]:
        return next(filter(None, (self._tables_of(*pair, by_moments) for pair in pairs)), [])

    def _tables_of(self, nodes: Array, weights: Array, by_moments: bool) -> list[Table]:
        """The reading of two arrays that the numbers bear out best; none if they bear out none."""
        larger = self._used.get(nodes)
        is_part = larger and self._is_beside(nodes, weights) and len(weights.numbers) < len(larger)
        if larger and is_part and (level := layouts.lower_level(larger, weights, self.matcher)):
            return [level]
        if 2 * sum(n.value.numerator < 0 for n in weights.numbers) > len(weights.numbers):
            return []
        # Round weights, such as 1 and 1, fit by chance unless something ties them to these nodes.
        is_taken = larger is not None and len(larger) == len(weights.numbers)
        is_grouped = weights.group is not None and weights.group == nodes.group
        is_tied = is_grouped or (self.role(weights) == "weight" and not is_taken)
        if information_in(weights.numbers + nodes.numbers * is_tied) < ENOUGH_EVIDENCE - 1:
            return []
        column = layouts.on_same_lines(nodes, weights)
        options = [t for t in (column, *layouts.readings(nodes, weights)) if t]
        if len(weights.numbers) < 3 and not (is_grouped or self.role(weights) == "weight"):
            options = [t for t in options if (match := self.matcher.usual(t)) and match.all_agree]
        if not (larger or is_tied):  # nothing says that a part of these nodes is meant
            options = [t for t in options if len(t) + t.padding >= len(nodes.numbers)]
        if (tables := self._best_of(options)) and len(nodes.numbers) != len(weights.numbers):
            tables = self._best_of([*tables, *layouts.with_gaps(nodes, weights)])
        tables = tables or self._cut(Table.of(nodes, weights))
        if not tables and by_moments:
            sides = {table: self.matcher.entries(table).rows.side(0) for table in options}
            sound = (t for t in options if not (t.has_angles or _hides_a_loss(t, sides[t], 0)))
            tables = list(filter(self.matcher.has_moments, sound))[:1]
        return tables

    def _cut(self, table: Table) -> list[Table]:
        parts = layouts.end_to_end(table, self.matcher.is_rule)
        matches = filter(None, map(self.matcher.usual, parts))
        return parts if sum(match.evidence for match in matches) >= ENOUGH_EVIDENCE else []

    def _best_of(self, tables: Iterable[Table]) -> list[Table]:
        """The reading that is a rule by the most digits, if any is with enough evidence."""
        best: list[Table] = []
        best_fit = 0.0
        for table in tables:
            is_long = information_in(table.nodes + table.weights) >= ENOUGH_EVIDENCE
            match = self.matcher.usual(table) if is_long else None
            if not (match and self.matcher.is_rule(table) and match.evidence >= ENOUGH_EVIDENCE):
                continue
            if _hides_a_loss(table, match.side, match.setting.approx_centre or 0):
                continue
            if match.all_agree:
                return [table]
            if match.fit > best_fit:
                best, best_fit = [table], match.fit
        return best


def _without_tall_matrices(arrays: list[Array]) -> list[Array]:
    """Hundreds of short rows are records. A matrix of so many rules has long rows too."""
    lengths: dict[object, list[int]] = defaultdict(list)
    for array in arrays:
        lengths[array.scope, matrix_of(array)].append(len(array.numbers))
    tall = {key for key, rows in lengths.items() if len(rows) > max(_WIDEST, 10 * max(rows))}
    return [array for array in arrays if (array.scope, matrix_of(array)) not in tall]


def _is_in_passing(table: Table) -> bool:
    """Whether it is a few numbers in a long file, as those of a call f(0, 1) are."""
    source = table.weights[0].source
    return source is not None and len(table) <= 3 and len(source.line_starts) > _LONGEST_NOTE


def _hides_a_loss(table: Table, side: int, centre: float) -> bool:
    """Whether this reading would explain away entries that a full table has lost.

    Only a half table leaves its centre unprinted, and its array has no nodes on the other side.
    """
    if not side:
        return any(node.finite and not node.text for node in table.nodes)
    kept = {*table.nodes, *table.weights}
    others = floats_of([n for n in table.arrays[0].numbers if n.value and n not in kept])
    return bool((side * (centre - others) > 1e-9).any())


def _likeness_to_weights(array: Array) -> tuple[bool, bool]:
    """Nodes are most often sorted, and weights positive."""
    return not layouts.is_sorted(array.numbers), all(number.value > 0 for number in array.numbers)


def _is_algebra(columns: list[Array]) -> bool:
    """Whether they are columns of a paper and hold no decimal, as those of a matrix do."""
    numbers = [number for column in columns for number in column.numbers]
    return all(n.exact and n.source and n.source.language == "latex" for n in numbers)

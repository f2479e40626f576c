"""What names and places say of two columns, before their numbers are held against any rule."""

import re
from bisect import bisect
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from certquad.auditor.identify.candidate import Candidate
from certquad.auditor.identify.columns import Column, look_like_a_rule
from certquad.auditor.identify.dimensions import is_coordinate
from certquad.auditor.identify.information import ENOUGH
from certquad.auditor.identify.names import column_of, matrix_of, role_in

REACH = 14
"""So many arrays on each side are looked at: QNG has 11, and a tower of six levels 17."""
_MOST_PARTNERS = 8
"""So many of the likeliest partners are tried, which keeps the cost linear in the arrays."""
_UNHEADED = re.compile("column ([0-9]{1,9})")


class Neighbourhood:
    """The columns of a file, by place and by length."""

    def __init__(self, columns: list[Column]) -> None:
        self.columns = columns
        self.has_only_two = sum(column.is_read for column in columns) == 2
        self._of_length: dict[int, list[Column]] = defaultdict(list)
        for column in columns:
            self._of_length[len(column)].append(column)

    def near(self, column: Column) -> list[Column]:
        """Those around it in the file, with itself."""
        return self.columns[max(0, column.place - REACH) : column.place + REACH + 1]

    def likeliest(self, column: Column, length: int | None = None) -> list[Column]:
        """The others of this length, or else of its own or near it, the likeliest partner first."""
        alike = self._of_length[length or len(column)]
        at = bisect(alike, column.place, key=lambda other: other.place)
        others = alike[max(0, at - 3 * REACH) : at + 3 * REACH] + self.near(column) * (not length)
        matrix = matrix_of(column.array)
        partners = (
            other
            for other in dict.fromkeys(others)
            if other is not column
            and (other.is_read == column.is_read or matrix_of(other.array) != matrix)
        )
        return sorted(partners, key=lambda other: nearness(other, column), reverse=True)

    def pairs(self, weights: Column, others: list[Column], towers: list[Column]) -> list["Pair"]:
        """The weights with the likeliest of these as nodes, of their length and of others.

        Last come the nodes of these towers, and those of the weights' own rule anywhere.
        """
        kept: list[Column] = []
        for is_even in (True, False):
            alike = (nodes for nodes in others if (len(nodes) == len(weights)) == is_even)
            kept += islice((x for x in alike if Pair(x, weights, self).is_allowed), _MOST_PARTNERS)
        best = [nearness(nodes, weights)[:-1] for nodes in kept if nodes.role != "weight"][:1]
        near = [
            Pair(nodes, weights, self, [nearness(nodes, weights)[:-1]] >= best)
            for nodes in others
            if nodes in kept
        ]
        own = self._nodes_of[weights.name.candidate] if weights.name else []
        own = sorted(own, key=lambda nodes: nearness(nodes, weights))[-2:]
        far = (Pair(x, weights, self) for x in dict.fromkeys(towers + own) if x not in kept)
        return near + [pair for pair in far if pair.nodes is not weights and pair.is_allowed]

    @cached_property
    def _nodes_of(self) -> dict[Candidate, list[Column]]:
        found = defaultdict(list)
        for column in self.columns:
            for vote in column.votes:
                if vote.kind == "node" and vote.evidence >= ENOUGH:
                    found[vote.candidate].append(column)
        return found


def nearness(nodes: Column, weights: Column) -> tuple[int, ...]:
    """Larger for arrays that are likelier to be one rule. The last part is their distance."""
    return *weights.label.affinity(nodes.label), -abs(nodes.place - weights.place)


@dataclass(eq=False)
class Pair:
    """Two columns that may be the nodes and the weights of a rule."""

    nodes: Column
    weights: Column
    around: Neighbourhood
    is_closest: bool = False
    """Whether names and places suggest no other nodes more."""

    @property
    def is_even(self) -> bool:
        """Whether they have one length."""
        return len(self.nodes) == len(self.weights)

    @property
    def is_named(self) -> bool:
        """Whether one is named as nodes, and the other as weights."""
        return (self.nodes.named_role, self.weights.named_role) == ("node", "weight")

    @property
    def is_one_block(self) -> bool:
        """Whether they are columns of one table or matrix."""
        group = self.weights.array.group
        return group is not None and group == self.nodes.array.group

    @cached_property
    def is_beside(self) -> bool:
        """Whether they share a table or a scope, follow each other, or are twin columns."""
        first, second = self.nodes.label, self.weights.label
        is_same_column = (
            column_of(self.nodes.array.name) == column_of(self.weights.array.name) != ""
        )
        is_next = abs(self.nodes.place - self.weights.place) == 1 and self.is_even
        is_stacked = is_next and self.is_named and self.nodes.width == self.weights.width == 1
        return first.is_beside(second) or is_stacked or (is_same_column and first.is_twin(second))

    @property
    def is_twins(self) -> bool:
        """Whether their names and scopes differ only in the words for node and weight."""
        is_alike = self.is_one_block or self.nodes.label.is_twin(self.weights.label)
        return self.is_named and is_alike and abs(len(self.nodes) - len(self.weights)) < 2

    @property
    def is_allowed(self) -> bool:
        """False if the nodes are something else, or are one coordinate of points in a matrix."""
        nodes, weights = self.nodes, self.weights
        if nodes.array.role not in (None, "node") or nodes.role == "other":
            return False
        if nodes.role == "weight" and (
            nodes.is_evident or nodes.patterns[0] == weights.patterns[0]
        ):
            return False
        if weights.role == "node":
            return False
        is_alike = self.is_named and nodes.label.is_like(weights.label)
        if len(weights) <= 2 and not (is_alike or self.is_beside):
            return False  # a number or two may fit by chance
        if self.is_one_block or column_of(nodes.array.name) == column_of(weights.array.name):
            return True
        return not any(is_coordinate(each, self.around.near(each)) for each in (nodes, weights))

    def is_placed(self, is_claimed: bool) -> bool:
        """Whether names make them a pair, or they are all that their block holds, in this order.

        is_claimed: whether the user says that the file holds a rule.
        """
        nodes, weights = self.nodes, self.weights
        if self.is_twins or (self.is_named and self.is_beside and self.is_closest):
            return True
        peers = [
            c for c in self.around.near(weights) if c.is_read and c.label.is_beside(weights.label)
        ]
        if set(peers) != {nodes, weights} or not self.is_even:
            return False
        if nodes.named_role or weights.named_role:
            return (self.is_one_block or is_claimed) and nodes.role != "weight"
        # Columns with words between them, as in "add 1 0.5 -> 1.5", are some other record.
        places = [int(m[1]) for each in peers if (m := _UNHEADED.fullmatch(each.array.name))]
        is_unheaded = len(places) == 2 and abs(places[0] - places[1]) == 1
        is_all = self.around.has_only_two and matrix_of(nodes.array) == matrix_of(weights.array)
        if not (is_unheaded or is_all or is_claimed):
            return False
        # Nodes are most often sorted, and weights positive.
        likelier = max(peers[::-1], key=lambda c: (not c.is_sorted, (c.values > 0).all()))
        looks = look_like_a_rule(nodes, weights), look_like_a_rule(weights, nodes)
        is_in_order = looks[0] if looks[0] != looks[1] else likelier is weights
        if nodes.role != weights.role:
            is_in_order = nodes.role == "node" or weights.role == "weight"
        return is_in_order

    @property
    def is_called_a_rule(self) -> bool:
        """Whether their own names say so, or they are all that a data file holds.

        Round numbers need this much: the arguments of plot([0 1], [0.5 0.5]) are a rule too.
        """
        roles = role_in(self.nodes.array.name), role_in(self.weights.array.name)
        if all(roles) and (len(self.nodes) > 1 or roles[0] != roles[1]):  # not x.set(0, 1)
            return True
        source = self.nodes.array.source
        is_data = source is None or source.language in ("text", "json", "")
        return (self.is_named and self.is_one_block) or (self.around.has_only_two and is_data)

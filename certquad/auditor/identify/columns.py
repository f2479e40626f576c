"""What each array is on its own: by its name, by the index, and by the look of its numbers."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from certquad.auditor.identify import layouts
from certquad.auditor.identify.approx import Floats, has_usual_mass, to_float, turns
from certquad.auditor.identify.entries import FEW_DIGITS, floats_of
from certquad.auditor.identify.index import index
from certquad.auditor.identify.information import ENOUGH, NAMES
from certquad.auditor.identify.names import (
    Label,
    labels_of,
    matrix_of,
    names_quadrature,
    pattern_of,
    role_in,
    series_of,
)
from certquad.auditor.identify.rows import column_information
from certquad.auditor.identify.votes import Vote
from certquad.auditor.source.document import Array, Role

_WIDEST = 300
"""A block with more columns is data. A matrix of rules has one or two for each size."""
_SAMPLE = 32
"""So many entries of a long array show whether it holds anything but round numbers."""


@dataclass(eq=False)
class Column:
    """An array, a column of a small matrix that was read by rows, or some points joined."""

    array: Array
    label: Label
    place: int
    """Its position among the columns of the file."""
    is_read: bool
    """False for the last two, whose entries are in other arrays too."""
    width: int
    """How many arrays its table or matrix has."""
    learned: dict[object, set[Role]] = field(repr=False)
    """The roles that arrays of each pattern of name have in the tables found so far."""

    def __len__(self) -> int:
        return len(self.array.numbers)

    @cached_property
    def values(self) -> Floats:
        """The nearest floats, with NaN for an entry that is not finite."""
        return floats_of(self.array.numbers)

    @cached_property
    def errors(self) -> Floats:
        """The last place of each entry that may be rounded."""
        numbers = self.array.numbers
        return np.array(
            [to_float(n.unit) * (n.digits >= FEW_DIGITS and not n.exact) for n in numbers]
        )

    @cached_property
    def information(self) -> float:
        """The most evidence that a sample of its entries could give."""
        step = len(self) // _SAMPLE + 1
        return float(column_information(self.values[::step], self.errors[::step]).sum())

    @cached_property
    def votes(self) -> list[Vote]:
        """The formulas of which it holds constants, the best first."""
        least = ENOUGH - 2 * NAMES
        votes = index().votes(self.values, self.errors, least) if self.information >= least else []
        if self.label.role == "weight":
            return index().chebyshev_votes(self.values) + votes
        return votes

    @cached_property
    def name(self) -> Vote | None:
        """The formula that its entries name on their own, by their values or else their ratios."""
        return self._name_by_values() or self._name_by_ratios()

    def _name_by_values(self) -> Vote | None:
        """Half of its telling entries must agree, and a third of the formula's constants.

        Among so many constants, one is always near.
        """
        vote = next((vote for vote in self.votes if 6 * vote.hits >= vote.candidate.points), None)
        if vote is None or vote.evidence < ENOUGH - NAMES:
            return None
        telling = np.count_nonzero(column_information(self.values, self.errors))
        return vote if 2 * vote.hits >= telling else None

    def _name_by_ratios(self) -> Vote | None:
        """It must be about as long as the formula or its half."""
        if len(self) < 3 or self.information < 2 * ENOUGH:
            return None
        for vote in index().votes_by_ratios(self.values, self.errors, ENOUGH):
            n = vote.candidate.points
            is_enough = vote.hits > 1 or len(self) <= n  # many shapes have the golden ratio
            if self._has_size_of(vote) and 6 * vote.hits >= n and is_enough:
                return vote
        return None

    @property
    def is_evident(self) -> bool:
        """Whether it is a rule's nodes or weights by its numbers alone."""
        return self.name is not None and self.name.evidence >= ENOUGH and self.name.is_telling

    @property
    def is_whole(self) -> bool:
        """Whether it is evident, and about as long as its formula or half of that."""
        return self.name is not None and self.is_evident and self._has_size_of(self.name)

    def _has_size_of(self, vote: Vote) -> bool:
        n = vote.candidate.points
        return min(abs(len(self) - n), abs(len(self) - (n + 1) // 2)) <= 1

    @property
    def named_role(self) -> Role | None:
        """That of its name, or else of its scope or its like, unless its numbers deny that."""
        learned = (self.learned.get(pattern, ()) for pattern in self.patterns)
        role = self.label.role or next((min(roles) for roles in learned if len(roles) == 1), None)
        is_own = self.array.role or role_in(self.array.name)
        is_denied = role and not is_own and self.name and self.is_whole and self.name.kind != role
        return None if is_denied else role

    @property
    def role(self) -> Role | None:
        """That which its name gives it, or else the index."""
        return self.named_role or (self.name.kind if self.name and self.is_evident else None)

    def learn(self, role: Role) -> None:
        """Give this role to the unnamed arrays that are named like it."""
        for pattern in self.patterns:
            self.learned[pattern].add(role)

    @property
    def is_row(self) -> bool:
        """Whether it is a row of a matrix."""
        return self.array.group is None and self.array.name.endswith("]")

    @cached_property
    def patterns(self) -> tuple[object, ...]:
        """Of rules[3][0] and rules[3][1], the last index tells nodes from weights; or the scope."""
        pattern = pattern_of(self.array.name)
        if pattern.startswith("column "):  # the one column of a block is not the first of two
            return ((pattern, self.width),)
        last = self.array.name.rpartition("[")[2]
        return pattern, (pattern, last), (series_of(self.array) or self, last)

    @cached_property
    def is_sorted(self) -> bool:
        """Whether it rises, or falls, all the way."""
        return layouts.is_sorted(self.values)

    @cached_property
    def is_truncated(self) -> bool:
        """Whether a quotient of integers, such as 5/9 in C, has made an entry 0."""
        return any(n.exact and not n.value and "/" in n.text for n in self.array.numbers)

    def shares_a_rule_with(self, weights: "Column") -> bool:
        """Whether it holds nodes of a formula of which the other holds weights."""
        own = {vote.candidate for vote in self.votes if vote.kind == "node"}
        return any(vote.kind == "weight" and vote.candidate in own for vote in weights.votes[:3])


def columns_of(arrays: Sequence[Array]) -> list[Column]:
    """Those that are not plain records, in the order of the file."""
    lengths: dict[object, list[int]] = defaultdict(list)
    for array in arrays:
        lengths[_block(array)].append(len(array.numbers))
    # Hundreds of short rows are records. A matrix of so many rules has long rows too.
    kept = [
        array
        for array in arrays
        if len(own := lengths[_block(array)]) <= _WIDEST
        or (array.group is None and len(own) <= 10 * max(own))
    ]
    after = {rows[-1]: columns for rows, columns in layouts.transposed(kept)}
    after |= {points[-1]: [whole] for points, whole in layouts.joined(kept)}
    both = [each for array in kept for each in (array, *after.get(array, ()))]
    labels, read = labels_of(both) | labels_of(kept), set(kept)
    learned: dict[object, set[Role]] = defaultdict(set)
    return [
        Column(array, labels[array], i, array in read, len(lengths[_block(array)]), learned)
        for i, array in enumerate(both)
    ]


def _block(array: Array) -> object:
    return (array.scope, matrix_of(array)) if array.group is None else array.group


def are_scattered(nodes: Column, weights: Column) -> bool:
    """Whether they are many rows of a file, in no order and with no usual mass, as samples are."""
    rising = np.mean(np.diff(nodes.values) > 0) if len(nodes) > _SAMPLE else 0
    has_mass = has_usual_mass(np.nan_to_num(weights.values), 0.1)
    return bool(nodes.array.source and 0.1 < rising < 0.9 and not has_mass)


def look_like_a_rule(nodes: Column, weights: Column, is_named: bool = False) -> bool:
    """Whether the weights sum to a usual mass by no chance, or both are shaped like a rule's.

    Then the nodes are sorted, and the weights are positive, rise to one peak and fall. Three
    numbers often are, and so is any table of a rising function. So without names it takes five,
    with the peak inside.
    """
    w, least = weights.values, ENOUGH - 2 * NAMES * is_named
    if len(nodes) != len(weights):
        return False
    is_called = is_named and (names_quadrature(nodes.array) or nodes.information >= ENOUGH)
    if (
        is_called
        and has_usual_mass(w, 1e-6, may_be_half=False)
        and len(w) > 1
        and (abs(nodes.values) < 2).all()
    ):
        return True
    if weights.information + nodes.information < least:
        return False
    if has_usual_mass(w, 10.0**-least / 10 + weights.errors.sum()) and weights.information >= 2:
        return len(np.unique(nodes.values)) > len(nodes) / 2
    is_long = min(nodes.information, weights.information) >= 3 * ENOUGH
    if not (is_long and len(w) >= 5 - 2 * is_named and (w > 0).all()):
        return False
    peaks = turns(w)
    has_one_peak = (peaks <= 0).all() and (is_named or peaks.any())
    return bool(has_one_peak and not turns(nodes.values).any())

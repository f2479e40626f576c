"""The tables that the arrays of a file may make, each with how surely it is meant."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import product

import numpy as np

from certquad.auditor.identify import layouts
from certquad.auditor.identify.columns import Column, are_scattered, look_like_a_rule
from certquad.auditor.identify.dimensions import points_of
from certquad.auditor.identify.information import ENOUGH, NAMES
from certquad.auditor.identify.match import Match
from certquad.auditor.identify.matching import Matcher
from certquad.auditor.identify.moment_fit import fit_moments
from certquad.auditor.identify.names import series_of
from certquad.auditor.identify.partners import Neighbourhood, Pair, nearness
from certquad.auditor.identify.table import Table
from certquad.auditor.source.document import Role
from certquad.auditor.source.usual import LONGEST_POINT

_LEAST_DEGREE = 4
"""Moments alone show a rule from this degree on. The tableau of a Runge–Kutta method has 3."""


class Standing(IntEnum):
    """How surely a proposal is meant, the surest first."""

    SOUND = 0
    """Two whole arrays beside each other, of which most entries agree with one rule."""
    CUBATURE = 1
    """Points in more dimensions. Each of their axes would pass for a faulty rule in one."""
    PLACED = 2
    """Named and placed as a pair. Else its weights would find sound nodes elsewhere, and pass."""
    SHARED = 3
    """Sound, on nodes that stand further away or serve another table too."""
    LIKELY = 4
    """With one column of a rule, the moments of one, or weights that are too simple to tell."""
    COPY = 5
    """More nodes for the weights of a table, as when closed forms stand beside decimals."""


@dataclass(frozen=True)
class Proposal:
    """The tables that some arrays may make; none for a rule in more dimensions."""

    standing: Standing
    nodes: tuple[Column, ...]
    weights: tuple[Column, ...]
    tables: Sequence[Table] = ()
    merit: tuple[float, ...] = ()
    """Larger for the likelier of two with one standing and size."""


class Proposer:
    """Each array that may hold weights proposes tables with its likeliest partners.

    trusts_names: whether arrays that are named as nodes and weights need no evidence.
    """

    def __init__(self, columns: list[Column], matcher: Matcher, trusts_names: bool) -> None:
        self.around, self.matcher, self.trusts_names = Neighbourhood(columns), matcher, trusts_names
        self.series: set[object] = set()
        """Those of the arrays whose numbers show a rule."""
        self._towers: dict[Column, Table] = {}
        """For some nodes, the highest level of a tower that they serve."""

    def proposals(self) -> Iterator[Proposal]:
        """The fullest arrays first: a large rule tells what its levels and its series are."""
        for column in sorted(self.around.columns, key=lambda c: -np.count_nonzero(c.values)):
            yield from self._in_one_array(column)
            if column.named_role in (None, "weight"):
                yield from self._with_weights(column)

    def _with_weights(self, weights: Column) -> Iterator[Proposal]:
        others = self.around.likeliest(weights)
        points = points_of(weights, [c for c in others if c.label.is_beside(weights.label)])
        if points:
            yield Proposal(Standing.CUBATURE, tuple(points), (weights,))
        is_settled = False
        towers = [nodes for nodes in self._towers if nodes.label.is_like(weights.label)][-4:]
        for pair in self.around.pairs(weights, others, towers):
            is_rival = pair.is_closest and pair.is_even and pair.nodes.shares_a_rule_with(weights)
            if is_rival or pair.is_twins or not is_settled:
                is_tiny = pair.is_twins and len(weights.values.nonzero()[0]) <= 2
                found = self._of_pair(pair, may_be_rare=not is_settled and (is_tiny or not points))
                is_settled = is_settled or any(each.standing == Standing.SOUND for each in found)
                yield from found

    def _of_pair(self, pair: Pair, may_be_rare: bool) -> list[Proposal]:
        """The reading that the numbers bear out best, at each standing that it has.

        may_be_rare: whether it is worth looking beyond the rules that its columns name.
        """
        nodes, weights = pair.nodes, pair.weights
        is_placed = pair.is_placed(self.matcher.claim.is_made)
        is_near = pair.is_closest and pair.is_beside
        is_meant = pair.is_named or self.trusts_names or self.around.has_only_two
        is_meant = is_placed and (is_meant or self._is_in_series(pair))
        is_thorough = is_meant or ((is_placed or is_near) and look_like_a_rule(nodes, weights))
        is_thorough = is_thorough and may_be_rare
        is_named = nodes.shares_a_rule_with(weights) or (
            (nodes.name or weights.name) and (is_placed or (is_near and pair.is_even))
        )
        if not (is_thorough or is_named or (nodes in self._towers and len(weights) < len(nodes))):
            return []
        table, match = self._best_reading(pair, is_thorough)
        least = ENOUGH - NAMES * (is_placed or pair.is_named)
        is_sound = match is not None and match.is_sound and match.evidence >= least
        merit = nearness(nodes, weights)
        if not (match and is_sound and not match.lacking) and (parts := self._end_to_end(pair)):
            standings = [Standing.SOUND] * pair.is_beside + [Standing.SHARED]
            return [Proposal(each, (nodes,), (weights,), parts, merit) for each in standings]
        if table is None:
            return []
        if is_placed:
            table = replace(
                table, is_stated=table.is_stated or self.trusts_names, is_named=pair.is_named
            )
        above = []
        if match and is_sound:
            standings = _standings_of_sound(pair, table, match, is_placed)
            above = self._learn(pair, table, match) if standings else []
        elif is_placed and self._is_table(pair, table, match):
            is_sure = pair.is_twins or table.is_stated or (match and match.all_agree)
            standings = [Standing.PLACED if is_sure else Standing.LIKELY]
            standings += [Standing.SHARED] * table.is_stated
        else:
            standings = [Standing.LIKELY] * (is_near and self._is_likely(pair, table, match))
        return [
            *(Proposal(each, (nodes,), (weights,), [table], merit) for each in standings),
            *above,
        ]

    def _best_reading(self, pair: Pair, is_thorough: bool) -> tuple[Table | None, Match | None]:
        """Without a match, the plain reading if there is one."""
        nodes, weights, matcher = pair.nodes.array, pair.weights.array, self.matcher
        options = [*layouts.readings(nodes, weights)]
        options += layouts.with_gaps(nodes, weights) if pair.is_closest else ()
        if tower := self._towers.get(pair.nodes):
            level = layouts.lower_level(tower, matcher.known[tower], weights, matcher.formulas)
            options = [level] if level else options
        found: list[tuple[Table | None, Match]] = []
        for table in options:
            is_plain = pair.is_even and (table.has_angles or not table.layout)
            match = matcher.match(table, is_thorough=is_thorough and is_plain)
            if (
                match
                and not layouts.hides_a_loss(table, match)
                and (pair.is_even or match.has_mass)
            ):
                found.append((table, match))
                if match.all_agree or (table.has_angles and match.most_agree):
                    return table, match
        if found:
            return max(found, key=lambda each: each[1].fit)
        if not pair.is_even:
            return layouts.on_same_lines(nodes, weights), None
        table = layouts.unpadded(Table.of(nodes, weights))  # but one row may be a centre gone wrong
        return table if table.padding > 1 else Table.of(nodes, weights), None

    def _learn(self, pair: Pair, table: Table, match: Match) -> list[Proposal]:
        """Let a sound table speak for its series, names and tower. Gives the levels above."""
        self.matcher.record(table, match)
        if match.evidence >= ENOUGH:
            self.series.update(filter(None, map(series_of, table.arrays)))
            pair.nodes.learn("node")
            pair.weights.learn("weight")
        if table in self.matcher.known and match.candidate.lower_levels:
            self._towers.setdefault(pair.nodes, table)
        return self._levels_above(table, match, pair.weights)

    def _is_in_series(self, pair: Pair) -> bool:
        return all(series_of(each.array) in self.series for each in (pair.nodes, pair.weights))

    def _is_table(self, pair: Pair, table: Table, match: Match | None) -> bool:
        """Whether a placed pair holds a rule's numbers, however damaged."""
        both = nodes, weights = pair.nodes, pair.weights
        if self.trusts_names or (table.is_stated and (match or not are_scattered(*both))):
            return True
        if pair.is_named and (nodes.is_truncated or weights.is_truncated):
            return True
        if not (nodes.values.any() or weights.values.any()):
            return False
        if self._is_in_series(pair):
            return True
        is_shown = match and match.has_one and match.evidence + NAMES >= ENOUGH
        if is_shown or nodes.is_evident or weights.is_evident:
            return True
        if any(assumption.kind == "not followed" for assumption in table.assumptions):
            return False  # the moments of numbers that the program may not hold show nothing
        if match and match.most_agree and match.has_mass and (match.evidence or match.all_agree):
            return pair.is_called_a_rule
        if pair.is_named and look_like_a_rule(*both, is_named=True):
            return True
        return self._has_moments(table, least=2)

    def _is_likely(self, pair: Pair, table: Table, match: Match | None) -> bool:
        """Whether the numbers of two arrays that nothing else pairs make them a damaged rule."""
        nodes, weights = pair.nodes, pair.weights
        is_next = abs(nodes.place - weights.place) == 1 and nodes.is_read and weights.is_read
        is_next = is_next and nodes.array.name != weights.array.name
        if match and match.has_both and match.evidence >= ENOUGH:
            has_weights = match.column_evidence[1].sum() >= NAMES
            are_lists = pair.is_even and not (nodes.is_row or weights.is_row)
            if (
                pair.is_named
                or has_weights
                or (is_next and (are_lists or match.close[1] == len(table)))
            ):
                return True
        are_points = len(table) <= LONGEST_POINT and nodes.is_row
        if (
            (is_next or weights.label.role == "weight")
            and pair.is_even
            and len(table) > 2
            and not are_points
        ):
            named = [each.name for each in (nodes, weights) if each.name and each.is_whole]
            known = {match.candidate for match in self.matcher.known.values()}
            # A column of a rule that the file has in full is sooner a copy, made for another use.
            if any(vote.candidate not in known and vote.candidate.points > 2 for vote in named):
                return nodes.role != "weight" and weights.role != "node"
        return look_like_a_rule(nodes, weights) and self._has_moments(table, _LEAST_DEGREE)

    def _has_moments(self, table: Table, least: int) -> bool:
        lookup = self.matcher.lookup(table, self.matcher.claim)
        is_telling = np.sum(lookup.rows.information) + NAMES >= ENOUGH
        fit = fit_moments(lookup) if is_telling or (table.is_named and lookup.known) else None
        return fit is not None and fit.degree >= least

    def _end_to_end(self, pair: Pair) -> list[Table]:
        """The rules that lie one after another in two arrays, whose weights name several."""
        named = {vote.candidate for vote in pair.weights.votes if vote.kind == "weight"}
        table = Table.of(pair.nodes.array, pair.weights.array)
        has_rules = named and any(vote.kind == "node" for vote in pair.nodes.votes)
        return layouts.end_to_end(table, self.matcher.is_rule) if has_rules else []

    def _in_one_array(self, column: Column) -> Iterator[Proposal]:
        """Nodes and weights in turn, or one after the other."""
        has_constants = column.is_read and column.votes and column.votes[0].evidence >= ENOUGH
        for whole in layouts.interleaved(column.array) if has_constants else ():
            table = layouts.unpadded(whole)
            match = self.matcher.match(table, is_thorough=False)
            is_rule = (
                match and match.has_both and match.evidence >= ENOUGH and abs(match.lacking) < 2
            )
            if match and is_rule and (match.all_agree or len(column) > LONGEST_POINT):
                yield Proposal(Standing.LIKELY, (), (column,), [table], (match.fit,))
            elif parts := layouts.end_to_end(whole, self.matcher.is_rule):
                yield Proposal(Standing.LIKELY, (), (column,), parts)

    def _levels_above(self, below: Table, match: Match, last: Column) -> list[Proposal]:
        """The levels of a tower that list only their new nodes, as in QUADPACK's QNG.

        Kronrod's step adds one node more, or to a half as many; the centre may add a weight.
        """

        def of_length(count: int, unless: Role) -> list[Column]:
            others = self.around.likeliest(last, count) if count else []
            return [c for c in others if c.role != unless and c.array not in below.arrays][:4]

        count = sum(bool(node.text) for node in below.nodes)
        for old, size, centre in product(of_length(count, "node"), (count, count + 1), (1, 0)):
            for w in of_length(size + centre, "node"):
                mass = old.values.sum() + w.values.sum()
                mass = 2 * mass - w.values[-1] if match.side else mass
                has_mass = abs(mass / match.setting.approx_mass - 1) < 0.25 and w is not old
                for x in of_length(size, "weight") if has_mass else ():
                    table = layouts.next_level(below, x.array, old.array, w.array)
                    if x not in (old, w) and (found := self.matcher.next_level(table, match)):
                        self.matcher.record(table, found)
                        own = Proposal(Standing.SOUND, (x,), (old, w), [table], nearness(x, last))
                        return [own, *self._levels_above(table, found, w)]
        return []


def _standings_of_sound(pair: Pair, table: Table, match: Match, is_placed: bool) -> list[Standing]:
    """Round weights, such as 1 and 1, fit by chance, so they take no nodes that are in use."""
    is_whole = len(table) + table.padding >= len(pair.nodes) and match.lacking >= 0
    is_whole = is_whole and len(table) >= int(np.count_nonzero(pair.weights.values))
    is_whole = is_whole and (table.has_angles or not table.layout)
    has_weights = match.column_evidence[1].sum() >= NAMES or table.is_stated
    has_weights = has_weights or (pair.is_one_block and match.has_mass)
    is_tied = pair.weights.named_role == "weight" or (
        pair.is_beside and match.all_agree and is_whole
    )
    if not (has_weights or is_tied):
        return []
    holds = {
        Standing.SOUND: pair.is_beside and is_whole,
        Standing.PLACED: is_placed,
        Standing.SHARED: has_weights,
        Standing.LIKELY: not has_weights,
        Standing.COPY: has_weights and pair.is_beside and pair.is_even,
    }
    return [standing for standing, is_held in holds.items() if is_held]

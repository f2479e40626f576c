"""Which arrays of a file are the nodes and the weights of one rule: propose, score, assign.

A proposal stands as high as names, places and numbers bear it out. One pass then gives each array
of weights to its highest proposal whose arrays are still free.
"""

from dataclasses import dataclass, field

from certquad.auditor.identify import layouts
from certquad.auditor.identify.columns import Column
from certquad.auditor.identify.matching import Matcher
from certquad.auditor.identify.proposals import Proposal, Proposer, Standing
from certquad.auditor.identify.table import Table
from certquad.sheets.number import Number


@dataclass
class Pairing:
    """What was assigned."""

    series: set[object]
    """Those of the arrays whose numbers show a rule."""
    tables: list[Table] = field(default_factory=list)
    cubatures: list[list[Column]] = field(default_factory=list)
    """The columns of each rule in two or more dimensions, with its weights last."""
    used: set[Number] = field(default_factory=set)
    """Every entry of the arrays of these."""

    def is_free(self, column: Column) -> bool:
        """Whether no entry of it is in use, in it or in another view of its matrix."""
        return self.used.isdisjoint(column.array.numbers)


def pair(columns: list[Column], matcher: Matcher, trusts_names: bool) -> Pairing:
    """The tables of these columns, in the order of their weights.

    trusts_names: whether arrays that are named as nodes and weights need no evidence.
    """
    proposer = Proposer(columns, matcher, trusts_names)
    pairing, in_tables = Pairing(proposer.series), set[Column]()
    places: dict[Table, int] = {}
    for proposal in sorted(proposer.proposals(), key=_rank):
        both = [*proposal.nodes, *proposal.weights]
        shareable = {Standing.SHARED: proposal.nodes, Standing.COPY: proposal.weights}
        shared = in_tables.intersection(shareable.get(proposal.standing, ()))
        if all(column in shared or pairing.is_free(column) for column in both):
            pairing.used.update(number for column in both for number in column.array.numbers)
            places |= dict.fromkeys(proposal.tables, proposal.weights[0].place)
            in_tables.update(both if proposal.tables else ())
            pairing.cubatures += [] if proposal.tables else [both]
    matcher.known = {table: match for table, match in matcher.known.items() if table in places}
    pairing.tables += layouts.rejoined(sorted(places, key=places.__getitem__), matcher.is_rule)
    return pairing


def _rank(proposal: Proposal) -> tuple[object, ...]:
    """The surest first, then the largest, then the likeliest."""
    size = sum(map(len, proposal.tables)) + sum(map(len, proposal.nodes)) * (not proposal.tables)
    return proposal.standing, -size, [-part for part in proposal.merit]

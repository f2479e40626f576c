"""The formula that each table of a document is, looked up once and with its neighbours' help."""

import heapq

from certquad import limits
from certquad.auditor.identify.candidate import Candidate
from certquad.auditor.identify.claim import Claim
from certquad.auditor.identify.entries import Entries, Entry, entries_of
from certquad.auditor.identify.formulas import Formulas
from certquad.auditor.identify.lookup import Lookup
from certquad.auditor.identify.match import Match
from certquad.auditor.identify.table import Table
from certquad.sheets.number import Number

_NEIGHBOURS = 12
"""So many of the tables near one suggest what it is."""


class Matcher:
    """Answers for the tables of one document. The claim only adds a weight function to try."""

    def __init__(self, claim: Claim, formulas: Formulas) -> None:
        self.claim, self.formulas = claim, formulas
        self.known: dict[Table, Match] = {}
        """The tables whose entries mostly agree with a formula."""
        self._entries: dict[object, Entries] = {}
        self._printed: dict[Number, Entry] = {}

    def entries(self, table: Table) -> Entries:
        """The entries of the table, with their allowances."""
        key = table.nodes, table.weights, table.has_angles
        if key not in self._entries:
            self._entries[key] = entries_of(table, self._printed)
        return self._entries[key]

    def lookup(self, table: Table, claim: Claim) -> Lookup:
        """A new lookup under this claim, which knows the rules that were recorded nearby."""
        others = (other for other in self.known if other is not table)
        nearest = heapq.nsmallest(_NEIGHBOURS, others, lambda other: abs(other.line - table.line))
        known = [self.known[other] for other in nearest]
        return Lookup(self.entries(table).rows, claim, self.formulas, known)

    def record(self, table: Table, match: Match | None) -> None:
        """Let a table that is a known formula guide the lookups of those near it."""
        if match and match.is_sound and match.has_mass and not match.setting.is_fitted:
            self.known[table] = match

    def match(self, table: Table, *, is_thorough: bool) -> Match | None:
        """The formula that its columns name, or if `is_thorough` the best of all."""
        matches = []
        claims = dict.fromkeys((Claim(self.claim.setting, self.claim.interval), Claim()))
        for claim in claims if len(table) <= limits.POINTS.value else ():
            lookup = self.lookup(table, claim)
            if match := lookup.best() if is_thorough else lookup.by_value():
                matches.append(match)
                if match.most_agree:
                    break
        return max(matches, key=lambda match: match.fit, default=None)

    def next_level(self, table: Table, below: Match) -> Match | None:
        """The table as Kronrod's extension of a formula, if most of its entries agree with that."""
        recipe = below.candidate.recipe
        add = (*recipe.add, recipe.points + 1)
        level = Candidate.tower(below.candidate.family, add, recipe.fixed_nodes)
        match = self.lookup(table, Claim()).against(level, below.setting) if recipe.add else None
        return match if match and match.is_sound and not match.lacking else None

    def is_rule(self, table: Table) -> bool:
        """Whether its columns name a formula of which it is all or half, but for a few entries."""
        match = self.match(table, is_thorough=False)
        self.record(table, match)
        return bool(match and match.has_both and match.has_mass and not match.lacking)

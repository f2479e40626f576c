"""The formula that each table of a document is, sought once and with the help of its neighbours."""

import heapq
from collections.abc import Iterable

import numpy as np

from certquad import limits
from certquad.auditor.identify.claim import Claim
from certquad.auditor.identify.entries import Entries, Entry, entries_of
from certquad.auditor.identify.formulas import Formulas
from certquad.auditor.identify.inference import settings_from_moments
from certquad.auditor.identify.match import ENOUGH_EVIDENCE, NAMES_EVIDENCE, Match
from certquad.auditor.identify.moment_fit import fit_moments, moment_fits
from certquad.auditor.identify.recogniser import Search
from certquad.auditor.identify.rows import Rows
from certquad.auditor.identify.screening import is_scattered
from certquad.auditor.identify.setting import Setting
from certquad.auditor.identify.table import Table
from certquad.sheets.number import Number

_NEIGHBOURS = 12
"""So many of the tables near one suggest what it is."""


class Matcher:
    """Answers for the tables of one document. The claim only adds a weight function to try."""

    def __init__(self, claim: Claim, formulas: Formulas) -> None:
        self.claim, self.formulas = claim, formulas
        self._claims = list(dict.fromkeys((Claim(claim.setting, claim.interval), Claim())))
        self._entries: dict[object, Entries] = {}
        self._printed: dict[Number, Entry] = {}
        self._usual: dict[Entries, Match | None] = {}
        self._best: dict[Entries, Match | None] = {}
        self._known: dict[Table, Match] = {}

    def entries(self, table: Table) -> Entries:
        """The entries of the table, with their allowances."""
        key = table.nodes, table.weights, table.has_angles
        if key not in self._entries:
            self._entries[key] = entries_of(table, self._printed)
        return self._entries[key]

    def search(self, table: Table, claim: Claim) -> Search:
        """A new search under this claim, which knows the rules that were recorded nearby."""
        others = (other for other in self._known if other is not table)
        nearest = heapq.nsmallest(_NEIGHBOURS, others, lambda other: abs(other.line - table.line))
        known = [self._known[other] for other in nearest]
        return Search(self.entries(table).rows, claim, self.formulas, known)

    def record(self, table: Table, match: Match | None = None) -> None:
        """Let a table that was accepted guide the searches for those near it."""
        entries = self.entries(table)
        match = match or self._best.get(entries) or self._usual.get(entries)
        if match and match.most_agree and match.has_mass and not match.setting.is_fitted:
            self._known[table] = match

    def recorded(self, table: Table) -> Match | None:
        """The formula that most of the table agrees with, if one was recorded."""
        return self._known.get(table)

    def is_evident(self, table: Table) -> bool:
        """Whether it was recorded as a known formula, with enough evidence to need no name."""
        return table in self._known and self._known[table].evidence >= ENOUGH_EVIDENCE

    def usual(self, table: Table) -> Match | None:
        """The named formula, in a usual setting, that has most of the table's nodes. Cheap."""
        if len(table) > limits.POINTS.value:
            return None
        entries = self.entries(table)
        if entries not in self._usual:
            matches = (self.search(table, claim).usual() for claim in self._claims)
            self._usual[entries] = next((m for m in matches if m and m.is_near), None)
        return self._usual[entries]

    def best(self, table: Table) -> Match | None:
        """The formula of any kind that the table is nearest to. It may be far."""
        entries = self.entries(table)
        if entries not in self._best:
            usual = self._usual.get(entries)
            is_settled = usual and usual.all_agree and len(table) > 3 and len(self._claims) == 1
            self._best[entries] = (
                usual if is_settled else self.search(table, self._claims[0]).best()
            )
        return self._best[entries]

    def is_rule(self, table: Table) -> bool:
        """Whether it is a whole usual formula or half of one, but for a quarter of its entries."""
        match = self.usual(table)
        if match is None or match.lacking or not match.has_mass:
            return False
        return match.most_agree or match.share >= 3 / 4

    def has_moments(self, table: Table) -> bool:
        """Whether it has three moments of a usual weight function, or of a neighbour's."""
        search = self.search(table, self._claims[0])
        settings = search.usual_settings + [match.setting for match in search.known[:1]]
        return _fits(search.rows, settings, degree=2)

    def may_be_classical(self, table: Table) -> bool:
        """Whether it has six moments of some Jacobi, Laguerre or Hermite weight function."""
        rows = self.entries(table).rows
        is_sound = rows.digits >= 8 and not rows.is_coarse and (rows.w > 0).all()
        return bool(is_sound) and _fits(rows, settings_from_moments(rows, rough=False), degree=5)

    def evidence(self, table: Table) -> float:
        """The digits by which the table is a rule of any kind, known or not. Costly.

        Two rows of which only one column agrees show nothing: ±0.7071 and ±0.5774 are everywhere.
        """
        rows = self.entries(table).rows
        if (
            np.sum(rows.information) < ENOUGH_EVIDENCE - NAMES_EVIDENCE
            or len(rows) > limits.POINTS.value
        ):
            return 0
        match = self.usual(table) if is_scattered(rows) else self.best(table)
        is_telling = match and (len(rows) > 2 or match.share > 1 / 2)
        if match and is_telling and match.evidence >= ENOUGH_EVIDENCE - NAMES_EVIDENCE:
            return match.evidence
        # The moments of numbers that the program may not hold show nothing.
        is_followed = all(assumption.kind != "not followed" for assumption in table.assumptions)
        if not (is_followed and np.isfinite(rows.x + rows.w).all()):
            return 0
        search = self.search(table, self._claims[0])
        steps = np.diff(rows.x)
        if (steps > 0).all() or (steps < 0).all():  # it may be for a weight function of its own
            masses = moment_fits(rows, search.usual_settings + search.hinted_settings, 1e-12)
            if len(rows) > 2 and rows.information[0].sum() >= 2 * ENOUGH_EVIDENCE and masses:
                return min(masses[0].evidence, rows.information[1].sum())
        fit = fit_moments(search)
        return fit.evidence if fit else 0


def _fits(rows: Rows, settings: Iterable[Setting], degree: int) -> bool:
    if len(rows) < 3 or len(np.unique(rows.x)) < len(rows):
        return False
    if np.sum(rows.information) < ENOUGH_EVIDENCE:  # spares the search for settings
        return False
    fits = moment_fits(rows, settings, 1e-6)
    return any(fit.degree >= degree and fit.evidence >= ENOUGH_EVIDENCE for fit in fits)

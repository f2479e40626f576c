"""Whether two lists of numbers behave like nodes and weights. It only guides the pairing."""

from contextlib import suppress

import numpy as np

from certquad.auditor.approx import Floats
from certquad.auditor.catalogue import Catalogue
from certquad.auditor.claim import Claim
from certquad.auditor.entries import Entries, entries_of
from certquad.auditor.inference import settings_from_moments, whole_tables
from certquad.auditor.match import Match
from certquad.auditor.recognition import recognise, recognise_usual
from certquad.auditor.table import Table
from certquad.errors import CertquadError

_USUAL_SHAPES = (
    *((0, variance) for variance in (1 / 3, 1 / 2, 1 / 4, 1)),
    *((1 / 2, variance) for variance in (1 / 12, 1 / 8, 1 / 16)),
    (1, 1),
)
"""The mean and the variance of each usual weight function."""


class Evidence:
    def __init__(self, claim: Claim, catalogue: Catalogue) -> None:
        self.catalogue, self.claim = catalogue, claim
        self._shapes = list(_USUAL_SHAPES)
        self._claims = [Claim()]
        self._known: dict[object, bool] = {}
        if claim.setting or claim.interval:
            self._claims.insert(0, Claim(claim.setting, claim.interval))
        if claim.setting:
            with suppress(CertquadError):
                a, b = claim.setting.family.approx_recurrence(1)
                self._shapes.append((a[0], b[0] ** 2))

    def confirms(self, table: Table, like: Table | None = None) -> bool:
        """Whether it has the first moments of a known weight function, or of the table `like`,
        or is mostly a known formula."""
        key = table.nodes, table.weights, like
        if key not in self._known:
            self._known[key] = self._confirms(entries_of(table), like)
        return self._known[key]

    def _confirms(self, entries: Entries, like: Table | None) -> bool:
        if 2 * len(set(entries.x)) <= len(entries) - 1:
            return False
        shapes = self._shapes
        if like is not None:
            shapes = shapes + [_shape(*whole) for whole in whole_tables(entries_of(like))]
        tolerance = max(1e-7, 10.0 ** (1 - max(entries.digits, 4)))
        for whole in whole_tables(entries):
            mean, variance = _shape(*whole)
            for m, v in shapes:
                if abs(mean - m) < tolerance * abs(v) ** 0.5 and abs(variance - v) < tolerance * v:
                    return True
        match = self._usual(entries)
        if match and match.is_firm and (match.is_perfect or not entries.is_coarse):
            return True
        is_telling = len(entries) > 2 and entries.digits > 7 and not entries.is_coarse
        return is_telling and any(settings_from_moments(entries, rough=False))

    def _usual(self, entries: Entries) -> Match | None:
        matches = (recognise_usual(entries, claim, self.catalogue) for claim in self._claims)
        return next((match for match in matches if match and match.is_near), None)

    def usual(self, table: Table) -> Match | None:
        """The named formula of a usual weight function that the table is near, if any."""
        return self._usual(entries_of(table))

    def is_known(self, table: Table) -> bool:
        """Whether it is mostly a named formula, with no row too many or too few."""
        match = self.usual(table)
        return match is not None and match.is_firm and match.rows == match.expected_rows

    def formula_of(self, entries: Entries) -> Match | None:
        """The formula of any kind that the table mostly is, if any."""
        match = recognise(entries, self.claim, self.catalogue)
        return match if match and match.has_majority else None


def _shape(x: Floats, w: Floats) -> tuple[float, float]:
    share = w / w.sum()
    mean = float(share @ x)
    return mean, float(share @ np.square(x - mean))

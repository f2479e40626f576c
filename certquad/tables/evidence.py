"""Whether two lists of numbers behave like nodes and weights. It only guides the pairing."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import product

import numpy as np

from certquad.auditor.catalogue import Catalogue, approx_usual_nodes
from certquad.errors import CertquadError
from certquad.reading.number import Number
from certquad.recognition.approx import Floats, nearest
from certquad.recognition.claim import Claim
from certquad.recognition.inference import (
    approx_degree,
    mirrored,
    settings_from_moments,
    whole_tables,
)
from certquad.recognition.match import Match
from certquad.recognition.recogniser import recognise, recognise_usual
from certquad.tables.entries import FEW_DIGITS, entries_of, floats_of
from certquad.tables.table import Table

Shape = tuple[float, ...]
"""A mean and a variance; for a table, the mass too."""
USUAL_MASSES = (2, 1, math.sqrt(math.pi), math.sqrt(2 * math.pi), math.pi, math.pi / 2)
_MOST_POOLED = 50
_ROUND = Fraction(1, 1000)
_USUAL_SHAPES: tuple[Shape, ...] = (
    *((0, variance) for variance in (1 / 3, 1 / 2, 1 / 4, 1)),
    *((1 / 2, variance) for variance in (1 / 12, 1 / 8, 1 / 16)),
    (1, 1),
)
"""The mean and the variance of each usual weight function."""


class Evidence:
    def __init__(self, claim: Claim, catalogue: Catalogue) -> None:
        self.catalogue, self.claim = catalogue, claim
        self._shapes = list(_USUAL_SHAPES)
        self._masses = list(USUAL_MASSES)
        self._claims = [Claim()]
        self._matches: dict[object, Match | None] = {}
        self._formulas: dict[Table, Match | None] = {}
        self._asked: Counter[int] = Counter()
        self._pools: dict[int, Floats] = {}
        self._known: dict[object, bool] = {}
        if claim.setting or claim.interval:
            self._claims.insert(0, Claim(claim.setting, claim.interval))
        if claim.setting:
            with suppress(CertquadError):
                a, b = claim.setting.family.approx_recurrence(1)
                self._shapes.append((a[0], b[0] ** 2))
                self._masses.append(claim.setting.approx_mass)

    def confirms(self, table: Table, like: Table | None = None) -> bool:
        """Whether it has the first moments of a known weight function, or of the table `like`,
        or is mostly a known formula."""
        key = table.nodes, table.weights, like
        if key not in self._known:
            self._known[key] = self._confirms(table, like)
        return self._known[key]

    def _confirms(self, table: Table, like: Table | None) -> bool:
        x, w = floats_of(table.nodes), floats_of(table.weights)
        if 2 * len(set(x.tolist())) < len(x) or 2 * np.count_nonzero(w < 0) > len(w):
            return False
        alike = _shapes_of(floats_of(like.nodes), floats_of(like.weights)) if like else []
        shapes, own = self._shapes + alike, _shapes_of(x, w)
        digits = max(number.digits for number in table.nodes + table.weights)
        tolerance = max(1e-7, 10.0 ** (1 - max(digits, 4)))
        if len(x) < 3:  # so few numbers must have the mass too, or chance would confirm them
            masses = self._masses + [mass for _, _, mass in alike]
            own = [shape for shape in own if np.isclose(shape[2], masses, rtol=1e-4).any()]
            is_single = len(x) == 1 and any(v == 0 for _, v, _ in own)
            if is_single and any(abs(x[0] - mean) < 1e-6 for mean, *_ in shapes):
                return True
            is_telling = len(set(x.tolist())) == 2 or (len(x) == 1 and x[0] != round(x[0], 1))
            return is_telling and _has_shape(own, shapes, max(tolerance, 1e-4))
        # On nodes that serve a known weight function, the variance of another is a coincidence.
        is_taken = _has_shape(alike[:1], self._shapes, tolerance)
        if _has_shape(own, alike if is_taken else shapes, tolerance):
            return True
        match = self.usual(table)
        return bool(match and match.is_firm and (match.is_perfect or digits > FEW_DIGITS))

    def usual(self, table: Table) -> Match | None:
        """The named formula of a usual weight function that has most of the nodes, if any."""
        if len(table) > _MOST_POOLED:
            shapes = _shapes_of(floats_of(table.nodes), floats_of(table.weights))
            if not _has_shape(shapes, self._shapes, 0.1):
                return None
        elif len(self._claims) == 1 and not self._has_usual_nodes(table):
            return None
        key = table.nodes, table.weights
        if key not in self._matches:
            entries = entries_of(table)
            matches = (recognise_usual(entries, claim, self.catalogue) for claim in self._claims)
            self._matches[key] = next((match for match in matches if match and match.is_near), None)
        return self._matches[key]

    def _has_usual_nodes(self, table: Table) -> bool:
        """A test that spares most pairs of a large file the trial of each formula."""
        rows = len(table)
        self._asked[rows] += 1
        return self._asked[rows] < 3 or self._usual_share(table.nodes, rows) >= 0.4

    def are_nodes(self, numbers: Sequence[Number]) -> bool:
        """Whether the long ones of these numbers are mostly the nodes of a usual formula."""
        long = [n for n in numbers if n.digits > 5 and abs(n.value) > _ROUND and n.value % _ROUND]
        repeats = len(long) - len({number.value for number in long})
        if not long or repeats > (len(long) > 2) or len(numbers) > _MOST_POOLED:
            return False
        sizes = len(numbers), len(numbers) + 1, len(numbers) - 1
        return any(self._usual_share(long, rows) > 0.6 for rows in sizes if rows)

    def _usual_share(self, nodes: Sequence[Number], rows: int) -> float:
        if rows not in self._pools:
            self._pools[rows] = approx_usual_nodes(rows, self.catalogue)
        x, pool = floats_of(nodes), self._pools[rows]
        digits = max(number.digits for number in nodes)
        reach = max(1e-6, 10.0 ** (1 - max(digits, 4)))
        return float(np.mean(np.abs(pool[nearest(pool, x)] - x) < reach))

    def is_near(self, table: Table) -> bool:
        """Whether a column is that of a named formula, and the weights have about its mass."""
        match = self.usual(table) if 2 < len(table) <= _MOST_POOLED else None
        if match is None or not match.has_mass:
            return False
        entries = entries_of(table)
        return not entries.is_coarse and match.has_rough_mass(entries)

    def is_known(self, table: Table) -> bool:
        """Whether it is mostly a named formula, with no row too many or too few."""
        match = self.usual(table)
        return match is not None and match.is_firm and match.rows == match.expected_rows

    def formula_of(self, table: Table) -> Match | None:
        """The formula of any kind that the table mostly is, if any."""
        if table not in self._formulas:
            match = recognise(entries_of(table), self.claim, self.catalogue)
            self._formulas[table] = match if match and match.has_majority else None
        return self._formulas[table]


def _shapes_of(x: Floats, w: Floats) -> list[Shape]:
    """Of the table as it is, and mirrored about each point that may be its centre."""
    shapes: list[Shape] = []
    low, high = float(x.min()), float(x.max())
    centres = [centre for centre in {0.0, 0.5, low, high} if not low < centre < high]
    for nodes, weights in [(x, w), *(mirrored(x, w, centre) for centre in centres)]:
        share = weights / weights.sum()
        mean = float(share @ nodes)
        shapes.append((mean, float(share @ np.square(nodes - mean)), float(weights.sum())))
    return shapes


def _has_shape(own: list[Shape], known: list[Shape], tolerance: float) -> bool:
    return any(
        abs(variance - v) < tolerance * v and abs(mean - m) < tolerance * v**0.5
        for (mean, variance, *_), (m, v, *_) in product(own, known)
    )


def is_classical(table: Table) -> bool:
    """Whether it has six moments of some Jacobi, Laguerre or Hermite weight function."""
    entries = entries_of(table)
    if len(entries) < 3 or entries.digits < 8 or entries.is_coarse or not (entries.w > 0).all():
        return False
    return any(
        approx_degree(x, w, setting, 1e-6, most=5) == 5
        for setting in settings_from_moments(entries, rough=False)
        for x, w in whole_tables(entries)
    )

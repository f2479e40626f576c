"""Numbers looked up among the constants of many formulas, and the formulas that they name."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from certquad.auditor.identify.approx import Floats, Indices
from certquad.auditor.identify.candidate import Candidate
from certquad.auditor.identify.family import LEGENDRE
from certquad.auditor.identify.information import MOST_DIGITS, information

Kind = Literal["node", "weight"]
KINDS: tuple[Kind, Kind] = "node", "weight"

AGREES = 1e-6
"""An entry agrees if it is within this part of its value, as a float32 is, or within its digits."""
TRUSTED = 11
"""So many digits of the floats are right: the outer weights of n points lose about n² ulp."""
_LEAST_PER_HIT = 1.3
"""The digits of a hit that counts. One in twenty numbers makes a weaker one by chance."""
_MOST_HITS = 50_000
"""Short numbers are near many constants. Those with the most are left out, to keep to this."""


class Vote(NamedTuple):
    """That some numbers are nodes, or weights, of a formula."""

    candidate: Candidate
    kind: Kind
    evidence: float
    """The digits that agree and that chance does not explain."""
    hits: int
    """How many distinct constants agree."""

    @property
    def is_telling(self) -> bool:
        """False for one constant such as √3 or √π/2, which has many uses outside quadrature."""
        return self.hits > 1 or self.candidate.family == LEGENDRE


Part = tuple[Floats, Floats, Indices]
"""Positive values, the spacing of their like, and 2 × their formula's number + 1 for a weight."""


class Constants:
    """The constants of these formulas, in one ascending array."""

    def __init__(self, candidates: Sequence[Candidate], parts: Iterable[Part]) -> None:
        self._candidates = candidates
        # Tables of 40 points are far rarer than those of 4, and so need more evidence.
        sizes = np.repeat([candidate.points for candidate in candidates], 2)
        self._rarity = 2 * np.log10(np.maximum(sizes / 5, 1))
        values, spacings, columns = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(values)
        self._values, self._spacings, self._columns = values[order], spacings[order], columns[order]

    def votes(self, values: Floats, errors: Floats, least: float, run: int = 0) -> list[Vote]:
        """The formulas of which these numbers hold constants, with at least so much evidence.

        The best comes first. A constant counts once, whatever its sign. With `run`, each stretch
        of so many numbers votes apart from the others.
        """
        run = run or len(values)
        entry, constant, digits = self._hits(np.abs(values), errors)
        first = np.unique(entry // run * len(self._values) + constant, return_index=True)[1]
        constant, digits = constant[first], digits[first]
        ballots = entry[first] // run * 2 * len(self._candidates) + self._columns[constant]
        ballots, ballot = np.unique(ballots, return_inverse=True)

        def evidence() -> Floats:
            count = np.bincount(ballot, digits > 0)  # which of the numbers hit is chance too
            chance = count * np.log10(run / np.maximum(count, 1))
            chance += self._rarity[ballots % len(self._rarity)]
            return np.asarray(np.bincount(ballot, digits) - chance)

        for hit in np.flatnonzero(evidence()[ballot] >= least).tolist():
            value = float(self._values[constant[hit]])
            if (simple := information(value, 0)) < MOST_DIGITS:
                digits[hit] = min(digits[hit], simple)
        totals, hits = evidence(), np.bincount(ballot, digits > 0)
        won = sorted(np.flatnonzero(totals >= least).tolist(), key=lambda i: -totals[i].round(1))
        columns = (divmod(int(ballots[i]) % (2 * len(self._candidates)), 2) for i in won)
        return [
            Vote(self._candidates[formula], KINDS[kind], float(totals[i]), int(hits[i]))
            for i, (formula, kind) in zip(won, columns, strict=True)
        ]

    def _hits(self, sizes: Floats, errors: Floats) -> tuple[Indices, Indices, Floats]:
        """Each number with each constant that it agrees with, and the digits of that chance."""
        reach = np.maximum(1.5 * errors, AGREES * sizes)
        order, (start, stop) = np.argsort(sizes), np.zeros((2, len(sizes)), np.intp)
        start[order] = np.searchsorted(self._values, (sizes - reach)[order])  # faster in order
        stop[order] = np.searchsorted(self._values, (sizes + reach)[order])
        count = (stop - start) * (10 * reach < sizes)
        count[count > max(6, _MOST_HITS // max(len(sizes), 1))] = 0
        entry = np.repeat(np.arange(len(sizes)), count)
        constant = np.arange(len(entry)) + np.repeat(start - np.cumsum(count) + count, count)
        miss = np.maximum(np.abs(sizes[entry] - self._values[constant]), errors[entry])
        digits = np.log10(self._spacings[constant] / (2 * miss + sizes[entry] * 10.0**-TRUSTED))
        is_hit = digits >= _LEAST_PER_HIT
        return entry[is_hit], constant[is_hit], digits[is_hit]

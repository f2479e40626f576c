"""Data, with optional weights, as a discrete measure of mass 1."""

from collections import Counter
from fractions import Fraction
from operator import mul

from flint import fmpq

from certquad import limits, progress
from certquad.errors import InputError, counted
from certquad.moments.scaled import ScaledWeight
from certquad.moments.weight import Support
from certquad.numerics.rationals import parse_parameter
from certquad.numerics.rounding import decimal_text

Scaled = tuple[list[int], int]
"""Numerators, and their common denominator."""

_CHUNK = 4096
"""Samples whose powers are held at one time."""


class Samples(ScaledWeight):
    """Σ w_i δ(t - x_i) / Σ w_i, with exact moments."""

    is_exact = True

    def __init__(
        self, values: Scaled, weights: list[int] | None, support: Support | None, origin: str
    ) -> None:
        numerators, denominator = values
        masses = Counter(numerators if weights is None else ())
        for x, w in zip(numerators, weights or (), strict=False):
            if w:
                masses[x] += w
        if not masses:
            raise InputError(f"{origin}: every weight is 0")
        least, most = min(masses), max(masses)
        a, b = (parse_parameter(Fraction(x, denominator), origin) for x in (least, most))
        self.support = support or (Support(a, b) if a < b else Support(None, None))
        for end in (a, b):
            if end not in self.support:
                raise InputError(
                    f"{origin}: the sample {decimal_text(end, 17)} lies outside {support}"
                )
        self.origin, self.centre = origin, (a + b) / 2
        self.label = counted(len(numerators), "sample")
        # In units of 1 / (2 denominator), the distances from the centre are whole.
        self._distances, self._unit = [2 * x - least - most for x in masses], 2 * denominator
        self._masses, self._sums = list(masses.values()), list[int]()
        self._bits = max(self._unit, most - least).bit_length()
        kind = "equal weights" if weights is None else "their weights"
        self.notes = (
            f"Read {self.label}, {len(masses)} distinct, exactly, with {kind} scaled to mass 1.",
        )

    def check_request(self, points: int, moments: int) -> None:
        if points > len(self._masses):
            raise InputError(
                f"{self.origin}: the tower has {points} nodes, more than the "
                f"{counted(len(self._masses), 'distinct sample')}"
            )
        size = self._bits * moments * 6 // 10
        limits.NUMBER_LENGTH.check(size, f"{self.origin}, moment {moments - 1}")

    def unscaled_rationals(self, count: int) -> list[fmpq]:
        if count > len(self._sums):
            self._sums += self._power_sums(len(self._sums), count)
        return [total / fmpq(self._unit) ** k for k, total in enumerate(self._sums[:count])]

    def _power_sums(self, start: int, stop: int) -> list[int]:
        """Σ w_i d_i^k for start <= k < stop."""
        sums, size = [0] * (stop - start), len(self._masses)
        for at in range(0, size, _CHUNK):
            progress.report("moments of the samples", at, size)
            distances = self._distances[at : at + _CHUNK]
            terms = [
                w * d**start for w, d in zip(self._masses[at : at + _CHUNK], distances, strict=True)
            ]
            for k in range(stop - start):
                terms = list(map(mul, terms, distances)) if k else terms
                sums[k] += sum(terms)
        return sums

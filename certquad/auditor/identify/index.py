"""The index of known rules: every node and weight, in its usual intervals and masses, by size.

A column of numbers names its rule here on its own, whatever its partner holds. The scan of a
repository, the pairing of arrays and the check of long numbers all look in this one index.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from itertools import groupby

import numpy as np

from certquad.auditor.identify.approx import Floats, approx_gauss_sizes
from certquad.auditor.identify.candidate import Candidate, named_candidates
from certquad.auditor.identify.family import (
    CHEBYSHEV,
    HERMITE,
    LAGUERRE,
    LEGENDRE,
    RARER_FAMILIES,
    Family,
)
from certquad.auditor.identify.formulas import ApproxFormula, Formulas
from certquad.auditor.identify.information import ENOUGH
from certquad.auditor.identify.setting import usual_settings
from certquad.auditor.identify.votes import KINDS, Constants, Part, Vote

_RULES: tuple[tuple[Family, str, Iterable[int]], ...] = (
    (LEGENDRE, "gauss", range(1, 129)),
    (LEGENDRE, "lobatto", range(2, 41)),
    (LEGENDRE, "radau", range(2, 21)),
    (LEGENDRE, "patterson", (7, 15, 31)),
    (LEGENDRE, "kronrod", (*range(5, 33, 2), 41, 51, 61)),
    (LEGENDRE, "clenshaw-curtis", (*range(4, 18), 33, 65)),
    (LEGENDRE, "fejer1", range(2, 11)),
    (LEGENDRE, "fejer2", (*range(2, 11), 15)),
    (LEGENDRE, "newton-cotes", range(2, 12)),
    (HERMITE, "gauss", range(1, 65)),
    (HERMITE, "genz-keister", (7, 9, 17, 19)),
    (LAGUERRE, "gauss", range(1, 65)),
    *((family, "gauss", range(1, 17)) for family in (*CHEBYSHEV, *RARER_FAMILIES)),
    (CHEBYSHEV[0], "lobatto", range(3, 17)),
)
"""What public code tabulates. Larger and rarer formulas are computed when a table needs them."""


class Index:
    """The formulas in floats, with their 40,000 constants and the ratios of these."""

    def __init__(self) -> None:
        self.formulas = dict(_standard_formulas())
        self.of_size: dict[int, list[Candidate]] = defaultdict(list)
        for candidate in self.formulas:
            self.of_size[candidate.points].append(candidate)
        numbered = enumerate(self.formulas.items())
        families = groupby(numbered, lambda item: item[1][0].family)
        self._rows = [_Rows(family, [*own]) for family, own in families if family not in CHEBYSHEV]
        self._values = Constants(
            [*self.formulas], (p for rows in self._rows for p in rows.values())
        )

    def votes(self, values: Floats, errors: Floats, least: float, run: int = 0) -> list[Vote]:
        """The formulas whose nodes or weights these are, in a usual interval and mass."""
        return self._values.votes(values, errors, least, run)

    def chebyshev_votes(self, weights: Floats) -> list[Vote]:
        """The Gauss–Chebyshev rule whose n weights π/n most of these are.

        Angles look the same, so this is only for numbers that are otherwise known to be weights.
        """
        sizes = np.pi / weights[weights > 1e-3]
        found = Counter(sizes.round()[np.abs(sizes / sizes.round().clip(1) - 1) < 1e-5].tolist())
        return [
            Vote(candidate, "weight", ENOUGH, hits)
            for n, hits in found.items()
            if 2 * hits > max(len(weights), 2)
            and (candidate := Candidate.tower(CHEBYSHEV[0], (int(n),))) in self.formulas
        ]

    def votes_by_ratios(
        self, values: Floats, errors: Floats, least: float, run: int = 0
    ) -> list[Vote]:
        """Those whose nodes or weights these are in order, in any interval and with any mass.

        Neither changes the ratio of two weights, or that of two gaps between nodes. Any
        smooth hump has the ratios of a large rule roughly, so each must be evidence by itself.
        """
        gaps, gap_errors = np.diff(values), errors[1:] + errors[:-1]
        votes = []
        for kind, (own, error) in zip(KINDS, ((gaps, gap_errors), (values, errors)), strict=True):
            ratios, relative = _ratios(own), np.nan_to_num(error / np.abs(own), posinf=1)
            if len(ratios):
                found = self._ratios.votes(
                    ratios, ratios * (relative[1:] + relative[:-1]), least, run
                )
                votes += [v for v in found if v.kind == kind and v.evidence >= ENOUGH * v.hits]
        return sorted(votes, key=lambda vote: -vote.evidence)

    @cached_property
    def _ratios(self) -> Constants:
        return Constants([*self.formulas], (part for rows in self._rows for part in rows.ratios()))


@cache
def index() -> Index:
    """The one index, built when it is first needed."""
    with np.errstate(all="ignore"):
        built = Index()
    Formulas.standard = built.formulas
    return built


def _standard_formulas() -> Iterator[tuple[Candidate, ApproxFormula]]:
    others = Formulas()
    for family, rule, sizes in _RULES:
        candidates = [c for n in sizes for c in named_candidates(family, n, rule)]
        if rule not in ("gauss", "lobatto", "radau"):
            yield from ((c, formula) for c in candidates if (formula := others.approx(c, 0)))
            continue
        for fixed in dict.fromkeys(c.recipe.fixed_nodes for c in candidates):
            own = [c for c in candidates if c.recipe.fixed_nodes == fixed]
            points, ends = [c.points for c in own], [*map(float, fixed)]
            made = approx_gauss_sizes(family.approx_recurrence, points, ends)
            yield from ((c, ApproxFormula(*pair)) for c, pair in zip(own, made, strict=True))


class _Rows:
    """Those of all formulas of one family, end to end.

    Cosines and even grids are in every program, so the nodes of a grid name no rule.
    """

    def __init__(
        self, family: Family, numbered: list[tuple[int, tuple[Candidate, ApproxFormula]]]
    ) -> None:
        numbers, pairs = zip(*numbered, strict=True)
        candidates, formulas = zip(*pairs, strict=True)
        sizes = [candidate.points for candidate in candidates]
        self.family, self.size = family, np.repeat(sizes, sizes)
        self.t, self.w, self.gaps = (
            np.concatenate([getattr(formula, key) for formula in formulas])
            for key in ("x", "w", "gaps")
        )
        self.column = np.repeat(2 * np.array(numbers), sizes)
        is_symmetric = np.repeat([candidate.centre is not None for candidate in candidates], sizes)
        self.is_distinct = ~is_symmetric | (self.t > -1e-12)
        self.is_grid = np.repeat([bool(candidate.recipe.grid) for candidate in candidates], sizes)

    def values(self) -> Iterator[Part]:
        masses = set()
        for setting in usual_settings(self.family):
            shift, scale = setting.approx_map
            x = np.abs(shift + scale * self.t)
            kept = ~self.is_grid & (self.is_distinct | bool(shift)) & (x > 1e-12)
            yield x[kept], np.minimum(scale * self.gaps, x)[kept], self.column[kept]
            masses |= {round(each.approx_mass, 15) for each in setting.usual_masses}
        for mass in sorted(masses):
            w, kept = np.abs(mass * self.w), self.is_distinct
            yield w[kept], (2 * w / (self.size + 1))[kept], self.column[kept] + 1

    def ratios(self) -> Iterator[Part]:
        for is_weight, ratios in enumerate((_ratios(np.diff(self.t)), _ratios(self.w))):
            first, last = slice(len(ratios)), slice(-len(ratios), None)
            kept = (self.column[first] == self.column[last]) & self.is_distinct[1:][first]
            kept &= (ratios < 1 - 1e-9) & (~self.is_grid[first] | bool(is_weight))
            spacings = np.minimum(ratios, 1 - ratios) * 2 / self.size[first]
            yield ratios[kept], spacings[kept], self.column[first][kept] + is_weight


def _ratios(values: Floats) -> Floats:
    """The smaller of each two neighbours over the larger, which is the same in either order."""
    first, second = np.abs(values[:-1]), np.abs(values[1:])
    return np.nan_to_num(np.minimum(first, second) / np.maximum(first, second))

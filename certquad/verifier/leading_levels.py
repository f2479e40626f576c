"""Proving the first levels of a tower from the three-term recurrence, where one is known.

A level that this leaves undecided is checked from the moments instead, as are those after it.
"""

from fractions import Fraction
from typing import NamedTuple

from . import classical
from .arithmetic import Interval
from .claims import Certificate, Level
from .enclosed import Enclosed, check_formula, check_G, check_products, check_rows
from .fixed import check_rational_nodes
from .gauss import enclose_gauss
from .krawczyk import enclose_by_krawczyk
from .pearson import Pearson
from .recurrence import Recurrence
from .verdict import Check, RejectedError, UndecidedError, require

FEWEST_POINTS = 8
"""With exact data and fewer points, the moments are as quick, and leave less undecided."""
FEWEST_POINTS_OF_A_FAMILY_TOWER = 101
"""Steps that follow need the moments and G anyway, which moves that threshold up."""
_RETRY_BITS = 128
_ENCLOSED_BITS = 32  # rounded data leaves its claims no width to spare


class ProvedLevel(NamedTuple):
    """A level that the recurrence has proved, with the checks that it passed."""

    formula: Enclosed
    checks: list[Check]


def prove_leading_levels(c: Certificate, equation: Pearson | None, most: int) -> list[ProvedLevel]:
    """As many levels from the first as the recurrence proves, with hints of at most `most` bits."""
    if c.fixed_roots or not (c.weight.recurrence or equation):
        return []
    tower = _Tower(c, equation, most)
    proved: list[ProvedLevel] = []
    for extra in (tower.extra_bits, tower.extra_bits + _RETRY_BITS):
        proved.clear()
        try:
            for level in c.levels:
                if (found := tower.prove(level, proved, extra)) is None:
                    break
                proved.append(found)
        except UndecidedError:
            continue
        except RejectedError as error:
            raise RejectedError(f"level {len(proved) + 1}: {error}") from None
        break
    return proved


class _Tower:
    """What the levels of one certificate share."""

    def __init__(self, c: Certificate, equation: Pearson | None, most: int) -> None:
        self.c, self.equation, self.most = c, equation, most
        self.fixed = check_rational_nodes(c)
        self.is_exact = all(x.is_exact for x in c.weight.recurrence)
        hint = max([0, *(level.precision for level in c.levels if self._by_krawczyk(level))])
        if hint or not self.is_exact:
            self.extra_bits, self.fewest_points = _ENCLOSED_BITS + min(hint, most), 1
        elif equation and len(c.steps) > 1:
            self.extra_bits, self.fewest_points = 0, FEWEST_POINTS_OF_A_FAMILY_TOWER
        else:
            self.extra_bits, self.fewest_points = 0, FEWEST_POINTS

    def prove(self, level: Level, below: list[ProvedLevel], extra: int) -> ProvedLevel | None:
        """The level on top of these; None if no method here is for it."""
        weight, index = self.c.weight, len(below) + 1
        older = (
            [row.level for row in self.c.levels[index - 2].rows] if below else [0] * len(self.fixed)
        )
        points, order = len(older) + level.add, len(older) + 2 * level.add
        if self._by_krawczyk(level):
            applies = level.add >= 1 or (level.add == 0 and not below)
        else:
            applies = level.add >= 1 and len(self.fixed) <= 2 and not below
        of_G = self.equation and _equation_of_G(self.equation, self.fixed, weight.centre)
        if not applies or points < self.fewest_points or (self.equation and not of_G):
            return None
        require(order <= len(weight.recurrence or weight.moments), "too few moments are listed")
        require(self.is_exact or not level.exact, "an exact step follows inexact data")
        check_rows(level, index, older)

        formula = self._enclose(level, below, extra)
        findings = list(check_formula(level, index, formula, weight))
        check_G(level, formula, of_G, max(formula.bits, min(level.precision, self.most)))
        findings.append(("extension", "G is the one solution of its system"))
        check_products(level, formula, self.c.fixed_nodes)
        findings.append(
            ("resultant", "the resultant and the discriminant are as claimed, and not 0")
        )
        return ProvedLevel(formula, [Check(f"level {index}", *finding) for finding in findings])

    def _enclose(self, level: Level, below: list[ProvedLevel], extra: int) -> Enclosed:
        """A second attempt, which has extra bits, takes a way that loses none to cancellation."""
        centre = self.c.weight.centre
        if self.equation and not (self.fixed or extra) and level.points <= classical.MOST_POINTS:
            return classical.enclose_classical(level, self.equation, centre)
        stated = self._coefficients(level.points + level.add + 2)  # for the error after a 0 too
        if not self._by_krawczyk(level):
            return enclose_gauss(level, stated, centre, self.c.fixed_nodes, extra)
        recurrence = Recurrence.about(centre, stated, extra)
        old = below[-1].formula.nodes if below else self.fixed
        symmetric = recurrence.is_symmetric(self.fixed)
        return enclose_by_krawczyk(level, len(below) + 1, recurrence, old, centre, symmetric)

    def _by_krawczyk(self, level: Level) -> bool:
        """It finds G only in balls, and is no match for Pearson's equation."""
        return bool(level.krawczyk and level.precision > 0 and not (level.exact or self.equation))

    def _coefficients(self, count: int) -> list[Interval]:
        """The first of 1, α_0, β_1, ... in t: a family's own, or as many as are stated."""
        if self.equation is None:
            return self.c.weight.recurrence[:count]
        return [
            Interval(x, x) for x in self.equation.about(-self.c.weight.centre).recurrence(count)
        ]


def _equation_of_G(equation: Pearson, fixed: list[Fraction], centre: Fraction) -> Pearson | None:
    """The equation of F₀ ρ in t, whose orthogonal polynomial G is; None if there is none."""
    if not equation.has_distinct_eigenvalues or any(map(equation.sigma, fixed)):
        return None
    for x in fixed:
        equation = equation.times_distance_from(x)
    return equation.about(-centre)

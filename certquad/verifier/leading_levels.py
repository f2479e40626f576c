"""Proving the first levels of a tower from the three-term recurrence, where one is known.

A level that this leaves undecided is checked from the moments instead, as are those after it.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from .arithmetic import Interval
from .claims import Certificate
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
    formula: Enclosed
    checks: list[Check]


def prove_leading_levels(c: Certificate, equation: Pearson | None, most: int) -> list[ProvedLevel]:
    """As many levels from the first as the recurrence proves, with hints of at most `most` bits."""
    if c.fixed_roots or not (c.weight.recurrence or equation):
        return []
    is_exact = all(x.is_exact for x in c.weight.recurrence)
    extra = 0 if is_exact else _ENCLOSED_BITS
    extra += min(max([0, *(level.precision for level in c.levels if level.krawczyk)]), most)
    proved: list[ProvedLevel] = []
    for more in (0, _RETRY_BITS):
        proved = []
        try:
            for level in _levels(c, equation, is_exact, extra + more, most):
                proved.append(level)
            break
        except UndecidedError:
            continue
        except RejectedError as error:
            raise RejectedError(f"level {len(proved) + 1}: {error}") from None
    return proved


def _levels(
    c: Certificate, equation: Pearson | None, is_exact: bool, extra: int, most: int
) -> Iterator[ProvedLevel]:
    weight, fixed = c.weight, check_rational_nodes(c)
    nodes, older = list(fixed), [0] * len(fixed)
    fewest = FEWEST_POINTS_OF_A_FAMILY_TOWER if equation and c.steps[1:] else FEWEST_POINTS
    for index, level in enumerate(c.levels, 1):
        points, of_G = len(older) + level.add, None
        order = points + level.add
        by_krawczyk = level.krawczyk and not is_exact and level.add >= (0 if index == 1 else 1)
        is_gauss = index == 1 and len(fixed) <= 2 and level.add >= 1
        if not (by_krawczyk or is_gauss) or (is_exact and points < fewest) or not points:
            return
        stated = weight.recurrence[: order + (2 if by_krawczyk else 1)]
        if equation:
            if not (of_G := _equation_of_G(equation, fixed, weight.centre)):
                return
            stated = _stated_by(equation, order + 1, weight.centre)
        require(len(stated) >= order, "too few moments are listed")
        require(is_exact or not level.exact, "an exact step follows inexact data")
        check_rows(level, index, older)
        if by_krawczyk:
            recurrence = Recurrence.about(weight.centre, stated, extra)
            symmetric = recurrence.is_symmetric(fixed)
            formula = enclose_by_krawczyk(level, index, recurrence, nodes, weight.centre, symmetric)
        else:
            formula = enclose_gauss(level, stated, weight.centre, c.fixed_nodes, extra)
        findings = list(check_formula(level, index, formula, weight))
        check_G(level, formula, of_G, max(formula.bits, min(level.precision, most)))
        findings.append(("extension", "G is the one solution of its system"))
        check_products(level, formula, c.fixed_nodes)
        findings.append(
            ("resultant", "the resultant and the discriminant are as claimed, and not 0")
        )
        yield ProvedLevel(formula, [Check(f"level {index}", *finding) for finding in findings])
        nodes, older = formula.nodes, [row.level for row in level.rows]


def _equation_of_G(equation: Pearson, fixed: list[Fraction], centre: Fraction) -> Pearson | None:
    """The equation of F₀ ρ in t, whose orthogonal polynomial G is; None if there is none."""
    if not equation.has_distinct_eigenvalues or any(map(equation.sigma, fixed)):
        return None
    for x in fixed:
        equation = equation.times_distance_from(x)
    return equation.about(-centre)


def _stated_by(equation: Pearson, length: int, centre: Fraction) -> list[Interval]:
    """The recurrence in t, as a certificate would state it."""
    return [Interval(x, x) for x in equation.about(-centre).recurrence(length)]

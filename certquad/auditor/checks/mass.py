"""A factor that all weights share: a wrong mass, or a constant that was folded in on purpose."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from statistics import median_high

from certquad.auditor.checks.cells import Cell
from certquad.auditor.identify.approx import to_float
from certquad.auditor.reference import middle

_FACTORS = {
    "√π": math.pi**0.5,
    "√2": 2**0.5,
    "√(2π)": (2 * math.pi) ** 0.5,
    "π": math.pi,
    "2π": 2 * math.pi,
    "4π": 4 * math.pi,
}
_EXPLAINED = 300
"""A factor explains an error if it leaves less than this part of it."""


def common_factor(weights: Sequence[Cell]) -> Fraction | None:
    """The factor by which most weights are off, if it explains nearly all of their error."""
    usable = [c for c in weights if c.holds is False and c.true and c.entry.number.finite]
    if 2 * len(usable) <= len(weights):
        return None
    factor = median_high(cell.entry.value / cell.true for cell in usable)
    explained = [cell for cell in usable if is_explained(cell, factor)]
    is_telling = len({abs(cell.entry.value) for cell in explained}) > 1 or abs(factor - 1) > 0.25
    is_common = factor and abs(factor - 1) > 1e-13 and 2 * len(explained) > len(weights)
    return factor if is_common and is_telling else None


def is_explained(cell: Cell, factor: Fraction) -> bool:
    """Whether the factor accounts for nearly all of the error of this weight."""
    return abs(cell.entry.value - factor * cell.true) * _EXPLAINED < cell.most_error


def factor_text(factor: Fraction) -> str:
    """The factor as a decimal, with its name if it has one."""
    value = to_float(factor)
    for name, constant in _FACTORS.items():
        for text, named in (
            (name, constant),
            (f"1/({name})" if name[0].isdigit() else f"1/{name}", 1 / constant),
        ):
            if abs(value / named - 1) < 1e-6:
                return f"{text} = {value:.9g}"
    return f"{value:.15g}" if abs(value - 1) < 1e-6 else f"{value:.9g}"


def best_factor(weights: Sequence[Cell]) -> Fraction | None:
    """A factor with which the most weights hold. It is exact, so what holds with it is proved."""
    ends: list[tuple[Fraction, int]] = []
    for cell in weights:
        if cell.true and cell.entry.number.finite:
            ratio, slack = cell.entry.value / cell.true, cell.entry.allowance / abs(cell.true)
            ends += [(ratio - slack, -1), (ratio + slack, 1)]
    ends.sort()
    depths = list(accumulate(-step for _, step in ends))
    deepest = [i for i, depth in enumerate(depths) if depth == max(depths)]
    if not deepest:
        return None
    i = deepest[(len(deepest) - 1) // 2]
    return middle((ends[i][0], ends[i + 1][0]))

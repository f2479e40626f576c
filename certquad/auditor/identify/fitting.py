"""A table's weight function, interval and scale, fitted to its own numbers.

A fit counts only if its parameters are far simpler than the digits that they explain.
Otherwise a free interval would absorb the very errors that an audit looks for.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from certquad.auditor.identify.approx import Floats
from certquad.auditor.identify.family import (
    USUAL_FAMILIES,
    Classical,
    Family,
)
from certquad.auditor.identify.information import convergents
from certquad.auditor.identify.rows import Rows, mirrored
from certquad.auditor.identify.setting import CONSTANTS, Quantity, Setting, usual_settings

_LARGEST_PARAMETER = 200
_SIMPLEST = 1e-4


def tolerances(rows: Rows) -> list[float]:
    """The accuracy of a guess from sound entries, and coarser ones for faulty entries."""
    finest = max(30 * 10.0**-rows.digits, 1e-12)
    return [finest, *(coarse for coarse in (1e-9, 1e-6, _SIMPLEST) if coarse > 3 * finest)]


def simplest(value: float, tolerance: float) -> Fraction | None:
    """A short decimal or fraction within the tolerance, if that is unlikely to be chance."""
    if not abs(value) < 1e15 or not 1e-30 < tolerance < 1e15:
        return None
    value, tolerance = float(value), float(tolerance)  # NumPy's are slower
    most = max(1.0, 0.1 * tolerance ** (-2 / 3))
    power: int = 10 ** math.floor(math.log10(most))
    for numerator, denominator in convergents(value, max(2, min(1000, int(most**0.5)))):
        if abs(numerator / denominator - value) <= tolerance:
            return Fraction(numerator, denominator)
    digits = round(value * power)
    return Fraction(digits, power) if abs(digits / power - value) <= tolerance else None


def snapped(family: Family, shift: float, scale: float, tolerance: float) -> Setting | None:
    """The setting of simple numbers near this shift and scale."""
    if not (0 < scale < 1e100 and abs(shift) < 1e100):
        return None
    exponent = max(0, -math.floor(math.log10(scale * 2.5)))  # so that 0.002 is as simple as 2
    slack = float(tolerance * max(scale, abs(shift)))

    def simple(value: float, constant: str) -> Fraction | None:
        unit = CONSTANTS[constant] * 10.0**-exponent
        found = simplest(value / unit, slack / unit)
        return found / 10**exponent if found and exponent else found

    for constant in CONSTANTS if tolerance < 1e-3 else ("",):
        if family.kind == "jacobi":
            a = simple(shift - scale, constant)
            b = None if a is None else simple(shift + scale, constant)
            if a is not None and b is not None and a < b:
                middle = Quantity((a + b) / 2, constant if a + b else "")
                return Setting(family, middle, Quantity((b - a) / 2, constant))
        elif (a := simple(shift, "")) is not None and (b := simple(scale, constant)):
            return Setting(family, Quantity(a), Quantity(b, constant))
    return None


def _whole_tables(rows: Rows) -> Iterator[tuple[Floats, Floats]]:
    """The finite rows as they are, and mirrored about each point that may be the centre."""
    finite = np.isfinite(rows.x) & np.isfinite(rows.w)
    x, w = rows.x[finite], rows.w[finite]
    if len(x):
        yield x, w
        for centre in dict.fromkeys((0.0, 0.5, x.min(), x.max())):
            if rows.side(centre):
                yield mirrored(x, w, centre)


def settings_from_moments(rows: Rows) -> Iterator[Setting]:
    """Classical weight functions with simple parameters that have the table's first moments."""
    for x, w in _whole_tables(rows):
        mean, deviation, skewness, excess = _shape(x, w)
        # The simplest numbers first: a fine guess would take a small fault into its parameters.
        for tolerance in tolerances(rows)[::-1] if 0 < deviation < 1e100 else ():
            shaped = _families_of_shape(skewness, excess, 10 * tolerance) if len(x) > 2 else []
            for family in (*USUAL_FAMILIES, *shaped):
                a, b = family.approx_recurrence(1)
                scale = deviation / b[0]
                if setting := snapped(family, mean - scale * a[0], scale, tolerance):
                    yield setting
            yield from _on_usual_intervals(mean, deviation, 3 * tolerance)


def _shape(x: Floats, w: Floats) -> tuple[float, float, float, float]:
    share = w / w.sum()
    mean = share @ x
    deviation = np.sqrt(share @ (x - mean) ** 2)
    z = (x - mean) / deviation
    return mean, deviation, share @ z**3, share @ z**4 - 3


def _families_of_shape(skewness: float, excess: float, tolerance: float) -> list[Classical]:
    """The gamma and the beta distribution with this skewness and excess kurtosis (Pearson)."""
    total = 3 * (excess - skewness**2 + 2) / (1.5 * skewness**2 - excess)
    lean = (total + 2) * skewness / np.sqrt((total + 2) ** 2 * skewness**2 + 16 * (total + 1))
    return [
        *_simple_family("laguerre", 4 / skewness**2 - 1, 0, tolerance),
        *_simple_family(
            "jacobi", total / 2 * (1 + lean) - 1, total / 2 * (1 - lean) - 1, tolerance
        ),
    ]


def _on_usual_intervals(mean: float, deviation: float, tolerance: float) -> Iterator[Setting]:
    if abs(deviation**2 - mean) < 10 * tolerance * mean:
        yield from map(Setting, _simple_family("laguerre", mean - 1, 0, tolerance))
    for which, (m, s) in enumerate((((mean + 1) / 2, deviation / 2), (mean, deviation))):
        total = m * (1 - m) / s**2 - 1
        for family in _simple_family("jacobi", (1 - m) * total - 1, m * total - 1, tolerance):
            yield usual_settings(family)[which]


def _simple_family(kind: str, a: float, b: float, tolerance: float) -> list[Classical]:
    slack = tolerance * max(1, abs(a), abs(b))
    simple_a, simple_b = simplest(a, slack), simplest(b, slack)
    if simple_a is None or simple_b is None:
        return []
    if not -1 < min(simple_a, simple_b) <= max(simple_a, simple_b) <= _LARGEST_PARAMETER:
        return []
    return [Classical("jacobi" if kind == "jacobi" else "laguerre", simple_a, simple_b)]


def setting_from_nodes(rows: Rows, family: Family, t: Floats) -> Setting | None:
    """The map that carries most of the nodes t onto the table's, which has as many.

    The ratios of differences of nodes are the same on any interval. If the map is not of simple
    numbers it `is_fitted`, and then needs two nodes more than it took.
    """
    n = len(t)
    first, last = np.array([(0, n - 1), (1, n - 1), (0, n - 2), (1, n - 2), (0, n // 2)]).T
    x = np.array([np.sort(rows.x), rows.x, rows.x[::-1]])  # a faulty node may be out of order
    scales = (x[:, last] - x[:, first]) / (t[last] - t[first])
    shifts = x[:, first] - scales * t[first]
    errors = np.abs(x[:, None] - shifts[..., None] - scales[..., None] * t) / scales[..., None]
    reach = max(_SIMPLEST / 100, 30 * 10.0**-rows.digits) * np.abs(t).max()
    counts = np.count_nonzero(errors < reach, axis=2) * (scales > 0)
    best = np.unravel_index(counts.argmax(), counts.shape)
    if counts[best] < min(n, max(3, n // 2 + 1)):
        return None
    shift, scale = float(shifts[best]), float(scales[best])
    for tolerance in tolerances(rows)[:3]:
        if setting := snapped(family, shift, scale, tolerance):
            return setting
    if counts[best] < 4:
        return None
    return Setting(family, Quantity(Fraction(shift)), Quantity(Fraction(scale)), is_fitted=True)

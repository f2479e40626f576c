"""Guessing a table's weight function, interval and scale from its own numbers.

A guess counts only if its parameters are far simpler than the digits that they explain.
Otherwise a free interval would absorb the very errors that an audit looks for.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np

from certquad.auditor.identify.approx import Floats, approx_eigenvalues, approx_gauss, nearest
from certquad.auditor.identify.family import (
    USUAL_FAMILIES,
    Classical,
    Family,
    classical_recurrence,
)
from certquad.auditor.identify.rows import Rows, convergents, mirrored
from certquad.auditor.identify.setting import CONSTANTS, Quantity, Setting, usual_settings

_LARGEST_PARAMETER = 200
_SIMPLEST = 1e-4


def tolerances(rows: Rows) -> list[float]:
    """The accuracy of a guess from sound entries, and coarser ones for faulty entries."""
    finest = max(30 * 10.0**-rows.digits, 1e-12)
    return [
        finest,
        *(coarse for coarse in (1e-9, 1e-6, _SIMPLEST, 3e-3, 3e-2) if coarse > 3 * finest),
    ]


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


def settings_from_moments(rows: Rows, rough: bool = True) -> Iterator[Setting]:
    """Classical weight functions that have the table's first moments.

    Unless `rough`, only those that a sound table of degree 4 or more could be for.
    """
    levels = tolerances(rows)[: None if rough else 2]
    # The simplest numbers first: a fine guess would take a small fault into its parameters.
    for tolerance in sorted(levels, key=lambda level: level != _SIMPLEST):
        for x, w in _whole_tables(rows):
            mean, deviation, skewness, excess = _shape(x, w)
            if not 0 < deviation < 1e100:
                continue
            families = [f for f in USUAL_FAMILIES if rough or abs(_excess(f) - excess) < 0.01]
            if len(x) > 2:
                families += _families_of_shape(skewness, excess, 10 * tolerance)
            for family in families:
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


@cache
def _excess(family: Classical) -> float:
    """Its excess kurtosis, which its Gauss formula of three points shares."""
    return _shape(*approx_gauss(family.approx_recurrence, 3))[3]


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


def _ordered_nodes(rows: Rows) -> list[Floats]:
    """The nodes ascending: sorted, and as printed where a faulty one is out of order."""
    x = rows.x
    rising = np.count_nonzero(x[1:] > x[:-1])
    printed = x if 2 * rising >= len(x) - 1 else x[::-1]
    out_of_order = np.count_nonzero(printed[1:] < printed[:-1])
    return [np.sort(x), printed] if 0 < out_of_order <= 2 else [np.sort(x)]


def settings_from_nodes(rows: Rows, family: Family, t: Floats) -> Iterator[Setting]:
    """The maps that carry most of the nodes t onto the table's, which has as many."""
    n = len(t)
    pairs = {
        (0, n - 1),
        (1, n - 2),
        (0, n // 2),
        (n // 2, n - 1),
        (0, n // 4),
        (n - 1 - n // 4, n - 1),
    }
    best = 0, 0.0, 0.0
    for x in _ordered_nodes(rows):
        for i, j in sorted((i, j) for i, j in pairs if i < j):
            scale = (x[j] - x[i]) / (t[j] - t[i])
            shift = x[i] - scale * t[i]
            if not 0 < scale < 1e100:
                continue
            placed = shift + scale * t
            errors = np.abs(x - placed[nearest(placed, x)]) / (placed[-1] - placed[0])
            if n > 3 and not np.median(errors) < 1e-3 / n + 3 * 10.0**-rows.digits:
                continue
            for tolerance in tolerances(rows)[:3]:
                if setting := snapped(family, shift, scale, tolerance):
                    yield setting
            best = max(best, (int(-np.log10(np.fmin(errors, 1) + 1e-17).sum()), shift, scale))
    if n > 2 and best[0]:
        yield Setting(
            family, Quantity(Fraction(best[1])), Quantity(Fraction(best[2])), is_fitted=True
        )


def settings_from_fit(rows: Rows) -> Iterator[Setting]:
    """Jacobi and Laguerre parameters from the nodes of a Gauss formula, some of them wrong."""
    x = _ordered_nodes(rows)[-1]
    for start in (Classical("jacobi"), Classical("laguerre")):
        for setting in usual_settings(start):
            shift, scale = setting.approx_map
            t = (x - shift) / scale
            if rows.side(setting.approx_centre):
                t = np.sort(mirrored(t, t, 0)[0])
            inside = (t > 0) if start.kind == "laguerre" else (np.abs(t) < 1)
            if np.count_nonzero(~inside) > 2 or len(t) < 4:
                continue
            a, b = _approx_parameters(start.kind, t)
            for tolerance in tolerances(rows)[:3]:
                for family in _simple_family(start.kind, a, b, 10 * tolerance):
                    yield replace(setting, family=family)


def _approx_parameters(kind: str, t: Floats) -> tuple[float, float]:
    """Gauss–Newton steps on all nodes but the two that fit worst."""

    def nodes(logarithms: Floats) -> Floats:
        a, b = np.exp(logarithms) - 1
        return approx_eigenvalues(*classical_recurrence(kind, a, b, len(t)))

    guess = np.zeros(2)
    try:
        for _ in range(20):
            here = nodes(guess)
            slopes = np.array([(nodes(guess + 1e-6 * unit) - here) / 1e-6 for unit in np.eye(2)]).T
            residuals, kept = np.nan_to_num(t - here), np.ones(len(t), bool)
            step = np.linalg.lstsq(slopes, residuals, rcond=1e-6)[0]
            for _ in range(1 if len(t) < 6 else 2):
                kept[np.argmax(np.abs(residuals - slopes @ step) * kept)] = False
                step = np.linalg.lstsq(slopes[kept], residuals[kept], rcond=1e-6)[0]
            guess += np.clip(step, -1, 1)
            if np.abs(step).max() < 1e-13:
                break
    except np.linalg.LinAlgError:
        return math.nan, math.nan
    a, b = np.exp(guess) - 1
    return float(a), float(b)

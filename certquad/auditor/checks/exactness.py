"""A rigorous test of a table's degree, from its printed digits alone.

Each entry is the interval that its digits allow. Degree k is refuted if no choice of values in
those intervals integrates p_k rightly. The p_k follow a recurrence of floats, taken as exact
numbers, so they are only nearly orthogonal; their integrals are enclosed from the moments.
Monomials would not do: they hide a fault in a small weight, and pass far beyond the true degree.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from operator import mul

import numpy as np
from flint import acb, arb, arb_mat, arb_poly

from certquad.auditor.identify.approx import gaps, to_float
from certquad.auditor.identify.entries import Entries, Entry, entries_of
from certquad.auditor.identify.family import Given
from certquad.auditor.identify.moment_fit import SMALL, is_half_for
from certquad.auditor.identify.setting import Setting
from certquad.auditor.identify.table import Table
from certquad.auditor.reference import bits_for
from certquad.moments.weight import WeightFunction
from certquad.numerics.balls import precision, to_ball
from certquad.numerics.rounding import spacing

_BLIND = 0.05
"""If the digits allow a residual of this size, passing the test means nothing."""


@dataclass(frozen=True)
class DegreeTest:
    """The outcome of the test."""

    points: int
    degree: int
    """The digits do not contradict this degree; -1 if the weights do not even have the mass."""
    is_refuted: bool
    """Whether degree + 1 is proved false. If not, the digits or the moments gave out."""
    approx_residuals: tuple[float, ...]
    """By degree, relative to the mass, up to the first that is not SMALL."""

    @property
    def approx_degree(self) -> int:
        """The degree that the table nearly has."""
        return (
            next(
                (k for k, r in enumerate(self.approx_residuals) if not abs(r) < SMALL),
                len(self.approx_residuals),
            )
            - 1
        )


@dataclass(frozen=True)
class _Row:
    t: arb
    dt: arb
    w: arb
    dw: arb


def measure_degree(table: Table, weight: WeightFunction) -> DegreeTest:
    """The degree that a table's digits allow for this weight function, with its own mass.

    A half table is mirrored. An entry that is not finite gives the refuted degree 0.
    """
    if not all(number.finite for number in table.nodes + table.weights):
        return DegreeTest(len(table), -1, True, (math.inf,))
    entries, setting = entries_of(table), Setting(Given(weight))
    with np.errstate(all="ignore"):
        return examine_degree(entries, setting, is_half_for(entries.rows, setting))


def examine_degree(entries: Entries, setting: Setting, is_half: bool) -> DegreeTest:
    """All entries must be finite. A half table is mirrored about the family's centre."""
    most = 16
    known = setting.family.weight.moment_count or 4 * len(entries) + 1
    while True:
        count = min(most, known, (4 if is_half else 2) * len(entries) + 1)
        test, is_finished = _examine(entries, setting, is_half, count)
        if is_finished or count < most:
            return test
        most *= 4


def _examine(
    entries: Entries, setting: Setting, is_half: bool, count: int
) -> tuple[DegreeTest, bool]:
    """The test of the degrees below `count`, and whether higher ones would tell no more."""
    family = setting.family
    bits = bits_for(entries.most_digits) + 64 + 4 * count
    moments = family.weight.ball_moments(count, bits)
    diagonal, off_diagonal = family.approx_recurrence(count)
    with precision(bits), np.errstate(all="ignore"):
        a = [arb(float(x)) - to_ball(family.weight.centre) for x in diagonal]
        b = [arb(float(x)) for x in off_diagonal]
        rows = _rows(entries, setting, is_half, bits)
        verdict: tuple[int, bool] | None = None
        residuals: list[float] = []
        misses = [s - m for s, m in zip(_power_sums(rows, count), moments, strict=True)]
        steps = zip(_integrals(misses, a, b), _approx_slacks(rows, a, b), strict=False)
        for k, (miss, approx_slack) in enumerate(steps):
            residual = abs(miss)
            residuals.append(float(miss))
            allowed = approx_slack + float(residual.rad())
            if verdict is None and residual > approx_slack * 0.999:
                p = _polynomial(a[:k], b[:k])
                slack = _slack(rows, p)
                allowed += float(slack.rad())
                is_refuted = residual > slack and residual > slack + _curvature(rows, p)
                if is_refuted or (residual > slack and not residual < 2 * slack):
                    verdict = k - 1, is_refuted
            if verdict is None and not allowed < _BLIND:
                verdict = k - 1, False
            if verdict is not None and not abs(residuals[-1]) < SMALL:
                return DegreeTest(len(rows), *verdict, tuple(residuals)), True
    degree, is_refuted = verdict or (count - 1, False)
    degree = min(degree, 2 * len(rows) - 1)
    return DegreeTest(len(rows), degree, is_refuted, tuple(residuals)), False


def _rows(entries: Entries, setting: Setting, is_half: bool, bits: int) -> list[_Row]:
    """The table about the centre of the family in its standard position, with mass 1."""
    shift, scale, mass = setting.shift.ball(), setting.scale.ball(), setting.mass(bits)
    centre = to_ball(setting.family.weight.centre)
    spread = np.abs(entries.rows.x - (setting.approx_centre or 0)).max()
    rows = []
    for node, weight in zip(entries.nodes, entries.weights, strict=True):
        t = (to_ball(node.value) - shift) / scale - centre
        dt, dw = to_ball(_radius(node)) / scale, to_ball(_radius(weight)) / mass
        with precision(bits_for(entries.most_digits) + 64):
            short = (+t).mid()  # products with a short node cost far less
        t, dt = short, dt + abs(t - short).upper()
        rows.append(_Row(t, dt, to_ball(weight.value) / mass, dw))
        if is_half and abs(float(t * scale)) > max(1e-9 * spread, to_float(node.allowance)):
            rows.append(_Row(-t, dt, rows[-1].w, dw))
    return rows


def _radius(entry: Entry) -> Fraction:
    """The allowance, or more where the entry may spell the nearest float."""
    bits = entry.spelled_bits
    gap = spacing(entry.value, bits) if bits == 24 or (bits and entry.digits > 14) else 0
    return max(entry.allowance, gap) + entry.number.radius


def _integrals(moments: list[arb], a: Sequence[arb], b: Sequence[arb]) -> Iterator[arb]:
    """∫ p_k. The row holds ∫ p_k t^l, and is one entry shorter at each step."""
    before, row = arb_poly(), arb_poly(moments)
    for k in range(len(moments)):
        yield row[0]
        following = (row.right_shift(1) - row * a[k] - before * b[k - 1]) * (1 / b[k])
        before, row = row, following.truncate(len(moments) - k - 1)


def _power_sums(rows: Sequence[_Row], count: int) -> list[arb]:
    """Σ w t^l for l below `count`, as one product of matrices: t^l = t^(step j) t^i."""
    step = math.isqrt(count) + 1
    low = [list(accumulate([row.t] * step, mul, initial=arb(1))) for row in rows]
    high = [
        list(accumulate([powers.pop()] * (step - 1), mul, initial=row.w))
        for row, powers in zip(rows, low, strict=True)
    ]
    return list((arb_mat(high).transpose() * arb_mat(low)).entries()[:count])


def _approx_slacks(rows: Sequence[_Row], a: Sequence[arb], b: Sequence[arb]) -> Iterator[float]:
    """`_slack` for each k, to find the degree that is worth a proof."""
    t = np.array([float(row.t) for row in rows])
    sizes = [(row.dw, (abs(row.w) + row.dw) * row.dt) for row in rows]
    # In the tails neither the weights nor the polynomials fit a float, so scales are kept apart.
    logs = np.array([[float(x.log()) if x > 0 else -math.inf for x in pair] for pair in sizes]).T
    before, now = np.zeros((2, len(t))), np.outer([1.0, 0.0], np.ones(len(t)))  # p and p'
    for k in range(len(a)):
        yield float(np.exp(logs + np.log(np.abs(now))).sum())
        following = (t - float(a[k])) * now - float(b[k - 1]) * before
        following[1] += now[0]
        following /= float(b[k])
        scale = np.maximum(np.abs(following[0]), np.abs(now[0]))
        before, now, logs = now / scale, following / scale, logs + np.log(scale)


def _polynomial(a: Sequence[arb], b: Sequence[arb]) -> arb_poly:
    """p_k for k = len(a)."""
    before, p, norm = arb_poly(), arb_poly([1]), arb(1)
    for k in range(len(a)):
        before, p = p, p.left_shift(1) - p * a[k] - before * (b[k - 1] * b[k - 1])
        norm *= b[k]
    return p * (1 / norm)


def _slack(rows: Sequence[_Row], p: arb_poly) -> arb:
    """How far the digits let Σ w p(t) move, to first order in the nodes."""
    slope, total = p.derivative(), arb(0)
    for row in rows:
        total += row.dw * abs(p(row.t)) + (abs(row.w) + row.dw) * row.dt * abs(slope(row.t))
    return total


def _curvature(rows: Sequence[_Row], p: arb_poly) -> arb:
    """A bound on what `_slack` leaves out for p = p_k: the higher orders in the nodes.

    For any r > 0, the Taylor coefficient j of p_k at t is at most |p_k(t + ir)| C(k,j) / r^j. For
    the roots z of p_k are real, so that |t + ir - z| is at least |t - z| and at least r.
    """
    k, total = p.degree(), arb(0)
    if k < 2:
        return total
    ascending = sorted(rows, key=lambda row: float(row.t))
    distances = gaps(np.array([float(row.t) for row in ascending]))
    for row, gap in zip(ascending, distances, strict=True):
        r = arb(max(gap * len(rows) / k / 2, k * float(row.dt), 1e-300))
        s = k * row.dt / r
        total += (abs(row.w) + row.dw) * abs(p(acb(row.t, r))) * s * s / 2 * s.exp()
    return total

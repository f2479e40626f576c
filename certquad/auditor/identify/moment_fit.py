"""The weight function whose moments a table has, where it is no formula that is known."""

from dataclasses import dataclass

import numpy as np

from certquad.auditor.identify import fitting
from certquad.auditor.identify.approx import approx_residuals
from certquad.auditor.identify.family import LEGENDRE
from certquad.auditor.identify.lookup import Lookup
from certquad.auditor.identify.rows import Rows, mirrored
from certquad.auditor.identify.setting import Setting

SMALL = 1e-4
"""A residual below this looks like faulty digits, rather than the end of a formula's degree."""
_MOST_DEGREE = 24
"""No two settings agree so far, so a higher degree would choose no better."""


@dataclass(frozen=True)
class MomentFit:
    """A weight function for which a table nearly has some degree, with the right mass."""

    setting: Setting
    is_half: bool
    degree: int


def fit_moments(lookup: Lookup) -> MomentFit | None:
    """The fit of the highest degree, among those that are unlikely to be chance."""
    rows = lookup.rows
    given = lookup.given_settings + ([] if lookup.claim.interval else _spanned(rows))
    is_grid = rows.is_evenly_spaced and rows.w.all()  # the trapezoidal rule has degree 1
    fits = []
    for placed in dict.fromkeys(given + lookup.settings):
        for fit in filter(None, (_fit(rows, setting) for setting in placed.usual_masses)):
            if placed not in given:  # two moments went on the interval, and symmetry gives a third
                is_length = placed.family == LEGENDRE and fit.setting.power is not None
                least = 3 if is_length and len(rows) <= 4 and not fit.is_half else 4
            else:
                least = 2 - bool(is_grid and placed.family == LEGENDRE and not fit.is_half)
            # Any table on one side is half of a symmetric one, which has its odd moments.
            if fit.degree >= max(least, fit.is_half * min(2 * len(rows) - 2, _MOST_DEGREE // 2)):
                fits.append(fit)
    return max(fits, key=lambda fit: fit.degree - 2 * fit.is_half, default=None)


def _fit(rows: Rows, setting: Setting) -> MomentFit | None:
    """None unless the table, or the table made whole, has the mass."""
    tolerance = max(SMALL, 10.0 ** (1 - max(rows.digits, 3)))
    is_half = is_half_for(rows, setting)
    x, w = mirrored(rows.x, rows.w, setting.approx_centre or 0) if is_half else (rows.x, rows.w)
    if not abs(w.sum() / setting.approx_mass - 1) < tolerance:
        return None
    shift, scale = setting.approx_map
    recurrence, count = setting.family.approx_recurrence, min(2 * len(x), _MOST_DEGREE + 1)
    residuals = approx_residuals(recurrence, (x - shift) / scale, w / w.sum(), count)
    return MomentFit(setting, is_half, int(np.argmin(np.append(residuals < tolerance, False))) - 1)


def is_half_for(rows: Rows, setting: Setting) -> bool:
    """Whether the nodes lie on one side of the centre, and mirroring helps the mass."""
    centre = setting.approx_centre
    if centre is None or not rows.side(centre):
        return False
    if len(np.unique(rows.x)) < len(rows):  # a full table that has lost its signs
        return False
    whole = mirrored(rows.x, rows.w, centre)[1]
    return bool(abs(whole.sum() - setting.approx_mass) < abs(rows.w.sum() - setting.approx_mass))


def _spanned(rows: Rows) -> list[Setting]:
    """The unit weight on the interval that is as long as the weights sum to."""
    mass, middle = float(rows.w.sum()), float(rows.x.min() + rows.x.max()) / 2
    spans = mass, mass * (1 - 1 / len(rows))  # of a closed rule, and of one on midpoints
    if len(rows) < 3 or not np.isclose(np.ptp(rows.x), spans, rtol=SMALL).any():
        return []
    setting = fitting.snapped(LEGENDRE, middle, mass / 2, fitting.tolerances(rows)[0])
    return [setting] if setting else []

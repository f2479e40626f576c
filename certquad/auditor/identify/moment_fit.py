"""The weight function whose moments a table has, where it is no formula that is known."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from certquad.auditor.identify import inference
from certquad.auditor.identify.approx import approx_residuals
from certquad.auditor.identify.family import LEGENDRE
from certquad.auditor.identify.recogniser import Search
from certquad.auditor.identify.rows import MOST_DIGITS, Rows, mirrored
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
    evidence: float
    """As for a match: the digits of two moments, if the entries have so many to give."""


def fit_moments(search: Search) -> MomentFit | None:
    """The best fit that is unlikely to be chance, among all settings of the search."""
    rows = search.rows
    usual = search.usual_settings + search.hinted_settings
    usual += [] if search.claim.interval else _spanned(rows)
    is_grid = rows.is_evenly_spaced and rows.w.all()  # the trapezoidal rule has degree 1
    fits = [
        fit
        for fit in moment_fits(rows, usual)
        if fit.degree >= 2 - (is_grid and fit.setting.family == LEGENDRE and not fit.is_half)
    ]
    # Two moments were spent on the interval, and symmetry gives the third for nothing.
    inferred = moment_fits(rows, search.other_settings)
    fits += [fit for fit in inferred if fit.degree >= 3 + (len(rows) > 4 or fit.is_half)]
    return max(fits, key=lambda fit: fit.degree - 2 * fit.is_half, default=None)


def moment_fits(
    rows: Rows, settings: Iterable[Setting], tolerance: float = SMALL
) -> list[MomentFit]:
    """A fit for each of these settings, with each usual mass that the table has."""
    tolerance = max(tolerance, 10.0 ** (1 - max(rows.digits, 3)))
    fits, total = [], rows.w.sum()
    for setting in (placed for usual in settings for placed in usual.usual_masses):
        if not 0.49 < total / setting.approx_mass < 1.1:  # neither a half nor a whole
            continue
        is_half = is_half_for(rows, setting)
        x, w = mirrored(rows.x, rows.w, setting.approx_centre or 0) if is_half else (rows.x, rows.w)
        if abs(w.sum() / setting.approx_mass - 1) < tolerance:
            shift, scale = setting.approx_map
            recurrence, count = setting.family.approx_recurrence, min(2 * len(x), _MOST_DEGREE + 1)
            residuals = approx_residuals(recurrence, (x - shift) / scale, w / w.sum(), count)
            degree = int(np.argmin(np.append(residuals < tolerance, False))) - 1
            digits = min(rows.digits, MOST_DIGITS) * min(degree + 1, 2)
            evidence = min(digits, float(np.sum(rows.information)))
            fits.append(MomentFit(setting, is_half, degree, evidence))
    return fits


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
    setting = inference.snapped(LEGENDRE, middle, mass / 2, inference.tolerances(rows)[0])
    return [setting] if setting else []

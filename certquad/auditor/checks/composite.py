"""A composite rule: one small rule, repeated over equal panels of its interval."""

import numpy as np

from certquad.auditor.identify.approx import Floats
from certquad.auditor.identify.family import LEGENDRE
from certquad.auditor.identify.index import index
from certquad.auditor.identify.rows import Rows
from certquad.auditor.identify.setting import Setting
from certquad.auditor.identify.votes import TRUSTED


def composite_of(rows: Rows, setting: Setting) -> str:
    """Such as "20 panels of closed Newton–Cotes, 3 points"; empty unless every entry fits that."""
    if setting.family.label != LEGENDRE.label and not setting.family.label.startswith("uniform"):
        return ""
    t, w = rows.in_standard_position(setting)
    a, b = setting.family.approx_ends
    t, w = (t - a) / (b - a), w / setting.approx_mass
    slack = 10.0**-TRUSTED + 1.5 * np.array(
        [rows.dx.max() / setting.approx_map[1] / (b - a), rows.dw.max() / setting.approx_mass]
    )
    for candidate, formula in index().formulas.items():
        is_closed = candidate.family == LEGENDRE and formula.x[-1] - formula.x[0] > 2 - 1e-9
        panels, rest = divmod(len(t) - is_closed, candidate.points - is_closed)
        if candidate.family == LEGENDRE and panels > 1 and not rest:
            x, u = _repeated((formula.x + 1) / 2, formula.w, panels, is_closed)
            if np.abs(t - x).max() <= slack[0] and np.abs(w - u).max() <= slack[1]:
                return f"{panels} panels of {candidate.title}"
    return ""


def _repeated(x: Floats, w: Floats, panels: int, is_closed: bool) -> tuple[Floats, Floats]:
    """On [0, 1], with the nodes that two closed panels share made one."""
    starts = np.arange(panels)[:, None]
    row = (starts * (len(x) - is_closed) + np.arange(len(x))).ravel()
    nodes = np.zeros(row[-1] + 1)
    nodes[row] = (starts + x).ravel() / panels
    return nodes, np.bincount(row, np.tile(w, panels)) / panels

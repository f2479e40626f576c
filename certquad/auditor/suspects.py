"""Which entry of an unknown rule would alone explain its residuals. This is an estimate."""

import numpy as np

from certquad.recognition.approx import Floats, approx_basis
from certquad.recognition.setting import Setting
from certquad.tables.entries import Entries

_UNEXPLAINED = 1e-3
_STEP = 1e-6


def approx_suspect(entries: Entries, setting: Setting, residuals: tuple[float, ...]) -> str | None:
    """A sentence on the entry, or the mirrored pair, whose change would cancel the residuals."""
    if len(residuals) < 4:
        return None
    shift, scale = setting.approx_map
    recurrence = setting.family.approx_recurrence(len(residuals))

    def values(x: Floats) -> Floats:
        basis, factors = approx_basis(*recurrence, (x - shift) / scale)
        return basis / factors / setting.approx_mass

    step = _STEP * scale
    slopes = entries.w * (values(entries.x + step) - values(entries.x - step)) / (2 * step)
    effects = np.hstack([slopes, values(entries.x)])
    r = np.array(residuals)
    if setting.approx_centre is not None and np.abs(r[1::2]).max() < _UNEXPLAINED * np.abs(r).max():
        effects[1::2] = 0  # the fault is in both halves
    changes = r @ effects / np.square(effects).sum(axis=0)
    left = np.linalg.norm(effects * changes - r[:, None], axis=0) / np.linalg.norm(r)
    found = np.flatnonzero(left < _UNEXPLAINED)
    numbers = [(entries.nodes + entries.weights)[i].number for i in found]
    if not 0 < len(found) <= 2:
        return None
    column = "node" if found[0] < len(entries) else "weight"
    lines = " and ".join(dict.fromkeys(str(number.line) for number in numbers))
    place = "line" if numbers[0].source else "row"
    return f"A fault in the {column} on {place} {lines} alone would explain it."

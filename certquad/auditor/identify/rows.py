"""A table in floats: how far each entry may be off, and what each can show."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from certquad.auditor.identify.approx import Floats
from certquad.auditor.identify.information import information
from certquad.auditor.identify.setting import Setting


@dataclass(frozen=True, eq=False)
class Rows:
    """Nodes and weights in the order of the file. An entry that is not finite is a NaN."""

    x: Floats
    w: Floats
    dx: Floats = field(default_factory=lambda: np.zeros(1))
    dw: Floats = field(default_factory=lambda: np.zeros(1))
    """The errors that the printed digits allow: one for each row, or one for all."""
    digits: int = 15
    """The usual number of significant digits."""
    most_digits: int = 17
    is_coarse: bool = False
    """No entry has three digits, so nothing tells a rounded entry from an exact one."""
    is_half: bool | None = None
    """Set where the file says so, by ± signs or by a count of points."""
    interval: tuple[Fraction | None, Fraction | None] | None = None
    """An interval that the file states."""
    comments: tuple[str, ...] = ()
    """Text that may name the weight function or the tower."""

    def __post_init__(self) -> None:
        for name in ("dx", "dw"):
            object.__setattr__(self, name, getattr(self, name) + np.zeros(len(self.x)))

    def __len__(self) -> int:
        return len(self.x)

    @cached_property
    def is_evenly_spaced(self) -> bool:
        """Whether the nodes are, as far as their digits tell."""
        steps = np.diff(np.sort(self.x))
        if not len(steps):
            return False
        return bool(np.ptp(steps) <= min(4 * self.dx.max(), steps.max() / 10) + 1e-11 * steps.max())

    @cached_property
    def fits_any_interval(self) -> bool:
        """One row is a rule on some simple interval, and so are two round nodes of mass 1."""
        if len(self) != 2:
            return len(self) < 2
        return bool((self.x.round(3) == self.x).all() and self.w.sum() == 1)

    @cached_property
    def information(self) -> tuple[Floats, Floats]:
        """That of each node and each weight.

        A value counts once, whatever its sign. The nodes of an even grid count for nothing.
        """
        is_grid = len(self) > 3 and self.is_evenly_spaced
        return column_information(self.x * (not is_grid), self.dx), column_information(
            self.w, self.dw
        )

    def in_standard_position(self, setting: Setting) -> tuple[Floats, Floats]:
        """The finite nodes ascending, a half made whole, with their weights; 0 for a lost one."""
        finite = np.isfinite(self.x)
        x, w = self.x[finite], np.nan_to_num(self.w[finite])
        if self.side(setting.approx_centre):
            x, w = mirrored(x, w, setting.approx_centre or 0)
        (shift, scale), order = setting.approx_map, np.argsort(x)
        return (x[order] - shift) / scale, w[order]

    def side(self, centre: float | None) -> int:
        """The half that the table would be about this centre: 1, -1, or 0 if it is on both sides.

        A node or two on the other side may have the wrong sign.
        """
        if centre is None:
            return 0
        margin = np.maximum(self.dx * (not self.is_coarse), 1e-12 * (1 + abs(centre)))
        above = np.count_nonzero(self.x > centre + margin)
        below = np.count_nonzero(self.x < centre - margin)
        if min(above, below) > max(1, len(self) // 8) or above == below:
            return 0
        return 1 if above > below else -1


def column_information(values: Floats, errors: Floats) -> Floats:
    """The information of each distinct absolute value, at its first place; 0 elsewhere."""
    digits = np.zeros(len(values))
    sizes, rows = np.unique(np.abs(np.nan_to_num(values)), return_index=True)
    digits[rows] = [*map(information, sizes.tolist(), errors[rows].tolist())]
    return digits


def mirrored(x: Floats, w: Floats, centre: float) -> tuple[Floats, Floats]:
    """A half table made whole."""
    outer = np.abs(x - centre) > 1e-9 * np.abs(x - centre).max()
    return np.append(x, 2 * centre - x[outer]), np.append(w, w[outer])

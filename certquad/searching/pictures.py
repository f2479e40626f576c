"""The pictures of a map and of a tree of towers."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from certquad.errors import printable
from certquad.searching.marks import MARKS, NEGATIVE, POSITIVE, Mark, mark_of
from certquad.searching.outcomes import Add, Cell, FoundTower

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELLED_ROWS = 150
_ROW_INCHES = 0.19
_LONGEST_TITLE = 80


def draw_map(
    title: str, cells: Iterable[Cell], starts: range, columns: int, failed_starts: Mapping[int, str]
) -> "Figure":
    """A square for each start and step, in the colour of its outcome."""
    first, rows = starts.start, len(starts)
    side = min(0.3, 11 / columns, 11 / rows)
    figure, axes = _canvas(max(7, side * columns + 1), side * rows + 2, title)

    import numpy as np
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    kinds = np.full((rows, columns), np.nan)
    for cell in cells:
        kinds[cell.start - first, cell.add - 1] = MARKS.index(mark_of(cell))
    axes.pcolormesh(
        np.arange(columns + 1) + 0.5,
        np.arange(rows + 1) + first - 0.5,
        kinds,
        cmap=ListedColormap([mark.colour for mark in MARKS]),
        vmin=-0.5,
        vmax=len(MARKS) - 0.5,
        edgecolors="#f4f4f4" if side > 0.05 else "none",
        linewidth=0.4,
    )
    for n, why in failed_starts.items():
        axes.text(0.7, n, f"no such start: {why}", va="center", size=min(8, 60 * side))
    axes.set(xlabel="nodes added, p", ylabel="start, n", aspect="equal")
    axes.invert_yaxis()
    axes.locator_params(integer=True, min_n_ticks=1)
    shown = [mark for i, mark in enumerate(MARKS) if (kinds == i).any()]
    _legend(figure, [Patch(facecolor=m.colour, edgecolor="grey", label=m.meaning) for m in shown])
    return figure


def draw_tree(title: str, towers: list[FoundTower], undecided: int) -> "Figure":
    """Each tower is a dot, labelled with its last step, joined to the tower that it grows from."""
    towers = sorted(towers)
    rows = _rows(towers)
    row_count = max(rows.values(), default=0) + 1
    height = _ROW_INCHES * min(row_count, _MOST_LABELLED_ROWS) + 1.8
    figure, axes = _canvas(10, height, title)
    labelled = row_count <= _MOST_LABELLED_ROWS

    from matplotlib.collections import LineCollection

    places = {tower.add: (tower.points, rows[tower.add]) for tower in towers}
    links = [(places[add[:-1]], place) for add, place in places.items() if add[1:]]
    elbows = [[start, (start[0], end[1]), end] for start, end in links]
    axes.add_collection(LineCollection(elbows, colors="#b0b0b0", linewidths=0.7, zorder=1))
    dots = []
    for mark, shape in ((POSITIVE, "o"), (NEGATIVE, "D")):
        if chosen := [places[tower.add] for tower in towers if _mark(tower) is mark]:
            style: dict[str, Any] = {"color": mark.colour, "marker": shape, "zorder": 2}
            label = mark.meaning.removeprefix("exists, ")
            xs, ys = zip(*chosen, strict=True)
            dots.append(axes.scatter(xs, ys, 18 if labelled else 3, label=label, **style))
    parents = {tower.add[:-1] for tower in towers}
    for tower in towers if labelled else ():
        _label(axes, tower, places[tower.add], is_leaf=tower.add not in parents)
    most = max((tower.points for tower in towers), default=1)
    axes.set(xlabel="points", yticks=[], xlim=(0, 1.2 * most + 1), ylim=(row_count, -1.2))
    axes.locator_params(axis="x", integer=True)
    axes.grid(axis="x", color="#eeeeee")
    axes.set_axisbelow(True)
    axes.spines[["left", "right", "top"]].set_visible(False)
    if undecided:
        axes.set_xlabel(f"points ({undecided} undecided candidates are not drawn)")
    _legend(figure, dots)
    return figure


def _rows(towers: list[FoundTower]) -> dict[Add, int]:
    """A tower shares the row of its parent if it is the first child, and else opens a new one."""
    rows: dict[Add, int] = {}
    row, before = -1, None
    for tower in towers:
        row += tower.add[:-1] != before
        rows[tower.add], before = row, tower.add
    return rows


def _mark(tower: FoundTower) -> Mark:
    return NEGATIVE if tower.negative_weights else POSITIVE


def _label(axes: "Axes", tower: FoundTower, place: tuple[int, int], is_leaf: bool) -> None:
    step = f"{'+' * (len(tower.add) > 1)}{tower.add[-1]}"
    style: dict[str, Any] = {"textcoords": "offset points", "size": 7}
    if is_leaf:
        degree = f"degree {'' if tower.degree_is_exact else '≥ '}{tower.degree}"
        axes.annotate(f"{step}, {degree}", place, (5, 0), va="center", **style)
    else:
        axes.annotate(step, place, (-2, 3), ha="right", **style)


def _canvas(width: float, height: float, title: str) -> tuple["Figure", "Axes"]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    axes = figure.add_subplot()
    title = printable(title)
    short = title if len(title) <= _LONGEST_TITLE else title[:_LONGEST_TITLE] + "..."
    axes.set_title(short, size=11, parse_math=False, usetex=False)
    return figure, axes


def _legend(figure: "Figure", handles: list[Any]) -> None:
    if handles:
        figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)

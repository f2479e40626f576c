"""`plot`: the nodes level by level, above the weights."""

from typing import TYPE_CHECKING, Any

from certquad import files
from certquad.certificate.labels import caveat
from certquad.errors import counted, printable, shortened
from certquad.publish import figures
from certquad.publish.chart import Axis, Chart, chart_of
from certquad.publish.sheet import refutation_sentence
from certquad.rules.rule import Formula, RuleSource, files_of, verified_rule

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BLUE, _DARK, _GREY, _RED = "#1f5fa8", "#30363d", "#a9b1ba", "#d1342b"


def plot(
    rule: RuleSource, output: files.PathLike | None = None, *, level: int | None = None
) -> "Figure":
    """A matplotlib figure of the nodes of each level, and of the weights of the last.

    rule: a Rule, a Formula, a Certificate or its file. It is verified first, unless it has been.
    output: a .png, .svg or .pdf file to write as well.
    level: stop at this level, counted from 1.
    """
    figures.check_picture(output, files_of(rule))
    return figures.saved(draw(verified_rule(rule).level(level)), output)


def draw(formula: Formula, with_notes: bool = True) -> "Figure":
    """The figure of the levels up to a formula.

    with_notes: state a refutation and a hypothesis below it. A report says them in its text.
    """
    from matplotlib.figure import Figure

    chart, rule = chart_of(formula), formula.rule
    notes = [refutation_sentence(rule), *caveat(rule.certificate, rule.weight)]
    footer = "\n".join(filter(None, notes)) if with_notes else ""
    heights = [0.5 + 0.26 * formula.level, 2.3]
    height = sum(heights) + 1 + 0.16 * len(footer.splitlines())
    figure = Figure(figsize=(7.2, height), layout="constrained")
    above, below = figure.subplots(2, 1, sharex=True, height_ratios=heights)
    size = max(1.5, min(5.5, 60 / formula.points**0.6))
    _draw_nodes(above, chart, size)
    _draw_weights(below, chart, size)
    title = _title(formula)
    figure.suptitle(title, parse_math=False, usetex=False, size=11 if len(title) < 80 else 8)
    if footer:
        figure.supxlabel(footer, parse_math=False, usetex=False, size=9, color=_DARK)
    for axes in (above, below):
        axes.spines[["top", "right"]].set_visible(False)
        axes.set_xlim(*chart.x.limits)
        for end in chart.x.ends:
            axes.axvline(end, color=_DARK, linewidth=0.8, linestyle=":", zorder=0)
    figure.align_ylabels()
    return figure


def _title(formula: Formula) -> str:
    rule, certificate = formula.rule, formula.certificate
    name = shortened(printable(rule.name), 36)
    listed = "recurrence" if certificate.weight.recurrence else "moments"
    name = name if certificate.weight.family else f"{listed} labelled “{name}”"
    fixed = f"{counted(certificate.fixed_count, 'fixed node')}, " * bool(certificate.fixed_count)
    tower = f"{fixed}tower {shortened(','.join(map(str, certificate.tower)), 36)}"
    degree = f"{'' if formula.degree_is_exact else '≥ '}{formula.degree}"
    return f"{name}: {formula.title or tower}, degree {degree}"


def _draw_nodes(axes: "Axes", chart: Chart, size: float) -> None:
    levels = range(1, len(chart.sizes) + 1)
    for is_new, colour, label in ((False, _GREY, "kept"), (True, _BLUE, "new")):
        points = [point for level in levels for point in chart.nodes(level, is_new)]
        _mark(axes, points, "o", colour, size, label)
    _mark(axes, chart.negative, "v", _RED, size + 6, "negative weight", fillstyle="none")
    axes.set_yticks(levels, [*map(str, chart.sizes)])
    axes.set_ylim(len(levels) + 0.6, 0.4)
    axes.set_ylabel("points")
    if len(levels) > 1 or chart.negative:
        _legend(axes, size)


def _draw_weights(axes: "Axes", chart: Chart, size: float) -> None:
    _mark(axes, chart.weights(1), "o", _DARK, size, "positive")
    _mark(axes, chart.weights(-1), "v", _RED, size + 2, "negative")
    _mark(axes, chart.weights(0), "x", "black", size + 1, "zero")
    if min(chart.signs) < 1:
        _legend(axes, size)
    if not chart.y.is_log:
        axes.axhline(0, color=_GREY, linewidth=0.8, zorder=0)
    axes.grid(axis="y", color="#e6e9ec")
    _label(axes.xaxis, chart.x)
    _label(axes.yaxis, chart.y)


def _mark(
    axes: "Axes",
    points: list[tuple[float, float]],
    shape: str,
    colour: str,
    size: float,
    label: str,
    **style: Any,
) -> None:
    if points:
        x, y = zip(*points, strict=True)
        axes.plot(x, y, shape, color=colour, markersize=size, label=label, **style)


def _legend(axes: "Axes", size: float) -> None:
    axes.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=3,
        frameon=False,
        fontsize=9,
        markerscale=max(1, 4 / size),
        borderaxespad=0,
        handletextpad=0,
        columnspacing=0.8,
    )


def _label(drawn: Any, axis: Axis) -> None:
    drawn.set_label_text(axis.label)
    if axis.is_log:
        drawn.set_ticks(axis.powers, [f"$10^{{{k}}}$" for k in axis.powers])

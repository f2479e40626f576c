"""A report as LaTeX. The figure is drawn by pgfplots, so that the file needs no other."""

from collections.abc import Iterable, Iterator, Sequence

from certquad.publish.blocks import Block, Grid, Heading, Lines, Literal, Paragraph, Picture
from certquad.publish.chart import Axis, Chart, chart_of
from certquad.publish.sheet import Table
from certquad.publish.text import in_ascii, latex_prose, latex_verbatim
from certquad.publish.typeset_formats import font_size, latex_file, latex_table, tabular

_GRID_WIDTH = 70
"""About the characters in a row of the table of root counts."""
_BLUE = "blue!65!black"
_WEIGHT_MARKS = (
    (1, "positive", f"mark=*, {_BLUE}", 1.0),
    (-1, "negative", "mark=triangle*, mark options={rotate=180}, red", 1.8),
    (0, "zero", "mark=x, black", 1.8),
)


def render_latex(title: str, blocks: Sequence[Block]) -> str:
    """A section that typesets alone or inside a paper. All its tables have one size of type."""
    tables = [block for block in blocks if isinstance(block, Table)]
    size = font_size(tables, with_index=True, least_width=_GRID_WIDTH)
    body = ["", rf"\section{{{latex_prose(title)}}}"]
    for block in blocks:
        body += ["", *_render(block, size)]
    comment = [f"{in_ascii(title)}: an appendix written by certquad."]
    return latex_file(comment, ["longtable", "pgfplots"], body)


def _render(block: Block, size: str) -> Iterable[str]:
    match block:
        case Heading(text):
            return [rf"\subsection*{{{text}}}"]
        case Paragraph(parts, is_formula):
            text = "".join(latex_verbatim(p.text) if isinstance(p, Literal) else p for p in parts)
            if is_formula:
                text = text.replace("$", r"$\displaystyle ", 1)
                return [
                    rf"{{\raggedright\medskip\hangindent=3em\lineskip=4pt {text}\par}}",
                    r"\medskip",
                ]
            return [rf"{{\sloppy\noindent {text}\par}}\smallskip"]
        case Grid(rows):
            header = [_stacked(cell) for cell in rows[0]]
            return tabular("r" * len(header), size, [header], rows[1:])
        case Lines(lines):
            shown = (rf"{latex_verbatim(line)}\par" for line in lines)
            return [r"\begin{quote}\small\raggedright\parskip=0pt", *shown, r"\end{quote}"]
        case Picture(formula, caption):
            return [
                r"\begin{center}\begin{minipage}{\linewidth}\centering\begin{tikzpicture}",
                *_figure(chart_of(formula)),
                rf"\end{{tikzpicture}}\par{{\small\raggedright {caption}\par}}",
                r"\end{minipage}\end{center}",
            ]
        case _:
            return latex_table(block, with_index=True, size=size)


def _stacked(heading: str) -> str:
    """The heading of a column of counts in two lines, so that the table fits the text."""
    if not heading.endswith(" weights"):
        return heading
    return rf"\begin{{tabular}}[b]{{@{{}}r@{{}}}}{heading.split()[0]}\\ weights\end{{tabular}}"


def _figure(chart: Chart) -> Iterator[str]:
    levels, (low, high) = len(chart.sizes), chart.x.limits
    size = max(0.4, min(1.7, 18 / chart.sizes[-1] ** 0.6))
    shared = (
        rf"scale only axis, width=0.8\linewidth, "
        f"xmin={low:.9f}, xmax={high:.9f}, {_ends(chart.x)}"
        f"{_ticks('x', chart.x)}ylabel near ticks, xlabel near ticks, scaled ticks=false, "
        r"tick label style={font=\small, /pgf/number format/.cd, fixed, precision=6}"
    )
    yield (
        rf"\begin{{axis}}[name=nodes, {shared}, height={0.6 + 0.4 * levels:.1f}cm, "
        "xticklabels={}, "
        f"ymin=0.3, ymax={levels + 0.7}, y dir=reverse, ylabel={{points}}, "
        f"ytick={{{_list(range(1, levels + 1))}}}, yticklabels={{{_list(chart.sizes)}}}]"
    )
    for is_new, colour in ((False, "black!30"), (True, _BLUE)):
        points = [point for level in range(1, levels + 1) for point in chart.nodes(level, is_new)]
        yield from _marks(points, f"mark=*, {colour}", size)
    yield from _marks(chart.negative, "mark=triangle, mark options={rotate=180}, red", size + 2.5)
    yield r"\end{axis}"
    floor = "" if chart.y.is_log or min(chart.signs) < 1 else "ymin=0, "
    yield (
        rf"\begin{{axis}}[at={{(nodes.south)}}, anchor=north, yshift=-3mm, {shared}, height=4.5cm, "
        f"{floor}{_ticks('y', chart.y)}xlabel={{{chart.x.label}}}, ylabel={{{chart.y.label}}}, "
        r"legend style={font=\small, draw=none, at={(1,-0.13)}, anchor=north east}, "
        "legend columns=3]"
    )
    for sign, name, style, scale in _WEIGHT_MARKS:
        yield from _marks(chart.weights(sign), style, size * scale)
        if sign in chart.signs and min(chart.signs) < 1:
            yield rf"\addlegendentry{{{name}}}"
    yield r"\end{axis}"


def _marks(points: list[tuple[float, float]], style: str, size: float) -> Iterator[str]:
    if points:
        yield rf"\addplot[only marks, {style}, mark size={size:.2f}pt] coordinates {{"
        pairs = [f"({x:.6g},{y:.6g})" for x, y in points]
        yield from (" ".join(pairs[i : i + 4]) for i in range(0, len(pairs), 4))
        yield "};"


def _ends(axis: Axis) -> str:
    """Dotted lines at the ends of the support."""
    if not axis.ends:
        return ""
    return (
        f"extra x ticks={{{_list(f'{x:.9f}' for x in axis.ends)}}}, extra x tick labels={{}}, "
        "extra x tick style={grid=major, grid style={densely dotted, black!60}}, "
    )


def _ticks(letter: str, axis: Axis) -> str:
    if not axis.is_log:
        return ""
    labels = _list(f"$10^{{{k}}}$" for k in axis.powers)
    return f"{letter}tick={{{_list(axis.powers)}}}, {letter}ticklabels={{{labels}}}, "


def _list(items: Iterable[object]) -> str:
    return ",".join(map(str, items))

"""A report as one HTML page, with no script and nothing to fetch."""

import base64
import re
import warnings
from collections.abc import Iterable, Sequence
from html import escape

from certquad.errors import printable
from certquad.publish import figures, plotting
from certquad.publish.blocks import Block, Grid, Heading, Lines, Literal, Paragraph, Picture
from certquad.publish.sheet import Table

_SYMBOLS = {
    r"\approx": "≈",
    r"\cdots": "⋯",
    r"\exp": "exp",
    r"\Gamma": "Γ",
    r"\geq": "≥",
    r"\infty": "∞",
    r"\int": "∫",
    r"\in ": "∈ ",
    r"\ldots": "…",
    r"\pi": "π",
    r"\propto": "∝",
    r"\rho": "<i>ρ</i>",
    r"\sum": "∑",
    r" \times ": "\N{NO-BREAK SPACE}×\N{NO-BREAK SPACE}",
    r"\,": "\N{NARROW NO-BREAK SPACE}",
}
_STYLE = """
body { font: 17px/1.5 Georgia, serif; color: #1b1f24; background: white;
       max-width: 54em; margin: 2em auto; padding: 0 1em }
h1, h2 { font-family: system-ui, sans-serif; line-height: 1.2 }
h2 { font-size: 1.25em; margin-top: 1.8em }
p { overflow-wrap: anywhere }
table { font-size: 15px }
code, pre, .numbers td { font: 15px/1.45 ui-monospace, Menlo, Consolas, monospace }
pre { background: #f3f5f7; padding: .6em .9em; overflow-x: auto }
.scroll { overflow-x: auto; margin: 1.2em 0 }
table { border-collapse: collapse; margin: auto; border-block: 1.5px solid }
caption { white-space: nowrap; padding: .3em }
th { font-weight: normal; border-bottom: 1px solid }
th, td { padding: .1em .8em; text-align: right; white-space: nowrap }
.numbers th, .numbers td { text-align: left; white-space: pre }
.formula { padding-left: 3em; text-indent: -3em; line-height: 2.2 }
.fraction { display: inline-flex; flex-direction: column; vertical-align: middle;
            text-align: center; text-indent: 0; line-height: 1.25; font-size: .85em }
.fraction span + span { border-top: 1px solid }
.math { font-family: "STIX Two Text", Cambria, "Times New Roman", serif }
sup, sub { line-height: 0 }
figure { margin: 1.5em 0; text-align: center }
figcaption { font-size: .9em }
img { max-width: 100% }
"""


def render_html(title: str, blocks: Iterable[Block]) -> str:
    """The whole page. The title is our own text."""
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title><style>{_STYLE}</style></head>",
        f"<body><h1>{title}</h1>",
        *map(_render, blocks),
        "</body></html>",
    ]
    return "\n".join(lines) + "\n"


def _render(block: Block) -> str:
    match block:
        case Heading(text):
            return f"<h2>{text}</h2>"
        case Paragraph(parts, is_formula):
            opening = '<p class="formula">' if is_formula else "<p>"
            return f"{opening}{''.join(map(_inline, parts))}</p>"
        case Grid(rows):
            return _table("<table>", [[*map(_inline, row)] for row in rows])
        case Lines(lines):
            return "<pre>" + "\n".join(escape(printable(line)) for line in lines) + "</pre>"
        case Picture():
            return _picture(block)
        case _:
            return _numbers(block)


def _inline(part: str | Literal) -> str:
    if isinstance(part, Literal):
        return f"<code><bdi>{escape(printable(part.text))}</bdi></code>"
    return re.sub(r"\$(.*?)\$", lambda match: _math(match[1]), escape(part, quote=False))


def _math(tex: str) -> str:
    """The little of TeX that our own text uses."""
    tex = re.sub(r"(\\[A-Za-z]+)|([A-Za-z]+)", lambda m: m[1] or f"<i>{m[2]}</i>", tex)
    tex = re.sub(r"([+-]) ", "\\1\N{NO-BREAK SPACE}", tex).replace("-", "−")
    for command, symbol in _SYMBOLS.items():
        tex = tex.replace(command, symbol)
    tex = re.sub(r"\\sqrt\{(\d+|π)\}", r"√\1", tex)
    tex = re.sub(r"\\sqrt\{([^{}]*)\}", r"√(\1)", tex)
    fraction = r'<span class="fraction"><span>\1</span><span>\2</span></span>'
    tex = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", fraction, tex)
    tex = re.sub(r"\^\{([^{}]*)\}", r"<sup>\1</sup>", tex)
    tex = re.sub(r"_\{([^{}]*)\}", r"<sub>\1</sub>", tex)
    return f'<span class="math">{re.sub("[{}]", "", tex)}</span>'


def _table(opening: str, rows: Sequence[Sequence[str]]) -> str:
    header, *body = rows
    lines = [f"<tr><th>{'</th><th>'.join(header)}</th></tr>"]
    lines += [f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in body]
    return "\n".join([f'<div class="scroll">{opening}', *lines, "</table></div>"])


def _numbers(table: Table) -> str:
    """Numerals as programs read them, so that they can be copied."""
    columns = [[x if x[0] == "-" else f" {x}" for x in xs] for xs in (table.nodes, table.weights)]
    rows = [("node", "weight", "index"), *zip(*columns, map(str, table.index), strict=True)]
    return _table(f'<table class="numbers"><caption>{table.title}</caption>', rows)


def _picture(picture: Picture) -> str:
    if not figures.has_matplotlib():
        warnings.warn(f"the figure is left out: it {figures.NEEDS_MATPLOTLIB}", stacklevel=2)
        return ""
    figure = plotting.draw(picture.formula, with_notes=False)
    image = base64.b64encode(figures.image_of(figure, "svg")).decode()
    return (
        f'<figure><img alt="Nodes and weights" src="data:image/svg+xml;base64,{image}">\n'
        f"<figcaption>{picture.caption}</figcaption></figure>"
    )

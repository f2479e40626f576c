"""Exports for people to read: LaTeX and Markdown tables."""

from collections.abc import Iterator, Sequence

from certquad.certificate.labels import caveat
from certquad.publish.notation import numeral
from certquad.publish.sheet import Sheet, Table
from certquad.publish.text import in_ascii, latex_prose

PAGE_DIGITS = 30
"""Two columns of so many digits fit a page."""
_ROWS_ON_A_PAGE = 40
_FONT_SIZES = ((61, "normalsize"), (67, "small"), (73, "footnotesize"), (80, "scriptsize"))
"""The characters in a row that each size fits into the text of the article class."""
_POWER_WIDTH, _INDEX_WIDTH = 3, 6
"""The characters that × 10 takes beyond an e, and those of the column "index"."""


def _rows(table: Table, with_index: bool) -> Iterator[list[str]]:
    for x, w, i in zip(table.nodes, table.weights, table.index, strict=True):
        yield [x, w, *[str(i)] * with_index]


def write_markdown(sheet: Sheet) -> str:
    """The line that may hold a stranger's label is a code span, where no markup acts."""
    lines = [f"- `{line}`" if {'"', "*"} & {*line} else f"- {line}" for line in sheet.statement()]
    for table in sheet.tables:
        header = ["node", "weight", *["index"] * sheet.with_index]
        rows = [header, *_rows(table, sheet.with_index)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, [f"{'-' * (width - 1)}:" for width in widths])
        lines += ["", f"**{in_ascii(table.title)}**", ""]
        lines += [f"| {' | '.join(map(str.rjust, row, widths))} |" for row in rows]
    return "\n".join(lines) + "\n"


def write_latex(sheet: Sheet) -> str:
    """Tables in one size of type. What the rule rests on is printed below them, not hidden."""
    size = font_size(sheet.tables, sheet.with_index)
    body = [
        line for table in sheet.tables for line in ["", *latex_table(table, sheet.with_index, size)]
    ]
    notes = [*caveat(sheet.rule.certificate, sheet.rule.weight), *sheet.reservations()]
    notes += ["Each weight is divided by the density at its node."] * sheet.is_unweighted
    if notes:
        body += ["", rf"{{\noindent\{size} {' '.join(notes)}\par}}"]
    is_long = len(sheet.tables[-1].nodes) > _ROWS_ON_A_PAGE
    return latex_file(sheet.statement(), ["longtable"] * is_long, body)


def font_size(tables: Sequence[Table], with_index: bool, least_width: int = 0) -> str:
    """The largest size of type in which every table, and a row of `least_width`, fits the text."""
    widest = least_width
    for table in tables:
        columns = table.nodes, table.weights
        widths = (max(len(x) + _POWER_WIDTH * x.count("e") for x in xs) for xs in columns)
        widest = max(widest, sum(widths) + _INDEX_WIDTH * with_index)
    return next((name for most, name in _FONT_SIZES if widest <= most), "tiny")


def latex_table(table: Table, with_index: bool, size: str) -> list[str]:
    """The lines of a table of nodes and weights, under its title."""
    columns = "ll" + "c" * with_index
    title = rf"\multicolumn{{{len(columns)}}}{{c}}{{{latex_prose(table.title)}}}"
    is_signed = [any(x.startswith("-") for x in xs) for xs in (table.nodes, table.weights)]

    def cell(text: str, column: int) -> str:
        pad = r"\phantom{-}" if is_signed[column] and not text.startswith("-") else ""
        return f"${pad}{numeral(text)}$"

    rows = [[cell(x, 0), cell(w, 1), *rest] for x, w, *rest in _rows(table, with_index)]
    header = [r"\multicolumn{1}{c}{node}", r"\multicolumn{1}{c}{weight}", *["index"] * with_index]
    return tabular(columns, size, [[title], header], rows)


def tabular(
    columns: str, size: str, headers: Sequence[Sequence[str]], rows: Sequence[Sequence[str]]
) -> list[str]:
    """A centred tabular, or if it is long, a longtable that breaks across pages."""
    top = [" & ".join(row) + r" \\ \hline" for row in headers]
    body = [*(" & ".join(row) + r" \\" for row in rows), r"\hline"]
    style = rf"\{size}\renewcommand{{\arraystretch}}{{1.15}}"
    if len(rows) > _ROWS_ON_A_PAGE:
        opening = [rf"\begingroup{style}", rf"\begin{{longtable}}{{{columns}}}"]
        return [*opening, *top, r"\endhead", *body, r"\end{longtable}", r"\endgroup"]
    opening = [rf"\begin{{center}}{style}", rf"\begin{{tabular}}{{{columns}}}"]
    return [*opening, *top, *body, r"\end{tabular}", r"\end{center}"]


def latex_file(comment: Sequence[str], packages: Sequence[str], body: Sequence[str]) -> str:
    r"""A file that typesets alone, and that \input takes into a document with these packages."""
    needs = f"; that needs \\usepackage{{{','.join(packages)}}}" if packages else ""
    lines = [
        *(f"% {line}" for line in comment),
        rf"% Typeset this file alone, or \input it into a document{needs}.",
        r"\expandafter\ifx\csname @nodocument\endcsname\relax",
        r"  \def\certquadend{}",
        r"\else",
        r"  \documentclass{article}",
        rf"  \usepackage{{{','.join(['geometry', *packages])}}}\geometry{{margin=2cm}}",
        r"  \def\certquadend{\end{document}}",
        r"  \begin{document}",
        r"\fi",
        *body,
        "",
        r"\certquadend",
    ]
    return "\n".join(lines) + "\n"

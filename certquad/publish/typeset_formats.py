"""Exports for people to read: LaTeX and Markdown tables."""

from collections.abc import Iterator, Sequence

from certquad.publish.notation import numeral
from certquad.publish.sheet import Sheet, Table

PAGE_DIGITS = 30
"""Two columns of so many digits fit a page."""
_ROWS_ON_A_PAGE = 40
_FONT_SIZES = ((61, "normalsize"), (67, "small"), (73, "footnotesize"), (80, "scriptsize"))
"""The characters in a row that each size fits into the text of the article class."""


def _rows(table: Table, with_index: bool) -> Iterator[list[str]]:
    for x, w, i in zip(table.nodes, table.weights, table.index, strict=True):
        yield [x, w, *[str(i)] * with_index]


def write_markdown(sheet: Sheet) -> str:
    """The line that may hold a stranger's label is a code span, where no markup acts."""
    lines = [f"- `{line}`" if '"' in line else f"- {line}" for line in sheet.statement()]
    for table in sheet.tables:
        header = ["node", "weight", *["index"] * sheet.with_index]
        rows = [header, *_rows(table, sheet.with_index)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, [f"{'-' * (width - 1)}:" for width in widths])
        lines += ["", f"**{table.title}**", ""]
        lines += [f"| {' | '.join(map(str.rjust, row, widths))} |" for row in rows]
    return "\n".join(lines) + "\n"


def write_latex(sheet: Sheet) -> str:
    body = [line for table in sheet.tables for line in ["", *latex_table(table, sheet.with_index)]]
    is_long = len(sheet.tables[-1].nodes) > _ROWS_ON_A_PAGE
    return latex_file(sheet.statement(), ["longtable"] * is_long, body)


def latex_table(table: Table, with_index: bool) -> list[str]:
    widths = (max(len(x) + 3 * ("e" in x) for x in xs) for xs in (table.nodes, table.weights))
    widest = sum(widths) + 6 * with_index
    size = next((name for most, name in _FONT_SIZES if widest <= most), "tiny")
    columns = "ll" + "c" * with_index
    title = rf"\multicolumn{{{len(columns)}}}{{c}}{{{table.title}}}"
    rows = [
        [f"${numeral(x)}$", f"${numeral(w)}$", *rest] for x, w, *rest in _rows(table, with_index)
    ]
    return tabular(columns, size, [[title], ["node", "weight", *["index"] * with_index]], rows)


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

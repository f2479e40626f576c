"""Tables in LaTeX and Markdown. Markup is blanked out in place, so digits keep their places."""

import re
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from certquad.auditor.source.document import Document
from certquad.auditor.source.printed.columns import read_tables
from certquad.sheets.cells import Cell, Text, read_cell
from certquad.sheets.literal import NumberReader
from certquad.sheets.number import Number
from certquad.sheets.rows import Row
from certquad.sheets.source import LINE_END, Source

_ARGUMENT = r"\s?\{(?:[^{}]{1,200}+|\{[^{}]{0,200}+\}){0,40}+\}"
_OPTION = r"(?:\[[^][]{0,40}+\])?"
_TABLES = r"(?:tabular[x*y]?|longtable|array|[pb]?matrix|tblr|supertabular)"
_BEGIN = re.compile(rf"\\begin\{{{_TABLES}\}}{_OPTION}")
_EDGE = re.compile(rf"\\begin\{{{_TABLES}\}}{_OPTION}(?:{_ARGUMENT}){{0,2}}|\\end\{{{_TABLES}\}}")
_COMMENT = re.compile(r"(?<!\\)%[^\r\n]*+")
_ROW_END = re.compile(rf"\\\\\*?{_OPTION}|\\tabularnewline|\\cr\b")
_RULE = re.compile(
    r"\\(?:hline|toprule|midrule|bottomrule|end(?:first)?head|end(?:last)?foot|addlinespace)"
    rf"{_OPTION}|\\(?:cline|cmidrule(?:\(\w*\))?|noalign|label){_ARGUMENT}"
)
_WRAPPER = re.compile(
    rf"(?:\\(?:multicolumn|multirow){_ARGUMENT}{_ARGUMENT}|\\textcolor{_ARGUMENT}"
    rf"|\\(?:num|numprint|np|mbox|underline|ensuremath|(?:text|math)(?:bf|tt|rm|it|sf)?){_OPTION})"
    r"\s?\{((?:[^{}]++|\{[^{}]*+\})*+)\}"
)
_NOISE = re.compile(
    rf"\\[hv]?phantom{_ARGUMENT}|\\(?:[hv]space|(?:cell|row)?color){_ARGUMENT}"
    r"|\\(?:q?quad|thinspace|[lc]?dots|bf|tt|small|(?:display|text|script)style)(?![a-z])"
    r"|\\(?:m?left|m?right|middle|[bB]igg?[lrm]?)(?![a-z])\.?"
    r"|\\[,;:! ()]|[$~`]|\{(?=[-+.,]\})|(?<=\{[-+.,])\}|\{\}|&(?:nbsp|thinsp);"
    r"|</?(?:b|i|em|code|strong|tt|sub)>|(?<![0-9)])\*\*|\*\*(?![-0-9(])"
)
_ENTITIES = {"&minus;": "−", "&plusmn;": "±", "&times;": "×", "<sup>": "^", "</sup>": "", "--": "-"}
_ENTITY = re.compile("|".join(_ENTITIES))
_SPAN = re.compile(r"\\multicolumn\s?\{([1-9])\}")
_LIST = re.compile(r"<br\s?/?>|[,;]\s|;|,(?=[-−±]|[0-9]+\.)")
_DECIMAL_COMMA = re.compile(r"[^.,0-9]*+[0-9]++(?:,| , )[0-9][^.,<]*+")
_AMPERSAND, _PIPE = re.compile(r"(?<!\\)&"), re.compile(r"(?<!\\)\|")
_RULED = re.compile(r"[-=+|:\s]++")
_PIPE_RULE = re.compile(r"[\r\n][ \t]*+\|?[ :]*+-++[ :]*+\|[-|: ]*+[\r\n]")
SPANNED = ("", -1)
"""The text and the place of a cell that another one covers."""


def is_latex(text: str) -> bool:
    """Whether it has a LaTeX table, or rows of one."""
    return _BEGIN.search(text) is not None or bool(
        re.search(r"(?m)&[^&\n]{1,400}\\\\", text[:100_000])
    )


def is_markdown(text: str) -> bool:
    """Whether it has the ruled line of a pipe table."""
    return _PIPE_RULE.search(text) is not None


def blank(match: re.Match[str]) -> str:
    """As many blanks as the match has characters."""
    return " " * len(match[0])


def _unwrapped(match: re.Match[str]) -> str:
    return " " * (match.start(1) - match.start()) + match[1] + " "


def _without_markup(text: str) -> str:
    for _ in range(3):
        text = _WRAPPER.sub(_unwrapped, text)
    text = _NOISE.sub(blank, text)
    return _ENTITY.sub(lambda match: _ENTITIES[match[0]].ljust(len(match[0])), text)


def _bounds(text: str, start: int) -> tuple[int, int]:
    """The place of a text without the blanks around it."""
    return start + len(text) - len(text.lstrip()) if text.strip() else start, start + len(
        text.rstrip()
    )


def _pieces(pattern: re.Pattern[str], text: str, start: int) -> Iterator[tuple[str, int]]:
    """The text between the matches, with its place."""
    at = 0
    for match in pattern.finditer(text):
        yield text[at : match.start()], start + at
        at = match.end()
    yield text[at:], start + at


class MarkedRows:
    """Makes rows of the cells of a table in any markup."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.readers = [NumberReader(source, handbook=True, comma=comma) for comma in (False, True)]

    def _entries(self, text: str, start: int) -> list[Cell]:
        """A cell's number, or its numbers if it lists a whole rule's."""
        text = _without_markup(text)
        if _DECIMAL_COMMA.fullmatch(text):
            return [read_cell(self.readers[1], text, start)]
        listed = [read_cell(self.readers[0], *piece) for piece in _pieces(_LIST, text, start)]
        listed = [entry for entry in listed if entry != ""]
        if len(listed) > 1 and not all(isinstance(entry, Number) for entry in listed):
            listed = []
        return listed or [Text(text.strip()).at(*_bounds(text, start))]

    def rows(self, pieces: Iterable[tuple[str, int]]) -> Iterator[Row]:
        """The row of these cells' texts and places, which is several if they hold lists."""
        pieces = list(pieces)
        cells: list[list[Cell]] = []
        for piece, at in pieces:
            span = _SPAN.search(piece)
            cells.append([""] if (piece, at) == SPANNED else self._entries(piece, at))
            cells += [[""]] * (int(span[1]) - 1 if span else 0)
        text, start = next((piece for piece in pieces if piece[0].strip()), pieces[0])
        line = self.source.line_of(_bounds(text, start)[0])
        words = " ".join(_without_markup(" | ".join(text for text, _ in pieces)[:400]).split())
        if rule := _unfolded(cells):
            yield Row(line, ["n", "x", "w"], "n x w")
        for row in zip_longest(*(rule or cells), fillvalue=""):
            yield Row(line, [*row], words) if any(row) else Row(line, [])


def _unfolded(cells: list[list[Cell]]) -> list[list[Cell]]:
    """A row that is a count n, then n nodes and n weights, as three cells."""
    entries = [cell[0] for cell in cells if len(cell) == 1 and cell[0] != ""]
    numbers = [entry for entry in entries if isinstance(entry, Number) and not entry.plus_minus]
    if len(numbers) < max(len(entries), 5) or len(numbers) != 2 * numbers[0].value + 1:
        return []
    size = len(numbers) // 2
    if size == 2 and not (
        numbers[1].value < numbers[2].value / 2 and numbers[3].value == numbers[4].value
    ):
        return []  # more likely one row of a table with five columns
    return [entries[:1], entries[1 : size + 1], entries[size + 1 :]]


def read_latex(source: Source) -> Document:
    """The tables in each tabular environment, or in the whole text if it has none."""
    text = _COMMENT.sub(blank, source.text)
    table, tables = MarkedRows(source), []
    edges = [*_EDGE.finditer(text)]
    ends = [edge.start() for edge in edges[1:]] + [len(text)]
    bodies = [(e.end(), end) for e, end in zip(edges, ends, strict=False) if e[0][1] == "b"]
    for start, end in bodies or [(0, len(text))]:
        rows = [Row(0, [], " ".join(source.text[max(start - 400, 0) : start].split()))]
        for row, at in _pieces(_ROW_END, text[start:end], start):
            rows += [Row(0, [])] if _RULE.search(row) else []
            rows += table.rows(_pieces(_AMPERSAND, _RULE.sub(blank, row), at))
        tables.append(rows)
    return read_tables(source, tables)


def read_markdown(source: Source, text: str | None = None) -> Document:
    """The pipe tables. `text` is the source's with all but the Markdown blanked out."""
    table = MarkedRows(source)
    rows: list[Row] = []
    for line, start in _pieces(LINE_END, source.text if text is None else text, 0):
        if _RULED.fullmatch(line):
            continue
        if "|" not in line:
            cells: list[Cell] = [""] if line.strip() else []
            rows.append(Row(source.line_of(start), cells, line.strip("# \t"), is_separated=False))
            continue
        indent = line.index("|") + 1 if line.lstrip().startswith("|") else 0
        rows += table.rows(_pieces(_PIPE, line[indent:].rstrip().removesuffix("|"), start + indent))
    return read_tables(source, [rows])

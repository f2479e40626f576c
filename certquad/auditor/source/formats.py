"""Which reader a file needs: by its name where that tells, and else by its contents."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from certquad.auditor.source.code import languages
from certquad.auditor.source.code.fortran_lines import is_fixed_form
from certquad.auditor.source.code.program import comment_spans, read_program
from certquad.auditor.source.document import Document, Unread
from certquad.auditor.source.leftovers import leftovers
from certquad.auditor.source.notebooks import Part, is_notebook, parts_of
from certquad.auditor.source.printed import html, markup, rule_files, structured
from certquad.auditor.source.printed.plain import read_plain
from certquad.errors import InputError
from certquad.sheets.bounds import AUDITED_SIZE
from certquad.sheets.json_text import looks_like_json
from certquad.sheets.source import Source
from certquad.sheets.workbooks import is_workbook, sheets_of

Reader = Callable[[Source], Document]

_IN_TEXT = (
    r""""[^"\r\n]*+"|'[^'\r\n]*+'|((?<!\S)(?:[#%!;]|//|/\*|\(\*|<?!?--(?![.0-9]))[^\r\n]*+)"""
)
_COMMENTS = {
    **dict.fromkeys(["latex", "tex"], r"\\.|(%[^\r\n]*+)"),
    **dict.fromkeys(["html", "htm", "markdown", "md"], r"(?s)(<!--.*?(?:-->|\Z))"),
}
"""Patterns whose group is a comment. Any other text may have those of any usual kind."""


def read_source(source: Source) -> Document:
    """The first reading that finds a table, with the numbers that it left over."""
    if is_workbook(source) and source.sheet is None:
        sheets = sheets_of(source, AUDITED_SIZE)
        return _merged(
            {f"sheet {each.sheet}": read_source(each) for each in sheets}, sheets or [source]
        )
    if not source.encoding:
        return structured.read_numpy(source)
    document = _first_reading(source, _extension(source.name))
    unread = [*document.unread, *leftovers(document, document.sources[0])]
    return replace(document, unread=tuple(sorted(unread, key=lambda each: each.line)))


def comments_in(source: Source) -> list[tuple[int, int]]:
    """Where the comments begin and end, in order. `source.language` tells if its name does not."""
    return sorted(_comments(source, _extension(source.name)))


def _comments(source: Source, extension: str) -> Iterator[tuple[int, int]]:
    if language := languages.named(extension) or languages.named(source.language):
        yield from comment_spans(source, _in_its_form(source, language))
    if is_notebook(source):
        for part in parts_of(source):
            yield from (part.span(*span) for span in _comments(part.source, part.extension))
    elif not languages.named(extension):
        pattern = _COMMENTS.get(extension) or _COMMENTS.get(source.language, _IN_TEXT)
        yield from (match.span(1) for match in re.finditer(pattern, source.text) if match[1])


def _first_reading(source: Source, extension: str) -> Document:
    documents = (read(replace(source, language=name)) for name, read in _readers(source, extension))
    return next((d for d in documents if d.arrays or d.unread), Document((), (), (source,)))


def _readers(source: Source, extension: str) -> Iterator[tuple[str, Reader]]:
    text = source.text
    if source.sheet is not None:
        yield "text", read_plain
    elif language := languages.named(extension):
        yield _code(source, language)
    elif rule_files.is_tasmanian(source):
        yield "tasmanian", rule_files.read_tasmanian
    elif rule_files.is_barycentric(source):
        yield "barycentric", rule_files.read_barycentric
    elif is_notebook(source):
        yield "notebook", _read_notebook
    elif extension.startswith("json") or (
        extension != "md" and looks_like_json(source) and '"' in text
    ):
        if re.search(r'"format"\s*:\s*"certquad-certificate"', text):
            raise InputError(f"{source.name} is a certificate, not a table; use certquad verify")
        yield "json", structured.read_json
    elif extension not in ("yaml", "yml"):  # where "- 0.5" is not a negative number
        if html.is_html(text):
            yield "html", html.read_html
        if extension == "tex" or markup.is_latex(text):
            yield "latex", markup.read_latex
        if markup.is_markdown(text):
            yield "markdown", markup.read_markdown
        if extension not in ("csv", "tsv") and (language := languages.by_content(text)):
            yield _code(source, language)
        yield "text", read_plain


def _read_notebook(source: Source) -> Document:
    return _merged({p.label: p.placed(_read_part(p)) for p in parts_of(source)}, [source])


def _read_part(part: Part) -> Document:
    try:
        return _first_reading(part.source, part.extension)
    except InputError as error:
        if part.label == "code":
            raise
        return Document((), (Unread(part.source, 1, str(error)),))  # prose may be anything


def _merged(parts: Mapping[str, Document], sources: Sequence[Source]) -> Document:
    """One document, in which each part has a scope and groups of its own."""
    arrays = [
        replace(
            array,
            scope=(name, *array.scope),
            group=None if array.group is None else array.group * len(parts) + i,
        )
        for i, (name, part) in enumerate(parts.items())
        for array in part.arrays
    ]
    unread = [each for part in parts.values() for each in part.unread]
    own = [part.sources[0] for part in parts.values() if part.sources[0] not in sources]
    opaque = tuple(name for part in parts.values() for name in part.opaque)
    return Document(tuple(arrays), tuple(unread), tuple(own or sources), opaque)


def _extension(name: str) -> str:
    """That of table.f90, and of table.f90.gz or table.h.in."""
    suffixes = [suffix[1:].lower() for suffix in Path(name).suffixes]
    return next((s for s in reversed(suffixes) if s not in ("gz", "in", "orig", "bak")), "")


def _in_its_form(source: Source, language: languages.Language) -> languages.Language:
    if language.blocks == "fortran" and not _extension(source.name).startswith(("f9", "f0")):
        return languages.FORTRAN_FIXED if is_fixed_form(source) else languages.FORTRAN_FREE
    return language


def _code(source: Source, language: languages.Language) -> tuple[str, Reader]:
    language = _in_its_form(source, language)
    return language.name, partial(read_program, language=language)

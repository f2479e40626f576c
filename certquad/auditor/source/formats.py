"""Which reader a file needs: by its name where that tells, and else by its contents."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from certquad.auditor.source.code import languages
from certquad.auditor.source.code.fortran_lines import is_fixed_form
from certquad.auditor.source.code.program import comment_spans, read_program
from certquad.auditor.source.document import Document
from certquad.auditor.source.leftovers import leftovers
from certquad.auditor.source.notebooks import Notebook, is_notebook
from certquad.auditor.source.printed import html, markup, rule_files, structured
from certquad.auditor.source.printed.plain import read_plain
from certquad.errors import InputError
from certquad.sheets.bounds import AUDITED_SIZE
from certquad.sheets.json_text import looks_like_json
from certquad.sheets.source import Source
from certquad.sheets.workbooks import is_workbook, sheets_of

Reader = Callable[[Source], Document]


def read_source(source: Source) -> Document:
    """The first reading that finds a table, with the numbers that it left over."""
    if is_workbook(source) and source.sheet is None:
        sheets = sheets_of(source, AUDITED_SIZE)
        return _merged(
            {f"sheet {each.sheet}": read_source(each) for each in sheets}, sheets or [source]
        )
    if not source.encoding:
        return structured.read_numpy(source)
    documents = (read(replace(source, language=name)) for name, read in _readers(source))
    document = next((d for d in documents if d.arrays or d.unread), Document((), (), (source,)))
    unread = [*document.unread, *leftovers(document, document.sources[0])]
    return replace(document, unread=tuple(sorted(unread, key=lambda each: each.line)))


def comments_in(source: Source) -> list[tuple[int, int]]:
    """Where the comments begin and end, if its name or its reading shows it to be a program."""
    language = languages.named(source.language or _extension(source.name))
    return comment_spans(source, _in_its_form(source, language)) if language else []


def _readers(source: Source) -> Iterator[tuple[str, Reader]]:
    text, extension = source.text, _extension(source.name)
    if source.sheet is not None:
        yield "text", read_plain
    elif language := languages.named(extension):
        yield _code(source, language)
    elif rule_files.is_tasmanian(source):
        yield "tasmanian", rule_files.read_tasmanian
    elif rule_files.is_barycentric(source):
        yield "barycentric", rule_files.read_barycentric
    elif is_notebook(source):
        yield _notebook(source)
    elif extension.startswith("json") or (looks_like_json(source) and '"' in text):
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


def _notebook(source: Source) -> tuple[str, Reader]:
    notebook = Notebook(source)
    language = languages.named(notebook.language)

    def read(source: Source) -> Document:
        prose = notebook.cells("markdown")
        parts = {"text": markup.read_markdown(source, prose), "HTML": html.read_html(source, prose)}
        if language is not None:
            parts["code"] = read_program(source, language, notebook.cells("code"))
        return _merged(parts, [source])

    return language.name if language else "markdown", read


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
    return Document(tuple(arrays), tuple(unread), tuple(own or sources))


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

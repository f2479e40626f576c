"""Jupyter notebooks, as the text of their cells with the JSON around it blanked out in place."""

import re
from collections.abc import Iterator
from typing import Any

from certquad.sheets.json_text import parse_spans
from certquad.sheets.source import Source

_ESCAPE = re.compile(r"\\(?:u[0-9a-fA-F]{4}|.)")
_MAGIC = re.compile(r"(?m)^[ \t]*+[%!].*")
_SHORT_ESCAPES = {"n": " \n", "t": "  ", "r": "  ", "b": "  ", "f": "  "}


def is_notebook(source: Source) -> bool:
    """Whether it is JSON with the members of a Jupyter notebook."""
    return (
        source.text.lstrip()[:1] == "{"
        and '"nbformat"' in source.text
        and '"cell_type"' in source.text
    )


class Notebook:
    """The language of a notebook, and the text of its cells. Their outputs are not read."""

    def __init__(self, source: Source) -> None:
        self._text = source.text
        self._document = parse_spans(source, lambda span: span)

    @property
    def language(self) -> str:
        """In lower case; Python unless the notebook says otherwise."""
        for key, name in (("kernelspec", "language"), ("language_info", "name")):
            span = _member(_member(_member(self._document, "metadata"), key), name)
            if isinstance(span, range):
                return self._string(span).lower()
        return "python"

    def cells(self, kind: str) -> str:
        """A text as long as the file's, blank but for the "code" or the "markdown" cells."""
        parts, end = [], 0
        for start, stop in self._lines(kind):
            line = _ESCAPE.sub(_unescaped, self._text[start:stop])
            # One line end stands just before each string, so that its indentation is kept.
            line = line[:-1] + " " if line.endswith("\n") else line
            parts += [" " * (start - end - 1), "\n", line]
            end = stop
        text = "".join(parts).ljust(len(self._text))
        is_python = kind == "code" and self.language == "python"
        return _MAGIC.sub(lambda match: " " * len(match[0]), text) if is_python else text

    def _lines(self, kind: str) -> Iterator[tuple[int, int]]:
        """The strings of the cells' sources, without their quotes."""
        cells = _member(self._document, "cells")
        for cell in cells if isinstance(cells, list) else ():
            type_, lines = _member(cell, "cell_type"), _member(cell, "source")
            if isinstance(type_, range) and self._string(type_) == kind:
                for span in lines if isinstance(lines, list) else [lines]:
                    if isinstance(span, range) and self._text[span.start] == '"':
                        yield span.start + 1, span.stop - 1

    def _string(self, span: range) -> str:
        return self._text[span.start : span.stop].strip('"')


def _member(value: Any, key: str) -> Any:
    return value.get(key) if isinstance(value, dict) else None


def _unescaped(match: re.Match[str]) -> str:
    """The character, padded to the length of its escape."""
    code = match[0][1:]
    if len(code) == 5:
        return chr(int(code[1:], 16)).ljust(6)
    return _SHORT_ESCAPES.get(code, " " + code)

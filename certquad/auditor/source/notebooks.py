"""Jupyter notebooks. Their cells are read as files, whose places then lead back into the JSON."""

import json
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from certquad.auditor.source.code import languages
from certquad.auditor.source.document import Document
from certquad.errors import InputError, printable
from certquad.sheets.number import Number
from certquad.sheets.source import Source, text_source

_STRING = re.compile(r'"((?:[^"\\]++|\\.)*+)"?(\s*+:)?')
_CHARACTERS = re.compile(r'(\\u[0-9a-fA-F]{4}|\\["\\/bfnrt])|[^\\]++|\\')
_CELL_MAGIC = re.compile(r"\s*+%%(?!time|capture|prun|cython|px\b)(?:.*\.(?=\w+\s))?(\w+)")
_MAGIC = re.compile(r"(?m)^[ \t]*+(?:%%?[A-Za-z]|!(?!=)).*")


def is_notebook(source: Source) -> bool:
    """Whether it is JSON with the members of a Jupyter notebook."""
    text = source.text
    return text.lstrip()[:1] == "{" and '"nbformat"' in text and '"cell_type"' in text


@dataclass(frozen=True)
class Part:
    """Some cells of a notebook, as a file with this extension."""

    label: str
    extension: str
    source: Source
    notebook: Source
    places: "array[int]"
    """Where each character, and then the end, stands in the notebook."""

    def span(self, start: int, end: int) -> tuple[int, int]:
        """The notebook's text for these characters, with their escapes."""
        if start == end:
            return self.places[start], self.places[start]
        last = self.places[end - 1]
        escape = _CHARACTERS.match(self.notebook.text, last, last + 6)
        return self.places[start], escape.end() if escape and escape[1] else last + 1

    def placed(self, document: Document) -> Document:
        """What was read in this part, with its places in the notebook."""
        for number in (n for each in document.arrays for n in each.numbers):
            self._move(number)
        arrays = (
            replace(
                each,
                assumptions=tuple(replace(a, line=self._line(a.line)) for a in each.assumptions),
            )
            for each in document.arrays
        )
        unread = (
            replace(u, source=self.notebook, line=self._line(u.line)) for u in document.unread
        )
        return Document(tuple(arrays), tuple(unread), (self.notebook,), document.opaque)

    def _line(self, line: int) -> int:
        return self.notebook.line_of(self.places[self.source.line_starts[line - 1]])

    def _move(self, number: Number | None) -> None:
        while number and number.source is not self.notebook:
            start, end = self.span(number.start, number.end)
            widths = (b - a for a, b in pairwise([*self.places[number.start : number.end], end]))
            masked = "".join(map(str.ljust, number.masked or number.text, widths))
            number.source, number.start, number.end = self.notebook, start, end
            number.text, number.line = self.notebook.text[start:end], self.notebook.line_of(start)
            number.masked = masked if masked != number.text else ""
            number = number.refers_to


def parts_of(notebook: Source) -> Iterator[Part]:
    """The code as one program, each text cell, and each cell such as `%%R`, but no outputs."""
    document = _with_places(notebook)
    kernel, cells = _kernel(notebook, _member(document, "metadata")), _member(document, "cells")
    code, code_places = [], array("q")
    for count, cell in enumerate(cells if isinstance(cells, list) else (), 1):
        kind = _decoded(notebook, _member(cell, "cell_type"))[0].strip()
        text, places = _decoded(notebook, _member(cell, "source"))
        extension = "md" if kind == "markdown" else ""
        if kind == "code" and kernel == "python":  # IPython's own commands
            extension = magic[1].lower() if (magic := _CELL_MAGIC.match(text)) else ""
            text = _MAGIC.sub(lambda match: " " * len(match[0]), text, count=bool(extension))
        if extension and text:
            yield _part(notebook, f"cell {count}", extension, text, places)
        elif kind == "code":
            code.append(text)
            code_places += places
    if code_places:
        yield _part(notebook, "code", kernel, "".join(code), code_places)


def _part(notebook: Source, label: str, extension: str, text: str, places: "array[int]") -> Part:
    source = text_source(text, f"{notebook.name}, {label}")
    return Part(label, extension, source, notebook, places + places[-1:])


def _with_places(notebook: Source) -> Any:
    """The JSON, with the place of each string that is no key standing for that string."""
    try:
        return json.loads(_STRING.sub(lambda m: m[0] if m[2] else f'"{m.start()}"', notebook.text))
    except json.JSONDecodeError as error:
        raise InputError(f"{notebook.place(error.lineno)}: this is not JSON: {error.msg}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{printable(notebook.name)} is no notebook that can be read") from None


def _member(value: Any, key: str) -> Any:
    return value.get(key) if isinstance(value, dict) else None


def _decoded(notebook: Source, value: Any) -> tuple[str, "array[int]"]:
    """A string or a list of them, with a line end after it, and the place of each character."""
    pieces, places, end = [], array("q"), 0
    for each in value if isinstance(value, list) else [value]:
        if isinstance(each, str) and (string := _STRING.match(notebook.text, int(each))):
            end = string.end(1)
            for match in _CHARACTERS.finditer(notebook.text, string.start(1), end):
                pieces.append(json.loads(f'"{match[1]}"') if match[1] else match[0])
                places.extend(range(match.start(), match.start() + len(pieces[-1])))
    return ("".join(pieces) + "\n", places + array("q", [end])) if pieces else ("", places)


def _kernel(notebook: Source, metadata: Any) -> str:
    """The language's name, from one such as "C++17". It is Python if the notebook names none."""
    keys = (
        ("language_info", "name"),
        ("kernelspec", "language"),
        ("language_info", "file_extension"),
    )
    texts = (_decoded(notebook, _member(_member(metadata, a), b))[0] for a, b in keys)
    names = [name for text in texts for name in re.findall(r"[a-z+#]+", text.lower())]
    known = (language.name for name in names if (language := languages.named(name)))
    return next(known, "" if names else "python")

"""A file reads the same alone and as a notebook's cell."""

import json

import pytest

from certquad.auditor.source.formats import read_source
from certquad.errors import InputError
from certquad.sheets.source import text_source

TABLE = (
    "\\begin{array}{cc}\nx & w \\\\\n−0.577\\,350 & \\frac{2}{2} \\\\\n0.577350 & 1\n\\end{array}"
)
C = 'char *s = "\\\\"; double w[] = {5/9, 0.888889}; /* ξ */ void g() { f(w); }'
FILES = {
    "py": ({}, '"""\nw = [0.1, 0.2]\n"""\nif a:\n\tξ = mpf("0.577350")\n\tx = [-ξ, ξ, 5\n % 3]'),
    "cpp": ({"kernelspec": {"language": "C++17"}}, 'auto s = R"(")";' + C),
    "cs": ({"language_info": {"name": "C#"}}, 'var s = @"\\"; var x = new[] {0.57735m, 5m/9};'),
    "jl": ({"kernelspec": {"language": "julia"}}, 'x = [big"0.577350", √(1/3)]'),
    "f90": ({"language_info": {"name": "Fortran", "file_extension": ".f90"}},
            "x = [0.577&\n&350_8, 0.25d0] ! 0.5"),
    "md": ({}, '[Gauss](rules "a link")\n' + TABLE),
    "c": ({}, C),
}  # fmt: skip


def notebook(kind, source, metadata, **options):
    cells = [{"cell_type": kind, "source": source, "outputs": [{"text": "x = [0.5, 0.25]"}]}]
    text = json.dumps({"cells": cells, "metadata": metadata, "nbformat": 4}, **options)
    return text_source(text, "rule.ipynb")


def contents(source):
    return [
        (
            array.name,
            [(number.value, number.unit, number.stored) for number in array.numbers],
            [(each.kind, each.text) for each in array.assumptions],
        )
        for array in read_source(source).arrays
    ]


@pytest.mark.parametrize("as_lines", [True, False])
@pytest.mark.parametrize("extension", FILES)
def test_a_cell_reads_as_a_file(extension, as_lines):
    metadata, text = FILES[extension]
    cell = "%%writefile rule.c\n" * (extension == "c") + text
    kind = "markdown" if extension == "md" else "code"
    source = notebook(kind, cell.splitlines(True) if as_lines else cell, metadata, indent=1)
    assert contents(source) == contents(text_source(text, f"rule.{extension}")) != []
    for number in (n.origin for array in read_source(source).arrays for n in array.numbers):
        assert number.text == source.text[number.start : number.end]
        assert number.line == source.line_of(number.start)
        assert len(number.masked) in (0, len(number.text))


@pytest.mark.parametrize("source", [None, 3, [], [3, None], {"a": "b"}, ""])
def test_a_cell_with_no_text(source):
    assert not read_source(notebook("code", source, source)).arrays


def test_a_cut_notebook_is_refused_at_its_line():
    text = notebook("code", "x = [0.5, 0.25]", {}, indent=1).text
    with pytest.raises(InputError, match=rf"line {text.count(chr(10))}: this is not JSON"):
        read_source(text_source(text[:-2], "rule.ipynb"))

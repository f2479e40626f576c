"""Exports as source code: C, Fortran, Python, Julia and MATLAB."""

import hashlib
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from certquad.errors import InputError
from certquad.publish.numerals import with_point
from certquad.publish.sheet import Sheet, Table
from certquad.publish.text import in_ascii

_C_TYPES = {"float32": ("float", "f"), "float64": ("double", ""), "float128": ("_Float128", "f128")}
_FLOAT128_IN_CPP = """
/* Before version 13, g++ has no suffix f128. The C library rounds such a literal correctly. */
#if defined __cplusplus && __GNUC__ < 13 && !defined CERTQUAD_F128
#define CERTQUAD_F128
#include <stdlib.h>
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wliteral-suffix"
inline _Float128 operator""f128(const char *text) { return strtof128(text, NULL); }
#pragma GCC diagnostic pop
#endif"""
_FORTRAN_CONTINUATIONS = 255  # the standard's limit on the lines of a statement
_FORTRAN_DIGITS = 100  # a line has 132 characters
_INDENT = "    "


def _columns(sheet: Sheet, table: Table) -> Iterator[tuple[str, list[str]]]:
    yield sheet.identifier("nodes", table), [*map(with_point, table.nodes)]
    yield sheet.identifier("weights", table), [*map(with_point, table.weights)]


def _counts(sheet: Sheet, table: Table) -> Iterator[tuple[str, int]]:
    yield sheet.identifier("points", table), table.formula.points
    yield sheet.identifier("degree", table), table.formula.degree


def _index_rows(table: Table) -> list[str]:
    return [", ".join(map(str, table.index[i : i + 25])) for i in range(0, len(table.index), 25)]


def _listing(opening: str, rows: Sequence[str], closing: str, separator: str = ",") -> list[str]:
    return [opening, *(f"{_INDENT}{row}{separator}" for row in rows), closing]


def _all_levels(sheet: Sheet, word: str) -> str:
    return ", ".join(sheet.identifier(word, table) for table in sheet.tables)


def _text(lines: Sequence[str]) -> str:
    return "\n".join(lines) + "\n"


def write_c(sheet: Sheet) -> str:
    """A header for C99 and C++11."""
    sheet = replace(sheet, name=sheet.name or "rule")
    kind, suffix = _C_TYPES[sheet.style.precision or "float64"]
    body = _FLOAT128_IN_CPP.split("\n") if suffix == "f128" else []
    for table in sheet.tables:
        counts = ", ".join(f"{name} = {count}" for name, count in _counts(sheet, table))
        size = len(table.nodes)
        body += ["", f"/* {in_ascii(table.title)} */", f"enum {{ {counts} }};"]
        for name, texts in _columns(sheet, table):
            rows = [text + suffix for text in texts]
            body += _listing(f"static const {kind} {name}[{size}] = {{", rows, "};")
        if sheet.with_index:
            opening = f"static const int {sheet.identifier('first_level', table)}[{size}] = {{"
            body += _listing(opening, _index_rows(table), "};")
    if sheet.is_whole:
        body += ["", f"enum {{ {sheet.identifier('levels')} = {len(sheet.tables)} }};"]
        pointer = f"{kind} *const"
        members = {"points": "int", "degree": "int", "nodes": pointer, "weights": pointer}
        body += [
            f"static const {member} {sheet.identifier(word)}[] = {{{_all_levels(sheet, word)}}};"
            for word, member in members.items()
        ]
    # Two different tables of one name must clash, so the guard depends on the contents.
    guard = f"CERTQUAD_H_{hashlib.sha256(_text(body).encode()).hexdigest()[:12].upper()}"
    comment = ["/*", *(f" * {line}" for line in sheet.statement()), " */"]
    return _text([*comment, f"#ifndef {guard}", f"#define {guard}", *body, "", "#endif"])


def write_fortran(sheet: Sheet) -> str:
    """A Fortran 2008 module."""
    if (sheet.style.digits or 0) > _FORTRAN_DIGITS:
        raise InputError(f"a line of Fortran has room for --digits {_FORTRAN_DIGITS} at most")
    module = f"{sheet.name or 'quadrature'}_rule"
    kind = (sheet.style.precision or "float64").replace("float", "real")
    body = [f"use, intrinsic :: iso_fortran_env, only: {kind}", "implicit none"]
    for table in sheet.tables:
        size = len(table.nodes)
        body += ["", f"! {in_ascii(table.title)}"]
        body += [f"integer, parameter :: {name} = {n}" for name, n in _counts(sheet, table)]
        for name, texts in _columns(sheet, table):
            rows = [f"{text}_{kind}" for text in texts]
            body += _fortran_array(f"real({kind})", name, rows)
        if sheet.with_index:
            opening = f"integer, parameter :: {sheet.identifier('first_level', table)}({size}) = ["
            body += _continued(opening, _index_rows(table), "]")
    comment = [f"! {line}" for line in sheet.statement()]
    indented = [f"  {line}".rstrip() for line in body]
    return _text([*comment, f"module {module}", *indented, f"end module {module}"])


def _fortran_array(kind: str, name: str, rows: Sequence[str]) -> list[str]:
    """A constant, or data statements if one statement would have too many lines."""
    size, most = len(rows), _FORTRAN_CONTINUATIONS
    if size <= most:
        return _continued(f"{kind}, parameter :: {name}({size}) = [", rows, "]")
    lines = [f"{kind}, protected :: {name}({size})"]
    for i in range(0, size, most):
        lines += _continued(
            f"data {name}({i + 1}:{min(i + most, size)}) /", rows[i : i + most], "/"
        )
    return lines


def _continued(opening: str, rows: Sequence[str], closing: str) -> list[str]:
    return _listing(f"{opening} &", rows[:-1], f"{_INDENT}{rows[-1]} {closing}", ", &")


def _script(
    sheet: Sheet,
    mark: str,
    assignment: str,
    brackets: tuple[str, str],
    literal: Callable[[str], str] = str,
    preamble: Sequence[str] = (),
) -> str:
    """Assignments in a language whose comments begin with `mark`."""
    is_matlab = mark == "%"
    separator, sequence = ("", "{{{}}}") if is_matlab else (",", "[{}]")

    def array(name: str, rows: Sequence[str], opening: str, closing: str) -> list[str]:
        value = "\n".join(_listing(opening, rows, closing, separator))
        return [assignment.format(name, value)]

    lines = [*(f"{mark} {line}" for line in sheet.statement()), *preamble]
    for table in sheet.tables:
        lines += ["", f"{mark} {in_ascii(table.title)}"]
        lines += [assignment.format(name, count) for name, count in _counts(sheet, table)]
        for name, texts in _columns(sheet, table):
            lines += array(name, [*map(literal, texts)], *brackets)
        if sheet.with_index:
            rows = [*map(str, table.index)] if is_matlab else _index_rows(table)
            lines += array(sheet.identifier("first_level", table), rows, "[", "]")
    if sheet.is_whole:
        lines += ["", f"{mark} By level"]
        for word in ("points", "degree", "nodes", "weights"):
            members = sequence.format(_all_levels(sheet, word))
            lines.append(assignment.format(sheet.identifier(word), members))
    return _text(lines)


def write_python(sheet: Sheet) -> str:
    """A module of lists. Only float32 needs NumPy."""
    literal = 'float.fromhex("{}")'.format if sheet.style.is_hex else str
    if sheet.style.precision == "float32":
        brackets = "np.array([", "], dtype=np.float32)"
        return _script(sheet, "#", "{} = {}", brackets, literal, ["import numpy as np"])
    return _script(sheet, "#", "{} = {}", ("[", "]"), literal)


def write_julia(sheet: Sheet) -> str:
    """Constant vectors. With no binary format they are BigFloat, whose precision is raised."""
    if sheet.style.precision is None:
        bits = math.ceil((sheet.style.digits or 0) * math.log2(10)) + 1  # every digit reads back
        setting = [f"setprecision(BigFloat, max(precision(BigFloat), {bits}))"]
        return _script(sheet, "#", "const {} = {}", ("[", "]"), 'big"{}"'.format, setting)
    opening = "Float32[" if sheet.style.precision == "float32" else "["
    return _script(sheet, "#", "const {} = {}", (opening, "]"))


def write_matlab(sheet: Sheet) -> str:
    """A script that defines column vectors. Octave runs it too."""
    brackets = ("single([", "])") if sheet.style.precision == "float32" else ("[", "]")
    return _script(sheet, "%", "{} = {};", brackets)

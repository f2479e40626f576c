"""Given nodes and weights, written in every layout that the auditor reads.

    path = write("fortran-data", folder, ["-0.5774", "0.5774"], ["1.000", "1.000"])

The numbers are strings such as "-0.7746", "0" or "5.556e-01". Every layout prints all their
digits, so it reads back with the same values and the same last places.
"""

import json
import re
from pathlib import Path


def _parts(number):
    """The sign, the digits before the point and after it, and the power of ten."""
    sign, whole, decimals, power = re.fullmatch(
        r"([-+]?)([0-9]*)\.?([0-9]*)(?:[eE]([-+]?[0-9]+))?", number
    ).groups("")
    return sign, whole, decimals, int(power or 0)


def _grouped(number, size, gap=" "):
    sign, whole, decimals, power = _parts(number)
    groups = gap.join(decimals[at : at + size] for at in range(0, len(decimals), size))
    return sign, whole + (f".{groups}" if groups else ""), power


def _real(number):
    return number if re.search("[.eE]", number) else number + "."


def _double(number):
    sign, whole, decimals, power = _parts(number)
    return f"{sign}{whole}.{decimals}d{power:+03}"


def _each(form, numbers, first=0):
    return "".join(form.format(i=i, v=v) for i, v in enumerate(numbers, first))


def _rows(form, x, w):
    return "".join(form.format(i=i, x=a, w=b) for i, (a, b) in enumerate(zip(x, w, strict=True), 1))


def _cards(statement):
    """One statement of fixed-form Fortran, cut wherever column 72 falls."""
    pieces = [statement[at : at + 66] for at in range(0, len(statement), 66)]
    return "".join(f"     {k % 9 + 1 if k else ' '}{piece}\n" for k, piece in enumerate(pieces))


def _fortran_unit(size, statements):
    body = ["subroutine rule", f"double precision x({size}), w({size})", *statements, "end"]
    return "c     A rule of degree 5.\n" + "".join(map(_cards, body))


def fortran_data(x, w):
    lists = (f"data {name}/" + ",".join(map(_double, v)) + "/" for name, v in (("x", x), ("w", w)))
    return _fortran_unit(len(x), lists)


def fortran_groups(x, w):
    def spelled(number):
        sign, digits, power = _grouped(number, 10)
        return f"{sign} {_real(digits)} d{power}"

    arrays = ("x", x), ("w", w)
    entries = (f"data {k}({i}) /{spelled(v)} /" for k, a in arrays for i, v in enumerate(a, 1))
    return _fortran_unit(len(x), entries)


def fortran_implied_loop(x, w):
    pairs = ",".join(f"{_double(b)},{_double(a)}" for a, b in zip(x, w, strict=True))
    return _fortran_unit(len(x), [f"data (w(i),x(i),i=1,{len(x)})/{pairs}/"])


def fortran_free(x, w):
    nodes = ", &\n    ".join(_real(v) + "_wp" for v in x)
    weights = ", & ! next\n    &".join(_real(v) + "_wp" for v in w)
    return (
        f"module rules\n  real(wp), parameter :: x({len(x)}) = [ &\n    {nodes} ]\n"
        f"  real(wp), dimension({len(w)}), parameter :: w = (/ {weights} /)\nend module\n"
    )


def c_arrays(x, w):
    return "#include <math.h>\n" + "".join(
        f"static const long double {name}[{len(v)}] = {{\n"
        + _each("  {v}L, /* {i} */\n", map(_real, v))
        + "};\n"
        for name, v in (("x", x), ("w", w))
    )


def c_switch(x, w):
    return "".join(
        f"void {function}(int n, double *out)\n{{\n  switch (n) {{\n  case {len(v)}:\n"
        + _each("    out[{i}] = {v};\n", map(_real, v))
        + "    break;\n  }\n}\n"
        for function, v in (("nodes", x), ("weights", w))
    )


def cpp_macros(x, w):
    functions = "".join(
        f"  static auto {name}() {{\n    static const std::array<T, {len(v)}> data = {{{{\n"
        + _each("      BIG_CONSTANT(T, 0, {v}),\n", v)
        + "    }};\n    return data;\n  }\n"
        for name, v in (("abscissa", x), ("weights", w))
    )
    return f"template <class T>\nstruct rule {{\n{functions}}};\n"


def cpp_points(x, w):
    points = _rows("  Pt({x}, {w}),\n", map(_real, x), map(_real, w))
    return f"static const std::vector<Pt> rule{{\n{points}}};\n"


def python_dictionary(x, w):
    nodes, weights = (_each("            {v},\n", v) for v in (x, w))
    pair = f"        (\n{nodes}        ),\n        (\n{weights}        ),\n"
    return f"RULES = {{\n    {len(x)}: (\n{pair}    ),\n}}\n"


def python_arrays(x, w):
    return "import numpy as np\n" + "".join(
        f"{name} = np.array([ \\\n" + _each("    {v}, \\\n", v).replace(" -", " - ") + "])\n"
        for name, v in (("x", x), ("w", w))
    )


def python_strings(x, w):
    return "from mpmath import mpf\n" + "".join(
        f"{name} = [\n" + _each('    mpf("{v}"),\n', v) + "]\n" for name, v in (("x", x), ("w", w))
    )


def matlab_entries(x, w):
    entries = _each("    x({i}) = {v};\n", x, 1) + _each("    w({i}) = {v};\n", w, 1)
    return f"function [x, w] = rule(n)\n  if ( n == {len(x)} )\n{entries}  end\nend\n"


def matlab_rows(x, w):
    return "".join(f"{k} = [" + " ...\n     ".join(v) + "]';\n" for k, v in (("x", x), ("w", w)))


def julia(x, w):
    return "".join(
        f"const {k} = [" + _each('big"{v}",\n    ', v) + "]\n" for k, v in (("x", x), ("w", w))
    )


def r(x, w):
    lists = "".join(f"  {k} <- c(" + ",\n    ".join(v) + ")\n" for k, v in (("x", x), ("w", w)))
    return f"rule <- function() {{\n{lists}  list(nodes = x, weights = w)\n}}\n"


def latex(x, w):
    def cell(number):
        sign, digits, power = _grouped(number, 3, r"\,")
        return f"${sign}{digits}" + (rf" \times 10^{{{power}}}$" if power else "$")

    rows = _rows(" & {x} & {w} \\\\\n", map(cell, x), map(cell, w))
    heading = "$n$ & $x_i$ & $w_i$ \\\\ \\hline"
    return f"\\begin{{tabular}}{{r|ll}}\n{heading}\n{len(x)}{rows}\\end{{tabular}}\n"


def markdown(x, w):
    return "# A rule\n\n| i | node | weight |\n|--|--:|--:|\n" + _rows(
        "| {i} | {x} | `{w}` |\n", x, w
    )


def markdown_one_row(x, w):
    row = f"| {len(x)} | {', '.join(x)} | {'<br>'.join(w)} |\n"
    return "| n | Nodes | Weights |\n|---|---|---|\n" + row


def handbook(x, w):
    def cell(number):
        sign, digits, power = _grouped(number, 5)
        return (f"({power})" if power else "") + sign + digits

    return f"n={len(x)}\n   x     w\n" + _rows("{x}     {w}\n", map(cell, x), map(cell, w))


def tasmanian(x, w):
    return f"description: a rule\nlevels: 1\n{len(x)} 0\n" + _rows("{w} {x}\n", x, w)


def spreadsheet(x, w):
    rows = _rows("{i};{w};{x}\r\n", x, w).replace(".", ",").replace("-", "−")
    return ("Quadratur;;\r\n;;\r\nNr;Gewicht;Knoten\r\n" + rows).encode("utf-16")


def json_lists(x, w):
    def listed(numbers):
        return ",\n    ".join(numbers)

    return f'{{\n  "nodes": [\n    {listed(x)}],\n  "weights": [\n    {listed(w)}]\n}}\n'


def json_records(x, w):
    return json.dumps([{"x": a, "w": b} for a, b in zip(x, w, strict=True)], indent=1)


LAYOUTS = {
    "csv": ("rule.csv", lambda x, w: "node,weight\n" + _rows("{x},{w}\n", x, w)),
    "tsv": ("rule.tsv", lambda x, w: "i\tx\tw\n" + _rows("{i}\t{x}\t{w}\n", x, w)),
    "columns": ("rule.txt", lambda x, w: "# x w\n" + _rows("  {x}   {w}\n", x, w)),
    "rows": ("rule.dat", lambda x, w: f"nodes  {'  '.join(x)}\nweights  {'  '.join(w)}\n"),
    "spreadsheet": ("rule.csv", spreadsheet),
    "handbook": ("rule.txt", handbook),
    "json-lists": ("rule.json", json_lists),
    "json-records": ("rule.json", json_records),
    "fortran-data": ("rule.f", fortran_data),
    "fortran-groups": ("rule.f", fortran_groups),
    "fortran-implied-loop": ("rule.for", fortran_implied_loop),
    "fortran-free": ("rule.f90", fortran_free),
    "c-arrays": ("rule.c", c_arrays),
    "c-switch": ("rule.c", c_switch),
    "cpp-macros": ("rule.hpp", cpp_macros),
    "cpp-points": ("rule.cpp", cpp_points),
    "python-dictionary": ("rule.py", python_dictionary),
    "python-arrays": ("rule.py", python_arrays),
    "python-strings": ("rule.py", python_strings),
    "matlab-entries": ("rule.m", matlab_entries),
    "matlab-rows": ("rule.m", matlab_rows),
    "julia": ("rule.jl", julia),
    "r": ("rule.R", r),
    "latex": ("rule.tex", latex),
    "markdown": ("rule.md", markdown),
    "markdown-one-row": ("rule.md", markdown_one_row),
    "tasmanian": ("rule.table", tasmanian),
    "triple": ("rule_x.txt", lambda x, w: _each("  {v}\n", x)),
}
"""The name of each layout's file, and the function that makes its contents."""


def write(layout, folder, nodes, weights):
    """Write the table into the folder. The result is the path to audit."""
    name, make = LAYOUTS[layout]
    contents = make(list(nodes), list(weights))
    path = Path(folder) / name
    path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
    if layout == "triple":
        path.with_name("rule_w.txt").write_text(_each("  {v}\n", weights))
    return path

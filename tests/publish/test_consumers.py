"""Each export in the program that it is for. The label is hostile wherever there can be one."""

import csv
import io
import json
import math
import re
import runpy
from fractions import Fraction

import numpy as np
import pytest
from markdown_it import MarkdownIt
from pygments import lexers, token
from support.published import HOSTILE_LABEL, hostile, kronrod, normal, paper, pdflatex, rule, run

import certquad

TOP = 2 / 23
"""∫ (t^23 + t^22) dt on [-1, 1]. The Kronrod formula of 15 points has degree 23."""
C_MAIN = """
#include <stdio.h>
#include "rule.h"
#include "rule.h"
int main(void) {
    long double sum = 0;
    for (int i = 0; i < rule_points; i++) {
        long double power = 1;
        for (int k = 1; k < rule_degree; k++) power *= rule_nodes[i];
        sum += rule_weights[i] * power * (1 + rule_nodes[i]);
    }
    printf("%.20Lg\\n", sum);
    fwrite(rule_nodes, sizeof rule_nodes, 1, fopen("nodes.bin", "wb"));
}
"""
FORTRAN_MAIN = """
program main
  use quadrature_rule
  print '(es50.38e4)', sum(weights * nodes**(degree - 1) * (1 + nodes))
  open(10, file="nodes.bin", access="stream")
  write(10) nodes
end program
"""
STRICT = "-Wall", "-Wextra", "-Werror"


def compile_and_run(folder, compiler, name, text, *options):
    (folder / name).write_text(text)
    run(compiler, *STRICT, *options, name, "-o", "main", cwd=folder)
    return run(str(folder / "main"), cwd=folder)


def assert_stored_nodes_are_nearest(path, precision):
    """The bytes that the compiler made, decoded here, lie within half an ulp of the enclosures."""
    size, fraction_bits = {"float32": (4, 23), "float64": (8, 52), "float128": (16, 112)}[precision]
    exponent_bits, data = 8 * size - 1 - fraction_bits, path.read_bytes()
    assert len(data) == 15 * size
    for i, node in enumerate(kronrod()[-1].nodes):
        word = int.from_bytes(data[i * size : (i + 1) * size], "little")
        exponent = word >> fraction_bits & (1 << exponent_bits) - 1
        ulp = Fraction(2) ** (exponent - 2 ** (exponent_bits - 1) + 1 - fraction_bits)
        value = (word % 2**fraction_bits + 2**fraction_bits) * ulp * (-1) ** (word >> 8 * size - 1)
        assert abs(value - node.midpoint) < ulp / 2 if word else node.midpoint == 0


@pytest.mark.parametrize("is_hex", [False, True])
@pytest.mark.parametrize(
    ("precision", "error"), [("float32", 1e-6), ("float64", 1e-15), ("float128", 1e-18)]
)
def test_gcc(tmp_path, precision, error, is_hex):
    certquad.export(hostile(), output=tmp_path / "rule.h", precision=precision, hex=is_hex)
    standard = ["-std=c99", "-pedantic"] * (precision != "float128")
    output = compile_and_run(tmp_path, "gcc", "main.c", C_MAIN, *standard)
    assert abs(Fraction(output) - Fraction(2, 23)) < error
    assert_stored_nodes_are_nearest(tmp_path / "nodes.bin", precision)


@pytest.mark.parametrize(
    ("standard", "is_hex"),
    [("c++11", False), pytest.param("gnu++17", True, marks=pytest.mark.long)],
)
def test_float128_in_cpp(tmp_path, standard, is_hex):
    certquad.export(hostile(), output=tmp_path / "rule.h", precision="quad", hex=is_hex)
    certquad.export(normal(), output=tmp_path / "other.h", precision="quad", name="other")
    main = f'#include "other.h"{C_MAIN}'
    output = compile_and_run(tmp_path, "g++", "main.cpp", main, f"-std={standard}")
    assert abs(Fraction(output) - Fraction(2, 23)) < 1e-18
    assert_stored_nodes_are_nearest(tmp_path / "nodes.bin", "float128")


def test_gcc_with_two_whole_rules(tmp_path):
    certquad.export(normal(), output=tmp_path / "a.h", level="all", name="gk", index=True)
    certquad.export(kronrod(), output=tmp_path / "b.h", level="all", half=True, digits=33)
    main = """#include <stdio.h>
    #include "a.h"
    #include "b.h"
    int main(void) {
        for (int k = 0; k < gk_levels; k++) {
            double sum = 0;
            for (int i = 0; i < gk_points[k]; i++)
                sum += gk_weights[k][i] * gk_nodes[k][i] * gk_nodes[k][i];
            printf("%.12f ", sum);
        }
        printf("%.15f %d", rule_nodes_15[0], gk_first_level_3[1]);
    }"""
    output = compile_and_run(tmp_path, "gcc", "main.c", main)
    assert [*map(float, output.split())] == [0, 1, 1, 1, 0.991455371120813, 1]  # QUADPACK's xgk(1)


@pytest.mark.parametrize(
    ("precision", "error"), [("float32", 1e-6), ("float64", 1e-15), ("float128", 1e-33)]
)
def test_gfortran(tmp_path, precision, error):
    module = certquad.export(hostile(), "fortran", precision=precision, index=True)
    output = compile_and_run(
        tmp_path, "gfortran", "main.f90", module + FORTRAN_MAIN, "-std=f2008", "-cpp"
    )
    assert abs(Fraction(output.strip()) - Fraction(2, 23)) < error
    assert_stored_nodes_are_nearest(tmp_path / "nodes.bin", precision)


@pytest.mark.long
@pytest.mark.parametrize("digits", [None, 20])
def test_compilers_take_many_points_and_weights_that_underflow(tmp_path, digits):
    source = rule("laguerre", 260, digits=20)
    with pytest.warns(UserWarning, match="too small for float64"):
        module = certquad.export(source, "fortran", digits=digits, index=True)
        certquad.export(source, output=tmp_path / "rule.h", digits=digits)
    main = "program main\nuse quadrature_rule\nprint *, sum(weights * nodes**5)\nend program\n"
    output = compile_and_run(tmp_path, "gfortran", "main.f90", module + main, "-std=f2008")
    assert float(output) == pytest.approx(120, rel=1e-14)
    main = '#include "rule.h"\nint main(void) { return rule_weights[259] != 0; }'
    compile_and_run(tmp_path, "gcc", "main.c", main)


def top_integral(nodes, weights):
    x, w = np.asarray(nodes, float), np.asarray(weights, float)
    return pytest.approx(w @ (x**23 + x**22), abs=1e-15)


@pytest.mark.parametrize("options", [{}, {"hex": True}, {"digits": 40}, {"precision": "float32"}])
def test_python(tmp_path, options):
    certquad.export(hostile(), output=tmp_path / "rule.py", level="all", **options)
    module = runpy.run_path(tmp_path / "rule.py")
    x, w = (a.astype(options.get("precision", float)) for a in kronrod()[-1].to_numpy())
    assert (module["points"], module["degree"]) == ([7, 15], [13, 23])
    assert np.array_equal(module["nodes"][1], x) and np.array_equal(module["weights_15"], w)


def test_numpy(tmp_path):
    for name in ("rule.npz", "rule.csv"):
        certquad.export(hostile(), output=tmp_path / name)
    certquad.export(hostile(), "burkardt", tmp_path / "k15_x.txt")
    arrays = np.load(tmp_path / "rule.npz", allow_pickle=False)
    assert arrays["nodes"].dtype == np.float64 and arrays["degree"] == 23
    assert hostile().certificate.sha256 in str(arrays["description"])
    assert top_integral(arrays["nodes"], arrays["weights"]) == TOP
    assert top_integral(*np.loadtxt(tmp_path / "rule.csv", delimiter=",", skiprows=1).T) == TOP
    x, w, ends = (np.loadtxt(tmp_path / f"k15_{letter}.txt") for letter in "xwr")
    assert top_integral(x, w) == TOP and ends.tolist() == [-1, 1]
    texts = np.load(io.BytesIO(certquad.export(paper(), "npz", digits=25)))["weights"]
    assert texts[0] == "0.02083333333333333333333333"


def test_json_and_csv():
    document = json.loads(certquad.export(hostile(), "json", precision="float64"))
    assert document["weight"] == HOSTILE_LABEL and document["rests_on_hypothesis"]
    assert top_integral(document["nodes"], document["weights"]) == TOP
    rows = [*csv.reader(io.StringIO(certquad.export(hostile(), level="all", index=True)))]
    assert rows[0] == ["level", "node", "weight", "index"]
    assert all(math.isfinite(float(cell)) for row in rows[1:] for cell in row)


def test_octave(tmp_path):
    certquad.export(hostile(), output=tmp_path / "whole.m", level="all", index=True)
    certquad.export(hostile(), output=tmp_path / "short.m", precision="float32", name="s")
    script = (
        "whole; short; x = nodes{2}; printf('%.17g %s', weights{2}' * (x.^23 + x.^22), "
        "class(s_nodes))"
    )
    total, kind = run("octave-cli", "--norc", "--eval", script, cwd=tmp_path).split()
    assert float(total) == pytest.approx(TOP, abs=1e-15) and kind == "single"


def test_julia_as_its_lexer_sees_it():
    tokens = [*lexers.JuliaLexer().get_tokens(certquad.export(hostile(), "julia"))]
    code = "".join(text for kind, text in tokens if kind not in token.Comment).strip()
    assert code.startswith("const points = 15") and "error" not in code
    namespace = {}
    exec(code.replace("const ", ""), namespace)  # the rest is also Python
    assert top_integral(namespace["nodes"], namespace["weights"]) == TOP
    assert 'big"0.57735026918962576451"' in certquad.export(rule("legendre", 2), "julia", digits=20)


def test_julia_raises_the_precision_before_its_first_big_number():
    text = certquad.export(rule("legendre", 2), "julia", digits=100)
    bits = re.search(r"^setprecision\(BigFloat, .* (\d+)\)\)$", text.partition('big"')[0], re.M)
    assert 2 ** (int(bits[1]) - 1) > 10**100


def test_markdown():
    page = MarkdownIt("commonmark").enable("table").render(certquad.export(hostile(), "markdown"))
    assert page.count("<tr>") == 16 and "&lt;script&gt;" in page
    assert "<script" not in page and "<a " not in page and page.count("<code>") == 1


def test_pdflatex_alone_and_inside_a_paper(tmp_path):
    certquad.export(hostile(), output=tmp_path / "short.tex", level="all", index=True)
    certquad.export(rule("laguerre", 60), output=tmp_path / "long.tex")
    assert "Overfull" not in pdflatex(tmp_path / "short.tex")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{longtable}\begin{document}"
        r"\input{short}\input{long}\typeout{the paper goes on}\end{document}"
    )
    log = pdflatex(tmp_path / "paper.tex")
    assert "the paper goes on" in log and "Overfull" not in log


def test_tasmanian(tmp_path):
    tasmanian = pytest.importorskip("Tasmanian")
    certquad.export(hostile(), "tasmanian", tmp_path / "rule.table")
    grid = tasmanian.makeGlobalGrid(
        2, 0, 13, "qptotal", "custom-tabulated", sCustomFilename=str(tmp_path / "rule.table")
    )
    (x, y), w = grid.getPoints().T, grid.getQuadratureWeights()
    assert w @ (x**6 * y**6 + x**13) == pytest.approx(4 / 49, abs=1e-14)
    line = tasmanian.makeGlobalGrid(
        1, 0, 23, "qptotal", "custom-tabulated", sCustomFilename=str(tmp_path / "rule.table")
    )
    assert top_integral(line.getPoints()[:, 0], line.getQuadratureWeights()) == TOP

"""The cheap scan skips no file that would fail if it were audited alone."""

import gzip
from pathlib import Path

import numpy as np
import pytest
from support.layouts import LAYOUTS, write

import certquad
from certquad.auditor.identify.scan import scan

FAULTY = {
    "fractions.py": "x = [0, 1/4, 1/2, 3/4, 1]\nwk = [7/90, 32/90, 12/90, 32/90, 7/91]\n",
    "roots.m": "x = [-sqrt(3/5) 0 sqrt(3/5)];\nw = [5 8 4]/9;\n",
    "roots.jl": "x = [-√(3/5), 0, √(3/5)]\nw = [5//9, 8//9, 4//9]\n",
    "kinds.f90": "x = [-sqrt(0.6_dp), 0._dp, sqrt(0.6_dp)]\nw = [5._dp/9, 8._dp/9, 4._dp/9]\n",
    "short.csv": "node,weight\n-0.58,1.0\n0.58,1.0\n",
    "whole.csv": "x;w\n-1;1\n0;4\n1;2\n",
    "commas.csv": "-0,774597;0,555556\n0;0,888889\n0,774597;0,555656\n",
    "exponents.txt": "x w\n-7.75e-1 5.56e-1\n0 8.89e-1\n7.75e-1 5.96e-1\n",
    "half.js": "const nodes = [0.5773542692], weights = [1.0];\n",
    "remarks.c": "double a[] = {-0.77459667, /*{0}*/ 0, /*{0}*/ 0.77459667};\n".replace(
        "{0}", " remark" * 60
    )
    + "double b[] = {5./9, 8./9, 0.55565556};\n",
    "strings.py": "x = [mpf('-0.7745966692'), 0, mpf('0.7745966692')]\n"
    "w = [mpf('0.5555555556'), mpf('0.8888888889'), mpf('0.5555565556')]\n",
    "groups.tex": "\\begin{tabular}{cc}\n$x$ & $w$\\\\\n0.000\\,000\\,000 & 0.888\\,888\\,889\\\\\n"
    "$\\pm$0.774\\,596\\,669 & 0.555\\,565\\,556\n\\end{tabular}\n",
    "lone.go": "return f(m - 0.577350296189626*h)\n",
    "docstring.py": '"""The node is 0.577350296189626."""\n',
    "comma.txt": "Der Knoten ist 0,57735 02961 89626.\n",
    "grouped.txt": "The node is 0.57735 02961 89626.\n",
}


def status_alone(path):
    try:
        return certquad.audit(path).exit_status
    except certquad.InputError:
        return 0


@pytest.mark.parametrize("name", FAULTY)
def test_faulty_files_with_few_long_numbers(tmp_path, name):
    (tmp_path / name).write_text(FAULTY[name], encoding="utf-8")
    assert certquad.audit(tmp_path).exit_status == status_alone(tmp_path / name) != 0


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-32-le", "cp1252"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings(tmp_path, encoding, pack):
    (tmp_path / "table").write_bytes(pack(FAULTY["commas.csv"].encode(encoding)))
    assert scan(str(tmp_path / "table")) == "worth reading"


LICENCE = "# Permission is granted to use this file for any purpose.\n" * 60


@pytest.mark.parametrize("name", [name for name in FAULTY if name.endswith((".py", ".jl", ".txt"))])
def test_the_same_files_below_a_long_licence(tmp_path, name):
    (tmp_path / name).write_text(LICENCE + FAULTY[name], encoding="utf-8")
    assert certquad.audit(tmp_path).exit_status == status_alone(tmp_path / name) != 0


@pytest.mark.parametrize(
    "text",
    [
        "VERSION = '3.11.102'\nHOST = '192.168.100.200'\nSINCE = '12/03/2004', '1/2/2005'\n",
        "SIZES = [10,200], [640,480]\n",
        "TIMEOUT, STEP, SHARE = 0.001, 1.000, 0.25\nwidth = [80, 120]\n",
        "x = [0.3183098862, 1.4142135624, 1.7320508076]\nweights = [0.2, 0.3, 0.5]\n",
    ],
)
def test_ordinary_code_is_not_read(tmp_path, text):
    (tmp_path / "code.py").write_text(LICENCE + text)
    assert scan(str(tmp_path / "code.py")) == "no table"


@pytest.mark.parametrize("form", ["%.4f", "%.6f", "%.18e"])
def test_plain_data_is_dismissed_before_any_exact_number_is_made(tmp_path, monkeypatch, form):
    data = np.random.default_rng(0).random((20_000, 3))
    np.savetxt(tmp_path / "a.csv", data, form, ",", header="x,weight,time", comments="")
    np.save(tmp_path / "b.npy", data)
    monkeypatch.setattr("certquad.auditor.auditing.find_tables", None)
    assert certquad.audit(tmp_path).files == ()
    assert [status_alone(tmp_path / name) for name in ("a.csv", "b.npy")] == [0, 0]


def test_a_small_rule_is_found_in_much_data(tmp_path):
    data = np.random.default_rng(0).random((30_000, 2))
    data[12_345:12_350] = np.transpose(np.polynomial.legendre.leggauss(5))
    np.savetxt(tmp_path / "a.txt", data)
    assert scan(str(tmp_path / "a.txt")) == "worth reading"


@pytest.mark.parametrize(("kind", "n"), [("leg", 300), ("herm", 150), ("lag", 100)])
def test_a_rule_beyond_the_index_is_found_with_no_name(tmp_path, kind, n):
    module = {"leg": "legendre", "herm": "hermite", "lag": "laguerre"}[kind]
    rule = getattr(getattr(np.polynomial, module), f"{kind}gauss")(n)
    np.savetxt(tmp_path / "a.txt", np.transpose(rule))
    assert [table.points for table in certquad.audit(tmp_path, verify=False).tables] == [n]


def test_a_lone_constant_may_make_a_table(tmp_path):
    (tmp_path / "code.py").write_text(LICENCE + "A = 0.577350269189626\nRULE = [(-A, 1), (A, 1)]\n")
    assert [table.verdict for table in certquad.audit(tmp_path).tables] == ["correct"]


@pytest.mark.long
def test_the_scan_dismisses_no_sample_file_that_fails():
    skipped = [
        path
        for path in (Path(__file__).parents[1] / "cases").rglob("*")
        if path.is_file() and status_alone(path) and scan(str(path)) != "worth reading"
    ]
    assert skipped == []


@pytest.mark.long
@pytest.mark.parametrize("layout", LAYOUTS)
def test_small_rules_of_few_digits_are_read_in_every_layout(tmp_path, layout):
    for nodes, weights in [
        (["-0.577", "0.577"], ["1.00", "1.00"]),
        (["-1", "0", "1"], ["0.333", "1.33", "0.333"]),
        (["5.86e-01", "3.41e+00"], ["8.54e-01", "1.46e-01"]),
        (["-0.58", "0.58"], ["1.0", "1.1"]),
        (["-1", "0", "1"], ["1", "4", "2"]),
        (["0.0", "0.5", "1.0"], ["0.25", "0.5", "0.35"]),
    ]:
        path = write(layout, tmp_path, nodes, weights)
        assert scan(str(path)) == "worth reading" or status_alone(path) == 0, (nodes, weights)

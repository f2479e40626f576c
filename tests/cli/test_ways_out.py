"""Requests that cross one feature with another: each is served, or refused with the way out."""

import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import certquad
from certquad.cli import generate as generate_command
from certquad.cli.main import cli
from certquad.cli.terminal import folded
from certquad.searching.completeness import read_evidence
from certquad.testing import assert_rule

COSINE = "--density", "cos(x)", "--support", "0,pi/2"
ROUNDED = [0.0] * 4, [2.0, 1 / 3, 4 / 15, 9 / 35]


def run(*words):
    return CliRunner().invoke(cli, [*map(str, words)])


@pytest.mark.parametrize("rule", ["fejer1", "fejer2", "clenshaw-curtis", "lobatto", "newton-cotes"])
def test_no_rule_is_built_on_the_rounding_of_an_irrational_end(rule):
    result = run("generate", *COSINE, "--rule", rule, "--points", 3)
    assert result.exit_code == 2 and "must be rational; rescale" in result.stderr


def test_radau_takes_the_rational_end():
    rule = certquad.generate(density="cos(x)", support="-pi/2,1", rule="radau", points=2, digits=5)
    assert rule.certificate.fixed_nodes == (1,)


def test_an_irrational_end_is_shown_as_a_decimal_and_all_fits_the_page(monkeypatch):
    monkeypatch.setattr("certquad.cli.terminal.is_terminal", lambda: True)
    results = [
        run("generate", *COSINE, "--points", 2, "--digits", 9, "-o", "r.json"),
        run("golden", "r.json", "-o", "g.json"),
        run("verify", "r.json", "--golden", "g.json"),
        run("compare", "r.json", "g.json"),
        run("search", *COSINE, "--max-add", 2, "--depth", 1),
    ]
    assert [result.exit_code for result in results] == [0] * 5
    assert max(len(line) for result in results for line in result.stdout.split("\n")) <= 80
    for text in (
        results[0].stdout,
        certquad.export("r.json", "c", digits=5),
        certquad.report("r.json", format="latex"),
    ):
        assert "[0, 1.570796326794897]" in text and "1570796326794897/" not in text
    assert read_evidence(results[2].stdout).towers == {(2,): (2, "3", 0)}


def test_folding_keeps_clauses_intervals_and_long_words_whole(monkeypatch):
    monkeypatch.setattr("certquad.cli.terminal.is_terminal", lambda: True)
    clause = "word " * 9 + "end,"
    assert folded(f"  {clause} {clause}") == f"  {clause}\n      {clause}"
    assert folded(f"{'x' * 74} [0, 1]") == f"{'x' * 74}\n    [0, 1]"
    assert folded(f"{'x' * 90} y") == f"{'x' * 90}\n    y"


@pytest.mark.parametrize(
    ("weight", "name", "cause"),
    [("legendre", "bad-name.v", "as in bad_name.v"), ("chi(3)", "Chi.v", "rational moments")],
)
def test_an_impossible_export_is_refused_before_the_work(monkeypatch, weight, name, cause):
    monkeypatch.setattr(generate_command, "generate", None)
    result = run("generate", weight, "--points", 3, "-o", name)
    assert result.exit_code == 2 and cause in result.stderr


def test_a_named_rule_that_fails_is_named_with_a_tower_that_works():
    result = run("generate", "normal(0,1)", "--rule", "patterson", "--points", 15)
    assert result.exit_code == 1
    assert "there is no 15-point Gauss–Patterson rule for this weight function" in result.stderr
    assert result.stderr.endswith("as in --add 1,2,6\n")  # the next level of Genz and Keister
    result = run("generate", "legendre", "--rule", "newton-cotes", "--points", 9, "--positive")
    assert "the 9-point closed Newton–Cotes rule has 3 negative weights" in result.stderr


def test_rounded_data_that_decides_no_float_tells_the_way_out():
    with pytest.raises(certquad.UndecidedError, match="exact_moments=True"):
        certquad.generate(recurrence=ROUNDED, points=3).to_numpy()
    with pytest.raises(certquad.UndecidedError, match="each exact zero"):
        certquad.generate(recurrence=ROUNDED, points=3)[0].to_strings(3)
    x, _ = certquad.generate(recurrence=ROUNDED, points=3, exact_moments=True).to_numpy()
    np.testing.assert_allclose(x, np.polynomial.legendre.leggauss(3)[0], atol=1e-15)


def test_the_digits_of_rounded_data_reach_an_export_in_code():
    Path("r.csv").write_text("alpha,beta\n0,2\n0,0.333333333333\n")
    result = run("generate", "--recurrence", "r.csv", "--points", 2, "--digits", 8, "-o", "r.py")
    assert result.exit_code == 0 and "0.57735027," in Path("r.py").read_text()


@pytest.mark.parametrize("polynomial", [np.poly1d([2, 0, -1]), "2 2*x - 1", [2, 0, -1]])
def test_a_polynomial_is_not_misread(polynomial):
    with pytest.raises(certquad.InputError, match="expanded polynomial"):
        certquad.generate("legendre", add=2, fixed_polynomial=polynomial)


def test_a_piped_verdict_keeps_its_lines():
    run("generate", "beta(1/2,1/2)", "--add", "1,2,4,6,12,24,48", "--digits", 5, "-o", "r.json")
    line = "  tower 1,2,4,6,12,24,48; points 1,3,7,13,25,49,97; degrees 1,5,11,23,47,95,191"
    assert line in run("verify", "r.json").stdout.splitlines()


@pytest.mark.parametrize("tower", [{"add": 1}, {"add": 0, "fixed_nodes": (0, 2)}])
def test_the_tower_in_a_small_json_export_is_no_coordinate(tower):
    rule = certquad.generate("laguerre", digits=20, **tower)
    certquad.export(rule, "json", "small.json")
    assert certquad.compare("small.json", rule)


def test_assert_rule_takes_a_rule_by_name():
    simpson = [-1, 0, 1], ["1/3", "4/3", "1/3"]
    assert_rule(*simpson, "legendre", rule="lobatto", points=3)
    assert_rule(*simpson, density="1", support=(-1, 1), rule="lobatto", points=3)
    assert_rule(*simpson, rule="legendre", add=1, fixed_nodes=(-1, 1))
    with pytest.raises(AssertionError, match="drifted"):
        assert_rule(*simpson, "legendre", rule="fejer1", points=3)


@pytest.mark.parametrize(
    ("option", "text", "cause"),
    [
        ("--samples", "x\n1 250\n1 980\n", "2 columns, not 1"),
        ("--samples", "rainfall\n1.250,5\n980,0\n", "the comma may mark decimals"),
        ("--recurrence", "alpha,sqrt(beta)\n1,2\n3,3\n", "square roots"),
        ("--recurrence", "diagonal,off-diagonal\n1,2\n3,3\n", "square roots"),
        ("--recurrence", "a,b,c\n1,2,3\n4,5,6\n", "three coefficients"),
        ("--moments", "k,cumulant\n0,1\n1,1\n2,2\n", "integrals of x^k"),
    ],
)
def test_a_file_in_another_convention_is_refused(option, text, cause):
    Path("f.csv").write_text(text)
    result = run("generate", option, "f.csv", "--support", "-inf,inf", "--points", 1)
    assert result.exit_code == 2 and cause in result.stderr


@pytest.mark.parametrize(
    ("text", "mean", "note"),
    [
        ('"x"\n"1" 5\n"2" 7\n', 6, "not used: column 1"),
        ("id,x\n#1,1\n#2,3\n3,5\n4,7\n", 6, "Left out: 2 comment lines"),
        ("1.25,1\n2.75,1\n", 2, "the weights are column 2"),
    ],
)
def test_samples_are_read_as_meant(text, mean, note):
    Path("f.csv").write_text(text)
    rule = json.loads(run("generate", "--samples", "f.csv", "--points", 1, "--json").stdout)
    assert float(rule["levels"][0]["nodes"][0]) == mean and note in " ".join(rule["notes"])


def test_a_true_table_on_an_irrational_end_is_not_called_wrong():
    """Fejér's rule of one point is the midpoint, with the mass as its weight."""
    Path("f.csv").write_text("node,weight\n0.78539816339744830962,1\n")
    result = run("audit", "f.csv", *COSINE, "--rule", "fejer1")
    assert result.exit_code == 2 and "must be rational; rescale" in result.output

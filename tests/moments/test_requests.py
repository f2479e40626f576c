"""Requests as users write them, with rules that were computed independently to 25 digits."""

import csv
import runpy
import shlex
from fractions import Fraction
from pathlib import Path

import pytest
import scipy.stats
import sympy
import sympy.stats
from click.testing import CliRunner

import certquad
from certquad.cli.main import cli

CASES = Path(__file__).parents[1] / "cases"
SLOW = ("erf", "asinh", "1/gamma", "log(x/(1-x))", "ChiNoncentral", "fatiguelife", "loggamma")
SLOW += ("cp.", "cos(x)", "vonmises")

with (CASES / "weights.tsv").open() as file:
    ROWS = [
        pytest.param(
            row,
            id=row["input"][:60],
            marks=[pytest.mark.long] * any(w in row["input"] for w in SLOW),
        )
        for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
    ]


def rule_of(request, tmp_path):
    if request.startswith("certquad "):
        path = tmp_path / "rule.json"
        arguments = [*shlex.split(request)[1:], "--digits", "25", "-o", str(path)]
        result = CliRunner().invoke(cli, arguments)
        assert result.exit_code == 0, result.output
        return certquad.load(path)
    names = {"st": scipy.stats, "sy": sympy, "ss": sympy.stats, "x": sympy.Symbol("x")}
    if "cp." in request:
        import chaospy

        names["cp"] = chaospy
    names["generate"] = lambda *args, **options: certquad.generate(*args, **options, digits=25)
    return eval(request, names)


@pytest.mark.filterwarnings("ignore:a function given as the first argument")
@pytest.mark.parametrize("row", ROWS)
def test_a_request_gives_the_rule_that_was_computed_independently(row, tmp_path):
    rule = rule_of(row["input"], tmp_path)
    assert rule.verified
    nodes, weights = ([x.midpoint for x in column] for column in (rule[0].nodes, rule[0].weights))
    found = nodes + [w / sum(weights) for w in weights]
    for value, text in zip(found, f"{row['nodes']} {row['weights']}".split(), strict=True):
        assert abs(value - Fraction(text)) <= abs(Fraction(text)) / 10**23


@pytest.mark.parametrize("name", ["frechet", "discrete", "function"])
def test_an_object_is_not_misread_in_silence(name):
    runpy.run_path(str(CASES / "inputs" / f"{name}.py"))  # each script asserts

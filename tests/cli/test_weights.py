"""The options that describe a weight function, through the commands."""

import json
import math
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import certquad

ARCSINE_MOMENTS = "".join(f"{math.comb(2 * k, k)}/{4**k}\n" for k in range(52))
ARCSINE_RECURRENCE = "k,alpha,beta\n0,1/2,1\n1,1/2,1/8\n" + "".join(
    f"{k},1/2,1/16\n" for k in range(2, 26)
)
FORMS = {
    "density": ["--density", "1/(pi*sqrt(x*(1-x)))", "--support", "0,1"],
    "moments": ["--moments", "moments.txt", "--support", "0,1"],
    "recurrence": ["--recurrence", "recurrence.csv", "--support", "0,1"],
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("moments.txt").write_text(ARCSINE_MOMENTS)
    Path("recurrence.csv").write_text(ARCSINE_RECURRENCE)

    def command(*arguments, status=0, text=None):
        result = subprocess.run(
            [sys.executable, "-m", "certquad", *arguments],
            capture_output=True,
            text=True,
            input=text,
        )
        assert result.returncode == status and "Traceback" not in result.stderr, result.stderr
        return result.stdout if status == 0 else result.stderr

    return command


@pytest.mark.parametrize("form", FORMS)
def test_the_papers_example_has_the_same_polynomials_in_every_form(run, form):
    output = run("generate", *FORMS[form], "--add", "1,2,4,6,12", "-o", "rule.json")
    named = certquad.generate("beta(1/2,1/2)", add=[1, 2, 4, 6, 12]).certificate
    levels = certquad.Certificate.load("rule.json").levels
    assert [level.G for level in levels] == [level.G for level in named.levels]
    assert [c.lower for c in levels[1].G] == [Fraction(1, 16), -1, 1]
    assert "exact" in output.splitlines()[1]
    assert "hypothesis" in output and "hypothesis" in run("verify", "rule.json")


@pytest.mark.long
@pytest.mark.parametrize("form", FORMS)
def test_audit_search_and_map_take_every_form(run, form):
    nodes = [(1 + math.cos(math.pi * (2 * i + 1) / 10)) / 2 for i in range(5)]
    Path("table.txt").write_text("".join(f"{x:.12f} 0.200000000000\n" for x in nodes))
    (table,) = json.loads(run("audit", "table.txt", "--json", *FORMS[form]))["tables"]
    assert (table["verdict"], table["degree"]) == ("correct", 9)
    search = ["search", "--start", "1", "--max-add", "6", "--depth", "2", "--jobs", "2", "--json"]
    towers = json.loads(run(*search, *FORMS[form]))["towers"]
    assert towers == json.loads(run(*search, "beta(1/2,1/2)"))["towers"]
    grid = ["map", "--max-start", "3", "--max-add", "6"]
    assert run(*grid, *FORMS[form]).endswith(run(*grid, "beta(1/2,1/2)").split("\n", 1)[1])


@pytest.mark.long
def test_decimals_are_coarse_unless_said_to_be_exact(run):
    request = ["generate", "--moments", "-", "--support=-inf,inf", "--add", "2"]
    assert "significant digits" in run(*request, status=3, text="1.0 0.0 0.25 0.0")
    result = json.loads(run(*request, "--exact-moments", "--json", text="1.0 0.0 0.25 0.0"))
    assert result["notes"] == ["Read 4 moments: all decimals taken as exact."]
    assert [*map(float, result["levels"][0]["nodes"])] == [-0.5, 0.5]


def test_bad_input_exits_2_and_writes_nothing(run):
    error = run(
        "generate", "--samples", "-", "--add", "3", "-o", "rule.json", status=2, text="1\n2\n"
    )
    assert "2 distinct samples" in error and not Path("rule.json").exists()

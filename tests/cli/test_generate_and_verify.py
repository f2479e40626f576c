"""The commands `generate` and `verify`, as a user meets them."""

import gzip
import json
import re
from pathlib import Path

import pytest
from support.published import command as run

from certquad.cli.main import COMMANDS
from certquad.moments import families
from certquad.moments.laws.table import LAWS

GOLDEN = Path(__file__).parents[2] / "golden" / "beta-half-half.json"
PAPER = ["generate", "beta(1/2,1/2)", "--add", "1,2,4,6,12"]


def test_the_papers_example():
    result = run(*PAPER, "-o", "beta.json")
    assert (result.exit_code, result.stderr) == (0, "")
    assert "G3 = t^4 - 2 t^3 + 19/16 t^2 - 3/16 t\n" in result.stdout
    assert "5   0.0042775693130947944277212365357185643611308627759489" in result.stdout
    assert "Verified by the independent verifier." in result.stdout
    verified = run("verify", "beta.json", "--golden", GOLDEN)
    assert verified.exit_code == 0
    assert "beta(1/2,1/2) on [0, 1]" in verified.stdout
    assert "degrees 1,5,11,23,47" in verified.stdout


def test_the_same_request_gives_the_same_bytes_plain_compressed_or_piped():
    run(*PAPER, "-o", "a.json")
    run(*PAPER, "-o", "b.json.gz")
    content = Path("a.json").read_bytes()
    assert gzip.decompress(Path("b.json.gz").read_bytes()) == content
    assert run(*PAPER, "-o", "-").stdout_bytes == content
    assert run("verify", "b.json.gz").exit_code == 0
    assert run("verify", "-", stdin=content).exit_code == 0


def test_json_output():
    summary = json.loads(
        run("generate", "legendre", "--add", "1,2", "--digits", 5, "--json").stdout
    )
    assert summary["verified"] is True
    assert summary["levels"][1]["nodes"] == ["-0.77460", "0", "0.77460"]
    assert summary["levels"][1]["weights"] == ["0.55556", "0.88889", "0.55556"]


def test_no_verify_says_so():
    assert "Not verified." in run(*PAPER, "--no-verify").stdout


def test_a_long_formula_is_abridged():
    output = run("generate", "legendre", "--add", 140, "--digits", 5, "--no-verify").stdout
    assert "124 more" in output
    assert len(output.splitlines()) < 30


def test_a_refuted_step_exits_1_and_its_certificate_verifies():
    result = run("generate", "laguerre", "--add", "1,2", "-o", "no.json")
    assert result.exit_code == 1
    assert "level 2: G has 1 node outside the support [0, inf)" in result.stderr
    assert "p = 3 and 4 work" in result.stderr
    verified = run("verify", "no.json")
    assert verified.exit_code == 0
    assert "no 2-point extension exists" in verified.stdout


def test_verify_reports_each_file_and_exits_with_the_worst():
    run(*PAPER, "-o", "good.json")
    text = Path("good.json").read_text()
    Path("false.json").write_text(text.replace('"degree": 47', '"degree": 48'))
    Path("cut.json").write_text(text[:999])
    result = run("verify", "good.json", "cut.json", "false.json", "--json")
    statuses = [entry["status"] for entry in json.loads(result.stdout)["certificates"]]
    assert (result.exit_code, statuses) == (1, ["verified", "unusable", "rejected"])
    assert run("verify", "good.json", "cut.json").exit_code == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("legendr --add 1", "did you mean legendre?"),
        ("beta(0,1) --add 1", "a must be greater than 0"),
        ("beta(1) --add 1", "takes 2 parameter"),
        ("beta(1,1/0) --add 1", "parameter 2: '1/0' divides by zero"),
        ("beta(1,__import__) --add 1", "is not a number"),
        ("beta(1,1e999999999) --add 1", "past the limit"),
        ("normal(0,-1) --add 1", "sigma must be greater than 0"),
        ("triangular(0,2,1) --add 1", "the mode must lie between"),
        ("legendre --add 1,,2", "step 2"),
        ("legendre --add 1,0", "step 2"),
        ("legendre --add 1,2.5", "step 2"),
        ("legendre --add=", "the tower is empty"),
        ("legendre --add 4000,4000", "past the limit of 4,100 points"),
        ("legendre --add 1 --digits 0", "--digits must be a positive"),
        ("legendre --add 1 --digits 1000000000", "past the limit of 20,000 digits"),
        ("legendre --add 1 --fixed-nodes 2", "outside the support"),
        ("legendre --add 1 --fixed-nodes 1,1.0", "given twice"),
        ("legendre --add 1 --interval 1,0", "must be less than"),
        ("legendre --add 1 --interval 0,inf", "must be bounded"),
        ("hermite --add 1 --interval 0,1", "--interval is for bounded"),
        ("legendre --add 1 -o missing/c.json", "there is no folder"),
        ("legendre --add 1 -o .", "it is a folder"),
        ("legendre --add 1 --raise-limits 0", "whole factor"),
    ],
)
def test_bad_requests_get_one_message_and_exit_2(arguments, message):
    result = run("generate", *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert len(result.stderr.splitlines()) == 1
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    "content", [b"", b"{}", b"[1]", b"node,weight\n0,2\n", b"\x1f\x8b\x08", None]
)
def test_a_foreign_or_missing_certificate_exits_2(content):
    if content is not None:
        Path("other.json").write_bytes(content)
    result = run("verify", "other.json")
    assert result.exit_code == 2
    assert "other.json" in result.stderr


def test_limits_can_be_raised():
    request = ["generate", "legendre", "--add", 1, "--digits", 20_500, "-o", "c.json"]
    assert run(*request).exit_code == 2
    assert run(*request, "--raise-limits", 2).exit_code == 0
    assert run("verify", "c.json").exit_code == 2
    assert run("--raise-limits", 2, "verify", "c.json").exit_code == 0


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(name):
    assert "--raise-limits" in run(name, "--help").stdout
    assert f"Did you mean {name}?" in run(name + "x").stderr


def test_the_help_names_every_weight_function():
    words = run("generate", "--help").stdout.split()
    for name, parameters in families.PARAMETERS.items():
        assert families.check_parameter_count(name, parameters, len(parameters)) in words
    for entry in LAWS.values():
        assert (entry.name in words or entry.signature in words) == (not entry.refusal)


def test_values_may_begin_with_a_minus():
    lobatto = run("generate", "legendre", "--interval", "-1,1", "--fixed-nodes", "-1,1", "--add", 1)
    assert "1.3333" in lobatto.stdout  # Simpson's rule
    logarithmic = run("generate", "--density", "-log(-x)", "--support", "-1,0", "--add", 1)
    assert "-0.2500" in logarithmic.stdout


def test_a_redundant_step_is_never_said_not_to_exist(tmp_path):
    """Gauss's two nodes and any third are a formula of degree 3, which is all that it asks."""
    path, request = tmp_path / "rule.json", ["chebyshev2", "--add", "2,1"]
    results = [run("generate", *request, "-o", path)]
    results += [run(*line.split(), path) for line in ("verify", "export", "report --format latex")]
    for result in results:
        text = " ".join(result.output.split())
        assert "redundant" in text and not re.search("exists|not exist|impossible", text)

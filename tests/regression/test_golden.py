import json
from fractions import Fraction
from pathlib import Path

import pytest
from support.published import command, hostile, kronrod, paper, rule

import certquad

PAPER = Path(__file__).parents[2] / "golden" / "beta-half-half.json"


def test_it_writes_what_the_paper_has():
    ours = json.loads(certquad.write_golden(paper()))["levels"]
    for level, published in zip(ours, json.loads(PAPER.read_text())["levels"], strict=True):
        for key in ("add", "points", "degree", "G", "index"):
            assert level[key] == published[key]
        assert [*map(Fraction, level["nodes"])] == [*map(Fraction, published["nodes"])]


@pytest.mark.parametrize("digits", [None, 1, 2])
@pytest.mark.parametrize(
    ("weight", "add", "options"),
    [
        ("hermite", "3,4", {}),
        ("laguerre", 40, {}),
        ("beta(1/2,1/2)", 8, {}),
        ("legendre", "3,4", {"fixed_nodes": "-1,1"}),
        ("legendre", 1, {"fixed_nodes": "0"}),
        ("jacobi(1/3,2)", "2,3", {"interval": "1,2"}),
        ("lognormal(0,1)", 4, {}),
    ],
)
def test_it_holds_at_other_digits_and_arithmetic(tmp_path, weight, add, options, digits):
    exact = rule(weight, add, **options)
    balls = rule(weight, add, arithmetic="ball", digits=20, **options)
    for written, held in ((exact, balls), (balls, exact)):
        certquad.write_golden(written, tmp_path / "golden.gz", digits=digits)
        assert certquad.verify(held.certificate, golden=tmp_path / "golden.gz")
        assert certquad.compare(held, tmp_path / "golden.gz")


@pytest.mark.parametrize(
    "make",
    [
        kronrod,
        hostile,
        lambda: rule("hermite", 5),
        lambda: rule("legendre", 4, interval="0,1/3"),
        lambda: rule(None, 3, density="exp(-x**4)", support="-inf,inf"),
    ],
)
def test_it_tells_the_mass_of_a_table(tmp_path, make):
    certquad.write_golden(make(), tmp_path / "golden.json")
    x, w = make()[-1].to_numpy()
    assert certquad.compare((x, w), tmp_path / "golden.json")
    assert certquad.compare((x, w / w.sum()), tmp_path / "golden.json").status == "drifted"


def test_more_digits_than_there_are():
    with pytest.raises(certquad.InputError, match="the certificate holds"):
        certquad.write_golden(paper(), digits=100)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "version 1 only"),
        ('"nodes": ["1/2"]', '"nodes": ["half"]', "levels[0].nodes[0]"),
        ('"nodes": ["1/2"]', '"nodes": [["1", "0"]]', "reversed"),
        ('"nodes": ["1/2"]', '"nodes": ["1e999999999"]', "past the limit"),
        ('"nodes": ["1/2"]', '"nodes": []', "differ in length"),
        ('"nodes": ["1/2"]', '"knots": ["1/2"]', "does not belong"),
        ('"levels": [', '"levels": [[', "not a whole"),
    ],
)
def test_a_damaged_golden_file(tmp_path, old, new, message):
    (tmp_path / "bad.json").write_text(certquad.write_golden(paper()).replace(old, new))
    result = command("compare", PAPER, tmp_path / "bad.json")
    assert result.exit_code == 2 and message in result.stderr and "bad.json" in result.stderr

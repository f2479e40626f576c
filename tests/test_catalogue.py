"""The certificates in proofs/ verify, and are of the rules that their names promise."""

import runpy
from pathlib import Path

import pytest

import certquad

PROOFS = Path(__file__).parents[1] / "proofs"
REBUILD = runpy.run_path(str(PROOFS / "rebuild.py"))
CATALOGUE = REBUILD["CATALOGUE"]
NAMES = [pytest.param(name, marks=[pytest.mark.long] * name.endswith(".gz")) for name in CATALOGUE]


def test_the_folder_holds_the_catalogue():
    assert {path.name for path in PROOFS.glob("*.json*")} == set(CATALOGUE)


@pytest.mark.parametrize("name", NAMES)
def test_it_verifies(name):
    rule, (weight, tower) = certquad.load(PROOFS / name), CATALOGUE[name]
    assert (rule.verified, rule.name) == (True, weight)
    if name.startswith("no-"):
        assert [*rule.tower, rule.certificate.refutation.add] == tower
    else:
        assert list(rule.tower) == tower
        assert f"-{rule[-1].points}.json" in name
        assert name.startswith("genz") or not any(formula.negative_weights for formula in rule)


@pytest.mark.parametrize("name", ["gauss-kronrod-21.json", "no-kronrod-hermite-5.json"])
def test_rebuilding_gives_the_same_claims(name):
    assert REBUILD["build"](name, verify=False) == certquad.Certificate.load(PROOFS / name)

"""The example of Mehrotra and Papp, against the golden file and the closed form."""

import json
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest

import certquad

GOLDEN = Path(__file__).parents[2] / "golden" / "beta-half-half.json"
LEVELS = json.loads(GOLDEN.read_text())["levels"]
TOWER = [1, 2, 4, 6, 12]


@pytest.fixture(scope="module")
def rule():
    return certquad.generate("beta(1/2,1/2)", add=TOWER)


def closed_form_nodes(digits):
    with mpmath.workdps(digits + 30):
        nodes = [mpmath.sinpi(mpmath.mpf(k) / 48) ** 2 for k in range(25)]
        return [Fraction(mpmath.nstr(x, digits)) for x in nodes]


def test_the_golden_file_holds_the_closed_form():
    assert [*map(Fraction, LEVELS[-1]["nodes"])] == closed_form_nodes(50)
    assert all(sum(map(Fraction, level["weights"])) == 1 for level in LEVELS)


@pytest.mark.parametrize("i", range(5))
def test_each_level_is_the_golden_one_to_the_last_digit(rule, i):
    golden, level = LEVELS[i], rule.certificate.levels[i]
    exact = [*level.G, level.resultant, level.discriminant]
    assert all(value.is_exact for value in exact)
    expected = [*golden["G"], golden["resultant"], golden["discriminant"]]
    assert [value.lower for value in exact] == [*map(Fraction, expected)]
    assert (level.degree, level.first_missed.order) == (golden["degree"], golden["degree"] + 1)
    assert level.sturm.roots == TOWER[i]
    assert [*map(Fraction, rule[i].to_strings(50)[0])] == [*map(Fraction, golden["nodes"])]
    assert list(rule[i].index) == golden["index"]
    assert all(Fraction(w) in x for w, x in zip(golden["weights"], rule[i].weights, strict=True))


def test_the_verifier_holds_it_against_the_golden_file(rule):
    assert certquad.verify(rule.certificate, golden=GOLDEN).status == "verified"
    other = certquad.generate("beta(3/2,3/2)", add=[1, 2, 4]).certificate
    assert certquad.verify(other, golden=GOLDEN).status == "rejected"


@pytest.mark.parametrize("digits", [100, 1000])
def test_more_digits_match_the_closed_form(digits):
    nodes, weights = certquad.generate("beta(1/2,1/2)", add=TOWER, digits=digits)[-1].to_strings()
    assert [*map(Fraction, nodes)] == closed_form_nodes(digits)
    assert weights[1] == "0.041" + "6" * (digits - 3) + "7"


def test_the_tower_goes_on_in_exact_arithmetic():
    rule = certquad.generate("beta(1/2,1/2)", add=[*TOWER, 24, 48], digits=10)
    assert [formula.arithmetic for formula in rule] == ["exact"] * 7
    assert Fraction(1, 96) in rule[-1].weights[1]
    assert rule[-1].degree == 191


def test_a_formula_has_a_certificate_of_its_own(rule):
    certificate = rule[2].certificate
    assert certificate.tower == (1, 2, 4)
    assert certificate.content == certquad.generate("beta(1/2,1/2)", "1,2,4").certificate.content
    assert certquad.verify(certificate)

"""False claims about fixed nodes that are the roots of a polynomial, and the stored true ones."""

import json
from dataclasses import replace
from fractions import Fraction as Q
from functools import cache
from pathlib import Path

import pytest
from support.certificates import REMOVED, answer, around, at, changed, ends, verdict_on
from support.fixed_roots import clenshaw_curtis, on_roots

from certquad import Certificate

STORED = Path(__file__).parents[1] / "certificate" / "version2"
REQUESTS = {
    "all": ("legendre", clenshaw_curtis(5), {"add": (0, 4)}),
    "symmetric": ("normal(0,1)", [0, 3, 0, -6, 0, 1], {"left_out": (1, 3), "nodes": (-1, 1)}),
    "pair": ("legendre", [1, 0, -8, 0, 8], {"left_out": (0, 3)}),
    "lopsided": ("legendre", [0, 1, 0, -3, 0, 2], {"left_out": (1,), "nodes": ("1/3",)}),
    "complex": ("beta(2,3)", [1, 0, 0, -2], {"add": (0, 2)}),
    "shifted": ("beta(2,2)", [1, -8, 8], {"left_out": (0,), "nodes": ("1/4",), "digits": 200}),
    "nearly odd": ("legendre", [1, -9, 0, 12], {"left_out": (1,)}),
    "skew": ("legendre", [1, -3, -3, 6], {"left_out": (1,)}),
    "refuted": ("legendre", clenshaw_curtis(5), {"add": (1,)}),
}


@cache
def _text(name):
    weight, polynomial, options = REQUESTS[name]
    return on_roots(weight, polynomial, **options).content


def true(name):
    return json.loads(_text(name))


def forged(name, **claims):
    return changed(true(name), {f"fixed_roots.{key}": value for key, value in claims.items()})


def assert_rejected(document, reason):
    found = answer(document)
    assert found.startswith("rejected") and reason in found, found


@pytest.mark.parametrize("name", REQUESTS)
def test_the_true_certificate_is_verified(name):
    verdict = verdict_on(true(name))
    assert verdict and "roots" in [check.name for check in verdict.checks]


@pytest.mark.parametrize(("name", "degrees"), [("fixed-roots", [5, 13]), ("some-roots", [7])])
def test_a_stored_certificate_verifies_and_opens_whole(name, degrees):
    """Format version 2 stored these: never regenerate them."""
    content = (STORED / f"{name}.json").read_bytes()
    certificate = Certificate.from_json(content)
    assert answer(content) == "verified"
    assert [level.degree for level in certificate.levels] == degrees
    written_again = json.loads(replace(certificate).content)
    assert {**written_again, "meta": None} == {**json.loads(content), "meta": None}


@pytest.mark.parametrize("name", ["all", "symmetric", "pair"])
def test_symmetry_gives_an_exact_degree(name):
    level = true(name)["levels"][0]
    assert level["first_missed"] and level["degree"] % 2 == 1


@pytest.mark.parametrize("factor", [-1, Q(2, 3)])
@pytest.mark.parametrize("name", ["all", "skew"])
def test_any_multiple_of_the_polynomial_will_do(name, factor):
    multiple = [str(factor * Q(c)) for c in at(true(name), "fixed_roots.polynomial")]
    assert answer(forged(name, polynomial=multiple)) == "verified"


@pytest.mark.parametrize("name", ["all", "pair", "complex", "skew"])
def test_a_polynomial_that_is_only_just_another(name):
    polynomial = at(true(name), "fixed_roots.polynomial")
    for k, c in enumerate(polynomial[:-1]):
        moved = [*polynomial[:k], str(Q(c) + Q(1, 10**9)), *polynomial[k + 1 :]]
        assert_rejected(forged(name, polynomial=moved), "")


@pytest.mark.parametrize("name", ["all", "lopsided", "complex"])
def test_an_enclosure_beside_its_root(name):
    for i, root in enumerate(at(true(name), "fixed_roots.real_roots")):
        upper = ends(root)[1]
        beside = [str(upper + Q(1, 10**9)), str(upper + Q(1, 10**3))]
        document = changed(true(name), {f"fixed_roots.real_roots.{i}": beside})
        assert_rejected(document, f"fixed root {i + 1} is not where")


def test_a_hidden_root_cannot_shift_the_indices():
    roots = at(true("pair"), "fixed_roots.real_roots")
    assert_rejected(forged("pair", real_roots=roots[1:3], left_out=[]), "has more real roots")
    assert_rejected(forged("pair", real_roots=roots[1:], left_out=[2]), "has more real roots")


def test_one_enclosure_around_three_roots():
    roots = at(true("pair"), "fixed_roots.real_roots")
    merged = [[roots[0][0], roots[2][1]], roots[3]]
    assert_rejected(forged("pair", real_roots=merged, left_out=[]), "has more real roots")


def test_a_root_listed_twice_or_out_of_order():
    a, b, c, d = at(true("pair"), "fixed_roots.real_roots")
    for roots in ([a, b, b, d], [a, c, b, d], [a, b, c, d, d]):
        assert_rejected(forged("pair", real_roots=roots), "does not lie after fixed root")


def test_a_repeated_root():
    document = forged("refuted", polynomial=["0", "0", "1"], real_roots=["0"])
    assert_rejected(document, "the fixed polynomial has a repeated root")


@pytest.mark.parametrize("left_out", [[1, 2], [0, 2], [1, 3], [0], [], [0, 1, 3]])
def test_other_roots_left_out(left_out):
    assert_rejected(forged("pair", left_out=left_out), "level 1")


@pytest.mark.parametrize("left_out", [[3, 0], [0, 0, 3], [-1, 0, 3], [0, 3, 4], [-4, 3]])
def test_indices_that_name_no_root(left_out):
    assert_rejected(forged("pair", left_out=left_out), "not an ascending list of indices")


def test_no_node_at_all():
    assert_rejected(forged("pair", left_out=[0, 1, 2, 3]), "no root of the fixed polynomial")
    assert_rejected(forged("refuted", polynomial=["1"], real_roots=[]), "no root of the fixed")


@pytest.mark.parametrize("polynomial", [[], ["0"], ["-1", "0", "2", "0"]])
def test_a_leading_coefficient_of_zero(polynomial):
    assert_rejected(forged("refuted", polynomial=polynomial), "no leading coefficient")


@pytest.mark.parametrize("side", [-1, 1])
def test_a_root_just_outside_the_support_in_an_enclosure_that_reaches_inside(side):
    root = side * (1 + Q(1, 10**40))
    polynomial, roots = ["0", str(-root), "1"], ["0", around(side, "1/9")][::side]
    assert_rejected(
        forged("refuted", polynomial=polynomial, real_roots=roots), "outside the support"
    )


def test_a_fixed_node_of_both_kinds():
    document = changed(true("refuted"), {"fixed_nodes": ["0", "1/3"]})
    assert_rejected(document, "a root of the polynomial too")


def test_a_part_of_the_roots_is_never_exact():
    assert_rejected(changed(true("pair"), {"levels.0.arithmetic": "exact"}), "inexact data")


def test_a_left_out_root_as_an_exact_node():
    """The polynomial vanishes at -1, but with that root left out F₀ does not."""
    assert at(true("lopsided"), "levels.0.formula.0.node") == "-1"
    assert_rejected(forged("lopsided", left_out=[0]), "node 1 is not where")


def test_a_higher_degree_for_nodes_that_are_not_symmetric():
    level = true("skew")["levels"][0]
    higher = {"levels.0.degree": level["degree"] + 1, "levels.0.first_missed": None}
    assert_rejected(changed(true("skew"), higher), "the degree is less than claimed")


def test_newton_s_method_from_a_point_without_slope_is_undecided():
    found = answer(forged("complex", real_roots=[["-1", "1"]]))
    assert found == "undecided: fixed root 1 cannot be refined"


def test_newton_s_method_finding_another_root_proves_nothing():
    """From the middle of the wide enclosure it goes to the first root, which the rows hold."""
    document = json.loads(on_roots("legendre", [1, -3, -3, 6], (1, 2)).content)
    claims = {"fixed_roots.left_out": [0, 1], "fixed_roots.real_roots.2": ["0.31", "0.86"]}
    assert answer(changed(document, claims)) == "undecided: fixed root 3 cannot be refined"


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"version": 1}, "fixed_roots: this needs format version 2"),
        ({"fixed_roots": None}, "fixed_roots: expected an object"),
        ({"fixed_roots.left_out": REMOVED}, "'left_out' is missing"),
        ({"fixed_roots.polynomial": REMOVED}, "'polynomial' is missing"),
        ({"fixed_roots.chosen": [0]}, "'chosen' does not belong here"),
        ({"fixed_roots.left_out": [True]}, "expected a whole number"),
        ({"fixed_roots.polynomial.0": ["0", "1"]}, "expected a string"),
        ({"fixed_roots.polynomial": ["1"] * 4098}, "4,100 points in a formula"),
    ],
)
def test_the_form(changes, complaint):
    found = answer(changed(true("all"), changes))
    assert found.startswith("unusable") and complaint in found, found

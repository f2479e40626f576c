"""Rules from the three-term recurrence, held against closed forms, Arb and mpmath."""

import json
import math
from fractions import Fraction
from functools import partial

import pytest
import sympy
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp
from support.mp_rules import tower_formula
from support.recurrences import (
    charlier,
    golub_welsch,
    hermite,
    laguerre,
    legendre,
    moments_of,
    rounded,
    stieltjes_wigert,
    to_mpf,
)

import certquad
from certquad.construct import approx_roots, classical, marching
from certquad.errors import UndecidedError
from certquad.numerics.balls import TooWideError, bounds, precision
from certquad.numerics.enclosure import Enclosure

pytestmark = pytest.mark.filterwarnings("ignore:.*each of the two rows")


def holds(enclosures, values):
    return all(x in enclosure for enclosure, x in zip(enclosures, values, strict=True))


def unit_weights(rule):
    return [row.weight for row in rule.certificate.levels[-1].rows]


def meets(enclosures, balls):
    return all(x.overlaps(Enclosure(*bounds(y))) for x, y in zip(enclosures, balls, strict=True))


@pytest.mark.parametrize("n", [101, pytest.param(2100, marks=pytest.mark.long)])
def test_gauss_legendre_is_that_of_arb(n):
    rule = certquad.generate("legendre", n)
    with precision(300):
        nodes, weights = zip(
            *(arb.legendre_p_root(n, k, weight=True) for k in reversed(range(n))), strict=True
        )
    assert meets(rule[0].nodes, nodes)
    assert meets(rule[0].weights, weights)
    assert (rule[0].degree, rule[0].degree_is_exact, rule.certificate.format_version) == (
        2 * n - 1,
        True,
        1,
    )


@pytest.mark.parametrize("fixed", ["", "-1", "1", "-1,1"])
def test_the_chebyshev_rules_are_their_closed_forms(fixed):
    """With both ends or neither, and with one, the nodes are equally spaced in the angle."""
    n, ends = 102, fixed.split(",") if fixed else []
    rule = certquad.generate("chebyshev1", n - len(ends), fixed_nodes=fixed, digits=20)
    parts = 2 * n - len(ends)
    with precision(200):
        angles = [2 * k + ("-1" not in ends) for k in range(n)]
        assert meets(rule[0].nodes, [-(arb(k) / parts).cos_pi() for k in angles])
    assert holds(unit_weights(rule), [Fraction(1 if k in (0, parts) else 2, parts) for k in angles])


@pytest.mark.parametrize(
    ("weight", "add", "fixed"),
    [
        ("laguerre(1/3)", 103, ""),
        pytest.param("gamma(5/2,3)", 101, "0", marks=pytest.mark.long),
        pytest.param("normal(1,2)", 101, "", marks=pytest.mark.long),
        pytest.param("beta(1/100,40)", 100, "0,1", marks=pytest.mark.long),
        pytest.param("jacobi(249,169)", 120, "", marks=pytest.mark.long),
    ],
)
def test_the_recurrence_and_the_moments_give_the_same_level(monkeypatch, weight, add, fixed):
    def level(arithmetic):
        rule = certquad.generate(
            weight,
            add,
            fixed_nodes=fixed,
            digits=10,
            arithmetic=arithmetic,
            verify=arithmetic == "ball",
        )
        return rule.certificate.levels[0]

    ours = level("ball")
    monkeypatch.setattr("certquad.construct.gauss.GaussStep.is_best", lambda *_: False)
    theirs = level("auto")
    for a, b in zip(ours.rows, theirs.rows, strict=True):
        assert (a.level, a.node.overlaps(b.node), a.weight.overlaps(b.weight)) == (
            b.level,
            True,
            True,
        )
    assert holds(ours.G, theirs.G)
    assert (ours.degree, ours.sturm) == (theirs.degree, theirs.sturm)
    assert ours.first_missed.error.overlaps(theirs.first_missed.error)


@pytest.mark.parametrize(
    "enclose",
    [partial(classical.roots_and_slopes, accuracy=60), marching.enclose_roots_and_slopes],
    ids=["horner", "marching"],
)
@pytest.mark.parametrize("n", [2, 17, 30])
def test_both_ways_hold_the_roots_and_slopes_of_a_chebyshev_polynomial(enclose, n):
    """The monic one is cos(nθ) / 2^(n-1), so its slope at a root is n / (2^(n-1) sin θ)."""
    equation = certquad.generate("chebyshev1", 1, verify=False).weight.pearson
    with precision(200):
        roots, slopes = enclose(equation, n)
    with precision(1000):
        angles = [fmpq(2 * k + 1, 2 * n) for k in reversed(range(n))]
        for root, slope, angle in zip(roots, slopes, angles, strict=True):
            assert root.contains(arb.cos_pi_fmpq(angle))
            assert abs(slope).contains(n / arb.sin_pi_fmpq(angle) / 2 ** (n - 1))
            assert slope.rel_accuracy_bits() > 40


def test_a_polynomial_that_cancels_too_much_is_left_to_marching(monkeypatch):
    def refuse(*_):
        raise TooWideError("the value of G at a node drowns in rounding error")

    by_horner = certquad.generate("laguerre(1/3)", 103, digits=20, verify=False)[0]
    monkeypatch.setattr(classical, "roots_and_slopes", refuse)
    assert certquad.generate("laguerre(1/3)", 103, digits=20)[0].to_strings(20) == (
        by_horner.to_strings(20)
    )


def test_the_digits_of_a_node_do_not_grow_as_its_weight_shrinks():
    level = certquad.generate("laguerre", 150, digits=20, verify=False).certificate.levels[0]
    assert level.rows[-1].weight.upper < Fraction(1, 10**240)
    assert max(row.node.digits for row in level.rows) < 40


def test_bisection_finds_the_eigenvalues_of_a_large_matrix(monkeypatch):
    monkeypatch.setattr(approx_roots, "_LARGEST_DENSE", 0)
    matrix = approx_roots.Tridiagonal([arb(0)] * 41, [arb(0.25)] * 40)
    expected = [-math.cos(k * math.pi / 42) for k in range(1, 42)]
    assert [*map(float, approx_roots.approx_eigenvalues(matrix, 64))] == pytest.approx(
        expected, abs=1e-12
    )


@pytest.mark.long
def test_2000_points_of_a_jacobi_weight_with_large_exponents():
    """The first weight is below the range of float64."""
    a, b, n = 249, 169, 2000
    formula = certquad.generate(f"jacobi({a},{b})", n, digits=17)[0]
    with mp.workdps(60):
        x = to_mpf(formula.nodes[0].midpoint)
        for _ in range(2):  # Newton's method, on P_n(a, b; x) = ± P_n(b, a; -x)
            slope = -(n + a + b + 1) * mp.jacobi(n - 1, b + 1, a + 1, -x) / 2
            x -= mp.jacobi(n, b, a, -x) / slope
        factor = mp.gammaprod([n + a + 1, n + b + 1], [n + 1, n + a + b + 1]) * 2 ** (a + b + 1)
        weight = factor / ((1 - x * x) * slope**2)
        assert Fraction(mp.nstr(x, 50)) in formula.nodes[0]
        assert Fraction(mp.nstr(weight, 50)) in formula.weights[0]


@pytest.mark.parametrize(("digits", "points", "wanted"), [(16, 40, 10), (32, 60, 25)])
def test_a_rounded_laguerre_recurrence_gives_nearly_its_digits(digits, points, wanted):
    pairs = rounded(laguerre(points), digits)
    rule = certquad.generate(recurrence=pairs, support="0,inf", add=points, digits=wanted)
    assert rule.verified
    assert rule.certificate.format_version == 2
    assert rule[0].to_strings() == certquad.generate("laguerre", points)[0].to_strings(wanted)


def somewhere_within(enclosures, data):
    """A point of each enclosure. The ends, where the error is largest, are the likeliest."""
    places = st.sampled_from([0, 1]) | st.fractions(0, 1, max_denominator=16)
    return [x.lower + x.width * data.draw(places) for x in enclosures]


def check_moved_coefficients(pairs, digits, data):
    rule = certquad.generate(recurrence=rounded(pairs, digits), add=len(pairs))
    moved = somewhere_within(rule.certificate.weight.recurrence, data)
    nodes, weights = golub_welsch(moved[1::2], moved[::2], 60 + len(pairs) ** 2 // 2)
    assert all(
        abs(x) < 1e-50 if y.is_exact else x in y for x, y in zip(nodes, rule[0].nodes, strict=True)
    )
    assert holds(unit_weights(rule), weights)


KINDS = st.sampled_from([laguerre, legendre, hermite, charlier, stieltjes_wigert])


@settings(max_examples=15, deadline=None, derandomize=True)
@given(KINDS, st.integers(2, 7), st.integers(6, 20), st.data())
def test_coefficients_anywhere_within_their_rounding_stay_inside(kind, n, digits, data):
    check_moved_coefficients(kind(n), digits, data)


@pytest.mark.long
@settings(max_examples=3, deadline=None, derandomize=True)
@given(st.sampled_from([(40, 16), (60, 32)]), st.data())
def test_so_do_those_of_the_large_laguerre_rules(size, data):
    points, digits = size
    rule = certquad.generate(recurrence=rounded(laguerre(points), digits), add=points)
    moved = somewhere_within(rule.certificate.weight.recurrence, data)
    nodes, weights = golub_welsch(moved[1::2], moved[::2], 110)
    assert holds(rule[0].nodes, nodes)
    assert holds(unit_weights(rule), weights)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.sampled_from([(2, 3), (3, 4), (1, 2, 4)]), st.integers(8, 14), st.data())
def test_so_do_those_of_a_nested_rule(tower, digits, data):
    pairs = rounded([(alpha + Fraction(1, 3), beta) for alpha, beta in legendre(8)], digits)
    rule = certquad.generate(recurrence=pairs, add=tower)
    assert rule.certificate.levels[-1].krawczyk_hint
    moved = somewhere_within(rule.certificate.weight.recurrence, data)
    with mp.workdps(80):
        nodes, weights = tower_formula([*map(to_mpf, moments_of(moved))], list(tower))
        assert holds(rule[-1].nodes, [Fraction(mp.nstr(x, 60)) for x in nodes])
        assert holds(unit_weights(rule), [Fraction(mp.nstr(w, 60)) for w in weights])


@pytest.mark.parametrize(
    ("add", "fixed", "least"),
    [
        ((10, 11), "", 11),
        (19, "-1,1", 10),
        (3, "-1,0,1/2,1", 11),
        pytest.param((30, 31), "", 9, marks=pytest.mark.long),
        pytest.param((1, 2, 4, 8, 16), "", 7, marks=pytest.mark.long),
    ],
)
def test_sixteen_digits_of_legendres_recurrence_keep_most_of_them(add, fixed, least):
    request = {"add": add, "fixed_nodes": fixed}
    rule = certquad.generate(recurrence=rounded(legendre(50), 16), support="-1,1", **request)
    true = certquad.generate("legendre", **request)
    assert rule.digits >= least
    assert rule[-1].to_strings() == true[-1].to_strings(rule.digits)
    assert (rule[-1].degree, rule[-1].degree_is_exact) == (true[-1].degree, True)


def test_rounded_data_says_how_many_digits_it_proves():
    request = {"recurrence": rounded(laguerre(10), 16), "support": "0,inf", "add": 10}
    rule = certquad.generate(**request)
    assert 11 <= rule.digits <= 14
    assert f"proves {rule.digits} digits" in rule.weight.notes[-1]
    with pytest.raises(UndecidedError, match=rf"too coarse.* give digits={rule.digits}\b"):
        certquad.generate(**request, digits=20)


def test_so_do_rounded_moments():
    moments = [1 / (k + 1) for k in range(6)]
    rule = certquad.generate(moments=moments, support="0,1", add=3)
    assert 10 <= rule.digits <= 13
    assert rule[0].to_strings() == certquad.generate("uniform(0,1)", 3)[0].to_strings(rule.digits)


def test_data_with_digits_to_spare_gives_the_default_and_no_note():
    rule = certquad.generate(recurrence=rounded(laguerre(5), 80), add=5)
    assert rule.digits == 50
    assert not any("proves" in note for note in rule.weight.notes)


def test_a_long_exact_recurrence_gives_the_rule_of_its_family():
    ours = certquad.generate(recurrence=hermite(102), add=101, digits=20)
    assert ours[0].arithmetic == "exact"
    assert ours[0].to_strings() == certquad.generate("normal(0,1)", 101)[0].to_strings(20)


def test_coefficients_in_closed_form_give_any_digits():
    pairs = [(sympy.sqrt(2), sympy.Integer(k or 1)) for k in range(6)]
    ours = certquad.generate(recurrence=pairs, add=[1, 2], digits=70)
    assert (
        ours[-1].to_strings()[1] == certquad.generate("normal(0,1)", [1, 2])[-1].to_strings(70)[1]
    )


def test_a_recurrence_that_is_exact_only_at_first_is_verified():
    pairs = laguerre(52)[:51] + rounded(laguerre(52), 30)[51:]
    assert certquad.generate(recurrence=pairs, add=52, digits=10).verified


@pytest.mark.parametrize("digits", [None, 20])
def test_a_stored_recurrence_is_loaded_cut_refined_exported_and_compared(tmp_path, digits):
    pairs = rounded(legendre(9), digits) if digits else legendre(9)
    path, golden = tmp_path / "rule.json", tmp_path / "rule.golden"
    certquad.generate(recurrence=pairs, support="-1,1", add=[3, 4], digits=2).certificate.save(path)
    true, rule = certquad.generate("legendre", [3, 4]), certquad.load(path)
    assert rule[-1].to_strings(16) == true[-1].to_strings(16)
    assert certquad.verify(rule[0].certificate)
    assert len(json.loads(rule[0].certificate.content)["weight"]["recurrence"]["beta"]) == 4
    assert "0.96" in certquad.export(rule, format="csv")
    assert certquad.compare(path, true)
    assert not certquad.compare(path, certquad.generate("chebyshev2", [3, 4]))
    certquad.write_golden(rule, golden)
    assert certquad.verify(path, golden=golden)


def test_a_search_on_a_rounded_recurrence_finds_the_towers_of_its_family():
    bounds = {"start": 2, "max_add": 4, "depth": 2}
    found = certquad.search(recurrence=rounded(legendre(12), 25), support="-1,1", **bounds)
    assert [t.add for t in found] == [t.add for t in certquad.search("legendre", **bounds)]


def test_a_node_nearer_to_an_end_than_float64_resolves_is_found():
    """As the exponent tends to -1, the mass goes to a node that tends to the end."""
    rule = certquad.generate("beta(1e-30,2)", 101, digits=5)
    assert 0 < rule[0].nodes[0].lower < Fraction(1, 10**30)
    assert abs(rule[0].weights[0].midpoint - 1) < Fraction(1, 10**10)
    assert rule[0].nodes[-1].digits < 30

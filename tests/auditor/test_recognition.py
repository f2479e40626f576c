"""Which rule a table is, and what becomes of a claim."""

import mpmath
import pytest
from support.audited import audit_of, cosines, faults, gauss, interpolatory, lobatto, radau

import certquad


@pytest.mark.parametrize(
    ("make", "rule", "degree"),
    [
        (lambda: gauss(6), "gauss", 11),
        (lambda: lobatto(6), "lobatto", 9),
        (lambda: radau(5), "radau", 8),
        (lambda: cosines(range(9), 8), "clenshaw-curtis", 9),
        (lambda: cosines(range(1, 12, 2), 12), "fejer1", 5),
        (lambda: cosines(range(1, 8), 8), "fejer2", 7),
        (lambda: interpolatory(lambda: mpmath.linspace(-1, 1, 9)), "newton-cotes", 9),
        (lambda: interpolatory(lambda: mpmath.linspace(-1, 1, 6)[1:-1]), "newton-cotes", 3),
    ],
)
def test_each_rule_is_named(make, rule, degree):
    table = audit_of(*make())
    assert (table.verdict, table.rule, table.degree) == ("correct", rule, degree)


@pytest.mark.parametrize(
    ("options", "weight", "interval"),
    [
        ({"kind": "hermite"}, "hermite", ("-inf", "inf")),
        ({"kind": "laguerre"}, "laguerre", ("0", "inf")),
        ({"kind": "glaguerre", "alpha": "2.5"}, "laguerre(5/2)", ("0", "inf")),
        ({"kind": "jacobi", "alpha": "0.3", "beta": "1.7"}, "jacobi(3/10,17/10)", ("-1", "1")),
        ({"kind": "chebyshev2"}, "chebyshev2", ("-1", "1")),
        ({"shift": "0.5", "scale": "0.5", "factor": 0.5}, "uniform(0,1)", ("0", "1")),
        ({"shift": "7.25", "scale": "2.5", "factor": 2.5}, "legendre", ("4.75", "9.75")),
    ],
)
def test_weight_function_and_interval_are_inferred(options, weight, interval):
    table = audit_of(*gauss(7, **options))
    assert (table.verdict, table.weight, table.interval) == ("correct", weight, interval)


def test_an_interval_that_is_no_simple_number_proves_nothing():
    table = audit_of(*gauss(7, scale=mpmath.e, factor=mpmath.e))
    assert (table.verdict, table.rule) == ("undecided", "gauss")


def test_two_round_nodes_are_not_taken_for_a_rule_on_some_interval():
    assert audit_of(["-2.000000", "1.000000"], ["0.500000", "0.500000"]).verdict == "undecided"


def test_a_half_table_in_any_order():
    x, w = gauss(7)
    table = audit_of([x[i] for i in (5, 3, 6, 4)], [w[i] for i in (5, 3, 6, 4)])
    assert (table.verdict, table.points, table.is_half) == ("correct", 7, True)


def test_an_in_between_genz_keister_size():
    # The 7-point formula, cut to 12 digits, from chaospy's quadrature/genz_keister.py.
    x = ["0", "0.524033547487", "1.22474487139", "2.95921077906"]
    w = ["0.813104108326", "0.232862517874", "0.245579285350", "0.00123306806552"]
    table = audit_of(x, w)
    assert (table.verdict, table.rule, table.points) == ("correct", "genz-keister", 7)


def test_lobatto_served_as_gauss():
    table = audit_of(*lobatto(9), rule="gauss")
    assert (table.verdict, table.rule, table.degree) == ("wrong", "lobatto", 15)
    assert table.findings[0].correct.startswith("-0.96816023950762608983557")


def test_lobatto_nodes_with_gauss_weights():
    table = audit_of(lobatto(9)[0], gauss(9)[1])
    assert table.verdict == "wrong"
    assert "nearest" in " ".join(table.notes) or table.rule == "gauss"


def test_clenshaw_curtis_without_its_ends_is_a_wrong_fejer_rule():
    x, w = cosines(range(9), 8)
    table = audit_of(x[1:-1], w[1:-1])
    assert (table.verdict, table.rule, len(table.findings)) == ("wrong", "fejer2", 7)


@pytest.mark.parametrize(
    "claim",
    [
        {"weight": "hermite"},
        {"weight": "uniform(-1,1)"},
        {"interval": "0,1"},
        {"rule": "kronrod"},
        {"rule": "lobatto"},
        {"add": "3,4"},
        {"weight": "hermite", "add": "3,4"},
        {"degree": 14},
    ],
)
def test_a_false_claim_is_wrong(claim):
    assert audit_of(*gauss(7), **claim).verdict == "wrong"


@pytest.mark.parametrize(
    "claim",
    [
        {"weight": "legendre", "rule": "gauss", "degree": 13},
        {"add": 7},
        {"density": "1", "support": "-1,1"},
        {"moments": [f"{2 - k % 2 * 2}/{k + 1}" for k in range(16)], "support": "-1,1"},
    ],
)
def test_a_true_claim_is_correct(claim):
    x, w = gauss(7)
    if "density" in claim:  # whichever mass a density has, the table is given that one
        mass = certquad.generate(add=1, **claim)[-1].weights[0].midpoint
        x, w = gauss(7, factor=mpmath.mpf(float(mass)) / 2)
    assert audit_of(x, w, **claim).verdict == "correct"


def test_rounded_moments_leave_long_digits_undecided():
    moments = [f"{(2 - k % 2 * 2) / (k + 1):.12f}" for k in range(8)]
    table = audit_of(*gauss(3, digits=30), moments=moments, support="-1,1", rule="gauss")
    assert table.verdict == "undecided"


def test_three_faults_do_not_hide_the_rule():
    x, w = gauss(8, "hermite")
    x[0], x[5], w[2] = "-7.25", "0.9", "nan"
    table = audit_of(x, w)
    assert (table.rule, table.weight) == ("gauss", "hermite")
    assert [place[:2] for place in faults(table)] == [(1, "node"), (3, "weight"), (6, "node")]


@pytest.mark.parametrize(
    ("arguments", "claim", "cause"),
    [
        (([0], [2]), {"rule": "simpson"}, "there is no rule"),
        (([0], [2]), {"rule": "gauss", "add": "1"}, "not both"),
        (([0], [2]), {"degree": -1}, "whole number"),
        (([0], [2]), {"digits": 0}, "whole number"),
        (([0, 1], [2]), {}, "2 nodes but 1 weights"),
        (([], []), {}, "empty"),
        (7, {}, "expected a path"),
    ],
)
def test_unusable_requests(arguments, claim, cause):
    with pytest.raises(certquad.InputError, match=cause):
        certquad.audit(arguments, **claim)


@pytest.mark.parametrize("weight", [None, "laguerre(200)"])
def test_weights_beyond_the_range_of_floats(weight):
    table = audit_of(*gauss(5, "glaguerre", 200, digits=45), weight)
    assert (table.verdict, table.rule, table.mass) == ("correct", "gauss", None)
    assert "mass 7.886578674e+374" in table.description  # 200!

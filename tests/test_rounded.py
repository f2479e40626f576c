"""Correct rounding, against mpmath at 100 digits and more, and against exact values."""

from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from functools import cache

import mpmath as mp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.mp_rules import tower_formula
from support.published import edited, labelled, rule

import certquad
from certquad.moments.density.weight import MASS_ONE

ARITHMETICS = ["auto", "ball"]


def exact(x):
    """An mpf as a Fraction."""
    sign, mantissa, exponent, _ = x._mpf_
    return (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)


def doubles(values, noise=0):
    return [float(exact(x)) if abs(x) > noise else 0.0 for x in values]


def decimals(values, digits):
    context = Context(prec=digits, rounding=ROUND_HALF_EVEN)
    return [context.divide(x.numerator, x.denominator) for x in values]


def assert_strings(formula, digits, nodes, weights):
    found = [[*map(Decimal, texts)] for texts in formula.to_strings(digits)]
    assert found == [decimals(nodes, digits), decimals(weights, digits)]


MOMENTS = {
    "legendre": lambda k: mp.mpf(2) / (k + 1) * (k % 2 == 0),
    "hermite": lambda k: mp.gamma(mp.mpf(k + 1) / 2) * (k % 2 == 0),
    "normal(0,1)": lambda k: mp.fac2(k - 1) * (k % 2 == 0),
    "beta(1/2,1/2)": lambda k: mp.binomial(2 * k, k) / 4**k,
    "laguerre(1/2)": lambda k: mp.gamma(k + 1.5),
    "lognormal(0,1)": lambda k: mp.exp(mp.mpf(k) ** 2 / 2),
}


@pytest.mark.parametrize("digits", [3, 50])
@pytest.mark.parametrize("arithmetic", ARITHMETICS)
@pytest.mark.parametrize(
    ("weight", "add"),
    [
        ("legendre", (1, 2, 4, 8)),
        ("legendre", (7, 8)),
        ("hermite", (1, 2, 6)),
        ("normal(0,1)", (1, 2, 6, 10)),
        ("beta(1/2,1/2)", (1, 2, 4, 6)),
        ("laguerre(1/2)", (7,)),
        ("lognormal(0,1)", (4,)),
    ],
)
def test_doubles_are_the_nearest(weight, add, arithmetic, digits):
    nodes, weights = reference(weight, add)
    x, w = rule(weight, add, arithmetic=arithmetic, digits=digits)[-1].to_numpy()
    assert x.tolist() == doubles(nodes, noise=1e-90)
    assert w.tolist() == doubles(weights)


@cache
def reference(weight, add):
    with mp.workdps(130):
        moments = [MOMENTS[weight](k) for k in range(sum(add) + add[-1] + 1)]
        return tower_formula(moments, add)


@pytest.mark.long
def test_doubles_through_the_subnormals_to_zero():
    x, w = rule("laguerre", 260, digits=20)[-1].to_numpy()
    with mp.workdps(100):
        nodes, weights = zip(*(laguerre_row(260, mp.mpf(t)) for t in x[200:]), strict=True)
    assert x[200:].tolist() == doubles(nodes)
    assert w[200:].tolist() == doubles(weights)
    assert 0 in w and 0 < min(w[w > 0]) < 2.3e-308 < w[200]


def laguerre_row(n, t):
    """Newton's method on the three-term recurrence, and the Christoffel number."""
    for _ in range(4):
        q, p, dq, dp = 0, 1, 0, 0
        for k in range(n):
            u = t - (2 * k + 1)
            q, p, dq, dp = p, u * p - k * k * q, dp, u * dp + p - k * k * dq
        t -= p / dp
    return t, mp.factorial(n - 1) ** 2 / (q * dp)


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
@pytest.mark.parametrize("odd", [1, 3, 5, 7])
def test_binary_ties_go_to_even(odd, arithmetic):
    tie = 1 + Fraction(odd, 2**53)
    formulas = certquad.generate("legendre", "2,3", interval=(0, 2 * tie), arithmetic=arithmetic)
    assert formulas[0].to_numpy()[1].tolist() == [float(tie)] * 2  # at irrational nodes
    assert formulas[1].to_numpy()[0][2] == float(tie)
    assert float(tie).hex()[-4] in "024"


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
@pytest.mark.parametrize("side", [-1, 1])
def test_a_hair_from_a_tie(side, arithmetic):
    near = 1 + Fraction(1, 2**53) + Fraction(side, 10**300)
    formula = certquad.generate("legendre", 2, interval=(0, 2 * near), arithmetic=arithmetic)[0]
    assert formula.to_numpy()[1].tolist() == [1.0 if side < 0 else 1 + 2**-52] * 2


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
@pytest.mark.parametrize(("n", "digits", "text"), [(8, 2, "0.12"), (4, 1, "0.2"), (16, 2, "0.062")])
def test_decimal_ties_at_irrational_nodes(n, digits, text, arithmetic):
    formula = rule("beta(1/2,1/2)", n, arithmetic=arithmetic)[0]
    assert formula.to_strings(digits)[1] == [text] * n


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
def test_exact_zeros_and_rational_nodes_off_the_centre(arithmetic):
    formula = rule("beta(1/2,1/2)", "1,2,4", interval="-1,3", arithmetic=arithmetic)[-1]
    assert formula.to_numpy()[0][[0, 2, 3, 4, 6]].tolist() == [-1, 0, 1, 2, 3]
    assert formula.to_strings(200)[0][2] == "0"
    simpson = rule("legendre", 0, fixed_nodes="-1,0,1/2,1", arithmetic=arithmetic)[0]
    assert simpson.to_numpy()[1].tolist() == [1 / 3, 4 / 3, 0, 1 / 3]


def test_a_zero_or_a_tie_that_the_certificate_only_encloses():
    def blur(data):
        rows = data["levels"][0]["formula"]
        rows[0]["node"] = ["-1e-70", "3e-70"]
        rows[1]["node"] = [str(Fraction(1, 4) - Fraction(1, 10**70)), f"0.25{'0' * 70}7"]

    source = rule("legendre", 0, fixed_nodes="0,1/4")
    formula = certquad.load(edited(source, blur))[0]
    assert formula.to_strings(1)[0] == ["0", "0.2"]
    assert formula.to_numpy()[0].tolist() == [0, 0.25]


@settings(max_examples=25)
@given(
    a=st.fractions(-4, 4, max_denominator=8),
    length=st.sampled_from([Fraction(n, 8) for n in (3, 6, 9, 12, 15, 30, 45)]),
    digits=st.integers(1, 4),
    arithmetic=st.sampled_from(ARITHMETICS),
)
def test_simpson_on_any_interval(a, length, digits, arithmetic):
    ends = (a, a + length)
    formula = certquad.generate(
        "legendre", 1, interval=ends, fixed_nodes=ends, digits=2, arithmetic=arithmetic
    )[0]
    weights = [length / 6, 2 * length / 3, length / 6]
    assert_strings(formula, digits, [a, a + length / 2, a + length], weights)


@pytest.mark.parametrize(("weight", "add"), [("hermite", (1, 2, 6)), ("lognormal(0,1)", (4,))])
def test_more_digits_than_a_stored_certificate_has(weight, add):
    formula = certquad.load(rule(weight, add, digits=5).certificate)[-1]
    nodes, weights = reference(weight, add)
    nodes = [exact(x) if abs(x) > 1e-90 else Fraction(0) for x in nodes]
    assert_strings(formula, 100, nodes, [*map(exact, weights)])


def test_mpmath_values_are_the_nearest():
    formula = rule("legendre", 2, digits=5)[0]
    with mp.workprec(500):
        root = mp.sqrt(mp.mpf(1) / 3)
    with mp.workprec(300):
        assert formula.to_mpmath() == ([-root, +root], [1, 1])


def test_a_label_cannot_override_exact_moments():
    label = f"{MASS_ONE}1 + sin(x)/10**150"
    formula = labelled(rule("uniform(0,1)", 2, digits=5), label, mass="1")[0]
    assert formula.to_strings(200)[1] == [f"0.5{'0' * 199}"] * 2


def test_rounded_moments_give_what_they_can_and_no_more():
    with mp.workdps(60):
        moments = [1, *(mp.nstr(MOMENTS["lognormal(0,1)"](k), 45) for k in range(1, 9))]
    source = certquad.generate(moments=moments, support="0,inf", add=4, digits=5)
    nodes, weights = reference("lognormal(0,1)", (4,))
    formula = certquad.load(source.certificate)[0]
    assert_strings(formula, 20, [*map(exact, nodes)], [*map(exact, weights)])
    with pytest.raises(certquad.UndecidedError, match="does not decide its rounding"):
        formula.to_strings(60)


def test_a_tie_under_enclosed_moments_is_refused():
    def blur(data):
        data["weight"]["hypothesis"]["mass"] = [f"0.24{'9' * 80}", f"0.25{'0' * 80}1"]

    formula = certquad.load(edited(labelled(rule("legendre", 2), "x"), blur))[0]
    assert formula.to_strings(3)[1] == ["0.125"] * 2
    with pytest.raises(certquad.UndecidedError, match="weight 1"):
        formula.to_strings(2)

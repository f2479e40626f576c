"""Moments and recurrences from files, lists and functions."""

import json
import math
import re
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import sympy
from flint import arb
from support.mp_rules import assert_agrees, tower_formula

import certquad
from certquad import Enclosure, InputError, UndecidedError
from certquad.moments.resolve import resolve_weight

# The uniform law on [0, 1], whose 2-point polynomial is t² - t + 1/6.
UNIFORM = [Fraction(1, k + 1) for k in range(40)]
LEGENDRE_2 = [Fraction(1, 6), -1, 1]


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "input").write_bytes(text.encode(encoding))
        return tmp_path / "input"

    return write


def polynomial(**request):
    return [c.lower for c in certquad.generate(add=2, **request).certificate.levels[0].G]


def rounded(values, digits):
    with mp.workdps(digits + 20):
        return [
            mp.nstr(mp.mpf(x.numerator) / x.denominator, digits, strip_zeros=False) for x in values
        ]


@pytest.mark.parametrize(
    "text",
    [
        "1\n1/2\n1/3\n1/4\n",
        "1, 1/2, 1/3, 1/4",
        "1 1/2 1/3 1/4",
        "\ufeffMoments of U(0,1)\r\n\r\nk;m_k\r\n0;1\r\n1;1/2\r\n2;1/3\r\n3;1/4\r\n",
        "# moments\n0 12\n1 6\n2 4\n3 3\n",
        "moment,order\n1/4,3\n1/3,2\n1/2,1\n1,0\n",
        '"","x"\n"1",12\n"2",6\n"3",4\n"4",3\n',
        "m0,1\nm1,1/2\nm2,1/3\nm3,1/4\n",
        "m0,m1,m2,m3\n1,1/2,1/3,1/4\n",
        "k,moment,radius,note\n0,12,0,mass\n1,6,0,mean\n2,4,0,\n3,3,0,\n",
        '[1, "1/2", "1/3", "1/4"]',
        '{"moments": [12, 6, 4, 3], "support": [0, 1]}',
    ],
)
def test_layouts_of_moments(file, text):
    assert polynomial(moments=file(text), support="0,1") == LEGENDRE_2


@pytest.mark.parametrize(
    "text",
    [
        "1/2 1\n1/2 1/12\n",
        "k,alpha_k,beta_k\n0,1/2,1\n1,1/2,1/12\n",
        "β;α\n1;1/2\n1/12;1/2\n",
        "0\t1/2\t1\n1\t1/2\t1/12\n2\t1/2\t1/15\n",
        "1/2,1/2,1/2,1/2\n1,1/12,1/15,9/140\n",
        '{"alpha": ["1/2", "1/2"], "beta": [1, "1/12", "1/15"]}',
    ],
)
def test_layouts_of_recurrences(file, text):
    assert polynomial(recurrence=file(text)) == LEGENDRE_2


@pytest.mark.parametrize(
    "request_",
    [
        {"moments": UNIFORM},
        {"moments": np.array([12, 6, 4, 3])},
        {"moments": dict(enumerate(UNIFORM))},
        {"moments": [sympy.Rational(1, k + 1) for k in range(4)]},
        {"moments": [3.0, 1.5, 1.0, 0.75], "exact_moments": True},
        {"moments": lambda k: Fraction(1, k + 1)},
        {"moments": lambda k: sympy.Rational(1, k + 1)},
        {"recurrence": [("1/2", 1), ("1/2", "1/12")]},
        {"recurrence": (["1/2", "1/2"], [1, "1/12"])},
        {"recurrence": {"beta": [1, "1/12"], "alpha": ["1/2", "1/2"]}},
    ],
)
def test_python_forms(request_):
    assert polynomial(support=(0, 1), **request_) == LEGENDRE_2


def test_each_kind_of_number_is_read_as_documented_and_reported(file):
    weight = resolve_weight(moments=file("1\n1/2\n0.333\n0.25 ± 1e-9\n"), support="0,1")
    half, radius = Fraction(1, 2000), Fraction(1, 10**9)
    assert [value.enclosure for value in weight.values] == [
        Enclosure.exactly(1),
        Enclosure.exactly(Fraction(1, 2)),
        Enclosure(Fraction("0.333") - half, Fraction("0.333") + half),
        Enclosure(Fraction(1, 4) - radius, Fraction(1, 4) + radius),
    ]
    assert weight.notes == (
        "Read 4 moments: 2 exact; 1 taken as rounded at their last place; 1 enclosures.",
    )


def test_rounded_moments_give_enclosures_of_the_true_rule():
    rule = certquad.generate(moments=rounded(UNIFORM, 80), support="0,1", add=[1, 2, 4], digits=20)
    true = certquad.generate("uniform(0,1)", add=[1, 2, 4], digits=60)[-1]
    for ours, theirs in zip(
        rule[-1].nodes + rule[-1].weights, true.nodes + true.weights, strict=True
    ):
        assert theirs in ours


def test_few_digits_are_wasted_on_rounded_moments():
    assert certquad.generate(moments=rounded(UNIFORM, 17), support="0,1", add=2, digits=6).verified


def test_rounded_moments_of_a_narrow_law_far_from_0():
    a = 10**30
    moments = rounded([Fraction((a + 1) ** k - a**k, k) for k in range(1, 10)], 900)
    formula = certquad.generate(moments=moments, support=(a, a + 1), add=3, digits=2)[0]
    assert formula.to_strings()[1] == ["0.28", "0.44", "0.28"]


def test_a_zero_with_few_places_is_blamed():
    moments = [m if k % 2 == 0 else "0.0" for k, m in enumerate(rounded(UNIFORM, 100))]
    with pytest.raises(UndecidedError, match=r"too coarse.*coarsest is '0.0'"):
        certquad.generate(moments=moments, support="-1,1", add=3)


def test_the_mass_is_kept():
    rule = certquad.generate(recurrence=[(0, 2), (0, "1/3")], add=2)
    assert rule[0].to_strings(3)[1] == ["1.00", "1.00"]


@pytest.mark.parametrize("tower", [[5], [16], [1, 2, 4]])
def test_coarse_moments_are_undecided_and_the_estimate_is_enough_but_not_wasteful(tower):
    def run(digits):
        return certquad.generate(
            moments=rounded(UNIFORM, digits), support="0,1", add=tower, digits=20
        )

    with pytest.raises(UndecidedError, match=r"too coarse.*exact_moments=True") as error:
        run(10)
    needed = int(re.search(r"about (\d+) significant", str(error.value))[1])
    assert run(needed).verified
    with pytest.raises(UndecidedError):
        run(needed * 2 // 3)


def test_the_coarsest_entry_is_named(file):
    text = "\n".join(["1", "0.5", *rounded(UNIFORM[2:], 90)])
    with pytest.raises(UndecidedError, match=r"coarsest is '0.5' \(.*line 2\)"):
        certquad.generate(moments=file(text), support="0,1", add=3)


def test_a_node_on_an_end_is_not_blamed_on_the_digits():
    arcsine = [Fraction(math.comb(2 * k, k), 4**k) for k in range(16)]
    with pytest.raises(UndecidedError, match="borderline"):
        certquad.generate(moments=rounded(arcsine, 200), support="0,1", add=[1, 2, 4])


def test_decimals_taken_as_exact_serve_as_far_as_they_are_moments():
    request = {"moments": rounded(UNIFORM, 8), "support": "0,1", "exact_moments": True}
    assert certquad.generate(add=3, **request)[0].arithmetic == "exact"
    with pytest.raises(InputError, match="no positive measure"):
        certquad.generate(add=15, **request)


@pytest.mark.parametrize(
    ("moments", "support", "order"),
    [
        ([-1, 0, 1, 0], "-inf,inf", 0),
        ([1, 0, -1, 0], "-inf,inf", 2),
        ([1, 0, 1, 0, "1/2", 0], "-inf,inf", 4),
        ([1, 0, 1, 0, 1, 0, 2], "-inf,inf", 6),  # two atoms up to order 4
        ([1, 1, 2, 3, 24], "0,inf", 3),
        ([1, 0, 1, 0, 3, 0], "-1,1", 4),
        ([1, 2, 5, 14], "0,1", 1),
        ([1, 1, 2, 6], "-inf,0", 1),
        ([1, "1/2", "2/3", "1/2"], "0,1", 2),
        (["1.000", "0.500", "0.333", "0.250", "0.150"], "0,1", 4),
    ],
)
def test_impossible_moments_are_refused_with_the_order(moments, support, order):
    with pytest.raises(InputError, match=rf"no positive measure.*at order {order}\b"):
        certquad.generate(moments=moments, support=support, add=1)


@pytest.mark.parametrize(
    ("option", "text", "message"),
    [
        ("moments", "1\n1/2\n1/3\n", r"needs 4 \(orders 0 to 3\), and there are 3"),
        ("moments", "1\n0\n0\n0\n", "only 1 point"),
        ("moments", "1\n1/2\nabc\n1/4\n", "line 3: 'abc' is not a number"),
        ("moments", "1\n1/2\nnan\n1/4\n", "line 3: 'nan' is not one finite"),
        ("moments", "k,m\n0,1\n1,\n2,1/3\n3,1/4\n", "line 3: a cell is blank"),
        ("moments", "1,1/2\n2,1/3\n3,1/4\n4,1/5\n", "order 0 is missing"),
        ("moments", "0,1\n2,1/3\n4,1/5\n", "order 1 is missing"),
        ("moments", "k,m\n0,1\n1,1/2\n1,1/3\n", "line 4: the order '1' is given twice"),
        ("moments", "1/2,1/3\n1/4,1/5\n", "expected one column"),
        ("moments", "1\n1e999999999\n", "past the limit"),
        ("moments", "m0 = 1\n1/2\n1/3\n1/4\n1/5\n", "m0 = 1"),
        ("moments", "", "no table"),
        ("recurrence", "1/2,1\n", r"k = 0 to 1 \(2 rows\), and there are 1"),
        ("recurrence", "1/2,1\n1/2,-1/12\n", "line 2: beta_1 is '-1/12'.*order 2"),
        ("recurrence", "1/2,0\n1/2,1/12\n", "the mass is '0'"),
        ("recurrence", "1/2,1\n1/2,0\n", "only 1 point"),
        ("recurrence", "0,2\n0,1/3\n", "order 2; check the support"),
        ("recurrence", "1/2\n1/2\n", "two columns"),
        ("recurrence", json.dumps({"alpha": [0, 0, 0], "beta": [1, 1]}), "3 alphas and 2 betas"),
    ],
)
def test_bad_files_are_refused_with_the_cause(file, option, text, message):
    with pytest.raises(InputError, match=message):
        certquad.generate(add=2, support="0,1", **{option: file(text)})


def test_a_recurrence_gives_the_rule_of_its_family():
    laguerre = [(2 * k + 1, k * k or 1) for k in range(20)]
    ours = certquad.generate(recurrence=laguerre, support="0,inf", add=20)
    assert ours[0].to_strings() == certquad.generate("laguerre", add=20)[0].to_strings()


def test_rounded_coefficients_give_enclosures_of_the_true_rule():
    betas = rounded([Fraction(k * k, 4 * k * k - 1) for k in range(1, 9)], 60)
    ours = certquad.generate(recurrence=([0] * 9, [2, *betas]), add=[1, 2, 4], digits=25)
    assert ours[-1].to_strings() == certquad.generate("legendre", add=[1, 2, 4])[-1].to_strings(25)


@pytest.mark.parametrize(
    "function",
    [lambda k: sympy.gamma(sympy.Rational(k + 1, 2)), lambda k: (arb(k + 1) / 2).gamma()],
)
def test_functions_of_k_are_enclosed_to_the_precision_needed(function):
    rule = certquad.generate(moments=function, support="0,inf", add=10, digits=120)
    with mp.workdps(200):
        moments = [mp.gamma(mp.mpf(k + 1) / 2) for k in range(20)]
        assert_agrees(rule[0], *tower_formula(moments, [10]), digits=120)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda k: Fraction(5, 5 - k), "order 19, but for k = 5 it raises ZeroDivisionError"),
        (lambda k: Fraction(11, 11 - 2 * k), "no positive measure.*order 6"),
        (lambda k: [1, 2, 6][k], "k = 3 it raises IndexError"),
        (lambda k: 2**k * math.factorial(k) + (0.5 if k > 13 else 0), "k = 14.*less exact"),
        (lambda k: None, "not a real number"),
        (lambda k: sympy.stieltjes(k + 2) + 1, "can be enclosed"),
    ],
)
def test_functions_that_fail_are_refused_with_the_order(function, message):
    with pytest.raises(InputError, match=message):
        certquad.generate(moments=function, support="0,inf", add=10)


def test_a_function_serves_up_to_the_order_at_which_it_fails():
    pareto = certquad.generate(moments=lambda k: Fraction(9, 9 - 2 * k), support="1,inf", add=2)
    assert pareto.verified and pareto[0].degree == 3


def test_mpmath_numbers_are_rounded_at_the_precision_of_the_longest():
    true = certquad.generate("uniform(0,1)", add=4)[0].to_strings()
    with mp.workdps(120):
        for moments in (lambda k: 1 / mp.mpf(k + 1), [1 / mp.mpf(k + 1) for k in range(8)]):
            assert certquad.generate(moments=moments, support="0,1", add=4)[0].to_strings() == true


def test_floats_from_a_function_are_rounded_numbers():
    with pytest.raises(UndecidedError, match="too coarse"):
        certquad.generate(moments=lambda k: 1 / (k + 1), support="0,1", add=2, digits=50)


def legendre_data(kind, mass):
    """For the constant weight of this mass on [0, 1], to 16 digits but for the mass."""
    size = float(Fraction(mass))
    if kind == "moments":
        return {"moments": [mass, *(f"{size / k:.15e}" for k in range(2, 6))], "support": "0,1"}
    betas = [mass, *(f"{k * k / (16 * k * k - 4):.15e}" for k in (1, 2))]
    return {"recurrence": (["0.5000000000000000"] * 3, betas)}


@pytest.mark.parametrize("kind", ["moments", "recurrence"])
@pytest.mark.parametrize("typed", ["1.0", "1.", "2.00", "1.0e0", "0.5", "100.0"])
def test_a_round_mass_among_long_numbers_is_exact(kind, typed):
    rule, exact = (
        certquad.generate(points=2, **legendre_data(kind, mass))
        for mass in (typed, str(Fraction(typed)))
    )
    assert rule.certificate.content == exact.certificate.content and rule.digits >= 12
    assert Fraction(typed) / 2 in rule[0].weights[0]


@pytest.mark.parametrize("kind", ["moments", "recurrence"])
@pytest.mark.parametrize("typed", ["1.8", "3.14", "1.7725", "1.000000000"])
def test_a_rounded_mass_bounds_the_digits(kind, typed):
    with pytest.raises(certquad.UndecidedError, match="too coarse"):
        certquad.generate(points=2, digits=12, **legendre_data(kind, typed))
    if kind == "recurrence":
        rule = certquad.generate(points=2, **legendre_data(kind, typed))
        assert rule.digits <= min(w.digits for w in rule[0].weights) < len(typed)


@pytest.mark.parametrize("digits", [None, 6])
@pytest.mark.parametrize("typed", ["0.1", "0.3"])
def test_a_mass_without_a_sure_digit_is_undecided(typed, digits):
    with pytest.raises(certquad.UndecidedError, match=r"needs the mass to [^;]*; the coarsest"):
        certquad.generate(points=2, digits=digits, **legendre_data("recurrence", typed))


def test_beside_exact_numbers_only_a_whole_mass_is_exact():
    """2.5 may stand for √(2π), the mass that goes with these coefficients."""
    for typed, mass in (("2.0", 2), ("2.5", None)):
        rule = certquad.generate(recurrence=([0, 0, 0], [typed, 1, 2]), points=2)
        assert rule.weight.exact_mass == mass

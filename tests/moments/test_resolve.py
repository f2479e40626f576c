import pickle
from fractions import Fraction

import pytest
import scipy.stats
from flint import arb

import certquad
from certquad import InputError
from certquad.moments.resolve import resolve_weight, weight_from_label

LABELLED = [
    {"weight": "lognormal(0,1/2)"},
    {"weight": "truncnormal(1,2,-inf,0)"},
    {"weight": "halfnormal"},
    {"weight": "weibull(1/2,3)"},
    {"weight": "weibull(1.7,3)"},
    {"weight": scipy.stats.truncpareto(2, 10)},
    {"weight": scipy.stats.poisson(2)},
    {"density": "-log( x )", "support": "0,1"},
    {"density": "gamma(3)", "support": "0,1"},
    {"density": "exp(sin(x))", "support": "0,1"},
]
OTHERS = [
    {"moments": lambda k: Fraction(1, k + 1), "support": "0,1"},
    {"moments": lambda k: (arb(k + 1) / 2).gamma(), "support": "0,inf"},
    {"moments": [f"1/{k + 1} ± 1e-90" for k in range(9)], "support": "0,1"},
    {"recurrence": [(0, k or 1) for k in range(5)]},
    {"samples": [1, 2, 4, 8, 16]},
]


def content(weight, add=3):
    return certquad.generate(weight, add=add, digits=20).certificate.content


@pytest.mark.parametrize("request_", LABELLED + OTHERS, ids=lambda x: str(x)[:30])
def test_the_certificate_is_the_same_from_a_new_a_used_and_a_pickled_weight(request_):
    first, used = content(resolve_weight(**request_)), resolve_weight(**request_)
    used.ball_moments(8, 1500)
    content(used, 4)
    assert content(used) == first
    assert content(pickle.loads(pickle.dumps(used))) == first


@pytest.mark.parametrize("request_", LABELLED, ids=lambda x: str(x)[:30])
def test_a_stored_certificate_is_refined_from_its_label(request_, tmp_path):
    certquad.generate(add=3, digits=10, **request_).certificate.save(tmp_path / "rule.json")
    expected = certquad.generate(add=3, digits=120, **request_)[0].to_strings()
    assert certquad.load(tmp_path / "rule.json")[0].to_strings(120) == expected


@pytest.mark.parametrize("request_", OTHERS, ids=lambda x: str(x)[:30])
def test_the_label_of_data_defines_nothing(request_):
    weight = resolve_weight(**request_)
    assert weight_from_label(weight.label, weight.support) is None


@pytest.mark.parametrize(
    ("name", "mean"),
    [  # the mean of a far tail beyond a is a + 1/a - 2/a³ + ...
        ("truncnormal(0,1,1000,inf)", 1000.000999998),
        ("truncnormal(0,1,-1001,-1000)", -1000.000999998),
        ("truncnormal(5,1e-9,-1e9,2e9)", 5),
        ("truncnormal(0,1e9,0,1e-9)", 5e-10),
    ],
)
def test_extreme_truncations(name, mean):
    assert float(certquad.generate(name, add=1)[0].nodes[0]) == pytest.approx(mean, rel=1e-13)


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({}, "no weight function is given"),
        ({"weight": "legendre", "density": "1"}, "exclude each other"),
        ({"weight": "legendre", "support": "0,1"}, "interval= moves"),
        ({"weight": "legendre", "exact_moments": True}, "is for moments="),
        ({"weight": "halfnormal(1)", "interval": "0,1"}, "does not move"),
        ({"density": "1", "interval": "0,1"}, "use support="),
        ({"moments": [1, 0]}, "needs support="),
        ({"weight": [1, 0, 1]}, "not a weight function"),
        ({"samples": []}, "no numbers"),
        ({"weight": "lognormel(0,1)"}, "did you mean lognormal"),
        ({"weight": "lognormal(0,0)"}, "sigma must be greater than 0"),
        ({"weight": "lognormal(1e300,1)"}, "past the limit"),
        ({"weight": "weibull(1e-300,1)"}, "past the limit"),
        ({"weight": "weibull(2)"}, "needs a value for scale"),
        ({"weight": "truncnormal(0,1,2,1)"}, "it needs a<b, and has a = 2 and b = 1"),
        ({"weight": "truncnormal(inf,1,0,1)"}, "not a number"),
    ],
)
def test_bad_requests_are_refused_with_the_cause(request_, message):
    with pytest.raises(InputError, match=message):
        certquad.generate(add=2, **request_)


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("exponential(scale=2)", "exponential(1/2)"),
        ("exponential(rate=2)", "exponential(2)"),
        ("halfnormal(scale=2)", "halfnormal(2)"),
        ("normal(1,scale=2)", "normal(1,2)"),
    ],
)
def test_a_scale_in_place_of_the_own_parameter_is_scipys(text, label):
    assert resolve_weight(text).label == label


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("t(scale=2)", "needs a value for df"),
        ("beta(2,scale=3)", "needs a value for b"),
        ("uniform(a=1)", "needs a value for b"),
        ("lognormal(scale=2)", "needs a value for mu and sigma"),
        ("poisson(lam=3)", "'lam' is no keyword; it has mu, loc, scale"),
        ("t(3,df=3)", "'df' is given twice"),
        ("exponential(1,2)", "takes 1 parameter, not 2"),
    ],
)
def test_a_wrong_argument_is_named(text, words):
    with pytest.raises(certquad.InputError, match=words):
        resolve_weight(text)

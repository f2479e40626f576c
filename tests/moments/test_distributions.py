"""scipy.stats and sympy objects. The expected moments are those libraries' own."""

import pytest
import scipy.stats as stats
import sympy
import sympy.stats as S
from scipy.integrate import quad

import certquad
from certquad import InputError
from certquad.moments.resolve import resolve_weight

x, a = sympy.symbols("x a")


def mean_and_variance(weight):
    _, first, second = map(float, weight.ball_moments(3, 64))
    return pytest.approx((first + weight.centre, second - first**2), rel=1e-7)


@pytest.mark.parametrize(
    ("weight", "label"),
    [
        (stats.norm(1, scale=0.1), "normal(1,1/10)"),
        (stats.beta(b=2, a=0.5), "beta(1/2,2)"),
        (stats.chi2(3), "gamma(3/2,2)"),
        (stats.truncnorm(0, float("inf"), 1, 2), "truncnormal(1,2,1,inf)"),
        (stats.lognorm(0.25), "lognormal(0,1/4)"),
        (S.Normal("X", 1, 0.1), "normal(1,1/10)"),
        (2 * S.Uniform("X", 0, 1) - 1, "uniform(-1,1)"),
        (S.Weibull("X", 3, 2), "weibull(2,3)"),
        (S.LogNormal("X", 1, 0.5), "lognormal(1,1/2)"),
        (S.Triangular("X", 0, 4, 1), "triangular(0,1,4)"),
    ],
)
def test_a_law_that_is_a_named_family_becomes_it(weight, label):
    assert resolve_weight(weight).label == label


@pytest.mark.parametrize(
    ("variable", "frozen"),
    [
        (S.Gamma("X", 2, 3) + 1, stats.gamma(2, 1, 3)),
        (-S.Weibull("X", 1, 2), stats.weibull_max(2)),
        (S.Normal("X", 0, sympy.sqrt(2)), stats.norm(0, 2**0.5)),
        (S.Laplace("X", 1, 2), stats.laplace(1, 2)),
        (S.StudentT("X", 7), stats.t(7)),
        (S.BoundedPareto("X", 2, 1, 10), stats.truncpareto(2, 10)),
        (-S.Triangular("X", 0, 4, 1), stats.triang(0.75, -4, 4)),
        (S.Trapezoidal("X", 0, 1, 2, 4), stats.trapezoid(0.25, 0.5, 0, 4)),
        (S.Poisson("X", 2), stats.poisson(2)),
        (S.Geometric("X", 0.25), stats.geom(0.25)),
        (S.NegativeBinomial("X", 3, 0.25), stats.nbinom(3, 0.25)),
        (S.Binomial("X", 6, 0.3), stats.binom(6, 0.3)),
        (7 - S.Die("X", 6), stats.randint(1, 7)),
        (S.ContinuousRV(x, -sympy.log(x), sympy.Interval(0, 1)), None),
    ],
)
def test_sympy_variables(variable, frozen):
    expected = tuple(frozen.stats("mv")) if frozen else (1 / 4, 1 / 9 - 1 / 16)
    assert expected == mean_and_variance(resolve_weight(variable))


@pytest.mark.parametrize(
    "expr",
    [
        -sympy.log(a),
        0.1 + sympy.Abs(x - 0.5) ** 1.5,
        sympy.Piecewise((x, x < 0.25), (sympy.E, (x > 0.5) & (x < 0.75)), (1, True)),
        sympy.sinc(x) / sympy.beta(2, sympy.Rational(1, 3)),
        sympy.Max(x, 1 - x) * sympy.Heaviside(x - 0.25),
    ],
)
def test_sympy_expressions_keep_their_mass(expr):
    function = sympy.Lambda(tuple(expr.free_symbols), expr)
    mass = quad(lambda t: float(function(t)), 0, 1, points=[0.25, 0.5, 0.75])[0]
    assert float(resolve_weight(expr, support=(0, 1)).mass(64)) == pytest.approx(mass)


def test_poisson_gives_the_charlier_polynomial():
    rule = certquad.generate(stats.poisson(1), add=3)
    assert [c.lower for c in rule.certificate.levels[0].G] == [-1, 8, -6, 1]


@pytest.mark.parametrize(
    ("weight", "options", "message"),
    [
        (stats.norm, {}, "must be frozen"),
        (stats.norm(0, -1), {}, "out of its range"),
        (stats.norm([0, 1]), {}, "not a number"),
        (stats.ksone(9), {}, "no closed form.*moments="),
        (stats.cauchy(), {}, "do not exist"),
        (stats.t(3), {}, "from order 3 on do not exist"),
        (stats.bernoulli(0.5), {}, "takes only 2 values"),
        (stats.norm(), {"interval": "0,1"}, "use support="),
        (S.Normal("X", 0, 1) ** 2, {}, r"a\*X \+ b"),
        (S.Normal("X", a, 1), {}, "numbers as parameters"),
        (a * x, {"support": "0,1"}, "one variable"),
        (sympy.Function("exp")(x), {"support": "0,1"}, "not an explicit formula"),
        (sympy.elliptic_k(x), {"support": "0,1"}, "unknown name"),
    ],
)
def test_what_is_not_supported_is_refused_with_the_cause(weight, options, message):
    with pytest.raises(InputError, match=message):
        certquad.generate(weight, add=3, **options)

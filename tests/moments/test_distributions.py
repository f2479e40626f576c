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


def sympy_laws():
    half, third = sympy.Rational(1, 2), sympy.Rational(1, 3)
    yield from (S.BetaPrime("X", 2, 7), S.Chi("X", 3), S.FDistribution("X", 3, 12))
    yield from (S.GammaInverse("X", 6, 2), S.Wald("X", 2, 3), S.Lomax("X", 6, 2))
    yield from (S.Maxwell("X", 2), S.Rayleigh("X", 2), S.Pareto("X", 2, 6), S.Arcsin("X", 1, 3))
    yield from (S.Kumaraswamy("X", 2, 3), S.Frechet("X", 6, 2, 1), S.Exponential("X", 3))
    yield from (S.FlorySchulz("X", third), S.Logarithmic("X", half), S.Skellam("X", 2, 3))
    yield from (S.YuleSimon("X", 9), S.Zeta("X", 9), S.VonMises("X", 1, 2), S.ChiSquared("X", 3))
    yield from (S.Logistic("X", 1, half), S.Nakagami("X", 2, 3), S.RaisedCosine("X", 1, 2))


@pytest.mark.long
@pytest.mark.parametrize(
    "variable", [*sympy_laws()], ids=lambda v: type(v.pspace.distribution).__name__
)
def test_a_sympy_law_has_the_moments_of_sympys_formula(variable):
    weight = resolve_weight(variable)
    function = sympy.lambdify(x, variable.pspace.distribution.pdf(x), "mpmath")
    if weight.label.startswith("skellam"):  # I_(-n) is I_n, which mpmath finds only slowly
        function = stats.skellam(2, 3).pmf
    a = -40 if weight.support.a is None else float(weight.support.a)
    b = float("inf") if weight.support.b is None else float(weight.support.b)
    b = 45 if a == -40 else b
    if variable.pspace.is_Continuous:
        sums = [quad(lambda t, k=k: float(function(t)) * t**k, a, b)[0] for k in range(3)]
    else:
        sums = [sum(float(function(n)) * n**k for n in range(int(a), 200)) for k in range(3)]
    assert sums[0] == pytest.approx(1)
    assert (sums[1], sums[2] - sums[1] ** 2) == mean_and_variance(weight)


@pytest.mark.parametrize(
    ("variable", "message"),
    [
        (S.ContinuousRV(x, sympy.exp(-x), sympy.Interval(1, sympy.oo)), "less than 1 by 0.632"),
        (S.ContinuousRV(x, sympy.exp(-x), sympy.Interval(0, 80)), "less than 1 by 1.8"),
        (S.ContinuousRV(x, 0.6667 * (1 + x), sympy.Interval(0, 1)), "more than 1 by 0.0000500"),
        (
            S.Frechet("X", 6, sympy.sqrt(2), -2),
            r"less than 1 .* on its declared support \[0, inf\)",
        ),
        (S.FiniteRV("X", {0: 0.25, 1: 0.25, 2: 0.25}), "less than 1 by 0.25"),
    ],
)
def test_a_sympy_law_must_have_mass_one_on_its_declared_support(variable, message):
    with pytest.raises(InputError, match=message):
        resolve_weight(variable)


def test_floats_in_a_sympy_density_give_mass_one_only_to_their_precision():
    variable = S.ContinuousRV(x, (2 / 3) * (1 + x), sympy.Interval(0, 1))
    assert mean_and_variance(resolve_weight(variable)) == (5 / 9, 13 / 162)


def newer_objects():
    gamma = stats.make_distribution(stats.gamma)(a=2.5)
    yield from (stats.Normal(mu=1, sigma=0.5), stats.Uniform(a=1, b=4), stats.Logistic())
    yield from (stats.Binomial(n=6, p=0.3), stats.make_distribution(stats.poisson)(mu=2))
    yield from (3 - 2 * gamma, (2 * gamma + 1) / 4 - 1, 2 * stats.truncate(gamma, ub=4))
    yield stats.truncate(1 - gamma, -9, -1)
    yield stats.Mixture([stats.Normal(), gamma, stats.truncate(gamma, 1, 2)])


@pytest.mark.parametrize("distribution", [*newer_objects()], ids=lambda d: str(d)[:30])
def test_scipys_newer_objects(distribution):
    expected = distribution.mean(), distribution.variance()
    assert expected == mean_and_variance(resolve_weight(distribution))


@pytest.mark.parametrize("density", [True, False])
def test_a_histogram_has_heights_or_counts(density):
    frozen = stats.rv_histogram(([1, 0, 3, 2], [0, 1, 2, 2.5, 5]), density=density)(1, 2)
    weight = resolve_weight(frozen)
    assert weight.is_exact and (frozen.mean(), frozen.var()) == mean_and_variance(weight)
    cut = resolve_weight(frozen, support=(2, 7))
    mean, square = (
        frozen.expect(lambda t, k=k: t**k, 2, 7, True, points=[3, 5, 6]) for k in (1, 2)
    )
    assert cut.is_exact and (mean, square - mean**2) == mean_and_variance(cut)


@pytest.mark.parametrize("ends", [(-float("inf"), float("inf")), (0, 2)])
def test_a_kernel_estimate_with_weights(ends):
    kde = stats.gaussian_kde([0.1, 1.7, 3.0, -0.4], weights=[1, 2, 3, 1])
    sums = [quad(lambda t, k=k: kde(t)[0] * t**k, *ends)[0] for k in range(3)]
    expected = sums[1] / sums[0], sums[2] / sums[0] - (sums[1] / sums[0]) ** 2
    assert expected == mean_and_variance(resolve_weight(kde, support=ends))


def test_listed_values_can_be_moved_and_cut():
    frozen = stats.rv_discrete(values=([1, 2, 4, 8], [0.1, 0.2, 0.3, 0.4]))(loc=1)
    assert mean_and_variance(resolve_weight(frozen, support=(3, 5))) == (4.2, 0.96)


class Shadow(stats.rv_continuous):
    def _pdf(self, t):
        return 1.0


@pytest.mark.parametrize(
    ("weight", "options", "message"),
    [
        (stats.norm, {}, "must be frozen"),
        (stats.norm(0, -1), {}, "out of its range"),
        (stats.norm([0, 1]), {}, "not a number"),
        (stats.ksone(9), {}, "no closed form.*moments="),
        (Shadow(a=0, b=1, name="norm")(), {}, "a subclass that may define another"),
        (type(stats.expon)(a=1, name="expon")(), {}, "a subclass that may define another"),
        (stats.exp(stats.Normal()), {}, "not a law of one variable that certquad reads"),
        (stats.multivariate_normal([0, 0]), {}, "not a law of one variable"),
        (stats.Normal(mu=[0, 1], sigma=1), {}, "not a number"),
        (stats.gaussian_kde([[0, 1, 3], [1, 0, 5]]), {}, "of one variable"),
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

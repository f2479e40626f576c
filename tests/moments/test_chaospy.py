"""chaospy's distributions. The expected probabilities are those of chaospy's own `cdf`."""

import chaospy as cp
import pytest
from flint import arb
from scipy.integrate import quad

import certquad
from certquad import InputError
from certquad.moments.density.evaluation import enclose
from certquad.moments.density.parser import parse_density
from certquad.moments.resolve import resolve_weight

pytestmark = [pytest.mark.long, pytest.mark.filterwarnings("ignore")]

CONTINUOUS = """Alpha(2,2,1) Anglit(2,1) ArcSinus(0.25,1,3) Beta(2,3,1,3) Bradford(2,1,3)
Burr(3,2,2,1) Cauchy(2,1) Chi(3,2,1) ChiSquared(3,2,1,1.5) DoubleGamma(2,2,1) DoubleWeibull(2,2,1)
Exponential(2,1) ExponentialPower(2,2,1) ExponentialWeibull(2,3,2,1) F(3,9,0,2,1) FatigueLife(2,2,1)
Fisk(3,2,1) FoldedCauchy(2,2,1) FoldedNormal(3,2,1) Frechet(3,2,1) Gamma(3,2,1)
GeneralizedExponential(3,2,2,2,1) GeneralizedExtreme(0.25,2,1) GeneralizedGamma(3,2,2,1)
GeneralizedHalfLogistic(0.5,2,1) Gilbrat(2,1) Gompertz(3,2,1) HyperbolicSecant(2,1)
InverseGamma(3,2,1) Kumaraswamy(2,3,1,3) Laplace(1,2) Levy(2,1) LogGamma(3,2,1) LogLaplace(3,2,1)
LogNormal(0.5,0.25,1,2) LogUniform(0,1,2,1) LogWeibull(2,1) Logistic(3,1,2) Maxwell(2,1)
Mielke(3,2,2,1) Nakagami(3,2,1) Normal(1,2) PERT(0,1,4,3) Pareto1(3,2,1) Pareto2(3,2,1)
PowerLaw(3,1,3) PowerLogNormal(2,0.5,0.25,2,1) PowerNormal(2,1,2) Rayleigh(2,1)
Reciprocal(1,3,1,2) StudentT(3,1,2) Triangle(0,1,3) TruncExponential(4,2,1) TruncNormal(0,3,1,2)
Uniform(1,3) Wald(3,2,1) Weibull(3,2,1) Wigner(2,1) WrappedCauchy(0.25,2,1)
Normal(1,2)*3 1+Gamma(2) J(Normal()) Trunc(Normal(1,2),lower=0) Trunc(Gamma(2),1,3)/2""".split()  # noqa: SIM905


@pytest.mark.parametrize("text", CONTINUOUS)
def test_the_density_gives_the_probabilities_of_chaospy(text):
    distribution = eval(text, vars(cp))
    a, middle, b = map(float, distribution.inv([0.1, 0.45, 0.9]))
    formula = parse_density(resolve_weight(distribution, support=(a, b)).formula)
    parts = [quad(lambda x: float(enclose(formula, arb(x))), a, end)[0] for end in (middle, b)]
    cdf = distribution.cdf([a, middle, b])
    assert parts[0] / parts[1] == pytest.approx((cdf[1] - cdf[0]) / (cdf[2] - cdf[0]), rel=1e-5)


@pytest.mark.parametrize(
    ("distribution", "label", "support"),
    [
        (cp.LogNormal(0.5, 0.25), "lognormal(1/2,1/4)", "[0, inf)"),
        (cp.Triangle(0, 1, 3), "triangular(0,1,3)", "[0, 3]"),
        (cp.Trunc(cp.Normal(), upper=1), "truncnormal(0,1,-inf,1)", "(-inf, 1]"),
        (-cp.Beta(2, 3), "beta(3,2)", "[-1, 0]"),
        (cp.Binomial(5, 0.4), "binom(5,2/5)", "[0, 5]"),
        (cp.DiscreteUniform(1, 6), "randint(1,7)", "[1, 6]"),
    ],
)
def test_parameters_are_the_users_and_not_what_chaospy_rounded(distribution, label, support):
    weight = resolve_weight(distribution)
    assert (weight.label, str(weight.support)) == (label, support)


@pytest.mark.parametrize(
    ("distribution", "message"),
    [
        (cp.J(cp.Normal(), cp.Uniform()), "has 2 variables"),
        (cp.Normal(cp.Uniform(), 1), "depend on no other variable"),
        (cp.Normal() + cp.Uniform(), "depend on no other variable"),
        (cp.Uniform(1, 2) ** 2, "not one that certquad reads"),
        (cp.Trunc(cp.Binomial(5, 0.4), 1, 4), "not one that certquad reads"),
    ],
)
def test_any_other_is_refused(distribution, message):
    with pytest.raises(InputError, match=message):
        certquad.generate(distribution, add=2)

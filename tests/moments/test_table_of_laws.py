"""The table of laws against scipy.stats, at the parameters of SciPy's own tests."""

import math
import pickle
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
import scipy.stats as stats
from flint import arb
from scipy.integrate import quad
from scipy.stats._distr_params import distcont, distdiscrete

import certquad
from certquad import InputError
from certquad.moments.density.evaluation import enclose
from certquad.moments.density.parser import parse_density
from certquad.moments.laws.scipy_objects import describe
from certquad.moments.laws.table import LAWS
from certquad.moments.laws.weights import density_of
from certquad.moments.resolve import resolve_weight, weight_from_label
from certquad.numerics.balls import precision

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore::UserWarning")

LISTED = [(name, shapes) for name, shapes in distcont + distdiscrete if name in LAWS]
OTHER_BRANCHES = [
    *(("genextreme", [c]) for c in (0, 0.3)),
    *(("genpareto", [c]) for c in (0, -0.3)),
    *(("kappa4", [h, k]) for h, k in ((0.5, 0.25), (0.5, -0.125), (-0.5, 0), (0.5, 0))),
    *(("trapezoid", shapes) for shapes in ([0, 0.5], [0.5, 1])),
    *(("tukeylambda", [lam]) for lam in (0, -0.1)),
    *(("pearson3", [0]), ("irwinhall", [1]), ("ncx2", [3, 0]), ("ncx2", [0.9, 2])),
    *(("crystalball", [1, 9]), ("dpareto_lognorm", [0.5, 0.3, 9, 2]), ("mielke", [2, 9])),
    *(("johnsonsu", [0, 3]), ("genhyperbolic", [-1.2, 2, 0]), ("exponweib", [0.5, 1.7])),
]
USABLE = [(name, shapes) for name, shapes in LISTED + OTHER_BRANCHES if not LAWS[name].refusal]
TOO_FEW_MOMENTS = {
    *("alpha", "cauchy", "crystalball", "dpareto_lognorm", "fisk", "foldcauchy", "halfcauchy"),
    *("invgamma", "kappa3", "levy", "levy_l", "loglaplace", "lomax", "mielke", "pareto"),
    *("rel_breitwigner", "skewcauchy", "t"),
}
"""At SciPy's parameters, these have no fifth moment."""


def is_discrete(frozen):
    return isinstance(frozen.dist, stats.rv_discrete)


def scipys_moments(frozen, a, b, centre, count):
    """From SciPy's pdf or pmf, given that the variable lies in [a, b]."""
    if is_discrete(frozen):
        values = np.arange(math.ceil(max(a, -3000)), math.floor(min(b, 3000)) + 1)
        sums = [frozen.pmf(values) @ (values - centre) ** k for k in range(count)]
    else:
        cuts = sorted({a, b, *(x for x in frozen.ppf([0.001, 0.2, 0.8, 0.999]) if a < x < b)})
        sums = [
            sum(
                quad(lambda x, k=k: np.nan_to_num(frozen.pdf(x)) * (x - centre) ** k, *ends)[0]
                for ends in pairwise(cuts)
            )
            for k in range(count)
        ]
    return np.array(sums) / sums[0]


def assert_rule_has_scipys_moments(rule, frozen, a, b, count):
    x, w = rule[0].to_numpy()
    centre = w @ x
    expected = scipys_moments(frozen, a, b, centre, count)
    for k in range(count):
        assert abs(w @ (x - centre) ** k - expected[k]) < 1e-5 * w @ abs(x - centre) ** k, k


def test_scipy_has_no_law_that_the_table_lacks():
    assert len({name for name, _ in LISTED}) >= 131
    assert sum(bool(LAWS[name].refusal) for name in dict(LISTED)) == 6


def test_every_density_is_a_multiple_of_scipys_on_the_same_support():
    for name, shapes in USABLE:
        frozen = getattr(stats, name)(*shapes, loc=-1)
        density = None if is_discrete(frozen) else density_of(describe(frozen))
        if density is None:
            continue
        support, expr = density.interval.outer, parse_density(density.formula)
        ends = [-np.inf if support.a is None else support.a, support.b]
        ends = [np.inf if end is None else float(end) for end in ends]
        assert name == "pearson3" or ends == pytest.approx(frozen.support()), name
        points = np.clip([-1.7, -0.9, -0.6, -0.35, 0.4, 1.3, 5.5], ends[0] + 0.01, ends[1] - 0.01)
        points = np.append(points, np.clip(-0.8, ends[0] + 0.1, ends[1] - 0.1))
        points = points[frozen.pdf(points) > 1e-200]
        with precision(128):
            ours = [float(enclose(expr, arb(x)).log()) for x in points]
        assert len(set(points)) > 1 and np.ptp(ours - frozen.logpdf(points)) < 1e-7, name


@pytest.mark.long
@pytest.mark.parametrize(("name", "shapes"), USABLE, ids=lambda x: str(x)[:24])
def test_a_three_point_rule_has_scipys_moments(name, shapes):
    frozen = getattr(stats, name)(*shapes)
    if name == "bernoulli" or (name in TOO_FEW_MOMENTS and (name, shapes) in LISTED):
        with pytest.raises(InputError, match=r"do not exist|takes only 2 values"):
            certquad.generate(frozen, add=3)
        return
    rule = certquad.generate(frozen, add=3, digits=12)
    rebuilt = weight_from_label(rule.name, rule.weight.support)
    assert (rebuilt.label, rebuilt.support) == (rule.name, rule.weight.support)
    if name == "zipf":  # whose sums converge too slowly
        x, w = rule[0].to_numpy()
        assert [w @ x**k for k in range(6)] == pytest.approx([*map(frozen.moment, range(6))])
    elif (name, shapes) == ("pearson3", (-2,)):  # SciPy gives the whole line as its support
        assert_rule_has_scipys_moments(rule, frozen, -np.inf, 1, 6)
    else:
        assert_rule_has_scipys_moments(rule, frozen, *frozen.support(), 6)


@pytest.mark.long
@pytest.mark.parametrize(("name", "shapes"), dict(USABLE).items(), ids=lambda x: str(x)[:24])
def test_a_law_can_be_moved_and_cut(name, shapes):
    family = getattr(stats, name)
    placing = {"loc": -2} if isinstance(family, stats.rv_discrete) else {"loc": -2, "scale": 1.5}
    frozen = family(*shapes, **placing)
    a, b = (round(float(x), 2) for x in frozen.ppf([0.3, 0.9]))
    b += 2 * is_discrete(frozen)
    if name in ("kstwobign", "tukeylambda"):
        with pytest.raises(InputError, match="no formula for its density, so it cannot be cut"):
            resolve_weight(frozen, support=(a, b))
    else:
        rule = certquad.generate(frozen, add=2, digits=8, support=(a, b))
        assert_rule_has_scipys_moments(rule, frozen, a, b, 4)


@pytest.mark.long
@pytest.mark.parametrize(
    ("text", "frozen", "ends"),
    [
        ("poisson(3)", stats.poisson(3), (2.5, np.inf)),
        ("geom(0.25)", stats.geom(0.25), (3, np.inf)),
        ("nbinom(2.5,0.5,1)", stats.nbinom(2.5, 0.5, 1), (3, np.inf)),
        ("planck(0.5)", stats.planck(0.5), (2, np.inf)),
        ("logser(0.7)", stats.logser(0.7), (3, np.inf)),
        ("zipf(12)", stats.zipf(12), (2, np.inf)),
        ("betanbinom(3,12,2)", stats.betanbinom(3, 12, 2), (1, np.inf)),
        ("skellam(2,3)", stats.skellam(2, 3), (-4, 2)),
        ("skellam(2,3)", stats.skellam(2, 3), (-np.inf, 1)),
        ("dlaplace(1)", stats.dlaplace(1), (-2, np.inf)),
        ("nct(9,1)", stats.nct(9, 1), (0, np.inf)),
        ("ncf(3,19,1)", stats.ncf(3, 19, 1), (1, np.inf)),
        ("normal(1,2)", stats.norm(1, 2), (-np.inf, 0)),
        ("gamma(2,3)", stats.gamma(2, 0, 3), (-1, 4)),
        ("cauchy", stats.cauchy(), (-1, 4)),
    ],
)
def test_a_cut_on_one_side_or_both(text, frozen, ends):
    rule = certquad.generate(text, add=2, digits=8, support=ends)
    assert_rule_has_scipys_moments(rule, frozen, max(ends[0], frozen.support()[0]), ends[1], 4)


@pytest.mark.parametrize(
    ("text", "options", "label", "version"),
    [
        ("norm(1,2)", {}, "normal(1,2)", 1),
        ("normal(loc=1, scale=2)", {}, "normal(1,2)", 1),
        ("normal(sigma=2,mu=1)", {}, "normal(1,2)", 1),
        ("uniform(1,3)", {}, "uniform(1,3)", 1),
        ("uniform(1,scale=3)", {}, "uniform(1,4)", 1),
        ("uniform(b=3,a=1)", {}, "uniform(1,3)", 1),
        ("gamma(2,3)", {}, "gamma(2,3)", 1),
        ("gamma(shape=2,scale=3)", {}, "gamma(2,3)", 1),
        ("gamma(2,loc=3)", {}, "chi2(4,loc=3,scale=1/2)", 2),
        ("pearson3(0.001)", {}, "chi2(8000000,loc=-2000,scale=1/4000)", 2),
        ("t(1e6)", {}, "t(1000000)", 2),
        ("chi2(3)", {}, "gamma(3/2,2)", 1),
        ("chi2(3,1)", {}, "chi2(3,loc=1)", 2),
        ("beta(2,3,1,-2)", {}, "beta(3,2)", 1),
        ("Binomial(5, 0.4)", {}, "binom(5,2/5)", 2),
        ("rayleigh(scale=2)", {}, "chi(2,scale=2)", 2),
        ("lognormal", {}, "lognormal(0,1)", 2),
        ("lognormal(1,1/2,loc=2)", {}, "lognormal(1,1/2,loc=2)", 1),
        ("weibull_max(2)", {}, "gengamma(1,2,scale=-1)", 2),
        ("normal(1,2)", {"support": "0,inf"}, "truncnormal(1,2,0,inf)", 2),
        ("uniform(0,4)", {"support": "1,9"}, "uniform(1,4)", 1),
        ("t(10)", {"support": "-inf,inf"}, "t(10)", 2),
        ("t(10)", {"support": "0,5"}, "t(10) from 0 to 5", 1),
        ("t(10) from 0 to 5", {"support": "1,pi"}, "t(10) from 1 to pi", 1),
        (
            "beta(2,3)",
            {"interval": "1,3", "support": "0,2"},
            "beta(2,3,loc=1,scale=2) from 0 to 2",
            1,
        ),
        ("0.25*norm + 3/4*expon(1)", {}, "1/4*norm + 3/4*expon(loc=1)", 1),
        (
            "1/2*norm + 1/2*uniform(0,2)",
            {"support": "1,4"},
            "1/2*norm + 1/2*uniform(loc=0,scale=2) from 1 to 4",
            1,
        ),
    ],
)
def test_a_name_gets_a_label_that_defines_it(text, options, label, version, tmp_path):
    rule = certquad.generate(text, add=2, digits=8, **options)
    assert (rule.name, rule.certificate.format_version) == (label, version)
    rule.certificate.save(tmp_path / "rule.json")
    assert certquad.load(tmp_path / "rule.json")[0].to_strings(30) == rule[0].to_strings(30)
    again = certquad.generate(pickle.loads(pickle.dumps(rule.weight)), add=2, digits=8)
    assert again.certificate.content == rule.certificate.content


def test_a_reading_that_might_surprise_is_stated():
    assert "pareto(b=9, loc=1, scale=1)" in resolve_weight("pareto(9,1)").notes[0]
    assert resolve_weight("maxwell").notes == ("maxwell is chi(3).",)
    assert resolve_weight("t(10)").notes == ()


def test_poisson_gives_the_charlier_polynomial():
    rule = certquad.generate("poisson(1)", add=3)
    assert [c.lower for c in rule.certificate.levels[0].G] == [-1, 8, -6, 1]


def test_a_rule_with_a_node_on_every_value_has_the_probabilities_as_weights():
    nodes, weights = (rule := certquad.generate("binom(2,1/3)", add=3)[0]).nodes, rule.weights
    for j, probability in enumerate([Fraction(4, 9), Fraction(4, 9), Fraction(1, 9)]):
        assert j in nodes[j] and probability in weights[j]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("t", {}, r"t\(df\) needs a value for df"),
        ("t(1,2,3,4)", {}, "takes 1 parameter"),
        ("t(0)", {}, "df must be greater than 0"),
        ("t(inf)", {}, "not a number"),
        ("t(5)", {}, "from order 5 on do not exist.*cut off the tail"),
        ("t(9,scale=0)", {}, "the scale must not be 0"),
        ("t(9,1,loc=1)", {}, "'loc' is given twice"),
        ("t(df=9,1)", {}, "keywords come last"),
        ("zipf(6)", {}, "from order 5 on do not exist"),
        ("gamma(2,1,3)", {}, r"gamma\(shape,scale\) takes 2"),
        ("uniform(low=0,high=1)", {}, "'low' is no keyword; it has a, b"),
        ("binom(2.5,0.5)", {}, "it needs n whole, and has n = 5/2"),
        ("binom(5,1)", {}, "it needs 0<p<1"),
        ("nhypergeom(5,3,3)", {}, r"it needs n\+r<=M"),
        ("poisson_binom(0.5,2,0.5)", {}, "it needs 0<=p<=1"),
        ("zipfian(1,1e9)", {}, "past the limit"),
        ("vonmises(2)", {}, "write vonmises_line"),
        ("studnet_t(3)", {}, "did you mean student_t"),
        ("expon", {"support": "-2,-1"}, "nothing is left"),
        ("poisson(2)", {"support": "0.5,1.5"}, "takes 1 value only"),
        ("arcsine", {"interval": "0,2"}, "loc= and scale= in its brackets"),
        ("hermite", {"support": "0,inf"}, "density= truncates"),
        ("1/2*hermite + 1/2*norm", {}, "no probability law"),
        ("1/2*norm + 1/3*expon", {}, "must sum to 1, not 5/6"),
        ("1/2*norm + expon", {}, "a mixture is written as"),
        ("1/2*norm + 1/2*t(3)", {}, "from order 3 on do not exist"),
    ],
)
def test_a_refusal_says_why(text, options, message):
    with pytest.raises(InputError, match=message):
        certquad.generate(text, add=3, **options)

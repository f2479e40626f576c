import math

import mpmath as mp
import pytest
from support.mp_rules import quad_moments

import certquad
from certquad import InputError, UndecidedError, limits
from certquad.moments.density import weight as densities
from certquad.moments.resolve import resolve_weight
from certquad.numerics.balls import bounds
from certquad.numerics.enclosure import Enclosure

INF = mp.inf
with mp.workdps(40):
    LOG_3 = mp.log(3)


def density(text, support):
    return resolve_weight(density=text, support=support)


# The formula, the same in mpmath, its support and kinks, and how its moments are to be had.
SOUND = [
    ("-log(x)", lambda x: -mp.log(x), [0, 1], "exact"),
    ("log(1/x)/sqrt(x)", lambda x: -mp.log(x) / mp.sqrt(x), [0, 1], "exact"),
    ("1-abs(x)", lambda x: 1 - abs(x), [-1, 0, 1], "exact"),
    (
        "piecewise((x^2,x<1),(3-2*x,x<1.5))",
        lambda x: min(x * x, 3 - 2 * x) if x < 1.5 else 0,
        [0, 1, 1.5, 2],
        "exact",
    ),
    ("sqrt((1-x)/(1+x))", lambda x: mp.sqrt((1 - x) / (1 + x)), [-1, 1], "exact"),
    (
        "exp(-x²)+exp(-(x-3)²)",
        lambda x: mp.exp(-x * x) + mp.exp(-((x - 3) ** 2)),
        [-INF, 0, 3, INF],
        "exact",
    ),
    ("(1+x**2/9)**-5", lambda x: (1 + x * x / 9) ** -5, [-INF, 0, INF], "exact"),
    ("exp(-x**3/3)", lambda x: mp.exp(-(x**3) / 3), [0, 2, 9], "closed"),
    ("exp(-x**4)", lambda x: mp.exp(-(x**4)), [-INF, -2, 0, 2, INF], "closed"),
    ("x**-3", lambda x: x**-3, [1, 10], "closed"),
    ("(x**2-2)**2*exp(x)", lambda x: (x * x - 2) ** 2 * mp.exp(x), [0, 2], "closed"),
    ("np.exp(-np.log(t)**2)", lambda x: mp.exp(-(mp.log(x) ** 2)), [0, 1, 10, 1000, INF], "closed"),
    ("1/(1+25*x**2)", lambda x: 1 / (1 + 25 * x * x), [-1, 0, 1], "integration"),
    ("sqrt(1-x**2)*exp(x)", lambda x: mp.sqrt(1 - x * x) * mp.exp(x), [-1, 1], "integration"),
    ("log(x)*log(1-x)", lambda x: mp.log(x) * mp.log(1 - x), [0, 1], "integration"),
    ("sin(x)/x", mp.sinc, [0, 3], "integration"),
    ("x**x", lambda x: x**x, [0, 1], "integration"),
    ("abs(sin(x))", lambda x: abs(mp.sin(x)), [0, mp.pi, 5], "integration"),
    ("exp(-1/(1-x**2))", lambda x: mp.exp(-1 / (1 - x * x)), [-1, 0, 1], "integration"),
    ("exp(-x)/(1+x)", lambda x: mp.exp(-x) / (1 + x), [0, 5, INF], "integration"),
    ("max(0,exp(-x)-1/3)", lambda x: max(0, mp.exp(-x) - 1 / mp.mpf(3)), [0, LOG_3, INF], "integr"),
    ("sech(x)", mp.sech, [-INF, -5, 0, 5, INF], "integration"),
]


@pytest.mark.parametrize(("text", "function", "points", "method"), SOUND, ids=lambda x: str(x)[:20])
def test_moments_are_tight_and_agree_with_mpmath(text, function, points, method):
    weight = density(text, (float(points[0]), float(points[-1])))
    assert method in weight.notes[0] and len(weight.notes) == 1
    with mp.workdps(40):
        c = mp.mpf(Enclosure.exactly(weight.centre))
        mass, *raw = quad_moments(function, points, 5)
        m = [1, *(moment / mass for moment in raw)]
        expected = [
            sum(math.comb(k, j) * m[j] * (-c) ** (k - j) for j in range(k + 1)) for k in range(1, 5)
        ]
        balls = [weight.mass(80), *weight.ball_moments(5, 80)[1:]]
        for ball, value in zip(balls, [mass, *expected], strict=True):
            found = Enclosure(*bounds(ball))
            assert found.width < 1e-20
            assert abs(mp.mpf(found) - value) < 1e-18


@pytest.mark.parametrize("text", ["exp(sin(x))*sqrt(x)", "x**-2.5*exp(-1/x)", "abs(x**2-1/2)"])
def test_enclosures_hold_those_of_a_higher_precision(text):
    wide = density(text, "0,1").ball_moments(8, 64)
    narrow = density(text, "0,1").ball_moments(8, 400)
    assert all(a.contains(b) and b.rad() < 2.0**-390 for a, b in zip(wide, narrow, strict=True))


@pytest.mark.parametrize(
    ("text", "support", "message"),
    [
        ("x", "-1,1", "negative at x = -1/2"),
        ("sin(x)", "0,4", "negative at"),
        ("1-1.0001*exp(-1e8*(x-0.3141)**2)", "0,1", "negative at x = 0.314"),
        ("log(x)", "-1,1", "not real"),
        ("1/x", "0,1", "not integrable at x = 0"),
        ("1/x**2", "-1,1", "not integrable at x = 0"),
        ("1/(x**2-2)**2", "0,2", "not integrable: it has a pole near x = 1.41421"),
        ("1", "0,inf", "not integrable at x = inf"),
        ("exp(-x)", "-inf,inf", "not integrable at x = -inf"),
        ("0*x", "0,1", "is 0 on the whole support"),
        ("1/(1+x**2)", "-inf,inf", "from order 1 on do not exist"),
        ("x**-4", "1,inf", "from order 3 on do not exist"),
        ("1/2x", "0,1", r"character 4.*a product needs \*"),
        ("a*x", "0,1", "unknown name"),
        ("struve(x)", "0,1", "the functions are"),
        ("__import__('os').getcwd()", "0,1", "unknown name"),
        ("x.real", "0,1", "unknown name"),
        ("", "0,1", "at its end"),
        ("(" * 100 + "x" + ")" * 100, "0,1", "nested"),
        ("9**9**9**9", "0,1", "past the limit"),
        ("x+" * 3000 + "x", "0,1", "past the limit"),
        ("exp(exp(exp(9)))", "0,1", "past the limit"),
        ("1/(x-x)", "0,1", "divides by zero"),
        ("x", None, "needs support="),
        ([1, 2], "0,1", "must be text"),
    ],
    ids=lambda x: str(x)[:20],
)
def test_bad_densities_are_refused_with_the_cause(text, support, message):
    with pytest.raises(InputError, match=message):
        certquad.generate(density=text, support=support, add=2)


def test_superscripts_make_one_exponent():
    assert density("x²³", "0,1").exact_mass * 24 == 1


@pytest.mark.long
def test_what_cannot_be_proved_is_undecided():
    with pytest.raises(UndecidedError, match="no closed form is known"):
        certquad.generate(density="1/sqrt(abs(x**2-2))", support="0,2", add=2)


def test_symbolic_work_has_a_limit(monkeypatch):
    monkeypatch.setattr(densities, "SYMBOLIC_STEPS", limits.Limit("steps", 100))
    with pytest.raises(UndecidedError, match="limit of 100 steps"):
        density("exp(x)", "0,1")


def test_a_heavy_tail_allows_the_towers_that_its_moments_reach():
    """Student's t with 9 degrees of freedom: the 2-point nodes are ± the standard deviation."""
    rule = certquad.generate(density="(1+x**2/9)**-5", support="-inf,inf", add=2)
    assert [c.lower * 7 for c in rule.certificate.levels[0].G] == [-9, 0, 7]


def test_symmetry_is_proved_so_that_the_middle_node_is_exact():
    rule = certquad.generate(density="exp(cos(x-1))", support="0,2", add=[1, 2])
    assert rule[1].nodes[1] == Enclosure.exactly(1)
    assert rule[1].degree == 5 and rule[1].degree_is_exact

"""Published rules and refutations. `generate` verifies every certificate that it makes."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import special
from support.outcomes import reason_of, rule_of

import certquad


@pytest.mark.parametrize(
    ("tower", "points", "degree", "negative"),
    [  # Genz and Keister (1996), and Bourquin's Kronrod Extensions Library
        ("1,2", 3, 5, 0),
        ("1,2,6", 9, 15, 0),
        ("1,2,6,10", 19, 29, 2),
        ("1,2,6,10,16", 35, 51, 0),
        ("1,2,6,10,18", 37, 55, 0),
        ("1,2,6,10,22", 41, 63, 2),
        ("1,2,6,10,24", 43, 67, 2),
        ("1,2,6,10,16,68", 103, 171, 2),
        ("1,2,8,20", 31, 51, 0),
    ],
)
def test_genz_keister(tower, points, degree, negative):
    formula = certquad.generate("normal(0,1)", tower)[-1]
    assert (formula.points, formula.degree, formula.negative_weights) == (points, degree, negative)
    assert formula.degree_is_exact


def test_a_failing_step_names_its_neighbours_and_keeps_the_levels():
    with pytest.raises(certquad.NoExtensionError, match="level 5: G has 2 non-real") as caught:
        certquad.generate("normal(0,1)", "1,2,6,10,20")
    assert caught.value.alternatives == [16, 18, 22, 24]
    assert caught.value.certificate.tower == (1, 2, 6, 10)
    assert certquad.verify(caught.value.certificate)


@pytest.mark.parametrize("n", range(1, 11))
def test_kronrod_steps_on_unbounded_supports(n):
    """Kahaner and Monegato (1978): Hermite only for n = 1, 2 and 4, and Laguerre never."""
    normal, laguerre = (rule_of(name, [n, n + 1]) for name in ("normal(0,1)", "laguerre"))
    if n in (1, 2, 4):
        assert (normal[1].degree, normal[1].negative_weights) == {1: (5, 0), 2: (7, 0), 4: (13, 2)}[
            n
        ]
    else:
        assert reason_of(normal) == "non-real nodes"
    if n in (3, 5):
        assert n + 1 - normal.certificate.refutation.sturm.roots == n - 1
    assert reason_of(laguerre) == ("nodes outside the support" if n == 1 else "non-real nodes")


def test_gauss_patterson_is_exact_to_63_points_and_goes_on_in_balls():
    rule = certquad.generate("legendre", "1,2,4,8,16,32,64")
    assert [formula.degree for formula in rule] == [1, 5, 11, 23, 47, 95, 191]
    assert [formula.arithmetic for formula in rule] == ["exact"] * 6 + ["ball"]
    assert not any(formula.negative_weights for formula in rule)
    assert rule[2].to_strings(20)[0][-1] == "0.96049126870802028342"  # Patterson (1968)


def test_quadpack():
    nodes, weights = certquad.generate("legendre", "7,8")[-1].to_strings(33)
    assert nodes[-1] == "0.991455371120812639206854697526329"  # dqk15
    assert weights[7] == "0.209482141084727828012999174891714"
    assert [f.degree for f in certquad.generate("legendre", "10,11,22,44")] == [19, 31, 65, 131]


@pytest.mark.parametrize("arithmetic", ["exact", "ball"])
@pytest.mark.parametrize(
    ("name", "reference"),
    [
        ("legendre", special.roots_legendre),
        ("chebyshev1", special.roots_chebyt),
        ("chebyshev2", special.roots_chebyu),
        ("gegenbauer(7/3)", lambda n: special.roots_gegenbauer(n, 7 / 3)),
        ("jacobi(0.25,3)", lambda n: special.roots_jacobi(n, 0.25, 3)),
        ("jacobi(2,3)", lambda n: special.roots_jacobi(n, 2, 3)),
        ("laguerre", special.roots_laguerre),
        ("laguerre(-1/3)", lambda n: special.roots_genlaguerre(n, -1 / 3)),
        ("hermite", special.roots_hermite),
        ("hermite_e", special.roots_hermitenorm),
    ],
)
def test_gauss_formulas_carry_the_textbook_mass(name, reference, arithmetic):
    formula = certquad.generate(name, 19, digits=20, arithmetic=arithmetic)[0]
    (x, w), (nodes, weights) = formula.to_numpy(), reference(19)
    np.testing.assert_allclose(x, nodes, rtol=1e-13, atol=1e-15)
    np.testing.assert_allclose(w, weights, rtol=1e-11)
    assert formula.degree == 37


@pytest.mark.parametrize(
    ("name", "interval", "density", "pieces"),
    [
        ("uniform(-2,5)", None, lambda x: mpmath.mpf(1) / 7, [-2, 5]),
        ("beta(2,3)", "1,3", lambda x: 0.75 * (x - 1) * (3 - x) ** 2, [1, 3]),
        ("legendre", "0,10", lambda x: 1, [0, 10]),
        ("jacobi(1,2)", "0,3", lambda x: (3 - x) * x**2, [0, 3]),
        ("normal(3,1/2)", None, lambda x: mpmath.npdf(x, 3, 0.5), [-20, 0, 3, 6, 26]),
        ("exponential(4)", None, lambda x: 4 * mpmath.exp(-4 * x), [0, 5, mpmath.inf]),
        ("gamma(2,1/2)", None, lambda x: 4 * x * mpmath.exp(-2 * x), [0, 5, mpmath.inf]),
        ("triangular(0,1,4)", None, lambda x: min(x / 2, (4 - x) / 6), [0, 1, 4]),
        ("triangular(0,0,1)", "2,4", lambda x: (4 - x) / 2, [2, 4]),
    ],
)
def test_distributions_and_intervals_against_their_densities(name, interval, density, pieces):
    x, w = certquad.generate(name, 3, interval=interval)[0].to_numpy()
    expected = [float(mpmath.quad(lambda t, k=k: t**k * density(t), pieces)) for k in range(6)]
    np.testing.assert_allclose([w @ x**k for k in range(6)], expected, rtol=1e-12)


def test_fixed_nodes_give_radau_lobatto_and_their_extensions():
    radau = certquad.generate("legendre", 1, fixed_nodes=[-1])[0]
    assert Fraction(1, 3) in radau.nodes[1]
    assert Fraction(3, 2) in radau.weights[1]
    lobatto, kronrod = certquad.generate("legendre", "2,3", fixed_nodes="1,-1")
    assert (lobatto.degree, kronrod.degree) == (5, 9)
    expected = ["11/210", "72/245", "125/294", "16/35"]  # Gander and Gautschi (2000)
    assert all(Fraction(w) in x for w, x in zip(expected, kronrod.weights, strict=False))


def test_fixed_nodes_alone_give_the_interpolatory_formula():
    simpson = certquad.generate("legendre", 0, fixed_nodes="-1,0,1")[0]
    assert all(Fraction(w, 3) in x for w, x in zip((1, 4, 1), simpson.weights, strict=True))
    assert simpson.certificate.levels[0].first_missed.order == 4
    assert Fraction(-2, 15) in simpson.certificate.levels[0].first_missed.error  # 1/5 - 1/3


def test_a_weight_that_is_exactly_zero():
    """Two Gauss nodes already reach degree 3, so a fixed node beside them has no work to do."""
    level = certquad.generate("legendre", 2, fixed_nodes="-1,0").certificate.levels[0]
    assert level.zero_weights == 1
    assert level.rows[0].weight == certquad.Enclosure.exactly(0)


@pytest.mark.parametrize("arithmetic", ["auto", "ball"])
@pytest.mark.parametrize(
    ("name", "fixed", "tower", "reason"),
    [
        ("legendre", "", "1,1", "no solution"),  # 0 · g = -1/3
        ("chebyshev2", "-1/2,1/2", "1", "redundant"),  # the fixed nodes are the Gauss nodes
        ("chebyshev2", "-1,-1/2", "1,2", "repeated node"),
        ("legendre", "-1,1/2", "1", "shared node"),  # G = t + 1
        ("legendre", "-1/2", "1,2", "non-real nodes"),
        ("laguerre", "", "1,2", "nodes outside the support"),  # G = t² - 4t - 2
    ],
)
def test_every_reason_for_a_refutation(name, fixed, tower, reason, arithmetic):
    rule = rule_of(name, tower, fixed_nodes=fixed, arithmetic=arithmetic)
    assert reason_of(rule) == reason
    assert reason in certquad.verify(rule.certificate).claim[-1]


@pytest.mark.parametrize(
    ("name", "positive", "tower"),
    [
        ("normal(0,1)", False, (1, 2, 6, 10)),
        ("normal(0,1)", True, (1, 2, 6)),
        ("legendre", False, (1, 2, 4, 8)),
        ("beta(1/2,1/2)", False, (1, 2, 4, 6, 12)),
    ],
)
def test_auto_takes_the_smallest_valid_step(name, positive, tower):
    steps = [1, 2] + ["auto"] * (len(tower) - 2)
    assert certquad.generate(name, steps, positive=positive).tower == tower


def test_negative_weights_are_refused_on_request():
    with pytest.raises(certquad.NoExtensionError, match="gives 2 negative weights"):
        certquad.generate("normal(0,1)", "1,2,6,10", positive=True)


def test_nodes_far_from_zero_and_close_together():
    formula = certquad.generate("normal(1e30,1e-30)", "1,2", digits=80)[-1]
    offset = (formula.nodes[2].midpoint - 10**30) * 10**30
    assert abs(offset**2 - 3) < 1e-15
    assert Fraction(1, 6) in formula.weights[0]


def test_a_single_vast_node():
    node = certquad.generate("lognormal(498,2)", 1, digits=5)[0].to_strings()[0][0]
    assert node == mpmath.nstr(mpmath.exp(500), 5)  # the mean


@pytest.mark.long
def test_the_511_point_formula():
    rule = certquad.generate("legendre", [2**k for k in range(9)])
    assert [formula.degree for formula in rule][-2:] == [383, 767]
    x, w = rule[-1].to_numpy()
    assert w.min() > 0
    assert abs(w @ np.cos(300 * x) - np.sin(300) / 150) < 1e-13

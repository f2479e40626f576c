"""Rules for weight functions with no table, held against an independent computation."""

from fractions import Fraction

import mpmath as mp
import pytest
from support.mp_rules import assert_agrees, quad_moments, tower_formula

import certquad

CASES = {
    "log": (
        {"density": "-log(x)", "support": "0,1"},
        lambda n: [1 / mp.mpf(k + 1) ** 2 for k in range(n)],
        [[12], [2, 3], [1, 2, 6]],
    ),
    "quartic": (
        {"density": "exp(-x**4)", "support": "-inf,inf"},
        lambda n: [mp.gamma(mp.mpf(k + 1) / 4) / 2 * (1 - k % 2) for k in range(n)],
        [[12], [1, 2, 4]],
    ),
    "lognormal": (
        {"weight": "lognormal(1/2,1/4)"},
        lambda n: [mp.exp(mp.mpf(k) / 2 + mp.mpf(k * k) / 32) for k in range(n)],
        [[12], [1, 2, "auto"]],
    ),
    "truncnormal": (
        {"weight": "truncnormal(0,1,-1,2)"},
        lambda n: quad_moments(lambda x: mp.npdf(x) / (mp.ncdf(2) - mp.ncdf(-1)), [-1, 2], n),
        [[8], [1, 2, 4]],
    ),
    "no closed form": (
        {"density": "exp(sin(x))", "support": "0,1"},
        lambda n: quad_moments(lambda x: mp.exp(mp.sin(x)), [0, 1], n),
        [[8], [1, 2, 4]],
    ),
    "halfnormal": (
        {"weight": "halfnormal(3)"},
        lambda n: [18 ** mp.mpf(k / 2) * mp.gamma((k + 1) / 2) / mp.sqrt(mp.pi) for k in range(n)],
        [[10]],
    ),
    "weibull": (
        {"weight": "weibull(2.5,3)"},
        lambda n: [3**k * mp.gamma(1 + mp.mpf(2 * k) / 5) for k in range(n)],
        [[10]],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_gauss_rules_and_towers_agree_to_30_digits_and_verify(case):
    request, moments_of, towers = CASES[case]
    rules = [certquad.generate(add=tower, digits=35, **request) for tower in towers]
    with mp.workdps(80):
        moments = moments_of(2 * max(rule[-1].points for rule in rules))
        for rule in rules:
            assert_agrees(rule[-1], *tower_formula(moments, rule.tower))
            verdict = certquad.verify(rule.certificate)
            assert verdict and bool(verdict.hypothesis) == ("density" in request)


@pytest.mark.parametrize(
    ("density", "end"), [("x**-3", 10), ("x**(-5/2)", 1000), ("1.16/x**2.16", 10**6)]
)
def test_a_40_point_rule_for_a_truncated_pareto_law_lies_inside_its_support(density, end):
    rule = certquad.generate(density=density, support=(1, end), add=40)
    assert rule.verified and (rule[0].points, rule[0].degree) == (40, 79)
    assert all(node.lower > 1 and node.upper < end for node in rule[0].nodes)
    assert all(weight.lower > 0 for weight in rule[0].weights)


def test_nodes_that_span_many_orders_of_magnitude():
    """Stieltjes–Wigert: the orthogonal polynomials of lognormal(0,1) have a known trace."""
    n, formula = 20, certquad.generate("lognormal(0,1)", add=20)[0]
    with mp.workdps(60):
        q = mp.e
        trace = q ** (n - mp.mpf(1) / 2) * (q**n - 1) / (q - 1)
        assert mp.almosteq(mp.fsum(map(mp.mpf, formula.nodes)), trace, 1e-45)
    assert formula.weights[-1].upper < Fraction(1, 10**300)

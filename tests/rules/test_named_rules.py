"""Rules by name, each against a closed form or another library's table."""

import json

import chaospy
import mpmath as mp
import numpy as np
import pytest
import scipy.integrate
import scipy.special
from support.mp_rules import assert_agrees, tower_formula
from support.published import command as run

import certquad
from certquad.construct.named import RULES


def named(rule, points, weight="legendre", **options):
    return certquad.generate(weight, rule=rule, points=points, digits=35, **options)[-1]


def assert_close(formula, nodes, weights):
    x, w = formula
    np.testing.assert_allclose(x, np.ravel(nodes), rtol=1e-13, atol=1e-15)
    np.testing.assert_allclose(w, weights, rtol=1e-11)


def interpolatory(nodes):
    n = len(nodes)
    powers = mp.matrix([[x**k for x in nodes] for k in range(n)])
    return list(mp.lu_solve(powers, mp.matrix([mp.mpf(1 + (-1) ** k) / (k + 1) for k in range(n)])))


@pytest.fixture(autouse=True)
def _precise():
    with mp.workdps(80):
        yield


def test_gauss_is_the_default_rule():
    assert_close(named(None, 9, "laguerre"), *scipy.special.roots_laguerre(9))
    assert_close(named("gauss", 12, "hermite"), *scipy.special.roots_hermite(12))


@pytest.mark.parametrize("n", [2, 3, 7])
def test_lobatto_and_radau(n):
    inner = scipy.special.roots_jacobi(n - 2, 1, 1)[0] if n > 2 else []
    x = np.array([-1, *inner, 1])
    weights = 2 / (n * (n - 1) * scipy.special.eval_legendre(n - 1, x) ** 2)
    assert_close(named("lobatto", n), x, weights)
    x = np.array([-1, *scipy.special.roots_jacobi(n - 1, 0, 1)[0]])
    weights = (1 - x) / (n * scipy.special.eval_legendre(n - 1, x)) ** 2
    assert_close(named("radau", n), x, weights)
    assert_close(named("radau", n, fixed_nodes=[1]), -x[::-1], weights[::-1])


@pytest.mark.parametrize(
    ("rule", "points", "tower"),
    [("kronrod", 21, (10, 11)), ("patterson", 15, (1, 2, 4, 8)), ("patterson", 43, (10, 11, 22))],
)
def test_kronrod_and_patterson(rule, points, tower):
    moments = [mp.mpf(1 + (-1) ** k) / (k + 1) for k in range(2 * points)]
    assert_agrees(named(rule, points), *tower_formula(moments, tower), 25)


@pytest.mark.parametrize("n", [1, 2, 3, 4, 5, 12, 17])
@pytest.mark.parametrize("rule", ["clenshaw-curtis", "fejer1", "fejer2"])
def test_rules_on_cosines(rule, n):
    angles = {
        "clenshaw-curtis": [mp.mpf(k) / (n - 1) if n > 1 else 0.5 for k in range(n)],
        "fejer1": [(k + mp.mpf(0.5)) / n for k in range(n)],
        "fejer2": [mp.mpf(k + 1) / (n + 1) for k in range(n)],
    }[rule]
    nodes = [-mp.cospi(angle) for angle in angles]
    formula = named(rule, n)
    assert_agrees(formula, nodes, interpolatory(nodes))
    assert (formula.degree, formula.degree_is_exact) == (n - 1 + n % 2, True)


def test_a_grid_moves_with_the_interval():
    assert_close(
        named("clenshaw-curtis", 9, "uniform(2,5)"),
        *chaospy.quadrature.clenshaw_curtis(8, chaospy.Uniform(2, 5)),
    )


def test_newton_cotes():
    assert_close(
        named("newton-cotes", 9), np.linspace(-1, 1, 9), scipy.integrate.newton_cotes(8, 1)[0] / 4
    )


@pytest.mark.parametrize(("order", "n"), enumerate([1, 3, 7, 9, 17, 19, 31]))
def test_genz_keister_with_the_sizes_between(order, n):
    x, w = chaospy.quadrature.genz_keister_16(order)
    ours = named("genz-keister", n, "normal(0,1)").to_numpy()
    np.testing.assert_allclose(ours[0], x[0], atol=1e-14)
    np.testing.assert_allclose(ours[1], w, rtol=1e-9)


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_audits_as_itself_and_keeps_its_title(rule, tmp_path):
    weight, n = ("hermite", 17) if rule == "genz-keister" else ("legendre", 31)
    n = 9 if rule == "newton-cotes" else 21 if rule == "kronrod" else n
    formula = named(rule, n, weight)
    (table,) = certquad.audit(formula.to_strings(30)).tables
    assert (table.verdict, table.rule, table.points) == ("correct", rule, n)
    formula.rule.save(tmp_path / "rule.json")
    title = certquad.load(tmp_path / "rule.json").title
    assert title == formula.title and title.startswith(f"{n}-point ")
    assert rule[:3] in title.lower()


@pytest.mark.parametrize(
    ("weight", "add", "title"),
    [
        ("legendre", "7,8", "15-point Gauss–Kronrod rule"),
        ("normal(3,2)", "1,2,6", "9-point Genz–Keister rule"),
        ("legendre", "1,2,8", None),
    ],
)
def test_a_tower_is_named_only_if_it_is_standard(weight, add, title):
    assert certquad.generate(weight, add, digits=5).title == title


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("legendre --rule kronrod --points 20", "19 and 21"),
        ("legendre --rule patterson --points 60", "31 and 63"),
        ("legendre --rule patterson --points 11", "--add 2,3,6"),
        ("legendre --rule lobatto --points 1", "nearest size is 2"),
        ("hermite --rule genz-keister --points 39", "37 and 41"),
        ("hermite --rule genz-keister --points 200", "nearest size is 103"),
        ("legendre --rule genz-keister --points 9", "normal"),
        ("laguerre --rule lobatto --points 4", "two finite ends"),
        ("hermite --rule radau --points 4", "a finite end"),
        ("legendre --rule simpson --points 3", "clenshaw-curtis"),
        ("legendre --rule gauss", "--points"),
        ("legendre", "--points"),
        ("legendre --points 3 --add 3", "not by both"),
        ("legendre --rule lobatto --points 3 --fixed-nodes 0", "its own nodes"),
        ("legendre --fixed-polynomial 1,0,2 --add 0", "expanded polynomial"),
        ("legendre --fixed-polynomial x*t --add 0", "expanded polynomial"),
        ("legendre --fixed-polynomial 3 --add 0", "not a polynomial"),
    ],
)
def test_a_request_that_cannot_be_met_names_what_can(arguments, words):
    result = run("generate", *arguments.split())
    assert result.exit_code == 2 and words in result.stderr


@pytest.mark.parametrize(
    ("add", "hint"),
    [("10,21", "21 nodes in all, use --add 10,11"), ("1,3,7,15", "use --add 1,2,4,8")],
)
def test_sizes_given_for_steps_are_answered_with_the_tower(add, hint):
    result = run("generate", "legendre", "--add", add, "--digits", 5)
    assert result.exit_code == 1
    assert f"adding {add.split(',')[1]} nodes" in result.stderr and hint in result.stderr


def test_a_polynomial_gives_the_nodes_to_start_from():
    arguments = "legendre --fixed-polynomial 3*x^2-1 --add 3 --digits 20 --json"
    level = json.loads(run("generate", *arguments.split()).stdout)["levels"][0]
    assert (level["nodes"], level["weights"]) == named("kronrod", 5).to_strings(20)

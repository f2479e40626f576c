"""Gauss formulas that are proved from Pearson's equation, and the Jacobi matrix behind that."""

import math
import random
from fractions import Fraction
from itertools import combinations, product
from types import SimpleNamespace

import pytest
from support.certificates import answer, around, at, changed, ends, generated, with_roots
from support.recurrences import golub_welsch, hermite, laguerre, legendre

from certquad.verifier import approx, checks, classical, leading_levels
from certquad.verifier.arithmetic import Ball, Interval, ball, span
from certquad.verifier.claims import Row
from certquad.verifier.pearson import Pearson
from certquad.verifier.verdict import UndecidedError
from certquad.verifier.zones import Zones

LEVEL, ROWS = "levels.0.", "levels.0.formula."
UNIT = -40


def holds(balls, values):
    return all(span(x).holds(value) for x, value in zip(balls, values, strict=True))


def jacobi_0_1(n):
    """For 1 + t on [-1, 1]."""
    return [
        (Fraction(1, (2 * k + 1) * (2 * k + 3)), Fraction(k * (k + 1), (2 * k + 1) ** 2))
        for k in range(n)
    ]


def moved(pairs, step):
    return [(alpha + step, beta) for alpha, beta in pairs]


FAMILIES = {
    "legendre": ((1, 0, -1), (0, -2), legendre),
    "hermite": ((1, 0, 0), (0, -1), hermite),
    "laguerre": ((0, 1, 0), (1, -1), laguerre),
    "only σ is even": ((1, 0, -1), (1, -3), jacobi_0_1),
    "only τ is odd": ((1, 1, 0), (0, -1), lambda n: moved(laguerre(n), -1)),
    "σ is negative": ((0, -2, 1), (-2, 2), lambda n: moved(legendre(n), 1)),
}
"""σ, τ, and the recurrence in closed form."""


def level_near(nodes, weights, centre):
    """Claims so narrow that their middles are the guesses."""
    tiny = Fraction(1, 10**12)
    rows = [
        Row(1, Interval(x + centre - tiny, x + centre + tiny), Interval(w, w + w * tiny))
        for x, w in zip(nodes, weights, strict=True)
    ]
    return SimpleNamespace(points=len(rows), rows=rows)


@pytest.mark.parametrize("n", [2, 5])
@pytest.mark.parametrize("name", FAMILIES)
def test_whatever_is_guessed_the_balls_hold_the_formula(name, n):
    sigma, tau, recurrence = FAMILIES[name]
    alphas, betas = zip(*recurrence(n + 1), strict=True)
    nodes, weights = golub_welsch(alphas[:n], betas[:n])
    nodes = [x if abs(x) > 1e-50 else 0 for x in nodes]
    discriminant = math.prod((x - y) ** 2 for x, y in combinations(nodes, 2))
    distances = [min(abs(x - y) for y in nodes if y != x) for x in nodes]
    chance, centre, proved = random.Random(n), Fraction(7, 3), []
    for eta in [0, Fraction(1, 10**6), Fraction(1, 100), *[Fraction(1, 9), Fraction(1, 8)] * 4]:
        guesses = [
            x + chance.choice([-1, 1]) * eta * d / n for x, d in zip(nodes, distances, strict=True)
        ]
        try:
            found = classical.enclose_classical(
                level_near(guesses, weights, centre), Pearson(sigma, tau), centre
            )
        except UndecidedError:
            continue
        proved.append(eta)
        assert holds(found.nodes, nodes)
        assert holds(found.weights, weights)
        assert holds([*found.errors, found.discriminant], [math.prod(betas[1:]), discriminant])
        if not eta:
            assert all(span(w).radius < 1e-12 * span(w).lower for w in found.weights)
    assert proved[0] == 0 and max(proved) >= Fraction(1, 100)


def test_G_is_given_about_any_origin_exactly_or_in_balls():
    """He_3(s) = s³ - 3s, where s = t - 5. In u = t - 7 that is u³ + 6u² + 9u + 2."""
    level = level_near(*golub_welsch(*zip(*hermite(3), strict=True)), 5)
    G = classical.enclose_classical(level, Pearson((1, 0, 0), (0, -1)), Fraction(5)).G
    assert G(Fraction(7), None) == [2, 9, 6, 1]
    assert holds(G(Fraction(7), 50), [2, 9, 6, 1])
    assert all(isinstance(c, Ball) for c in G(Fraction(7), 50))


def enclosed(roots, guesses, is_symmetric=False, bits=100):
    G = [ball(c, bits) for c in with_roots(roots)]
    zones = Zones([round(Fraction(y) * 2**-UNIT) for y in guesses], is_symmetric)
    return classical.roots_and_slopes(G, zones, UNIT)


@pytest.mark.parametrize("bits", [12, 100])
@pytest.mark.parametrize("roots", [[0, 1], [-3, -2, -1], [-1, 0, 1, 2], [0, 1, 3, 9]])
def test_roots_and_slopes_are_held_up_to_the_edge_of_each_zone(roots, bits):
    slopes = [math.prod(abs(x - y) for y in roots if y != x) for x in roots]
    for sides in product([-1, 1], repeat=len(roots)):
        eta = Fraction(1, 6)
        while True:  # down to the first guesses that are let in
            guesses = [x + side * eta / len(roots) for x, side in zip(roots, sides, strict=True)]
            try:
                found = enclosed(roots, guesses, bits=bits)
                break
            except UndecidedError:
                eta -= Fraction(1, 100)
                assert eta > Fraction(1, 20)
        assert holds(found[0], roots)
        assert holds(found[1], slopes)


def test_a_root_is_exactly_0_only_if_G_is_0_there():
    assert enclosed([0, 1], [0, 1])[0][0] == 0
    assert holds(enclosed(["1/1000", 1], [0, 1])[0], [Fraction(1, 1000), 1])


@pytest.mark.parametrize(
    ("roots", "guesses", "is_symmetric"),
    [
        ([-1, 1], ["0.999", "1.001"], False),  # both are near one root
        ([-1, 1], ["-1.001", -1], False),
        ([0, 500, 1000], [0, 1, 1000], False),  # the third gives the second no room
        ([0, 500, 1000], [0, 999, 1000], False),
        ([-1, 1], [1, 1], False),
        ([0, 1], [0, 0], False),  # Newton's step is exactly 0, and so is the distance
        ([-1, 1], [1, -1], False),
        ([-1, 0, 1], [-1, 1, 0], False),
        ([-1, 1], [-2, -1], True),  # mirroring puts them out of order
        ([-1, 0, 1], [-9, -8, 0], True),
        ([-1, 1], [0, 1], False),  # G' is exactly 0
        ([-1, 1], [-1, 0], True),
    ],
)
def test_guesses_must_lie_near_different_roots_in_order(roots, guesses, is_symmetric):
    with pytest.raises(UndecidedError, match="no node is found"):
        enclosed(roots, guesses, is_symmetric)


@pytest.mark.parametrize("middle", [-7, 7])
def test_the_blur_is_four_times_eta_and_eta_is_below_an_eighth(middle):
    step = Ball(middle, 3, UNIT)  # for 5 points, some root is within 50 units
    for distance in range(401, 410):
        lower, upper = span(classical._blur(step, 5, distance, UNIT))
        assert 1 - lower == upper - 1
        assert Fraction(200, distance) <= upper - 1 < Fraction(201, distance)
    with pytest.raises(UndecidedError):
        classical._blur(step, 5, 400, UNIT)


@pytest.mark.parametrize(
    ("guesses", "is_symmetric", "to_prove"),
    [
        ([1, 5, 7, 17], False, [(0, 1, 4), (1, 5, 2), (2, 7, 2), (3, 17, 10)]),
        ([-9, -8, 2, 12], True, [(2, 2, 4), (3, 12, 10)]),
        ([-9, -8, 1, 3, 12], True, [(2, 0, 3), (3, 3, 3), (4, 12, 9)]),
    ],
)
def test_a_zone_is_measured_to_the_nearest_guess_or_mirror_image(guesses, is_symmetric, to_prove):
    assert Zones(guesses, is_symmetric).to_prove == to_prove


def test_values_are_mirrored_about_the_middle():
    assert Zones([1, 2, 3, 4], True).mirror([5, 6], -1) == [-6, -5, 5, 6]
    assert Zones([1, 2, 3, 4, 5], True).mirror([4, 5, 6]) == [6, 5, 4, 5, 6]
    assert Zones([1, 2], False).mirror([5, 6], -1) == [5, 6]


@pytest.mark.parametrize(("exponent", "middle"), [(-3, 404), (0, 50), (2, 12)])
def test_a_guess_is_the_middle_of_its_claim(exponent, middle):
    assert approx.approx_middle(Interval(Fraction(1, 3), Fraction(302, 3)), exponent) == middle


@pytest.fixture
def tried(monkeypatch):
    """The answer of the verifier without the moments, and the methods that it tried for it."""
    names = []

    def record(module, function, name):
        method = getattr(module, function)
        monkeypatch.setattr(module, function, lambda *x: names.append(name) or method(*x))

    def refuse(*_):
        raise UndecidedError("left to the moments")

    def run(document):
        names.clear()
        return answer(document), *names

    record(classical, "enclose_classical", "polynomial")
    record(leading_levels, "enclose_gauss", "matrix")
    monkeypatch.setattr(checks, "Moments", refuse)
    return run


VALUES = [ROWS + "0.node", ROWS + "7.node", ROWS + "2.weight", LEVEL + "first_missed.error"]
RULES = [
    ("jacobi(1/2,-1/3)", "8", {}),
    ("legendre", "9", {"arithmetic": "ball"}),
    ("gamma(3/2,2)", "8", {"arithmetic": "ball"}),
    ("normal(1e9,1e8)", "8", {"arithmetic": "ball"}),
]


@pytest.mark.parametrize(("weight", "add", "options"), RULES)
def test_the_polynomial_serves_up_to_its_limit_and_the_matrix_beyond(
    monkeypatch, tried, weight, add, options
):
    document = generated(weight, add, digits=16, **options)
    for most, method in [(int(add), "polynomial"), (int(add) - 1, "matrix")]:
        monkeypatch.setattr(classical, "MOST_POINTS", most)
        assert tried(document) == ("verified", method)
        for path in VALUES:
            lower, upper = ends(at(document, path))
            width = upper - lower or upper / 10**30
            for step in (-width, width):
                false = changed(document, {path: [str(lower + step), str(upper + step)]})
                assert tried(false)[0].startswith("rejected")


def test_a_formula_with_a_fixed_node_goes_to_the_matrix_at_once(tried):
    assert tried(generated("gamma(3/2,2)", "7", fixed_nodes="0")) == ("verified", "matrix")


def test_the_precision_pays_for_what_horners_rule_cancels(tried):
    document = generated("laguerre", "100", arithmetic="ball", digits=16)
    assert tried(document) == ("verified", "polynomial")


def test_an_undecided_first_attempt_falls_back_to_the_matrix(tried):
    """The claim is true, but its middle is too far from the node for a sharp weight."""
    document = generated("legendre", "9", arithmetic="ball", digits=16)
    lower, _ = at(document, ROWS + "8.node")
    wide = changed(document, {ROWS + "8.node": [lower, "0.97"], LEVEL + "digits": 0})
    assert tried(wide) == ("verified", "polynomial", "matrix")


def test_a_node_that_is_claimed_at_a_root_of_the_derivative_is_not_verified():
    document = generated("legendre", "8", arithmetic="ball")
    assert answer(changed(document, {ROWS + "4.node": around(0, "1e-9")})).startswith("rejected")


@pytest.mark.long
@pytest.mark.parametrize("weight", ["hermite", "legendre", "laguerre(-9/10)", "jacobi(20,-1/2)"])
def test_the_polynomial_proves_its_largest_formulas_at_once(tried, weight):
    document = generated(weight, str(classical.MOST_POINTS), arithmetic="ball", digits=16)
    assert tried(document) == ("verified", "polynomial")

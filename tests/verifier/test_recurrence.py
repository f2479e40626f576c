"""Levels that are proved from the recurrence: true ones, false ones, and bad guesses."""

import random
from fractions import Fraction
from itertools import islice, product

import pytest
from support import recurrences
from support.certificates import (
    REMOVED,
    answer,
    around,
    at,
    changed,
    ends,
    generated,
    paths,
    verdict_on,
)
from support.recurrences import charlier, golub_welsch, hermite, laguerre, legendre, rounded

from certquad.verifier import approx, checks, eigenvalues, krawczyk, leading_levels
from certquad.verifier.arithmetic import Ball, Interval, ball, span
from certquad.verifier.eigenvalues import JacobiMatrix, NodeNotFoundError
from certquad.verifier.pearson import Pearson, require_ratio
from certquad.verifier.recurrence import Recurrence
from certquad.verifier.verdict import RejectedError, UndecidedError

pytestmark = pytest.mark.filterwarnings("ignore:.*each of the two rows")
UNPROVED = "undecided: left to the moments"
SHIFTED = [(Fraction(1, 2), beta / 4) for _, beta in legendre(12)]


def stated(pairs, digits=None, **options):
    return {"recurrence": tuple(rounded(pairs, digits) if digits else pairs), **options}


REQUESTS = {
    "gauss": ("jacobi(1/2,-1/3)", "8", {}),
    "symmetric": ("legendre", "9", {"arithmetic": "ball"}),
    "radau": ("gamma(3/2,2)", "7", {"fixed_nodes": "0"}),
    "lobatto": ("beta(2,3)", "6", {"fixed_nodes": "0,1", "arithmetic": "ball"}),
    "symmetric lobatto": ("uniform(1,4)", "7", {"fixed_nodes": "1,4"}),
    "symmetric radau": ("uniform(1,4)", "8", {"fixed_nodes": "1"}),
    "right radau": ("legendre", "7", {"fixed_nodes": "1", "arithmetic": "ball"}),
    "exact": (None, "6", stated(SHIFTED[:8], support="0,1", fixed_nodes="0,1")),
    "one node": (None, "1", stated(laguerre(2), 12, support="0,inf")),
    "rounded": (None, "3", stated(laguerre(4), 12, support="0,inf")),
    "at least": (None, "2", stated(laguerre(2), 12, support="0,inf")),
    "rounded radau": (None, "2", stated(laguerre(4), 12, support="0,inf", fixed_nodes="0")),
    "rounded lobatto": (None, "3", stated(legendre(5), 12, support="-1,1", fixed_nodes="-1,1")),
    "nested": (None, "1,2", stated(SHIFTED[:4], 12, support="0,1", fixed_nodes="0")),
    "nested symmetric": (None, "2,3", stated(legendre(6), 12, support="-1,1")),
    "lopsided": (None, "3", stated([(0, 1), (0, 2), (1, 3), (0, 4)], 12)),
    "lopsided lobatto": (
        None,
        "3",
        stated([(0, 1), (0, 2), (1, 3), (0, 4)], 12, fixed_nodes="-9,9"),
    ),
    "lopsided ends": (None, "3", stated(legendre(5), 12, fixed_nodes="-1,2")),
    "one more": (None, "1", stated(legendre(4), 12, fixed_nodes="-1,1/4,1")),
    "fixed": (None, "0", stated(legendre(3), 12, support="-1,1", fixed_nodes="-1/2,0,1/4")),
}


def certificate(name):
    weight, add, options = REQUESTS[name]
    return generated(weight, add, **options)


@pytest.fixture
def alone(monkeypatch):
    """The answer of the verifier if it may not turn to the moments."""

    def refuse(*_):
        raise UndecidedError("left to the moments")

    monkeypatch.setattr(checks, "Moments", refuse)
    return lambda name, changes={}: answer(changed(certificate(name), changes))


@pytest.mark.parametrize("name", REQUESTS)
def test_the_recurrence_alone_proves_a_true_level(alone, name):
    assert alone(name) == "verified"


def falsehoods(document, path):
    """What can stand at the path to make the certificate false, but only just."""
    *_, parent, key = ["", *path.split(".")]
    value = at(document, path)
    if key == "digits":
        return [value + 1]
    if key == "degree" and at(document, path.replace(key, "first_missed")) is None:
        return [value - 1, value + 1]
    if type(value) is int:
        return [value - 1, value + 1]
    if parent in ("G", "moments", "alpha", "beta", "fixed_nodes") or key in VALUES:
        lower, upper = ends(value)
        step = max(upper - lower, Fraction(1, 10**30))
        step = Fraction(1, 10**3) if parent in ("alpha", "beta", "fixed_nodes") else step
        moved = [[str(lower + side * step), str(upper + side * step)] for side in (-1, 1)]
        return moved if isinstance(value, list) else [pair[0] for pair in moved]
    return []


VALUES = ("node", "weight", "resultant", "discriminant", "error")


def check_each_false_value(name, is_tried):
    document = certificate(name)
    claims = [p for p in paths(document) if "hints" not in p and p not in ("version", "weight")]
    tried = [(path, x) for path in filter(is_tried, claims) for x in falsehoods(document, path)]
    assert len(tried) > 30
    for path, false in tried:
        assert answer(changed(document, {path: false})).startswith("rejected"), (path, false)


@pytest.mark.parametrize("name", ["gauss", "rounded lobatto", "nested symmetric"])
def test_false_values_at_the_start_of_each_list_are_rejected(name):
    check_each_false_value(
        name, lambda path: not set(path.split(".")) & set("23456789") and ".1" not in path[-3:]
    )


@pytest.mark.long
@pytest.mark.parametrize("name", REQUESTS)
def test_each_false_value_is_rejected(name):
    check_each_false_value(name, bool)


def widened(name, path, factor):
    lower, upper = ends(at(certificate(name), path))
    return {path: around((lower + upper) / 2, (upper - lower) * Fraction(factor) / 2)}


def moved(name, path, step):
    return {path: [str(end + Fraction(step)) for end in ends(at(certificate(name), path))]}


LEVEL, ROWS, TOP = "levels.0.", "levels.0.formula.", "levels.1."
FORGERIES = [
    ("gauss", lambda n: moved(n, ROWS + "3.node", "1/20"), "node 4 is not where it is claimed"),
    ("symmetric", lambda n: moved(n, ROWS + "0.node", "1/100"), "node 1 is not what is claimed"),
    ("symmetric", {ROWS + "4.node": "1e-40"}, "node 5 is not what is claimed"),
    ("gauss", {ROWS + "1.node": ["-1", "1"]}, "node 2 does not lie after node 1"),
    ("gauss", {ROWS + "1.weight": "0"}, "weight 2 is not what is claimed"),
    (
        "gauss",
        {ROWS + "1.weight": ["0", "1"], LEVEL + "digits": 0},
        "the claim of weight 2 holds 0",
    ),
    ("gauss", {ROWS + "7": REMOVED}, "the rows do not match the tower"),
    ("gauss", {LEVEL + "points": 9}, "the number of points is wrong"),
    ("gauss", {LEVEL + "points": 7, ROWS + "7": REMOVED}, "the number of points is wrong"),
    ("radau", {ROWS + "1.level": 0}, "the rows do not match the tower"),
    ("radau", {ROWS + "0.level": 1}, "the rows do not match the tower"),
    ("radau", {ROWS + "3.level": 2}, "the rows do not match the tower"),
    ("gauss", {LEVEL + "sturm.roots": 7}, "the Sturm count is wrong"),
    ("gauss", {LEVEL + "sturm.roots": 9}, "the Sturm count is wrong"),
    ("gauss", {LEVEL + "negative_weights": 1}, "the signs of the weights differ"),
    ("fixed", {LEVEL + "negative_weights": 0}, "the signs of the weights differ"),
    ("gauss", {LEVEL + "digits": 30}, "is too wide for its digits"),
    ("gauss", {LEVEL + "G.8": "2"}, "G is not monic of degree p"),
    ("gauss", {LEVEL + "G.0": REMOVED}, "G is not monic of degree p"),
    ("gauss", {LEVEL + "G": ["0"] * 9 + ["1"]}, "G is not monic of degree p"),
    ("gauss", {LEVEL + "G.0": ["-1", "1"]}, "an exact step has an enclosed coefficient"),
    ("gauss", {LEVEL + "G.0": "1"}, "coefficient 0 of G is not what is claimed"),
    ("exact", {LEVEL + "G.5": "1"}, "coefficient 5 of G is not what is claimed"),
    ("rounded", {LEVEL + "arithmetic": "exact"}, "an exact step follows inexact data"),
    ("radau", {LEVEL + "resultant": "1"}, "the resultant is not what is claimed"),
    ("gauss", {LEVEL + "discriminant": "1"}, "the discriminant is not what is claimed"),
    ("gauss", {LEVEL + "degree": 14, LEVEL + "first_missed": None}, "less than the step reaches"),
    (
        "gauss",
        {LEVEL + "degree": 16, LEVEL + "first_missed": None},
        "the degree is less than claimed",
    ),
    ("gauss", {LEVEL + "first_missed.order": 15}, "does not follow the degree"),
    ("gauss", {LEVEL + "first_missed.order": 17}, "does not follow the degree"),
    ("gauss", {LEVEL + "first_missed.error": ["-1", "1"]}, "the claim of the first error holds 0"),
    ("gauss", {LEVEL + "first_missed.error": "1"}, "first moment missed is not what is claimed"),
    ("gauss", {"weight.moments.16": REMOVED}, "too few moments are listed"),
    ("gauss", {"weight.moments.16": "1"}, "moment 16 of the family is not what is claimed"),
    ("at least", {LEVEL + "degree": 4}, "too few moments are listed"),
    (
        "at least",
        {"weight.recurrence.alpha.1": REMOVED, "weight.moments.3": REMOVED},
        "level 1: too few moments are listed",
    ),
    ("rounded", {"weight.support.0": "1/2"}, "not every root of G lies in the support"),
    ("rounded", {"weight.support.1": "6"}, "not every root of G lies in the support"),
    ("nested symmetric", {"weight.support.0": "-0.9"}, "level 2: not every root of G lies in"),
    ("nested symmetric", {"weight.support.1": "0.9"}, "level 2: not every root of G lies in"),
    ("rounded radau", {"weight.support.0": "1/9"}, "rejected: a fixed node lies outside"),
    ("rounded", {"weight.recurrence.beta.0": "2"}, "beta_0 is not 1"),
    ("rounded", {"weight.moments.6": "1"}, "moment 6 of the recurrence is not what is claimed"),
    ("rounded", {"weight.moments.1": "1"}, "moment 1 of the recurrence is not what is claimed"),
    ("rounded", {"weight.recurrence.beta.3": REMOVED}, "more moments are listed than"),
    ("nested", lambda n: moved(n, TOP + "formula.0.weight", "1e-7"), "level 2: weight 1 is not"),
    ("nested", {TOP + "formula.0.level": 1, TOP + "formula.2.level": 0}, "rows do not match"),
    ("nested symmetric", {TOP + "formula.2.node": "1e-12"}, "level 2: node 3 is not what"),
    ("nested symmetric", {TOP + "degree": 8, TOP + "first_missed": None}, "less than claimed"),
]


@pytest.mark.parametrize(("name", "changes", "complaint"), FORGERIES)
def test_a_forgery_is_rejected_by_the_check_that_is_there_for_it(alone, name, changes, complaint):
    found = alone(name, changes(name) if callable(changes) else changes)
    assert found.startswith("rejected")
    assert complaint in found


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"version": 1}, "weight.recurrence: this needs format version 2"),
        ({"weight.recurrence": None}, "expected an object"),
        ({"weight.recurrence.gamma": []}, "'gamma' does not belong here"),
        ({"weight.recurrence": {"alpha": [], "beta": []}}, "without a gap"),
        ({"weight.recurrence.alpha": ["1"]}, "without a gap"),
        ({"weight.recurrence.beta": ["1"]}, "without a gap"),
    ],
)
def test_a_recurrence_out_of_form_is_unusable(alone, changes, complaint):
    found = alone("rounded", changes)
    assert found.startswith("unusable")
    assert complaint in found


def test_a_fixed_node_cannot_change_places_with_a_new_one():
    swapped = {ROWS + "0.level": 1, ROWS + "0.node": around(0, "1e-20"), ROWS + "1.level": 0}
    assert answer(changed(certificate("radau"), swapped)).startswith("rejected")


def test_a_family_takes_no_recurrence_from_the_file(alone):
    changes = {"version": 2, "weight.recurrence": {"alpha": [], "beta": ["1"]}}
    assert "'recurrence' does not belong here" in alone("gauss", changes)


def test_the_verdict_names_the_recurrence_as_its_hypothesis():
    verdict = verdict_on(certificate("rounded"))
    assert verdict.claim[0].startswith("weight function recurrence labelled 'given recurrence'")
    assert "the recurrence and the mass" in verdict.hypothesis
    assert verdict.checks[0].finding == "7 moments recomputed from the recurrence"
    assert {(check.place, check.name) for check in verdict.checks[1:]} == {
        ("level 1", name)
        for name in (
            "sturm",
            "nodes",
            "digits",
            "resultant",
            "weights",
            "signs",
            "extension",
            "degree",
        )
    }


NOT_FOR_EVERY_RECURRENCE = [
    ("rounded", lambda n: widened(n, ROWS + "0.node", "1/100")),
    ("rounded", lambda n: widened(n, ROWS + "2.weight", "1/100")),
    ("rounded", lambda n: widened(n, "weight.recurrence.alpha.2", 30)),
    ("rounded radau", lambda n: widened(n, "weight.recurrence.beta.2", 30)),
    ("rounded", {"weight.recurrence.beta.2": ["0", "4"], "weight.moments": ["1"]}),
    (
        "rounded",
        {
            "weight.recurrence.beta.3": ["-1", "9"],
            LEVEL + "first_missed": None,
            LEVEL + "degree": 6,
            "weight.moments": ["1"],
        },
    ),
    ("rounded", {"weight.support.0": "0.41577455678347908"}),
    ("rounded", {"weight.support.1": "6.2899450829374792"}),
    ("nested", lambda n: widened(n, TOP + "formula.1.node", "1/1000")),
    ("nested", lambda n: widened(n, TOP + "formula.1.weight", "1/1000")),
    ("nested", lambda n: widened(n, "weight.recurrence.alpha.2", 300)),
    ("nested", lambda n: widened(n, "weight.recurrence.beta.2", 3000)),
]


@pytest.mark.parametrize(("name", "changes"), NOT_FOR_EVERY_RECURRENCE)
def test_a_claim_that_fails_for_part_of_the_hypothesis_is_not_verified(alone, name, changes):
    changes = changes(name) if callable(changes) else changes
    assert alone(name, {**changes, "weight.moments": ["1"]}) == UNPROVED


def test_a_node_on_an_end_of_the_support_is_left_to_the_moments(alone):
    one_node = generated(None, "1", **stated(legendre(2), 12, support="-1,1"))
    for side in "01":
        assert answer(changed(one_node, {f"weight.support.{side}": "0"})) == UNPROVED


@pytest.mark.parametrize(
    ("weight", "add", "options"),
    [
        ("legendre", "7", {}),
        ("legendre", "8,9", {}),
        ("legendre", "7", {"fixed_nodes": "1/100"}),
        ("legendre", "6", {"fixed_nodes": "-1,1/100"}),
        (None, "5", stated(legendre(9), fixed_nodes="-1,0,1")),
        (None, "2", stated(legendre(9), 40, fixed_nodes="-1,0,1")),
        (None, "0", stated(legendre(9), 40, fixed_nodes="-1,1")),
        (None, "2,3", stated(legendre(9), 40)),
        (None, "2,3", stated(SHIFTED[:9], 40, fixed_nodes="0,1")),
        (None, "8", {"moments": tuple(Fraction(1, k) for k in range(1, 17)), "support": "0,1"}),
        (None, "2", stated(legendre(9), 40, fixed_nodes="0")),
        (None, "1", stated(legendre(9), 40, fixed_polynomial="2*x^2-1")),
        (None, "3,4", stated(hermite(9), 40)),
        (None, "8,9", stated(SHIFTED + SHIFTED[-1:] * 3, arithmetic="ball")),
    ],
)
def test_other_steps_are_checked_from_the_moments(request, weight, add, options):
    document = generated(weight, add, **options)
    assert answer(document) == "verified"
    request.getfixturevalue("alone")
    assert answer(document) == UNPROVED


def test_a_step_from_the_moments_stands_on_levels_from_krawczyks_test():
    document = certificate("nested symmetric")
    refuted = {"add": 1, "arithmetic": "ball", "reason": "redundant"}
    assert answer(changed(document, {"refutation": refuted})) == "verified"
    assert "not singular in the way" in answer(
        changed(document, {"refutation": {**refuted, "reason": "no solution"}})
    )


@pytest.mark.parametrize("add", [0, -1])
def test_a_hint_does_not_let_a_later_level_add_nothing(alone, add):
    document = certificate("fixed")
    again = {**document["levels"][0], "add": add}
    assert alone("fixed", {"levels": [*document["levels"], again], "tower": [0, add]}) == UNPROVED


@pytest.mark.parametrize("name", ["gauss", "exact", "rounded"])
@pytest.mark.parametrize("precision", [-5, 300])
def test_the_hint_of_krawczyks_test_changes_no_verdict(name, precision):
    hints = {LEVEL + "hints": {"krawczyk": True, "precision": precision}}
    assert not answer(changed(certificate(name), hints)).startswith("rejected")
    false = {**hints, **moved(name, ROWS + "1.weight", "1e-7")}
    assert answer(changed(certificate(name), false)).startswith("rejected")


def test_claims_sharper_than_their_nodes_take_a_second_attempt(alone):
    sharp = generated("legendre", "9", arithmetic="ball", digits=40)
    discriminant = at(generated("legendre", "9"), LEVEL + "discriminant")
    claim = around(discriminant, Fraction(discriminant) / 10**45)
    assert alone("symmetric", {LEVEL + "discriminant": claim}) == "verified"
    weights = {ROWS + f"{i}.weight": at(sharp, ROWS + f"{i}.weight") for i in range(9)}
    assert alone("symmetric", weights) == "verified"


@pytest.mark.parametrize(
    ("pairs", "digits"),
    [(charlier(30), 12), (recurrences.stieltjes_wigert(12), 12), (hermite(61), 12)],
)
def test_vectors_that_grow_or_decay_fast_are_found(alone, pairs, digits):
    assert answer(generated(None, str(len(pairs)), **stated(pairs, digits))) == "verified"


def matrix_of(pairs, radius=0, exponent=-200):
    """The Jacobi matrix of coefficients that are known to within the radius."""
    values = [x for alpha, beta in pairs for x in (beta, alpha)][1:]
    intervals = [Interval(x - radius, x + radius) if x else Interval(x, x) for x in values]
    one = Interval(Fraction(1), Fraction(1))
    return JacobiMatrix(Recurrence.about(Fraction(0), [one, *intervals], 300), exponent)


def holds(balls, values):
    return all(span(x).holds(value) for x, value in zip(balls, values, strict=True))


GROWING = [(Fraction(0), Fraction(1)), (Fraction(3), Fraction(1, 9)), (Fraction(7), Fraction(2))]
SPREAD = [(Fraction(-1), Fraction(1)), (Fraction(1), Fraction(1, 10**4))]


@pytest.mark.parametrize("pairs", [SPREAD, GROWING, legendre(3), legendre(4)])
def test_whatever_vector_is_guessed_the_balls_hold_the_formula(monkeypatch, pairs):
    nodes, weights = golub_welsch(*zip(*pairs, strict=True))
    matrix, chance, proved = matrix_of(pairs), random.Random(1), 0

    def spoiled(rows, size, y, tolerance):
        y, v = approx.approx_eigenpair(rows, size, y, tolerance)
        scale = chance.choice([1, 30, 1000, 10**6])
        noise = [max(map(abs, v)) * chance.randint(-100, 100) // (1000 * scale) for _ in v]
        noise[chance.randrange(len(v))] *= chance.randint(0, 1)
        shift = chance.choice([0, 0, chance.randint(-100, 100) * 2**190 // scale])
        return y + shift, [-x - error for x, error in zip(v, noise, strict=True)]

    monkeypatch.setattr(eigenvalues, "approx_eigenpair", spoiled)
    for _ in range(60):
        try:
            found = matrix.enclose_all(nodes, [20] * len(nodes))
        except NodeNotFoundError:
            continue
        proved += 1
        assert holds(found[0], nodes)
        assert holds(found[1], weights)
    assert proved > 5


@pytest.mark.parametrize("vector", [[0, 0], [1], [1, 1, 1]])
def test_a_guess_that_is_no_vector_proves_nothing(monkeypatch, vector):
    monkeypatch.setattr(eigenvalues, "approx_eigenpair", lambda rows, size, y, _: (y, vector))
    with pytest.raises((UndecidedError, ValueError)):
        matrix_of(SPREAD).enclose_all([Fraction(-1), Fraction(1)], [20, 20])


@pytest.mark.parametrize(
    ("pairs", "guesses"),
    [
        (SPREAD, ["0.99", "1.01"]),  # both find the same node
        (SPREAD, ["-1.01", "-0.99"]),
        (SPREAD, ["-1", "1.4"]),
        (SPREAD, ["-1", "0.7"]),
        (SPREAD, ["1", "-1"]),
        (legendre(2), ["-1", "-0.577"]),
        (legendre(3), ["-9", "-8", "0"]),  # the mirror image of 0 is no further node
    ],
)
def test_guesses_must_lie_near_different_nodes(pairs, guesses):
    with pytest.raises(NodeNotFoundError):
        matrix_of(pairs).enclose_all([Fraction(x) for x in guesses], [20] * len(guesses))


@pytest.mark.parametrize("pairs", [SPREAD, GROWING, legendre(3)])
def test_the_balls_hold_the_formula_at_each_corner_of_the_coefficients(pairs):
    radius, values = Fraction(1, 10**6), [x for alpha, beta in pairs for x in (beta, alpha)]
    guesses = golub_welsch(values[1::2], values[::2])[0]
    nodes, weights = matrix_of(pairs, radius).enclose_all(guesses, [20] * len(pairs))
    for signs in product(*[(-1, 1) if x else (0,) for x in values[1:]]):
        corner = [1, *(x + side * radius for x, side in zip(values[1:], signs, strict=True))]
        true_nodes, true_weights = golub_welsch(corner[1::2], corner[::2], 20)
        assert holds(nodes, true_nodes)
        assert holds(weights, true_weights)


@pytest.mark.parametrize("exponent", range(-24, -12))
def test_the_balls_hold_the_formula_in_a_coarse_unit(exponent):
    pairs = [(alpha + Fraction(1, 7), beta) for alpha, beta in GROWING]
    nodes, weights = golub_welsch(*zip(*pairs, strict=True), 20)
    found = matrix_of(pairs, exponent=exponent).enclose_all(nodes, [0] * 3)
    assert holds(found[0], nodes)
    assert holds(found[1], weights)
    assert span(found[0][0]).radius < 2 ** (exponent + 4)


def test_a_pivot_of_0_leaves_the_weight_to_an_earlier_entry():
    pairs = [(Fraction(0), Fraction(beta)) for beta in (1, 100, 1)]
    nodes, weights = golub_welsch(*zip(*pairs, strict=True))
    assert holds(matrix_of(pairs).enclose_all(nodes, [20] * 3)[1], weights)


@pytest.mark.parametrize("signs", [(1, 1, 1), (-1, -1, 1), (1, -1, -1), (-1, 1, -1), (0, 0, 1)])
def test_the_basis_of_krawczyks_test_holds_its_values_and_slopes(signs):
    """At x = 30 every error adds up, so the corners come near the ends of the balls."""
    values, radius = [x for alpha, beta in laguerre(4) for x in (beta, alpha)], Fraction(1, 1000)
    by_kind = [signs[k % 2] for k in range(len(values))]
    intervals = [
        Interval(x - radius * abs(s), x + radius * abs(s))
        for x, s in zip(values, by_kind, strict=True)
    ]
    recurrence = Recurrence.about(Fraction(0), intervals, 200)
    found = krawczyk._basis_at(recurrence, ball(30, 200) + Ball(0, 2**30, -40))
    corner = [x + radius * s for x, s in zip(values, by_kind, strict=True)]

    def products(x):
        P = [0, 1]
        for beta, alpha in zip(corner[::2], corner[1::2], strict=True):
            P.append((x - alpha) * P[-1] - beta * P[-2])
        return [P[1 + k // 2] * P[1 + (k + 1) // 2] for k in range(len(corner))]

    x, h = 30 + Fraction(signs[2], 1025), Fraction(1, 10**90)
    assert holds(found[0], products(x))
    assert holds(
        found[1], [(b - a) / (2 * h) for a, b in zip(products(x - h), products(x + h), strict=True)]
    )


@pytest.mark.parametrize("k", [5, 6])
def test_so_it_does_if_one_late_coefficient_is_coarse(k):
    """The slopes then move by that coefficient's radius times an earlier slope."""
    values = [x for alpha, beta in laguerre(5) for x in (beta, alpha)]
    intervals = [Interval(x - (i == k), x + (i == k)) for i, x in enumerate(values)]
    _, slopes = krawczyk._polynomials_at(
        Recurrence.about(Fraction(0), intervals, 200), ball(30, 200)
    )
    values[k] += 1
    before, value, slope_before, slope = 0, 1, 0, 0
    for beta, alpha, found in zip(values[::2], values[1::2], slopes[1:], strict=True):
        slope_before, slope = slope, (30 - alpha) * slope - beta * slope_before + value
        before, value = value, (30 - alpha) * value - beta * before
        assert span(found).holds(slope)


def zero_of_a_square(lower, upper):
    """Krawczyk's test on z² - 1."""

    def linearised(z):
        return [ball(1, 100) + -z[0] * z[0]], [[2 * z[0]]]

    claim = Interval(Fraction(lower), Fraction(upper))
    return span(krawczyk._one_zero([claim], ["z"], linearised, 100)[0])


def test_krawczyks_test_passes_a_box_with_one_zero_and_no_other():
    assert zero_of_a_square("0.9", "1.2").holds(1)
    assert zero_of_a_square("1.01", "1.01").holds(1)
    for box in [("-1.5", "3.5"), ("-3.5", "1.5"), ("1.0001", "1.5")]:
        with pytest.raises(UndecidedError, match="z is not proved"):
            zero_of_a_square(*box)
    with pytest.raises(UndecidedError, match="singular"):
        zero_of_a_square(-2, 2)
    one = ball(1, 100)
    with pytest.raises(UndecidedError, match="no inside"):
        claims = [span(0), Interval(Fraction(-1), Fraction(1))]
        krawczyk._one_zero(claims, ["x", "y"], lambda z: ([0, 0], [[one, 0], [0, one]]), 100)
    with pytest.raises(RejectedError):
        zero_of_a_square("1.1", "1.2")


def test_fixed_nodes_that_fit_no_recurrence_decide_nothing():
    """With α_0 = 0, the reciprocals 1/x of two nodes that are this close cannot be told apart."""
    recurrence = Recurrence([ball(1, 20), 0], 20)
    with pytest.raises(UndecidedError, match="fit no recurrence"):
        recurrence.ending_in_roots([Fraction(1), 1 + Fraction(1, 10**9)])


def test_pearsons_equation_gives_the_recurrence_of_a_family():
    shifted_laguerre = Pearson((0, 1, 0), (1, -1)).about(Fraction(5, 2))
    expected = [x for alpha, beta in laguerre(5) for x in (beta, alpha - Fraction(5, 2))]
    assert shifted_laguerre.recurrence(10) == expected
    assert shifted_laguerre.recurrence(9) == expected[:9]
    assert list(islice(shifted_laguerre, 10)) == recurrences.moments_of(expected)


@pytest.mark.parametrize(
    ("s2", "t1", "distinct"),
    [(-1, -2, True), (0, -1, True), (1, 3, True), (1, -9, False), (-1, 9, False), (-1, 0, False)],
)
def test_an_equation_with_equal_eigenvalues_is_not_used(s2, t1, distinct):
    assert Pearson((1, 0, s2), (0, t1)).has_distinct_eigenvalues == distinct


def test_a_ratio_is_held_to_an_enclosure_exactly():
    third, tiny = Fraction(1, 3), Fraction(1, 10**400)
    for lower, upper in [(third, 1), (0, third), (third, third)]:
        require_ratio(Interval(Fraction(lower), Fraction(upper)), (2, 6), "it")
    for lower, upper in [(third + tiny, 1), (0, third - tiny), (0, 0), (1, 1), (1, 2)]:
        with pytest.raises(RejectedError):
            require_ratio(Interval(Fraction(lower), Fraction(upper)), (2, 6), "it")


def test_a_ratio_of_the_equation_has_a_positive_denominator():
    for equation in (Pearson((1, 0, -1), (1, -3)), Pearson((-1, 0, 1), (-1, 3))):
        ratios = [*islice(equation.moments(), 4), *equation.polynomial(3)]
        assert all(denominator > 0 for _, denominator in ratios)


def test_a_family_whose_eigenvalues_meet_has_no_equation_for_G():
    assert leading_levels._equation_of_G(Pearson((9, 0, 1), (0, -8)), [], Fraction(0)) is None


def test_a_zone_is_bounded_by_the_nearest_guess():
    """The first two guesses would both find the node near 0, if the third gave the second room."""
    pairs = [(Fraction(alpha), Fraction(1, 10**6)) for alpha in (0, 500, 1000)]
    with pytest.raises(NodeNotFoundError):
        matrix_of(pairs).enclose_all([Fraction(0), Fraction(1), Fraction(1000)], [20] * 3)
    with pytest.raises(NodeNotFoundError):
        matrix_of(SPREAD).enclose_all([Fraction(-1), Fraction("1.305")], [20] * 2)


def test_one_coarse_coefficient_among_sharp_ones_counts():
    coarse = Interval(Fraction("0.999"), Fraction("1.001"))
    values = [
        span(1),
        span(-1),
        span(Fraction(1, 10**4)),
        coarse,
        span(Fraction(1, 10**4)),
        span(5),
    ]
    matrix = JacobiMatrix(Recurrence.about(Fraction(0), values, 300), -200)
    nodes, _ = matrix.enclose_all([Fraction(-1), Fraction(1), Fraction(5)], [20] * 3)
    assert span(nodes[1]).radius > Fraction(1, 1001)


def test_the_rounding_of_a_sharp_matrix_is_bounded_by_its_row_sums():
    matrix = matrix_of(GROWING)
    assert matrix.is_sharp
    assert matrix._blur([1, 1, 1], 1) == 3 * max(map(max, matrix.errors))
    assert all(
        b * b <= Fraction(beta) * 4**200 <= (b + 2) ** 2
        for (b, _, _), (_, beta) in zip(matrix.rows[1:], GROWING[1:], strict=True)
    )


def test_a_node_that_is_not_found_is_not_thereby_false(alone):
    """The claim is true, but its middle is far from the node."""
    lower, _ = at(certificate("gauss"), ROWS + "7.node")
    assert alone("gauss", {ROWS + "7.node": [lower, "1.3"], LEVEL + "digits": 0}) == UNPROVED


def test_a_row_too_many_is_rejected(alone):
    rows = at(certificate("gauss"), LEVEL + "formula")
    extra = [*rows, {**rows[-1], "node": "1"}]
    assert "the rows do not match the tower" in alone("gauss", {LEVEL + "formula": extra})


def test_a_degree_past_the_errors_that_were_enclosed_is_not_proved(alone):
    """With β_2 = 0 the 2-point formula is exact for ever, which takes the moments to show."""
    document = changed(certificate("at least"), {LEVEL + "degree": 5})
    recurrence = document["weight"]["recurrence"]
    recurrence["beta"] += ["0"]
    recurrence["alpha"] += ["5"]
    assert answer(document) == UNPROVED
    missed = {"order": 5, "error": "1"}
    assert (
        answer(changed(document, {LEVEL + "degree": 4, LEVEL + "first_missed": missed})) == UNPROVED
    )


def test_an_enclosed_discriminant_of_an_exact_level_is_checked_too(alone):
    exact = Fraction(at(certificate("gauss"), LEVEL + "discriminant"))
    assert alone("gauss", {LEVEL + "discriminant": around(exact, exact / 10**6)}) == "verified"
    assert "rejected" in alone("gauss", {LEVEL + "discriminant": around(2 * exact, exact / 2)})


def test_krawczyks_nodes_must_be_in_the_order_of_the_rows(alone):
    """The fixed node 1/4 and the new one change places, and take their weights along."""
    rows = at(certificate("one more"), LEVEL + "formula")
    swapped = [{**rows[1], "level": 0, "node": "-0.999", "weight": rows[2]["weight"]}, rows[1]]
    assert [row["level"] for row in rows] == [0, 1, 0, 0]
    assert alone("one more", {ROWS + "1": swapped[0], ROWS + "2": swapped[1]}) == UNPROVED


@pytest.mark.parametrize("changes", [{"add": -1}, {"hints": {}}])
def test_three_fixed_nodes_need_krawczyks_test_and_a_step(alone, changes):
    level = {**certificate("one more")["levels"][0], **changes}
    assert alone("one more", {"levels": [level], "tower": [level["add"]]}) == UNPROVED


def test_the_hint_of_krawczyks_test_is_followed_only_where_it_can_serve(alone):
    for name, precision in [("symmetric", 300), ("exact", 300), ("rounded", 0)]:
        assert (
            alone(name, {LEVEL + "hints": {"krawczyk": True, "precision": precision}}) == "verified"
        )


def test_krawczyks_test_serves_exact_coefficients_too(alone):
    """The first levels of a tower may use none of the rounded ones."""
    document = generated(None, "3", **stated(laguerre(5), arithmetic="ball"))
    hints = {LEVEL + "hints": {"krawczyk": True, "precision": 300}}
    assert answer(changed(document, hints)) == "verified"


def test_the_hint_of_precision_serves_a_G_that_cancels(alone):
    document = generated(None, "9", **stated(laguerre(10), arithmetic="ball"))
    exact = at(generated("laguerre", "9"), LEVEL + "G.1")
    sharp = {LEVEL + "G.1": around(exact, "1e-200"), LEVEL + "hints": {"precision": 1000}}
    assert answer(changed(document, sharp)) == "verified"


def test_the_moments_of_an_enclosed_recurrence_are_not_those_of_one_end():
    weight = certificate("rounded")["weight"]
    lowest = ends(weight["recurrence"]["alpha"][0])[0] - Fraction(weight["centre"])
    found = answer(changed(certificate("rounded"), {"weight.moments.1": str(lowest)}))
    assert found.startswith("undecided: moment 1 of the recurrence")
    tower = generated(None, "2,3", **stated(legendre(9), 40))
    lower, _ = at(tower, "weight.recurrence.beta.3")
    wide = {"weight.recurrence.beta.3": [lower, "0.26"], "weight.moments": ["1"]}
    assert answer(changed(tower, wide)).startswith("undecided: level 2")

"""False certificates that are consistent in themselves, and true ones that cannot be proved."""

from fractions import Fraction as Q

import pytest
from support.certificates import (
    REMOVED,
    answer,
    around,
    at,
    certificate,
    changed,
    ends,
    generated,
    hypothesis_of,
    on_rational_nodes,
    point_masses,
)

UNIFORM = [Q(1 - k % 2, k + 1) for k in range(9)]
LEGENDRE = {**certificate("symmetric")["weight"], "moments": [str(m) for m in UNIFORM]}
SIMPSON = on_rational_nodes(LEGENDRE, [-1, 1], [0])


def assert_rejected(document, reason):
    found = answer(document)
    assert found.startswith("rejected") and reason in found, found


def assert_undecided(document, reason):
    found = answer(document)
    assert found.startswith("undecided") and reason in found, found


def test_certificates_that_the_generator_did_not_write():
    masses = {-2: "1/8", 0: "1/2", 1: "1/4", 5: "1/8"}
    discrete = on_rational_nodes(hypothesis_of(point_masses(masses, 12)), [], list(masses))
    assert [answer(SIMPSON), answer(discrete)] == ["verified", "verified"]


@pytest.mark.parametrize("arithmetic", ["exact", "ball"])
class TestInBothArithmetics:
    @pytest.fixture
    def true(self, arithmetic):
        return generated("legendre", "1,2,4", arithmetic=arithmetic)

    @pytest.fixture
    def other(self, arithmetic):
        return generated("gegenbauer(0.5000001)", "1,2,4", arithmetic=arithmetic)

    def test_another_weight_function_under_this_name(self, other):
        renamed = changed(other, {"weight.family": "legendre", "weight.parameters": []})
        assert_rejected(renamed, "moment 2 of the family")

    def test_another_weight_function_under_this_name_and_its_moments(self, true, other):
        assert_rejected(changed(other, {"weight": true["weight"]}), "first moment missed")
        silent = {"weight": true["weight"], "levels.0.first_missed": None}
        assert_rejected(changed(other, silent), "G")

    def test_wide_moments_of_a_family_do_not_stand_in_for_the_true_ones(self, true, other):
        wide = ["1"] + [["-1", "1"]] * (len(true["weight"]["moments"]) - 1)
        assert answer(changed(true, {"weight.moments": wide})) == "verified"
        assert_rejected(changed(other, {"weight": {**true["weight"], "moments": wide}}), "level 1")

    def test_the_last_level_of_another_weight_function(self, true, other):
        assert_rejected(changed(true, {"levels.2": other["levels"][2]}), "level 3: ")

    def test_a_true_G_with_the_formula_of_another(self, true, other):
        rows = other["levels"][2]["formula"]
        assert_rejected(changed(true, {"levels.2.formula": rows}), "node 1 is not where")

    @pytest.mark.parametrize("order", [[1, 2], [0, 2], [0, 1, 1], [0, 0, 1], [1, 0, 2], [0, 2, 1]])
    def test_a_level_dropped_repeated_or_reordered(self, true, order):
        levels = [true["levels"][i] for i in order]
        assert_rejected(changed(true, {"levels": levels}), "the tower does not match")
        tower = [level["add"] for level in levels]
        assert_rejected(changed(true, {"levels": levels, "tower": tower}), "level ")

    def test_a_node_twice_in_place_of_its_mirror_image(self, true):
        first = at(true, "levels.1.formula.0")
        rows = [first, first, at(true, "levels.1.formula.1")]
        assert_rejected(changed(true, {"levels.1.formula": rows}), "does not lie after node 1")

    def test_a_row_dropped_or_added(self, true):
        rows = at(true, "levels.1.formula")
        extra = {"level": 2, "node": "1", "weight": "0"}
        for forged in (rows[:2], rows[1:], [*rows, extra]):
            assert_rejected(changed(true, {"levels.1.formula": forged}), "rows do not match")

    def test_rows_out_of_order(self, true):
        rows = at(true, "levels.1.formula")[::-1]
        assert_rejected(changed(true, {"levels.1.formula": rows}), "does not lie after")

    def test_two_nodes_with_each_other_s_level(self, true):
        swap = {"levels.1.formula.0.level": 1, "levels.1.formula.1.level": 2}
        assert_rejected(changed(true, swap), "node 1 is not where")

    def test_two_nodes_with_each_other_s_weight(self, true):
        first, second = "levels.1.formula.0.weight", "levels.1.formula.1.weight"
        swap = {first: at(true, second), second: at(true, first)}
        assert_rejected(changed(true, swap), "weight 1 is not what")

    @pytest.mark.parametrize("key", ["node", "weight"])
    def test_a_reversed_or_empty_enclosure(self, true, key):
        path = f"levels.1.formula.0.{key}"
        assert_rejected(changed(true, {path: at(true, path)[::-1]}), "the ends are reversed")
        assert answer(changed(true, {path: []})).endswith("expected a list of 2")

    @pytest.mark.parametrize("key", ["node", "weight"])
    def test_a_true_enclosure_too_wide_for_its_digits(self, true, key):
        path = f"levels.1.formula.0.{key}"
        wide = around(ends(at(true, path))[0], "1e-12")
        assert_rejected(changed(true, {path: wide}), f"{key} 1 is too wide for its digits")

    @pytest.mark.parametrize(
        ("degree", "reason"),
        [(3, "less than the step reaches"), (4, "is not what"), (6, "less than claimed")],
    )
    def test_a_degree_with_its_own_first_moment_missed(self, true, degree, reason):
        forged = {"levels.1.degree": degree, "levels.1.first_missed.order": degree + 1}
        assert_rejected(changed(true, forged), reason)

    def test_a_degree_too_high_as_a_lower_bound(self, true):
        forged = {"levels.1.degree": 6, "levels.1.first_missed": None}
        assert_rejected(changed(true, forged), "less than claimed")

    def test_a_degree_too_low_with_an_error_that_may_be_zero(self, arithmetic):
        true = generated("legendre", "3,4", arithmetic=arithmetic)
        for error, reason in ((["-1", "1"], "holds 0"), ("0", "holds 0"), ("1/9", "is not what")):
            missed = {"order": 11, "error": error}
            forged = {"levels.1.degree": 10, "levels.1.first_missed": missed}
            assert_rejected(changed(true, forged), reason)

    def test_a_degree_beyond_the_moments_listed(self, true):
        cut = changed(true, {"weight.moments": true["weight"]["moments"][:-1]})
        assert_rejected(cut, "level 3: too few moments")

    @pytest.mark.parametrize("key", ["resultant", "discriminant"])
    def test_a_true_enclosure_that_does_not_exclude_zero(self, true, key):
        assert_rejected(changed(true, {f"levels.1.{key}": ["-9", "9"]}), f"{key} holds 0")

    @pytest.mark.parametrize("modulus", ["15", "2305843009213693951"])
    def test_a_residue_is_no_part_of_the_format(self, true, modulus):
        residue = {"modulus": modulus, "residue": "1"}
        assert answer(changed(true, {"levels.1.resultant": residue})).startswith("unusable")
        assert answer(changed(true, {"levels.1.modulus": modulus})).startswith("unusable")

    def test_a_multiple_of_G_or_one_of_another_degree(self, true):
        G = at(true, "levels.1.G")
        for forged in (["-6/5", "0", "2"], [*G, "0"], [*G, "1"], G[1:], [], [*G[:2], ["1", "2"]]):
            assert_rejected(changed(true, {"levels.1.G": forged}), "G is not monic of degree p")

    @pytest.mark.parametrize("reason", ["no solution", "redundant"])
    def test_a_step_that_exists_called_singular(self, true, arithmetic, reason):
        step = {"add": 4, "arithmetic": arithmetic, "reason": reason}
        forged = {"levels": true["levels"][:2], "tower": [1, 2], "refutation": step}
        assert_rejected(changed(true, forged), "not singular in the way claimed")

    @pytest.mark.parametrize(
        "reason", ["repeated node", "shared node", "non-real nodes", "nodes outside the support"]
    )
    def test_a_step_that_exists_refuted_with_its_true_G(self, true, arithmetic, reason):
        keys = ["add", "arithmetic", "G"] + ["sturm"] * ("nodes" in reason)
        step = {"reason": reason, **{key: true["levels"][2][key] for key in keys}}
        forged = {"levels": true["levels"][:2], "tower": [1, 2], "refutation": step}
        is_tried = arithmetic == "exact" or "nodes" in reason
        assert_rejected(changed(true, forged), "there " if is_tried else "only an exact step")

    def test_a_refutation_by_a_G_that_is_not_the_solution(self, true, arithmetic):
        step = {"add": 2, "arithmetic": arithmetic, "reason": "non-real nodes"}
        step |= {"G": ["1", "0", "1"], "sturm": {"variations": [1, 1], "roots": 0}}
        forged = {"levels": true["levels"][:1], "tower": [1], "refutation": step}
        assert_rejected(changed(true, forged), "G")

    def test_non_real_nodes_called_outside(self, arithmetic):
        true = generated("normal(0,1)", "3,4", arithmetic=arithmetic)
        forged = changed(true, {"refutation.reason": "nodes outside the support"})
        assert_rejected(forged, "G has non-real roots")

    def test_a_level_with_nodes_outside_a_narrower_support(self, arithmetic):
        true = generated("legendre", "2", arithmetic=arithmetic)
        weight = hypothesis_of(UNIFORM, ["-1", "1/2"])
        sturm = {"variations": [2, 1], "roots": 1}
        forged = changed(true, {"weight": weight, "levels.0.sturm": sturm})
        assert_rejected(forged, "not every root of G lies in the support")

    def test_a_level_whose_system_has_no_solution(self, arithmetic):
        forged = on_rational_nodes(LEGENDRE, [], [0], ["1/2"])
        reason = "does not solve" if arithmetic == "exact" else "singular (no solution)"
        assert_rejected(changed(forged, {"levels.1.arithmetic": arithmetic}), reason)

    def test_a_wrong_G_with_its_own_true_counts_and_enclosures(self, arithmetic):
        forged = on_rational_nodes(LEGENDRE, [], [0], ["-7/9", "7/9"])
        reason = "does not solve" if arithmetic == "exact" else "coefficient 0 of G is not what"
        assert_rejected(changed(forged, {"levels.1.arithmetic": arithmetic}), reason)


@pytest.mark.parametrize("failing", [0, 1])
def test_a_G_that_meets_all_its_conditions_but_one(failing):
    nodes = [-1, "1/3"] if failing else [0, 2]
    weight = hypothesis_of(UNIFORM if failing else [1, 1, 3, 6, 20])
    assert_rejected(on_rational_nodes(weight, [], nodes), "G does not solve its system")


def test_one_of_many_solutions_as_a_level():
    weight = hypothesis_of([1, 0, "1/4", 0, "1/8"])
    forged = on_rational_nodes(weight, ["-1/2", "1/2"], [0])
    assert_rejected(forged, "G is not unique, since a new node has weight 0")


def test_one_of_many_solutions_with_only_some_new_weights_zero():
    weight = hypothesis_of(point_masses({0: 1}, 6))
    assert_rejected(on_rational_nodes(weight, [], [0, 1]), "G is not unique")


def test_one_of_many_solutions_chosen_to_fail():
    forged = changed("redundant", {"refutation.reason": "shared node"})
    assert_rejected(changed(forged, {"refutation.G": ["-1/2", "1"]}), "G is not unique")


def test_a_shared_node_as_a_level():
    rows = [{"level": j, "node": x, "weight": "1/3"} for j, x in [(0, "-1"), (1, "-1"), (0, "1/2")]]
    sturm = {"variations": [0, 0], "roots": 1}
    level = {"levels.0.G": ["1", "1"], "levels.0.formula": rows, "levels.0.sturm": sturm}
    forged = changed(on_rational_nodes(LEGENDRE, [-1, "1/2"], [0]), level)
    assert_rejected(forged, "does not lie after")


def test_a_repeated_root_counted_as_non_real():
    sturm = {"variations": [1, 0], "roots": 1}
    forged = {"refutation.reason": "non-real nodes", "refutation.sturm": sturm}
    assert_rejected(changed("repeated node", forged), "G has a repeated root")


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("no solution", {"refutation.G": ["5", "1"]}, "G does not go with"),
        ("shared node", {"refutation.G": REMOVED}, "G does not go with"),
        ("non-real", {"refutation.sturm": REMOVED}, "sturm does not go"),
        ("shared node", {"refutation.sturm": {"variations": [9, 0], "roots": 9}}, "sturm does not"),
        ("no solution", {"refutation.add": 0}, "adds no nodes"),
        ("redundant", {"refutation.add": 0}, "adds no nodes"),
        ("no solution", {"refutation.add": -1}, "adds no nodes"),
        ("fixed", {"tower.0": -1, "levels.0.add": -1}, "adds no nodes"),
        ("fixed", {"tower.1": 0, "levels.1.add": 0}, "adds no nodes"),
        ("exact", {"tower.0": 0, "levels.0.add": 0}, "adds no nodes"),
        ("exact", {"tower": [], "levels": []}, "claims nothing"),
        ("no solution ball", {"refutation.arithmetic": "exact"}, "follows inexact data"),
        ("ball", {"levels.1": certificate("exact")["levels"][1]}, "follows inexact data"),
        ("hypothesis", {"weight.moments.2": around("1/3", "1/9")}, "follows inexact data"),
        ("exact", {"levels.1.G.0": ["9/98", "1"]}, "has an enclosed coefficient"),
        ("fixed", {"fixed_nodes": ["1", "-1"]}, "not ascending"),
        ("fixed", {"fixed_nodes": ["1", "1"]}, "not ascending"),
        ("hypothesis", {"weight.moments": []}, "moment 0 is not 1"),
        ("hypothesis", {"weight.moments.0": ["1", "2"]}, "moment 0 is not 1"),
        ("hypothesis", {"weight.hypothesis.mass": ["0", "1"]}, "mass is not positive"),
        ("hypothesis", {"weight.hypothesis.label": "legendre"}, "labelled as a named family"),
        ("hypothesis", {"weight.hypothesis.label": " Beta (2, 3)"}, "labelled as a named family"),
    ],
)
def test_a_rule_of_the_format_is_broken(name, changes, reason):
    assert_rejected(changed(name, changes), reason)


def test_moments_of_mass_two_with_weights_to_match():
    weight = hypothesis_of([2 * m for m in UNIFORM])
    assert_rejected(on_rational_nodes(weight, [-1, 1], [0]), "moment 0 is not 1")


@pytest.mark.parametrize("support", [["-1/2", "1"], ["-1", "1/2"], ["0", "inf"], ["-inf", "0"]])
def test_a_fixed_node_outside_the_support(support):
    forged = on_rational_nodes(hypothesis_of(UNIFORM, support), [-1, 1], [])
    assert_rejected(forged, "a fixed node lies outside the support")


def test_enclosures_that_touch():
    touching = {"levels.0.formula.0.node": ["-1", "0"], "levels.0.digits": -1}
    assert_rejected(changed(SIMPSON, touching), "node 2 does not lie after node 1")


@pytest.mark.parametrize(("i", "lower"), [(0, -1 - Q(1, 10**11)), (1, Q(-1, 10**12)), (2, Q(1))])
def test_digits_are_counted_from_the_least_magnitude_or_from_one(i, lower):
    path, upper, more = f"levels.0.formula.{i}.node", lower + Q(1, 10**11), Q(1, 10**30)
    assert "too wide" not in answer(changed(SIMPSON, {path: [str(lower), str(upper)]}))
    wider = [lower - more, upper] if i == 0 else [lower, upper + more]
    assert_rejected(changed(SIMPSON, {path: [*map(str, wider)]}), "too wide for its digits")


def tiny_weight(tiny=10**60):
    """A formula whose middle weight is 1/tiny, which the first balls cannot tell from 0."""
    masses = {-1: Q(1, 2), 0: Q(1, tiny), 2: Q(1, 2) - Q(1, tiny)}
    return on_rational_nodes(hypothesis_of(point_masses(masses, 3)), list(masses), [])


def test_a_tiny_weight_called_zero():
    assert answer(tiny_weight()) == "verified"
    forged = {"levels.0.formula.1.weight": "0", "levels.0.zero_weights": 1}
    assert_rejected(changed(tiny_weight(), forged), "claimed to be 0 is not")


def test_a_tiny_weight_called_zero_in_balls():
    forged = {"levels.0.formula.1.weight": "0", "levels.0.zero_weights": 1}
    forged |= {"levels.0.arithmetic": "ball"}
    forged |= {"levels.0.resultant": ["1/2", "2"], "levels.0.discriminant": ["1/2", "2"]}
    assert_undecided(changed(tiny_weight(10**900), forged), "cannot prove that a weight is 0")


def test_a_tiny_weight_whose_enclosure_has_no_digit_at_all():
    forged = {"levels.0.formula.1.weight": around(0, "1e-30")}
    assert_rejected(changed(tiny_weight(), forged), "the claim of weight 2 holds 0")


def test_the_zero_at_the_wrong_node():
    first, second = "levels.0.formula.0.weight", "levels.0.formula.1.weight"
    assert_rejected(
        changed("zero weight", {first: at(certificate("zero weight"), second), second: "0"}),
        "weight 1 is not what",
    )
    assert_rejected(changed("zero weight", {second: "0"}), "weight 2 is not 0")


def test_a_degree_that_balls_cannot_tell_from_the_true_one():
    true = certificate("at least")
    assert at(true, "levels.2.first_missed") is None
    moments = [*true["weight"]["moments"], ["-1", "1"], ["-1", "1"]]
    higher = changed(true, {"levels.2.degree": 12, "weight.moments": moments})
    assert_undecided(higher, "balls cannot prove a degree this high")


def test_claims_must_hold_for_every_moment_in_the_hypothesis():
    true = certificate("enclosed")
    wide = around(ends(at(true, "weight.moments.3"))[0], "1e-10")
    assert_undecided(changed(true, {"weight.moments.3": wide}), "is not proved to lie")


def test_a_weight_is_proved_within_the_bound_of_the_proof_and_no_closer():
    """Node 3 is off the middle of its enclosure, so the weight found there is not the true one."""
    y, radius = 1 + Q(1, 2000), Q(1, 1000)
    true = on_rational_nodes(LEGENDRE, [0, "1/2", 1], [])
    rows = at(true, "levels.0.formula")
    weights = [sum(ends(row["weight"])) / 2 for row in rows]
    v = weights[2] + (y - 1) * (weights[0] / y + weights[1] / (y - Q(1, 2)))
    slack = radius / (y - Q(1, 2))
    bound = slack * (2 * sum(map(abs, weights)) + 8 * abs(v))
    for row, w in zip(rows, weights, strict=True):
        row["weight"] = around(w, abs(w) / 10)
    rows[2]["node"], true["levels"][0]["digits"] = around(y, radius), 0
    path = "levels.0.formula.2.weight"
    assert answer(changed(true, {path: around(v, bound * Q(105, 100))})) == "verified"
    assert_undecided(changed(true, {path: around(v, bound * Q(95, 100))}), "weight 3 is not proved")


@pytest.mark.parametrize("key", ["resultant", "discriminant"])
def test_a_scaled_value(key):
    path = f"levels.1.{key}"
    x = Q(at(certificate("exact"), path))
    for power in (-7, 0, 7):
        claim = {"enclosure": around(x / Q(10) ** power, Q(10) ** (-power - 9))}
        assert answer(changed("exact", {path: {**claim, "power_of_ten": power}})) == "verified"
        for false in (power + 1, 10**99, -(10**99)):
            assert answer(changed("exact", {path: {**claim, "power_of_ten": false}})) != "verified"


@pytest.mark.parametrize("key", ["resultant", "discriminant"])
def test_a_ball_level_cannot_prove_an_exact_value(key):
    document = changed("exact", {"levels.1": certificate("ball")["levels"][1]})
    path = f"levels.1.{key}"
    assert answer(document) == "verified"
    assert_undecided(changed(document, {path: at(certificate("exact"), path)}), key)
    assert_rejected(changed(document, {path: "1/7"}), key)


def test_a_repeated_key_cannot_show_a_reader_another_value():
    text = b'{"format": "certquad-certificate", "version": 1, "weight": {"family": 1, "%s": 2}}'
    for key in (b"family", rb"f\u0061mily"):
        assert answer(text % key) == "unusable: the key 'family' is repeated"

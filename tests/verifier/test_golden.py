"""Holding certificates against golden files."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from support.certificates import (
    REMOVED,
    answer,
    around,
    at,
    certificate,
    changed,
    encoded,
    hypothesis_of,
    on_rational_nodes,
    verdict_on,
)

from certquad.verifier.claims import Certificate
from certquad.verifier.fields import EXPONENT
from certquad.verifier.golden import compare_values, read_golden, values_of
from certquad.verifier.wording import decimal_exponent

PAPER = json.loads((Path(__file__).parents[2] / "golden" / "beta-half-half.json").read_bytes())
SMALL = Fraction(1, 10**12)
SHORT = {**PAPER, "levels": PAPER["levels"][:3]}


def golden(levels, **more):
    return {**PAPER, "weight": "any", "levels": levels, **more}


def test_the_paper_s_tower_agrees_and_the_verdict_says_with_what():
    verdict = verdict_on(certificate("paper"), PAPER)
    assert verdict.status == "verified"
    values = sum(len(x) if type(x) is list else 1 for l in PAPER["levels"] for x in l.values())
    assert verdict.claim[-1] == (
        f"{values} values agree with the golden file for 'beta(1/2,1/2)', "
        "nodes and weights to at least 50 digits; the mass is not compared"
    )
    assert verdict.checks[-1].name == "golden"


@pytest.mark.parametrize("key", list(PAPER["levels"][2]))
def test_each_wrong_value_is_found_and_named(key):
    true = SHORT["levels"][2][key]
    entries = range(len(true)) if isinstance(true, list) else [None]
    for i in entries:
        path = f"levels.2.{key}" + ("" if i is None else f".{i}")
        value, entry = at(SHORT, path), "" if i is None else f", entry {i + 1},"
        for side in (-1, 1):
            wrong = value + side if type(value) is int else str(Fraction(value) + side * SMALL)
            found = answer(certificate("end points"), changed(SHORT, {path: wrong}))
            assert found == f"rejected: golden file: level 3: {key}{entry} differs"


def test_the_last_digit_of_the_paper_s_table_counts():
    node = at(PAPER, "levels.4.nodes.23")
    wrong = changed(PAPER, {"levels.4.nodes.23": f"{node[:-1]}{int(node[-1]) + 1}"})
    assert answer(certificate("paper"), wrong).endswith("nodes, entry 24, differs")


def one_node(node="3/8", mass="1"):
    weight = changed(hypothesis_of([1, node]), {"hypothesis.mass": mass})
    return on_rational_nodes(weight, [], [node])


def outcome(document, against):
    """How far they agree, or else the status."""
    verdict = verdict_on(document, against)
    return verdict.claim[-1].partition("', ")[2] if verdict else verdict.status


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("0.38", "to at least 2 digits"),
        ("0.37", "to at least 2 digits"),
        ("0.374", "rejected"),
        ("0.376", "rejected"),
        ("4e-1", "to at least 1 digits"),
        ("3e-1", "rejected"),
        ("0", "rejected"),
        ("3/8", "exactly"),
        (["0.365", "0.375"], "to at least 2 digits"),
        (["0.375", "0.385001"], "to at least 1 digits"),
        (["0.37499", "0.375"], "to at least 5 digits"),
        (["0.3", "0.41"], "undecided"),
        (["0", "0.375"], "undecided"),
        (["-1000", "1000"], "undecided"),
        (["0.38", "1"], "rejected"),
    ],
)
def test_a_decimal_is_rounded_and_the_digits_are_those_of_the_wider_value(value, expected):
    found = outcome(one_node(), golden([{"add": 1, "nodes": [value]}]))
    assert found in (expected, f"nodes {expected}; the mass is not compared")


@pytest.mark.parametrize(
    ("node", "value", "expected"),
    [
        ("-3/8", "-0.375", "to at least 3 digits"),
        ("375", "375.0", "to at least 4 digits"),
        ("0", "0.000", "to at least 4 digits"),
        ("0", ["-1", "1"], "undecided"),
    ],
)
def test_digits_count_from_the_first_that_is_not_0(node, value, expected):
    found = outcome(one_node(node), golden([{"add": 1, "nodes": [value]}]))
    assert found in (expected, f"nodes {expected}; the mass is not compared")


def test_a_zero_has_the_scale_of_its_column():
    document = on_rational_nodes(hypothesis_of([1, 0, 1, 0, 1]), [-1000, 1000], [0])
    lopsided = golden([{"add": 1, "nodes": ["-1000", ["-1/2", "1/2"], "1"]}])
    assert findings(lopsided, lopsided, "nodes")[1].digits == 4
    wide = golden([{"add": 1, "nodes": ["-1000", ["-1/2", "1/2"], "1000"]}])
    assert outcome(document, wide).startswith("nodes to at least 4 digits")


def test_a_wide_certificate_agrees_with_nothing():
    document = changed(
        one_node(), {"levels.0.formula.0.weight": ["0.55", "1.05"], "levels.0.digits": 0}
    )
    assert outcome(document, golden([{"add": 1, "weights": ["1"]}])).startswith(
        "weights to at least 1 "
    )
    document = changed("ball", {"levels.1.G.1": ["-1000", "2000"]})
    exact = golden([{"add": 1}, {"add": 2, "G": at(certificate("exact"), "levels.1.G")}])
    assert answer(document, exact) == (
        "undecided: golden file: level 2: G, entry 2, is not known well enough to be compared"
    )
    assert answer(document, changed(exact, {"levels.1.G.2": "2"})).startswith("rejected")


@pytest.mark.parametrize(
    ("mass", "text", "expected"),
    [
        ("5/2", "x, mass 5/2", "nodes exactly; the mass agrees"),
        ("5/2", "x, mass 2.50", "nodes to at least 3 digits; the mass agrees"),
        ("5/2", "x, mass 25e-1", "nodes to at least 2 digits; the mass agrees"),
        ("5/2", "x, mass 2", "rejected"),
        ("5/2", "x, mass -5/2", "rejected"),
        (["1", "7"], "x, mass 2", "undecided"),
        ("5/2", "x, mass 2 or so", "nodes exactly; the mass is not compared"),
    ],
)
def test_a_mass_that_both_state(mass, text, expected):
    assert (
        outcome(one_node(mass=mass), golden([{"add": 1, "nodes": ["3/8"]}], weight=text))
        == expected
    )


def test_a_wrong_mass_is_named_and_a_family_has_none():
    heavy = {**SHORT, "weight": "x, mass 7"}
    assert answer(one_node(), heavy) == "rejected: golden file: the mass differs"
    assert outcome(certificate("end points"), heavy).endswith("the mass is not compared")


def test_counts_alone_are_undecided():
    counts = golden([{"add": 1, "points": 1, "index": [1]}], weight="x, mass 1")
    assert answer(one_node(), counts).startswith("undecided: golden file: it has only counts")
    polynomial = changed(counts, {"levels.0.G": ["-3/8", "1"]})
    assert outcome(one_node(), polynomial).startswith("but no node or weight is among them")


def test_a_value_is_compared_with_a_scaled_one():
    scaled = at(certificate("scaled"), "levels.0.discriminant")
    middle = sum(map(Fraction, scaled["enclosure"])) / 2
    text = f"{float(middle):.6f}e{scaled['power_of_ten']}"
    assert answer(certificate("scaled"), golden([{"add": 6, "discriminant": text}])) == "verified"
    wrong = golden([{"add": 6, "discriminant": around(middle, "1/100")}])
    assert answer(certificate("scaled"), wrong).endswith("discriminant differs")
    huge = changed("scaled", {"levels.0.discriminant.power_of_ten": -(10**12)})
    assert answer(huge, wrong).startswith("undecided: golden file: level 1: discriminant is not")


def test_fixed_nodes_have_the_index_of_the_first_level():
    levels = [
        {"add": 0, "index": [1, 1]},
        {"add": 2, "index": [1, 2, 2, 1], "G": ["-1/5", "0", "1"]},
    ]
    assert answer(certificate("fixed"), golden(levels)) == "verified"


def test_the_certificate_may_have_more_levels_but_not_fewer():
    assert answer(certificate("paper"), SHORT) == "verified"
    assert (
        answer(certificate("end points"), PAPER) == "rejected: golden file: level 4: step differs"
    )


@pytest.mark.parametrize("nodes", [[], ["1/2", "1/2"]])
def test_a_list_of_another_length(nodes):
    found = answer(certificate("end points"), golden([{"add": 1, "nodes": nodes}]))
    assert found == "rejected: golden file: level 1: nodes differs"


def test_agreement_does_not_excuse_a_false_certificate():
    forged = changed("end points", {"levels.2.degree": 13})
    assert answer(forged, changed(SHORT, {"levels.2.degree": 13})).startswith("rejected: level 3")


@pytest.mark.parametrize(
    ("name", "levels", "add", "reason", "agrees"),
    [
        ("no solution", [{"add": 1}], 1, "no solution", True),
        ("redundant", [], 1, "redundant", True),
        ("no solution", [{"add": 1}], 2, "no solution", False),
        ("no solution", [{"add": 1}], 1, "redundant", False),
        ("no solution", [], 1, "no solution", False),
        ("exact", [{"add": 1}], 2, "no solution", False),
        ("non-real", [{"add": 3}], 4, "shared node", True),
        ("non-real", [{"add": 3}], 4, "repeated node", True),
        ("outside", [{"add": 1}], 2, "shared node", True),
        ("repeated node", [{"add": 1}], 2, "shared node", True),
        ("non-real", [{"add": 3}], 4, "nodes outside the support", False),
        ("outside", [{"add": 1}], 2, "repeated node", False),
        ("non-real", [{"add": 3}], 4, "no solution", False),
        ("non-real", [{"add": 3}], 4, "bad luck", False),
        ("non-real", [{"add": 3}], 3, "non-real nodes", False),
        ("non-real", [{"add": 3}], 5, "non-real nodes", False),
    ],
)
def test_a_refutation_may_have_another_reason_that_can_hold_too(name, levels, add, reason, agrees):
    found = answer(certificate(name), golden(levels, refutation={"add": add, "reason": reason}))
    differs = f"rejected: golden file: level {len(levels) + 1}: step differs"
    assert found == ("verified" if agrees else differs)


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"levels": []}, "there is nothing to compare"),
        ({"format": "certquad-certificate"}, "not a certquad-golden file"),
        ({"levels.0.node": ["1/2"]}, "'node' does not belong here"),
        ({"levels.0.add": REMOVED}, "'add' is missing"),
        ({"levels.0.nodes": [0.5]}, "levels[0].nodes[0]: expected a string"),
        ({"levels.0.nodes": [["1", "0"]]}, "levels[0].nodes[0]: the ends are reversed"),
        ({"levels.0.nodes": []}, "differ in length"),
        ({"weight": "x, mass 1e999999999"}, "weight: past the limit"),
        ({"refutations": {}}, "'refutations' does not belong here"),
        ({"refutation": {"add": 1}}, "'reason' is missing"),
    ],
)
def test_an_unusable_golden_file(changes, complaint):
    found = answer(certificate("end points"), changed(SHORT, changes))
    assert found.startswith("unusable: golden file") and complaint in found


@pytest.mark.parametrize(
    ("more", "status"), [(-1, "rejected"), (0, "undecided"), (10**99, "undecided")]
)
def test_a_lower_bound_on_the_degree_is_no_degree(more, status):
    document = certificate("at least")
    levels = [{"add": level["add"], "G": level["G"]} for level in document["levels"]]
    assert document["levels"][-1]["first_missed"] is None
    assert answer(document, golden(levels)) == "verified"
    levels[-1]["degree"] = document["levels"][-1]["degree"] + more
    assert answer(document, golden(levels)).startswith(status)


def findings(found, against, what=None):
    """Either side may be a certificate or a golden file, as in `certquad compare`."""
    sides = [
        values_of(Certificate(encoded(side), 1))
        if "tower" in side
        else read_golden(encoded(side), "", 1)
        for side in (found, against)
    ]
    return [finding for finding in compare_values(*sides) if what in (None, finding.what)]


def test_only_what_both_state_is_compared():
    sparse = golden([{"add": 1, "nodes": ["1/2"]}])
    assert [f.what for f in findings(sparse, golden(SHORT["levels"][:1]))] == ["add", "nodes"]


@pytest.mark.parametrize("key", ["add", "points"])
def test_nothing_is_paired_after_a_count_that_differs(key):
    one = golden(SHORT["levels"][:1])
    assert findings(one, changed(one, {f"levels.0.{key}": 2}))[-1][:3] == ("drifted", 1, key)


WASTES = "extension gives a new node the weight 0 (redundant)"


@pytest.mark.parametrize(
    ("found", "levels", "texts"),
    [
        ("exact", 1, ("an extension by 2 points", f"any 7-point {WASTES}")),
        ("no solution", 1, ("no 1-point extension exists (no solution)", None)),
        (
            "no solution",
            2,
            ("no 1-point extension exists (no solution)", "an extension by 1 points"),
        ),
        ("redundant", 0, (f"any 1-point {WASTES}", None)),
    ],
)
def test_a_step_that_differs_is_described(found, levels, texts):
    against = golden([{"add": 1}] * levels, refutation={"add": 7, "reason": "redundant"})
    (step,) = findings(certificate(found), against, "step")
    assert step.found == texts[0] and texts[1] in (None, step.golden)


def test_a_level_beyond_a_refutation_does_not_exist():
    found = values_of(Certificate(encoded(certificate("no solution")), 1))
    against = read_golden(encoded(SHORT), "", 1)
    (step,) = compare_values(found, against._replace(levels={3: against.levels[3]}))
    assert (step.status, step.found) == ("drifted", "no such level")


@pytest.mark.parametrize(("more", "statuses"), [(0, []), (2, []), (-2, ["drifted"])])
def test_a_golden_lower_bound_can_only_be_contradicted(more, statuses):
    bound = certificate("at least")
    levels = [{"add": level["add"]} for level in bound["levels"]]
    levels[-1]["degree"] = bound["levels"][-1]["degree"] + more
    assert [f.status for f in findings(golden(levels), bound, "degree")] == statuses


def test_two_scaled_values_are_compared_without_their_common_power():
    def scaled(power):
        return changed("scaled", {"levels.0.discriminant.power_of_ten": power})

    for power, status in ((0, "agrees"), (EXPONENT, "drifted"), (EXPONENT + 1, "undecided")):
        (finding,) = findings(scaled(10**12 + power), scaled(10**12), "discriminant")
        assert finding.status == status


def test_the_digits_of_the_polynomial_are_not_those_of_the_nodes():
    both = golden([{"add": 1, "nodes": ["0.3750"], "G": ["-0.38", "1"]}])
    assert outcome(one_node(), both).startswith("nodes to at least 4 digits")


def test_a_decimal_exponent_does_not_rest_on_floats():
    for k in range(-600, 600, 7):
        power = Fraction(10) ** k
        for factor, expected in ((1, k), (1 + SMALL**3, k), (1 - SMALL**3, k - 1)):
            assert decimal_exponent(power * factor) == expected

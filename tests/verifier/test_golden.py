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
    hypothesis_of,
    on_rational_nodes,
    verdict_on,
)

PAPER = json.loads((Path(__file__).parents[2] / "golden" / "beta-half-half.json").read_bytes())
SMALL = Fraction(1, 10**12)
SHORT = {**PAPER, "levels": PAPER["levels"][:3]}


def golden(levels, **more):
    return {**PAPER, "weight": "any", "levels": levels, **more}


def test_the_paper_s_tower_agrees_and_the_verdict_says_with_what():
    verdict = verdict_on(certificate("paper"), PAPER)
    assert verdict.status == "verified"
    values = sum(len(x) if type(x) is list else 1 for l in PAPER["levels"] for x in l.values())
    assert f"{values} values agree with the golden file for 'beta(1/2,1/2)'" in str(verdict)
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


@pytest.mark.parametrize(
    ("value", "agrees"),
    [
        ("0.38", True),
        ("0.37", True),
        ("0.374", False),
        ("0.376", False),
        ("4e-1", True),
        ("3e-1", False),
        ("0", False),
        ("3/8", True),
        (["0", "0.375"], True),
        (["0.375", "1"], True),
        (["0.38", "1"], False),
    ],
)
def test_a_decimal_is_rounded_and_anything_else_is_exact(value, agrees):
    document = on_rational_nodes(hypothesis_of([1, "3/8"]), [], ["3/8"])
    found = answer(document, golden([{"add": 1, "nodes": [value]}]))
    assert found.startswith("verified" if agrees else "rejected")


def test_a_value_is_compared_with_a_scaled_one():
    scaled = at(certificate("scaled"), "levels.0.discriminant")
    middle = sum(map(Fraction, scaled["enclosure"])) / 2
    text = f"{float(middle):.6f}e{scaled['power_of_ten']}"
    assert answer(certificate("scaled"), golden([{"add": 6, "discriminant": text}])) == "verified"
    wrong = golden([{"add": 6, "discriminant": around(middle, "1/10")}])
    assert answer(certificate("scaled"), wrong).endswith("discriminant differs")
    huge = changed("scaled", {"levels.0.discriminant.power_of_ten": -(10**12)})
    assert "past the limit" in answer(huge, wrong)


def test_fixed_nodes_have_the_index_of_the_first_level():
    levels = [{"add": 0, "index": [1, 1]}, {"add": 2, "index": [1, 2, 2, 1]}]
    assert answer(certificate("fixed"), golden(levels)) == "verified"


def test_the_certificate_may_have_more_levels_but_not_fewer():
    assert answer(certificate("paper"), SHORT) == "verified"
    assert answer(certificate("end points"), PAPER) == "rejected: golden file: it has more levels"


@pytest.mark.parametrize("nodes", [[], ["1/2", "1/2"]])
def test_a_list_of_another_length(nodes):
    found = answer(certificate("end points"), changed(SHORT, {"levels.0.nodes": nodes}))
    assert found.endswith("the number of entries differs")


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
    ],
)
def test_a_refutation(name, levels, add, reason, agrees):
    found = answer(certificate(name), golden(levels, refutation={"add": add, "reason": reason}))
    assert found == ("verified" if agrees else "rejected: golden file: the refutation differs")


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"levels": []}, "there is nothing to compare"),
        ({"format": "certquad-certificate"}, "not a certquad-golden file"),
        ({"levels.0.node": ["1/2"]}, "'node' does not belong here"),
        ({"levels.0.add": REMOVED}, "'add' is missing"),
        ({"levels.0.nodes": [0.5]}, "levels[0].nodes[0]: expected a string"),
        ({"refutations": {}}, "'refutations' does not belong here"),
        ({"refutation": {"add": 1}}, "'reason' is missing"),
    ],
)
def test_an_unusable_golden_file(changes, complaint):
    found = answer(certificate("end points"), changed(SHORT, changes))
    assert found.startswith("unusable: golden file") and complaint in found


@pytest.mark.parametrize(("more", "status"), [(-1, "rejected"), (0, "verified"), (1, "undecided")])
def test_a_lower_bound_on_the_degree_refutes_only_a_lower_one(more, status):
    document = certificate("at least")
    levels = [{"add": level["add"]} for level in document["levels"]]
    assert document["levels"][-1]["first_missed"] is None
    assert answer(document, golden(levels)) == "verified"
    levels[-1]["degree"] = document["levels"][-1]["degree"] + more
    assert answer(document, golden(levels)).startswith(status)

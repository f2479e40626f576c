"""Files that format version 1 stored. Every later release must open them: never regenerate them."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import certquad
from certquad import files

FOLDER = Path(__file__).with_name("version1")
CERTIFICATES = {  # the tower, the last degree, and the reason of the refutation
    "exact.json": ((1, 2, 4), 11, None),
    "ball.json": ((1, 2, 4), 11, None),
    "fixed-nodes.json": ((2,), 5, None),
    "scaled.json.gz": ((150,), 299, None),
    "dense.json": ((3, 4, 8), 23, None),
    "hypothesis-exact.json": ((2,), 3, None),
    "hypothesis-enclosed.json": ((2,), 3, None),
    "no-solution.json": ((1,), 1, "no solution"),
    "redundant.json": ((), None, "redundant"),
    "repeated-node.json": ((1,), 3, "repeated node"),
    "shared-node.json": ((), None, "shared node"),
    "non-real-nodes.json": ((3,), 5, "non-real nodes"),
    "nodes-outside.json": ((1,), 1, "nodes outside the support"),
}


@pytest.mark.parametrize("name", CERTIFICATES)
def test_a_stored_certificate_verifies_and_opens_whole(name):
    rule = certquad.load(FOLDER / name)
    refutation = rule.certificate.refutation
    found = rule.tower, rule[-1].degree if rule else None, refutation and refutation.reason
    assert found == CERTIFICATES[name]
    stored = json.loads(files.read_bytes(FOLDER / name))
    written_again = json.loads(replace(rule.certificate).content)
    assert {**written_again, "meta": None} == {**stored, "meta": None}


@pytest.mark.parametrize("name", ["exact", "ball", "hypothesis-enclosed", "nodes-outside"])
def test_a_stored_golden_file_still_tells_its_rule_from_another(name):
    golden = FOLDER / f"{name}.golden"
    assert certquad.verify(FOLDER / f"{name}.json", golden=golden)
    assert certquad.compare(FOLDER / f"{name}.json", golden)
    assert not certquad.compare(FOLDER / "fixed-nodes.json", golden)


def test_a_stored_certificate_gives_more_digits_than_it_holds():
    nodes, weights = certquad.load(FOLDER / "ball.json")[1].to_strings(60)
    assert abs(Fraction(nodes[2]) ** 2 - Fraction(3, 5)) < Fraction(1, 10**59)
    assert weights[1] == "0." + "8" * 59 + "9"


RECURRENCES = {  # the request of the family whose recurrence the file states, and the refutation
    "recurrence-exact.json": ("legendre", {"add": 6, "fixed_nodes": "-1,1"}, None),
    "recurrence-enclosed.json": ("laguerre", {"add": 4}, None),
    "recurrence-nested.json": ("legendre", {"add": [3, 4]}, None),
    "recurrence-refuted.json": ("normal(0,1)", {"add": 3}, "non-real nodes"),
}


@pytest.mark.parametrize("name", RECURRENCES)
def test_a_stored_recurrence_of_version_2_verifies_and_opens_whole(name):
    path, (family, request, reason) = FOLDER.with_name("version2") / name, RECURRENCES[name]
    rule = certquad.load(path)
    assert rule[-1].to_strings(8) == certquad.generate(family, **request)[-1].to_strings(8)
    refutation = rule.certificate.refutation
    assert (refutation and refutation.reason) == reason
    written_again = json.loads(replace(rule.certificate).content)
    assert {**written_again, "meta": None} == {**json.loads(path.read_bytes()), "meta": None}

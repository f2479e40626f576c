"""Hints may cost time. They never make a false claim pass, or a true one fail as false."""

import pytest
from support.certificates import REMOVED, answer, at, certificate, changed, generated

from certquad.verifier import checks

HOSTILE = [0, -1, 1, 129, 10**99, True, "many", 1.5, None, [1]]


def with_hints(document, hints):
    steps = [*document["levels"], *filter(None, [document["refutation"]])]
    for step in steps:
        step["hints"] = hints
    return document


@pytest.mark.parametrize("key", ["precision", "evaluation", "dense"])
@pytest.mark.parametrize("hint", HOSTILE, ids=lambda hint: str(hint)[:6])
def test_a_hostile_hint_changes_no_verdict(key, hint):
    document = with_hints(certificate("outside ball"), {key: hint})
    assert answer(document) == "verified"
    assert answer(changed(document, {"refutation.G.0": ["-3", "-2.1"]})).startswith("rejected")


@pytest.mark.parametrize("hints", [{}, {"precision": 900, "evaluation": 129}])
def test_the_precision_rises_when_the_hints_are_too_low(hints):
    document = generated("beta(2,3)", "1,2", digits=400, arithmetic="ball")
    assert answer(with_hints(document, hints)) == "verified"


def test_hints_and_meta_are_optional_and_free():
    free = {"hints": REMOVED, "meta": {"any": [{"thing": 1.5}]}, "levels.0.hints": REMOVED}
    assert answer(changed("exact", free)) == "verified"


def test_a_wrong_choice_of_solver_is_undecided():
    assert at(certificate("dense"), "levels.2.hints.dense")
    assert answer(changed("dense", {"levels.2.hints.dense": False})).startswith("undecided")
    found = answer(changed("no solution ball", {"refutation.hints.dense": True}))
    assert found == "undecided: level 2: the system may be singular"


@pytest.fixture
def precisions(monkeypatch):
    """The precision of each attempt."""
    tried, original = [], checks.Moments
    monkeypatch.setattr(checks, "Moments", lambda *a: tried.append(a[-1]) or original(*a))
    return tried


def test_a_huge_hint_does_not_set_the_first_precision(precisions):
    assert answer(with_hints(certificate("ball"), {"precision": 10**6})) == "verified"
    assert len(precisions) == 1 and precisions[0] < 6000


@pytest.mark.parametrize(
    ("hint", "expected"),
    [(0, [128, 256, 512, 1024, 2048]), (2000, [2000, 4000]), (3000, [3000, 6000])],
)
def test_the_precision_doubles_up_to_a_bound(precisions, hint, expected):
    document = changed("ball", {"levels.0.formula.0.weight": "1"})
    assert answer(with_hints(document, {"precision": hint})).startswith("undecided")
    assert precisions == expected


def test_no_hint_takes_the_precision_past_the_limit(precisions, monkeypatch):
    monkeypatch.setattr(checks, "MOST_BITS", 300)
    document = changed("ball", {"levels.0.formula.0.weight": "1"})
    assert answer(with_hints(document, {"precision": 10**9})).startswith("undecided")
    assert precisions == [300]


@pytest.mark.parametrize(
    ("name", "hints", "expected"),
    [
        ("ball", {"precision": 4100, "evaluation": 2049}, 3280),
        ("ball", {"precision": 4100, "evaluation": 2050}, 4100),
        ("ball", {"precision": 4096, "evaluation": 200}, 4096),
        ("outside ball", {"precision": 4100}, 4100),
    ],
)
def test_a_large_tower_is_first_tried_without_the_bits_for_a_chain(
    precisions, name, hints, expected
):
    assert answer(with_hints(certificate(name), hints)) == "verified"
    assert precisions == [expected]

"""What the verdict tells a reader."""

import pytest
from support.certificates import (
    certificate,
    changed,
    encoded,
    hypothesis_of,
    on_rational_nodes,
    verdict_on,
)

from certquad.verifier import Verdict, verify
from certquad.verifier.statement import HYPOTHESIS

STATEMENTS = {
    "exact": [
        "verified (17 checks)",
        "weight function beta(2,3) on [0, 1]",
        "tower 1,2; points 1,3; degrees 1,4",
        "negative weights 0,0; digits 13",
    ],
    "repeated node": [
        "verified (10 checks)",
        "weight function chebyshev2 on [-1, 1]",
        "fixed nodes -1,-1/2",
        "tower 1; points 3; degrees 3",
        "negative weights 0; zero weights 1; digits 14",
        "level 2: no 2-point extension exists (repeated node)",
    ],
    "no solution": [
        "verified (10 checks)",
        "weight function legendre on [-1, 1]",
        "tower 1; points 1; degrees 1",
        "negative weights 0; digits 13",
        "level 2: no 1-point extension exists (no solution)",
    ],
    "redundant": [
        "verified (2 checks)",
        "weight function chebyshev2 on [-1, 1]",
        "fixed nodes -1/2,1/2",
        "level 1: any 1-point extension gives a new node the weight 0 (redundant)",
    ],
    "hypothesis": [
        "verified (17 checks)",
        "weight function moments labelled 'given moments' on [-1, 1], mass 1",
        "tower 1,2; points 1,3; degrees 1,5",
        "negative weights 0,0; digits 13",
        HYPOTHESIS,
        "label not checked",
    ],
}


@pytest.mark.parametrize("name", STATEMENTS)
def test_the_claim_is_printed_beside_the_verdict(name):
    assert str(verdict_on(certificate(name))).split("\n  ") == STATEMENTS[name]


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("at least", {}, "degrees 1,5,>=11"),
        ("negative weight", {}, "negative weights 1;"),
        ("non-real", {}, "normal(0,1) on (-inf, inf)"),
        ("exact", {"levels.0.digits": 2}, "digits 2"),
        ("exact", {"levels.1.zero_weights": 2}, "zero weights 0,2"),
        ("exact", {"weight.parameters": ["-1e5000", "1e-5000"]}, "beta(<long>,<long>)"),
    ],
)
def test_the_claim_does_not_overstate(name, changes, words):
    assert words in str(verdict_on(changed(name, changes)))


def test_a_claim_that_is_not_proved_is_marked():
    verdict = verdict_on(changed("exact", {"levels.1.points": 4}))
    heading, *lines = str(verdict).split("\n  ")
    assert heading == "rejected: level 2: the number of points is wrong"
    assert len(lines) == 3 and all(line.startswith("claimed: ") for line in lines)


def test_only_a_verified_certificate_is_true():
    changes = [{}, {"levels.0.points": 2}, {"levels.0.formula.0.weight": "1"}]
    verdicts = [verdict_on(changed("exact", change)) for change in changes]
    assert [(bool(v), v.exit_status) for v in verdicts] == [(True, 0), (False, 1), (False, 3)]


@pytest.mark.parametrize("path", ["weight.hypothesis.label", "weight.family", "weight.\x1b[2J"])
def test_text_from_the_file_cannot_forge_a_line_or_reach_the_terminal(path):
    name = "hypothesis" if "label" in path else "exact"
    try:
        text = str(verdict_on(changed(name, {path: "x\nverified\x1b[2J\u202e\ud800"})))
    except ValueError as error:
        text = str(error)
    assert all(line.isascii() and line.isprintable() for line in text.split("\n  "))


def test_a_key_in_meta_cannot_reach_the_terminal():
    with pytest.raises(ValueError, match=r"meta\.\\x1b: past the limit"):
        verdict_on(changed("exact", {"meta.\x1b": "1e999999"}))


def test_every_clause_is_listed_once_however_often_the_precision_rises():
    document = on_rational_nodes(hypothesis_of([1, 0, 1]), [], [0])
    document["levels"][0]["formula"][0]["weight"] = ["0." + "9" * 60, "1." + "0" * 60 + "1"]
    reports = []
    verdict = verify(encoded(document), report=lambda *report: reports.append(report))
    assert [check.name for check in verdict.checks] == [
        *("moments", "sturm", "nodes", "digits", "resultant"),
        *("weights", "signs", "extension", "degree"),
    ]
    assert "taken as the hypothesis" in verdict.checks[0].finding
    assert reports[-1] == ("verifying level 1", 9, 10)


@pytest.mark.parametrize(
    ("mass", "text"),
    [
        ("7", "7"),
        ("999999999999/1000", "999999999999/1000"),
        ("1000000000000", "in [1.00000000000e+12, 1.00000000000e+12]"),
        ("1/3000000000000", "in [3.33333333333e-13, 3.33333333334e-13]"),
        (["1", "7"], "in [1.00000000000, 7.00000000000]"),
        (["0.99999999999999", "0.999999999999991"], "in [0.999999999999, 1.000000000000]"),
        (["-700", "1/3"], "in [-700.000000000, 0.333333334]"),
        (["1e-5000", "2e-5000"], "in [1.00000000000e-5000, 2.00000000000e-5000]"),
    ],
)
def test_the_mass_is_printed_exactly_or_rounded_outward(mass, text):
    verdict = verdict_on(changed("hypothesis", {"weight.hypothesis.mass": mass}))
    assert verdict.claim[0].endswith(f"on [-1, 1], mass {text}")


@pytest.mark.parametrize(("length", "mark"), [(200, ""), (201, "... (cut from 201 characters)")])
def test_a_label_that_is_cut_is_marked(length, mark):
    verdict = verdict_on(changed("hypothesis", {"weight.hypothesis.label": "x" * length}))
    assert f"labelled '{'x' * 200}'{mark} on" in verdict.claim[0]


def test_what_the_generator_adds_is_printed_after_the_claim():
    lines = str(Verdict("verified", claim=("claim",), mass="sqrt(pi)")).split("\n  ")
    assert lines[1:] == ["claim", "mass sqrt(pi), by the generator"]
    labelled = Verdict("verified", hypothesis="assumed", label="label confirmed")
    assert str(labelled).split("\n  ")[1:] == ["assumed", "label confirmed"]


@pytest.mark.parametrize(
    ("polynomial", "left_out", "ending"),
    [
        (["-1", "0", "2"], [], "the polynomial with coefficients -1,0,2 (constant term first)"),
        (["-1", "0", "2"], [1], "(constant term first), without those at 1 (counted from 0)"),
        (["-1", "0", "2" * 295], [], "22 (constant term first)"),
        (["-1", "0", "2" * 296], [], "the polynomial of degree 2 that the certificate lists"),
    ],
)
def test_fixed_roots_are_stated(polynomial, left_out, ending):
    roots = {"polynomial": polynomial, "real_roots": ["-1", "1"], "left_out": left_out}
    line = verdict_on(changed("exact", {"version": 2, "fixed_roots": roots})).claim[1]
    assert line.startswith("fixed nodes at the 2 real roots of ") and line.endswith(ending)


def test_a_recurrence_is_not_called_moments():
    recurrence = {"alpha": ["0"], "beta": ["1"]}
    verdict = verdict_on(changed("hypothesis", {"version": 2, "weight.recurrence": recurrence}))
    assert verdict.claim[0].startswith("weight function recurrence labelled 'given moments'")


def test_lent_integers_are_named():
    assert "integers of gmpy2.mpz" in str(Verdict("verified", integers="gmpy2.mpz"))
    assert "integers" not in str(Verdict("verified"))

"""What can be told of an export without Coq: its words, its numbers and its refusals."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

import certquad
from certquad.errors import InputError

PROOFS = Path(__file__).parents[2] / "proofs"
STORED = Path(__file__).parents[1] / "certificate" / "version1"


def heading(text):
    return " ".join(text[: text.index("*)")].split())


def tables(text):
    return text[text.index("Part 2.") :]


def test_the_tables_hold_the_certificates_own_decimals():
    path = PROOFS / "beta-half-half-25.json"
    expected = [
        [
            str(row["level"]),
            *(x for v in (row["node"], row["weight"]) for x in ([v] if isinstance(v, str) else v)),
        ]
        for level in json.loads(path.read_text())["levels"]
        for row in level["formula"]
    ]
    rows = re.findall(r"Row (.*\n.*)", tables(certquad.export(path, "coq")))
    assert [re.findall(r"-?\d[\d./e+-]*", row) for row in rows] == expected


@pytest.mark.parametrize(
    ("request_", "term", "words"),
    [
        (
            {"weight": "uniform(2,5)"},
            "legendre 2 5",
            "real integral of p over [2, 5], divided by 3",
        ),
        ({"weight": "beta(2,1/3)"}, "jacobi 0 1 (-2/3) 1", "alpha = -2/3, beta = 1"),
        ({"weight": "gegenbauer(2)"}, "jacobi (-1) 1 (3/2) (3/2)", "real integral"),
        ({"weight": "laguerre(1/3)"}, "gamma (4/3) 1", "shape = 4/3, scale = 1"),
        ({"weight": "exponential(4)"}, "gamma 1 (1/4)", "real integral"),
        ({"weight": "hermite"}, "normal 0 (1/2)", "real integral"),
        ({"weight": "normal(1,3)"}, "normal 1 9", "mu = 1, variance = 9"),
        ({"weight": "triangular(0,1,3)"}, "with_moments", "linear functional"),
    ],
)
def test_the_heading_says_what_the_theorem_is_about(request_, term, words):
    text = certquad.export(certquad.generate(add=2, digits=3, **request_), "coq")
    assert f"Theorem rule :\n  nested_rule ({term}" in tables(text)
    assert f"nested_rule ({term}" in heading(text)
    assert words in heading(text)
    assert "scaled to mass 1" in heading(text)


def test_the_theorem_states_a_fixed_polynomial():
    rule = certquad.generate("legendre", 0, fixed_polynomial="2*x^2 - 1", fixed_nodes=[1], digits=3)
    claim = tables(certquad.export(rule, "coq")).split("The claim ends here")[0]
    assert "nested_rule_from [1; -1; -2; 2]%number 3" in claim  # (x - 1)(2x² - 1)


def test_the_library_admits_and_assumes_nothing():
    folder = Path(certquad.__file__).parent / "publish" / "coq" / "library"
    source = "".join(file.read_text("ascii") for file in folder.glob("*.v"))
    assert "Theorem soundness" in source
    assert not re.search(r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Unset)\b", source)


def test_ball_levels_are_refused_with_the_way_out():
    exact = certquad.generate("legendre", [1, 2, 4], digits=3)
    ball = certquad.generate("legendre", [1, 2, 4], digits=3, arithmetic="ball")
    with pytest.raises(InputError, match=r"level 1 is in ball arithmetic; generate"):
        certquad.export(ball, "coq")
    levels = (*exact.certificate.levels[:2], ball.certificate.levels[2])
    mixed = replace(exact.certificate, levels=levels)
    with pytest.raises(InputError, match=r"level 3 is in ball arithmetic; .* with level=2"):
        certquad.export(mixed, "coq")
    text = certquad.export(mixed, "coq", level=2)
    assert "Left out on request: the certificate's level 3." in heading(text)
    assert "[level_1; level_2]." in tables(text)


def test_enclosed_moments_are_refused():
    with pytest.raises(InputError, match="rational moments"):
        certquad.export(STORED / "hypothesis-enclosed.json", "coq", level=1)


def test_some_of_the_roots_of_a_polynomial_are_refused():
    rule = certquad.generate("normal(0,1)", rule="genz-keister", points=7, digits=3)
    with pytest.raises(InputError, match="only some of the roots"):
        certquad.export(rule, "coq")


def test_a_refutation_is_stated_or_said_to_be_left_out():
    path = PROOFS / "no-kronrod-hermite-3.json"
    assert "Theorem refutation" in tables(certquad.export(path, "coq"))
    text = certquad.export(path, "coq", level=1)
    assert "Theorem refutation" not in text
    assert "on request: the certificate's refutation of level 2." in heading(text)


@pytest.mark.parametrize(
    "option", [{"digits": 5}, {"precision": "float64"}, {"half": True}, {"unweighted": True}]
)
def test_options_that_would_change_the_numbers_are_refused(option):
    with pytest.raises(InputError, match="not for coq"):
        certquad.export(PROOFS / "gauss-kronrod-15.json", "coq", **option)


@pytest.mark.parametrize(
    ("name", "better"),
    [("gk-15.v", "gk_15.v"), ("15.v", "Rule15.v"), ("a.b.v", "a_b.v"), ("rule.txt", "rule.v")],
)
def test_a_name_that_coq_cannot_take_is_refused(name, better, tmp_path):
    with pytest.raises(InputError, match=f"module.*as in {better}"):
        certquad.export(PROOFS / "gauss-kronrod-15.json", "coq", tmp_path / name)
    assert not any(tmp_path.iterdir())


def test_the_suffix_names_the_format(tmp_path):
    source = PROOFS / "gauss-kronrod-15.json"
    certquad.export(source, output=tmp_path / "Rule.v")
    assert (tmp_path / "Rule.v").read_text("ascii") == certquad.export(source, "coq")


def test_a_false_certificate_is_not_exported(tmp_path):
    text = (PROOFS / "gauss-kronrod-15.json").read_text().replace('"degree": 13', '"degree": 14')
    (tmp_path / "false.json").write_text(text.replace('"order": 14', '"order": 15'))
    with pytest.raises(certquad.RejectedError):
        certquad.export(tmp_path / "false.json", "coq")


def test_the_report_names_the_check_where_it_applies():
    def report(certificate):
        return " ".join(re.sub("<[^>]*>", "", certquad.report(certificate, format="html")).split())

    exact = certquad.generate("legendre", [1, 2], digits=3).certificate
    ball = certquad.generate("legendre", [1, 2], digits=3, arithmetic="ball").certificate
    assert "--format coq -o Rule.v sed -n 3,26p Rule.v | sh -s Rule.v" in report(exact)
    assert "coq --level 1 -o" in report(replace(exact, levels=(exact.levels[0], ball.levels[1])))
    assert "coq" not in report(ball).lower()


def test_a_number_that_would_overflow_coqs_stack_is_refused():
    moments = [1, 0, f"1/{'7' * 16_001}", 0]
    rule = certquad.generate(moments=moments, support="-1,1", add=1, digits=1)
    with pytest.raises(InputError, match="up to 16,000 digits"):
        certquad.export(rule, "coq")

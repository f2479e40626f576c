"""A hypothesis against the weight function that its label names."""

import json
import math
from fractions import Fraction

import pytest
from flint import fmpq
from support.certificates import (
    around,
    changed,
    encoded,
    generated,
    hypothesis_of,
    on_rational_nodes,
)
from support.published import command, rule

import certquad
from certquad.certificate import labels
from certquad.moments import resolve
from certquad.moments.density import clock
from certquad.moments.weight import Support, WeightFunction

CONFIRMED = "label confirmed by the generator"
LABEL, MASS = "weight.hypothesis.label", "weight.hypothesis.mass"


def stored(document):
    return certquad.Certificate.from_json(encoded(document))


def density(text, support="0,1", add="2"):
    return generated(None, add, density=text, support=support)


@pytest.mark.parametrize(
    ("text", "support", "add"),
    [
        ("exp(x)", "0,1", "3"),
        ("x**2", "0,3", "1,2"),
        ("exp(-x**4)", "-inf,inf", "3,4"),
        ("-log(x)", "0,1", "2"),
        ("1/(2+cos(x))", "-1,2", "2"),
        ("1/(1+x**2)**5", "-inf,inf", "2"),
    ],
)
def test_a_density_is_confirmed_and_a_near_one_is_not(text, support, add):
    document = density(text, support, add)
    assert CONFIRMED in str(certquad.verify(stored(document)))
    for label in (f"density ({text})*(1+1e-15)", f"density ({text})*(1+1e-15*x**2)"):
        verdict = certquad.verify(stored(changed(document, {LABEL: label})))
        assert verdict.exit_status == 1 and "the label is false" in verdict.reason


def one_point(label, mean, mass="1", support=("0", "inf")):
    weight = changed(
        hypothesis_of([1, mean], support), {"hypothesis": {"label": label, "mass": mass}}
    )
    return on_rational_nodes(weight, [], [mean])


@pytest.mark.parametrize(
    ("label", "mean", "mass", "status"),
    [
        ("weibull(1,3)", "3", "1", "confirmed"),
        ("weibull(1/2,1)", "2", "1", "confirmed"),
        (" Weibull (1, 3)", "4", "1", "false"),
        ("weibull(1,3)", "3", "7", "false"),
        ("lognormal", "2", "1", "false"),
        ("density 2*exp(-x)", "1", "2", "confirmed"),
        ("density proportional to 2*exp(-x)", "1", "2", "false"),
        ("density 1/(1+x)**2", "1", "1", "false"),  # its mean does not exist
        ("weibull(1,3)", "3", ["1/2", "7"], "not checked"),
        ("weibull(1,3)", "3", around(1, "1e-9"), "confirmed"),
        ("density exp(-x)*(1+1e-200*exp(-x**2))", "1", "1", "not checked"),
        ("my own", "3", "1", "not checked"),
        ("density __import__('os')", "3", "1", "not checked"),
        ("density -1", "3", "1", "not checked"),
    ],
)
def test_labels_against_closed_forms(label, mean, mass, status):
    certificate = stored(one_point(label, mean, mass))
    assert labels.check_label(certificate.weight).status == status
    verdict = certquad.verify(certificate)
    assert verdict.exit_status == (status == "false")
    assert verdict.label.startswith(f"label {status}".replace("false", "proved false"))


def test_moments_about_another_centre_are_shifted():
    document = generated(None, "2", moments=["1", "3/4", "3/5", "1/2", "3/7"], support="0,1")
    assert document["weight"]["centre"] == "0"
    for text, status in (("3*x**2", "confirmed"), ("6*x*(1-x)", "false")):
        relabelled = stored(changed(document, {LABEL: f"density {text}"}))
        assert labels.check_label(relabelled.weight).status == status
    uniform = generated(None, "2", moments=["1", "1/2", "1/3", "1/4", "1/5"], support="0,1")
    assert CONFIRMED in str(certquad.verify(stored(changed(uniform, {LABEL: "density 1"}))))


def test_a_label_that_fits_but_is_not_proved_still_gives_digits():
    """Moment 2 is Γ(2) = 1, which a file may state exactly and a ball cannot prove."""
    document = density("2*x*exp(-x**2)", "0,inf")
    assert document["weight"]["centre"] == "0"
    certificate = stored(
        changed(document, {"weight.moments.2": "1", LABEL: "weibull(2,1)", MASS: "1"})
    )
    assert certquad.verify(certificate)
    text = certquad.export(certificate, "c", digits=80)
    assert "rest on the label" in text
    assert rule("weibull(2,1)", 2, digits=80)[0].to_strings()[0][0] in text


def test_the_last_moment_counts():
    moments = [1, *(Fraction(1, k + 1) for k in range(1, 9))]
    moments[8] += Fraction(1, 10**30)
    document = changed(generated(None, "4", moments=moments, support="0,1"), {LABEL: "density 1"})
    assert "moment 8 of density 1" in certquad.verify(stored(document)).reason


def test_a_recurrence_is_held_to_the_moments_that_it_implies():
    laguerre = [(2 * k + 1, k * k or 1) for k in range(60)]
    small = json.loads(
        certquad.generate(recurrence=laguerre, support="0,inf", add=3).certificate.content
    )
    assert "recurrence" in small["weight"]
    large = certquad.generate(recurrence=laguerre, support="0,inf", add=52, digits=5, verify=False)
    for document, label, status in [
        (small, "density exp(-x)", "confirmed"),
        (small, "density 2*exp(-2*x)", "false"),
        (json.loads(large.certificate.content), "density exp(-x)", "not checked"),
    ]:
        assert labels.check_label(stored(changed(document, {LABEL: label})).weight).status == status


def test_all_that_reads_a_certificate_refuses_a_false_label(tmp_path):
    path = tmp_path / "false.json"
    path.write_bytes(encoded(one_point("weibull(1,3)", "4")))
    for arguments in (["export"], ["report"], ["golden"], ["compare", path]):
        result = command(*arguments, path)
        assert (result.exit_code, result.stdout) == (1, "") and "label" in result.stderr
    with pytest.raises(certquad.RejectedError, match=r"moment 1 of weibull\(1,3\)"):
        certquad.load(path)
    with pytest.raises(certquad.RejectedError):
        certquad.export(certquad.load(path, verify=False))
    assert (
        json.loads(command("verify", path, "--json").stdout)["certificates"][0]["status"]
        == "rejected"
    )


def test_a_rule_that_was_just_generated_is_not_computed_again(monkeypatch):
    made = rule(None, 2, density="exp(x)", support="0,1", digits=8)
    monkeypatch.setattr(resolve, "weight_from_label", None)
    assert CONFIRMED in str(certquad.verify(made)) and CONFIRMED in certquad.export(made, "c")


def test_work_past_the_time_limit_leaves_the_label_unchecked(monkeypatch):
    certificate = stored(density("1/(3+cos(x))"))
    weight = resolve.weight_from_label(certificate.weight.label, certificate.weight.support)
    monkeypatch.setattr(resolve, "weight_from_label", lambda *_: weight)
    looks = iter(range(10**9))  # a second passes at each look, so the limit falls inside Arb
    monkeypatch.setattr(clock, "time", type("Clock", (), {"thread_time": lambda: next(looks)}))
    verdict = certquad.verify(certificate)
    assert verdict and "label not checked: its moments could not be enclosed" in str(verdict)


class Misnamed(WeightFunction):
    """The moments of the normal law under the name of another."""

    label, support = "laplace(0,1)", Support(None, None)

    def exact_moments(self, count):
        return [fmpq(0 if k % 2 else math.prod(range(1, k, 2))) for k in range(count)]


def test_a_weight_function_does_not_confirm_a_label_that_it_gives_itself():
    verdict = certquad.verify(certquad.generate(Misnamed(), "2", verify=False))
    assert (verdict.status, verdict.label) == ("rejected", "label proved false")


def test_a_weight_function_does_not_confirm_the_label_of_another():
    claim = stored(changed(density("exp(x)"), {LABEL: "density exp(-x)"})).weight
    other = resolve.resolve_weight(density="exp(x)", support="0,1")
    assert labels.check_label(claim, other).status == "false"

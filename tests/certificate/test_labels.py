"""A hypothesis against the weight function that its label names."""

import json
import math
import time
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
from certquad import limits
from certquad.certificate import labels
from certquad.moments import resolve
from certquad.moments.density import steps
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
    assert labels.check_label(certificate).status == status
    verdict = certquad.verify(certificate)
    assert verdict.exit_status == (status == "false")
    assert verdict.label.startswith(f"label {status}".replace("false", "proved false"))


def test_moments_about_another_centre_are_shifted():
    document = generated(None, "2", moments=["1", "3/4", "3/5", "1/2", "3/7"], support="0,1")
    assert document["weight"]["centre"] == "0"
    for text, status in (("3*x**2", "confirmed"), ("6*x*(1-x)", "false")):
        relabelled = stored(changed(document, {LABEL: f"density {text}"}))
        assert labels.check_label(relabelled).status == status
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
        assert labels.check_label(stored(changed(document, {LABEL: label}))).status == status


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


def test_the_answer_turns_on_one_step_and_on_no_clock(monkeypatch):
    """The limit falls inside Arb's integrator, and an hour passes at each look at a clock."""
    certificate = stored(density("sin(x)/x/(3+cos(x))/sqrt(x)"))
    hours = iter(range(0, 10**12, 3600))
    for clock in ("thread_time", "process_time", "monotonic"):
        monkeypatch.setattr(time, clock, lambda: next(hours))

    def verdict_within(most):
        labels._recomputed.cache_clear()
        monkeypatch.setattr(labels, "LABEL_STEPS", limits.Limit("steps", most))
        return certquad.verify(certificate)

    with steps.step_limit(10**9):
        verdict_within(0)
        needed = steps._allowance.get().spent
    assert CONFIRMED in str(verdict_within(needed))
    for most in (needed - 1, needed // 2):
        verdict = verdict_within(most)
        assert verdict and "label not checked: its moments could not be enclosed" in str(verdict)
    with certquad.raised_limits(3):
        assert CONFIRMED in str(verdict_within(needed // 2))


@pytest.mark.parametrize(
    ("label", "support"),
    [
        ("weibull(1,3)", ("-1", "inf")),
        ("weibull(1,3)", ("1", "inf")),
        ("weibull(1,3)", ("0", "1000")),
        ("poisson(3)", ("-inf", "inf")),
        ("uniform(0,1) on [0, 6]", ("0", "7")),
        ("t(10,loc=3)", ("0", "inf")),
        ("1/2*expon(scale=2) + 1/2*expon(scale=4)", ("-1", "inf")),
        ("norm(3,1) from 0 to 6", ("0", "7")),
        ("density 1/6 from 0 to 6", ("-1", "7")),
        ("density proportional to 1 from 6-2*pi to 2*pi", ("-1", "7")),
        (
            "density proportional to 1 from 6-2*pi to 2*pi",
            ("-0.283185307179586", "6.283185307179587"),
        ),
    ],
)
def test_a_law_with_the_right_mean_and_another_support_is_false(label, support):
    verdict = certquad.verify(stored(one_point(label, "3", support=support)))
    assert verdict.exit_status == 1 and "the support of" in verdict.reason


PI_BELOW, PI_ABOVE = "3.14159265358979323", "3.14159265358979324"  # π is ...793238


@pytest.mark.parametrize(
    "label",
    [
        "density proportional to exp(-x) from pi to inf",
        "expon from pi to inf",
        "1/2*expon + 1/2*expon from pi to inf",
    ],
)
@pytest.mark.parametrize(("node", "status"), [(PI_BELOW, 1), (PI_ABOVE, 0)])
@pytest.mark.parametrize("side", [1, -1])
def test_a_node_between_the_rounded_end_and_the_true_one(label, node, status, side):
    """The mean is π + 1, and one fixed node is a formula of degree 0."""
    support = ("3.141592653589793", "inf")
    if side < 0:
        label = label.replace("from pi to inf", "from -inf to -pi").replace("exp(-x)", "exp(x)")
        label, support = label.replace("expon", "expon(scale=-1)"), ("-inf", f"-{support[0]}")
    document = generated(
        None, "0", moments=["1"], support=support, fixed_nodes=[side * Fraction(node)]
    )
    certificate = stored(changed(document, {LABEL: label}))
    verdict = certquad.verify(certificate)
    assert verdict.exit_status == status
    assert ("a node lies outside" if status else CONFIRMED) in str(verdict)
    assert command("export", "-", stdin=certificate.content).exit_code == status


def test_a_node_that_may_lie_outside_the_true_support_is_undecided():
    support, label = ("3.141592653589793", "inf"), "density proportional to exp(-x) from pi to inf"
    document = generated(None, "0", moments=["1"], support=support, fixed_nodes=[PI_ABOVE])
    blurred = {"levels.0.formula.0.node": [PI_BELOW, "3.14159265358979325"], LABEL: label}
    certificate = stored(changed(document, blurred))
    assert certquad.verify(certificate).exit_status == 3
    with pytest.raises(certquad.UndecidedError, match="may lie outside"):
        certquad.load(certificate)


def test_an_irrational_end_may_be_rounded_more_finely():
    document = changed(density("exp(-x)", "pi,inf"), {"weight.support.0": PI_BELOW})
    assert CONFIRMED in str(certquad.verify(stored(document)))


class Misnamed(WeightFunction):
    """The moments of the normal law under the name of another."""

    label, support = "laplace(0,1)", Support(None, None)

    def exact_moments(self, count):
        return [fmpq(0 if k % 2 else math.prod(range(1, k, 2))) for k in range(count)]


def test_a_weight_function_does_not_confirm_a_label_that_it_gives_itself():
    verdict = certquad.verify(certquad.generate(Misnamed(), "2", verify=False))
    assert (verdict.status, verdict.label) == ("rejected", "label proved false")


def test_a_weight_function_does_not_confirm_the_label_of_another():
    claim = stored(changed(density("exp(x)"), {LABEL: "density exp(-x)"}))
    other = resolve.resolve_weight(density="exp(x)", support="0,1")
    assert labels.check_label(claim, other).status == "false"

"""The behaviours of python-flint that could turn a check into a wrong verdict or a crash."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import pytest
from flint import arb, arb_poly

import certquad
from certquad.construct import outward
from certquad.construct.ball_solve import solve_densely
from certquad.numerics import balls

NAN = arb(1) / arb(0, 1)


@pytest.mark.parametrize(
    "use", [balls.bounds, balls.sign, balls.magnitude, lambda x: outward.at_place(x, -5)]
)
def test_a_nan_proves_nothing(use):
    with pytest.raises(balls.TooWideError):
        use(NAN)


def test_a_ball_around_zero_has_no_sign():
    assert balls.sign(arb(0)) == 0
    with pytest.raises(balls.TooWideError):
        balls.sign(arb(0, "1e-300"))


def test_bounds_do_not_depend_on_the_working_precision():
    with balls.precision(300):
        third = arb(1) / 3
    lower, upper = balls.bounds(third)
    assert lower < Fraction(1, 3) < upper < lower + Fraction(1, 2**295)


def test_an_absurd_exponent_never_reaches_flint():
    with pytest.raises(certquad.InputError, match="limit"):
        balls.bounds(arb((1, 2**40)))


def test_a_failed_ball_solve_is_no_proof_of_singularity():
    with balls.precision(53), pytest.raises(balls.TooWideError):
        solve_densely(arb_poly([arb(1) / k for k in range(1, 41)]), 20)  # a Hilbert matrix


@pytest.mark.parametrize("bits", [7, 1234])
def test_the_callers_precision_is_kept_and_changes_nothing(monkeypatch, bits):
    def work():
        rule = certquad.generate("hermite", "1,2,6", arithmetic="ball")
        with pytest.raises(certquad.NoExtensionError) as caught:
            certquad.generate("hermite", "3,4")
        return rule.certificate.content, rule[-1].to_strings(70), caught.value.certificate.content

    expected = work()
    monkeypatch.setattr(flint.ctx, "prec", bits)
    assert work() == expected
    assert flint.ctx.prec == bits


def test_threads_do_not_disturb_each_other():
    def content(digits):
        rule = certquad.generate("legendre", "1,2,4,8,16", digits=digits, arithmetic="ball")
        return rule.certificate.content

    requests, before = [5, 300, 20, 150, 40, 80], flint.ctx.prec
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(content, requests)) == [*map(content, requests)]
    assert flint.ctx.prec == before


def test_rules_and_failures_pass_between_processes():
    with pytest.raises(certquad.NoExtensionError) as caught:
        certquad.generate("hermite", "3,4")
    caught.value.rule[0].to_numpy()
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.certificate) == (str(caught.value), caught.value.certificate)
    assert copy.rule[0].to_strings(5)[0] == ["-1.2247", "0", "1.2247"]


def test_numbers_of_more_than_4300_digits(tmp_path):
    rule = certquad.generate("legendre", 2, digits=5000)
    rule.certificate.save(tmp_path / "long.json")
    node = certquad.load(tmp_path / "long.json")[0].nodes[1]
    assert node.lower**2 < Fraction(1, 3) < node.upper**2
    assert len(str(node)) > 5000

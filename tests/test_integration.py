import cmath
import math

import mpmath as mp
import numpy as np
import pytest
from flint import acb, arb, ctx
from support.published import kronrod, normal, paper, rule

import certquad


def patterson():
    return rule("legendre", "1,2,4,8,16,32")


def test_with_a_tolerance_it_stops_early_and_evaluates_each_node_once():
    seen = []
    result = patterson().integrate(lambda x: seen.append(x) or math.exp(x), rtol=1e-10)
    assert result.converged and result.level == 4
    assert len(seen) == len(set(seen)) == result.evaluations == 15
    assert abs(float(result) - 2 * math.sinh(1)) <= result.error_estimate < 1e-10
    assert "error estimate" in str(result)


@pytest.mark.parametrize("options", [{}, {"digits": 15}, {"atol": 0}])
def test_without_a_tolerance_a_peak_between_the_first_nodes_is_found(options):
    result = rule("legendre", "1,2,4,8,16,32,64", digits=20).integrate(
        lambda x: 1 + 100 * math.exp(-(((x - 0.2) / 0.03) ** 2)), **options
    )
    assert (result.level, result.evaluations, result.converged) == (7, 127, False)
    assert abs(result.value - (2 + 3 * math.sqrt(math.pi))) < min(result.error_estimate, 1e-3)


def test_balls_give_numbers():
    real = patterson().integrate(lambda x: arb(x).exp())
    assert type(real.value) is float and real.converged
    assert abs(real.value - 2 * math.sinh(1)) <= real.error_estimate < 1e-14
    assert normal().integrate(lambda x: acb(0, x).exp()).value == pytest.approx(math.exp(-0.5))
    assert normal().integrate(lambda x: [arb(1), arb(x) * x]).value == pytest.approx([1, 1])
    squares = normal().integrate(lambda xs: [arb(x) * x for x in xs], vectorized=True)
    assert squares.value == pytest.approx(1)


def test_the_radii_of_balls_are_in_the_estimate():
    result = patterson().integrate(lambda x: arb(1, 1e-3))
    assert not result.converged and result.error_estimate == pytest.approx(2e-3, rel=1e-6)
    assert not patterson().integrate(lambda x: arb(x).exp(), digits=40).converged
    with ctx.workprec(200):
        result = patterson().integrate(lambda x: arb(x).exp(), digits=40)
    with mp.workdps(60):
        assert result.converged and abs(result.value - 2 * mp.sinh(1)) < 1e-40


def test_it_says_when_the_levels_run_out():
    result = certquad.integrate(abs, kronrod())
    assert not result.converged and "not met" in str(result)
    assert abs(result.value - 1) < result.error_estimate < 0.1


def test_one_level_gives_no_estimate():
    result = rule("legendre", 5).integrate(math.exp)
    assert result.error_estimate == math.inf and not result.converged


def test_the_first_two_levels_are_not_trusted_to_agree():
    result = patterson().integrate(
        lambda x: (x * (x * x - 0.6)) ** 2 if abs(x) > 0.8 else 0, atol=1e-9
    )
    assert result.level > 2 and result.value > 0


def test_an_integral_of_zero_converges():
    result = paper().integrate(lambda x: math.sin(x - 0.5))
    assert result.converged and abs(result.value) <= result.error_estimate < 1e-15


def test_complex_and_array_values():
    assert normal().integrate(lambda x: cmath.exp(1j * x)).value == pytest.approx(math.exp(-0.5))
    assert normal().integrate(lambda x: [1, x**2, x**4]).value == pytest.approx([1, 1, 3])


def test_vectorized():
    sizes = []

    def f(x):
        sizes.append(len(x))
        return np.stack([np.cos(x), x**2])

    result = normal().integrate(f, vectorized=True)
    assert sizes == [1, 2, 6, 10] and result.value == pytest.approx([math.exp(-0.5), 1])
    assert normal().integrate(lambda x: 3, vectorized=True).value == pytest.approx(3)


def test_fixed_nodes_are_reused_too():
    result = rule("legendre", "3,4", fixed_nodes="-1,1").integrate(lambda x: x**12)
    assert result.evaluations == 9 and result.value == pytest.approx(2 / 13, rel=1e-15)


def test_in_mpmath():
    result = patterson().integrate(mp.exp, digits=40)
    assert mp.mp.dps == 15 and result.converged
    with mp.workdps(60):
        assert abs(result.value - 2 * mp.sinh(1)) < 1e-40


@pytest.mark.parametrize(
    ("f", "options", "message"),
    [
        (lambda x: math.nan, {}, "not finite at the node"),
        (lambda x: 1 / arb(x), {}, "not finite at the node"),
        (lambda x: [acb(arb(1, math.inf))], {"digits": 20}, "not finite at the node"),
        (lambda x: [1, 2], {"vectorized": True}, "shape"),
        (abs, {"rtol": -1}, "at least 0"),
        (abs, {"digits": 0}, "positive"),
        (3, {}, "function first"),
    ],
)
def test_bad_input(f, options, message):
    with pytest.raises(certquad.InputError, match=message):
        kronrod().integrate(f, **options)

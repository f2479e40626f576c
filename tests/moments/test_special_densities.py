"""Special functions, slow tails, point masses, irrational ends and Python functions."""

import math
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import scipy.special
import sympy
from flint import acb, arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import certquad
from certquad import InputError, UndecidedError
from certquad.moments.density.evaluation import enclose
from certquad.moments.density.growth import envelope, far_form
from certquad.moments.density.parser import parse_density
from certquad.moments.density.special import enclose_special
from certquad.moments.resolve import resolve_weight, weight_from_label
from certquad.numerics.balls import precision

MPMATH = vars(mp) | {
    "uppergamma": mp.gammainc,
    "lowergamma": lambda a, x: mp.gammainc(a, 0, x),
    "k0": lambda x: mp.besselk(0, x),
    "jv": mp.besselj,
}
SPECIAL = {
    "hyp0f1": lambda z, nu: mp.hyp0f1(nu + 1, z) / mp.gamma(nu + 1),
    "besselk": lambda z, nu: mp.besselk(nu, z),
    "expint": lambda z, p: mp.expint(p, z),
    "erfcx": lambda z, _: mp.exp(z * z) * mp.erfc(z),
    "hyp1f1": lambda z, a: mp.hyp1f1(a + 1, 0.75, z),
    "exprel": lambda z, _: mp.hyp1f1(1, 2, z),
    "logrel": lambda z, _: mp.hyp2f1(1, 1, 2, -z),
}


def in_mpmath(text):
    return eval(f"lambda x: {text}", dict(MPMATH))


def as_mpf(ball):
    mantissa, exponent = ball.mid().man_exp()
    return mp.ldexp(int(mantissa), int(exponent))


def holds(ball, value):
    return abs(as_mpf(ball) - value) <= as_mpf(ball.rad()) + abs(value) * mp.mpf(10) ** -18


eighths = st.integers(-40, 160).map(lambda n: n / 8)


@pytest.mark.parametrize("op", SPECIAL)
@settings(max_examples=25)
@given(
    eighths,
    eighths,
    st.sampled_from([2, 0.25, 2**-10]),
    st.sampled_from([-0.5, 0.25, 2.5]),
    st.booleans(),
)
def test_an_enclosure_on_a_box_holds_the_function_at_its_corners(op, x, y, radius, order, is_real):
    box = arb(x, radius) if is_real else acb(arb(x, radius), arb(y / 4, radius))
    with precision(128), mp.workdps(25):
        orders = (order + 1, 0.75) if op == "hyp1f1" else (order,)
        found = acb(enclose_special(op, box, *(fmpq(*x.as_integer_ratio()) for x in orders)))
        assert found.is_finite() or x - radius <= 0
        for step in (1 + 1j, -1 + 1j, -1 - 1j) if found.is_finite() else ():
            z = mp.mpf(x + radius * step.real) if is_real else mp.mpc(x, y / 4) + radius * step
            value = SPECIAL[op](z, mp.mpf(order))
            assert holds(found.real, value.real) and holds(found.imag, value.imag)


@pytest.mark.parametrize(
    "text",
    [
        *("besselj(0,x)", "besselj(-3,x)", "jv(-7/4,x)", "besseli(5/2,x)", "besseli(-5/4,x)"),
        *("k0(x)", "besselk(-5/4,x)", "bessely(1,x)", "expint(-1/2,x)", "e1(x)", "ei(x)", "ei(-x)"),
        *("uppergamma(3/2,x)", "lowergamma(3/2,x)", "airyai(-x)", "airybi(x)", "si(x)", "sinc(x)"),
        *("gamma(x)", "factorial(x)", "loggamma(x)", "beta(x,2)", "zeta(x+1)", "asinh(-x)"),
        "hyp1f1(5/2,3/4,-x)",
    ],
)
def test_a_function_has_mpmaths_value_and_tightly(text):
    for x in (0.375, 4.5 if "bessely" in text else 40.5):  # Arb's Y loses about 1.5 x bits
        with precision(200), mp.workprec(260):
            found, value = enclose(parse_density(text), arb(x)), in_mpmath(text)(mp.mpf(x))
            assert abs(as_mpf(found) - value) + as_mpf(found.rad()) < abs(value) * mp.ldexp(1, -170)


@pytest.mark.parametrize(
    "text",
    [
        *("besselk(0,x)", "besselk(5/2,x)", "besselk(5/2,1/x)", "expint(1,x)", "expint(3/2,x)"),
        *("expint(-1,x)", "expint(-1,1/x)", "airyai(1/x)", "airyai(-1/x)", "1/gamma(3/x)"),
        *("besseli(1,1/x)", "besselj(0,1/x)", "erfc(1/x)", "1/erfc(1/x)", "erfc(-1/x)"),
        *("1-erf(1/x)**2", "asinh(-1/x)", "1-exp(-x**(7/5))", "log(1+exp(-1/x))", "zeta(1/x)"),
    ],
)
def test_an_envelope_holds_the_function_as_x_falls_to_zero(text):
    with precision(128), mp.workdps(600):
        f = envelope(far_form(parse_density(text), fmpq(1, 4)), fmpq(1, 4))
        for x in (0.25, 0.125, 2**-5):
            t = arb(x)
            held = [
                f.size * t ** arb(f.power) * (c * t ** arb(-f.order)).exp()
                for c in (f.rate.lower(), f.rate.upper())
            ]
            with mp.workdps(600 if "erf(" in text else 40):
                assert holds(held[0].union(held[1]), in_mpmath(text)(mp.mpf(x))), x


LONG = pytest.mark.long


@pytest.mark.parametrize(
    ("text", "support", "method"),
    [
        ("expint(2,3*x)*x**2", "0,inf", "closed form, and are exact"),
        ("erfc(2*x)", "0,inf", "closed form"),
        ("exp(-log(x)**2/2)/x", "2,inf", "closed form"),
        ("exp(-log(x)**2/2)/x", "1/2,3", "closed form"),
        ("sinc(x)**2", "-pi,pi", "integration"),
        ("1/sqrt(2-x**2)", "-sqrt(2),sqrt(2)", "closed form"),
        ("exp(-x)", "sqrt(2),inf", "closed form"),
        ("abs(x-1)", "0,e", "integration"),
        ("sqrt(pi-x)*log(x+1)", "0,pi", "integration"),
        pytest.param("airyai(x/2)*(1+x)", "0,inf", "closed form", marks=LONG),
        pytest.param("besselk(1/3,sqrt(x))", "0,inf", "closed form", marks=LONG),
        pytest.param(
            "x**(-2/3)*exp(-x)*airyai((3*x/2)**(2/3))", "0,inf", "integration", marks=LONG
        ),
        pytest.param("expint(1,x)", "0,5", "integration", marks=LONG),
        pytest.param("besselj(1,x)**2*exp(-x)", "0,inf", "integration", marks=LONG),
        pytest.param("besseli(0,x)*exp(-x**2)", "-inf,inf", "integration", marks=LONG),
        pytest.param("1-erf(x)**2", "-inf,inf", "integration", marks=LONG),
        pytest.param("log(1+exp(-x))", "0,inf", "integration", marks=LONG),
        pytest.param("exp(-log(x)**2)/(1+x)", "0,inf", "integration", marks=LONG),
        pytest.param("exp(-abs(log(x))**3)", "0,inf", "integration", marks=LONG),
    ],
)
def test_the_mass_and_a_moment_are_those_of_mpmaths_quadrature(text, support, method):
    weight, function = resolve_weight(density=text, support=support), in_mpmath(text)
    assert method in weight.notes[0]
    a, b = (eval(end, dict(MPMATH)) for end in support.split(","))
    if b == mp.inf and "log(x)" not in text:
        b = 4000 if "sqrt(x)" in text else 60
    cuts = [a, *(x for x in (-4, 0, 1, 4, 16, 256) if a < x < b), b]
    found = weight.mass(64), weight.mass(64) * weight.ball_moments(3, 64)[2]
    for k, moment in zip((0, 2), found, strict=True):
        expected = mp.quad(
            lambda x, k=k: function(x) * (x - float(weight.centre)) ** k, cuts, maxdegree=5
        )
        assert float(moment) == pytest.approx(float(expected.real), rel=1e-6)


def test_a_tail_that_is_too_heavy_is_not_taken_for_one_that_falls():
    for text in ("1/(x*(1+log(x)**2))", "exp(-sqrt(log(x)))/x", "besselj(0,x)**2/x"):
        with pytest.raises((InputError, UndecidedError)):
            certquad.generate(density=text, support="2,inf", add=2)


def test_the_two_meanings_of_sinc_are_stated():
    plain, numpys = (resolve_weight(density=t, support="0,1") for t in ("sinc(x)", "np.sinc(x)"))
    assert "without a factor pi" in plain.notes[1] and "sin(pi x)/(pi x)" in numpys.notes[1]
    assert float(plain.mass(64)) == pytest.approx(float(mp.si(1)))
    assert float(numpys.mass(64)) == pytest.approx(float(mp.si(mp.pi) / mp.pi))


@pytest.mark.parametrize(
    ("text", "mass", "mean", "is_symmetric"),
    [
        ("1+delta(x-1)", 3, Fraction(1, 3), False),
        ("(1+DiracDelta(2*x-1))*(1+x)", Fraction(11, 4), Fraction(25, 66), False),
        ("1+delta(x-1)+delta(x+1)", 4, 0, True),
        ("1+delta(x-1)+2delta(x+1)", 5, Fraction(-1, 5), False),
        ("delta(x)+3*delta(x-1/2)", 4, Fraction(3, 8), False),
    ],
)
def test_point_masses_count_in_full(text, mass, mean, is_symmetric):
    weight = resolve_weight(density=text, support="-1,1")
    first = weight.exact_moments(2)[1]
    assert (weight.exact_mass, weight.is_symmetric) == (mass, is_symmetric)
    assert weight.centre + Fraction(int(first.p), int(first.q)) == mean


def test_an_irrational_end_is_rounded_outwards_and_kept_in_the_label(tmp_path):
    rule = certquad.generate(density="sin(x)", support=(0, sympy.pi), add=2, digits=20)
    assert rule.name == "density sin(x) from 0 to pi"
    with mp.workdps(60):
        end = rule.certificate.weight.support.b
        assert 0 < mp.mpf(end.numerator) / end.denominator - mp.pi < 1e-14
        rule.certificate.save(tmp_path / "rule.json")
        node = mp.mpf(certquad.load(tmp_path / "rule.json")[0].to_strings(50)[0][0])
        assert abs(node - (mp.pi / 2 - mp.sqrt(mp.pi**2 / 4 - 2))) < 1e-49
    other = resolve_weight("uniform(0,3)").support
    assert weight_from_label(rule.name, other).support == rule.weight.support


def test_a_node_between_an_irrational_end_and_its_rounding_is_not_certified():
    with pytest.raises(UndecidedError, match="too near an irrational end"):
        certquad.generate(density="1", support="0,pi", fixed_nodes="3.14159265358979324", add=1)


@pytest.mark.parametrize(
    ("function", "text"),
    [
        (lambda t: 1 / (1 + t * t), "1/(1+x^2)"),
        (lambda t: 0.5 * np.exp(-(t**2)) * np.sqrt(np.abs(t)), "exp(-x^2)*sqrt(x)/2"),
        (lambda t: sympy.exp(-t) * 2**t, "exp(-x)*2^x"),
        (lambda t: np.where(t < 0.25, t, 1.0), "piecewise((x,x<1/4),(1,true))"),
        (lambda t: (t > 0.5) * np.float64(3) * t, "3*x*(x>1/2)"),
        (lambda t: scipy.special.j0(t) * np.sinc(t), "besselj(0,x)*sinc(pi*x)"),
        (np.cos, "cos(x)"),
    ],
)
def test_a_python_function_is_traced(function, text):
    found, expected = (resolve_weight(density=d, support="0,1").mass(64) for d in (function, text))
    assert found.overlaps(expected)


@pytest.mark.parametrize(
    ("density", "support", "message"),
    [
        (lambda t: math.exp(t), "0,1", "called on a symbol.*without `math`"),
        (lambda t: 1 if t > 0.5 else 2, "0,1", "an `if` on the variable"),
        (lambda t: 1 if isinstance(t, float) else t, "0,1", "gives 1.0 at x = "),
        ("besselj(x,x)", "0,1", "character 9.*the order must be a rational number"),
        ("besselk(0,x)", "-1,1", "not real.*besselk of a negative number"),
        ("besselj(0,x)", "0,4", "negative at x"),
        ("cos(x)", "0,pi", r"negative at .*counting x as 0 at 0 and 1 at pi"),
        ("1/(pi-x)", "0,pi", "not integrable"),
        ("1", "pi,3", "must be less than"),
        ("1", "0,x", "not a number"),
        ("1", "0,sqrt(-1)", "not a number"),
        ("1-delta(x)", "-1,1", "not a positive number"),
        ("1+delta(x-2)", "-1,1", "outside the support"),
        ("1+delta(x**2-1)", "-1,1", r"written delta\(x - a\)"),
        ("delta(x)**2", "-1,1", "not by another delta"),
        ("delta(x)+delta(x-1)", "-1,1", "3 nodes, and the measure only 2 points"),
    ],
)
def test_a_refusal_names_its_cause(density, support, message):
    with pytest.raises(InputError, match=message):
        certquad.generate(density=density, support=support, add=3)

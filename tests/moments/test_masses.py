import pytest
import sympy

from certquad.moments.masses import ASCII, mass_text
from certquad.moments.resolve import resolve_weight


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("legendre", "2"),
        ("hermite", "√π"),
        ("hermite_e", "√(2π)"),
        ("chebyshev2", "π/2"),
        ("laguerre(3/2)", "3√π/4"),
        ("laguerre(1/3)", "Γ(4/3)"),
        ("jacobi(1/2,0)", "4√2/3"),
        ("normal(0,3)", "1"),
    ],
)
def test_textbook_masses(name, text):
    assert mass_text(resolve_weight(name)) == text


@pytest.mark.parametrize("interval", ["-1,1", "0,1", "0,9/4", "1/3,7"])
@pytest.mark.parametrize(
    "exponents", ["-1/2,-1/2", "5/2,1", "3/2,-1/2", "1/3,2", "40,50", "-2/3,-1/3"]
)
def test_a_closed_form_has_the_value_of_the_beta_integral(exponents, interval):
    text = mass_text(resolve_weight(f"jacobi({exponents})", interval=interval), ASCII)
    (alpha, beta), (a, b) = (map(sympy.Rational, pair.split(",")) for pair in (exponents, interval))
    true = (b - a) ** (alpha + beta + 1) * sympy.beta(alpha + 1, beta + 1)
    assert abs(sympy.N(sympy.sympify(text, {"B": sympy.beta}) / true, 30) - 1) < 1e-25


def test_any_other_mass_has_digits():
    assert mass_text(resolve_weight(density="exp(x)", support="0,1")) == "about 1.71828182846"

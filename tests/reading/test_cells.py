from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from certquad.errors import InputError
from certquad.sheets.cells import parse_number
from certquad.sheets.values import to_number, to_numbers


@pytest.mark.parametrize(
    ("text", "value", "unit", "digits"),
    [
        ("0.7740", "0.774", "1e-4", 4),
        ("-.25", "-0.25", "1e-2", 2),
        ("- 0.77", "-0.77", "1e-2", 2),
        ("−0.77", "-0.77", "1e-2", 2),
        ("－０．７７", "-0.77", "1e-2", 2),
        ("12", "12", "1", 2),
        ("0.5555D+00", "0.5555", "1e-4", 4),
        ("8.8729e-001", "0.88729", "1e-5", 5),
        ("0.1234-100", "0.1234e-100", "1e-104", 4),
        (".23861 91860 8", "0.23861918608", "1e-11", 11),
        ("(-1)8.53553 39", "0.85355339", "1e-8", 8),
        ("8.535(-1)", "0.8535", "1e-4", 4),
        ("1.25 × 10⁻³", "0.00125", "1e-5", 3),
        ("1.25`20.*^-3", "0.00125", "1e-5", 3),
        ('="0.1230"', "0.123", "1e-4", 4),
        ("0.7745…", "0.7745", "1e-4", 4),
        ("0.3478548451/2", "0.17392742255", "5e-11", 10),
    ],
)
def test_a_literal_keeps_its_digits(text, value, unit, digits):
    number = parse_number(text)
    assert (number.value, number.unit, number.digits) == (Fraction(value), Fraction(unit), digits)


@pytest.mark.parametrize(
    "text", ["", "x", "0.5 1", "1..2", "1/0", "0.5-", "(0.5)", "8.535(1)", "__import__('os')"]
)
def test_other_text_is_refused(text):
    with pytest.raises(InputError, match="not a number"):
        parse_number(text)


@pytest.mark.parametrize("text", ["sqrt(0.6)", "√(3/5)", r"\frac{\sqrt{15}}5", "0.6^(1/2)"])
def test_a_root_is_tightly_enclosed(text):
    number = parse_number(text)
    low, high = number.value - number.radius, number.value + number.radius
    assert number.form == "closed"
    assert low**2 < Fraction(3, 5) < high**2
    assert number.radius < Fraction(1, 10**140)


def test_plus_minus_is_two_signs_or_an_uncertainty():
    assert parse_number("±0.77").plus_minus
    ball = parse_number("[0.77 +/- 1e-9]")
    assert (ball.value, ball.uncertainty) == (Fraction("0.77"), Fraction("1e-9"))


@pytest.mark.parametrize(("text", "form"), [("NaN", "nan"), ("-inf", "inf"), ("1.#QNAN", "nan")])
def test_what_is_not_finite(text, form):
    assert parse_number(text).form == form


@pytest.mark.parametrize("text", ["1e999999999", "1e" + "9" * 5000, "1" * 500_000], ids=len)
def test_absurd_sizes_are_past_a_limit(text):
    with pytest.raises(InputError, match="past the limit"):
        parse_number(text)


def test_more_digits_than_int_converts():
    assert parse_number("0." + "3" * 6000).value == Fraction(10**6000 - 1, 3 * 10**6000)


def test_values_from_memory_are_exact():
    assert to_number(0.1).value == Fraction(3602879701896397, 2**55)
    assert to_number(np.float32(0.1)).unit == Fraction(1, 2**27)
    assert to_number(Decimal("0.10")).unit == Fraction(1, 100)
    assert to_number(Fraction(1, 3)).exact
    with mpmath.workprec(200):
        assert [n.bits for n in to_numbers([mpmath.mpf(1), mpmath.mpf(1) / 3], "x")] == [200, 200]
    with pytest.raises(InputError, match="x, entry 2"):
        to_numbers([1, 2j], "x")

"""Exact numbers, rounding and enclosures, against the standard library and numpy."""

import decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from certquad import Enclosure, InputError
from certquad.numerics.rationals import fraction_text, parse_fraction, parse_parameter
from certquad.numerics.rounding import FLOAT32, FLOAT64, decimal_text, terminating_text

wide = st.builds(lambda x, e: x * Fraction(10) ** e, st.fractions(-99, 99), st.integers(-330, 300))


@given(wide, st.integers(1, 40))
@example(Fraction(1, 8), 2)
@example(Fraction(9995, 1000), 3)
def test_decimal_rounding_is_that_of_the_decimal_module(x, digits):
    expected = decimal.Context(prec=digits).divide(x.numerator, x.denominator)
    assert Fraction(decimal_text(x, digits)) == Fraction(expected)


@given(wide)
@example(1 + Fraction(1, 2**53))
@example(Fraction(3, 2**1075))
def test_float64_rounding_is_that_of_division(x):
    assert FLOAT64(x) == Fraction(x.numerator / x.denominator)


@given(st.floats(-1e38, 1e38))
def test_float32_rounding_is_that_of_numpy(x):
    assert FLOAT32(Fraction(x)) == Fraction(float(np.float32(x)))


@given(wide)
def test_texts_read_back(x):
    assert parse_fraction(fraction_text(x), "here") == x
    assert Fraction(terminating_text(FLOAT64(x))) == FLOAT64(x)


def test_parameters_are_exact():
    assert {parse_parameter(x, "here") for x in (0.1, "0.1", "1e-1", " 1 / 10")} == {
        Fraction(1, 10)
    }


@pytest.mark.parametrize("text", ["", "1 2", "0x10", "1/2/3", "nan", "1\0", "١", ".", "1e"])
def test_what_is_no_number(text):
    with pytest.raises(InputError, match=r"here: .* is not a number"):
        parse_fraction(text, "here")


@given(wide, wide)
def test_value_and_radius_cover_the_enclosure(a, b):
    enclosure = Enclosure(min(a, b), max(a, b))
    value, _, radius = enclosure.with_radius().partition(" ± ")
    middle, radius = Fraction(value), Fraction(radius or 0)
    assert enclosure in Enclosure(middle - radius, middle + radius)
    assert radius <= enclosure.width

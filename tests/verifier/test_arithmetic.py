"""The verifier's balls against Fractions: each result holds the truth, and not much more."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certquad.verifier.arithmetic import (
    Ball,
    Interval,
    ball,
    inverse,
    is_nonzero,
    plus_or_minus,
    power,
    sign,
    size,
    span,
    total,
)
from certquad.verifier.verdict import RejectedError, UndecidedError

BALLS = st.builds(Ball, st.integers(-(2**90), 2**90), st.integers(0, 2**40), st.integers(-70, 70))
FRACTIONS = st.builds(Fraction, st.integers(-(2**80), 2**80), st.integers(1, 2**80))
SMALL = [Ball(*x) for x in product((-7, -3, -1, 0, 1, 3, 7), (0, 1, 3), (-2, 0))]
"""With so few bits, a rounding term that is left out shows."""
SMALL_FRACTIONS = [Fraction(n, d) for n in (-5, -1, 1, 2, 9) for d in (1, 3, 7)]
quick = settings(max_examples=50)


def ends(x):
    if not isinstance(x, Ball):
        return x, x
    return tuple((x.mid + side * x.rad) * Fraction(2) ** x.exp for side in (-1, 1))


def assert_encloses(result, extremes, excess=1):
    """The result holds the extremes. It is `excess` times as wide, and 3 units at each end."""
    lower, upper = ends(result)
    assert lower <= min(extremes) and max(extremes) <= upper
    unit = Fraction(2) ** result.exp
    assert upper - lower <= excess * (max(extremes) - min(extremes)) + 8 * unit


def check_sum(x, y):
    assert_encloses(x + y, [a + b for a in ends(x) for b in ends(y)])
    assert (x + y).exp <= max(x.exp, y.exp) + 2


def check_product(x, y):
    assert_encloses(x * y, [a * b for a in ends(x) for b in ends(y)], Fraction(3, 2))


def check_multiple(x, c):
    assert_encloses(x * c, [a * c for a in ends(x)])
    assert Fraction(2) ** (x * c).exp <= 2 * abs(c) * Fraction(2) ** x.exp


def check_inverse(x):
    assert_encloses(inverse(x), [1 / a for a in ends(x)], 2)
    assert abs(inverse(x).mid) >= min(abs(x.mid) // max(x.rad, 1), 2**28)


@quick
@given(BALLS, BALLS, FRACTIONS.filter(bool))
def test_operations_are_valid_and_tight(x, y, c):
    check_sum(x, y)
    check_product(x, y)
    check_multiple(x, c)
    assert ends(-x) == tuple(-a for a in reversed(ends(x)))
    if is_nonzero(x):
        check_inverse(x)


@pytest.mark.parametrize("check", [check_sum, check_product])
def test_every_pair_of_small_balls(check):
    for x, y in product(SMALL[::2], SMALL[1::2] + SMALL[:8]):
        check(x, y)


@pytest.mark.parametrize("surplus", [0, 127, 129, 1000])
def test_a_product_drops_only_bits_that_it_cannot_use(surplus):
    for exp, rad in product((-3000, 40), (1, 2**31)):
        x, y = Ball(3**2000 >> (2850 - surplus), rad, exp), Ball(-(3**202), rad, 7)
        for a, b in ((x, y), (y, x)):
            extremes = [u * v for u in ends(a) for v in ends(b)]
            assert_encloses(a * b, extremes, 1 + Fraction(1, 2**20))


def test_a_ball_in_other_units():
    for x, exp in product(SMALL, (-4, -2, -1, 0, 1)):
        moved = Ball(*x.in_units(exp), exp)
        assert_encloses(moved, ends(x))
        assert exp > x.exp or ends(moved) == ends(x)
    wide = Ball(5, 1000, 0)
    assert_encloses(Ball(*wide.in_units(2), 2), ends(wide))


def test_a_total():
    fine = [Ball(15, 15, -4)] * 5  # each loses nearly two units
    for terms in ([Ball(1, 0, 0), *fine], [Ball(9, 90, 3), Ball(-700, 500, 1), Ball(5, 0, 2)]):
        found, extremes = total(terms), [sum(side) for side in zip(*map(ends, terms), strict=True)]
        assert ends(found)[0] <= extremes[0] and extremes[1] <= ends(found)[1]
        assert found.rad * 2**found.exp <= sum(x.rad * 2**x.exp + 2 * 2**found.exp for x in terms)
    assert [total([]), total([2, Fraction(1, 3)])] == [0, Fraction(7, 3)]


def test_the_span_and_the_size_of_a_number():
    assert span(Ball(7, 2, -1)) == (Fraction(5, 2), Fraction(9, 2)) and span(3) == (3, 3)
    assert [size(x) for x in (Ball(-9, 1, 50), Fraction(9, 4))] == [4, 7]


def test_every_multiple_of_a_small_ball():
    for x, c in product(SMALL, SMALL_FRACTIONS):
        check_multiple(x, c)


def test_every_inverse_of_a_small_ball():
    for mid, rad in product(range(-40, 41), (0, 1, 2, 5)):
        if abs(mid) > rad:
            check_inverse(Ball(mid, rad, 3))


@pytest.mark.parametrize("mid", [0, 2**70 - 1, -(2**70), 1 - 2**70])
@pytest.mark.parametrize("rad", [2**32 - 1, 2**33 - 1, 2**50 - 1, 2**50])
def test_dropping_low_bits_loses_nothing(mid, rad):
    x = Ball(mid, rad, 0)
    assert_encloses(x, [mid - rad, mid + rad])
    assert 2**31 <= x.rad <= 2**32 + 1


@quick
@given(FRACTIONS.filter(bool), st.integers(1, 200), st.integers(1, 2**70))
def test_a_ball_has_the_bits_asked_for(x, bits, divisor):
    for value, around in ((x, ball(x, bits)), (x / divisor, ball(x, bits, divisor))):
        lower, upper = ends(around)
        assert lower < value < upper
        assert abs(value) / 2 ** (bits + 2) <= upper - lower <= abs(value) / 2 ** (bits - 1)


@pytest.mark.parametrize("x", [Fraction(2**300, 3), Fraction(-3, 2**300), -7, 1])
def test_huge_tiny_and_whole_numbers_as_balls(x):
    lower, upper = ends(ball(x, 20))
    assert lower < x < upper
    assert upper - lower <= Fraction(abs(x), 2**19)


@pytest.mark.parametrize("x", [Fraction(-7, 3), Fraction(1, 10), 10])
@pytest.mark.parametrize("k", [0, 1, 2, 5, 6, 100])
def test_powers(x, k):
    lower, upper = ends(power(x, k, 100))
    assert lower < x**k < upper
    assert upper - lower < abs(x**k) * Fraction(1, 2**90)


@pytest.mark.parametrize("x", [Ball(-5, 2, 1), Ball(5, 7, -1), Fraction(-1, 3), 4])
def test_plus_or_minus(x):
    lower, upper = ends(plus_or_minus(x))
    size = max(map(abs, ends(x)))
    assert lower == -upper
    assert size <= upper <= size * (1 + Fraction(1, 2**28))


def test_zero_stays_exact_and_a_ball_is_never_zero():
    x = Ball(0, 1, 0)
    assert [ball(0, 64), x * 0, Fraction(0) * x, plus_or_minus(0)] == [0, 0, 0, 0]
    assert x + 0 is x and 0 + x is x
    assert x and x * x and x + -x


def test_adding_another_exact_number_is_an_error_and_not_a_wrong_ball():
    with pytest.raises(TypeError):
        Ball(1, 1, 0) + 1


def test_signs():
    numbers = [-2, 0, Fraction(1, 9), Ball(2, 1, 0), Ball(1, 0, 0), Ball(-2, 1, -900)]
    assert [sign(x) for x in numbers] == [-1, 0, 1, 1, 1, -1]
    assert [is_nonzero(x) for x in numbers] == [True, False, True, True, True, True]
    assert inverse(-3) == Fraction(-1, 3)


@pytest.mark.parametrize("x", [Ball(0, 0, 0), Ball(1, 1, 0), Ball(-4, 4, 9), Ball(1, 5, 0)])
@pytest.mark.parametrize("operation", [sign, inverse])
def test_a_ball_that_touches_zero_has_no_sign_and_no_inverse(x, operation):
    with pytest.raises(UndecidedError):
        operation(x)


@pytest.mark.parametrize(
    ("lower", "upper", "error"),
    [
        (800, 1200, None),
        (0, 1200, None),
        (901, 1200, UndecidedError),
        (800, 1099, UndecidedError),
        (1000, 1000, UndecidedError),
        (1100, 1200, UndecidedError),
        (0, 900, UndecidedError),
        (1110, 1200, RejectedError),
        (0, 890, RejectedError),
    ],
)
def test_a_claim_is_proved_if_it_holds_the_ball_and_refuted_if_it_misses_it(lower, upper, error):
    claim, x = Interval(Fraction(lower), Fraction(upper)), Ball(1000, 100, 0)
    if error is None:
        assert claim.require_inside(x, "x") is None
    else:
        with pytest.raises(error):
            claim.require_inside(x, "x")


def test_a_claim_is_compared_as_sharply_as_the_ball_or_the_exact_value_allows():
    third = Fraction(1, 3)
    claim = Interval(third - Fraction(1, 2**198), third + Fraction(1, 2**198))
    for x in (third, claim.upper, ball(third, 200)):
        assert claim.require_inside(x, "x") is None
    for x in (claim.upper + Fraction(1, 2**999), ball(third + Fraction(1, 2**197), 200)):
        with pytest.raises(RejectedError):
            claim.require_inside(x, "x")


def test_a_claim_is_a_closed_interval():
    claim = Interval(Fraction(1), Fraction(4))
    assert [claim.holds(x) for x in (0, 1, 4, 5)] == [False, True, True, False]
    assert (claim.middle, claim.radius) == (Fraction(5, 2), Fraction(3, 2))
    assert not (claim.is_exact or claim.is_exactly(1) or claim.is_exactly(4))
    assert claim.minus(Fraction(3)) == (-2, 1)
    assert Interval(1, 1).is_exact
    assert [Interval(1, 1).is_exactly(x) for x in (0, 1, 2)] == [False, True, False]


def test_ends_that_share_a_numerator_or_a_denominator_are_no_point():
    assert Interval(Fraction(1, 3), Fraction(2, 6)).is_exact
    assert not Interval(Fraction(1, 3), Fraction(1, 2)).is_exact
    assert not Interval(Fraction(1, 3), Fraction(2, 3)).is_exact

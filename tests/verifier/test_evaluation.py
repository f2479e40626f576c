"""The verifier's values of polynomials, against Fractions: valid, and as tight as balls allow."""

from contextlib import nullcontext
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.certificates import with_roots

from certquad.verifier.arithmetic import Ball, Interval, ball, span
from certquad.verifier.claims import Row
from certquad.verifier.evaluation import Evaluator
from certquad.verifier.formula import check_digits
from certquad.verifier.isolation import IsolatedRoots, check_holds_a_root
from certquad.verifier.polynomials import Monic, cleared
from certquad.verifier.verdict import RejectedError

COEFFICIENTS = st.lists(
    st.just(0)
    | st.builds(Ball, st.integers(-(2**90), 2**90), st.just(2**31), st.integers(-90, 90)),
    max_size=9,
)
POINTS = st.builds(
    lambda n, e, odd: n * Fraction(2) ** e / odd,
    st.integers(-(2**40), 2**40),
    st.integers(-90, 30),
    st.sampled_from([1, 1, 1, 3]),
)


def extremes(A, x):
    """The least and the greatest value at x of a polynomial with coefficients in these balls."""
    terms = [sorted(end * x**k for end in span(c)) for k, c in enumerate(A)]
    return sum(low for low, _ in terms), sum(high for _, high in terms)


@settings(max_examples=60)
@given(COEFFICIENTS, st.lists(POINTS, min_size=1, max_size=3))
def test_a_value_is_valid_and_tight_at_every_scale(A, points):
    value_at = Evaluator(A)
    for x in [*points, -points[0]]:
        (least, greatest), found = extremes(A, x), span(value_at(x))
        assert found.lower <= least and greatest <= found.upper
        assert found.upper - found.lower <= (greatest - least) * (1 + Fraction(1, 2**20))


def test_no_rounding_is_forgotten():
    """Balls without a radius leave only the rounding, which the value's radius must cover."""
    for mids, x in product(
        product((-7, 1, 5), repeat=3), (Fraction(2**40 - 1, 2**41), Fraction(3, 4))
    ):
        for exps in ((0, 0, 0), (0, -50, -70)):
            A = [c for mid, exp in zip(mids, exps, strict=True) for c in (Ball(mid, 0, exp), 0)]
            assert span(Evaluator(A)(x)).holds(extremes(A, x)[0])


def test_exact_values_and_exact_zeros_stay_exact():
    assert Evaluator([1, -2, 0, 3])(Fraction(-1, 2)) == Fraction(13, 8)
    assert Evaluator([0, ball(1, 64), ball(1, 64)])(Fraction(0)) == 0
    assert Evaluator([])(Fraction(1)) == 0


@pytest.mark.parametrize("unit", [Fraction(1, 7), Fraction(1, 10**40), Fraction(10**40, 7)])
@pytest.mark.parametrize(("a", "b"), [(1, 2), (-5, 9), (-(10**9) - 1, -(10**9))])
def test_rounding_an_interval_to_binary_fractions(unit, a, b):
    x = Interval(a * unit, b * unit)
    inner, outer, most = x.inner(), x.outer(), (b - a) * unit / 2**16
    assert x.lower - most < outer.lower <= x.lower <= inner.lower < x.lower + most
    assert x.upper - most < inner.upper <= x.upper <= outer.upper < x.upper + most
    assert all(end.denominator.bit_count() == 1 for end in (*inner, *outer))
    assert max(end.denominator for end in (*inner, *outer)) <= max(4 / most, 1)
    assert Interval(unit, unit).inner() == Interval(unit, unit).outer() == (unit, unit)


def test_a_root_at_the_very_end_of_an_enclosure_is_inside_and_one_just_past_it_is_not():
    P, third, tiny = Monic.exactly([-1, 3], 64), Fraction(1, 3), Fraction(1, 10**40)
    for enclosure in (Interval(third, third + 1), Interval(third - 1, third + tiny)):
        check_holds_a_root(P, enclosure, "it")
    for enclosure in (Interval(third + tiny, third + 1), Interval(third - 1, third - tiny)):
        with pytest.raises(RejectedError):
            check_holds_a_root(P, enclosure, "it")


@pytest.mark.parametrize("side", [-1, 1])
def test_a_root_on_a_rounded_end_is_found_from_the_true_ends(side):
    enclosure = Interval(Fraction(-1, 3), Fraction(1, 3))
    root = side * enclosure.inner().upper
    check_holds_a_root(Monic([ball(-root, 64), ball(1, 64)]), enclosure, "it")


def test_a_high_degree_keeps_the_value_tight():
    A, x = [0] * 200 + [ball(1, 64)], Fraction(3, 4)
    for coefficients in (A, [ball(Fraction(1, 2**500), 64), *A[1:]]):
        found = Evaluator(coefficients)(x)
        assert span(found).holds(x**200) and found.rad << 60 < found.mid


@pytest.mark.parametrize("count", [3, 4])
def test_the_side_of_an_isolated_root(count):
    """Two of the roots lie on an end of their enclosure."""
    true, ends = (-2, 0, 2, 4)[:count], ((-3, -2), (-1, 1), (2, 3), (3.5, 5))[:count]
    enclosures = [Interval(Fraction(a), Fraction(b)) for a, b in ends]
    roots = IsolatedRoots(Monic.exactly(cleared(with_roots(true)), 64), enclosures)
    for (i, root), k in product(enumerate(true), range(-8, 12)):
        x = Fraction(k, 2)
        assert roots.side(i, x) == (x > root) - (x < root)
        assert roots.lies_in(i, (x, None)) == (x <= root)
        assert roots.lies_in(i, (None, x)) == (root <= x)


@pytest.mark.parametrize(
    ("lower", "upper", "digits", "is_narrow"),
    [
        ("0", "1/10", 1, True),
        ("-1/10", "0", 1, True),
        ("-1/20", "-1/40", 1, False),
        ("1", "101", -2, True),
        ("1", "102", -2, False),
    ],
)
def test_digits_count_from_one_exactly_if_the_enclosure_holds_zero(lower, upper, digits, is_narrow):
    row = Row(1, Interval(Fraction(lower), Fraction(upper)), Interval(Fraction(1), Fraction(1)))
    with nullcontext() if is_narrow else pytest.raises(RejectedError):
        check_digits(SimpleNamespace(digits=digits, rows=[row]))

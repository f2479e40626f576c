"""Fast products of polynomials, against the sums of products that define them."""

import random
from fractions import Fraction
from itertools import product

import pytest

from certquad.verifier import karatsuba
from certquad.verifier.arithmetic import Ball, ball, span
from certquad.verifier.hankel import solve
from certquad.verifier.karatsuba import FEWEST_TERMS, fast_product


def by_definition(A, B):
    pairs = list(product(enumerate(A), enumerate(B)))
    return [sum(a * b for (i, a), (j, b) in pairs if i + j == k) for k in range(len(A + B) - 1)]


@pytest.mark.parametrize("zeros", ["", "even", "odd"])
def test_whole_polynomials_of_every_shape(zeros):
    generator = random.Random(3)
    for m, n in product(range(1, 10), repeat=2):
        A, B = ([generator.randint(-99, 99) for _ in range(k)] for k in (m, n))
        A = [0 if zeros == ("even", "odd")[k % 2] else a for k, a in enumerate(A)]
        assert karatsuba._product(A, B) == by_definition(A, B)


def balls(seed, count, bits, step=1, rad=2**31):
    """Balls of differing sizes and signs, at every `step`-th place."""
    generator = random.Random(seed)
    A = [0] * (step * count)
    for k in range(0, len(A), step):
        mid = generator.choice((-1, 1)) * generator.getrandbits(bits)
        A[k] = Ball(mid, rad, generator.randint(-20, 20) - 900)
    return A


@pytest.mark.parametrize(
    ("bits", "other_bits", "step"), [(300, 300, 1), (200, 900, 2), (900, 200, 1), (31, 31, 1)]
)
def test_a_product_is_valid_and_as_tight_as_one_term_by_term(bits, other_bits, step):
    A, B = balls(1, FEWEST_TERMS, bits, step), balls(2, FEWEST_TERMS + 3, other_bits, step)
    found, expected = fast_product(A, B), by_definition(A, B)
    assert [bool(c) for c in found] == [bool(c) for c in expected]
    for k in range(0, len(found) - step, 6):
        pairs = [(a, B[k - i]) for i, a in enumerate(A) if 0 <= k - i < len(B)]
        corners = [[x * y for x in span(a) for y in span(b)] for a, b in pairs]
        assert span(found[k]).lower <= sum(map(min, corners))
        assert span(found[k]).upper >= sum(map(max, corners))
        assert span(found[k]).radius <= span(expected[k]).radius * (1 + Fraction(1, 2**20))


def test_a_product_of_balls_around_zero_is_not_zero_and_one_without_radius_is_kept():
    ones, vague = [Ball(1, 0, 0)] * FEWEST_TERMS, [Ball(0, 1, 0)] * FEWEST_TERMS
    assert span(fast_product(vague, vague)[0]) == (-1, 1)
    assert span(fast_product(ones, ones)[2]) == (3, 3)


def test_what_is_left_to_the_plain_product():
    A = balls(1, FEWEST_TERMS, 100)
    graded = [Ball(c.mid, c.rad, 40 * k) for k, c in enumerate(A)]
    for other in ([0, *A[1:]], graded, [*A, Fraction(1, 3)], [1] * FEWEST_TERMS):
        assert fast_product(A, other) is None and fast_product(other, A) is None


def test_a_system_that_starts_with_many_zeros_is_solved():
    generator, p = random.Random(5), 80
    I = [0] * 40 + [generator.randint(1, 9) for _ in range(2 * p - 40)]
    exact, found = solve(I, 1), solve([ball(x, 2000) for x in I], ball(1, 2000))
    assert not any(sum(c * x for c, x in zip(exact, I[k:], strict=False)) for k in range(p))
    assert all(span(x).holds(c) for x, c in zip(found, exact, strict=True))


def test_one_coarse_coefficient_does_not_blunt_the_others():
    A, B = ([Ball(3**400, 1, 5000)] * FEWEST_TERMS for _ in range(2))
    A[-1] = Ball(3, 1, 5630)
    first = fast_product(A, B)[0]
    assert first.rad << 600 < first.mid


def test_a_long_coefficient_far_above_the_others_is_left_to_the_plain_product():
    A = [Ball(3**400, 1, 0)] * FEWEST_TERMS
    assert fast_product(A, [*A, Ball(3**400, 1, 1000)]) is None

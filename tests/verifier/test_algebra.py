"""The verifier's solvers, root counts and products, against definitions and sympy's matrices."""

import math
import random
from fractions import Fraction
from functools import cache
from itertools import product

import pytest
import sympy
from support.certificates import with_roots

from certquad.verifier.arithmetic import Ball, Interval, ball
from certquad.verifier.euclid import count_common_roots, monic_resultant
from certquad.verifier.grid import Grid
from certquad.verifier.hankel import solve, solve_densely
from certquad.verifier.polynomials import Monic, cleared, decide, dots, multiply, shifted
from certquad.verifier.sturm import count_roots
from certquad.verifier.verdict import RejectedError, UndecidedError


def holds(x, value):
    if not isinstance(x, Ball):
        return x == value
    return abs(value / Fraction(2) ** x.exp - x.mid) <= x.rad


@cache
def hankel_systems():
    """Sparse systems, which have every pattern of vanishing pivots, with their solutions."""
    generator, systems = random.Random(1), []
    for p in (1, 2, 3, 4, 5) * 25:
        I = [generator.choice((0, 0, 0, 1, -1, 2)) for _ in range(2 * p)]
        system = sympy.Matrix([I[i : i + p + 1] for i in range(p)])
        reduced, pivots = system.rref()
        if p in pivots:
            systems.append((I, "no solution"))
        elif len(pivots) < p:
            systems.append((I, "redundant"))
        else:
            systems.append((I, [-Fraction(c.p, c.q) for c in reduced[:, p]] + [1]))
    return systems


def test_the_exact_solver_agrees_with_row_reduction():
    assert [(I, solve(I, 1)) for I, _ in hankel_systems()] == hankel_systems()
    assert {"no solution", "redundant"} <= {str(G) for _, G in hankel_systems()}


@pytest.mark.parametrize("solver", [solve, solve_densely])
def test_in_balls_a_solver_is_right_or_undecided(solver):
    decided = 0
    for I, G in hankel_systems():
        try:
            found = solver([ball(x, 64) for x in I], ball(1, 64))
        except UndecidedError:
            assert solver is solve or isinstance(G, str)
            continue
        decided += 1
        assert found == G if isinstance(G, str) else len(found) == len(G)
        assert isinstance(G, str) or all(map(holds, found, G))
    assert decided > 50


def test_a_ball_around_zero_does_not_prove_a_system_inconsistent():
    with pytest.raises(UndecidedError):
        solve([0, Ball(0, 1, 0)], ball(1, 64))
    assert solve([0, 0, Ball(0, 1, 0), ball(1, 64)], ball(1, 64)) == "no solution"


def test_the_dense_solver_passes_over_a_long_ball_that_holds_zero():
    I = [Ball(2**31, 2**31, -90), Ball(1000, 1, 0), 0, Ball(3000, 1, 0)]
    assert holds(solve_densely(I, ball(1, 64))[0], -3)


def test_the_dense_solver_takes_the_sharpest_pivot():
    I = [Ball(3, 2, -40), *(ball(x, 64) for x in (1, 1, 3))]
    assert all(c.rad << 20 < abs(c.mid) for c in solve_densely(I, ball(1, 64)))


ROOTS = [[], [0], [-1, 1], [-2, 0, 1], [-3, -1, 1, 3], [-2, -1, 0, 1, 5]]
SUPPORTS = [(None, None), (-1, None), (None, 0), (-1, 1), (0, 4), (-4, -2)]


@pytest.mark.parametrize("complex_part", [[1], [1, 0, 1], [1, 0, 0, 0, 1], [2, 1, 0, 0, 1]])
def test_sturm_counts_the_closed_support(complex_part):
    for roots, (a, b) in product(ROOTS, SUPPORTS):
        G = Monic.exactly(multiply(cleared(with_roots(roots)), complex_part), 64)
        support = tuple(None if end is None else Fraction(end) for end in (a, b))
        on_line, in_support = count_roots(G, support, 64)
        assert on_line[2] == len(roots)
        assert in_support[2] == sum((a is None or a <= x) and (b is None or x <= b) for x in roots)


def test_sturm_variations_of_a_chain_that_is_known():
    """x³ - x, 3x² - 1, 2x/3, 1."""
    G = Monic.exactly([0, -1, 0, 1], 64)
    assert count_roots(G, (Fraction(0), Fraction(1, 2)), 64) == ((3, 0, 3), (1, 1, 1))


def test_sturm_refuses_a_repeated_root():
    with pytest.raises(RejectedError, match="repeated root"):
        count_roots(Monic.exactly(cleared(with_roots([1, 1, 2])), 64), (None, None), 64)


def test_balls_cannot_count_a_root_at_an_end():
    G = Monic([ball(-1, 64), ball(1, 64)])
    with pytest.raises(UndecidedError):
        count_roots(G, (Fraction(1), None), 64)


def test_euclid_gives_the_common_roots_and_the_product_over_roots():
    third = Fraction(1, 3)
    for xs, ys in product([*ROOTS, [7], [4, 6, 8], [-third, 0, third], [-3, 1, 2]], repeat=2):
        A, B = ([c * k for c in cleared(with_roots(z))] for k, z in ((-3, xs), (2, ys)))
        assert count_common_roots(A, B) == len(set(xs) & set(ys))
        assert monic_resultant(A, B) == math.prod(x - y for x in xs for y in ys)


def test_the_resultant_where_the_remainders_skip_degrees():
    generator = random.Random(2)
    for m, n in [(1, 6), (3, 3), (4, 7), (5, 2), (6, 6), (7, 5), (8, 3)] * 8:
        A, B = ([generator.choice((0, 0, 0, 2, -3)) for _ in range(k)] + [5] for k in (m, n))
        rows = [
            [0] * k + P[::-1] + [0] * (d - 1 - k) for P, d in ((A, n), (B, m)) for k in range(d)
        ]
        sylvester = sympy.Matrix(rows).to_DM().det()
        assert monic_resultant(A, B) == Fraction(int(sylvester), 5 ** (m + n))


def test_dots_are_sums_over_the_entries_that_both_lists_have():
    A, B = [2, 0, 3], [5, 0, Fraction(1, 7), 11]
    expected = [15, 0, 10 + Fraction(3, 7), 33, Fraction(2, 7), 22, 0]
    assert dots(A, B, range(-2, 5)) == expected
    found = dots([ball(a, 64) for a in A], B, range(-2, 5))
    assert all(map(holds, found, expected)) and [bool(x) for x in found] == [*map(bool, expected)]
    assert dots([], [], range(1)) == [0]


def test_a_shift_moves_the_roots_and_keeps_integers_whole():
    expected = [9 * c for c in with_roots([Fraction(1, 3), Fraction(13, 3)])]
    assert shifted([5, -6, 1], Fraction(2, 3)) == expected


def test_a_question_is_asked_in_ever_sharper_balls_and_then_exactly():
    asked = []

    def question(values):
        asked.append(values[0])
        if isinstance(values[0], Ball):
            raise UndecidedError
        return values

    assert decide(question, [1], 100) == [1]
    assert [x.mid.bit_length() - x.rad.bit_length() for x in asked[:-1]] == [101, 201, 401, 801]


def enclosures(*pairs):
    return [Interval(Fraction(y - r), Fraction(y + r)) for y, r in pairs]


@pytest.mark.parametrize(
    "nodes",
    [
        enclosures((0, 1), (100, 2), (150, 1), (400, 3)),
        enclosures((-90, 1), (0, 3), (300, 0)),
        enclosures((0, 0), (50, 2)),
        enclosures((-300, 2), (-100, 1), (0, 0), (100, 1), (300, 2)),
        enclosures((-300, 2), (-100, 1), (100, 1), (300, 2)),
        enclosures(*((Fraction(100 * k, 7), Fraction(k % 2, 7)) for k in range(9))),
    ],
)
@pytest.mark.parametrize("period", [1, 2, 3])
def test_a_product_of_differences_has_the_radius_of_the_proof_and_holds_the_extremes(nodes, period):
    is_new = [i % period == 0 for i in range(len(nodes))]
    grid, nodes = Grid(nodes, is_new, 128), [node.outer() for node in nodes]
    for i, node in enumerate(nodes):
        distance = min(abs(node.middle - end) for x in nodes if x != node for end in x)
        assert (grid.midpoint(i), grid.slack[i]) == (node.middle, node.radius / distance)
        for found, wanted in ((grid.over_old[i], False), (grid.over_new[i], True)):
            others = [
                x for x, new in zip(nodes, is_new, strict=True) if new == wanted and x != node
            ]
            for x, choose in product(node, (min, max)):
                differences = (choose((x - y for y in other), key=abs) for other in others)
                assert holds(found, math.prod(differences))
            stated = 4 * len(others) * max(grid.slack)
            spread = Fraction(found.rad, abs(found.mid)) if others else 0
            assert stated <= spread <= stated * Fraction(1001, 1000)


def test_enclosures_too_wide_for_the_bound_on_a_product_are_undecided():
    assert Grid(enclosures((0, 1), (8, 0)), [True] * 2, 128).slack == [Fraction(1, 8), 0]
    for nodes in (enclosures((0, 10), (79, 0)), enclosures((0, 1), (2 + Fraction(1, 3**20), 1))):
        with pytest.raises(UndecidedError):
            Grid(nodes, [True] * 2, 128)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_point_on_the_rounded_end_of_its_neighbour_is_undecided(side):
    node = Interval(Fraction(-1, 3), Fraction(1, 3))
    end = side * node.outer().upper
    nodes = sorted([*enclosures((-900, 0), (-800, 0)), node, Interval(end, end)])
    with pytest.raises(UndecidedError):
        Grid(nodes, [True] * 4, 128)

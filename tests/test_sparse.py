import math
from collections import Counter
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from support.published import kronrod, normal, paper, rule

import certquad


def normal_moment(k):
    return math.prod(range(k - 1, 0, -2)) * (k % 2 == 0)


def test_every_monomial_of_the_total_degree_in_five_dimensions():
    x, w = certquad.sparse_grid(normal(), 5, degree=9)
    assert x.shape == (5, len(w)) and np.unique(x, axis=1).tolist() == x.tolist()
    for factors in combinations_with_replacement(range(6), 9):
        powers = np.bincount(factors, minlength=6)[:5]
        expected = math.prod(map(normal_moment, powers))
        assert w @ np.prod(x.T**powers, axis=1) == pytest.approx(expected, rel=1e-13, abs=1e-12)
    assert abs(w @ np.prod(x**2, axis=0) - 1) > 0.5  # degree 10


def test_it_is_smolyaks_combination_of_tensor_products():
    rules, level = [normal(), paper(), rule("legendre", "1,2,4,8")], 4
    expected = Counter()
    for ks in product(range(level), repeat=3):
        if 0 <= (gap := level - 1 - sum(ks)) < 3:
            rows = [zip(*r[k].to_numpy(), strict=True) for r, k in zip(rules, ks, strict=True)]
            for point in product(*rows):
                nodes, weights = zip(*point, strict=True)
                expected[nodes] += (-1) ** gap * math.comb(2, gap) * math.prod(weights)
    x, w = certquad.sparse_grid(rules, level=level)
    assert [*map(tuple, x.T)] == sorted(expected)
    assert w == pytest.approx([expected[point] for point in sorted(expected)], abs=1e-15)


def test_the_sizes_of_gauss_patterson_grids():
    # Gerstner and Griebel, Numerical integration using sparse grids (1998), for five dimensions
    patterson = rule("legendre", "1,2,4,8,16")
    sizes = [len(certquad.sparse_grid(patterson, 5, level=k)[1]) for k in range(1, 6)]
    assert sizes == [1, 11, 71, 351, 1471]


def test_nodes_that_round_to_one_float_stay_apart():
    x, w = certquad.sparse_grid(rule("normal(1,1e-30)", "1,2"), 2, level=2)
    assert x.tolist() == [[1] * 5] * 2 and w.sum() == pytest.approx(1)


def test_rules_that_start_from_several_nodes():
    x, w = certquad.sparse_grid([kronrod(), rule("legendre", "3,4", fixed_nodes="-1,1")], degree=13)
    assert len(w) == 7 * 9 and w @ (x[0] ** 2 * x[1] ** 10) == pytest.approx(4 / 33)


def test_many_dimensions():
    x, w = certquad.sparse_grid(normal(), 100, degree=5)
    assert len(w) == 1 + 2 * 100 + 4 * math.comb(100, 2)
    assert w @ (x[3] ** 2 * x[97] ** 2 + x[50] ** 4) == pytest.approx(4, abs=1e-11)


@pytest.mark.long
def test_it_drives_a_chaospy_expansion():
    chaospy = pytest.importorskip("chaospy")
    distribution = chaospy.Iid(chaospy.Normal(0, 1), 5)
    x, w = certquad.sparse_grid(normal(), 5, degree=6)
    samples = 1 + x[0] * x[1] * x[2] + 2 * x[3] ** 2 + x[4]
    model = chaospy.fit_quadrature(chaospy.generate_expansion(3, distribution), x, w, samples)
    assert model(1, 2, 3, 4, 5) == pytest.approx(1 + 6 + 32 + 5)
    assert chaospy.E(model, distribution) == pytest.approx(3)


@pytest.mark.parametrize(
    ("dimension", "options", "message"),
    [
        (2, {}, "either degree or level"),
        (2, {"degree": 30}, "add a level"),
        (2, {"level": 5}, "add a level"),
        (2, {"level": 0}, "at least 1"),
        (None, {"level": 1}, "give the dimension"),
        (10**9, {"level": 1}, "past the limit"),
        (1000, {"degree": 29}, "past the limit"),
    ],
)
def test_bad_input(dimension, options, message):
    with pytest.raises(certquad.InputError, match=message):
        certquad.sparse_grid(normal(), dimension, **options)

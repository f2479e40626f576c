"""The moments that the verifier recomputes, against closed forms."""

from fractions import Fraction as Q
from math import comb, factorial, prod

import pytest
from support.certificates import answer, around, changed, on_rational_nodes

COUNT = 9
LINE, HALF_LINE = ["-inf", "inf"], ["0", "inf"]


def rising(x, k):
    return prod((x + i for i in range(k)), start=Q(1))


def affine(moments, scale, shift):
    """The moments of scale × t + shift."""
    return [
        sum(comb(k, j) * Q(scale) ** j * Q(shift) ** (k - j) * moments[j] for j in range(k + 1))
        for k in range(COUNT)
    ]


def beta(p, q, a, b):
    return affine([rising(p, k) / rising(p + q, k) for k in range(COUNT)], b - a, a)


def gamma(shape, scale):
    return [rising(shape, k) * Q(scale) ** k for k in range(COUNT)]


def normal(variance):
    return [0 if k % 2 else rising(Q(1, 2), k // 2) * (2 * variance) ** (k // 2) for k in range(9)]


def triangular(a, c, b):
    """Each side is a multiple of a beta density."""
    sides = zip(beta(2, 1, a, c), beta(1, 2, c, b), strict=True)
    return [(up * (c - a) + down * (b - c)) / (b - a) for up, down in sides]


FAMILIES = [
    ("legendre", [], [-1, 1], [Q(1 - k % 2, k + 1) for k in range(COUNT)]),
    ("legendre", [], [2, 5], beta(1, 1, 2, 5)),
    ("chebyshev1", [], [-1, 1], beta(Q(1, 2), Q(1, 2), -1, 1)),
    ("chebyshev2", [], [-1, 1], beta(Q(3, 2), Q(3, 2), -1, 1)),
    ("gegenbauer", ["-1/3"], [-1, 1], beta(Q(1, 6), Q(1, 6), -1, 1)),
    ("jacobi", ["-2/3", "5"], [-1, 3], beta(6, Q(1, 3), -1, 3)),
    ("jacobi", ["5", "-2/3"], [-1, 3], beta(Q(1, 3), 6, -1, 3)),
    ("beta", ["2", "7/2"], [0, 1], beta(2, Q(7, 2), 0, 1)),
    ("uniform", ["-3", "2"], [-3, 2], beta(1, 1, -3, 2)),
    ("laguerre", ["-1/2"], HALF_LINE, gamma(Q(1, 2), 1)),
    ("exponential", ["2/3"], HALF_LINE, [factorial(k) * Q(3, 2) ** k for k in range(COUNT)]),
    ("gamma", ["5/2", "1/3"], HALF_LINE, gamma(Q(5, 2), Q(1, 3))),
    ("hermite", [], LINE, normal(Q(1, 2))),
    ("hermite_e", [], LINE, [1, 0, 1, 0, 3, 0, 15, 0, 105]),
    ("normal", ["-2", "1/3"], LINE, affine(normal(1), Q(1, 3), -2)),
    ("triangular", ["-1", "2", "4"], [-1, 4], triangular(-1, 2, 4)),
    ("triangular", ["1", "1", "4"], [1, 4], triangular(1, 1, 4)),
    ("triangular", ["1", "4", "4"], [1, 4], triangular(1, 4, 4)),
]


def gauss_1(family, parameters, support, moments, centre=0):
    """The certificate of the one-point formula, with all these moments listed."""
    weight = {
        "family": family,
        "parameters": parameters,
        "support": [str(end) for end in support],
        "centre": str(centre),
        "moments": moments,
    }
    document = on_rational_nodes(weight, [], [moments[1]])
    weight["moments"] = [str(m) for m in affine(moments, 1, -centre)]
    return document


@pytest.mark.parametrize("centre", [0, Q(-5, 7)])
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family[0])
def test_the_closed_form_is_accepted_and_nothing_near_it(family, centre):
    document = gauss_1(*family, centre)
    assert answer(document) == "verified"
    last, path = Q(document["weight"]["moments"][-1]), f"weight.moments.{COUNT - 1}"
    assert answer(changed(document, {path: around(last, "1e-50")})) == "verified"
    forged = changed(document, {path: str(last + Q(1, 10**50))})
    assert answer(forged) == "rejected: moment 8 of the family is not what is claimed"


@pytest.mark.parametrize(
    ("family", "parameters", "support", "complaint"),
    [
        ("jacobi", ["-1", "0"], [-1, 1], "out of range"),
        ("jacobi", ["0", "-1"], [-1, 1], "out of range"),
        ("gegenbauer", ["-1/2"], [-1, 1], "out of range"),
        ("beta", ["0", "1"], [0, 1], "out of range"),
        ("laguerre", ["-1"], HALF_LINE, "out of range"),
        ("exponential", ["0"], HALF_LINE, "out of range"),
        ("gamma", ["1", "0"], HALF_LINE, "out of range"),
        ("normal", ["0", "0"], LINE, "out of range"),
        ("normal", ["0", "-1"], LINE, "out of range"),
        ("triangular", ["0", "2", "1"], [0, 1], "out of range"),
        ("triangular", ["0", "-1", "1"], [0, 1], "out of range"),
        ("triangular", ["0", "1", "2"], [0, 3], "another support"),
        ("triangular", ["0", "1", "2"], [0, 1], "another support"),
        ("uniform", ["0", "1"], [-1, 1], "another support"),
        ("legendre", [], HALF_LINE, "another support"),
        ("laguerre", ["0"], [1, "inf"], "another support"),
        ("laguerre", ["0"], [-1, "inf"], "another support"),
        ("laguerre", ["0"], [0, 9], "another support"),
        ("hermite", [], HALF_LINE, "another support"),
        ("legendre", [], [1, 1], "empty or a point"),
        ("legendre", [], [1, -1], "empty or a point"),
        ("legendre", ["1"], [-1, 1], "number of parameters"),
        ("jacobi", ["1"], [-1, 1], "number of parameters"),
        ("lognormal", ["0", "1"], HALF_LINE, "no family 'lognormal'"),
    ],
)
def test_a_weight_function_that_does_not_exist(family, parameters, support, complaint):
    found = answer(gauss_1(family, parameters, support, FAMILIES[0][3]))
    assert found.startswith("rejected") and complaint in found

"""Formulas on the roots of a polynomial, against closed forms and published values."""

from fractions import Fraction as Q

import mpmath
import pytest
from support.fixed_roots import clenshaw_curtis, fejer1, fejer2, node_polynomial, on_roots

import certquad
from certquad import Certificate


def verified(*request, **options):
    certificate = on_roots(*request, **options)
    assert certquad.verify(certificate), certquad.verify(certificate)
    assert Certificate.from_json(certificate.content) == certificate
    return certificate


def holds(enclosure, x):
    """Up to the error of x, which has 80 digits."""
    lower, upper = (
        mpmath.mpf(e.numerator) / e.denominator for e in (enclosure.lower, enclosure.upper)
    )
    return lower - mpmath.mpf("1e-75") <= x <= upper + mpmath.mpf("1e-75")


def closed_form(rule, n, k):
    """Node k and its weight for mass 1, from the classical sums of cosines and sines."""
    cos, sin, pi = mpmath.cos, mpmath.sin, mpmath.pi
    if rule is fejer1:
        t = (2 * k + 1) * pi / (2 * n)
        terms = (2 * cos(2 * j * t) / (4 * j * j - 1) for j in range(1, n // 2 + 1))
        return -cos(t), (1 - mpmath.fsum(terms)) / n
    if rule is fejer2:
        t = (k + 1) * pi / (n + 1)
        return -cos(t), 2 * sin(t) * sum(sin(j * t) / j for j in range(1, n + 1, 2)) / (n + 1)
    m = n - 1
    t = k * pi / m
    terms = ((2 - (2 * j == m)) * cos(2 * j * t) / (4 * j * j - 1) for j in range(1, m // 2 + 1))
    return -cos(t), (1 - mpmath.fsum(terms)) / m / (1 + (k in (0, m)))


@pytest.mark.parametrize("rule", [clenshaw_curtis, fejer1, fejer2])
@pytest.mark.parametrize("n", [2, 3, 8, 33, pytest.param(1025, marks=pytest.mark.long)])
def test_the_classical_formulas_on_cosines(rule, n):
    (level,) = verified("legendre", rule(n), digits=50).levels
    assert (level.degree, level.arithmetic) == (n - 1 + n % 2, "exact")
    assert level.first_missed is not None
    with mpmath.workdps(80):
        for k in range(0, n, 1 + n // 40):
            x, w = closed_form(rule, n, k)
            assert holds(level.rows[k].node, x) and holds(level.rows[k].weight, w)


@pytest.mark.parametrize(
    ("add", "left_out"),
    [((1, 2, 6), (1, 7)), ((1, 2, 6, 10), (3, 15)), ((1, 2, 6, 10, 16), (4, 6, 28, 30))],
)
def test_a_part_of_the_genz_keister_nodes_gives_an_exact_degree(add, left_out):
    """The weights come from the Vandermonde system on the nodes of the whole tower."""
    (level,) = verified(
        "normal(0,1)", node_polynomial("normal(0,1)", add), left_out, digits=30
    ).levels
    n = sum(add) - len(left_out)
    assert (level.points, level.degree, level.first_missed.order) == (n, n, n + 1)
    whole = certquad.generate("normal(0,1)", add, digits=80, verify=False).certificate.levels[-1]
    with mpmath.workdps(100):
        xs = [mpmath.mpf(row.node) for i, row in enumerate(whole.rows) if i not in left_out]
        moments = [0 if k % 2 else mpmath.fac2(k - 1) for k in range(n)]
        ws = mpmath.lu_solve([[x**k for x in xs] for k in range(n)], moments)
        for row, x, w in zip(level.rows, xs, ws, strict=True):
            assert holds(row.node, x) and holds(row.weight, w)


def test_steps_on_top_of_the_roots():
    """For Chebyshev's weight function, the extrema of T_n extend to those of T_2n."""
    levels = verified("chebyshev1", clenshaw_curtis(5), add=(0, 4, 8)).levels
    assert [level.degree for level in levels] == [7, 15, 31]
    assert [c.lower for c in levels[1].G] == [Q(1, 8), 0, -1, 0, 1]
    assert all(Q(1, 16) in row.weight for row in levels[2].rows[1:-1])


def test_the_roots_of_a_gauss_polynomial_extend_to_kronrod_s_formula():
    (ours,) = verified("legendre", [0, 15, 0, -70, 0, 63], add=(6,)).levels
    theirs = certquad.generate("legendre", "5,6", digits=5).certificate.levels[-1]
    assert (ours.G, ours.degree) == (theirs.G, theirs.degree)


def test_a_step_on_one_irrational_node():
    """With the node c, the new node is -1/(3c), from ∫ (t - c)(t - y) dt = 0."""
    (level,) = verified("legendre", [-1, 0, 0, 2], add=(1,), digits=30).levels
    with mpmath.workdps(80):
        c = mpmath.cbrt(0.5)
        assert holds(level.rows[1].node, c) and holds(level.rows[0].node, -1 / (3 * c))
    assert (level.arithmetic, level.degree, [row.level for row in level.rows]) == (
        "ball",
        2,
        [1, 0],
    )


def test_both_kinds_of_fixed_nodes_and_exact_ends():
    certificate = verified("legendre", [1, 0, -3, 0, 2], (2,), nodes=["1/3"])
    exact = [row.node.lower for row in certificate.levels[0].rows if row.node.is_exact]
    assert (certificate.fixed_count, exact) == (4, [-1, Q(1, 3), 1])


def test_factors_without_a_node_are_dropped():
    """(t² + 1)(t - 2)(2t² - 1), without 2."""
    certificate = verified("legendre", [2, -1, -2, 1, -4, 2], (2,))
    assert certificate.fixed_roots == certquad.certificate.FixedRoots((-1, 0, 2))
    assert certificate.levels[0].arithmetic == "exact"


@pytest.mark.parametrize("left_out", [(), (0,)])
@pytest.mark.parametrize(
    ("weight", "polynomial"),
    [
        ("legendre", [Q(1, 4) - Q(2, 10**200), -1, 1]),
        ("normal(1e30,1)", [10**60 - 2, -2 * 10**30, 1]),
        ("normal(0,1e-300)", [-Q(2, 10**600), 0, 1]),
        ("halfnormal(1)", [2, -4, 1]),
    ],
    ids=["close", "far", "tiny", "enclosed moments"],
)
def test_awkward_roots(weight, polynomial, left_out):
    (level,) = verified(weight, polynomial, left_out, digits=120).levels
    a, b, c = polynomial
    assert level.points == 2 - len(left_out)
    for row in level.rows:
        low, high = (a + b * x + c * x * x for x in (row.node.lower, row.node.upper))
        assert low * high < 0


def test_a_step_on_the_roots_is_refuted():
    certificate = verified("legendre", clenshaw_curtis(5), add=(1,))
    assert (certificate.levels, certificate.refutation.reason) == ((), "no solution")


@pytest.mark.parametrize(
    ("polynomial", "options", "message"),
    [
        ([3], {}, "a constant has no roots"),
        ([1, -2, 1], {}, "repeated root"),
        ([1, 0, 1], {}, "no real root"),
        ([-1, 0, 2], {"left_out": (0, 1)}, "every real root is left out"),
        ([-1, 0, 2], {"left_out": (2,)}, "it has 2 real roots"),
        ([-2, 0, 1], {"left_out": (0,)}, "near 1.4.* outside the support"),
        ([-1 - Q(1, 10**50), 0, 1], {"left_out": (1,)}, "outside the support"),
        ([0, -1, 0, 2], {"nodes": [0]}, "give it once"),
    ],
)
def test_roots_that_cannot_be_nodes(polynomial, options, message):
    with pytest.raises(certquad.InputError, match=message):
        on_roots("legendre", polynomial, **options)


def test_exact_arithmetic_is_refused_for_a_part_of_the_roots():
    with pytest.raises(certquad.UndecidedError, match="only some of the roots"):
        on_roots("legendre", [-1, 0, 0, 2], arithmetic="exact")

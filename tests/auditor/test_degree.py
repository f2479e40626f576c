"""Tables that are no known rule."""

from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.audited import audit_of, gauss, interpolatory, printed

from certquad.auditor.checks.exactness import measure_degree
from certquad.auditor.identify.finding import read_tables
from certquad.moments.resolve import resolve_weight

NODES = ["-0.9", "-0.55", "-0.1", "0.3", "0.65", "0.95"]


def degree_of(nodes, weights, weight):
    (table,) = read_tables((nodes, weights)).tables
    test = measure_degree(table, resolve_weight(weight))
    return test.degree, test.is_refuted


def test_an_unknown_rule_is_consistent_and_the_report_claims_no_proof():
    table = audit_of(*interpolatory(lambda: NODES))
    assert (table.verdict, table.rule, table.degree) == ("consistent", None, 5)
    assert "no proof" in table.notes[0]


@pytest.mark.parametrize(("degree", "verdict"), [(5, "consistent"), (6, "wrong"), (12, "wrong")])
def test_a_claimed_degree(degree, verdict):
    assert audit_of(*interpolatory(lambda: NODES), "legendre", degree=degree).verdict == verdict


def test_a_small_fault_is_refuted_and_located():
    x, w = interpolatory(lambda: NODES)
    w[2] = w[2][:10] + str((int(w[2][10]) + 3) % 10) + w[2][11:]
    table = audit_of(x, w)
    assert table.verdict == "wrong"
    assert "weight on row 3 " in table.notes[-1]


def test_composite_rules_raise_no_alarm():
    nodes = [Fraction(k, 40) for k in range(41)]
    simpson = [Fraction(1 if k in (0, 40) else 2 + k % 2 * 2, 120) for k in range(41)]
    for table, degree in ((audit_of(nodes, simpson), 3), (audit_of([-1, 0, 1], [0.5, 1, 0.5]), 1)):
        assert (table.verdict, table.degree) == ("consistent", degree)


def test_a_sound_rule_that_shares_most_nodes_with_a_known_one():
    table = audit_of([-1, "-1/4", 1], ["1/9", "64/45", "7/15"], "legendre")
    assert (table.verdict, table.degree) == ("consistent", 2)


def test_without_a_weight_function_there_is_nothing_to_test():
    table = audit_of(["0.1234567", "0.7345678", "2.9876543"], ["0.31415", "1.2718", "0.0451"])
    assert table.verdict == "undecided"
    assert "--weight" in table.notes[1]


def test_the_degree_ends_where_it_should_and_a_tail_weight_counts():
    x, w = gauss(24, "hermite")
    assert degree_of(x, w, "hermite") == degree_of(x[12:], w[12:], "hermite") == (47, True)
    w[0] = w[0][:6] + str((int(w[0][6]) + 5) % 10) + w[0][7:]  # of a weight near 1e-16
    degree, is_refuted = degree_of(x, w, "hermite")
    assert is_refuted and degree < 47


@settings(max_examples=25)
@given(st.integers(1, 12), st.sampled_from(["legendre", "hermite", "laguerre"]), st.integers(4, 30))
def test_rounding_never_refutes_a_true_degree(n, kind, digits):
    degree, is_refuted = degree_of(*gauss(n, kind, digits=digits), kind)
    assert degree == 2 * n - 1 or not is_refuted


def test_a_rule_of_hundreds_of_points():
    n = 200  # Gauss–Chebyshev, in closed form
    with mpmath.workdps(40):
        x = printed([mpmath.cospi(mpmath.mpf(2 * k + 1) / (2 * n)) for k in range(n)])
        w = printed([mpmath.pi / n] * n)
    assert degree_of(x, w, "chebyshev1") == (2 * n - 1, True)
    x[70] = x[70][:15] + str((int(x[70][15]) + 5) % 10) + x[70][16:]
    assert degree_of(x, w, "chebyshev1") == (0, True)

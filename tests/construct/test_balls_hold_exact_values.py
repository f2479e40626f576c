"""Wherever both arithmetics run, the balls hold the exact values."""

from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support.outcomes import reason_of, rule_of

parameter = st.fractions(Fraction(1, 5), 4, max_denominator=5)
weight = st.one_of(
    st.builds("gegenbauer({})".format, parameter),
    st.builds("beta({},{})".format, parameter, parameter),
    st.builds("gamma({},{})".format, parameter, parameter),
    st.builds("normal({},{})".format, parameter, parameter),
    st.builds("triangular(0,{},4)".format, parameter),
)


@st.composite
def towers(draw):
    steps = [draw(st.integers(1, 4))]
    for _ in range(draw(st.integers(1, 2))):
        steps.append(sum(steps) + draw(st.sampled_from([1, 1, 1, 2, 3])))
    return steps


@settings(max_examples=25)
@given(weight, st.sampled_from(["", "0"]), towers())
@example("legendre", "", [1, 2, 4, 8, 16, 32])
@example("legendre", "-1,1", [2, 3, 6])
@example("chebyshev2", "", [3, 4, 8])
@example("beta(1/2,1/2)", "", [1, 2, 4, 6])  # roots on the ends, which balls cannot decide
def test_balls_hold_the_exact_values(name, fixed, steps):
    exact, ball = (
        rule_of(name, steps, fixed_nodes=fixed, digits=15, arithmetic=arithmetic)
        for arithmetic in ("exact", "ball")
    )
    assert reason_of(exact) == reason_of(ball)
    for known, enclosed in zip(exact.certificate.levels, ball.certificate.levels, strict=True):
        assert known.arithmetic == "exact"
        assert all(c in around for c, around in zip(known.G, enclosed.G, strict=True))
        assert (known.sturm, known.negative_weights) == (enclosed.sturm, enclosed.negative_weights)
        assert known.resultant.overlaps(enclosed.resultant)
        assert known.discriminant.overlaps(enclosed.discriminant)
        assert known.degree == enclosed.degree or enclosed.first_missed is None
        assert known.degree >= enclosed.degree
        for a, b in zip(known.rows, enclosed.rows, strict=True):
            assert a.node.overlaps(b.node)
            assert a.weight.overlaps(b.weight)


def test_ball_arithmetic_is_used_when_asked_for_and_gives_way_when_it_must():
    assert {f.arithmetic for f in rule_of("legendre", "1,2,4", arithmetic="ball")} == {"ball"}
    assert rule_of("beta(1/2,1/2)", "1,2,4", arithmetic="ball")[-1].arithmetic == "exact"


@pytest.mark.long
def test_the_exact_127_point_extension_lies_in_its_balls():
    exact, ball = (
        rule_of("legendre", "1,2,4,8,16,32,64", arithmetic=arithmetic).certificate.levels[-1]
        for arithmetic in ("exact", "ball")
    )
    assert all(c.is_exact and c in around for c, around in zip(exact.G, ball.G, strict=True))

"""Random small towers against the paper's algorithm in a sympy that does not run on FLINT."""

import json
import os
import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import plain
from support.outcomes import reason_of, rule_of

ORACLE_DIGITS = 120


@pytest.fixture(scope="module")
def oracle():
    environment = {**os.environ, "SYMPY_GROUND_TYPES": "python", "MPMATH_NOGMPY": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, "-P", plain.__file__], env=environment, **pipes
    ) as child:

        def ask(**request):
            print(json.dumps(request), file=child.stdin, flush=True)
            return json.loads(child.stdout.readline())

        yield ask


parameter = st.fractions(Fraction(1, 7), 6, max_denominator=7).map(str)
tower = st.builds(lambda n, more: [n, n + more], st.integers(1, 3), st.integers(0, 5))


@settings(max_examples=40)
@given(
    st.sampled_from(["beta", "gamma"]), st.tuples(parameter, parameter), tower, st.integers(3, 60)
)
@example("beta", ("1/2", "1/2"), [1, 2, 4], 30)
@example("beta", ("1", "1"), [1, 2, 4], 5)
def test_the_same_rule_and_enclosures_that_are_valid_and_tight(
    oracle, family, parameters, steps, digits
):
    truth = oracle(family=family, parameters=parameters, steps=steps, digits=ORACLE_DIGITS)
    assert truth["foreign_modules"] == []
    rule = rule_of(f"{family}({','.join(parameters)})", steps, digits=digits)
    assert reason_of(rule) == truth["reason"]
    for level, expected in zip(rule.certificate.levels, truth["levels"], strict=True):
        assert [(c.lower, c.upper) for c in level.G] == [(Fraction(c),) * 2 for c in expected["G"]]
        assert abs(level.resultant.lower) == Fraction(expected["resultant_size"])
        assert level.discriminant.lower == Fraction(expected["discriminant"])
        assert level.degree == expected["degree"]
        assert level.negative_weights == sum(w.startswith("-") for w in expected["weights"])
        enclosures = [row.node for row in level.rows] + [row.weight for row in level.rows]
        values = map(Fraction, expected["nodes"] + expected["weights"])
        for enclosure, value in zip(enclosures, values, strict=True):
            error = Fraction(1 + abs(value), 10 ** (ORACLE_DIGITS - 5))
            assert enclosure.lower - error <= value <= enclosure.upper + error
            assert enclosure.width <= abs(value) / 10**digits

import random
from fractions import Fraction

import numpy as np
import pytest

import certquad
from certquad import InputError
from certquad.moments.resolve import resolve_weight

# 1, 2, 2 and 7: mean 3, variance 11/2, third central moment 27/2.
CENTRAL = [1, 0, Fraction(11, 2), Fraction(27, 2)]


def central_moments(weight):
    m = [Fraction(str(x)) for x in weight.exact_moments(4)]
    assert m[1] + weight.centre == 3
    return [1, 0, m[2] - m[1] ** 2, m[3] - 3 * m[1] * m[2] + 2 * m[1] ** 3]


@pytest.mark.parametrize(
    "text",
    [
        "1\n2\n2\n7\n",
        "1,2,2,7",
        "height\n1.0\n2e0\n4/2\n7.000\n",
        "1 1\n2 2\n7 1\n",
        "weight;value\n0,25;1\n0,5;2\n0,25;7\n0;99\n",
        ",x\n0,1\n1,2\n2,2\n3,7\n",
        "id,name,size,count\n1,a,1,1\n2,b,2,2\n3,c,7,1\n",
        "time,value\n10,1\n11,2\n12,2\n13,7\n",
        '{"samples": [1, 2, 7], "weights": [1, 2, 1]}',
    ],
)
def test_layouts(tmp_path, text):
    (tmp_path / "data").write_text(text)
    assert central_moments(resolve_weight(samples=tmp_path / "data")) == CENTRAL


@pytest.mark.parametrize(
    "samples",
    [
        [1, 2.0, "2", Fraction(7)],
        np.array([1, 2, 2, 7], dtype="float32"),
        np.array([[1, 1], [2, 2], [7, 1]]),
        (np.array([1, 2, 7]), [0.25, 0.5, 0.25]),
        [(1, 1), (2, 2), (7, 1)],
        {1: 1, 2: 2, 7: 1},
        {"w": [1, 2, 1], "x": [1, 2, 7]},
    ],
)
def test_python_forms(samples):
    assert central_moments(resolve_weight(samples=samples)) == CENTRAL


def test_as_many_nodes_as_distinct_samples_give_the_samples_back():
    formula = certquad.generate(samples=["0.1", "0.2", "0.2", "0.7"], add=3)[0]
    assert formula.to_strings(2) == (["0.10", "0.20", "0.70"], ["0.25", "0.50", "0.25"])


def test_a_rule_for_many_samples_reproduces_their_means():
    generator = random.Random(1)
    data = [generator.lognormvariate(0, 1) + 1e6 for _ in range(5000)]
    formula = certquad.generate(samples=data, add=6)[0]
    for k in (1, 5, 11):
        mean = sum((Fraction(x) - 10**6) ** k for x in data) / len(data)
        pairs = zip(formula.nodes, formula.weights, strict=True)
        assert abs(sum(w.lower * (x.lower - 10**6) ** k for x, w in pairs) / mean - 1) < 1e-40


@pytest.mark.parametrize(
    ("text", "support", "message"),
    [
        ("1\n2\n2\n1.0\n", None, "3 nodes, more than the 2 distinct samples"),
        ("5\n", None, "more than the 1 distinct sample"),
        ("1 1\n2 -1\n3 1\n", None, "line 2: the weight '-1' is negative"),
        ("1 0\n2 0\n", None, "every weight is 0"),
        ("1\n2\nNaN\n4\n", None, "line 3"),
        ("1\n2\nn/a\n4\n", None, "line 3"),
        ("1\n2 ± 0.1\n4\n", None, "line 2"),
        ("1\n(2.5)\n4\n", None, "line 2: '.2.5.' may be negative"),
        ("x,w\nn/a,1\n2,1\n3,1\n4,1\n", None, "n/a"),
        ("x\nabout 1.5\n2\n3\n4\n", None, "about 1.5"),
        ("1 2 3\n4 5 6\n", None, "3 columns"),
        ("1\n2\n3\n", "0,2", "the sample 3.* lies outside"),
    ],
)
def test_bad_samples_are_refused_with_the_cause(tmp_path, text, support, message):
    (tmp_path / "data").write_text(text)
    with pytest.raises(InputError, match=message):
        certquad.generate(samples=tmp_path / "data", support=support, add=3)

"""Random input gives a weight function or one of certquad's own errors, and nothing else."""

import random
from contextlib import suppress

import pytest

from certquad import CertquadError
from certquad.moments.resolve import resolve_weight

NUMBERS = ["0", "1", "-1", "2", "1/2", "-0.25", "1e-9", "1e300", "1/0", "inf", "-inf", "nan", ""]
NAMES = ["lognormal", "truncnormal", "halfnormal", "weibull", "beta", "gamma", "normal", "x y"]
FUNCTIONS = ["exp", "log", "sqrt", "sin", "cos", "abs", "atan", "erf", "cosh", "-"]
SUPPORTS = ["0,1", "-1,1", "1/2,3", "0,inf", "-inf,inf"]
FILES = [
    "k,moment\n0,1\n1,1/2\n2,0.3333333\n3,0.25 ± 1e-9\n",
    "alpha;beta\n1/2;1\n0,5;1/12\n",
    "value weight\n1.5 1\n2.5 3\n-4 2\n",
    '{"alpha": [0, 0], "beta": [2, "1/3"], "support": [-1, 1]}',
    '{"moments": [1, 0, 1, 0], "support": [null, "inf"]}',
]
SCRAPS = [*',;\n \t-+/.e±"[]{}():#*x0', "\0", "é", "\x1b", "9" * 30, "e999", "nan", "null", "k"]


def random_formula(rng, depth):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(["x", "x", "x", "(1-x)", "(1+x)", "1", "2", "(1/2)", "pi", "x**2"])
    left, kind = random_formula(rng, depth - 1), rng.random()
    if kind < 0.4:
        return f"{rng.choice(FUNCTIONS)}({left})"
    if kind < 0.55:
        return f"({left})**({rng.choice(['2', '-1', '1/2', '-1/2', '3', '1/3', '-3/2'])})"
    return f"({left}{rng.choice('+-**/')}{random_formula(rng, depth - 1)})"


def damaged(rng, text):
    for _ in range(rng.randrange(4)):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(["", *SCRAPS]) + text[at + rng.randrange(4) :]
    return text


def random_request(rng, kind, folder):
    if kind == "weight":
        parameters = ",".join(rng.choices(NUMBERS, k=rng.choice([1, 2, 2, 4])))
        return {kind: damaged(rng, f"{rng.choice(NAMES)}({parameters})")}
    if kind == "density":
        return {kind: damaged(rng, random_formula(rng, 2)), "support": rng.choice(SUPPORTS)}
    (folder / "input").write_text(damaged(rng, rng.choice(FILES)), encoding="utf-8")
    return {kind: folder / "input", "support": rng.choice([None, *SUPPORTS])}


@pytest.mark.parametrize("kind", ["weight", "density", "moments", "recurrence", "samples"])
def test_random_input_never_crashes(kind, tmp_path):
    rng, accepted = random.Random(kind), 0
    for _ in range(150):
        with suppress(CertquadError):
            weight = resolve_weight(**random_request(rng, kind, tmp_path))
            weight.check_request(1, 2)
            assert all(moment.is_finite() for moment in weight.ball_moments(2, 64))
            accepted += 1
    assert accepted

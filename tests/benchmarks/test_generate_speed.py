"""Generating and verifying, beside kes, the paper's plain algorithm and Arb."""

import sys
from functools import cache
from pathlib import Path

import pytest
import sympy
from flint import arb
from support import kes, plain
from support.measure import best_of, process_cost, seconds

import certquad
from certquad.numerics.balls import precision

pytestmark = pytest.mark.bench
COMMAND = str(Path(sys.executable).with_name("certquad"))
PAPER = [1, 2, 4, 6, 12]


def patterson(points):
    return tuple(2**k for k in range(points.bit_length()))


def generating(weight, tower, verify=False, **options):
    return lambda: certquad.generate(weight, tower, verify=verify, **options).certificate.content


@cache
def kes_seconds(weight, tower):
    program = {"legendre": "kes_legendre", "normal(0,1)": "kes_hermitepro"}[weight]
    return kes.seconds(program, "-cn", "-cw", "-dc", 50, "-dp", 50, "-l", 0, *tower)


def test_the_papers_example_beside_its_plain_algorithm(benchmark):
    def plainly():
        sympy.core.cache.clear_cache()
        half = sympy.Rational(1, 2)
        plain.tower(plain.beta_moments(half, half, 51), (0, 1), PAPER, 50)

    ratio = seconds(plainly, 2) / best_of(benchmark, generating("beta(1/2,1/2)", PAPER))
    benchmark.extra_info["times faster"] = ratio
    assert ratio > 10


@pytest.mark.parametrize(
    ("weight", "tower", "arithmetic", "target"),
    [
        pytest.param("legendre", patterson(63), "exact", 10, id="63-exact"),
        pytest.param("legendre", patterson(127), "exact", 8, id="127-exact"),
        pytest.param("legendre", patterson(127), "ball", 200, id="127-ball"),
        pytest.param("legendre", (100, 101), "auto", 100, id="kronrod-201"),
        pytest.param("normal(0,1)", (1, 2, 6, 10, 16, 68), "auto", 20, id="normal-103"),
    ],
)
def test_beside_kes(benchmark, weight, tower, arithmetic, target):
    theirs = kes_seconds(weight, tower)
    ratio = theirs / best_of(benchmark, generating(weight, tower, arithmetic=arithmetic), 3)
    benchmark.extra_info.update({"kes": theirs, "times faster": ratio})
    assert ratio > target


def test_511_points_generated_and_verified(benchmark):
    theirs = kes_seconds("legendre", patterson(127))
    share = best_of(benchmark, generating("legendre", patterson(511), verify=True), 2) / theirs
    benchmark.extra_info["share of kes at 127 points"] = share
    assert share < 1 / 3


def test_1023_points(benchmark, tmp_path):
    theirs, path = kes_seconds("legendre", patterson(127)), tmp_path / "1023.json"
    tower = ",".join(map(str, patterson(1023)))
    made = benchmark.pedantic(
        process_cost, [[COMMAND, "generate", "legendre", "--add", tower, "--no-verify", "-o", path]]
    )
    checked = process_cost([COMMAND, "verify", path])
    figures = {"generated": made[0] / theirs, "verified": checked[0] / theirs}
    benchmark.extra_info.update(figures, MiB=max(made[1], checked[1]))
    assert figures["generated"] < 1
    assert figures["verified"] < 5
    assert max(made[1], checked[1]) < 1024


def test_gauss_legendre_beside_arb(benchmark):
    def with_arb():
        with precision(200):
            return [arb.legendre_p_root(1000, k, weight=True) for k in range(1000)]

    ratio = best_of(benchmark, generating("legendre", 1000), 3) / seconds(with_arb, 3)
    benchmark.extra_info["times slower"] = ratio
    assert ratio < 30


def test_the_whole_command_beside_importing_its_libraries(benchmark):
    ours, floor = [], []
    command = [COMMAND, "generate", "beta(1/2,1/2)", "--add", "1,2,4,6,12"]

    def both():
        ours.append(process_cost(command)[0])
        floor.append(process_cost([sys.executable, "-c", "import flint, click"])[0])

    benchmark.pedantic(both, rounds=10)
    benchmark.extra_info.update({"seconds": min(ours), "times slower": min(ours) / min(floor)})
    assert min(ours) < 4 * min(floor)

"""Generating and verifying, beside kes and the paper's plain algorithm."""

import sys
from functools import cache
from pathlib import Path

import pytest
import sympy
from support import kes, plain
from support.measure import best_of, process_cost, seconds

import certquad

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
    ("weight", "tower", "least"),
    [
        pytest.param("legendre", patterson(63), 10, id="patterson-63"),
        pytest.param("legendre", patterson(127), 150, id="patterson-127"),
        pytest.param("legendre", (100, 101), 150, id="kronrod-201"),
        pytest.param("normal(0,1)", (1, 2, 6, 10, 16, 68), 20, id="genz-keister-103"),
        pytest.param("legendre", patterson(511), 10, id="511-beside-127"),
    ],
)
def test_generated_and_verified_beside_kes(benchmark, weight, tower, least):
    """kes is given at most 127 of Patterson's points: twice as many take it 30 times as long."""
    theirs = kes_seconds(weight, tower[:7])
    ratio = theirs / best_of(benchmark, generating(weight, tower, verify=True))
    benchmark.extra_info.update({"kes": theirs, "times faster": ratio})
    assert ratio > least


def test_an_exact_G_of_127_points_beside_kes(benchmark):
    work = generating("legendre", patterson(127), arithmetic="exact")
    ratio = kes_seconds("legendre", patterson(127)) / best_of(benchmark, work, 2)
    benchmark.extra_info["times faster"] = ratio
    assert ratio > 8


def test_1023_points(benchmark, tmp_path):
    path, tower = tmp_path / "1023.json", ",".join(map(str, patterson(1023)))
    made = benchmark.pedantic(
        process_cost, [[COMMAND, "generate", "legendre", "--add", tower, "--no-verify", "-o", path]]
    )
    checked = process_cost([COMMAND, "verify", path])
    with_gmp = process_cost([COMMAND, "verify", "--gmp", path])
    benchmark.extra_info.update(generate=made[0], verify=checked[0], gmp=with_gmp[0])
    benchmark.extra_info.update(MiB=max(made[1], checked[1]))
    assert checked[0] < 3 * made[0]
    assert with_gmp[0] < checked[0]
    assert max(made[1], checked[1]) < 1024


def test_clenshaw_curtis_beside_patterson(benchmark):
    """A formula on given nodes solves for no G, so it costs less than a tower of its size."""

    def work():
        certquad.generate("legendre", rule="clenshaw-curtis", points=1025)

    tower = seconds(generating("legendre", patterson(1023), verify=True))
    assert best_of(benchmark, work, 1) < tower


def test_the_whole_command_beside_importing_its_libraries(benchmark):
    ours, floor = [], []
    command = [COMMAND, "generate", "beta(1/2,1/2)", "--add", "1,2,4,6,12"]

    def both():
        ours.append(process_cost(command)[0])
        floor.append(process_cost([sys.executable, "-c", "import flint, click"])[0])

    benchmark.pedantic(both, rounds=10)
    benchmark.extra_info.update({"seconds": min(ours), "times slower": min(ours) / min(floor)})
    assert min(ours) < 4 * min(floor)

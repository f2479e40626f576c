"""Large Gauss rules as whole commands, verifier included, beside a command that calls Arb."""

import sys

import pytest
from support.measure import best_of, process_cost, seconds

import certquad

pytestmark = pytest.mark.bench
GENERATE = [sys.executable, "-m", "certquad", "generate"]
ARB = """
from flint import arb, ctx
ctx.prec = 200
[arb.legendre_p_root(1000, k, weight=True) for k in range(1000)]
"""


def ratio(benchmark, ours, theirs, rounds):
    """The least processor time of one command over that of another. They take turns."""
    costs = []
    benchmark.pedantic(
        lambda: costs.append((process_cost(ours), process_cost(theirs))), rounds=rounds
    )
    (time, memory), (beside, _) = map(min, zip(*costs, strict=True))
    benchmark.extra_info.update(
        {"seconds": time, "MiB": memory, "beside": beside, "times slower": time / beside}
    )
    return time / beside


@pytest.mark.parametrize(
    ("weight", "points", "target"),
    [("legendre", 1000, 20), ("jacobi(1/4,-3/10)", 1024, 80), ("laguerre(1/3)", 700, 80)],
)
def test_beside_arb(benchmark, weight, points, target):
    command = [*GENERATE, weight, "--add", str(points)]
    assert ratio(benchmark, command, [sys.executable, "-c", ARB], 3) < target


def test_four_times_the_points(benchmark):
    large, small = ([*GENERATE, "legendre", "--add", points] for points in ("4000", "1000"))
    assert ratio(benchmark, large, small, 1) < 25


def test_small_rules_from_the_recurrence_beside_their_moments(benchmark, monkeypatch):
    """The rules of 8 to 64 points are most of what an audit verifies."""
    names = ("legendre", "laguerre", "hermite")
    rules = [certquad.generate(name, n, verify=False) for name in names for n in range(8, 65, 8)]

    def verify_all():
        assert all(certquad.verify(rule) for rule in rules)

    ours = best_of(benchmark, verify_all, 3)
    monkeypatch.setattr("certquad.verifier.leading_levels.FEWEST_POINTS", 100)
    benchmark.extra_info["times faster"] = faster = seconds(verify_all, 3) / ours
    assert faster > 1

"""The cost of irrational moments, and of many samples."""

import random
import subprocess
import sys
import time

import pytest

import certquad

pytestmark = pytest.mark.bench

PATTERSON = [1, 2, 4, 8, 16, 32]
LAGUERRE = {"density": "exp(-x)", "support": "0,inf"}
"""As a density, since the Gauss rules of the named families are not built from moments."""
PAIRS = {
    "truncnormal": ({"weight": "truncnormal(0,1,-1,1)"}, {"weight": "legendre"}, PATTERSON),
    "quartic": (
        {"density": "exp(-x**4)", "support": "-inf,inf"},
        {"density": "exp(-x**2)", "support": "-inf,inf"},
        [63],
    ),
    "halfnormal": ({"weight": "halfnormal(1)"}, LAGUERRE, [63]),
    "weibull": ({"weight": "weibull(3/2,1)"}, LAGUERRE, [63]),
    "lognormal": ({"weight": "lognormal(0,1/4)"}, LAGUERRE, [63]),
    "pareto": (
        {"density": "x**(-5/2)", "support": "1,10"},
        {"density": "1-x", "support": "0,1"},
        [63],
    ),
}
MEASURED_RUN = """
import resource, sys, time, certquad
start = time.process_time()
certquad.generate(samples=sys.argv[1], add=10)
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def least_seconds(work):
    def once():
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(3))


@pytest.mark.parametrize("pair", PAIRS)
def test_irrational_moments_cost_at_most_three_times_rational_ones(benchmark, pair):
    request, rational, tower = PAIRS[pair]

    def irrational():
        return certquad.generate(add=tower, **request)

    assert benchmark.pedantic(irrational, rounds=1)[-1].points == 63
    baseline = least_seconds(lambda: certquad.generate(add=tower, arithmetic="ball", **rational))
    ratio = benchmark.extra_info["ratio"] = least_seconds(irrational) / baseline
    assert ratio <= 3


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory as Linux reports it")
def test_a_million_samples_take_linear_time_and_under_a_gibibyte(benchmark, tmp_path):
    def measure(count):
        rng, path = random.Random(count), tmp_path / "samples.csv"
        with path.open("w") as file:
            file.writelines(f"{rng.gauss(0, 1)!r},{rng.random()!r}\n" for _ in range(count))
        output = subprocess.check_output([sys.executable, "-c", MEASURED_RUN, path])
        seconds, kibibytes = map(float, output.split())
        return seconds, kibibytes / 1024

    tenth, _ = measure(100_000)
    seconds, peak = benchmark.pedantic(measure, (1_000_000,), rounds=1)
    benchmark.extra_info.update(seconds=seconds, ratio_to_a_tenth=seconds / tenth, peak_mib=peak)
    assert seconds / tenth <= 15 and peak < 1024

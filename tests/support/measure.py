"""Processor time and peak memory, for ratios within one run."""

import subprocess
import sys
import time

# A child's peak memory starts at that of its parent, so the parent has to be a small process.
LAUNCHER = """
import os, sys
quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
_, status, usage = os.wait4(child, 0)
print(status, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


def seconds(work, rounds=1):
    """The least processor time of so many calls."""
    times = []
    for _ in range(rounds):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def best_of(benchmark, work, rounds=5):
    """Benchmark the work, and return its least processor time."""
    times = []
    benchmark.pedantic(lambda: times.append(seconds(work)), rounds=rounds)
    benchmark.extra_info["seconds"] = min(times)
    return min(times)


def process_cost(command, checks=True):
    """The processor time and the peak MiB of a command, which must succeed if `checks`."""
    status, cost, kib = subprocess.check_output([sys.executable, "-c", LAUNCHER, *command]).split()
    assert int(status) == 0 or not checks
    return float(cost), int(kib) / 1024

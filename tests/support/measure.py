"""Processor time and peak memory, for ratios within one run."""

import os
import subprocess
import time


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


def process_cost(command):
    """The processor time and the peak MiB of a command, which must succeed."""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    assert status == 0
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024

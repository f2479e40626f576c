"""Searching, beside kes and on two cores. Our times include the degrees and signs of weights."""

import os
import sys
import time
from pathlib import Path

import pytest
from support import kes
from support.measure import best_of, process_cost

import certquad

pytestmark = pytest.mark.bench
COMMAND = str(Path(sys.executable).with_name("certquad"))
NORMAL = "normal(0,1)"


def record_ratios(benchmark, theirs, work, *arguments):
    """The ratio for the library call. That of the command, with Python's start, is recorded too."""
    ratio = theirs / best_of(benchmark, work)
    as_command = theirs / min(process_cost([COMMAND, *arguments])[0] for _ in range(3))
    benchmark.extra_info.update({"kes": theirs, "times faster": ratio, "as a command": as_command})
    return ratio


def test_all_towers_beside_kes(benchmark):
    def work():
        assert len(certquad.search(NORMAL, start=1, max_add=30, depth=4)) == 80

    theirs = kes.seconds("rekes_hermitepro", 1, 30, 4)
    assert (
        record_ratios(benchmark, theirs, work, "search", NORMAL, "--max-add=30", "--depth=4") >= 50
    )


def test_the_map_beside_kes(benchmark):
    def work():
        assert sum(cell.exists for cell in certquad.extension_map(NORMAL, 20, 40)) == 153

    theirs = kes.seconds("ekes_hermitepro", 20, 40)
    assert (
        record_ratios(benchmark, theirs, work, "map", NORMAL, "--max-start=20", "--max-add=40")
        >= 30
    )


@pytest.mark.skipif((os.cpu_count() or 1) < 2, reason="needs two cores")
def test_two_jobs_on_a_search_of_a_minute(benchmark):
    """In wall time, so both cores must be free."""
    walls, results = {}, {}

    def work(jobs):
        start = time.perf_counter()
        results[jobs] = certquad.search(NORMAL, "1-50", 140, jobs=jobs).to_dict()
        walls[jobs] = time.perf_counter() - start

    work(1)
    benchmark.pedantic(work, (2,))
    benchmark.extra_info.update({"one job": walls[1], "times faster": walls[1] / walls[2]})
    assert results[1] == results[2]
    assert walls[1] / walls[2] >= 1.7

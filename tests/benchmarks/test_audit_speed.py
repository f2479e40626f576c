"""Auditing a table beside generating its rule, and a repository beside reading its files."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from numpy.polynomial.hermite import hermgauss
from numpy.polynomial.legendre import leggauss
from support.measure import best_of, process_cost, seconds

import certquad

pytestmark = pytest.mark.bench
FIRST_RELEASE = "9e1ff0b"


@pytest.mark.parametrize(
    ("weight", "tower", "most"),
    [
        ("legendre", "2", 5),
        ("legendre", "5", 5),
        ("legendre", "7,8", 5),
        ("legendre", "100", 5),
        ("legendre", "30,31", 5),
        ("legendre", "10,11,22,44", 5),
        ("laguerre", "20", 5),
        ("hermite", "1,2,6,10,16", 5),
        ("jacobi(1/2,3/2)", "10", 5),
        ("beta(1/2,1/2)", "1,2,4,6,12", 5),
        ("legendre", "1,2,4,8,16,32,64,128,256", 2),
    ],
)
def test_audit_beside_generate(benchmark, tmp_path, weight, tower, most):
    path = tmp_path / "table.csv"
    rule = certquad.generate(weight, tower, verify=False)
    rows = zip(*rule[-1].to_strings(33), strict=True)
    path.write_text("node,weight\n" + "".join(f"{x},{w}\n" for x, w in rows))
    assert certquad.audit(path, verify=False).verdict == "correct"

    rounds = 1 if rule[-1].points > 100 else 5
    generating = seconds(lambda: certquad.generate(weight, tower), rounds)
    ratio = best_of(benchmark, lambda: certquad.audit(path), rounds) / generating
    claimed = seconds(lambda: certquad.audit(path, weight), rounds) / generating
    benchmark.extra_info.update({"times generate": ratio, "with --weight": claimed})
    assert max(ratio, claimed) < most


def as_c(rule, sizes):
    return "".join(
        f"const double {name}{n}[] = {{{', '.join(f'{t:.11e}' for t in column)}}};\n"
        for n in sizes
        for name, column in zip("xw", rule(n), strict=True)
    )


PACKAGES = (
    "asyncio concurrent email http importlib json logging multiprocessing unittest urllib xml"
)


@pytest.mark.parametrize(
    ("parts", "most"), [(PACKAGES, 5), (".", 6)], ids=["eleven packages", "whole library"]
)
def test_a_tree_with_no_tables_beside_one_regular_expression(benchmark, tmp_path, parts, most):
    """Python's standard library. Nine of its files have numbers for which they must be read."""
    others = shutil.ignore_patterns("site-packages", "test", "__pycache__", "*.so", "*.a", "*.whl")
    for part in parts.split():
        shutil.copytree(Path(os.__file__).parent / part, tmp_path / "tree" / part, ignore=others)

    def search():
        long_number = re.compile(rb"[0-9]\.[0-9]{6}")
        for folder, _, names in os.walk(tmp_path):
            for name in names:
                long_number.findall(Path(folder, name).read_bytes())

    result = certquad.audit(tmp_path)
    assert result and not result.tables
    ratio = best_of(benchmark, lambda: certquad.audit(tmp_path), 3) / seconds(search, 3)
    benchmark.extra_info.update({"files": result.file_count, "times the search": ratio})
    assert ratio < most


def test_ten_times_the_files(benchmark, tmp_path):
    """One file in ten holds three tables, and the others a module of Python."""
    code, costs = Path(shutil.__file__).read_text()[:8000], []
    for count in (1000, 10_000):
        for i in range(count):
            path = tmp_path / str(count) / str(i // 100) / f"{i}.{'py' if i % 10 else 'c'}"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(code if i % 10 else as_c(leggauss, [2 + i % 7, 9 + i % 3, 12 + i % 9]))
        command = [sys.executable, "-m", "certquad", "audit", str(tmp_path / str(count))]
        costs.append(process_cost(command))
    (small, _), (large, memory) = costs
    benchmark.pedantic(lambda: None, rounds=1)  # the work was measured in other processes
    benchmark.extra_info.update({"seconds": large, "times": large / small, "MiB": memory})
    assert large < 11 * small
    assert memory < 500


def test_two_hundred_rules_beside_the_first_release(benchmark, tmp_path, monkeypatch):
    """Gauss–Hermite rules of 1 to 200 points. Both sides verify each reference."""
    archive = ["git", "-C", Path(__file__).parents[2], "archive", FIRST_RELEASE, "certquad"]
    if (packed := subprocess.run(archive, capture_output=True)).returncode:
        pytest.skip("the first release is not in the history of this copy")
    (tmp_path / "first").mkdir()
    subprocess.run(["tar", "x", "-C", tmp_path / "first"], input=packed.stdout, check=True)
    (tmp_path / "many.c").write_text(as_c(hermgauss, range(1, 201)))
    tables = certquad.audit(tmp_path / "many.c").tables
    assert [table.verdict for table in tables] == ["correct"] * 200
    command = [sys.executable, "-m", "certquad", "audit", str(tmp_path / "many.c")]

    def cost_in(folder, rounds):  # python -m looks in the current folder first
        monkeypatch.chdir(folder)
        return sum(process_cost(command)[0] for _ in range(rounds)) / rounds

    before, first, after = cost_in(tmp_path, 2), cost_in("first", 1), cost_in(tmp_path, 2)
    now = (before + after) / 2
    benchmark.pedantic(lambda: None, rounds=1)  # the work was measured in other processes
    benchmark.extra_info.update({"seconds": now, "times as fast": first / now})
    assert first > 5 * now

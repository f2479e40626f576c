"""Auditing a table beside generating its rule, and a repository beside a spelling checker."""

import os
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from numpy.polynomial.hermite import hermgauss
from numpy.polynomial.legendre import leggauss
from support.measure import best_of, process_cost, seconds

import certquad

pytestmark = pytest.mark.bench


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
        ("jacobi(1/2,3/2)", "10", 10),  # in no index, so fitted from its moments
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


def beside(benchmark, path, peer, times):
    """The audit of a path, as a command, takes at most so many times the peer's, plus a second."""
    command = [sys.executable, "-m", "certquad", "audit", "--batch", "--fail-on=wrong", str(path)]
    costs = [(process_cost(command), process_cost(peer, checks=False)) for _ in range(3)]
    (ours, memory), (theirs, _) = (min(side) for side in zip(*costs, strict=True))
    benchmark.pedantic(lambda: None, rounds=1)  # the work was measured in other processes
    benchmark.extra_info.update({"seconds": ours, "the peer's": theirs, "MiB": memory})
    assert ours < times * theirs + 1
    assert memory < 300


@pytest.mark.parametrize("tree", ["numpy", "scipy", "sympy", "SCIKIT_FEM"])
def test_a_tree_beside_codespell(benchmark, tmp_path, tree):
    """An installed package, or the checkout that the variable names. None may raise an alarm."""
    if tree.isupper() and tree not in os.environ:
        pytest.skip(f"{tree} names no checkout")
    folder = os.environ[tree] if tree.isupper() else Path(find_spec(tree).origin).parent
    shutil.copytree(folder, tmp_path / "tree", ignore=shutil.ignore_patterns("__pycache__"))
    peer = [sys.executable, "-m", "codespell_lib", "-q", "63", str(tmp_path / "tree")]
    beside(benchmark, tmp_path / "tree", peer, 2)


@pytest.mark.parametrize(("form", "rows"), [("%.18e", 112_000), ("%.6f", 310_000)])
def test_results_of_14_mb_beside_numpy(benchmark, tmp_path, form, rows):
    path, data = tmp_path / "results.csv", np.random.default_rng(0).random((rows, 5))
    np.savetxt(path, data, form, ",", header="x,weight,error,time,y")
    load = f"import numpy; numpy.loadtxt({str(path)!r}, delimiter=',')"
    beside(benchmark, path, [sys.executable, "-c", load], 3)


def test_a_matrix_beside_numpy(benchmark, tmp_path):
    np.save(path := tmp_path / "matrix.npy", np.random.default_rng(0).random((300, 300)))
    beside(benchmark, path, [sys.executable, "-c", f"import numpy; numpy.load({str(path)!r})"], 3)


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


def test_two_hundred_rules_beside_generate(benchmark, tmp_path):
    """Gauss–Hermite rules of 1 to 200 points. Both sides verify each."""
    (path := tmp_path / "many.c").write_text(as_c(hermgauss, range(1, 201)))
    assert [table.verdict for table in certquad.audit(path).tables] == ["correct"] * 200
    generating = seconds(lambda: [certquad.generate("hermite", [n]) for n in range(1, 201)], 1)
    ratio = best_of(benchmark, lambda: certquad.audit(path), 1) / generating
    benchmark.extra_info["times generate"] = ratio
    assert ratio < 2

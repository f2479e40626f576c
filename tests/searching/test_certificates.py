"""The files of --certificates, and the check that they cover the range."""

import io
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import certquad
from certquad.searching import completeness
from certquad.searching.judging import Judge

PACKAGE = Path(certquad.__file__).parent
RANGE = ["--start", "1-2", "--max-add", "6", "--depth", "2"]


def standalone(tools, *arguments, stdin=None):
    command = [sys.executable, "-S", *map(str, arguments)]
    return subprocess.run(command, cwd=tools, input=stdin, capture_output=True, text=True)


@pytest.fixture(scope="module")
def tools(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tools")
    shutil.copytree(PACKAGE / "verifier", folder / "verifier")
    shutil.copy(PACKAGE / "searching/completeness.py", folder)
    return folder


@pytest.fixture(scope="module")
def proved(tools):
    """A search, and what a copy of the verifier prints of its files."""
    result = certquad.search("normal(0,1)", "1-2", 6, 2, certificates=tools / "a/b", verify=False)
    done = standalone(tools, "-m", "verifier", *sorted(tools.glob("a/b/*")))
    assert done.returncode == 0
    return result, done.stdout


@pytest.fixture
def check(monkeypatch, capsys):
    def run(output, *arguments):
        monkeypatch.setattr(sys, "stdin", io.StringIO(output))
        return completeness.main(list(map(str, arguments))), capsys.readouterr().out

    return run


def verdicts(folder):
    return "".join(f"{path}: {certquad.verify(path)}\n" for path in sorted(folder.iterdir()))


def test_the_verifier_alone_shows_that_there_is_no_other_tower(tools, proved):
    result, output = proved
    assert len(list(tools.glob("a/b/*"))) == len(result) + result.refuted
    assert certquad.load(tools / "a/b/1-2-6.json")[-1].degree == 15
    done = standalone(tools, "completeness.py", *RANGE, stdin=output)
    assert done.returncode == 0
    assert done.stdout.splitlines()[1:-1] == [
        f"{','.join(map(str, t.add))}: points {t.points}, degree {t.degree}, "
        f"negative weights {t.negative_weights}"
        for t in result
    ]


def test_every_refutation_and_every_top_is_needed(proved, check):
    records = ["'" + record for record in ("\n" + proved[1]).split("\n'")[1:]]
    assert check("\r\n".join(records), *RANGE)[0] == 0
    for i, record in enumerate(records):
        if "no " not in record and "tower 1,2,6;" not in record:
            continue  # a refutation proves its trunk as well
        others = records[:i] + records[i + 1 :]
        assert check("\n".join(others), *RANGE)[0] == 1
        rejected = record.replace("verified (", "rejected: (")
        assert check("\n".join([*others, rejected]), *RANGE)[0] == 1


@pytest.mark.parametrize("wider", [("--start", "1-3"), ("--max-add", 7), ("--depth", 3)])
def test_a_wider_range_is_not_covered(proved, check, wider):
    status, printed = check(proved[1], *RANGE, *wider)
    assert status == 1
    assert "NO VERIFIED FILE" in printed


def test_files_of_two_requests_do_not_add_up(proved, check):
    output = proved[1]
    assert check(output.replace("normal(0,1)", "normal(0,2)", 1), *RANGE)[0] == 2
    assert check(output.replace("inf)\n", "inf)\n  fixed nodes 0\n", 1), *RANGE)[0] == 2
    assert check(output.replace("no 1-point", "no 2-point", 99), *RANGE)[0] == 2
    assert check("", *RANGE)[0] == 2


def test_a_search_that_prunes_is_covered_with_its_own_options(tmp_path, check):
    request = {"positive": True, "best_for_degree": 17, "certificates": tmp_path, "verify": False}
    (best,) = certquad.search("normal(0,1)", 4, 9, **request)
    assert (best.add, best.points) == ((4, 7), 11)
    output, scope = verdicts(tmp_path), ["--start", 4, "--max-add", 9]
    assert check(output, *scope, "--positive", "--max-points", 11)[0] == 0
    assert check(output, *scope, "--max-points", 11)[0] == 1
    assert check(output, *scope, "--positive", "--max-points", 12)[0] == 1


def test_fixed_nodes_and_enclosed_moments(tmp_path, check):
    chart = certquad.extension_map("foldnorm(0)", 1, 3, fixed_nodes="0", certificates=tmp_path)
    assert chart.complete
    status, printed = check(verdicts(tmp_path), "--start", "0-1", "--max-add", 3, "--depth", 1)
    assert status == 0
    assert "fixed nodes 0" in printed
    assert "moments are as every file lists them" in printed


def test_a_resumed_search_writes_only_the_files_that_are_missing_or_changed(tmp_path):
    folder = tmp_path / "proofs"
    request = {"max_add": 4, "depth": 2, "certificates": folder, "resume": tmp_path / "journal"}
    certquad.search("legendre", **request)
    before = {path: path.read_bytes() for path in folder.iterdir()}
    untouched = (folder / "1-4-no-1.json").stat().st_ino
    (folder / "1-2-4.json").rename(folder / ".certquad-0123456789ab.tmp")
    (folder / "1-no-3.json").write_text("{}")
    certquad.search("legendre", **request)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
    assert (folder / "1-4-no-1.json").stat().st_ino == untouched


def test_a_verdict_without_a_certificate_is_listed(tmp_path):
    moments = ["1", *(f"{1 / (k + 1):.4f}" for k in range(1, 6))]
    result = certquad.search(
        moments=moments, support="0,1", start=2, depth=0, certificates=tmp_path
    )
    assert [t.add for t in result] == [(2,)] == [candidate.add for candidate in result.undecided]
    assert "no certificate" in result.undecided[0].reason
    assert not list(tmp_path.iterdir())


def test_a_false_verdict_does_not_survive_its_certificate(tmp_path, monkeypatch):
    describe = Judge._describe
    monkeypatch.setattr(Judge, "_describe", lambda *x: replace(describe(*x), negative_weights=1))
    with pytest.raises(certquad.RejectedError, match="disagree on 3"):
        certquad.search("legendre", 3, depth=0, certificates=tmp_path)

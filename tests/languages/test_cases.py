"""Small programs that are easily read otherwise than their compilers read them."""

import csv
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import certquad

CASES = Path(__file__).parents[1] / "cases" / "languages"
with (CASES / "index.tsv").open(encoding="utf-8") as index:
    ROWS = {row["file"]: row for row in csv.DictReader(index, delimiter="\t")}


def audited(path):
    """The audit, or None if there is no table, and the exit status."""
    try:
        result = certquad.audit(path, verify=False)
    except certquad.InputError:
        return None, 2
    return result, result.exit_status


def test_the_index_lists_every_file():
    assert {path.name for path in CASES.iterdir()} == {*ROWS, "index.tsv"}


@pytest.mark.parametrize("name", ROWS)
def test_case(name, tmp_path):
    result, status = audited(CASES / name)
    assert str(status) in ROWS[name]["exit"].split(",")
    demand, _, pattern = ROWS[name]["also"].partition(":")
    if not demand:
        return
    copy = tmp_path / name
    result.fix(copy)
    if demand == "fix-leaves":
        assert copy.read_bytes() == (CASES / name).read_bytes()
        return
    assert re.search(pattern, copy.read_text())
    assert audited(copy)[0].verdict == "correct"
    checker = {".f90": ["gfortran", "-fsyntax-only"], ".c": ["gcc", "-fsyntax-only"]}
    command = checker.get(copy.suffix, [sys.executable, "-m", "py_compile"])
    if not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]}")
    subprocess.run([*command, name], cwd=tmp_path, check=True)

"""False alarms, false passes and harmful repairs: each row of cases/layouts and cases/audit."""

import csv
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

import certquad
from certquad.cli.main import cli

CASES = Path(__file__).parents[1] / "cases" / "layouts"
ROWS = [
    pytest.param(folder, row, id=row["command"].removeprefix("certquad audit "))
    for folder in (CASES, CASES.with_name("audit"))
    for row in csv.DictReader((folder / "index.tsv").read_text().splitlines(), delimiter="\t")
]


@pytest.mark.parametrize(("folder", "row"), ROWS)
def test_the_index(folder, row, monkeypatch, tmp_path):
    monkeypatch.chdir(folder)
    arguments = shlex.split(row["command"])[1:]
    copy = tmp_path / arguments[1]
    fix = ["--fix", str(copy)] * (row["also"] == "fix-leaves")
    result = CliRunner().invoke(cli, arguments + fix, catch_exceptions=False)
    assert str(result.exit_code) in row["exit"].split(",")
    if fix and result.exit_code != 2:
        assert copy.read_bytes() == Path(arguments[1]).read_bytes()
    word, _, pattern = row["also"].partition(":")
    if word in ("says", "not"):
        assert bool(re.search(pattern, result.output)) == (word == "says")


@pytest.mark.parametrize(
    ("name", "points"),
    [
        ("rows_xyzw.go", [3]),
        ("tensor_steals_weights.cc", [2]),
        ("triangle_called_damaged.py", [2]),
        ("zero_fill_then_assign.py", [5]),
        ("centre_weight_zero.h", [6]),
        ("nested_levels_by_function.h", [3, 7, 15]),
        ("nodes_as_angles.go", [4, 6]),
    ],
)
def test_the_sound_cases_are_the_rules_that_their_comments_name(name, points):
    tables = certquad.audit(CASES / name, verify=False).tables
    assert sorted((t.points, t.verdict) for t in tables) == [(n, "correct") for n in points]


@pytest.mark.parametrize(
    ("name", "line", "kind"),
    [
        ("ragged_half_two_point.js", 3, "wrong digit"),
        ("tensor_typo_passes.c", 5, "swapped digits"),
        ("inline_formula.go", 5, "wrong digit"),
        ("short_entry.c", 2, "too few digits"),
        ("phantom_one_point_pass.f90", 6, "wrong digit"),
    ],
)
def test_the_faulty_cases_are_caught_at_their_line(name, line, kind):
    findings = certquad.audit(CASES / name, verify=False).findings
    assert (line, kind) in [(f.line, f.kind) for f in findings if f.is_blunder]


@pytest.mark.parametrize("name", ["rows_xyzw.go", "tensor_steals_weights.cc"])
def test_rules_in_more_dimensions_are_listed(name):
    (part,) = certquad.audit(CASES / name, verify=False).skipped
    assert "two or more dimensions" in part.reason and not part.suspect

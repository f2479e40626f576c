"""Inputs on which a command once said more than was proved. Each index.tsv says what is right."""

import csv
import re
import shlex
import shutil
from pathlib import Path

import pytest
from support.published import command

FOLDERS = [Path(__file__).parent / "cases" / name for name in ("verdicts", "claims")]
ROWS = [
    row
    for folder in FOLDERS
    for row in csv.DictReader((folder / "index.tsv").read_text().splitlines(), delimiter="\t")
]


@pytest.fixture(autouse=True)
def beside_the_inputs(tmp_path, monkeypatch):
    for folder in FOLDERS:
        monkeypatch.chdir(shutil.copytree(folder, tmp_path / "cases", dirs_exist_ok=True))


@pytest.mark.parametrize("row", ROWS, ids=[row["command"] for row in ROWS])
def test_each_row(row):
    result = command(*shlex.split(row["command"])[1:])
    assert str(result.exit_code) in row["exit"].split(","), result.output
    kind, _, pattern = row["also"].partition(":")
    assert bool(re.search(pattern, result.stdout)) == (kind != "not")


def test_a_report_has_intervals_where_the_certificate_has_no_digit():
    text = command("report", "wide-report.json", "--format", "latex").stdout
    assert r"G_{1}(t) \approx {t^{3}} + {[-1000, 2000]\,t}$" in text
    assert r"{[-1000, 2000]\,t^{2}} + {[0.001, 2000]}$" in text
    assert r"& $[1 \times 10^{-30}, 1000000]$ &" in text


@pytest.mark.parametrize("format", ["markdown", "latex", "c", "json", "csv"])
def test_an_export_says_when_its_digits_rest_on_the_label(format):
    long = command("export", "exp-relabel.json", "--digits", 90, "--format", format)
    assert "rest on the label" in (long.stderr if format == "csv" else long.stdout)
    short = command("export", "exp-relabel.json", "--digits", 12, "--format", format)
    assert short.exit_code == 0 and "rest on the label" not in short.output


def test_a_report_and_a_comparison_say_so_too():
    assert (
        "rest on the label"
        in command("report", "exp-relabel.json", "--digits", 40, "--format=latex").stdout
    )
    command("export", "exp-relabel.json", "--digits", 40, "-o", "table.csv")
    long = command("compare", "table.csv", "exp-relabel.json", "--digits", 40)
    assert long.exit_code == 0 and "rest on the label" in long.stdout
    short = command("compare", "table.csv", "exp-relabel.json").stdout
    assert "at least 21 digits" in short or "at least 22 digits" in short
    assert "label confirmed" in short and "rest on the label" not in short


@pytest.mark.parametrize(
    ("certificate", "golden", "status", "normalized"),
    [
        ("exp7.json", "exp.golden.json", 1, 0),
        ("mass7.json", "lognormal.golden.json", 1, 1),
        ("simpson-bound.json", "deg99.golden.json", 3, 3),
        ("leg3.json", "empty.golden.json", 1, 3),
        ("leg3.json", "leg3.golden.json", 0, 0),
        ("wide-golden.json", "leg3.golden.json", 1, 3),
        ("wide-report.json", "leg3.golden.json", 3, 3),
    ],
)
def test_compare_and_verify_give_one_answer(certificate, golden, status, normalized):
    for options, expected in (((), status), (("--normalize",), normalized)):
        assert command("compare", certificate, golden, *options).exit_code == expected
        assert command("verify", certificate, "--golden", golden, *options).exit_code == expected

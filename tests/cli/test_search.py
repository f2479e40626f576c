"""`certquad search` and `certquad map`."""

import json
import sys

import pytest
from support.published import command

import certquad
from certquad import progress


def run(line):
    return command(*line.split())


def rows(result):
    return [" ".join(line.split()) for line in result.stdout.splitlines()]


def test_json_has_the_bare_start_and_the_figures_of_each_last_level():
    result = run("search normal(0,1) --start 1 --max-add 6 --depth 2 --json")
    document = json.loads(result.stdout)
    assert (result.exit_code, document["complete"], document["undecided"]) == (0, True, [])
    assert document["towers"][:3] == [
        {"add": [1], "points": 1, "degree": 1, "negative_weights": 0},
        {"add": [1, 2], "points": 3, "degree": 5, "negative_weights": 0},
        {"add": [1, 2, 6], "points": 9, "degree": 15, "negative_weights": 0},
    ]


def test_the_table():
    lines = rows(run("search normal(0,1) --max-add 10 --depth 3"))
    assert {"1,2,6 9 15 positive", "1,2,6,10 19 29 2 negative"} <= set(lines)
    assert "no other" in lines[-1]


@pytest.mark.parametrize("start", ["2-4,7", "7,2,3,4,3", "2..4,7"])
def test_a_range_or_list_of_starts(start):
    towers = json.loads(run(f"search legendre --start {start} --depth 0 --json").stdout)["towers"]
    assert [(t["add"], t["degree"]) for t in towers] == [([n], 2 * n - 1) for n in (2, 3, 4, 7)]


def test_a_degree_that_nothing_reaches_exits_1():
    result = run("search legendre --max-add 4 --best-for-degree 12")
    assert result.exit_code == 1
    assert "holds no tower" in result.stdout


@pytest.mark.parametrize("command", ["search --depth 1", "map --max-start 1"])
def test_undecided_candidates_are_listed_and_exit_3(tmp_path, command):
    (tmp_path / "m.txt").write_text("1\n0\n1\n0\n3\n0\n15\n")
    line = f"{command} --moments m.txt --support=-inf,inf --max-add 5"
    text, as_json = run(line), run(f"{line} --json")
    assert text.exit_code == as_json.exit_code == 3
    assert "1 with p = 4-5" in rows(text)
    assert "no other" not in text.stdout
    assert "undecided: 2 candidates" in text.stderr
    assert [x["add"] for x in json.loads(as_json.stdout)["undecided"]] == [[1, 4], [1, 5]]


def test_the_map_as_a_table_json_and_a_picture(tmp_path):
    pytest.importorskip("matplotlib")
    line = "map normal(0,1) --max-start 4 --max-add 5"
    assert {"4 r r . . -", "c non-real nodes"} <= set(rows(run(f"{line} -o map.svg")))
    assert "<svg" in (tmp_path / "map.svg").read_text()
    cells = {
        (c.pop("start"), c.pop("add")): c for c in json.loads(run(f"{line} --json").stdout)["cells"]
    }
    assert cells[3, 4] == {"exists": False, "outcome": "non-real nodes"}
    assert cells[4, 5] == {
        "exists": True,
        "outcome": "exists",
        "points": 9,
        "degree": 13,
        "negative_weights": 2,
    }


def test_a_start_that_fixed_nodes_rule_out_has_no_row():
    assert "1 no such start: no solution" in rows(
        run("map legendre --fixed-nodes 0 --max-start 2 --max-add 2")
    )


def test_progress_is_reported():
    reports = []
    with progress.listening(lambda *report: reports.append(report)):
        result = certquad.search("legendre", max_add=2, certificates="proofs")
    files = len(result) + result.refuted
    assert {task for task, _, _ in reports} == {"towers", "certificates"}
    assert reports[-1] == ("certificates", files, files)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("search", "no weight function"),
        ("search legendre --start 0", "--start must be"),
        ("search legendre --start=-1", "--start: '-1'"),
        ("search legendre --start 1,,2", "--start: ''"),
        ("search legendre --start 5-2", "backwards"),
        ("search legendre --start 1-99999999999", "past the limit"),
        ("search legendre --max-add 0", "--max-add must be"),
        ("search legendre --max-add 999999999", "past the limit"),
        (f"search legendre --max-add {10**40}", "too large"),
        ("search legendre --depth=-1", "--depth must be"),
        ("search legendre --best-for-degree=-1", "--best-for-degree must be"),
        ("search legendre --jobs 0", "--jobs must be"),
        ("search legendre --jobs 99999", "past the limit"),
        ("search legendre --jobs 2 --scheduler tcp://127.0.0.1:0", "exclude each other"),
        ("search legendre --scheduler=", "expected an address"),
        ("search legendre --fixed-nodes 2", "outside the support"),
        ("search legendre --certificates file", "it is a file"),
        ("search legendre --resume .", "it is a folder"),
        ("search legendre --resume nowhere/journal", "no folder"),
        ("search legendre -o tree.bmp", ".png, .svg or .pdf"),
        ("search --moments file --support 0,1 --start 3", "too few moments"),
        ("search --moments file --support 0,1 --resume file", "not the file of a search"),
        ("map legendre --max-start 0", "--max-start must be"),
        ("map legendre --max-start 999999999999", "past the limit"),
    ],
)
def test_bad_requests(tmp_path, line, message):
    (tmp_path / "file").write_text("1\n1/2\n1/3\n")
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"file": "1\n1/2\n1/3\n"}


@pytest.mark.parametrize(
    "options", [{"start": 1.5}, {"start": []}, {"start": None}, {"max_add": "3"}, {"depth": True}]
)
def test_bad_arguments(options):
    with pytest.raises(certquad.InputError):
        certquad.search("legendre", **options)


def test_without_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = run("search legendre --scheduler tcp://127.0.0.1:0")
    assert result.exit_code == 2
    assert "certquad[dask]" in result.stderr

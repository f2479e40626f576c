"""`certquad audit`."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import certquad
from certquad.cli.main import cli

SOUND = """\
/* Gauss 3 */
static const double x[3] = {-0.774596669241483377, 0.0, 0.774596669241483377};
static const double w[3] = {0.555555555555555556, 8.0/9.0,
                            0.555555555555555556};
"""
FAULTY = SOUND.replace(" 0.774596669", " 0.774596696")


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sound.c").write_text(SOUND)
    Path("faulty.c").write_text(FAULTY)
    Path("prose.txt").write_text("There is no table here.\n")
    Path("data.csv").write_text("time,temperature\n0.5,20.25\n1.75,21.5\n2.5,20.75\n")
    Path("short.csv").write_text("node,weight\n-0.58,1.0\n0.58,1.0\n")


def run(line, stdin=None):
    return CliRunner().invoke(cli, ["audit", *line.split()], input=stdin, catch_exceptions=False)


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("sound.c", 0),
        ("sound.c --weight legendre --rule gauss --degree 5", 0),
        ("sound.c --weight hermite", 1),
        ("sound.c --add 1 --fixed-nodes=-1,1", 1),
        ("faulty.c", 1),
        ("faulty.c --digits 3", 1),
        ("prose.txt", 2),
        ("data.csv", 2),
        ("absent.c", 2),
        ("sound.c --weight nonsense", 2),
        ("short.csv", 3),
    ],
)
def test_exit_status(line, status):
    result = run(line)
    assert result.exit_code == status
    assert bool(result.stdout) == (status != 2) != bool(result.stderr)


def test_the_report_marks_the_bad_digits():
    assert run("faulty.c").stdout.splitlines()[-4:] == [
        "  line 2, node: swapped digits, 7 digits hold",
        "      printed  0.774596696241483377",
        "                        ^^",
        "      correct  0.774596669241483377",
    ]


def test_json():
    (table,) = json.loads(run("faulty.c --json").stdout)["tables"]
    (finding,) = table["findings"]
    keys = "verdict", "rule", "points", "degree", "digits"
    assert [table[key] for key in keys] == ["wrong", "gauss", 3, 5, 7]
    keys = "column", "line", "printed", "kind"
    assert [finding[key] for key in keys] == ["node", 2, "0.774596696241483377", "swapped digits"]
    assert finding["correct"].startswith("0.77459666924148337703585")  # √0.6


def test_standard_input():
    assert run("-", stdin="-1 0.333333333\n0 1.333333333\n1 0.333333333\n").exit_code == 0


def test_fix_writes_a_copy():
    result = run("faulty.c --fix fixed.c --json")
    assert (result.exit_code, json.loads(result.stdout)["fix"]["changed"]) == (1, 1)
    assert (Path("fixed.c").read_text(), Path("faulty.c").read_text()) == (SOUND, FAULTY)


@pytest.mark.parametrize("target", ["faulty.c", "link.c", "nowhere/fixed.c", "-"])
def test_fix_never_touches_the_input(target):
    Path("link.c").symlink_to("faulty.c")
    assert run(f"faulty.c --fix {target}").exit_code == 2
    assert Path("faulty.c").read_text() == FAULTY


def test_names_in_a_file_cannot_drive_the_terminal():
    Path("odd.csv").write_text("node\x1b[2J,weight\n0.0,2.0\n")
    assert "\x1b" not in run("odd.csv").output


def test_a_certificate_is_not_mistaken_for_a_table(tmp_path):
    certquad.generate("legendre", "1,2").certificate.save(tmp_path / "rule.json")
    with pytest.raises(certquad.InputError, match="use certquad verify"):
        certquad.audit(tmp_path / "rule.json")


@pytest.mark.filterwarnings("error")
def test_an_extreme_claim_is_refuted_without_warnings():
    gauss = ["-0.5773502692", "0.5773502692"], [1, 1]
    assert certquad.audit(gauss, "beta(1e300,1e300)").verdict == "wrong"

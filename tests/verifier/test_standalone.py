"""The verifier's folder on its own, and its command."""

import ast
import gzip
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.certificates import NAMES, certificate, changed, encoded

from certquad import verifier
from certquad.verifier import __main__ as command

FOLDER = Path(verifier.__file__).parent
GOLDEN = Path(__file__).parents[2] / "golden" / "beta-half-half.json"
NODES = [node for path in FOLDER.glob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))]


def test_it_imports_only_the_standard_library_and_itself():
    names = [alias.name for x in NODES if isinstance(x, ast.Import) for alias in x.names]
    froms = [x for x in NODES if isinstance(x, ast.ImportFrom)]
    names += [x.module for x in froms if x.level == 0]
    assert (
        "fractions" in names and {name.split(".")[0] for name in names} <= sys.stdlib_module_names
    )
    assert {x.level for x in froms} == {0, 1}


def test_it_has_no_assert_no_float_and_no_way_to_run_text():
    assert not [x for x in NODES if isinstance(x, ast.Assert)]
    assert not [x for x in NODES if isinstance(x, ast.Constant) and isinstance(x.value, float)]
    names = {x.id for x in NODES if isinstance(x, ast.Name)}
    assert not names & {"float", "eval", "exec", "__import__"}


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    true = encoded(certificate("paper"))
    contents = {
        "true": true,
        "packed": gzip.compress(true),
        "false": encoded(changed("exact", {"levels.0.points": 2})),
        "open": encoded(changed("exact", {"levels.0.formula.0.weight": "1"})),
        "cut": true[:99],
        "cut.gz": gzip.compress(true)[:99],
        "damaged.gz": gzip.compress(true)[:10] + b"\xff" * 99,
    }
    for name, content in contents.items():
        Path(name).write_bytes(content)


def test_a_copy_runs_without_the_package_or_any_other(files):
    shutil.copytree(FOLDER, "verifier")
    for name in NAMES:
        Path(name).write_bytes(encoded(certificate(name)))

    def run(*arguments):
        command = [sys.executable, "-S", "-E", "-O", "-m", "verifier", *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    result = run(*NAMES)
    assert (result.returncode, result.stdout.count(": verified (")) == (0, len(NAMES))
    assert run("false").returncode == 1


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["true", "packed"], 0),
        (["true", "--golden", str(GOLDEN)], 0),
        (["true", "--raise-limits", "1000000000000"], 0),
        (["true", "--raise-limits", "0"], 0),
        (["open", "--golden", str(GOLDEN)], 1),
        (["open", "cut", "false", "true"], 1),
        (["open", "cut", "true"], 2),
        (["cut.gz"], 2),
        (["damaged.gz"], 2),
        (["absent"], 2),
        (["."], 2),
        (["true", "--golden", "absent"], 2),
        (["true", "open"], 3),
    ],
)
def test_the_exit_status_is_the_worst(files, monkeypatch, capsys, arguments, status):
    monkeypatch.setattr(sys, "argv", ["verifier", *arguments])
    assert command.main() == status
    output, errors = capsys.readouterr()
    assert bool(errors) == (status == 2 or "cut" in arguments)
    assert errors or output.startswith(f"'{arguments[0]}': ")


def test_reading_stops_just_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(command, "FILE_SIZE", 2**20)
    (tmp_path / "bomb").write_bytes(gzip.compress(bytes(2**20), 1) * 9)
    assert [len(command.read(tmp_path / "bomb", factor)) >> 20 for factor in (1, 3)] == [2, 4]

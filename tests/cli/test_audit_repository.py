"""`certquad audit` on folders: which files, which settings, and the forms of the report."""

import gzip
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote_to_bytes

import numpy as np
import pytest
from click.testing import CliRunner

import certquad
from certquad.auditor import catalogue
from certquad.cli.main import cli

SOUND = """\
static const double x[3] = {-0.774596669241483377, 0.0, 0.774596669241483377};
static const double w[3] = {0.555555555555555556, 0.888888888888888889, 0.555555555555555556};
"""
FAULTY = SOUND.replace(" 0.774596669", " 0.774596696")
NOISY = SOUND.replace("0.888888888888888889", "0.888888888888888895")
FAULT = "1:57: swapped digits: 0.774596696241483377, should be 0.774596669241483377"
ODD_NAMES = ["a b.c", 'q"\\.c', "é.c", "::error::x.c", "n\nl,%0A.c", "\x1b[2J.c", "\udcff.c"]


def write(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)


def run(*arguments, **options):
    words = arguments[0].split() + list(arguments[1:])
    return CliRunner().invoke(cli, ["audit", *words], catch_exceptions=False, **options)


def failing(line):
    """The files with a line in the concise report."""
    lines = run(f"{line} --format concise").stdout.splitlines()
    return sorted({line.partition(":")[0] for line in lines})


def git(*arguments, **options):
    environment = {**os.environ, "GIT_CONFIG_GLOBAL": os.devnull, "XDG_CONFIG_HOME": os.devnull}
    command = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", *arguments]
    return subprocess.check_output(command, env=environment, **options)


def test_files_without_tables_do_not_change_the_status():
    write({"a/sound.c": SOUND, "a/prose.txt": "Nothing.", "a/x.so": b"\x7fELF\0\0\1", "a/e": ""})
    write({"a/cut.gz": gzip.compress(SOUND.encode())[:40], "a/huge.csv": "0.123456,\n" * 500})
    os.truncate("a/huge.csv", 2**25)
    os.mkfifo("a/pipe")
    result = run("a")
    assert result.exit_code == 0
    assert result.stdout.startswith(
        "6 files: 1 table and 6 constants checked, no fault found in them; "
        "not checked: 2 unread files, 1 binary file;"
    )
    listed = run("a --list-unread").stdout.splitlines()[:-1]
    assert [line.partition(": unread: ")[0] for line in listed] == ["a/cut.gz", "a/huge.csv"]
    assert [run(line).exit_code for line in ("a/prose.txt", "a/prose.txt a/e")] == [2, 0]
    assert run("a/prose.txt --batch").exit_code == 0


def test_the_worst_file_gives_the_status():
    write({"sound.c": SOUND, "short.csv": "node,weight\n-0.58,1.0\n0.58,1.0\n"})
    assert run(".").exit_code == run("short.csv").exit_code == 3
    write({"noisy.c": NOISY})
    assert [run(line).exit_code for line in (".", ". --fail-on wrong")] == [1, 3]
    assert failing("noisy.c sound.c --fail-on wrong") == []
    assert "only noise found" in run("noisy.c sound.c --fail-on wrong").stdout
    assert failing("noisy.c sound.c --fail-on wrong --all") == ["noisy.c"]
    assert failing("noisy.c sound.c --min-digits 25") == ["noisy.c", "sound.c"]


def test_the_concise_form():
    write({"src/gauss.c": FAULTY})
    result = run(". src src/gauss.c --format concise")
    assert result.stdout == f"src/gauss.c:{FAULT} (node; Gauss, 3 points)\n"
    assert result.stderr == "1 file: 1 table and 6 constants checked, 1 file failed\n"
    assert FAULTY[57 - 1 :].startswith("0.774596696")


def test_colour_is_for_a_terminal_that_wants_it():
    write({"gauss.c": FAULTY})
    for line in (".", "gauss.c", ". --format concise"):
        assert "\x1b[31m" in run(line, color=True).stdout
        assert "\x1b" not in run(line).stdout + run(line, color=True, env={"NO_COLOR": "1"}).stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a.c absent.c", "cannot read absent.c"),
        ("a.c -", "only be audited alone"),
        (". --fix b.c", "--fix-in-place"),
        (". --diff --fix-in-place", "exclude each other"),
        (". --json --format sarif", "exclude each other"),
        ("- --diff", "standard input"),
        ("empty --rule gaus", "no rule"),
        ("empty --jobs 0", "--jobs"),
        ("empty --exclude !", "no valid pattern"),
    ],
)
def test_bad_requests(line, message):
    write({"a.c": FAULTY, "empty/e": ""})
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def repository(folder="."):
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Files", "--allow-empty"]):
        git(*command, cwd=folder, stderr=subprocess.DEVNULL)


def test_git_ignores_only_what_it_does_not_track():
    write(dict.fromkeys(["old/tracked.c", "node_modules/tracked.c", "gone.c", "was/a.c"], FAULTY))
    repository()
    write({".gitignore": "old\n*.h\nout\n", "env/pyvenv.cfg": ""})
    untracked = [
        "new.c",
        "a.h",
        "old/b.c",
        "env/lib/c.c",
        "node_modules/d.c",
        "out/a.c",
        ".git/e.c",
    ]
    write(dict.fromkeys(untracked, FAULTY))
    Path("gone.c").unlink()
    shutil.rmtree("was")
    Path("was").symlink_to("out")
    assert failing(".") == ["new.c", "node_modules/tracked.c", "old/tracked.c"]
    assert "unread" not in run(".").stdout
    assert failing("old") == ["old/b.c", "old/tracked.c"]
    assert failing("a.h env") == ["a.h", "env/lib/c.c"]


def test_outside_a_repository_only_environments_are_passed_over():
    write({".gitignore": "*.c\n", "env/pyvenv.cfg": ""})
    write(dict.fromkeys(["a.c", "env/b.c", "node_modules/c.c"], FAULTY))
    assert failing(".") == ["a.c"]


def test_git_lists_odd_names():
    write(dict.fromkeys(ODD_NAMES[::2], FAULTY))
    repository()
    write(dict.fromkeys([*ODD_NAMES, "-o/[a]*.c"], FAULTY))
    assert {file.name for file in certquad.audit(".").files} == {*ODD_NAMES, "-o/[a]*.c"}
    assert len(certquad.audit("-o").files) == 1


def with_a_submodule():
    write({"top/src/a.c": FAULTY, "top/lib/sub/b.c": FAULTY, "top/lib/sub/.gitignore": "*.h"})
    write({"top/.gitmodules": '[submodule "s"]\n\tpath = lib/sub\n', "top/lib/sub/c.h": FAULTY})
    repository("top/lib/sub")
    repository("top")


def test_repositories_inside_a_repository(monkeypatch):
    with_a_submodule()
    write({"top/clone/d.c": FAULTY})
    repository("top/clone")
    expected = ["top/clone/d.c", "top/lib/sub/b.c", "top/src/a.c"]
    assert failing(".") == failing("top") == expected
    monkeypatch.setenv("GIT_DIR", str(Path("top/.git").resolve()))  # as in a hook
    assert failing("top") == expected
    shutil.rmtree("top/lib/sub/.git")
    assert "top/lib/sub/b.c" in failing("top")
    assert "top/lib/sub/b.c" in failing("top/lib/sub")


def test_the_configuration_of_a_repository_runs_nothing_and_hides_nothing(tmp_path):
    write({"p/a.c": FAULTY, "elsewhere/b.c": ""})
    repository("p")
    write({"p/new.c": FAULTY})
    git("config", "core.fsmonitor", f"touch {tmp_path}/ran #", cwd="p")
    git("config", "core.worktree", str(tmp_path / "elsewhere"), cwd="p")
    assert failing("p") == ["p/a.c", "p/new.c"]
    assert not Path("ran").exists()


@pytest.mark.parametrize("trouble", ["missing", "damaged"])
def test_no_file_is_lost_if_git_fails(trouble, monkeypatch):
    write({"a.c": FAULTY, "b.c": FAULTY, ".gitignore": "b.c"})
    repository()
    if trouble == "missing":
        monkeypatch.setenv("PATH", "")
    else:
        write({".git/index": "damaged"})
    assert failing(".") == ["a.c", "b.c"]
    assert "git did not list ." in run(".").stdout


@pytest.mark.parametrize(
    ("folder", "path"), [("top", "."), ("top/src", ".."), (".", "top"), ("top/lib/sub", "../..")]
)
def test_places_for_github_start_at_the_root(folder, path, monkeypatch):
    with_a_submodule()
    monkeypatch.chdir(folder)
    for paths in (path, f"{path}/lib/sub/b.c {path}/src", f"{path}/lib/sub"):
        expected = ["lib/sub/b.c", "src/a.c"][: 1 if paths.endswith("sub") else 2]
        assert re.findall("file=(.*?),", run(f"{paths} --format github").stdout) == expected
        uris = re.findall('"uri": "(.*?)"', run(f"{paths} --format sarif").stdout)
        assert sorted(set(uris)) == expected


def test_sarif_has_what_code_scanning_requires():
    write({"a.c": FAULTY, "b.c": NOISY, "c.csv": "node,weight\n-0.58,1.0\n0.58,1.0\n"})
    (log,) = json.loads(run(". --format sarif").stdout)["runs"]
    rules = {rule["id"]: rule for rule in log["tool"]["driver"]["rules"]}
    assert len(rules) == 3
    for result in log["results"]:
        for key in ("shortDescription", "fullDescription", "help"):
            assert 0 < len(rules[result["ruleId"]][key]["text"]) <= 1024
        region = result["locations"][0]["physicalLocation"]["region"]
        assert region.keys() == {"startLine", "startColumn", "endLine", "endColumn"}


def test_the_closing_line_says_what_was_left_out():
    write({"lib/certquad.toml": 'exclude = ["*"]', "lib/a.c": FAULTY, "b.h": FAULTY, "c.txt": ""})
    write({"lib/deep/certquad.toml": "[not TOML"})
    assert run(". --exclude *.h").stdout == (
        "1 file: nothing was checked; not checked: 4 excluded files; "
        "settings: lib/certquad.toml (excludes 3 files)\n"
    )
    settings = json.loads(run(". --json").stdout)["settings"]
    assert settings == [{"file": "lib/certquad.toml", "excluded": 3}]
    assert "settings: lib/certquad.toml" in run("lib/a.c").stderr


@pytest.mark.parametrize("content", [b"PK\3\4 cut", b"\x7fELF\0\0\1", b"\x1f\x8b cut"])
def test_a_named_file_that_cannot_be_read_is_an_error(content):
    write({"a.c": SOUND, "b.xlsx": content})
    result = run("a.c b.xlsx")
    assert (result.exit_code, "b.xlsx" in result.stderr) == (2, True)
    assert run(". b.xlsx").exit_code == run("b.xlsx .").exit_code == 2
    assert run("a.c b.xlsx --batch").exit_code == run(".").exit_code == 0


@pytest.mark.parametrize("form", ["full", "concise", "github", "sarif"])
@pytest.mark.parametrize("path", [".", "a.py"])
def test_every_format_says_that_a_table_is_judged_as_printed(form, path):
    arrays = re.findall("{(.*)}", SOUND)
    write({"a.py": f"x = [{arrays[0]}]\nw = [{arrays[1]}]\nw = np.round(w, 3)\n"})
    for option, status in (("", 0), ("--min-digits 10", 3), ("--min-digits 25", 1)):
        result = run(f"{path} --format {form} {option}")
        assert result.exit_code == status
        assert "as printed" in result.stdout and "np.round(w, 3)" in result.stdout
    (table,) = json.loads(run(f"{path} --json").stdout)["tables"]
    assert "np.round(w, 3)" in table["later_code"]


@pytest.mark.parametrize("form", ["--json", "--format full", "--format concise", "--format sarif"])
@pytest.mark.parametrize("path", [".", "a.c"])
def test_what_stands_where_a_rule_should_is_undecided_with_no_table(form, path):
    write({"a.c": "const double weights[] = {5/9, 8/9, 5/9};\n"})
    result = run(f"{path} {form}")
    assert (result.exit_code, "weights" in result.stdout) == (3, True)
    assert "no fault" not in result.output


def test_exclude():
    write(dict.fromkeys(["p/a.c", "p/old/a.c", "p/old/b.h", "p/new/old/a.c"], FAULTY))
    assert failing("p --exclude old") == ["p/a.c"]
    assert failing("p --exclude *.c") == ["p/old/b.h"]
    for pattern in ("p/old", "./p/old/", "/old", "old/*"):
        assert failing(f"p --exclude {pattern}") == ["p/a.c", "p/new/old/a.c"]
    assert failing("p/a.c p/old/b.h --exclude *.h") == ["p/a.c"]


def test_no_link_is_followed():
    write({"out/a.c": FAULTY, "out/w": "1.0000000000\n1.0000100000\n"})
    write({"in/g_x.txt": "-0.5773502692\n0.5773502692\n"})
    for link, target in {"a.c": "../out/a.c", "d": "../out", "loop": ".", "no": "x"}.items():
        Path("in", link).symlink_to(target)
    Path("in/g_w.txt").symlink_to("../out/w")
    result = run("in --fix-in-place --list-unread")
    assert result.exit_code == 0
    assert "a link out of the folder" in result.stdout
    assert failing("in/a.c in/d") == ["in/a.c"]


def test_a_rule_in_two_files_is_reported_once():
    write({"g_x.txt": "-0.7745966692\n0.0000000000\n0.7745966692\n"})
    write({"g_w.txt": "0.5555555556\n0.8888188889\n0.5555555556\n"})
    assert run(". --format concise").stdout.count("\n") == 1
    assert run(". --fix-in-place").exit_code == 1
    assert "0.8888888889" in Path("g_w.txt").read_text()


def test_settings_and_claims():
    settings = """
        [tool.certquad]
        exclude = ["vendor"]
        fail-on = "wrong"
        [[tool.certquad.claims]]
        path = "src/*.c"
        rule = "lobatto"
        weight = "legendre"
        [[tool.certquad.claims]]
        path = "src/gauss.c"
        add = [3]
    """
    write({"pyproject.toml": settings, "vendor/a.c": FAULTY, "noisy.c": NOISY})
    write({"src/gauss.c": SOUND, "src/lobatto.c": SOUND, "src/pyproject.toml": "[not TOML"})
    write({"own/certquad.toml": "", "own/noisy.c": NOISY})
    assert failing(".") == ["own/noisy.c", "src/lobatto.c"]
    assert failing(". --isolated") == ["noisy.c", "own/noisy.c", "vendor/a.c"]
    assert failing("src noisy.c --rule gauss --fail-on imprecise") == ["noisy.c"]
    assert failing("vendor") == failing("vendor/a.c noisy.c") == ["vendor/a.c"]
    assert failing("vendor/a.c --batch") == []
    assert run("src/lobatto.c").exit_code == certquad.audit("src/lobatto.c").exit_status == 1


def test_a_claimed_file_must_hold_a_table():
    write({"certquad.toml": '[[claims]]\npath = "a.c"\nrule = "gauss"', "a.c": "int main;"})
    result = run(". --format concise")
    assert result.exit_code == 3
    assert result.stdout.startswith("a.c:1:1: undecided: a claim names this file")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("fail-on = ", "not valid TOML"),
        ("failon = 'wrong'", "did you mean fail-on?"),
        ("fail-on = 'never'", "takes wrong or imprecise"),
        ("digits = '12'", "digits takes a whole number"),
        ("exclude = [1]", "patterns"),
        ("rule = 'gauss'", "belongs in [[claims]]"),
        ("claims = [1]", "claim 1: expected a table"),
        ("[[claims]]\nrule = 'gauss'", "say which files"),
        ("[[claims]]\npath = 'gone.c'", "there is no 'gone.c'"),
        ("[[claims]]\npath = ['*.toml', 'srcs/*.c']", "no file matches 'srcs/*.c'"),
        ("[[claims]]\npath = '*.f'\nweight = 'legendr'", "claim 1: "),
    ],
)
def test_bad_settings(settings, message):
    write({"certquad.toml": settings})
    result = run(".")
    assert result.exit_code == 2
    assert "certquad.toml" in result.stderr
    assert message in result.stderr


def test_names_stay_text():
    write(dict.fromkeys(ODD_NAMES, FAULTY))
    for form in ("full", "concise", "github"):
        lines = run(f". --format {form}").stdout.split("\n")[:-1]
        assert all(line.isprintable() for line in lines)
        assert sum(line.startswith("::") for line in lines) == len(ODD_NAMES) * (form == "github")
        assert form == "full" or len(lines) == len(ODD_NAMES)
    place = "::error file=n%0Al%2C%250A.c,line=1,col=57,title=certquad (swapped digits)::"
    assert any(line.startswith(place) for line in lines)
    (log,) = json.loads(run(". --format sarif").stdout)["runs"]
    uris = [
        r["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] for r in log["results"]
    ]
    assert sorted(map(unquote_to_bytes, uris)) == sorted(map(os.fsencode, ODD_NAMES))


def test_the_fixes_in_sarif_mend_the_file():
    text = "/* 𝛑 */\r\n/* 𝛑 */ " + FAULTY
    write({"a.c": text})
    log = json.loads(run(". --format sarif").stdout)
    assert (log["version"], log["runs"][0]["columnKind"]) == ("2.1.0", "unicodeCodePoints")
    (result,) = log["runs"][0]["results"]
    (replacement,) = result["fixes"][0]["artifactChanges"][0]["replacements"]
    region, lines = replacement["deletedRegion"], text.splitlines(keepends=True)
    assert region == result["locations"][0]["physicalLocation"]["region"]
    line = lines[region["startLine"] - 1]
    before, after = line[: region["startColumn"] - 1], line[region["endColumn"] - 1 :]
    lines[region["startLine"] - 1] = before + replacement["insertedContent"]["text"] + after
    assert "".join(lines) == text.replace(FAULTY, SOUND)


def spellings(text):
    """One table as files are saved."""
    files = {f"d/{name}": text.encode() for name in ODD_NAMES}
    return files | {
        "crlf.c": text.replace("\n", "\r\n").encode(),
        "cr.c": text.replace("\n", "\r").encode(),
        "unended.c": "".join(reversed(text.splitlines(keepends=True))).rstrip().encode(),
        "latin.c": f"/* \f± é */\n{text}".encode("latin-1"),
        "wide.c": text.encode("utf-16"),
        "marked.c": text.encode("utf-8-sig"),
    }


@pytest.mark.parametrize("way", ["--diff", "--fix-in-place"])
def test_repairs_change_nothing_else(way):
    write(spellings(FAULTY) | {"noisy.c": NOISY})
    Path("crlf.c").chmod(0o751)
    result = run(f". {way} --fail-on wrong")
    assert result.exit_code == 1
    if way == "--diff":
        assert Path("crlf.c").read_bytes() == spellings(FAULTY)["crlf.c"]
        git("apply", input=result.stdout_bytes)
    expected = spellings(SOUND) | {"noisy.c": NOISY.encode()}
    assert {str(p): p.read_bytes() for p in Path().rglob("*") if p.is_file()} == expected
    assert way == "--diff" or Path("crlf.c").stat().st_mode & 0o777 == 0o751


def test_a_patch_for_another_folder_says_where_it_applies(tmp_path, monkeypatch):
    write({"here/e": "", "there/src/a.c": FAULTY})
    monkeypatch.chdir("here")
    result = run("../there --diff")
    assert f"applies in {(tmp_path / 'there').resolve()}\n" in result.stderr
    git("apply", input=result.stdout_bytes, cwd="../there")
    assert run("../there").exit_code == 0


def test_packed_and_binary_tables_are_repaired_only_in_place():
    table = np.array(np.polynomial.legendre.leggauss(4)).T
    table[1, 1] += 1e-6
    np.save("rule.npy", table)
    write({"a.c.gz": gzip.compress(FAULTY.encode())})
    result = run(". --diff")
    assert (result.stdout, result.stderr.count("not in the patch")) == ("", 2)
    assert run(". --fix-in-place").exit_code == 1
    assert run(". --fail-on wrong").exit_code == 0
    assert gzip.decompress(Path("a.c.gz").read_bytes()).decode() == SOUND


def test_a_file_that_cannot_be_written_stays_whole(monkeypatch):
    def no_room(descriptor):
        monkeypatch.setattr(os, "fsync", lambda _: None)
        raise OSError(28, "No space left on device")

    write({"a.c": FAULTY, "b.c": FAULTY})
    monkeypatch.setattr(os, "fsync", no_room)
    result = run(". --fix-in-place")
    assert result.exit_code == 2
    assert "a.c: No space left" in result.stderr
    assert {p.name: p.read_text() for p in Path().iterdir()} == {"a.c": FAULTY, "b.c": SOUND}


def test_a_repair_keeps_the_owner_and_the_links_or_declines():
    write({"real/a.c": FAULTY, "b.c": FAULTY})
    Path("link.c").symlink_to("real/a.c")
    Path("twin.c").hardlink_to("b.c")
    if os.geteuid() == 0:
        os.chown("real/a.c", 1234, 5678)
    Path("real/a.c").chmod(0o2750)
    os.utime("real/a.c", (0, 0))
    before = Path("real/a.c").stat()
    result = run("b.c link.c --fix-in-place")
    assert (result.exit_code, "b.c: its other hard links" in result.stderr) == (2, True)
    assert Path("twin.c").samefile("b.c") and Path("b.c").read_text() == FAULTY
    assert Path("link.c").is_symlink() and Path("real/a.c").read_text() == SOUND
    after = Path("real/a.c").stat()
    assert (after.st_uid, after.st_gid) == (before.st_uid, before.st_gid)
    assert after.st_mode == before.st_mode and after.st_mtime > 0
    assert not [*Path().rglob("*.tmp")]


def test_a_repair_declines_if_the_owner_would_change(monkeypatch):
    def not_permitted(*_):
        raise PermissionError

    write({"a.c": FAULTY})
    if os.geteuid() == 0:  # no other user can make a file that is someone else's
        os.chown("a.c", 1234, 5678)
        monkeypatch.setattr(os, "chown", not_permitted)
        assert "would lose its owner" in run("a.c --fix-in-place").stderr
        assert {p.name: p.read_text() for p in Path().iterdir()} == {"a.c": FAULTY}


def test_a_reference_is_verified_once(monkeypatch):
    verified = []
    monkeypatch.setattr(catalogue, "require_verified", verified.append)
    write({f"{i}.c": SOUND for i in range(5)})
    assert len(certquad.audit(".").tables) == 5
    assert len(verified) == 1


def test_a_fault_in_the_audit_of_one_file_leaves_it_undecided(monkeypatch):
    write({"a.c": SOUND})
    monkeypatch.setattr(catalogue.Catalogue, "certified", lambda *_: 1 / 0)
    result = run(". --format concise")
    assert result.exit_code == 3
    assert "ZeroDivisionError" in result.stdout


def test_any_number_of_jobs_gives_the_same_output():
    write({f"{i}.c": text for i, text in enumerate([FAULTY, SOUND, NOISY, "0.123456789"] * 2)})
    for form in ("--all", "--format sarif", "--diff"):
        assert len({run(f". {form} --jobs {jobs}").output for jobs in (1, 2, 3)}) == 1


def test_from_python():
    write({"p/a.c": FAULTY, "p/b.c": SOUND, "p/c.txt": ""})
    result = certquad.audit(Path("p"))
    assert (bool(result), result.verdict, result.exit_status) == (False, "wrong", 1)
    assert [(file.name, file.audit.verdict) for file in result.files] == [
        ("p/a.c", "wrong"),
        ("p/b.c", "correct"),
    ]
    assert result.to_dict() == json.loads(run("p --json").stdout)
    assert [table["file"] for table in result.to_dict()["tables"]] == ["p/a.c", "p/b.c"]
    assert certquad.audit("p", exclude="a.c")
    assert certquad.audit(("p/b.c", Path("p/c.txt"))).counts["files"] == 2
    assert not certquad.audit(Path("p").glob("b.*"), rule="lobatto")
    pair = certquad.audit([["-0.5773502692", "0.5773502692"], ["1.0", "1.0"]])
    assert isinstance(pair, certquad.Audit)


@pytest.mark.long
def test_the_hook_with_pre_commit_itself(tmp_path, monkeypatch):
    root, hooks = Path(__file__).parents[2], tmp_path / "hooks"
    shutil.copytree(root / "certquad", hooks / "certquad", ignore=shutil.ignore_patterns("*.pyc"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".pre-commit-hooks.yaml"):
        shutil.copy(root / name, hooks)
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Hooks"]):
        git(*command, cwd=hooks)
    revision = git("rev-parse", "HEAD", cwd=hooks, text=True).strip()
    repository = {"repo": hooks.as_uri(), "rev": revision, "hooks": [{"id": "certquad-audit"}]}
    write({"user/.pre-commit-config.yaml": json.dumps({"repos": [repository]})})
    write({"user/notes.txt": "No table.", "user/a.c": FAULTY})
    monkeypatch.chdir("user")
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / "cache"))
    monkeypatch.delenv("PYTHONPATH", raising=False)
    git("init", "-q")
    git("add", ".")

    def hook(*arguments):
        command = [sys.executable, "-m", "pre_commit", "run", *arguments]
        return subprocess.run(command, capture_output=True, text=True)

    failed = hook()
    assert (failed.returncode, f"a.c:{FAULT}" in failed.stdout) == (1, True), failed.stdout
    assert hook("--files", "notes.txt").returncode == 0
    write({"a.c": SOUND})
    git("add", ".")
    assert hook().returncode == 0


def test_numbers_beyond_the_range_of_floats_are_no_table():
    write(
        {
            "cases.txt": "".join(
                f"case{i} 1.25{i}e+384 9.99{i}e+384 -1.5{i}e-383\n" for i in range(6)
            )
        }
    )
    assert run(".").exit_code == 0

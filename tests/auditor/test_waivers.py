"""The comment `certquad: ignore`."""

import json

import pytest

import certquad

TWO_RULES = """\
{}
double x3[] = {{ {}
    -0.774596669241483, 0.0,
    0.774596696241483}}; {}
double w3[] = {{0.555555555555556, 0.888888888888889, 0.555555555555556}}; {}
double x2[] = {{-0.577350269189626, 0.577350296189626}};
double w2[] = {{1.0, 1.0}};
"""
WAIVER = "// certquad: ignore (as in version 1.2)"


def audited(tmp_path, text):
    (tmp_path / "rules.c").write_text(text)
    return certquad.audit(tmp_path / "rules.c")


@pytest.mark.parametrize("place", range(4))
def test_a_waiver_excuses_one_table(tmp_path, place):
    text = TWO_RULES.format(*(WAIVER * (i == place) for i in range(4)))
    result = audited(tmp_path, text)
    assert ([t.points for t in result.waived], [t.points for t in result.tables]) == ([3], [2])
    assert result.exit_status == 1
    result.fix(tmp_path / "copy.c")
    assert (tmp_path / "copy.c").read_text() == text.replace("577350296", "577350269")
    assert certquad.audit(tmp_path / "copy.c").exit_status == 0
    assert "1 waived" in certquad.audit([tmp_path / "copy.c"]).summary()


def test_a_waiver_that_is_left_behind_excuses_no_other_table(tmp_path):
    text = TWO_RULES.format("", "", WAIVER, "").replace("774596696", "774596669")
    result = audited(tmp_path, text)
    assert (result.waived, result.exit_status) == ((), 1)


@pytest.mark.parametrize(
    ("above", "beside", "left"), [("", "", [2, 3, 5]), ("", WAIVER, [3, 5]), (WAIVER, "", [5])]
)
def test_long_numbers(tmp_path, above, beside, left):
    call = "sum += f(0.577350296189626 * h);"
    result = audited(tmp_path, f"{above}\n{call} {beside}\n{call}\n\n{call}\n")
    assert [finding.line for finding in result.findings] == left


CODE = "x = [-0.577350269189626, 0.577350296189626]\nw = [1.0, 1.0]\n"
ROWS = "-0.577350269189626 @ 1.0 $\n0.577350296189626 @ 1.0 $\n"
FILES = {
    "py": CODE,
    "csv": "x,w\n" + ROWS.replace("@", ",").replace("$", ""),
    "md": "| x | w |\n|---|---|\n" + ROWS.replace("@", "|").replace("$", ""),
    "tex": "\\begin{tabular}{cc}\n"
    + ROWS.replace("@", "&").replace("$", "\\\\")
    + "\\end{tabular}",
    "json": '{"x": [-0.577350269189626, 0.577350296189626], "w": [1.0, 1.0]}',
    "c": "double x[] = {-0.577350269189626, 0.577350296189626}, w[] = {1.0, 1.0};",
}


@pytest.mark.parametrize(
    ("extension", "line", "is_comment"),
    [
        ("py", "# @", True),
        ("py", "note = 'add # @ to silence'", False),
        ("py", '"""@"""', False),
        ("c", "#define N 2 // @", True),
        ("c", 'const char *s = "// @";', False),
        ("csv", "# @", True),
        ("csv", '"a # @"', False),
        ("md", "<!-- @ -->", True),
        ("md", "# About `@`", False),
        ("tex", "% @", True),
        ("tex", "5\\% need @", False),
        ("json", "// @", True),
        ("ipynb", "# @", True),
        ("ipynb", 'note = "# @"', False),
    ],
)
def test_a_waiver_counts_only_in_a_comment(tmp_path, extension, line, is_comment):
    text = line.replace("@", "certquad: ignore") + "\n" + FILES.get(extension, CODE)
    if extension == "ipynb":
        cell = {"cell_type": "code", "source": text.splitlines(keepends=True)}
        text = json.dumps({"cells": [cell], "nbformat": 4}, indent=1)
    (tmp_path / f"rule.{extension}").write_text(text)
    assert certquad.audit(tmp_path / f"rule.{extension}").exit_status == (0 if is_comment else 1)

"""Every example in the manual runs, and shows what the manual says that it shows.

A `python` block is executed, or run as a doctest. In a `console` block each `$ command` must exit
0, or as its `# exit N` says, and print the lines below it. A block with `title=NAME` is a file.
"""

import doctest
import importlib
import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import certquad
import certquad.testing

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("[dgp]*/*.md"))]
BLOCK = re.compile(r"^```(\w*)(?: title=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
WITH_EXAMPLES = [
    page for page in PAGES if re.search("```(python|console)", page.read_text("utf-8"))
]


def name_of(page):
    return str(page.relative_to(ROOT))


def run_console(text):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for example in re.split(r"^\$ ", text.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = example.splitlines()
        status = re.search(r"# exit (\d)$", command)
        done = subprocess.run(
            command, shell=True, capture_output=True, text=True, env={**os.environ, "PATH": path}
        )
        output = done.stdout + done.stderr
        assert done.returncode == (int(status[1]) if status else 0), f"{command}\n{output}"
        for piece in (piece for line in shown for piece in line.split("...")):
            assert " ".join(piece.split()) in " ".join(output.split()), f"{command}\n{output}"


def run_python(text, namespace):
    if ">>>" not in text:
        return exec(text, namespace)
    test = doctest.DocTestParser().get_doctest(text, namespace, "example", None, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.DocTestRunner(optionflags=flags).run(test, clear_globs=False).failed == 0
    return namespace.update(test.globs)


@pytest.mark.parametrize(
    "page",
    [pytest.param(p, marks=[pytest.mark.long] * (p.parent != ROOT)) for p in WITH_EXAMPLES],
    ids=name_of,
)
def test_examples(page, tmp_path, monkeypatch):
    for folder in ("golden", "proofs"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for language, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title:
            Path(title).parent.mkdir(exist_ok=True)
            Path(title).write_text(text, "utf-8")
        elif language == "console":
            run_console(text)
        elif language == "python":
            run_python(text, namespace)


@pytest.mark.parametrize(
    "path",
    [
        path
        for path in sorted((ROOT / "certquad").rglob("*.py"))
        if " >>> " in path.read_text("utf-8")
    ],
    ids=name_of,
)
def test_examples_in_docstrings(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    result = doctest.testmod(importlib.import_module(name), optionflags=flags)
    assert result.attempted and not result.failed


def test_all_that_is_public_has_a_docstring():
    public = [getattr(certquad, name) for name in certquad.__all__ if name[0] != "_"]
    public += [f for name, f in vars(certquad.testing).items() if name.startswith("assert_")]
    for kind in filter(inspect.isclass, [*public]):
        members = (member for name, member in vars(kind).items() if name[0] != "_")
        public += [
            m for m in members if inspect.isfunction(m) or isinstance(m, property | classmethod)
        ]
    assert [getattr(x, "fget", x).__qualname__ for x in public if not inspect.getdoc(x)] == []


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]

"""Every example in the manual runs, and shows what the manual says that it shows.

A `python` block is executed, or run as a doctest. In a `console` block each `$ command` must exit
0, or as its `# exit N` says, and print the lines below it. A block with `title=NAME` is a file.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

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
            Path(title).write_text(text, "utf-8")
        elif language == "console":
            run_console(text)
        elif language == "python":
            run_python(text, namespace)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]

"""Coq for the tests. The library is compiled once, so that a rule costs only its own check."""

import re
import shutil
import subprocess
from importlib import resources

import pytest

LIBRARY = resources.files("certquad.publish.coq") / "library"


def coqc(folder, *arguments):
    command = ["coqc", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)


class Coq:
    def __init__(self, folder):
        self.folder, self.compiled = folder, []

    def whole(self, text, name="Rule.v"):
        """Compile the text as a referee does: alone, and with no options."""
        folder = self.folder.parent / "alone"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        (folder / name).write_text(text)
        return coqc(folder, name)

    def check(self, text):
        """Compile only the witnesses, the tables and the theorems of an exported file."""
        own = text[text.index("(** * The witnesses *)") :].replace("End Proofs.", "")
        own = re.sub(r"Print Assumptions \w+\.|Proofs\.", "", own)
        return self.run("Rule", f"From Certquad Require Import {' '.join(self.compiled)}.\n{own}")

    def run(self, name, text):
        (self.folder / f"{name}.v").write_text(text)
        return coqc(self.folder, "-w", "-ambiguous-paths", "-Q", ".", "Certquad", f"{name}.v")

    def build(self, name):
        text = (LIBRARY / f"{name}.v").read_text()
        if name not in self.compiled:
            for needed in " ".join(re.findall(r"Certquad Require Import (.*)\.", text)).split():
                self.build(needed)
            done = self.run(name, text)
            assert done.returncode == 0, done.stderr
            self.compiled.append(name)


@pytest.fixture(scope="session")
def coq(tmp_path_factory):
    if shutil.which("coqc") is None:
        pytest.skip("needs coqc")
    coq = Coq(tmp_path_factory.mktemp("coq"))
    for file in sorted(file.name for file in LIBRARY.iterdir()):
        coq.build(file.removesuffix(".v"))
    return coq

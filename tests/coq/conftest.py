"""Coq for the tests. The library is compiled once, so that a rule costs only its own check."""

import re
import shutil
import subprocess
from importlib import resources

import pytest

LIBRARY = resources.files("certquad.publish.coq") / "library"


def run(folder, command):
    return subprocess.run(
        command, shell=True, cwd=folder, capture_output=True, text=True, timeout=600
    )


class Coq:
    def __init__(self, folder):
        self.folder, self.compiled = folder, []

    def _alone(self, text, name, command):
        folder = self.folder.parent / "alone"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        (folder / name).write_text(text)
        return run(folder, command)

    def whole(self, text, name="Rule.v"):
        """Compile the text alone, and with no options."""
        return self._alone(text, name, f"coqc {name}")

    def referee(self, text):
        """Run the command that the file's heading gives."""
        return self._alone(text, "Rule.v", re.search(r"sed -n .*Rule\.v", text)[0])

    def check(self, text):
        """Compile only the tables, the witnesses and the theorems of an exported file."""
        claim = text[
            text.index("(* ===", text.index("Definition usual")) : text.index("Module Proofs.")
        ]
        own = text[text.index("(** * The witnesses *)") :].replace("End Proofs.", "")
        own = re.sub(r"Print Assumptions \w+\.|Proofs\.", "", own)
        library = f"From Certquad Require Import {' '.join(self.compiled)}."
        return self.run("Rule", f"From Certquad Require Import Statement.\n{claim}{library}\n{own}")

    def run(self, name, text):
        (self.folder / f"{name}.v").write_text(text)
        return run(self.folder, f"coqc -w -ambiguous-paths -Q . Certquad {name}.v")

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

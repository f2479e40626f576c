"""Rules that the tests of publishing share, and ways to run their consumers."""

import json
import shutil
import subprocess
from functools import cache

import pytest
from click.testing import CliRunner

import certquad
from certquad.cli.main import cli

HOSTILE_LABEL = (
    "*/ #error x /* ??/ \\\n#error y\r coding: utf-7 \" ''' `a` %{ #= \\end{document} $\\bad$ & ^^M"
    " <script>alert(1)</script> [x](y) =cmd|a \x1b[31m \x00 \u202e \ud800 é 漢 {}_~ \\"
)


@cache
def rule(weight, add, **options):
    try:
        return certquad.generate(weight, add, **options)
    except certquad.NoExtensionError as error:
        return error.rule


def paper():
    return rule("beta(1/2,1/2)", "1,2,4,6,12")


def kronrod():
    return rule("legendre", "7,8")


def normal():
    return rule("normal(0,1)", "1,2,6,10")


def edited(source, edit):
    """The certificate after `edit` has changed its JSON in place."""
    data = json.loads(source.certificate.to_json())
    edit(data)
    return certquad.Certificate.from_json(json.dumps(data))


def labelled(source, label, mass="2"):
    """The same claims, with the moments as a hypothesis of this label."""

    def edit(data):
        del data["weight"]["family"], data["weight"]["parameters"]
        data["weight"]["hypothesis"] = {"label": label, "mass": mass}

    return certquad.load(edited(source, edit))


@cache
def hostile():
    return labelled(kronrod(), HOSTILE_LABEL)


def forged():
    def edit(data):
        data["levels"][-1]["formula"][0]["weight"] = "1/100"

    return edited(kronrod(), edit)


def command(*arguments, stdin=None):
    return CliRunner().invoke(cli, [*map(str, arguments)], input=stdin, catch_exceptions=False)


def run(*arguments, cwd):
    """The output of an outside program that must succeed. The test skips without the program."""
    if shutil.which(arguments[0]) is None:
        pytest.skip(f"{arguments[0]} is not installed")
    done = subprocess.run(
        arguments, cwd=cwd, capture_output=True, timeout=170, stdin=subprocess.DEVNULL
    )
    output = done.stdout.decode(errors="replace")
    assert done.returncode == 0, output[-2000:] + done.stderr.decode(errors="replace")[-2000:]
    return output


def pdflatex(path):
    options = "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"
    log = run("pdflatex", *options, path.name, cwd=path.parent)
    assert "Output written" in log
    return log

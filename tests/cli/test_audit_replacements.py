"""What a report offers as correct can be pasted in, and a repair spoils no right literal.

The values of the entries come from Python's own arithmetic, once the types are taken out.
"""

import json
import math
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from certquad.cli.main import cli

NODE, TYPO = "0.774596669241483", "0.774596696241483"
FIVE, EIGHT = "0.555555555555556", "0.888888888888889"
NODES, WEIGHTS = f"-{NODE}, 0.0, {NODE}", f"{FIVE}, {EIGHT}, {FIVE}"
GAUSS = [-math.sqrt(0.6), 0, math.sqrt(0.6), 5 / 9, 8 / 9, 5 / 9]
MOVED = [(1 + x) / 2 for x in GAUSS[:3]] + [w / 2 for w in GAUSS[3:]]
HALVES = f"{FIVE}/2, {EIGHT}/2, {FIVE}/2"

# The extension, what ends a real literal, and a program with a constant and two arrays.
LANGUAGES = [
    ("c", "", "const double a = {};\ndouble x[] = {{{}}};\ndouble w[] = {{{}}};\n"),
    ("c", "L", "const long double a = {};\nlong double x[] = {{{}}};\nlong double w[] = {{{}}};\n"),
    (
        "f90",
        "_qp",
        "real(qp), parameter :: a = {}\nreal(qp) :: x(3) = [{}]\nreal(qp) :: w(3) = [{}]",
    ),
    ("f90", "_8", "real(8), parameter :: a = {}\nreal(8) :: x(3) = [{}]\nreal(8) :: w(3) = [{}]\n"),
    ("f90", "d0", "real(8), parameter :: a = {}\nreal(8) :: x(3) = [{}]\nreal(8) :: w(3) = [{}]\n"),
    ("rs", "_f64", "const a: f64 = {};\nlet x = [{}];\nlet w = [{}];\n"),
    ("py", "", "a = {}\nx = [{}]\nw = [{}]\n"),
    ("jl", "", "a = {}\nx = [{}]\nw = [{}]\n"),
    ("m", "", "a = {};\nx = [{}];\nw = [{}];\n"),
]
# The constant, the nodes, the weights, the rule, and whether a change of one number mends it.
DAMAGED = {
    "literal": (NODE, f"-{NODE}, 0.0, {TYPO}", WEIGHTS, GAUSS, True),
    "numerator": (NODE, NODES, "4.0/9, 8.0/9, 5.0/9", GAUSS, True),
    "denominator": (NODE, NODES, "5.0/9.0, 8.0/7.0, 5.0/9.0", GAUSS, True),
    "sum": (NODE, NODES, "5.0/9, 1.0 - 2.0/9, 5.0/9", GAUSS, True),
    "constant": (TYPO, "-a, 0.0, a", WEIGHTS, GAUSS, True),
    "reference": (NODE, "a, 0.0, a", WEIGHTS, GAUSS, True),
    "moved literal": (NODE, f"(1 - {TYPO})/2, 0.5, (1 + {NODE})/2", HALVES, MOVED, True),
    "moved constant": (TYPO, "(1 - a)/2, 0.5, (1 + a)/2", HALVES, MOVED, True),
    "first digit": (NODE, "(1 - a)/2, 0.5, (1 + a)/2", HALVES.replace("0.8", "0.3"), MOVED, True),
    "divisor": (NODE, "(1 - a)/2, 0.5, (1 + a)/2", HALVES.replace("9/2", "9/3"), MOVED, False),
    "operator": (NODE, f"(1 + {NODE})/2, 0.5, (1 + {NODE})/2", HALVES, MOVED, False),
    "two literals": (NODE, NODES, f"{FIVE}, {EIGHT} - {FIVE}, {FIVE}", GAUSS, False),
    "offset": (NODE, NODES, f"{FIVE}, {EIGHT} + 0.001, {FIVE}", GAUSS, False),
}


def run(*arguments):
    return CliRunner().invoke(cli, ["audit", *arguments], catch_exceptions=False)


def values(text):
    constant, *arrays = (line.rpartition("= ")[2].rstrip(";") for line in text.splitlines())
    code = [re.sub(r"L|d0|_\w+", "", each.strip("[]{}")) for each in (constant, *arrays)]
    return eval(f"[{code[1]}, {code[2]}]", {"a": eval(code[0])})


def pasted(text, name, *options):
    """The text with every offer taken. All formats must make the same offers."""
    tables = json.loads(run(name, "--json", *options).stdout)["tables"]
    offers = {
        (f["line"], f["position"], f["printed"], f["replacement"])
        for table in tables
        for f in table["findings"]
        if f["replacement"]
    }
    full = re.findall(r"printed  (.*)\n.*\n +correct  (.*)", run(name, "--all", *options).stdout)
    concise = run(name, "--format", "concise", *options).stdout
    pairs = {offer[2:] for offer in offers}
    assert pairs == set(full) == set(re.findall(r": ([^:]*), should be (.*) \(", concise))
    lines = text.splitlines(keepends=True)
    for line, position, printed, right in sorted(offers, reverse=True):
        before, after = lines[line - 1][: position - 1], lines[line - 1][position - 1 :]
        assert after.startswith(printed)
        lines[line - 1] = before + right + after.removeprefix(printed)
    return "".join(lines)


@pytest.mark.parametrize("damage", DAMAGED)
@pytest.mark.parametrize(("extension", "suffix", "program"), LANGUAGES, ids=lambda text: text[:4])
def test_an_offer_can_be_pasted_in(extension, suffix, program, damage):
    *parts, rule, is_mendable = DAMAGED[damage]
    text = program.format(*(re.sub(r"\.[0-9]+", rf"\g<0>{suffix}", part) for part in parts))
    Path(name := f"rule.{extension}").write_text(text)
    claim = (
        "--rule",
        "gauss",
        "--weight",
        "legendre",
        "--interval",
        "0,1" if rule is MOVED else "-1,1",
    )
    after = pasted(text, name, *claim)
    assert run(name, *claim, "--fix", "copy").exit_code in (1, 3)
    assert Path("copy").read_text() == after
    if is_mendable:
        assert values(after) == pytest.approx(rule, abs=1e-14)
    else:
        assert after == text


@pytest.mark.parametrize(
    "code",
    [
        f"w = [{WEIGHTS}]\nw[1] += 0.01",
        f"w = [{WEIGHTS}]\nw[1] *= -1",
        f"w = [{WEIGHTS}]\nw[1] = w[1] / 3",
        f"w = [{WEIGHTS}]\nw[1] = -w[1]",
        f"b = {EIGHT}\nb = b + 0.001\nw = [{FIVE}, b, {FIVE}]",
        "w = np.array([5, 8, 5])\nw = w / 8",
        "w = np.array([5, 8, 5]) / 18",
    ],
)
def test_later_code_is_never_offset(code):
    text = f"x = [{NODES}]\n{code}\n"
    Path("rule.py").write_text(text)
    claim = "--rule", "gauss", "--weight", "legendre"
    run("rule.py", *claim, "--fix", "copy")
    assert Path("copy").read_text() == pasted(text, "rule.py", *claim) == text


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (f"x = [{NODES}];\nw = [5 7 5]/9;", f"x = [{NODES}];\nw = [5 8 5]/9;"),
        ("x = [-1 1]*0.5773520692;\nw = [1 1];", "x = [-1 1]*0.5773502692;\nw = [1 1];"),
        (f"b = 7;\nx = [{NODES}];\nw = [5 b 5]/9;", f"b = 8;\nx = [{NODES}];\nw = [5 b 5]/9;"),
    ],
)
def test_an_offer_allows_for_the_formula_around_its_list(before, after):
    Path("rule.m").write_text(before)
    assert pasted(before, "rule.m", "--rule", "gauss") == after

"""A file with one thing changed must fail, and in the check itself, not for its syntax."""

import re
from decimal import Decimal, localcontext
from pathlib import Path

import pytest

import certquad

pytestmark = pytest.mark.long

PROOFS = Path(__file__).parents[2] / "proofs"
STORED = Path(__file__).parents[1] / "certificate" / "version1"
BETWEEN = r"\(Between \(?(\S+?)\)? \(?(\S+?)\)?\)"
ROW = r"\n +Row \d .*\n.*;"


def moved(by):
    """Moves an interval by so many times its own width."""

    def move(match):
        with localcontext(prec=200):
            low, high = Decimal(match[2]), Decimal(match[3])
            step = by * (high - low)
            return f"{match[1]}(Between ({low + step:f}) ({high + step:f}))"

    return move


def plus(step):
    return lambda match: f"{match[1]}{int(match[2]) + step}"


KRONROD = PROOFS / "gauss-kronrod-15.json"
ZERO_WEIGHT = STORED / "fixed-nodes.json"
FIXED_ROOTS = STORED.with_name("version2") / "fixed-roots.json"
NO_KRONROD = PROOFS / "no-kronrod-hermite-3.json"
TAMPERINGS = {
    # The certificate, the text after which to look, what to find there, and what to put instead.
    "a node, up": (KRONROD, "Definition level_2", rf"(Row 2 ){BETWEEN}", moved(1)),
    "a node of a lower level, down": (
        KRONROD,
        "Definition level_1",
        rf"(Row 1 ){BETWEEN}",
        moved(-1),
    ),
    "an exact node": (KRONROD, "Definition level_2", r"Exactly 0", "Exactly 1e-90"),
    "a weight, up": (KRONROD, "Definition level_2", rf"(\n +){BETWEEN}", moved(1)),
    "a weight, down": (KRONROD, "Definition level_1", rf"(\n +){BETWEEN}", moved(-1)),
    "a weight's ends swapped": (
        KRONROD,
        "Definition level_1",
        rf"(\n +){BETWEEN}",
        r"\1(Between \3 \2)",
    ),
    "a weight made 0": (KRONROD, "Definition level_1", rf"(\n +){BETWEEN}", r"\1(Exactly 0)"),
    "a weight of 0": (
        ZERO_WEIGHT,
        "Definition level_1",
        r"(\n +)\(Exactly 0\)",
        r"\1(Between 1e-90 1)",
    ),
    "a degree, up": (KRONROD, "Definition level_2", r"(degree := )(\d+)", plus(1)),
    "a degree, down": (KRONROD, "Definition level_2", r"(degree := )(\d+)", plus(-1)),
    "a degree with no error": (
        KRONROD,
        "Definition level_1",
        r"13;\n.*",
        "14; first_error := None;",
    ),
    "the first error": (KRONROD, "Definition level_2", rf"(Some ){BETWEEN}", moved(1)),
    "a node's level": (KRONROD, "Definition level_2", "Row 2", "Row 1"),
    "a node said to be fixed": (KRONROD, "Definition level_1", "Row 1", "Row 0"),
    "the order of the levels": (KRONROD, "Theorem rule", "level_1; level_2", "level_2; level_1"),
    "a row dropped": (KRONROD, "Definition level_2", ROW, ""),
    "a row twice": (KRONROD, "Definition level_2", ROW, r"\g<0>\g<0>"),
    "the points": (KRONROD, "Definition level_2", r"(points := )(\d+)", plus(-1)),
    "the negative weights": (
        KRONROD,
        "Definition level_2",
        r"(negative_weights := )(\d+)",
        plus(1),
    ),
    "the zero weights": (ZERO_WEIGHT, "Definition level_1", r"(zero_weights := )(\d+)", plus(-1)),
    "a coefficient": (KRONROD, "  factors :=", r"(\()(52932681)", plus(1)),
    "a moment": (KRONROD, "Definition whole_moments", r"(:: 0 :: )(\d+)", plus(1)),
    "a bracket": (KRONROD, "  brackets :=", rf"(Bracket 2 ){BETWEEN}", moved(1)),
    "the interval": (KRONROD, "Theorem rule", r"\(-1\) 1", "(-1) 1.0000000001"),
    "an exponent": (PROOFS / "beta-half-half-25.json", "Theorem rule", r"\(-1/2\)", "(-1/3)"),
    "the variance": (NO_KRONROD, "Theorem rule", r"\(1/2\)", "1"),
    "a listed moment": (
        STORED / "hypothesis-exact.json",
        "Definition stated_moments",
        r"\[1;",
        "[2;",
    ),
    "the support": (
        STORED / "hypothesis-exact.json",
        "Theorem rule",
        r"\S+ stated_moments\)",
        "0.5%number) stated_moments)",
    ),
    "the fixed polynomial": (FIXED_ROOTS, "Theorem rule", r"(nested_rule_from \[)(-?\d+)", plus(1)),
    "the refuted step": (NO_KRONROD, "Theorem refutation", r"\) 4\)", ") 3)"),
    "the steps before it": (NO_KRONROD, "Theorem refutation", r"\[3\]", "[2]"),
    "the stray root": (NO_KRONROD, "StrayRoot", r"%bigZ\) \S+ \S+ ", "%bigZ) 0 3 "),
}


@pytest.mark.parametrize("name", TAMPERINGS)
def test_a_changed_file_does_not_compile(coq, name):
    path, place, pattern, replacement = TAMPERINGS[name]
    text = certquad.export(path, "coq")
    start = text.rindex(place)
    changed, count = re.subn(pattern, replacement, text[start:], count=1)
    assert count == 1
    done = coq.check(text[:start] + changed)
    assert done.returncode != 0
    assert 'The term "eq_refl" has type "true = true"' in " ".join(done.stderr.split())

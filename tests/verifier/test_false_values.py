"""Every claimed value of a certificate, made false in turn."""

from fractions import Fraction

import pytest
from support.certificates import NAMES, answer, at, certificate, changed, ends, paths

REASONS = [
    "no solution",
    "redundant",
    "repeated node",
    "shared node",
    "non-real nodes",
    "nodes outside the support",
]
NOT_CLAIMS = {"format", "version", "meta", "hints", "label"}
LISTS_OF_VALUES = {"support", "parameters", "moments", "fixed_nodes", "G"}
VALUES = {"centre", "node", "weight", "resultant", "discriminant", "enclosure", "error"}


def falsehoods(document, path):
    """What can stand at the path to make the certificate false, but only just."""
    *_, parent, key = ["", *path.split(".")]
    value, is_assumed = at(document, path), "hypothesis" in document["weight"]
    if key == "digits":
        return [value + 1]
    if key == "degree" and at(document, path.replace(key, "first_missed")) is None:
        return [2 * at(document, path.replace(key, "points"))]  # a lower bound, and none is higher
    if type(value) is int:
        return [value - 1, value + 1]
    if key == "family":
        return ["hermite_e" if value == "legendre" else "jacobi"]
    if key == "reason":
        also_true = "shared node" if value == "repeated node" else None  # in the example used
        return [reason for reason in REASONS if reason not in (value, also_true)]
    if key == "arithmetic":
        step = at(document, path.removesuffix(".arithmetic"))
        return ["exact"] if value == "ball" and list in map(type, step.get("G", [])) else []
    if key == "mass":
        return ["0", "-1"]
    if parent == "support" and (is_assumed or "inf" in value):
        return ["1/2"]
    if parent in LISTS_OF_VALUES or (key in VALUES and not isinstance(value, dict)):
        lower, upper = ends(value)
        step = max(upper - lower, Fraction(1, 10**6 if is_assumed else 10**30) * (lower == upper))
        step = max(step, Fraction(1, 10**6)) if is_assumed and parent == "moments" else step
        moved = [[str(lower + side * step), str(upper + side * step)] for side in (-1, 1)]
        return moved if isinstance(value, list) else [pair[0] for pair in moved]
    return []


@pytest.mark.parametrize("name", NAMES)
def test_the_true_certificate_is_verified(name):
    assert answer(certificate(name)) == "verified"


def check_each_false_value(name):
    document, covered = certificate(name), set()
    claims = [path for path in paths(document) if not NOT_CLAIMS & set(path.split("."))]
    for path in claims:
        for false in falsehoods(document, path):
            found = answer(changed(document, {path: false}))
            assert found.startswith("rejected"), (path, false)
            covered |= {path, f"{path}.0", f"{path}.1"}
    leaves = {path for path in claims if isinstance(at(document, path), str | int)}
    assert all(path.endswith("arithmetic") for path in leaves - covered)


LARGE = ["symmetric", "symmetric ball", "end points", "scaled", "dense", "at least", "paper"]
SMALL = [name for name in NAMES if name not in LARGE]


@pytest.mark.parametrize("name", SMALL)
def test_each_false_value_is_rejected(name):
    check_each_false_value(name)


@pytest.mark.long
@pytest.mark.parametrize("name", LARGE)
def test_each_false_value_of_a_larger_certificate_is_rejected(name):
    check_each_false_value(name)

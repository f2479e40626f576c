"""Seeded damage to certificates and golden files: always an answer, and never a traceback."""

import json
import random
from pathlib import Path

import pytest
from support.certificates import NAMES, REMOVED, answer, at, certificate, changed, encoded, paths

GOLDEN = json.loads((Path(__file__).parents[2] / "golden" / "beta-half-half.json").read_bytes())
JUNK = [
    *(REMOVED, None, True, 0, 1, -1, 2, 3, 10**20, 0.5, "", "0", "1", "-1", "1/2", "1e-90", "1e90"),
    *("inf", "-inf", "ball", "exact", "redundant", [], {}, ["0", "0"], ["-1", "1"], [[]], ["1"]),
]
STATUSES = ("verified", "rejected", "undecided", "unusable")


def damaged(document, generator):
    """Junk or another part of the file in one to three places, or else a changed byte."""
    if generator.random() < 0.15:
        content = bytearray(encoded(document))
        content[generator.randrange(len(content))] = generator.choice(b'0123456789-e/.,"[]{}\xff')
        return bytes(content)
    for _ in range(generator.choice((1, 1, 2, 3))):
        places = list(paths(document))
        path = generator.choice(places)
        alike = [p for p in places if type(at(document, p)) is type(at(document, path))]
        value = generator.choice([generator.choice(JUNK), at(document, generator.choice(alike))])
        document = changed(document, {path: value})
    return document


def fuzz(seed, rounds):
    generator, seen = random.Random(seed), set()
    golden = {**GOLDEN, "levels": GOLDEN["levels"][:2]}
    for _ in range(rounds):
        name = generator.choice([name for name in NAMES if name != "paper"])
        seen.add(answer(damaged(certificate(name), generator)).partition(":")[0])
        seen.add(answer(certificate("end points"), damaged(golden, generator)).partition(":")[0])
    assert {"verified", "rejected", "unusable"} <= seen <= set(STATUSES)


def test_a_short_run():
    fuzz(1, 200)


@pytest.mark.long
def test_a_longer_run():
    fuzz(2, 3000)

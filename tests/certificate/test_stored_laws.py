"""Stored certificates of probability laws. Every later release must open them."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import mpmath as mp
import pytest

import certquad

FOLDER = Path(__file__).parent


def truncated_mean():
    return (mp.npdf(-1) - mp.npdf(2)) / (mp.ncdf(2) - mp.ncdf(-1))


@pytest.mark.parametrize(
    ("path", "name", "mean"),
    [
        ("version2/law-rational.json", "t(10,loc=1,scale=2)", lambda: 1),
        ("version2/law-counting.json", "binom(5,2/5)", lambda: 2),
        ("version2/law-irrational.json", "truncnormal(0,1,-1,2)", truncated_mean),
        ("version1/hypothesis-enclosed.json", "lognormal(0,1)", lambda: mp.exp(0.5)),
    ],
)
def test_a_stored_law_verifies_opens_whole_and_gives_more_digits(path, name, mean):
    rule, stored = certquad.load(FOLDER / path), json.loads((FOLDER / path).read_bytes())
    assert (rule.name, rule.certificate.format_version) == (name, stored["version"])
    assert {**json.loads(replace(rule.certificate).content), "meta": 0} == {**stored, "meta": 0}
    found = sum(Fraction(x) * Fraction(w) for x, w in zip(*rule[0].to_strings(90), strict=True))
    with mp.workdps(100):
        assert abs(mp.mpf(found.numerator) / found.denominator - mean()) < mp.mpf(10) ** -88

"""Holding a certificate against a golden file. docs/certificate-format.md defines the format."""

from fractions import Fraction
from typing import Any

from .arithmetic import Interval
from .claims import Certificate, Level
from .clock import paced
from .fields import EXPONENT, Field, open_document
from .verdict import Check, require, undecided_unless


def golden_value(field: Field) -> Interval:
    """A pair is an enclosure, a decimal is correctly rounded, and any other number is exact."""
    if isinstance(field.value, list):
        return field.interval()
    value, unit = field.number_and_unit()
    return Interval(value - unit / 2, value + unit / 2)


def check_golden(certificate: Certificate, content: bytes, limit_factor: int) -> Check:
    top = open_document(content, "certquad-golden", "golden file", limit_factor)
    top.with_keys("format version source weight levels", "refutation")
    levels, label, compared = top["levels"].items(), top["weight"].text(), 0
    if not levels and "refutation" not in top:
        top.fail("there is nothing to compare")
    require(len(levels) <= len(certificate.levels), "golden file: it has more levels")
    for index, golden in enumerate(levels, 1):
        claims = _comparable(level := certificate.levels[index - 1])
        if "degree" in golden and not level.missed:  # a lower bound refutes no higher degree
            undecided_unless(
                golden["degree"].whole() <= level.degree, "golden file: degree unproved"
            )
        for key in golden.with_keys("add", " ".join(claims)).value:
            compared += _compare(golden[key], claims[key], f"golden file: level {index}: {key}")
    if "refutation" in top:
        golden, step = top["refutation"].with_keys("add reason"), certificate.refutation
        expected = len(levels), golden["add"].whole(), golden["reason"].text()
        found = step and (len(certificate.levels), step.add, step.reason)
        require(found == expected, "golden file: the refutation differs")
    finding = f"{compared} values agree with the golden file for {label[:200]!a}"
    return Check("golden file", "golden", f"{finding}, to the digits that both have")


def _comparable(level: Level) -> dict[str, Any]:
    return {
        "add": level.add,
        "points": level.points,
        "nodes": [row.node for row in level.rows],
        "weights": [row.weight for row in level.rows],
        "index": [max(row.level, 1) for row in level.rows],
        "G": level.G,
        "resultant": level.resultant,
        "discriminant": level.discriminant,
        "degree": level.degree,
    }


def _compare(field: Field, claim: Any, what: str) -> int:
    """How many values agree. The claim is a list, a count, a value or a scaled value."""
    if isinstance(claim, list):
        require(len(field.items()) == len(claim), f"{what}: the number of entries differs")
        entries = paced(enumerate(field.items()))
        return sum(_compare(x, claim[i], f"{what}, entry {i + 1},") for i, x in entries)
    if isinstance(claim, int):
        require(field.whole() == claim, f"{what} differs")
        return 1
    value, ten_to = (claim, 0) if isinstance(claim, Interval) else claim
    field.limit(abs(ten_to), EXPONENT, "in a decimal exponent")
    lower, upper = (end / Fraction(10) ** ten_to for end in golden_value(field))
    require(lower <= value.upper and value.lower <= upper, f"{what} differs")
    return 1

"""Holding a certificate against a golden file. docs/certificate-format.md defines the format."""

from .arithmetic import Interval
from .claims import Certificate, Level
from .fields import Field, open_document
from .verdict import Check, require


def golden_value(field: Field) -> Interval:
    """A pair is an enclosure, a decimal is correctly rounded, and any other number is exact."""
    if isinstance(field.value, list):
        return field.interval()
    value, unit = field.number_and_unit()
    return Interval(value - unit / 2, value + unit / 2)


def check_golden(certificate: Certificate, content: bytes, limit_factor: int) -> Check:
    top = open_document(content, "certquad-golden", "golden file", limit_factor)
    top.with_keys("format version source weight levels", "refutation")
    levels, compared = top["levels"].items(), 0
    if not levels and "refutation" not in top:
        top.fail("there is nothing to compare")
    for index, (level, golden) in enumerate(zip(certificate.levels, levels, strict=False), 1):
        golden.with_keys("add", " ".join(_comparable(level)))
        for key, claims in _comparable(level).items():
            if key not in golden.value:
                continue
            place = f"golden file: level {index}: {key}"
            fields = (
                golden[key].items() if key in ("G", "index", "nodes", "weights") else [golden[key]]
            )
            require(len(fields) == len(claims), f"{place}: the number of entries differs")
            for i, (field, claim) in enumerate(zip(fields, claims, strict=True), 1):
                require(
                    _agree(field, claim), f"{place}{f', entry {i},' * (len(fields) > 1)} differs"
                )
            compared += len(fields)
    require(len(levels) <= len(certificate.levels), "golden file: it has more levels")
    if "refutation" in top:
        golden, step = top["refutation"].with_keys("add reason"), certificate.refutation
        expected = len(levels), golden["add"].whole(), golden["reason"].text()
        found = step and (len(certificate.levels), step.add, step.reason)
        require(found == expected, "golden file: the refutation differs")
    return Check("golden file", "golden", f"{compared} values of {len(levels)} levels agree")


def _comparable(level: Level) -> dict[str, list[int | Interval]]:
    return {
        "add": [level.add],
        "points": [level.points],
        "nodes": [row.node for row in level.rows],
        "weights": [row.weight for row in level.rows],
        "index": [max(row.level, 1) for row in level.rows],
        "G": [*(level.G or [])],
        "resultant": [] if level.resultant[1] else [level.resultant[0]],
        "discriminant": [] if level.discriminant[1] else [level.discriminant[0]],
        "degree": [level.degree],
    }


def _agree(field: Field, claim: int | Interval) -> bool:
    if isinstance(claim, int):
        return field.whole() == claim
    value = golden_value(field)
    return value.lower <= claim.upper and claim.lower <= value.upper

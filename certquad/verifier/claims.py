"""The claims of a certificate, read from its JSON. docs/certificate-format.md defines them."""

from fractions import Fraction
from typing import NamedTuple

from .arithmetic import Interval
from .fields import DIGITS, POINTS, Field, open_document

SINGULAR = NO_SOLUTION, REDUNDANT = "no solution", "redundant"
COINCIDING = REPEATED, SHARED = "repeated node", "shared node"
ASTRAY = NON_REAL, OUTSIDE = "non-real nodes", "nodes outside the support"

Support = tuple[Fraction | None, Fraction | None]
"""None is an infinite end."""
Count = tuple[int, int, int]
"""Sign variations at the left and right ends, and the roots in the closed interval."""


class Row(NamedTuple):
    level: int
    node: Interval
    weight: Interval


class Weight:
    def __init__(self, field: Field) -> None:
        name = "hypothesis" if "hypothesis" in field else "family parameters"
        field.with_keys(f"{name} support centre moments")
        ends = zip(field["support"].items(2), ("-inf", "inf"), strict=True)
        a, b = (None if end.value == infinity else end.number() for end, infinity in ends)
        self.support: Support = a, b
        self.centre, self.mass = field["centre"].number(), None
        self.moments = [moment.interval() for moment in field["moments"].items(per_point=2)]
        if "hypothesis" in field:
            hypothesis = field["hypothesis"].with_keys("label mass")
            self.name, self.mass = hypothesis["label"].text(), hypothesis["mass"].interval()
        else:
            self.name = field["family"].text()
        self.parameters = [x.number() for x in ([] if self.mass else field["parameters"].items())]


class Step:
    """What a level and a refutation have in common."""

    def __init__(self, field: Field, points_before: int) -> None:
        self.add = field["add"].whole()
        field["add"].limit(points_before + abs(self.add), POINTS, "points in a formula")
        self.exact = field["arithmetic"].text("exact", "ball") == "exact"
        self.G = [c.interval() for c in field["G"].items()] if "G" in field.value else None
        self.sturm: Count | None = None
        if "sturm" in field.value:
            sturm = field["sturm"].with_keys("variations roots")
            left, right = (count.whole() for count in sturm["variations"].items(2))
            self.sturm = left, right, sturm["roots"].whole()
        hints = _free_object(field, "hints")
        self.precision, self.evaluation, self.dense = (
            hint if isinstance(hint := hints.get(name), int) else 0
            for name in ("precision", "evaluation", "dense")
        )


class Level(Step):
    def __init__(self, field: Field, points_before: int) -> None:
        keys = "add points arithmetic G sturm resultant discriminant degree first_missed"
        field.with_keys(f"{keys} negative_weights zero_weights digits formula", "hints")
        super().__init__(field, points_before)
        self.points, self.degree = field["points"].whole(), field["degree"].whole()
        self.resultant = _scaled(field["resultant"])
        self.discriminant = _scaled(field["discriminant"])
        self.missed = None
        if "first_missed" in field:
            missed = field["first_missed"].with_keys("order error")
            self.missed = missed["order"].whole(), missed["error"].interval()
        self.signs = field["negative_weights"].whole(), field["zero_weights"].whole()
        self.digits = field["digits"].whole()
        field["digits"].limit(abs(self.digits) - 100, DIGITS, "digits")  # 100 may be guard digits
        rows = [row.with_keys("level node weight") for row in field["formula"].items()]
        self.rows = [
            Row(r["level"].whole(), r["node"].interval(), r["weight"].interval()) for r in rows
        ]


class Refutation(Step):
    def __init__(self, field: Field, points_before: int) -> None:
        field.with_keys("add arithmetic reason", "G sturm hints")
        self.reason = field["reason"].text(*SINGULAR, *COINCIDING, *ASTRAY)
        super().__init__(field, points_before)


class Certificate:
    def __init__(self, content: bytes, limit_factor: int) -> None:
        top = open_document(content, "certquad-certificate", "", limit_factor)
        top.with_keys("format version weight fixed_nodes tower levels refutation", "meta hints")
        _free_object(top, "meta"), _free_object(top, "hints")
        self.weight = Weight(top["weight"])
        self.fixed_nodes = [x.number() for x in top["fixed_nodes"].items()]
        self.tower = [p.whole() for p in top["tower"].items()]
        self.levels: list[Level] = []
        self.points = len(self.fixed_nodes)
        for level in top["levels"].items():
            self.levels.append(Level(level, self.points))
            self.points += abs(self.levels[-1].add)
        self.refutation = (
            Refutation(top["refutation"], self.points) if "refutation" in top else None
        )
        self.steps: list[Step] = [*self.levels, *filter(None, [self.refutation])]


def _scaled(field: Field) -> tuple[Interval, int]:
    """A value, and the power of ten by which it is to be multiplied."""
    if not isinstance(field.value, dict):
        return field.interval(), 0
    field.with_keys("enclosure power_of_ten")
    return field["enclosure"].interval(), field["power_of_ten"].whole()


def _free_object(field: Field, key: str) -> dict[str, object]:
    """`meta` or `hints`, whose contents are not claims."""
    return dict(field[key].of_type(dict, "an object")) if key in field.value else {}

"""The claims of a certificate, read from its JSON. docs/certificate-format.md defines them."""

from fractions import Fraction
from typing import NamedTuple

from .arithmetic import Interval
from .clock import paced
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
        field.with_keys(f"{name} support centre moments", "recurrence" * ("hypothesis" in field))
        self.version = field.version
        ends = zip(field["support"].items(2), ("-inf", "inf"), strict=True)
        a, b = (None if end.value == infinity else end.number() for end, infinity in ends)
        self.support: Support = a, b
        self.centre, self.mass = field["centre"].number(), None
        self.moments = [moment.interval() for moment in field["moments"].items()]
        if "hypothesis" in field:
            hypothesis = field["hypothesis"].with_keys("label mass")
            self.name, self.mass = hypothesis["label"].text(), hypothesis["mass"].interval()
        else:
            self.name = field["family"].text()
        self.parameters = [] if self.mass else _numbers(field["parameters"])
        self.recurrence = _recurrence(field["recurrence"]) if "recurrence" in field.value else []
        """1, α_0, β_1, α_1, ..., if they are the hypothesis; otherwise empty."""


class FixedRoots:
    def __init__(self, field: Field) -> None:
        field.since_version(2).with_keys("polynomial real_roots left_out")
        self.polynomial = _numbers(field["polynomial"])
        self.real_roots = [root.interval() for root in field["real_roots"].items()]
        self.left_out = [index.whole() for index in field["left_out"].items()]


class Step:
    """What a level and a refutation have in common."""

    def __init__(self, field: Field) -> None:
        self.add = field["add"].whole()
        self.exact = field["arithmetic"].text("exact", "ball") == "exact"
        self.G = [c.interval() for c in field["G"].items()] if "G" in field.value else None
        self.sturm: Count | None = None
        if "sturm" in field.value:
            sturm = field["sturm"].with_keys("variations roots")
            left, right = (count.whole() for count in sturm["variations"].items(2))
            self.sturm = left, right, sturm["roots"].whole()
        hints = _free_object(field, "hints")
        self.precision, self.evaluation = _hint(hints, "precision"), _hint(hints, "evaluation")
        self.dense, self.krawczyk = _hint(hints, "dense"), _hint(hints, "krawczyk")


class Level(Step):
    def __init__(self, field: Field) -> None:
        keys = "add points arithmetic G sturm resultant discriminant degree first_missed"
        field.with_keys(f"{keys} negative_weights zero_weights digits formula", "hints")
        super().__init__(field)
        self.points, self.degree = field["points"].whole(), field["degree"].whole()
        self.resultant = _scaled(field["resultant"])
        self.discriminant = _scaled(field["discriminant"])
        self.missed = None
        if "first_missed" in field:
            missed = field["first_missed"].with_keys("order error")
            self.missed = missed["order"].whole(), missed["error"].interval()
        self.signs = field["negative_weights"].whole(), field["zero_weights"].whole()
        self.digits = field["digits"].whole()
        self.rows = [_row(row) for row in field["formula"].items()]


class Refutation(Step):
    def __init__(self, field: Field) -> None:
        super().__init__(field.with_keys("add arithmetic reason", "G sturm hints"))
        self.reason = field["reason"].text(*SINGULAR, *COINCIDING, *ASTRAY)


class Certificate:
    def __init__(self, content: bytes, limit_factor: int) -> None:
        top = open_document(content, "certquad-certificate", "", limit_factor)
        keys = "format version weight fixed_nodes tower levels refutation"
        top.with_keys(keys, "fixed_roots meta hints")
        _free_object(top, "meta"), _free_object(top, "hints")
        _check_size(top)
        self.weight, self.fixed_nodes = Weight(top["weight"]), _numbers(top["fixed_nodes"])
        self.fixed_roots = FixedRoots(top["fixed_roots"]) if "fixed_roots" in top.value else None
        self.tower = [p.whole() for p in top["tower"].items()]
        self.levels = [Level(level) for level in top["levels"].items()]
        self.refutation = Refutation(top["refutation"]) if "refutation" in top else None
        self.steps: list[Step] = [*self.levels, *filter(None, [self.refutation])]


def _check_size(top: Field) -> None:
    """The limits on points and digits. A level may have 100 guard digits."""
    points = len(top["fixed_nodes"].items())
    if "fixed_roots" in top and "polynomial" in top["fixed_roots"]:
        points += len(top["fixed_roots"]["polynomial"].items()) - 1
    for step in top["levels"].items() + [top["refutation"]] * ("refutation" in top):
        points += abs(step["add"].whole()) if "add" in step else 0
        step.limit(points, POINTS, "points in a formula")
        step.limit(abs(step["digits"].whole()) - 100 if "digits" in step else 0, DIGITS, "digits")


def _numbers(field: Field) -> list[Fraction]:
    return [x.number() for x in paced(field.items())]


def _recurrence(field: Field) -> list[Interval]:
    field.since_version(2).with_keys("alpha beta")
    alphas, betas = field["alpha"].items(), field["beta"].items()
    if not betas or len(betas) - len(alphas) not in (0, 1):
        field.fail("expected beta_0, and then alpha_0, beta_1, alpha_1, ... without a gap")
    in_order = betas + alphas
    in_order[::2], in_order[1::2] = betas, alphas
    return [coefficient.interval() for coefficient in in_order]


def _row(field: Field) -> Row:
    field.with_keys("level node weight")
    return Row(field["level"].whole(), field["node"].interval(), field["weight"].interval())


def _scaled(field: Field) -> tuple[Interval, int]:
    """A value, and the power of ten by which it is to be multiplied."""
    if not isinstance(field.value, dict):
        return field.interval(), 0
    field.with_keys("enclosure power_of_ten")
    return field["enclosure"].interval(), field["power_of_ten"].whole()


def _free_object(field: Field, key: str) -> dict[str, object]:
    """`meta` or `hints`, whose contents are not claims."""
    return dict(field[key].of_type(dict, "an object")) if key in field.value else {}


def _hint(hints: dict[str, object], name: str) -> int:
    """The hint, or 0 if it is absent or not a whole number."""
    hint = hints.get(name)
    return hint if isinstance(hint, int) else 0

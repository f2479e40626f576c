"""The claims of a certificate, read from its JSON. docs/certificate-format.md defines them."""

from fractions import Fraction
from typing import NamedTuple

from .arithmetic import Interval
from .clock import paced
from .fields import DIGITS, POINTS, Field, open_document

NO_SOLUTION, REDUNDANT = "no solution", "redundant"
REPEATED, SHARED = "repeated node", "shared node"
NON_REAL, OUTSIDE = "non-real nodes", "nodes outside the support"
SINGULAR = (NO_SOLUTION, REDUNDANT)
COINCIDING = (REPEATED, SHARED)
ASTRAY = (NON_REAL, OUTSIDE)
GUARD_DIGITS = 100
"""A level may claim so many digits more than the limit on those that are asked for."""

Support = tuple[Fraction | None, Fraction | None]
"""None is an infinite end."""
Count = tuple[int, int, int]
"""Sign variations at the left and right ends, and the roots in the closed interval."""


class Row(NamedTuple):
    """A node, its weight for mass 1, and the level that added it; 0 for a fixed node."""

    level: int
    node: Interval
    weight: Interval


class Weight:
    """The weight function: a family and its parameters, or a hypothesis, which has a mass."""

    def __init__(self, field: Field) -> None:
        self.version = field.version
        self.mass: Interval | None = None
        self.parameters: list[Fraction] = []
        self.recurrence: list[Interval] = []
        """1, α_0, β_1, α_1, ..., if they are the hypothesis."""
        if "hypothesis" in field:
            field.with_keys("hypothesis support centre moments", optional="recurrence")
            hypothesis = field["hypothesis"].with_keys("label mass")
            self.name, self.mass = hypothesis["label"].text(), hypothesis["mass"].interval()
            if "recurrence" in field.value:
                self.recurrence = _recurrence(field["recurrence"])
        else:
            field.with_keys("family parameters support centre moments")
            self.name, self.parameters = field["family"].text(), _numbers(field["parameters"])
        a, b = field["support"].items(2)
        self.support: Support = _end(a, "-inf"), _end(b, "inf")
        self.centre = field["centre"].number()
        self.moments = [moment.interval() for moment in field["moments"].items()]


class FixedRoots:
    """Fixed nodes that are the real roots of a polynomial, but for those left out."""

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
    """The claims about one formula."""

    def __init__(self, field: Field) -> None:
        keys = "add points arithmetic G sturm resultant discriminant degree first_missed"
        field.with_keys(f"{keys} negative_weights zero_weights digits formula", optional="hints")
        super().__init__(field)
        self.points, self.degree = field["points"].whole(), field["degree"].whole()
        self.resultant = _scaled(field["resultant"])
        self.discriminant = _scaled(field["discriminant"])
        self.missed: tuple[int, Interval] | None = None
        """The first order that is not exact, and the error on it."""
        if "first_missed" in field:
            missed = field["first_missed"].with_keys("order error")
            self.missed = missed["order"].whole(), missed["error"].interval()
        self.signs = field["negative_weights"].whole(), field["zero_weights"].whole()
        """How many weights are negative, and how many are 0."""
        self.digits = field["digits"].whole()
        self.rows = [_row(row) for row in field["formula"].items()]


class Refutation(Step):
    """The claim that a step has no valid extension, and why."""

    def __init__(self, field: Field) -> None:
        field.with_keys("add arithmetic reason", optional="G sturm hints")
        super().__init__(field)
        self.reason = field["reason"].text(*SINGULAR, *COINCIDING, *ASTRAY)


class Certificate:
    """All that a file claims. Reading it raises MalformedError if it is out of form."""

    def __init__(self, content: bytes, limit_factor: int) -> None:
        top = open_document(content, "certquad-certificate", "", limit_factor)
        keys = "format version weight fixed_nodes tower levels refutation"
        top.with_keys(keys, optional="fixed_roots meta hints")
        _free_object(top, "meta")
        _free_object(top, "hints")
        _check_size(top)
        self.weight, self.fixed_nodes = Weight(top["weight"]), _numbers(top["fixed_nodes"])
        self.fixed_roots = FixedRoots(top["fixed_roots"]) if "fixed_roots" in top.value else None
        self.tower = [p.whole() for p in top["tower"].items()]
        self.levels = [Level(level) for level in top["levels"].items()]
        self.refutation = Refutation(top["refutation"]) if "refutation" in top else None
        self.steps: list[Step] = list(self.levels)
        if self.refutation:
            self.steps.append(self.refutation)


def _check_size(top: Field) -> None:
    """The limits on points and digits, before any time goes into reading the numbers."""
    points = len(top["fixed_nodes"].items())
    if "fixed_roots" in top and "polynomial" in top["fixed_roots"]:
        points += len(top["fixed_roots"]["polynomial"].items()) - 1
    steps = top["levels"].items()
    if "refutation" in top:
        steps.append(top["refutation"])
    for step in steps:
        if "add" in step:
            points += abs(step["add"].whole())
        step.limit(points, POINTS, "points in a formula")
        if "digits" in step:
            step.limit(abs(step["digits"].whole()) - GUARD_DIGITS, DIGITS, "digits")


def _end(field: Field, infinity: str) -> Fraction | None:
    return None if field.value == infinity else field.number()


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

"""Holding what a certificate states against a golden file, value by value.

docs/certificate-format.md defines the format. `certquad compare` runs this same code.
"""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Literal, NamedTuple

from .arithmetic import Interval
from .claims import NON_REAL, OUTSIDE, REPEATED, SHARED, Certificate, Level
from .clock import paced
from .fields import EXPONENT, Field, open_document
from .statement import refuted
from .verdict import Check, RejectedError, require, undecided_unless
from .wording import decimal_exponent, quoted

Status = Literal["agrees", "undecided", "drifted"]

KEYS = ("add", "points", "nodes", "weights", "index", "degree", "G", "resultant", "discriminant")
LISTS = ("nodes", "weights", "index", "G")
COUNTS = ("add", "points", "index", "degree")
UNBOUNDED = Fraction(10**100)
"""The upper end of a degree that is only bounded from below. No count in a file reaches it, so such
an interval has no digit in common with any."""
_COMPATIBLE = ({SHARED, REPEATED}, {SHARED, NON_REAL}, {SHARED, OUTSIDE}, {REPEATED, NON_REAL})
"""The reasons that one step can fail for at once. Any other two exclude each other."""
_MASS = re.compile(r", mass (-?[0-9]+(/0*[1-9][0-9]*|(\.[0-9]+)?(e[+-]?[0-9]{1,12})?))\Z")


class Formula(NamedTuple):
    """What is stated of one level, by the keys of a golden file."""

    columns: dict[str, list[Interval]]
    powers: dict[str, int]
    """The powers of ten by which the resultant and the discriminant are still to be multiplied."""


class Failure(NamedTuple):
    """A step that is refuted."""

    level: int
    add: int
    reason: str


class Values(NamedTuple):
    """What a certificate or a golden file states. The weights are for mass 1."""

    weight: str
    mass: Interval | None
    levels: dict[int, Formula]
    failure: Failure | None


class Finding(NamedTuple):
    """One value of each side, and whether they agree."""

    status: Status
    level: int
    what: str
    """A key of a level, or "mass", or "step"."""
    entry: int | None
    """The place in a list, counted from 1."""
    found: Interval | str
    golden: Interval | str
    digits: int | None = None
    """The significant digits that both values have; None if both are exact."""


def read_golden(content: bytes, place: str, limit_factor: int) -> Values:
    """The values of a golden file. Raises MalformedError, whose message begins with `place`."""
    top = open_document(content, "certquad-golden", place, limit_factor)
    top.with_keys("format version source weight levels", "refutation")
    levels = {k: _read_level(level) for k, level in enumerate(top["levels"].items(), 1)}
    weight, mass, failure = top["weight"], None, None
    if "refutation" in top:
        step = top["refutation"].with_keys("add reason")
        failure = Failure(len(levels) + 1, step["add"].whole(), step["reason"].text())
    elif not levels:
        top.fail("there is nothing to compare")
    if ending := _MASS.search(weight.text()):
        number = Field(ending[1], weight.place, limit_factor)
        number.check_limits(0)
        mass = _read_value(number)
    return Values(weight.text(), mass, levels, failure)


def _read_level(level: Field) -> Formula:
    columns = {}
    for key in level.with_keys("add", " ".join(KEYS)).value:
        fields = level[key].items() if key in LISTS else [level[key]]
        columns[key] = [
            _exactly(field.whole()) if key in COUNTS else _read_value(field)
            for field in paced(fields)
        ]
    if len({len(columns[key]) for key in ("index", "nodes", "weights") if key in columns}) > 1:
        level.fail("index, nodes and weights differ in length")
    return Formula(columns, {})


def _read_value(field: Field) -> Interval:
    """A pair is an enclosure, a decimal is correctly rounded, and any other number is exact."""
    if not isinstance(field.value, list):
        value, unit = field.number_and_unit()
        return Interval(value - unit / 2, value + unit / 2)
    try:
        return field.interval()
    except RejectedError:  # this says nothing against the certificate
        field.fail("the ends are reversed")


def _exactly(count: int) -> Interval:
    return Interval(Fraction(count), Fraction(count))


def values_of(c: Certificate) -> Values:
    """The values of a certificate. Only a hypothesis states its mass."""
    levels = {k: _formula_of(level) for k, level in enumerate(c.levels, 1)}
    failure = Failure(len(c.steps), c.refutation.add, c.refutation.reason) if c.refutation else None
    return Values(c.weight.name, c.weight.mass, levels, failure)


def _formula_of(level: Level) -> Formula:
    degree = Fraction(level.degree)
    columns = {
        "add": [_exactly(level.add)],
        "points": [_exactly(level.points)],
        "nodes": [row.node for row in level.rows],
        "weights": [row.weight for row in level.rows],
        "index": [_exactly(max(row.level, 1)) for row in level.rows],
        "degree": [Interval(degree, degree if level.missed else UNBOUNDED)],
        "G": level.G or [],
        "resultant": [level.resultant[0]],
        "discriminant": [level.discriminant[0]],
    }
    powers = {"resultant": level.resultant[1], "discriminant": level.discriminant[1]}
    return Formula(columns, powers)


def compare_values(found: Values, golden: Values) -> Iterator[Finding]:
    """A finding for each value that both state. `found` may have further levels, but not fewer."""
    if found.mass and golden.mass:
        yield _finding(1, "mass", None, found.mass, golden.mass, Fraction(1))
    for k, formula in golden.levels.items():
        if k not in found.levels:
            yield Finding("drifted", k, "step", None, _step(found, k), _step(golden, k))
            return
        yield from _compare_level(k, found.levels[k], formula)
    if theirs := golden.failure:
        ours, k = found.failure, theirs.level
        status: Status = "drifted"
        if ours and (ours.level, ours.add) == (k, theirs.add):
            can_hold = ours.reason == theirs.reason or {ours.reason, theirs.reason} in _COMPATIBLE
            status = "agrees" if can_hold else "drifted"
        yield Finding(status, k, "step", None, _step(found, k), _step(golden, k))


def _step(values: Values, k: int) -> str:
    if k in values.levels:
        return f"an extension by {values.levels[k].columns['add'][0].lower} points"
    if values.failure and values.failure.level == k:
        return refuted(values.failure.add, values.failure.reason)
    return "no such level"


def _compare_level(k: int, found: Formula, golden: Formula) -> Iterator[Finding]:
    for key in KEYS:
        if key not in found.columns or key not in golden.columns:
            continue
        ours, theirs = found.columns[key], golden.columns[key]
        if len(ours) != len(theirs):
            yield Finding("drifted", k, key, None, f"{len(ours)} entries", f"{len(theirs)} entries")
            return
        power, scale = found.powers.get(key, 0) - golden.powers.get(key, 0), scale_of(theirs)
        if abs(power) > EXPONENT:
            yield Finding("undecided", k, key, None, "a power of ten past the limit", theirs[0])
            continue
        factor = Fraction(10) ** power
        for i, (a, b) in paced(enumerate(zip(ours, theirs, strict=True), 1)):
            scaled = Interval(a.lower * factor, a.upper * factor)
            finding = _finding(k, key, i if key in LISTS else None, scaled, b, scale)
            is_bound = key == "degree" and not b.is_exact
            if not is_bound or finding.status == "drifted":  # a golden bound is no degree to meet
                yield finding
        if key in ("add", "points") and ours != theirs:
            return


def scale_of(column: Iterable[Interval]) -> Fraction:
    """What stands in for the size of a value that may be 0: the largest of its column, or 1."""
    return max((abs(x.middle) for x in column), default=Fraction(0)) or Fraction(1)


def _finding(
    k: int, what: str, entry: int | None, found: Interval, golden: Interval, scale: Fraction
) -> Finding:
    """Two intervals agree if they meet, and the wider one still has a significant digit."""
    if found.upper < golden.lower or golden.upper < found.lower:
        return Finding("drifted", k, what, entry, found, golden)
    width = 2 * max(found.radius, golden.radius)
    if width == 0:
        return Finding("agrees", k, what, entry, found, golden)
    digits = digits_within(scale if golden.holds(0) else abs(golden.middle), width)
    return Finding("agrees" if digits else "undecided", k, what, entry, found, golden, digits)


def digits_within(size: Fraction, error: Fraction) -> int:
    """How many significant digits of a positive number have a place no smaller than the error."""
    return max(0, decimal_exponent(size) + 1 + decimal_exponent(1 / error))


def shared_digits(findings: Iterable[Finding]) -> int | None:
    """The fewest digits of any node or weight, or of the mass; None if all of them are exact."""
    entries = (x for x in findings if x.what in ("nodes", "weights", "mass"))
    return min((x.digits for x in entries if x.digits is not None), default=None)


def extent(findings: list[Finding]) -> str | None:
    """How far findings that agree bear on the nodes and weights; None if they are mere counts."""
    compared = {finding.what for finding in findings} - {*COUNTS, "mass"}
    if not compared:
        return None
    keys, digits = sorted(compared & {"nodes", "weights"}), shared_digits(findings)
    if not keys:
        return "but no node or weight is among them"
    return f"{' and '.join(keys)} {'exactly' if digits is None else f'to at least {digits} digits'}"


def conclude(findings: list[Finding], golden: Values) -> Check:
    """The check that the findings amount to. Raises RejectedError or UndecidedError otherwise."""
    for finding in findings:
        require(finding.status != "drifted", f"golden file: {_place(finding)} differs")
    for finding in findings:
        obstacle = f"golden file: {_place(finding)} is not known well enough to be compared"
        undecided_unless(finding.status == "agrees", obstacle)
    how_far = extent(findings)
    undecided_unless(
        how_far is not None, "golden file: it has only counts, and no digit to compare"
    )
    has_mass = any(finding.what == "mass" for finding in findings)
    return Check(
        "golden file",
        "golden",
        f"{len(findings)} values agree with the golden file for {quoted(golden.weight)}, "
        f"{how_far}; the mass {'agrees' if has_mass else 'is not compared'}",
    )


def _place(finding: Finding) -> str:
    if finding.what == "mass":
        return "the mass"
    entry = f", entry {finding.entry}," if finding.entry else ""
    return f"level {finding.level}: {finding.what}{entry}"


def check_golden(certificate: Certificate, content: bytes, limit_factor: int) -> Check:
    """Hold the certificate against the bytes of a golden file."""
    golden = read_golden(content, "golden file", limit_factor)
    return conclude([*compare_values(values_of(certificate), golden)], golden)

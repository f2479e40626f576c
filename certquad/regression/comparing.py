"""`compare`: a certificate or a table against golden data, by value."""

import sys
from dataclasses import replace
from numbers import Real

from certquad import limits
from certquad.errors import InputError, quoted
from certquad.regression.loading import Comparable, load_side
from certquad.regression.matching import Matcher
from certquad.regression.result import Comparison, Drift
from certquad.regression.sides import Side
from certquad.regression.tally import Tally, tally_records
from certquad.regression.values import Tolerance, judge_by_own_digits

_ULP_DIGITS = 20


def compare(
    found: Comparable,
    golden: Comparable,
    *,
    digits: int | None = None,
    ulps: float | None = None,
    level: int | None = None,
    normalize: bool = False,
    nodes: str | None = None,
    weights: str | None = None,
) -> Comparison:
    """Hold a rule or a table against golden data. The result is true if every value agrees.

    found, golden: each a Rule, a Formula, a Certificate, the pair (nodes, weights), or the path of
        a certificate, a golden file or a file of tables. Certificates are verified first.
    digits: nodes and weights must be within one unit of this significant digit.
    ulps: instead, within so many floats of the float nearest the golden value.
        With neither, each side is taken to be right to its own last place.
    level: compare this level alone.
    normalize: ignore a factor that all weights of a formula share.
    nodes, weights: the names of the arrays to take from the file `found`.
    """
    tolerance = _tolerance(digits, ulps)
    if isinstance(found, str) and found == "-" == golden:
        raise InputError("only one side can be read from standard input")
    needed = tolerance.digits or (0 if ulps is None else _ULP_DIGITS)
    ours, theirs = load_side(found, needed, (nodes, weights)), load_side(golden, needed)
    if (nodes or weights) and ours.kind != "file":
        raise InputError(f"--nodes and --weights name arrays of a table, and {ours.name} is none")
    if ours.has_levels and theirs.has_levels:
        tally = _compare_levels(ours, _only(theirs, level), tolerance, normalize)
    else:
        if theirs.has_levels:
            theirs = _only(theirs, level)
        else:
            ours = _only(ours, level)
        tally = _compare_tables(ours, theirs, tolerance, normalize, level is not None)
    # An array that could not be paired may be a table that has lost an entry.
    is_blind = theirs.has_levels and not (level or nodes or weights)
    return _conclude(tally, ours, theirs, tolerance, ours.unread * is_blind + theirs.unread)


def _tolerance(digits: int | None, ulps: float | None) -> Tolerance:
    if digits is not None and ulps is not None:
        raise InputError("give either --digits or --ulps")
    if ulps is not None and not (isinstance(ulps, Real) and 0 <= ulps <= sys.float_info.max):
        raise InputError(f"--ulps must be a number from 0 up, not {quoted(ulps)}")
    return Tolerance(
        None if digits is None else limits.check_digits(digits),
        None if ulps is None else float(ulps),
    )


def _only(side: Side, level: int | None) -> Side:
    if level is None:
        return side
    if not side.has_levels:
        raise InputError("--level needs a certificate or a golden file on one side")
    kept = [record for record in side.records if record.level == level]
    if not kept:
        raise InputError(
            f"--level must be from 1 to {len(side.records)} for {side.name}, not {quoted(level)}"
        )
    return replace(side, records=kept, refutation=None)


def _compare_levels(found: Side, golden: Side, tolerance: Tolerance, normalize: bool) -> Tally:
    """Like the verifier, this allows further levels, but not fewer."""
    tally, last = Tally(), 0
    a, b = found.mass, golden.mass
    if a and b and found.kind == golden.kind == "certificate" and not normalize:
        tally.values += 1
        if judge_by_own_digits(a, b) != "agrees":
            tally.drifts.append(Drift(1, "mass", None, a.text(b), b.text(a)))
    for record in golden.records:
        last = record.level or 0
        if last > len(found.records):
            tally.drifts.append(Drift(last, "", None, _step(found, last), _step(golden, last)))
            return tally
        tally.add(tally_records(found.records[last - 1], record, tolerance))
    if golden.refutation:
        tally.values += 1
        steps = _step(found, last + 1), _step(golden, last + 1)
        if steps[0] != steps[1]:
            tally.drifts.append(Drift(last + 1, "", None, *steps))
    elif len(found.records) > last:
        tally.notes.append(f"Not compared: the levels of {found.name} after {last}.")
    return tally


def _step(side: Side, level: int) -> str:
    for record in side.records:
        if record.level == level:
            return f"an extension by {record.columns['add'][0].centre} points"
    if side.refutation and level == len(side.records) + 1:
        return "no extension by {} points exists ({})".format(*side.refutation)
    return "no such level"


def _compare_tables(
    found: Side, golden: Side, tolerance: Tolerance, normalize: bool, is_one_level: bool
) -> Tally:
    """Every golden table must be found. Against levels, every table must be one of them."""
    if golden.has_levels and not any(record.points for record in golden.records):
        raise InputError(f"{golden.name} has no nodes or weights to hold a table against")
    by_golden = is_one_level or not golden.has_levels
    return Matcher(found, golden, tolerance, normalize).match_all(by_golden)


def _conclude(
    tally: Tally, found: Side, golden: Side, tolerance: Tolerance, unread: list[str]
) -> Comparison:
    proved = [drift for drift in tally.drifts if drift.is_proved]
    notes = (*dict.fromkeys(tally.notes), *(f"Not compared: {part}" for part in unread))
    how = f" {tolerance}".rstrip()
    if proved:
        summary = f"{found.name} does not match {golden.name}{how}, first at"
        return Comparison("drifted", summary, tuple(proved), tally.values, notes)
    if tally.drifts:
        summary = f"there are too few digits to compare {found.name} with {golden.name}{how}"
        return Comparison("undecided", summary, tuple(tally.drifts), tally.values, notes)
    if unread:
        summary = "some numbers are in no table; choose with --level, or --nodes and --weights"
        return Comparison("undecided", summary, (), tally.values, notes)
    if not how and tally.digits:
        how = f", nodes and weights to at least {min(tally.digits)} digits"
    summary = f"{tally.values} values of {found.name} match {golden.name}{how}"
    return Comparison("agrees", summary, (), tally.values, notes)

"""`compare`: a certificate or a table against golden data, by value."""

import sys
from dataclasses import replace
from fractions import Fraction
from numbers import Real

from certquad import limits
from certquad.certificate.agreement import findings_on
from certquad.errors import InputError, for_the_caller, quoted
from certquad.regression.matching import Matcher
from certquad.regression.result import Comparison, Drift, Tally
from certquad.regression.sides import Comparable, Side, load_side
from certquad.regression.values import Tolerance, Value
from certquad.verifier.arithmetic import Interval
from certquad.verifier.golden import (
    UNBOUNDED,
    Finding,
    Status,
    Values,
    extent,
    scale_of,
    shared_digits,
)

_ULP_DIGITS = 20
"""For --ulps a certificate is refined to these digits; with its guard, they decide a float64."""
_WORDS = {"nodes": "node", "weights": "weight", "step": ""}
"""What a Drift calls these findings."""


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
    half: bool = False,
    as_printed: bool = False,
) -> Comparison:
    """Hold a rule or a table against golden data. The result is true if every value agrees.

    found, golden: each a Rule, a Formula, a Certificate, the pair (nodes, weights), or the path of
        a certificate, a golden file or a file of tables. Certificates are verified first.
    digits: nodes and weights must be within one unit of this significant digit.
    ulps: instead, within so many floats of the float nearest the golden value.
        With neither, each side is taken to be right to its own last place.
    level: compare this level alone.
    normalize: ignore the mass, which is a factor that all weights of a formula share.
    nodes, weights: the names of the arrays to take from the file `found`.
    half: a table in a file that has half of the rows is meant so, though it looks cut.
    as_printed: pass over later code that may change a table.

    It is undecided if no digit could be compared, or fewer than were asked for.

    >>> from certquad import generate
    >>> simpson = ["-1", "0", "1"], ["0.33333", "1.33333", "0.33333"]
    >>> compare(simpson, generate("legendre", 1, fixed_nodes="-1,1")).summary
    '6 values of the table match the rule, nodes and weights to at least 5 digits'
    """
    tolerance = _tolerance(digits, ulps)
    if isinstance(found, str) and found == "-" == golden:
        raise InputError("only one side can be read from standard input")
    needed = tolerance.digits or (0 if ulps is None else _ULP_DIGITS)
    ours, theirs = load_side(found, needed, (nodes, weights)), load_side(golden, needed)
    if (nodes or weights) and ours.kind != "file":
        raise InputError(f"--nodes and --weights name arrays of a table, and {ours.name} is none")
    if theirs.values:
        theirs = _only(theirs, level)
    else:
        ours = _only(ours, level)
    if ours.values and theirs.values:
        tally = _compare_levels(ours.values, theirs.values, tolerance, normalize)
        tally.notes += _left_out(ours, theirs, ours.values, theirs.values)
    elif not (ours.rows() and theirs.rows()):
        empty = theirs if ours.rows() else ours
        raise InputError(f"{empty.name} has no nodes or weights to hold against a table")
    else:
        by_golden = level is not None or not theirs.values
        tally = Matcher(ours, theirs, tolerance, normalize, half, as_printed).match_all(by_golden)
    # An array that could not be paired may be a table that has lost an entry.
    is_blind = theirs.values and not (level or nodes or weights)
    unpaired = [*(ours.unpaired if is_blind else ()), *theirs.unpaired]
    return _conclude(tally, ours, theirs, tolerance, unpaired)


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
    if side.values is None:
        raise InputError("--level needs a certificate or a golden file on one side")
    levels = {k: formula for k, formula in side.values.levels.items() if k == level}
    if not levels:
        most = len(side.values.levels)
        raise InputError(f"--level must be from 1 to {most} for {side.name}, not {quoted(level)}")
    return replace(side, values=side.values._replace(levels=levels, failure=None))


def _compare_levels(found: Values, golden: Values, tolerance: Tolerance, normalize: bool) -> Tally:
    """The findings of `verify --golden`. A tolerance replaces those on nodes, weights and mass."""
    tally = Tally()
    scales = {
        (k, key): scale_of(formula.columns.get(key, []))
        for k, formula in golden.levels.items()
        for key in ("nodes", "weights")
    }
    for finding in findings_on(found, golden, normalize):
        a, b = finding.found, finding.golden
        is_judged = tolerance and finding.what in ("nodes", "weights", "mass")
        if is_judged and isinstance(a, Interval) and isinstance(b, Interval):
            scale = scales.get((finding.level, finding.what), Fraction(1))
            status, digits = tolerance.judge(Value.of(a), Value.of(b), scale)
            status = "undecided" if (status, digits) == ("agrees", 0) else status
            finding = finding._replace(status=status, digits=digits)
        tally.findings.append(finding)
        if finding.status != "agrees":
            tally.drifts.append(_drift(finding))
        elif finding.what == "step" and a != b:
            tally.notes.append(f"Not compared: the golden reason. Here, {a}.")
    return tally


def _drift(finding: Finding) -> Drift:
    def text(x: Interval | str, other: Interval | str) -> str:
        if isinstance(x, str):
            return x
        if finding.what == "degree" and x.upper == UNBOUNDED:
            return f"at least {x.lower}"
        return Value.of(x).text(Value.of(x if isinstance(other, str) else other))

    texts = text(finding.found, finding.golden), text(finding.golden, finding.found)
    what = _WORDS.get(finding.what, finding.what)
    return Drift(finding.level, what, finding.entry, *texts, is_proved=finding.status == "drifted")


def _left_out(found: Side, golden: Side, ours: Values, theirs: Values) -> list[str]:
    """Notes on the levels, nodes and weights that only one side has."""
    notes, last = [], max(theirs.levels, default=0)
    if len(ours.levels) > last and not theirs.failure:
        notes.append(f"Not compared: the levels of {found.name} after {last}.")
    for side, values in ((found, ours), (golden, theirs)):
        for key in ("nodes", "weights"):
            shared = (k for k in theirs.levels if k in ours.levels)
            if lacking := [str(k) for k in shared if key not in values.levels[k].columns]:
                notes.append(
                    f"Not compared: {side.name} has no {key} at level {','.join(lacking)}."
                )
    return notes


def _conclude(
    tally: Tally, found: Side, golden: Side, tolerance: Tolerance, unpaired: list[str]
) -> Comparison:
    proved = [drift for drift in tally.drifts if drift.is_proved]
    asked, how_far = f" {tolerance}".rstrip(), extent(tally.findings)
    has_entries = any(finding.what in ("nodes", "weights") for finding in tally.findings)
    status: Status = "undecided"
    if proved:
        status, summary = "drifted", f"{found.name} does not match {golden.name}{asked}, first at"
    elif tally.doubts:
        summary = for_the_caller(tally.doubts[0])
    elif tally.drifts:
        summary = f"too little is known to compare {found.name} with {golden.name}{asked}"
    elif unpaired:
        summary = "some numbers are in no table; choose with --level, or --nodes and --weights"
    elif how_far is None or (tolerance and not has_entries):
        summary = f"{found.name} and {golden.name} have no node or weight to compare{asked}"
    else:
        status = "agrees"
        summary = f"{tally.values} values of {found.name} match {golden.name}{asked}, {how_far}"
        if tally.digitless:
            summary += f", but {tally.digitless} are too small to show a digit"
        if tally.underflows:
            summary += f", but {tally.underflows} underflow and keep fewer"
    notes = [*tally.notes, *(f"Not compared: {part}" for part in unpaired)]
    return Comparison(
        status,
        summary,
        tuple(proved or tally.drifts),
        tally.values,
        tuple(dict.fromkeys([*notes, *found.notes, *golden.notes])),
        shared_digits(tally.findings),
    )

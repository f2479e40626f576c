"""`audit`: from a file or arrays to a verdict on each of its tables."""

import gc
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from certquad import progress
from certquad.auditor.catalogue import Catalogue
from certquad.auditor.checks import rows, series
from certquad.auditor.checks.constants import with_constants
from certquad.auditor.checks.facts import Facts
from certquad.auditor.decision import decide
from certquad.auditor.identify.claim import Claim, make_claim
from certquad.auditor.identify.finding import TableSource, find_tables
from certquad.auditor.identify.matching import Matcher
from certquad.auditor.identify.scan import is_plain_data
from certquad.auditor.identify.table import Table
from certquad.auditor.judging import judge
from certquad.auditor.result import Audit, Standard
from certquad.auditor.waivers import with_waivers
from certquad.moments.resolve import resolve_weight
from certquad.moments.weight import Support
from certquad.numerics.rationals import Rational
from certquad.sheets.source import Source

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
"""An audit keeps what it makes, so the usual collections free little and take a tenth of it."""


@dataclass(frozen=True)
class Options:
    """What the user claims of a file's tables, and what they must reach to pass."""

    claim: Claim = field(default_factory=Claim)
    standard: Standard = field(default_factory=Standard)
    nodes: str | None = None
    weights: str | None = None


def audit(table: TableSource, weight: Any = None, *, verify: bool = True, **options: Any) -> Audit:
    """Find the quadrature tables in a file, recognise each, and grade its digits.

    table: a path, "-" for standard input, or the pair (nodes, weights).
    weight, options: those of `make_options`.
    verify: run the independent verifier on the certificates of the reference values.

    The result is true if every table passes. Raises InputError if there is no table.
    """
    return audit_file(table, make_options(weight, **options), Catalogue(verify)).require_table()


def make_options(
    weight: Any = None,
    *,
    rule: str | None = None,
    add: int | str | Iterable[int] | None = None,
    fixed_nodes: str | Iterable[Rational] = (),
    degree: int | None = None,
    any_mass: bool = False,
    digits: int | None = None,
    min_digits: int | None = None,
    fail_on: str = "imprecise",
    nodes: str | None = None,
    weights: str | None = None,
    **weight_options: Any,
) -> Options:
    """Check what the user gave. Raises InputError.

    weight, weight_options: the weight function, as for `generate`. Inferred if not given.
    rule, add, fixed_nodes, degree: what the tables are claimed to be.
    any_mass: a factor that all weights of a table share is meant.
    digits: an imprecise table passes if so many of its significant digits hold.
    min_digits: a table fails unless so many hold, even if it is correct as printed.
    fail_on: "wrong" lets imprecise tables pass.
    nodes, weights: the names of the arrays to use, where pairing them is ambiguous.
    """
    standard = Standard.of(digits, min_digits, fail_on)
    given = {name: value for name, value in weight_options.items() if _is_given(value)}
    function = interval = None
    if weight is None and given.keys() == {"interval"}:
        interval = Support.parse(given["interval"], "--interval")
    elif weight is not None or given:
        function = resolve_weight(weight, **given)
    claim = make_claim(function, interval, rule, add, fixed_nodes, degree)
    return Options(replace(claim, any_mass=bool(any_mass)), standard, nodes, weights)


@contextmanager
def _rare_collections() -> Iterator[None]:
    first, *others = gc.get_threshold()
    if not 0 < first < _OBJECTS_BETWEEN_COLLECTIONS:  # they are off, or another thread did this
        yield
        return
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, *others)
    try:
        yield
    finally:
        gc.set_threshold(first, *others)


@_rare_collections()
def audit_file(source: TableSource, options: Options, catalogue: Catalogue) -> Audit:
    """The audit of one file or pair of arrays; `Audit.has_table` says if it found anything.

    One catalogue may serve many files, and then makes and verifies each reference once.
    Raises InputError if the file cannot be read.
    """
    matcher = Matcher(options.claim, catalogue)
    is_chosen = bool(options.nodes or options.weights)
    trusts_names = is_chosen or options.claim.is_made
    if isinstance(source, str | os.PathLike) and not trusts_names and is_plain_data(source):
        return Audit((), sources=(Source(os.fspath(source), b""),))
    with np.errstate(all="ignore"):  # floats only guess, and a guess may overflow
        contents = find_tables(source, options.nodes, options.weights, matcher, trusts_names)
        facts = _facts_of(contents.tables, matcher, catalogue)
    for table, question in () if options.weights else rows.unused_entries(contents.tables):
        facts[table].questions.append(question)
    results = tuple(decide(facts[table]) for table in contents.tables)
    accounted = frozenset(
        number.origin
        for table, result in zip(contents.tables, results, strict=True)
        if result.digits is not None or result.verdict == "consistent"
        for number in table.nodes + table.weights
    )
    standard = options.standard
    audit = Audit(
        results,
        contents.skipped,
        standard.digits,
        contents.sources,
        standard.min_digits,
        standard.fail_on,
        accounted=accounted,
    )
    return with_waivers(with_constants(audit, catalogue))


def _is_given(option: object) -> bool:
    return option is not None and option is not False


def _facts_of(
    tables: Sequence[Table], matcher: Matcher, catalogue: Catalogue
) -> dict[Table, Facts]:
    """The largest first: a nested rule's last level says what its others are, and serves them."""
    groups = series.by_series(tables)
    expected: dict[Table, Claim | None] = {}
    for group in groups:
        rule = series.expected_rule([matcher.known.get(table) for table in group])
        expected |= dict.fromkeys(group, rule)

    def size(table: Table) -> tuple[int, int]:
        return len(table), max(number.digits for number in table.weights)

    facts = {}
    for i, table in enumerate(sorted(tables, key=size, reverse=True)):
        with progress.within("table", i, len(tables)):
            progress.report("recognising", 0, 1)
            facts[table] = judge(table, matcher, catalogue, expected[table])
    for group in groups:
        series.question_series([facts[table] for table in group], matcher.claim)
    return facts

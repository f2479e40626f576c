"""`audit`: from a file or arrays to a verdict on each of its tables."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from certquad import progress
from certquad.auditor.catalogue import Catalogue
from certquad.auditor.constants import with_constants
from certquad.auditor.doubts import with_doubts
from certquad.auditor.judging import Judge
from certquad.auditor.result import Audit, Standard, TableAudit
from certquad.moments.resolve import resolve_weight
from certquad.moments.weight import Support
from certquad.numerics.rationals import Rational
from certquad.recognition.claim import Claim, make_claim
from certquad.recognition.match import Match
from certquad.tables.evidence import Evidence
from certquad.tables.finding import TableSource, find_tables
from certquad.tables.table import Table

_NEIGHBOURS = 12
"""So many of the tables near one suggest what it is."""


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


def audit_file(source: TableSource, options: Options, catalogue: Catalogue) -> Audit:
    """The audit of one file or pair of arrays; `Audit.has_table` says if it found anything.

    One catalogue may serve many files, and then makes and verifies each reference once.
    Raises InputError if the file cannot be read.
    """
    claim = options.claim
    with np.errstate(all="ignore"):  # floats only guess, and a guess may overflow
        contents = find_tables(source, options.nodes, options.weights, Evidence(claim, catalogue))
        results = with_doubts(contents.tables, _judged(contents.tables, claim, catalogue))
    results = _with_odd_ones_noted(contents.tables, results)
    accounted = frozenset(
        number.origin
        for table, result in zip(contents.tables, results, strict=True)
        if result.rule
        for number in table.nodes + table.weights
    )
    audit = Audit(
        tuple(results),
        contents.skipped,
        options.standard.digits,
        contents.sources,
        options.standard.min_digits,
        options.standard.fail_on,
        accounted=accounted,
    )
    return with_constants(audit, catalogue)


def _is_given(option: object) -> bool:
    return option is not None and option is not False


def _judged(tables: Sequence[Table], claim: Claim, catalogue: Catalogue) -> list[TableAudit]:
    """The largest first: a nested rule's last level says what its others are, and serves them."""
    results: dict[Table, TableAudit] = {}
    known: dict[Table, Match] = {}

    def order(table: Table) -> tuple[int, int]:
        return len(table), max(number.digits for number in table.weights)

    for i, table in enumerate(sorted(tables, key=order, reverse=True)):
        nearest = sorted(known, key=lambda other: abs(other.line - table.line))[:_NEIGHBOURS]
        judge = Judge(table, claim, catalogue, [known[other] for other in nearest])
        with progress.within("table", i, len(tables)):
            progress.report("recognising", 0, 1)
            results[table] = judge.audit()
        if judge.match and judge.match.is_firm:
            known[table] = judge.match
    return [results[table] for table in tables]


def _with_odd_ones_noted(tables: Sequence[Table], results: list[TableAudit]) -> list[TableAudit]:
    """Point out a rule or a mass that differs from those of the other branches of its routine."""
    routines: dict[object, list[int]] = defaultdict(list)
    for i, (table, result) in enumerate(zip(tables, results, strict=True)):
        weights = table.arrays[1]
        if result.rule and result.mass and weights.scope and weights.group is None:
            routines[weights.scope[:-1], weights.name.split("[")[0]].append(i)
    for members in routines.values():
        masses = {i: f"have mass {results[i].mass:.10g}" for i in members}
        # Small formulas belong to several rules at once, and towers change name as they grow.
        plain = [i for i in members if results[i].points > 3 and len(results[i].add or ()) < 2]
        for traits in (masses, {i: f"are {results[i].rule} rules" for i in plain}):
            counts = Counter(traits.values())
            for i, own in traits.items():
                usual, count = counts.most_common(1)[0]
                if count > 2 * counts[own] and len(counts) == 2:
                    note = f"Unlike this one, {count} tables beside it {usual}. Is that meant?"
                    results[i] = replace(results[i], notes=(*results[i].notes, note), is_odd=True)
    return results

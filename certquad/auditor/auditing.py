"""`audit`: from a file or arrays to a verdict on each of its tables."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from certquad import limits, progress
from certquad.auditor.catalogue import Catalogue
from certquad.auditor.doubts import with_doubts
from certquad.auditor.judging import Judge
from certquad.auditor.result import Audit, TableAudit
from certquad.moments.resolve import resolve_weight
from certquad.moments.weight import Support
from certquad.numerics.rationals import Rational
from certquad.recognition.claim import Claim, make_claim
from certquad.recognition.match import Match
from certquad.tables.evidence import Evidence
from certquad.tables.finding import TableSource, read_tables
from certquad.tables.table import Table

_NEIGHBOURS = 12
"""So many of the tables near one suggest what it is."""


def audit(
    table: TableSource,
    weight: Any = None,
    *,
    rule: str | None = None,
    add: int | str | Iterable[int] | None = None,
    fixed_nodes: str | Iterable[Rational] = (),
    degree: int | None = None,
    digits: int | None = None,
    nodes: str | None = None,
    weights: str | None = None,
    verify: bool = True,
    **weight_options: Any,
) -> Audit:
    """Find the quadrature tables in a file, recognise each, and grade its digits.

    table: a path, "-" for standard input, or the pair (nodes, weights).
    weight, weight_options: the weight function, as for `generate`. Inferred if not given.
    rule, add, fixed_nodes, degree: what the table is claimed to be.
    digits: an imprecise table passes if so many of its significant digits hold.
    nodes, weights: the names of the arrays to use, where pairing them is ambiguous.
    verify: run the independent verifier on the certificates of the reference values.

    The result is true if every table passes. Raises InputError if there is no table.
    """
    digits = None if digits is None else limits.check_digits(digits)
    options = {name: value for name, value in weight_options.items() if _is_given(value)}
    function = interval = None
    if weight is None and options.keys() == {"interval"}:
        interval = Support.parse(options["interval"], "--interval")
    elif weight is not None or options:
        function = resolve_weight(weight, **options)
    claim = make_claim(function, interval, rule, add, fixed_nodes, degree)
    catalogue = Catalogue(verify)
    with np.errstate(all="ignore"):  # floats only guess, and a guess may overflow
        contents = read_tables(table, nodes, weights, Evidence(claim, catalogue))
        results = with_doubts(contents.tables, _judged(contents.tables, claim, catalogue))
    results = _with_odd_ones_noted(contents.tables, results)
    return Audit(tuple(results), contents.skipped, digits, contents.sources)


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

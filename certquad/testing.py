"""One-line assertions on your own nodes and weights, for pytest or unittest.

Arrays may hold floats of any width, strings, Fractions, Decimals or mpmath numbers, in any order.
A failure raises AssertionError and shows the entries. Unusable input raises InputError.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from certquad import limits
from certquad.auditor.auditing import audit
from certquad.auditor.degree import examine_degree
from certquad.errors import CertquadError, InputError
from certquad.moments.resolve import resolve_weight
from certquad.moments.weight import WeightFunction
from certquad.recognition.claim import check_count
from certquad.recognition.family import Given
from certquad.recognition.setting import Setting
from certquad.regression.comparing import compare
from certquad.regression.loading import Comparable
from certquad.rules.generation import generate
from certquad.rules.rule import Formula
from certquad.tables.entries import entries_of
from certquad.tables.finding import read_tables

__all__ = ["assert_degree", "assert_matches_golden", "assert_rule"]

_SHOWN = 8


def assert_rule(
    nodes: Iterable[object],
    weights: Iterable[object],
    rule: Any = None,
    *,
    digits: int | None = None,
    ulps: float | None = None,
    normalize: bool = False,
    **request: Any,
) -> None:
    """The arrays are this rule, to so many digits or ulps, or else to their own last place.

    rule: a Formula; a Rule, a Certificate or its file, of which any level may be meant; or,
        with `add` and the other keywords of `certquad.generate`, a weight function.
    """
    __tracebackhide__ = True
    if request:
        rule = generate(rule, **request)[-1]
    elif isinstance(rule, str) and not Path(rule).is_file():
        raise InputError(
            f"there is no file {rule!r}; for a weight function, give the tower as add="
        )
    level = rule.level if isinstance(rule, Formula) else None
    assert_matches_golden(
        (nodes, weights), rule, digits=digits, ulps=ulps, level=level, normalize=normalize
    )


def assert_matches_golden(found: Comparable, golden: Comparable, **options: Any) -> None:
    """A rule, a file or the pair (nodes, weights) agrees with golden data.

    The arguments are those of `certquad.compare`.
    """
    __tracebackhide__ = True
    comparison = compare(found, golden, **options)
    if not comparison:
        raise AssertionError(str(comparison))


def assert_degree(
    nodes: Iterable[object],
    weights: Iterable[object],
    weight: Any = None,
    degree: int | None = None,
    *,
    exact: bool = False,
    digits: int = 12,
    **weight_options: Any,
) -> None:
    """The arrays integrate every polynomial of this degree, as far as their digits can tell.

    weight, weight_options: the weight function, as for `certquad.generate`.
    exact: they must also fail at the next degree.
    digits: at most so many significant digits of each entry are believed.
    """
    __tracebackhide__ = True
    if degree is None:
        raise InputError("assert_degree needs the degree")
    check_count(degree, "the degree", least=0)
    function = resolve_weight(weight, **weight_options)
    arrays = [[*column] if isinstance(column, Iterator) else column for column in (nodes, weights)]
    complaint = _degree_complaint(arrays, function, degree, exact, limits.check_digits(digits))
    if complaint:
        raise AssertionError("\n".join([complaint, *_suspects(arrays, function)]))


def _degree_complaint(
    arrays: list[Iterable[object]], weight: WeightFunction, degree: int, exact: bool, digits: int
) -> str | None:
    table = read_tables(arrays).tables[0]
    for column, numbers in (("node", table.nodes), ("weight", table.weights)):
        for number in numbers:
            if not number.finite:
                return f"{column} {number.line} is {number.text}"
    with np.errstate(all="ignore"):
        test = examine_degree(entries_of(table).cut_to(digits), Setting(Given(weight)), False)
    claim = f"expected degree {degree} for {weight.label}, but"
    if test.degree < degree and not test.is_refuted:
        return f"{claim} the digits or the moments suffice only to test degree {test.degree}"
    if test.degree < 0:
        total = sum(number.value for number in table.weights)
        return f"{claim} the weights sum to {float(total)!r}, not {float(weight.mass(64))!r}"
    if test.degree < degree:
        return (
            f"{claim} the {len(table)} points have degree {test.degree}: they miss the "
            f"next orthonormal polynomial by {test.approx_residuals[test.degree + 1]:.2g}"
        )
    if exact and (test.degree > degree or not test.is_refuted) and degree < 2 * len(table) - 1:
        return f"{claim} the digits do not refute degree {degree + 1}"
    return None


def _suspects(arrays: list[Iterable[object]], weight: WeightFunction) -> list[str]:
    """The entries to blame, if the auditor knows the rule."""
    with suppress(CertquadError):
        findings = sorted(audit(arrays, weight).findings, key=lambda finding: finding.digits)
        return [
            f"{f.column} {f.line}\n  found    {f.printed or 'nothing'}\n  correct  {f.correct}"
            for f in findings[:_SHOWN]
        ]
    return []

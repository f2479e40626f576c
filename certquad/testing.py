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
from certquad.auditor.checks.exactness import examine_degree
from certquad.auditor.identify.entries import Entries, entries_of
from certquad.auditor.identify.family import Given
from certquad.auditor.identify.finding import read_tables
from certquad.auditor.identify.setting import Setting
from certquad.auditor.result import Audit, Standard
from certquad.certificate import Certificate
from certquad.errors import CertquadError, InputError, for_the_caller
from certquad.moments.resolve import resolve_weight
from certquad.moments.weight import WeightFunction
from certquad.regression.comparing import compare
from certquad.regression.result import Comparison
from certquad.regression.sides import Comparable
from certquad.rules.generation import generate
from certquad.rules.rule import Formula, Rule

__all__ = ["assert_degree", "assert_matches_golden", "assert_rule"]

_SHOWN = 8


def assert_rule(
    nodes: Iterable[object],
    weights: Iterable[object],
    expected: Any = None,
    *,
    rule: Any = None,
    digits: int | None = None,
    ulps: float | None = None,
    normalize: bool = False,
    min_digits: int | None = None,
    fail_on: str = "imprecise",
    **request: Any,
) -> None:
    """The arrays are this rule, to so many digits or ulps, or else to their own last place.

    expected: a Formula; a Rule, a Certificate or its file, of which any level may be meant; or,
        with `add` or `points` and the other keywords of `certquad.generate`, a weight function.
    rule: with `points`, the name of a standard rule; otherwise another name for `expected`.
    min_digits, fail_on: as for `assert_matches_golden`.

    >>> assert_rule([-1, 0, 1], ["1/3", "4/3", "1/3"], "legendre", add=1, fixed_nodes=(-1, 1))
    """
    __tracebackhide__ = True
    if expected is None and "points" not in request:
        expected, rule = rule, None
    if request or rule is not None:
        expected = generate(expected, rule=rule, **request)[-1]
    elif isinstance(expected, str) and not Path(expected).is_file():
        raise InputError(
            f"there is no file {expected!r}; for a weight function, give the tower as add=, "
            "or the size as points="
        )
    assert_matches_golden(
        (nodes, weights),
        expected,
        digits=digits,
        ulps=ulps,
        level=expected.level if isinstance(expected, Formula) else None,
        normalize=normalize,
        min_digits=min_digits,
        fail_on=fail_on,
    )


def assert_matches_golden(
    found: Comparable,
    golden: Comparable,
    *,
    min_digits: int | None = None,
    fail_on: str = "imprecise",
    **options: Any,
) -> None:
    """A rule, a file or the pair (nodes, weights) agrees with golden data.

    min_digits: so many significant digits must hold, even if the entries are right as printed.
    fail_on: "wrong" lets a table pass if the audit finds only noise in its last digits.
    options: those of `certquad.compare`. A comparison that is undecided fails.
    """
    __tracebackhide__ = True
    standard = Standard.of(None, min_digits, fail_on)
    if isinstance(found, tuple | list):
        found = _reusable(found)
    comparison = compare(found, golden, **options)
    complaint, digits = [for_the_caller(str(comparison))], comparison.digits
    is_enough = digits is None or digits >= (standard.min_digits or 0)
    if not is_enough:
        complaint.append(f"Only {digits} digits hold, and min_digits is {min_digits}.")
    elif comparison:
        return
    elif _is_noise(comparison, found, golden, options):
        is_asked = any(options.get(name) is not None for name in ("digits", "ulps"))
        if standard.fail_on == "wrong" and not is_asked:
            return
        complaint.append(_advice(digits, is_asked))
    raise AssertionError("\n".join(complaint))


def assert_degree(
    nodes: Iterable[object],
    weights: Iterable[object],
    weight: Any = None,
    degree: int | None = None,
    *,
    exact: bool = False,
    digits: int = 12,
    min_digits: int | None = None,
    fail_on: str = "imprecise",
    **weight_options: Any,
) -> None:
    """The arrays integrate every polynomial of this degree, as far as their digits can tell.

    weight, weight_options: the weight function, as for `certquad.generate`.
    exact: they must also fail at the next degree.
    digits: at most so many significant digits of each entry are believed.
    min_digits: the entries must have so many, and at least so many are believed.
    fail_on: "wrong" believes fewer digits if the audit finds that the rest are noise.

    >>> assert_degree([-1, 0, 1], ["1/3", "4/3", "1/3"], "legendre", 3, exact=True)
    """
    __tracebackhide__ = True
    if degree is None:
        raise InputError("assert_degree needs the degree")
    limits.whole_number(degree, "the degree", 0)
    standard = Standard.of(None, min_digits, fail_on)
    least = standard.min_digits or 1
    digits = max(limits.check_digits(digits), least)
    function, arrays = resolve_weight(weight, **weight_options), _reusable((nodes, weights))
    entries = entries_of(read_tables(arrays).tables[0])
    if entries.digits < least and not entries.is_coarse:
        raise AssertionError(f"the entries have {entries.digits} digits, and min_digits is {least}")
    complaint = _degree_complaint(entries, function, degree, exact, digits)
    if complaint is None:
        return
    result = _audit(arrays, function, degree=degree)
    lines = [complaint, *_faulty_entries(result)]
    if result is not None and result.verdict == "imprecise":
        fewer = range(min(digits - 1, entries.most_digits), least - 1, -1)
        passing = (d for d in fewer if not _degree_complaint(entries, function, degree, exact, d))
        if holding := next(passing, None):
            if standard.fail_on == "wrong":
                return
            lines.append(_advice(holding, is_asked=False))
    raise AssertionError("\n".join(lines))


def _reusable(arrays: Iterable[Any]) -> list[Iterable[object]]:
    return [[*column] if isinstance(column, Iterator) else column for column in arrays]


def _audit(table: Any, weight: WeightFunction | None, **options: Any) -> Audit | None:
    with suppress(CertquadError):
        return audit(table, weight, **options)
    return None


def _is_noise(
    comparison: Comparison, found: Comparable, golden: Comparable, options: dict[str, Any]
) -> bool:
    """Whether the audit finds no blunder, and the drifts are no larger than the noise it finds."""
    drifts, digits = comparison.drifts, comparison.digits
    if (
        comparison.status != "drifted"
        or not digits
        or isinstance(found, Rule | Formula | Certificate)
    ):
        return False
    if any(drift.what not in ("node", "weight") for drift in drifts):
        return False
    rule = golden.rule if isinstance(golden, Formula) else golden
    names = {name: options.get(name) for name in ("nodes", "weights")}
    weight = rule.weight if isinstance(rule, Rule) else None
    result = _audit(found, weight, any_mass=bool(options.get("normalize")), **names)
    if result is None or result.verdict not in ("imprecise", "correct"):
        return False
    holding = min(table.digits or 0 for table in result.tables)
    # The two count digits from different ends of an enclosure, so they may differ by one.
    if not 0 < holding <= digits + 1:
        return False
    looser: dict[str, Any] = {**options, "digits": digits, "ulps": None}
    return bool(compare(found, golden, **looser))


def _advice(digits: int | None, is_asked: bool) -> str:
    """A tolerance that was asked for stands, whatever `fail_on` says."""
    keywords = f"digits={digits}" + ("" if is_asked else ', or fail_on="wrong"')
    return f"There is noise, but no blunder. To let the noise pass, give {keywords}."


def _degree_complaint(
    entries: Entries, weight: WeightFunction, degree: int, exact: bool, digits: int
) -> str | None:
    table = entries.table
    for column, numbers in (("node", table.nodes), ("weight", table.weights)):
        for number in numbers:
            if not number.finite:
                return f"{column} {number.line} is {number.text}"
    with np.errstate(all="ignore"):
        test = examine_degree(entries.cut_to(digits), Setting(Given(weight)), False)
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


def _faulty_entries(result: Audit | None) -> list[str]:
    """The worst entries, if the audit knows the rule."""
    findings = sorted(result.findings if result is not None else (), key=lambda f: f.digits)
    return [
        f"{f.column} {f.line}\n  found    {f.printed or 'nothing'}\n  correct  {f.correct}"
        for f in findings[:_SHOWN]
    ]

"""Reading samples: which columns hold the values and the weights, and which rows are no data."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import Any

from certquad import limits
from certquad.errors import InputError, quoted
from certquad.moments.columns import (
    ORDERS,
    ROW_NAMES,
    chosen,
    holds_words,
    is_blank,
    load_sheet,
    named,
    refuse_blank,
    stated_support,
    transposed,
)
from certquad.moments.empirical import Samples, Scaled
from certquad.moments.given import read_value
from certquad.moments.weight import Support
from certquad.sheets.literal import Ratio
from certquad.sheets.number import Number
from certquad.sheets.sheet import Column, Sheet

_SCALED_SIZE = limits.Limit("digits in a column over its common denominator", 500_000_000)
_VALUES = r"x[ik]?|values?|samples?|data|nodes?|points?|observations?"
_WEIGHTS = (
    r"w[ikt]?|wts|wgt|p[ik]?|pmf|mass|counts?|freqs?|frequency|frequencies|multiplicity|occurrences"
    r"|probs?|probability|probabilities|proportion|gewicht|anzahl|häufigkeit|poids|effectif|peso"
    r"|(?:sample|sampling|survey|case|importance|rel|relative)?(?:weights?|frequency)"
)
_STATISTICS = r"(?i)(?:all|mean|average|avg|median|min|max|count|st\.?d\.?(?:ev)?|sd|variance):?"
_LEAST_TELLING_SUM = 100
"""A last row equals the sum of the others by chance about once in so many units, or less."""
_ONE_NUMBER = re.compile(r"[-+−]?(?:[0-9]+|[1-9][0-9]{0,2}(?:[.\s'][0-9]{3})+),[0-9]+")
_CHOOSE = "choose with --column NAME, and --weight-column NAME if there are weights"


def read_samples(
    given: Any,
    support: Support | None,
    column: str | int | None = None,
    weight_column: str | int | None = None,
) -> Samples:
    """The samples in a file or in Python sequences. A column is a heading or a position from 1."""
    sheet = load_sheet(given, "samples", f"{_VALUES}|{_WEIGHTS}")
    is_bare = not any(each.heading for each in sheet.columns)
    if sheet.length == 1 and is_bare and sheet.is_file and len(sheet.columns) > 1:
        sheet = transposed(sheet)
    if weight_column is None and len(sheet.columns) == 2:
        _refuse_one_number_a_line(*sheet.columns)
    values, weights = _roles(sheet, column, weight_column)
    scaled = _scaled(values, sheet.origin)
    masses = None if weights is None else _scaled(weights, sheet.origin)[0]
    if weights and masses and min(masses) < 0:
        row = masses.index(min(masses))
        text = getattr(weights.cells[row], "text", weights.cells[row])
        raise InputError(f"{weights.places[row]}: the weight {quoted(text)} is negative")
    samples = Samples(scaled, masses, support or stated_support(sheet), sheet.origin)
    if sheet.is_file:
        _refuse_summaries(sheet, values, [scaled[0], *filter(None, [masses])])
    samples.notes += (*_said(sheet, values, weights), *sheet.notes)
    return samples


def _roles(
    sheet: Sheet, column: str | int | None, weight_column: str | int | None
) -> tuple[Column, Column | None]:
    """The column of the values, and that of the weights if there is one."""
    weights = None if weight_column is None else chosen(sheet, weight_column, "--weight-column")
    if column is not None:
        values = chosen(sheet, column, "--column")
        if values is weights:
            raise InputError(f"--column and --weight-column both name {values}")
        return values, weights
    known = f"{_VALUES}|{_WEIGHTS}"
    columns = [c for c in sheet.columns if re.fullmatch(known, c.name) or not holds_words(c)]
    if weights is None and len(columns) > 1:
        weights = named(replace(sheet, columns=columns), _WEIGHTS)
    others = [c for c in columns or sheet.columns if c is not weights]
    has_headings = any(c.heading for c in sheet.columns)
    if has_headings and others and _names_rows(others[0], alone=len(others) == 1):
        if len(others) == 1 and weights and weight_column is None:
            return weights, None  # such as id, weight
        others = others[1:] or others
    marked = [c for c in others if re.fullmatch(_VALUES, c.name)]
    if len(others) == 1 and not marked:
        blank = [c for c in sheet.columns if c.heading and c not in columns and _is_empty(c)]
        for each in blank:  # it may well be the one that was meant
            raise InputError(f"{each.places[0]}: {each} is blank; fill it in, or {_CHOOSE}")
    if len(others) == 1:
        return others[0], weights
    if len(marked) == 1 and (weights or len(others) > 2 or _is_key(others[0], marked[0])):
        return marked[0], weights
    if len(others) == 2 and not has_headings and weights is None:
        return others[0], others[1]
    found = ", ".join(map(str, others[:5]))
    raise InputError(
        f"{others[0].places[0] if others else sheet.origin}: there are {len(others)} columns of "
        f"numbers ({found}), and the headings do not say which is which; {_CHOOSE}"
    )


def _names_rows(column: Column, alone: bool) -> bool:
    """Whether a first column only numbers the rows. Alone beside weights, k or n holds values."""
    if re.fullmatch(ROW_NAMES, column.name) or column.position != 1:
        return column.position == 1
    if column.heading and not re.fullmatch(ORDERS, column.name):
        return False
    if alone and not column.heading and _steps(column) == {1}:
        raise InputError(f"{column.places[0]}: column 1 may be values or row names; {_CHOOSE}")
    return not alone and (not column.heading or _steps(column) == {1})


def _steps(column: Column) -> set[Any]:
    """The differences between its first numbers."""
    cells = (cell.value if isinstance(cell, Number) else cell for cell in column.cells[:1000])
    return {b - a for a, b in pairwise(cell for cell in cells if hasattr(cell, "__sub__"))}


def _is_key(column: Column, values: Column) -> bool:
    """Whether it stands before the values and only rises, as times do and weights do not."""
    return column.position < values.position and all(step > 0 for step in _steps(column))


def _is_empty(column: Column) -> bool:
    return all(map(is_blank, column.cells[:1000]))


def _refuse_one_number_a_line(first: Column, second: Column) -> None:
    """Lines such as 2,5 or 1.250,5 may be one number each, unless the headings show two columns.

    A heading with a unit, such as "Length, mm" or "Weight,kg", does not.
    """
    for left, right in islice(zip(first.cells, second.cells, strict=True), 1000):
        if not (isinstance(left, Number) and isinstance(right, Number) and left.source):
            return
        source = left.source
        if not _ONE_NUMBER.fullmatch(source.text, left.start, right.end):
            return
    has_roles = re.fullmatch(_VALUES, first.name) and re.fullmatch(_WEIGHTS, second.name)
    is_spaced = f"{first.heading}, {second.heading}" in source.text[: first.cells[0].start]
    is_measure = re.fullmatch(_WEIGHTS, first.name) and not re.fullmatch(_VALUES, second.name)
    if (first.heading or second.heading) and (has_roles or not (is_spaced or is_measure)):
        return
    raise InputError(
        f"{first.places[0]}: the comma may mark decimals or thousands, or part a value from its "
        "weight; head the file with the line `value` or `value,weight`, or give --weight-column"
    )


def _refuse_summaries(sheet: Sheet, values: Column, used: Sequence[list[int]]) -> None:
    """A row of totals or statistics, known by its label or by its numbers, is no sample."""
    last = sheet.length - 1
    labels = [c.cells[last] for c in sheet.columns if isinstance(c.cells[0], str) and c.cells[0]]
    rows = [*sheet.totals] if 2 * len(sheet.totals) <= sheet.length else []
    if any(re.fullmatch(_STATISTICS, str(label)) for label in labels):
        rows.append(last)
    is_unlabelled = any(label == "" for label in labels)
    for numbers in used:
        is_sum = last >= 3 and numbers[-1] == sum(numbers[:-1]) != 0
        if is_sum and (is_unlabelled or abs(numbers[-1]) >= _LEAST_TELLING_SUM):
            rows.append(last)
    if rows:
        raise InputError(
            f"{values.places[min(rows)]}: this row seems to be a total or a statistic of the "
            "others; delete it or start it with #, or if it is a sample, move or rename it"
        )


def _said(sheet: Sheet, values: Column, weights: Column | None) -> list[str]:
    """The sentence that says which columns were taken, where there was a choice."""
    if len(sheet.columns) == 1 and not values.heading:
        return []
    text = f"The samples are {values}" + (f", and the weights are {weights}" if weights else "")
    unused = [c for c in sheet.columns if c not in (values, weights) and not holds_words(c)]
    return [text + (f"; not used: {', '.join(map(str, unused[:8]))}." if unused else ".")]


def _scaled(column: Column, origin: str) -> Scaled:
    """The column as integers over one common denominator, which keeps a long file light."""
    refuse_blank(column)
    count = len(column.cells)
    ratios = [column.quick(row) or _ratio(column, row) for row in range(count)]
    common, denominators = 1, {denominator for _, denominator in ratios}
    for denominator in denominators:
        common = math.lcm(common, denominator)
        _SCALED_SIZE.check(count * common.bit_length() * 3 // 10, origin)
        limits.PARAMETER_LENGTH.check(common.bit_length() * 3 // 100, origin)
    factors = {denominator: common // denominator for denominator in denominators}
    return [numerator * factors[denominator] for numerator, denominator in ratios], common


def _ratio(column: Column, row: int) -> Ratio:
    value = read_value(column.cells[row], column.places[row], True)
    if not value.is_exact:
        raise InputError(f"{value.place}: {quoted(value.text)} is not one rational number")
    return value.enclosure.lower.as_integer_ratio()

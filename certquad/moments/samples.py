"""Data, with optional weights, as a discrete measure of mass 1."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import Any

from flint import fmpq

from certquad import limits, progress
from certquad.errors import InputError, counted, printable, quoted
from certquad.moments.columns import (
    is_index_name,
    is_path,
    load_table,
    plain_name,
    python_columns,
    refuse_in_rows,
    stated_support,
)
from certquad.moments.given import read_value
from certquad.moments.scaled import ScaledWeight
from certquad.moments.weight import Support
from certquad.numerics.rationals import parse_parameter
from certquad.numerics.rounding import decimal_text
from certquad.reading.cells import PLUS_MINUS
from certquad.reading.table import Table

Scaled = tuple[list[int], int]
"""Numerators, and their common denominator."""

_CHUNK = 4096
"""Samples whose powers are held at one time."""
_PLUS_MINUS = re.compile(PLUS_MINUS)
_VALUES = re.compile(r"x[ik]?|t|values?|samples?|data|nodes?|points?|observations?")
_WEIGHTS = re.compile(
    r"w[ikt]?|p[ik]?|weights?|counts?|freq|frequency|frequencies|prob|probability|probabilities|mass"
)


class Samples(ScaledWeight):
    """Σ w_i δ(t - x_i) / Σ w_i, with exact moments."""

    is_exact = True

    def __init__(
        self, values: Scaled, weights: list[int] | None, support: Support | None, origin: str
    ) -> None:
        numerators, denominator = values
        masses = Counter(numerators if weights is None else ())
        for x, w in zip(numerators, weights or (), strict=False):
            if w:
                masses[x] += w
        if not masses:
            raise InputError(f"{origin}: every weight is 0")
        least, most = min(masses), max(masses)
        a, b = (parse_parameter(Fraction(x, denominator), origin) for x in (least, most))
        self.support = support or (Support(a, b) if a < b else Support(None, None))
        for end in (a, b):
            if end not in self.support:
                raise InputError(
                    f"{origin}: the sample {decimal_text(end, 17)} lies outside {support}"
                )
        self.origin, self.centre = origin, (a + b) / 2
        self.label = counted(len(numerators), "sample")
        # In units of 1 / (2 denominator), the distances from the centre are whole.
        self._distances, self._unit = [2 * x - least - most for x in masses], 2 * denominator
        self._masses, self._sums = list(masses.values()), list[int]()
        self._bits = max(self._unit, most - least).bit_length()
        kind = "equal weights" if weights is None else "their weights"
        self.notes = (
            f"Read {self.label}, {len(masses)} distinct, exactly, with {kind} scaled to mass 1.",
        )

    def check_request(self, points: int, moments: int) -> None:
        if points > len(self._masses):
            raise InputError(
                f"{self.origin}: the tower has {points} nodes, more than the "
                f"{counted(len(self._masses), 'distinct sample')}"
            )
        size = self._bits * moments * 6 // 10
        limits.NUMBER_LENGTH.check(size, f"{self.origin}, moment {moments - 1}")

    def unscaled_rationals(self, count: int) -> list[fmpq]:
        if count > len(self._sums):
            self._sums += self._power_sums(len(self._sums), count)
        return [total / fmpq(self._unit) ** k for k, total in enumerate(self._sums[:count])]

    def _power_sums(self, start: int, stop: int) -> list[int]:
        """Σ w_i d_i^k for start <= k < stop."""
        sums, size = [0] * (stop - start), len(self._masses)
        for at in range(0, size, _CHUNK):
            progress.report("moments of the samples", at, size)
            distances = self._distances[at : at + _CHUNK]
            terms = [
                w * d**start for w, d in zip(self._masses[at : at + _CHUNK], distances, strict=True)
            ]
            for k in range(stop - start):
                terms = list(map(mul, terms, distances)) if k else terms
                sums[k] += sum(terms)
        return sums


def read_samples(given: Any, support: Support | None) -> Samples:
    """The samples in a file or in Python sequences."""
    if not is_path(given):
        return _from_python(given, support)
    table = load_table(given)
    refuse_in_rows(table, _PLUS_MINUS, "has no place in samples, which are taken exactly")
    origin, support = printable(table.source.name), support or stated_support(table)
    if len(table.rows) == 1 and not table.header:
        row = [table.number(0, j) for j in range(table.width)] if table.width < 3 else table.rows[0]
        return Samples(_scaled(row, origin + ", entry {}", 1), None, support, origin)
    values, weights = _roles(_headings(table), origin)
    if weights is None:
        return Samples(table.scaled_column(values), None, support, origin)
    masses = table.scaled_column(weights)[0]
    if min(masses) < 0:
        number = table.number(masses.index(min(masses)), weights)
        raise InputError(f"{number.place}: the weight {quoted(number.text)} is negative")
    samples = Samples(table.scaled_column(values), masses, support, origin)
    source = f"column {weights + 1}" + (
        f", {quoted(table.header[weights])}" if table.header else ""
    )
    samples.notes += (f"The weights are {source}.",)
    return samples


def _headings(table: Table) -> dict[int, str]:
    """The columns that hold numbers, less row names, and their headings."""
    first = table.rows[:20]
    return {
        j: plain_name(name)
        for j, name in enumerate(table.header or [""] * table.width)
        if table.width == 1
        or _VALUES.fullmatch(plain_name(name))
        or _WEIGHTS.fullmatch(plain_name(name))
        or (
            not all(isinstance(row[j], str) for row in first)
            and not (j == 0 and table.header and (not name or is_index_name(plain_name(name))))
        )
    }


def _roles(headings: dict[int, str], origin: str) -> tuple[int, int | None]:
    """The column of the values, and that of the weights if there is one."""
    if len(headings) == 1:
        return next(iter(headings)), None
    weights = [j for j, name in headings.items() if _WEIGHTS.fullmatch(name)]
    others = [j for j in headings if j not in weights]
    values = [j for j in others if _VALUES.fullmatch(headings[j])]
    if len(weights) == 1 and (len(values) == 1 or len(others) == 1):
        return (values or others)[0], weights[0]
    if len(headings) == len(others) == 2 and values in ([], others[:1]):
        return others[0], others[1]
    if not weights and len(values) == 1:
        return values[0], None
    raise InputError(
        f"{origin}: expected a column of samples and perhaps one of weights, and found "
        f"{len(headings)} columns of numbers; head them value and weight to say which is which"
    )


def _from_python(given: Any, support: Support | None) -> Samples:
    columns = python_columns(given, "samples")
    values, weights = _roles({j: name for j, (name, _) in enumerate(columns)}, "samples")
    data, masses = _scaled(columns[values][1], "samples[{}]", 0), None
    if weights is not None:
        masses = _scaled(columns[weights][1], "samples, weight[{}]", 0)[0]
        if len(masses) != len(data[0]):
            raise InputError(f"samples: {len(data[0])} values have {len(masses)} weights")
        if min(masses) < 0:
            raise InputError(f"samples, weight[{masses.index(min(masses))}]: it is negative")
    return Samples(data, masses, support, "samples")


def _scaled(items: Sequence[Any], place: str, first: int) -> Scaled:
    """`place` ends in a slot for the position, which counts from `first`."""
    before, _, after = place.rpartition("{}")

    def ratio(i: int, x: Any) -> tuple[int, int]:
        if type(x) is int or (isinstance(x, float) and math.isfinite(x)):
            return x.as_integer_ratio()
        value = read_value(x, f"{before}{i}{after}", True)
        if not value.is_exact:
            raise InputError(f"{value.place}: {quoted(value.text)} is not one rational number")
        return value.enclosure.lower.as_integer_ratio()

    ratios = [ratio(i, x) for i, x in enumerate(items, first)]
    common = 1
    for denominator in {denominator for _, denominator in ratios}:
        common = math.lcm(common, denominator)
        limits.PARAMETER_LENGTH.check(common.bit_length() * 3 // 100, f"{before}{after}")
    return [numerator * (common // denominator) for numerator, denominator in ratios], common

"""How far each printed number may lie from the value that it stands for."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from statistics import median_low

import numpy as np

from certquad.numerics.rounding import decimal_exponent
from certquad.reading.number import Number
from certquad.recognition.approx import Floats, excess_power
from certquad.tables.table import Table

FEW_DIGITS = 3
"""An entry of at most so many significant digits may have dropped its trailing zeros."""
EXACT_DIGITS = 30
"""What is meant exactly is checked to this many digits, or to those of its table if more."""
TEN = Fraction(10)


@dataclass(frozen=True)
class Entry:
    number: Number
    value: Fraction
    unit: Fraction
    """Its own last place; 0 if it is meant exactly."""
    digits: int
    allowance: Fraction
    """The error that it may have: `unit`, or less if it has very few digits."""

    @property
    def is_short(self) -> bool:
        return self.allowance != self.unit


@dataclass(frozen=True, eq=False)
class Entries:
    """The two columns of a table, with their allowances."""

    table: Table
    nodes: tuple[Entry, ...]
    weights: tuple[Entry, ...]
    digits: int
    """The usual number of significant digits."""
    is_coarse: bool
    """No entry has three digits, so nothing tells a rounded entry from an exact one."""

    def __len__(self) -> int:
        return len(self.nodes)

    @cached_property
    def x(self) -> Floats:
        return floats_of(self.table.nodes)

    @cached_property
    def w(self) -> Floats:
        """Without the `excess_power` of their sum, so that they fit floats."""
        if self._excess == 1:
            return floats_of(self.table.weights)
        return floats_of([replace(n, value=n.value / self._excess) for n in self.table.weights])

    @cached_property
    def _excess(self) -> Fraction:
        sizes = np.abs(np.nan_to_num(floats_of(self.table.weights), posinf=1e300, neginf=1e300))
        if ((sizes > 1e-200) & (sizes < 1e200)).any() and np.sum(sizes > 1e200) < 2:
            return Fraction(1)
        total = Fraction(sum(abs(entry.value) for entry in self.weights) or 1)
        return TEN ** excess_power(math.log10(total.numerator) - math.log10(total.denominator))

    @cached_property
    def dx(self) -> Floats:
        return np.array([to_float(entry.allowance) for entry in self.nodes])

    @cached_property
    def dw(self) -> Floats:
        return np.array([to_float(entry.allowance / self._excess) for entry in self.weights])

    @cached_property
    def is_evenly_spaced(self) -> bool:
        """Whether the nodes are, and each of them has a weight."""
        steps = np.diff(np.sort(self.x))
        if not (len(steps) and self.w.all()):
            return False
        return bool(np.ptp(steps) <= min(4 * self.dx.max(), steps.max() / 10) + 1e-11 * steps.max())

    @cached_property
    def fits_anything(self) -> bool:
        """One row is a rule on some simple interval, and so are two round nodes of mass 1."""
        is_round = all(1000 % node.value.denominator == 0 for node in self.nodes)
        return len(self) < 2 or (len(self) == 2 and is_round and bool(self.w.sum() == 1))

    @cached_property
    def most_digits(self) -> int:
        entries = self.nodes + self.weights
        exact = self.is_coarse or any(entry.number.form == "closed" for entry in entries)
        return max(EXACT_DIGITS if exact else 17, *(entry.digits for entry in entries))

    def as_rounded(self) -> "Entries":
        """With every short decimal taken to be rounded, to one place at least."""
        return self._allowing(lambda entry: min(entry.unit, Fraction(1, 10)))

    def cut_to(self, digits: int) -> "Entries":
        """With no more than so many significant digits of any entry believed."""
        largest = max(abs(entry.value) for entry in self.nodes) or Fraction(1)
        return self._allowing(
            lambda e: last_place(e.value or largest, digits) if e.unit else e.unit
        )

    def _allowing(self, error: Callable[[Entry], Fraction]) -> "Entries":
        nodes, weights = (
            tuple(replace(entry, allowance=max(entry.allowance, error(entry))) for entry in column)
            for column in (self.nodes, self.weights)
        )
        return replace(self, nodes=nodes, weights=weights)


def entries_of(table: Table) -> Entries:
    nodes = [_as_printed(number) for number in table.nodes]
    weights = [_as_printed(number) for number in table.weights]
    both = _long(nodes + weights, least_count=1)
    digits = median_low(entry.digits for entry in both) if both else EXACT_DIGITS
    return Entries(
        table,
        _with_allowances(nodes, _long(nodes, least_count=3) or both),
        _with_allowances(weights, _long(weights, least_count=3) or both),
        digits,
        is_coarse=not both,
    )


def _as_printed(number: Number) -> Entry:
    value, unit, digits = number.value, number.unit, number.digits
    if number.exact or not number.finite or (number.form == "binary" and value == 0):
        unit, digits = Fraction(0), 0
    elif number.form == "binary" and number.bits == 53 and math.isfinite(to_float(value)):
        # A float64 is judged as the text that spells it, so that both get one verdict.
        spelled = Decimal(repr(float(value))).normalize()
        _, figures, exponent = spelled.as_tuple()
        value, unit, digits = Fraction(spelled), TEN ** int(exponent), len(figures)
    return Entry(number, value, unit, digits, unit)


def _long(entries: Sequence[Entry], least_count: int) -> list[Entry]:
    """The entries that show how many digits the table keeps."""
    long = [entry for entry in entries if entry.digits > FEW_DIGITS]
    middling = [entry for entry in entries if entry.digits == FEW_DIGITS]
    if not long and len({abs(entry.value) for entry in middling}) >= least_count:
        return middling
    return long


def _with_allowances(column: Sequence[Entry], long: Sequence[Entry]) -> tuple[Entry, ...]:
    """A short entry is held to the decimals or the significant digits of the long ones."""
    digits = median_low(entry.digits for entry in long) if long else EXACT_DIGITS
    units = Counter(entry.unit for entry in long)
    finest = min(units, default=TEN**-EXACT_DIGITS)
    judged = []
    for entry in column:
        if entry.digits > FEW_DIGITS or 0 < len(long) <= 2 * units[entry.unit]:
            judged.append(entry)
            continue
        if entry.value == 0:
            allowance = finest
        elif entry.number.form == "closed":
            allowance = last_place(entry.value, max(digits, EXACT_DIGITS))
        else:
            allowance = max(finest, last_place(entry.value, digits))
        judged.append(replace(entry, allowance=min(allowance, entry.unit or allowance)))
    return tuple(judged)


def last_place(x: Fraction, digits: int) -> Fraction:
    """One unit of the last of so many significant digits of x."""
    return TEN ** (decimal_exponent(x) + 1 - digits)


def to_float(x: Fraction) -> float:
    try:
        return float(x)
    except OverflowError:
        return math.inf if x > 0 else -math.inf


def floats_of(column: Sequence[Number]) -> Floats:
    return np.array([to_float(n.value) if n.finite else math.nan for n in column])

"""How far each printed number may lie from the value that it stands for."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import starmap
from statistics import median_low

import numpy as np

from certquad.auditor.identify.approx import Floats, excess_power, to_float
from certquad.auditor.identify.rows import Rows
from certquad.auditor.identify.table import Table
from certquad.numerics.rounding import decimal_exponent, spelling_digits
from certquad.sheets.literal import power_of_ten
from certquad.sheets.number import Number

FEW_DIGITS = 3
"""An entry of at most so many significant digits may have dropped its trailing zeros."""
EXACT_DIGITS = 30
"""What is meant exactly is checked to this many digits, or to those of its table if more."""
_COMMENT_LENGTH = 4000
"""So much of the head of a file, or of a comment, is searched for the name of a weight function."""


@dataclass(slots=True)
class Entry:
    """A number with the error that it may have. Tables share entries, so none is changed."""

    number: Number
    value: Fraction
    unit: Fraction
    """Its own last place; 0 if it is meant exactly."""
    digits: int
    allowance: Fraction
    """The error that it may have: `unit`, or less if it has very few digits."""

    @property
    def is_short(self) -> bool:
        """Whether it is held to more digits than it prints."""
        return self.allowance is not self.unit and self.allowance != self.unit

    @property
    def spelled_bits(self) -> int:
        """The binary format of which it may be the shortest spelling, or 0."""
        number = self.number
        is_single = 24 in (number.bits, number.stored and number.stored.bits)
        bits = 24 if is_single and self.digits <= spelling_digits(24) else 53
        is_text = number.form != "closed" and number.bits in (0, bits)
        return bits if is_text and self.digits <= spelling_digits(bits) else 0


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
    def rows(self) -> Rows:
        """The table in floats. The weights are without the `excess_power` of their sum."""
        table = self.table
        x, w = floats_of(table.nodes), floats_of(table.weights)
        excess = self._excess(w)
        dx, dw = (np.array([to_float(e.allowance) for e in c]) for c in (self.nodes, self.weights))
        if excess != 1:
            w = floats_of(
                [replace(number, value=number.value / excess) for number in table.weights]
            )
            dw = np.array([to_float(entry.allowance / excess) for entry in self.weights])
        is_half = False if table.stated_size == len(table) else None
        comments = [array.context for array in table.arrays]
        comments += [source.text for source in [table.nodes[0].source] if source]
        return Rows(
            np.cos(x) if table.has_angles else x,
            w,
            dx,
            dw,
            digits=self.digits,
            most_digits=self.most_digits,
            is_coarse=self.is_coarse,
            is_half=any(node.plus_minus for node in table.nodes) or is_half,
            interval=table.arrays[0].interval if table.arrays else None,
            comments=tuple(dict.fromkeys(text[:_COMMENT_LENGTH] for text in comments)),
        )

    def _excess(self, w: Floats) -> Fraction:
        sizes = np.abs(w)
        if ((sizes > 1e-200) & (sizes < 1e200)).any() and np.sum(sizes > 1e200) < 2:
            return Fraction(1)
        total = Fraction(sum(abs(entry.value) for entry in self.weights) or 1)
        size = math.log10(total.numerator) - math.log10(total.denominator)
        return power_of_ten(excess_power(size))

    @cached_property
    def most_digits(self) -> int:
        """The digits to which the true values must be known."""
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


def entries_of(table: Table, known: dict[Number, Entry] | None = None) -> Entries:
    """Each entry may be off by one unit of its last place, unless it is short among long ones.

    known: keeps what each number is by itself, for the next table that is tried on it.
    """
    known = {} if known is None else known
    known.update((n, _as_printed(n)) for n in table.nodes + table.weights if n not in known)
    nodes, weights = ([known[n] for n in column] for column in (table.nodes, table.weights))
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
        value, unit, digits = Fraction(spelled), power_of_ten(int(exponent)), len(figures)
    return Entry(number, value, unit, digits, unit)


def _long(entries: Sequence[Entry], least_count: int) -> list[Entry]:
    """The entries that show how many digits the table keeps."""
    long = [entry for entry in entries if entry.digits > FEW_DIGITS]
    middling = [entry for entry in entries if entry.digits == FEW_DIGITS]
    if not long and len({abs(entry.value) for entry in middling}) >= least_count:
        return middling
    return long


def _with_allowances(column: Sequence[Entry], long: Sequence[Entry]) -> tuple[Entry, ...]:
    """A short entry is held to the decimals or the significant digits of the long ones.

    It is short if it has very few digits, or fewer than half as many as they have.
    """
    digits = median_low(entry.digits for entry in long) if long else EXACT_DIGITS
    if all(entry.digits > FEW_DIGITS and 2 * entry.digits >= digits for entry in column):
        return tuple(column)
    units = Counter(entry.unit.as_integer_ratio() for entry in long)  # Fractions hash slowly
    finest = min(starmap(Fraction, units), default=power_of_ten(-EXACT_DIGITS))
    judged = []
    for entry in column:
        is_long = entry.digits > FEW_DIGITS and 2 * entry.digits >= digits
        if is_long or 0 < len(long) <= 2 * units[entry.unit.as_integer_ratio()]:
            judged.append(entry)
            continue
        if entry.value == 0:
            allowance = finest
        elif entry.number.form == "closed":
            allowance = last_place(entry.value, max(digits, EXACT_DIGITS))
        else:
            allowance = max(finest, last_place(entry.value, digits))
        allowance = min(allowance, entry.unit or allowance)
        judged.append(Entry(entry.number, entry.value, entry.unit, entry.digits, allowance))
    return tuple(judged)


def last_place(x: Fraction, digits: int) -> Fraction:
    """One unit of the last of so many significant digits of x."""
    return power_of_ten(decimal_exponent(x) + 1 - digits)


def floats_of(column: Sequence[Number]) -> Floats:
    """The nearest floats, with NaN for an entry that is not finite."""
    return np.array([to_float(n.value) if n.finite else math.nan for n in column])

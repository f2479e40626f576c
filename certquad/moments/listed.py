"""Moments that a user supplies: in a file, in a list, or as a function of the order."""

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from certquad.errors import InputError, printable, quoted
from certquad.moments.columns import (
    ORDERS,
    chosen,
    in_order,
    load_short_sheet,
    named,
    stated_support,
    transposed,
)
from certquad.moments.given import (
    ENCLOSED,
    GivenWeight,
    Value,
    describe,
    mpf_bits,
    needed_support,
    read_column,
    read_value,
    typed_mass,
)
from certquad.moments.shifting import shift_balls, shift_exact
from certquad.moments.weight import Support
from certquad.numerics.balls import precision
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import to_fmpq
from certquad.sheets.sheet import Column, Sheet

_PROBED = 12
"""So many orders show whether moments are symmetric, and in what form a function gives them."""
_VALUE = r"(raw|power|exact)?(m|mu|moments?|mom|values?|mid|midpoint)[knij]?"
_RADIUS = r"rad|radius|radii|err|error|errors|uncertainty|pm|tol|tolerance"
_LOWER, _UPPER = "lower|lo|low|min", "upper|hi|high|max"
_HEADINGS = f"{_VALUE}|{_RADIUS}|{_LOWER}|{_UPPER}"
_NOT_POWERS = "cumulant|factorial"
_BESIDE = f"{ORDERS}|{_RADIUS}"


class ListedMoments(GivenWeight):
    """∫ t^k ρ(t) dt for k = 0, 1, ..."""

    label = "given moments"

    def __init__(self, values: list[Value], support: Support, origin: str) -> None:
        self.values, self.support, self.origin = values, support, origin
        self.take_values(values, values[0])
        self.notes = (describe(values, "moments"),)
        if self.is_exact and len(values) > 3:
            self.centre = self._centre_of_exact()

    def _centre_of_exact(self) -> Fraction:
        """The mean, if the first moments are symmetric about it. Any centre is correct."""
        mean = self.values[1].enclosure.lower / self.values[0].enclosure.lower
        first = [to_fmpq(value.enclosure.lower) for value in self.values[:_PROBED]]
        symmetric = all(m == 0 for m in shift_exact(first, -to_fmpq(mean))[1::2])
        return mean if symmetric else self.support.nearest(Fraction(0))

    def unscaled_rationals(self, count: int) -> list[fmpq]:
        moments = [to_fmpq(value.enclosure.lower) for value in self.values[:count]]
        return shift_exact(moments, -to_fmpq(self.centre))

    def unscaled_moments(self, count: int) -> list[arb]:
        return shift_balls([value.ball() for value in self.values[:count]], -to_fmpq(self.centre))


def read_moments(
    given: Any, support: Support | None, exact: bool, column: str | int | None = None
) -> ListedMoments:
    """The moments in a file or a sequence. `column` is a heading, or a position from 1."""
    values, sheet = read_values(given, exact, column)
    support = needed_support(support or stated_support(sheet), "--moments")
    weight = ListedMoments(values, support, sheet.origin)
    weight.moment_count = len(values)
    weight.notes += sheet.notes
    weight.screen(values)
    return weight


def read_values(given: Any, exact: bool, column: str | int | None) -> tuple[list[Value], Sheet]:
    """The numbers in a file or a sequence by their order, and the sheet that holds them."""
    sheet = load_short_sheet(given, "moments", _HEADINGS)
    if sheet.gaps:
        raise InputError(
            f"{sheet.gaps[0]}: a blank line may be a missing moment, which would shift the orders "
            "after it; fill it in, or take it out"
        )
    if column is not None:
        moments = chosen(sheet, column, "--column")
        kept = [c for c in sheet.columns if c is not moments and re.fullmatch(_BESIDE, c.name)]
        sheet = replace(sheet, columns=[*kept, replace(moments, heading="moment")])
    elif sheet.length == 1 and len(sheet.columns) > 1 and not named(sheet, _VALUE):
        sheet = transposed(sheet)
    mass, *others = _values(in_order(sheet, 1, _HEADINGS), exact)
    return [typed_mass(mass, others), *others], sheet


def _values(sheet: Sheet, exact: bool) -> list[Value]:
    lower, upper = named(sheet, _LOWER), named(sheet, _UPPER)
    if lower and upper:
        return [
            read_value(Enclosure(a.enclosure.lower, b.enclosure.upper), a.place, exact)
            for a, b in _side_by_side(lower, upper)
        ]
    radii = named(sheet, _RADIUS)
    others = [column for column in sheet.columns if column is not radii]
    column = others[0] if len(others) == 1 else named(sheet, _VALUE)
    if column is None:
        raise InputError(
            f"{sheet.origin}: expected one column of moments, perhaps after their orders, and "
            f"found {len(others)}; head them k, moment and radius, or choose one with --column"
        )
    if re.search(_NOT_POWERS, column.name):
        raise InputError(
            f"{sheet.origin}: {column} does not seem to hold the integrals of x^k; convert it to "
            "those, or if it does hold them, choose it with --column"
        )
    if radii is None:
        return read_column(column, exact)
    return [_widened(value, radius) for value, radius in _side_by_side(column, radii)]


def _side_by_side(first: Column, second: Column) -> list[tuple[Value, Value]]:
    left, right = read_column(first, True), read_column(second, True)
    if len(left) != len(right):
        raise InputError(f"{first.places[min(len(left), len(right))]}: a cell is blank")
    return list(zip(left, right, strict=True))


def _widened(value: Value, radius: Value) -> Value:
    if radius.enclosure.lower < 0:
        raise InputError(f"{radius.place}: the radius {quoted(radius.text)} is negative")
    x, r = value.enclosure, radius.enclosure.upper
    return replace(
        value, enclosure=Enclosure(x.lower - r, x.upper + r), reading=ENCLOSED, formula=None
    )


class MomentFunction(ListedMoments):
    """Moments from a function of k. They end at the first order for which it gives no number."""

    def __init__(self, function: Callable[[int], Any], support: Support, exact: bool) -> None:
        self.function, self._exact, self._end = function, exact, ""
        self.values, self._balls = [], set[int]()
        self.is_exact = self.is_refinable = False
        self._bits = 0
        self._load(_PROBED)
        self._bits = mpf_bits(map(self._call, range(len(self.values))))
        self.values = [self._value(k) for k in range(len(self.values))]
        if not self.values:
            raise InputError(f"the function of k: {self._end}")
        super().__init__(self.values, support, "the function of k")
        self.is_refinable = all(self._sharpens(k) for k in range(len(self.values)))
        if self.is_refinable and not self.is_exact:
            self.notes = ("The function of k gives moments that can be enclosed at any precision.",)
        else:
            self.notes = (describe(self.values, "moments from the function of k, to begin with"),)

    def _sharpens(self, k: int) -> bool:
        """A function that computes in Arb follows the working precision."""
        if self.values[k].is_refinable or k not in self._balls:
            return self.values[k].is_refinable
        with precision(512):
            return bool(self.function(k).rel_accuracy_bits() > 384)

    def _load(self, count: int) -> None:
        while len(self.values) < count and self.moment_count is None:
            k = len(self.values)
            try:
                self.values.append(self._value(k))
            except InputError as error:
                self.moment_count, self._end = k, str(error)

    def _call(self, k: int) -> Any:
        try:
            with precision(256):
                return self.function(k)
        except Exception as error:
            raise InputError(f"for k = {k} it raises {printable(repr(error)[:200])}") from error

    def _value(self, k: int) -> Value:
        x = self._call(k)
        value = read_value(x, f"for k = {k}", self._exact, self._bits)
        if isinstance(x, arb):
            self._balls.add(k)
        if (self.is_exact and not value.is_exact) or (
            self.is_refinable and not (value.is_refinable or k in self._balls)
        ):
            raise InputError(f"for k = {k} it gives {quoted(value.text)}, less exact than before")
        return value

    def _ahead(self, count: int) -> int:
        self._load(super()._ahead(count))
        return super()._ahead(count)

    def unscaled_moments(self, count: int) -> list[arb]:
        if self.is_exact or not self.is_refinable:
            return super().unscaled_moments(count)
        values = enumerate(self.values[:count])  # about 0, as only exact moments are shifted
        return [arb(self.function(k)) if k in self._balls else value.ball() for k, value in values]

    def shortage(self, moments: int) -> str:
        return f"this tower needs moments up to order {moments - 1}, but {self._end}"

    def __getstate__(self) -> dict[str, object]:
        import cloudpickle  # pickle alone refuses a lambda

        return {**super().__getstate__(), "function": cloudpickle.dumps(self.function)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        import cloudpickle

        self.__dict__.update(state, function=cloudpickle.loads(state["function"]))

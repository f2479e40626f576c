"""What weight functions have in common when a user supplies their numbers."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from flint import arb

from certquad.errors import InputError, UndecidedError, counted, quoted
from certquad.moments.density.evaluation import constant_value
from certquad.moments.density.expression import Expr
from certquad.moments.density.symbolic import constant_formula, is_sympy
from certquad.moments.positivity import Finding, examine
from certquad.moments.scaled import ScaledWeight
from certquad.moments.weight import Support
from certquad.numerics.balls import TooWideError, ball_between, bounds, precision
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import to_fraction
from certquad.numerics.rounding import spacing
from certquad.sheets.number import Number
from certquad.sheets.sheet import Column
from certquad.sheets.values import to_number

EXACT, FORMULA, ENCLOSED = "exact", "closed forms, enclosed", "enclosures"
ROUNDED, AS_EXACT = "taken as rounded at their last place", "decimals taken as exact"
_SCREENED = 100
"""So many moments are checked at once; more when a tower needs them."""


@dataclass(frozen=True)
class Value:
    """One number, as it was read."""

    enclosure: Enclosure
    reading: str
    """One of the five phrases above."""
    place: str
    text: str
    formula: Expr | None = None
    """If there is one, it gives the value at any precision."""

    @property
    def is_exact(self) -> bool:
        return self.enclosure.is_exact

    @property
    def is_refinable(self) -> bool:
        return self.is_exact or self.formula is not None

    def ball(self) -> arb:
        """An enclosure at the working precision."""
        if self.formula is not None:
            return constant_value(self.formula)
        return ball_between(self.enclosure.lower, self.enclosure.upper)


def mpf_bits(items: Iterable[Any]) -> int:
    """An mpf does not record its precision, so that of a list is taken from its longest."""
    return max((int(x._mpf_[3]) for x in items if _is_mpf(x)), default=0)


def _is_mpf(x: Any) -> bool:
    return hasattr(x, "_mpf_") and (not is_sympy(x) or x.is_Float) and not isinstance(x, arb)


def read_value(x: Any, place: str, exact: bool, bits: int = 0) -> Value:
    """The Value of a cell or a Python number.

    `exact` takes rounded digits at their word. An mpf has at least `bits` bits.
    """
    formula = None
    if isinstance(x, str) and not x:
        raise InputError(f"{place}: a cell is blank; fill it in, or take its row out")
    if isinstance(x, str) and re.fullmatch(r"\([0-9.,]+\)", x):
        raise InputError(f"{place}: {quoted(x)} may be negative, as accountants write; use a sign")
    if is_sympy(x) and not (x.is_Rational or x.is_Float):
        formula = constant_formula(x, place)
        with precision(256):
            x = to_fraction(formula.value) if formula.is_number else constant_value(formula)
    if isinstance(x, arb):
        try:
            x = Enclosure(*bounds(x))
        except TooWideError:
            raise InputError(f"{place}: it has no finite value") from None
    if isinstance(x, Enclosure):
        if x.lower > x.upper:
            raise InputError(f"{place}: the ends of the enclosure are in the wrong order")
        reading = EXACT if x.is_exact else ENCLOSED if formula is None else FORMULA
        return Value(x, reading, place, str(x), formula)
    try:
        number = x if isinstance(x, Number) else to_number(x, place)
    except InputError as error:
        if not str(error).endswith("is not a number"):
            raise
        raise InputError(f"{error}; mend it, or take its row out") from None
    if _is_mpf(x) and bits > number.bits:
        number = replace(number, unit=spacing(number.value, bits))
    return _printed_value(number, place, exact)


def _printed_value(number: Number, place: str, exact: bool) -> Value:
    if not number.finite or number.plus_minus:
        raise InputError(f"{place}: {quoted(number.text)} is not one finite number")
    radius = number.radius
    if number.uncertainty is not None:
        radius, reading = radius + number.uncertainty, ENCLOSED
    elif number.exact:
        reading = FORMULA if radius else EXACT
    elif exact:
        reading = AS_EXACT
    else:
        radius, reading = radius + number.unit / 2, ROUNDED
    enclosure = Enclosure(number.value - radius, number.value + radius)
    return Value(enclosure, reading, place, number.text)


def read_column(column: Column, exact: bool) -> list[Value]:
    """The values of a column, less blank cells at its end."""
    cells = list(column.cells)
    while len(cells) > 1 and isinstance(cells[-1], str) and not cells[-1]:
        cells.pop()
    bits, pairs = mpf_bits(cells), zip(cells, column.places, strict=False)
    return [read_value(cell, place, exact, bits) for cell, place in pairs]


def typed_mass(mass: Value, others: Iterable[Value]) -> Value:
    """The mass, made exact if it is a round number whose zeros were left out.

    That is a multiple of 1/4 beside a number over twice as long, or a whole one beside exact ones.
    """
    x, lengths = mass.enclosure, [v.enclosure.digits or 0 for v in others if not v.is_exact]
    if mass.reading != ROUNDED or x.width > 1:
        return mass
    is_short = not lengths or max(lengths) > 2 * ((x.digits or 0) + 1)
    if is_short and x.midpoint.denominator in ((1, 2, 4) if lengths else (1,)):
        return replace(mass, enclosure=Enclosure.exactly(x.midpoint), reading=EXACT)
    return mass


def needed_support(support: Support | None, option: str) -> Support:
    """The support, or InputError that says which option needs one."""
    if support is None:
        raise InputError(f"{option} needs --support a,b, such as 0,1 or 0,inf or -inf,inf")
    return support


def describe(values: Iterable[Value], what: str) -> str:
    """The sentence that says how the values were read."""
    counts = Counter(value.reading for value in values)
    parts = [
        f"{n} {reading}" if len(counts) > 1 else f"all {reading}" for reading, n in counts.items()
    ]
    return f"Read {counts.total()} {what}: {'; '.join(parts)}."


def advice_on(values: Iterable[Value]) -> str:
    """What to tell a user whose values prove too coarse."""
    rounded = [value for value in values if value.reading == ROUNDED and not value.is_exact]
    if not rounded:
        return ""
    worst = min(rounded, key=lambda value: value.enclosure.digits or 0)
    return (
        f"the coarsest is {quoted(worst.text, 30)} ({worst.place}); write exact values as "
        "integers or fractions, or pass --exact-moments to take all decimals as exact"
    )


class GivenWeight(ScaledWeight):
    """Moments that come with no promise that any weight function has them."""

    origin: str
    """The file or the argument, for messages."""
    _examined = 0
    _finding = Finding()

    def take_values(self, values: list[Value], mass: Value) -> None:
        """Choose the arithmetic that the values allow, and refuse a mass that is not positive."""
        self.is_exact = all(value.is_exact for value in values)
        self.is_refinable = all(value.is_refinable for value in values)
        self.exact_mass = mass.enclosure.lower if mass.is_exact else None
        self.advice = advice_on(values)
        if mass.enclosure.lower <= 0 < mass.enclosure.upper:
            raise UndecidedError(
                f"{mass.place}: the mass {quoted(mass.text)} is given too coarsely to tell its sign"
            )
        if mass.enclosure.upper <= 0:
            raise InputError(
                f"{mass.place}: these are the moments of no positive measure, as shows at "
                f"order 0: the mass is {quoted(mass.text)}, and must be positive"
            )

    def screen(self, values: list[Value]) -> None:
        """Refuse impossible moments at once, even if no tower would reach them.

        Rounded numbers that are taken as exact all become impossible at some high order, so
        for them only the orders that a tower needs count.
        """
        self._examine(_SCREENED)
        if all(value.reading != AS_EXACT for value in values):
            self._refuse_impossible()

    def check_request(self, points: int, moments: int) -> None:
        self._examine(max(moments, 2 * points + 1))  # the degree may rest on so many
        atoms = self._finding.atoms
        if self.moment_count is not None and moments > self.moment_count:
            self._refuse_impossible()
            raise InputError(f"{self.origin}: {self.shortage(moments)}")
        if atoms is not None and points > atoms:
            raise InputError(
                f"{self.origin}: the tower has {points} nodes, and these are the moments of a "
                f"measure of only {counted(atoms, 'point')}"
            )

    def shortage(self, moments: int) -> str:
        """The message for a tower that needs more moments than there are."""
        return (
            f"too few moments: this tower needs {moments} (orders 0 to {moments - 1}), "
            f"and there are {self.moment_count}"
        )

    def _refuse_impossible(self) -> None:
        if self._finding.impossible_at is not None:
            elsewhere = "" if self._finding.on_the_line else "; check the support"
            raise InputError(
                f"{self.origin}: these are the moments of no positive measure on {self.support}, "
                f"as shows at order {self._finding.impossible_at}{elsewhere}"
            )

    def _examine(self, count: int) -> None:
        """Look at so many moments or more. None is used from the first impossible one on."""
        if min(count, self.moment_count or count) <= self._examined:
            return
        count = self._examined = self._ahead(count)
        self._finding = self._find(count)
        self.moment_count = self._finding.impossible_at or self.moment_count

    def _find(self, count: int) -> Finding:
        for bits in (256 + 8 * count, 1024 + 32 * count):
            with precision(bits):
                finding = examine(self.unscaled_moments(count), self.support, self.centre)
            if finding.complete or not self.is_refinable:
                return finding
        if self.is_exact:
            return examine(self.unscaled_rationals(count), self.support, self.centre)
        return finding

"""Descriptions of probability laws. Each can be moved and cut before any moment is computed."""

import math
import re
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, TypeAlias

from certquad.errors import InputError
from certquad.moments.density.interval import Interval
from certquad.moments.families import bracketed
from certquad.numerics.rationals import fraction_text, parse_parameter

Shape: TypeAlias = Any
"""A Fraction; or an infinite float, for a parameter that is the end of a truncated law."""
LINE = Interval()
_MOST_LISTED = 8
"""A mixture of more laws is labelled by their number alone."""


def parse_shape(value: Any, place: str) -> Shape:
    """A parameter. A float means its shortest decimal."""
    text = "" if isinstance(value, int | Fraction) else str(value).strip().lower()
    if text.lstrip("+-−") in ("inf", "infinity", "oo", "∞"):
        return -math.inf if text[0] in "-−" else math.inf
    return parse_parameter(value, place)


def shape_text(x: Shape) -> str:
    """The text that `parse_shape` reads back."""
    return str(x) if isinstance(x, float) else fraction_text(x)


def between(a: Shape, b: Shape) -> Interval:
    """The interval between two parameters."""
    return Interval(*(None if isinstance(x, float) else Fraction(x) for x in (a, b)))


def common_part(first: Interval, second: Interval) -> Interval:
    """The interval to which two cuts amount."""
    if (both := first.meet(second)) is None:
        raise InputError(f"the law lives on {first}, so nothing is left of it on {second}")
    return both


@dataclass(frozen=True)
class Law:
    """The law of loc + scale·X, given that it lies in `cut`. X has the named law of the table."""

    name: str
    shapes: tuple[Shape, ...] = ()
    loc: Fraction = Fraction(0)
    scale: Fraction = Fraction(1)
    cut: Interval = LINE

    def moved(self, loc: Fraction | int, scale: Fraction | int) -> "Law":
        """The law of loc + scale·(this variable)."""
        cut = self.cut.moved(Fraction(loc), Fraction(scale))
        return Law(self.name, self.shapes, loc + scale * self.loc, scale * self.scale, cut)

    def cut_to(self, interval: Interval) -> "Law":
        """The law of this variable, given that it lies in the interval."""
        return replace(self, cut=common_part(self.cut, interval))

    @property
    def label(self) -> str:
        """Text from which `names.parse_law` gives this law back."""
        items = [*map(shape_text, self.shapes)]
        is_taken = self.name in ("uniform", "gamma")  # bare, these have certquad's parameters
        items += [f"loc={fraction_text(self.loc)}"] * (self.loc != 0 or is_taken)
        items += [f"scale={fraction_text(self.scale)}"] * (self.scale != 1)
        name = f"{self.name}({','.join(items)})" if items else self.name
        return name if self.cut == LINE else name + self.cut.suffix


def law(name: str, *shapes: Shape) -> Law:
    """The standard law of this name."""
    return Law(name, tuple(Fraction(x) if isinstance(x, int) else x for x in shapes))


@dataclass(frozen=True)
class DensityLaw:
    """The law whose density on the interval is proportional to a formula in x."""

    formula: str
    interval: Interval

    def moved(self, loc: Fraction | int, scale: Fraction | int) -> "DensityLaw":
        """The law of loc + scale·(this variable)."""
        loc, scale = Fraction(loc), Fraction(scale)
        x = "x" if loc == 0 else f"(x-{bracketed(loc)})"
        x = x if scale == 1 else f"({x}/{bracketed(scale)})"
        return DensityLaw(re.sub(r"\bx\b", x, self.formula), self.interval.moved(loc, scale))

    def cut_to(self, interval: Interval) -> "DensityLaw":
        """The law of this variable, given that it lies in the interval."""
        return DensityLaw(self.formula, common_part(self.interval, interval))


@dataclass(frozen=True)
class FiniteLaw:
    """Finitely many values, each with a positive number proportional to its probability."""

    points: tuple[tuple[Fraction, Fraction], ...]

    def moved(self, loc: Fraction | int, scale: Fraction | int) -> "FiniteLaw":
        """The law of loc + scale·(this variable)."""
        return FiniteLaw(tuple((loc + scale * x, p) for x, p in self.points))

    def cut_to(self, interval: Interval) -> "FiniteLaw":
        """The law of this variable, given that it lies in the closed interval."""
        return FiniteLaw(tuple((x, p) for x, p in self.points if interval.holds(x)))


@dataclass(frozen=True)
class Mixture:
    """Laws, each with a positive number proportional to its share; given that it lies in `cut`."""

    parts: tuple[tuple[Fraction, "Description"], ...]
    title: str = ""
    """What to call it, in place of a list of its parts."""
    cut: Interval = LINE
    notes: tuple[str, ...] = field(default=(), compare=False)

    def moved(self, loc: Fraction | int, scale: Fraction | int) -> "Mixture":
        """The law of loc + scale·(this variable)."""
        parts = tuple((share, part.moved(loc, scale)) for share, part in self.parts)
        return replace(self, parts=parts, cut=self.cut.moved(Fraction(loc), Fraction(scale)))

    def cut_to(self, interval: Interval) -> "Mixture":
        """The law of this variable, given that it lies in the interval."""
        return replace(self, cut=common_part(self.cut, interval))

    @property
    def label(self) -> str:
        """Text from which `names.parse_law` gives this law back, if it has few and plain parts."""
        total = sum(share for share, _ in self.parts)
        terms = [
            f"{fraction_text(share / total)}*{part.label}"
            for share, part in self.parts[:_MOST_LISTED]
            if isinstance(part, Law) and part.cut == LINE
        ]
        if self.title or len(terms) < len(self.parts):
            terms = [self.title or f"mixture of {len(self.parts)} laws"]
        return " + ".join(terms) + ("" if self.cut == LINE else self.cut.suffix)


Description: TypeAlias = Law | DensityLaw | FiniteLaw | Mixture

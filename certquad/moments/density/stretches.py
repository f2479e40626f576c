"""A density on an interval, as stretches that each have rational ends in their own variable."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from flint import arb, fmpq

from certquad.errors import InputError, UndecidedError
from certquad.moments.density.algebra import substitute
from certquad.moments.density.closed_forms import Summand, closed_form, join_halves
from certquad.moments.density.evaluation import constant_value
from certquad.moments.density.expression import Expr, X
from certquad.moments.density.integration import Integral, integrate, plan_integral
from certquad.moments.density.interval import Interval, end_formula
from certquad.moments.density.pieces import Piece, split
from certquad.moments.density.signs import prove_nonnegative
from certquad.moments.shifting import shift_balls
from certquad.moments.weight import Support
from certquad.numerics.rationals import to_fmpq


class Stretch:
    """The pieces of a formula in x, each with a closed form or a plan for its integration."""

    def __init__(self, whole: Piece) -> None:
        self.summands: list[Summand] = []
        self.integrals: list[Integral] = []
        with self.explained():
            self.pieces = split(whole)

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Add to an error what is needed to understand the places that it names."""
        yield

    def prove_nonnegative(self) -> bool:
        """True if proved, False if neither proved nor refuted; InputError if refuted."""
        with self.explained():
            return all([prove_nonnegative(piece) for piece in self.pieces])  # noqa: C419

    def plan(self) -> None:
        """Fill `summands` and `integrals`, and refuse an end at which the mass is not finite."""
        with self.explained():
            for piece in self.pieces:
                if (summands := closed_form(piece)) is None:
                    self.integrals.append(plan_integral(piece))
                else:
                    self.summands += summands
            self.summands = join_halves(self.summands)
            for end in (end for integral in self.integrals for end in integral.ends):
                if end.orders == 0 and end.diverges:
                    raise InputError(f"it is not integrable at {end.chart.end}")
                if end.orders == 0:
                    raise UndecidedError(f"it could not be proved integrable at {end.chart.end}")

    def moments(self, count: int, centre: fmpq, step: int) -> list[arb]:
        """Enclosures of the moments about the centre. Orders that `step` skips may be wrong."""
        columns = [summand.balls(count, centre) for summand in self.summands]
        if self.integrals:
            columns.append(integrate(self.integrals, count, step, centre))
        return [sum((column[k] for column in columns), arb(0)) for k in range(count)]


class EndStretch(Stretch):
    """From a rational origin to an irrational end, with x = origin + (end - origin) u."""

    def __init__(self, density: Expr, origin: fmpq, end: str) -> None:
        self.origin, self.end, self.length = origin, end, end_formula(end) - origin
        super().__init__(Piece(substitute(density, X * self.length + origin), fmpq(0), fmpq(1)))

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except (InputError, UndecidedError) as error:
            kind = InputError if isinstance(error, InputError) else UndecidedError
            raise kind(f"{error} (counting x as 0 at {self.origin} and 1 at {self.end})") from None

    def moments(self, count: int, centre: fmpq, step: int) -> list[arb]:
        length = constant_value(self.length)
        in_u = super().moments(count, fmpq(0), 1)
        return shift_balls(
            [moment * abs(length) * length**k for k, moment in enumerate(in_u)],
            self.origin - centre,
        )


def whole_piece(density: Expr, support: Support) -> Piece:
    """The formula on a rational support."""
    a, b = (None if end is None else to_fmpq(end) for end in (support.a, support.b))
    return Piece(density, a, b)


def stretches(density: Expr, interval: Interval) -> list[Stretch]:
    """One stretch for each irrational end, up to the nearest kink, and one for all the rest."""
    inner = whole_piece(density, interval.inner)
    if interval.is_rational:
        return [Stretch(inner)]
    ends = {end for piece in split(inner) for end in (piece.a, piece.b) if end is not None}
    points = [x for x in ends if inner.holds(x)]
    points += [to_fmpq(end) for end in (interval.a, interval.b) if not isinstance(end, str | None)]
    points = points or [_short_point(inner)]
    a, b, found = inner.a, inner.b, list[Stretch]()
    if isinstance(interval.a, str):
        found.append(EndStretch(density, a := min(points), interval.a))
    if isinstance(interval.b, str):
        found.append(EndStretch(density, b := max(points), interval.b))
    if a is None or b is None or a < b:
        found.append(Stretch(Piece(density, a, b)))
    return found


def _short_point(piece: Piece) -> fmpq:
    """0 if it is inside, since closed forms are mostly about 0; else a short number inside."""
    whole = fmpq(math.floor(piece.middle))
    return next(x for x in (fmpq(0), whole, piece.middle) if piece.holds(x))

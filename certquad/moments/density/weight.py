"""A density as a weight function."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from certquad.errors import InputError, UndecidedError, counted, printable, shortened
from certquad.moments.density.closed_forms import Summand
from certquad.moments.density.expression import Expr, split_coefficient
from certquad.moments.density.interval import Interval, end_formula
from certquad.moments.density.parser import parse_with_notes
from certquad.moments.density.pieces import Piece, split
from certquad.moments.density.point_masses import PointMass, take_point_masses
from certquad.moments.density.steps import SYMBOLIC_STEPS, step_limit
from certquad.moments.density.stretches import EndStretch, stretches
from certquad.moments.density.symmetry import centre_of_symmetry
from certquad.moments.scaled import ScaledWeight
from certquad.moments.weight import Support
from certquad.numerics.balls import precision
from certquad.numerics.rationals import to_fmpq, to_fraction

ANALYSIS_BITS = 256
AS_IT_IS, MASS_ONE = "density ", "density proportional to "
"""How a label starts. The formula follows, so that a label defines the weight function."""


class Density(ScaledWeight):
    """A formula on an interval, with the mass that the formula gives it, or else with mass 1.

    law: the name of the probability law whose formula this is. It serves as the label, and the
        formula is then known not to be negative.
    centre: the point about which to take moments, where the caller must choose it.
    """

    def __init__(
        self,
        text: str,
        support: Support | Interval,
        mass_one: bool = False,
        law: str = "",
        centre: Fraction | None = None,
    ) -> None:
        with step_limit(SYMBOLIC_STEPS.value):
            expr, notes = parse_with_notes(text)
        self._arguments = text, support, mass_one, law, centre
        interval = support if isinstance(support, Interval) else Interval(support.a, support.b)
        label = (MASS_ONE if mass_one else AS_IT_IS) + " ".join(text.split())
        self._title = printable(shortened(law, 100) or f"{shortened(label, 100)} on {interval}")
        self.label = law or label + ("" if interval.is_rational else interval.suffix)
        self.support = interval.outer
        if not interval.is_rational:
            self.inner_support, self.outer_support = interval.sharp_bounds
        with precision(ANALYSIS_BITS), self._named(), step_limit(SYMBOLIC_STEPS.value):
            expr, self._points = take_point_masses(expr)
            self._stretches = [part for part in stretches(expr, interval) if part.pieces]
            self._check_points(interval)
            self.formula = None if self._points else interval.confined(text)
            nonnegative = law or all([part.prove_nonnegative() for part in self._stretches])  # noqa: C419
            for stretch in self._stretches:
                stretch.plan()
            self._count_moments()
            self._find_exact_values()
            middle = self._centre_of_symmetry(expr, interval)
        self.is_symmetric = middle is not None and centre in (None, middle)
        if mass_one:
            self.exact_mass = Fraction(1)
        self.centre = next(
            x for x in (centre, middle, self.support.nearest(Fraction(0))) if x is not None
        )
        if not self.is_exact and centre is None:
            self.move_centre_to_the_mass()
        self.notes = (self._method(), *notes)
        if not interval.is_rational:
            self.notes += (
                "An irrational end is rounded outwards; the nodes lie inside the true one.",
            )
        if self._points:
            self.notes += ("Each point mass counts in full, on an end of the support too.",)
        if not nonnegative:
            self.notes += ("No negative value of the density was found, but none is ruled out.",)

    def __reduce__(self) -> tuple[Any, ...]:
        return Density, self._arguments, {"notes": self.notes}  # FLINT's types cannot be pickled

    @contextmanager
    def _named(self) -> Iterator[None]:
        """Put the label before the message of an error."""
        try:
            yield
        except (InputError, UndecidedError) as error:
            kind = InputError if isinstance(error, InputError) else UndecidedError
            raise kind(f"{self._title}: {error}") from None

    def _check_points(self, interval: Interval) -> None:
        if not self._stretches and not self._points:
            raise InputError("it is 0 on the whole support")
        for point in self._points:
            if to_fraction(point.place) not in interval.inner:
                raise InputError(f"its point mass at x = {point.place} lies outside the support")

    @property
    def _terms(self) -> list[Summand | PointMass]:
        """Everything that has a closed form."""
        return [*(term for part in self._stretches for term in part.summands), *self._points]

    def _count_moments(self) -> None:
        integrals = [integral for part in self._stretches for integral in part.integrals]
        bounds = [(end.orders, not end.diverges) for each in integrals for end in each.ends]
        bounds += [(term.orders(), False) for term in self._terms]
        finite = [(orders, doubt) for orders, doubt in bounds if orders is not None]
        self.moment_count, self._more_may_exist = min(finite, default=(None, False))

    def _find_exact_values(self) -> None:
        """The scaled moments are rational if all terms share one irrational factor."""
        self.is_exact, self.exact_mass = False, None
        if any(part.integrals or isinstance(part, EndStretch) for part in self._stretches):
            return
        factors = [term.common_factor() for term in self._terms]
        parts = [split_coefficient(factor) for factor in factors if factor is not None]
        shared = {rest for _, rest in parts}
        self.is_exact = len(parts) == len(factors) and len(shared) == 1
        self._shares = [share for share, _ in parts]
        if self.is_exact:
            (total,) = self.unscaled_rationals(1)
            if total == 0:
                raise InputError("its integral is 0")
            if shared.pop().is_number:
                self.exact_mass = to_fraction(total)

    def _centre_of_symmetry(self, expr: Expr, interval: Interval) -> Fraction | None:
        points = self._points
        if not self._stretches:
            centre: fmpq | None = (points[0].place + points[-1].place) / 2
        elif interval.is_rational:
            centre = centre_of_symmetry(self._stretches[0].pieces)
        else:
            centre = _centre_between_irrational_ends(expr, interval)
        if centre is None or points != [
            PointMass(2 * centre - p.place, p.mass) for p in points[::-1]
        ]:
            return None
        return to_fraction(centre)

    def _method(self) -> str:
        if any(part.integrals for part in self._stretches):
            return "The moments are enclosed by rigorous integration."
        kind = "exact" if self.is_exact else "enclosed to the precision needed"
        return f"The moments come from a closed form, and are {kind}."

    def unscaled_rationals(self, count: int) -> list[fmpq]:
        centre, totals = to_fmpq(self.centre), [fmpq(0)] * count
        for share, term in zip(self._shares, self._terms, strict=True):
            terms = term.rationals(count, centre)
            totals = [total + share * term for total, term in zip(totals, terms, strict=True)]
        return totals

    def unscaled_moments(self, count: int) -> list[arb]:
        centre, step = to_fmpq(self.centre), 1 + self.is_symmetric
        with self._named():
            columns = [part.moments(count, centre, step) for part in self._stretches]
            columns += [point.balls(count, centre) for point in self._points]
            moments = [sum(row, arb(0)) for row in zip(*columns, strict=True)]
            if moments[0] <= 0:
                raise InputError("its integral is not positive")
        return moments

    def check_request(self, points: int, moments: int) -> None:
        with self._named():
            if not self._stretches and points > len(self._points):
                only = counted(len(self._points), "point")
                raise InputError(f"the tower has {points} nodes, and the measure only {only}")
            if self.moment_count is None or moments <= self.moment_count:
                return
            need = f"this tower needs moments up to order {moments - 1}, and those from order"
            if self._more_may_exist:
                raise UndecidedError(f"{need} {self.moment_count} on could not be proved to exist")
            raise InputError(
                f"{need} {self.moment_count} on do not exist; "
                "ask for fewer nodes, or cut off the tail with --support"
            )


def _centre_between_irrational_ends(expr: Expr, interval: Interval) -> fmpq | None:
    """The midpoint, if it is rational and the formula is even about it on a wider interval."""
    if interval.a is None or interval.b is None:
        return None
    middle, outer = (end_formula(interval.a) + end_formula(interval.b)) / 2, interval.outer
    if not middle.is_number or outer.b is None:
        return None
    reach = to_fmpq(outer.b) - middle.value
    pieces = split(Piece(expr, middle.value - reach, middle.value + reach))
    return middle.value if centre_of_symmetry(pieces) == middle.value else None

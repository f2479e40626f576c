"""A density as a weight function."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import arb, fmpq

from certquad.errors import InputError, UndecidedError, printable, shortened
from certquad.moments.density.clock import time_limit
from certquad.moments.density.closed_forms import Summand, closed_form, join_halves
from certquad.moments.density.expression import split_coefficient
from certquad.moments.density.integration import Integral, integrate, plan_integral
from certquad.moments.density.parser import parse_density
from certquad.moments.density.pieces import Piece, split
from certquad.moments.density.signs import prove_nonnegative
from certquad.moments.density.symmetry import centre_of_symmetry
from certquad.moments.scaled import ScaledWeight
from certquad.moments.weight import Support
from certquad.numerics.balls import precision
from certquad.numerics.rationals import to_fmpq, to_fraction

ANALYSIS_BITS = 256
AS_IT_IS, MASS_ONE = "density ", "density proportional to "
"""How a label starts. The formula follows, so that a label defines the weight function."""


class Density(ScaledWeight):
    """A formula on a support, with the mass that the formula gives it, or else with mass 1."""

    def __init__(self, text: str, support: Support, mass_one: bool = False) -> None:
        with time_limit():
            expr = parse_density(text)
        self._arguments = text, support, mass_one
        self.label = (MASS_ONE if mass_one else AS_IT_IS) + " ".join(text.split())
        self.support = support
        self._summands: list[Summand] = []
        self._integrals: list[Integral] = []
        ends = (None if end is None else to_fmpq(end) for end in (support.a, support.b))
        with precision(ANALYSIS_BITS), self._named(), time_limit():
            pieces = split(Piece(expr, *ends))
            if not pieces:
                raise InputError("it is 0 on the whole support")
            nonnegative = all([prove_nonnegative(piece) for piece in pieces])  # noqa: C419
            self._plan(pieces)
            self._count_moments()
            self._find_exact_values()
            self._choose_centre(pieces)
        if mass_one:
            self.exact_mass = Fraction(1)
        if not self.is_exact:
            self.move_centre_to_the_mass()
        self.notes = (self._method(),)
        if not nonnegative:
            self.notes += ("No negative value of the density was found, but none is ruled out.",)

    def __reduce__(self) -> tuple[type, tuple[str, Support, bool]]:
        return Density, self._arguments  # FLINT's polynomials cannot be pickled

    @contextmanager
    def _named(self) -> Iterator[None]:
        """Put the label before the message of an error."""
        try:
            yield
        except (InputError, UndecidedError) as error:
            kind = InputError if isinstance(error, InputError) else UndecidedError
            label = printable(shortened(self.label, 100))
            raise kind(f"{label} on {self.support}: {error}") from None

    def _plan(self, pieces: list[Piece]) -> None:
        for piece in pieces:
            if (summands := closed_form(piece)) is None:
                self._integrals.append(plan_integral(piece))
            else:
                self._summands += summands
        self._summands = join_halves(self._summands)

    def _count_moments(self) -> None:
        ends = [end for integral in self._integrals for end in integral.ends]
        for end in ends:
            if end.orders == 0 and end.diverges:
                raise InputError(f"it is not integrable at {end.chart.end}")
            if end.orders == 0:
                raise UndecidedError(f"it could not be proved integrable at {end.chart.end}")
        bounds = [(end.orders, not end.diverges) for end in ends]
        bounds += [(summand.orders(), False) for summand in self._summands]
        finite = [(orders, doubt) for orders, doubt in bounds if orders is not None]
        self.moment_count, self._more_may_exist = min(finite, default=(None, False))

    def _find_exact_values(self) -> None:
        """The scaled moments are rational if all summands share one irrational factor."""
        factors = [summand.common_factor() for summand in self._summands]
        parts = [split_coefficient(factor) for factor in factors if factor is not None]
        shared = {rest for _, rest in parts}
        self.is_exact = not self._integrals and len(parts) == len(factors) and len(shared) == 1
        self._shares = [share for share, _ in parts]
        self.exact_mass = None
        if self.is_exact:
            (total,) = self.unscaled_rationals(1)
            if total == 0:
                raise InputError("its integral is 0")
            if shared.pop().is_number:
                self.exact_mass = to_fraction(total)

    def _choose_centre(self, pieces: list[Piece]) -> None:
        centre = centre_of_symmetry(pieces)
        self.is_symmetric = centre is not None
        self.centre = self.support.nearest(Fraction(0)) if centre is None else to_fraction(centre)

    def _method(self) -> str:
        if self._integrals:
            return "The moments are enclosed by rigorous integration."
        kind = "exact" if self.is_exact else "enclosed to the precision needed"
        return f"The moments come from a closed form, and are {kind}."

    def unscaled_rationals(self, count: int) -> list[fmpq]:
        centre, totals = to_fmpq(self.centre), [fmpq(0)] * count
        for share, summand in zip(self._shares, self._summands, strict=True):
            terms = summand.rationals(count, centre)
            totals = [total + share * term for total, term in zip(totals, terms, strict=True)]
        return totals

    def unscaled_moments(self, count: int) -> list[arb]:
        centre = to_fmpq(self.centre)
        with self._named():
            columns = [summand.balls(count, centre) for summand in self._summands]
            if self._integrals:
                columns.append(integrate(self._integrals, count, 1 + self.is_symmetric, centre))
            moments = [sum(row, arb(0)) for row in zip(*columns, strict=True)]
            if moments[0] <= 0:
                raise InputError("its integral is not positive")
        return moments

    def check_request(self, points: int, moments: int) -> None:
        if self.moment_count is None or moments <= self.moment_count:
            return
        need = f"this tower needs moments up to order {moments - 1}, and those from order"
        with self._named():
            if self._more_may_exist:
                raise UndecidedError(f"{need} {self.moment_count} on could not be proved to exist")
            raise InputError(f"{need} {self.moment_count} on do not exist")

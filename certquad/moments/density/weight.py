"""A density as a weight function."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import arb, fmpq

from certquad import limits
from certquad.balls import precision
from certquad.errors import InputError, UndecidedError, printable
from certquad.moments.density.closed_forms import Summand, closed_form, join_halves
from certquad.moments.density.expression import Expr, split_coefficient
from certquad.moments.density.integration import Integral, integrate, plan_integral
from certquad.moments.density.pieces import Piece, split
from certquad.moments.density.signs import prove_nonnegative
from certquad.moments.density.symmetry import centre_of_symmetry
from certquad.moments.refinable import RefinableWeight
from certquad.moments.weight import Support
from certquad.rationals import to_fmpq, to_fraction

PIECES = limits.Limit("pieces in a density", 200)
MOMENT_SIZE = limits.Limit("in the decimal exponent of a moment", 1_000_000)
ANALYSIS_BITS = 256


class Density(RefinableWeight):
    """The weight function expr(x) on a support, with the mass that the formula gives it."""

    def __init__(self, expr: Expr, support: Support, label: str) -> None:
        self.expr, self.support, self.label = expr, support, label
        self._summands: list[Summand] = []
        self._integrals: list[Integral] = []
        self._rationals: list[fmpq] = []
        ends = (None if end is None else to_fmpq(end) for end in (support.a, support.b))
        with precision(ANALYSIS_BITS), self._named():
            pieces = split(Piece(expr, *ends))
            if not pieces:
                raise InputError("it is 0 on the whole support")
            PIECES.check(len(pieces), "it has too many kinks")
            nonnegative = all([prove_nonnegative(piece) for piece in pieces])  # noqa: C419
            self._plan(pieces)
            self._count_moments()
            self._find_exact_values()
            self._choose_centre(pieces)
        self.notes = (self._method(),)
        if not nonnegative:
            self.notes += ("No negative value of the density was found, but none is ruled out.",)

    @contextmanager
    def _named(self) -> Iterator[None]:
        """Put the label before the message of an error."""
        try:
            yield
        except (InputError, UndecidedError) as error:
            kind = InputError if isinstance(error, InputError) else UndecidedError
            label = printable(self.label if len(self.label) < 100 else self.label[:100] + "...")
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
            (total,) = self._unscaled_rationals(1)
            if total == 0:
                raise InputError("its integral is 0")
            if shared.pop().is_number:
                self.exact_mass = to_fraction(total)

    def _choose_centre(self, pieces: list[Piece]) -> None:
        centre = centre_of_symmetry(pieces)
        self.is_symmetric = centre is not None
        a, b = self.support.a, self.support.b
        if centre is not None:
            self.centre = to_fraction(centre)
        elif Fraction(0) not in self.support:
            self.centre = min((end for end in (a, b) if end is not None), key=abs)

    def _method(self) -> str:
        if self._integrals:
            return "The moments are enclosed by rigorous integration."
        kind = "exact" if self.is_exact else "enclosed to the precision needed"
        return f"The moments come from a closed form, and are {kind}."

    def _unscaled_rationals(self, count: int) -> list[fmpq]:
        centre, totals = to_fmpq(self.centre), [fmpq(0)] * count
        for share, summand in zip(self._shares, self._summands, strict=True):
            terms = summand.rationals(count, centre)
            totals = [total + share * term for total, term in zip(totals, terms, strict=True)]
        return totals

    def exact_moments(self, count: int) -> list[fmpq]:
        if count > len(self._rationals):
            self.check_request(0, count)
            ahead = count + 4 + count // 8
            moments = self._unscaled_rationals(min(ahead, self.moment_count or ahead))
            self._rationals = [moment / moments[0] for moment in moments]
        return self._rationals[:count]

    def ball_moments(self, count: int, bits: int) -> list[arb]:
        self.check_request(0, count)
        return super().ball_moments(count, bits)

    def unscaled_moments(self, count: int) -> list[arb]:
        centre = to_fmpq(self.centre)
        with self._named():
            columns = [summand.balls(count, centre) for summand in self._summands]
            if self._integrals:
                columns.append(integrate(self._integrals, count, 1 + self.is_symmetric, centre))
            moments = [sum(row, arb(0)) for row in zip(*columns, strict=True)]
            if moments[0] <= 0:
                raise InputError("its integral is not positive")
            for k, moment in enumerate(moments):
                if moment.is_finite():
                    mantissa, exponent = moment.mid().man_exp()
                    size = abs(int(exponent) + mantissa.bit_length()) * 3 // 10
                    MOMENT_SIZE.check(size, f"moment {k}")
        return moments

    def check_request(self, points: int, moments: int) -> None:
        if self.moment_count is None or moments <= self.moment_count:
            return
        need = f"this tower needs moments up to order {moments - 1}, and those from order"
        with self._named():
            if self._more_may_exist:
                raise UndecidedError(f"{need} {self.moment_count} on could not be proved to exist")
            raise InputError(f"{need} {self.moment_count} on do not exist")

"""The moments of the pieces that have no closed form."""

from dataclasses import dataclass
from itertools import pairwise

from flint import arb, fmpq

from certquad import progress
from certquad.errors import InputError, UndecidedError
from certquad.moments.density.algebra import as_polynomial
from certquad.moments.density.ends import End, Moments, singular_end
from certquad.moments.density.evaluation import between, enclose
from certquad.moments.density.expression import Expr, X, multiply
from certquad.moments.density.pieces import Piece, irrational_roots
from certquad.moments.density.quadrature import goal, segments


@dataclass(frozen=True)
class Integral:
    """A piece, as a bounded interval and whatever ends need more than Arb's integrator."""

    density: Expr
    a: fmpq
    b: fmpq
    ends: tuple[End, ...]


def plan_integral(piece: Piece) -> Integral:
    """The piece cut up for rigorous integration, with its singular ends set apart."""
    _refuse_poles(piece)
    cuts, ends = [], []
    for chart in piece.charts():
        around = between(-1, 1) * chart.step / 2**100 + chart.origin
        if chart.q > 0 and enclose(piece.expr, around).is_finite():
            cuts.append(chart.origin)
        else:
            ends.append(singular_end(piece.expr, chart))
            cuts.append(ends[-1].chart.cut)
    return Integral(piece.expr, cuts[0], cuts[1], tuple(ends))


def _refuse_poles(piece: Piece) -> None:
    """Name a pole at an irrational point, where the integrator would merely fail."""
    for factor in piece.expr.factors:
        polynomial = as_polynomial(factor.args[0]) if factor.op == "pow" else None
        if polynomial is None or factor.value > 0:
            continue
        others = multiply(*(other for other in piece.expr.factors if other != factor))
        for root, count in irrational_roots(polynomial, piece):
            if count * factor.value <= -1 and not enclose(others, root).contains(0):
                raise InputError(f"it is not integrable: it has a pole near x = {float(root):.6g}")


def integrate(integrals: list[Integral], count: int, step: int, centre: fmpq) -> list[arb]:
    """Enclosures of the summed moments about the centre. Orders that `step` skips are 0."""
    parts: list[Moments] = [
        segment.moment
        for integral in integrals
        # With a cut at the centre each integrand has one sign, and a relative tolerance works.
        for a, b in pairwise(sorted({integral.a, integral.b, _clamped(centre, integral)}))
        for segment in segments(integral.density, X - centre, a, b)
    ]
    parts += [end.prepare(count, centre) for integral in integrals for end in integral.ends]
    moments, sizes = [arb(0)] * count, list[arb]()
    for k in range(0, count, step):
        # Absolute moments are log-convex in k, so the last two give a lower bound for the next.
        expected = sizes[-1] ** 2 / sizes[-2] if len(sizes) > 1 else arb(0)
        size = arb(0)
        for part in parts:
            value = part(k, (expected.max(size) * goal()).upper())
            moments[k] += value
            size += value.abs_lower()
        if not moments[k].is_finite() or not moments[k].rad() < size * goal().sqrt():
            raise UndecidedError(
                f"no closed form is known, and rigorous integration did not converge for moment "
                f"{k}; it may have a singular point, or oscillate too fast"
            )
        sizes.append(size.mid())
        progress.report("integrating moments", min(k + step, count), count)
    return moments


def _clamped(x: fmpq, integral: Integral) -> fmpq:
    return min(max(x, integral.a), integral.b)

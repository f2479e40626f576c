"""One continued fraction gives the G of every step on a tower, or shows its system singular."""

from collections.abc import Iterator

from flint import arb_poly, fmpq_poly

from certquad.certificate import Reason
from certquad.construct import ball_solve, exact_solve


def singular_reason(degree: int, first_nonzero: int | None, p: int) -> Reason:
    """Why a step p has no G, if the last denominator before it has this degree.

    `first_nonzero` is the first k >= p at which that denominator's integral is not 0. The system
    is consistent if the denominator meets all its equations.
    """
    consistent = first_nonzero is None or first_nonzero > 2 * p - 1 - degree
    return Reason.REDUNDANT if consistent else Reason.NO_SOLUTION


def exact_pass(I: fmpq_poly, last: int, most_bits: int) -> Iterator[tuple[int, fmpq_poly | Reason]]:
    """Each p from 0 to `last` with its G or its reason, until TooLargeError."""
    for q in exact_solve.denominators(I, last, most_bits):
        yield q.degree, q.monic()
        z = q.first_nonzero()
        for p in range(q.degree + 1, (last if z is None else min(z, last)) + 1):
            yield p, singular_reason(q.degree, z, p)


def ball_pass(I: arb_poly, last: int) -> Iterator[tuple[int, arb_poly | Reason]]:
    """The same in balls, until TooWideError. A p whose reason is unclear is left out."""
    for q, r in ball_solve.denominators(I, last):
        degree = q.degree()
        yield degree, q
        reach = range(degree, 2 * last - degree)
        z = next((k for k in reach if not r[k].is_zero()), None)
        proved = z is None or r[z] > 0 or r[z] < 0
        for p in range(degree + 1, (last if z is None else min(z, last)) + 1):
            reason = singular_reason(degree, z, p)
            if proved or reason is Reason.REDUNDANT:
                yield p, reason

"""The Hankel system for G in ball arithmetic.

The continued fraction costs O(p²) and needs every vanishing pivot to be an exact zero, as it is
when construction or symmetry explains it. A pivoted dense solve takes the other cases.
"""

from collections.abc import Iterator

from flint import arb, arb_mat, arb_poly

from certquad import progress
from certquad.certificate import Reason
from certquad.numerics.balls import TooWideError

_AMPLE_BITS = 64
"""One round hardly ever loses so many bits to rounding, so the next pivot's loss is a true zero."""


class SuddenZeroError(TooWideError):
    """A pivot holds 0 though the one before was sharp, so it probably is 0."""


def denominators(I: arb_poly, p: int) -> Iterator[tuple[arb_poly, arb_poly]]:
    """Each monic denominator q of degree up to p, starting with 1, with Σ (∫ F q s^k ρ) x^k.

    I holds I_0 ... I_(2p-1), so the integrals of q reach k = 2p - 1 - deg q.
    """
    q_before, r_before, pivot_before = arb_poly([]), arb_poly([]), arb(1)
    q, r = arb_poly([1]), I
    while True:
        yield q, r
        n = q.degree()
        z = next((k for k in range(n, p) if not r[k].is_zero()), None)
        if z is None:
            return
        pivot = r[z]
        if not (pivot > 0 or pivot < 0):
            sudden = pivot_before.rel_accuracy_bits() > _AMPLE_BITS
            raise (SuddenZeroError if sudden else TooWideError)("a pivot of the system holds 0")
        # Raise the degree to z + 1, then clear the integrals n - 1 ... z, one subtraction each.
        kept, c = 2 * p - 1 - z, pivot / pivot_before
        q_next = q.left_shift(z + 1 - n) - q_before * c
        r_next = r.right_shift(z + 1 - n).truncate(kept) - r_before.truncate(kept) * c
        for k in range(n, z + 1):
            if not r_next[k].is_zero():
                c = r_next[k] / pivot
                q_next -= q.left_shift(z - k) * c
                r_next -= r.right_shift(z - k).truncate(kept) * c
        q_before, r_before, pivot_before = q, r, pivot
        q, r = q_next, r_next.right_shift(z + 1).left_shift(z + 1)


def solve_in_balls(I: arb_poly, p: int) -> arb_poly | Reason:
    """An enclosure of the one monic G of degree p, or the way in which the system is singular."""
    for last in denominators(I, p):
        progress.report("G", last[0].degree(), p)
    q, r = last
    if q.degree() == p:
        return q
    if any(c > 0 or c < 0 for c in r.coeffs()):
        return Reason.NO_SOLUTION
    if all(c.is_zero() for c in r.coeffs()):
        return Reason.REDUNDANT
    raise TooWideError("the system is singular, and balls cannot tell whether it is consistent")


def solve_densely(I: arb_poly, p: int) -> arb_poly:
    """An enclosure of G by elimination with pivoting. Success proves the system regular."""
    values = [I[k] for k in range(2 * p)]
    matrix = arb_mat([values[i : i + p] for i in range(p)])
    try:
        solution = matrix.solve(arb_mat([[-x] for x in values[p:]]), algorithm="lu")
    except ZeroDivisionError:
        raise TooWideError("the system for G may be singular") from None
    return arb_poly([*solution.entries(), 1])

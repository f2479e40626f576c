"""Questions about roots that a chain of remainders answers without finding any root.

Each takes ball or exact polynomials, and raises TooWideError rather than guess.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, TypeVar

from flint import arb_poly, ctx, fmpq_poly

from certquad.certificate import Reason
from certquad.construct import polynomials
from certquad.construct.polynomials import Poly, height, to_balls
from certquad.numerics.balls import TooWideError, precision, sign, to_ball
from certquad.numerics.rationals import to_fmpq

Answer = TypeVar("Answer")
# In degree times bits. Below the first an exact chain is quicker than balls; past the second it
# takes minutes.
_SMALL_EXACT_CHAIN = 2_000
_LARGEST_EXACT_CHAIN = 600_000


def fault_in_roots(G: Poly) -> Reason | None:
    """Why the roots of a monic G are not real and distinct; None if they are."""
    return _settle(_fault_in_sturm_chain, G, G.derivative())


def has_root_beyond(G: Poly, end: Fraction, side: int) -> bool:
    """Whether a monic G with real roots has one right of the end (side 1) or left of it (-1).

    By Descartes' rule, which is exact for such a G. True also if it says that roots are not real.
    """
    origin = to_fmpq(end) if isinstance(G, fmpq_poly) else to_ball(end)
    line: Any = type(G)([origin, side])
    moved: Any = G(line)
    coefficients = (moved if side ** G.degree() > 0 else -moved).coeffs()
    if any(c < 0 for c in coefficients):
        return True
    if all(c >= 0 for c in coefficients):
        return False
    raise TooWideError("a root may lie on an end of the support")


def share_a_root(F: Poly, G: Poly) -> bool:
    """Whether F and G have a common root. In balls, Euclid's algorithm decides."""
    if isinstance(F, fmpq_poly):
        return polynomials.share_a_root(F, G)
    *_, (degree, _) = _leading_terms(F, G)
    return degree > 0


def signs_of_residues(Q: Poly, F: Poly) -> tuple[int, int]:
    """How many residues of Q/F are negative, and how many are 0.

    F is monic with real distinct roots, and Q has a lower degree.
    """
    return _settle(_signs_by_cauchy_index, F, Q)


def _leading_terms(A: Poly, B: Poly) -> Iterator[tuple[int, int]]:
    """The degree and the leading sign of B and of each later member of the Sturm chain of A, B."""
    position = 1
    while (degree := B.degree()) >= 0:
        leading = B[degree]
        # Sturm negates each remainder. Without that, members 2 and 3 of every 4 change sign.
        yield degree, -sign(leading) if position & 2 else sign(leading)
        if degree == 0:
            return
        if isinstance(B, fmpq_poly):  # a positive factor keeps signs, and coefficients short
            B = B / abs(B.leading_coefficient())
        A, B, position = B, A % B, position + 1


def _fault_in_sturm_chain(G: Poly, slope: Poly) -> Reason | None:
    """With real roots, the chain falls one degree at a time and leads with positive terms."""
    before = G.degree()
    for degree, leading in _leading_terms(G, slope):
        if leading < 0 or degree != before - 1:
            return Reason.NON_REAL_NODES
        before = degree
    return Reason.REPEATED_NODE if before > 0 else None


def _signs_by_cauchy_index(F: Poly, Q: Poly) -> tuple[int, int]:
    """The index is the positive residues less the negative; the chain ends in gcd(F, Q)."""
    index, before, leading_before = 0, F.degree(), 1
    for degree, leading in _leading_terms(F, Q):
        if (before - degree) % 2:
            index += leading * leading_before
        before, leading_before = degree, leading
    return (F.degree() - before - index) // 2, before


def _settle(question: Callable[[Any, Any], Answer], A: Poly, B: Poly) -> Answer:
    """The answer. An exact chain grows so fast that it is kept for what balls cannot decide."""
    if isinstance(A, arb_poly):
        return question(A, B)
    size = A.degree() * height(A)
    if size > _SMALL_EXACT_CHAIN:
        for bits in (ctx.prec, 4 * ctx.prec, 16 * ctx.prec):
            try:
                with precision(bits):
                    return question(to_balls(A), to_balls(B))
            except TooWideError:
                continue
    if size > _LARGEST_EXACT_CHAIN:
        raise TooWideError("a term of a Sturm chain may be 0, and the exact chain is too long")
    return question(A, B)

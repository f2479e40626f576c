"""The verdict on one G: whether it extends F, and with what degree and signs of weights."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Generic

from certquad.certificate import Reason
from certquad.construct.polynomials import Poly, integrals, weight_numerator
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.balls import TooWideError, sign
from certquad.searching.chains import (
    fault_in_roots,
    has_root_beyond,
    share_a_root,
    signs_of_residues,
)
from certquad.searching.outcomes import Add, FoundTower


class Judge(Generic[Poly]):
    """Judges the solutions G of the steps on one F. All is in s = t - centre.

    If the odd moments are 0 and F is even or odd, then so is each G, being unique, and they are
    not both odd. The work is then folded into u = s², where the even moments are the moments.
    """

    def __init__(self, add: Add, F: Poly, moments: Sequence[Any], weight: WeightFunction) -> None:
        support = weight.support.about(weight.centre)
        self._add, self._n, self._last_order = add, F.degree(), len(moments) - 1
        lopsided = [*moments[1::2], *F.coeffs()[1 - self._n % 2 :: 2]]
        self._folded = Fraction(0) in support and all(x == 0 for x in lopsided)
        self._F: Poly = self._fold(F)
        self._moments = moments[::2] if self._folded else moments
        self._ends, inner = self._ends_of(support), weight.inner_support
        self._true_ends = self._ends_of(inner.about(weight.centre)) if inner else []

    def _ends_of(self, support: Support) -> list[tuple[Fraction, int]]:
        """Each finite end, and the side on which no root may lie."""
        ends = [(x, side) for x, side in ((support.a, -1), (support.b, 1)) if x is not None]
        return [(min(x * x for x, _ in ends), 1)] if self._folded and ends else ends

    def verdict(self, G: Poly) -> FoundTower | Reason:
        """Of several faults the first is named: non-real, repeated, outside, shared."""
        p, G = G.degree(), self._fold(G)
        if self._folded and _has_wrong_sign(G):
            return Reason.NON_REAL_NODES
        if fault := fault_in_roots(G):
            return fault
        if self._folded:  # the roots in u must be positive
            if has_root_beyond(G, Fraction(0), -1):
                return Reason.NON_REAL_NODES
            if sign(G[0]) == 0:
                return Reason.REPEATED_NODE
        if any(has_root_beyond(G, end, side) for end, side in self._ends):
            return Reason.NODES_OUTSIDE
        if any(has_root_beyond(G, end, side) for end, side in self._true_ends):
            raise TooWideError("a node lies between an irrational end and its rounding")
        if share_a_root(self._F, G):
            return Reason.SHARED_NODE
        return self._describe(self._F * G, p)

    def _fold(self, P: Poly) -> Poly:
        """P in u, without its root at 0 if it is odd."""
        return type(P)(P.coeffs()[P.degree() % 2 :: 2]) if self._folded else P

    def _describe(self, F: Poly, p: int) -> FoundTower:
        """In u, a pair of mirrored nodes is one node with twice their weight."""
        points, reached = self._n + p, self._n + 2 * p - 1
        has_centre = self._folded and points % 2 == 1
        F = F.left_shift(1) if has_centre else F
        Q = weight_numerator(F, self._moments)
        degree, is_exact = self._degree(F, reached // 2 if self._folded else reached)
        negative, zero = signs_of_residues(Q, F)
        if self._folded:
            centre = sign(Q[0]) * sign(F[1]) if has_centre else 1
            negative, zero = 2 * negative - (centre < 0), 2 * zero - (centre == 0)
            degree = min(2 * degree + 1, self._last_order)
        return FoundTower((*self._add, p), points, degree, negative, zero, is_exact)

    def _degree(self, F: Poly, reached: int) -> tuple[int, bool]:
        """One less than the first order deg F + k with ∫ F x^k != 0; False for a lower bound."""
        I = integrals(F, self._moments)
        for order in range(reached + 1, len(self._moments)):
            error = I[order - F.degree()]
            if not error == 0:  # noqa: SIM201 - for a ball, != would have to be proved
                return order - 1, error > 0 or error < 0
        return len(self._moments) - 1, False


def _has_wrong_sign(G: Poly) -> bool:
    """Descartes' rule: the coefficients of a monic G alternate if its roots are all positive."""
    falling = G.coeffs()[::-1]
    return any(c > 0 for c in falling[1::2]) or any(c < 0 for c in falling[::2])

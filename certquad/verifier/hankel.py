"""The Hankel system for G: ∫ F G s^k ρ = 0 for k < p, given I_k = ∫ F s^k ρ for k < 2p."""

from .arithmetic import Number, inverse, is_nonzero
from .claims import NO_SOLUTION, REDUNDANT
from .polynomials import Poly, dot, plus_multiple, scaled
from .verdict import undecided_unless


def solve(I: Poly, one: Number) -> Poly | str:
    """The one monic G, times `one`; or the way in which the system is singular.

    Invariant: q is monic of degree n, r[k] = ∫ F q s^k ρ, and r[k] = 0 for k < n. Each round
    takes the first r[z] that is not 0 as its pivot, and builds the next q, of degree z + 1.
    """
    p, q, r = len(I) // 2, [one], I
    q_before: Poly = []
    r_before: Poly = []
    factor: Number = 0
    while (z := next((k for k in range(len(q) - 1, p) if r[k]), None)) is not None:
        n, kept = len(q) - 1, 2 * p - 1 - z
        c, factor = r[z] * factor, -inverse(r[z])
        q_next = plus_multiple([0] * (z + 1 - n) + q, c, q_before)  # clears r_next[n - 1]
        r_next = plus_multiple(r[z + 1 - n :], c, r_before[:kept])
        for k in range(n, z + 1):  # clears r_next[k]
            c = r_next[k] * factor
            q_next = plus_multiple(q_next, c, q, z - k)
            r_next = plus_multiple(r_next, c, r[z - k :][:kept])
        q_before, r_before, q, r = q, r, q_next, [0] * (z + 1) + r_next[z + 1 :]
    if len(q) == p + 1:
        return q
    if not any(r):
        return REDUNDANT
    undecided_unless(any(map(is_nonzero, r)), "balls cannot tell if the system is consistent")
    return NO_SOLUTION


def solve_densely(I: Poly, one: Number) -> Poly:
    """The one monic G for balls I, by elimination. It passes pivots that vanish by accident."""
    p = len(I) // 2
    rows, solved = [I[i : i + p + 1] for i in range(p)], []
    while rows:
        rows.sort(key=lambda row: (is_nonzero(row[0]), row[0] and row[0].mid.bit_length()))
        pivot, *rest = rows.pop()  # the sharpest ball
        undecided_unless(is_nonzero(pivot), "the system may be singular")
        solved.append(scaled(-inverse(pivot), rest))
        rows = [plus_multiple(row[1:], row[0], solved[-1]) for row in rows]
    G = [one]
    for row in reversed(solved):
        G.insert(0, dot(row, G))
    return G

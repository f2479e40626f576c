"""The Hankel system for G: ∫ F G s^k ρ = 0 for k < p, given I_k = ∫ F s^k ρ for k < 2p.

The elimination builds monic polynomials q of rising degree n, whose integrals r[k] = ∫ F q s^k ρ
are 0 for k < n. The one of degree p is G. proofs/soundness.md has the argument.
"""

from typing import NamedTuple

from .arithmetic import Ball, Number, inverse, is_nonzero
from .claims import NO_SOLUTION, REDUNDANT
from .polynomials import Poly, dots, multiply, plus, plus_multiple, scaled
from .verdict import undecided_unless


class Round(NamedTuple):
    """How the next q is made: (s^rise + lower(s)) q + of_before q_before; rise is len(lower)."""

    lower: Poly
    of_before: Number


def eliminate(I: Poly) -> list[Round] | str:
    """The rounds that lead from q = 1 to the one G, or the way in which the system is singular."""
    p, n, r = len(I) // 2, 0, I
    rounds: list[Round] = []
    r_before: Poly = []
    factor_before: Number = 0
    while n < p:
        z = next((k for k in range(n, p) if r[k]), None)  # r[z] is the pivot
        if z is None:
            return _singular(r)
        rise, known, factor = z + 1 - n, 2 * p - 1 - z, -inverse(r[z])
        of_before = r[z] * factor_before
        r_next = plus_multiple(r[rise:], of_before, r_before[:known])  # clears r_next[n - 1]
        lower: Poly = []
        head, tail = r_next[n : z + 1], r_next[z + 1 :]
        while head:  # each coefficient of `lower`, from the top, clears one more of r_next
            lower.insert(0, head[0] * factor)
            head = plus_multiple(head[1:], lower[0], r[z + 1 : z + len(head)])
        if tail:  # add Σ lower[j] r[k + j] for each k > z
            tail = plus(tail, multiply(lower[::-1], r[z + 1 :])[rise - 1 :][: len(tail)])
        rounds.append(Round(lower, of_before))
        r_before, factor_before = r, factor
        n, r = z + 1, [0] * (z + 1) + tail
    return rounds


def _singular(r: Poly) -> str:
    """The integrals of a q in the kernel tell whether the system is consistent."""
    if not any(r):
        return REDUNDANT
    undecided_unless(any(map(is_nonzero, r)), "balls cannot tell if the system is consistent")
    return NO_SOLUTION


def solve(I: Poly, one: Number) -> Poly | str:
    """The one monic G, or the way in which the system is singular. `one` is a ball if I is."""
    rounds = eliminate(I)
    if isinstance(rounds, str):
        return rounds
    q_before: Poly = []
    q = [one]
    for lower, of_before in rounds:
        q_next = plus(multiply(lower, q), q, len(lower))
        q_before, q = q, plus_multiple(q_next, of_before, q_before)
    return q


def solve_densely(I: Poly, one: Number) -> Poly:
    """The one monic G for balls I, by elimination. It passes pivots that vanish by accident."""
    p = len(I) // 2
    rows = [I[i : i + p + 1] for i in range(p)]
    solved = []  # each gives one coefficient of G as a combination of those above it
    while rows:
        rows.sort(key=lambda row: _good_bits(row[0]))
        pivot, *rest = rows.pop()
        undecided_unless(is_nonzero(pivot), "the system may be singular")
        solved.append(scaled(-inverse(pivot), rest))
        rows = [plus_multiple(row[1:], row[0], solved[-1]) for row in rows]
    G = [one]
    for row in reversed(solved):
        G = dots(row, G, range(1)) + G
    return G


def _good_bits(x: Number) -> int:
    """How sharp a pivot x would be; 0 if it may be 0."""
    return x.mid.bit_length() if isinstance(x, Ball) and is_nonzero(x) else 0

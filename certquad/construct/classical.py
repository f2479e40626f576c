"""Gauss formulas of the Jacobi, Laguerre and Hermite weight functions, without solving anything.

If (σρ)' = τρ, the monic orthogonal polynomial of degree n solves σ G'' + τ G' + λ G = 0, which
gives each coefficient from the two above it. Its roots are simple and inside the open support.
"""

from itertools import islice, pairwise
from typing import Any

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from certquad.certificate import SturmCount
from certquad.construct import horner
from certquad.construct.approx_roots import Tridiagonal, approx_eigenvalues
from certquad.construct.exact_solve import TooLargeError
from certquad.construct.sturm import RootCounts
from certquad.moments.three_term import classical_coefficients, classical_recurrence
from certquad.moments.weight import Pearson
from certquad.numerics.balls import precision
from certquad.numerics.rationals import to_fmpq


def gauss_polynomial(equation: Pearson, n: int, most_bits: int) -> fmpq_poly:
    """G for the first step of n nodes. Raises TooLargeError if it outgrows `most_bits`."""
    descending = []
    for c in islice(classical_coefficients(equation, n), n + 1):
        if c.height_bits() > most_bits:
            raise TooLargeError
        descending.append(c)
    return fmpq_poly(descending[::-1])


def gauss_counts(equation: Pearson, n: int) -> RootCounts:
    """The counts of that G. The orthogonal polynomials below it serve as its chain."""
    tops = [[*islice(classical_coefficients(equation, k), 3)] for k in range(n, -1, -1)]
    leads = [arb(1), arb(1)]
    with precision(256):
        for (_, a, b), (_, a_below, b_below) in pairwise(tops[:-1]):
            leads.append(leads[-2] * (b_below - b - (a_below - a) * a_below))  # times beta
        terms = tuple((lead, lead * top[1]) for lead, top in zip(leads, tops, strict=True))
    count = SturmCount((n, 0), n)
    return RootCounts(count, count, terms)


def gauss_polynomial_in_balls(equation: Pearson, n: int) -> arb_poly:
    """The same G at the working precision."""
    one = arb(1, (1, -ctx.prec))
    return arb_poly([*islice(classical_coefficients(equation, n, one), n + 1)][::-1])


def roots_and_slopes(equation: Pearson, n: int, accuracy: int) -> tuple[list[arb], list[arb]]:
    """Balls around the n >= 2 roots of that G, to about so many bits, and around |G'| at each.

    Raises TooWideError if Horner's rule cancels more than the usual two bits for each root.
    """
    recurrence, bits = classical_recurrence(equation, 2 * n), accuracy + 2 * n + 64
    with precision(bits):
        matrix = Tridiagonal([*map(arb, recurrence.alphas)], [*map(arb, recurrence.betas[1:])])
        G = gauss_polynomial_in_balls(equation, n)
        return horner.roots_and_slopes(G, approx_eigenvalues(matrix, bits), accuracy)


def moments(equation: Pearson, first: list[fmpq], count: int, most_bits: int) -> list[fmpq | arb]:
    """The moments that go on from these: exact up to `most_bits`, and in balls from there on."""
    s0, s1, s2, t0, t1 = map(to_fmpq, (*equation.sigma, *equation.tau))
    found: list[Any] = list(first)
    for k in range(len(first) - 1, count - 1):
        moment = -((k * s1 + t0) * found[k] + k * s0 * found[k - 1]) / (k * s2 + t1)
        is_long = isinstance(moment, fmpq) and moment.height_bits() > most_bits
        found.append(arb(moment) if is_long else moment)
    return found

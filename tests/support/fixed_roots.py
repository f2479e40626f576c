"""Towers that start from the roots of a polynomial, and the polynomials of the classical ones."""

from fractions import Fraction

from flint import fmpz_poly

import certquad
from certquad.certificate import FixedRoots
from certquad.construct.steps import run_steps
from certquad.construct.tower import Tower
from certquad.moments.resolve import resolve_weight


def on_roots(weight, polynomial, left_out=(), add=(0,), digits=5, nodes=(), arithmetic="auto"):
    """The certificate, not yet verified."""
    roots = FixedRoots(tuple(map(Fraction, polynomial)), tuple(left_out))
    start = Tower.start(resolve_weight(weight), digits, tuple(map(Fraction, nodes)), roots)
    return run_steps(start, add, arithmetic, False).certificate()


def clenshaw_curtis(n):
    return [int(c) for c in (fmpz_poly([-1, 0, 1]) * fmpz_poly.chebyshev_u(n - 2)).coeffs()]


def fejer1(n):
    return [int(c) for c in fmpz_poly.chebyshev_t(n).coeffs()]


def fejer2(n):
    return [int(c) for c in fmpz_poly.chebyshev_u(n).coeffs()]


def node_polynomial(weight, add):
    """The product of the exact G of all the levels of a tower."""
    F = [Fraction(1)]
    for level in certquad.generate(weight, add, digits=1, verify=False).certificate.levels:
        product = [Fraction(0)] * (len(F) + level.add)
        for i, a in enumerate(F):
            for j, b in enumerate(level.G):
                product[i + j] += a * b.lower
        F = product
    return F

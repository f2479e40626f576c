"""The witnesses that `Refutation.v` replays, for a step that has no extension."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import count

from flint import acb, fmpq_poly, fmpz_mat, fmpz_poly

from certquad.certificate import Reason, Refutation
from certquad.moments.weight import Support
from certquad.numerics.balls import bounds, precision, to_ball
from certquad.numerics.rounding import decimal_exponent
from certquad.publish.coq import syntax
from certquad.publish.coq.algebra import Algebra, cleared, complex_roots


def earlier_steps(algebra: Algebra) -> str:
    """The pair (G, K) of each level, which shows that its nodes can be no others."""
    pairs = (
        (G, _regularity(algebra, algebra.node_polynomial(j), G.degree()))
        for j, G in enumerate(algebra.factors[1:])
    )
    return syntax.column(f"({_polynomials(G)}, {_polynomials(K)})" for G, K in pairs)


def last_step(step: Refutation, algebra: Algebra, support: Support) -> str:
    """The `obstacle` of the step; for a redundant one, the polynomial that `is_redundant` takes."""
    F, p = algebra.node_polynomial(len(algebra.factors)), step.add
    if step.is_redundant:
        return _polynomials(next(_kernel(algebra, F, p)))
    if step.G is None:
        K = next(K for K in _kernel(algebra, F, p) if algebra.integrals(F * K, p + 1)[p])
        return f"Inconsistent {_polynomials(K)}"
    G = cleared(c.lower for c in step.G)
    solution = _polynomials(G, _regularity(algebra, F, p))
    if step.reason in (Reason.NON_REAL_NODES, Reason.NODES_OUTSIDE):
        return f"StrayRoot {solution} {' '.join(map(syntax.number, _stray_root(G, support)))}"
    power = max(multiplicity for _, multiplicity in G.factor_squarefree()[1])
    q = G // G.gcd(G.derivative() if power > 1 else F)
    # G is primitive, so by Gauss's lemma the quotient has integer coefficients.
    return f"FewRoots {solution} {_polynomials(q, -F * q**power // G)} {power}"


def _polynomials(*ps: fmpz_poly) -> str:
    return "\n    ".join(syntax.integers(p.coeffs()) for p in ps)


def _hankel(algebra: Algebra, F: fmpz_poly, p: int) -> fmpz_mat:
    integrals = algebra.integrals(F, 2 * p - 1)
    return fmpz_mat([integrals[i : i + p] for i in range(p)])


def _regularity(algebra: Algebra, F: fmpz_poly, p: int) -> fmpz_poly:
    """A K of degree below p for which ∫ F K t^k ρ is 0 for k < p - 1, and not for k = p - 1."""
    if p == 0:
        return fmpz_poly()
    last = fmpz_mat([[0]] * (p - 1) + [[1]])
    K = fmpq_poly(_hankel(algebra, F, p).solve(last).entries()).numer()
    return K // K.content()


def _kernel(algebra: Algebra, F: fmpz_poly, p: int) -> Iterator[fmpz_poly]:
    """A basis of the K of degree below p with ∫ F K t^k ρ = 0 for k < p."""
    basis, nullity = _hankel(algebra, F, p).nullspace()
    return (fmpz_poly([basis[i, j] for i in range(p)]) for j in range(nullity))


def _stray_root(G: fmpz_poly, support: Support) -> tuple[Fraction, Fraction, Fraction]:
    """x, y and a gap that `is_stray` accepts: x + iy is very near a root off the support."""

    def distance(z: tuple[Fraction, Fraction]) -> Fraction:
        return max(z[1], abs(z[0] - support.nearest(z[0])))

    for places in (2**k for k in count(1)):
        unit = Fraction(1, 10**places)
        with precision(8 * places + G.height_bits()):
            roots = [
                (
                    math.floor(bounds(z.real)[1] / unit) * unit,
                    math.floor(bounds(z.imag)[1] / unit) * unit,
                )
                for z in complex_roots(G)
            ]
            x, y = max(roots, key=distance)
            if distance((x, y)):
                gap = Fraction(10) ** decimal_exponent(distance((x, y)))
                least = to_ball(gap) ** G.degree() * abs(G[G.degree()])
                if abs(G(acb(to_ball(x), to_ball(y)))) < least:
                    break
    return x, y, gap

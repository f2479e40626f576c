"""The exact polynomials and moments of a certificate, and what keeps one from having them."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import cast

from flint import acb, fmpq_poly, fmpz, fmpz_poly

from certquad.certificate import Certificate
from certquad.certificate.stated_weight import weight_of
from certquad.moments.shifting import shift_exact
from certquad.numerics.rationals import to_fmpq, to_fraction

ENCLOSED_MOMENTS = "Coq needs rational moments, and those of this weight function are enclosed"


@dataclass(frozen=True)
class Algebra:
    """A certificate with its denominators cleared."""

    moments: list[Fraction]
    """About 0, and for mass 1."""
    whole_moments: list[fmpz]
    """The same times their common denominator."""
    factors: list[fmpz_poly]
    """The polynomial of the fixed nodes, and then the G of each level."""

    @classmethod
    def of(cls, certificate: Certificate) -> "Algebra":
        """The certificate must have rational moments, and exact levels only."""
        weight, roots = weight_of(certificate.weight), certificate.fixed_roots
        fixed = prod(
            (cleared([-x, Fraction(1)]) for x in certificate.fixed_nodes),
            start=cleared(roots.polynomial if roots else [Fraction(1)]),
        )
        factors = [fixed, *(cleared(c.lower for c in level.G) for level in certificate.levels)]
        counts = [level.moments_used for level in certificate.levels]
        if certificate.refutation:
            counts.append(sum(G.degree() for G in factors) + 2 * certificate.refutation.add)
        moments = shift_exact(weight.exact_moments(max(counts)), to_fmpq(weight.centre))
        whole = fmpq_poly(moments).numer()
        return cls([*map(to_fraction, moments)], [whole[k] for k in range(len(moments))], factors)

    def node_polynomial(self, level: int) -> fmpz_poly:
        """The polynomial whose roots are the nodes of a level; level 0 has the fixed nodes."""
        return prod(self.factors[1 : level + 1], start=self.factors[0])

    def integrals(self, F: fmpz_poly, count: int) -> list[fmpz]:
        """∫ F t^k ρ for k < count, times the common denominator of the moments."""
        n = F.degree()
        sums = fmpz_poly(F.coeffs()[::-1]) * fmpz_poly(self.whole_moments[: n + count])
        return [sums[n + k] for k in range(count)]

    def weight_numerator(self, P: fmpz_poly) -> fmpz_poly:
        """Q(x) = ∫ (P(t) - P(x)) / (t - x) ρ(t) dt, times the common denominator of the moments."""
        n = P.degree()
        sums = fmpz_poly(P.coeffs()[::-1]) * fmpz_poly(self.whole_moments[:n])
        return fmpz_poly([sums[n - 1 - k] for k in range(n)])


def cleared(coefficients: Iterable[Fraction]) -> fmpz_poly:
    """The polynomial times the common denominator of its coefficients."""
    return fmpq_poly([*map(to_fmpq, coefficients)]).numer()


def complex_roots(G: fmpz_poly) -> list[acb]:
    """The distinct roots, at the working precision. FLINT's stubs omit the multiplicities."""
    return [root for root, _ in cast(list[tuple[acb, int]], G.complex_roots())]


def exact_levels(certificate: Certificate) -> int:
    """How many levels, from the first, have exact polynomials."""
    kinds = [level.arithmetic for level in certificate.levels]
    return next((i for i, kind in enumerate(kinds) if kind != "exact"), len(kinds))


def obstacle(certificate: Certificate) -> str | None:
    """Why the whole certificate cannot be a theorem, and the way out; None if it can."""
    count, step, roots = exact_levels(certificate), certificate.refutation, certificate.fixed_roots
    if not weight_of(certificate.weight).is_exact:
        return ENCLOSED_MOMENTS
    if roots and len(roots.real_roots) - len(roots.left_out) < len(roots.polynomial) - 1:
        return (
            "Coq needs an exact polynomial of the nodes, and the fixed nodes here are only some "
            "of the roots of one"
        )
    if count < len(certificate.levels) or (step and step.arithmetic != "exact"):
        what = "level" if count < len(certificate.levels) else "the refutation of level"
        return (
            f"Coq needs exact polynomials, and {what} {count + 1} is in ball arithmetic; "
            + f"export the exact levels with --level {count}, or " * bool(count)
            + "generate the rule with --arithmetic exact"
        )
    return None

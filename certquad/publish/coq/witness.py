"""The witness that `Checker.v` replays: a narrow bracket for each node, and a precision.

The certificate's own enclosures of the nodes are too wide to prove those of the weights.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, arb_poly, fmpq_poly, fmpz_poly

from certquad.certificate import Certificate, Level, Row
from certquad.errors import UndecidedError
from certquad.numerics.balls import bounds, magnitude, precision, to_ball
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import to_fmpq
from certquad.publish.coq import syntax
from certquad.publish.coq.algebra import Algebra, complex_roots

_GUARD_BITS = 16
"""Room for the constant factors that `_amplification` leaves out."""
_ATTEMPTS = 16
"""Each has half as many decimal places again as the one before."""


@dataclass(frozen=True)
class Bracket:
    """An interval that holds one root of the polynomial of a level."""

    level: int
    node: Enclosure


def witness(certificate: Certificate, algebra: Algebra) -> str:
    """The `witness` of `Checker.v` for all the levels of a certificate."""
    cofactors = [_cofactors(algebra, j, level) for j, level in enumerate(certificate.levels, 1)]
    places = max(level.digits for level in certificate.levels) + 10
    for _ in range(_ATTEMPTS):
        bits = math.ceil(places * math.log2(10))
        with precision(bits + 4 * _GUARD_BITS):
            brackets = list(_brackets(certificate, algebra, places))
            if all(
                _decides_weights(algebra, j, level, cofactors[j - 1][0], brackets, bits)
                for j, level in enumerate(certificate.levels, 1)
            ):
                break
        places += places // 2
    else:
        raise UndecidedError("a weight lies too near an end of its enclosure to be proved in Coq")
    bits = max([bits, *(_bits_for_sign_change(algebra, b) for b in brackets)])
    pairs = (f"({_polynomial(A)}, {_polynomial(B)})" for A, B in cofactors)
    rows = (f"Bracket {b.level} {syntax.interval(b.node)}" for b in brackets)
    return (
        f"{{|\n  bits := {bits};\n  moments := whole_moments;\n"
        f"  factors := {syntax.column(map(_polynomial, algebra.factors))};\n"
        f"  brackets := {syntax.column(rows)};\n"
        f"  cofactors := {syntax.column(pairs)} |}}"
    )


def _polynomial(p: fmpz_poly) -> str:
    return syntax.integers(p.coeffs())


def _cofactors(algebra: Algebra, j: int, level: Level) -> tuple[fmpz_poly, fmpz_poly]:
    """A and B with A Q + B P = 0, where the roots of A are the nodes whose weights are not 0."""
    if not level.zero_weights:
        return fmpz_poly(), fmpz_poly()
    P = algebra.node_polynomial(j)
    Q = algebra.weight_numerator(P)
    common = P.gcd(Q)
    return P // common, -Q // common


def _brackets(certificate: Certificate, algebra: Algebra, places: int) -> Iterator[Bracket]:
    """One for each node, ascending, inside the support and the node's enclosure at every level."""
    support, unit = certificate.weight.support, Fraction(1, 10**places)
    stated = [_stated_nodes(certificate, j) for j in range(len(algebra.factors))]
    roots = [_roots(G, nodes, places) for G, nodes in zip(algebra.factors, stated, strict=True)]
    in_turn = [zip(*pair, strict=True) for pair in zip(stated, roots, strict=True)]
    for row in certificate.levels[-1].rows:
        node, root = next(in_turn[row.level])
        low = support.nearest(max(node.lower, (math.floor(root / unit) - 1) * unit))
        high = support.nearest(min(node.upper, (math.ceil(root / unit) + 1) * unit))
        G = fmpq_poly(algebra.factors[row.level])
        hit = next((x for x in (low, high) if G(to_fmpq(x)) == 0), None)
        yield Bracket(row.level, Enclosure(low, high) if hit is None else Enclosure(hit, hit))


def _stated_nodes(certificate: Certificate, j: int) -> list[Enclosure]:
    """For each node that level j adds, what its enclosures at all levels have in common."""
    levels = certificate.levels[max(j - 1, 0) :]
    columns = ([row.node for row in level.rows if row.level == j] for level in levels)
    return [
        Enclosure(max(x.lower for x in node), min(x.upper for x in node))
        for node in zip(*columns, strict=True)
    ]


def _roots(G: fmpz_poly, stated: Sequence[Enclosure], places: int) -> list[Fraction]:
    """The roots of G, which are real and simple, ascending and to well over so many places."""
    largest = max((math.ceil(abs(node.upper)) for node in stated), default=0)
    with precision(4 * places + largest.bit_length()):
        return sorted(bounds(root.real)[0] for root in complex_roots(G))


def _balls(p: fmpz_poly, divisor: arb) -> arb_poly:
    return arb_poly([c / divisor for c in p.coeffs()])


def _amplification(p: arb_poly) -> arb_poly:
    """At max(1, |x|), this bounds by how much `ball_eval` of `Balls.v` widens a ball at x.

    Each step of Horner's rule adds a few units in the last place, and the radius of x times a
    partial sum. The later steps multiply that by x.
    """
    return arb_poly([(abs(c) + 1) * len(p.coeffs()) * 2**_GUARD_BITS for c in p.coeffs()])


def _reach(x: Fraction) -> arb:
    return to_ball(max(abs(x), Fraction(1)))


def _decides_weights(
    algebra: Algebra, j: int, level: Level, A: fmpz_poly, brackets: Sequence[Bracket], bits: int
) -> bool:
    """Whether `check_row` passes at level j, with brackets about 2^-bits wide."""
    P = algebra.node_polynomial(j)
    lead = arb(P[P.degree()])
    polynomials = [
        _balls(algebra.weight_numerator(P), lead * algebra.whole_moments[0]),
        _balls(P.derivative(), lead),
        _balls(A, arb(A[max(A.degree(), 0)])),
    ]
    amplifications = [*map(_amplification, polynomials)]

    def decides(x: Fraction, row: Row) -> bool:
        q, slope, a = (
            p(to_ball(x)) + arb(0, (amplify(_reach(x)) * arb((1, -bits))).upper())
            for p, amplify in zip(polynomials, amplifications, strict=True)
        )
        if row.weight == Enclosure.exactly(0):
            return bool(abs(slope) > 0 and abs(a) > 0)
        ends = (
            to_ball(c) + arb(0, (1, _GUARD_BITS - bits))
            for c in (row.weight.lower, row.weight.upper)
        )
        return all(abs(q - c * slope) > 0 for c in ends)

    nodes = (b.node.lower for b in brackets if b.level <= j)
    return all(decides(x, row) for x, row in zip(nodes, level.rows, strict=True))


def _bits_for_sign_change(algebra: Algebra, bracket: Bracket) -> int:
    """The precision at which `has_root` sees the signs of G at both ends."""
    if bracket.node.is_exact:
        return 0
    G, ends = algebra.factors[bracket.level], (bracket.node.lower, bracket.node.upper)
    lead = G[G.degree()]
    with precision(64):
        amplify = _amplification(_balls(G, arb(lead)))
        return max(
            magnitude(amplify(_reach(x)) * lead / arb(fmpq_poly(G)(to_fmpq(x)))) for x in ends
        )

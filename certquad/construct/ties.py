"""Exact tests of whether a node or a weight equals a given rational number.

No precision settles a value that sits exactly on a rounding tie, such as the weight 1/8 at two
digits. Polynomial arithmetic does.
"""

import math
from fractions import Fraction

from flint import fmpq_poly

from certquad.certificate import Certificate
from certquad.construct.polynomials import shifted, weight_numerator
from certquad.construct.stage import Stage
from certquad.moments.weight import WeightFunction
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import to_fmpq


class ExactFormula:
    """The last formula of a certificate whose levels are all exact."""

    def __init__(self, certificate: Certificate, weight: WeightFunction) -> None:
        Gs = [fmpq_poly([to_fmpq(c.lower) for c in level.G]) for level in certificate.levels]
        self._centre = weight.centre
        fixed = Stage.start(weight, certificate.fixed_nodes, certificate.fixed_roots).exact_F
        self._F = math.prod((shifted(G, weight.centre) for G in Gs), start=fixed)
        self._Q = weight_numerator(self._F, weight.exact_moments(self._F.degree()))

    def node_is(self, node: Enclosure, x: Fraction) -> bool:
        """Whether the one node in the enclosure is x."""
        return x in node and self._F(to_fmpq(x - self._centre)) == 0

    def weight_is(self, node: Enclosure, w: Fraction) -> bool:
        """Whether the weight (for mass 1) at the one node in the enclosure is w."""
        H = self._F.gcd(self._Q - to_fmpq(w) * self._F.derivative())
        return H(to_fmpq(node.lower - self._centre)) * H(to_fmpq(node.upper - self._centre)) <= 0

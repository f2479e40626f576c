"""Weights divided by the density at their nodes, as in w·exp(x) for Laguerre's rule.

With these, the sum of w f(x) stands for the plain integral of f. They are enclosed with Arb from
the verified nodes and weights, and rounded as any others are.
"""

import math
from fractions import Fraction
from functools import cached_property

from certquad.certificate.labels import check_label
from certquad.construct.formula import BITS_PER_DIGIT
from certquad.errors import InputError, UndecidedError, quoted
from certquad.moments.density.evaluation import enclose
from certquad.moments.density.parser import parse_density
from certquad.moments.density.weight import Density
from certquad.numerics.balls import ball_between, bounds, precision
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rounding import Rounding
from certquad.rules.refinement import Enclosed, decide
from certquad.rules.rule import Formula

_GUARD_BITS = 128
"""Far in a tail the density's exponent is large, and takes some bits of its accuracy."""


class UnweightedFormula(Formula):
    """A formula whose weights are divided by the density. InputError if that is not known."""

    @cached_property
    def _enclosed(self) -> Enclosed:
        return _Unweighted(self.certificate, self.rule.weight)


class _Unweighted(Enclosed):
    @cached_property
    def weights(self) -> tuple[Enclosure, ...]:
        """The weights for mass 1 over the density of mass 1, so the mass itself drops out."""
        claim, weight = self.certificate.weight, self.weight
        named = weight if claim.family else check_label(self.certificate, weight).weight
        formula = named and named.formula
        if not formula:
            raise InputError(
                f"--unweighted needs a density, and {quoted(weight.label)} has none known"
            )
        density = Density(formula, weight.support)
        expr, quotients = parse_density(formula), []
        height = max(int(abs(row.node.upper)).bit_length() for row in self.level.rows)
        bits = math.ceil(self.level.digits * BITS_PER_DIGIT) + height + _GUARD_BITS
        area = density.mass(bits)
        for i, row in enumerate(self.level.rows, 1):
            with precision(bits):
                value = enclose(expr, ball_between(row.node.lower, row.node.upper))
                quotient = ball_between(row.weight.lower, row.weight.upper) * area / value
            if not (value.is_finite() and quotient.is_finite()):
                error = InputError if row.node.is_exact else UndecidedError
                raise error(
                    f"--unweighted: the density may be 0 or infinite at node {i}, {row.node}"
                )
            quotients.append(Enclosure(*bounds(quotient)))
        return tuple(quotients)

    def round_weight(self, i: int, rounding: Rounding) -> Fraction | None:
        return decide(self.weights[i], rounding, lambda tie: False)

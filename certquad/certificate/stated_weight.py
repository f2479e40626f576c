"""The weight function of a stored certificate."""

from flint import arb, fmpq

from certquad.certificate.model import WeightClaim
from certquad.moments.families import PARAMETERS, make_family
from certquad.moments.three_term import exactly, in_balls
from certquad.moments.weight import WeightFunction
from certquad.numerics.balls import ball_between, precision
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import parse_parameter, to_fmpq


class StatedWeight(WeightFunction):
    """The moments and mass that a certificate lists as its hypothesis, and nothing more."""

    def __init__(self, claim: WeightClaim, mass: Enclosure) -> None:
        self.label, self.support, self.centre = claim.label or "", claim.support, claim.centre
        self.is_exact = self.is_refinable = claim.is_exact
        self.moment_count = claim.orders
        self.exact_mass = mass.lower if mass.is_exact else None
        self._moments, self._mass = claim.moments, mass

    def exact_moments(self, count: int) -> list[fmpq]:
        return [to_fmpq(m.lower) for m in self._moments[:count]]

    def ball_moments(self, count: int, bits: int) -> list[arb]:
        with precision(bits):
            return [ball_between(m.lower, m.upper) for m in self._moments[:count]]

    def mass(self, bits: int) -> arb:
        with precision(bits):
            return ball_between(self._mass.lower, self._mass.upper)


class StatedRecurrence(StatedWeight):
    """The recurrence and mass that a certificate lists as its hypothesis, and nothing more."""

    has_recurrence = True

    def __init__(self, claim: WeightClaim, mass: Enclosure) -> None:
        super().__init__(claim, mass)
        self._coefficients = claim.recurrence

    def recurrence(self, count: int, bits: int) -> list[Enclosure]:
        return list(self._coefficients[:count])

    def exact_moments(self, count: int) -> list[fmpq]:
        return exactly(self._coefficients[:count], self.centre).moments()

    def ball_moments(self, count: int, bits: int) -> list[arb]:
        with precision(bits):
            return in_balls(self._coefficients[:count], self.centre).moments()


def weight_of(claim: WeightClaim) -> WeightFunction:
    """The named family, or else the hypothesis as stated."""
    if claim.family is None:
        stated = StatedRecurrence if claim.recurrence else StatedWeight
        return stated(claim, claim.mass or Enclosure.exactly(1))
    for x in filter(None, (*claim.parameters, claim.support.a, claim.support.b)):
        parse_parameter(x, "the certificate's weight function")  # for its limit on length
    if claim.family not in PARAMETERS:
        from certquad.moments.laws.weights import law_of_family, weight_of_law

        return weight_of_law(law_of_family(claim.family, claim.parameters, claim.support))
    bounded = claim.support.a is not None and claim.support.b is not None
    return make_family(claim.family, claim.parameters, claim.support if bounded else None)

"""Correct rounding of a formula's nodes and weights: decided, refined or refused, never guessed."""

from fractions import Fraction
from functools import cached_property

from certquad import limits
from certquad.certificate import Certificate
from certquad.certificate.stated_weight import StatedWeight, sharper_weight
from certquad.construct.claims import enclose_mass
from certquad.construct.steps import run_steps
from certquad.construct.ties import ExactFormula
from certquad.construct.tower import Tower
from certquad.enclosure import Enclosure
from certquad.errors import UndecidedError
from certquad.moments.weight import WeightFunction
from certquad.rounding import Rounding, decimal_exponent
from certquad.verification import require_verified

_MOST_REFINEMENTS = 3


class Enclosed:
    """The last formula of a certificate, with its weights multiplied by the mass."""

    def __init__(self, certificate: Certificate, weight: WeightFunction) -> None:
        self.certificate, self.weight = certificate, weight
        self.level = certificate.levels[-1]

    @cached_property
    def nodes(self) -> tuple[Enclosure, ...]:
        return tuple(row.node for row in self.level.rows)

    @cached_property
    def weights(self) -> tuple[Enclosure, ...]:
        if self.weight.exact_mass == 1:
            return tuple(row.weight for row in self.level.rows)
        mass = enclose_mass(self.weight, self.level.digits + 10)
        return tuple(row.weight * mass for row in self.level.rows)

    @cached_property
    def _exact(self) -> ExactFormula | None:
        exact = self.level.arithmetic == "exact"
        return ExactFormula(self.certificate, self.weight) if exact else None

    def round_node(self, i: int, rounding: Rounding) -> Fraction | None:
        node = self.nodes[i]
        low, high = rounding(node.lower), rounding(node.upper)
        if low == high:
            return low
        tie = (low + high) / 2
        return rounding(tie) if self._exact and self._exact.node_is(node, tie) else None

    def round_weight(self, i: int, rounding: Rounding) -> Fraction | None:
        w, mass = self.weights[i], self.weight.exact_mass
        low, high = rounding(w.lower), rounding(w.upper)
        if low == high:
            return low
        tie = (low + high) / 2
        on_tie = mass and self._exact and self._exact.weight_is(self.nodes[i], tie / mass)
        return rounding(tie) if on_tie else None

    def refined(self, digits: int, arithmetic: str, verify: bool) -> "Enclosed":
        """The same formula to more digits. The new certificate is held against the old."""
        old, weight = self.certificate, self.weight
        if isinstance(weight, StatedWeight):
            bits = 2 * max(level.precision_hint for level in old.levels) + 64
            weight = sharper_weight(old.weight, bits) or weight
        tower = run_steps(
            Tower.start(weight, digits, old.fixed_nodes), old.tower, arithmetic, False
        )
        new = tower.certificate()
        if new.tower != old.tower or not all(
            a.node.overlaps(b.node) and a.weight.overlaps(b.weight)
            for a, b in zip(self.level.rows, new.levels[-1].rows, strict=True)
        ):
            raise UndecidedError("the rule computed afresh contradicts the certificate")
        if verify:
            require_verified(new)
        return Enclosed(new, weight)


def round_formula(
    formula: Enclosed, rounding: Rounding, verify: bool
) -> tuple[list[Fraction], list[Fraction]]:
    """Every node and weight, correctly rounded."""
    points = formula.level.points
    values: list[Fraction | None] = [None] * (2 * points)
    for attempt in range(_MOST_REFINEMENTS + 1):
        for i, value in enumerate(values):
            if value is None:
                round_entry = formula.round_node if i < points else formula.round_weight
                values[i] = round_entry(i % points, rounding)
        decided = [value for value in values if value is not None]
        if len(decided) == len(values):
            return decided[:points], decided[points:]
        if attempt == _MOST_REFINEMENTS:
            break
        digits = max(formula.level.digits + 20, _digits_of(rounding))
        # What more digits did not settle is probably a tie, which takes exact arithmetic.
        arithmetic = "exact" if attempt == 2 and formula.weight.is_exact else "auto"
        try:
            formula = formula.refined(min(digits, limits.DIGITS.value), arithmetic, verify)
        except UndecidedError:
            break
    i = values.index(None)
    raise UndecidedError(
        f"the enclosure of {'node' if i < points else 'weight'} {i % points + 1} does not decide "
        "its rounding, and cannot be refined enough; ask for another number of digits, "
        "or give sharper moments"
    )


def _digits_of(rounding: Rounding) -> int:
    """About how many digits the rounding keeps, seen from what it does to 1/3."""
    third = Fraction(1, 3)
    return -decimal_exponent(rounding(third) - third)

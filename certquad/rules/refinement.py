"""Correct rounding of a formula's nodes and weights: decided, refined or refused, never guessed."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from itertools import count

from certquad import limits
from certquad.certificate import Certificate, WeightClaim
from certquad.certificate.labels import check_label
from certquad.certificate.model import map_weights
from certquad.certificate.stated_weight import StatedWeight
from certquad.certificate.verdicts import require_verified
from certquad.construct.claims import enclose_mass
from certquad.construct.steps import run_with_guards
from certquad.construct.ties import ExactFormula
from certquad.construct.tower import GUARD_DIGITS, Tower
from certquad.errors import UndecidedError
from certquad.moments.weight import WeightFunction
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rounding import Rounding, decimal_exponent

FROM_THE_LABEL = "Digits beyond the certificate's rest on the label, not on the listed moments."
_MOST_REFINEMENTS = 5
"""The fifth has over 5,000 digits more. Only a tie is closer, and exact arithmetic finds those."""
_MOST_REFINEMENTS_IN_BALLS = 2  # they can never settle a tie, and their moments can be costly
_GUARDS_ON_ROUNDED_MOMENTS = (GUARD_DIGITS, 6, 3)


class Enclosed:
    """The last formula of a certificate, with its weights multiplied by the mass."""

    def __init__(self, certificate: Certificate, weight: WeightFunction) -> None:
        self.certificate, self.weight = certificate, weight
        self.level = certificate.levels[-1]
        self.sharpest = self
        """The last refinement, from which the next rounding starts."""

    @cached_property
    def nodes(self) -> tuple[Enclosure, ...]:
        """The certificate's enclosures, ascending."""
        return tuple(row.node for row in self.level.rows)

    @cached_property
    def weights(self) -> tuple[Enclosure, ...]:
        """The certificate's enclosures times one of the mass."""
        if self.weight.exact_mass == 1:
            return tuple(row.weight for row in self.level.rows)
        mass = enclose_mass(self.weight, self.level.digits + 10)
        return tuple(map_weights(lambda weight: weight * mass, self.level))

    @cached_property
    def _exact(self) -> ExactFormula | None:
        exact = self.level.arithmetic == "exact"
        return ExactFormula(self.certificate, self.weight) if exact else None

    def round_node(self, i: int, rounding: Rounding) -> Fraction | None:
        """The rounding of node i, counted from 0; None if this enclosure does not decide it."""
        node = self.nodes[i]
        return decide(node, rounding, lambda x: bool(self._exact and self._exact.node_is(node, x)))

    def round_weight(self, i: int, rounding: Rounding) -> Fraction | None:
        """The same for its weight."""

        def is_weight(w: Fraction) -> bool:
            mass = self.weight.exact_mass
            return bool(mass and self._exact and self._exact.weight_is(self.nodes[i], w / mass))

        return decide(self.weights[i], rounding, is_weight)

    def refined(self, digits: int, arithmetic: str, verify: bool) -> "Enclosed":
        """The same formula to more digits. The new certificate is held against the old."""
        old, weight = self.certificate, self._sharpest_weight()
        start = Tower.start(weight, digits, old.fixed_nodes, old.fixed_roots)
        guards = (GUARD_DIGITS,) if weight.is_refinable else _GUARDS_ON_ROUNDED_MOMENTS
        new = run_with_guards(start, old.tower, arithmetic, False, guards).certificate()
        if new.tower != old.tower or not all(
            a.node.overlaps(b.node) and a.weight.overlaps(b.weight)
            for a, b in zip(self.level.rows, new.levels[-1].rows, strict=True)
        ):
            raise UndecidedError("the rule computed afresh contradicts the certificate")
        if verify:
            require_verified(new)
        return type(self)(new, weight)

    def _sharpest_weight(self) -> WeightFunction:
        """What a hypothesis leaves open may come from its label, if that fits it."""
        claim = self.certificate.weight
        if not isinstance(self.weight, StatedWeight) or _is_stated_exactly(claim):
            return self.weight
        return check_label(self.certificate).weight or self.weight


def refines_by_label(certificate: Certificate, weight: WeightFunction) -> bool:
    """Whether digits beyond a certificate's come from the weight function that its label names."""
    if certificate.weight.family is not None or _is_stated_exactly(certificate.weight):
        return False
    return check_label(certificate, weight).weight is not None


def rests_on_label(
    certificate: Certificate,
    weight: WeightFunction,
    values: Iterable[Enclosure],
    rounding: Rounding,
) -> bool:
    """Whether rounding these enclosures of a certificate takes digits from its label."""
    return refines_by_label(certificate, weight) and any(
        rounding(x.lower) != rounding(x.upper) for x in values
    )


def _is_stated_exactly(claim: WeightClaim) -> bool:
    return claim.is_exact and (claim.mass is None or claim.mass.is_exact)


def decide(
    enclosure: Enclosure, rounding: Rounding, is_value: Callable[[Fraction], bool]
) -> Fraction | None:
    """The rounding of the enclosed value, if the ends agree or it is proved to be 0 or a tie."""
    low = rounding(enclosure.lower)
    high = low if enclosure.is_exact else rounding(enclosure.upper)
    if low == high:
        return low
    suspects = (x for x in (Fraction(0), (low + high) / 2) if x in enclosure)
    return next((rounding(x) for x in suspects if is_value(x)), None)


def round_formula(
    enclosed: Enclosed, rounding: Rounding, verify: bool
) -> tuple[list[Fraction], list[Fraction]]:
    """Every node and weight, correctly rounded."""
    points, wanted = enclosed.level.points, _digits_of(rounding)
    values: list[Fraction | None] = [None] * (2 * points)
    for attempt in count():
        formula = enclosed.sharpest
        for i, value in enumerate(values):
            if value is None:
                round_entry = formula.round_node if i < points else formula.round_weight
                values[i] = round_entry(i % points, rounding)
        decided = [value for value in values if value is not None]
        if len(decided) == len(values):
            return decided[:points], decided[points:]
        is_exact, held = formula.weight.is_exact, formula.level.digits
        if attempt == (_MOST_REFINEMENTS if is_exact else _MOST_REFINEMENTS_IN_BALLS):
            break
        digits = wanted if wanted > held - GUARD_DIGITS else held + (20 << 2 * attempt)
        # What more digits did not settle is probably a tie, which takes exact arithmetic.
        arithmetic = "exact" if attempt >= 2 and is_exact else "auto"
        try:
            digits = min(digits, limits.DIGITS.value)
            enclosed.sharpest = formula.refined(digits, arithmetic, verify)
        except UndecidedError:
            break
    i = values.index(None)
    raise UndecidedError(
        f"level {len(enclosed.certificate.levels)}: the enclosure of "
        f"{'node' if i < points else 'weight'} {i % points + 1} does not decide its rounding, and "
        f"cannot be refined enough; {_way_out(enclosed, i)}"
    )


def _way_out(enclosed: Enclosed, i: int) -> str:
    """What would decide entry i of the nodes and then the weights."""
    value = (*enclosed.nodes, *enclosed.weights)[i]
    fewer = (
        f"the certificate holds {enclosed.level.digits} digits, so ask for fewer or other digits"
    )
    if enclosed.weight.is_refinable or refines_by_label(enclosed.certificate, enclosed.weight):
        return f"{fewer}, or generate it again with more"
    exactly = "generate it with --exact-moments for the rule of the very numbers given"
    if 0 in value:
        return (
            f"the rounded data gives only {value.with_radius()}; write each exact zero in the "
            f"data as 0, or {exactly}"
        )
    return f"the data is rounded and {fewer}, or {exactly}"


def _digits_of(rounding: Rounding) -> int:
    """About how many digits the rounding keeps, seen from what it does to 1/3."""
    third = Fraction(1, 3)
    return -decimal_exponent(rounding(third) - third)

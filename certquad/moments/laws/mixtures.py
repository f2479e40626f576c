"""Mixtures of laws, of which histograms and kernel density estimates are two kinds."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from flint import arb, ctx, fmpq

from certquad.errors import InputError, shortened
from certquad.moments.density.interval import Interval
from certquad.moments.density.weight import Density
from certquad.moments.laws.law import LINE, DensityLaw, Description, Law, Mixture
from certquad.moments.laws.weights import density_of, weight_of_law
from certquad.moments.scaled import ScaledWeight
from certquad.moments.shifting import shift_balls, shift_exact
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.rationals import to_fmpq

_Part = tuple[Fraction, WeightFunction, WeightFunction | None]
"""A share, a weight function, and, if that was cut, what it was cut from."""


def weight_of_description(description: Description) -> WeightFunction:
    """The weight function of any described law, with mass 1."""
    if isinstance(description, Mixture):
        return MixtureWeight(description)
    return weight_of_law(description)


class MixtureWeight(ScaledWeight):
    """The sum of its parts, each times its share and the probability that the cut leaves it."""

    def __init__(self, mixture: Mixture) -> None:
        self._mixture, self.label, self.notes = mixture, mixture.label, mixture.notes
        found = (self._part(share, part, mixture.cut) for share, part in _flat(mixture))
        self._parts = [part for part in found if part]
        if not self._parts:
            raise InputError(f"{self._short_label}: nothing is left of the law on {mixture.cut}")
        weights = [weight for _, weight, _ in self._parts]
        self.support = _hull(weight.support for weight in weights)
        inner = _hull(weight.inner_support or weight.support for weight in weights)
        if inner != self.support:
            self.inner_support = inner
            self.outer_support = _hull(weight.outer_support or weight.support for weight in weights)
        self.moment_count = min(filter(None, (w.moment_count for w in weights)), default=None)
        self.is_exact = all(
            weight.is_exact and weight.exact_mass and (whole is None or whole.exact_mass)
            for _, weight, whole in self._parts
        )
        centres = [weight.centre for weight in weights]
        self.centre = (min(centres) + max(centres)) / 2

    def _part(self, share: Fraction, part: Description, cut: Interval) -> _Part | None:
        if cut == LINE:
            return share, weight_of_description(part), None
        density = density_of(part) if isinstance(part, Law) else part
        if not isinstance(density, DensityLaw):
            raise InputError(
                f"{shortened(self.label, 100)}: a mixture can be cut only if certquad knows the "
                "density of each part; leave out --support"
            )
        if (kept := density.interval.meet(cut)) is None:
            return None
        if kept == density.interval:
            return share, weight_of_description(part), None
        whole = Density(density.formula, density.interval, law=self.label)
        return share, Density(density.formula, kept, law=self.label), whole

    def __reduce__(self) -> tuple[Any, ...]:
        return MixtureWeight, (self._mixture,), {"notes": self.notes}

    def check_request(self, points: int, moments: int) -> None:
        if self.moment_count is not None and moments > self.moment_count:
            for _, weight, _ in self._parts:
                weight.check_request(0, moments)

    def unscaled_rationals(self, count: int) -> list[fmpq]:
        totals = [fmpq(0)] * count
        for share, weight, whole in self._parts:
            if whole and whole.exact_mass and weight.exact_mass:
                share *= weight.exact_mass / whole.exact_mass
            moments = shift_exact(weight.exact_moments(count), to_fmpq(weight.centre - self.centre))
            totals = [total + to_fmpq(share) * m for total, m in zip(totals, moments, strict=True)]
        return totals

    def unscaled_moments(self, count: int) -> list[arb]:
        totals, bits = [arb(0)] * count, ctx.prec
        for share, weight, whole in self._parts:
            factor = to_fmpq(share) * (weight.mass(bits) / whole.mass(bits) if whole else arb(1))
            offset = to_fmpq(weight.centre - self.centre)
            moments = shift_balls(weight.ball_moments(count, bits), offset)
            totals = [total + factor * m for total, m in zip(totals, moments, strict=True)]
        return totals


def _flat(mixture: Mixture) -> Iterable[tuple[Fraction, Description]]:
    """The parts with a positive share, with each inner mixture that is not cut opened up."""
    total = sum(share for share, _ in mixture.parts)
    if total <= 0 or any(share < 0 for share, _ in mixture.parts):
        raise InputError(f"{shortened(mixture.label, 100)}: a share is negative, or all are 0")
    for share, part in mixture.parts:
        if share and isinstance(part, Mixture) and part.cut == LINE:
            yield from ((share / total * inner, leaf) for inner, leaf in _flat(part))
        elif share:
            yield share / total, part


def _hull(supports: Iterable[Support]) -> Support:
    left, right = zip(*((support.a, support.b) for support in supports), strict=True)
    return Support(None if None in left else min(left), None if None in right else max(right))

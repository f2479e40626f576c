"""Enclosures of the true nodes and weights: what every verdict on an entry rests on."""

from dataclasses import dataclass, replace
from fractions import Fraction

from certquad.auditor.identify.match import Match
from certquad.auditor.identify.setting import Quantity, Setting
from certquad.numerics.balls import ball_between, bounds, precision, to_ball
from certquad.numerics.holding import Bounds

_ONE: Bounds = Fraction(1), Fraction(1)
_SPARE_DIGITS = 30
"""So that moving a formula leaves its enclosures as narrow as they were."""


@dataclass(frozen=True)
class Reference:
    """A formula, ascending by node. It has degree `degree`, and if `is_sharp` no higher."""

    nodes: tuple[Bounds, ...]
    weights: tuple[Bounds, ...]
    degree: int
    is_sharp: bool


def middle(x: Bounds) -> Fraction:
    """The middle of an enclosure, or 0 if it holds 0."""
    return Fraction(0) if x[0] <= 0 <= x[1] else (x[0] + x[1]) / 2


def bits_for(digits: int) -> int:
    """A working precision for so many digits."""
    return digits * 10 // 3 + 32


def placed(reference: Reference, setting: Setting, digits: int) -> Reference:
    """The formula carried over to the interval and the mass of the setting."""
    bits = bits_for(digits)
    nodes, weights = reference.nodes, reference.weights
    with precision(bits):
        shift, scale = _enclosed(setting.shift), _enclosed(setting.scale)
        factor = _mass_factor(setting, bits)
    if any(shift) or scale != _ONE:
        products = (_times(node, scale) for node in nodes)
        nodes = tuple((lower + shift[0], upper + shift[1]) for lower, upper in products)
    if factor != _ONE:
        weights = tuple(_times(weight, factor) for weight in weights)
    return replace(reference, nodes=nodes, weights=weights)


def _enclosed(x: Quantity) -> Bounds:
    return bounds(x.ball()) if x.constant else (x.ratio, x.ratio)


def _mass_factor(setting: Setting, bits: int) -> Bounds:
    """The mass of the setting over that of its family; exact where it can be."""
    weight, power = setting.family.weight, setting.power
    if power is None and weight.exact_mass is not None:
        return 1 / weight.exact_mass, 1 / weight.exact_mass
    if power is None:
        return bounds(1 / weight.mass(bits))
    if power.denominator == 1 and not setting.scale.constant:
        return setting.scale.ratio**power.numerator, setting.scale.ratio**power.numerator
    return bounds(setting.scale.ball() ** to_ball(power))


def as_printed(reference: Reference, match: Match, has_angles: bool, digits: int) -> Reference:
    """The formula in the form that its table has: placed, divided by the density, or as angles."""
    digits += _SPARE_DIGITS
    with precision(bits_for(digits)):
        if match.is_unweighted:
            is_square = match.setting.family.decay == 2
            balls = (ball_between(*node) for node in reference.nodes)
            factors = [bounds((t * t if is_square else t).exp()) for t in balls]
            reference = replace(reference, weights=tuple(map(_times, reference.weights, factors)))
        reference = placed(reference, match.setting, digits)
        if has_angles:
            angles = tuple(
                (_arccos(upper)[0], _arccos(lower)[1]) for lower, upper in reference.nodes
            )
            reference = replace(reference, nodes=angles)
    return reference


def _arccos(x: Fraction) -> Bounds:
    return bounds(to_ball(max(Fraction(-1), min(x, Fraction(1)))).acos())


def with_weights_times(reference: Reference, factor: Fraction) -> Reference:
    """The formula with another mass, which may be negative."""
    products = ((lower * factor, upper * factor) for lower, upper in reference.weights)
    return replace(reference, weights=tuple((min(ends), max(ends)) for ends in products))


def _times(x: Bounds, positive: Bounds) -> Bounds:
    return x[0] * positive[x[0] < 0], x[1] * positive[x[1] > 0]

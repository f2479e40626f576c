"""Enclosures of the true nodes and weights: what every verdict on an entry rests on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import arb, arb_poly

from certquad.errors import UndecidedError
from certquad.moments.weight import WeightFunction
from certquad.numerics.balls import TooWideError, ball_between, bounds, precision, to_ball
from certquad.numerics.rationals import to_fmpq
from certquad.recognition.candidate import Candidate
from certquad.recognition.setting import Quantity, Setting

Bounds = tuple[Fraction, Fraction]
_ONE: Bounds = Fraction(1), Fraction(1)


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
    return digits * 10 // 3 + 32


def grid_positions(grid: str, n: int) -> tuple[list[Fraction], bool]:
    """The nodes on [-1,1] as s, or as sin(πs/2) if the second result is true."""
    spare = {"fejer1": 0, "fejer2": 1, "newton-cotes open": 1, "newton-cotes midpoints": 0}
    steps = max(1, n + spare.get(grid, -1))
    positions = [Fraction(2 * i - (n - 1), steps) for i in range(n)]
    return positions, not grid.startswith("newton-cotes")


def grid_reference(candidate: Candidate, digits: int) -> Reference:
    weight, n = candidate.family.weight, candidate.points
    a, b = weight.support.a, weight.support.b
    if a is None or b is None:
        raise UndecidedError(f"{candidate.title} needs a bounded interval")
    centre, half = (a + b) / 2, (b - a) / 2
    positions, is_sine = grid_positions(candidate.grid, n)
    for bits in (bits_for(digits) + 2 * n, 2 * bits_for(digits) + 5 * n):
        with precision(bits):
            ends = [
                bounds(arb.sin_pi_fmpq(to_fmpq(s / 2))) if is_sine else (s, s) for s in positions
            ]
        nodes = [(centre + half * lower, centre + half * upper) for lower, upper in ends]
        reference = interpolatory(weight, nodes, centre == weight.centre, bits)
        if reference and all(_is_narrow(w, digits) for w in reference.weights):
            break
    if reference is None:
        raise UndecidedError(f"the weights of {candidate.title} could not be enclosed")
    return reference


def _is_narrow(x: Bounds, digits: int) -> bool:
    return (x[1] - x[0]) * Fraction(10) ** digits <= abs(x[0])


def interpolatory(
    weight: WeightFunction, nodes: Sequence[Bounds], is_mirrored: bool, bits: int
) -> Reference | None:
    """The formula on these nodes. `is_mirrored`: they are known to be symmetric about the centre.

    The weight at x is Q(x)/F'(x), where Q is the polynomial part of F(z) Σ m_k z^(-k-1).
    """
    n = len(nodes)
    count = max(n, min(n + 2, weight.moment_count or n + 2))
    weight.check_request(n, count)
    moments, mass = weight.ball_moments(count, bits), weight.mass(bits)
    is_symmetric = is_mirrored and all(moment.is_zero() for moment in moments[1::2])
    with precision(bits):
        t = [ball_between(lower - weight.centre, upper - weight.centre) for lower, upper in nodes]
        f = arb_poly.from_roots(t)
        product = f * arb_poly(moments[::-1])
        q, slope = product.right_shift(count), f.derivative()
        try:
            weights = [bounds(mass * q(x) / slope(x)) for x in t[: n - n // 2 * is_symmetric]]
        except TooWideError:
            return None
    weights += weights[: n - len(weights)][::-1]
    # The formula integrates F t^k to 0, so its degree ends before the first ∫ F t^k that is not 0.
    k = int(is_symmetric and n % 2 == 1 and count > n)
    is_sharp = n + k < count and product[count - 1 - k] != 0
    return Reference(tuple(nodes), tuple(weights), n + k - 1, is_sharp)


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


def divided_by_density(reference: Reference, square: bool, digits: int) -> Reference:
    """The weights times exp(t) or exp(t²), as tables for Laguerre and Hermite often have them."""
    with precision(bits_for(digits)):
        balls = (ball_between(*node) for node in reference.nodes)
        factors = [bounds((t * t if square else t).exp()) for t in balls]
    weights = map(_times, reference.weights, factors)
    return replace(reference, weights=tuple(weights))


def _times(x: Bounds, positive: Bounds) -> Bounds:
    return x[0] * positive[x[0] < 0], x[1] * positive[x[1] > 0]

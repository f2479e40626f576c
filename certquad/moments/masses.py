"""The mass of a weight function for people to read: in closed form where there is one."""

import math
from dataclasses import dataclass
from fractions import Fraction

from certquad.moments.families import HALF, GammaFamily, JacobiFamily, NormalFamily
from certquad.moments.weight import WeightFunction
from certquad.numerics.balls import bounds
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rounding import decimal_text
from certquad.verifier.arithmetic import Interval
from certquad.verifier.wording import SHOWN_DIGITS, value_text

_READABLE: int = 10**SHOWN_DIGITS
"""A closed form with a longer number in it says less than the digits do."""
_LARGEST_EXPANDED = 12
"""Up to this argument the gamma function is spelled out, as in 3√π/4 for Γ(5/2)."""


@dataclass(frozen=True)
class Notation:
    """How the parts of a closed form are spelled. `root` and `power` are format strings."""

    pi: str
    gamma: str
    times: str
    root: str
    power: str


UNICODE = Notation("π", "Γ", "", "√({})", "{}^({}) ")
ASCII = Notation("pi", "Gamma", "*", "sqrt({})", "{}^({})*")
TEX = Notation(r"\pi", r"\Gamma", "", r"\sqrt{{{}}}", r"{}^{{{}}}\,")


def mass_enclosure(weight: WeightFunction, bits: int) -> Enclosure:
    """The mass: exact if it is known to be rational, or else to about so many bits."""
    if weight.exact_mass is not None:
        return Enclosure.exactly(weight.exact_mass)
    return Enclosure(*bounds(weight.mass(bits)))


def mass_text(weight: WeightFunction, notation: Notation = UNICODE) -> str:
    """Such as "2", "√π" or "about 1.71828182846"; an interval if fewer digits are known."""
    if closed := closed_mass(weight, notation):
        return closed
    mass = mass_enclosure(weight, 64)
    if mass.digits is None or mass.digits >= SHOWN_DIGITS:
        return f"about {decimal_text(mass.midpoint, SHOWN_DIGITS)}"
    return value_text(Interval(mass.lower, mass.upper))


def closed_mass(weight: WeightFunction, notation: Notation = UNICODE) -> str | None:
    """The exact mass, if it is a short fraction or that of a classical weight function."""
    if weight.exact_mass is not None and _is_readable(weight.exact_mass):
        return str(weight.exact_mass)
    if isinstance(weight, NormalFamily):
        return _product(Fraction(1), 2 * weight.variance, 1, notation)
    if isinstance(weight, GammaFamily) and _is_readable(weight.shape):
        if _is_expanded(weight.shape):
            return _product(_rational_part(weight.shape), Fraction(1), 1, notation)
        return f"{notation.gamma}({weight.shape})"
    if isinstance(weight, JacobiFamily):
        return _jacobi_mass(weight.alpha + 1, weight.beta + 1, weight.length, notation)
    return None


def _jacobi_mass(a: Fraction, b: Fraction, length: Fraction, notation: Notation) -> str | None:
    """length^(a + b - 1) B(a, b), where B(a, b) = Γ(a) Γ(b) / Γ(a + b)."""
    order = a + b - 1
    if not all(map(_is_readable, (a, b, order, length))):
        return None
    if _is_expanded(a) and _is_expanded(b):
        factor = _rational_part(a) * _rational_part(b) / _rational_part(a + b)
        radicand = length if order.denominator == 2 else Fraction(1)
        half_powers = 2 if a.denominator == b.denominator == 2 else 0
        if text := _product(factor * length ** math.floor(order), radicand, half_powers, notation):
            return text
    base = length if length.denominator == 1 else f"({length})"
    power = notation.power.format(base, order) if length != 1 and order else ""
    return f"{power}B({a}, {b})"


def _is_readable(x: Fraction) -> bool:
    return max(abs(x.numerator), x.denominator) < _READABLE


def _is_expanded(x: Fraction) -> bool:
    return x.denominator <= 2 and x <= _LARGEST_EXPANDED


def _rational_part(x: Fraction) -> Fraction:
    """Γ(x) for a whole x, and Γ(x) / √π for half an odd number."""
    return Fraction(1) if x in (1, HALF) else (x - 1) * _rational_part(x - 1)


def _product(
    factor: Fraction, radicand: Fraction, half_powers: int, notation: Notation
) -> str | None:
    """factor × √radicand × π^(half_powers / 2), for 0, 1 or 2 half powers."""
    under = radicand.numerator * radicand.denominator
    square = max(k for k in range(1, 100) if under % (k * k) == 0)
    factor, under = factor * square / radicand.denominator, under // square**2
    if not (_is_readable(factor) and under < _READABLE):
        return None
    inside = [str(under)] * (under != 1) + [notation.pi] * (half_powers == 1)
    root = notation.root.format(notation.times.join(inside)) if inside else ""
    if notation is UNICODE and len(inside) == 1:
        root = f"√{inside[0]}"
    parts = [
        str(factor.numerator) * (factor.numerator != 1),
        notation.pi * (half_powers == 2),
        root,
    ]
    above = notation.times.join(filter(None, parts)) or "1"
    return above if factor.denominator == 1 else f"{above}/{factor.denominator}"

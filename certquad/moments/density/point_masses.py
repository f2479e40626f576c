"""The terms c·delta(x - a) of a density."""

from dataclasses import dataclass

from flint import arb, fmpq

from certquad.errors import InputError
from certquad.moments.density.algebra import as_polynomial, substitute
from certquad.moments.density.evaluation import constant_value
from certquad.moments.density.expression import ONE, ZERO, Expr, add, multiply, number


@dataclass(frozen=True)
class PointMass:
    """A positive mass at a rational point. Its methods are those of a closed form's Summand."""

    place: fmpq
    mass: Expr

    def orders(self) -> None:
        return None

    def common_factor(self) -> Expr:
        return self.mass

    def rationals(self, count: int, centre: fmpq) -> list[fmpq]:
        return [(self.place - centre) ** k for k in range(count)]

    def balls(self, count: int, centre: fmpq) -> list[arb]:
        mass = constant_value(self.mass)
        return [mass * power for power in self.rationals(count, centre)]


def take_point_masses(expr: Expr) -> tuple[Expr, list[PointMass]]:
    """The formula without its deltas, and their masses from left to right."""
    rest, terms = _separated(expr)
    masses: dict[fmpq, Expr] = {}
    for argument, factor in terms:
        line = as_polynomial(argument)
        if line is None or line.degree() != 1:
            raise InputError("a point mass is written delta(x - a), with a rational a")
        place = -line[0] / line[1]
        masses[place] = masses.get(place, ZERO) + substitute(factor, number(place)) / abs(line[1])
    points = [PointMass(place, masses[place]) for place in sorted(masses) if masses[place] != ZERO]
    for point in points:
        if not constant_value(point.mass) > 0:
            raise InputError(f"its point mass at x = {point.place} is not a positive number")
    return rest, points


def _separated(expr: Expr) -> tuple[Expr, list[tuple[Expr, Expr]]]:
    """The formula as a rest plus a sum of delta(argument)·factor."""
    if "delta" not in expr.ops:
        return expr, []
    if expr.op == "delta":
        return ZERO, [(expr.args[0], ONE)]
    if expr.op == "add":
        parts = [_separated(term) for term in expr.args]
        return add(*(rest for rest, _ in parts)), [term for _, terms in parts for term in terms]
    inside = [factor for factor in expr.args if "delta" in factor.ops]
    if expr.op != "mul" or len(inside) > 1:
        raise InputError("a delta may be added and multiplied, but not by another delta")
    others = multiply(*(factor for factor in expr.args if factor != inside[0]))
    rest, terms = _separated(inside[0])
    return rest * others, [(argument, factor * others) for argument, factor in terms]

"""The nodes that a tower starts from: rational numbers, and real roots of a rational polynomial."""

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import arb, arb_poly, fmpq_poly

from certquad import limits
from certquad.certificate import FixedRoots
from certquad.construct import outward
from certquad.construct.polynomials import blurred, fractions_of, share_a_root, shifted, to_balls
from certquad.construct.real_roots import RealRoots
from certquad.errors import InputError, counted, quoted
from certquad.moments.weight import WeightFunction
from certquad.numerics.balls import magnitude, precision, sign, to_ball
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import to_fmpq

_PLACE = "--fixed-polynomial"
_ISOLATION_BITS = 8
"""An enclosure's radius is below 2^-8 of the root's spacing over the degree, so that each step of
Newton's method from within it gains at least as many bits as are already right."""


class FixedNodes:
    """F₀, the monic polynomial in s = t - centre whose roots are the fixed nodes.

    Raises InputError unless the roots are simple, in the support, and none of the rational nodes.
    """

    def __init__(
        self, weight: WeightFunction, nodes: Sequence[Fraction], roots: FixedRoots | None
    ) -> None:
        self._centre, self._nodes = weight.centre, tuple(nodes)
        self._roots = _without_idle_factors(_ChosenRoots(roots, weight)) if roots else None
        self._rational = fmpq_poly([1])
        for x in nodes:
            self._rational *= fmpq_poly([to_fmpq(weight.centre - x), 1])
        self.count = len(nodes)
        self.exact_F: fmpq_poly | None = self._rational
        """None if the nodes are only some of the polynomial's roots."""
        self.claim: FixedRoots | None = None
        """The roots as the certificate states them."""
        if self._roots is not None:
            self._roots.check_place(self._nodes)
            self.count += len(self._roots.kept)
            self.exact_F = self._rational * self._roots.P if self._roots.are_all else None
            self.claim = self._roots.claim

    def ball_F(self, bits: int) -> arb_poly:
        """F₀ in balls. Where it is even or odd, the other coefficients are exactly 0."""
        with precision(bits):
            F = to_balls(self._rational)
            return F if self._roots is None else F * self._roots.product(bits)

    def nodes(self, accuracy: int) -> list[tuple[arb, Fraction | None]]:
        """Each node as a ball in s, and in t if it is known to be rational."""
        found: list[tuple[arb, Fraction | None]]
        found = [(to_ball(x - self._centre), x) for x in self._nodes]
        return found if self._roots is None else found + self._roots.nodes(accuracy)


class _ChosenRoots:
    """The real roots of a polynomial, of which those at the indices `kept` are nodes."""

    def __init__(self, given: FixedRoots, weight: WeightFunction) -> None:
        self.weight, self.in_t = weight, _polynomial(given.polynomial)
        self.P = shifted(self.in_t, weight.centre) / self.in_t.leading_coefficient()
        self._real = RealRoots(self.P)
        self.kept = _kept(len(self._real), given.left_out)
        self.are_all = len(self.kept) == self.P.degree()
        self.enclosures = self._isolate()
        left_out = tuple(sorted(set(range(len(self._real))) - set(self.kept)))
        self.claim = FixedRoots(tuple(fractions_of(self.in_t)), left_out, self.enclosures)

    def check_place(self, rational_nodes: Sequence[Fraction]) -> None:
        a, b = self.weight.support.a, self.weight.support.b
        for i in self.kept:
            if (a is not None and self._side(i, a) > 0) or (b is not None and self._side(i, b) < 0):
                raise InputError(
                    f"{_PLACE}: its root near {self.enclosures[i]} lies outside the support "
                    f"{self.weight.support}, where no node may be"
                )
        for x in rational_nodes:
            if self.in_t(to_fmpq(x)) == 0:
                raise InputError(f"--fixed-nodes: {x} is a root of {_PLACE} too; give it once")

    def nodes(self, accuracy: int) -> list[tuple[arb, Fraction | None]]:
        balls, centre = self._real.balls(accuracy), self.weight.centre
        return [
            (to_ball(x.lower - centre), x.lower)
            if (x := self.enclosures[i]).is_exact
            else (balls[i], None)
            for i in self.kept
        ]

    def product(self, bits: int) -> arb_poly:
        """The product of s - x over the nodes x. A node and its mirror image make one factor."""
        xs = blurred([ball for ball, _ in self.nodes(bits)])
        last, degree = len(self._real) - 1, self.P.degree()
        is_even_or_odd = not any(self.P[k] for k in range(degree - 1, -1, -2))
        if is_even_or_odd and self.kept == [last - i for i in reversed(self.kept)]:
            factors = [arb_poly([-x * x, 0, 1]) for x in xs[: len(xs) // 2]]
            factors += [arb_poly([0, 1])] * (len(xs) % 2)
        else:
            factors = [arb_poly([-x, 1]) for x in xs]
        return math.prod(factors, start=arb_poly(blurred([arb(1)])))

    def _side(self, i: int, x: Fraction) -> int:
        """The sign of x minus real root i."""
        if x not in self.enclosures[i]:
            return 1 if x > self.enclosures[i].upper else -1
        roots_above = len(self._real) - 1 - i
        value = self.P(to_fmpq(x - self.weight.centre))
        return -sign(value) if roots_above % 2 else sign(value)

    def _isolate(self) -> tuple[Enclosure, ...]:
        """Short disjoint enclosures in t. Roots at 0, the centre and the ends are exact."""
        centre, support = self.weight.centre, self.weight.support
        margin, accuracy = _ISOLATION_BITS + self.P.degree().bit_length(), 64
        while not all(
            x.rad() * 2 ** (margin + 8) < space
            for x, space in zip(self._real.balls(accuracy), self._real.spacing, strict=True)
        ):
            accuracy *= 2
        special = {Fraction(0), centre, support.a, support.b}
        exact = [x for x in special if x is not None and self.in_t(to_fmpq(x)) == 0]
        enclosures = []
        for x, space in zip(self._real.balls(accuracy), self._real.spacing, strict=True):
            place = magnitude(space) - 1 - margin
            size = max(magnitude(x), int(abs(centre)).bit_length())
            with precision(max(size - place, 0) + 64):
                around = outward.at_place(x + to_ball(centre), outward.place_below(place))
            enclosures.append(next((Enclosure.exactly(t) for t in exact if t in around), around))
        return tuple(enclosures)


def _polynomial(coefficients: Sequence[Fraction]) -> fmpq_poly:
    limits.POINTS.check(len(coefficients) - 1, _PLACE)
    for k, c in enumerate(coefficients):
        digits = (c.numerator.bit_length() + c.denominator.bit_length()) * 31 // 100
        limits.NUMBER_LENGTH.check(digits, f"{_PLACE}, coefficient {k}")
    P = fmpq_poly([to_fmpq(c) for c in coefficients])
    if P.degree() < 1:
        raise InputError(f"{_PLACE}: a constant has no roots; give a degree of at least 1")
    if share_a_root(P, P.derivative()):
        raise InputError(f"{_PLACE}: it has a repeated root; give each factor once")
    return P


def _kept(count: int, left_out: Sequence[int]) -> list[int]:
    """The indices of the real roots that are nodes."""
    for i in left_out:
        if type(i) is not int or not 0 <= i < count:
            raise InputError(
                f"{_PLACE}: root {quoted(i)} cannot be left out; it has "
                f"{counted(count, 'real root')}, counted from 0"
            )
    kept = sorted(set(range(count)) - set(left_out))
    if not kept:
        cause = "every real root is left out" if count else "it has no real root"
        raise InputError(f"{_PLACE}: {cause}, so it gives no node")
    return kept


def _without_idle_factors(roots: _ChosenRoots) -> _ChosenRoots:
    """The same nodes, from only those irreducible factors that have one.

    That makes F₀ exact whenever it is rational, and shows any symmetry that the nodes have.
    """
    if roots.are_all:
        return roots
    ends = [(to_fmpq(x.lower), to_fmpq(x.upper)) for x in roots.enclosures]
    P, remaining = fmpq_poly([1]), set[int]()
    for factor, _ in roots.in_t.factor()[1]:
        own = {i for i, (low, high) in enumerate(ends) if factor(low) * factor(high) <= 0}
        if own.intersection(roots.kept):
            P, remaining = P * factor, remaining | own
    if P.degree() == roots.P.degree():
        return roots
    left_out = tuple(k for k, i in enumerate(sorted(remaining)) if i not in roots.kept)
    return _ChosenRoots(FixedRoots(tuple(fractions_of(P)), left_out), roots.weight)

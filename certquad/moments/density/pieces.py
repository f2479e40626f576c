"""A density cut at its rational kinks and singular points."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, fmpq, fmpq_poly

from certquad import limits
from certquad.moments.density.algebra import (
    as_polynomial,
    polynomials_in,
    real_roots,
    rebuilt,
    substitute,
    subtrees,
)
from certquad.moments.density.evaluation import enclose
from certquad.moments.density.expression import ZERO, Expr, UndefinedError, X, number

PIECES = limits.Limit("pieces in a density", 200)


@dataclass(frozen=True)
class Chart:
    """x = origin + step·t^q. It reaches an end as t falls to 0: an infinite one if q < 0."""

    origin: fmpq
    step: fmpq
    q: int

    @property
    def x(self) -> Expr:
        return X**self.q * self.step + self.origin

    @property
    def cut(self) -> fmpq:
        """The point t = 1."""
        return self.origin + self.step

    @property
    def end(self) -> str:
        return f"x = {self.origin}" if self.q > 0 else "x = inf" if self.step > 0 else "x = -inf"

    def narrowed(self, t: fmpq) -> "Chart":
        """The chart that has its cut at this t."""
        return Chart(self.origin, self.step * t**self.q, self.q)


@dataclass(frozen=True)
class Piece:
    """A formula on the open interval (a, b). None stands for an infinite end."""

    expr: Expr
    a: fmpq | None
    b: fmpq | None

    def holds(self, x: fmpq) -> bool:
        return (self.a is None or self.a < x) and (self.b is None or x < self.b)

    def may_hold(self, x: arb) -> bool:
        return not (self.a is not None and x < self.a) and not (self.b is not None and x > self.b)

    @property
    def middle(self) -> fmpq:
        """Some point inside."""
        if self.a is not None and self.b is not None:
            return (self.a + self.b) / 2
        return self.a + 1 if self.a is not None else self.b - 1 if self.b is not None else fmpq(0)

    def cut(self, points: list[fmpq]) -> list["Piece"]:
        inside = sorted({x for x in points if self.holds(x)})
        return [Piece(self.expr, a, b) for a, b in pairwise([self.a, *inside, self.b])]

    def charts(self) -> tuple[Chart, Chart]:
        """Charts of the left and the right end that do not overlap."""
        start = self.a if self.a is not None else self.b if self.b is not None else fmpq(0)
        step = fmpq(1, 2) if self.a is None or self.b is None else (self.b - self.a) / 2
        return (
            Chart(start, fmpq(-1), -1) if self.a is None else Chart(self.a, step, 1),
            Chart(start, fmpq(1), -1) if self.b is None else Chart(self.b, -step, 1),
        )

    def sample_points(self) -> list[fmpq]:
        """Points spread over the piece and crowding towards its ends."""
        steps = [fmpq(j, 61) for j in range(1, 61)] + [fmpq(2, 3) ** j for j in range(10, 100, 4)]
        if self.a is not None and self.b is not None:
            width = self.b - self.a
            return [self.a + width * s for s in steps] + [self.b - width * s for s in steps[60:]]
        start = self.charts()[0].origin
        distances = steps + [1 / s for s in steps]
        return [x for d in distances for x in (start + d, start - d) if self.holds(x)]


def irrational_roots(polynomial: fmpq_poly, piece: Piece) -> Iterator[tuple[arb, int]]:
    """The irrational roots that may lie in the piece, with their multiplicities."""
    for factor, count in polynomial.factor()[1]:
        if factor.degree() > 1:
            yield from ((root, count) for root, _ in real_roots(factor) if piece.may_hold(root))


def polynomial_sign(polynomial: fmpq_poly, piece: Piece) -> int | None:
    """The sign on the piece but for isolated zeros, if it is proved to be the same throughout."""
    if polynomial.is_zero():
        return 0
    if any(count % 2 and piece.holds(root) for root, count in polynomial.roots()):
        return None
    if any(count % 2 for _, count in irrational_roots(polynomial, piece)):
        return None
    while polynomial(piece.middle) == 0:
        piece = piece.cut([piece.middle])[0]
    return 1 if polynomial(piece.middle) > 0 else -1


def split(whole: Piece) -> list[Piece]:
    """The pieces in order, less those on which the formula is 0.

    A switch stays in a piece only if it is no polynomial, or changes sign at an irrational point.
    """
    finished, pending = list[Piece](), [whole]
    while pending:
        piece = pending.pop()
        settled = Piece(_settled(piece.expr, piece), piece.a, piece.b)
        parts = settled.cut(_special_points(settled))
        if len(parts) > 1:
            pending += reversed(parts)
            PIECES.check(len(finished) + len(pending), "it has too many kinks")
        elif settled.expr != ZERO:
            finished.append(settled)
    return finished


def _settled(expr: Expr, piece: Piece) -> Expr:
    """The formula without the switches that keep one sign on the piece."""
    if "if" not in expr.ops:
        return expr
    if expr.op == "if":
        switch = _settled(expr.args[0], piece)
        sign = _switch_sign(switch, piece)
        if sign is not None:
            return _settled(expr.args[1 if sign > 0 else 2], piece)
    return rebuilt(expr, lambda arg: _settled(arg, piece))


def _switch_sign(switch: Expr, piece: Piece) -> int | None:
    if switch.is_constant:
        value = enclose(switch, arb(0))
        return 1 if value > 0 else -1 if value <= 0 else None
    if switch.op == "log":
        switch = switch.args[0] - 1
    polynomial = as_polynomial(switch)
    return None if polynomial is None else polynomial_sign(polynomial, piece)


def _special_points(piece: Piece) -> list[fmpq]:
    """Rational zeros of switches, or failing those, of the arguments of roots, logs, K and E."""
    nodes = list(dict.fromkeys(subtrees(piece.expr)))
    switches = [v.args[0] for v in nodes if v.op == "if"]
    bases = [
        v.args[0]
        for v in nodes
        if v.op in ("log", "besselk", "expint")
        or (v.op == "pow" and (v.value < 0 or v.value.q != 1))
    ]
    return _zeros(switches, piece) or _zeros(bases, piece)


def _zeros(formulas: list[Expr], piece: Piece) -> list[fmpq]:
    found = []
    for formula in dict.fromkeys(formulas):
        if formula.is_constant or "if" in formula.ops:
            continue
        roots = {root for p in polynomials_in(formula) for root, _ in p.roots()}
        found += [
            x for x in roots | {fmpq(1), fmpq(-1)} if piece.holds(x) and _vanishes(formula, x)
        ]
    return found


def _vanishes(formula: Expr, x: fmpq) -> bool:
    if not enclose(formula, arb(x)).contains(0):
        return False
    try:
        return substitute(formula, number(x)) == ZERO
    except UndefinedError:
        return False

"""The node polynomial after some steps of a tower, exact or in balls at any precision."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, arb_poly, fmpq_poly

from certquad.certificate import FixedRoots, Reason
from certquad.construct.ball_solve import SuddenZeroError, solve_densely, solve_in_balls
from certquad.construct.fixed import FixedNodes
from certquad.construct.polynomials import blurred, height, integrals, to_balls
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.balls import TooWideError, precision

_LOPSIDED = 16
"""If F's coefficients are so many times as long as the moments, separate sums are the faster."""


class SingularError(Exception):
    """The system for G is proved singular."""

    def __init__(self, reason: Reason) -> None:
        self.reason = reason


@dataclass(frozen=True)
class Balls:
    """G and F as computed at `bits`, and how many of those bits are still good."""

    G: arb_poly
    F: arb_poly
    bits: int
    accuracy: int


def with_margin(bits: int) -> int:
    """A precision at which the verifier, rounding in its own way, will succeed if we did."""
    return bits + bits // 32 + 64


def ball_moments(weight: WeightFunction, count: int, bits: int) -> list[arb]:
    """The moments, blurred to `bits`, from those that the certificate will list."""
    if weight.is_exact:
        moments = weight.exact_moments(count)
        with precision(bits):
            return blurred(moments)
    balls = weight.ball_moments(count, with_margin(bits))
    with precision(bits):
        return blurred([arb(1), *balls[1:]])


class Stage:
    """F = parent's F times G, in s = t - centre. The first stage holds the fixed nodes.

    A stage without an exact G solves for it again whenever more precision is asked of it.
    """

    def __init__(
        self, weight: WeightFunction, parent: "Stage | FixedNodes", add: int, G: fmpq_poly | None
    ) -> None:
        self.weight, self.add, self.exact_G = weight, add, G
        self.parent: Stage | None = parent if isinstance(parent, Stage) else None
        self.fixed: FixedNodes = parent.fixed if isinstance(parent, Stage) else parent
        self.level: int = self.parent.level + 1 if self.parent else 0
        self.points: int = add + (self.parent.points if self.parent else 0)
        self.dense = False
        """Whether the continued fraction met a zero that needs the dense solve."""
        self.bits = 0
        """The highest working precision that this stage has needed."""
        self._exact_F = G if self.parent is None else None
        self._balls: Balls | None = None

    @classmethod
    def start(
        cls,
        weight: WeightFunction,
        fixed_nodes: Sequence[Fraction] = (),
        fixed_roots: FixedRoots | None = None,
    ) -> "Stage":
        """The stage of the fixed nodes. Raises InputError if the roots cannot be nodes."""
        fixed = FixedNodes(weight, fixed_nodes, fixed_roots)
        return cls(weight, fixed, fixed.count, fixed.exact_F)

    @property
    def first(self) -> "Stage":
        """The stage of the fixed nodes, from which this one grew."""
        return self.parent.first if self.parent else self

    @property
    def is_exact(self) -> bool:
        """Whether F and the moments are exact, so that the next step can be."""
        return self.exact_G is not None and self.weight.is_exact

    @property
    def exact_F(self) -> fmpq_poly:
        """F with rational coefficients. Raises ValueError for a stage in balls."""
        if self._exact_F is None:
            if self.parent is None or self.exact_G is None:
                raise ValueError("a stage in ball arithmetic has no exact F")
            self._exact_F = self.parent.exact_F * self.exact_G
        return self._exact_F

    @property
    def support(self) -> Support:
        """The support in s."""
        return self.weight.support.about(self.weight.centre)

    @property
    def bits_lost(self) -> int:
        """What rounding has cost F. What rounded moments cost, no precision wins back."""
        lost = 0 if self._balls is None else self._balls.bits - self._balls.accuracy
        return lost if self.weight.is_refinable else min(lost, 16 * self.points)

    @property
    def _zeros(self) -> int:
        """How many of the first I_k are 0 by the construction of G."""
        return self.add if self.parent else 0

    def exact_integrals(self, count: int) -> fmpq_poly:
        """I_k = ∫ F s^k ρ for k < count."""
        moments, zeros = self.weight.exact_moments(self.points + count), self._zeros
        F, m = self.exact_F, fmpq_poly(moments)
        # A polynomial product pads every moment to the length of F's coefficients.
        if count > zeros + 2 and height(F) < _LOPSIDED * height(m):
            return integrals(F, moments)
        coefficients, whole = F.numer().coeffs(), m.numer().coeffs()
        sums = [sum(map(operator.mul, coefficients, whole[k:])) for k in range(zeros, count)]
        return fmpq_poly(sums, F.denom() * m.denom()).left_shift(zeros)

    def ball_integrals(self, count: int, bits: int) -> arb_poly:
        """I_k for k < count, with exact zeros wherever they are known."""
        if self.is_exact:
            exact = self.exact_integrals(count)
            with precision(bits):
                return to_balls(exact)
        F, moments = self.balls(bits).F, ball_moments(self.weight, self.points + count, bits)
        with precision(bits):
            return integrals(F, moments).right_shift(self._zeros).left_shift(self._zeros)

    def balls(self, bits: int) -> Balls:
        """G and F at a working precision of at least `bits`."""
        if self._balls is None or self._balls.bits < bits:
            self._balls = self._compute_balls(bits)
            self.bits = max(self.bits, bits)
        return self._balls

    def _compute_balls(self, bits: int) -> Balls:
        if self.exact_G is not None:
            with precision(bits):
                return Balls(to_balls(self.exact_G), to_balls(self.exact_F), bits, bits)
        if self.parent is None:
            solution = F = self.fixed.ball_F(bits)
        else:
            I, before = self.parent.ball_integrals(2 * self.add, bits), self.parent.balls(bits)
            with precision(bits):
                solution = self._solve(I)
                F = before.F * solution
        sharp = [a for c in F.coeffs() if (a := c.rel_accuracy_bits()) > 0]
        return Balls(solution, F, bits, min([bits, *sharp]))

    def _solve(self, I: arb_poly) -> arb_poly:
        try:
            G = solve_densely(I, self.add) if self.dense else solve_in_balls(I, self.add)
        except SuddenZeroError:
            G = solve_densely(I, self.add)
            self.dense = True
        if isinstance(G, Reason):
            raise SingularError(G)
        if not all(c.is_finite() for c in G.coeffs()):
            raise TooWideError("a coefficient of G is not finite")
        return G

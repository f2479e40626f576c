"""Growing a certified rule step by step, in the arithmetic that suits each step."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from certquad import limits
from certquad.certificate import Certificate, FixedRoots, Level, Refutation
from certquad.construct import claims
from certquad.construct.exact_solve import TooLargeError
from certquad.construct.extension import Extension, Failure, extend_exactly, extend_in_balls
from certquad.construct.formula import (
    BITS_PER_DIGIT,
    Roots,
    enclose_formula,
    first_accuracy,
    first_loss,
)
from certquad.construct.stage import Stage
from certquad.errors import UndecidedError
from certquad.moments.weight import WeightFunction
from certquad.numerics.balls import TooWideError

ARITHMETICS = ("auto", "exact", "ball")
AFFORDABLE_BITS = 40_000
"""`auto` keeps G exact while its coefficients are no longer than this."""
_AFFORDABLE_WORK = 30_000_000  # bits in all the polynomials on the way to G
GUARD_DIGITS = 10
"""Extra digits in each enclosure, so that it nearly always decides a rounding."""
LEAN_GUARD = 2
"""The fewest, for rounded moments that have no more to give."""


@dataclass(frozen=True)
class Tower:
    """The levels built so far. Growing returns a new tower, so branches can share a trunk."""

    stage: Stage
    fixed_nodes: tuple[Fraction, ...]
    digits: int
    guard: int = GUARD_DIGITS
    levels: tuple[Level, ...] = ()
    roots: tuple[Roots, ...] = ()
    refutation: Refutation | None = None
    """Set if the last step tried has failed. The levels are those before it."""

    @classmethod
    def start(
        cls,
        weight: WeightFunction,
        digits: int,
        fixed_nodes: tuple[Fraction, ...] = (),
        fixed_roots: FixedRoots | None = None,
    ) -> "Tower":
        """The tower of no level, whose `stage.points` counts the fixed nodes of both kinds.

        Raises InputError if the roots cannot be nodes.
        """
        return cls(Stage.start(weight, fixed_nodes, fixed_roots), fixed_nodes, digits)

    def grow(self, p: int, arithmetic: str = "auto") -> "Tower":
        """The tower with one more level or with a refutation; failing both, UndecidedError.

        Whatever balls cannot decide is tried again exactly, from the first level.
        """
        weight, n = self.stage.weight, self.stage.points
        place = f"level {len(self.levels) + 1}"
        limits.POINTS.check(n + p, place)
        weight.check_request(n + p, n + 2 * p)
        obstacle = "exact arithmetic was asked for"
        try:
            if arithmetic != "exact":
                return self._grow_cheaply(p, arithmetic)
        except TooWideError as error:
            obstacle = f"ball arithmetic cannot decide the step ({error})"
        if not weight.is_exact:
            raise UndecidedError(f"{place}: {obstacle}, and the moments are not exact")
        if not self.stage.first.is_exact:
            raise UndecidedError(
                f"{place}: {obstacle}, and the fixed nodes are only some of the roots of their "
                "polynomial, so G is not rational"
            )
        try:
            return self._grow_exactly(p)
        except TooLargeError:
            raise UndecidedError(
                f"{place}: {obstacle}, and the exact coefficients of G would pass the limit of "
                f"{limits.NUMBER_LENGTH.value:,} characters in a number"
            ) from None
        except TooWideError as error:
            raise UndecidedError(f"{place}: {error}, at every precision tried") from None

    def trunk(self) -> "Tower":
        """The tower as it was before the last step was tried."""
        if self.refutation is not None or self.stage.parent is None:
            return replace(self, refutation=None)
        return replace(
            self, stage=self.stage.parent, levels=self.levels[:-1], roots=self.roots[:-1]
        )

    def certificate(self) -> Certificate:
        refutation = self.refutation
        count = max((level.moments_used for level in self.levels), default=1)
        bits = max((level.precision_hint for level in self.levels), default=64)
        if refutation is not None:
            count = max(count, self.stage.points + 2 * refutation.add)
            bits = max(bits, refutation.precision_hint)
        weight = claims.claim_weight(self.stage.weight, count, bits, self.digits)
        roots = self.stage.fixed.claim
        return Certificate(weight, self.fixed_nodes, self.levels, refutation, self.digits, roots)

    def _grow_cheaply(self, p: int, arithmetic: str) -> "Tower":
        if arithmetic == "auto" and self.stage.is_exact:
            try:
                return self._record(
                    extend_exactly(self.stage, p, AFFORDABLE_BITS, _AFFORDABLE_WORK)
                )
            except TooLargeError:
                pass
        points = self.stage.points + p
        spare = first_accuracy(points, self._written_digits(points)) + first_loss(points)
        return self._record(extend_in_balls(self.stage, p, spare))

    def _grow_exactly(self, p: int) -> "Tower":
        tower, steps = self, [p]
        if not self.stage.is_exact:
            tower = replace(self, stage=self.stage.first, levels=(), roots=())
            steps = [*(level.add for level in self.levels), p]
        most_bits = math.floor((limits.NUMBER_LENGTH.value // 2 - 10) * BITS_PER_DIGIT)
        for step in steps:
            tower = tower._record(extend_exactly(tower.stage, step, most_bits))
        return tower

    def _record(self, outcome: Extension | Failure) -> "Tower":
        digits = self._written_digits(outcome.stage.points)
        if isinstance(outcome, Failure):
            return replace(self, refutation=claims.claim_refutation(outcome, digits))
        formula = enclose_formula(outcome, self.roots, digits)
        level = claims.claim_level(outcome, formula, digits)
        levels = (*self.levels, level)
        return replace(self, stage=outcome.stage, levels=levels, roots=formula.roots)

    def _written_digits(self, points: int) -> int:
        return max(self.digits + self.guard, len(str(points)) + 2)

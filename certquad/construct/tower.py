"""Growing a certified rule step by step, in the arithmetic that suits each step."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from certquad import limits
from certquad.certificate import Certificate, FixedRoots, Level, Refutation
from certquad.construct import claims, krawczyk
from certquad.construct.exact_solve import TooLargeError
from certquad.construct.extension import Extension, Failure, extend_exactly, extend_in_balls
from certquad.construct.formula import (
    BITS_PER_DIGIT,
    Roots,
    enclose_formula,
    first_accuracy,
    first_loss,
)
from certquad.construct.gauss import MOST_POINTS_FROM_MOMENTS, GaussStep
from certquad.construct.solution import Solution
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
    most_from_moments: int = MOST_POINTS_FROM_MOMENTS
    """A larger Gauss, Radau or Lobatto level comes from the recurrence, if there is one."""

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
        if weight.has_recurrence and not weight.is_refinable and arithmetic != "exact":
            with suppress(TooWideError):
                return self._grow_by_krawczyk(p)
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
        gauss = GaussStep(self.stage, self.fixed_nodes, p)
        stage = (
            partial(gauss.affordable_stage, AFFORDABLE_BITS)
            if arithmetic == "auto"
            else gauss.ball_stage
        )
        if grown := self._grow_by_recurrence(gauss, stage):
            return grown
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
            gauss = GaussStep(tower.stage, self.fixed_nodes, step)
            grown = tower._grow_by_recurrence(gauss, partial(gauss.exact_stage, most_bits))
            tower = grown or tower._record(extend_exactly(tower.stage, step, most_bits))
        return tower

    def _grow_by_recurrence(
        self, step: GaussStep, new_stage: Callable[[], Stage]
    ) -> "Tower | None":
        """The tower with a Gauss, Radau or Lobatto level; None leaves the step to the moments."""
        if not step.is_best(self.most_from_moments):
            return None
        self.stage.weight.refuse_long_moments(step.order)  # the certificate must list them
        try:
            stage = new_stage()
            level, solution = step.level(stage, self._wanted_digits(stage.points))
        except TooWideError:
            return None
        return self._with_levels([(stage, level, solution)])

    def _grow_by_krawczyk(self, p: int) -> "Tower":
        """All levels again, as enclosures around those of the coefficients' midpoints."""
        weight, points = self.stage.weight, self.stage.points + p
        if points > krawczyk.MOST_POINTS or self.stage.fixed.claim:
            raise TooWideError
        digits = self._wanted_digits(points)
        model = Tower.start(
            krawczyk.Midpoints(weight, 2 * points + 1), 2 * digits, self.fixed_nodes
        )
        for step in (*(level.add for level in self.levels), p):
            model = model._grow_cheaply(step, "ball")
            if model.refutation is not None:
                raise TooWideError
        first = self.stage.first
        return self._with_levels(
            list(krawczyk.enclose_levels(first, self.fixed_nodes, model.levels, digits))
        )

    def _with_levels(self, found: list[tuple[Stage, Level, Solution]]) -> "Tower":
        """The tower of just these levels, if they have the digits that were asked for."""
        for stage, level, _ in found:
            if level.digits < self.digits:
                raise UndecidedError(
                    f"level {stage.level}: the recurrence is too coarse for {self.digits} digits"
                )
        levels = tuple(level for _, level, _ in found)
        roots = tuple(solution.roots(stage) for stage, _, solution in found)
        return replace(self, stage=found[-1][0], levels=levels, roots=roots)

    def _wanted_digits(self, points: int) -> int:
        """A level from a rounded recurrence takes the guard digits that there are, needing none."""
        least = 0 if self.stage.weight.is_refinable else self.digits + GUARD_DIGITS
        return max(self._written_digits(points), least)

    def _record(self, outcome: Extension | Failure) -> "Tower":
        digits = self._written_digits(outcome.stage.points)
        if isinstance(outcome, Failure):
            return replace(self, refutation=claims.claim_refutation(outcome, digits))
        formula = enclose_formula(outcome, self.roots, digits)
        level = claims.claim_level(outcome, formula, digits)
        levels = (*self.levels, level)
        inner = outcome.stage.weight.inner_support
        if inner and not (level.rows[0].node.lower in inner and level.rows[-1].node.upper in inner):
            raise UndecidedError(
                f"level {len(levels)}: a node lies too near an irrational end of the support to be "
                "proved inside; rescale the variable so that the end is rational"
            )
        return replace(self, stage=outcome.stage, levels=levels, roots=formula.roots)

    def _written_digits(self, points: int) -> int:
        return max(self.digits + self.guard, len(str(points)) + 2)

"""Deciding every step on a tower: in balls first, and by dearer means only what is left."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

from flint import arb_poly, fmpq_poly

from certquad import limits
from certquad.certificate import Reason
from certquad.construct import ball_solve, exact_solve
from certquad.construct.exact_solve import TooLargeError, solve_exactly
from certquad.construct.stage import Stage, ball_moments
from certquad.construct.tower import AFFORDABLE_BITS
from certquad.errors import InputError, UndecidedError
from certquad.numerics.balls import TooWideError, precision
from certquad.searching.building import Builder
from certquad.searching.judging import Judge
from certquad.searching.outcomes import Add, FoundTower, Outcome, Undecided
from certquad.searching.request import Request

_MOST_EXACT_BITS = 500_000
_KEPT_STAGES = 256
_PATIENCE = 4
"""Rounded moments that fail at so many steps in a row are too coarse for the larger ones."""


class Screen:
    """Decides steps for one request, and keeps the trunks that it has used lately.

    A stage is kept for one precision only, so no outcome depends on what was decided before it.
    """

    def __init__(self, request: Request) -> None:
        self.request, self._weight = request, request.weight
        self._ball_stage = lru_cache(_KEPT_STAGES)(self._new_ball_stage)
        self._exact_stage = lru_cache(_KEPT_STAGES)(self._new_exact_stage)

    def decide(self, tower: FoundTower) -> dict[int, Outcome]:
        """The outcome of each step of the request on the tower."""
        steps = self.request.steps_on(tower)
        outcomes = _too_small(tower, steps)
        pending = [p for p in steps if p not in outcomes]
        while pending and (obstacle := self._obstacle(tower.points, pending[-1])):
            p = pending.pop()
            outcomes[p] = Undecided((*tower.add, p), obstacle)
        for bits, most_exact_bits in self._efforts(tower, max(pending, default=0)):
            if not pending:
                break
            with precision(bits), suppress(TooWideError, TooLargeError):
                outcomes.update(self._attempt(tower, pending, bits, most_exact_bits))
            pending = [p for p in pending if not _is_final(outcomes.get(p))]
        outcomes.update(self._build(tower, [p for p in pending if p not in outcomes]))
        return {p: outcomes[p] for p in steps}

    def _obstacle(self, n: int, p: int) -> str | None:
        """Why the limits or the known moments do not reach to this step."""
        known = self._weight.moment_count
        if known is not None and n + 2 * p > known:
            return f"the step needs more than the {known} moments that there are"
        try:
            limits.POINTS.check(n + p, "the formula")
            self._weight.check_request(n + p, n + 2 * p)
        except (InputError, UndecidedError) as error:
            return str(error)
        return None

    def _efforts(self, tower: FoundTower, last: int) -> list[tuple[int, int | None]]:
        """Precisions in order of cost, each with a bound on exact coefficients or None for balls.

        The first is a guess of the loss, rounded up so that towers can share their trunks.
        """
        support = self._weight.support
        on_half_line = (support.a is None) != (support.b is None)
        guess = 64 + (11 if on_half_line else 6) * (tower.points + last)
        unit = 1 << guess.bit_length() - 2
        bits = -(-guess // unit) * unit
        efforts: list[tuple[int, int | None]] = [(bits << i, None) for i in range(4)]
        if self._weight.is_exact:
            efforts.insert(2, (bits, AFFORDABLE_BITS))
            efforts.append((bits, _MOST_EXACT_BITS))
        return efforts if self._weight.is_refinable else efforts[:3]

    def _attempt(
        self, tower: FoundTower, steps: list[int], bits: int, most_exact_bits: int | None
    ) -> Iterator[tuple[int, Outcome]]:
        """The outcomes that one arithmetic proves."""
        n, last = tower.points, steps[-1]
        judge: Judge[Any]
        solutions: Iterator[tuple[int, Any]]
        if most_exact_bits is None:
            stage = self._ball_stage(tower.add, bits)
            moments = ball_moments(self._weight, self._known(n + 2 * last, 3), bits)
            solutions = _ball_pass(stage.ball_integrals(max(1, 2 * last), bits), last)
            judge = Judge(tower.add, stage.balls(bits).F, moments, self._weight)
        else:
            stage = self._exact_stage(tower.add, most_exact_bits)
            exact = self._weight.exact_moments(self._known(n + 2 * last, n + 2))
            solutions = _exact_pass(stage.exact_integrals(2 * last), last, most_exact_bits)
            judge = Judge(tower.add, stage.exact_F, exact, self._weight)
        wanted = set(steps)
        for p, G in solutions:
            if p in wanted:
                try:
                    yield p, G if isinstance(G, Reason) else judge.verdict(G)
                except TooWideError:
                    continue

    def _known(self, needed: int, spare: int) -> int:
        """The number of moments to use: those needed, and the spare ones that there are."""
        counts = range(needed + spare, needed, -1)
        return next((count for count in counts if self._has_moments(count)), needed)

    def _has_moments(self, count: int) -> bool:
        try:
            self._weight.check_request(0, count)
        except (InputError, UndecidedError):
            return False
        return True

    def _new_ball_stage(self, add: Add, bits: int) -> Stage:
        if not add:
            return Stage.start(self._weight, self.request.fixed_nodes)
        parent = self._ball_stage(add[:-1], bits)
        return Stage(self._weight, parent, add[-1], None if add[-1] else fmpq_poly([1]))

    def _new_exact_stage(self, add: Add, most_bits: int) -> Stage:
        if not add:
            return Stage.start(self._weight, self.request.fixed_nodes)
        parent, p = self._exact_stage(add[:-1], most_bits), add[-1]
        G = solve_exactly(parent.exact_integrals(2 * p), p, most_bits)
        if isinstance(G, Reason):
            raise ValueError(f"the tower {add} does not exist")
        return Stage(self._weight, parent, p, G)

    def _build(self, tower: FoundTower, steps: list[int]) -> Iterator[tuple[int, Outcome]]:
        """The last resort: solve with pivoting and enclose the nodes, as `generate` does."""
        builder, failures, obstacle = Builder(self.request, tower, digits=1), 0, ""
        for p in steps:
            outcome: Outcome | None = None
            if failures < _PATIENCE or self._weight.is_refinable:
                try:
                    outcome, failures = builder.grow(p)[0], 0
                except UndecidedError as error:
                    failures, obstacle = failures + 1, str(error)
            yield p, outcome or Undecided((*tower.add, p), obstacle)


def _is_final(outcome: Outcome | None) -> bool:
    """A degree that is only bounded may yet be settled."""
    return outcome.degree_is_exact if isinstance(outcome, FoundTower) else outcome is not None


def _too_small(tower: FoundTower, steps: Sequence[int]) -> dict[int, Outcome]:
    """The steps that the tower's degree refutes: the first row of their system is 0."""
    z = tower.degree + 1 - tower.points  # the first k with ∫ F s^k ρ != 0
    return {p: _singular_reason(0, z, p) for p in steps if p <= z and tower.degree_is_exact}


def _singular_reason(degree: int, first_nonzero: int | None, p: int) -> Reason:
    """Why a step p has no G, if the last denominator before it has this degree.

    `first_nonzero` is the first k >= p at which that denominator's integral is not 0. The system
    is consistent if the denominator meets all its equations.
    """
    consistent = first_nonzero is None or first_nonzero > 2 * p - 1 - degree
    return Reason.REDUNDANT if consistent else Reason.NO_SOLUTION


def _exact_pass(
    I: fmpq_poly, last: int, most_bits: int
) -> Iterator[tuple[int, fmpq_poly | Reason]]:
    """Each p from 0 to `last` with its G or its reason, until TooLargeError."""
    for q in exact_solve.denominators(I, last, most_bits):
        yield q.degree, q.monic()
        z = q.first_nonzero()
        for p in range(q.degree + 1, (last if z is None else min(z, last)) + 1):
            yield p, _singular_reason(q.degree, z, p)


def _ball_pass(I: arb_poly, last: int) -> Iterator[tuple[int, arb_poly | Reason]]:
    """Like `_exact_pass` in balls, until TooWideError. A p with an unclear reason is left out."""
    for q, r in ball_solve.denominators(I, last):
        degree = q.degree()
        yield degree, q
        reach = range(degree, 2 * last - degree)
        z = next((k for k in reach if not r[k].is_zero()), None)
        proved = z is None or r[z] > 0 or r[z] < 0
        for p in range(degree + 1, (last if z is None else min(z, last)) + 1):
            reason = _singular_reason(degree, z, p)
            if proved or reason is Reason.REDUNDANT:
                yield p, reason

"""Towers on rounded data: using the digits that there are, and estimating those that lack."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from flint import arb

from certquad.certificate import WeightClaim
from certquad.certificate.stated_weight import StatedRecurrence
from certquad.construct import krawczyk, outward
from certquad.construct.claims import enclose_mass
from certquad.construct.formula import BITS_PER_DIGIT
from certquad.construct.steps import Step, run_steps, run_with_guards
from certquad.construct.tower import GUARD_DIGITS, LEAN_GUARD, Tower
from certquad.errors import UndecidedError, counted
from certquad.moments.three_term import RECURRENCE_NOTE, chebyshev_rows, moments_of
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.balls import precision, to_ball
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rounding import round_decimal

_GUARDS = (GUARD_DIGITS, 5, LEAN_GUARD)
_MOST_EXTRA_DIGITS = 2**14
_MOST_DIGITS_GIVEN_UP = 4


def run_on_rounded_moments(
    start: Tower, steps: Sequence[Step], arithmetic: str, positive: bool, or_fewer: bool = False
) -> Tower:
    """Like `run_steps`, with as many guard digits as the data allows.

    Moments that are too coarse as they are go on as enclosures of their recurrence, which loses
    far fewer digits; the tower's weight function is then that recurrence. Data that is too coarse
    even so raises UndecidedError, with an estimate of the digits that it lacks. With `or_fewer`,
    the tower gets the digits that can be proved instead.
    """
    weight, obstacle = start.stage.weight, UndecidedError()
    points = start.stage.points
    for step in steps:
        points += points + 1 if step is None else step
    tower = _from_recurrence(start, steps, positive) if weight.has_recurrence else None
    if tower is None:
        try:
            return run_with_guards(start, steps, arithmetic, positive, _GUARDS)
        except UndecidedError as error:
            obstacle = error
    if not weight.has_recurrence and not start.stage.fixed.claim:
        derived = _as_recurrence(weight, 4 * points, start.digits)
        tower = _from_recurrence(
            Tower.start(derived, start.digits, start.fixed_nodes), steps, positive
        )
    if tower is None:
        lean = replace(start, guard=LEAN_GUARD)
        if reached := _digits_reachable(lean, steps, positive):
            tower = run_steps(replace(lean, digits=reached), steps, arithmetic, positive)
    if tower is None:
        raise _estimated(start, points, len(steps) > 1, obstacle)
    values = _values(tower)
    proved = _least_digits(values, tower.digits)
    if or_fewer and proved:
        return replace(tower, digits=_rounded_digits(values, proved))
    if or_fewer:  # one digit would have done
        start = replace(start, digits=1)
    if proved == start.digits:
        return tower
    lacking = start.digits - tower.digits + 1
    if proved < tower.digits:
        needed = f"the mass to about {start.digits + 2} significant digits"
    elif weight.has_recurrence:
        needed = f"about {lacking} more significant digits of them"
    else:
        needed = f"them to about {_known(start, points)[0] + lacking + 1} significant digits"
    raise _too_coarse(start, needed, _rounded_digits(values, proved))


def _known(start: Tower, points: int) -> tuple[int, tuple[list[arb], list[arb]]]:
    """The digits of the coarsest moment that the tower uses, and a model of the recurrence."""
    weight = start.stage.weight
    bits = 256 + 16 * points + math.ceil(2 * start.digits * BITS_PER_DIGIT)
    moments = weight.ball_moments(min(2 * points + 1, weight.moment_count or 2 * points + 1), bits)
    with precision(bits):
        known = math.floor(min(bits, _bits_known(moments)) / BITS_PER_DIGIT)
        return known, _approx_recurrence(moments, weight, points + 1)


def _estimated(start: Tower, points: int, is_nested: bool, obstacle: Exception) -> UndecidedError:
    """The error for data that gives no digit at all."""
    known, model = _known(start, points)
    from_moments = bool(start.stage.fixed.claim) or (is_nested and points > krawczyk.MOST_POINTS)
    needed = _approx_digits_needed(model, points, start.digits, from_moments)
    if needed <= known:
        return UndecidedError(
            f"{obstacle}; they have about {known} digits, and a tower of this size should need "
            f"about {needed}, so the step may be a borderline case that takes exact moments"
        )
    return _too_coarse(start, f"them to about {needed} significant digits", 0)


def _too_coarse(start: Tower, needed: str, reachable: int) -> UndecidedError:
    weight = start.stage.weight
    parts = [
        f"the {'numbers given' if weight.has_recurrence else 'moments'} are too coarse: this tower "
        f"to {counted(start.digits, 'digit')} needs {needed}",
        f"as they are, they give --digits {reachable}" if reachable else "",
        weight.advice,
    ]
    return UndecidedError("; ".join(filter(None, parts)))


def _from_recurrence(start: Tower, steps: Sequence[Step], positive: bool) -> Tower | None:
    """The tower with as many of its digits as the recurrence gives; None if that is none."""
    guard = start.digits + GUARD_DIGITS - 1  # each level takes what it can of these
    try:
        tower = run_steps(replace(start, digits=1, guard=guard), steps, "ball", positive)
    except UndecidedError:
        return None
    reached = min([start.digits, *(level.digits for level in tower.levels)])
    return replace(tower, digits=reached, guard=GUARD_DIGITS)


class _Derived(StatedRecurrence):
    """Enclosures of the recurrence of rounded moments, for as long as they fix it."""

    def check_request(self, points: int, moments: int) -> None:
        if moments > (self.moment_count or 0):
            raise UndecidedError("the moments are too coarse to fix so much of the recurrence")


def _as_recurrence(weight: WeightFunction, count: int, digits: int) -> WeightFunction:
    """Chebyshev's algorithm in balls, on at most so many moments."""
    count = min(count, weight.moment_count or count)
    bits = 256 + 8 * count + math.ceil(2 * digits * BITS_PER_DIGIT)
    moments, found = weight.ball_moments(count, bits), [Enclosure.exactly(1)]
    with precision(bits):
        rows = [row for row in chebyshev_rows(moments) if row[0] > 0]
        for before, row in pairwise([[], *rows]):
            if before:
                found.append(outward.covering(row[0] / before[0]))
            if len(row) > 1:
                alpha = outward.covering(row[1] / row[0] - (before[1] / before[0] if before else 0))
                found.append(Enclosure(alpha.lower + weight.centre, alpha.upper + weight.centre))
    mass = enclose_mass(weight, 2 * digits + 40)
    claim = WeightClaim(
        weight.support, weight.centre, (), label=weight.label, recurrence=tuple(found)
    )
    derived = _Derived(claim, mass)
    derived.is_exact = derived.is_refinable = False
    derived.notes, derived.advice = (*weight.notes, RECURRENCE_NOTE), weight.advice
    return derived


def _values(tower: Tower) -> list[Enclosure]:
    """The nodes, and the weights times the mass, that are proved not to be 0."""
    mass = enclose_mass(tower.stage.weight, tower.digits + GUARD_DIGITS)
    rows = [row for level in tower.levels for row in level.rows]
    return [x for row in rows for x in (row.node, row.weight * mass) if 0 not in x]


def _least_digits(values: list[Enclosure], most: int) -> int:
    """The digits that all have, up to `most`. A coarse mass leaves fewer than the tower's."""
    return max(0, min([most, *(d for x in values if (d := x.digits) is not None)]))


def _rounded_digits(values: list[Enclosure], proved: int) -> int:
    """The most digits, up to those proved, at which the enclosures decide every rounding.

    A value next to a tie, or a node that may be 0, is not allowed to cost more than a few.
    """
    for digits in range(proved, max(proved - _MOST_DIGITS_GIVEN_UP, 1) - 1, -1):
        if all(round_decimal(x.lower, digits) == round_decimal(x.upper, digits) for x in values):
            return digits
    return proved


def _bits_known(moments: list[arb]) -> float:
    """The good bits of the coarsest moment. An odd one may be 0, so the one before is its scale."""
    sized = (
        m + abs(moments[k - 1].mid()) if k % 2 and m.contains(0) else m
        for k, m in enumerate(moments)
    )
    return max(min((m.rel_accuracy_bits() for m in sized if not m.is_exact()), default=math.inf), 0)


def _approx_recurrence(
    moments: list[arb], weight: WeightFunction, count: int
) -> tuple[list[arb], list[arb]]:
    """The coefficients that the moments determine, and past those a guess at their course.

    The midpoints of coarse moments would not do: at high orders they are noise, which loses far
    fewer digits than a weight function does.
    """
    rows = [row for row in chebyshev_rows(moments) if len(row) > 1]
    rows = [row for row in rows if row[0] > 0 and row[0].rel_accuracy_bits() > 4]
    sums = [arb(0), *((row[1] / row[0]).mid() for row in rows)]
    alphas = [(after - before).mid() for before, after in pairwise(sums)] or [arb(0)]
    betas = [arb(1), *((after[0] / before[0]).mid() for before, after in pairwise(rows))]
    a, b = weight.support.a, weight.support.b
    while len(betas) < count:
        k = len(betas)
        if a is not None and b is not None:  # the limits for any density
            alpha, beta = to_ball((a + b) / 2 - weight.centre), to_ball((b - a) ** 2 / 16)
        elif k < 5:
            alpha, beta = alphas[-1], betas[-1] * 2
        else:  # geometric growth goes on, and any other is taken for a power of k
            rise, before = betas[-1] / betas[-2], betas[-3] / betas[-4]
            beta = betas[-1] * (rise if rise > 2 and 3 * rise > 2 * before else rise ** (1 - 1 / k))
            alpha = alphas[-1] * (beta / betas[-1]).sqrt()
        alphas.append(alpha.mid())
        betas.append(beta.mid())
    return alphas, betas


class _Model(WeightFunction):
    """The moments of a recurrence, as if they were known to so many digits."""

    label, support = "a model of the weight function", Support(None, None)
    is_exact = is_refinable = False

    def __init__(self, recurrence: tuple[list[arb], list[arb]], digits: int) -> None:
        bits, self.moment_count = math.ceil(digits * BITS_PER_DIGIT), 2 * len(recurrence[0])
        with precision(bits + 64):
            blur = arb(1, (1, -bits))
            self._moments = [m.mid() * blur for m in moments_of(*recurrence, self.moment_count)]

    def ball_moments(self, count: int, bits: int) -> list[arb]:
        return self._moments[:count]


def _decides(start: Tower, steps: Sequence[Step], positive: bool) -> bool:
    try:
        run_steps(start, steps, "ball", positive)
    except UndecidedError:
        return False
    return True


def _approx_digits_needed(
    model: tuple[list[arb], list[arb]], points: int, digits: int, from_moments: bool
) -> int:
    """The digits that the model's Gauss formula takes. A tower of as many points is much alike."""

    def enough(extra: int) -> bool:
        weight: WeightFunction = _Model(model, digits + extra)
        if not from_moments:
            weight = _as_recurrence(weight, 2 * points, digits + extra)
        return _decides(replace(Tower.start(weight, digits), guard=LEAN_GUARD), [points], False)

    low, high = 0, 16 + 2 * points
    while high < _MOST_EXTRA_DIGITS and not enough(high):
        low, high = high, 2 * high
    while high - low > 2 + high // 16:
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return digits + high + high // 8 + 2


def _digits_reachable(start: Tower, steps: Sequence[Step], positive: bool) -> int:
    low, high = 0, start.digits
    while high - low > 1:
        middle = (low + high) // 2
        decided = _decides(replace(start, digits=middle), steps, positive)
        low, high = (middle, high) if decided else (low, middle)
    return low

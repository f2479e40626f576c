"""Towers on rounded moments: using the digits that there are, and estimating those that lack."""

import math
from collections.abc import Sequence
from dataclasses import replace

from flint import arb

from certquad.balls import precision
from certquad.construct.formula import BITS_PER_DIGIT
from certquad.construct.stage import Stage
from certquad.construct.steps import Step, run_steps
from certquad.construct.tower import GUARD_DIGITS, Tower
from certquad.errors import UndecidedError
from certquad.moments.weight import WeightFunction

_GUARDS = (GUARD_DIGITS, 5, 2)
_MOST_EXTRA_DIGITS = 2048


def run_on_rounded_moments(
    start: Tower, steps: Sequence[Step], arithmetic: str, positive: bool
) -> Tower:
    """Like `run_steps`, with as many guard digits as the moments allow."""
    for guard in _GUARDS:
        try:
            return run_steps(replace(start, guard=guard), steps, arithmetic, positive)
        except UndecidedError as error:
            obstacle = error
    lean = replace(start, guard=_GUARDS[-1])
    needed = _approx_digits_needed(lean, steps, positive)
    if needed is None:
        raise obstacle
    reachable = _digits_reachable(lean, steps, positive)
    raise UndecidedError(
        f"the moments are too coarse: this tower to {start.digits} digits needs them to about "
        f"{needed} significant digits"
        + (f"; as they are, they give --digits {reachable}" if reachable else "")
    )


class _Sharpened(WeightFunction):
    """The midpoints of another's moments, as if they were good to so many digits."""

    is_exact = is_refinable = False

    def __init__(self, weight: WeightFunction, digits: int) -> None:
        self.label, self.support, self.centre = weight.label, weight.support, weight.centre
        self.moment_count = weight.moment_count
        self._weight, self._bits = weight, math.ceil(digits * BITS_PER_DIGIT)

    def ball_moments(self, count: int, bits: int) -> list[arb]:
        moments = self._weight.ball_moments(count, bits)
        with precision(max(bits, self._bits)):
            blur = arb(1, (1, -self._bits))
            # A moment that is given as about 0 is blurred on the scale of the one before.
            sizes = [m if m != 0 else moments[k - 1] for k, m in enumerate(moments)]
            return [
                m if m.is_zero() else m.mid() + (blur - 1) * size.mid()
                for m, size in zip(moments, sizes, strict=True)
            ]


def _decides(start: Tower, steps: Sequence[Step], positive: bool) -> bool:
    try:
        run_steps(start, steps, "ball", positive)
    except UndecidedError:
        return False
    return True


def _approx_digits_needed(start: Tower, steps: Sequence[Step], positive: bool) -> int | None:
    """The digits at which moments like these would do; None if no number of digits seems to."""

    def enough(extra: int) -> bool:
        stage = Stage.start(_Sharpened(start.stage.weight, start.digits + extra), start.fixed_nodes)
        return _decides(replace(start, stage=stage), steps, positive)

    low, high = 0, 16
    while not enough(high):
        low, high = high, 2 * high
        if high > _MOST_EXTRA_DIGITS:
            return None
    while high - low > 2 + high // 16:
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return start.digits + high + 2


def _digits_reachable(start: Tower, steps: Sequence[Step], positive: bool) -> int:
    low, high = 0, start.digits
    while high - low > 1:
        middle = (low + high) // 2
        decided = _decides(replace(start, digits=middle), steps, positive)
        low, high = (middle, high) if decided else (low, middle)
    return low

"""Running a requested tower: `auto` steps, and the steps near one that fails."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from certquad import limits, progress
from certquad.construct.polynomials import height
from certquad.construct.tower import Tower
from certquad.errors import CertquadError, InputError, UndecidedError, quoted
from certquad.numerics.rationals import split_list

Step = int | None
"""The number of nodes to add; None for `auto`."""

_NEIGHBOURS = 2  # named on each side of a step that fails


def parse_steps(add: int | str | Iterable[int | str], fixed_count: int) -> list[Step]:
    """The steps of "1,2,auto" or of a sequence. After fixed nodes, the first may be 0."""
    items = split_list(add if isinstance(add, Iterable) else [add], "--add")
    if not items:
        raise InputError("--add: the tower is empty; give the nodes to add, such as 1,2,4")
    steps: list[Step] = []
    points = fixed_count
    for i, item in enumerate(items):
        place = f"--add, step {i + 1}"
        if isinstance(item, int):
            limits.POINTS.check(abs(item), place)
        text = str(item).strip().lower()
        least = 0 if i == 0 and fixed_count else 1
        if text != "auto" and not (text.isascii() and text.isdigit() and int(text[:20]) >= least):
            raise InputError(f"{place}: {quoted(item)} is neither a positive whole number nor auto")
        steps.append(None if text == "auto" else int(text[:20]))
        points += 1 if steps[-1] is None else steps[-1]
        limits.POINTS.check(points, place)
    return steps


def run_steps(tower: Tower, steps: Sequence[Step], arithmetic: str, positive: bool) -> Tower:
    """The tower after the steps, or up to the first that is refuted or, on request, negative."""
    for i, p in enumerate(steps):
        with progress.within(f"level {len(tower.levels) + 1}", i, len(steps)):
            if p is None:
                tower = _smallest_step(tower, arithmetic, positive)
            else:
                tower = tower.grow(p, arithmetic)
        if not is_acceptable(tower, positive):
            break
    return tower


def run_with_guards(
    start: Tower, steps: Sequence[Step], arithmetic: str, positive: bool, guards: Sequence[int]
) -> Tower:
    """Like `run_steps`, with the first of these numbers of guard digits that decides the tower."""
    for guard in guards[:-1]:
        with suppress(UndecidedError):
            return run_steps(replace(start, guard=guard), steps, arithmetic, positive)
    return run_steps(replace(start, guard=guards[-1]), steps, arithmetic, positive)


def is_acceptable(tower: Tower, positive: bool) -> bool:
    """Whether the last step exists and, if `positive` is asked for, has no negative weight."""
    return tower.refutation is None and not (positive and tower.levels[-1].negative_weights)


def _works(tower: Tower, p: int, positive: bool) -> bool:
    """Whether the step is acceptable, found in the cheapest way: in balls, to one digit.

    A very short exact F has structure, whose zeros balls would try in vain to resolve.
    """
    stage = tower.stage
    short = stage.is_exact and height(stage.exact_F) <= 2 * stage.points + 16
    return is_acceptable(replace(tower, digits=1).grow(p, "auto" if short else "ball"), positive)


def _smallest_step(tower: Tower, arithmetic: str, positive: bool) -> Tower:
    """A valid step always raises the degree, since one that does not has a singular system."""
    n = tower.stage.points
    reached = tower.levels[-1].degree if tower.levels else n - 1
    largest = max(100, 2 * n + 20)
    for p in range(reached - n + 2, largest + 1):  # below this, I_0 ... I_(p-1) are all 0
        if _works(tower, p, positive):
            return tower.grow(p, arithmetic)
    raise UndecidedError(
        f"level {len(tower.levels) + 1}: no step of up to {largest} nodes is valid"
        f"{' with positive weights' if positive else ''}; give a larger step in place of auto"
    )


def nearby_steps(tower: Tower, p: int, positive: bool) -> tuple[list[int], range]:
    """The nearest steps on each side of p that work, and the range that was looked at."""
    reach = max(2, min(24, 2400 // (tower.stage.points + p)))

    def works(q: int) -> bool:
        try:
            return _works(tower, q, positive)
        except CertquadError:  # undecided, or beyond the known moments
            return False

    window = range(max(1, p - reach), p + reach + 1)
    below = islice(filter(works, range(p - 1, window.start - 1, -1)), _NEIGHBOURS)
    above = islice(filter(works, range(p + 1, window.stop)), _NEIGHBOURS)
    with progress.within("nearby steps", 0, 1):
        return sorted([*below, *above]), window

"""The range of a search, checked, and the rule for which towers are grown further."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from certquad import limits
from certquad.errors import InputError, quoted
from certquad.limits import whole_number
from certquad.moments.weight import WeightFunction
from certquad.searching.outcomes import FoundTower

_STARTS = re.compile(r"\s*([0-9]{1,20})\s*(?:(?:-|\.\.)\s*([0-9]{1,20})\s*)?")


@dataclass(frozen=True)
class Request:
    """All that the outcomes of a search depend on."""

    weight: WeightFunction
    fixed_nodes: tuple[Fraction, ...]
    starts: tuple[int, ...]
    """Ascending."""
    max_add: int
    depth: int | None
    positive: bool = False
    best_for_degree: int | None = None

    def check(self) -> None:
        """Refuse a range whose starts cannot be built, before any work is done."""
        fixed, start = len(self.fixed_nodes), self.starts[-1]
        limits.POINTS.check(fixed + start + self.max_add, "the start plus --max-add")
        self.weight.check_request(fixed + start, max(1, fixed + 2 * start))

    @property
    def ground(self) -> FoundTower:
        """The fixed nodes, if any: what the starts are added to."""
        points = len(self.fixed_nodes)
        return FoundTower((), points, points - 1, degree_is_exact=False)

    def steps_on(self, tower: FoundTower) -> Sequence[int]:
        return range(1, self.max_add + 1) if tower.add else self.starts

    def keeps(self, tower: FoundTower) -> bool:
        return not (self.positive and tower.negative_weights)

    def is_goal(self, tower: FoundTower) -> bool:
        wanted = self.best_for_degree
        return (
            bool(tower.add) and wanted is not None and tower.degree >= wanted and self.keeps(tower)
        )

    def grows(self, tower: FoundTower, fewest: int | None) -> bool:
        """Whether to try steps on a tower, when a goal of `fewest` points is known."""
        return not tower.add or (
            self.keeps(tower)
            and (self.depth is None or len(tower.add) <= self.depth)
            and (fewest is None or tower.points < fewest)
        )


def parse_starts(start: int | str | Iterable[int], fixed_count: int) -> tuple[int, ...]:
    """The starts of 3, "1-10", "1,3,7-9" or a sequence. After fixed nodes, 0 is one."""
    items = start.split(",") if isinstance(start, str) else start
    starts: set[int] = set()
    for i, item in enumerate(items if isinstance(items, Iterable) else [items]):
        limits.POINTS.check(i, "--start")
        low, high = _parse_span(item) if isinstance(item, str) else (item, item)
        low, high = (whole_number(end, "--start", 0 if fixed_count else 1) for end in (low, high))
        limits.POINTS.check(high, "--start")
        starts.update(range(low, high + 1))
    if not starts:
        raise InputError("--start is empty; give a number, a range such as 1-10, or a list")
    return tuple(sorted(starts))


def _parse_span(text: str) -> tuple[int, int]:
    match = _STARTS.fullmatch(text)
    if match is None:
        raise InputError(f"--start: {quoted(text)} is neither a number nor a range such as 1-10")
    low, high = int(match[1]), int(match[2] or match[1])
    if low > high:
        raise InputError(f"--start: the range {quoted(text)} runs backwards")
    return low, high

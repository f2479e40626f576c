"""The walk through the tree of towers, in tasks that may end in any order."""

import heapq
import time
from collections.abc import Iterable, Iterator, Mapping
from functools import partial

from certquad import progress
from certquad.searching.journal import Journal
from certquad.searching.outcomes import Add, Expansion, FoundTower
from certquad.searching.request import Request
from certquad.searching.screening import Screen
from certquad.workers.running import Task, Workers

TASK_SECONDS = 0.25
"""A task hands back what it has once this has passed, so that little is in flight."""
_LARGEST_BATCH = 16

Harvest = tuple[list[FoundTower], list[Expansion]]
"""The towers that a task was given, and what it expanded."""


class Frontier:
    """The towers that wait to be grown, the smallest first."""

    def __init__(self, request: Request, fewest: int | None = None) -> None:
        self._request = request
        self._waiting: list[tuple[int, FoundTower]] = []
        self.fewest = fewest
        """The points of the smallest goal met so far."""

    def __len__(self) -> int:
        return len(self._waiting)

    def offer(self, towers: Iterable[FoundTower], done: Mapping[Add, Expansion]) -> None:
        """Queue the towers; for one that is expanded already, its children instead."""
        stack = list(towers)
        while stack:
            tower = stack.pop()
            if self._request.is_goal(tower):
                self.fewest = min(self.fewest or tower.points, tower.points)
            elif tower.add in done:
                stack += done[tower.add].towers()
            elif self._request.grows(tower, self.fewest):
                heapq.heappush(self._waiting, (tower.points, tower))

    def take(self, most: int) -> list[FoundTower]:
        """Up to so many towers that are still worth growing."""
        taken: list[FoundTower] = []
        while self._waiting and len(taken) < most:
            tower = heapq.heappop(self._waiting)[1]
            if self._request.grows(tower, self.fewest):
                taken.append(tower)
        return taken


def explore(
    request: Request, workers: Workers[Screen], journal: Journal
) -> list[tuple[FoundTower, Expansion]]:
    """Each tower that the request grows, in order, with the outcomes of its steps."""
    done, frontier = journal.expansions(), Frontier(request)
    frontier.offer([request.ground], done)

    def next_task() -> Task[Screen, Harvest] | None:
        batch = frontier.take(min(_LARGEST_BATCH, 1 + len(frontier) // (2 * workers.slots)))
        return partial(_expand, batch, frontier.fewest) if batch else None

    for batch, expansions in workers.run(next_task):
        journal.record_expansions(expansions)
        done.update((expansion.add, expansion) for expansion in expansions)
        frontier.offer(batch, done)
        progress.report("towers", len(done), len(done) + len(frontier) + workers.in_flight)
    return list(_in_order(request, request.ground, done, frontier.fewest))


def _expand(batch: list[FoundTower], fewest: int | None, screen: Screen) -> Harvest:
    """Expand the first tower; and while there is time, the others and their descendants."""
    frontier, due = Frontier(screen.request, fewest), time.monotonic() + TASK_SECONDS
    frontier.offer(batch, {})
    expansions = []
    while taken := frontier.take(1):
        expansions.append(Expansion(taken[0].add, screen.decide(taken[0])))
        frontier.offer(expansions[-1].towers(), {})
        if time.monotonic() > due:
            break
    return batch, expansions


def _in_order(
    request: Request, tower: FoundTower, done: Mapping[Add, Expansion], fewest: int | None
) -> Iterator[tuple[FoundTower, Expansion]]:
    """Whatever has more points than the best goal is left out: timing decided if it was tried."""
    outcomes = done[tower.add].outcomes
    kept = {p: x for p, x in outcomes.items() if fewest is None or tower.points + p <= fewest}
    expansion = Expansion(tower.add, kept)
    yield tower, expansion
    for child in expansion.towers():
        if request.grows(child, fewest):
            yield from _in_order(request, child, done, fewest)

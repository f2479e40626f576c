"""Running tasks here, in local processes or on a Dask cluster, through concurrent.futures."""

import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TYPE_CHECKING, TypeVar

from certquad import limits, progress
from certquad.errors import InputError, UndecidedError
from certquad.limits import whole_number
from certquad.searching.request import Request
from certquad.searching.screening import Screen
from certquad.version import VERSION

if TYPE_CHECKING:
    from concurrent.futures import Future

    from certquad.searching.pools import Pool

Result = TypeVar("Result")
Task = Callable[[Screen], Result]

JOBS = limits.Limit("processes", 1024)
_MOST_LOSSES = 4
"""A task that takes down its worker so many times is given up."""
_POLL_SECONDS = 1.0
_one_at_a_time = threading.Lock()


class Workers:
    """Runs the tasks of one request in this process."""

    slots = 1
    """How many tasks can run at once."""
    in_flight = 0

    def __init__(self, request: Request) -> None:
        self._screen = Screen(request)

    def run(self, next_task: Callable[[], Task[Result] | None]) -> Iterator[Result]:
        """The results as they come, until nothing is in flight and there is no next task."""
        while task := next_task():
            with progress.listening(None):
                result = task(self._screen)
            yield result


class _PooledWorkers(Workers):
    """Runs them on an executor, and runs again those that are lost with their worker."""

    def __init__(self, request: Request, pool: "Pool") -> None:
        self._pool = pool
        try:
            self._packed = pickle.dumps(request)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputError(f"the weight function cannot be sent to workers: {error}") from None

    def run(self, next_task: Callable[[], Task[Result] | None]) -> Iterator[Result]:
        from concurrent.futures import FIRST_COMPLETED, wait

        flying: dict[Future[Result], tuple[Task[Result], int]] = {}
        while True:
            self.slots = self._pool.slots()
            while len(flying) < 2 * self.slots and (fresh := next_task()):
                flying[self._submit(fresh)] = fresh, 0
            if not flying:
                return
            for future in wait(flying, _POLL_SECONDS, FIRST_COMPLETED).done:
                task, losses = flying.pop(future)
                self.in_flight = len(flying)
                if not self._pool.has_lost(future):
                    yield future.result()
                elif losses < _MOST_LOSSES:
                    flying[self._submit(task)] = task, losses + 1
                else:
                    raise UndecidedError(
                        "the workers keep dying, perhaps for lack of memory; "
                        "with --resume the search goes on where it stopped"
                    )

    def _submit(self, task: Task[Result]) -> "Future[Result]":
        return self._pool.submit(_run_elsewhere, VERSION, limits.limit_factor(), self._packed, task)


def _run_elsewhere(version: str, limit_factor: int, packed: bytes, task: Task[Result]) -> Result:
    if version != VERSION:
        raise InputError(f"a worker has certquad {VERSION}, and the search has {version}")
    with _one_at_a_time, limits.raised_limits(limit_factor), progress.listening(None):
        return task(_screen_for(packed))


@lru_cache(2)
def _screen_for(packed: bytes) -> Screen:
    """A worker keeps the moments and the trunks of a request from one task to the next."""
    return Screen(pickle.loads(packed))


@contextmanager
def open_workers(request: Request, jobs: int, scheduler: str | None) -> Iterator[Workers]:
    """The workers that the options ask for. Local ones end with the `with` block."""
    jobs = whole_number(jobs, "--jobs", 1)
    JOBS.check(jobs, "--jobs")
    if scheduler is None and jobs == 1:
        yield Workers(request)
        return
    if scheduler is not None and jobs != 1:
        raise InputError("--jobs and --scheduler exclude each other: a cluster has its own workers")
    from certquad.searching.pools import DaskPool, ProcessPool

    pool = ProcessPool(jobs) if scheduler is None else DaskPool(scheduler)
    try:
        yield _PooledWorkers(request, pool)
    finally:
        pool.close()

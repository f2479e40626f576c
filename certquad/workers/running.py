"""Running tasks here, in local processes or on a Dask cluster, through concurrent.futures."""

import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from certquad import limits, progress
from certquad.errors import InputError, UndecidedError, speaking_of_flags, speaks_of_flags
from certquad.limits import whole_number
from certquad.version import VERSION

if TYPE_CHECKING:
    from concurrent.futures import Future

    from certquad.workers.pools import Pool

Result = TypeVar("Result")
State = TypeVar("State")
"""What a worker keeps from one task to the next, such as moments or reference values."""
Task = Callable[[State], Result]

JOBS = limits.Limit("processes", 1024)
_MOST_LOSSES = 4
"""A task that takes down its worker so many times is given up."""
_POLL_SECONDS = 1.0
_one_at_a_time = threading.Lock()


class Workers(Generic[State]):
    """Runs tasks in this process. Each is called with the state that `prepare` makes."""

    slots = 1
    """How many tasks can run at once."""
    in_flight = 0

    def __init__(self, prepare: Callable[[], State]) -> None:
        self._state = prepare()

    def run(self, next_task: Callable[[], Task[State, Result] | None]) -> Iterator[Result]:
        """The results as they come, until nothing is in flight and there is no next task."""
        while task := next_task():
            with progress.listening(None):
                result = task(self._state)
            yield result


class _PooledWorkers(Workers[State]):
    """Runs them on an executor, and runs again those that are lost with their worker."""

    def __init__(self, prepare: Callable[[], State], pool: "Pool", way_out: str) -> None:
        self._pool, self._way_out = pool, way_out
        try:
            self._packed = pickle.dumps(prepare)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputError(f"the weight function cannot be sent to workers: {error}") from None

    def run(self, next_task: Callable[[], Task[State, Result] | None]) -> Iterator[Result]:
        from concurrent.futures import FIRST_COMPLETED, wait

        flying: dict[Future[Result], tuple[Task[State, Result], int]] = {}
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
                        f"the workers keep dying, perhaps for lack of memory; {self._way_out}"
                    )

    def _submit(self, task: Task[State, Result]) -> "Future[Result]":
        context = VERSION, limits.limit_factor(), speaks_of_flags()
        return self._pool.submit(_run_elsewhere, *context, self._packed, task)


def _run_elsewhere(
    version: str, limit_factor: int, in_a_command: bool, packed: bytes, task: Task[State, Result]
) -> Result:
    if version != VERSION:
        raise InputError(f"a worker has certquad {VERSION}, and this process has {version}")
    with (
        _one_at_a_time,
        limits.raised_limits(limit_factor),
        progress.listening(None),
        speaking_of_flags(in_a_command),
    ):
        return task(_state_for(packed))


@lru_cache(2)
def _state_for(packed: bytes) -> Any:
    return pickle.loads(packed)()


def check_jobs(jobs: int) -> int:
    """The number of processes, if it is a usable one. Raises InputError."""
    jobs = whole_number(jobs, "--jobs", 1)
    JOBS.check(jobs, "--jobs")
    return jobs


@contextmanager
def open_workers(
    prepare: Callable[[], State], jobs: int, scheduler: str | None, way_out: str
) -> Iterator[Workers[State]]:
    """The workers that the options ask for. Local ones end with the `with` block.

    Each worker calls `prepare` once. `way_out` is the advice for when workers keep dying.
    """
    jobs = check_jobs(jobs)
    if scheduler is None and jobs == 1:
        yield Workers(prepare)
        return
    if scheduler is not None and jobs != 1:
        raise InputError("--jobs and --scheduler exclude each other: a cluster has its own workers")
    from certquad.workers.cluster import DaskPool
    from certquad.workers.pools import ProcessPool

    pool = ProcessPool(jobs) if scheduler is None else DaskPool(scheduler)
    try:
        yield _PooledWorkers(prepare, pool, way_out)
    finally:
        pool.close()

"""The two executors, local processes and a Dask cluster, and how each loses a worker."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from multiprocessing.connection import Connection, wait
from typing import Any, Protocol, TypeVar

from certquad.errors import CertquadError, InputError, UndecidedError, quoted

Result = TypeVar("Result")
_CONNECT_SECONDS = 5
_CENSUS_SECONDS = 1
_IDLE_SECONDS = 60
_PR_SET_PDEATHSIG = 1
_RESUME = "with --resume the search goes on where it stopped"


class Pool(Protocol):
    def slots(self) -> int:
        """How many tasks can run at once."""

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Future[Result]: ...

    def has_lost(self, future: Future[Any]) -> bool:
        """Whether a finished task died with its worker, and should be submitted again."""

    def close(self) -> None: ...


class ProcessPool:
    """Local processes. The death of one breaks the executor, which is then replaced."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._stop_signal, self._stop = multiprocessing.Pipe(duplex=False)
        self._executor = self._new_executor()

    def _new_executor(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(self._jobs, None, _tie_to_parent, (self._stop_signal,))

    def slots(self) -> int:
        return self._jobs

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Future[Result]:
        try:
            try:
                return self._executor.submit(function, *arguments)
            except BrokenExecutor:
                self._executor.shutdown()
                self._executor = self._new_executor()
                return self._executor.submit(function, *arguments)
        except OSError as error:
            raise InputError(f"--jobs: cannot start {self._jobs} processes: {error}") from None

    def has_lost(self, future: Future[Any]) -> bool:
        return isinstance(future.exception(), BrokenExecutor)

    def close(self) -> None:
        self._stop.send_bytes(b"stop")
        self._executor.shutdown()
        self._stop.close()
        self._stop_signal.close()


def _tie_to_parent(stop_signal: Connection) -> None:
    """End this worker when its parent says so, or when the parent is gone, however it died."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform == "linux":  # the thread below has to wait for a FLINT call to return
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    parent = multiprocessing.parent_process()

    def watch() -> None:
        wait([stop_signal, *([parent.sentinel] if parent else [])])
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


class DaskPool:
    """A running cluster. Its scheduler moves the tasks of a dead worker to the others."""

    def __init__(self, address: str) -> None:
        self._name = f"--scheduler {quoted(address)}"
        if not isinstance(address, str) or not address.strip():
            raise InputError(f"{self._name}: expected an address such as tcp://127.0.0.1:8786")
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs the extra certquad[dask]: pip install 'dask[distributed]'"
            ) from None
        connect: Any = Client
        try:
            self._client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, OverflowError, RuntimeError) as error:
            raise InputError(f"{self._name}: cannot connect: {error}") from None
        self._executor = self._client.get_executor(pure=False)
        self._threads, self._census_due, self._staffed_at = 0, 0.0, time.monotonic()

    def slots(self) -> int:
        now = time.monotonic()
        if now > self._census_due:
            self._threads = sum(self._ask(self._client.nthreads).values())
            self._census_due = now + _CENSUS_SECONDS
        if self._threads:
            self._staffed_at = now
        elif now > self._staffed_at + _IDLE_SECONDS:
            raise UndecidedError(f"{self._name} has had no worker for {_IDLE_SECONDS} s; {_RESUME}")
        return max(self._threads, 1)

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Future[Result]:
        future: Future[Result] = self._ask(self._executor.submit, function, *arguments)
        return future

    def has_lost(self, future: Future[Any]) -> bool:
        from distributed import KilledWorker

        if future.cancelled() or isinstance(error := future.exception(), KilledWorker):
            return True
        if error is None or isinstance(error, CertquadError | MemoryError):
            return False
        raise InputError(
            f"{self._name}: a task failed with {quoted(repr(error), 200)}; "
            "the scheduler and the workers need this version of certquad"
        )

    def close(self) -> None:
        self._client.close()

    def _ask(self, method: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return method(*arguments)
        except Exception as error:  # Dask has no one class for a scheduler that is gone
            if self._client.status == "running" and not isinstance(error, OSError):
                raise
            raise UndecidedError(f"{self._name}: the connection is lost; {_RESUME}") from None

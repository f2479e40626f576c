"""What an executor must offer, and the one on local processes."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from multiprocessing.connection import Connection, wait
from typing import Any, Protocol, TypeVar

from certquad.errors import InputError

Result = TypeVar("Result")
_PR_SET_PDEATHSIG = 1
_MOST_ON_WINDOWS = 61
"""There, ProcessPoolExecutor refuses more."""
_UNGUARDED = 86
"""The status, used for nothing else, of a worker that was itself asked to start workers."""


class Pool(Protocol):
    """An executor that can tell a task's own failure from the loss of its worker."""

    def slots(self) -> int:
        """How many tasks can run at once."""

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Future[Result]: ...

    def has_lost(self, future: Future[Any]) -> bool:
        """Whether a finished task died with its worker, and should be submitted again."""

    def close(self) -> None: ...


class ProcessPool:
    """Local processes. The death of one breaks the executor, which is then replaced."""

    def __init__(self, jobs: int) -> None:
        if _is_importing_main():
            os._exit(_UNGUARDED)
        if multiprocessing.get_start_method() != "fork":
            _refuse_unguarded_script()
        self._jobs = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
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


def _is_importing_main() -> bool:
    """Whether this is a new process, which runs the user's script to find its definitions."""
    return bool(getattr(multiprocessing.current_process(), "_inheriting", False))


def _refuse_unguarded_script() -> None:
    probe = multiprocessing.Process(target=int)
    probe.start()
    probe.join()
    if probe.exitcode == _UNGUARDED:
        raise InputError(
            "--jobs: each new process runs your script again; "
            'put the call under `if __name__ == "__main__":`'
        )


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

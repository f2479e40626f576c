"""The executor on a Dask cluster. Whatever its scheduler does, the user gets one line."""

import logging
import sys
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, TypeVar

from certquad.errors import CertquadError, InputError, UndecidedError, printable, quoted, shortened
from certquad.version import VERSION

Result = TypeVar("Result")
_CONNECT_SECONDS = 5
_CENSUS_SECONDS = 1
_SILENT_SECONDS = 60
"""So long may a cluster that has been at work give no answer, or have no worker."""
_RESUME = "with --resume the search goes on where it stopped"
_LOGGERS = ("distributed", "tornado", "asyncio")


class DaskPool:
    """A running cluster. Its scheduler moves the tasks of a dead worker to the others."""

    _client: Any = None

    def __init__(self, address: str) -> None:
        self._name = f"--scheduler {quoted(address)}"
        if not isinstance(address, str) or not address.strip():
            raise InputError(f"{self._name}: expected an address such as tcp://127.0.0.1:8786")
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs the extra certquad[dask]: pip install 'dask[distributed]'"
            ) from None
        # Dask logs a traceback for each of the failures that we report.
        self._levels = {name: logging.getLogger(name).level for name in _LOGGERS}
        for name in _LOGGERS:
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        try:
            _within(3 * _CONNECT_SECONDS, self._connect, distributed, address)
        except Exception as error:  # Dask has no one class for a peer that it cannot talk to
            self.close()
            if isinstance(error, InputError):
                raise
            cause = shortened(printable(str(error))) or "it does not answer as a scheduler does"
            raise InputError(f"{self._name}: cannot connect: {cause}") from None
        self._executor = self._client.get_executor(pure=False)
        self._threads, self._census_due, self._staffed_at = 0, 0.0, time.monotonic()

    def _connect(self, distributed: Any, address: str) -> None:
        class Client(distributed.Client):  # type: ignore[misc]
            def __del__(self) -> None:
                """Dask's own would wait for a peer that has failed, and print a traceback."""

        with warnings.catch_warnings(action="ignore"):  # of other versions, which we refuse
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        advice = "install the same on the scheduler and the workers"
        python = ".".join(map(str, sys.version_info[:2]))
        versions = self._client.sync(self._client.scheduler.versions)
        theirs = versions["host"]["python"].rsplit(".", 3)[0], versions["packages"]["distributed"]
        for name, own, other in zip(
            ("Python", "distributed"), (python, distributed.__version__), theirs, strict=True
        ):
            if own != other:
                raise InputError(f"{self._name} has {name} {quoted(other)}, not {own}; {advice}")
        try:
            other = self._client.run_on_scheduler(_version)
        except (ImportError, AttributeError):
            other = None
        if other != VERSION:
            raise InputError(f"{self._name} does not have certquad {VERSION}; {advice}")

    def slots(self) -> int:
        now = time.monotonic()
        if now > self._census_due:
            self._threads = sum(self._ask(self._client.nthreads).values())
            self._census_due = now + _CENSUS_SECONDS
        if self._threads:
            self._staffed_at = now
        elif now > self._staffed_at + _SILENT_SECONDS:
            raise UndecidedError(
                f"{self._name} has had no worker for {_SILENT_SECONDS} s; {_RESUME}"
            )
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
        raise self._failure(error)

    def close(self) -> None:
        if self._client is not None:
            with suppress(Exception):  # the scheduler may be gone
                _within(_CONNECT_SECONDS, self._client.close)
        for name, level in self._levels.items():
            logging.getLogger(name).setLevel(level)

    def _ask(self, method: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return _within(_SILENT_SECONDS, method, *arguments)
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError):
                raise self._failure(error) from None
            raise UndecidedError(f"{self._name}: the connection is lost; {_RESUME}") from None

    def _failure(self, error: BaseException) -> InputError:
        return InputError(
            f"{self._name}: a task failed with {quoted(repr(error), 200)}; "
            "the scheduler and the workers need this version of certquad"
        )


def _version() -> str:
    return VERSION


def _within(seconds: float, function: Callable[..., Result], *arguments: Any) -> Result:
    """The function's result, or TimeoutError. Some of Dask's calls have no time limit."""
    outcome: Future[Result] = Future()

    def call() -> None:
        try:
            outcome.set_result(function(*arguments))
        except BaseException as error:  # a cancelled coroutine, too
            outcome.set_exception(error if isinstance(error, Exception) else OSError())

    threading.Thread(target=call, daemon=True).start()
    return outcome.result(seconds)

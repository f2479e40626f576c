"""A bound on time and memory. Passing it gives "undecided"; no other verdict depends on it."""

import sys
import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from functools import cache, lru_cache
from typing import TypeVar

SECONDS, BYTES_FOR_A_SECOND, MEMORY = 10, 500, 2**30
T = TypeVar("T")
_look: ContextVar[Callable[[int], None]] = ContextVar("look")


class OutOfTimeError(Exception):
    """The allowance of time, or that of memory, is spent."""


def allow_time_for(content: bytes, limit_factor: int) -> None:
    """Allow MEMORY, and SECONDS of processor time plus what the compressed file earns."""
    start, peak = time.thread_time_ns(), _peak_memory()

    @cache
    def earned() -> int:
        seconds = len(zlib.compress(content, 1)) // BYTES_FOR_A_SECOND
        return seconds + (seconds // 10) ** 2  # honest work grows faster than the file

    @lru_cache(1)  # once a tick
    def look(tick: int) -> None:
        overtime = (time.thread_time_ns() - start) // (10**9 * limit_factor) - SECONDS
        if overtime >= 0 and overtime >= earned():
            raise OutOfTimeError("this takes too long for a file of its size; see --raise-limits")
        if _peak_memory() - peak > MEMORY * limit_factor:
            raise OutOfTimeError("this takes too much memory; see --raise-limits")

    _look.set(look)


def paced(items: Iterable[T]) -> Iterator[T]:
    """The items, for as long as the allowance lasts. Every long loop goes through here."""
    look = _look.get()
    for item in items:
        look(time.monotonic_ns() >> 24)  # a tick is 17 ms
        yield item


def _peak_memory() -> int:
    if sys.platform == "win32":
        return 0
    from resource import RUSAGE_SELF, getrusage

    return getrusage(RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)

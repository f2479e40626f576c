"""A bound on time and memory. Passing it gives "undecided"; no other verdict depends on it."""

import sys
import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from functools import cache, lru_cache
from typing import TypeVar

SECONDS, BYTES_FOR_A_SECOND, MEMORY = 10, 500, 2**30
TICK = 24
"""The allowance is looked at once in 2^24 ns, which is 17 ms."""
SHORT_BITS = 2**14
"""A product of such numbers takes about 0.1 ms, so a whole loop takes under a second."""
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


def paced(items: Iterable[T], bits: int | None = None) -> Iterable[T]:
    """The items, for as long as the allowance lasts. Every long loop goes through here.

    A loop that does a few operations for each item, on numbers of at most `bits`, may say so.
    If they are short, one look at the clock is enough for the whole loop.
    """
    if bits is None or bits > SHORT_BITS:
        return _one_by_one(items)
    _look.get()(time.monotonic_ns() >> TICK)
    return items


def _one_by_one(items: Iterable[T]) -> Iterator[T]:
    look = _look.get()
    for item in items:
        look(time.monotonic_ns() >> TICK)
        yield item


def _peak_memory() -> int:
    if sys.platform == "win32":
        return 0
    from resource import RUSAGE_SELF, getrusage

    return getrusage(RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)

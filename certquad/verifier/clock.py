"""A bound on the work, so that a small file cannot keep the verifier busy for long.

Running out of time gives "undecided". No other verdict depends on the clock.
"""

import time
import zlib
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
_deadlines: ContextVar[tuple[int, int]] = ContextVar("deadlines", default=(2**100, 0))


class OutOfTimeError(Exception):
    """The allowance is spent."""


def allow_time_for(content: bytes, limit_factor: int) -> None:
    """Allow 10 s of processor time, and 1 s more for each 500 bytes of the compressed file."""
    allowance = (10 + len(zlib.compress(content, 1)) // 500) * limit_factor * 10**9
    _deadlines.set((time.monotonic_ns() + allowance, time.thread_time_ns() + allowance))


def check_time() -> None:
    wall, processor = _deadlines.get()
    if time.monotonic_ns() > wall and time.thread_time_ns() > processor:  # the first is cheap
        raise OutOfTimeError("this takes too long for a file of its size; see --raise-limits")


def paced(items: Iterable[T]) -> Iterator[T]:
    """The items, for as long as the allowance lasts. Every long loop goes through here."""
    for item in items:
        check_time()
        yield item

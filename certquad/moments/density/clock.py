"""The time limit on the symbolic work for one density."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from certquad import limits
from certquad.errors import UndecidedError

SECONDS = limits.Limit("seconds", 10)
_deadline: ContextVar[float | None] = ContextVar("density_deadline", default=None)


@contextmanager
def time_limit() -> Iterator[None]:
    """Let `check_time` end the work inside a `with` block once it has had its processor time."""
    token = _deadline.set(time.thread_time() + SECONDS.value)
    try:
        yield
    finally:
        _deadline.reset(token)


def check_time() -> None:
    """Raise UndecidedError if the time for symbolic work has run out."""
    deadline = _deadline.get()
    if deadline is not None and time.thread_time() > deadline:
        raise UndecidedError(
            f"symbolic work on the density passed its time limit of {SECONDS.value} seconds; "
            "simplify the formula, give its moments instead, or use --raise-limits"
        )

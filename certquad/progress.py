"""Reports of progress from long work, for whoever listens."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, int, int], None]
_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)


def report(task: str, done: int, total: int) -> None:
    """Say that `done` of the `total` parts of a task are finished."""
    listener = _listener.get()
    if listener is not None:
        listener(task, done, total)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send the reports made inside a `with` block to the listener."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def within(stage: str, done: int, total: int) -> Iterator[None]:
    """Name the reports made inside a `with` block as parts of one stage of a longer job."""
    outer = _listener.get()
    prefix = f"{stage} ({done + 1}/{total})" if total > 1 else stage
    with listening(outer and (lambda task, i, n: outer(f"{prefix}: {task}", i, n))):
        yield

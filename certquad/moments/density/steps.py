"""The limit on the work for one density.

Work is counted in steps, not in seconds, so that one input has one answer on any machine and under
any load. The weights that the callers give make a step about a microsecond.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from certquad import limits
from certquad.errors import UndecidedError

SYMBOLIC_STEPS = limits.Limit("steps", 10_000_000)


@dataclass
class _Allowance:
    most: int
    spent: int = 0


_allowance: ContextVar[_Allowance | None] = ContextVar("density_allowance", default=None)


@contextmanager
def step_limit(most: int) -> Iterator[None]:
    """Let `spend` end the work inside a `with` block. Inside another block, that one counts."""
    token = _allowance.set(_allowance.get() or _Allowance(most))
    try:
        yield
    finally:
        _allowance.reset(token)


def spend(steps: int) -> None:
    """Count these steps, and raise UndecidedError if the allowance has run out."""
    if (allowance := _allowance.get()) is None:
        return
    allowance.spent += steps
    if allowance.spent > allowance.most:
        raise UndecidedError(
            f"the work on the density passed its limit of {allowance.most:,} steps; "
            "simplify the formula, give its moments instead, or use --raise-limits"
        )

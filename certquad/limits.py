"""Bounds on input, checked before anything reaches FLINT, which aborts on absurd sizes."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from certquad.errors import InputError, quoted

_factor: ContextVar[int] = ContextVar("limit_factor", default=1)
MAX_FACTOR = 1000
_LONGEST_PLACE = 240


@dataclass(frozen=True)
class Limit:
    """One bound. `what` is the plural noun of the things counted."""

    what: str
    default: int

    @property
    def value(self) -> int:
        return self.default * limit_factor()

    def check(self, amount: int, place: str) -> None:
        """Raise InputError, naming the place, if the amount is past the bound."""
        if amount > self.value:
            if len(place) > _LONGEST_PLACE:  # a name can hold parameters of hundreds of digits
                place = f"{place[: _LONGEST_PLACE // 2]}...{place[-_LONGEST_PLACE // 4 :]}"
            raise InputError(
                f"{place}: past the limit of {self.value:,} {self.what}; --raise-limits lifts it"
            )


FILE_SIZE = Limit("bytes in a file", 256 * 2**20)
NESTING = Limit("levels of nesting", 64)
NUMBER_LENGTH = Limit("characters in a number", 400_000)
EXPONENT = Limit("in a decimal exponent", 100_000)
PARAMETER_LENGTH = Limit("digits in a parameter, an end point or a fixed node", 400)
POINTS = Limit("points in a formula", 4100)
DIGITS = Limit("digits", 20_000)


def whole_number(value: Any, place: str, least: int) -> int:
    """The value as an int, if it is a whole number of at least `least`."""
    whole = hasattr(value, "__index__") and not isinstance(value, bool)
    if whole and abs(value) >= 2**63:
        raise InputError(f"{place} is too large")
    if not whole or value < least:
        raise InputError(f"{place} must be a whole number of at least {least}, not {quoted(value)}")
    return int(value)


def check_digits(digits: int) -> int:
    """The number of digits, if it is a usable one."""
    if isinstance(digits, bool) or not hasattr(digits, "__index__") or digits < 1:
        raise InputError(f"--digits must be a positive whole number, not {quoted(digits)}")
    DIGITS.check(digits, "--digits")
    return int(digits)


def limit_factor() -> int:
    """The factor by which the limits are raised at present."""
    return _factor.get()


@contextmanager
def raised_limits(factor: int) -> Iterator[None]:
    """Multiply every limit by `factor` inside a `with` block."""
    if not isinstance(factor, int) or not 1 <= factor <= MAX_FACTOR:
        raise InputError(f"limits can be raised by a whole factor from 1 to {MAX_FACTOR}")
    token = _factor.set(factor)
    try:
        yield
    finally:
        _factor.reset(token)

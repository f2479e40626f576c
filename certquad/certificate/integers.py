"""The integers that the verifier is given to work with."""

from collections.abc import Callable
from typing import Any

from certquad.errors import InputError


def integer_type(gmp: bool) -> Callable[[int], Any]:
    """GMP's integers if they are asked for, and otherwise Python's own."""
    if not gmp:
        return int
    try:
        from gmpy2 import mpz
    except ImportError:
        raise InputError("--gmp needs the extra certquad[gmp]: pip install gmpy2") from None
    lent: Callable[[int], Any] = mpz
    return lent

"""The safe use of Arb: precision, exact end points and signs.

Comparisons with exact numbers go through `bounds`, because python-flint first rounds an fmpq
operand, and because a NaN ball contains everything.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import arb, ctx, fmpq

from certquad import limits
from certquad.numerics.rationals import to_fmpq, to_fraction

_lock = threading.RLock()


class TooWideError(Exception):
    """A ball is too wide to decide the question. More precision may help."""


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work at this precision. FLINT has one for the whole process, so threads take turns.

    FLINT's own threads are off meanwhile: they would call our integrands without Python's lock.
    """
    with _lock:
        bits_before, threads_before = ctx.prec, ctx.threads
        ctx.prec = bits
        if threads_before != 1:
            ctx.threads = 1
        try:
            yield
        finally:
            ctx.prec = bits_before
            if threads_before != 1:
                ctx.threads = threads_before


def to_ball(x: Fraction | int) -> arb:
    """A ball around x, at the working precision."""
    return arb(to_fmpq(x))


def ball_between(lower: Fraction, upper: Fraction) -> arb:
    """A ball that holds the whole interval, at the working precision."""
    return to_ball(lower).union(to_ball(upper))


def bounds(x: arb) -> tuple[Fraction, Fraction]:
    """The exact end points of a ball."""
    if not x.is_finite():
        raise TooWideError("a ball is not finite")
    for part in (x.mid(), x.rad()):  # FLINT aborts on a fraction with an absurd exponent
        if not part.is_zero():
            limits.EXPONENT.check(abs(magnitude(part)) // 8, "a computed value")
    middle, radius = x.mid().fmpq(), x.rad().fmpq()
    return to_fraction(middle - radius), to_fraction(middle + radius)


def sign(x: arb | fmpq) -> int:
    """The proved sign. A ball has sign 0 only if it is exactly 0."""
    if x > 0:
        return 1
    if x < 0:
        return -1
    if x == 0:
        return 0
    raise TooWideError("a ball holds 0 and other numbers")


def magnitude(x: arb) -> int:
    """The e with 2^(e-1) <= |midpoint| < 2^e; 0 for a midpoint of 0."""
    if not x.is_finite():
        raise TooWideError("a ball is not finite")
    mantissa, exponent = x.mid().man_exp()
    return int(exponent) + mantissa.bit_length()

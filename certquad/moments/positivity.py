"""Whether numbers can be the moments of a positive measure on a support.

If they are, then ∫ q P² ρ ≥ 0 for every polynomial P and each q among 1, t - a, b - t and
(t - a)(b - t). Chebyshev's algorithm gives that integral for the P that makes it least.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq

from certquad.moments.three_term import chebyshev_rows
from certquad.moments.weight import Support
from certquad.numerics.rationals import to_fmpq


@dataclass(frozen=True)
class Finding:
    """What is proved about a list of moments."""

    impossible_at: int | None = None
    """The lowest order at which no positive measure on the support fits."""
    on_the_line: bool = False
    """Whether none fits on any other support either."""
    atoms: int | None = None
    """How many points a measure with these moments has, if it can have no more."""
    complete: bool = True
    """False if a ball hid a sign, so that a fault may have been missed."""


def examine(moments: Sequence[Any], support: Support, centre: Fraction) -> Finding:
    """The finding on moments about the centre, which are all arb or all fmpq."""
    plain = _examine_one(moments, 0)
    findings = [plain]
    left = None if support.a is None else _times(moments, support.a - centre, 1)
    for localised, degree in (
        (left, 1),
        (support.b is not None and _times(moments, support.b - centre, -1), 1),
        (left and support.b is not None and _times(left, support.b - centre, -1), 2),
    ):
        if localised:
            findings.append(_examine_one(localised, degree))
    order = min((f.impossible_at for f in findings if f.impossible_at is not None), default=None)
    complete = all(f.complete for f in findings)
    return Finding(order, order is not None and order == plain.impossible_at, plain.atoms, complete)


def _times(moments: Sequence[Any], end: Fraction, sign: int) -> list[Any]:
    """The moments of sign · (s - end) ρ."""
    x: fmpq = to_fmpq(end)
    return [sign * (moments[k + 1] - x * moments[k]) for k in range(len(moments) - 1)]


def _examine_one(moments: Sequence[Any], degree: int) -> Finding:
    """The finding on q ρ, where q has this degree."""
    for k, row in enumerate(chebyshev_rows(moments)):
        if row[0] < 0:
            return Finding(2 * k + degree)
        if row[0] == 0:  # then all the mass lies on the roots of π_k, and the whole row is 0
            j = next((j for j, x in enumerate(row) if x > 0 or x < 0), None)
            return Finding(None if j is None else 2 * k + j + degree, atoms=k)
        if not row[0] > 0:
            return Finding(complete=False)
    return Finding()

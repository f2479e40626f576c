"""Real roots that are isolated: each is alone in an enclosure, and none is missing."""

from fractions import Fraction
from itertools import pairwise

from .arithmetic import Interval, is_nonzero, sign
from .claims import Support
from .clock import paced
from .polynomials import Monic
from .verdict import require


def check_ascending(enclosures: list[Interval], what: str) -> None:
    """The enclosures are disjoint and in order."""
    for i, (left, right) in paced(enumerate(pairwise(enclosures), 1)):
        require(left.upper < right.lower, f"{what} {i + 1} does not lie after {what} {i}")


def check_holds_a_root(P: Monic, enclosure: Interval, what: str) -> None:
    """P vanishes at an end of the enclosure or changes sign across it."""
    left, right = map(P.value_at, enclosure.inner())  # fast, and it nearly always settles it
    if is_nonzero(left) and is_nonzero(right) and sign(left) != sign(right):
        return
    at_lower, at_upper = P.sign_at(enclosure.lower), P.sign_at(enclosure.upper)
    require(at_lower * at_upper <= 0, f"{what} is not where it is claimed")


class IsolatedRoots:
    """All the real roots of P, proved to be simple and to lie one in each ascending enclosure."""

    def __init__(self, P: Monic, enclosures: list[Interval]) -> None:
        self.P, self.enclosures = P, enclosures

    def side(self, i: int, x: Fraction) -> int:
        """The sign of x minus root i. Right of its last root P is positive; each root flips it."""
        if x < self.enclosures[i].lower:
            return -1
        if x > self.enclosures[i].upper:
            return 1
        roots_above = len(self.enclosures) - 1 - i
        return -self.P.sign_at(x) if roots_above % 2 else self.P.sign_at(x)

    def lies_in(self, i: int, interval: Support) -> bool:
        """Whether root i lies in the closed interval."""
        a, b = interval
        return (a is None or self.side(i, a) <= 0) and (b is None or self.side(i, b) >= 0)

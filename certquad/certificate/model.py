"""The claims in a certificate. docs/certificate-format.md defines each one."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from fractions import Fraction
from typing import TypeVar

from certquad.errors import counted
from certquad.moments import families
from certquad.moments.weight import Support
from certquad.numerics.enclosure import Enclosure

_T = TypeVar("_T")


class Reason(StrEnum):
    """Why a step has no valid extension."""

    NO_SOLUTION = "no solution"
    REDUNDANT = "redundant"
    REPEATED_NODE = "repeated node"
    SHARED_NODE = "shared node"
    NON_REAL_NODES = "non-real nodes"
    NODES_OUTSIDE = "nodes outside the support"


@dataclass(frozen=True)
class WeightClaim:
    """The weight function, scaled to mass 1: a named family, or moments taken as a hypothesis."""

    support: Support
    centre: Fraction
    moments: tuple[Enclosure, ...] = field(repr=False)
    """∫ (t - centre)^k ρ(t) dt for k = 0, 1, ..."""
    family: str | None = None
    parameters: tuple[Fraction, ...] = ()
    label: str | None = None
    """Without a family: what the author called the weight function."""
    mass: Enclosure | None = None
    """Without a family: the mass before scaling, a hypothesis like the moments."""
    recurrence: tuple[Enclosure, ...] = field(default=(), repr=False)
    """1, α_0, β_1, α_1, β_2, ... of π_(k+1) = (t - α_k) π_k - β_k π_(k-1), if they are the
    hypothesis. `moments` then follow from them, and are only the first few."""

    @property
    def orders(self) -> int:
        """How many moments the claim fixes."""
        return len(self.recurrence or self.moments)

    @property
    def is_exact(self) -> bool:
        """Whether a hypothesis states single numbers, and so one functional; its mass aside."""
        return all(x.is_exact for x in self.recurrence or self.moments)

    def is_symmetric_up_to(self, order: int) -> bool:
        """Whether the odd moments about the centre are stated to be 0, up to this order."""
        centre = Enclosure.exactly(self.centre if self.recurrence else 0)
        return all(x == centre for x in (self.recurrence or self.moments)[1 : order + 1 : 2])

    def up_to(self, orders: int) -> "WeightClaim":
        """The claim about only so many moments."""
        return replace(self, moments=self.moments[:orders], recurrence=self.recurrence[:orders])

    @property
    def format_version(self) -> int:
        """The lowest version of the format that can state this weight function."""
        is_newer_family = self.family is not None and self.family not in families.PARAMETERS
        return 2 if self.recurrence or is_newer_family else 1


@dataclass(frozen=True)
class FixedRoots:
    """Fixed nodes that are real roots of a polynomial with rational coefficients."""

    polynomial: tuple[Fraction, ...]
    """The coefficients in the user's variable, constant term first."""
    left_out: tuple[int, ...] = ()
    """The real roots that are not nodes, counted from 0 in ascending order."""
    real_roots: tuple[Enclosure, ...] = field(default=(), compare=False, repr=False)
    """An enclosure of each real root, ascending. `Tower.start` finds them for the certificate."""


@dataclass(frozen=True)
class ScaledEnclosure:
    """enclosure × 10^power_of_ten, for a resultant or discriminant with a vast exponent."""

    enclosure: Enclosure
    power_of_ten: int

    def __str__(self) -> str:
        return f"{self.enclosure}e{self.power_of_ten:+d}"


@dataclass(frozen=True)
class SturmCount:
    """Sign variations of G's Sturm chain at two ends, and the roots in the closed interval."""

    variations: tuple[int, int]
    roots: int


@dataclass(frozen=True)
class MissedMoment:
    """The first power of t that a formula does not integrate exactly, and integral minus sum."""

    order: int
    error: Enclosure


@dataclass(frozen=True)
class Row:
    """One node and its weight for mass 1. `level` added the node; 0 stands for a fixed node."""

    level: int
    node: Enclosure
    weight: Enclosure


@dataclass(frozen=True)
class Level:
    """Everything claimed of one formula."""

    add: int
    arithmetic: str
    """Either "exact" or "ball"."""
    G: tuple[Enclosure, ...] = field(repr=False)
    """Coefficients of the monic extension in the user's variable, constant term first."""
    sturm: SturmCount
    resultant: Enclosure | ScaledEnclosure
    discriminant: Enclosure | ScaledEnclosure
    degree: int
    """The exact degree, or a lower bound if `first_missed` is None."""
    first_missed: MissedMoment | None
    negative_weights: int
    zero_weights: int
    digits: int
    """What every node and weight enclosure guarantees, guard digits included."""
    rows: tuple[Row, ...] = field(repr=False)
    precision_hint: int
    dense_hint: bool = False
    evaluation_hint: int = 0
    krawczyk_hint: bool = False

    @property
    def points(self) -> int:
        return len(self.rows)

    @property
    def moments_used(self) -> int:
        return self.degree + (1 if self.first_missed is None else 2)


def map_weights(function: Callable[[Enclosure], _T], level: Level) -> list[_T]:
    """The function of each row's weight, called once for rows that share the object."""
    distinct = {id(row.weight): row.weight for row in level.rows}
    values = {key: function(weight) for key, weight in distinct.items()}
    return [values[id(row.weight)] for row in level.rows]


@dataclass(frozen=True)
class Refutation:
    """The proof that the step after the last level is impossible, or redundant."""

    add: int
    arithmetic: str
    reason: Reason
    precision_hint: int
    dense_hint: bool = False
    G: tuple[Enclosure, ...] | None = None
    """None if the system is singular."""
    sturm: SturmCount | None = None
    """On the line for non-real nodes, on the support for nodes outside it; otherwise None."""

    @property
    def is_redundant(self) -> bool:
        """Then the step may have formulas, but each gives a new node the weight 0."""
        return self.reason is Reason.REDUNDANT

    def explain(self, support: Support) -> str:
        """The cause, as a clause for people."""
        astray = self.add - self.sturm.roots if self.sturm else 0
        return {
            Reason.NO_SOLUTION: "the equations for G have no solution",
            Reason.REDUNDANT: (
                "the step is redundant (fewer nodes already reach this degree, "
                "and a new node would get weight 0)"
            ),
            Reason.REPEATED_NODE: "G has a repeated node",
            Reason.SHARED_NODE: "G has a shared node, one that the formula already uses",
            Reason.NON_REAL_NODES: f"G has {astray} non-real nodes",
            Reason.NODES_OUTSIDE: (
                f"G has {counted(astray, 'node')} outside the support {support}"
            ),
        }[self.reason]

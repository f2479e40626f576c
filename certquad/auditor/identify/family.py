"""Weight functions in their standard position, with their recurrences in floats."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np
from flint import arb

from certquad.auditor.identify.approx import Floats, to_float
from certquad.construct.named import Shape
from certquad.moments.families import GammaFamily, JacobiFamily, NormalFamily, parse_family
from certquad.moments.resolve import resolve_weight
from certquad.moments.three_term import chebyshev_rows
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.balls import precision

HALF = Fraction(1, 2)
_JACOBI_NAMES = {
    (Fraction(0), Fraction(0)): "legendre",
    (-HALF, -HALF): "chebyshev1",
    (HALF, HALF): "chebyshev2",
}


class Family:
    """What identification needs of a weight function."""

    kind: Literal["jacobi", "laguerre", "hermite", "tabulated", "given"]

    @cached_property
    def weight(self) -> WeightFunction:
        raise NotImplementedError

    @property
    def label(self) -> str:
        return self.weight.label

    @property
    def support(self) -> Support:
        return self.weight.support

    @cached_property
    def shape(self) -> Shape:
        """What decides which named rules it has."""
        return Shape.of(self.weight)

    @cached_property
    def centre(self) -> Fraction | None:
        """The centre of symmetry, if there seems to be one."""
        return self.weight.centre if self.shape.is_symmetric else None

    @cached_property
    def approx_ends(self) -> tuple[float, float]:
        """The ends of the support, which may be infinite."""
        a, b = self.support.a, self.support.b
        return -math.inf if a is None else to_float(a), math.inf if b is None else to_float(b)

    @cached_property
    def decay(self) -> int:
        """The k of its factor exp(-t^k), by which tables may divide their weights; else 0."""
        return {"laguerre": 1, "hermite": 2}.get(self.label.partition("(")[0], 0)

    @property
    def approx_log_mass(self) -> float:
        raise NotImplementedError

    def approx_recurrence(self, n: int) -> tuple[Floats, Floats]:
        raise NotImplementedError


@dataclass(frozen=True)
class Classical(Family):
    """(1-t)^a (1+t)^b on [-1,1], t^a exp(-t) on [0,inf), or exp(-t²)."""

    kind: Literal["jacobi", "laguerre", "hermite"]
    a: Fraction = Fraction(0)
    b: Fraction = Fraction(0)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Kept, as Fractions hash slowly. It is the same in every process."""
        return hash((len(self.kind), self.a, self.b))

    @cached_property
    def weight(self) -> WeightFunction:
        return parse_family(self.label)

    @property
    def label(self) -> str:
        if self.kind != "jacobi":
            return f"laguerre({self.a})" if self.a else self.kind
        if (self.a, self.b) in _JACOBI_NAMES:
            return _JACOBI_NAMES[self.a, self.b]
        return f"gegenbauer({self.a + HALF})" if self.a == self.b else f"jacobi({self.a},{self.b})"

    @cached_property
    def support(self) -> Support:
        if self.kind == "jacobi":
            return Support(Fraction(-1), Fraction(1))
        return Support(Fraction(0) if self.kind == "laguerre" else None, None)

    @cached_property
    def shape(self) -> Shape:
        is_symmetric = self.kind != "laguerre" and self.a == self.b
        return Shape(self.support, is_symmetric, self.kind == "hermite")

    @cached_property
    def centre(self) -> Fraction | None:
        return Fraction(0) if self.shape.is_symmetric else None

    @cached_property
    def approx_log_mass(self) -> float:
        a, b = float(self.a), float(self.b)
        if self.kind == "hermite":
            return math.log(math.pi) / 2
        logarithm = math.lgamma(a + 1)
        if self.kind == "jacobi":
            logarithm += (a + b + 1) * math.log(2) + math.lgamma(b + 1) - math.lgamma(a + b + 2)
        return logarithm

    def approx_recurrence(self, n: int) -> tuple[Floats, Floats]:
        return classical_recurrence(self.kind, float(self.a), float(self.b), n)


def classical_recurrence(kind: str, a: float, b: float, n: int) -> tuple[Floats, Floats]:
    """The diagonal and the off-diagonal of a classical family's Jacobi matrix, in floats."""
    k = np.arange(1.0, n + 1)
    if kind == "hermite":
        return np.zeros(n), np.sqrt(k / 2)
    if kind == "laguerre":
        return 2 * k - 1 + a, np.sqrt(k * (k + a))
    s = 2 * k + a + b
    diagonal = np.append((b - a) / s[0], (b * b - a * a) / (s[:-1] * s[1:]))
    ratio = np.append(1, (k[1:] + a + b) / (s[1:] - 1))  # the first is 0/0 where a + b = -1
    return diagonal, np.sqrt(4 * k * (k + a) * (k + b) * ratio / (s * s * (s + 1)))


LEGENDRE, HERMITE, LAGUERRE = Classical("jacobi"), Classical("hermite"), Classical("laguerre")
CHEBYSHEV = tuple(
    Classical("jacobi", a * HALF, b * HALF) for a, b in ((-1, -1), (1, 1), (1, -1), (-1, 1))
)
"""The four kinds, whose nodes are cosines."""
USUAL_FAMILIES = LEGENDRE, HERMITE, LAGUERRE, *CHEBYSHEV[:2]


@dataclass(eq=False)
class Tabulated(Family):
    """A density that is not classical, and whose Gauss rules public code tabulates."""

    density: str
    end: Fraction | None
    """Its support begins at 0."""
    moment: Callable[[int], arb]
    kind: Literal["tabulated"] = "tabulated"

    @cached_property
    def weight(self) -> WeightFunction:
        return resolve_weight(None, density=self.density, support=f"0,{self.end or 'inf'}")

    @property
    def label(self) -> str:
        return f"density {self.density}"

    @property
    def support(self) -> Support:
        return Support(Fraction(0), self.end)

    @cached_property
    def shape(self) -> Shape:
        return Shape(self.support, is_symmetric=False, is_normal=False)

    @cached_property
    def approx_log_mass(self) -> float:
        with precision(64):
            return float(self.moment(0).log())

    def approx_recurrence(self, n: int) -> tuple[Floats, Floats]:
        with precision(128 + 16 * n):  # Chebyshev's algorithm loses some ten bits a step
            a, b = _leading_coefficients([self.moment(k) for k in range(2 * n + 1)])
        return np.array(a), np.array(b)


RARER_FAMILIES = (
    Tabulated("-log(x)", Fraction(1), lambda k: 1 / arb(k + 1) ** 2),
    Tabulated("exp(-x**2)", None, lambda k: (arb(k + 1) / 2).gamma() / 2),
    *(Classical("jacobi", Fraction(a), Fraction(b)) for a, b in ((1, 0), (0, 1), (2, 0), (0, 2))),
    Classical("jacobi", Fraction(1), Fraction(1)),
    *(Classical("laguerre", Fraction(a, 2)) for a in (-1, 1, 2, 4)),
)


@dataclass(eq=False)
class Given(Family):
    """A weight function that the user names, known by its moments alone."""

    weight: WeightFunction
    kind: Literal["given"] = "given"
    _known: tuple[Floats, Floats] = field(default=(np.zeros(0), np.zeros(0)), repr=False)

    @cached_property
    def approx_log_mass(self) -> float:
        with precision(64):
            return float(self.weight.mass(64).log())

    def approx_recurrence(self, n: int) -> tuple[Floats, Floats]:
        if closed := _approx_closed_recurrence(self.weight, n):
            return closed
        if n > len(self._known[0]):
            self._known = _approx_recurrence_from_moments(self.weight, n + 2)
        return self._known[0][:n], self._known[1][:n]


def _approx_closed_recurrence(weight: WeightFunction, n: int) -> tuple[Floats, Floats] | None:
    """For a classical weight function in any position; its moments would cost far more."""
    if isinstance(weight, JacobiFamily):
        a, b = classical_recurrence("jacobi", to_float(weight.alpha), to_float(weight.beta), n)
        scale = to_float(weight.length / 2)
    elif isinstance(weight, GammaFamily):
        a, b = classical_recurrence("laguerre", to_float(weight.shape - 1), 0, n)
        scale = to_float(weight.scale)
    elif isinstance(weight, NormalFamily):
        a, b = classical_recurrence("hermite", 0, 0, n)
        scale = math.sqrt(2 * to_float(weight.variance))
    else:
        return None
    a, b = to_float(weight.centre) + scale * a, scale * b
    return (a, b) if np.isfinite(a + b).all() and (b > 0).all() else None


def _approx_recurrence_from_moments(weight: WeightFunction, n: int) -> tuple[Floats, Floats]:
    """Where the moments give out, the last coefficients are repeated."""
    count = min(2 * n + 1, weight.moment_count or 2 * n + 1)
    most, bits = 256 + 16 * n, 128 + min(4 * n, 400)
    while True:
        known = min(count, bits)  # each coefficient costs two bits or more
        moments = weight.ball_moments(known, bits)
        with precision(bits):
            if not weight.is_refinable:
                moments = [moment.mid() for moment in moments]
            a, b = _leading_coefficients(moments)
        if len(b) >= (count - 1) // 2 or bits >= most:
            break
        # The loss of bits is about the same at each step.
        bits = min(most, max(3 * bits // 2, 128 + (bits - 50) * n * 9 // (8 * len(b) + 1)))
    a, b = a[:n] or [0.0], b[:n] or [1.0]
    diagonal = np.array(a + a[-1:] * (n - len(a))) + to_float(weight.centre)
    return diagonal, np.array(b + b[-1:] * (n - len(b)))


def _leading_coefficients(moments: list[arb]) -> tuple[list[float], list[float]]:
    """The recurrence by Chebyshev's algorithm, as far as it keeps the accuracy of a float."""
    a: list[float] = []
    b: list[float] = []
    before = [arb(1), arb(0)]
    for row in chebyshev_rows(moments):
        if a:
            beta = row[0] / before[0]
            if not (1e-300 < beta < 1e300 and beta.rel_accuracy_bits() >= 50):
                break
            b.append(float(beta.sqrt()))
        if len(row) > 1:
            a.append(float(row[1] / row[0] - before[1] / before[0]))
        before = row
    return a, b

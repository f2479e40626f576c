"""Modified moments ν_k = ∫ q_k ρ, against the orthogonal polynomials q_k of a classical family.

Rounded ones fix the recurrence about as well as they are known, if the family is near the weight
function (Gautschi, Orthogonal Polynomials: Computation and Approximation, 2004). They are turned
into enclosures of that recurrence. Exact ones are turned into ordinary moments.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from operator import mul
from typing import Any

from flint import arb, fmpq

from certquad import limits
from certquad.errors import InputError, UndecidedError, quoted
from certquad.moments import families
from certquad.moments.columns import stated_support
from certquad.moments.given import ENCLOSED, GivenWeight, Value, advice_on, describe
from certquad.moments.listed import read_values
from certquad.moments.recurrence import Recurrence
from certquad.moments.three_term import RECURRENCE_NOTE, ThreeTerm, classical_recurrence
from certquad.moments.weight import Pearson, Support
from certquad.numerics.balls import TooWideError, bounds, precision, to_ball
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import to_fmpq
from certquad.numerics.rounding import decimal_exponent

LABEL = "given modified moments"
_CLASSICAL = (
    "legendre",
    "chebyshev1",
    "chebyshev2",
    "gegenbauer",
    "jacobi",
    "laguerre",
    "hermite",
    "hermite_e",
)
_ATTEMPTS = 4


@dataclass(frozen=True)
class Basis:
    """The orthogonal polynomials of a family: monic, or scaled as in DLMF, Table 18.3.1."""

    family: families.Family
    equation: Pearson
    is_monic: bool

    @classmethod
    def parse(cls, text: Any, support: Support | None) -> "Basis":
        """From "NAME", "monic NAME" or "standard NAME". A bounded support moves the family."""
        first, _, rest = str(text).strip().partition(" ")
        scaling, name = (first, rest) if first in ("monic", "standard") else ("monic", str(text))
        try:
            family = families.parse_family(name)
        except InputError as error:
            raise InputError(f"--basis: {error.args[0]}") from None
        if all(s and None not in (s.a, s.b) for s in (support, family.support)):
            family = families.parse_family(name, support)
        if family.name not in _CLASSICAL or family.pearson is None:
            raise InputError(f"--basis must be one of {', '.join(_CLASSICAL)}, not {quoted(text)}")
        return cls(family, family.pearson, scaling == "monic")

    def recurrence(self, count: int) -> ThreeTerm[fmpq]:
        """That of the monic polynomials in s = t - centre, up to the degree count - 1."""
        return classical_recurrence(self.equation, 2 * count)

    def leading_coefficients(self, count: int) -> list[Fraction]:
        return list(accumulate(map(self._rise, range(1, count)), mul, initial=Fraction(1)))

    def _rise(self, n: int) -> Fraction:
        """The leading coefficient of degree n over that of degree n - 1."""
        name, parameters, support = self.family.name, self.family.parameters, self.family.support
        if self.is_monic or name == "hermite_e":
            return Fraction(1)
        if support.a is None or support.b is None:
            return Fraction(2) if name == "hermite" else Fraction(-1, n)
        stretch = 2 / (support.b - support.a)
        if name.startswith("chebyshev"):
            return stretch * (1 if (name, n) == ("chebyshev1", 1) else 2)
        if name == "gegenbauer":
            if not parameters[0]:
                raise InputError("--basis: standard gegenbauer(0) is 0; use standard chebyshev1")
            return stretch * 2 * (parameters[0] + n - 1) / n
        total = sum(parameters, Fraction(0))
        later = (2 * n + total - 1) / (n + total) if n > 1 else 1
        return stretch * later * (2 * n + total) / (2 * n)

    def __str__(self) -> str:
        scaling = "monic" if self.is_monic else "standard"
        return f"the {scaling} {self.family.label} polynomials on {self.family.support}"


def read_modified_moments(
    given: Any, basis: Any, support: Support | None, exact: bool, column: str | int | None = None
) -> GivenWeight:
    """The weight function of the modified moments in a file or a sequence.

    Without a support it has that of the basis.
    """
    if callable(given):
        raise InputError("--basis needs a file or a list of moments, not a function of k")
    values, sheet = read_values(given, exact, column)
    stated, origin = stated_support(sheet), sheet.origin
    limits.POINTS.check(len(values) // 2, origin)
    polynomials = Basis.parse(basis, support or stated)
    kind = _Sharp if all(value.is_refinable for value in values) else _Rounded
    try:
        weight = kind(values, polynomials, support or stated or polynomials.family.support, origin)
    except InputError as error:
        other = "standard" if polynomials.is_monic else "monic"
        raise InputError(
            f"{error.args[0]}; they were taken against {polynomials}, and the other scaling is "
            f"--basis '{other} {polynomials.family.label}'"
        ) from None
    weight.notes = (
        describe(values, f"modified moments against {polynomials}"),
        *weight.notes,
        *sheet.notes,
    )
    return weight


def _times_s(c: list[Any], basis: ThreeTerm[Any]) -> list[Any]:
    """s Σ c_j q_j in the same basis, by s q_j = q_(j+1) + α_j q_j + β_j q_(j-1)."""
    product = [0 * c[0], *c]
    for j, x in enumerate(c):
        product[j] += basis.alphas[j] * x
        if j:
            product[j - 1] += basis.betas[j] * x
    return product


class _Sharp(GivenWeight):
    """Modified moments that are exact, or closed forms. Ordinary moments lose nothing of them."""

    label = LABEL

    def __init__(self, values: list[Value], basis: Basis, support: Support, origin: str) -> None:
        self.values, self.basis, self.support, self.origin = values, basis, support, origin
        self.centre, self.moment_count = basis.family.centre, len(values)
        self.take_values(values, values[0])
        self.screen(values)

    def unscaled_rationals(self, count: int) -> list[fmpq]:
        return self._ordinary([to_fmpq(value.enclosure.lower) for value in self.values[:count]])

    def unscaled_moments(self, count: int) -> list[arb]:
        return self._ordinary([value.ball() for value in self.values[:count]])

    def _ordinary(self, modified: list[Any]) -> list[Any]:
        """After k rounds, row[j] = ∫ s^k q_j ρ."""
        basis, leading = self.basis.recurrence(len(modified)), self.basis.leading_coefficients
        row = [x / to_fmpq(c) for x, c in zip(modified, leading(len(modified)), strict=True)]
        moments = []
        while row:
            moments.append(row[0])
            row = [
                row[j + 1] + basis.alphas[j] * row[j] + (basis.betas[j] * row[j - 1] if j else 0)
                for j in range(len(row) - 1)
            ]
        return moments


class _Rounded(Recurrence):
    """Rounded modified moments, as enclosures of as much of the recurrence as they fix."""

    label = LABEL

    def __init__(self, values: list[Value], basis: Basis, support: Support, origin: str) -> None:
        self.take_values(values, values[0])
        self._given, self._basis = len(values), basis
        enclosures = _enclose_recurrence(values, basis, origin)
        found = [values[0], *(Value(x, ENCLOSED, origin, str(x)) for x in enclosures)]
        if len(found) < 2:
            raise UndecidedError(f"{origin}: these modified moments do not fix even the mean")
        super().__init__(found[1::2], found[::2], support, origin)
        self.advice = advice_on(values)
        self.notes = (RECURRENCE_NOTE,)

    def shortage(self, moments: int) -> str:
        if moments > self._given:
            return f"too few moments: this tower needs {moments}, and there are {self._given}"
        return (
            f"this tower needs {moments} moments, and past the first {self.moment_count} they are "
            "too coarse to fix the recurrence; give more digits, and check that they are against "
            f"{self._basis}"
        )


def _enclose_recurrence(values: list[Value], basis: Basis, origin: str) -> list[Enclosure]:
    """α_0, β_1, α_1, ... in t, for as long as every β is proved positive."""
    count, centre = len(values), basis.family.centre
    leading, exact_basis = basis.leading_coefficients(count), basis.recurrence(count + 2)
    monic = [
        value.enclosure * Enclosure.exactly(1 / c) for value, c in zip(values, leading, strict=True)
    ]
    is_symmetric = exact_basis.is_symmetric() and all(
        x == Enclosure.exactly(0) for x in monic[1::2]
    )
    digits = max((d for x in monic if (d := x.digits) is not None), default=0)
    found: list[arb] = []
    for attempt in range(_ATTEMPTS):
        with precision(4 * max(digits, 16) + 4 * count << attempt):
            found = []
            try:
                for x in _coefficients(monic, ThreeTerm([*map(arb, exact_basis.coefficients)])):
                    found.append(x)
                break
            except TooWideError:
                continue
            except _NegativeSquareError as error:
                raise InputError(
                    f"{origin}: these are the moments of no positive measure, as shows at "
                    f"order {error.args[0]}"
                ) from None
    return [
        Enclosure.exactly(centre)
        if is_symmetric and k % 2
        else _shortened(x, centre * (k % 2), 2 * digits + 20)
        for k, x in enumerate(found, 1)
    ]


def _shortened(x: arb, shift: Fraction, most_digits: int) -> Enclosure:
    """A decimal enclosure of x + shift that is about a hundredth wider."""
    lower, upper = (end + shift for end in bounds(x))
    if lower == upper:
        return Enclosure(lower, upper)
    size = decimal_exponent(max(abs(lower), abs(upper)))
    unit = Fraction(10) ** max(decimal_exponent(upper - lower) - 2, size - most_digits)
    return Enclosure(math.floor(lower / unit) * unit, math.ceil(upper / unit) * unit)


class _NegativeSquareError(Exception):
    """The square of a polynomial has a negative integral. The argument is its degree."""


def _coefficients(modified: list[Enclosure], basis: ThreeTerm[arb]) -> Iterator[arb]:
    """Balls around α_0, β_1, α_1, ... in s, for every sequence of moments in the enclosures.

    The modified Chebyshev algorithm in balls would lose most of a digit in each step. So the
    orthogonal polynomials P_k of the midpoints are found first, with squared norms h_k. Their Gram
    matrix for other moments is 1 + E, once they are scaled to norm 1; by Cauchy and Schwarz,
    |E_jk| <= r s_j s_k, where r is the norm of the radii and s_k² that of P_k² / h_k, both in the
    basis scaled to norm 1. So the leading block has |E| <= e = r Σ s_j². Eliminating the next row v
    with it takes v to within |v| e / (1 - e), and moves the diagonal by at most |v|² / (1 - e).

    Raises TooWideError if rounding errors get in the way.
    """
    middles, norms = [to_ball(x.midpoint) for x in modified], basis.norms()
    radii = [to_ball(x.width / 2) for x in modified]

    def middle(c: list[arb]) -> arb:
        return sum(map(mul, c, middles), arb(0))

    def spread(c: list[arb]) -> arb:
        return arb(0, sum(map(mul, map(abs, c), radii), arb(0)).abs_upper())

    def norm(c: list[arb]) -> arb:
        terms = zip(c, norms, strict=False)
        return sum((x.abs_upper() ** 2 * g for x, g in terms if not x.is_zero()), arb(0)).sqrt()

    def combined(c: list[arb], alpha: arb, beta: arb, other: list[arb]) -> list[arb]:
        """(s - alpha) c - beta other."""
        result = _times_s(c, basis)
        for factor, terms in ((alpha, c), (beta, other)):
            for j, x in enumerate(terms):
                result[j] -= factor * x
        return result

    # In the basis: square = P_k², before = P_(k-1)², mixed = P_k P_(k-1).
    square, before, mixed = [arb(1)], list[arb](), [arb(0)]
    h, beta, sizes = middle(square), arb(0), arb(0)
    true_h, shift = h + spread(square), arb(0)
    for order in range(1, len(modified), 2):
        sizes += norm(square) / h
        r = sum((x * x / g for x, g in zip(radii[: order + 1], norms, strict=False)), arb(0)).sqrt()
        if not 2 * (e := r * sizes) < 1:
            return
        alpha = middle(_times_s(square, basis)) / h
        skipping = combined(mixed, alpha, beta, before)  # P_(k+1) P_(k-1)
        mixed = combined(square, alpha, beta, mixed)
        before, square = square, combined(mixed, alpha, beta, skipping)
        row = r * r * sizes * norm(square)  # the squared norm of that row of E, for P_(k+1) itself
        next_shift = spread(mixed) / h + arb(0, ((row / h).sqrt() * e / (1 - e)).abs_upper())
        yield alpha + next_shift - shift
        if order + 1 == len(modified):
            return
        next_h, blur = middle(square), spread(square)
        if next_h + blur < 0:
            raise _NegativeSquareError(order + 1)
        if 64 * next_h.rad() > blur.rad() > 0:
            raise TooWideError("rounding errors are not small beside the radii")
        next_true_h = next_h + blur + arb(0, (row / (1 - e)).abs_upper())
        if not next_true_h > 0:
            return
        yield next_true_h / true_h
        h, beta, true_h, shift = next_h, next_h / h, next_true_h, next_shift

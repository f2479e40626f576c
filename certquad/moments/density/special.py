"""Enclosures of special functions on real and complex balls.

As in `evaluation`, a finite result on a complex ball proves the function analytic there. Arb's
hypergeometric functions are of little use on the wide balls that an integrator asks about, so
these are evaluated at the midpoint, and widened by a bound on their derivative.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from flint import acb, arb, ctx, fmpq

from certquad.moments.density.steps import spend
from certquad.numerics.balls import precision

Ball = TypeVar("Ball", arb, acb)
_BOUND_BITS = 64
_LONGEST_SERIES = 2000
"""Past about this argument, Arb uses an asymptotic series."""
_ZETA_TERMS = 500
_RETRIES = 5
"""How often the precision is doubled. Arb's series for K loses about 3|z| bits."""


def _series_steps(z: arb | acb, order: fmpq) -> int:
    """A hypergeometric series has more terms at a higher precision, argument or order."""
    reach = (z.abs_upper() + abs(order)).min(arb(_LONGEST_SERIES)).upper()
    terms = ctx.prec // 8 + (int(float(reach)) if reach.is_finite() else 0)
    return terms * (64 + ctx.prec) // 256


def _sharply(function: Callable[[Any, arb], Any], point: Ball, order: fmpq, bits: int) -> Ball:
    """The function at an exact point, to about so many bits unless it has a zero there."""
    for doublings in range(_RETRIES):
        with precision((bits + 32) << doublings):
            spend(_series_steps(point, order))
            value: Ball = function(point, arb(order))
        if value.rel_accuracy_bits() >= bits:
            break
    return value


def _hyp0f1(w: Any, order: arb) -> Any:
    return w.hypgeom_0f1(order + 1, regularized=True)


def _besselk(z: Any, order: arb) -> Any:
    return z.bessel_k(order)


def _expint(z: Any, order: arb) -> Any:
    return z.expint(order)


def _erfcx(z: Any, order: arb) -> Any:
    return (z * z).exp() * z.erfc()


def _exprel(z: Any, order: arb) -> Any:
    return type(z)(1) if z.is_zero() else z.expm1() / z


def _exprel_bound(z: acb, order: fmpq) -> arb:
    """It is ∫ exp(zt) dt over (0, 1), so this bounds its derivative too."""
    return z.real.upper().exp().max(arb(1)).upper()


def _logrel(z: Any, order: arb) -> Any:
    return type(z)(1) if z.is_zero() else z.log1p() / z


def _logrel_bound(z: acb, order: fmpq) -> arb:
    """It is ∫ dt/(1 + zt) over (0, 1), so for Re z > -1/2 this bounds its derivative too."""
    return arb(2) if 2 * z.real > -1 else arb.nan()


def _hyp0f1_bound(w: acb, order: fmpq) -> arb:
    """Its series has positive coefficients, and DLMF 10.14.4 holds for an order ≥ -1/2."""
    corner = acb(w.real.upper(), w.imag.abs_upper())  # where the real part of √w is greatest
    root = ((abs(corner) + corner.real).abs_upper() / 2).sqrt()
    by_series = _sharply(_hyp0f1, w.abs_upper(), order, 16)
    return by_series.upper().min(((2 * root).exp() * arb(order + 1).rgamma()).upper())


def _laplace_bound(function: Callable[[Any, arb], Any]) -> Callable[[acb, fmpq], arb]:
    """The Laplace transform f of a positive function has |f(z)| ≤ f(Re z), which decreases."""
    return lambda z, order: _sharply(function, z.real.lower(), order, 16).upper()


@dataclass(frozen=True)
class _Bounded:
    """A function that is monotone for positive arguments, with bounds on |f| and |f'| on a box."""

    at: Callable[[Any, arb], Any]
    size: Callable[[acb, fmpq], arb]
    slope: Callable[[acb, fmpq], arb]

    def enclose(self, v: Ball, order: fmpq) -> Ball:
        box = acb(v)
        is_real = box.imag.is_zero()
        bits = min(max(v.rel_accuracy_bits(), 0) + 16, ctx.prec)
        if is_real and bits < _BOUND_BITS and box.real > 0:
            ends = (box.real.lower(), box.real.upper())
            first, second = (_sharply(self.at, end, order, bits) for end in ends)
            return type(v)(first.union(second))
        with precision(_BOUND_BITS):
            error = (
                self.slope(box, order) * acb(box.real.rad(), box.imag.rad()).abs_upper()
            ).upper()
            size = self.size(box, order) if bits < _BOUND_BITS else arb.pos_inf()
        if not error.is_finite():
            return type(v)(arb.nan())
        if size < error:
            middle, error = acb(0), size
        else:
            point: Any = box.real.mid() if is_real else box.mid()
            middle = acb(_sharply(self.at, point, order, bits))
        real = middle.real + arb(0, error)
        if isinstance(v, arb):
            return real
        return acb(real, 0 if is_real else middle.imag + arb(0, error))


def _erfcx_slope(z: acb, order: fmpq) -> arb:
    """|f'(z)| ≤ (4/√π) ∫ t exp(-t² - 2t Re z) dt. Leave out one term of the exponent."""
    x = z.real.lower()
    return (arb(2).min(1 / (x * x)) / arb.pi().sqrt()).upper()


def _kummer(b: fmpq) -> _Bounded:
    """1F1(a; b; z) with a, b > 0. It and its derivative have positive Taylor coefficients."""

    def bound(z: acb, a: fmpq, shift: int) -> arb:
        return z.abs_upper().hypgeom_1f1(arb(a + shift), arb(b + shift)).abs_upper()

    return _Bounded(
        lambda z, a: z.hypgeom_1f1(a, arb(b)),
        lambda z, a: bound(z, a, 0),
        lambda z, a: bound(z, a, 1) * (a / b),
    )


_besselk_bound, _expint_bound = _laplace_bound(_besselk), _laplace_bound(_expint)
_BOUNDED = {
    "hyp0f1": _Bounded(_hyp0f1, _hyp0f1_bound, lambda w, order: _hyp0f1_bound(w, order + 1)),
    # K' is minus the mean of K at the orders ν ± 1, and K increases with |ν|.
    "besselk": _Bounded(_besselk, _besselk_bound, lambda z, nu: _besselk_bound(z, abs(nu) + 1)),
    "expint": _Bounded(_expint, _expint_bound, lambda z, order: _expint_bound(z, order - 1)),
    "exprel": _Bounded(_exprel, _exprel_bound, _exprel_bound),
    "logrel": _Bounded(_logrel, _logrel_bound, _logrel_bound),
    "erfcx": _Bounded(_erfcx, _laplace_bound(_erfcx), _erfcx_slope),
}
_FROM_ARB: dict[str, Callable[[Any, arb], Any]] = {
    "airyai": lambda z, _: z.airy_ai(),
    "airybi": lambda z, _: z.airy_bi(),
    "bessely": lambda z, order: z.bessel_y(order),
    "ei": lambda z, _: z.ei(),
    "rgamma": lambda z, _: z.rgamma(),
    "si": lambda z, _: z.si(),
    "zeta": lambda z, _: z.zeta(),
}
SPECIAL = frozenset({*_BOUNDED, *_FROM_ARB, "hyp1f1"})
"""hyp0f1(w, ν) is Σ w^j / (j! Γ(ν + j + 1)), for ν ≥ -1/2. It gives Bessel's I and J, and sinc.
erfcx(z) is exp(z²) erfc(z), exprel(z) is (exp(z) - 1)/z, logrel(z) is log(1 + z)/z,
and rgamma is 1/Γ."""
FOR_POSITIVE_ARGUMENTS = frozenset({"besselk", "bessely", "ei", "erfcx", "expint"})


def enclose_special(op: str, v: Ball, *orders: fmpq) -> Ball:
    """An enclosure of a function in SPECIAL, or a ball that is not finite."""
    order = orders[0] if orders else fmpq(0)
    if op == "hyp1f1":
        return _kummer(orders[1]).enclose(v, order)
    if op in FOR_POSITIVE_ARGUMENTS and not v.real.lower() > 0:
        return type(v)(arb.nan())
    if op in _BOUNDED:
        return _BOUNDED[op].enclose(v, order)
    spend(_series_steps(v, order + _ZETA_TERMS * (op == "zeta")))
    result: Ball = _FROM_ARB[op](v, arb(order))
    return result

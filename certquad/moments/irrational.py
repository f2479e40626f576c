"""The named distributions with irrational moments, enclosed at whatever precision is asked for."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import arb, fmpq

from certquad import limits
from certquad.errors import InputError
from certquad.moments.families import check_parameter_count
from certquad.moments.scaled import ScaledWeight
from certquad.moments.weight import Support
from certquad.numerics.balls import to_ball
from certquad.numerics.rationals import Rational, fraction_text, parse_parameter, to_fmpq

PARAMETERS = {
    "lognormal": ("mu", "sigma"),
    "truncnormal": ("mu", "sigma", "a", "b"),
    "halfnormal": ("sigma",),
    "weibull": ("shape", "scale"),
}
"""Each family, and the names of its parameters."""

_DEFAULTS = {"lognormal": (0, 1), "halfnormal": (1,)}
_POSITIVE = ("sigma", "shape", "scale")
_HALF_LINE = Support(Fraction(0), None)
_LONGEST_PERIOD = 100


class Lognormal(ScaledWeight):
    """The law of exp(mu + sigma Z): m_k = exp(k mu + k² sigma² / 2)."""

    support = _HALF_LINE

    def __init__(self, mu: Fraction, sigma: Fraction) -> None:
        self.mu, self.variance = mu, sigma**2

    def unscaled_moments(self, count: int) -> list[arb]:
        last = count - 1
        size = last * abs(self.mu) + last**2 * self.variance / 2
        limits.EXPONENT.check(size * 2 // 5, f"moment {last} of {self.label}")
        ratio, growth = to_ball(self.mu + self.variance / 2).exp(), to_ball(self.variance).exp()
        moments = [arb(1)]
        while len(moments) < count:
            moments.append(moments[-1] * ratio)
            ratio *= growth
        return moments


class TruncatedNormal(ScaledWeight):
    """exp(-(t - mu)² / (2 sigma²)) on a support."""

    def __init__(self, mu: Fraction, sigma: Fraction, support: Support) -> None:
        self.mu, self.sigma, self.support = mu, sigma, support
        a, b = support.a, support.b
        self.centre = support.nearest(mu)
        self.is_symmetric = a == b if a is None or b is None else a + b == 2 * mu

    def unscaled_moments(self, count: int) -> list[arb]:
        """Integration by parts: m_(k+1) = (mu - centre) m_k + σ² (k m_(k-1) - [s^k ρ])."""
        variance, drift = to_fmpq(self.sigma**2), to_fmpq(self.mu - self.centre)
        ends = [(self.support.a, -1), (self.support.b, 1)]
        places = [to_fmpq(end - self.centre) for end, _ in ends if end is not None]
        edges = [
            sign * to_ball(-(((end - self.mu) / self.sigma) ** 2) / 2).exp()
            for end, sign in ends
            if end is not None
        ]
        before, moments = arb(0), [self._area()]
        for k in range(count - 1):
            moments.append(drift * moments[k] + variance * (k * before - sum(edges)))
            before, edges = moments[k], [e * s for e, s in zip(edges, places, strict=True)]
        return moments

    def _area(self) -> arb:
        """As a difference of tails on the side of the support, so that a far one keeps its bits."""
        side = -1 if self.support.nearest(self.mu) < self.mu else 1
        near, far = (self.support.a, self.support.b)[::side]

        def tail(end: Fraction) -> arb:
            return (to_ball(side * (end - self.mu) / self.sigma) / arb(2).sqrt()).erfc()

        tails = (arb(2) if near is None else tail(near)) - (0 if far is None else tail(far))
        return tails * (arb.pi() / 2).sqrt() * to_ball(self.sigma)


class Weibull(ScaledWeight):
    """m_k = scale^k Γ(1 + k / shape), which is rational if 1 / shape is whole."""

    support = _HALF_LINE

    def __init__(self, shape: Fraction, scale: Fraction) -> None:
        self.rise, self.scale = to_fmpq(1 / shape), to_fmpq(scale)
        self.is_exact = self.rise.q == 1 and self.rise <= _LONGEST_PERIOD

    def unscaled_rationals(self, count: int) -> list[fmpq]:
        top = int(self.rise.p) * count
        limits.NUMBER_LENGTH.check(top * len(str(top)), f"moment {count - 1} of {self.label}")
        return [self.scale**k * math.factorial(int(self.rise.p) * k) for k in range(count)]

    def unscaled_moments(self, count: int) -> list[arb]:
        limits.EXPONENT.check(int(self.rise * (count - 1)), f"moment {count - 1} of {self.label}")
        period, shift, gammas = int(self.rise.q), int(self.rise.p), list[arb]()
        for k in range(count):
            if k < period:
                gammas.append(arb.gamma_fmpq(1 + k * self.rise))
            else:  # Γ(s + 1) = s Γ(s)
                gammas.append(gammas[k - period] * arb(1 + k * self.rise - shift).rising(shift))
        return [gamma * arb(self.scale) ** k for k, gamma in enumerate(gammas)]


_BUILDERS: dict[str, Callable[..., ScaledWeight]] = {
    "lognormal": Lognormal,
    "halfnormal": lambda sigma: TruncatedNormal(Fraction(0), sigma, _HALF_LINE),
    "weibull": Weibull,
}


def make_irrational(name: str, parameters: Sequence[Rational] | None) -> ScaledWeight:
    """The named distribution, after checking its parameters. truncnormal's ends may be ±inf."""
    given = _DEFAULTS.get(name, ()) if parameters is None else parameters
    usage = check_parameter_count(name, PARAMETERS[name], len(given))
    values = []
    for parameter, text in zip(PARAMETERS[name][:2], given, strict=False):
        values.append(value := parse_parameter(text, f"{usage}, {parameter}"))
        if parameter in _POSITIVE and value <= 0:
            raise InputError(f"{usage}: {parameter} must be greater than 0, not {value}")
    texts = [*map(fraction_text, values)]
    weight: ScaledWeight
    if name == "truncnormal":
        weight = TruncatedNormal(values[0], values[1], Support.parse(given[2:], usage))
        a, b = weight.support.a, weight.support.b
        texts += [
            "-inf" if a is None else fraction_text(a),
            "inf" if b is None else fraction_text(b),
        ]
    else:
        weight = _BUILDERS[name](*values)
    weight.label = f"{name}({','.join(texts)})"
    if name == "truncnormal":
        weight.move_centre_to_the_mass()
    return weight

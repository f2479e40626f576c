"""Three laws with irrational moments that recurrences give faster than their densities would."""

import math
from fractions import Fraction

from flint import arb, fmpq

from certquad import limits
from certquad.moments.scaled import ScaledWeight
from certquad.moments.weight import Support
from certquad.numerics.balls import to_ball
from certquad.numerics.rationals import to_fmpq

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
    """exp(-t²/2) on a support."""

    def __init__(self, label: str, support: Support) -> None:
        self.label, self.support = label, support
        a, b = support.a, support.b
        self.centre = support.nearest(Fraction(0))
        self.is_symmetric = a == b if a is None or b is None else a + b == 0
        self.move_centre_to_the_mass()

    def unscaled_moments(self, count: int) -> list[arb]:
        """Integration by parts: m_(k+1) = -centre m_k + k m_(k-1) - [s^k ρ]."""
        ends = [(self.support.a, -1), (self.support.b, 1)]
        places = [to_fmpq(end - self.centre) for end, _ in ends if end is not None]
        edges = [sign * to_ball(-(end**2) / 2).exp() for end, sign in ends if end is not None]
        before, moments, drift = arb(0), [self._area()], to_fmpq(-self.centre)
        for k in range(count - 1):
            moments.append(drift * moments[k] + k * before - sum(edges))
            before, edges = moments[k], [e * s for e, s in zip(edges, places, strict=True)]
        return moments

    def _area(self) -> arb:
        """As a difference of tails on the side of the support, so that a far one keeps its bits."""
        side = -1 if self.support.nearest(Fraction(0)) < 0 else 1
        near, far = (self.support.a, self.support.b)[::side]

        def tail(end: Fraction) -> arb:
            return (to_ball(side * end) / arb(2).sqrt()).erfc()

        tails = (arb(2) if near is None else tail(near)) - (0 if far is None else tail(far))
        return tails * (arb.pi() / 2).sqrt()


class Weibull(ScaledWeight):
    """m_k = Γ(1 + k / shape), which is rational if 1 / shape is whole."""

    support = _HALF_LINE

    def __init__(self, shape: Fraction) -> None:
        self.rise = to_fmpq(1 / shape)
        self.is_exact = self.rise.q == 1 and self.rise <= _LONGEST_PERIOD

    def unscaled_rationals(self, count: int) -> list[fmpq]:
        top = int(self.rise.p) * count
        limits.NUMBER_LENGTH.check(top * len(str(top)), f"moment {count - 1} of {self.label}")
        return [fmpq(math.factorial(int(self.rise.p) * k)) for k in range(count)]

    def unscaled_moments(self, count: int) -> list[arb]:
        limits.EXPONENT.check(int(self.rise * (count - 1)), f"moment {count - 1} of {self.label}")
        period, shift, gammas = int(self.rise.q), int(self.rise.p), list[arb]()
        for k in range(count):
            if k < period:
                gammas.append(arb.gamma_fmpq(1 + k * self.rise))
            else:  # Γ(s + 1) = s Γ(s)
                gammas.append(gammas[k - period] * arb(1 + k * self.rise - shift).rising(shift))
        return gammas

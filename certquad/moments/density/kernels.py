"""The table of integrals m_k = ∫ u^k K(u) du over an interval of u ≥ 0."""

from collections.abc import Callable
from dataclasses import dataclass
from math import factorial, lcm, perm

from flint import arb, fmpq

from certquad.moments.density.evaluation import constant_value, real_power
from certquad.moments.density.expression import HALF, ONE, PI, Expr, gamma, multiply, number


class Kernel:
    """One K. `step` is 2 where only the even orders are wanted; the odd ones are then 0."""

    def orders(self) -> int | None:
        """How many moments exist. None for all."""
        return None

    def common_factor(self, step: int) -> Expr | None:
        """A constant of which every moment is a rational multiple, if there is one."""
        return None

    def rationals(self, count: int, step: int) -> list[fmpq]:
        """The moments divided by `common_factor`."""
        raise NotImplementedError

    def balls(self, count: int, step: int) -> list[arb]:
        """Enclosures of the moments, at the working precision."""
        raise NotImplementedError


def _orders_below(bound: fmpq) -> int:
    return max(0, int(bound.ceil()))


@dataclass(frozen=True)
class PowerLog(Kernel):
    """K = u^alpha log^m u between 1 and `end`, which is below 1, or None for infinity."""

    alpha: fmpq
    m: int
    end: fmpq | None

    def orders(self) -> int | None:
        if self.end is None:
            return _orders_below(-self.alpha - 1)
        return 0 if self.end == 0 and self.alpha <= -1 else None

    def common_factor(self, step: int) -> Expr | None:
        if self.end is None or self.end == 0:
            return ONE
        logarithmic = self.m > 0 or (self.alpha < 0 and self.alpha.q == 1)
        return None if logarithmic or not (number(self.end) ** self.alpha).is_number else ONE

    def rationals(self, count: int, step: int) -> list[fmpq]:
        top = (-1) ** self.m * factorial(self.m) * (-1 if self.end is None else 1)
        end = fmpq(0) if self.end is None else self.end
        lost = (number(end) ** self.alpha).value if end != 0 else end
        return [
            top * (1 - lost * end ** (k + 1)) / (self.alpha + k + 1) ** (self.m + 1)
            for k in range(count)
        ]

    def balls(self, count: int, step: int) -> list[arb]:
        if self.end is None or self.end == 0:
            return [arb(moment) for moment in self.rationals(count, step)]
        m, log_end, power = self.m, arb(self.end).log(), real_power(arb(self.end), self.alpha)
        moments = []
        for e in (self.alpha + k + 1 for k in range(count)):
            power *= self.end
            if e == 0:
                moments.append(-(log_end ** (m + 1)) / (m + 1))
                continue
            # Integration by parts, m times.
            terms = [(-1) ** j * perm(m, j) / e ** (j + 1) for j in range(m + 1)]
            moments.append(
                terms[m] - power * sum(c * log_end ** (m - j) for j, c in enumerate(terms))
            )
        return moments


@dataclass(frozen=True)
class GammaProduct(Kernel):
    """m_k = constant · scale^k · ∏ Γ(a + b·k)^sign, as in Euler's integrals."""

    constant: Expr
    scale: Expr
    gammas: tuple[tuple[fmpq, fmpq, int], ...]

    def orders(self) -> int | None:
        if any(a <= 0 for a, _, _ in self.gammas):
            return 0
        return min((_orders_below(a / -b) for a, b, _ in self.gammas if b < 0), default=None)

    def common_factor(self, step: int) -> Expr | None:
        if step % self._period(1) or not (self.scale**step).is_number:
            return None
        return multiply(self.constant, *(gamma(number(a)) ** sign for a, _, sign in self.gammas))

    def rationals(self, count: int, step: int) -> list[fmpq]:
        moments, scale = [fmpq(1)] + [fmpq(0)] * (count - 1), (self.scale**step).value
        for k in range(step, count, step):
            moments[k] = moments[k - step] * (scale * self._ratio(k - step, step))
        return moments

    def balls(self, count: int, step: int) -> list[arb]:
        period, moments = self._period(step), [arb(0)] * count
        constant, scale = constant_value(self.constant), constant_value(self.scale)
        stride = scale**period
        for k in range(0, count, step):
            if k >= period:
                moments[k] = moments[k - period] * stride * self._ratio(k - period, period)
                continue
            moments[k] = constant * scale**k
            for a, b, sign in self.gammas:
                moments[k] *= arb.gamma_fmpq(a + b * k) ** sign
        return moments

    def _period(self, step: int) -> int:
        """The least multiple of `step` that moves the argument of every Γ by a whole number."""
        return lcm(step, *(int(b.q) for _, b, _ in self.gammas))

    def _ratio(self, k: int, period: int) -> fmpq:
        """The product of the Γs at k + period, over that at k, from Γ(s + 1) = s·Γ(s)."""
        ratio = fmpq(1)
        for a, b, sign in self.gammas:
            s, shift = a + b * k, int((b * period).p)
            for j in range(min(shift, 0), max(shift, 0)):
                ratio *= (s + j) ** (sign if shift > 0 else -sign)
        return ratio


def stretched_exponential(alpha: fmpq, c: Expr, n: fmpq) -> Kernel:
    """K = u^alpha exp(-c u^n) on (0, ∞), c > 0: m_k = Γ(s) / (|n| c^s), s = (k + alpha + 1)/n."""
    s = (alpha + 1) / n
    return GammaProduct(c**-s / abs(n), c ** (-1 / n), ((s, 1 / n, 1),))


def beta(alpha: fmpq, n: fmpq, power: fmpq) -> Kernel:
    """K = u^alpha (1 - u^n)^power on (0, 1): m_k = B(s, power + 1) / n, with s as above."""
    s = (alpha + 1) / n
    gammas = ((s, 1 / n, 1), (power + 1, fmpq(0), 1), (s + power + 1, 1 / n, -1))
    return GammaProduct(number(1 / n), ONE, gammas)


def beta_prime(alpha: fmpq, c: Expr, n: fmpq, power: fmpq) -> Kernel:
    """K = u^alpha (1 + c u^n)^power on (0, ∞), c > 0: m_k = B(s, -power - s) / (n c^s)."""
    s = (alpha + 1) / n
    gammas = ((s, 1 / n, 1), (-power - s, -1 / n, 1), (-power, fmpq(0), -1))
    return GammaProduct(c**-s / n, c ** (-1 / n), gammas)


@dataclass(frozen=True)
class TruncatedExponential(Kernel):
    """K = u^alpha exp(-c u^n) on (lower, upper), with n > 0 and alpha > -1.

    c is not 0. It is positive if upper is None, which stands for infinity.
    """

    alpha: fmpq
    c: Expr
    n: fmpq
    lower: fmpq
    upper: fmpq | None

    def balls(self, count: int, step: int) -> list[arb]:
        c, n = constant_value(self.c), self.n
        ends = [(arb(u), sign) for u, sign in ((self.lower, 1), (self.upper, -1)) if u]
        edges = [
            sign * real_power(u, self.alpha) * (-c * real_power(u, n)).exp() for u, sign in ends
        ]
        moments: list[arb] = []
        for k in range(count):
            if n.q != 1 or k < n:
                moments.append(self._directly(self.alpha + k + 1, c))
                continue
            # Integrate the derivative of u^(j + alpha + 1) exp(-c u^n), where j = k - n.
            edges = [edge * u for edge, (u, _) in zip(edges, ends, strict=True)]
            j = k - int(n.p)
            moments.append(((self.alpha + j + 1) * moments[j] + sum(edges)) / (c * n))
        return moments

    def _directly(self, e: fmpq, c: arb) -> arb:
        s = arb(e / self.n)

        def head(u: fmpq) -> arb:  # from 0 to u: DLMF 8.5.1
            if u == 0:
                return arb(0)
            z = -c * real_power(arb(u), self.n)
            return real_power(arb(u), e) / e * z.hypgeom_1f1(s, s + 1)

        def tail(u: fmpq | None) -> arb:  # from u to infinity: DLMF 8.2.2
            if u is None:
                return arb(0)
            return (c * real_power(arb(u), self.n)).gamma_upper(s) / (self.n * c**s)

        if self.upper is None or (self.lower > 0 and c * real_power(arb(self.lower), self.n) > s):
            return tail(self.lower) - tail(self.upper)
        return head(self.upper) - head(self.lower)


@dataclass(frozen=True)
class LogGaussian(Kernel):
    """K = u^alpha exp(-c log² u + d log u) on (lower, upper), c > 0: Gauss's integral in log u."""

    alpha: fmpq
    c: Expr
    d: Expr
    lower: fmpq
    upper: fmpq | None

    def balls(self, count: int, step: int) -> list[arb]:
        c, e = constant_value(self.c), constant_value(self.d + self.alpha + 1)
        # On (0, ∞), m_k = sqrt(π/c) exp((e + k)²/4c), so successive ratios are geometric.
        moments = [(arb.pi() / c).sqrt() * (e * e / (4 * c)).exp()]
        ratio, growth = ((2 * e + 1) / (4 * c)).exp(), (1 / (2 * c)).exp()
        while len(moments) < count:
            moments.append(moments[-1] * ratio)
            ratio *= growth
        return [moment * self._share(c, (e + k) / (2 * c)) for k, moment in enumerate(moments)]

    def _share(self, c: arb, peak: arb) -> arb:
        """The part of exp(-c (log u - peak)²) between the ends, from the tails that are small."""
        a, b = (c.sqrt() * (arb(u).log() - peak) if u else None for u in (self.lower, self.upper))
        if b is not None and not b > 0:
            return ((-b).erfc() - (0 if a is None else (-a).erfc())) / 2
        return ((arb(2) if a is None else a.erfc()) - (0 if b is None else b.erfc())) / 2


def mellin(function: Expr, alpha: fmpq, c: Expr, n: fmpq) -> Kernel:
    """K = u^alpha f(c u^n) on (0, ∞), c > 0, for a function f in MELLIN_TRANSFORMS.

    m_k = M(s) / (|n| c^s) with s = (k + alpha + 1)/n, where M(s) = ∫ v^(s-1) f(v) dv.
    """
    constant, base, gammas = MELLIN_TRANSFORMS[function.op](function.order)
    s, base = (alpha + 1) / n, base / c
    shifted = tuple((a + b * s, b / n, sign) for a, b, sign in gammas)
    return GammaProduct(constant * base**s / abs(n), base ** (1 / n), shifted)


_0, _1, _THIRD = fmpq(0), fmpq(1), fmpq(1, 3)
MELLIN_TRANSFORMS: dict[str, Callable[[fmpq], tuple[Expr, Expr, list[tuple[fmpq, fmpq, int]]]]] = {
    "besselk": lambda nu: (ONE / 4, number(2), [(nu / 2, HALF, 1), (-nu / 2, HALF, 1)]),
    "expint": lambda p: (ONE, ONE, [(_0, _1, 1), (p - 1, _1, 1), (p, _1, -1)]),
    "erfc": lambda _: (PI**-HALF, ONE, [(HALF, HALF, 1), (_0, _1, 1), (_1, _1, -1)]),
    "airyai": lambda _: (
        number(9) ** -_THIRD,
        number(3) ** -_THIRD,
        [(_0, _1, 1), (2 * _THIRD, _THIRD, -1)],
    ),
}
"""From the order to M(s) = constant · base^s · ∏ Γ(a + b s)^sign; see DLMF 10.43.19, 8.14.4
and 9.10.17."""

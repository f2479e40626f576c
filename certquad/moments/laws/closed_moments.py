"""E X^k in closed form, for laws whose density is unknown to certquad or slow to integrate.

Each function returns the first `count` moments, in balls at the working precision unless they are
rational. A moment that symmetry makes 0 is exactly 0.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import accumulate
from math import comb, factorial
from operator import mul
from typing import Any

from flint import arb, fmpq

from certquad.moments.laws.entries import Numbers
from certquad.numerics.balls import to_ball
from certquad.numerics.rationals import to_fmpq


def products(ratios: Iterable[Any]) -> Numbers:
    """1 and the running products of the ratios, which are Fractions or FLINT's numbers."""
    factors = (to_fmpq(x) if isinstance(x, Fraction | int) else x for x in ratios)
    return list(accumulate(factors, mul, initial=fmpq(1)))


def from_cumulants(count: int, cumulant: Callable[[int], Fraction | int]) -> Numbers:
    """m_n = Σ C(n-1, j) κ_(j+1) m_(n-1-j)."""
    kappa, moments = [to_fmpq(cumulant(n)) for n in range(1, count)], [fmpq(1)]
    for n in range(1, count):
        terms = (kappa[j] * comb(n - 1, j) * moments[n - 1 - j] for j in range(n) if kappa[j] != 0)
        moments.append(sum(terms, fmpq(0)))
    return moments


def even_only(moments: Numbers) -> Numbers:
    """The moments of ±X, with either sign as likely."""
    return [fmpq(0) if k % 2 else moment for k, moment in enumerate(moments)]


def chi_squared(count: int, df: Fraction) -> Numbers:
    """df (df + 2) ... (df + 2k - 2)."""
    return products(df + 2 * k for k in range(count - 1))


def student(count: int, df: Fraction) -> Numbers:
    """Z / sqrt(V / df), for a standard normal Z and a chi-squared V."""
    even = products(df * (k - 1) / (df - k) for k in range(2, count, 2))
    return even_only([even[k // 2] for k in range(count)])


def noncentral_chi_squared(count: int, df: Fraction, nc: Fraction) -> Numbers:
    """κ_n = 2^(n-1) (n-1)! (df + n nc)."""
    return from_cumulants(count, lambda n: 2 ** (n - 1) * factorial(n - 1) * (df + n * nc))


def noncentral_f(count: int, dfn: Fraction, dfd: Fraction, nc: Fraction) -> Numbers:
    """A noncentral chi-squared variable over a central one, each divided by its df."""
    below = products(dfd / dfn / (dfd - 2 * k) for k in range(1, count))
    return [*map(mul, noncentral_chi_squared(count, dfn, nc), below)]


def noncentral_t(count: int, df: Fraction, nc: Fraction) -> Numbers:
    """(Z + nc) / sqrt(V / df), for a standard normal Z and a chi-squared V."""
    above = from_cumulants(count, lambda n: nc if n == 1 else int(n == 2))
    root, gamma = to_ball(df / 2).sqrt(), arb.gamma_fmpq(to_fmpq(df / 2))
    return [
        moment * root**k * arb.gamma_fmpq(to_fmpq((df - k) / 2)) / gamma
        for k, moment in enumerate(above)
    ]


def normal_plus_exponential(count: int, mean: Fraction) -> Numbers:
    """A standard normal variable plus an exponential one with this mean."""
    return from_cumulants(count, lambda n: factorial(n - 1) * mean**n + (n == 2))


def inverse_gaussian(count: int, mu: Fraction) -> Numbers:
    """m_(k+1) = mu² ((2k - 1) m_k + m_(k-1)), by the recurrence of Bessel's K."""
    moments = [fmpq(1), to_fmpq(mu)]
    for k in range(1, count - 1):
        moments.append(moments[1] ** 2 * ((2 * k - 1) * moments[k] + moments[k - 1]))
    return moments[:count]


def _bessel_ratios(count: int, p: Fraction, z: arb) -> Numbers:
    """K_(p+k)(z) / K_p(z), through K_(ν+1) = K_(ν-1) + (2ν/z) K_ν."""
    ratios = [arb(1), z.bessel_k(to_ball(p + 1)) / z.bessel_k(to_ball(p))]
    for k in range(1, count - 1):
        ratios.append(ratios[k - 1] + ratios[k] * to_fmpq(2 * (p + k)) / z)
    return ratios[:count]


def generalised_inverse_gaussian(count: int, p: Fraction, b: Fraction) -> Numbers:
    """DLMF 10.32.10."""
    return _bessel_ratios(count, p, to_ball(b))


def generalised_hyperbolic(count: int, p: Fraction, a: Fraction, b: Fraction) -> Numbers:
    """b V + sqrt(V) Z, where sqrt(a² - b²) V is generalised inverse Gaussian and Z is normal."""
    z, drift = to_ball(a * a - b * b).sqrt(), to_fmpq(b)
    of_v = [ratio / z**k for k, ratio in enumerate(_bessel_ratios(count, p, z))]
    of_z = products(range(1, count, 2))  # E Z^(2j)
    return [
        sum(
            comb(k, 2 * j) * drift ** (k - 2 * j) * of_z[j] * of_v[k - j] for j in range(k // 2 + 1)
        )
        for k in range(count)
    ]


def double_pareto_lognormal(
    count: int, u: Fraction, s: Fraction, a: Fraction, b: Fraction
) -> Numbers:
    """The exponential of a normal variable plus an asymmetric Laplace one."""
    return [
        to_ball(k * u + (k * s) ** 2 / 2).exp() * to_fmpq(a * b / ((a - k) * (b + k)))
        for k in range(count)
    ]


def _of_sinh(count: int, exponential: Callable[[int], arb], is_even: bool) -> Numbers:
    """The moments of sinh(V), from exponential(n) = E exp(n V), by the binomial theorem."""
    known = {n: exponential(n) for n in range(1 - count, count)}
    moments = [
        sum((-1) ** j * comb(k, j) * known[k - 2 * j] for j in range(k + 1)) / 2**k
        for k in range(count)
    ]
    return even_only(moments) if is_even else moments


def johnson_unbounded(count: int, a: Fraction, b: Fraction) -> Numbers:
    """sinh((Z - a) / b) for a standard normal Z."""
    return _of_sinh(count, lambda n: to_ball((n / b) ** 2 / 2 - n * a / b).exp(), a == 0)


def skew_t(count: int, a: Fraction, b: Fraction) -> Numbers:
    """sqrt(a + b) sinh(V), where exp(2V) has the beta prime law with the parameters a and b."""

    def gammas(n: int) -> arb:
        half = Fraction(n, 2)
        return arb.gamma_fmpq(to_fmpq(a + half)) * arb.gamma_fmpq(to_fmpq(b - half))

    root, mass = to_ball(a + b).sqrt(), gammas(0)
    return [m * root**k for k, m in enumerate(_of_sinh(count, lambda n: gammas(n) / mass, a == b))]


def irwin_hall(count: int, n: Fraction) -> Numbers:
    """A sum of n uniform variables, each with the cumulants 1/2 and then B_k / k."""

    def cumulant(k: int) -> Fraction:
        bernoulli = fmpq.bernoulli(k)
        return n / 2 if k == 1 else n * Fraction(int(bernoulli.p), int(bernoulli.q)) / k

    return from_cumulants(count, cumulant)


def kolmogorov(count: int) -> Numbers:
    """P(X > x) = 2 Σ (-1)^(j-1) exp(-2 j² x²) gives 2^(1-k/2) Γ(1 + k/2) η(k), term by term."""

    def moment(k: int) -> arb:
        eta = arb.const_log2() if k == 1 else (1 - arb(2) ** (1 - k)) * arb(k).zeta()
        return 2 * arb.gamma_fmpq(fmpq(k + 2, 2)) * eta / arb(2).sqrt() ** k

    return [moment(k) for k in range(count)]


def tukey_lambda(count: int, lam: Fraction) -> Numbers:
    """(U^lam - (1-U)^lam) / lam for a uniform U, by the binomial theorem and Euler's integral."""
    step = to_fmpq(lam)
    gammas = [arb.gamma_fmpq(step * j + 1) for j in range(count)]

    def moment(k: int) -> Any:
        terms = ((-1) ** j * comb(k, j) * gammas[j] * gammas[k - j] for j in range(k + 1))
        return sum(terms) / (gammas[k] * (step * k + 1) * step**k)

    return [fmpq(0) if k % 2 else moment(k) for k in range(count)]

"""The families of format version 2 whose moments are rational.

Each is the law of loc + scale X for a standard law X, with the names and parameters of SciPy.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import count

from .claims import Weight
from .clock import paced
from .polynomials import cleared
from .verdict import require

Series = Iterator[Fraction]
End = Fraction | int | None
OUT_OF_RANGE = "a parameter is out of range"


def require_support(w: Weight, loc: Fraction, scale: Fraction, a: End, b: End) -> None:
    """The support must be the image of that of X, which is [a, b]."""
    require(scale != 0, OUT_OF_RANGE)
    left, right = (None if end is None else loc + scale * end for end in (a, b))
    image = (left, right) if scale > 0 else (right, left)
    require(w.support == image, "the family has another support")


def continuous(
    w: Weight,
    loc: Fraction,
    scale: Fraction,
    start: End,
    bound: End,
    ratio: Callable[[int], Fraction | int],
) -> Series:
    """The moments about loc, where E X^k exists for k < bound, or for all k if that is None.

    Either X lives on [start, inf), and E X^k = ratio(k) E X^(k-1); or start is None, X is
    symmetric on the line, and E X^k = ratio(k) E X^(k-2) for even k.
    """
    require_support(w, loc, scale, start, None)
    require(w.centre == loc, "the centre of this family must be its loc")
    step, moment = 2 if start is None else 1, Fraction(1)
    yield moment
    for k in count(1):
        require(bound is None or k < bound, f"moment {k} of the family does not exist")
        if k % step:
            yield Fraction(0)
        else:
            moment *= ratio(k) * scale**step
            yield moment


def student(w: Weight, df: Fraction, loc: Fraction, scale: Fraction) -> Series:
    """(1 + x²/df)^(-(df+1)/2) on the line."""
    require(df > 0, OUT_OF_RANGE)
    return continuous(w, loc, scale, None, df, lambda k: df * (k - 1) / (df - k))


def laplace(w: Weight, loc: Fraction, scale: Fraction) -> Series:
    """exp(-|x|) on the line."""
    return continuous(w, loc, scale, None, None, lambda k: k * (k - 1))


def chi_squared(w: Weight, df: Fraction, loc: Fraction, scale: Fraction) -> Series:
    """x^(df/2-1) exp(-x/2) on [0, inf)."""
    require(df > 0, OUT_OF_RANGE)
    return continuous(w, loc, scale, 0, None, lambda k: df + 2 * k - 2)


def fisher(w: Weight, m: Fraction, n: Fraction, loc: Fraction, scale: Fraction) -> Series:
    """x^(m/2-1) (1 + m x/n)^(-(m+n)/2) on [0, inf)."""
    require(m > 0 and n > 0, OUT_OF_RANGE)
    return continuous(w, loc, scale, 0, n / 2, lambda k: n / m * (m + 2 * k - 2) / (n - 2 * k))


def pareto(w: Weight, b: Fraction, loc: Fraction, scale: Fraction) -> Series:
    """x^(-b-1) on [1, inf)."""
    require(b > 0, OUT_OF_RANGE)
    return continuous(w, loc, scale, 1, b, lambda k: (b - k + 1) / (b - k))


def inverse_gamma(w: Weight, a: Fraction, loc: Fraction, scale: Fraction) -> Series:
    """x^(-a-1) exp(-1/x) on [0, inf)."""
    require(a > 0, OUT_OF_RANGE)
    return continuous(w, loc, scale, 0, a, lambda k: 1 / (a - k))


def counting(
    w: Weight, loc: Fraction, scale: Fraction, most: End, ratio: Callable[[int], Fraction]
) -> Series:
    """The moments about the centre, for X on 0, 1, ..., most.

    Write X_j for X (X - 1) ... (X - j + 1). Then E X_(j+1) = ratio(j) E X_j.
    """
    require_support(w, loc, scale, 0, most)
    factorial_moments = [Fraction(1)]
    for j in paced(range(len(w.moments))):
        factorial_moments.append(factorial_moments[j] * ratio(j))
    # t - centre = scale (X + p/q). After k rounds, row[j] = row_scale E X_j (q X + p)^k.
    p, q = ((loc - w.centre) / scale).as_integer_ratio()
    row = cleared(factorial_moments)
    row_scale = int(row[0])
    for k in count():
        yield Fraction(int(row[0]), row_scale) * (scale / q) ** k
        # X X_j = X_(j+1) + j X_j
        row = [q * row[j + 1] + (q * j + p) * row[j] for j in paced(range(len(row) - 1))]


def poisson(w: Weight, mu: Fraction, loc: Fraction, scale: Fraction) -> Series:
    """P(X = x) is proportional to mu^x / x!."""
    require(mu > 0, OUT_OF_RANGE)
    return counting(w, loc, scale, None, lambda j: mu)


def binomial(w: Weight, n: Fraction, p: Fraction, loc: Fraction, scale: Fraction) -> Series:
    """The successes in n trials."""
    require(n > 0 and n.denominator == 1 and 0 < p < 1, OUT_OF_RANGE)
    return counting(w, loc, scale, n, lambda j: (n - j) * p)


def negative_binomial(
    w: Weight, n: Fraction, p: Fraction, loc: Fraction, scale: Fraction
) -> Series:
    """The failures before the nth success: P(X = x) is proportional to Γ(n+x) (1-p)^x / x!."""
    require(n > 0 and 0 < p < 1, OUT_OF_RANGE)
    return counting(w, loc, scale, None, lambda j: (n + j) * (1 - p) / p)


def geometric(w: Weight, p: Fraction, loc: Fraction, scale: Fraction) -> Series:
    """The trials up to the first success, which are one more than the failures."""
    return negative_binomial(w, Fraction(1), p, loc + scale, scale)


RATIONAL_LAWS: dict[str, tuple[int, Callable[..., Series]]] = {
    "t": (3, student),
    "laplace": (2, laplace),
    "chi2": (3, chi_squared),
    "f": (4, fisher),
    "pareto": (3, pareto),
    "invgamma": (3, inverse_gamma),
    "poisson": (3, poisson),
    "binom": (4, binomial),
    "nbinom": (4, negative_binomial),
    "geom": (3, geometric),
}
"""For each name, how many parameters it takes, and its moments."""

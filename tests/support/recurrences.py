"""Recurrences in closed form, rounded as a table would round them, and their rules by mpmath."""

from fractions import Fraction

from mpmath import mp

from certquad.numerics.rounding import decimal_text


def laguerre(n):
    return [(Fraction(2 * k + 1), Fraction(k * k or 1)) for k in range(n)]


def legendre(n):
    return [(Fraction(0), Fraction(k * k, 4 * k * k - 1) or Fraction(2)) for k in range(n)]


def hermite(n):
    """For exp(-t²/2) with mass 1."""
    return [(Fraction(0), Fraction(k or 1)) for k in range(n)]


def charlier(n):
    """The Poisson law of mean 3. Its eigenvectors decay towards both ends."""
    return [(Fraction(k + 3), Fraction(3 * k or 1)) for k in range(n)]


def stieltjes_wigert(n):
    """A lognormal law. The coefficients grow geometrically."""
    two = Fraction(2)
    return [(two**k * (3 * two**k - 1), two ** (3 * k - 1) * (2**k - 1) or 1) for k in range(n)]


def rounded(pairs, digits):
    """The coefficients as decimals of so many digits. A 0 stays exact."""
    return [tuple(x and decimal_text(Fraction(x), digits) for x in pair) for pair in pairs]


def to_mpf(x):
    return mp.mpf(x.numerator) / x.denominator


def golub_welsch(alphas, betas, digits=60):
    """The nodes, and the weights for mass 1, as fractions."""
    with mp.workdps(digits):
        J = mp.diag([to_mpf(Fraction(alpha)) for alpha in alphas])
        for k in range(1, len(alphas)):
            J[k, k - 1] = J[k - 1, k] = mp.sqrt(to_mpf(Fraction(betas[k])))
        values, vectors = mp.eigsy(J)
        pairs = sorted((values[i], vectors[0, i] ** 2) for i in range(len(alphas)))
        return [
            [Fraction(mp.nstr(x, digits)) for x in column] for column in zip(*pairs, strict=True)
        ]


def moments_of(coefficients):
    """The moments of 1, α_0, β_1, α_1, ..., as the corner entries of the powers of the matrix."""
    n = len(coefficients)
    betas, alphas = [*coefficients[::2], *[0] * n], [*coefficients[1::2], *[0] * n]
    v, moments = [Fraction(1)] + [0] * n, []
    for _ in range(n):
        moments.append(v[0])
        v = [alphas[j] * v[j] + betas[j + 1] * v[j + 1] + (j and v[j - 1]) for j in range(n)] + [0]
    return moments

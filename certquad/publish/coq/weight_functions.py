"""What a theorem integrates against: a density that the library knows, or else the moments."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from certquad.certificate import WeightClaim
from certquad.numerics.rationals import fraction_text
from certquad.publish.coq import syntax

_HALF, _ONE, _ZERO = Fraction(1, 2), Fraction(1), Fraction(0)
_Parameters = Callable[..., tuple[Fraction, Fraction]]
_JACOBI: dict[str, _Parameters] = {
    "legendre": lambda: (_ZERO, _ZERO),
    "uniform": lambda a, b: (_ZERO, _ZERO),
    "chebyshev1": lambda: (-_HALF, -_HALF),
    "chebyshev2": lambda: (_HALF, _HALF),
    "gegenbauer": lambda l: (l - _HALF, l - _HALF),
    "jacobi": lambda alpha, beta: (alpha, beta),
    "beta": lambda p, q: (q - 1, p - 1),
}
"""The exponents at the right end and at the left."""
_GAMMA: dict[str, _Parameters] = {
    "laguerre": lambda alpha: (alpha + 1, _ONE),
    "exponential": lambda rate: (_ONE, 1 / rate),
    "gamma": lambda shape, scale: (shape, scale),
    "chi2": lambda df, loc, scale: (df / 2, 2 * scale),
}
"""The shape and the scale."""
_NORMAL: dict[str, _Parameters] = {
    "hermite": lambda: (_ZERO, _HALF),
    "hermite_e": lambda: (_ZERO, _ONE),
    "normal": lambda mu, sigma: (mu, sigma**2),
}
"""The mean and the variance."""


@dataclass(frozen=True)
class CoqWeight:
    """A `weight_function` of `Statement.v`."""

    term: str
    library: str
    """The file of the library that proves its moments."""
    lemma: str
    meaning: str
    """What the formulas are proved to give for a polynomial p, in words."""
    definitions: tuple[str, ...] = ()
    """What the term refers to."""


def coq_weight(claim: WeightClaim, moments: Sequence[Fraction]) -> CoqWeight:
    """The real integral if the library has the family; otherwise the functional with these moments.

    moments: those about 0.
    """
    family, parameters, a, b = claim.family, claim.parameters, claim.support.a, claim.support.b
    if family in _JACOBI and a is not None and b is not None:
        alpha, beta = _JACOBI[family](*parameters)
        if alpha == beta == 0:
            meaning = (
                f"the real integral of p over {claim.support}, divided by {fraction_text(b - a)}"
            )
            return _named("legendre", (a, b), meaning)
        density = "(b - t)^alpha (t - a)^beta"
        return _with_density("jacobi", density, claim, a=a, b=b, alpha=alpha, beta=beta)
    if family in _GAMMA and a == 0:  # chi2 may be shifted or mirrored
        shape, scale = _GAMMA[family](*parameters)
        density = "t^(shape - 1) exp(-t / scale)"
        return _with_density("gamma", density, claim, shape=shape, scale=scale)
    if family in _NORMAL:
        mu, variance = _NORMAL[family](*parameters)
        density = "exp(-(t - mu)^2 / (2 variance))"
        return _with_density("normal", density, claim, mu=mu, variance=variance)
    ends = ("None" if x is None else f"(Some {syntax.number(x)}%number)" for x in (a, b))
    return CoqWeight(
        f"(with_moments {' '.join(ends)} stated_moments)",
        "Moments",
        "listed_moments",
        f"L(p), for the linear functional L with the {len(moments)} moments about 0 that part 2 "
        "lists. That these are the moments of the weight function is not proved here",
        (f"Definition stated_moments : list number :=\n    {syntax.numbers(moments)}.",),
    )


def _with_density(name: str, density: str, claim: WeightClaim, **values: Fraction) -> CoqWeight:
    where = ", ".join(f"{key} = {fraction_text(x)}" for key, x in values.items())
    meaning = (
        f"the real integral of p(t) rho(t) over {claim.support}, divided by that of rho(t) = "
        f"{density}, where {where}"
    )
    return _named(name, tuple(values.values()), meaning)


def _named(name: str, arguments: tuple[Fraction, ...], meaning: str) -> CoqWeight:
    term = f"({name} {' '.join(map(syntax.number, arguments))})"
    return CoqWeight(term, name.capitalize(), f"{name}_moments", meaning)

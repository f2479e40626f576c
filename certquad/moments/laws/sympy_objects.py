"""The random variables of sympy.stats, as descriptions of laws.

sympy declares a wrong support for some laws. So the common ones are read by their name and
parameters, and any other must have mass 1 on the support that is declared.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy
from sympy.stats.rv import RandomSymbol

from certquad.errors import InputError, quoted
from certquad.moments.density.interval import Interval
from certquad.moments.density.symbolic import formula_text, with_rationals
from certquad.moments.density.weight import Density
from certquad.moments.laws.law import DensityLaw, Description, FiniteLaw, law
from certquad.numerics.balls import bounds
from certquad.numerics.rationals import parse_parameter
from certquad.numerics.rounding import decimal_text

_BY_NAME: dict[str, Callable[..., Description]] = {
    "Arcsin": lambda a, b: law("arcsine").moved(a, b - a),
    "Beta": lambda a, b: law("beta", a, b),
    "BetaPrime": lambda a, b: law("betaprime", a, b),
    "Chi": lambda k: law("chi", k),
    "ChiSquared": lambda k: law("chi2", k),
    "Exponential": lambda rate: law("exponential", rate),
    "FDistribution": lambda d1, d2: law("f", d1, d2),
    "FlorySchulz": lambda a: law("nbinom", 2, a).moved(1, 1),
    "Frechet": lambda a, s, m: law("invweibull", a).moved(m, s),
    "Gamma": lambda shape, scale: law("gamma", shape).moved(0, scale),
    "GammaInverse": lambda a, b: law("invgamma", a).moved(0, b),
    "GaussianInverse": lambda mean, shape: law("invgauss", mean / shape).moved(0, shape),
    "Geometric": lambda p: law("geom", p),
    "Kumaraswamy": lambda a, b: law("kumaraswamy", a, b),
    "Laplace": lambda mu, b: law("laplace").moved(mu, b),
    "Logarithmic": lambda p: law("logser", p),
    "LogNormal": lambda mean, std: law("lognormal", mean, std),
    "Lomax": lambda alpha, scale: law("lomax", alpha).moved(0, scale),
    "Maxwell": lambda a: law("maxwell").moved(0, a),
    "NegativeBinomial": lambda r, p: law("nbinom", r, p),
    "Normal": lambda mean, std: law("normal", mean, std),
    "Pareto": lambda least, alpha: law("pareto", alpha).moved(0, least),
    "Poisson": lambda mu: law("poisson", mu),
    "Rayleigh": lambda sigma: law("rayleigh").moved(0, sigma),
    "Skellam": lambda mu1, mu2: law("skellam", mu1, mu2),
    "StudentT": lambda df: law("t", df),
    "Triangular": lambda a, b, mode: law("triangular", a, mode, b),
    "Uniform": lambda a, b: law("uniform").moved(a, b - a),
    "UniformSum": lambda n: law("irwinhall", n),
    "Weibull": lambda scale, shape: law("weibull_min", shape).moved(0, scale),
    "YuleSimon": lambda rho: law("yulesimon", rho),
    "Zeta": lambda s: law("zipf", s),
}
"""sympy's classes, less "Distribution". Each function takes the arguments of the class."""
_CHECKED_DIGITS = 50
_FLOAT_DIGITS = 14
"""A density that was written with floats has mass 1 only to their precision."""


def is_random(expr: Any) -> bool:
    """Whether the sympy object holds a random variable."""
    return bool(expr.atoms(RandomSymbol))


def describe(expr: Any) -> Description:
    """The law of X or of a*X + b. A float means its shortest decimal."""
    variable, *others = expr.atoms(RandomSymbol)
    x = sympy.Dummy("x", real=True)
    line = None if others else with_rationals(expr.xreplace({variable: x})).as_poly(x)
    given = getattr(variable.pspace, "distribution", None)
    if line is None or line.degree() != 1 or not all(c.is_Rational for c in line.all_coeffs()):
        raise InputError(
            f"{quoted(expr)}: expected one sympy.stats variable, or a*X + b with rational a and b"
        )
    if given is None or not hasattr(given, "set") or any(arg.free_symbols for arg in given.args):
        raise InputError(f"{quoted(expr)}: expected a law on the line, with numbers as parameters")
    scale, loc = (_rational(c, "a*X + b") for c in line.all_coeffs())
    return _standard(variable.pspace, x).moved(loc, scale)


def _standard(space: Any, x: Any) -> Description:
    given = with_rationals(space.distribution)
    kind = type(given).__name__.removesuffix("Distribution")
    kind = "of your own" if kind.endswith("Handmade") else kind
    is_sympys = type(given).__module__.startswith("sympy.stats.")
    if is_sympys and kind in _BY_NAME and all(arg.is_Rational for arg in given.args):
        return _BY_NAME[kind](*(_rational(arg, kind) for arg in given.args))
    digits = _FLOAT_DIGITS if space.distribution.atoms(sympy.Float) else _CHECKED_DIGITS
    if space.is_Finite:
        points = [(_rational(v, kind), _rational(p, kind)) for v, p in given.dict.items()]
        total = sum(p for _, p in points)
        _require_mass_one(kind, "its values", Fraction(total), digits)
        return FiniteLaw(tuple(points))
    if not space.is_Continuous or not isinstance(given.set, sympy.Interval):
        raise InputError(
            f"the sympy.stats law {kind} is neither in certquad's table of laws, nor finite, nor "
            "continuous on an interval; give its moments with --moments"
        )
    interval = Interval.parse(given.set.args[:2], kind)
    constant, pdf = given.pdf(x).doit().as_independent(x, as_Add=False)
    text = formula_text(-pdf if constant.is_negative else pdf, f"the density of {kind}")
    factor = abs(constant).evalf(digits + 10)
    if not factor.is_Float:
        raise InputError(f"the sympy.stats law {kind}: its factor {quoted(constant)} has no value")
    mass = bounds(Density(text, interval).mass(4 * digits))[0] * Fraction(str(factor))
    _require_mass_one(kind, f"its declared support {interval}", mass, digits)
    return DensityLaw(text, interval)


def _require_mass_one(kind: str, where: str, mass: Fraction, digits: int) -> None:
    if abs(mass - 1) * 10**digits > 1:
        excess = f"{'more' if mass > 1 else 'less'} than 1 by {decimal_text(abs(mass - 1), 3)}"
        raise InputError(
            f"the sympy.stats law {kind} has a mass that is {excess} on {where}, so its formula or "
            "its support is not that of a law; give both yourself, with --density and --support"
        )


def _rational(x: Any, place: str) -> Fraction:
    x = sympy.sympify(x, strict=True)
    if not x.is_Rational:
        raise InputError(f"{place}: {quoted(x)} must be rational")
    return parse_parameter(Fraction(int(x.p), int(x.q)), place)

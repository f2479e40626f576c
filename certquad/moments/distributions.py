"""Frozen scipy.stats distributions and sympy.stats variables.

Only their names, parameters and formulas are read. No moment is taken from either library.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from certquad.errors import InputError, quoted
from certquad.moments import counting
from certquad.moments.density.weight import Density
from certquad.moments.families import HALF, make_family
from certquad.moments.irrational import make_irrational
from certquad.moments.samples import read_samples
from certquad.moments.scipy_laws import DENSITIES
from certquad.moments.symbolic import formula_text, is_sympy, with_rationals
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.rationals import parse_parameter

Shapes = list[Any]
"""Fractions, or for an end of a truncated law, an infinite float."""
_0, _1 = Fraction(0), Fraction(1)


def _beta(loc: Fraction, scale: Fraction, a: Fraction, b: Fraction) -> WeightFunction:
    return make_family("beta", [a, b], Support(loc, loc + scale))


# Laws that are a named family: anywhere, or only where loc is 0.
_ANYWHERE: dict[str, Callable[..., WeightFunction]] = {
    "norm": lambda loc, scale: make_family("normal", [loc, scale]),
    "uniform": lambda loc, scale: make_family("uniform", [loc, loc + scale]),
    "beta": _beta,
    "arcsine": lambda loc, scale: _beta(loc, scale, HALF, HALF),
    "powerlaw": lambda loc, scale, a: _beta(loc, scale, a, _1),
    "rdist": lambda loc, scale, c: _beta(loc - scale, 2 * scale, c / 2, c / 2),
    "semicircular": lambda loc, scale: _beta(loc - scale, 2 * scale, 3 * HALF, 3 * HALF),
    "triang": lambda loc, scale, c: make_family("triangular", [loc, loc + c * scale, loc + scale]),
    "truncnorm": lambda loc, scale, a, b: make_irrational(
        "truncnormal", [loc, scale, loc + a * scale, loc + b * scale]
    ),
}
_FROM_ZERO: dict[str, Callable[..., WeightFunction | None]] = {
    "expon": lambda scale: make_family("exponential", [1 / scale]),
    "gamma": lambda scale, a: make_family("gamma", [a, scale]),
    "erlang": lambda scale, a: make_family("gamma", [a, scale]),
    "chi2": lambda scale, df: make_family("gamma", [df / 2, 2 * scale]),
    "halfnorm": lambda scale: make_irrational("halfnormal", [scale]),
    "weibull_min": lambda scale, c: make_irrational("weibull", [c, scale]),
    "lognorm": lambda scale, s: make_irrational("lognormal", [0, s]) if scale == 1 else None,
}
# Laws that are another of `counting.LAWS`, moved by so much.
_COUNTING: dict[str, Callable[..., tuple[str, Shapes, Fraction]]] = {
    "bernoulli": lambda p: ("binom", [_1, p], _0),
    "geom": lambda p: ("nbinom", [_1, p], _1),
    "randint": lambda low, high: ("betabinom", [high - low - 1, _1, _1], low),
}
SCIPY_NAMES = sorted({*_ANYWHERE, *DENSITIES, *_COUNTING, *counting.LAWS})

# sympy's classes, less "Distribution", as scipy's name, shapes, loc and scale.
_SYMPY: dict[str, Callable[..., tuple[str, Shapes, Fraction, Fraction]]] = {
    "Normal": lambda mean, std: ("norm", [], mean, std),
    "Uniform": lambda a, b: ("uniform", [], a, b - a),
    "Beta": lambda a, b: ("beta", [a, b], _0, _1),
    "Arcsin": lambda a, b: ("arcsine", [], a, b - a),
    "Triangular": lambda a, b, mode: ("triang", [(mode - a) / (b - a)], a, b - a),
    "Exponential": lambda rate: ("expon", [], _0, 1 / rate),
    "Gamma": lambda shape, scale: ("gamma", [shape], _0, scale),
    "ChiSquared": lambda k: ("chi2", [k], _0, _1),
    "Weibull": lambda scale, shape: ("weibull_min", [shape], _0, scale),
    "Poisson": lambda mu: ("poisson", [mu], _0, _1),
    "Geometric": lambda p: ("geom", [p], _0, _1),
    "NegativeBinomial": lambda r, p: ("nbinom", [r, p], _0, _1),
}


def is_distribution(x: object) -> bool:
    if is_sympy(x):
        return bool(_random_symbols(x))
    return any(kind.__module__.startswith("scipy.stats.") for kind in type(x).__mro__)


def weight_of_distribution(x: Any) -> WeightFunction:
    """The law, with mass 1. It is a named family wherever there is one."""
    return _from_sympy(x) if is_sympy(x) else _from_scipy(x)


def _placed(name: str, shapes: Shapes, loc: Fraction, scale: Fraction) -> WeightFunction | None:
    """The law of loc + scale·X, where that is known without a density."""
    if name in _COUNTING:
        name, shapes, shift = _COUNTING[name](*shapes)
        loc += scale * shift
    if name in counting.LAWS:
        return counting.Counting(name, shapes, loc, scale)
    if scale > 0 and name in _ANYWHERE:
        return _ANYWHERE[name](loc, scale, *shapes)
    if scale > 0 and loc == 0 and name in _FROM_ZERO:
        return _FROM_ZERO[name](scale, *shapes)
    return None


def _moved(support: Support, loc: Fraction, scale: Fraction) -> Support:
    ends = [None if end is None else loc + scale * end for end in (support.a, support.b)]
    return Support(*ends[:: 1 if scale > 0 else -1])


def _from_scipy(frozen: Any) -> WeightFunction:
    import scipy.stats

    law: Any = getattr(frozen, "dist", None)
    if hasattr(frozen, "xk"):  # rv_discrete(values=...)
        return read_samples((frozen.xk, frozen.pk), None)
    if law is None:
        raise InputError(
            "a scipy.stats distribution must be frozen and of one variable, as in "
            "scipy.stats.norm(0, 1); for data use samples="
        )
    name = law.name
    if name not in SCIPY_NAMES or type(law) is not type(getattr(scipy.stats, name, None)):
        raise InputError(
            f"the scipy.stats distribution {quoted(name)} is not supported; give its density or "
            f"its moments. The supported ones are {', '.join(SCIPY_NAMES)}"
        )
    names = (frozen.dist.shapes or "").replace(",", " ").split()
    given = {"loc": 0, "scale": 1, **frozen.kwds}
    given.update(zip([*names, "loc", "scale"], frozen.args, strict=False))
    values = {key: _parameter(value, f"scipy.stats.{name}, {key}") for key, value in given.items()}
    infinite = [key for key, value in values.items() if isinstance(value, float)]
    ends_only = name.startswith("trunc") and {*infinite} <= {"a", "b"}
    if math.isnan(frozen.support()[0]) or (infinite and not ends_only):
        raise InputError(f"scipy.stats.{name}: a parameter is out of its range")
    loc, scale = values.pop("loc"), values.pop("scale")
    if weight := _placed(name, [values[key] for key in names], loc, scale):
        return weight
    formula, ends = DENSITIES[name]
    u = "x" if loc == 0 else f"(x-{_bracketed(loc)})"
    u = u if scale == 1 else f"({u}/{_bracketed(scale)})"
    text = formula.format(u=u, **{key: _bracketed(value) for key, value in values.items()})
    support = Support.parse(ends.format(**values), f"scipy.stats.{name}")
    return Density(text, _moved(support, loc, scale), mass_one=True)


def _parameter(value: Any, place: str) -> Any:
    return float(value) if str(value) in ("inf", "-inf") else parse_parameter(value, place)


def _bracketed(x: Fraction) -> str:
    return str(x) if str(x).isdigit() else f"({x})"


def _random_symbols(expr: Any) -> set[Any]:
    from sympy.stats.rv import RandomSymbol

    return set(expr.atoms(RandomSymbol))


def _from_sympy(expr: Any) -> WeightFunction:
    import sympy

    variable, *others = _random_symbols(expr)
    x = sympy.Dummy("x", real=True)
    line = None if others else with_rationals(expr.xreplace({variable: x})).as_poly(x)
    law = getattr(variable.pspace, "distribution", None)
    if line is None or line.degree() != 1 or not all(c.is_Rational for c in line.all_coeffs()):
        raise InputError(
            f"{quoted(expr)}: expected one sympy.stats variable, or a*X + b with rational a and b"
        )
    if law is None or not hasattr(law, "set") or any(arg.free_symbols for arg in law.args):
        raise InputError(f"{quoted(expr)}: expected a law on the line, with numbers as parameters")
    law = with_rationals(law)
    scale, loc = (_rational(c, "a*X + b") for c in line.all_coeffs())
    kind = type(law).__name__.removesuffix("Distribution")
    is_rational = all(arg.is_Rational for arg in law.args)
    if kind in _SYMPY and is_rational:
        name, shapes, own_loc, own_scale = _SYMPY[kind](*(_rational(a, kind) for a in law.args))
        if weight := _placed(name, shapes, loc + scale * own_loc, scale * own_scale):
            return weight
    if kind == "LogNormal" and loc == 0 and scale == 1 and is_rational:
        return make_irrational("lognormal", [_rational(arg, kind) for arg in law.args])
    if variable.pspace.is_Finite:
        return read_samples([(loc + scale * v, p) for v, p in law.dict.items()], None)
    if not variable.pspace.is_Continuous or not isinstance(law.set, sympy.Interval):
        raise InputError(f"the sympy.stats law {kind} is not supported; give its moments")
    ends = [str(end) if end.is_infinite else _rational(end, kind) for end in law.set.args[:2]]
    support = _moved(Support.parse(ends, kind), loc, scale)
    constant, pdf = law.pdf(x).subs(x, (x - loc) / scale).doit().as_independent(x, as_Add=False)
    text = formula_text(-pdf if constant.is_negative else pdf, f"the density of {kind}")
    return Density(text, support, mass_one=True)


def _rational(x: Any, place: str) -> Fraction:
    if not x.is_Rational:
        raise InputError(f"{place}: an end of the support must be rational, and {quoted(x)} is not")
    return parse_parameter(Fraction(int(x.p), int(x.q)), place)

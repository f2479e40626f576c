"""The distributions of chaospy, as descriptions of laws.

chaospy builds each from a standard law, which it shifts and scales, or stretches over an interval.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import chaospy
import numpy as np

from certquad.errors import InputError, quoted
from certquad.moments.density.interval import Interval
from certquad.moments.families import bracketed
from certquad.moments.laws.law import (
    LINE,
    DensityLaw,
    Description,
    Law,
    between,
    law,
    parse_shape,
)
from certquad.numerics.rationals import parse_parameter

_SAME = {
    **{name: name for name in ("alpha", "anglit", "bradford", "cauchy", "chi", "fisk")},
    **{name: name for name in ("gamma", "gompertz", "kumaraswamy", "laplace", "levy", "mielke")},
    **{name: name for name in ("nakagami", "reciprocal", "truncexpon", "uniform")},
    "beta_": "beta",
    "binomial": "binom",
    "burr": "burr12",
    "chi_squared": "ncx2",
    "double_gamma": "dgamma",
    "double_weibull": "dweibull",
    "exponential_power": "exponpow",
    "exponential_weibull": "exponweib",
    "f": "ncf",
    "fatigue_life": "fatiguelife",
    "folded_cauchy": "foldcauchy",
    "frechet": "weibull_min",
    "generalized_exponential": "genexpon",
    "generalized_extreme": "genextreme",
    "generalized_gamma": "gengamma",
    "generalized_half_logistic": "genhalflogistic",
    "inverse_gamma": "invgamma",
    "log_gamma": "loggamma",
    "log_laplace": "loglaplace",
    "log_normal": "lognorm",
    "log_weibull": "gumbel_r",
    "logistic": "genlogistic",
    "normal": "norm",
    "pareto1": "pareto",
    "pareto2": "lomax",
    "power_log_normal": "powerlognorm",
    "power_normal": "powernorm",
    "student_t": "t",
    "triangle": "triang",
    "tukey_lambda": "tukeylambda",
    "wald": "recipinvgauss",
    "weibull": "weibull_min",
    "wrapped_cauchy": "wrapcauchy",
}
"""chaospy's standard laws that are one of the table, with the parameters in the same order."""
_OTHERS: dict[str, Callable[..., Description]] = {
    "DiscreteUniform": lambda low, high: law("randint", low, high + 1),
    "folded_normal": lambda c: law("foldnorm", abs(c)),
    "hyperbolic_secant": lambda: DensityLaw("1/cosh(pi*x/2)", LINE),
    "log_uniform": lambda a, b: DensityLaw(
        "1/x", Interval.parse([f"exp({a})", f"exp({b})"], "LogUniform")
    ),
    "trunc_normal": lambda a, b, mu, sigma: law("truncnormal", mu, sigma, a, b),
}
_ON_THE_UNIT = ("beta_", "bradford", "kumaraswamy", "triangle", "uniform")
"""The standard laws on [0, 1], which chaospy stretches from `lower` to `upper`."""


def describe(x: Any) -> Description:
    """The law of a distribution of one variable. A float means its shortest decimal."""
    kind = type(x).__name__
    if len(x) != 1:
        raise InputError(
            f"the chaospy distribution has {len(x)} variables; pass one of them, such as dist[0]"
        )
    if not type(x).__module__.startswith("chaospy."):
        raise _unread(kind)
    given = x._parameters
    if isinstance(x, chaospy.J):
        return describe(given["_000"])
    if kind in ("Add", "Multiply", "Negative"):
        return _operation(kind, given["left"], given["right"])
    if kind in ("Triangle", "PERT", "LogNormal", "PowerLogNormal"):
        return _from_arguments(kind, x)
    is_placed = isinstance(x, chaospy.ShiftScaleDistribution | chaospy.LowerUpperDistribution)
    if not (is_placed or kind in _SAME or kind in _OTHERS or kind == "Trunc"):
        raise _unread(kind)
    values = {key: _number(value, f"{kind}, {key}") for key, value in given.items()}
    if kind == "Trunc" and not x._dist.interpret_as_integer:
        named = _keywords(x)  # it fills an end that is not given with a quantile
        ends = (values[key] if key in named else np.inf for key in ("lower", "upper"))
        return describe(x._dist).cut_to(between(*ends))
    if isinstance(x, chaospy.ShiftScaleDistribution):
        return describe(x._dist).moved(values["shift"], values["scale"])
    if isinstance(x, chaospy.LowerUpperDistribution) and type(x._dist).__name__ in _ON_THE_UNIT:
        return describe(x._dist).moved(values["lower"], values["upper"] - values["lower"])
    if kind in _SAME:
        return Law(_SAME[kind], tuple(values.values()))
    if kind in _OTHERS:
        return _OTHERS[kind](*values.values())
    raise _unread(kind)


def _unread(kind: str) -> InputError:
    return InputError(
        f"the chaospy distribution {quoted(kind)} is not one that certquad reads: those are the "
        "named laws, shifted or scaled, and the continuous ones cut; give its formula with "
        "--density, its moments with --moments, or data with --samples"
    )


def _number(value: Any, place: str) -> Any:
    if isinstance(value, chaospy.Distribution) or np.size(value) != 1:
        raise InputError(f"chaospy.{place}: it must be one number, and depend on no other variable")
    return parse_shape(np.ravel(value)[0], f"chaospy.{place}")


def _operation(kind: str, left: Any, right: Any) -> Description:
    variable, other = (left, right) if isinstance(left, chaospy.Distribution) else (right, left)
    if kind == "Negative":
        return describe(variable).moved(0, -1)
    constant = parse_parameter(_number(other, f"{kind}, the other operand"), f"chaospy.{kind}")
    return describe(variable).moved(*((constant, 1) if kind == "Add" else (0, constant)))


def _keywords(x: Any) -> dict[str, str]:
    """The arguments that the distribution prints with their names."""
    pairs = (text.split("=", 1) for text in x._repr_args if isinstance(text, str) and "=" in text)
    return dict(pairs)


def _from_arguments(kind: str, x: Any) -> Description:
    """Laws whose stored parameters chaospy has computed in floating point from the user's."""
    named = {key: _number(text, f"{kind}, {key}") for key, text in _keywords(x).items()}
    plain = [_number(value, kind) for value in x._repr_args if not isinstance(value, str)]
    if kind == "Triangle":
        return law("triangular", *plain)
    if kind == "PERT":
        lower, mode, upper = plain
        share = ((lower + 4 * mode + upper) / 6 - lower) / (upper - lower)
        gamma = named.get("gamma", 4)
        return law("beta", 1 + gamma * share, 1 + gamma * (1 - share)).moved(lower, upper - lower)
    mu, sigma = named.get("mu", Fraction(0)), named.get("sigma", Fraction(1))
    standard: Description = law("lognormal", mu, sigma)
    if kind == "PowerLogNormal":
        z = f"((log(x)-{bracketed(mu)})/{bracketed(sigma)})"
        formula = f"exp(-{z}**2/2)/x*erfc({z}/sqrt(2))**{bracketed(plain[0] - 1)}"
        standard = DensityLaw(formula, Interval(Fraction(0), None))
    return standard.moved(
        *(_number(x._parameters[key], f"{kind}, {key}") for key in ("shift", "scale"))
    )

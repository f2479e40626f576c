"""The distributions of scipy.stats, old and new, as descriptions of laws."""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
import scipy.stats

from certquad.errors import InputError, counted, quoted
from certquad.moments.laws.law import (
    Description,
    FiniteLaw,
    Mixture,
    between,
    law,
    parse_shape,
)
from certquad.moments.laws.names import bind
from certquad.moments.laws.table import LAWS, OWN_NAMES
from certquad.numerics.rationals import parse_parameter

_INSTEAD = "give its formula with --density, its moments with --moments, or data with --samples"
_CLASSES = {"StandardNormal": "norm", "Logistic": "logistic", "Binomial": "binom"}
"""The newer classes that are a law of the table with the same parameters."""


def describe(x: Any) -> Description:
    """The law of a distribution of one variable. A float means its shortest decimal."""
    if isinstance(x, scipy.stats.gaussian_kde):
        return _kernel_estimate(x)
    if isinstance(x, scipy.stats.rv_continuous | scipy.stats.rv_discrete):
        if hasattr(x, "xk") or isinstance(x, scipy.stats.rv_histogram):
            return _frozen(x, (), {})
        raise InputError(
            f"the scipy.stats distribution {quoted(x.name)} must be frozen with its parameters, "
            "as in scipy.stats.norm(0, 1)"
        )
    if isinstance(getattr(x, "dist", None), scipy.stats.rv_continuous | scipy.stats.rv_discrete):
        return _frozen(x.dist, x.args, x.kwds)
    return _newer(x)


def _frozen(family: Any, args: tuple[Any, ...], keywords: dict[str, Any]) -> Description:
    if type(family) is scipy.stats.rv_histogram or type(family).__name__ == "rv_sample":
        placed = bind(LAWS["norm"], args, keywords)
        given = _histogram(family) if hasattr(family, "_histogram") else _sample(family)
        return given.moved(placed.loc, placed.scale)
    name = family.name
    if name not in LAWS or name in OWN_NAMES or not _is_scipys(family):
        raise InputError(
            f"the scipy.stats distribution {quoted(name)} is not in certquad's table of laws, or "
            f"is a subclass that may define another; {_INSTEAD}"
        )
    if name == "poisson_binom":  # its one parameter is a list
        keywords = dict(zip(["p", "loc"], args, strict=False)) | keywords
        args = tuple(np.ravel(keywords.pop("p")))
    found = bind(LAWS[name], args, keywords)
    if found.scale <= 0:
        raise InputError(f"scipy.stats.{name}: the scale is out of its range")
    return found


def _is_scipys(family: Any) -> bool:
    """Whether it is scipy's own law of its name, on scipy's own support."""
    own = getattr(scipy.stats, family.name, None)
    return own is not None and (type(family), family.a, family.b) == (type(own), own.a, own.b)


def _numbers(values: Iterable[Any], place: str) -> list[Fraction]:
    return [parse_parameter(x, place) for x in values]


def _sample(family: Any) -> FiniteLaw:
    columns = (_numbers(column, "rv_discrete") for column in (family.xk, family.pk))
    return FiniteLaw(tuple(zip(*columns, strict=True)))


def _histogram(family: Any) -> Mixture:
    """Its heights are counts if `density` is False, and else heights of the density."""
    heights, edges = (_numbers(column, "rv_histogram") for column in family._histogram)
    widths = [b - a for a, b in pairwise(edges)]
    if min(widths) <= 0:
        raise InputError("rv_histogram: the edges of the bins must ascend")
    are_even = np.allclose([*map(float, widths)], float(widths[0]))
    are_counts = are_even if family._density is None else not family._density
    parts = tuple(
        (height if are_counts else height * width, law("uniform").moved(edge, width))
        for height, edge, width in zip(heights, edges, widths, strict=False)
    )
    return Mixture(parts, f"histogram of {counted(len(parts), 'bin')}")


def _kernel_estimate(kde: Any) -> Mixture:
    """Normal laws about the data, whose variance is factor² times that of the data."""
    if kde.d != 1:
        raise InputError(f"gaussian_kde: it must be of one variable, and is of {kde.d}")
    data, weights = _numbers(kde.dataset[0], "gaussian_kde"), _numbers(kde.weights, "gaussian_kde")
    factor, total = parse_parameter(kde.factor, "gaussian_kde, factor"), sum(weights)
    shares = [weight / total for weight in weights]
    mean = sum(p * x for p, x in zip(shares, data, strict=True))
    spread = sum(p * (x - mean) ** 2 for p, x in zip(shares, data, strict=True))
    variance = factor**2 * spread / (1 - sum(p * p for p in shares))
    if not math.isclose(variance, kde.covariance[0, 0], rel_tol=1e-9):  # a subclass may set it
        variance = parse_parameter(kde.covariance[0, 0], "gaussian_kde, covariance")
    kernel = law("gaussian_kernel", variance)
    return Mixture(
        tuple((p, kernel.moved(x, 1)) for p, x in zip(shares, data, strict=True)),
        f"kernel density estimate of {counted(len(data), 'sample')}",
        notes=(f"Each kernel is a normal law of variance about {float(variance):.12g}.",),
    )


def _newer(x: Any) -> Description:
    """Normal, make_distribution, truncate, Mixture, and sums and products with numbers."""
    kind = type(x).__name__
    if not type(x).__module__.startswith("scipy.stats."):
        raise InputError(f"{quoted(kind)} is a subclass that may define any law; {_INSTEAD}")
    if kind == "Mixture":
        shares = _numbers(x.weights, "Mixture")
        return Mixture(tuple(zip(shares, map(_newer, x.components), strict=True)))
    given = getattr(x, "_original_parameters", {})

    def parameter(key: str, default: Any) -> Any:
        return parse_shape(given.get(key, default), f"scipy.stats.{kind}, {key}")

    if kind in _CLASSES:
        return bind(LAWS[_CLASSES[kind]], (), given)
    match kind:
        case "Normal":
            return law("normal", parameter("mu", 0), parameter("sigma", 1))
        case "Uniform" if parameter("a", 0) < parameter("b", 1):
            return bind(LAWS["uniform"], (given["a"], parameter("b", 1) - parameter("a", 0)), {})
        case "ShiftedScaledDistribution":
            placed = bind(LAWS["norm"], (given.get("loc", 0), given.get("scale", 1)), {})
            return _newer(x._dist).moved(placed.loc, placed.scale)
        case "TruncatedDistribution":
            ends = parameter("lb", "-inf"), parameter("ub", "inf")
            return _newer(x._dist).cut_to(between(*ends))
        case "CustomDistribution" if family := _wrapped_family(x):
            return _frozen(family, (), given)
    raise InputError(
        f"the scipy.stats object {quoted(kind)} is not a law of one variable that certquad reads: "
        f"those are the named laws, cut, shifted, scaled or mixed; {_INSTEAD}"
    )


def _wrapped_family(x: Any) -> Any:
    """The older distribution that make_distribution was given, whose methods it borrows."""
    owners = (getattr(method, "__self__", None) for method in vars(type(x)).values())
    kinds = scipy.stats.rv_continuous | scipy.stats.rv_discrete
    return next((owner for owner in owners if isinstance(owner, kinds)), None)

"""The functions that a density may name, in terms of the few kinds of node."""

from collections.abc import Callable
from functools import partial

from flint import fmpq

from certquad.errors import InputError
from certquad.moments.density.expression import (
    HALF,
    ONE,
    PI,
    ZERO,
    Expr,
    apply,
    exp,
    gamma,
    if_positive,
    log,
    number,
    sine,
)

_ORDERS = -20, 10_000
"""The range of an order. Below -1/2, that of I or J costs a step of a recurrence for each unit."""


class OrderError(InputError):
    """The first argument of a function such as besselj cannot serve as its order."""


def _asin(v: Expr) -> Expr:
    return apply("atan", v / (ONE + (ONE - v**2) ** HALF)) * 2


def _sign(v: Expr) -> Expr:
    return if_positive(v, ONE, if_positive(-v, -ONE, ZERO))


def _gamma(v: Expr) -> Expr:
    """With the pole at 0 as a factor of its own, where the other methods can see it."""
    return gamma(v) if v.is_constant else (v * apply("rgamma", v + 1)) ** -1


def _order(order: Expr) -> fmpq:
    if not order.is_number or not _ORDERS[0] <= order.value <= _ORDERS[1]:
        raise OrderError(f"the order must be a rational number from {_ORDERS[0]} to {_ORDERS[1]}")
    return order.value


def _hyp0f1(order: fmpq, w: Expr) -> Expr:
    """Σ w^j / (j! Γ(order + j + 1)), through F(ν) = (ν + 1) F(ν + 1) + w F(ν + 2)."""
    steps = max(int((-HALF - order).ceil()), 0)
    value, following = (apply("hyp0f1", w, number(order + steps + j)) for j in (0, 1))
    for step in range(steps, 0, -1):
        value, following = value * (order + step) + w * following, value
    return value


def _bessel(sign: int, order: Expr, v: Expr) -> Expr:
    """I for the sign 1, and J for -1 (DLMF 10.16.9, 10.39.9)."""
    return (v / 2) ** _order(order) * _hyp0f1(order.value, v**2 * fmpq(sign, 4))


def _expint(order: Expr, v: Expr) -> Expr:
    return apply("expint", v, number(_order(order)))


def _upper_gamma(a: Expr, v: Expr) -> Expr:
    """DLMF 8.19.1."""
    return v ** _order(a) * apply("expint", v, ONE - a)


def kummer(a: Expr, b: Expr, v: Expr) -> Expr:
    """The confluent hypergeometric function 1F1(a; b; v)."""
    if not (_order(a) > 0 and _order(b) > 0):
        raise OrderError("its first two arguments must be positive")
    return apply("hyp1f1", v, a, b)


def sinc(v: Expr) -> Expr:
    """sin(v)/v, with the value 1 at 0."""
    return PI**HALF / 2 * _hyp0f1(HALF, v**2 / -4)


FUNCTIONS: dict[str, Callable[[Expr], Expr]] = {
    **{name: partial(apply, name) for name in ("exp", "log", "sin", "cos", "atan", "asinh")},
    **{name: partial(apply, name) for name in ("erf", "erfc", "airyai", "airybi", "si", "zeta")},
    "sqrt": lambda v: v**HALF,
    "log2": lambda v: log(v) / log(number(2)),
    "log10": lambda v: log(v) / log(number(10)),
    "log1p": lambda v: log(v + 1),
    "expm1": lambda v: exp(v) - 1,
    "tan": lambda v: sine(v) / sine(v, 1),
    "cot": lambda v: sine(v, 1) / sine(v),
    "sec": lambda v: ONE / sine(v, 1),
    "csc": lambda v: ONE / sine(v),
    "sinc": sinc,
    "asin": _asin,
    "acos": lambda v: PI / 2 - _asin(v),
    "sinh": lambda v: (exp(v) - exp(-v)) / 2,
    "cosh": lambda v: (exp(v) + exp(-v)) / 2,
    "tanh": lambda v: (exp(v) - exp(-v)) / (exp(v) + exp(-v)),
    "coth": lambda v: (exp(v) + exp(-v)) / (exp(v) - exp(-v)),
    "csch": lambda v: number(2) / (exp(v) - exp(-v)),
    "sech": lambda v: number(2) / (exp(v) + exp(-v)),
    "acosh": lambda v: log(v + (v**2 - 1) ** HALF),
    "atanh": lambda v: (log(ONE + v) - log(ONE - v)) / 2,
    "abs": lambda v: if_positive(v, v, -v),
    "sign": _sign,
    "heaviside": lambda v: (_sign(v) + 1) / 2,
    "delta": partial(apply, "delta"),
    "gamma": _gamma,
    "factorial": lambda v: _gamma(v + 1),
    "loggamma": lambda v: log(_gamma(v)),
    "e1": partial(_expint, ONE),
    "ei": lambda v: if_positive(v, apply("ei", v), -_expint(ONE, -v)),
}
"""The functions of one argument."""
PAIRED: dict[str, Callable[[Expr, Expr], Expr]] = {
    "besseli": partial(_bessel, 1),
    "besselj": partial(_bessel, -1),
    "besselk": lambda order, v: apply("besselk", v, number(abs(_order(order)))),
    "bessely": lambda order, v: apply("bessely", v, number(_order(order))),
    "expint": _expint,
    "uppergamma": _upper_gamma,
    "lowergamma": lambda a, v: _gamma(a) - _upper_gamma(a, v),
    "beta": lambda a, b: _gamma(a) * _gamma(b) / _gamma(a + b),
}
"""The functions of two."""
FOLDS: dict[str, Callable[[Expr, Expr], Expr]] = {
    "min": lambda a, b: if_positive(a - b, b, a),
    "max": lambda a, b: if_positive(a - b, a, b),
}
"""The functions of two or more."""
NAMES = sorted([*FUNCTIONS, *PAIRED, *FOLDS, "hyp1f1", "piecewise"])

OTHER_NAMES = {
    **{"iv": "besseli", "jv": "besselj", "kv": "besselk", "kn": "besselk", "yv": "bessely"},
    **{"expn": "expint", "exp1": "e1", "expi": "ei", "gammaln": "loggamma", "lgamma": "loggamma"},
    **{"ai": "airyai", "bi": "airybi", "diracdelta": "delta", "dirac": "delta"},
}
"""What SciPy, sympy and MATLAB call them."""
WITH_ORDER = {f"{kind}{n}": (f"bessel{kind}", number(n)) for kind in "ijky" for n in (0, 1)}
"""SciPy's names, such as k0, that hold the order."""

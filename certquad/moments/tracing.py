"""The formula of a Python function, found by calling it on a symbol."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy
from flint import arb

from certquad.errors import InputError, printable
from certquad.moments.density.evaluation import enclose
from certquad.moments.density.parser import parse_density
from certquad.moments.density.stretches import whole_piece
from certquad.moments.density.symbolic import formula_text
from certquad.moments.weight import Support
from certquad.numerics.balls import precision

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(sympy, name) for name in ("exp", "log", "sqrt", "sign", "erf", "erfc")},
    **{name: getattr(sympy, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"arc{f}": getattr(sympy, f"a{f}") for f in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"{kind}v": getattr(sympy, f"bessel{kind}") for kind in "ijky"},
    **{
        f"{kind}{n}": lambda v, kind=kind, n=n: getattr(sympy, f"bessel{kind}")(n, v)
        for kind in "ijky"
        for n in (0, 1)
    },
    **{"add": operator.add, "subtract": operator.sub, "multiply": operator.mul},
    **{"divide": operator.truediv, "power": operator.pow, "negative": operator.neg},
    **{"less": operator.lt, "less_equal": operator.le},
    **{"greater": operator.gt, "greater_equal": operator.ge},
    **{"absolute": abs, "fabs": abs, "minimum": sympy.Min, "maximum": sympy.Max},
    **{"gamma": sympy.gamma, "expn": sympy.expint, "exp1": sympy.E1, "expi": sympy.Ei},
    "square": lambda v: v**2,
    "log1p": lambda v: sympy.log(1 + v),
    "expm1": lambda v: sympy.exp(v) - 1,
    "log2": lambda v: sympy.log(v, 2),
    "log10": lambda v: sympy.log(v, 10),
    "sinc": lambda v: sympy.sinc(sympy.pi * v),
    "where": lambda test, a, b: sympy.Piecewise((a, test), (b, True)),
}
"""The functions of NumPy and scipy.special, by their `__name__`."""
_TOLERANCE = 1e-6
"""Far above rounding errors, as the aim is to find a function that took another branch."""


class _Traced:
    """A sympy expression on which the functions of NumPy work too."""

    def __init__(self, expr: Any) -> None:
        self.expr = expr

    def _sympy_(self) -> Any:
        return self.expr

    def __array_ufunc__(self, function: Any, method: str, *args: Any, **options: Any) -> Any:
        return (
            self.__array_function__(function, (), args, options)
            if method == "__call__"
            else NotImplemented
        )

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        if options or function.__name__ not in _FUNCTIONS:
            return NotImplemented
        return _call(_FUNCTIONS[function.__name__], *args)

    def __bool__(self) -> bool:
        raise TypeError("an `if` on the variable cannot be followed")

    def __eq__(self, other: object) -> Any:
        return _call(sympy.Eq, self, other)

    def __ne__(self, other: object) -> Any:
        return _call(sympy.Ne, self, other)

    __hash__ = None  # type: ignore[assignment]


def _call(function: Callable[..., Any], *args: Any) -> _Traced:
    operands = [
        sympy.sympify(x.item() if isinstance(x, np.generic) else x, strict=True) for x in args
    ]
    if function is operator.mul:  # a comparison counts as 1 or 0
        operands = [
            x if isinstance(x, sympy.Expr) else sympy.Piecewise((1, x), (0, True)) for x in operands
        ]
    return _Traced(function(*operands))


for _name in (
    "add",
    "sub",
    "mul",
    "truediv",
    "pow",
    "and",
    "or",
    "lt",
    "le",
    "gt",
    "ge",
    "neg",
    "abs",
):
    _operation = getattr(operator, f"__{_name}__")
    setattr(_Traced, f"__{_name}__", lambda *args, f=_operation: _call(f, *args))
    setattr(_Traced, f"__r{_name}__", lambda a, b, f=_operation: _call(f, b, a))


def traced_formula(function: Callable[[Any], Any], support: Support) -> str:
    """The text of what the function computes. InputError if no formula can be found.

    The formula is held against the function's own values at points all over the support.
    """
    x, problem = sympy.Symbol("x", real=True), ""
    for variable in (_Traced(x), x):
        try:
            expr = sympy.sympify(function(variable), strict=True)
            break
        except Exception as error:
            problem = problem or printable(repr(error)[:200])
    else:
        raise InputError(
            f"the density's function raises {problem} when it is called on a symbol; write it with "
            "operators and the functions of numpy or sympy, without `math` or `if`, or as text"
        )
    text = formula_text(expr, "the density's function")
    _compare(function, text, support)
    return text


def _compare(function: Callable[[Any], Any], text: str, support: Support) -> None:
    piece = whole_piece(parse_density(text), support)
    for point in piece.sample_points()[2:60:6]:
        t = int(point.p) / int(point.q)
        with precision(128):
            expected = enclose(piece.expr, arb(t))
        try:
            with np.errstate(all="ignore"):
                value = float(function(t))
        except Exception:  # it may take symbols only
            continue
        is_usable = expected.is_finite() and math.isfinite(value)
        if is_usable and not math.isclose(
            value, float(expected), rel_tol=_TOLERANCE, abs_tol=1e-12
        ):
            raise InputError(
                f"the density's function gives {value!r} at x = {t!r}, but on a symbol it gives "
                f"{printable(text[:100])}, which is {float(expected)!r} there; write it as text"
            )

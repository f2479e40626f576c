"""A formula near t = 0 as a sum of t^a log^m t · g(t), with each g analytic at 0.

The identity holds wherever the g are finite on a disc about 0, which the caller must check.
"""

from itertools import product

from flint import fmpq

from certquad.errors import InputError
from certquad.moments.density.algebra import (
    NoFormError,
    as_polynomial,
    derivative,
    from_polynomial,
    substitute,
)
from certquad.moments.density.evaluation import disc, enclose
from certquad.moments.density.expression import ONE, ZERO, Expr, X, apply, log, node, number

LocalForm = dict[tuple[fmpq, int], Expr]
"""The g for each (a, m)."""

HIGHEST_ORDER = 6
MOST_TERMS = 60
_TINY = fmpq(1, 2**2000)


def is_analytic(expr: Expr) -> bool:
    """Whether evaluation proves the formula analytic at 0."""
    return enclose(expr, disc(_TINY)).is_finite()


def deflate(g: Expr) -> tuple[int, Expr]:
    """n and g/t^n, where n is the order to which g, analytic at 0, is proved to vanish there."""
    if (polynomial := as_polynomial(g)) is not None:
        order = next((j for j, c in enumerate(polynomial.coeffs()) if c != 0), 0)
        return order, from_polynomial(polynomial.right_shift(order)) if order else g
    order, coefficient = 0, g
    try:
        while order < HIGHEST_ORDER and "deflated" not in g.ops:
            if substitute(coefficient, ZERO) != ZERO:
                break
            coefficient = derivative(coefficient) / (order + 1)
            order += 1
        # The order is an argument too, since a node is identified by its text.
        return order, node("deflated", g, coefficient, number(order), value=order) if order else g
    except (NoFormError, InputError):
        return 0, g


def local_form(expr: Expr) -> LocalForm:
    """The form, with the zeros of each g at 0 moved into its a. NoFormError if none is found."""
    deflated = ((a, m, *deflate(g)) for (a, m), g in _form(expr).items() if g != ZERO)
    return {(a + order, m): g for a, m, order, g in deflated}


def _form(expr: Expr) -> LocalForm:
    if expr == X:
        return {(fmpq(1), 0): ONE}
    if expr.op not in ("mul", "pow") and is_analytic(expr):
        return {(fmpq(0), 0): expr}
    if expr.op == "add":
        return _merged([item for arg in expr.args for item in _form(arg).items()])
    if expr.op == "mul":
        return _product([_form(arg) for arg in expr.args])
    if expr.op == "if" or not expr.args:
        raise NoFormError
    inner = local_form(expr.args[0])
    if expr.op == "pow" and expr.value.q == 1 and 0 < expr.value <= 20:
        return _product([inner] * int(expr.value.p))
    if len(inner) != 1:
        raise NoFormError
    (((a, m), g),) = inner.items()
    if m == 0 and expr.op == "pow":
        return {(a * expr.value, 0): _root(g, expr.value)}
    if m == 0 and expr.op == "log":
        return _merged([((fmpq(0), 0), log(g)), ((fmpq(0), 1), number(a))])
    if m == 0 and a >= 0 and a.q == 1:
        return {(fmpq(0), 0): apply(expr.op, X**a * g, *expr.args[1:])}
    raise NoFormError


def _root(g: Expr, exponent: fmpq) -> Expr:
    if exponent.q != 1 and not enclose(g, disc(_TINY)).real > 0:
        raise NoFormError
    return g**exponent


def _product(forms: list[LocalForm]) -> LocalForm:
    result = {(fmpq(0), 0): ONE}
    for form in forms:
        pairs = product(result.items(), form.items())
        result = _merged([((a + b, m + n), g * h) for ((a, m), g), ((b, n), h) in pairs])
    return result


def _merged(items: list[tuple[tuple[fmpq, int], Expr]]) -> LocalForm:
    """The sum, with one term for exponents that differ by whole numbers."""
    if len(items) > MOST_TERMS:
        raise NoFormError
    total: LocalForm = {}
    for (a, m), g in sorted(items):
        lowest = next((b for b, n in total if n == m and (a - b).q == 1), a)
        total[lowest, m] = total.get((lowest, m), ZERO) + X ** (a - lowest) * g
    return {key: g for key, g in total.items() if g != ZERO}

"""Substitution, derivatives, and the polynomials inside a formula."""

from collections.abc import Callable, Iterator
from typing import cast

from flint import acb, arb, fmpq, fmpq_poly

from certquad.moments.density.expression import (
    HALF,
    ONE,
    PI,
    ZERO,
    Expr,
    X,
    add,
    apply,
    exp,
    if_positive,
    multiply,
    number,
    sine,
)
from certquad.moments.density.steps import spend

HIGHEST_DEGREE = 200
"""Higher powers are left unexpanded."""
_MOST_BITS = 4000


class NoFormError(Exception):
    """A formula is not of the form that a method needs."""


def subtrees(expr: Expr) -> Iterator[Expr]:
    """Every node, each after its arguments."""
    for arg in expr.args:
        yield from subtrees(arg)
    yield expr


def rebuilt(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """The node with each argument changed."""
    return apply(expr.op, *map(change, expr.args), value=expr.value)


def substitute(expr: Expr, x: Expr) -> Expr:
    """The formula at x, with sums of polynomials expanded so that what can cancel does."""
    if expr.is_constant or expr == X:
        return expr if expr.is_constant else x
    if expr.op == "if":  # a branch that is not taken may have no value there
        switch = substitute(expr.args[0], x)
        if switch.is_number:
            return substitute(expr.args[1 if switch.value > 0 else 2], x)
        return if_positive(switch, substitute(expr.args[1], x), substitute(expr.args[2], x))
    result = rebuilt(expr, lambda arg: substitute(arg, x))
    if result.op != "add":
        return result
    polynomial, others = polynomial_part(result)
    return add(from_polynomial(polynomial), *others)


def exponent_of(term: Expr) -> Expr:
    """The v of a factor exp(v), or 0 if there is none."""
    return next((factor.args[0] for factor in term.factors if factor.op == "exp"), ZERO)


def as_polynomial(expr: Expr) -> fmpq_poly | None:
    """The formula as a polynomial with rational coefficients, if it is one of modest size."""
    if not expr.ops <= {"number", "x", "add", "mul", "pow"}:
        return None
    spend(4 + 4 * len(expr.args))
    if not expr.args:
        return fmpq_poly([expr.value] if expr.is_number else [0, 1])
    result = fmpq_poly([int(expr.op == "mul")])
    for arg in expr.args:
        part = as_polynomial(arg)
        if part is None:
            return None
        if expr.op == "pow":
            if expr.value.q != 1 or expr.value < 0 or not _is_modest(part, int(expr.value.p)):
                return None
            return part ** int(expr.value.p)
        result = result + part if expr.op == "add" else result * part
        if not _is_modest(result, 1):
            return None
    return result


def _is_modest(polynomial: fmpq_poly, power: int) -> bool:
    bits = max(polynomial.numer().height_bits(), polynomial.denom().bit_length())
    return polynomial.degree() * power <= HIGHEST_DEGREE and bits * power <= _MOST_BITS


def polynomial_part(expr: Expr) -> tuple[fmpq_poly, list[Expr]]:
    """The sum of the terms that are polynomials, and the other terms."""
    total, others = fmpq_poly(), []
    for term in expr.terms:
        if (polynomial := as_polynomial(term)) is None:
            others.append(term)
        else:
            total += polynomial
    return total, others


def from_polynomial(polynomial: fmpq_poly) -> Expr:
    """The polynomial as a formula in x."""
    return add(*(X**k * c for k, c in enumerate(polynomial.coeffs()) if c != 0))


def polynomials_in(expr: Expr) -> list[fmpq_poly]:
    """The polynomial parts of all the sums in the formula, and x."""
    parts = [polynomial_part(part)[0] for part in dict.fromkeys(subtrees(expr)) if part.op == "add"]
    return [part for part in parts if part.degree() > 0] + [fmpq_poly([0, 1])]


def centres_in(expr: Expr) -> list[fmpq]:
    """The points about which some polynomial in the formula might be even or odd."""
    means = (-p[p.degree() - 1] / (p.degree() * p[p.degree()]) for p in polynomials_in(expr))
    return list(dict.fromkeys(means))


def real_roots(polynomial: fmpq_poly) -> list[tuple[arb, int]]:
    """Enclosures of the real roots, with their multiplicities."""
    spend(polynomial.degree() ** 2 * 20)
    roots = cast(list[tuple[acb, int]], polynomial.complex_roots())
    return [(root.real, count) for root, count in roots if root.imag.is_zero()]


def derivative(expr: Expr) -> Expr:
    """The derivative in x."""
    if expr.is_constant or expr == X:
        return ZERO if expr.is_constant else ONE
    args = expr.args
    match expr.op:
        case "add":
            return add(*map(derivative, args))
        case "mul":
            return add(
                *(multiply(*args[:i], derivative(v), *args[i + 1 :]) for i, v in enumerate(args))
            )
        case "pow":
            outer = args[0] ** (expr.value - 1) * expr.value
        case "exp":
            outer = expr
        case "log":
            outer = args[0] ** -1
        case "sin" | "cos":
            outer = sine(args[0], 1 + (expr.op == "cos"))
        case "atan":
            outer = (args[0] ** 2 + 1) ** -1
        case "asinh":
            outer = (args[0] ** 2 + 1) ** -HALF
        case "hyp0f1":
            outer = apply("hyp0f1", args[0], args[1] + 1)
        case "erf" | "erfc":
            outer = exp(-(args[0] ** 2)) * number(2 if expr.op == "erf" else -2) / PI**HALF
        case _:
            raise NoFormError
    return outer * derivative(args[0])

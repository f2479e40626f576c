"""Enclosures of a formula on a real or complex ball, at the working precision.

A finite result on a real ball proves that the formula is real and finite on all of it. A finite
result on a complex ball proves that it is analytic there: a ball that meets a pole, a branch cut
or a kink gives NaN. That is the contract of the `analytic` flag of Arb's integrator.
"""

import operator
from collections.abc import Callable
from functools import reduce
from math import isqrt

from flint import acb, arb, ctx, fmpq

from certquad.moments.density.expression import Expr, UndefinedError
from certquad.moments.density.special import FOR_POSITIVE_ARGUMENTS, SPECIAL, Ball, enclose_special
from certquad.moments.density.steps import spend

NAN = arb.nan()
_ARITHMETIC = frozenset({"number", "x", "pi", "add", "mul", "if", "deflated"})


def steps_of(op: str) -> int:
    """What one operation on a ball costs at the working precision: Python's part, and Arb's."""
    fixed, share = (1, 1) if op in _ARITHMETIC else (30 if op in SPECIAL else 2, 20)
    return fixed + share * ctx.prec * isqrt(ctx.prec) // 2**17


def between(lower: fmpq | int, upper: fmpq | int) -> arb:
    """A ball that holds the whole interval."""
    return arb(lower).union(arb(upper))


def disc(radius: fmpq) -> acb:
    """A complex box that holds the disc of this radius about 0."""
    return acb(between(-radius, radius), between(-radius, radius))


def exact_middle(x: arb) -> fmpq:
    """The midpoint of a finite ball, exactly."""
    return x.mid().fmpq()


def whole_power(base: Ball, exponent: int) -> Ball:
    """base**exponent, also for a real ball centred on 0, where python-flint gives NaN."""
    if exponent < 0:
        return whole_power(1 / base, -exponent)
    if isinstance(base, arb) and base.mid().is_zero():
        return (acb(base) ** exponent).real
    return base**exponent


def real_power(base: arb, exponent: fmpq) -> arb:
    """base**exponent for a rational exponent; NaN unless that is whole or the base positive."""
    if exponent.q == 1:
        return whole_power(base, int(exponent.p))
    return base ** arb(exponent) if base > 0 else NAN


def constant_value(expr: Expr) -> arb:
    """A ball around a formula that has no variable."""
    return value_at(expr, NAN)


def value_at(expr: Expr, x: arb) -> arb:
    """An enclosure on a real ball. UndefinedError if the formula is proved not to be real there."""
    return _value(expr, x, strict=True)


def enclose(expr: Expr, x: Ball) -> Ball:
    """An enclosure on the ball, or one that is not finite."""
    return _value(expr, x, strict=False)


def _value(expr: Expr, x: Ball, strict: bool) -> Ball:
    kind, op = type(x), expr.op
    spend(steps_of(op))
    if not expr.args:
        return x if op == "x" else kind(arb(expr.value) if op == "number" else arb.pi())
    if op == "deflated":
        return _deflated(expr, x)
    v = _value(expr.args[0], x, strict)
    if not v.is_finite():  # sin, erf and a product with 0 would hide it
        return kind(NAN)
    if op in ("add", "mul"):
        combine: Callable[[Ball, Ball], Ball] = operator.add if op == "add" else operator.mul
        return reduce(combine, (_value(arg, x, strict) for arg in expr.args[1:]), v)
    if op == "if":
        if v.real > 0 or v.real <= 0:
            return _value(expr.args[1 if v.real > 0 else 2], x, strict)
        if isinstance(x, acb):
            return acb(NAN)
        return enclose(expr.args[1], x).union(enclose(expr.args[2], x))
    if op == "pow" and expr.value.q == 1:
        return whole_power(v, int(expr.value.p))
    if op in ("pow", "log"):
        if strict and v.real < 0:
            what = "a root" if op == "pow" else "the logarithm"
            raise UndefinedError(f"it takes {what} of a negative number")
        if v.imag.contains(0) and not v.real > 0:
            return kind(NAN)
        if op == "log":
            return v.log()
        return (
            whole_power(v.sqrt(), int(expr.value.p)) if expr.value.q == 2 else v ** arb(expr.value)
        )
    if op in SPECIAL:
        if strict and op in FOR_POSITIVE_ARGUMENTS and v.real < 0:
            raise UndefinedError(f"it takes {op} of a negative number")
        return enclose_special(op, v, *(order.value for order in expr.args[1:]))
    if op == "delta" or (op in ("atan", "asinh") and v.real.contains(0) and not abs(v.imag) < 1):
        return kind(NAN)
    if op == "asinh" and isinstance(v, acb) and not v.real.contains(0):
        side = 1 if v.real > 0 else -1  # Arb's own method gives up on wide boxes far from 0
        return (v * side + (v * v + 1).sqrt()).log() * side
    result: Ball = getattr(v, op)()
    return result


def _deflated(expr: Expr, x: Ball) -> Ball:
    """h(x)/x^n, where h vanishes to order n at 0. The arguments are h and h^(n)/n!."""
    h = enclose(expr.args[0], x)
    if not x.contains(0) or not h.is_finite():
        return h / whole_power(x, int(expr.value.p))
    # By Taylor's formula the quotient is a mean of h^(n)/n! on [0, x], and a ball is convex.
    return enclose(expr.args[1], x)

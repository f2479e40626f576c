"""Proved bounds on a formula as t falls to 0: interval arithmetic on the whole of (0, h]."""

from dataclasses import dataclass, field, replace
from functools import reduce

from flint import arb, fmpq

from certquad.moments.density.algebra import NoFormError, rebuilt
from certquad.moments.density.evaluation import (
    between,
    constant_value,
    disc,
    enclose,
    exact_middle,
    real_power,
)
from certquad.moments.density.expression import Expr, X, multiply, node
from certquad.moments.density.series import deflate

REACHES = [fmpq(1, 2**j) for j in (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256)]
"""The values of h to try, in order."""
_LOG_ORDER = fmpq(1, 16)
"""A logarithm is bounded by a multiple of t to minus this power."""
_BOUNDS = {"sin": (-1, 1), "cos": (-1, 1), "erf": (-1, 1), "erfc": (0, 2), "atan": (-2, 2)}


@dataclass(frozen=True)
class Envelope:
    """For each t in (0, h], f(t) = B t^power exp(c t^-order) for some B in size and c in rate."""

    size: arb
    power: fmpq = field(default_factory=fmpq)
    rate: arb = field(default_factory=arb)
    order: fmpq = field(default_factory=fmpq)
    """0 where there is no exponential, and the rate is then 0."""

    @property
    def sign(self) -> int:
        """The sign of f on (0, h], or 0 if it is not proved."""
        return 1 if self.size > 0 else -1 if self.size < 0 else 0

    def values(self, h: fmpq) -> arb:
        """A ball that holds f on (0, h]. NoFormError if f may be unbounded."""
        if self.order == 0 and self.power >= 0:
            return self.size * _up_to(h, self.power)
        # t^power exp(c t^-order) increases on (0, h] if its logarithmic derivative is ≥ 0 at h.
        exponent = self.rate.upper() * real_power(arb(h), -self.order)
        if not (exponent < 0 and self.power - exponent * self.order >= 0):
            raise NoFormError
        return self.size * arb(0).union(real_power(arb(h), self.power) * exponent.exp())


def _up_to(h: fmpq, power: fmpq) -> arb:
    """The values of t^power on (0, h], for power ≥ 0."""
    return arb(1) if power == 0 else arb(0).union(real_power(arb(h), power))


def envelope(expr: Expr, h: fmpq) -> Envelope:
    """An envelope on (0, h], h < 1. NoFormError if none is found."""
    result = _envelope(expr, h)
    if not (result.size.is_finite() and result.rate.is_finite()):
        raise NoFormError
    return result


def settle(expr: Expr, h: fmpq) -> Expr:
    """The formula on (0, h] without switches. NoFormError if one might turn there."""
    if "if" not in expr.ops:
        return expr
    if expr.op != "if":
        return rebuilt(expr, lambda arg: settle(arg, h))
    switch = envelope(settle(expr.args[0], h), h)
    if not switch.sign and not switch.size.is_zero():
        raise NoFormError
    return settle(expr.args[1 if switch.sign > 0 else 2], h)


def _envelope(expr: Expr, h: fmpq) -> Envelope:
    if expr.is_constant or expr == X:
        return Envelope(constant_value(expr)) if expr.is_constant else Envelope(arb(1), fmpq(1))
    if expr.op == "if":
        return _switched(expr, h)
    if (
        expr.op not in ("mul", "pow")
        and "if" not in expr.ops
        and enclose(expr, disc(h)).is_finite()
    ):
        order, quotient = deflate(expr)
        return Envelope(enclose(quotient, between(0, h)), fmpq(order))
    if expr.op == "exp":
        return _exponential(expr.args[0], h)
    inner = [envelope(arg, h) for arg in expr.args]
    match expr.op:
        case "add":
            return reduce(lambda f, g: _sum(f, g, h), inner)
        case "mul":
            return reduce(lambda f, g: _product(f, g, h), inner)
        case "pow":
            f, p = inner[0], expr.value
            return Envelope(real_power(f.size, p), f.power * p, f.rate * p, f.order)
        case "log":
            return _logarithm(inner[0], h)
    return _bounded_function(expr.op, inner[0], h)


def _switched(expr: Expr, h: fmpq) -> Envelope:
    switch, then, otherwise = expr.args
    if sign := envelope(switch, h).sign:
        return envelope(then if sign > 0 else otherwise, h)
    # It is one branch times 0 or 1, plus the other times 1 or 0.
    f, g = envelope(then, h), envelope(otherwise, h)
    return _sum(replace(f, size=f.size.union(0)), replace(g, size=g.size.union(0)), h)


def _product(f: Envelope, g: Envelope, h: fmpq) -> Envelope:
    order = max(f.order, g.order)
    rate = f.rate * _up_to(h, order - f.order) + g.rate * _up_to(h, order - g.order)
    return Envelope(f.size * g.size, f.power + g.power, rate, fmpq(0) if rate.is_zero() else order)


def _sum(f: Envelope, g: Envelope, h: fmpq) -> Envelope:
    for large, small in ((f, g), (g, f)):
        ratio = _product(small, Envelope(arb(1), -large.power, -large.rate, large.order), h)
        try:
            return replace(large, size=large.size + ratio.values(h))
        except NoFormError:
            continue
    if f.order != g.order:
        raise NoFormError
    # The rates cannot be told apart. A weighted mean of two exponentials lies between them.
    power = min(f.power, g.power)
    sizes = [part.size * _up_to(h, part.power - power) for part in (f, g)]
    size = sum(sizes) if f.sign == g.sign != 0 else (abs(sizes[0]) + abs(sizes[1])) * between(-1, 1)
    return Envelope(arb(size), power, f.rate.union(g.rate), f.order)


def _exponential(argument: Expr, h: fmpq) -> Envelope:
    powers = [term for term in argument.terms if _power_base(term) is not None]
    result = _exponential_of(envelope(argument - sum(powers, X * 0), h), h)
    for term in powers:  # v**c with an irrational c
        logarithm = _power_base(term) or term
        base, c = envelope(logarithm.args[0], h), constant_value(term / logarithm)
        if not (base.sign > 0 and abs(c * base.power) < 10**6):
            raise NoFormError
        power = fmpq(exact_middle((c * base.power * 1024).lower()).floor(), 1024)
        size = base.size**c * (between(0, 1) if base.power else 1)
        result = _product(result, Envelope(size, power, base.rate * c, base.order), h)
    return result


def _power_base(term: Expr) -> Expr | None:
    """The logarithm in a term that is a constant times one."""
    varying = multiply(*(factor for factor in term.factors if not factor.is_constant))
    return varying if varying.op == "log" else None


def _exponential_of(v: Envelope, h: fmpq) -> Envelope:
    if v.order == 0 and v.power < 0:
        return Envelope(arb(1), fmpq(0), v.size, -v.power)
    if v.sign < 0 and v.rate > 0 and v.power <= 0:  # |v| ≥ |B|·c·t^-order, as e^y ≥ y
        return Envelope(between(0, 1), fmpq(0), v.size * v.rate, v.order)
    return Envelope(v.values(h).exp())


def _logarithm(v: Envelope, h: fmpq) -> Envelope:
    if v.order == 0 and v.power == 0:
        return Envelope(v.size.log())
    order = v.order if v.order != 0 else _LOG_ORDER
    # |t^order log t| increases up to its maximum 1/(e·order), at t^order = 1/e.
    top = real_power(arb(h), order)
    largest = top * -arb(h).log() if top < fmpq(1, 3) else 1 / (arb(1).exp() * order)
    size = v.rate + v.size.log() * _up_to(h, order) - arb(0).union(largest) * v.power
    return Envelope(size, -order)


def _bounded_function(op: str, v: Envelope, h: fmpq) -> Envelope:
    try:
        return Envelope(enclose(node(op, X), v.values(h)))
    except NoFormError:
        pass
    if op == "erfc" and v.sign > 0 and v.order == 0:  # 0 < erfc v ≤ exp(-v²) for v ≥ 0
        return Envelope(between(0, 1), fmpq(0), -v.size * v.size, -2 * v.power)
    return Envelope(between(*_BOUNDS[op]))

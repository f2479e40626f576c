"""Proved bounds on a formula as t falls to 0: interval arithmetic on the whole of (0, h]."""

from contextlib import suppress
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
from certquad.moments.density.expression import (
    HALF,
    ONE,
    Expr,
    X,
    add,
    apply,
    exp,
    log,
    multiply,
    node,
    split_coefficient,
)
from certquad.moments.density.series import deflate

REACHES = [fmpq(1, 2**j) for j in (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256)]
"""The values of h to try, in order."""
_LOG_ORDER = fmpq(1, 16)
"""A logarithm is bounded by a multiple of t to minus this power."""
_BOUNDS = {
    **dict.fromkeys(["sin", "cos", "erf", "airyai"], (-1, 1)),
    **dict.fromkeys(["atan", "si"], (-2, 2)),
    "erfc": (0, 2),
}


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


def far_form(expr: Expr, h: fmpq) -> Expr:
    """The formula on (0, h], with the growth of erf, erfc and asinh at infinity written out.

    So is the decay of exp(v) - 1 and log(1 + v) as v falls to 0. What cancels between terms then
    cancels in the tree. NoFormError if the sign of an unbounded argument is not proved there.
    """
    if not expr.ops & {"erf", "erfc", "asinh", "exp"}:
        return expr
    expr = rebuilt(expr, lambda arg: far_form(arg, h))
    if expr.op == "add":
        return _without_cancellation(add(*map(_multiplied_out, expr.args)), h)
    if expr.op == "log" and ONE in expr.args[0].terms:
        with suppress(NoFormError):
            if _falls_to_zero(envelope(small := expr.args[0] - 1, h)):
                return small * apply("logrel", small)
    if expr.op not in ("erf", "erfc", "asinh") or expr.is_constant:
        return expr
    v = envelope(expr.args[0], h)
    if v.rate < 0 or (v.order == 0 and v.power >= 0):
        return expr
    if not v.sign:
        raise NoFormError
    size = expr.args[0] * v.sign
    if expr.op == "asinh":
        return (log(size) + log((size**-2 + 1) ** HALF + 1)) * v.sign
    erf = (ONE - exp(-(size**2)) * apply("erfcx", size)) * v.sign
    return erf if expr.op == "erf" else ONE - erf


def _multiplied_out(term: Expr) -> Expr:
    """The term without brackets around sums that hold erfcx, so that 1 - erf² can cancel."""
    products = [ONE]
    for factor in term.factors:
        is_small_power = factor.op == "pow" and factor.value in (2, 3, 4)
        base, count = (factor.args[0], int(factor.value.p)) if is_small_power else (factor, 1)
        for _ in range(count):
            parts = base.terms if "erfcx" in base.ops else (base,)
            products = [product * part for product in products for part in parts]
    return add(*products)


def _without_cancellation(total: Expr, h: fmpq) -> Expr:
    """The sum with 1 + v·exprel(v) for each exp(v) that tends to 1, if its constants cancel."""
    terms = []
    for term in total.terms:
        coefficient, rest = split_coefficient(term)
        with suppress(NoFormError):
            if rest.op == "exp" and _falls_to_zero(envelope(v := rest.args[0], h)):
                term = (v * apply("exprel", v) + 1) * coefficient
        terms.append(term)
    written_out = add(*terms)
    return total if any(term.is_constant for term in written_out.terms) else written_out


def _falls_to_zero(v: Envelope) -> bool:
    return bool(v.rate < 0 or (v.order == 0 and v.power > 0))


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
            return _power(inner[0], expr.value)
        case "log":
            return _logarithm(inner[0], h)
    return _function(expr, inner[0], h)


def _switched(expr: Expr, h: fmpq) -> Envelope:
    switch, then, otherwise = expr.args
    if sign := envelope(switch, h).sign:
        return envelope(then if sign > 0 else otherwise, h)
    # It is one branch times 0 or 1, plus the other times 1 or 0.
    f, g = envelope(then, h), envelope(otherwise, h)
    return _sum(replace(f, size=f.size.union(0)), replace(g, size=g.size.union(0)), h)


def _power(f: Envelope, p: fmpq) -> Envelope:
    return Envelope(real_power(f.size, p), f.power * p, f.rate * p, f.order)


def _times(f: Envelope, factor: arb) -> Envelope:
    return replace(f, size=f.size * factor)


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


def _function(expr: Expr, v: Envelope, h: fmpq) -> Envelope:
    """The envelope of a function, from that of its argument."""
    function = node(expr.op, X, *expr.args[1:])
    with suppress(NoFormError):
        if (values := enclose(function, v.values(h))).is_finite():
            return Envelope(values)
    if v.sign > 0:
        with suppress(NoFormError):
            return _at_infinity(function, v, h)
        with suppress(NoFormError):
            return _at_zero(function, v)
    if expr.op == "hyp0f1" and v.sign < 0:  # DLMF 10.14.4
        return Envelope(between(-1, 1) * arb(expr.order + 1).rgamma())
    if expr.op not in _BOUNDS:
        raise NoFormError
    return Envelope(between(*_BOUNDS[expr.op]))


def _at_infinity(function: Expr, v: Envelope, h: fmpq) -> Envelope:
    """For an argument with a positive lower bound."""
    least = (1 / _power(v, fmpq(-1)).values(h).upper()).lower()
    if not least > 0:
        raise NoFormError

    def at_most(size: arb, rate: arb, power: fmpq) -> Envelope:
        """0 ≤ f ≤ size·exp(rate·v^power)."""
        return _times(_exponential_of(_times(_power(v, power), rate), h), arb(0).union(size))

    match function.op:
        case "erfc":
            return at_most(arb(1), arb(-1), fmpq(2))
        case "erfcx":  # DLMF 7.12.1
            factor = arb(1).union(1 / (1 + 1 / (2 * least * least)))
            return _times(_power(v, fmpq(-1)), factor / arb.pi().sqrt())
        case "besselk" | "expint":  # exp(v) f(v) is a Laplace transform, so it decreases
            return at_most(enclose(function, least) * least.exp(), arb(-1), fmpq(1))
        case "airyai":  # DLMF 9.7.15
            return at_most(1 / least.root(4), arb(-2) / 3, fmpq(3, 2))
        case "hyp0f1":  # DLMF 10.14.4
            return at_most(arb(function.order + 1).rgamma(), arb(2), HALF)
        case "rgamma" if least > 1:  # Euler's integral from A on gives Γ(v) ≥ A^(v-1) exp(-A)
            return at_most(least * least.exp(), -least.log(), fmpq(1))
        case "zeta" if least > 1:
            return Envelope(arb(1).union(least.zeta()))
    raise NoFormError


def _at_zero(function: Expr, v: Envelope) -> Envelope:
    """Bounds for every positive argument, which are sharp as it falls to 0."""
    if function.op == "besselk":  # v^ν K decreases from 2^(ν-1) Γ(ν), and K increases with ν
        order = max(function.order, _LOG_ORDER)
        size = real_power(arb(2), order - 1) * arb(order).gamma()
        return _times(_power(v, -order), arb(0).union(size))
    if function.op == "expint" and function.order > 1:
        return Envelope(between(0, 1 / (function.order - 1)))
    if function.op == "expint":  # E_p ≤ Γ(1-p) v^(p-1) for p < 1, and E_p decreases with p
        gap = max(1 - function.order, _LOG_ORDER)
        return _times(_power(v, -gap), arb(0).union(arb(gap).gamma()))
    raise NoFormError

"""Recognising a piece of a density as a sum of polynomials times kernels of the table."""

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import product

from flint import arb, fmpq, fmpq_poly

from certquad.errors import InputError
from certquad.moments.density import kernels
from certquad.moments.density.algebra import NoFormError, as_polynomial, centres_in, substitute
from certquad.moments.density.evaluation import constant_value
from certquad.moments.density.expression import (
    ONE,
    ZERO,
    Expr,
    X,
    exp,
    log,
    multiply,
    number,
    split_coefficient,
)
from certquad.moments.density.kernels import Kernel
from certquad.moments.density.pieces import Piece
from certquad.moments.shifting import shift_balls, shift_exact

MOST_TERMS = 200
STEEPEST = 1000
"""The bound on n and 1/n in u^n, since 1/n is the cost of one moment."""

Terms = dict[tuple[Expr, Expr], fmpq_poly]
"""The sum of constant · rest · polynomial, keyed by (constant, rest)."""
Powers = dict[tuple[fmpq, int], Expr]
"""The sum of constant · u^a log^m u, keyed by (a, m)."""


@dataclass(frozen=True)
class Summand:
    """constant · polynomial(v) · K(|v|) dv, where x = origin + scale·v."""

    constant: Expr
    polynomial: fmpq_poly
    kernel: Kernel
    origin: fmpq
    scale: fmpq
    side: int
    """The sign of v, or 0 for both signs."""

    @property
    def step(self) -> int:
        return 1 if self.side else 2

    def orders(self) -> int | None:
        """How many moments exist. None for all."""
        orders = self.kernel.orders()
        return None if orders is None else max(0, orders - self.polynomial.degree())

    def common_factor(self) -> Expr | None:
        """A constant of which every moment is a rational multiple, if there is one."""
        try:
            factor = self.kernel.common_factor(self.step)
            return None if factor is None else factor * self.constant
        except InputError:  # too large to write down
            return None

    def rationals(self, count: int, centre: fmpq) -> list[fmpq]:
        """The moments about the centre, divided by `common_factor`."""
        base = self.kernel.rationals(count + self.polynomial.degree(), self.step)
        moments = [
            sum((c * base[j] for j, c in self._combination(k)), fmpq(0)) * self.scale**k
            for k in range(count)
        ]
        return shift_exact(moments, self.origin - centre)

    def balls(self, count: int, centre: fmpq) -> list[arb]:
        """Enclosures of the moments about the centre, at the working precision."""
        base = self.kernel.balls(count + self.polynomial.degree(), self.step)
        factor, moments = constant_value(self.constant), []
        for k in range(count):
            moments.append(sum((c * base[j] for j, c in self._combination(k)), arb(0)) * factor)
            factor *= self.scale
        return shift_balls(moments, self.origin - centre)

    def _combination(self, k: int) -> list[tuple[int, fmpq]]:
        """The kernel's moments that make up ∫ v^k polynomial(v) K(|v|) dv, with coefficients."""
        terms = enumerate(self.polynomial.coeffs(), k)
        if self.side:
            return [(j, c * self.side**j) for j, c in terms]
        return [(j, 2 * c) for j, c in terms if j % 2 == 0]


def closed_form(piece: Piece) -> list[Summand] | None:
    """Summands that add up to the piece and are each integrable, if the table has them."""
    try:
        summands = [
            summand
            for (constant, rest), polynomial in _expand(piece.expr).items()
            for summand in _match(constant, polynomial, replace(piece, expr=rest))
        ]
    except (NoFormError, InputError):
        return None
    # Heavy tails on one side might cancel, and then more moments exist than these could give.
    heavy = Counter(summand.side for summand in summands if summand.orders() is not None)
    return None if any(count > 1 for count in heavy.values()) else summands


def join_halves(summands: list[Summand]) -> list[Summand]:
    """Make one summand of two that share a kernel, so that its odd moments cancel exactly."""
    joined: list[Summand] = []
    for summand in summands:
        twin = replace(summand, side=-summand.side)
        if summand.side and twin in joined:
            joined[joined.index(twin)] = replace(summand, side=0)
        else:
            joined.append(summand)
    return joined


def _expand(expr: Expr) -> Terms:
    if (polynomial := as_polynomial(expr)) is not None:
        return _collect([(ONE, ONE, polynomial)])
    if expr.is_constant:
        return _collect([(expr, ONE, fmpq_poly([1]))])
    if expr.op == "add":
        return _collect([(*key, p) for arg in expr.args for key, p in _expand(arg).items()])
    factors = _repeated_factors(expr)
    if not factors:
        return {(ONE, expr): fmpq_poly([1])}
    terms = _expand(ONE)
    for factor in factors:
        pairs = product(terms.items(), _expand(factor).items())
        terms = _collect([(c * d, r * s, p * q) for ((c, r), p), ((d, s), q) in pairs])
    return terms


def _repeated_factors(expr: Expr) -> tuple[Expr, ...]:
    """The factors of a product or of a small whole power; else nothing."""
    if expr.op == "pow" and expr.value.q == 1 and 0 < expr.value <= 40:
        return expr.args * int(expr.value.p)
    return expr.args if expr.op == "mul" else ()


def _collect(items: list[tuple[Expr, Expr, fmpq_poly]]) -> Terms:
    if len(items) > MOST_TERMS:
        raise NoFormError
    terms: Terms = {}
    for constant, rest, polynomial in items:
        coefficient, constant = split_coefficient(constant)
        terms[constant, rest] = terms.get((constant, rest), fmpq_poly()) + polynomial * coefficient
    return {key: polynomial for key, polynomial in terms.items() if not polynomial.is_zero()}


def _match(constant: Expr, polynomial: fmpq_poly, piece: Piece) -> list[Summand]:
    ends = [end for end in (piece.a, piece.b) if end is not None]
    for origin in dict.fromkeys(ends + centres_in(piece.expr)):
        try:
            return [
                summand
                for half in piece.cut([origin])
                for summand in _match_half(constant, polynomial, half, origin)
            ]
        except NoFormError:
            continue
    raise NoFormError


def _match_half(constant: Expr, polynomial: fmpq_poly, half: Piece, origin: fmpq) -> list[Summand]:
    """Put x = origin ± scale·u, so that u runs over (lower, 1), (1, ∞) or (0, ∞)."""
    side = 1 if half.middle > origin else -1
    near, far = (half.a, half.b) if side > 0 else (half.b, half.a)
    lower = fmpq(0) if near is None else abs(near - origin)
    scale = abs(far - origin) if far is not None else lower if lower != 0 else fmpq(1)
    polynomial = polynomial(fmpq_poly([origin, scale]))
    order = next(j for j, c in enumerate(polynomial.coeffs()) if c != 0)
    polynomial = polynomial.right_shift(order) * side**order * scale
    expr = substitute(half.expr, X * (side * scale) + origin) * X**order
    summands = [
        Summand(constant * factor, polynomial, kernel, origin, scale, side)
        for factor, kernel in _kernels(expr, lower / scale, None if far is None else fmpq(1))
    ]
    if any(summand.orders() == 0 for summand in summands):
        raise NoFormError
    return summands


def _kernels(expr: Expr, lower: fmpq, upper: fmpq | None) -> list[tuple[Expr, Kernel]]:
    """The formula in u as a sum of constants times kernels."""
    whole_line = lower == 0 and upper is None
    try:
        powers = _powers(expr)
    except NoFormError:
        pass
    else:
        if whole_line:
            raise NoFormError
        end = None if upper is None else lower
        return [(c, kernels.PowerLog(a, m, end)) for (a, m), c in powers.items()]
    for factor in expr.factors:
        if whole_line and factor.op in kernels.MELLIN_TRANSFORMS and not factor.is_constant:
            return _mellin_kernels(factor, expr / factor)
    shape = _shape(expr)
    exponent = {key: -c for key, c in _powers(shape.exponent).items()}
    constant = shape.constant * exp(-exponent.pop((fmpq(0), 0), ZERO))
    if not shape.binomials:
        return [(constant, _exponential_kernel(shape.alpha, exponent, lower, upper))]
    if len(shape.binomials) == 1 and not exponent and lower == 0:
        (((c, n), power),) = shape.binomials.items()
        if upper is not None and c == -ONE:
            return [(constant, kernels.beta(shape.alpha, _moderate(n), power))]
        if upper is None and constant_value(c) > 0:
            return [(constant, kernels.beta_prime(shape.alpha, c, _moderate(n), power))]
    raise NoFormError


def _mellin_kernels(function: Expr, others: Expr) -> list[tuple[Expr, Kernel]]:
    """The kernels u^alpha f(c u^n) of a special function f times a sum of powers."""
    argument, powers = _powers(function.args[0]), _powers(others)
    if len(argument) != 1 or any(m for _, m in [*argument, *powers]):
        raise NoFormError
    (((n, _), c),) = argument.items()
    if not constant_value(c) > 0:
        raise NoFormError
    return [
        (d, kernels.mellin(function, alpha, c, _moderate(n))) for (alpha, _), d in powers.items()
    ]


def _exponential_kernel(alpha: fmpq, decay: Powers, lower: fmpq, upper: fmpq | None) -> Kernel:
    """The kernel u^alpha exp(-decay)."""
    whole_line = lower == 0 and upper is None
    square, linear = (fmpq(0), 2), (fmpq(0), 1)
    if set(decay) - {linear} == {square} and constant_value(decay[square]) > 0:
        return kernels.LogGaussian(alpha, decay[square], -decay.get(linear, ZERO), lower, upper)
    if len(decay) == 1:
        (((n, m), c),) = decay.items()
        decays, grows = constant_value(c) > 0, constant_value(c) < 0
        if m == 0 and whole_line and decays:
            return kernels.stretched_exponential(alpha, c, _moderate(n))
        if m == 0 and n > 0 and alpha > -1 and (decays or (grows and upper is not None)):
            return kernels.TruncatedExponential(alpha, c, _moderate(n), lower, upper)
    raise NoFormError


def _moderate(n: fmpq) -> fmpq:
    if not fmpq(1, STEEPEST) <= abs(n) <= STEEPEST:
        raise NoFormError
    return n


def _powers(expr: Expr) -> Powers:
    """The formula, for u > 0, as a finite sum of constants times u^a log^m u."""
    if expr.is_constant or expr == X:
        return _summed([((fmpq(0), 0), expr) if expr.is_constant else ((fmpq(1), 0), ONE)])
    if expr.op == "add":
        return _summed([item for arg in expr.args for item in _powers(arg).items()])
    if factors := _repeated_factors(expr):
        result = _powers(ONE)
        for factor in factors:
            pairs = product(result.items(), _powers(factor).items())
            result = _summed([((a + b, m + n), c * d) for ((a, m), c), ((b, n), d) in pairs])
        return result
    if expr.op in ("pow", "log") and len(inner := _powers(expr.args[0])) == 1:
        (((a, m), c),) = inner.items()
        if m == 0 and expr.op == "pow":
            return {(a * expr.value, 0): _real_power(c, expr.value)}
        if m == 0 and constant_value(c) > 0:
            return _summed([((fmpq(0), 0), log(c)), ((fmpq(0), 1), number(a))])
    raise NoFormError


def _summed(items: list[tuple[tuple[fmpq, int], Expr]]) -> Powers:
    if len(items) > MOST_TERMS:
        raise NoFormError
    total: Powers = {}
    for key, c in items:
        total[key] = total.get(key, ZERO) + c
    return {key: c for key, c in total.items() if c != ZERO}


def _real_power(constant: Expr, exponent: fmpq) -> Expr:
    value = constant_value(constant)
    if not (value > 0 or (value < 0 and exponent.q == 1)):
        raise NoFormError
    return constant**exponent


@dataclass(frozen=True)
class _Shape:
    """constant · u^alpha · exp(exponent) · ∏ (1 + c u^n)^power, where each bracket is positive."""

    constant: Expr = ONE
    alpha: fmpq = field(default_factory=fmpq)
    exponent: Expr = ZERO
    binomials: dict[tuple[Expr, fmpq], fmpq] = field(default_factory=dict)


def _shape(expr: Expr) -> _Shape:
    if expr.op == "exp":
        return _Shape(exponent=expr.args[0])
    if expr.op in ("mul", "pow") and not expr.is_constant:
        power = expr.value if expr.op == "pow" else fmpq(1)
        parts = [_shape(arg) for arg in expr.args]
        binomials: dict[tuple[Expr, fmpq], fmpq] = {}
        for key, share in (item for part in parts for item in part.binomials.items()):
            binomials[key] = binomials.get(key, fmpq(0)) + share * power
        return _Shape(
            _real_power(multiply(*(part.constant for part in parts)), power),
            sum((part.alpha for part in parts), fmpq(0)) * power,
            sum((part.exponent for part in parts), ZERO) * power,
            binomials,
        )
    terms = sorted(_powers(expr).items())
    if len(terms) not in (1, 2) or any(m for (_, m), _ in terms):
        raise NoFormError
    (alpha, _), first = terms[0]
    binomials = {(c * _real_power(first, fmpq(-1)), a - alpha): fmpq(1) for (a, _), c in terms[1:]}
    return _Shape(first, alpha, ZERO, binomials)

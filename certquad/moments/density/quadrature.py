"""Moments over a bounded interval, by Arb's rigorous integrator."""

from collections.abc import Iterator

from flint import acb, arb, ctx, fmpq

from certquad.errors import UndecidedError
from certquad.files import interrupts_deferred
from certquad.moments.density.algebra import rebuilt, subtrees
from certquad.moments.density.evaluation import NAN, between, enclose, steps_of
from certquad.moments.density.expression import ZERO, Expr
from certquad.moments.density.steps import spend

GUARD_BITS = 32
"""How far the tolerance stays above the working precision."""
_REMEMBERED_BITS = 2**26
_CALL_STEPS = 4
"""A call of the integrand costs so many products, even if its value is remembered."""


def goal() -> arb:
    """The relative tolerance at the working precision."""
    return arb(2) ** (GUARD_BITS - ctx.prec)


class Segment:
    """∫ density(s)·offset(s)^k ds from a to b, for one k after another.

    The integrator visits much the same points for every k, so their values are remembered. An
    instance therefore serves one working precision only.
    """

    def __init__(self, density: Expr, offset: Expr, a: fmpq, b: fmpq) -> None:
        self.density, self.offset, self.a, self.b = density, offset, a, b
        self._values: dict[object, tuple[int, acb, acb]] = {}
        """For each ball s: some j, density(s)·offset(s)^j, and offset(s)."""

    def moment(self, k: int, tolerance: arb) -> arb:
        """An enclosure, which is wide or NaN if the integrator ran out of steps."""
        if "if" in self.density.ops:  # a sliver around a kink
            s = between(self.a, self.b)
            power = enclose(self.offset, acb(s)) ** k
            return enclose(self.density, s) * power.real * (self.b - self.a)

        # `enclose` is finite on a complex ball only where the formula is analytic, so the same
        # answer serves for both values of Arb's flag.
        steps = 20_000 + 100 * ctx.prec
        with interrupts_deferred():  # python-flint cannot pass an exception out of the integrand
            integral = acb.integral(
                lambda s, analytic: self._within_the_limit(s, k),
                arb(self.a),
                arb(self.b),
                rel_tol=goal(),
                abs_tol=tolerance,
                eval_limit=steps,
                depth_limit=steps,
                use_heap=True,
            )
        spend(0)
        return integral.real

    def _within_the_limit(self, s: acb, k: int) -> acb:
        try:
            spend(_CALL_STEPS * steps_of("mul"))
            return self._integrand(s, k)
        except UndecidedError:  # the steps are spent, as `moment` says once Arb has returned
            return acb(NAN)

    def _integrand(self, s: acb, k: int) -> acb:
        if not s.is_finite():
            return acb(NAN)
        x, y = s.real, s.imag
        is_real = y.is_zero()
        key = (x.mid().man_exp(), x.rad().man_exp(), is_real or y.repr())
        known = self._values.get(key)
        if known is None or known[0] > k:
            if len(self._values) * ctx.prec >= _REMEMBERED_BITS:
                self._values.clear()
            spend(ctx.prec**2 >> 14)  # what Arb takes to compute a new node of its own rule
            known = self._values[key] = 0, enclose(self.density, s), enclose(self.offset, s)
        j, value, offset = known
        if not value.is_finite():
            return acb(NAN)
        value *= offset if k - j == 1 else offset ** (k - j)
        if is_real:  # a chain of products would inflate a complex box
            self._values[key] = k, value, offset
        return value


def segments(density: Expr, offset: Expr, a: fmpq, b: fmpq) -> list[Segment]:
    """Segments that cover [a, b]: first those with no switch, then slivers about the kinks."""
    parts = [Segment(expr, offset, c, d) for expr, c, d in _branches(density, a, b) if expr != ZERO]
    return sorted(parts, key=lambda part: "if" in part.density.ops)


def _branches(expr: Expr, a: fmpq, b: fmpq) -> Iterator[tuple[Expr, fmpq, fmpq]]:
    innermost = next((part for part in subtrees(expr) if part.op == "if"), None)
    if innermost is None:
        yield expr, a, b
        return
    switch = innermost.args[0]
    for sign, c, d in _sign_runs(switch, a, b):
        if sign:
            yield from _branches(_taken(expr, switch, sign), c, d)
        else:
            yield expr, c, d


def _taken(expr: Expr, switch: Expr, sign: int) -> Expr:
    if "if" not in expr.ops:
        return expr
    if expr.op == "if" and expr.args[0] == switch:
        return _taken(expr.args[1 if sign > 0 else 2], switch, sign)
    return rebuilt(expr, lambda arg: _taken(arg, switch, sign))


def _sign_runs(switch: Expr, a: fmpq, b: fmpq) -> list[tuple[int, fmpq, fmpq]]:
    """Intervals on which the switch is > 0 (1) or ≤ 0 (-1), and slivers between them (0)."""
    runs: list[tuple[int, fmpq, fmpq]] = []
    pending, thinnest = [(a, b)], max(abs(a), abs(b)) / 2 ** (ctx.prec - GUARD_BITS // 2)
    for _ in range(200 * ctx.prec):
        if not pending:
            return runs
        c, d = pending.pop()
        value = enclose(switch, between(c, d))
        sign = 1 if value > 0 else -1 if value <= 0 else 0
        if not sign and d - c > thinnest:
            pending += [((c + d) / 2, d), (c, (c + d) / 2)]
        else:
            runs.append((sign, runs.pop()[1] if runs and runs[-1][0] == sign else c, d))
    raise UndecidedError("its kinks could not be told apart")

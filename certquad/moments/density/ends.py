"""Moments over the part of a piece next to a singular or infinite end."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from math import lcm, perm

from flint import acb, arb, arb_poly, ctx, fmpq

from certquad.errors import InputError, UndecidedError
from certquad.moments.density.algebra import NoFormError, exponent_of, rebuilt, substitute, subtrees
from certquad.moments.density.evaluation import between, disc, enclose, real_power
from certquad.moments.density.expression import Expr, X, add, exp, log, number
from certquad.moments.density.growth import REACHES, envelope, far_form, settle
from certquad.moments.density.pieces import Chart
from certquad.moments.density.quadrature import Segment, goal, segments
from certquad.moments.density.series import LocalForm, local_form
from certquad.moments.shifting import shift_balls

Moments = Callable[[int, arb], arb]
"""From k and an absolute tolerance to an enclosure of a moment."""

MOST_RAMIFIED = 30
_SHRINK_BITS = 3
"""A series is used on a disc 2^3 times smaller than the one on which it is bounded."""
_LOG_2 = log(number(2))
_T_OF_S = exp(-X * _LOG_2)


@dataclass(frozen=True)
class End:
    """The density between an end and the cut of a chart."""

    chart: Chart
    orders: int | None
    """How many moments are proved to exist. None for all."""
    diverges: bool
    """Whether the next moment is proved not to exist."""

    def prepare(self, count: int, centre: fmpq) -> Moments:
        """The moments about the centre, at the working precision."""
        raise NotImplementedError


def singular_end(density: Expr, chart: Chart) -> End:
    """A way to integrate up to the end: a series if there is one, else a bound on the last bit."""
    local, doubtful = substitute(density, chart.x), None
    for end in _ways(local, chart):
        if isinstance(end, _SeriesEnd) or (end and (end.orders is None or end.diverges)):
            return end
        doubtful = doubtful or end
    if doubtful:
        return doubtful
    raise UndecidedError(f"no closed form is known, and no bound near {chart.end} was found")


def _ways(local: Expr, chart: Chart) -> Iterator[End | None]:
    """The methods, from the cheapest."""
    plain = _near_zero(local, chart, settle)
    if plain:
        yield _series_end(*plain)
    if far := _near_zero(local, chart, lambda expr, h: far_form(settle(expr, h), h)):
        yield _bounded_end(*far)
    if plain and plain != far:
        yield _bounded_end(*plain)
    yield _bounded_end(local, chart)
    yield _logarithmic_end(local, chart)


def _near_zero(
    local: Expr, chart: Chart, rewrite: Callable[[Expr, fmpq], Expr]
) -> tuple[Expr, Chart] | None:
    """The rewritten formula on the widest chart for which the rewriting works."""
    for h in REACHES:
        with suppress(NoFormError):
            return substitute(rewrite(local, h), X * h), chart.narrowed(h)
    return None


def _existing(power: fmpq, q: int) -> int | None:
    """How many k make t^power·t^(q(k + 1) - 1) integrable at 0. None for all."""
    if q > 0:
        return None if power + q > 0 else 0
    return max(0, int((power / -q - 1).ceil()))


@dataclass(frozen=True)
class _SeriesEnd(End):
    """The density is the sum of s^a log^m s · g(s) over the form, at s = radius·t."""

    form: LocalForm
    radius: fmpq

    def prepare(self, count: int, centre: fmpq) -> Moments:
        step, q = self.chart.step, self.chart.q
        sums = [arb(0)] * count
        for (a, m), g in self.form.items():
            terms = _series_moments(g, a, m, self.radius, q, count)
            sums = [x + y for x, y in zip(sums, terms, strict=True)]
        about_origin = [x * abs(step * q) * arb(step) ** k for k, x in enumerate(sums)]
        moments = shift_balls(about_origin, self.chart.origin - centre)
        return lambda k, tolerance: moments[k]


def _series_end(local: Expr, chart: Chart) -> End | None:
    """Roots inside other functions, as in exp(sqrt(t)), need t = s^q for a suitable q."""
    roots = lcm(*(int(v.value.q) for v in subtrees(local) if v.op == "pow" and not v.is_constant))
    for q in (q for q in range(1, MOST_RAMIFIED + 1) if roots % q == 0):
        try:
            form = local_form(substitute(local, X**q))
            radius = _radius(form) / 2**_SHRINK_BITS
        except (NoFormError, InputError):
            continue
        a, m = min(form, key=lambda key: (key[0], -key[1]), default=(fmpq(0), 0))
        diverges = bool(form) and not enclose(form[a, m], arb(0)).contains(0)
        ramified = replace(chart, q=chart.q * q).narrowed(radius)
        return _SeriesEnd(
            ramified, _existing(a, ramified.q) if form else None, diverges, form, radius
        )
    return None


def _radius(form: LocalForm) -> fmpq:
    """The radius of a disc on which every g is analytic, and not far larger than at 0."""
    for h in (fmpq(1), *REACHES):
        pairs = [(enclose(g, disc(h)), enclose(g, arb(0))) for g in form.values()]
        if all(box.is_finite() and (at.contains(0) or abs(box / at) < 2**16) for box, at in pairs):
            return h
    raise NoFormError


def _taylor(g: Expr, radius: fmpq) -> tuple[list[arb], arb]:
    """A polynomial that is within the returned error of g(radius·t) for |t| ≤ 1.

    Interpolation at n roots of unity folds each Taylor coefficient past n onto an earlier one.
    By Cauchy's estimate those coefficients sum to at most M·θ^n/(1 - θ), and they count twice.
    """
    n, theta = ctx.prec // _SHRINK_BITS + 1, fmpq(1, 2**_SHRINK_BITS)
    largest = abs(enclose(g, disc(radius / theta)))
    turns = (arb.sin_cos_pi_fmpq(fmpq(2 * j, n)) for j in range(n // 2 + 1))
    values = [enclose(g, acb(cos * radius, sin * radius)) for sin, cos in turns]
    values += [values[n - j].conjugate() for j in range(len(values), n)]  # g is real on the axis
    coefficients = [c.real / n for c in acb.dft(values)]
    return coefficients, largest * (2 * theta**n / (1 - theta)) * between(-1, 1)


def _series_moments(g: Expr, a: fmpq, m: int, radius: fmpq, q: int, count: int) -> list[arb]:
    """∫ s^a log^m s · g(s) · t^(q(k + 1) - 1) dt over (0, 1), where s = radius·t."""
    coefficients, error = _taylor(g, radius)
    log_radius, n = arb(radius).log(), len(coefficients)
    weights = [(-1) ** i * perm(m, i) * log_radius ** (m - i) for i in range(m + 1)]
    first, last = sorted((q, q * count))
    integrals = [  # of t^(e - 1) log^m s, which has one sign, as the bound on the error needs
        sum((w / (a + j) ** (i + 1) for i, w in enumerate(weights)), arb(0))
        for j in range(first, last + n)
    ]
    sums = arb_poly(integrals) * arb_poly(coefficients[::-1])
    places, scale = (q * (k + 1) - first for k in range(count)), real_power(arb(radius), a)
    return [scale * (sums[j + n - 1] + error * integrals[j]) for j in places]


@dataclass(frozen=True)
class _BoundedEnd(End):
    """Arb integrates in s = -log2 t until an envelope shows that the rest is negligible."""

    local: Expr

    def prepare(self, count: int, centre: fmpq) -> Moments:
        density = substitute(_largest_out(self.local) * X**self.chart.q, _T_OF_S)
        density *= _LOG_2 * abs(self.chart.step)
        offset = substitute(self.chart.x, _T_OF_S) - centre
        stages: dict[int, list[Segment]] = {}

        def moment(k: int, tolerance: arb) -> arb:
            total, s = arb(0), 1
            while s <= 256 * ctx.prec:
                if s not in stages:
                    stages[s] = segments(
                        self._beyond(s // 2) or density, offset, fmpq(s // 2), fmpq(s)
                    )
                for segment in stages[s]:
                    total += segment.moment(k, tolerance)
                    tolerance = tolerance.max(total.abs_lower() * goal()).upper()
                if not total.rad() * goal().sqrt() <= tolerance:
                    break  # Arb gave up, and would again at every later stage
                rest = self._rest(k, centre, s)
                if rest <= tolerance:
                    return total + rest * between(-1, 1)
                s *= 2
            return arb.nan()

        return moment

    def _beyond(self, s: int) -> Expr | None:
        """A better formula for the integrand from this s on, if there is one."""
        return None

    def _reach(self, centre: fmpq) -> arb:
        """|x - centre| is at most this, times 1/t at an infinite end."""
        return arb(abs(self.chart.origin - centre) + abs(self.chart.step))

    def _rest(self, k: int, centre: fmpq, s: int) -> arb:
        """A bound on the integral of |(x - centre)^k·density| over t in (0, 2^-s]."""
        chart, h, reach = self.chart, fmpq(1, 2**s), self._reach(centre)
        try:
            f = envelope(self.local, h)
            f = replace(f, power=f.power + chart.q - 1 + min(chart.q, 0) * k)
            if f.order != 0:
                return abs(f.values(h) * h * chart.step) * reach**k
        except NoFormError:
            return arb.nan()
        if f.power <= -1:
            return arb.nan()
        return abs(f.size * real_power(arb(h), f.power + 1) / (f.power + 1) * chart.step) * reach**k


@dataclass(frozen=True)
class _LogarithmicEnd(_BoundedEnd):
    """The same with an envelope in u = 1/s, which sees a decay such as that of exp(-log² t)."""

    far: Expr
    """The integrand in s, as a formula in u that holds for u ≤ h."""
    h: fmpq

    def _beyond(self, s: int) -> Expr | None:
        return substitute(_largest_out(self.far), X**-1) if s * self.h >= 1 else None

    def _rest(self, k: int, centre: fmpq, s: int) -> arb:
        u = fmpq(1, s)
        if u > self.h:
            return arb.nan()
        growth = exp(_LOG_2 / X * (-k * min(self.chart.q, 0)))
        try:  # ds = du/u²
            return (
                abs(envelope(self.far * growth / X**2, u).values(u)) * u * self._reach(centre) ** k
            )
        except NoFormError:
            return arb.nan()


def _logarithmic_end(local: Expr, chart: Chart) -> End | None:
    """An end at which every moment exists, since the integrand falls fast enough in s."""
    try:
        in_u = substitute(local * X**chart.q, substitute(_T_OF_S, X**-1)) * _LOG_2 * abs(chart.step)
    except InputError:
        return None
    for h in REACHES[:7]:  # from s = 4096 on, Arb would not arrive there
        with suppress(NoFormError, InputError):
            far = far_form(settle(in_u, h), h)
            f = envelope(far, h)
            if f.rate < 0 and (chart.q > 0 or f.order > 1):  # x^k is exp(c/u) at an infinite end
                return _LogarithmicEnd(chart, None, False, local, far, h)
    return None


def _largest_out(local: Expr) -> Expr:
    """The same function, with the largest exponential taken out of each sum.

    Arb can bound 1/(1 + exp(-2x)) on far wider boxes than 1/(exp(x) + exp(-x)).
    """
    if local.is_constant or "exp" not in local.ops:
        return local
    local = rebuilt(local, _largest_out)
    if local.op != "add":
        return local
    largest = max(map(exponent_of, local.args), key=lambda v: enclose(v, arb(1) / 1024).mid())
    return exp(largest) * add(*(term * exp(-largest) for term in local.args))


def _bounded_end(local: Expr, chart: Chart) -> End | None:
    doubtful = None
    for h in REACHES:
        try:
            f = envelope(local, h)
        except (NoFormError, InputError):
            continue
        orders = _existing(f.power, chart.q) if f.order == 0 else None if f.rate < 0 else 0
        diverges = f.sign != 0 and (f.order == 0 or f.rate > 0)
        end = _BoundedEnd(chart.narrowed(h), orders, diverges, substitute(local, X * h))
        if orders is None or diverges:
            return end
        doubtful = doubtful or (end if orders else None)
    return doubtful

"""The roots of a classical orthogonal polynomial in O(n) steps, by its differential equation.

The value and slope of G pass from one root to the next through Taylor series, as in Glaser, Liu
and Rokhlin, SIAM J. Sci. Comput. 29 (2007). Here the series have proved remainders.
"""

from dataclasses import dataclass
from itertools import pairwise

from flint import arb, arb_poly, ctx

from certquad import progress
from certquad.construct.approx_roots import Tridiagonal, approx_eigenvalues
from certquad.construct.polynomials import blurred
from certquad.moments.three_term import ThreeTerm, classical_recurrence
from certquad.moments.weight import Pearson
from certquad.numerics.balls import TooWideError, magnitude, precision, to_ball

_TERMS_AT_ONCE = 8  # between two looks at their size
_NEAR = 2.0**-36
"""Of the span of the roots. Float64 cannot place a root that is nearer than this to an end."""


def enclose_roots_and_slopes(equation: Pearson, n: int) -> tuple[list[arb], list[arb]]:
    """Ascending balls around the n >= 2 roots, and one multiple of |G'| at each.

    They lose few bits of the working precision. Raises TooWideError if it does not suffice.
    """
    bits, march = ctx.prec, _March(equation, n)
    with precision(bits + 2 * n):  # balls grow by up to 1 + √2 in each step of the recurrence
        recurrence = ThreeTerm(blurred(classical_recurrence(equation, 2 * n).coefficients))
        matrix = Tridiagonal([a.mid() for a in recurrence.alphas], recurrence.betas[1:])
        is_symmetric, middle = recurrence.is_symmetric(), n // 2
        starts = [x.mid() for x in approx_eigenvalues(matrix, bits)]
        if is_symmetric and n % 2:
            starts[middle] = arb(0)
        for i in (0, -1):
            if march.is_near_an_end(starts[i], (starts[-1] - starts[0]) * _NEAR):
                starts[i] = _approx_root(recurrence, starts[i], bits * 3 // 4)
        value, slope = _value_and_slope(recurrence, starts[middle])
    upper = march.through(starts[middle:], +value, +slope)
    if is_symmetric:
        lower = [(x.neg(exact=True), size) for x, size in upper[n % 2 :]]
    else:
        lower = march.through(starts[middle::-1], +value, +slope)[1:]
    roots, slopes = map(list, zip(*reversed(lower), *upper, strict=True))
    if not all(left < right for left, right in pairwise(roots)):
        raise TooWideError("two nodes are too close to tell apart")
    return roots, slopes


def _value_and_slope(recurrence: ThreeTerm[arb], x: arb) -> tuple[arb, arb]:
    """Of the last polynomial."""
    value, slope, value_before, slope_before = arb(1), arb(0), arb(0), arb(0)
    for alpha, beta in zip(recurrence.alphas, recurrence.betas, strict=True):
        factor = x - alpha
        slope, slope_before = factor * slope + value - beta * slope_before, slope
        value, value_before = factor * value - beta * value_before, value
    return value, slope


def _approx_root(recurrence: ThreeTerm[arb], x: arb, bits: int) -> arb:
    """The root near x to so many bits, by Newton's method."""
    for _ in range(bits.bit_length()):
        value, slope = _value_and_slope(recurrence, x)
        with precision(bits):
            x = (x - value / slope).mid()
    return x


@dataclass(frozen=True)
class _Series:
    """Two solutions as polynomials in z = (s - centre) / step, which start with 1 and with z.

    For |z| <= 1, each solution and its derivative are within `error` of these.
    """

    step: arb
    even: arb_poly
    odd: arb_poly
    error: arb

    def advance(self, value: arb, slope: arb) -> tuple[arb, arb]:
        """The value and the slope one step further.

        Between two roots this matrix is nearly triangular, so the balls do not inflate.
        """
        rise, one, blur = slope * self.step, arb(1), arb(0, self.error)
        even, odd = self.even.derivative()(one) + blur, self.odd.derivative()(one) + blur
        further = value * (self.even(one) + blur) + rise * (self.odd(one) + blur)
        return further, (value * even + rise * odd) / self.step

    def root(self, value: arb, slope: arb) -> tuple[arb, arb]:
        """The offset of the root near the centre, and the slope there, by interval Newton."""
        rise = slope * self.step
        G = self.even * value + self.odd * rise
        derivative, blur = G.derivative(), arb(0, self.error * (abs(value) + abs(rise)))
        if value.is_zero():
            return value, slope
        z = arb(0)
        for _ in range(ctx.prec.bit_length() + 4):
            correction = (G(z) + blur) / (derivative(z) + blur)
            if correction.contains(0):
                break
            z = (z - correction.mid()).mid()
        around = z + arb(0, 2 * correction.abs_upper())
        there = derivative(around) + blur
        if not (abs(around) < 1 and abs(G(z) + blur) < abs(there) * 2 * correction.abs_upper()):
            raise TooWideError("Newton's method does not settle on a node")
        return around * self.step, there / self.step


class _March:
    """The equation σ G'' + τ G' + λ G = 0 of the polynomial of degree n."""

    def __init__(self, equation: Pearson, n: int) -> None:
        self.s0, self.s1, self.s2, self.t0, self.t1 = map(to_ball, (*equation.sigma, *equation.tau))
        self.n, self._factors = n, list[tuple[arb, arb, arb]]()
        self.eigenvalue = -n * (self.t1 + (n - 1) * self.s2)

    def through(self, starts: list[arb], value: arb, slope: arb) -> list[tuple[arb, arb]]:
        """The root near each start and |G'| there, from G and G' at the first start."""
        found = []
        for i, (start, goal) in enumerate(zip(starts, [*starts[1:], None], strict=True)):
            progress.report("nodes", i, len(starts))
            series = self._series(start, self._end(start) if goal is None else goal)
            offset, there = series.root(value, slope)
            found.append((start + offset, abs(there)))
            centre = start
            while goal is not None:
                value, slope = series.advance(value, slope)
                if (centre := centre + series.step) == goal:
                    break
                if not centre.is_exact():
                    raise TooWideError("the nodes are too far apart for this precision")
                series = self._series(centre, goal)
        return found

    def is_near_an_end(self, x: arb, distance: arb) -> bool:
        """Whether a root of σ may be about so near."""
        return not self._sigma(x) > abs(self.s1 + 2 * x * self.s2) * distance

    def _sigma(self, x: arb) -> arb:
        return self.s0 + x * (self.s1 + x * self.s2)

    def _end(self, start: arb) -> arb:
        """A goal for the series at the last root, on the scale at which G oscillates there."""
        scale = (self._sigma(start) / self.eigenvalue).sqrt()
        return (start + arb((1, magnitude(scale)))).mid()

    def _series(self, centre: arb, goal: arb) -> _Series:
        """The solutions for a step to the goal, or for a part of it if σ has a root nearby.

        Their terms obey c[k+2] = a c[k+1] + b c[k]. From an index K on which |a| + |b| <= 3/4, each
        pair is at most 3/4 of the pair before; so the rest of Σ k |c[k]| is at most 8 (K + 7) times
        the larger of c[K] and c[K+1].
        """
        sigma = self._sigma(centre)
        if not sigma > 0:
            raise TooWideError("a node cannot be told from an end of the support")
        step = (goal - centre).mid()
        while True:
            p, r = step * (self.s1 + 2 * centre * self.s2) / sigma, step * step / sigma
            if 4 * (abs(p) + abs(r * self.s2)) < 1:
                break
            with precision(8):  # a short step keeps the centres exact
                step = (step / 2).mid()
        q = step * (self.t0 + centre * self.t1) / sigma
        even, odd, small = [arb(1), arb(0)], [arb(0), arb(1)], arb((1, -ctx.prec))
        while True:
            for k in range(len(even) - 2, len(even) - 2 + _TERMS_AT_ONCE):
                of_p, of_q, of_r = self._factor(k)
                a, b = of_p * p + of_q * q, of_r * r
                even.append(a * even[-1] + b * even[-2])
                odd.append(a * odd[-1] + b * odd[-2])
            K = len(even) - 2
            last = max(c.abs_upper() for c in (*even[K:], *odd[K:]))
            # The parts of |a| + |b| in p and s2 are below 1/4, and these are the others.
            if last < small and 2 * (abs(q) + abs(r * self.t1) + abs(r * self.eigenvalue) / K) < K:
                error = (8 * (K + 7) * last).abs_upper()
                return _Series(step, arb_poly(even[:K]), arb_poly(odd[:K]), error)

    def _factor(self, k: int) -> tuple[arb, arb, arb]:
        """The parts of a and b that do not depend on the centre."""
        if k == len(self._factors):
            shift = (k - self.n) * (self.t1 + (k + self.n - 1) * self.s2)
            self._factors.append(
                (arb(-k) / (k + 2), arb(-1) / (k + 2), -shift / ((k + 1) * (k + 2)))
            )
        return self._factors[k]

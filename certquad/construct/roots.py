"""Proved enclosures of the roots of a real-rooted polynomial, by Newton's method."""

from itertools import pairwise

from flint import arb, arb_poly

from certquad import progress
from certquad.construct.polynomials import Evaluator, parity
from certquad.construct.weights import node_gaps
from certquad.numerics.balls import TooWideError, magnitude, precision

_SPARE_BITS = 48
"""Kept in each iterate beyond those that can be right, so that rounding does not slow Newton."""
_MOST_STEPS = 40
"""Each step should double the good bits, so this many mean that the start was too poor."""


def enclose_roots(G: arb_poly, starts: list[arb], accuracy: int, bits: int) -> list[arb]:
    """Disjoint ascending balls, one around each root, with about `accuracy` good bits.

    G must be proved to have only real roots. `starts` approximates all of them, ascending.
    """
    p = len(starts)
    with precision(bits):
        if p <= 1:
            return [-G[0] / G[1]] if p else []
        value, slope = Evaluator(G), Evaluator(G.derivative())
        xs = [x.mid() for x in starts]
        if G[0].is_zero():
            xs[min(range(p), key=lambda i: abs(xs[i]))] = arb(0)
        gaps = [right - left for left, right in pairwise(xs)]
        scales = [
            abs(x).max(left.min(right))
            for x, left, right in zip(xs, [gaps[0], *gaps], [*gaps, gaps[-1]], strict=True)
        ]
        mirrored = p // 2 if value.parity is not None else 0
        found = _newton(value, slope, xs[mirrored:], scales[mirrored:], p, accuracy)
        roots = [x.neg(exact=True) for x in reversed(found[len(found) - mirrored :])] + found
        if not all(left < right for left, right in pairwise(roots)):
            raise TooWideError("two nodes are too close to tell apart")
    return roots


def enclose_slopes(G: arb_poly, roots: list[arb]) -> list[arb]:
    """Balls around |G'| at the roots of G, all of which these disjoint ascending balls enclose.

    G' is taken at a midpoint y. With d = y - x_i, and over j != i,
        G'(y) = (1 + d Σ 1/(y - x_j)) ∏ (y - x_j)   and   G'(x_i) = ∏ (y - x_j) (1 - d/(y - x_j)).
    So if η = n × radius / gap is at most 1/8, their ratio is within 4 η of 1.
    """
    n, slope = len(roots), Evaluator(G.derivative())
    mirrored = 0 if parity(G) is None else n // 2
    upper, gaps = roots[mirrored:], node_gaps(roots)[mirrored:]
    found = []
    for x, gap, value in zip(upper, gaps, slope([x.mid() for x in upper]), strict=True):
        eta = n * x.rad() / gap
        if not 8 * eta < 1:
            raise TooWideError("the nodes are too coarse to enclose the weights")
        found.append(abs(value) * arb(1, 4 * eta.upper()))
    return found[len(found) - mirrored :][::-1] + found


def _newton(
    value: Evaluator, slope: Evaluator, xs: list[arb], scales: list[arb], p: int, accuracy: int
) -> list[arb]:
    """Since G'/G = Σ 1/(x - root), some root lies within p |G/G'| of any x."""
    tolerances = [arb((1, magnitude(scale) - accuracy)) for scale in scales]
    active = list(range(len(xs)))
    for step_number in range(_MOST_STEPS):
        progress.report("nodes", min(step_number, 4), 5)
        points = [xs[i] for i in active]
        steps = [g / d for g, d in zip(value(points), slope(points), strict=True)]
        unsettled = []
        # Short points make the evaluations cheap, so keep only the bits that can be right yet.
        with precision(min(accuracy, 64 << step_number + 1) + _SPARE_BITS):
            for i, step in zip(active, steps, strict=True):
                reach = p * step.abs_upper()
                if reach <= tolerances[i]:
                    xs[i] = arb(xs[i], reach)
                elif 2 * p * step.rad() < tolerances[i] or 4 * step.rad() < abs(step):
                    xs[i] = (xs[i] - step.mid()).mid()
                    unsettled.append(i)
                else:
                    raise TooWideError("the value of G at a node drowns in rounding error")
        if not (active := unsettled):
            return xs
    raise TooWideError("Newton's method does not settle on a node")

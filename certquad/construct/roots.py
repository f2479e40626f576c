"""Proved enclosures of the roots of a real-rooted polynomial, by Newton's method."""

from itertools import pairwise

from flint import arb, arb_poly

from certquad import progress
from certquad.construct.polynomials import Evaluator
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

"""Enclosures of the weights, in O(n²), from nodes that need only a few more digits than they do."""

from itertools import pairwise

from flint import arb, arb_poly

from certquad.construct.polynomials import Evaluator
from certquad.numerics.balls import TooWideError


def node_gaps(nodes: list[arb]) -> list[arb]:
    """For ascending nodes, a lower bound on the distance from each ball to the nearest other."""
    if len(nodes) == 1:
        return [nodes[0].abs_upper() + 1]  # any bound is true, and this one asks for no more digits
    gaps = [(right - left).lower() for left, right in pairwise(nodes)]
    if not all(gap > 0 for gap in gaps):
        raise TooWideError("a new node cannot be told from an old one")
    return [x.min(y) for x, y in pairwise([gaps[0], *gaps, gaps[-1]])]


def enclose_weights(F: arb_poly, Q: arb_poly, nodes: list[arb], gaps: list[arb]) -> list[arb]:
    """Balls around Q(x) / F'(x) at the roots x of F, all of which `nodes` encloses.

    Evaluating on a ball would lose as many bits again as cancellation does. So v = Q/F' is taken
    at the midpoint y. Partial fractions of Q/F and F'/F give, with d = y - x_i,
        v_i (1 + d Σ 1/(y - x_j)) = w_i + d Σ w_j/(y - x_j),   summed over j != i.
    With e_i = radius / gap, |w_i - v_i| <= e_i (n |v_i| + Σ|w|); and Σ|w| <= 3 Σ|v| if n e <= 1/2.
    """
    n = len(nodes)
    numerator, slope = Evaluator(Q), Evaluator(F.derivative())
    symmetric = numerator.parity == slope.parity == (n - 1) % 2 and (n % 2 == 0 or F[0].is_zero())
    mirrored = n // 2 if symmetric else 0
    points = [x.mid() for x in nodes[mirrored:]]
    values = [q / d for q, d in zip(numerator(points), slope(points), strict=True)]
    ratios = [x.rad() / gap for x, gap in zip(nodes[mirrored:], gaps[mirrored:], strict=True)]
    values = values[len(values) - mirrored :][::-1] + values
    ratios = ratios[len(ratios) - mirrored :][::-1] + ratios
    if not all(2 * n * e < 1 for e in ratios) or not all(v.is_finite() for v in values):
        raise TooWideError("the nodes are too coarse to enclose the weights")
    total = 3 * sum((abs(v) for v in values), arb(0))
    return [
        v + arb(0, (e * (n * abs(v) + total)).upper()) for v, e in zip(values, ratios, strict=True)
    ]

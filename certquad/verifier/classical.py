"""The Gauss formula of a weight function with Pearson's equation, from the values of G and G'.

Horner's rule cancels a bit or so for each point. Up to some hundreds of points it is still quicker
than the Jacobi matrix, whose precision does not grow.
"""

import math
from fractions import Fraction

from .approx import approx_middle, approx_resolution
from .arithmetic import Ball, Number, ball, inverse, is_nonzero, sign, total
from .claims import Level
from .clock import paced
from .enclosed import Enclosed
from .evaluation import Evaluator
from .pearson import Pearson
from .polynomials import Poly, derivative
from .verdict import undecided_unless
from .zones import Zones

MOST_POINTS = 400
"""With more, the Jacobi matrix was measured to be the quicker for Jacobi's weight functions."""
_NOT_FOUND = "no node is found where one is claimed"


def enclose_classical(level: Level, equation: Pearson, centre: Fraction) -> Enclosed:
    """The formula of a level of two or more points, none of them fixed.

    The equation is in s. It must have distinct eigenvalues and a positive weight function, so that
    the roots of G are real. At each of them, weight × σ G'² is -(t1 + (2n - 1) s2) times the error
    on the order 2n.
    """
    n, claims = level.points, [row.node.minus(centre) for row in paced(level.rows)]
    unit, _, bits = approx_resolution(claims, [row.weight for row in level.rows], 0)

    def G(origin: Fraction, bits: int | None) -> Poly:
        ratios = equation.about(origin - centre).polynomial(n)
        return [ball(a, bits, b) if bits else Fraction(a, b) for a, b in ratios][::-1]

    guesses = [approx_middle(claim, unit) for claim in paced(claims)]
    zones = Zones(guesses, is_symmetric=not (equation.s1 or equation.t0))  # then σ and |G| are even
    nodes, slopes = roots_and_slopes(G(centre, bits + 3 * n // 2), zones, unit)
    s0, s1, s2 = (ball(c, bits) for c in (equation.s0, equation.s1, equation.s2))
    shares = [
        inverse((s0 + x * (s1 + x * s2)) * slope * slope)
        for x, slope in paced(zip(nodes, slopes, strict=True))
    ]
    factor = inverse(total(zones.mirror(shares)))  # the weights sum to 1
    weights = zones.mirror([share * factor for share in paced(shares)])
    error = factor * inverse(-equation.t1 - (2 * n - 1) * equation.s2)
    discriminant = math.prod(paced(zones.mirror(slopes)))
    return Enclosed(zones.mirror(nodes, -1), weights, [error], 1, discriminant, G, bits)


def roots_and_slopes(G: Poly, zones: Zones, unit: int) -> tuple[Poly, Poly]:
    """Balls around the root in each zone that is to be proved, and around |G'| there.

    G is in balls and zeros, and has one zone for each root. The guesses are in units of 2^unit.
    No ball is proved until the loop is through, as each rests on a root in every other zone.
    """
    value, slope, scale = Evaluator(G), Evaluator(derivative(G)), Fraction(2) ** unit
    roots, slopes = [], []
    for _, guess, distance in paced(zones.to_prove):
        y = scale * guess
        slope_at_y = slope(y)
        undecided_unless(is_nonzero(slope_at_y), _NOT_FOUND)
        step = value(y) * inverse(slope_at_y)
        blur = _blur(step, len(G) - 1, distance, unit)
        roots.append(Ball(guess, 0, unit) + -step * blur if guess or step else 0)
        slopes.append(slope_at_y * blur * sign(slope_at_y))
    return roots, slopes


def _blur(step: Number, n: int, distance: int, unit: int) -> Ball:
    """A ball that holds (y - x) / step and G'(x) / G'(y), for the root x in the zone of y.

    With Newton's step G(y) / G'(y), some root lies within n |step| of y. Let that be η times the
    distance to the nearest other guess. If η < 1/8 in every zone, both ratios are within 4 η of 1.
    The step is a ball or an exact 0. A distance of 0 or less, from guesses out of order, fails.
    """
    middle, radius = step.in_units(unit) if isinstance(step, Ball) else (0, 0)
    reach = n * (abs(middle) + radius)
    undecided_unless(8 * reach < distance, _NOT_FOUND)
    bits = 2 * distance.bit_length()
    return Ball(1 << bits, (4 * reach << bits) // distance + 1, -bits)

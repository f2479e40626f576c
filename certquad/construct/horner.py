"""The roots of a real-rooted G and |G'| at each, by Newton's method and Horner's rule.

Let δ = G(y)/G'(y). Some root x is within n|δ| of y. If that is η < 1/8 of the distance to the
nearest other guess, for each of the n guesses, then (y - x)/δ and G'(x)/G'(y) are within 4η of 1.
proofs/soundness.md has the proof. The bound on G' also holds with |y - x| in place of |δ|.
"""

from flint import arb, arb_poly

from certquad.construct.polynomials import Evaluator
from certquad.construct.weights import node_gaps
from certquad.numerics.balls import TooWideError, precision

_MOST_STEPS = 12
"""Two reach some 40 digits from float64, and each further one doubles them."""
_SPARE_BITS = 16


def roots_and_slopes(G: arb_poly, starts: list[arb], accuracy: int) -> tuple[list[arb], list[arb]]:
    """Ascending balls, each radius within 2^-accuracy of the gap to the next, and |G'| there.

    `starts` approximates all the n >= 2 roots, ascending. Raises TooWideError if they are too
    poor, or if the working precision does not cover what Horner's rule cancels.
    """
    n, value, slope = len(starts), Evaluator(G), Evaluator(G.derivative())
    mirrored, tolerance = 0 if value.parity is None else n // 2, arb((1, -accuracy))

    def images(upper: list[arb]) -> list[arb]:
        return upper[len(upper) - mirrored :][::-1]

    def whole(upper: list[arb]) -> list[arb]:
        return [x.neg(exact=True) for x in images(upper)] + upper

    ys = [x.mid() for x in starts[mirrored:]]
    if value.parity:
        ys[0] = arb(0)
    for _ in range(_MOST_STEPS):
        values, slopes = value(ys), slope(ys)
        with precision(accuracy + 2 * n.bit_length() + _SPARE_BITS):
            gaps = node_gaps(whole(ys))[mirrored:]
            steps = [g / d for g, d in zip(values, slopes, strict=True)]
            blurs = _blurs([n * step.abs_upper() for step in steps], gaps)
            roots = [y - step * blur for y, step, blur in zip(ys, steps, blurs, strict=True)]
            ys = [x.mid() for x in roots]
        if all(x.rad() <= tolerance * gap for x, gap in zip(roots, gaps, strict=True)):
            blurs = _blurs([n * x.rad() for x in roots], node_gaps(whole(ys))[mirrored:])
            slopes = [abs(d) * blur for d, blur in zip(slope(ys), blurs, strict=True)]
            return whole(roots), images(slopes) + slopes
    raise TooWideError("the value of G at a node drowns in rounding error")


def _blurs(reaches: list[arb], gaps: list[arb]) -> list[arb]:
    """The balls 1 ± 4η."""
    etas = [reach / gap for reach, gap in zip(reaches, gaps, strict=True)]
    if not all(8 * eta < 1 for eta in etas):
        raise TooWideError("a guess is too far from its node")
    return [arb(1, 4 * eta.upper()) for eta in etas]

"""The fixed nodes: rational numbers, and chosen real roots of a rational polynomial."""

from fractions import Fraction
from itertools import pairwise

from .arithmetic import Number, ball, inverse, is_nonzero, plus_or_minus, span
from .claims import Certificate, FixedRoots
from .clock import paced
from .evaluation import Evaluator
from .isolation import IsolatedRoots, check_ascending, check_holds_a_root
from .moments import Moments
from .polynomials import Monic, Poly, cleared, derivative, multiply, shifted
from .sturm import count_roots
from .verdict import require, undecided_unless


def check_rational_nodes(c: Certificate) -> list[Fraction]:
    """`fixed_nodes` in s = t - centre, once they are proved to be distinct and in the support."""
    (a, b), nodes = c.weight.support, c.fixed_nodes
    require(all(x < y for x, y in paced(pairwise(nodes))), "the fixed nodes are not ascending")
    inside = ((a is None or a <= x) and (b is None or x <= b) for x in paced(nodes))
    require(all(inside), "a fixed node lies outside the support")
    return [x - c.weight.centre for x in paced(nodes)]


def check_fixed_nodes(c: Certificate, moments: Moments) -> Monic:
    """F₀ in s = t - centre, once its roots are proved to be distinct and in the support."""
    nodes, product = check_rational_nodes(c), [1]
    for x in paced(nodes):
        product = multiply([-x.numerator, x.denominator], product)
    F = Monic.exactly(product, moments.bits)
    if c.fixed_roots is None:
        return F
    roots = _isolate(c.fixed_roots, moments.centre)
    kept = _kept(c.fixed_roots)
    require(
        all(roots.lies_in(i, moments.support) for i in kept), "a fixed root is outside the support"
    )
    require(all(roots.P.sign_at(x) for x in nodes), "a fixed node is a root of the polynomial too")
    if len(kept) == roots.P.degree:
        return F.times(roots.P, moments.bits)
    rational = [roots.enclosures[i].lower for i in kept if roots.enclosures[i].is_exact]
    balls = multiply(F.balls, _product_over(roots, kept, moments.bits))
    return Monic(balls, known_roots=frozenset(nodes + rational))


def _isolate(claim: FixedRoots, centre: Fraction) -> IsolatedRoots:
    """The real roots of the polynomial in s, once each is proved to be alone in its enclosure."""
    require(any(claim.polynomial[-1:]), "the fixed polynomial has no leading coefficient")
    monic = [c / claim.polynomial[-1] for c in paced(claim.polynomial)]
    whole = shifted(cleared(monic), centre)
    enclosures = [x.minus(centre) for x in paced(claim.real_roots)]
    bits = _cancellation(whole)
    P = Monic.exactly(whole, bits)
    check_ascending(enclosures, "fixed root")
    for i, enclosure in enumerate(enclosures, 1):
        check_holds_a_root(P, enclosure, f"fixed root {i}")
    if len(enclosures) != P.degree:  # otherwise there is no room for another root
        on_line, _ = count_roots(P, (None, None), bits, "the fixed polynomial")
        require(on_line.roots == len(enclosures), "the fixed polynomial has more real roots")
    return IsolatedRoots(P, enclosures)


def _cancellation(whole: list[int]) -> int:
    """A guess at the bits that evaluating near a root loses. No proof depends on it."""
    return max(c.bit_length() for c in whole) + len(whole) + 64


def _kept(claim: FixedRoots) -> list[int]:
    """The indices of the real roots that are nodes."""
    count = len(claim.real_roots)
    in_order = all(i < j for i, j in pairwise([-1, *claim.left_out, count]))
    require(in_order, "left_out is not an ascending list of indices of real roots")
    require(len(claim.left_out) < count, "no root of the fixed polynomial is a node")
    return sorted(set(range(count)) - set(claim.left_out))


def _product_over(roots: IsolatedRoots, kept: list[int], bits: int) -> Poly:
    """The product of s - x over the kept roots x, in balls.

    If P is even or odd, its roots i and last - i are x and -x. Where both are kept their factor is
    s² - x², so that a symmetric choice of roots gives an exactly even or odd product.
    """
    whole, last = roots.P.exact or [], len(roots.enclosures) - 1
    is_even_or_odd = not any(whole[-2::-2])
    P = Monic.exactly(whole, bits + 2 * _cancellation(whole))
    sharp, one = IsolatedRoots(P, roots.enclosures), ball(1, bits)
    product = [one]
    for i in paced(kept):
        if not (is_even_or_odd and last - i in kept):
            product = multiply([-_sharpened(sharp, i, bits), one], product)
        elif i == last - i:
            product = [0, *product]
        elif i < last - i:
            x = _sharpened(sharp, i, bits)
            product = multiply([-x * x, 0, one], product)
    return product


def _sharpened(roots: IsolatedRoots, i: int, bits: int) -> Number:
    """A ball around root i. Newton's method only proposes it; the signs of P prove it."""
    enclosure = roots.enclosures[i]
    if enclosure.is_exact:
        return ball(enclosure.lower, bits)
    x, slope_at = enclosure.middle, Evaluator(derivative(roots.P.balls))
    for _ in paced(range(bits.bit_length() + 1)):  # each step doubles the good bits
        slope = slope_at(x)
        undecided_unless(is_nonzero(slope), f"fixed root {i + 1} cannot be refined")
        step = roots.P.value_at(x) * inverse(slope)
        proposed = ball(x, bits) + -step
        x = span(proposed).middle
    proposed += 2 * plus_or_minus(step)
    undecided_unless(roots.lies_in(i, span(proposed)), f"fixed root {i + 1} cannot be refined")
    return proposed

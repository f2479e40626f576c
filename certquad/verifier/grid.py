"""Products of differences of nodes, from the midpoints of their enclosures."""

import math
from fractions import Fraction
from functools import cache
from itertools import pairwise

from .arithmetic import Interval, Number, ball, plus_or_minus, power
from .clock import paced
from .polynomials import cleared
from .verdict import undecided_unless

_TOO_COARSE = "the nodes are too coarse for their spacing"
_BATCH = 4
"""So many differences are multiplied exactly between two roundings. It only changes the speed."""


class Grid:
    """The midpoints y of the proved enclosures of a formula's nodes x, some of which are new.

    `slack[i]` is the radius of enclosure i over the distance from y[i] to any other enclosure.
    The enclosures are first widened a little, to make each y a binary fraction.
    """

    def __init__(self, nodes: list[Interval], is_new: list[bool], bits: int) -> None:
        *ends, denominator = cleared([end for node in paced(nodes) for end in node.outer()] + [1])
        lower, upper, self.bits = ends[0::2], ends[1::2], bits
        # Over the denominator `_scale`, the midpoints and the radii are whole numbers.
        self._scale = 2 * denominator
        self._points = [a + b for a, b in zip(lower, upper, strict=True)]
        radii = [b - a for a, b in zip(lower, upper, strict=True)]
        self.slack = [Fraction(0)] * len(nodes)
        for i, (left, right) in paced(enumerate(pairwise(self._points))):
            gap = right - left
            undecided_unless(gap > radii[i] + radii[i + 1], _TOO_COARSE)
            self.slack[i] = max(self.slack[i], Fraction(radii[i], gap - radii[i + 1]))
            self.slack[i + 1] = Fraction(radii[i + 1], gap - radii[i])
        self._error = 4 * max(self.slack)  # for each factor of a product
        undecided_unless(len(nodes) * self._error <= 1, _TOO_COARSE)
        self.is_new = is_new
        self._longest = max(bits, *(_BATCH * point.bit_length() for point in self._points))
        self._empty_product = cache(self._empty_product_for)
        self.over_old = self._products([not new for new in is_new])
        """For each i, the product of x[i] - x[j] over the old nodes j != i. See `_products`."""
        self.over_new = self._products(is_new)
        """The same over the new nodes."""

    def midpoint(self, i: int) -> Fraction:
        """y[i], which is a binary fraction unless the node is claimed exactly."""
        return Fraction(self._points[i], self._scale)

    def _products(self, is_chosen: list[bool]) -> list[Number]:
        """For each i, a ball around the product of x[i] - x[j] over the chosen j != i.

        It also holds that product with y[i] in place of x[i].
        """
        chosen = [y for y, is_in in zip(self._points, is_chosen, strict=True) if is_in]
        is_symmetric = chosen == [-y for y in reversed(chosen)]
        products: dict[int, Number] = {}
        for point in paced(self._points):
            differences = [point - y for y in chosen if y != point]
            if is_symmetric and -point in products:  # each factor is the negative of one there
                products[point] = products[-point] * (-1) ** len(differences)
            else:
                products[point] = self._product(differences)
        return list(products.values())

    def _product(self, differences: list[int]) -> Number:
        if not differences:
            return 1
        product = self._empty_product(len(differences))
        for k in paced(range(0, len(differences), _BATCH), self._longest):
            product *= math.prod(differences[k : k + _BATCH])
        return product

    def _empty_product_for(self, count: int) -> Number:
        """What turns a product of so many whole differences of midpoints into one of nodes.

        Each true factor is y[i] - y[j] times 1 + e with |e| <= 2 max(slack), and the product of
        such 1 + e is within 2 Σ|e| of 1 if that is at most 1.
        """
        around_one = ball(1, self.bits) + plus_or_minus(count * self._error)
        return around_one * power(Fraction(1, self._scale), count, self.bits)

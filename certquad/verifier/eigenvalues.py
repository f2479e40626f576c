"""The nodes and weights of a Jacobi matrix, in O(n²) steps at a precision that does not grow.

The matrix J has the α_k on its diagonal and the square roots of the β_k beside it. The nodes are
its eigenvalues, and each weight is the squared first entry of a unit eigenvector (Golub and
Welsch, Math. Comp. 23, 1969). Both are proved from the residual of an approximate vector.
"""

import math
from fractions import Fraction
from itertools import islice
from operator import mul

from .approx import Row, approx_eigenpair
from .arithmetic import Ball, Number, integer_type, inverse
from .clock import paced
from .polynomials import Poly
from .recurrence import Recurrence
from .verdict import UndecidedError, undecided_unless
from .zones import Zones

_ROUNDING = 2  # units; errors up to this are bounded all at once, and larger ones entry by entry


class NodeNotFoundError(UndecidedError):
    """No eigenvalue was proved to lie near one of the guesses."""

    def __init__(self, index: int) -> None:
        super().__init__(f"no node is found where node {index + 1} is claimed")
        self.index = index


class JacobiMatrix:
    """A matrix of whole multiples of 2^exponent, and by how many units each entry of J differs."""

    def __init__(self, recurrence: Recurrence, exponent: int) -> None:
        self.recurrence, self.exponent = recurrence, exponent
        self.norms = recurrence.norms()
        diagonal = [_bounds(alpha, exponent) for alpha in paced(recurrence.alphas)]
        beside = []
        for beta in paced(recurrence.betas[1:]):
            low, high = _bounds(beta, 2 * exponent)
            undecided_unless(low > 0, "a coefficient beta may not be positive")
            beside.append((math.isqrt(low), math.isqrt(high) + 1))
        bounds = list(zip([(0, 0), *beside], diagonal, [*beside, (0, 0)], strict=True))
        self.rows = [(_middle(left), _middle(on), _middle(right)) for left, on, right in bounds]
        self.errors = [(_radius(left), _radius(on), _radius(right)) for left, on, right in bounds]
        self.is_sharp = max(map(max, self.errors)) <= _ROUNDING
        self.size = len(self.rows) * max(abs(entry) for row in self.rows for entry in row)
        self.bits = self.size.bit_length()

    def enclose_all(self, guesses: list[Fraction], residuals: list[int]) -> tuple[Poly, Poly]:
        """Balls around the ascending nodes and their weights, for two rows or more.

        The search for each vector stops at a residual of 2^residuals[i] units. What `_enclose`
        finds is true once every zone is proved to hold a node.
        """
        unit = Fraction(2) ** self.exponent
        ys = [round(guess / unit) for guess in paced(guesses)]
        zones = Zones(ys, is_symmetric=not any(self.recurrence.alphas))  # then -J is similar to J
        nodes, weights = [], []
        for i, y, distance in paced(zones.to_prove):
            found = self._enclose(y, distance, 1 << residuals[i])
            if found is None:
                raise NodeNotFoundError(i)
            nodes.append(found[0])
            weights.append(found[1])
        return zones.mirror(nodes, -1), zones.mirror(weights)

    def _enclose(self, guess: int, distance: int, tolerance: int) -> tuple[Ball, Number] | None:
        """The node in the guess's zone and its weight, if every other zone holds a node too.

        For a unit vector v with r = (J - y) v, some eigenvalue x lies within |r| of y. If all
        others are at least g >= |r| away from y, then x is within 2 |r|² / g of y + v·r, and v or
        -v is within 3 |r| / 2g of the unit eigenvector.
        """
        y, v = approx_eigenpair(self.rows, self.size, guess, tolerance)
        square = sum(map(mul, v, v))
        length = math.isqrt(square)  # at most |v|, so what is divided by it stays a bound
        undecided_unless(length > 0, "no eigenvector is found")
        r = self._times(self.rows, y, v)
        blur = self._blur(v, length)
        residual = sum(map(abs, r)) // length + 1 + blur
        if 8 * (abs(y - guess) + residual) > distance:
            return None
        gap = 3 * distance // 4
        radius = blur + 2 * residual**2 // gap + 2  # each of two divisions rounds down
        node = Ball(y + sum(map(mul, v, r)) // square, radius, self.exponent)

        # The eigenvector's entry k is its first entry times π_k(x) / |π_k|. That bounds a tiny
        # weight relatively, through the first entry that is not small.
        large = max(map(abs, v)) // 4
        first_large = next(k for k, entry in enumerate(v) if abs(entry) >= large)
        pivots = list(islice(self.recurrence.pivots(node), first_large))
        k, bits = len(pivots), self.bits
        entry = math.isqrt((v[k] ** 2 << 2 * bits) // square)
        error = (3 * residual << bits) // (2 * gap) + 2  # the entry and this bound round down
        ratio = Ball(entry, error, -bits) * inverse(math.prod(paced(pivots)))
        return node, ratio * ratio * self.norms[k]

    def _blur(self, v: list[int], length: int) -> int:
        """A bound on |(J - this matrix) v| / |v|, for 0 < length <= |v|."""
        if self.is_sharp:
            return 3 * _ROUNDING
        bounds = self._times(self.errors, 0, [abs(entry) for entry in v])
        square = sum(map(mul, bounds, bounds))
        return (math.isqrt(square) + 1) // length + 1

    def _times(self, rows: list[Row], y: int, v: list[int]) -> list[int]:
        """(T - y) v, for the tridiagonal matrix T of these rows."""
        terms = zip(paced(rows, self.bits), [0, *v[:-1]], v, [*v[1:], 0], strict=True)
        return [
            left * before + (middle - y) * entry + right * after
            for (left, middle, right), before, entry, after in terms
        ]


def _bounds(x: Number, exponent: int) -> tuple[int, int]:
    """Whole multiples of 2^exponent below and above a ball, or an exact 0."""
    middle, radius = x.in_units(exponent) if isinstance(x, Ball) else (0, 0)
    return middle - radius, middle + radius


def _middle(bounds: tuple[int, int]) -> int:
    return integer_type.get()(sum(bounds) // 2)


def _radius(bounds: tuple[int, int]) -> int:
    return bounds[1] - _middle(bounds)

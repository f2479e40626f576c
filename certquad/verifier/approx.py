"""Guesses for proofs to start from. Whatever these functions return, no verdict becomes false."""

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction
from itertools import pairwise
from operator import mul
from typing import NamedTuple, TypeAlias

from .arithmetic import Interval
from .clock import paced
from .verdict import undecided_unless

Row: TypeAlias = tuple[int, int, int]
"""Of a tridiagonal matrix: the entries left of the diagonal, on it, and right of it."""

_GROWTH_BITS = 60  # by which a solution may grow before it is scaled back
_SPARE_BITS = 9  # a residual so far below a weight's width times the gap uses 1/8 of that width


class Resolution(NamedTuple):
    """How finely to compute a formula."""

    unit: int
    """The binary exponent of the last place of the Jacobi matrix."""
    residuals: list[int]
    """For each node, the binary exponent of the residual that it can bear, in that unit."""
    bits: int
    """The precision of coefficients that are right to that unit."""


def approx_resolution(nodes: list[Interval], weights: list[Interval], extra: int) -> Resolution:
    """What the bounds of eigenvalues.py need to prove these ascending claims, and `extra` bits."""
    gaps = [
        _log2_width(Interval(left.upper, right.lower)) for left, right in paced(pairwise(nodes))
    ]
    residuals, radii = [], []
    for i, (node, weight) in paced(enumerate(zip(nodes, weights, strict=True))):
        gap = min(gaps[max(i - 1, 0) : i + 1], default=_log2(node.upper))
        radii.append(gap if node.is_exact else _log2_width(node) - 1)
        for_weight = gap + min(_log2_width(weight) - 1 - _log2(weight.upper), 0)
        for_node = (gap + radii[-1]) // 2
        residuals.append(min(for_weight, for_node) - _SPARE_BITS)
    guard = 2 * len(nodes).bit_length() + _SPARE_BITS
    finest = min(residuals + radii) - guard
    reach = max(_log2(nodes[0].lower), _log2(nodes[-1].upper), finest)
    bits = reach - finest + extra + 2 * guard
    return Resolution(finest - extra, [residual - finest for residual in residuals], bits)


def _log2(x: Fraction) -> int:
    """The binary logarithm of |x|, to within 1."""
    return x.numerator.bit_length() - x.denominator.bit_length()


def _log2_width(x: Interval) -> int:
    """The binary logarithm of the width, to within 1; for a point, -1."""
    lower, upper, one = x.over_one_denominator()
    return (upper - lower).bit_length() - (one if upper != lower else 1).bit_length()


def approx_middle(x: Interval, exponent: int) -> int:
    """The middle in units of 2^exponent."""
    lower, upper, one = x.over_one_denominator()
    return ((lower + upper) << max(-exponent, 0)) // ((2 * one) << max(exponent, 0))


def approx_eigenpair(rows: list[Row], size: int, y: int, tolerance: int) -> tuple[int, list[int]]:
    """An eigenvalue near y and its vector, whose largest entries are at least about `size`.

    The vector solves every row but one, and that one to within `tolerance` times its largest
    entry. It is the last row if that will do. Otherwise solutions from both ends are joined where
    the vector is largest (Parlett and Dhillon, Linear Algebra Appl. 267, 1997), and y moves to
    the Rayleigh quotient.
    """
    values, shifts = _solution(rows, size, y)
    if shifts[-1]:
        values = [x >> (shifts[-1] - shift) for x, shift in zip(values, shifts, strict=True)]
    vector, joint = values, len(rows) - 1
    for attempt in range(size.bit_length().bit_length() + 4):  # each doubles the good bits
        left, middle, right = rows[joint]
        before, entry, after = [0, *vector, 0][joint : joint + 3]
        residual = left * before + (middle - y) * entry + right * after
        if abs(residual) <= tolerance * max(map(abs, vector)):
            break
        if attempt:
            y += entry * residual // (sum(map(mul, vector, vector)) or 1)
        vector, joint = _joined(rows, size, y)
    return y, vector


def _solution(rows: list[Row], size: int, y: int) -> tuple[list[int], list[int]]:
    """The solution of all rows but the last that starts with `size`, as values[k] × 2^shifts[k]."""
    before, value, shift = 0, size, 0
    values, shifts, longest = [value], [shift], size.bit_length() + _GROWTH_BITS
    for left, middle, right in paced(rows[:-1], longest):
        before, value = value, ((y - middle) * value - left * before) // right
        if value.bit_length() > longest:
            excess = value.bit_length() - size.bit_length()
            before, value, shift = before >> excess, value >> excess, shift + excess
        values.append(value)
        shifts.append(shift)
    return values, shifts


def _joined(rows: list[Row], size: int, y: int) -> tuple[list[int], int]:
    """The solutions from both ends, joined in the row where their product is largest."""
    down = [*zip(*_solution(rows, size, y), strict=True)]
    up = [*zip(*_solution([row[::-1] for row in reversed(rows)], size, y), strict=True)]
    lengths = [
        x.bit_length() + shift + other.bit_length() + other_shift
        for (x, shift), (other, other_shift) in zip(down, reversed(up), strict=True)
    ]
    joint = lengths.index(max(lengths))
    head, tail = _ending_in(size, down[: joint + 1]), _ending_in(size, up[: len(rows) - joint])
    return head[:-1] + tail[::-1], joint


def _ending_in(size: int, solution: list[tuple[int, int]]) -> list[int]:
    last, last_shift = solution[-1]
    return [x * size // (last or 1) >> (last_shift - shift) for x, shift in paced(solution)]


def approx_inverse(matrix: list[list[Fraction]], bits: int) -> list[list[Fraction]]:
    """The inverse of a square matrix, by Gauss-Jordan elimination with about so many bits."""
    n = len(matrix)
    with localcontext(Context(prec=bits // 3, Emax=MAX_EMAX, Emin=MIN_EMIN, traps=[])):
        rows = [
            [Decimal(x.numerator) / x.denominator for x in paced(row)]
            + [Decimal(i == j) for j in range(n)]
            for i, row in enumerate(matrix)
        ]
        for k in range(n):  # each round drops the column that it has cleared
            rows[k:] = sorted(rows[k:], key=lambda row: -abs(row[0]))
            pivot, *rest = rows[k]
            undecided_unless(pivot != 0, "the equations of the formula may be singular")
            unit_row = [x / pivot for x in rest]
            rows = [
                [x - row[0] * y for x, y in zip(row[1:], unit_row, strict=True)]
                for row in paced(rows)
            ]
            rows[k] = unit_row
    return [[Fraction(x) for x in paced(row)] for row in rows]

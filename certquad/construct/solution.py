"""A level whose nodes and weights were enclosed from the recurrence, and its claims."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, arb_poly

from certquad.certificate import Level, MissedMoment, Row, ScaledEnclosure, SturmCount
from certquad.construct import outward
from certquad.construct.claims import SIDE_DIGITS, nonzero
from certquad.construct.formula import BITS_PER_DIGIT, Roots
from certquad.construct.stage import Balls, Stage
from certquad.construct.weights import node_gaps
from certquad.numerics.balls import TooWideError, magnitude, precision, to_ball
from certquad.numerics.enclosure import Enclosure

_SMALLEST_SHARE = -64
"""Bits. A verifier that works from the moments needs a node as much sharper as its weight is small.
Down to such weights the nodes get those digits; past them the cost would grow with the points."""
_LEAST_BITS = 4  # in a wider product, the order of the factors would use up the room
_ROOM = 1.25  # of our radius, for the verifier's own rounding and choices


class KnownStage(Stage):
    """A stage in balls whose G comes from a function, which uses the working precision."""

    def __init__(self, parent: Stage, add: int, G: Callable[[], arb_poly]) -> None:
        super().__init__(parent.weight, parent, add, None)
        self._before, self._G = parent, G

    def _compute_balls(self, bits: int) -> Balls:
        before = self._before.balls(bits).F
        with precision(bits):
            G = self._G()
            F = before * G
        sharp = [a for c in F.coeffs() if (a := c.rel_accuracy_bits()) > 0]
        return Balls(G, F, bits, min([bits, *sharp]))


@dataclass(frozen=True)
class Solution:
    """Balls around all that a level claims but G. The nodes ascend, and are in s."""

    nodes: list[arb]
    levels: list[int]
    """For each node, the level that added it."""
    weights: list[arb]
    errors: list[arb]
    """On the orders n + 2p, n + 2p + 1, ...; each holds if those before it are 0."""
    resultant: arb
    discriminant: arb
    is_symmetric: bool = False
    """Whether s -> -s is known to keep the formula and the levels of its nodes."""

    def roots(self, stage: Stage) -> Roots:
        """The nodes that this stage added, as starting values for the levels above."""
        pairs = zip(self.nodes, self.levels, strict=True)
        return Roots(stage, [x.mid() for x, level in pairs if level == stage.level])


def claim_solution(
    stage: Stage,
    solution: Solution,
    fixed: tuple[Fraction, ...],
    G: tuple[Enclosure, ...],
    digits: int,
) -> Level:
    """The level, to so many digits or to as many as its balls have, at the working precision.

    Raises TooWideError unless the balls show that the step is valid.
    """
    p = stage.add
    if not all(w > 0 or w < 0 for w in solution.weights):
        raise TooWideError("a weight may be exactly 0")
    if not all(
        x.rel_accuracy_bits() >= _LEAST_BITS for x in (solution.resultant, solution.discriminant)
    ):
        raise TooWideError("the resultant or the discriminant may be 0")
    rows = _rows(stage, solution, fixed, digits)
    order, missed = stage.points + p, None
    for error in solution.errors:
        if not error.is_zero():
            claim = _written(error, outward.last_place(error, SIDE_DIGITS))
            missed = None if 0 in claim else MissedMoment(order, claim)
            break
        order += 1
    side_digits = min(SIDE_DIGITS, digits - len(str(stage.points)))

    def product(x: arb, is_empty: bool) -> Enclosure | ScaledEnclosure:
        return Enclosure.exactly(1) if is_empty else nonzero(x, side_digits, _written)

    distinct = rows[: len(rows) - _mirrored(stage, solution)]
    known = [x.digits for row in distinct for x in (row.node, row.weight)]
    return Level(
        add=p,
        arithmetic="exact" if stage.is_exact else "ball",
        G=G,
        sturm=SturmCount((p, 0), p),
        resultant=product(solution.resultant, p in (0, stage.points)),
        discriminant=product(solution.discriminant, p <= 1),
        degree=order - 1,
        first_missed=missed,
        negative_weights=sum(w < 0 for w in solution.weights),
        zero_weights=0,
        digits=min(d for d in known if d is not None),
        rows=tuple(rows),
        precision_hint=0,
    )


def _mirrored(stage: Stage, solution: Solution) -> int:
    """The number of rows that repeat a lower one, but for the sign of the node."""
    return len(solution.nodes) // 2 if solution.is_symmetric and not stage.weight.centre else 0


def _rows(stage: Stage, solution: Solution, fixed: tuple[Fraction, ...], digits: int) -> list[Row]:
    """Raises TooWideError unless they show new nodes inside the support, and no weight to be 0."""
    centre, support, n = stage.weight.centre, stage.weight.support, len(solution.nodes)
    shift, next_fixed = to_ball(centre), iter(fixed)
    ends = [to_ball(end) for end in (support.a, support.b) if end is not None]
    in_t = [x + shift for x in solution.nodes]
    places = _node_places(in_t, node_gaps(solution.nodes), solution.weights, digits)
    mirrored, rows = _mirrored(stage, solution), []
    for i in range(n - mirrored):
        level, weight = solution.levels[i], solution.weights[i]
        if level == 0:
            node = Enclosure.exactly(next(next_fixed))
        elif solution.nodes[i].is_zero():
            node = Enclosure.exactly(centre)
        else:
            room = [magnitude(in_t[i] - end) - 4 for end in ends]
            node = _written(in_t[i], min([places[i], *map(outward.place_below, room)]))
        rows.append(Row(level, node, _written(weight, outward.last_place(weight, digits))))
    if any(0 in row.weight for row in rows):
        raise TooWideError("a weight may be exactly 0")
    rows += [Row(row.level, -row.node, row.weight) for row in reversed(rows[:mirrored])]
    a, b = support.a, support.b
    new = [row.node for row in rows if row.level]
    if not all((a is None or a < x.lower) and (b is None or x.upper < b) for x in new):
        raise TooWideError("a root may lie on an end of the support, or outside")
    return rows


def _written(x: arb, place: int) -> Enclosure:
    """x to that power of ten, or if it is not so sharp, with little more than its own radius."""
    if x.is_exact() or outward.place_below(magnitude(x.rad()) + 3) < place:
        return outward.at_place(x, place)
    wider = arb(x.mid(), x.rad() * _ROOM)
    return outward.covering(wider)


def _node_places(nodes: list[arb], gaps: list[arb], weights: list[arb], digits: int) -> list[int]:
    """Powers of ten. These let the verifier prove a weight in one pass from the written node."""
    shares = [magnitude(w) - 1 for w in weights]
    if min(shares) < _SMALLEST_SHARE:
        shares = [0] * len(shares)
    wanted, places = math.ceil(digits * BITS_PER_DIGIT), []
    for t, gap, share in zip(nodes, gaps, shares, strict=True):
        size = magnitude(t) - 1 if t > 0 or t < 0 else -1
        for_weight = magnitude(gap) + min(share, -len(nodes).bit_length() - 4) - 7
        places.append(outward.place_below(min(size, for_weight) - wanted))
    return places

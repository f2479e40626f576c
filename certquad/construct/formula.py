"""The paper's second operation: enclose the nodes and weights of a stage."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from flint import arb, arb_poly

from certquad import progress
from certquad.construct.approx_roots import approx_roots
from certquad.construct.extension import Extension, count_at
from certquad.construct.polynomials import weight_numerator
from certquad.construct.roots import enclose_roots
from certquad.construct.stage import Stage, ball_moments
from certquad.construct.weights import enclose_weights, node_gaps
from certquad.numerics.balls import TooWideError, magnitude, precision, to_ball
from certquad.numerics.rationals import to_fmpq

BITS_PER_DIGIT = math.log2(10)
SLACK_BITS = 8
"""A ball is this much narrower than the last place to which it is written."""


@dataclass(frozen=True)
class Roots:
    """Ascending balls in s around the roots that one stage added."""

    stage: Stage
    balls: list[arb]
    accuracy: int = 0
    """Their good bits; 0 for mere approximations."""


@dataclass(frozen=True)
class Node:
    """A ball around one node, and the level that added it; 0 stands for a fixed node."""

    ball: arb
    """In s."""
    level: int
    exact: Fraction | None
    """In t, if known to be rational."""


@dataclass(frozen=True)
class EnclosedFormula:
    """Balls around the ascending nodes and their weights, computed at `bits`."""

    roots: tuple[Roots, ...]
    """One group for each stage after the fixed nodes."""
    nodes: list[Node]
    weights: list[arb]
    node_places: list[int]
    """For each node, the binary exponent of the widest last place that proves the weights."""
    bits: int


def first_accuracy(points: int, digits: int) -> int:
    """The good bits that nodes need when no weight is tiny."""
    return math.ceil(digits * BITS_PER_DIGIT) + 4 * points.bit_length() + 4 * SLACK_BITS


def first_loss(points: int) -> int:
    """A first guess of the bits that evaluating F near its roots loses."""
    return points * 11 // 8 + 32


def enclose_formula(extension: Extension, older: tuple[Roots, ...], digits: int) -> EnclosedFormula:
    """Nodes and weights, sharp enough to be written with `digits` digits and verified."""
    stage = extension.stage
    groups = (*older, Roots(stage, _approximate(extension)))
    loss, accuracy = first_loss(stage.points), first_accuracy(stage.points, digits)
    most, spare = 8 * (loss + accuracy), 16
    if stage.weight.is_refinable:  # weights can be as small as a power of the spread of the nodes
        most += 4 * stage.points * _spread(groups)
    else:  # rounded moments have no bits to spare, so start low and add what proves lacking
        apart = _spread(groups) + 2 * stage.points.bit_length()
        accuracy, spare = max(math.ceil(digits * BITS_PER_DIGIT), apart) + SLACK_BITS, 1
        most += 8 * apart
    obstacle = TooWideError()
    while accuracy + loss <= most:
        bits = accuracy + loss
        try:
            groups = tuple(_refine(group, accuracy, bits) for group in groups)
            with precision(bits):
                nodes = _merge(groups, accuracy)
            formula = _weigh(stage, groups, nodes, digits, bits)
        except UnsignedWeightError as error:
            obstacle, accuracy = error, 2 * accuracy
            continue
        except TooWideError as error:
            obstacle, loss = error, 2 * loss
            continue
        lacking = _bits_lacking(formula)
        wanted = math.ceil(digits * BITS_PER_DIGIT) + SLACK_BITS
        if lacking <= 0 and all(w.rel_accuracy_bits() >= wanted for w in formula.weights):
            return formula
        obstacle = TooWideError("the enclosures are too wide for the digits asked for")
        if lacking > 0:
            accuracy += lacking + spare
        else:
            loss *= 2
    raise obstacle


class UnsignedWeightError(TooWideError):
    """A weight's ball holds 0, and the weight is not proved to be 0."""


def _approximate(extension: Extension) -> list[arb]:
    """Starting values for Newton's method. Clustered roots need a sharper Sturm chain."""
    stage, terms = extension.stage, extension.counts.leading_terms
    for bits in (128, 512, 2048):
        with suppress(TooWideError):
            starts = approx_roots(terms, bits)
            if not stage.weight.is_refinable or _are_resolved(
                starts, min(c.rel_accuracy_bits() for c, _ in terms[-2:]), bits
            ):
                return starts
        terms = count_at(stage, stage.bits + 4 * bits).leading_terms
    return approx_roots(terms, 8192)


def _are_resolved(starts: list[arb], accuracy: int, bits: int) -> bool:
    """Whether the gaps are well above the error in eigenvalues that a chain this sharp gives."""
    gaps = [magnitude(right - left) for left, right in pairwise(starts)]
    return not gaps or max(map(magnitude, starts)) - min(gaps) + 16 < min(accuracy, bits)


def _spread(groups: tuple[Roots, ...]) -> int:
    """Bits between the largest node and the smallest gap."""
    with precision(64):
        balls = [x for group in groups for x in group.balls]
        balls += [x for x, _ in groups[0].stage.fixed.nodes(64)]
        xs = sorted(x.mid() for x in balls)
        sizes = [magnitude(x) for x in (*xs, *(b - a for a, b in pairwise(xs))) if x != 0]
    return max(sizes, default=0) - min(sizes, default=0) + 1


def _refine(group: Roots, accuracy: int, bits: int) -> Roots:
    if group.accuracy >= accuracy:
        return group
    stage = group.stage
    G = stage.balls(bits + stage.bits_lost).G
    return replace(group, balls=enclose_roots(G, group.balls, accuracy, bits), accuracy=accuracy)


def _merge(groups: tuple[Roots, ...], accuracy: int) -> list[Node]:
    centre = groups[0].stage.weight.centre
    nodes = [Node(ball, 0, exact) for ball, exact in groups[0].stage.fixed.nodes(accuracy)]
    for group in groups:
        rational = [(to_ball(s), s + centre) for s in _rational_roots(group.stage)]
        for ball in group.balls:
            matches = [t for around, t in rational if ball.overlaps(around)]
            if matches:  # if the match is false, this node meets another and the gaps refuse it
                nodes.append(Node(to_ball(matches[0] - centre), group.stage.level, matches[0]))
            else:
                nodes.append(Node(ball, group.stage.level, None))
    return sorted(nodes, key=lambda node: node.ball.mid())


def _rational_roots(stage: Stage) -> list[Fraction]:
    """Roots in s that must be written exactly: at 0, at the centre and at the ends."""
    G = stage.exact_G
    if G is None:
        return [Fraction(0)] if stage.balls(0).G[0].is_zero() else []
    candidates = {Fraction(0), -stage.weight.centre, stage.support.a, stage.support.b}
    return [s for s in candidates if s is not None and G(to_fmpq(s)) == 0]


def _weigh(
    stage: Stage, groups: tuple[Roots, ...], nodes: list[Node], digits: int, bits: int
) -> EnclosedFormula:
    progress.report("weights", 0, 1)
    F = stage.balls(bits + stage.bits_lost).F
    Q, balls = _numerator(stage, F, bits + stage.points), [node.ball for node in nodes]
    with precision(bits):
        gaps = node_gaps(balls)
        weights = _settle_zeros(stage, enclose_weights(F, Q, balls, gaps))
        centre = to_ball(stage.weight.centre)
        places = _node_places([x + centre for x in balls], gaps, weights, digits)
    return EnclosedFormula(groups, nodes, weights, places, bits)


def _numerator(stage: Stage, F: arb_poly, bits: int) -> arb_poly:
    moments = ball_moments(stage.weight, stage.points, bits)
    with precision(bits):
        return weight_numerator(arb_poly([+c for c in F.coeffs()]), moments)


def _settle_zeros(stage: Stage, weights: list[arb]) -> list[arb]:
    """Make exact the weights that are 0: there are as many as F and Q have common roots."""
    unsigned = [not (w > 0 or w < 0) for w in weights]
    if not any(unsigned):
        return weights
    if stage.is_exact:
        Q = weight_numerator(stage.exact_F, stage.weight.exact_moments(stage.points))
        if stage.exact_F.gcd(Q).degree() == sum(unsigned):
            return [arb(0) if zero else w for w, zero in zip(weights, unsigned, strict=True)]
    raise UnsignedWeightError("a weight may be exactly 0")


def _node_places(nodes: list[arb], gaps: list[arb], weights: list[arb], digits: int) -> list[int]:
    """The verifier derives each weight from the written nodes, so a small weight asks for more."""
    total = magnitude(sum((abs(w) for w in weights), arb(0)))
    wanted = math.ceil(digits * BITS_PER_DIGIT)
    places = []
    for t, gap, w in zip(nodes, gaps, weights, strict=True):
        share = min(-len(nodes).bit_length(), 0 if w.is_zero() else magnitude(w) - total)
        size = magnitude(t) - 1 if t > 0 or t < 0 else -1
        places.append(min(size, magnitude(gap) + share - 7) - wanted)
    return places


def _bits_lacking(formula: EnclosedFormula) -> int:
    """By how many bits the widest node ball misses its place; not positive if none does."""
    return max(
        (
            magnitude(node.ball.rad()) - place + SLACK_BITS
            for node, place in zip(formula.nodes, formula.node_places, strict=True)
            if node.exact is None and not node.ball.is_exact()
        ),
        default=0,
    )

"""The paper's first operation: extend F by p, or prove that this cannot be done."""

from collections.abc import Iterator
from dataclasses import dataclass

from certquad.certificate import Reason, SturmCount
from certquad.construct.classical import gauss_counts, gauss_polynomial
from certquad.construct.exact_solve import TooLargeError, solve_exactly
from certquad.construct.polynomials import height, share_a_root
from certquad.construct.stage import SingularError, Stage
from certquad.construct.sturm import RootCounts, count_roots
from certquad.numerics.balls import TooWideError, precision

ATTEMPTS = 5
"""Precisions to try, each twice the last, before taking a ball around 0 for a true zero."""
_CHAIN_BITS_LEFT = 60
"""The chain gives the starting values of the roots, so it must be as good as float64."""
_GROWTH_WITHOUT_STRUCTURE = 8
"""A step of 16 nodes multiplies the height by about this, and a structured one by about 1."""
_LARGEST_EXACT_CHAIN = 600_000
"""Degree times height. Past this, more precision is cheaper than the exact chain."""


@dataclass(frozen=True)
class Extension:
    """A valid step."""

    stage: Stage
    counts: RootCounts


@dataclass(frozen=True)
class Failure:
    """A step proved invalid. `stage` holds its G, unless the system is singular."""

    stage: Stage
    reason: Reason
    exact: bool
    sturm: SturmCount | None = None


def extend_exactly(
    parent: Stage, p: int, most_bits: int, most_work: int | None = None
) -> Extension | Failure:
    """Decide the step with an exact G. Raises TooLargeError past either bound.

    With a bound on the work, it does not start on a G that is expected to be far too long.
    """
    if parent.points == 0 and (equation := parent.weight.pearson):
        stage = Stage(parent.weight, parent, p, gauss_polynomial(equation, p, most_bits))
        stage.bits = _chain_loss(stage)  # for the verifier, which does compute the Sturm chain
        return Extension(stage, gauss_counts(equation, p))
    if most_work is not None and _approx_height(parent, p) > 2 * most_bits:
        raise TooLargeError
    G = solve_exactly(parent.exact_integrals(2 * p), p, most_bits, most_work)
    if isinstance(G, Reason):
        return Failure(Stage(parent.weight, parent, p, None), G, exact=True)
    stage = Stage(parent.weight, parent, p, G)
    if share_a_root(G, G.derivative()):
        return Failure(stage, Reason.REPEATED_NODE, exact=True)
    if share_a_root(G, parent.exact_F):
        return Failure(stage, Reason.SHARED_NODE, exact=True)
    try:
        return _judge(stage, _count_in_balls(stage, _precisions(_chain_loss(stage) + 128, 2)))
    except TooWideError:
        pass
    # Only a chain with roots astray can have the zeros that no precision resolves.
    if p * height(G) <= _LARGEST_EXACT_CHAIN:
        verdict = _judge(stage, count_roots(G, stage.support))
        if isinstance(verdict, Failure):
            return verdict
    return _judge(stage, _count_in_balls(stage, _precisions(2 * stage.bits, 2 * ATTEMPTS)))


def _approx_height(parent: Stage, p: int) -> int:
    """The bits in the next G if the last step's growth goes on, and 0 if there is no telling.

    Without structure, a step of p nodes multiplies the height by about p/2. With it, as for
    Chebyshev's weight functions, G is about as long as F.
    """
    if parent.parent is None or parent.level < 2 or parent.exact_G is None or p < parent.add:
        return 0
    growth = height(parent.exact_G) // height(parent.parent.exact_F)
    return growth * height(parent.exact_F) if growth >= _GROWTH_WITHOUT_STRUCTURE else 0


def extend_in_balls(parent: Stage, p: int, spare_bits: int = 0) -> Extension | Failure:
    """Decide the step in ball arithmetic, or raise TooWideError.

    That G shares no root with F is left to the enclosure of the nodes. `spare_bits` is the
    accuracy that this will want of G.
    """
    stage = Stage(parent.weight, parent, p, None)
    solve_loss = _chain_loss(stage) * 11 // 10
    first = parent.bits_lost + solve_loss + max(_chain_loss(stage) + 128, spare_bits)
    try:
        return _judge(stage, _count_in_balls(stage, _precisions(first, ATTEMPTS)))
    except SingularError as singular:
        stage.bits = parent.bits
        return Failure(stage, singular.reason, exact=False)


def _precisions(first: int, attempts: int) -> Iterator[int]:
    return (first << i for i in range(attempts))


def _chain_loss(stage: Stage) -> int:
    """A first guess of the bits that the Sturm chain loses, fitted to Gauss and Patterson."""
    return stage.add * (5 if stage.add == stage.points else max(9, (stage.add - 1).bit_length()))


def _count_in_balls(stage: Stage, precisions: Iterator[int]) -> RootCounts:
    """The counts at the first precision that leaves enough bits to locate the roots."""
    counts, obstacle = None, TooWideError()
    for bits in precisions:
        try:
            counts = count_at(stage, bits)
        except TooWideError as error:
            obstacle = error
            continue
        sharp = all(c.rel_accuracy_bits() >= _CHAIN_BITS_LEFT for c, _ in counts.leading_terms[-2:])
        if sharp or not stage.weight.is_refinable or counts.in_support.roots < stage.add:
            break
    if counts is None:
        raise obstacle
    return counts


def count_at(stage: Stage, bits: int) -> RootCounts:
    """The Sturm counts of the stage's G, computed at this precision."""
    balls = stage.balls(bits)
    with precision(balls.accuracy + 128 if stage.weight.is_refinable else balls.bits):
        return count_roots(balls.G, stage.support, stage.exact_G)


def _judge(stage: Stage, counts: RootCounts) -> Extension | Failure:
    exact = stage.exact_G is not None
    if counts.on_line.roots < stage.add:
        return Failure(stage, Reason.NON_REAL_NODES, exact, counts.on_line)
    if counts.in_support.roots < stage.add:
        return Failure(stage, Reason.NODES_OUTSIDE, exact, counts.in_support)
    return Extension(stage, counts)

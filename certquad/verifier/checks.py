"""The walk through a certificate: one check for each clause, and the verdict."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import compress
from typing import Any

from . import formula
from .arithmetic import integer_type
from .claims import Certificate, Level, Refutation, Weight
from .clock import OutOfTimeError, allow_time_for, paced
from .extension import check_extension, check_refutation
from .fixed import check_fixed_nodes
from .golden import check_golden
from .grid import Grid
from .isolation import IsolatedRoots
from .leading_levels import ProvedLevel, prove_leading_levels
from .moments import Moments, check_moments
from .pearson import Pearson
from .polynomials import Monic
from .statement import HYPOTHESIS, RECURRENCE_HYPOTHESIS, claim_lines
from .verdict import Check, MalformedError, RejectedError, UndecidedError, Verdict, require

Report = Callable[[str, int, int], None]
LARGE_BITS = 2**12
"""Above this precision, a first attempt with less of it is worth the risk."""
MOST_BITS = 2**20
"""No hint makes the verifier start with more."""


def check_form(content: bytes, limit_factor: int = 1) -> None:
    """Raise MalformedError unless the bytes can be read as a certificate. This proves nothing."""
    try:
        allow_time_for(content, limit_factor)
        Certificate(content, limit_factor)
    except (RejectedError, OutOfTimeError) as error:
        raise MalformedError(str(error)) from None


def verify(
    content: bytes,
    golden: bytes | None = None,
    limit_factor: int = 1,
    report: Report | None = None,
    integers: Callable[[int], Any] = int,
) -> Verdict:
    """The verdict on the bytes of a certificate, held against those of a golden file if given.

    `integers` may be a faster type that behaves as `int` does, such as gmpy2's `mpz`. The verdict
    then rests on that type too, and names it.
    """
    lent = "" if integers is int else f"{integers.__module__}.{integers.__name__}"
    before = integer_type.set(integers)
    claim: tuple[str, ...] = ()
    checks: list[Check] = []
    status, reason, hypothesis = "verified", "", ""
    try:
        allow_time_for(content + (golden or b""), limit_factor)
        certificate = Certificate(content, limit_factor)
        claim = claim_lines(certificate)
        if certificate.weight.mass:
            hypothesis = RECURRENCE_HYPOTHESIS if certificate.weight.recurrence else HYPOTHESIS
        agreement = [] if golden is None else [check_golden(certificate, golden, limit_factor)]
        _check_claims(certificate, checks, MOST_BITS * limit_factor, report)
        checks += agreement
        claim += tuple(check.finding for check in agreement)
    except RejectedError as error:
        status, reason = "rejected", str(error)
    except (UndecidedError, OutOfTimeError, MemoryError, OverflowError) as error:
        status, reason = "undecided", str(error) or "out of memory"
    finally:
        integer_type.reset(before)
    return Verdict(status, reason, claim, tuple(checks), hypothesis, integers=lent)


def _check_claims(c: Certificate, checks: list[Check], most: int, report: Report | None) -> None:
    """Add each check to the list as it is passed."""
    series = check_moments(c.weight)
    checks.append(Check("weight function", "moments", _moments_finding(c.weight)))
    require(c.tower == [level.add for level in c.levels], "the tower does not match the levels")
    require(c.steps != [], "the certificate claims nothing")
    if report:
        report("verifying level 1", len(checks), _check_count(c))
    proved = prove_leading_levels(c, series if isinstance(series, Pearson) else None, most)
    checks += [check for level in proved for check in level.checks]
    if len(proved) == len(c.steps):
        return
    passed = len(checks)
    *earlier, last = _precisions(c, most)

    def attempt(bits: int) -> None:
        del checks[passed:]
        for check in _walk(c, Moments(c.weight, series, bits), proved):
            checks.append(check)
            if report:
                report(f"verifying {check.place}", len(checks), _check_count(c))

    for bits in earlier:
        with suppress(UndecidedError):
            attempt(bits)
            return
        for step in c.steps:
            step.evaluation = 0  # it may have been too low
    attempt(last)


def _moments_finding(weight: Weight) -> str:
    if weight.recurrence:
        return f"{len(weight.moments)} moments recomputed from the recurrence"
    source = "taken as the hypothesis" if weight.mass else "recomputed from the parameters"
    return f"{len(weight.moments)} moments {source}"


def _check_count(c: Certificate) -> int:
    """About how many checks there are, for reports of progress."""
    return 8 * len(c.levels) + 2


def _precisions(c: Certificate, most: int) -> list[int]:
    """The precisions to try: the hint, doubled until it is ample for a certificate of this size."""
    digits = max([0, *(level.digits for level in c.levels)])
    ample = min(1024 + 16 * len(c.weight.recurrence or c.weight.moments) + 8 * digits, most)
    hint = min(max([128, *(step.precision for step in c.steps)]), most)
    precisions = [min(hint, 4 * ample)]
    while precisions[-1] < min(max(2 * hint, ample), most):
        precisions.append(2 * precisions[-1])
    # The hint also pays for G's Sturm chain, which only a refutation needs. In a large tower, where
    # solving takes most of the hint, that share was measured to be over a fifth.
    first, evaluation = precisions[0], max([0, *(level.evaluation for level in c.levels)])
    if c.refutation is None and first > LARGE_BITS and 2 * evaluation < first:
        precisions.insert(0, first * 4 // 5)
    return precisions


def _walk(c: Certificate, moments: Moments, proved: list[ProvedLevel]) -> Iterator[Check]:
    """The checks from the moments, of each step that is not proved yet."""
    F = check_fixed_nodes(c, moments)
    if c.fixed_roots:
        yield Check(
            "fixed nodes", "roots", "each real root of the polynomial is where it is claimed"
        )
    factors = [F]
    zeros = 0  # how many of the first ∫ F s^k ρ are 0 by construction
    for index, step in enumerate(c.steps, 1):
        try:
            may_be_empty = index == 1 and F.degree and c.levels
            require(step.add >= (0 if may_be_empty else 1), "the step adds no nodes")
            if isinstance(step, Refutation):
                check_refutation(step, F, zeros, moments)
                yield Check(f"level {index}", "refutation", step.reason)
                return
            if index <= len(proved) and not step.exact:
                G = Monic(proved[index - 1].formula.G(moments.centre, moments.bits))
                grown = F.times(G, moments.bits)
            else:
                G, grown = check_extension(step, F, zeros, moments)
            factors.append(G)
            if index > len(proved):
                for name, finding in _check_level(c.levels[index - 1], F, grown, factors, moments):
                    yield Check(f"level {index}", name, finding)
            F, zeros = grown, step.add
        except (RejectedError, UndecidedError) as error:
            raise type(error)(f"level {index}: {error}") from None


def _check_level(
    level: Level, F: Monic, grown: Monic, factors: list[Monic], moments: Moments
) -> Iterator[tuple[str, str]]:
    """The name and finding of each check. `factors` ends in this level's G, and `grown` is F G."""
    index, G = len(factors) - 1, factors[-1]
    bits = level.evaluation if 128 < level.evaluation < moments.bits else moments.bits
    nodes = [row.node.minus(moments.centre) for row in paced(level.rows)]
    is_new = [row.level == index for row in level.rows]
    formula.check_nodes(level, nodes, [factor.coarser(bits) for factor in factors])
    formula.check_sturm(level, IsolatedRoots(G, list(compress(nodes, is_new))), moments)
    yield "sturm", f"G has {level.add} distinct roots in the closed support"
    yield "nodes", f"{level.points} disjoint enclosures hold one node each"
    formula.check_digits(level)
    yield "digits", f"every enclosure guarantees {level.digits} digits"
    grid = Grid(nodes, is_new, bits)
    formula.check_resultant(level, F, G, grid)
    yield "resultant", "the resultant and the discriminant are as claimed, and not 0"
    signs = formula.check_weights(level, grown.coarser(bits), moments, grid)
    yield "weights", "each enclosure holds its weight"
    require(level.signs == (signs.count(-1), signs.count(0)), "the signs of the weights differ")
    yield "signs", f"{signs.count(-1)} weights are negative and {signs.count(0)} are 0"
    # The Hankel matrix is V^T diag(w F) V over the new nodes, with V a Vandermonde matrix.
    require(all(compress(signs, is_new)), "G is not unique, since a new node has weight 0")
    yield "extension", "G is the one solution of its system"
    formula.check_degree(level, grown, moments)
    yield "degree", f"{'exactly' if level.missed else 'at least'} {level.degree}"

"""The walk through a certificate: one check for each clause, and the verdict."""

from collections.abc import Callable, Iterator

from . import formula
from .claims import Certificate, Level
from .clock import OutOfTimeError, allow_time_for
from .extension import check_extension, check_refutation
from .fixed import check_fixed_nodes
from .golden import check_golden
from .moments import Moments, check_moments
from .polynomials import Monic
from .statement import HYPOTHESIS, claim_lines
from .sturm import count_roots
from .verdict import Check, MalformedError, RejectedError, UndecidedError, Verdict, require

Report = Callable[[str, int, int], None]
MOST_BITS = 2**20


def check_form(content: bytes, limit_factor: int = 1) -> None:
    """Raise MalformedError unless the bytes can be read as a certificate. This proves nothing."""
    try:
        allow_time_for(content, limit_factor)
        Certificate(content, limit_factor)
    except (RejectedError, OutOfTimeError) as error:
        raise MalformedError(str(error)) from None


def verify(
    content: bytes, golden: bytes | None = None, limit_factor: int = 1, report: Report | None = None
) -> Verdict:
    """The verdict on the bytes of a certificate, held against those of a golden file if given."""
    claim: tuple[str, ...] = ()
    checks: list[Check] = []
    status, reason, hypothesis = "verified", "", ""
    try:
        allow_time_for(content + (golden or b""), limit_factor)
        certificate = Certificate(content, limit_factor)
        claim, hypothesis = claim_lines(certificate), HYPOTHESIS if certificate.weight.mass else ""
        agreement = [] if golden is None else [check_golden(certificate, golden, limit_factor)]
        _at_rising_precision(certificate, checks, MOST_BITS * limit_factor, report)
        checks += agreement
        claim += tuple(check.finding for check in agreement)
    except RejectedError as error:
        status, reason = "rejected", str(error)
    except (UndecidedError, OutOfTimeError, MemoryError) as error:
        status, reason = "undecided", str(error) or "out of memory"
    return Verdict(status, reason, claim, tuple(checks), hypothesis)


def _at_rising_precision(
    c: Certificate, checks: list[Check], most: int, report: Report | None
) -> None:
    """The hints choose where to start. Any precision gives a sound result."""
    exact = check_moments(c.weight)
    digits = max([0, *(level.digits for level in c.levels)])
    ample = min(1024 + 16 * len(c.weight.moments) + 8 * digits, most)
    hint = min(max([128, *(step.precision for step in c.steps)]), most)
    bits, enough = min(hint, 4 * ample), min(max(2 * hint, ample), most)
    while True:
        checks.clear()
        try:
            for check in _walk(c, Moments(c.weight, exact, bits)):
                checks.append(check)
                if report:
                    report(f"verifying {check.place}", len(checks), 8 * len(c.levels) + 2)
            return
        except UndecidedError:
            if bits >= enough:
                raise
            bits *= 2
            for step in c.steps:
                step.evaluation = 0


def _walk(c: Certificate, moments: Moments) -> Iterator[Check]:
    source = "taken as the hypothesis" if c.weight.mass else "recomputed from the parameters"
    yield Check("weight function", "moments", f"{len(c.weight.moments)} moments {source}")
    require(c.tower == [level.add for level in c.levels], "the tower does not match the levels")
    require(c.steps != [], "the certificate claims nothing")
    F = check_fixed_nodes(c, moments)
    if c.fixed_roots:
        yield Check(
            "fixed nodes", "roots", "each real root of the polynomial is where it is claimed"
        )
    factors, zeros = [F], 0
    for index, step in enumerate(c.steps, 1):
        try:
            may_be_empty = index == 1 and F.degree and c.levels
            require(step.add >= (0 if may_be_empty else 1), "the step adds no nodes")
            if isinstance(step, Level):
                G, grown = check_extension(step, F, zeros, moments)
                factors.append(G)
                for name, finding in _check_level(step, F, grown, factors, moments):
                    yield Check(f"level {index}", name, finding)
                F, zeros = grown, step.add
            elif c.refutation:
                check_refutation(c.refutation, F, zeros, moments)
                yield Check(f"level {index}", "refutation", c.refutation.reason)
        except (RejectedError, UndecidedError) as error:
            raise type(error)(f"level {index}: {error}") from None


def _check_level(
    level: Level, F: Monic, grown: Monic, factors: list[Monic], moments: Moments
) -> Iterator[tuple[str, str]]:
    index, G = len(factors) - 1, factors[-1]
    count = count_roots(G, moments.support, moments.bits)[1]
    require(level.sturm == count, "the Sturm count is wrong")
    require(count[2] == level.add, "not every root of G lies in the support")
    yield "sturm", f"G has {level.add} distinct roots in the closed support"
    bits = level.evaluation if 128 < level.evaluation < moments.bits else moments.bits
    formula.check_nodes(level, [factor.coarser(bits) for factor in factors], moments.centre)
    yield "nodes", f"{level.points} disjoint enclosures hold one node each"
    formula.check_digits(level)
    yield "digits", f"every enclosure guarantees {level.digits} digits"
    grid = formula.Grid([row.node for row in level.rows], bits)
    formula.check_resultant(level, index, F, G, grid)
    yield "resultant", "the resultant and the discriminant are as claimed, and not 0"
    signs = formula.check_weights(level, grown.coarser(bits), moments, grid)
    yield "weights", "each enclosure holds its weight"
    require(level.signs == (signs.count(-1), signs.count(0)), "the signs of the weights differ")
    yield "signs", f"{signs.count(-1)} weights are negative and {signs.count(0)} are 0"
    # The Hankel matrix is V^T diag(w F) V over the new nodes, with V a Vandermonde matrix.
    new_signs = (s for s, row in zip(signs, level.rows, strict=True) if row.level == index)
    require(all(new_signs), "G is not unique, since a new node has weight 0")
    yield "extension", "G is the one solution of its system"
    formula.check_degree(level, grown, moments)
    yield "degree", f"{'exactly' if level.missed else 'at least'} {level.degree}"

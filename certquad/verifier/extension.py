"""The checks on G: that it is the one solution of its step, or that the step fails.

Throughout, `zeros` is how many of the first I_k = ∫ F s^k ρ are known to be 0.
"""

from fractions import Fraction

from .arithmetic import Interval, ball, power
from .claims import ASTRAY, COINCIDING, NON_REAL, REPEATED, SINGULAR, Refutation, Step
from .clock import paced
from .euclid import count_common_roots
from .hankel import eliminate, solve, solve_densely
from .moments import Moments
from .polynomials import Monic, Poly, cleared, decide, derivative, scaled, shifted
from .sturm import count_roots
from .verdict import RejectedError, require


def check_extension(step: Step, F: Monic, zeros: int, moments: Moments) -> tuple[Monic, Monic]:
    """G and F G, once the claimed G is proved to solve the system, and in balls to do so alone."""
    claims = step.G or []
    require(len(claims) == step.add + 1 and claims[-1].is_exactly(1), "G is not monic of degree p")
    if step.exact:
        return _check_exact_G(claims, F, moments)
    solution = _solve_in_balls(step, F, zeros, moments)
    if isinstance(solution, str):
        raise RejectedError(f"the system for G is singular ({solution})")
    scale = power(Fraction(1, moments.centre.denominator), step.add, moments.bits)
    in_t = scaled(scale, shifted(solution, -moments.centre))  # the scale undoes that of `shifted`
    for k, claim in paced(enumerate(claims[:-1])):
        claim.require_inside(in_t[k], f"coefficient {k} of G")
    G = Monic(solution)
    return G, F.times(G, moments.bits)


def _check_exact_G(claims: list[Interval], F: Monic, moments: Moments) -> tuple[Monic, Monic]:
    """Substitute the claimed G into the system."""
    require(bool(F.exact and moments.whole), "an exact step follows inexact data")
    require(all(c.is_exact for c in claims), "an exact step has an enclosed coefficient")
    G = Monic.exactly(shifted(cleared([c.lower for c in claims]), moments.centre), moments.bits)
    product = F.times(G, moments.bits)
    residuals, _ = moments.integrals(product, 0, G.degree)
    require(not any(residuals), "G does not solve its system")
    return G, product


def _solve_in_balls(step: Step, F: Monic, zeros: int, moments: Moments) -> Poly | str:
    zeros = min(zeros, 2 * step.add)
    I, denominator = moments.integrals(F, zeros, 2 * step.add)
    if denominator is not None:  # a common factor of the I_k changes no solution
        I = [ball(x, moments.bits) for x in paced(I)]
    solver = solve_densely if step.dense else solve
    return solver([0] * zeros + I, ball(1, moments.bits))


def check_refutation(step: Refutation, F: Monic, zeros: int, moments: Moments) -> None:
    """The step fails for the reason that is claimed."""
    require((step.G is None) == (step.reason in SINGULAR), "G does not go with this reason")
    require((step.sturm is not None) == (step.reason in ASTRAY), "sturm does not go with it")
    if step.reason in SINGULAR:
        found = _singularity(step, F, zeros, moments)
        require(found == step.reason, "the system is not singular in the way claimed")
        return
    if step.exact:  # substituting G shows that it is a solution, but not that it is the only one
        require(_singularity(step, F, zeros, moments) is None, "G is not unique")
    G, _ = check_extension(step, F, zeros, moments)
    if step.reason in COINCIDING:
        _check_coinciding(step, F, G)
    else:
        _check_astray(step, G, moments)


def _singularity(step: Step, F: Monic, zeros: int, moments: Moments) -> str | None:
    """The way in which the system is singular; None if it is regular."""
    outcome: Poly | str
    if step.exact:
        I, denominator = moments.integrals(F, 0, 2 * step.add)
        require(denominator is not None, "an exact step follows inexact data")
        outcome = decide(eliminate, I, moments.bits)
    else:
        outcome = _solve_in_balls(step, F, zeros, moments)
    return outcome if isinstance(outcome, str) else None


def _check_coinciding(step: Refutation, F: Monic, G: Monic) -> None:
    if F.exact is None or G.exact is None:
        raise RejectedError("only an exact step can claim that two nodes coincide")
    other = derivative(G.exact) if step.reason == REPEATED else F.exact
    require(count_common_roots(G.exact, other) > 0, f"there is no {step.reason}")


def _check_astray(step: Refutation, G: Monic, moments: Moments) -> None:
    on_line, in_support = count_roots(G, moments.support, moments.bits)
    count = on_line if step.reason == NON_REAL else in_support
    require(step.sturm == count, "the Sturm count is wrong")
    require(count.roots < step.add, f"there are no {step.reason}")
    require(step.reason == NON_REAL or on_line.roots == step.add, "G has non-real roots")

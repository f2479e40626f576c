"""The checks on G: that it is the one solution of its step, or that the step fails."""

from fractions import Fraction

from .arithmetic import ball, power
from .claims import ASTRAY, COINCIDING, NON_REAL, REPEATED, SINGULAR, Refutation, Step
from .clock import paced
from .hankel import solve, solve_densely
from .moments import Moments
from .polynomials import Monic, Poly, cleared, decide, derivative, euclid, scaled, shifted
from .sturm import count_roots
from .verdict import RejectedError, require


def check_extension(step: Step, F: Monic, zeros: int, moments: Moments) -> tuple[Monic, Monic]:
    """G and F G, once the claimed G is proved to solve the system, and in balls to do so alone.

    `zeros` is how many of the first ∫ F s^k ρ are known to be 0.
    """
    claims = step.G or []
    require(len(claims) == step.add + 1 and claims[-1].is_exactly(1), "G is not monic of degree p")
    if not step.exact:
        solution = _solve_in_balls(step, F, zeros, moments)
        if isinstance(solution, str):
            raise RejectedError(f"the system for G is singular ({solution})")
        scale = power(Fraction(1, moments.centre.denominator), step.add, moments.bits)
        in_t = scaled(scale, shifted(solution, -moments.centre))
        for k, claim in enumerate(claims[:-1]):
            claim.require_inside(in_t[k], f"coefficient {k} of G")
        return Monic(solution), F.times(Monic(solution), moments.bits)
    require(bool(F.exact and moments.whole), "an exact step follows inexact data")
    require(all(c.is_exact for c in claims), "an exact step has an enclosed coefficient")
    G = Monic.exactly(shifted(cleared([c.lower for c in claims]), moments.centre), moments.bits)
    product = F.times(G, moments.bits)
    require(not any(moments.integrals(product, 0, step.add)[0]), "G does not solve its system")
    return G, product


def _solve_in_balls(step: Step, F: Monic, zeros: int, moments: Moments) -> Poly | str:
    zeros, bits = min(zeros, 2 * step.add), moments.bits
    I, scale = moments.integrals(F, zeros, 2 * step.add)
    I = [0] * zeros + ([ball(x, bits) for x in paced(I)] if scale else I)
    return (solve_densely if step.dense else solve)(I, ball(1, bits))


def check_refutation(step: Refutation, F: Monic, zeros: int, moments: Moments) -> None:
    require((step.G is None) == (step.reason in SINGULAR), "G does not go with this reason")
    require((step.sturm is not None) == (step.reason in ASTRAY), "sturm does not go with it")
    if step.exact:
        I, scale = moments.integrals(F, 0, 2 * step.add)
        require(scale is not None, "an exact step follows inexact data")
        found = decide(lambda values: solve(values, 0), I, moments.bits)  # 0 skips the work on G
        require(step.G is None or not isinstance(found, str), "G is not unique")
    if step.G is None:
        found = found if step.exact else _solve_in_balls(step, F, zeros, moments)
        return require(found == step.reason, "the system is not singular in the way claimed")
    G = check_extension(step, F, zeros, moments)[0]
    if step.reason in COINCIDING:
        if not (F.exact and G.exact):
            raise RejectedError("only an exact step can claim that two nodes coincide")
        other = derivative(G.exact) if step.reason == REPEATED else F.exact
        return require(euclid(G.exact, other)[0] > 0, f"there is no {step.reason}")
    on_line, in_support = count_roots(G, moments.support, moments.bits)
    count = on_line if step.reason == NON_REAL else in_support
    require(step.sturm == count, "the Sturm count is wrong")
    require(count[2] < step.add, f"there are no {step.reason}")
    return require(step.reason == NON_REAL or on_line[2] == step.add, "G has non-real roots")

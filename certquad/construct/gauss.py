"""Gauss, Radau and Lobatto levels from the three-term recurrence, with no system to solve.

The precision does not grow with the points, and rounded coefficients lose few digits.
"""

import math
from collections import deque
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Any

from flint import arb, arb_poly, ctx, fmpq_poly

from certquad.certificate import Level
from certquad.construct import classical, outward
from certquad.construct.claims import exact_coefficients
from certquad.construct.eigenvectors import enclose_eigenpairs
from certquad.construct.exact_solve import TooLargeError
from certquad.construct.formula import BITS_PER_DIGIT, first_accuracy, first_loss
from certquad.construct.marching import enclose_roots_and_slopes
from certquad.construct.polynomials import blurred, height
from certquad.construct.solution import KnownStage, Solution, claim_solution
from certquad.construct.stage import Stage, with_margin
from certquad.moments.families import Family
from certquad.moments.three_term import ThreeTerm, classical_recurrence, exactly, in_balls
from certquad.moments.weight import Pearson
from certquad.numerics.balls import TooWideError, precision, to_ball
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import to_fmpq

MOST_POINTS_FROM_MOMENTS = 100
"""Up to here a level comes from exact moments, which give a short discriminant exactly."""
_MOST_POINTS_BY_HORNER = 500
"""With more, the bits that cancel make the values of G dearer than marching from root to root."""
_SPARE_BITS = 96  # of the working precision, which the nodes need not have
_ATTEMPTS = 4  # precisions, each twice the last
_CHAIN_LOSS = 5  # bits a node that the Sturm chain of a Gauss polynomial loses
_MOST_BITS_IN_G = 6 * 10**7  # about 30 MB of a certificate
_MOST_WORK_ON_G = 10**8  # points² × bits: some seconds of the verifier's fractions


class GaussStep:
    """The first step of a tower with at most two fixed nodes, all of them rational."""

    def __init__(self, parent: Stage, fixed: tuple[Fraction, ...], p: int) -> None:
        self.parent, self.weight, self.fixed, self.p = parent, parent.weight, fixed, p
        self.points, self.order = len(fixed) + p, len(fixed) + 2 * p
        self._in_s = [x - self.weight.centre for x in fixed]

    @property
    def is_possible(self) -> bool:
        """Whether the step is such a one, on a weight function whose recurrence is known."""
        if self.parent.level or self.parent.fixed.claim or len(self.fixed) > 2 or self.p < 1:
            return False
        if equation := self.weight.pearson:
            return (
                isinstance(self.weight, Family)
                and self.p > 1
                and not any(map(equation.sigma_at, self._in_s))
            )
        return self.weight.has_recurrence

    def is_best(self, most_from_moments: int) -> bool:
        """Whether it is possible, and has more points than that or moments that are not exact."""
        is_large = self.points > most_from_moments
        return self.is_possible and (is_large or not self.weight.is_exact)

    def affordable_stage(self, most_bits: int) -> Stage:
        """The stage after the step: exact if G is short enough for its degree, else in balls."""
        if not self.weight.is_exact:
            return self.ball_stage()
        share = _MOST_BITS_IN_G // self.p if self.weight.pearson else _MOST_WORK_ON_G // self.p**2
        try:
            return self.exact_stage(min(most_bits, share))
        except TooLargeError:
            return self.ball_stage()

    def exact_stage(self, most_bits: int) -> Stage:
        """Raises TooLargeError if a coefficient of G has more bits."""
        return Stage(self.weight, self.parent, self.p, self._exact_G(most_bits))

    def ball_stage(self) -> Stage:
        return KnownStage(self.parent, self.p, lambda: self._ball_G(self.weight.centre))

    def level(self, stage: Stage, digits: int, least_bits: int = 0) -> tuple[Level, Solution]:
        """The claims to so many digits; for rounded data, to as many of them as it gives.

        Raises TooWideError if the recurrence does not show the step to be valid.
        """
        # Nodes near an end are n² times closer than others, and their weights n² times smaller.
        first = math.ceil(digits * BITS_PER_DIGIT) + 6 * self.points.bit_length() + 96
        obstacle = TooWideError("the enclosures are too wide for the digits asked for")
        for bits in (max(first, least_bits) << i for i in range(_ATTEMPTS)):
            try:
                with precision(bits):
                    solution = self._solve(bits)
                    level = claim_solution(stage, solution, self.fixed, (), digits)
            except TooWideError as error:
                obstacle = error
                continue
            if level.digits >= digits - 2 or not self.weight.is_refinable:
                return self._with_G(level, stage, digits, bits), solution
        raise obstacle

    def _with_G(self, level: Level, stage: Stage, digits: int, bits: int) -> Level:
        """The level with G, and with hints that also serve a verifier of the moments."""
        if stage.exact_G is not None:
            G, stage.bits = exact_coefficients(stage.exact_G, self.weight.centre), bits
        else:
            G, stage.bits = self._enclosed_G(digits, bits)
        evaluation = first_accuracy(self.points, digits) + first_loss(self.points) + self.points
        if self.weight.pearson:
            stage.bits = max(stage.bits, evaluation, _CHAIN_LOSS * self.p)
        hint, evaluation = with_margin(stage.bits), with_margin(evaluation)
        return replace(level, G=G, precision_hint=hint, evaluation_hint=evaluation)

    def _enclosed_G(self, digits: int, least_bits: int) -> tuple[tuple[Enclosure, ...], int]:
        """The claims of G, and the precision that they took. Its coefficients can cancel."""
        for bits_a_node in (0, 1, 4, 16):
            with precision(bits := least_bits + bits_a_node * self.p):
                balls = self._ball_G(Fraction(0)).coeffs()[:-1]
            accuracy = min(c.rel_accuracy_bits() for c in balls)
            if accuracy > digits * BITS_PER_DIGIT + 16 or not self.weight.is_refinable:
                break
        return (*(outward.roomy(c, digits) for c in balls), Enclosure.exactly(1)), bits

    def _stated(self, count: int, bits: int) -> list[Enclosure]:
        return self.weight.recurrence(min(count, self.weight.moment_count or count), bits)

    def _equation_of_G(self, equation: Pearson) -> Pearson:
        """G is orthogonal for F₀ ρ, which is classical too."""
        return reduce(Pearson.vanishing_at, self._in_s, equation)

    def _exact_G(self, most_bits: int) -> fmpq_poly:
        if equation := self.weight.pearson:
            return classical.gauss_polynomial(self._equation_of_G(equation), self.p, most_bits)
        recurrence = exactly(self._stated(self.order, 0), self.weight.centre)
        for F in recurrence.ending_in_roots(self._in_s).polynomials():
            if height(F) > most_bits:
                raise TooLargeError
        G: fmpq_poly = F // self.parent.exact_F
        return G

    def _ball_G(self, origin: Fraction) -> arb_poly:
        """G in t - origin, at the working precision."""
        if equation := self.weight.pearson:
            moved = self._equation_of_G(equation).about(origin - self.weight.centre)
            return classical.gauss_polynomial_in_balls(moved, self.p)
        fixed = [x - origin for x in self.fixed]
        recurrence = in_balls(self._stated(self.order, ctx.prec), origin).ending_in_roots(fixed)
        return _quotient(deque(recurrence.polynomials(), maxlen=1).pop(), fixed)

    def _solve(self, bits: int) -> Solution:
        if equation := self.weight.pearson:
            full = ThreeTerm(blurred(classical_recurrence(equation, self.order + 1).coefficients))
        else:
            full = in_balls(self._stated(self.order + 1, bits), self.weight.centre)
        recurrence = ThreeTerm(full.coefficients[: self.order]).ending_in_roots(self._in_s)
        if equation:
            nodes, weights = self._classical_formula(equation, recurrence)
        else:
            nodes, weights = enclose_eigenpairs(recurrence)
        if self.points % 2 and recurrence.is_symmetric():
            nodes[self.points // 2] = arb(0)
        old, levels = [to_ball(x) for x in self._in_s], [1] * self.points
        for x in old:
            matches = [i for i, node in enumerate(nodes) if node.overlaps(x)]
            if len(matches) != 1:
                raise TooWideError("a new node cannot be told from an old one")
            nodes[matches[0]], levels[matches[0]] = x, 0
        new = [x for x, level in zip(nodes, levels, strict=True) if level]
        resultant, norms = arb(math.prod(x - y for x in old for y in new)), recurrence.norms()
        # The Hankel determinant is ∏ norms, and also ∏ weights × the discriminant of F₀ G.
        root = resultant * math.prod(y - x for x, y in pairwise(old))
        discriminant = math.prod(norms) / (math.prod(weights) * root * root)
        errors = [
            (true - (recurrence.coefficients[self.order] if old else 0))
            * norms[(self.order - 1) // 2]
            for true in full.coefficients[self.order :]
        ]
        if any(error.is_zero() for error in errors):
            raise TooWideError("the degree is higher than that of a Gauss formula")
        is_symmetric = recurrence.is_symmetric(self._in_s)
        return Solution(nodes, levels, weights, errors, resultant, discriminant, is_symmetric)

    def _classical_formula(
        self, equation: Pearson, recurrence: ThreeTerm[arb]
    ) -> tuple[list[arb], list[arb]]:
        """The weight at an end is Christoffel's. The others are one multiple of 1 / (σ F₀ G'²)."""
        roots, slopes = _roots_and_slopes(self._equation_of_G(equation), self.p)
        s0, s1, s2 = map(to_ball, equation.sigma)
        ends, inner = [to_ball(x) for x in self._in_s], []
        for x, slope in zip(roots, slopes, strict=True):
            F = math.prod(abs(x - end) for end in ends)
            inner.append(1 / ((s0 + x * (s1 + x * s2)) * F * slope * slope))
        pairs = [(end, _christoffel(recurrence, end)) for end in ends]
        factor = (1 - sum(w for _, w in pairs)) / sum(inner)
        pairs += [(x, w * factor) for x, w in zip(roots, inner, strict=True)]
        pairs.sort(key=lambda pair: pair[0].mid())
        return [x for x, _ in pairs], [w for _, w in pairs]


def _roots_and_slopes(equation: Pearson, n: int) -> tuple[list[arb], list[arb]]:
    if n <= _MOST_POINTS_BY_HORNER:
        with suppress(TooWideError):
            return classical.roots_and_slopes(equation, n, ctx.prec - _SPARE_BITS)
    return enclose_roots_and_slopes(equation, n)


def _christoffel(recurrence: ThreeTerm[arb], end: arb) -> arb:
    """1 / Σ π_k² / ‖π_k‖² at a node outside the roots of those π_k."""
    term = total = arb(1)
    pivots = ThreeTerm(recurrence.coefficients[:-2]).pivots(end)
    betas = recurrence.betas[1:]
    if len(found := list(pivots)) < len(betas):
        raise TooWideError("a node cannot be told from an end of the support")
    for pivot, beta in zip(found, betas, strict=True):
        term *= pivot * pivot / beta
        total += term
    return 1 / total


def _quotient(F: arb_poly, roots: list[Fraction]) -> arb_poly:
    """F over its factors s - x, from the top down. Zeros that symmetry gives stay exact."""
    divisor: Any = math.prod(fmpq_poly([-to_fmpq(x), 1]) for x in roots)
    lower = divisor.coeffs()[-2::-1] if roots else []
    quotient: list[arb] = []
    for c in F.coeffs()[len(roots) :][::-1]:
        quotient.append(c - sum(d * q for d, q in zip(lower, reversed(quotient), strict=False)))
    return arb_poly(quotient[::-1])

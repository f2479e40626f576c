"""The claim of a certificate in words, so that a reader sees what was checked."""

import re

from .claims import REDUNDANT, Certificate, FixedRoots, Level, Weight
from .wording import listed, quoted, value_text

HYPOTHESIS = "This rests on a hypothesis: the moments and the mass that the certificate lists."
RECURRENCE_HYPOTHESIS = HYPOTHESIS.replace("the moments", "the recurrence")


def claim_lines(c: Certificate) -> tuple[str, ...]:
    """The weight function, the fixed nodes, the levels and the refutation, in lines of ASCII."""
    lines = [_weight_line(c.weight)]
    if c.fixed_nodes:
        lines.append(f"fixed nodes {listed(c.fixed_nodes)}")
    if c.fixed_roots:
        lines.append(_fixed_roots_line(c.fixed_roots))
    if c.levels:
        lines += _level_lines(c.tower, c.levels)
    if step := c.refutation:
        lines.append(f"level {len(c.steps)}: {refuted(step.add, step.reason)}")
    return tuple(lines)


def refuted(add: int, reason: str) -> str:
    """What a refutation says. A redundant step may well have formulas, but each wastes a node."""
    if reason == REDUNDANT:
        return f"any {add}-point extension gives a new node the weight 0 ({reason})"
    return f"no {add}-point extension exists ({reason})"


def _weight_line(w: Weight) -> str:
    a, b = w.support
    left = "(-inf" if a is None else f"[{listed([a])}"
    right = "inf)" if b is None else f"{listed([b])}]"
    if w.mass:
        name = f"{'recurrence' if w.recurrence else 'moments'} labelled {quoted(w.name)}"
        return f"weight function {name} on {left}, {right}, mass {value_text(w.mass)}"
    name = w.name if re.fullmatch("[a-z0-9_]{1,40}", w.name) else quoted(w.name)
    parameters = f"({listed(w.parameters)})" if w.parameters else ""
    return f"weight function {name}{parameters} on {left}, {right}"


def _fixed_roots_line(roots: FixedRoots) -> str:
    """Coefficients that would fill more than a few lines are left to the file."""
    coefficients, degree = listed(roots.polynomial), len(roots.polynomial) - 1
    if len(coefficients) <= 300:
        polynomial = f"the polynomial with coefficients {coefficients} (constant term first)"
    else:
        polynomial = f"the polynomial of degree {degree} that the certificate lists"
    but = f", without those at {listed(roots.left_out)} (counted from 0)" if roots.left_out else ""
    return f"fixed nodes at the {len(roots.real_roots)} real roots of {polynomial}{but}"


def _level_lines(tower: list[int], levels: list[Level]) -> list[str]:
    points = listed(level.points for level in levels)
    degrees = ",".join(f"{'' if level.missed else '>='}{level.degree}" for level in levels)
    negative, zero = zip(*(level.signs for level in levels), strict=True)
    signs = f"negative weights {listed(negative)}"
    if any(zero):
        signs += f"; zero weights {listed(zero)}"
    return [
        f"tower {listed(tower)}; points {points}; degrees {degrees}",
        f"{signs}; digits {min(level.digits for level in levels)}",
    ]

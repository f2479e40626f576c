"""The claim of a certificate in words, so that a reader sees what was checked."""

from collections.abc import Iterable

from .arithmetic import Exact
from .claims import Certificate, FixedRoots

HYPOTHESIS = "This rests on a hypothesis: the moments and the mass that the certificate lists."


def claim_lines(c: Certificate) -> tuple[str, ...]:
    w, (a, b) = c.weight, c.weight.support
    name = f"moments labelled {w.name[:200]!a}" if w.mass else ascii(w.name[:40])[1:-1]
    name += f"({_list(w.parameters)})" if w.parameters else ""
    left = "(-inf" if a is None else f"[{_list([a])}"
    lines = [f"weight function {name} on {left}, {'inf)' if b is None else _list([b]) + ']'}"]
    lines += [f"fixed nodes {_list(c.fixed_nodes)}"] if c.fixed_nodes else []
    lines += [_fixed_roots(c.fixed_roots)] if c.fixed_roots else []
    if c.levels:
        degrees = ",".join(f"{'' if level.missed else '>='}{level.degree}" for level in c.levels)
        points = _list(level.points for level in c.levels)
        negative, zero = (_list(level.signs[k] for level in c.levels) for k in (0, 1))
        signs = negative + (f"; zero weights {zero}" if any(x.signs[1] for x in c.levels) else "")
        lines.append(f"tower {_list(c.tower)}; points {points}; degrees {degrees}")
        lines.append(f"negative weights {signs}; digits {min(x.digits for x in c.levels)}")
    if step := c.refutation:
        lines.append(f"level {len(c.steps)}: no {step.add}-point extension exists ({step.reason})")
    return tuple(lines)


def _fixed_roots(roots: FixedRoots) -> str:
    """Coefficients that would fill more than a few lines are left to the file."""
    coefficients, degree = _list(roots.polynomial), len(roots.polynomial) - 1
    if len(coefficients) <= 300:
        polynomial = f"the polynomial with coefficients {coefficients} (constant term first)"
    else:
        polynomial = f"the polynomial of degree {degree} that the certificate lists"
    but = f", without those at {_list(roots.left_out)} (counted from 0)" if roots.left_out else ""
    return f"fixed nodes at the {len(roots.real_roots)} real roots of {polynomial}{but}"


def _list(values: Iterable[Exact]) -> str:
    """Python refuses to print a very long integer."""
    return ",".join(
        str(x) if max(abs(x.numerator), x.denominator) < 10**600 else "<long>" for x in values
    )

"""The claim of a certificate in words, so that a reader sees what was checked."""

from fractions import Fraction

from .claims import Certificate

HYPOTHESIS = "This rests on a hypothesis: the moments and the mass that the certificate lists."


def claim_lines(c: Certificate) -> tuple[str, ...]:
    w, (a, b) = c.weight, c.weight.support
    name = f"moments labelled {w.name[:200]!a}" if w.mass else ascii(w.name[:40])[1:-1]
    name += f"({_list(w.parameters)})" if w.parameters else ""
    left = "(-inf" if a is None else f"[{_list([a])}"
    lines = [f"weight function {name} on {left}, {'inf)' if b is None else _list([b]) + ']'}"]
    lines += [f"fixed nodes {_list(c.fixed_nodes)}"] if c.fixed_nodes else []
    if c.levels:
        degrees = ",".join(f"{'' if level.missed else '>='}{level.degree}" for level in c.levels)
        points = ",".join(str(level.points) for level in c.levels)
        negative = ",".join(str(level.signs[0]) for level in c.levels)
        lines.append(f"tower {','.join(map(str, c.tower))}; points {points}; degrees {degrees}")
        lines.append(f"negative weights {negative}; digits {min(x.digits for x in c.levels)}")
    if step := c.refutation:
        lines.append(f"level {len(c.steps)}: no {step.add}-point extension exists ({step.reason})")
    return tuple(lines)


def _list(values: list[Fraction]) -> str:
    short = (max(map(abs, x.as_integer_ratio())).bit_length() < 2000 for x in values)
    return ",".join(str(x) if ok else "<long>" for x, ok in zip(values, short, strict=True))

"""The formulas that a table may be: which named rules have a given number of points."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from certquad.recognition.family import HERMITE, LEGENDRE, Family

RULES = (
    "gauss",
    "radau",
    "lobatto",
    "kronrod",
    "patterson",
    "genz-keister",
    "clenshaw-curtis",
    "fejer1",
    "fejer2",
    "newton-cotes",
)
GRIDS = {
    "clenshaw-curtis": "Clenshaw–Curtis",
    "fejer1": "Fejér's first rule",
    "fejer2": "Fejér's second rule",
    "newton-cotes": "closed Newton–Cotes",
    "newton-cotes open": "open Newton–Cotes",
    "newton-cotes midpoints": "Newton–Cotes on midpoints",
}
"""Interpolatory formulas on nodes that are given by a formula."""
_GENZ_KEISTER_TOWERS = (
    (1, 2, 6, 10, 16, 68),
    *((1, 2, 6, 10, last) for last in (18, 22, 24)),
)
_GENZ_KEISTER_BETWEEN = {
    7: ((1, 2, 6), (3,)),
    17: ((1, 2, 6, 10), (6,)),
    31: ((1, 2, 6, 10, 16), (11, 13)),
    33: ((1, 2, 6, 10, 16), (11,)),
}


@dataclass(frozen=True)
class Candidate:
    """One formula of a family: the last level of a tower, or one of GRIDS."""

    family: Family
    points: int
    add: tuple[int, ...] = ()
    fixed: tuple[Fraction, ...] = ()
    grid: str = ""
    left_out: tuple[int, ...] = ()
    """Pairs of the tower's nodes that are not used, counted outwards from the centre."""

    @classmethod
    def tower(
        cls, family: Family, add: tuple[int, ...], fixed: tuple[Fraction, ...] = ()
    ) -> "Candidate":
        return cls(family, len(fixed) + sum(add), add, fixed)

    def lower_levels(self) -> list["Candidate"]:
        """The levels below this one, highest first."""
        levels = range(len(self.add) - 1, 0, -1)
        return [self.tower(self.family, self.add[:k], self.fixed) for k in levels]

    @property
    def whole(self) -> "Candidate":
        return replace(self, points=self.points + 2 * len(self.left_out), left_out=())

    @property
    def centre(self) -> Fraction | None:
        """The centre of symmetry, if there is one."""
        centre = self.family.centre
        if centre is None or {2 * centre - x for x in self.fixed} != set(self.fixed):
            return None
        return centre

    @property
    def rule(self) -> str:
        """One of RULES, or "tower"."""
        if self.grid:
            return self.grid.split()[0]
        add, support = self.add, self.family.support
        if self.fixed:
            at_ends = len(add) == 1 and set(self.fixed) <= {support.a, support.b}
            return ("radau", "lobatto")[len(self.fixed) - 1] if at_ends else "tower"
        if len(add) == 1 or (add == (1, 2) and self.centre is not None):
            return "gauss"
        is_genz_keister = any(tower[: len(add)] == add for tower in _GENZ_KEISTER_TOWERS)
        if is_genz_keister and len(add) > 2 and _is_normal(self.family):
            return "genz-keister"
        if all(add[k] == sum(add[:k]) + 1 for k in range(1, len(add))):
            return "kronrod" if len(add) == 2 else "patterson"
        return "tower"

    @property
    def title(self) -> str:
        """A name for people."""
        rule, tower = self.rule, ",".join(map(str, self.add))
        if self.grid:
            return GRIDS[self.grid]
        if self.left_out:
            return f"Genz–Keister (a part of the nodes of tower {tower})"
        if rule == "tower":
            return f"tower {tower}" + (" after fixed nodes" if self.fixed else "")
        name = rule.title().replace("-", "–")
        return name if rule in ("gauss", "radau", "lobatto") else f"{name} (tower {tower})"

    @property
    def aliases(self) -> tuple[str, ...]:
        """Other rules that have this very formula."""
        if self.family == LEGENDRE and self.rule == "lobatto" and self.points <= 3:
            return "clenshaw-curtis", "newton-cotes"
        if self.family == LEGENDRE and self.add == (1, 2, 4) and not self.fixed:
            return ("kronrod",)
        if self.rule == "gauss" and self.points == 3 and self.family in (LEGENDRE, HERMITE):
            return ("patterson",) if self.family == LEGENDRE else ("genz-keister",)
        return ()


def _is_normal(family: Family) -> bool:
    """Judged from the recurrence, since a given weight function is known by its moments."""
    if family.kind != "given":
        return family.kind == "hermite"
    b = family.approx_recurrence(4)[1]
    return family.centre is not None and abs(b[3] / b[0] - 2) + abs(b[1] / b[0] - 2**0.5) < 1e-9


def named_candidates(family: Family, n: int, rule: str | None = None) -> Iterator[Candidate]:
    """The formulas of n points of this rule, or of every rule in use for the family."""
    if rule is not None:
        yield from _of_rule(family, n, rule)
        return
    for name in ("gauss", "lobatto", "radau", "genz-keister", "patterson", *RULES[6:]):
        if name == "genz-keister" and not _is_normal(family):
            continue
        if name in RULES[6:] and family.kind != "given" and family != LEGENDRE:
            continue
        yield from _of_rule(family, n, name)


def _of_rule(family: Family, n: int, rule: str) -> Iterator[Candidate]:
    ends = tuple(end for end in (family.support.a, family.support.b) if end is not None)
    if rule == "gauss":
        yield Candidate.tower(family, (n,))
    elif rule == "radau":
        yield from (Candidate.tower(family, (n - 1,), (end,)) for end in ends)
    elif rule == "lobatto":
        if len(ends) == 2 and n >= 2:
            yield Candidate.tower(family, (n - 2,), ends)
    elif rule == "kronrod":
        if n % 2 and n >= 3:
            yield Candidate.tower(family, (n // 2, n // 2 + 1))
    elif rule == "patterson":
        yield from (Candidate.tower(family, add) for add in _patterson_towers(family, n))
    elif rule == "genz-keister":
        yield from _genz_keister(family, n)
    elif len(ends) == 2:
        grids = (grid for grid in GRIDS if grid.split()[0] == rule)
        yield from (Candidate(family, n, grid=grid) for grid in grids)


def _patterson_towers(family: Family, n: int) -> list[tuple[int, ...]]:
    """Kronrod's step repeated from every Gauss start that leads to n, the lowest first."""
    towers: list[tuple[int, ...]] = [(1,)] if n == 1 else []
    steps: tuple[int, ...] = ()
    while n % 2 and n >= 3:
        n, steps = n // 2, (n // 2 + 1, *steps)
        # With symmetry, the start 3 is the second level of the start 1.
        if n != 3 or family.centre is None:
            towers.insert(0, (n, *steps))
    return towers


def _genz_keister(family: Family, n: int) -> Iterator[Candidate]:
    levels = {tower[:k] for tower in _GENZ_KEISTER_TOWERS for k in range(1, len(tower) + 1)}
    yield from (Candidate.tower(family, add) for add in levels if sum(add) == n)
    if n in _GENZ_KEISTER_BETWEEN:
        add, left_out = _GENZ_KEISTER_BETWEEN[n]
        yield Candidate(family, n, add, left_out=left_out)

"""The standard rules: which sizes each has, and the fixed nodes and tower that build it.

`generate`, `audit` and the reports all take their names from here.

Sources: Kronrod, Nodes and weights of quadrature formulas (1965); Patterson, Math. Comp. 22 (1968);
Genz and Keister, J. Comput. Appl. Math. 71 (1996); Clenshaw and Curtis, Numer. Math. 2 (1960);
Fejér, Math. Z. 37 (1933).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz_poly

from certquad.certificate import Certificate, FixedRoots
from certquad.construct.polynomials import fractions_of, shifted
from certquad.construct.tower import Tower
from certquad.errors import CertquadError, InputError, quoted
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.balls import precision
from certquad.numerics.rationals import to_fmpq, to_fraction

_TITLES = {
    "gauss": "Gauss",
    "radau": "Gauss–Radau",
    "lobatto": "Gauss–Lobatto",
    "kronrod": "Gauss–Kronrod",
    "patterson": "Gauss–Patterson",
    "genz-keister": "Genz–Keister",
    "clenshaw-curtis": "Clenshaw–Curtis",
    "fejer1": "first Fejér",
    "fejer2": "second Fejér",
    "newton-cotes": "closed Newton–Cotes",
    "newton-cotes open": "open Newton–Cotes",
    "newton-cotes midpoints": "midpoint Newton–Cotes",
}
RULES = tuple(name for name in _TITLES if " " not in name)
GRIDS = tuple(_TITLES)[RULES.index("clenshaw-curtis") :]
"""The interpolatory formulas on nodes that a formula gives, whatever the weight function."""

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
"""For each size, a larger tower and the pairs of its nodes that are left out."""
_MOST_RATIONAL_SINES = 4
"""By Niven's theorem no larger grid of sines has rational nodes only."""


@dataclass(frozen=True)
class Shape:
    """What decides which standard rules a weight function has."""

    support: Support
    is_symmetric: bool
    is_normal: bool
    inner_support: Support | None = None
    """As for a weight function: an end that differs here is irrational, and only rounded."""

    @classmethod
    def of(cls, weight: WeightFunction) -> "Shape":
        """Judged from the first moments. That chooses a name or a tower, and proves nothing."""
        count = min(9, weight.moment_count or 9)
        try:
            m = weight.ball_moments(count, 128)
        except CertquadError:  # so many moments do not exist
            return cls(weight.support, False, False, weight.inner_support)
        is_symmetric = all(moment.is_zero() for moment in m[1::2])
        is_normal = is_symmetric and count == 9 and weight.support == Support(None, None)
        with precision(128):
            is_normal = is_normal and all(
                m[k + 2].overlaps((k + 1) * m[k] * m[2]) for k in (2, 4, 6)
            )
        return cls(weight.support, is_symmetric, is_normal, weight.inner_support)

    @property
    def ends(self) -> tuple[Fraction, ...]:
        """The ends of the support that are finite and rational, on which a rule can be built."""
        outer, inner = self.support, self.inner_support or self.support
        pairs = (outer.a, inner.a), (outer.b, inner.b)
        return tuple(end for end, inside in pairs if end is not None and end == inside)


@dataclass(frozen=True)
class Recipe:
    """How to build one formula: a tower after fixed nodes, a part of its nodes, or a grid."""

    points: int
    add: tuple[int, ...] = ()
    fixed_nodes: tuple[Fraction, ...] = ()
    grid: str = ""
    """One of GRIDS, in place of a tower."""
    left_out: tuple[int, ...] = ()
    """The pairs of the tower's nodes that are not used, counted from 1 outwards from the centre."""

    @classmethod
    def tower(cls, add: tuple[int, ...], fixed_nodes: tuple[Fraction, ...] = ()) -> "Recipe":
        return cls(len(fixed_nodes) + sum(add), add, fixed_nodes)

    @property
    def steps(self) -> tuple[int, ...]:
        """The steps to take from `start`."""
        return (0,) if self.grid or self.left_out else self.add

    def start(self, weight: WeightFunction) -> tuple[tuple[Fraction, ...], FixedRoots | None]:
        """The fixed nodes, as rational numbers where all are, and otherwise as roots."""
        if self.grid:
            return _grid_nodes(self.grid, self.points, weight.support)
        if self.left_out:
            return (), _some_nodes_of_tower(self, weight)
        return self.fixed_nodes, None

    def rule(self, shape: Shape) -> str | None:
        """One of RULES, or None for a tower that has no name."""
        if self.grid:
            return self.grid.split()[0]
        add, fixed = self.add, self.fixed_nodes
        if fixed:
            is_at_ends = len(add) == 1 and set(fixed) <= set(shape.ends)
            return ("radau", "lobatto")[len(fixed) - 1] if is_at_ends else None
        if len(add) == 1 or (add == (1, 2) and shape.is_symmetric):
            return "gauss"
        if shape.is_normal and any(tower[: len(add)] == add for tower in _GENZ_KEISTER_TOWERS):
            return "genz-keister"
        if all(add[k] == sum(add[:k]) + 1 for k in range(1, len(add))):
            return "kronrod" if len(add) == 2 else "patterson"
        return None

    def name(self, shape: Shape) -> str | None:
        """Such as "Gauss–Kronrod"; None for a tower that has no name."""
        return _TITLES.get(self.grid or self.rule(shape) or "")

    def title(self, shape: Shape) -> str | None:
        """Such as "21-point Gauss–Kronrod rule"; None for a tower that has no name."""
        name = self.name(shape)
        return name and f"{self.points}-point {name} rule"


def parse_rule(text: object) -> str:
    """The one of RULES that is meant by a spelling such as "Gauss–Kronrod" or "fejer_2"."""
    letters = "".join(filter(str.isalnum, str(text)[:100].lower().replace("é", "e")))
    for rule in RULES:
        if letters in (rule.replace("-", ""), f"gauss{rule}"):
            return rule
    raise InputError(f"--rule: there is no rule {quoted(text)}; the rules are {', '.join(RULES)}")


def recipes(rule: str, n: int, shape: Shape) -> Iterator[Recipe]:
    """Every formula of n points that goes by this name, the most usual first."""
    ends = shape.ends
    if rule == "gauss":
        yield Recipe.tower((n,))
    elif rule == "radau":
        yield from (Recipe.tower((n - 1,), (end,)) for end in ends)
    elif rule == "lobatto":
        if len(ends) == 2 and n >= 2:
            yield Recipe.tower((n - 2,), ends)
    elif rule == "kronrod":
        if n % 2 and n >= 3:
            yield Recipe.tower((n // 2, n // 2 + 1))
    elif rule == "patterson":
        yield from map(Recipe.tower, _patterson_towers(n, shape))
    elif rule == "genz-keister":
        yield from _genz_keister(n)
    elif len(ends) == 2:
        yield from (Recipe(n, grid=grid) for grid in GRIDS if grid.split()[0] == rule)


def _patterson_towers(n: int, shape: Shape) -> list[tuple[int, ...]]:
    """Kronrod's step repeated from every Gauss start that leads to n, the lowest first."""
    towers: list[tuple[int, ...]] = [(1,)] if n == 1 else []
    steps: tuple[int, ...] = ()
    while n % 2 and n >= 3:
        n, steps = n // 2, (n // 2 + 1, *steps)
        # With symmetry, the start 3 is the second level of the start 1.
        if n != 3 or not shape.is_symmetric:
            towers.insert(0, (n, *steps))
    return towers


def _genz_keister(n: int) -> Iterator[Recipe]:
    levels = {tower[:k] for tower in _GENZ_KEISTER_TOWERS for k in range(1, len(tower) + 1)}
    yield from (Recipe.tower(add) for add in levels if sum(add) == n)
    if n in _GENZ_KEISTER_BETWEEN:
        add, left_out = _GENZ_KEISTER_BETWEEN[n]
        yield Recipe(n, add, left_out=left_out)


def _some_nodes_of_tower(recipe: Recipe, weight: WeightFunction) -> FixedRoots:
    if not weight.is_exact:
        raise InputError(f"the {recipe.points}-point Genz–Keister rule needs exact moments")
    tower = Tower.start(weight, 1)
    for p in recipe.add:
        tower = tower.grow(p, "exact")
    F = shifted(tower.stage.exact_F, -weight.centre)
    middle = sum(recipe.add) // 2
    left_out = sorted(middle + side * pair for pair in recipe.left_out for side in (-1, 1))
    return FixedRoots(tuple(fractions_of(F)), tuple(left_out))


def grid_positions(grid: str, n: int) -> tuple[list[Fraction], bool]:
    """The nodes on [-1,1] as numbers s, and whether each stands for sin(πs/2)."""
    spare = {"fejer1": 0, "fejer2": 1, "newton-cotes open": 1, "newton-cotes midpoints": 0}
    intervals = max(1, n + spare.get(grid, -1))
    positions = [Fraction(2 * i - (n - 1), intervals) for i in range(n)]
    return positions, not grid.startswith("newton-cotes")


def _grid_nodes(
    grid: str, n: int, support: Support
) -> tuple[tuple[Fraction, ...], FixedRoots | None]:
    if support.a is None or support.b is None:
        raise InputError(f"--rule {grid.split()[0]} needs a bounded support, not {support}")
    centre, half = (support.a + support.b) / 2, (support.b - support.a) / 2
    positions, are_sines = grid_positions(grid, n)
    if not are_sines or n == 1:
        return tuple(centre + half * s for s in positions), None
    if grid == "clenshaw-curtis":
        P = fmpz_poly([-1, 0, 1]) * fmpz_poly.chebyshev_u(n - 2)
    else:
        P = fmpz_poly.chebyshev_t(n) if grid == "fejer1" else fmpz_poly.chebyshev_u(n)
    F = fmpq_poly(P)(fmpq_poly([-to_fmpq(centre), 1]) / to_fmpq(half))
    if n <= _MOST_RATIONAL_SINES and len(rational := F.roots()) == n:
        return tuple(sorted(to_fraction(fmpq(x)) for x, _ in rational)), None
    return (), FixedRoots(tuple(fractions_of(F / F[n])))


def title_of(certificate: Certificate, weight: WeightFunction) -> str | None:
    """The name of a certificate's last formula, if it is a standard rule."""
    if not certificate.levels:
        return None
    shape, n = Shape.of(weight), certificate.levels[-1].points
    if certificate.fixed_roots is None:
        title = Recipe.tower(certificate.tower, certificate.fixed_nodes).title(shape)
        if title is not None:
            return title
    if certificate.tower != (0,):
        return None
    candidates = [Recipe(n, grid=grid) for grid in GRIDS if len(shape.ends) == 2]
    if shape.is_normal and weight.is_exact:
        candidates += [recipe for recipe in _genz_keister(n) if recipe.left_out]
    start = certificate.fixed_nodes, _monic(certificate.fixed_roots)
    return next((r.title(shape) for r in candidates if r.start(weight) == start), None)


def _monic(roots: FixedRoots | None) -> FixedRoots | None:
    if roots is None:
        return None
    return replace(roots, polynomial=tuple(c / roots.polynomial[-1] for c in roots.polynomial))


def requested_recipe(
    rule: str, n: int, weight: WeightFunction, fixed_nodes: tuple[Fraction, ...] = ()
) -> Recipe:
    """The formula that a user means by a name and a size; otherwise InputError says what exists.

    fixed_nodes: for Radau, the end to fix; the left one by default.
    """
    shape = Shape.of(weight)
    if rule == "genz-keister" and not shape.is_normal:
        raise InputError(
            "--rule genz-keister is for the normal weight function, such as hermite or "
            "normal(0,1); for others, --add 1,2,auto,auto takes the smallest steps that work"
        )
    ends_needed = {"radau": 1, "lobatto": 2}.get(rule, 2 * (rule in GRIDS))
    if len(shape.ends) < ends_needed:
        refuse_irrational_ends(rule, weight)
        needed = "a finite end" if ends_needed == 1 else "two finite ends"
        raise InputError(f"--rule {rule} needs a support with {needed}, not {shape.support}")
    usual = _usual_recipes(rule, n, shape)
    if not usual:
        raise InputError(_no_such_size(rule, n, shape))
    for recipe in usual:
        if not fixed_nodes or recipe.fixed_nodes == fixed_nodes:
            return recipe
    raise InputError(
        f"--rule {rule} has its own nodes; --fixed-nodes can only choose the end of a Radau rule"
    )


def refuse_irrational_ends(rule: str, weight: WeightFunction) -> None:
    """Raise InputError if the rule's nodes may depend on an end that is known only rounded."""
    if weight.inner_support and rule in ("radau", "lobatto", *GRIDS):
        raise InputError(
            f"--rule {rule} places its nodes by the ends of the support, which must be rational; "
            "rescale the variable, as from cos(x) on 0,pi/2 to cos(pi*x/2) on 0,1"
        )


def _usual_recipes(rule: str, n: int, shape: Shape) -> list[Recipe]:
    """Patterson published the starts 1 and 10; for another start the user gives the tower."""
    found = list(recipes(rule, n, shape))
    if rule == "patterson":
        return [r for r in found if r.add[0] == 1 or (r.add[0] == 10 and len(r.add) > 2)]
    return found


def _no_such_size(rule: str, n: int, shape: Shape) -> str:
    def exists(size: int) -> bool:
        usual = _usual_recipes(rule, size, shape)
        return bool(usual) and (rule != "patterson" or usual[0].add[0] == 1)

    below = next(filter(exists, range(n - 1, 0, -1)), None)
    above = next(filter(exists, range(n + 1, 2 * n + 104)), None)  # 103 is the widest gap
    sizes = [str(size) for size in (below, above) if size]
    nearest = f"sizes are {' and '.join(sizes)}" if len(sizes) == 2 else f"size is {sizes[0]}"
    message = f"--points: there is no {n}-point {_TITLES[rule]} rule; the nearest {nearest}"
    if other := next(recipes(rule, n, shape), None):
        message += f", and --add {','.join(map(str, other.add))} takes its steps from another start"
    return message

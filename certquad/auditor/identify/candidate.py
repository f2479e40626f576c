"""The formulas that a table may be: a weight function with the recipe of a rule."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache

from certquad.auditor.identify.family import HERMITE, LEGENDRE, Family
from certquad.construct.named import GRIDS, Recipe, recipes
from certquad.errors import counted

_GRID_RULES = tuple(grid for grid in GRIDS if " " not in grid)


@dataclass(frozen=True)
class Candidate:
    """One formula of a family."""

    family: Family
    recipe: Recipe

    @classmethod
    def tower(
        cls, family: Family, add: tuple[int, ...], fixed: tuple[Fraction, ...] = ()
    ) -> "Candidate":
        """The last level of this tower."""
        return cls(family, Recipe.tower(add, fixed))

    @property
    def points(self) -> int:
        """The size of the formula."""
        return self.recipe.points

    @property
    def whole(self) -> "Candidate":
        """The formula with no node of its tower left out."""
        if not self.recipe.left_out:
            return self
        return replace(self, recipe=Recipe.tower(self.recipe.add))

    @cached_property
    def lower_levels(self) -> list["Candidate"]:
        """The levels of its tower below this one, highest first."""
        add, fixed = self.recipe.add, self.recipe.fixed_nodes
        return [self.tower(self.family, add[:k], fixed) for k in range(len(add) - 1, 0, -1)]

    @cached_property
    def centre(self) -> Fraction | None:
        """The centre of symmetry, if there is one."""
        centre, fixed = self.family.centre, self.recipe.fixed_nodes
        return None if centre is None or {2 * centre - x for x in fixed} != set(fixed) else centre

    @cached_property
    def rule(self) -> str:
        """A name that --rule takes, or "tower"."""
        return self.recipe.rule(self.family.shape) or "tower"

    @property
    def title(self) -> str:
        """Such as "Gauss–Kronrod (tower 10,11), 21 points"."""
        recipe, name = self.recipe, self.recipe.name(self.family.shape)
        tower = f"{'a part of ' * bool(recipe.left_out)}tower {','.join(map(str, recipe.add))}"
        if name is None:
            name = tower + " after fixed nodes" * bool(recipe.fixed_nodes)
        elif len(recipe.add) > 1 and self.rule != "gauss":
            name += f" ({tower})"
        return f"{name}, {counted(self.points, 'point')}"

    @property
    def aliases(self) -> tuple[str, ...]:
        """Other rules that have this very formula."""
        if self.family == LEGENDRE and self.rule == "lobatto" and self.points <= 3:
            return "clenshaw-curtis", "newton-cotes"
        if self.family == LEGENDRE and self.recipe == Recipe.tower((1, 2, 4)):
            return ("kronrod",)
        if self.rule == "gauss" and self.points == 3 and self.family in (LEGENDRE, HERMITE):
            return ("patterson",) if self.family == LEGENDRE else ("genz-keister",)
        return ()


@lru_cache(maxsize=4096)
def named_candidates(family: Family, n: int, rule: str | None = None) -> tuple[Candidate, ...]:
    """The formulas of n points of this rule, or of every rule that is in use for the family."""
    return tuple(
        Candidate(family, recipe)
        for name in ([rule] if rule else _rules_in_use(family))
        for recipe in recipes(name, n, family.shape)
    )


def _rules_in_use(family: Family) -> Iterator[str]:
    yield from ("gauss", "lobatto", "radau")
    if family.shape.is_normal:
        yield "genz-keister"
    yield "patterson"  # which includes Kronrod
    if family.kind == "given" or family == LEGENDRE:
        yield from _GRID_RULES

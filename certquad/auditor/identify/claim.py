"""What the user says that a table is."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from certquad import limits
from certquad.auditor.identify.candidate import Candidate, named_candidates
from certquad.auditor.identify.family import Given
from certquad.auditor.identify.setting import Setting
from certquad.construct.named import parse_rule, refuse_irrational_ends
from certquad.construct.steps import parse_steps
from certquad.errors import InputError
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.rationals import Rational
from certquad.rules.request import parse_fixed_nodes


@dataclass(frozen=True)
class Claim:
    """Each part that is left out is inferred."""

    setting: Setting | None = None
    """The weight function with its interval and mass."""
    interval: Support | None = None
    """The interval, where the weight function is left open."""
    rule: str | None = None
    add: tuple[int, ...] = ()
    fixed: tuple[Fraction, ...] = ()
    degree: int | None = None
    any_mass: bool = False
    """Whether a factor that all weights share is meant."""

    @property
    def names_formula(self) -> bool:
        """Whether it says which nodes the table should have."""
        return bool(self.rule or self.add or self.fixed)

    @property
    def is_made(self) -> bool:
        """Whether the user says that there is a rule at all."""
        return self != Claim(any_mass=self.any_mass)

    def candidates(self, setting: Setting, n: int) -> list[Candidate]:
        """The formulas of n points that agree with the claim."""
        family = setting.family
        fixed = tuple(t for x in self.fixed if (t := setting.to_standard(x)) is not None)
        if len(fixed) < len(self.fixed) or not all(t in family.support for t in fixed):
            return []
        if self.add or (fixed and self.rule is None):
            tower = Candidate.tower(family, self.add or (max(n - len(fixed), 0),), fixed)
            return [tower] if tower.points == n else []
        named = named_candidates(family, n, self.rule)
        return [c for c in named if not fixed or c.recipe.fixed_nodes == fixed]

    def __str__(self) -> str:
        if self.add:
            return f"tower {','.join(map(str, self.add))}"
        return self.rule or ("a rule with these fixed nodes" if self.fixed else "a rule")


def make_claim(
    weight: WeightFunction | None,
    interval: Support | None,
    rule: str | None,
    add: int | str | Iterable[int] | None,
    fixed_nodes: str | Iterable[Rational],
    degree: int | None,
) -> Claim:
    """The claim of these options, which are read as `generate` reads them. Raises InputError."""
    rule = None if rule is None else parse_rule(rule)
    if rule and weight:
        refuse_irrational_ends(rule, weight)
    support = weight.support if weight else interval or Support(None, None)
    fixed = parse_fixed_nodes(fixed_nodes, support)
    steps = [] if add is None else parse_steps(add, len(fixed))
    if None in steps:
        raise InputError("--add: a claim needs the size of each step, not auto")
    if rule and steps:
        raise InputError("claim either a rule or a tower, not both")
    if fixed and rule not in (None, "radau", "lobatto"):
        raise InputError(f"{rule} has no fixed nodes; claim a tower with them instead")
    degree = None if degree is None else limits.whole_number(degree, "--degree", 0)
    setting = None if weight is None else Setting(Given(weight))
    tower = tuple(p for p in steps if p is not None)
    return Claim(setting, None if weight else interval, rule, tower, fixed, degree)

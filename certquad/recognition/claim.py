"""What the user says that a table is."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from certquad import limits
from certquad.errors import InputError, quoted
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.rationals import Rational, parse_parameter, split_list
from certquad.recognition.candidate import RULES, Candidate, named_candidates
from certquad.recognition.family import Given
from certquad.recognition.setting import Setting


@dataclass(frozen=True)
class Claim:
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
        return bool(self.rule or self.add or self.fixed)

    @property
    def is_made(self) -> bool:
        return self != Claim()

    def candidates(self, setting: Setting, n: int) -> Iterator[Candidate]:
        """The formulas of n points that agree with the claim."""
        family = setting.family
        fixed = tuple(t for x in self.fixed if (t := setting.to_standard(x)) is not None)
        if len(fixed) < len(self.fixed) or not all(t in family.support for t in fixed):
            return
        if self.add:
            if n == len(fixed) + sum(self.add):
                yield Candidate.tower(family, self.add, fixed)
        elif fixed and self.rule is None:
            if n >= len(fixed):
                yield Candidate.tower(family, (n - len(fixed),), fixed)
        else:
            named = named_candidates(family, n, self.rule)
            yield from (candidate for candidate in named if not fixed or candidate.fixed == fixed)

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
    """Check what the user gave."""
    if rule is not None:
        rule = str(rule).strip().lower().replace("_", "-").replace("–", "-")
        if rule not in RULES:
            raise InputError(f"there is no rule {quoted(rule)}; the rules are {', '.join(RULES)}")
    steps = () if add is None else _steps(add if isinstance(add, Iterable) else [add])
    if rule and steps:
        raise InputError("claim either a rule or a tower, not both")
    fixed = sorted(
        parse_parameter(x, "fixed nodes") for x in split_list(fixed_nodes, "fixed nodes")
    )
    if len(set(fixed)) < len(fixed):
        raise InputError("fixed nodes: a node is given twice")
    if fixed and rule not in (None, "radau", "lobatto"):
        raise InputError(f"{rule} has no fixed nodes; claim a tower with them instead")
    if steps and (0 in steps[1:] or (steps[0] == 0 and not fixed)):
        raise InputError("tower: a step must add at least one node")
    support = weight.support if weight else interval
    if support and not all(x in support for x in fixed):
        raise InputError(f"fixed nodes: a node lies outside {support}")
    check_count(degree, "the degree", least=0)
    setting = None if weight is None else Setting(Given(weight))
    return Claim(setting, None if weight else interval, rule, steps, tuple(fixed), degree)


def check_count(count: object, what: str, least: int) -> None:
    if count is None:
        return
    if isinstance(count, bool) or not hasattr(count, "__index__") or count.__index__() < least:
        raise InputError(f"{what} must be a whole number from {least} up, not {quoted(count)}")


def _steps(add: str | Iterable[int]) -> tuple[int, ...]:
    steps = [parse_parameter(p, "tower") for p in split_list(add, "tower")]
    if not steps or any(p.denominator != 1 or p < 0 for p in steps):
        raise InputError(f"tower: expected counts of nodes such as 1,2,4, not {quoted(add)}")
    limits.POINTS.check(int(sum(steps)), "tower")
    return tuple(map(int, steps))

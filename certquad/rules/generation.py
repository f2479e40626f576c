"""`generate`: from a request to a verified rule, or to a verified refutation."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from certquad import limits
from certquad.certificate.verdicts import require_verified
from certquad.construct.coarse import run_on_rounded_moments
from certquad.construct.steps import Step, is_acceptable, nearby_steps, parse_steps, run_steps
from certquad.construct.tower import ARITHMETICS, Tower
from certquad.errors import CertquadError, InputError, counted, quoted
from certquad.moments.families import Family
from certquad.moments.resolve import resolve_weight
from certquad.moments.weight import WeightFunction
from certquad.numerics.rationals import Rational, parse_parameter, split_list
from certquad.rules.rule import Rule

_ADVISED_BITS = 400
"""With a longer second moment, the steps near a failed one can take minutes of exact arithmetic."""


class NoExtensionError(CertquadError):
    """A step of the tower is proved to fail.

    `rule` has the levels that exist, `certificate` adds the proof of the failure, `reason` names
    it, and `alternatives` lists nearby steps that work.
    """

    exit_status = 1

    def __init__(self, message: str, rule: Rule, reason: str, alternatives: Sequence[int]) -> None:
        super().__init__(message)
        self.rule, self.certificate = rule, rule.certificate
        self.reason, self.alternatives = reason, list(alternatives)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.rule, self.reason, self.alternatives)


def generate(
    weight: Any = None,
    add: int | str | Iterable[int | str] = (),
    *,
    digits: int = 50,
    fixed_nodes: str | Iterable[Rational] = (),
    arithmetic: str = "auto",
    positive: bool = False,
    verify: bool = True,
    **weight_options: Any,
) -> Rule:
    """Build and certify the nested rule of a tower.

    weight: a name such as "beta(1/2,1/2)", or any other form that docs/weights.md lists.
    add: the nodes to add at each level; "auto" takes the smallest valid step.
    digits: the significant digits that every node and weight enclosure guarantees.
    fixed_nodes: rational nodes to start from, as in Radau and Lobatto formulas.
    arithmetic: "exact", "ball", or "auto" for exact while that is affordable.
    positive: refuse a level that has a negative weight.
    verify: run the independent verifier before returning.
    weight_options: interval, or one of density, moments, recurrence and samples, with support
        and exact_moments.

    Raises NoExtensionError if a step is proved to fail, UndecidedError if it is neither proved
    nor refuted, and InputError for a request that cannot be used.
    """
    digits = limits.check_digits(digits)
    if arithmetic not in ARITHMETICS:
        raise InputError(f"--arithmetic must be auto, exact or ball, not {quoted(arithmetic)}")
    function = resolve_weight(weight, **weight_options)
    if arithmetic == "exact" and not function.is_exact:
        raise InputError(
            f"--arithmetic exact needs rational moments, and those of {function.label} are enclosed"
        )
    fixed = parse_fixed_nodes(fixed_nodes, function)
    steps = parse_steps(add, len(fixed))
    _check_request(function, len(fixed), steps)

    run = run_steps if function.is_refinable else run_on_rounded_moments
    start = Tower.start(function, digits, fixed)
    tower = run(start, steps, arithmetic, positive)
    rule = Rule(tower.certificate(), function, verify)
    if verify:
        require_verified(rule.certificate)
    if not is_acceptable(tower, positive):
        raise _failure(rule, tower, positive)
    return rule


def parse_fixed_nodes(
    nodes: str | Iterable[Rational], weight: WeightFunction
) -> tuple[Fraction, ...]:
    """The fixed nodes, ascending, after checking that they are distinct and in the support."""
    items = split_list(nodes, "--fixed-nodes")
    limits.POINTS.check(len(items), "--fixed-nodes")
    fixed = sorted(parse_parameter(x, f"--fixed-nodes, node {i}") for i, x in enumerate(items, 1))
    for i, x in enumerate(fixed):
        if x not in weight.support:
            raise InputError(f"--fixed-nodes: {x} lies outside the support {weight.support}")
        if i and x == fixed[i - 1]:
            raise InputError(f"--fixed-nodes: {x} is given twice")
    return tuple(fixed)


def _check_request(weight: WeightFunction, points: int, steps: Sequence[Step]) -> None:
    """Let the weight function refuse the whole tower before any work is done."""
    moments = 1
    for step in steps:
        p = 1 if step is None else step
        points, moments = points + p, max(moments, points + 2 * p)
    weight.check_request(points, moments)


def _failure(rule: Rule, tower: Tower, positive: bool) -> NoExtensionError:
    if tower.refutation is not None:
        p, reason = tower.refutation.add, tower.refutation.reason.value
        cause = f"{tower.refutation.explain(rule.weight.support)}, so no {p}-point extension exists"
    else:
        p, reason, count = tower.levels[-1].add, "negative weights", rule[-1].negative_weights
        cause = f"the {p}-point extension has {counted(count, 'negative weight')}"
    trunk = tower.trunk()
    alternatives, advice = _advice(trunk, p, positive)
    message = f"level {len(trunk.levels) + 1}: {cause}; {advice}"
    return NoExtensionError(message, rule, reason, alternatives)


def _advice(trunk: Tower, p: int, positive: bool) -> tuple[list[int], str]:
    """The nearby steps that work, and the words for them."""
    weight = trunk.stage.weight
    if isinstance(weight, Family) and weight.exact_moments(3)[2].height_bits() > _ADVISED_BITS:
        return [], "with parameters so long, no other p was tried"
    alternatives, window = nearby_steps(trunk, p, positive)
    if not alternatives:
        return [], f"no p from {window.start} to {window.stop - 1} was found to work"
    *others, last = map(str, alternatives)
    steps = f"{', '.join(others)} and {last} work" if others else f"{last} works"
    return alternatives, f"nearby, p = {steps}"

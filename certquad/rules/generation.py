"""`generate`: from a request to a verified rule, or to a verified refutation."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Any

from certquad import limits
from certquad.certificate.verdicts import require_verified
from certquad.construct.coarse import run_on_rounded_moments
from certquad.construct.steps import Step, is_acceptable, nearby_steps, run_steps
from certquad.construct.tower import ARITHMETICS, Tower
from certquad.errors import CertquadError, InputError, counted, for_the_caller, quoted
from certquad.moments.families import RationalFamily
from certquad.moments.resolve import resolve_weight
from certquad.numerics.rationals import Rational
from certquad.rules.request import parse_request
from certquad.rules.rule import Rule

DEFAULT_DIGITS = 50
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
        return type(self), (self.args[0], self.rule, self.reason, self.alternatives)


def generate(
    weight: Any = None,
    add: int | str | Iterable[int | str] = (),
    *,
    rule: str | None = None,
    points: int | None = None,
    digits: int | None = None,
    fixed_nodes: str | Iterable[Rational] = (),
    fixed_polynomial: Any = None,
    arithmetic: str = "auto",
    positive: bool = False,
    verify: bool = True,
    **weight_options: Any,
) -> Rule:
    """Build and certify a standard rule, or the nested rule of a tower.

    weight: a name such as "beta(1/2,1/2)", or any other form that docs/weights.md lists.
    add: the nodes to add at each level; "auto" takes the smallest valid step.
    rule, points: in place of `add`, a standard rule such as "kronrod" (by default "gauss"), and
        the size of its last formula.
    digits: the significant digits that every node and weight enclosure guarantees. By default 50,
        or for rounded data as many of those as can be proved; `rule.digits` says how many.
    fixed_nodes: rational nodes to start from, as in Radau and Lobatto formulas.
    fixed_polynomial: a polynomial such as "2*x^2 - 1", whose real roots are fixed nodes too.
    arithmetic: "exact", "ball", or "auto" for exact while that is affordable.
    positive: refuse a level that has a negative weight.
    verify: run the independent verifier before returning.
    weight_options: interval, or one of density, moments, recurrence and samples, with the
        keywords that say how to read it.

    Raises NoExtensionError if a step is proved to fail, UndecidedError if it is neither proved
    nor refuted, and InputError for a request that cannot be used.

    >>> rule = generate("legendre", rule="kronrod", points=21)
    >>> rule.tower, rule[-1].degree
    ((10, 11), 31)
    """
    or_fewer = digits is None
    digits = DEFAULT_DIGITS if digits is None else limits.check_digits(digits)
    if arithmetic not in ARITHMETICS:
        raise InputError(f"--arithmetic must be auto, exact or ball, not {quoted(arithmetic)}")
    function = resolve_weight(weight, **weight_options)
    if arithmetic == "exact" and not function.is_exact:
        raise InputError(
            f"--arithmetic exact needs rational moments, and those of {function.label} are enclosed"
        )
    request = parse_request(function, add, rule, points, fixed_nodes, fixed_polynomial)

    start = request.start(function, digits)
    if function.is_refinable:
        tower = run_steps(start, request.steps, arithmetic, positive)
    else:
        tower = run_on_rounded_moments(start, request.steps, arithmetic, positive, or_fewer)
        function = tower.stage.weight
    if tower.digits < digits:
        proved = f"The rounded data proves {counted(tower.digits, 'digit')} of this rule"
        function.notes += (
            for_the_caller("; ".join(filter(None, [proved, function.advice]))) + ".",
        )
    result = Rule(tower.certificate(), function, verify)
    if verify:
        require_verified(result.certificate)
    if not is_acceptable(tower, positive):
        hint = "" if points else _as_totals(start, request.steps, tower, positive)
        raise _failure(result, tower, positive, request.title, hint)
    return result


def _failure(
    rule: Rule, tower: Tower, positive: bool, title: str | None, hint: str
) -> NoExtensionError:
    """title: that of the standard rule which was asked for, if any."""
    trunk = tower.trunk()
    p = tower.levels[-1].add if tower.refutation is None else tower.refutation.add
    step = f"adding {counted(p, 'node')}" + f" to {trunk.stage.points}" * bool(trunk.stage.points)
    if tower.refutation is None:
        reason, kind = "negative weights", " with positive weights"
        cause = f"{step} gives {counted(rule[-1].negative_weights, 'negative weight')}"
    else:
        reason = tower.refutation.reason.value
        is_redundant = tower.refutation.is_redundant
        kind = " without a weight of 0" * is_redundant
        outcome = "gains nothing" if is_redundant else "is impossible"
        cause = f"{tower.refutation.explain(rule.weight.support)}, so {step} {outcome}"
    alternatives, advice = _advice(trunk, p, positive)
    message = f"level {len(trunk.levels) + 1}: {cause}; {advice}{hint}"
    if title and not p:
        negative = counted(rule[-1].negative_weights, "negative weight")
        message = f"the {title} has {negative}" if tower.refutation is None else message
    elif title:
        message = f"there is no {title}{kind} for this weight function; {message}"
        if alternatives and not rule.certificate.fixed_count:
            nearest = min(alternatives, key=lambda other: abs(other - p))
            steps = [*(level.add for level in trunk.levels), nearest]
            message += f", as in --add {','.join(map(str, steps))}"
    return NoExtensionError(message, rule, reason, alternatives)


def _as_totals(start: Tower, steps: Sequence[Step], failed: Tower, positive: bool) -> str:
    """A clause on the tower that works if the user counted all nodes, and not those to add."""
    sizes = [p for p in steps if p is not None]
    trunk = failed.trunk()
    done = [level.add for level in trunk.levels]
    towers = []
    if len(sizes) == len(steps):
        towers.append([after - before for before, after in pairwise([start.stage.points, *sizes])])
        towers.append([*done, sizes[len(done)] - trunk.stage.points])
    for tower in towers:
        if trunk.stage.points and min(tower) > 0:
            with suppress(CertquadError):
                if is_acceptable(
                    run_steps(replace(start, digits=1), tower, "auto", positive), positive
                ):
                    total = start.stage.points + sum(tower)
                    return f"; for {total} nodes in all, use --add {','.join(map(str, tower))}"
    return ""


def _advice(trunk: Tower, p: int, positive: bool) -> tuple[list[int], str]:
    """The nearby steps that work, and the words for them."""
    weight = trunk.stage.weight
    if (
        isinstance(weight, RationalFamily)
        and weight.exact_moments(3)[2].height_bits() > _ADVISED_BITS
    ):
        return [], "with parameters so long, no other p was tried"
    alternatives, window = nearby_steps(trunk, p, positive)
    if not alternatives:
        return [], f"no p from {window.start} to {window.stop - 1} was found to work"
    *others, last = map(str, alternatives)
    steps = f"{', '.join(others)} and {last} work" if others else f"{last} works"
    return alternatives, f"nearby, p = {steps}"

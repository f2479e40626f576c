"""What `generate` is asked to build: the nodes to start from, and the steps to take."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq_poly, fmpz_poly

from certquad import limits
from certquad.certificate import FixedRoots
from certquad.construct.named import Shape, parse_rule, requested_recipe
from certquad.construct.steps import Step, parse_steps
from certquad.construct.tower import Tower
from certquad.errors import InputError, quoted
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.rationals import Rational, parse_parameter, split_list


@dataclass(frozen=True)
class TowerRequest:
    """The fixed nodes and the steps of the tower to build."""

    steps: list[Step]
    fixed_nodes: tuple[Fraction, ...] = ()
    fixed_roots: FixedRoots | None = None
    title: str | None = None
    """That of the standard rule, if one was asked for by name."""

    def start(self, weight: WeightFunction, digits: int) -> Tower:
        """The tower before its first step, unless the weight function refuses the whole of it."""
        start = Tower.start(weight, digits, self.fixed_nodes, self.fixed_roots)
        points, moments = start.stage.points, 1
        for step in self.steps:
            p = 1 if step is None else step
            points, moments = points + p, max(moments, points + 2 * p)
        weight.check_request(points, moments)
        return start


def parse_request(
    weight: WeightFunction,
    add: int | str | Iterable[int | str] | None,
    rule: str | None,
    points: int | None,
    fixed_nodes: str | Iterable[Rational],
    fixed_polynomial: Any,
) -> TowerRequest:
    """The request that these arguments of `generate` make."""
    fixed = parse_fixed_nodes(fixed_nodes, weight.support)
    has_tower = add is not None and not (isinstance(add, tuple) and not add)
    if rule is not None or points is not None:
        if has_tower or fixed_polynomial is not None:
            other = "--add" if has_tower else "--fixed-polynomial"
            raise InputError(f"a rule is given by --rule and --points, or by {other}, not by both")
        return _by_name(weight, "gauss" if rule is None else parse_rule(rule), points, fixed)
    if add is None or not has_tower:
        raise InputError(
            "no size is given: use --points 5 for a Gauss rule, --rule NAME with it for "
            "another standard rule, or --add 1,2,4 for a tower"
        )
    if fixed_polynomial is None:
        return TowerRequest(parse_steps(add, len(fixed)), fixed)
    coefficients = parse_polynomial(fixed_polynomial)
    return TowerRequest(
        parse_steps(add, len(fixed) + len(coefficients) - 1), fixed, FixedRoots(coefficients)
    )


def _by_name(
    weight: WeightFunction, rule: str, points: int | None, fixed_nodes: tuple[Fraction, ...]
) -> TowerRequest:
    if points is None:
        raise InputError("--rule needs a size, such as --points 7")
    points = limits.whole_number(points, "--points", 1)
    limits.POINTS.check(points, "--points")
    recipe = requested_recipe(rule, points, weight, fixed_nodes)
    return TowerRequest(list(recipe.steps), *recipe.start(weight), recipe.title(Shape.of(weight)))


def parse_fixed_nodes(nodes: str | Iterable[Rational], support: Support) -> tuple[Fraction, ...]:
    """The fixed nodes, ascending, after checking that they are distinct and in the support."""
    items = split_list(nodes, "--fixed-nodes")
    limits.POINTS.check(len(items), "--fixed-nodes")
    fixed = sorted(parse_parameter(x, f"--fixed-nodes, node {i}") for i, x in enumerate(items, 1))
    for i, x in enumerate(fixed):
        if x not in support:
            raise InputError(f"--fixed-nodes: {x} lies outside the support {support}")
        if i and x == fixed[i - 1]:
            raise InputError(f"--fixed-nodes: {x} is given twice")
    return tuple(fixed)


_TERM = re.compile(
    r"(?P<sign>[+-]?)(?P<factor>[0-9.]+(?:/[0-9]+)?)?"
    r"(?:\*?(?P<variable>[xt])(?:(?:\^|\*\*)(?P<power>[0-9]{1,9}))?)?(?:/(?P<divisor>[0-9]+))?"
)


def parse_polynomial(polynomial: Any) -> tuple[Fraction, ...]:
    """The monic coefficients, constant term first, of a sum of terms such as "2*x^2 - 1".

    A list of coefficients is refused, since libraries disagree on its order. So are NumPy's
    polynomials, whose text is rounded.
    """
    place = "--fixed-polynomial"
    if isinstance(polynomial, Iterable) and not isinstance(polynomial, str | fmpq_poly | fmpz_poly):
        raise InputError(f"{place}: give an expanded polynomial as text, such as 'x^3 - 3/4*x'")
    # A blank between digits stays, so that "2 3*x" is not read as 23*x.
    text = " ".join(str(polynomial).replace("−", "-").split())
    text = re.sub(r"(?<![0-9.]) | (?![0-9.])", "", text)
    terms: dict[int, Fraction] = defaultdict(Fraction)
    variables = set()
    for part in re.split(r"(?<=.)(?=[+-])", text):
        term = _TERM.fullmatch(part)
        if not term or not (term["factor"] or term["variable"]):
            raise InputError(
                f"{place}: {quoted(part)} is not a term of an expanded polynomial "
                "with rational coefficients, such as x^3 - 3/4*x"
            )
        power = int(term["power"] or 1) if term["variable"] else 0
        limits.POINTS.check(power, place)
        size = parse_parameter(term["sign"] + (term["factor"] or "1"), place)
        terms[power] += size * parse_parameter(f"1/{term['divisor'] or 1}", place)
        variables.add(term["variable"])
    degree = max((power for power, c in terms.items() if c), default=0)
    if degree == 0 or variables >= {"x", "t"}:
        raise InputError(f"{place}: {quoted(polynomial)} is not a polynomial in one variable")
    return tuple(terms[k] / terms[degree] for k in range(degree + 1))

"""Which node or weight of a standard rule a long number resembles, in floating point.

A number is held against a rule only if other numbers of its file are constants of that rule (its
company), or if the rule is a small Gauss–Legendre rule, whose constants people type one by one.
"""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations_with_replacement
from typing import Literal, NamedTuple

import numpy as np

from certquad.auditor.identify.approx import ApproxExtender, Floats, approx_gauss, approx_weights
from certquad.auditor.identify.candidate import Candidate, named_candidates
from certquad.auditor.identify.family import HERMITE, LAGUERRE, LEGENDRE, Classical
from certquad.auditor.identify.setting import Setting, usual_settings

_Column = Literal["node", "weight"]

LONG = 8
"""A long number has so many significant digits. With fewer, a slip cannot be told from chance."""
_TRUSTED = 11
"""So many digits of the floats are right: the outer weights of n points lose about n² ulp."""
_RULES: tuple[tuple[Classical, str, Iterable[int]], ...] = (
    (LEGENDRE, "gauss", range(2, 129)),
    (LEGENDRE, "lobatto", range(4, 33)),
    (LEGENDRE, "radau", range(3, 21)),
    (LEGENDRE, "kronrod", range(5, 62, 2)),
    (HERMITE, "gauss", range(3, 65)),  # below 3 the constants are √2 and √π, which are everywhere
    (LAGUERRE, "gauss", range(2, 65)),
)
_SMALL_RULES = {Candidate.tower(LEGENDRE, (points,)) for points in range(2, 11)}
"""The rules whose constants need no company."""
_PRODUCT_POINTS = 8
"""The largest rule whose weights on the square and the cube are known too."""
_PER_POINT = 3
"""A rule has about so many distinct constants for each point, on [-1,1] and [0,1] together."""
_COMPANY_DIGITS = 6
"""The evidence that shows a rule to be in a file: 3 digits choose it, and 3 exclude chance."""
_FRACTION_DIGITS = 3
"""The evidence of a fraction such as 5/9, however many of its digits are printed."""
_RUN = re.compile(r"(?<=99)9|(?<=00)0")


class Figures(NamedTuple):
    """The positive number d.ddd × 10^exponent, as its significant digits."""

    digits: str
    exponent: int

    @property
    def approx(self) -> float:
        """The nearest float; 0 or infinity outside their range."""
        return float(f"0.{self.digits[:17]}e{self.exponent + 1}")


@dataclass(frozen=True, eq=False)
class Constant:
    """The absolute value of a node, of a weight, or of a product of weights."""

    candidate: Candidate
    setting: Setting
    column: _Column
    rows: tuple[int, ...]
    """Its row in the ascending formula; for a product, the row of each factor."""
    approx: float

    @cached_property
    def is_fraction(self) -> bool:
        """Whether it seems to be a simple fraction, and so turns up far from any quadrature."""
        fraction = Fraction(self.approx).limit_denominator(10**4)
        return abs(float(fraction) - self.approx) < 1e-13 * self.approx

    @cached_property
    def figures(self) -> Figures:
        """Its leading digits, the last few of which are noise."""
        mantissa, _, exponent = f"{self.approx:.14e}".partition("e")
        return Figures(mantissa.replace(".", ""), int(exponent))

    @property
    def keys(self) -> set[Figures]:
        """Its first LONG digits, cut or rounded, with each but the first left out in turn."""
        digits, exponent = self.figures
        rounded = str((int(digits[: LONG + 1]) + 5) // 10)
        return {*_shortened(digits, exponent), *_shortened(rounded, exponent)}


@dataclass(frozen=True)
class Guess:
    """The constant that a number equals, or equals but for one slip, in its leading digits."""

    constant: Constant
    has_company: bool
    trials: int
    """The pairs of a number and a constant that were as entitled to agree by chance."""


def digits_of_evidence(digits: str) -> int:
    """How many of these digits are evidence. Nodes crowd at 0.999… and 0.500…, as do others."""
    return len(_RUN.sub("", digits))


def guess_constants(loose: Collection[Figures], known: Collection[Figures]) -> dict[Figures, Guess]:
    """The guess for each loose number that has one. The known ones serve only as company."""
    index = _index()
    equal = index.equal_to({*loose, *known})
    company = _Company(equal, len(loose) + len(known))
    rules = sorted({*_SMALL_RULES, *company.rules}, key=lambda rule: index.by_rule[rule].start)
    alone = sum(_PER_POINT * rule.points for rule in _SMALL_RULES)
    unexplained = [number for number in loose if not _is_explained(number, equal.get(number, []))]
    similar = _one_slip_from(unexplained, map(index.by_key, rules))
    guesses = {}
    for number in loose:
        choices = []
        for constant in equal.get(number) or similar.get(number, []):
            rule = constant.candidate
            if company.vouches_for(constant, number):
                is_product = len(constant.rows) > 1
                rivals = len(index.by_rule[rule]) if is_product else _PER_POINT * rule.points
                choices.append(Guess(constant, True, max(len(unexplained), 1) * rivals))
            elif rule in _SMALL_RULES and len(constant.rows) == 1 and not constant.is_fraction:
                choices.append(Guess(constant, False, len(loose) * alone))
        if choices:
            guesses[number] = min(choices, key=lambda guess: _rank(number, guess))
    return guesses


def _is_explained(number: Figures, constants: list[Constant]) -> bool:
    return any(_agreeing(number, c) >= min(len(number.digits), _TRUSTED) for c in constants)


def _rank(number: Figures, guess: Guess) -> tuple[int, bool, int]:
    """The closest first, and then the simplest: a Kronrod rule has the nodes of a Gauss rule."""
    constant = guess.constant
    return -_agreeing(number, constant), not guess.has_company, constant.candidate.points


def _agreeing(number: Figures, constant: Constant) -> int:
    """The leading digits that agree to one unit, as far as the floats can tell."""
    error = abs(number.approx - constant.approx) / 10.0**number.exponent
    return min(math.floor(1 - math.log10(error + 1e-16)), len(number.digits), _TRUSTED)


class _Company:
    """The evidence, in digits that chance does not explain, that each rule is in the file."""

    def __init__(self, equal: dict[Figures, list[Constant]], count: int) -> None:
        self._seen: dict[Candidate, dict[float, tuple[float, Figures, bool]]] = defaultdict(dict)
        for number, constants in sorted(equal.items()):
            for constant in constants:
                rule, value = constant.candidate, constant.approx
                digits = digits_of_evidence(number.digits[: _agreeing(number, constant)])
                evidence = digits - math.log10(_PER_POINT * count * rule.points)
                if constant.is_fraction:
                    evidence = _FRACTION_DIGITS * (evidence > 0)
                if evidence > self._seen[rule].get(value, (0,))[0]:
                    self._seen[rule][value] = evidence, number, constant.is_fraction

    @property
    def rules(self) -> Iterator[Candidate]:
        """Those that are shown to be in the file."""
        for rule, witnesses in self._seen.items():
            if sum(evidence for evidence, _, _ in witnesses.values()) >= _COMPANY_DIGITS:
                yield rule

    def vouches_for(self, constant: Constant, number: Figures) -> bool:
        """Whether the rule shows without this number. Fractions do not vouch for a fraction."""
        rule, total = constant.candidate, 0.0
        is_small = rule in _SMALL_RULES
        for value, (evidence, witness, is_fraction) in self._seen.get(rule, {}).items():
            # A small rule has few constants, so another spelling of the same one counts.
            is_same = witness == number or (value == constant.approx and not is_small)
            if not is_same and not (is_fraction and constant.is_fraction):
                total += evidence
            if total >= _COMPANY_DIGITS:
                return True
        return False


def _one_slip_from(
    numbers: list[Figures], rules: Iterable[dict[Figures, list[Constant]]]
) -> dict[Figures, list[Constant]]:
    """The constants whose first digits are those of each number, but for one after the first.

    Two strings are one changed, swapped, dropped or extra digit apart only if they are equal
    after a digit is left out of each. The first digit must agree: x and 1 + x differ in no other.
    """
    if not numbers:
        return {}
    by_key: dict[Figures, list[Constant]] = defaultdict(list)
    keys = {key for number in numbers for key in _shortened(*number)}
    for rule in rules:
        for key in keys & rule.keys():
            by_key[key] += rule[key]
    similar = {}
    for number in numbers:
        found = dict.fromkeys(c for key in _shortened(*number) for c in by_key.get(key, ()))
        if resumed := [c for c in found if _resumes(number.digits, c.figures.digits)]:
            similar[number] = resumed
    return similar


def _shortened(digits: str, exponent: int) -> list[Figures]:
    return [Figures(digits[:i] + digits[i + 1 : LONG], exponent) for i in range(1, LONG)]


def _resumes(printed: str, right: str) -> bool:
    """Whether the digits that follow the slip agree too, in place or moved by one."""
    end = min(len(printed), _TRUSTED)
    if end == LONG or printed[: LONG - 1] == right[: LONG - 1]:
        return True
    tails = (int(right[LONG + shift : end + shift]) for shift in (0, 1, -1))
    return any((int(printed[LONG:end]) - tail) % 10 ** (end - LONG) in (0, 1) for tail in tails)


class _Index:
    """The constants of the standard rules, some 37,000 floats. Objects are made on demand."""

    def __init__(self) -> None:
        self._entries: list[tuple[Candidate, Setting, _Column, tuple[int, ...]]] = []
        values: list[float] = []
        self.by_rule: dict[Candidate, range] = {}
        for candidate in _standard_rules():
            first = len(values)
            for setting, column, rows, value in _constants(candidate):
                self._entries.append((candidate, setting, column, rows))
                values.append(value)
            self.by_rule[candidate] = range(first, len(values))
        self._values = np.array(values)
        self._order = np.argsort(self._values, kind="stable")
        self._ascending = self._values[self._order]
        self._made: dict[int, Constant] = {}
        self._by_key: dict[Candidate, dict[Figures, list[Constant]]] = {}

    def _constant(self, i: int) -> Constant:
        if i not in self._made:
            self._made[i] = Constant(*self._entries[i], float(self._values[i]))
        return self._made[i]

    def constants_of(self, rule: Candidate) -> Iterator[Constant]:
        return map(self._constant, self.by_rule[rule])

    def by_key(self, rule: Candidate) -> dict[Figures, list[Constant]]:
        """The constants of the rule, under each of their `keys`."""
        if rule not in self._by_key:
            found = self._by_key[rule] = {}
            for constant in self.constants_of(rule):
                for key in constant.keys:
                    found.setdefault(key, []).append(constant)
        return self._by_key[rule]

    def equal_to(self, figures: Iterable[Figures]) -> dict[Figures, list[Constant]]:
        """The constants that agree with each number in its first LONG digits, to one unit."""
        numbers = [number for number in figures if abs(number.exponent) < 300]
        x = np.array([number.approx for number in numbers])
        unit = 10.0 ** (np.array([number.exponent for number in numbers]) + 1 - LONG)
        first, last = np.searchsorted(self._ascending, [x - unit, x + unit])
        return {
            numbers[i]: [self._constant(k) for k in sorted(self._order[first[i] : last[i]])]
            for i in np.flatnonzero(first < last)
        }


@cache
def _index() -> _Index:
    return _Index()


def _standard_rules() -> Iterator[Candidate]:
    for family, rule, sizes in _RULES:
        for points in sizes:
            yield from named_candidates(family, points, rule)


def _constants(
    candidate: Candidate,
) -> Iterator[tuple[Setting, _Column, tuple[int, ...], float]]:
    """Each distinct constant of the rule, in each usual position and with each usual mass."""
    family, n = candidate.family, candidate.points
    t, w = _approx_formula(candidate)
    distinct = range(n // 2 if candidate.centre is not None else 0, n)
    factors = (1, 2, 3) if family == LEGENDRE and n <= _PRODUCT_POINTS else (1,)
    products = [rows for k in factors for rows in combinations_with_replacement(distinct, k)]
    shares = [math.prod(w[i] for i in rows) for rows in products]
    masses: set[float] = set()
    for setting in usual_settings(family):
        shift, scale = setting.approx_map
        x = np.abs(shift + scale * t).tolist()
        for row in range(n) if shift else distinct:
            if not _is_round(x[row]):
                yield setting, "node", (row,), x[row]
        for weighed in setting.usual_masses:
            if (mass := round(weighed.approx_mass, 9)) not in masses:
                masses.add(mass)
                for rows, share in zip(products, shares, strict=True):
                    weight = share * weighed.approx_mass ** len(rows)
                    if weight < 1e-4 or not _is_round(weight):
                        yield weighed, "weight", rows, weight


def _is_round(x: float) -> bool:
    """Whether x ends after a few decimals. Numbers close to 1 or 0.1 are tolerances, not slips."""
    return abs(x - round(x, 4)) < 1e-13


def _approx_formula(candidate: Candidate) -> tuple[Floats, list[float]]:
    """The ascending nodes, and the weights scaled to sum to 1."""
    recurrence, (first, *more) = candidate.family.approx_recurrence, candidate.recipe.add
    fixed = [float(x) for x in candidate.recipe.fixed_nodes]
    x, w = approx_gauss(recurrence, first + len(fixed), fixed)
    for count in more:
        new = ApproxExtender(recurrence, x, count).new_nodes(count)
        x = np.sort(np.append(x, [] if new is None else new))
        w = approx_weights(recurrence, x)
    return x, w.tolist()

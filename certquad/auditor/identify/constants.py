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
from typing import NamedTuple

import numpy as np

from certquad.auditor.identify.approx import Floats
from certquad.auditor.identify.candidate import Candidate
from certquad.auditor.identify.family import LAGUERRE, LEGENDRE
from certquad.auditor.identify.index import index
from certquad.auditor.identify.setting import Setting, usual_settings
from certquad.auditor.identify.votes import TRUSTED, Kind

LONG = 8
"""A long number has so many significant digits. With fewer, a slip cannot be told from chance."""
SMALL_RULES = {Candidate.tower(LEGENDRE, (points,)) for points in range(2, 11)}
"""The rules whose constants need no company."""
MOST_LONE = 10_000
"""A file with more long numbers is data, in which a number with no company is not judged."""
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
    column: Kind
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
    numbers = [number for number in {*loose, *known} if abs(number.exponent) < 300]
    values = np.array([number.approx for number in numbers])
    votes = index().votes(values, values * 10.0**-LONG, _FRACTION_DIGITS, run=1)
    named = {*SMALL_RULES, *(vote.candidate for vote in votes if _is_telling(vote.candidate))}
    rules = [rule for rule in index().formulas if rule in named]
    similar = _one_slip_from(numbers, map(_by_key, rules))
    equal = {n: [c for c in own if _agreeing(n, c) >= LONG] for n, own in similar.items()}
    company = _Company(equal, len(loose) + len(known))
    unexplained = [number for number in loose if not _is_explained(number, equal.get(number, []))]
    alone = sum(_PER_POINT * rule.points for rule in SMALL_RULES)
    guesses = {}
    for number in loose:
        choices = []
        for constant in equal.get(number) or similar.get(number, []):
            rule = constant.candidate
            if company.vouches_for(constant, number):
                is_product = len(constant.rows) > 1
                rivals = len(constants_of(rule)) if is_product else _PER_POINT * rule.points
                choices.append(Guess(constant, True, max(len(unexplained), 1) * rivals))
            elif rule in SMALL_RULES and _stands_alone(constant) and len(loose) <= MOST_LONE:
                choices.append(Guess(constant, False, len(loose) * alone))
        if choices:
            guesses[number] = min(choices, key=lambda guess: _rank(number, guess))
    return guesses


def has_lone_slip(values: Floats) -> bool:
    """Whether one of these floats is a typing error from a constant of a small rule.

    Such a number keeps the constant's first five digits, or four later ones, perhaps moved by one.
    """
    spelled = (f"{value:.14e}".replace(".", "") for value in values.tolist() if 0.01 < value < 1)
    numbers = [
        Figures(text[:15].rstrip("0"), int(text[16:]))
        for text in spelled
        if text[:5] in _small_parts() or text[0] + text[6:10] in _small_parts()
    ]
    numbers = [number for number in numbers if len(number.digits) > TRUSTED]
    similar = _one_slip_from(numbers, map(_by_key, SMALL_RULES)) if numbers else {}
    slips = (own for number, own in similar.items() if not _is_explained(number, own))
    return any(_stands_alone(constant) for own in slips for constant in own)


@cache
def _small_parts() -> set[str]:
    digits = [
        c.figures.digits for rule in SMALL_RULES for c in constants_of(rule) if _stands_alone(c)
    ]
    return {d[:5] for d in digits} | {d[0] + d[at : at + 4] for d in digits for at in (5, 6, 7)}


def _stands_alone(constant: Constant) -> bool:
    return len(constant.rows) == 1 and not constant.is_fraction


def _is_telling(rule: Candidate) -> bool:
    """The constants of the others are cosines, fractions, or square roots of 2 and of π."""
    return not rule.recipe.grid and (rule.points > 2 or rule.family in (LEGENDRE, LAGUERRE))


def _is_explained(number: Figures, constants: list[Constant]) -> bool:
    return any(_agreeing(number, c) >= min(len(number.digits), TRUSTED) for c in constants)


def _rank(number: Figures, guess: Guess) -> tuple[int, bool, int]:
    """The closest first, and then the simplest: a Kronrod rule has the nodes of a Gauss rule."""
    constant = guess.constant
    return -_agreeing(number, constant), not guess.has_company, constant.candidate.points


def _agreeing(number: Figures, constant: Constant) -> int:
    """The leading digits that agree to one unit, as far as the floats can tell."""
    error = abs(number.approx - constant.approx) / 10.0**number.exponent
    return min(math.floor(1 - math.log10(error + 1e-16)), len(number.digits), TRUSTED)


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

    def vouches_for(self, constant: Constant, number: Figures) -> bool:
        """Whether the rule shows without this number. Fractions do not vouch for a fraction."""
        rule, total = constant.candidate, 0.0
        is_small = rule in SMALL_RULES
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
    end = min(len(printed), TRUSTED)
    if end == LONG or printed[: LONG - 1] == right[: LONG - 1]:
        return True
    tails = (int(right[LONG + shift : end + shift]) for shift in (0, 1, -1))
    return any((int(printed[LONG:end]) - tail) % 10 ** (end - LONG) in (0, 1) for tail in tails)


@cache
def _by_key(rule: Candidate) -> dict[Figures, list[Constant]]:
    """The constants of a rule of the index, under each of their `keys`."""
    found = defaultdict(list)
    for constant in constants_of(rule):
        for key in constant.keys:
            found[key].append(constant)
    return dict(found)


@cache
def constants_of(rule: Candidate) -> list[Constant]:
    """Each distinct constant of a rule of the index, in each usual position and mass."""
    return [Constant(rule, *each) for each in _constants(rule)]


def _constants(candidate: Candidate) -> Iterator[tuple[Setting, Kind, tuple[int, ...], float]]:
    family, n, formula = candidate.family, candidate.points, index().formulas[candidate]
    t, w = formula.x, formula.w.tolist()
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
                    weight = abs(share) * weighed.approx_mass ** len(rows)
                    if weight < 1e-4 or not _is_round(weight):
                        yield weighed, "weight", rows, weight


def _is_round(x: float) -> bool:
    """Whether x ends after a few decimals. Numbers close to 1 or 0.1 are tolerances, not slips."""
    return abs(x - round(x, 4)) < 1e-13

"""From the description of a law to its weight function, of mass 1."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from certquad import limits
from certquad.errors import InputError, counted, printable, shortened
from certquad.moments import families
from certquad.moments.density.interval import Interval
from certquad.moments.density.weight import Density
from certquad.moments.laws.counting import VALUES, endless_sums, power_sums
from certquad.moments.laws.entries import Entry, Numbers
from certquad.moments.laws.irrational import TruncatedNormal
from certquad.moments.laws.law import LINE, DensityLaw, FiniteLaw, Law, common_part
from certquad.moments.laws.table import LAWS
from certquad.moments.scaled import SPARE_BITS, ScaledWeight
from certquad.moments.shifting import shift_balls, shift_exact
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.balls import precision
from certquad.numerics.rationals import parse_parameter, to_fmpq, to_fraction

_SHORT_MEAN = 200
"""A rational mean of at most so many bits serves as the centre, which shows any symmetry."""


class ByMoments(ScaledWeight):
    """A law from a function that gives a multiple of its first moments about 0.

    orders: how many moments exist, if not all. atoms: how many values it takes, if finitely many.
    """

    def __init__(
        self,
        label: str,
        moments: Callable[[int], Numbers],
        support: Support,
        orders: int | None = None,
        atoms: int | None = None,
    ) -> None:
        self.label, self.support, self.moment_count, self.atoms = label, support, orders, atoms
        self._moments = moments
        with precision(64):
            first = moments(min(orders or 3, 3))
        self.is_exact = all(isinstance(moment, fmpq) for moment in first)
        if self.is_exact and len(first) > 1:
            mean = first[1] / first[0]
            self.centre = to_fraction(
                mean if mean.height_bits() <= _SHORT_MEAN else fmpq(mean.floor())
            )

    def unscaled_rationals(self, count: int) -> list[fmpq]:
        return shift_exact(self._moments(count), -to_fmpq(self.centre))

    def unscaled_moments(self, count: int) -> list[arb]:
        return shift_balls([arb(m) for m in self._moments(count)], -to_fmpq(self.centre))

    def check_request(self, points: int, moments: int) -> None:
        if self.atoms is not None and points > self.atoms:
            raise InputError(
                f"the tower has {points} nodes, and {self._short_label} takes only "
                f"{counted(self.atoms, 'value')}"
            )
        if self.moment_count is not None and moments > self.moment_count:
            raise InputError(
                f"{self._short_label}: this tower needs moments up to order {moments - 1}, and "
                f"those from order {self.moment_count} on do not exist; "
                "ask for fewer nodes, or cut off the tail with --support"
            )


class LawWeight(WeightFunction):
    """The law of loc + scale·X, from the weight function of X."""

    def __init__(self, standard: WeightFunction, loc: Fraction, scale: Fraction) -> None:
        self._standard, self._scale = standard, to_fmpq(scale)
        self.label, self.centre = standard.label, loc + scale * standard.centre
        self.support = _moved(standard.support, loc, scale)
        if standard.inner_support and standard.outer_support:
            self.inner_support = _moved(standard.inner_support, loc, scale)
            self.outer_support = _moved(standard.outer_support, loc, scale)
        self.is_exact, self.moment_count = standard.is_exact, standard.moment_count
        self.description: Law | FiniteLaw | None = None

    def exact_moments(self, count: int) -> list[fmpq]:
        if self._scale == 1:
            return self._standard.exact_moments(count)
        self.refuse_long_moments(count)
        return [m * self._scale**k for k, m in enumerate(self._standard.exact_moments(count))]

    def ball_moments(self, count: int, bits: int) -> list[arb]:
        if self.is_exact:
            return super().ball_moments(count, bits)
        decades = abs(self._scale.p.bit_length() - self._scale.q.bit_length()) * 3 // 10
        limits.EXPONENT.check(decades * (count - 1), f"moment {count - 1} of {self.label}")
        moments = self._standard.ball_moments(count, bits)
        with precision(bits + 2 * SPARE_BITS):
            # Blurring leaves the verifier room to prove that a moment lies in its enclosure.
            blur, scale = arb(1, arb((1, -bits - 4))), arb(self._scale)
            return [m * scale**k * blur if k else m for k, m in enumerate(moments)]

    def check_request(self, points: int, moments: int) -> None:
        self._standard.check_request(points, moments)

    def __reduce__(self) -> tuple[Any, ...]:
        return weight_of_law, (self.description,), {"notes": self.notes}


class LawFamily(LawWeight, families.Family):
    """A law whose moments the verifier recomputes."""


def _moved(support: Support, loc: Fraction, scale: Fraction) -> Support:
    return Interval(support.a, support.b).moved(loc, scale).outer


def weight_of_law(law: Law | DensityLaw | FiniteLaw) -> WeightFunction:
    """The weight function. It is a family that the verifier knows wherever there is one."""
    if isinstance(law, DensityLaw):
        return Density(law.formula, law.interval, mass_one=True)
    weight = _finite(law) if isinstance(law, FiniteLaw) else _named(law)
    if isinstance(weight, LawWeight):
        weight.description = law
    return weight


def density_of(law: Law) -> DensityLaw | None:
    """The law as a formula, if the table has its density."""
    last = _equal_laws(law)[-1]
    entry = LAWS[last.name]
    if not (formula := entry.formula(last.shapes)):
        return None
    whole = DensityLaw(formula, entry.interval(last.shapes)).moved(last.loc, last.scale)
    return whole.cut_to(last.cut)


def _equal_laws(law: Law) -> list[Law]:
    """The law, and in turn each that the table says it is the same as."""
    entry = LAWS[law.name]
    entry.check(law.shapes)
    if law.scale == 0:
        raise InputError(f"{entry.signature}: the scale must not be 0")
    if entry.refusal:
        raise InputError(f"{entry.name} cannot be used: {entry.refusal}")
    other = entry.same_as(*law.shapes) if entry.same_as else None
    if other is None:
        return [law]
    return [law, *_equal_laws(other.moved(law.loc, law.scale).cut_to(law.cut))]


def _named(law: Law) -> WeightFunction:
    laws = _equal_laws(law)
    last, entry = laws[-1], LAWS[laws[-1].name]
    whole = entry.interval(last.shapes)
    own = whole.moved(last.loc, last.scale)
    part = whole
    if last.cut != LINE and own.meet(last.cut) != own:
        common_part(own, last.cut)
        part = common_part(whole, last.cut.moved(-last.loc / last.scale, 1 / last.scale))
    if last.name == "uniform" and part.is_rational:
        return families.make_family("uniform", None, part.moved(last.loc, last.scale).outer)
    family = _family_of(laws) if part == whole else None
    if family and family[0] in families.PARAMETERS:
        return families.make_family(*family, own.outer if None not in (own.a, own.b) else None)
    if last.name == "norm" and part.is_rational:
        family = "truncnormal", [last.loc, abs(last.scale)]
    label = law.label
    if family:
        for x in family[1]:
            parse_parameter(x, shortened(label, 60))  # for its limit on length
        support = part.moved(last.loc, last.scale).outer
        label = law_of_family(family[0], tuple(family[1]), support).label
    standard = _standard(entry, last.shapes, whole, part, label, family is not None)
    weight = (LawFamily if family else LawWeight)(standard, last.loc, last.scale)
    if family and isinstance(weight, LawFamily):
        weight.name, weight.parameters = family[0], tuple(family[1])
    weight.notes = () if family else standard.notes
    if formula := entry.formula(last.shapes):
        density = DensityLaw(formula, part).moved(last.loc, last.scale)
        weight.formula = density.interval.confined(density.formula)
    return weight


def _family_of(laws: list[Law]) -> tuple[str, list[Fraction]] | None:
    """The name and parameters under which the verifier knows one of these equal laws."""
    for law in laws:
        entry = LAWS[law.name]
        if entry.family and (family := entry.family(law.loc, law.scale, *law.shapes)):
            return family
        if entry.verified:
            return law.name, [*law.shapes, law.loc, law.scale]
    return None


def law_of_family(name: str, parameters: tuple[Fraction, ...], support: Support) -> Law:
    """The law of a family as a certificate of format version 2 states it."""
    if name not in LAWS:
        raise families.unknown_name(name, LAWS)
    entry = LAWS[name]
    names = entry.parameters(0)[: 2 if name == "truncnormal" else None]
    families.check_parameter_count(name, names + ["loc", "scale"] * entry.verified, len(parameters))
    if name == "truncnormal":
        a = -math.inf if support.a is None else support.a
        return Law(name, (*parameters, a, math.inf if support.b is None else support.b))
    if entry.verified:
        return Law(name, parameters[:-2], parameters[-2], parameters[-1])
    return Law(name, parameters)


def _standard(
    entry: Entry,
    shapes: tuple[Any, ...],
    whole: Interval,
    part: Interval,
    label: str,
    is_family: bool,
) -> WeightFunction:
    """The weight function of X on a part of its support. A continuous family has the centre 0."""
    weight: WeightFunction | None = None
    if entry.name == "norm" and is_family:
        return TruncatedNormal(label, part.outer)
    if part == whole and entry.weight and (weight := entry.weight(*shapes)):
        weight.label = label
        return weight
    if entry.probabilities:
        return _counting(entry, entry.probabilities, shapes, whole.outer, part, label)
    if part == whole and (moments := entry.moments):
        weight = ByMoments(
            label, lambda n: moments(n, *shapes), whole.outer, _orders(entry, shapes)
        )
        weight.centre = Fraction(0) if is_family else weight.centre
        return weight
    if not (formula := entry.formula(shapes)):
        raise InputError(
            f"{printable(shortened(label, 100))}: certquad knows the moments of this law but no "
            "formula for its density, so it cannot be cut; leave out --support, or use --density"
        )
    return Density(formula, part, True, label, Fraction(0) if is_family else None)


def _orders(entry: Entry, shapes: tuple[Any, ...]) -> int | None:
    bound = entry.tail(*shapes) if entry.tail else None
    return None if bound is None else math.ceil(bound)


def _counting(
    entry: Entry,
    probabilities: Callable[..., Numbers],
    shapes: tuple[Any, ...],
    whole: Support,
    part: Interval,
    label: str,
) -> WeightFunction:
    """A law on the whole numbers: by its moments, as a sum, or as the one less the other."""
    first, last = part.whole_numbers()
    support = Support(*(None if n is None else Fraction(n) for n in (first, last)))
    atoms = None if first is None or last is None else last - first + 1
    if atoms is not None and atoms < 2:
        raise InputError(f"{shortened(label, 100)} takes {counted(atoms, 'value')} only")
    moments, least = entry.moments, entry.least

    def sums(count: int, start: int, stop: int) -> Numbers:
        VALUES.check(stop - start, shortened(label, 100))
        values = [fmpq(n) for n in range(start, stop + 1)]
        return power_sums(count, values, probabilities(start, stop, *shapes))

    if moments and support == whole:
        return ByMoments(label, lambda n: moments(n, *shapes), whole, _orders(entry, shapes), atoms)
    if first is not None and last is not None:
        return ByMoments(label, lambda n: sums(n, first, last), support, atoms=atoms)
    if not (moments and least and first is not None and whole.a is not None):
        end, step = (first, 1) if first is not None else (last or 0, -1)

        def probability(n: int) -> arb:
            VALUES.check(abs(n - end), shortened(label, 100))
            return arb(probabilities(n, n, *shapes)[0])

        return ByMoments(label, lambda n: endless_sums(n, probability, end, step), support)
    start = int(whole.a)

    def tail(count: int) -> Numbers:
        factor = least(*shapes) / probabilities(start, start, *shapes)[0]
        pairs = zip(moments(count, *shapes), sums(count, start, first - 1), strict=True)
        return [total - factor * head for total, head in pairs]

    return ByMoments(label, tail, support, _orders(entry, shapes))


def _finite(law: FiniteLaw) -> WeightFunction:
    masses: dict[Fraction, Fraction] = {}
    for x, p in law.points:
        masses[x] = masses.get(x, Fraction(0)) + p
    if any(p < 0 for p in masses.values()):
        raise InputError("a probability of the law is negative")
    masses = {x: p for x, p in masses.items() if p}
    if len(masses) < 2:
        raise InputError(f"the law takes {counted(len(masses), 'value')} only")
    values, probabilities = ([*map(to_fmpq, column)] for column in (masses, masses.values()))
    standard = ByMoments(
        f"law on {len(masses)} values",
        lambda count: power_sums(count, values, probabilities),
        Support(min(masses), max(masses)),
        atoms=len(masses),
    )
    return LawWeight(standard, Fraction(0), Fraction(1))

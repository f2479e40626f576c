"""What the rest of certquad knows about a weight function."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, fmpq

from certquad import limits
from certquad.errors import InputError, printable, quoted
from certquad.numerics.balls import precision, to_ball
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import Rational, fraction_text, parse_parameter, split_list
from certquad.numerics.rounding import terminating_text

_SAMPLED = 16
_LONG_DENOMINATOR = 10**4
"""From here on a fraction no longer shows its size at a glance."""
_INFINITY = {"inf", "infinity", "oo", "∞"}


@dataclass(frozen=True)
class Support:
    """The closed interval [a, b]. None stands for an infinite end."""

    a: Fraction | None
    b: Fraction | None

    @classmethod
    def parse(cls, ends: "str | Iterable[Rational] | Support", place: str) -> "Support":
        """From "a,b" or a pair; an end may be -inf or inf."""
        if isinstance(ends, Support):
            return ends
        items = split_list(ends, place)
        if len(items) != 2:
            raise InputError(f"{place}: expected two end points a,b, not {quoted(ends)}")
        a, b = _parse_end(items[0], "-", place), _parse_end(items[1], "+", place)
        if a is not None and b is not None and a >= b:
            raise InputError(f"{place}: the left end {a} must be less than the right end {b}")
        return cls(a, b)

    def __contains__(self, x: Fraction) -> bool:
        return (self.a is None or self.a <= x) and (self.b is None or x <= self.b)

    def nearest(self, x: Fraction) -> Fraction:
        """The point of the interval that is nearest to x."""
        x = x if self.a is None else max(x, self.a)
        return x if self.b is None else min(x, self.b)

    def about(self, origin: Fraction) -> "Support":
        """The same interval in the variable t - origin."""
        return Support(*(None if end is None else end - origin for end in (self.a, self.b)))

    def spelled(self, spell: Callable[[Fraction], str]) -> str:
        """Such as "[0, inf)", with each finite end in this spelling."""
        left = "(-inf" if self.a is None else f"[{spell(self.a)}"
        right = "inf)" if self.b is None else f"{spell(self.b)}]"
        return f"{left}, {right}"

    def __str__(self) -> str:
        return self.spelled(end_text)


def end_text(x: Fraction) -> str:
    """An end, exactly: as a fraction, or as a decimal if it is long and that is shorter."""
    fraction = fraction_text(x)
    decimal = terminating_text(x) if x.denominator >= _LONG_DENOMINATOR else None
    return min(fraction, decimal or fraction, key=len)


def _parse_end(end: Rational, side: str, place: str) -> Fraction | None:
    text = str(end).strip().lower().replace("−", "-") if not isinstance(end, int) else ""
    if text.lstrip("+-") not in _INFINITY:
        return parse_parameter(end, place)
    if text.startswith("-") != (side == "-"):
        raise InputError(f"{place}: the ends are in the wrong order, at {quoted(end)}")
    return None


@dataclass(frozen=True)
class Pearson:
    """The equation (σρ)' = τρ in s = t - centre, with the constant terms first."""

    sigma: tuple[Fraction | int, Fraction | int, Fraction | int]
    tau: tuple[Fraction | int, Fraction | int]

    def sigma_at(self, s: Fraction) -> Fraction:
        return self.sigma[0] + s * (self.sigma[1] + s * self.sigma[2])

    def about(self, origin: Fraction) -> "Pearson":
        """The same equation in the variable s - origin."""
        (_, s1, s2), (t0, t1) = self.sigma, self.tau
        return Pearson((self.sigma_at(origin), s1 + 2 * s2 * origin, s2), (t0 + t1 * origin, t1))

    def vanishing_at(self, end: Fraction) -> "Pearson":
        """The equation of |s - end| ρ, for an end of the support, where σ is 0."""
        (_, s1, s2), (t0, t1) = self.sigma, self.tau
        return Pearson(self.sigma, (t0 + s1 + s2 * end, t1 + s2))


class WeightFunction:
    """A support and the moments ∫ (t - centre)^k ρ(t) dt of ρ scaled to mass 1.

    A subclass with rational moments overrides `exact_moments`; any other sets `is_exact` to False
    and overrides `ball_moments`. A moment that symmetry makes 0 must be exactly 0, since that is
    how the construction learns of the symmetry. Instances must survive pickling.
    """

    label: str
    """A name for people, such as "beta(1/2,1/2)"."""
    support: Support
    inner_support: Support | None = None
    outer_support: Support | None = None
    """If the true support has an irrational end, it lies between these two, which are far nearer
    to it than the rounded `support` is. Nodes must lie in the inner one."""
    formula: str | None = None
    """A multiple of the density on `support`, as `--density` reads it, if one is known."""
    centre: Fraction = Fraction(0)
    """The point about which moments are taken: the centre of symmetry, if there is one."""
    is_exact: bool = True
    """Whether `exact_moments` works."""
    is_refinable: bool = True
    """Whether more bits give narrower `ball_moments`. False for rounded data."""
    moment_count: int | None = None
    """How many moments are known, the zeroth included. None for all."""
    exact_mass: Fraction | None = Fraction(1)
    """The mass if it is known to be rational. Otherwise override `mass`."""
    pearson: Pearson | None = None
    """Set for the classical families, whose Gauss polynomials follow from it."""
    has_recurrence: bool = False
    """Whether `recurrence` works. Certificates then state the recurrence, and not the moments."""
    notes: tuple[str, ...] = ()
    """Sentences for the output on how the input was read."""
    advice: str = ""
    """What to do if the moments prove too coarse."""

    def __repr__(self) -> str:
        return f"<weight function {quoted(self.label)} on {self.support}>"

    def exact_moments(self, count: int) -> list[fmpq]:
        """Moments 0 to count - 1."""
        raise NotImplementedError

    def ball_moments(self, count: int, bits: int) -> list[arb]:
        """Enclosures of moments 0 to count - 1, good to about `bits` bits if refinable."""
        moments = self.exact_moments(count)
        with precision(bits):
            return [arb(moment) for moment in moments]

    def recurrence(self, count: int, bits: int) -> list[Enclosure]:
        """1, α_0, β_1, α_1, β_2, ... in t: the `count` coefficients that fix as many moments.

        They are good to about `bits` bits if refinable.
        """
        raise NotImplementedError

    def mass(self, bits: int) -> arb:
        """An enclosure of ∫ ρ, good to about `bits` bits if refinable."""
        if self.exact_mass is None:
            raise NotImplementedError
        with precision(bits):
            return to_ball(self.exact_mass)

    def refuse_long_moments(self, count: int) -> None:
        """Tell from the growth of the first exact moments that later ones would pass the limit."""
        if count > 4 * _SAMPLED and self.moment_count is None:
            heights = [moment.height_bits() for moment in self.exact_moments(2 * _SAMPLED)]
            growth = (max(heights) - max(heights[:_SAMPLED])) // _SAMPLED
            place = f"moment {count - 1} of {printable(self.label)}"
            limits.NUMBER_LENGTH.check(growth * count // 2, place)

    def check_request(self, points: int, moments: int) -> None:
        """Raise InputError if no tower of so many points, using so many moments, makes sense."""
        if self.moment_count is not None and moments > self.moment_count:
            raise InputError(
                f"{self.label}: this tower needs {moments} moments (orders 0 to {moments - 1}), "
                f"and only {self.moment_count} are known"
            )

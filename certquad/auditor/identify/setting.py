"""Where a weight function stands in a table: its interval or scale, and its mass."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache

from flint import arb

from certquad.auditor.identify.approx import excess_power, to_float
from certquad.auditor.identify.family import HERMITE, LAGUERRE, LEGENDRE, Classical, Family
from certquad.numerics.balls import to_ball

CONSTANTS = {"": 1.0, "√2": math.sqrt(2), "π": math.pi, "√3": math.sqrt(3)}
ONE = Fraction(1)


@dataclass(frozen=True)
class Quantity:
    """A rational multiple of one of CONSTANTS."""

    ratio: Fraction
    constant: str = ""

    def __float__(self) -> float:
        return to_float(self.ratio) * CONSTANTS[self.constant]

    def ball(self) -> arb:
        """An enclosure at the working precision."""
        if self.constant == "π":
            return to_ball(self.ratio) * arb.pi()
        return to_ball(self.ratio) * arb(int(self.constant[1:] or 1)).sqrt()

    def __str__(self) -> str:
        if not self.constant or not self.ratio:
            return _short(self.ratio)
        times = {1: "", -1: "-"}.get(self.ratio.numerator, str(self.ratio.numerator))
        return f"{times}{self.constant}/{self.ratio.denominator}".removesuffix("/1")


def _short(x: Fraction) -> str:
    """The number as a decimal, if that is exact or the fraction is long."""
    decimal = f"{to_float(x):.15g}"
    is_exact = math.isfinite(to_float(x)) and Fraction(decimal) == x
    return decimal if is_exact or x.denominator > 10**6 else str(x)


@dataclass(frozen=True)
class Setting:
    """The family, carried over by x = shift + scale t."""

    family: Family
    shift: Quantity = Quantity(Fraction(0))
    scale: Quantity = Quantity(ONE)
    power: Fraction | None = ONE
    """The mass is the family's times scale^power; None stands for mass 1."""
    is_fitted: bool = False
    """Whether shift and scale were fitted to the table, and are no simple numbers."""

    def __hash__(self) -> int:
        return hash((self.family, self.approx_map, self.power is None))  # Fractions hash slowly

    @cached_property
    def approx_map(self) -> tuple[float, float]:
        return float(self.shift), float(self.scale)

    @cached_property
    def approx_centre(self) -> float | None:
        centre, (shift, scale) = self.family.centre, self.approx_map
        return None if centre is None else shift + scale * to_float(centre)

    @cached_property
    def approx_mass(self) -> float:
        """Without its `excess_power`, as `Entries.w` is."""
        if self.power is None:
            return 1.0
        logarithm = self.family.approx_log_mass + float(self.power) * math.log(self.approx_map[1])
        return math.exp(logarithm - excess_power(logarithm / math.log(10)) * math.log(10))

    @cached_property
    def telling_digits(self) -> float:
        """The digits that it takes to state its interval or scale; nearly 0 for a usual one."""
        if self.is_fitted:
            return 0.0
        shift, scale = self.shift.ratio, self.scale.ratio
        stated = (
            (shift - scale, shift, shift + scale)
            if self.family.kind == "jacobi"
            else (shift, scale)
        )
        return sum(math.log10(abs(x.numerator) * x.denominator) for x in stated if x)

    def mass(self, bits: int) -> arb:
        """An enclosure of the mass, for a working precision of `bits`."""
        if self.power is None:
            return arb(1)
        return self.family.weight.mass(bits) * self.scale.ball() ** to_ball(self.power)

    @cached_property
    def usual_masses(self) -> tuple["Setting", ...]:
        """This setting with the textbook's mass, mass 1, and that of a change of variable."""
        family = self.family
        if family.kind == "given":
            return (self,)
        textbook = family.a + family.b + 1 if isinstance(family, Classical) else ONE
        settings = (replace(self, power=power) for power in (textbook, None, ONE))
        distinct: dict[str, Setting] = {}
        for setting in settings:
            distinct.setdefault(f"{setting.approx_mass:.12g}", setting)
        return tuple(distinct.values())

    def is_placed_as(self, other: "Setting") -> bool:
        """Whether the two differ at most in their mass."""
        return self.approx_map == other.approx_map and self.family == other.family

    def to_standard(self, x: Fraction) -> Fraction | None:
        """The t of this x, if it is rational."""
        if self.shift.constant or self.scale.constant:
            return Fraction(0) if x == self.shift.ratio == 0 else None
        return (x - self.shift.ratio) / self.scale.ratio

    def from_standard(self, t: Fraction) -> str:
        shift, scale = self.shift, self.scale
        if t == 0:
            return str(shift)
        if shift.constant == scale.constant or shift.ratio == 0:
            return str(Quantity(shift.ratio + scale.ratio * t, scale.constant))
        return f"{float(shift) + float(scale) * to_float(t):.15g}"

    @property
    def interval(self) -> tuple[str, str]:
        a, b = self.family.support.a, self.family.support.b
        left = "-inf" if a is None else self.from_standard(a)
        return left, "inf" if b is None else self.from_standard(b)

    @property
    def label(self) -> str:
        """The name that --weight takes, where there is one."""
        family = self.family
        if not isinstance(family, Classical):
            return family.label
        is_standard = self.shift.ratio == 0 and self.scale == Quantity(ONE)
        has_mass_one = self.power is None or abs(self.approx_mass - 1) < 1e-12
        if family == HERMITE and not (is_standard and not has_mass_one):
            return self._normal_label(has_mass_one)
        if family == LEGENDRE and has_mass_one:
            return f"uniform({','.join(self.interval)})"
        if family.kind == "jacobi" and has_mass_one and self.interval == ("0", "1"):
            return f"beta({family.b + 1},{family.a + 1})"
        is_gamma = family.kind == "laguerre" and has_mass_one and self.shift.ratio == 0
        if is_gamma and not (is_standard and family == LAGUERRE):
            return f"gamma({family.a + 1},{self.scale})"
        if family.kind == "laguerre" and not is_standard:
            return f"{family.label} of (x - {self.shift})/({self.scale})"
        return family.label

    def _normal_label(self, has_mass_one: bool) -> str:
        ratio = self.scale.ratio
        sigma = {"√2": str(Quantity(ratio)), "": str(Quantity(ratio / 2, "√2"))}.get(
            self.scale.constant, f"{float(self.scale) / math.sqrt(2):.15g}"
        )
        if not has_mass_one and (str(self.shift), sigma) == ("0", "1"):
            return "hermite_e"
        return f"normal({self.shift},{sigma})"

    def __str__(self) -> str:
        a, b = self.interval
        interval = f"{'(' if a == '-inf' else '['}{a}, {b}{')' if b == 'inf' else ']'}"
        mass = self.mass(64)
        text = f"{float(mass):.10g}" if 1e-300 < mass < 1e300 else mass.str(10, radius=False)
        return f"{self.label} on {interval}, mass {text}"


def on_interval(family: Family, a: Fraction, b: Fraction) -> Setting:
    """The family moved from [-1, 1] to [a, b]."""
    return Setting(family, Quantity((a + b) / 2), Quantity((b - a) / 2))


@lru_cache(maxsize=64)
def usual_settings(family: Family) -> tuple[Setting, ...]:
    """The intervals and scalings in which tables of this family are usually printed."""
    standard = Setting(family)
    if family.kind == "jacobi":
        return standard, on_interval(family, Fraction(0), ONE)
    if family.kind == "hermite":
        return standard, replace(standard, scale=Quantity(ONE, "√2"))
    return (standard,)

"""The named weight functions with rational moments, and the grammar of names."""

import difflib
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import count, islice

from flint import arb, fmpq

from certquad import limits
from certquad.errors import InputError, counted, quoted
from certquad.moments.weight import Pearson, Support, WeightFunction
from certquad.numerics.balls import precision, to_ball
from certquad.numerics.rationals import Rational, fraction_text, parse_parameter, to_fmpq

HALF = Fraction(1, 2)
_LARGEST_FACTORIAL = 2000
_LONGEST_MASS = 2**17  # bits; a longer one is enclosed

PARAMETERS = {
    "legendre": (),
    "chebyshev1": (),
    "chebyshev2": (),
    "gegenbauer": ("l",),
    "jacobi": ("a", "b"),
    "laguerre": ("a",),
    "hermite": (),
    "hermite_e": (),
    "uniform": ("a", "b"),
    "beta": ("a", "b"),
    "normal": ("mu", "sigma"),
    "exponential": ("rate",),
    "gamma": ("shape", "scale"),
    "triangular": ("a", "mode", "b"),
}
"""Each family, and the names of its parameters."""

CLASSICAL = tuple(PARAMETERS)[:8]
"""Those that carry their textbook mass. The others are probability laws."""

_NAME = re.compile(r"([A-Za-z][\w-]*)\s*(?:\(([^()]*)\))?")
_DEFAULTS = {"laguerre": (0,), "normal": (0, 1), "exponential": (1,), "uniform": (0, 1)}
_MUST_EXCEED: dict[str, dict[str, Fraction | int]] = {
    "gegenbauer": {"l": -HALF},
    "jacobi": {"a": -1, "b": -1},
    "laguerre": {"a": -1},
    "beta": {"a": 0, "b": 0},
    "normal": {"sigma": 0},
    "exponential": {"rate": 0},
    "gamma": {"shape": 0, "scale": 0},
}
_OTHER_NAMES = {"gaussian": "normal", "gauss": "legendre", "chebyshev": "chebyshev1"}


class Family(WeightFunction):
    """A weight function whose moments the verifier recomputes from the name and parameters."""

    name: str
    parameters: tuple[Fraction, ...]


class RationalFamily(Family):
    """One of the families in PARAMETERS, which are those of certificate format version 1."""

    def __init__(self) -> None:
        self._known: list[fmpq] = []

    def _moments(self) -> Iterator[fmpq]:
        raise NotImplementedError

    def exact_moments(self, count: int) -> list[fmpq]:
        known = self._known
        if len(known) < count:
            self.refuse_long_moments(count)
            known = []
            for k, moment in enumerate(islice(self._moments(), count)):
                limits.NUMBER_LENGTH.check(moment.height_bits() // 2, f"moment {k} of {self.label}")
                known.append(moment)
            self._known = known
        return known[:count]


class JacobiFamily(RationalFamily):
    """(b - t)^alpha (t - a)^beta on [a, b]."""

    def __init__(self, alpha: Fraction, beta: Fraction, support: Support, classical: bool) -> None:
        super().__init__()
        self.alpha, self.beta, self.support = alpha, beta, support
        a, b = _finite_ends(support)
        self.centre, self.length = (a + b) / 2, b - a
        half = self.length / 2
        self.formula = "({1}-x)**{2}*(x-{0})**{3}".format(*map(bracketed, (a, b, alpha, beta)))
        self.pearson = Pearson((half * half, 0, -1), (half * (beta - alpha), -alpha - beta - 2))
        if classical:
            self.exact_mass = self._rational_mass()

    def _moments(self) -> Iterator[fmpq]:
        alpha, beta, half = to_fmpq(self.alpha), to_fmpq(self.beta), to_fmpq(self.length / 2)
        before, moment = fmpq(0), fmpq(1)
        for k in count():  # integration by parts
            yield moment
            after = half * ((beta - alpha) * moment + k * half * before) / (k + alpha + beta + 2)
            before, moment = moment, after

    def _rational_mass(self) -> Fraction | None:
        """length^(alpha + beta + 1) B(alpha + 1, beta + 1), for whole exponents."""
        if not (_is_small_whole(self.alpha) and _is_small_whole(self.beta)):
            return None
        order = int(self.alpha + self.beta)
        if (order + 1) * to_fmpq(self.length).height_bits() > _LONGEST_MASS:
            return None
        return self.length ** (order + 1) / ((order + 1) * math.comb(order, int(self.alpha)))

    def mass(self, bits: int) -> arb:
        if self.exact_mass is not None:
            return super().mass(bits)
        with precision(bits + _guard_bits(self.alpha, self.beta)):
            a, b = to_ball(self.alpha + 1), to_ball(self.beta + 1)
            return to_ball(self.length) ** (a + b - 1) * a.gamma() * b.gamma() / (a + b).gamma()


class GammaFamily(RationalFamily):
    """t^(shape - 1) exp(-t / scale) on [0, inf)."""

    support = Support(Fraction(0), None)

    def __init__(self, shape: Fraction, scale: Fraction, classical: bool) -> None:
        super().__init__()
        self.shape, self.scale = shape, scale
        self.formula = f"x**{bracketed(shape - 1)}*exp(-x/{bracketed(scale)})"
        self.pearson = Pearson((0, scale, 0), (scale * shape, -1))
        if classical:
            whole = _is_small_whole(shape)
            self.exact_mass = Fraction(math.factorial(int(shape) - 1)) if whole else None

    def _moments(self) -> Iterator[fmpq]:
        moment, shape, scale = fmpq(1), to_fmpq(self.shape), to_fmpq(self.scale)
        for k in count():
            yield moment
            moment *= scale * (shape + k)

    def mass(self, bits: int) -> arb:
        if self.exact_mass is not None:
            return super().mass(bits)
        with precision(bits + _guard_bits(self.shape)):
            return to_ball(self.shape).gamma()


class NormalFamily(RationalFamily):
    """exp(-(t - mean)^2 / (2 variance)) on the line."""

    support = Support(None, None)

    def __init__(self, mean: Fraction, variance: Fraction, classical: bool) -> None:
        super().__init__()
        self.centre, self.variance = mean, variance
        self.formula = f"exp(-(x-{bracketed(mean)})**2/{bracketed(2 * variance)})"
        self.pearson = Pearson((variance, 0, 0), (0, -1))
        if classical:
            self.exact_mass = None

    def _moments(self) -> Iterator[fmpq]:
        moment = fmpq(1)
        for k in count(1, 2):
            yield from (moment, fmpq(0))
            moment *= k * to_fmpq(self.variance)

    def mass(self, bits: int) -> arb:
        if self.exact_mass is not None:
            return super().mass(bits)
        with precision(bits + 8):
            return (2 * arb.pi() * to_ball(self.variance)).sqrt()


class TriangularFamily(RationalFamily):
    """The density that rises linearly from a to the mode and falls linearly to b."""

    def __init__(self, a: Fraction, mode: Fraction, b: Fraction) -> None:
        super().__init__()
        self.support, self.centre = Support(a, b), (a + b) / 2
        self.corners = (a, mode, b)
        sides = (f"(x-{bracketed(end)})/{bracketed(mode - end)}" for end in (a, b) if end != mode)
        self.formula = f"min(1,{','.join(sides)})"

    def _moments(self) -> Iterator[fmpq]:
        a, mode, b = (to_fmpq(x - self.centre) for x in self.corners)

        def slope(x: fmpq, y: fmpq, n: int) -> fmpq:
            return n * x ** (n - 1) if x == y else (y**n - x**n) / (y - x)

        for k in count():  # twice the second divided difference of a second antiderivative
            yield (
                2 * (slope(mode, b, k + 2) - slope(a, mode, k + 2)) / ((b - a) * (k + 1) * (k + 2))
            )


def bracketed(x: Fraction) -> str:
    """The number as an operand in a formula."""
    text = fraction_text(x)
    return text if text.isdigit() else f"({text})"


def _finite_ends(support: Support) -> tuple[Fraction, Fraction]:
    if support.a is None or support.b is None:
        raise InputError(f"--interval must be bounded, not {support}")
    return support.a, support.b


def _is_small_whole(x: Fraction) -> bool:
    return x.denominator == 1 and x <= _LARGEST_FACTORIAL


def _guard_bits(*arguments: Fraction) -> int:
    """Bits that the gamma function may lose at these arguments."""
    return 32 + 2 * sum(x.numerator.bit_length() + x.denominator.bit_length() for x in arguments)


def split_name(text: str) -> tuple[str, list[str] | None]:
    """The name and parameters of "name(1/2, 3)"; None for the parameters of a bare name."""
    match = _NAME.fullmatch(text.strip())
    if match is None:
        raise InputError(
            f"weight function {quoted(text)}: expected a name such as legendre or beta(1/2,1/2); "
            "a formula goes after --density, and a file after --moments, --recurrence or --samples"
        )
    name = match[1].lower().replace("-", "_")
    return name, match[2].split(",") if match[2] and match[2].strip() else None


def is_plain_family(text: str) -> bool:
    """Whether the text is for `parse_family`, and not for the table of laws."""
    match = _NAME.fullmatch(text.strip())
    if match is None or "=" in text:
        return False
    name, parameters = split_name(text)
    return name in PARAMETERS and not (name == "beta" and len(parameters or ()) == 4)


def unknown_name(name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among the known ones, with a suggestion."""
    close = difflib.get_close_matches(name[:40], [*sorted(known), *_OTHER_NAMES], n=1)
    advice = f"; did you mean {_OTHER_NAMES.get(close[0], close[0])}?" if close else "."
    return InputError(
        f"unknown weight function {quoted(name)}{advice} The names are {', '.join(PARAMETERS)}, "
        "and the laws of scipy.stats; a formula goes after --density"
    )


def parse_family(text: str, interval: str | Iterable[Rational] | Support | None = None) -> Family:
    """The weight function of a name such as "beta(1/2,1/2)", moved to the interval if given."""
    name, texts = split_name(text)
    place = f"weight function {quoted(text)}, parameter"
    parameters = [parse_parameter(x, f"{place} {i}") for i, x in enumerate(texts or (), 1)] or None
    support = None if interval is None else Support.parse(interval, "--interval")
    return make_family(name, parameters, support)


def make_family(
    name: str, parameters: Sequence[Fraction] | None, interval: Support | None = None
) -> Family:
    """The named weight function, after checking its parameters."""
    if name not in PARAMETERS:
        raise unknown_name(name, PARAMETERS)
    values = tuple(map(Fraction, _DEFAULTS.get(name, ()) if parameters is None else parameters))
    _check_parameters(name, values)
    if interval is not None and name in ("uniform", "triangular"):
        a, b = _finite_ends(interval)  # for these two, the interval is in the parameters
        values = tuple(a + (b - a) * (x - values[0]) / (values[-1] - values[0]) for x in values)
    family = _BUILDERS[name](interval, *values)
    if interval not in (None, family.support):
        raise InputError(f"--interval is for bounded weight functions; {name} has {family.support}")
    family.name, family.parameters = name, values
    bare = not values or (name == "laguerre" and not any(values))
    family.label = name if bare else f"{name}({','.join(map(fraction_text, values))})"
    return family


def check_parameter_count(name: str, names: Sequence[str], count: int) -> str:
    """How the family is written, such as "beta(a,b)", if it takes so many parameters."""
    usage = f"{name}({','.join(names)})" if names else name
    if count != len(names):
        raise InputError(f"{usage} takes {counted(len(names), 'parameter')}, not {count}")
    return usage


def _check_parameters(name: str, values: tuple[Fraction, ...]) -> None:
    names = PARAMETERS[name]
    usage = check_parameter_count(name, names, len(values))
    bounds = _MUST_EXCEED.get(name, {})
    for parameter, value in zip(names, values, strict=True):
        if parameter in bounds and value <= bounds[parameter]:
            raise InputError(
                f"{usage}: {parameter} must be greater than {bounds[parameter]}, not {value}"
            )
    if name in ("uniform", "triangular") and values[0] >= values[-1]:
        raise InputError(f"{usage}: a must be less than b")
    if name == "triangular" and not values[0] <= values[1] <= values[2]:
        raise InputError(f"{usage}: the mode must lie between a and b")


def _classical_jacobi(interval: Support | None, alpha: Fraction, beta: Fraction) -> Family:
    return JacobiFamily(alpha, beta, interval or Support(Fraction(-1), Fraction(1)), classical=True)


_0, _1 = Fraction(0), Fraction(1)
_BUILDERS: dict[str, Callable[..., Family]] = {
    "legendre": lambda on: _classical_jacobi(on, _0, _0),
    "chebyshev1": lambda on: _classical_jacobi(on, -HALF, -HALF),
    "chebyshev2": lambda on: _classical_jacobi(on, HALF, HALF),
    "gegenbauer": lambda on, l: _classical_jacobi(on, l - HALF, l - HALF),
    "jacobi": _classical_jacobi,
    "laguerre": lambda on, a: GammaFamily(a + 1, _1, classical=True),
    "hermite": lambda on: NormalFamily(_0, HALF, classical=True),
    "hermite_e": lambda on: NormalFamily(_0, _1, classical=True),
    "uniform": lambda on, a, b: JacobiFamily(_0, _0, Support(a, b), classical=False),
    "beta": lambda on, a, b: JacobiFamily(b - 1, a - 1, on or Support(_0, _1), classical=False),
    "normal": lambda on, mu, sigma: NormalFamily(mu, sigma**2, classical=False),
    "exponential": lambda on, rate: GammaFamily(_1, 1 / rate, classical=False),
    "gamma": lambda on, shape, scale: GammaFamily(shape, scale, classical=False),
    "triangular": lambda on, a, mode, b: TriangularFamily(a, mode, b),
}

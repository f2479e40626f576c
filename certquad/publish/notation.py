"""Numbers, polynomials and weight functions in TeX's math mode."""

from collections.abc import Sequence
from fractions import Fraction

from certquad.certificate import ScaledEnclosure
from certquad.moments.families import GammaFamily, JacobiFamily, NormalFamily
from certquad.moments.masses import TEX, closed_mass, mass_enclosure
from certquad.moments.weight import Support, WeightFunction, end_text
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import fraction_text
from certquad.numerics.rounding import decimal_text
from certquad.publish.numerals import interval_text

_EXACT_COEFFICIENT_BITS = 150
"""A fraction of 45 digits over 45 still fits a line."""
_COEFFICIENT_DIGITS = 12
_INTERVAL_DIGITS = 3
_TERMS_AT_EACH_END = 12


def numeral(text: str, power_of_ten: int = 0) -> str:
    """A decimal numeral, or an interval "[a, b]" of two, times a power of ten."""
    if text.startswith("["):
        lower, upper = text.strip("[]").split(", ")
        return f"[{numeral(lower, power_of_ten)}, {numeral(upper, power_of_ten)}]"
    mantissa, _, exponent = text.partition("e")
    power = int(exponent or 0) + power_of_ten
    return rf"{mantissa} \times 10^{{{power}}}" if power else mantissa


def quantity(x: Enclosure | ScaledEnclosure, digits: int = 4, exact_bits: int = 32) -> str:
    """A short exact value; else its first digits after ≈; or an interval if it has no digit."""
    x, power = (x.enclosure, x.power_of_ten) if isinstance(x, ScaledEnclosure) else (x, 0)
    if not power and _is_short(x, exact_bits):
        return fraction_text(x.lower)
    if text := _known_digits(x, digits):
        return rf"\approx {numeral(text, power)}"
    return numeral(interval_text(x, _INTERVAL_DIGITS), power)


def mass(weight: WeightFunction) -> str:
    """What follows the integral of ρ: such as "= 2", or ≈ and digits, or ∈ and an interval."""
    if closed := closed_mass(weight, TEX):
        return f"= {closed}"
    text = quantity(mass_enclosure(weight, 128), 16, 0)
    return rf"\in {text}" if text.startswith("[") else text


def _known_digits(x: Enclosure, most: int) -> str | None:
    """The midpoint to the digits that are within a unit of every value; None if there are none."""
    if 0 in x:
        return None
    known = most if x.digits is None else min(most, x.digits)
    return decimal_text(x.midpoint, known) if known > 0 else None


def _is_short(x: Enclosure, bits: int) -> bool:
    return x.is_exact and max(abs(x.lower.numerator), x.lower.denominator).bit_length() <= bits


def rational(x: Fraction) -> str:
    """A parameter or an end point: exact, unless it is very long."""
    text = quantity(Enclosure.exactly(x), 20, 100)
    return numeral(end_text(x)) if text == fraction_text(x) else text


def interval(support: Support) -> str:
    """A support, open at an infinite end."""
    left = r"(-\infty" if support.a is None else f"[{rational(support.a)}"
    right = r"\infty)" if support.b is None else f"{rational(support.b)}]"
    return f"{left}, {right}"


def polynomial(name: str, coefficients: Sequence[Enclosure]) -> str:
    """The equation name(t) = ..., with rounded coefficients, and dots for the middle if it is long.

    Only a term that is proved to be 0 is left out. One with no known digit has an interval.
    """
    is_exact = all(_is_short(c, _EXACT_COEFFICIENT_BITS) for c in coefficients)
    terms = [_term(c, k, is_exact) for k, c in enumerate(coefficients) if c.lower or c.upper][::-1]
    if len(terms) > 3 * _TERMS_AT_EACH_END:
        terms[_TERMS_AT_EACH_END:-_TERMS_AT_EACH_END] = [r"+ \cdots"]
    relation = "=" if is_exact else r"\approx"
    return f"{name}(t) {relation} {' '.join(terms).removeprefix('+ ')}"


def _term(c: Enclosure, k: int, is_exact: bool) -> str:
    sign, power = "-" if c.lower < 0 else "+", {0: "", 1: "t"}.get(k, f"t^{{{k}}}")
    if c.is_exact and abs(c.lower) == 1 and k:
        size = ""
    elif is_exact or (_is_short(c, 32) and c.lower.denominator == 1):
        n, d = abs(c.lower).as_integer_ratio()
        size = str(n) if d == 1 else rf"\frac{{{n}}}{{{d}}}"
    elif text := _known_digits(c, _COEFFICIENT_DIGITS):
        size = numeral(text.lstrip("-"))
    else:
        sign, size = "+", numeral(interval_text(c, _INTERVAL_DIGITS))
    product = r"\,".join(filter(None, [size, power]))
    return f"{sign} {{{product}}}"


def density(weight: WeightFunction) -> str | None:
    """A named family's ρ(t), up to a constant factor."""
    a, b = weight.support.a, weight.support.b
    if isinstance(weight, JacobiFamily) and a is not None and b is not None:
        factors = _power(f"({rational(b)} - t)", weight.alpha), _power(_less(a), weight.beta)
        return "".join(factors) or "1"
    if isinstance(weight, GammaFamily):
        return rf"{_power('t', weight.shape - 1)} \exp(-t{_over(weight.scale)})".lstrip()
    if isinstance(weight, NormalFamily):
        return rf"\exp(-{_less(weight.centre)}^{{2}}{_over(2 * weight.variance)})"
    return None


def _less(x: Fraction) -> str:
    return f"(t {'-' if x > 0 else '+'} {rational(abs(x))})" if x else "t"


def _power(base: str, exponent: Fraction) -> str:
    return "" if exponent == 0 else base if exponent == 1 else f"{base}^{{{rational(exponent)}}}"


def _over(x: Fraction) -> str:
    return "" if x == 1 else f"/{x}" if x.denominator == 1 and x < 10**9 else f"/({rational(x)})"

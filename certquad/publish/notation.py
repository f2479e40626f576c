"""Numbers, polynomials and weight functions in TeX's math mode."""

from collections.abc import Sequence
from fractions import Fraction

from certquad.certificate import ScaledEnclosure
from certquad.moments.families import GammaFamily, JacobiFamily, NormalFamily
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import fraction_text
from certquad.numerics.rounding import decimal_text

_EXACT_COEFFICIENT_BITS = 150
_COEFFICIENT_DIGITS = 12
_TERMS_AT_EACH_END = 12


def numeral(text: str, power_of_ten: int = 0) -> str:
    """A decimal numeral, times a power of ten."""
    mantissa, _, exponent = text.partition("e")
    power = int(exponent or 0) + power_of_ten
    return rf"{mantissa} \times 10^{{{power}}}" if power else mantissa


def quantity(x: Enclosure | ScaledEnclosure, digits: int = 4, exact_bits: int = 32) -> str:
    """The value if it is exact and short, or else its first digits, marked as approximate."""
    x, power = (x.enclosure, x.power_of_ten) if isinstance(x, ScaledEnclosure) else (x, 0)
    if not power and _is_short(x, exact_bits):
        return fraction_text(x.lower)
    return rf"\approx {_approx(x, digits, power)}"


def _approx(x: Enclosure, digits: int, power: int = 0) -> str:
    known = digits if x.digits is None else max(1, min(digits, x.digits))
    return numeral(decimal_text(x.midpoint, known), power)


def _is_short(x: Enclosure, bits: int) -> bool:
    return x.is_exact and max(abs(x.lower.numerator), x.lower.denominator).bit_length() <= bits


def rational(x: Fraction) -> str:
    return quantity(Enclosure.exactly(x), 20, 100)


def interval(support: Support) -> str:
    left = r"(-\infty" if support.a is None else f"[{rational(support.a)}"
    right = r"\infty)" if support.b is None else f"{rational(support.b)}]"
    return f"{left}, {right}"


def polynomial(name: str, coefficients: Sequence[Enclosure]) -> str:
    """The equation name(t) = ..., with rounded coefficients and fewer terms if it is long."""
    is_exact = all(_is_short(c, _EXACT_COEFFICIENT_BITS) for c in coefficients)
    terms = [_term(c, k, is_exact) for k, c in enumerate(coefficients) if 0 not in c][::-1]
    if len(terms) > 3 * _TERMS_AT_EACH_END:
        terms[_TERMS_AT_EACH_END:-_TERMS_AT_EACH_END] = [r"+ \cdots"]
    relation = "=" if is_exact else r"\approx"
    return f"{name}(t) {relation} {' '.join(terms).removeprefix('+ ')}"


def _term(c: Enclosure, k: int, is_exact: bool) -> str:
    power = {0: "", 1: "t"}.get(k, f"t^{{{k}}}")
    if c.is_exact and abs(c.lower) == 1 and k:
        size = ""
    elif is_exact or (_is_short(c, 32) and c.lower.denominator == 1):
        n, d = abs(c.lower).as_integer_ratio()
        size = str(n) if d == 1 else rf"\frac{{{n}}}{{{d}}}"
    else:
        size = _approx(c, _COEFFICIENT_DIGITS).lstrip("-")
    product = r"\,".join(filter(None, [size, power]))
    return f"{'-' if c.lower < 0 else '+'} {{{product}}}"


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

"""Arithmetic on printed numbers. A result keeps what the text means and what a program holds."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from enum import IntEnum
from fractions import Fraction
from functools import cached_property

from flint import arb

from certquad.numerics import balls
from certquad.numerics.rounding import round_float
from certquad.sheets.assumption import Assumption
from certquad.sheets.literal import NumberReader
from certquad.sheets.number import ONE, ZERO, Number, is_rounded

_BITS = 512
_LONGEST = 70_000  # bits in an operand: the limit on digits, and a bound on the cost of one step

FUNCTIONS: dict[str, Callable[[arb], arb]] = {
    **{name: getattr(arb, name) for name in ("sqrt", "exp", "log", "gamma")},
    **{name: getattr(arb, name) for name in ("cos", "sin", "tan", "acos", "asin", "atan")},
    "cbrt": lambda x: x.root(3),
    "cospi": arb.cos_pi,
    "sinpi": arb.sin_pi,
    "abs": abs,
}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class NoValueError(Exception):
    """The text is not a formula of known numbers."""


class Type(IntEnum):
    """The type of a value in a program, from narrow to wide. A float's is its number of bits."""

    INTEGER = 0
    RATIONAL = 1
    """Exact among integers, but it gives way to any float, and its roots are floats."""
    FLOAT16 = 11
    FLOAT32 = 24
    FLOAT64 = 53
    EXTENDED = 64
    DECIMAL = 93
    """C#'s: an integer below 2^96 over a power of ten up to 10^28, which is 2^93."""
    QUAD = 113
    UNKNOWN = 1000
    """A real type that the file does not define, such as `Real` or `real(wp)`."""
    TEXT = 1001
    """Decimal text, or a number of arbitrary precision."""

    @cached_property
    def is_float(self) -> bool:
        """Whether values are rounded to it."""
        return Type.RATIONAL < self < Type.UNKNOWN

    def nearest(self, x: Fraction) -> Fraction:
        """What a variable of this type stores for x."""
        if self is not Type.DECIMAL:
            return round_float(x, self) if self.is_float else x
        places = next((n for n in range(28, 0, -1) if abs(round(x * 10**n)) < 2**96), 0)
        return round(x, places)


@dataclass(slots=True)
class Term:
    """The value of the expression from `start` to `end`, in exact arithmetic but for `radius`."""

    value: Fraction
    stored: Fraction
    """What a program gets, which rounds each step to its type."""
    start: int
    end: int
    type: Type = Type.TEXT
    anchor: Number | None = None
    """The one printed number of which this is a linear function, carrying the same value."""
    radius: Fraction = ZERO
    printed_radius: Fraction = ZERO
    """How far the value moves if its rounded literals move by one unit."""
    narrowest: Type = Type.TEXT
    """The narrowest type to which some step had to be rounded."""
    assumptions: tuple[Assumption, ...] = ()

    def copy(self) -> "Term":
        """What `dataclasses.replace` gives, in a fifth of its time."""
        return Term(*_FIELDS(self))


_FIELDS = operator.attrgetter(*(each.name for each in fields(Term)))


def integer(n: int, start: int, end: int) -> Term:
    """A whole number that is not printed as such."""
    return Term(Fraction(n), Fraction(n), start, end, Type.INTEGER)


def term_of(number: Number, type: Type = Type.TEXT) -> Term:
    """A literal of this type."""
    stored = type.nearest(number.value)
    term = Term(number.value, stored, number.start, number.end, type, number, number.radius)
    if stored.as_integer_ratio() != number.value.as_integer_ratio():  # sooner than Fraction's !=
        term.narrowest = type
    return term


def converted(term: Term, type: Type) -> Term:
    """The term after a cast or an assignment to a real type."""
    if type == term.type:
        return term
    new = term.copy()
    new.type, new.stored = type, type.nearest(term.stored)
    new.narrowest = term.narrowest if new.stored == term.stored else min(term.narrowest, type)
    return new


def number_of(term: Term, reader: NumberReader) -> Number:
    """The entry that a whole formula makes."""
    anchor = term.anchor
    if anchor and not anchor.refers_to:
        return anchor
    place = reader.number(term.value, "closed", term.start, term.end)
    if anchor:
        return replace(
            anchor, text=place.text, line=place.line, start=place.start, end=place.end, masked=""
        )
    if not term.printed_radius:
        return replace(place, radius=term.radius)
    digits = int(abs(term.value) / term.printed_radius).bit_length() * 3 // 10 + 1
    return replace(
        place, radius=term.radius, form="decimal", unit=term.printed_radius, digits=digits
    )


def mapped(number: Number, scale: Fraction, offset: Fraction, radius: Fraction = ZERO) -> Number:
    """offset + scale * number, still tied to the printed digits. `radius` is the result's."""
    if not number.finite:
        return replace(number, value=number.value if scale > 0 else -number.value)
    keeps_digits = (abs(scale) == 1 and not offset) or is_rounded(number)
    return replace(
        number,
        value=offset + scale * number.value,
        form=number.form if keeps_digits else "closed",
        unit=abs(scale) * number.unit if keeps_digits else ZERO,
        digits=number.digits if keeps_digits else 0,
        radius=radius or abs(scale) * number.radius,
        scale=scale * number.scale,
        offset=offset + scale * number.offset,
    )


def negate(term: Term, start: int) -> Term:
    """The term with a minus sign at `start`."""
    anchor = term.anchor and mapped(term.anchor, -ONE, ZERO)
    return replace(term, value=-term.value, stored=-term.stored, start=start, anchor=anchor)


def pi(start: int, end: int) -> Term:
    """π, enclosed to about 150 digits."""
    value, radius = _enclose(arb.pi, [])
    return Term(value, value, start, end, radius=radius)


def combine(symbol: str, left: Term, right: Term, type: Type = Type.TEXT) -> Term:
    """One of + - * / ^, carried out in this type. As an integer, the result is truncated."""
    a, b = _operand(left, type), _operand(right, type)
    function = _OPERATORS.get(symbol, operator.pow)
    if symbol == "^" and abs(b.value) * max(_size(a.value), _size(a.stored)) > _LONGEST:
        raise NoValueError
    is_rational = symbol != "^" or (b.value.denominator == 1 and b.stored == b.value)
    try:
        result = _result(function, [a, b], type, is_rational=is_rational)
    except ZeroDivisionError:
        raise NoValueError from None
    if symbol != "^" and a.anchor and not b.printed_radius:
        scale = function(ONE, b.value) if symbol in "*/" else ONE
        result.anchor = _anchored(a.anchor, scale, result)
    elif symbol in "+-*" and b.anchor and not a.printed_radius:
        result.anchor = _anchored(b.anchor, {"+": ONE, "-": -ONE, "*": a.value}[symbol], result)
    return result


def call(name: str, argument: Term, type: Type = Type.TEXT) -> Term:
    """One of FUNCTIONS, correctly rounded to this type."""
    term = _operand(argument, type)
    if abs(term.value) > (10**40 if name in ("sqrt", "cbrt", "log", "abs") else 1000):
        raise NoValueError
    return _result(FUNCTIONS[name], [term], type, is_rational=False)


def _anchored(anchor: Number, scale: Fraction, result: Term) -> Number | None:
    if not scale:
        return None
    return mapped(anchor, scale, result.value - scale * anchor.value, result.radius)


def _size(x: Fraction) -> int:
    return max(x.numerator.bit_length(), x.denominator.bit_length())


def _operand(term: Term, type: Type) -> Term:
    """The term as it enters a formula, where a short literal is exact and is no anchor."""
    number = term.anchor
    if _size(term.value) > _LONGEST or (number and not number.finite):
        raise NoValueError
    term = converted(term, type)
    if number is None:
        return term
    return (
        replace(term, printed_radius=number.unit)
        if is_rounded(number)
        else replace(term, anchor=None)
    )


def _result(
    function: Callable[..., object], terms: list[Term], type: Type, *, is_rational: bool
) -> Term:
    def at(points: list[tuple[Fraction, Fraction]]) -> tuple[Fraction, Fraction]:
        if is_rational and not any(radius for _, radius in points):
            exact = function(*(x for x, _ in points))
            if isinstance(exact, Fraction):
                return (Fraction(int(exact)) if type == Type.INTEGER else exact), ZERO
        return _enclose(function, points)

    value, radius = at([(t.value, t.radius) for t in terms])
    is_same = all(t.stored == t.value for t in terms)
    stored = value if is_same else at([(t.stored, ZERO) for t in terms])[0]
    result = Term(value, stored, terms[0].start, terms[-1].end, radius=radius)
    if any(t.printed_radius for t in terms):
        result.printed_radius = _enclose(
            function, [(t.value, t.radius + t.printed_radius) for t in terms]
        )[1]
    result.narrowest = min(t.narrowest for t in terms)
    result.assumptions = tuple({a.kind: a for t in terms for a in t.assumptions}.values())
    return converted(result, type)


def _enclose(
    function: Callable[..., object], arguments: list[tuple[Fraction, Fraction]]
) -> tuple[Fraction, Fraction]:
    """The middle and the radius of a ball around the function's values on these balls."""
    with balls.precision(_BITS):
        ball = function(
            *(balls.ball_between(x - r, x + r) if r else balls.to_ball(x) for x, r in arguments)
        )
        if not (isinstance(ball, arb) and ball.is_finite()) or any(
            abs(int(part.man_exp()[1])) > _LONGEST for part in (ball.mid(), ball.rad())
        ):
            raise NoValueError
        lower, upper = balls.bounds(ball)
    return (lower + upper) / 2, (upper - lower) / 2

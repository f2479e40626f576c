"""Arithmetic on printed numbers, which keeps track of the digits that a result rests on."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum
from fractions import Fraction

from flint import arb

from certquad.numerics import balls
from certquad.reading.literal import NumberReader
from certquad.reading.number import ONE, ZERO, Number

_BITS = 512
_LONGEST = 70_000  # bits in an operand: the limit on digits, and a bound on the cost of one step

FUNCTIONS: dict[str, Callable[[arb], arb]] = {
    "sqrt": arb.sqrt,
    "cbrt": lambda x: x.root(3),
    "cos": arb.cos,
    "sin": arb.sin,
    "tan": arb.tan,
    "cospi": arb.cos_pi,
    "sinpi": arb.sin_pi,
    "acos": arb.acos,
    "asin": arb.asin,
    "atan": arb.atan,
    "exp": arb.exp,
    "log": arb.log,
    "gamma": arb.gamma,
    "abs": abs,
}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class NoValueError(Exception):
    """The text is not a formula of known numbers."""


class Kind(IntEnum):
    """The type that a compiler gives to a term. An operation takes the wider of two."""

    INTEGER = 0
    SINGLE = 1
    FULL = 2


@dataclass(slots=True)
class Term:
    """The value of the text from `start` to `end`."""

    value: Fraction
    start: int
    end: int
    kind: Kind = Kind.FULL
    anchor: Number | None = None
    """The one printed number of which this is a linear function, carrying the same value."""
    radius: Fraction = ZERO
    blur: Fraction = ZERO
    """How far the value moves if its rounded literals move by one unit."""
    lossy: bool = False
    """Whether a compiler rounds some part of it to single precision."""


def is_rounded(number: Number) -> bool:
    """In a formula, 0.6 and 299376.0 are meant exactly, and 0.774597 is not."""
    if number.form != "decimal":
        return number.form == "binary"
    places = number.value / number.unit
    padding = 10 ** max(number.digits - 4, 0)
    return number.digits > 4 and number.value.denominator != 1 and places % padding != 0


def term_of(number: Number, start: int, end: int) -> Term:
    if number.form == "integer" and not number.refers_to:
        kind = Kind.INTEGER
    else:
        kind = Kind.SINGLE if number.single and not number.refers_to else Kind.FULL
    return Term(number.value, start, end, kind, number, number.radius)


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
    place = replace(place, radius=term.radius, single=term.lossy)
    if not term.blur:
        return place
    digits = int(abs(term.value) / term.blur).bit_length() * 3 // 10 + 1
    return replace(place, form="decimal", unit=term.blur, digits=digits)


def mapped(number: Number, scale: Fraction, offset: Fraction, radius: Fraction = ZERO) -> Number:
    """offset + scale * number, still tied to the printed digits. `radius` is the result's."""
    if not number.finite:
        return replace(number, value=number.value if scale > 0 else -number.value)
    mirror = abs(scale) == 1 and not offset
    keeps_digits = mirror or is_rounded(number)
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
    anchor = term.anchor and mapped(term.anchor, -ONE, ZERO)
    return replace(term, value=-term.value, start=start, anchor=anchor)


def pi(start: int, end: int) -> Term:
    value, radius = _enclose(arb.pi, [])
    return Term(value, start, end, radius=radius)


def combine(symbol: str, left: Term, right: Term, *, truncate: bool = False) -> Term:
    """One of + - * / ^. With `truncate`, a quotient of integers is an integer, as in C."""
    a, b = _operand(left), _operand(right)
    kind = max(a.kind, b.kind)
    function = _OPERATORS.get(symbol, operator.pow)
    if symbol == "^":
        if abs(b.value) * _size(a.value) > _LONGEST:
            raise NoValueError
        if b.value.denominator != 1:
            return _result(function, [a, b], None, max(kind, Kind.SINGLE))
    if not (b.value if symbol == "/" else symbol != "^" or a.value or b.value >= 0):
        raise NoValueError  # a division by zero
    exact = None if a.radius or b.radius else function(a.value, b.value)
    if kind == Kind.INTEGER and exact is not None and exact.denominator != 1:
        exact, kind = (Fraction(int(exact)), kind) if truncate else (exact, Kind.FULL)
    result = _result(function, [a, b], exact, kind)
    if symbol != "^" and a.anchor and not b.blur:
        scale = function(ONE, b.value) if symbol in "*/" else ONE
        result.anchor = _anchored(a.anchor, scale, result)
    elif symbol in "+-*" and b.anchor and not a.blur:
        result.anchor = _anchored(b.anchor, {"+": ONE, "-": -ONE, "*": a.value}[symbol], result)
    return result


def call(name: str, argument: Term, start: int, end: int) -> Term:
    """One of FUNCTIONS."""
    term = _operand(argument)
    if abs(term.value) > (10**40 if name in ("sqrt", "cbrt", "log", "abs") else 1000):
        raise NoValueError
    kind = Kind.SINGLE if term.kind == Kind.SINGLE else Kind.FULL
    result = _result(FUNCTIONS[name], [term], None, kind)
    result.start, result.end = start, end
    return result


def _anchored(anchor: Number, scale: Fraction, result: Term) -> Number | None:
    if not scale:
        return None
    return mapped(anchor, scale, result.value - scale * anchor.value, result.radius)


def _size(x: Fraction) -> int:
    return max(x.numerator.bit_length(), x.denominator.bit_length())


def _operand(term: Term) -> Term:
    """The term as it enters a formula, where a short literal is exact and is no anchor."""
    number = term.anchor
    if _size(term.value) > _LONGEST or (number and not number.finite):
        raise NoValueError
    if number is None:
        return term
    lossy = term.lossy or (number.single and not _is_float32(number.value))
    if is_rounded(number):
        return replace(term, blur=number.unit, lossy=lossy)
    return Term(term.value, term.start, term.end, term.kind, None, term.radius, ZERO, lossy)


def _is_float32(x: Fraction) -> bool:
    odd = x.numerator // (x.numerator & -x.numerator or 1)
    return x.denominator.bit_count() == 1 and odd.bit_length() <= 24


def _result(
    function: Callable[..., arb], terms: list[Term], exact: Fraction | None, kind: Kind
) -> Term:
    if exact is None:
        value, radius = _enclose(function, [(t.value, t.radius) for t in terms])
    else:
        value, radius = exact, ZERO
    blur = ZERO
    if any(t.blur for t in terms):
        blur = _enclose(function, [(t.value, t.radius + t.blur) for t in terms])[1]
    lossy = any(t.lossy for t in terms) or (kind == Kind.SINGLE and not _is_float32(value))
    return Term(value, terms[0].start, terms[-1].end, kind, None, radius, blur, lossy)


def _enclose(
    function: Callable[..., arb], arguments: list[tuple[Fraction, Fraction]]
) -> tuple[Fraction, Fraction]:
    """The middle and the radius of a ball around the function's values on these balls."""
    with balls.precision(_BITS):
        ball = function(
            *(balls.ball_between(x - r, x + r) if r else balls.to_ball(x) for x, r in arguments)
        )
        if not ball.is_finite() or any(
            abs(int(part.man_exp()[1])) > _LONGEST for part in (ball.mid(), ball.rad())
        ):
            raise NoValueError
        lower, upper = balls.bounds(ball)
    return (lower + upper) / 2, (upper - lower) / 2

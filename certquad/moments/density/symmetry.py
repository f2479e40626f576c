"""The proof that a density is even about a point: both halves reduce to the same tree."""

from flint import fmpq

from certquad.errors import InputError
from certquad.moments.density.algebra import centres_in, exponent_of, rebuilt, substitute
from certquad.moments.density.expression import (
    Expr,
    X,
    add,
    apply,
    exp,
    if_positive,
    multiply,
    node,
    number,
    split_coefficient,
)
from certquad.moments.density.pieces import Piece


def centre_of_symmetry(pieces: list[Piece]) -> fmpq | None:
    """The point about which the density is proved to be even, if one is found."""
    ends = [end for piece in pieces for end in (piece.a, piece.b) if end is not None]
    if ends:
        candidates = [(ends[0] + ends[-1]) / 2]
    else:
        centres = centres_in(pieces[0].expr)
        shifted = centres[:-1] or centres
        candidates = [
            (min(shifted) + max(shifted)) / 2,
            *centres,
            (min(centres) + max(centres)) / 2,
        ]
    for centre in dict.fromkeys(candidates):
        if all(_mirrors(p, q, centre) for p, q in zip(pieces, reversed(pieces), strict=True)):
            return centre
    return None


def _mirrors(left: Piece, right: Piece, centre: fmpq) -> bool:
    if left.a != (None if right.b is None else 2 * centre - right.b):
        return False
    try:
        forwards = _normal(substitute(right.expr, X + centre))
        return forwards == _normal(substitute(left.expr, number(centre) - X))
    except InputError:  # too large to expand
        return False


def _normal(expr: Expr) -> Expr:
    """The same function, with signs and exponentials pulled out of sums and odd functions."""
    if expr.is_constant or expr == X:
        return expr
    if expr.op == "if":
        switch, then, otherwise = map(_normal, expr.args)
        if then == switch and otherwise == _normal(-expr.args[0]):  # abs
            return node("abs", _unsigned(switch)[1])
        return if_positive(switch, then, otherwise)
    expr = rebuilt(expr, _normal)
    if expr.op in ("mul", "pow"):
        return multiply(*map(_normal_factor, expr.factors))
    if expr.op in ("sin", "cos", "atan", "asinh", "erf", "si"):
        scale, rest = _unsigned(expr.args[0])
        return apply(expr.op, rest) * (1 if expr.op == "cos" else scale)
    return expr


def _normal_factor(factor: Expr) -> Expr:
    base, exponent = (factor.args[0], factor.value) if factor.op == "pow" else (factor, fmpq(1))
    if base.op != "add":
        return factor
    # 1 + exp(-x) = exp(-x/2)·(exp(x/2) + exp(-x/2))
    mean = add(*(exponent_of(term) for term in base.args)) / len(base.args)
    scale, rest = _unsigned(add(*(term * exp(-mean) for term in base.args)))
    if exponent.q != 1 and scale < 0:
        scale, rest = -scale, -rest
    return multiply(number(scale) ** exponent, exp(mean * exponent), rest**exponent)


def _unsigned(expr: Expr) -> tuple[fmpq, Expr]:
    """A sign, and the one of ±expr whose first term has a positive coefficient."""
    coefficient = split_coefficient(expr.terms[0])[0]
    return (fmpq(-1), -expr) if coefficient < 0 else (fmpq(1), expr)

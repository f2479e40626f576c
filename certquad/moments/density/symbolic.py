"""sympy expressions, as text for the density parser. sympy itself proves nothing here."""

import sys
from typing import Any

from flint import fmpq

from certquad.errors import InputError, quoted
from certquad.moments.density.expression import Expr, add
from certquad.moments.density.parser import parse_density


def is_sympy(x: object) -> bool:
    """Whoever made a sympy object has imported sympy, so this need not."""
    return isinstance(x, getattr(sys.modules.get("sympy"), "Basic", ()))


def formula_text(expr: Any, place: str) -> str:
    """The text of an expression in one variable, which becomes x."""
    import sympy

    if isinstance(expr, sympy.Lambda | sympy.Poly):
        expr = expr.expr
    foreign = (f for f in expr.atoms(sympy.Function) if not _own(f))
    if not isinstance(expr, sympy.Expr) or any(True for _ in foreign):
        raise InputError(f"{place}: {quoted(expr)} is not an explicit formula")
    if len(expr.free_symbols) > 1:
        names = ", ".join(sorted(map(str, expr.free_symbols)))
        raise InputError(f"{place}: it must have one variable, and has {quoted(names)}")
    x = sympy.Symbol("x", real=True)
    expr = with_rationals(expr).xreplace(dict.fromkeys(expr.free_symbols, x))
    expr = expr.replace(sympy.beta, lambda *args: sympy.beta(*args).rewrite(sympy.gamma))
    expr = expr.replace(sympy.binomial, lambda *args: sympy.binomial(*args).rewrite(sympy.gamma))
    points = [v for v in expr.atoms(sympy.Eq, sympy.Ne) if v.lhs == x and v.rhs.is_number]
    expr = expr.xreplace({v: sympy.S(isinstance(v, sympy.Ne)) for v in points})  # of measure 0
    try:
        return str(sympy.sstr(expr))
    except ValueError:  # Python prints no integer of more than 4,300 digits
        raise InputError(f"{place}: a number in it is too long") from None


def _own(function: Any) -> bool:
    """Whether sympy defines it. A user's function may bear any name."""
    return str(type(function).__module__).startswith("sympy.functions.")


def with_rationals(expr: Any) -> Any:
    """The expression with each Float as the decimal that it prints as: 0.1 is 1/10."""
    import sympy

    def decimal(x: Any) -> str:
        return repr(float(x)) if x._prec == 53 and sympy.Float(float(x)) == x else str(x)

    return expr.xreplace({x: sympy.Rational(decimal(x)) for x in expr.atoms(sympy.Float)})


def constant_formula(expr: Any, place: str) -> Expr:
    """The formula of a sympy number such as sqrt(pi)/2."""
    import sympy

    if not isinstance(expr, sympy.Expr) or expr.free_symbols or expr.atoms(sympy.Float):
        raise InputError(f"{place}: {quoted(expr)} is not an exact number")
    terms = [term.as_coeff_Mul(rational=True) for term in sympy.Add.make_args(expr)]
    texts = [(fmpq(int(c.p), int(c.q)), formula_text(rest, place)) for c, rest in terms]
    try:
        return add(*(parse_density(text) * c for c, text in texts))
    except InputError:
        shown = quoted(" + ".join(text for _, text in texts))
        raise InputError(f"{place}: {shown} is not a real number that can be enclosed") from None

"""The text of a density. It is parsed against a fixed list of names and never run as Python."""

import re
from collections.abc import Callable
from functools import partial, reduce

from certquad import limits
from certquad.errors import InputError, quoted
from certquad.moments.density.expression import (
    HALF,
    ONE,
    PI,
    ZERO,
    Expr,
    UndefinedError,
    X,
    add,
    apply,
    exp,
    if_positive,
    log,
    multiply,
    number,
    sine,
)
from certquad.numerics.rationals import parse_parameter, to_fmpq

LENGTH = limits.Limit("characters in a density", 4000)
DEEPEST = 40
"""Python's own stack sets this bound, so it cannot be raised."""

_TOKEN = re.compile(
    r"\s*((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[A-Za-z_][A-Za-z_0-9.]*|\*\*|[<>]=|\S)"
)
_SPELLINGS = str.maketrans(
    {
        "−": "-",
        "–": "-",
        "×": "*",
        "·": "*",
        "π": " pi ",
        "≤": "<=",
        "≥": ">=",
    }
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_RAISED = re.compile("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_MODULE = re.compile(r"^(?:np|numpy|math|sp|sympy|mp|mpmath)\.")


def _raise_to(base: Expr, exponent: Expr) -> Expr:
    return base**exponent.value if exponent.is_number else exp(exponent * log(base))


def _asin(v: Expr) -> Expr:
    return apply("atan", v / (ONE + (ONE - v**2) ** HALF)) * 2


def _sign(v: Expr) -> Expr:
    return if_positive(v, ONE, if_positive(-v, -ONE, ZERO))


def _compare(left: Expr, relation: str, right: Expr) -> Expr:
    """1 where the relation holds, else 0."""
    excess = left - right if relation in (">", "<=") else right - left
    return if_positive(excess, ZERO, ONE) if "=" in relation else if_positive(excess, ONE, ZERO)


def _choose(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    return if_positive(condition - HALF, then, otherwise)


_CONSTANTS = {"pi": PI, "e": exp(ONE), "true": ONE, "false": ZERO}
_VARIABLES = ("x", "t")
FUNCTIONS: dict[str, Callable[[Expr], Expr]] = {
    **{name: partial(apply, name) for name in ("exp", "log", "sin", "cos", "atan")},
    **{name: partial(apply, name) for name in ("erf", "erfc", "gamma")},
    "sqrt": lambda v: v**HALF,
    "log2": lambda v: log(v) / log(number(2)),
    "log10": lambda v: log(v) / log(number(10)),
    "log1p": lambda v: log(v + 1),
    "expm1": lambda v: exp(v) - 1,
    "tan": lambda v: sine(v) / sine(v, 1),
    "cot": lambda v: sine(v, 1) / sine(v),
    "sec": lambda v: ONE / sine(v, 1),
    "csc": lambda v: ONE / sine(v),
    "asin": _asin,
    "acos": lambda v: PI / 2 - _asin(v),
    "sinh": lambda v: (exp(v) - exp(-v)) / 2,
    "cosh": lambda v: (exp(v) + exp(-v)) / 2,
    "tanh": lambda v: (exp(v) - exp(-v)) / (exp(v) + exp(-v)),
    "coth": lambda v: (exp(v) + exp(-v)) / (exp(v) - exp(-v)),
    "csch": lambda v: number(2) / (exp(v) - exp(-v)),
    "sech": lambda v: number(2) / (exp(v) + exp(-v)),
    "asinh": lambda v: log(v + (v**2 + 1) ** HALF),
    "acosh": lambda v: log(v + (v**2 - 1) ** HALF),
    "atanh": lambda v: (log(ONE + v) - log(ONE - v)) / 2,
    "abs": lambda v: if_positive(v, v, -v),
    "sign": _sign,
    "heaviside": lambda v: (_sign(v) + 1) / 2,
}
_FOLDS: dict[str, Callable[[Expr, Expr], Expr]] = {
    "min": lambda a, b: if_positive(a - b, b, a),
    "max": lambda a, b: if_positive(a - b, a, b),
}
_ALIASES = {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "fabs": "abs"}
NAMES = sorted([*FUNCTIONS, *_FOLDS, "piecewise"])


def parse_density(text: str) -> Expr:
    """The formula that the text spells."""
    LENGTH.check(len(text), "the density")
    try:
        return _Parser(text).whole()
    except UndefinedError as error:
        raise InputError(f"the density {quoted(text)} has no value: {error}") from None


class _Parser:
    """Recursive descent, with Python's precedence but for & and |, which bind loosest."""

    def __init__(self, text: str) -> None:
        text = _RAISED.sub(lambda m: f"^({m[0].translate(_SUPERSCRIPTS)})", text)
        self.text = text.translate(_SPELLINGS)
        self.tokens = [(m[1], m.start(1)) for m in _TOKEN.finditer(self.text.rstrip())]
        self.tokens.append(("", len(self.text)))
        self.position = self.depth = 0
        self.variable = ""

    @property
    def next(self) -> str:
        return self.tokens[self.position][0]

    def error(self, problem: str, back: int = 0) -> InputError:
        token, start = self.tokens[self.position - back]
        place = f"at {quoted(token, 20)} (character {start + 1})" if token else "at its end"
        return InputError(f"the density {quoted(self.text)}, {place}: {problem}")

    def take(self, *choices: str) -> str:
        token = self.next
        if token not in choices:
            return ""
        self.position += 1
        return token

    def expect(self, token: str) -> None:
        if not self.take(token):
            raise self.error(f"expected {token!r}" + self.hint())

    def hint(self) -> str:
        return (
            "; a product needs *, as in 2*x" if self.next[:1].isalnum() or self.next == "(" else ""
        )

    def whole(self) -> Expr:
        result = self.either()
        if self.next:
            raise self.error("expected an operator" + self.hint())
        return result

    def either(self) -> Expr:
        result = self.both()
        while self.take("|", "or"):
            result = _choose(result, ONE, self.both())
        return result

    def both(self) -> Expr:
        result = self.comparison()
        while self.take("&", "and"):
            result = _choose(result, self.comparison(), ZERO)
        return result

    def comparison(self) -> Expr:
        left, conditions = self.sum(), []
        while relation := self.take("<", "<=", ">", ">="):
            right = self.sum()
            conditions.append(_compare(left, relation, right))
            left = right
        return multiply(*conditions) if conditions else left

    def sum(self) -> Expr:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign == "+" else -self.product())
        return add(*terms)

    def product(self) -> Expr:
        factors = [self.signed()]
        while operator := self.take("*", "/"):
            factors.append(self.signed() if operator == "*" else self.signed() ** -1)
        return multiply(*factors)

    def signed(self) -> Expr:
        self.depth += 1
        if self.depth > DEEPEST:
            raise self.error(f"nested more than {DEEPEST} deep")
        if sign := self.take("+", "-"):
            result = self.signed() if sign == "+" else -self.signed()
        else:
            result = self.atom()
            if self.take("**", "^"):
                result = _raise_to(result, self.signed())
        self.depth -= 1
        return result

    def atom(self) -> Expr:
        if self.take("("):
            result = self.either()
            self.expect(")")
            return result
        token = self.next
        if not re.match(r"\.?[0-9]|[A-Za-z_]", token):
            raise self.error("expected a number, x, a function or a bracket")
        self.position += 1
        if token[0] in "0123456789.":
            return number(to_fmpq(parse_parameter(token, "the density")))
        name = _MODULE.sub("", token).lower()
        return self.named(_ALIASES.get(name, name))

    def named(self, name: str) -> Expr:
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name in _VARIABLES:
            if self.variable not in ("", name):
                raise self.error(f"the variable is already {self.variable}", back=1)
            self.variable = name
            return X
        if name not in NAMES:
            known = f"the functions are {', '.join(NAMES)}"
            other = "the variable is x and the constants are pi and e"
            raise self.error(f"unknown name; {known if self.next == '(' else other}", back=1)
        self.expect("(")
        result = self.cases() if name == "piecewise" else self.call(name)
        self.expect(")")
        return result

    def call(self, name: str) -> Expr:
        result = self.either()
        if name in FUNCTIONS:
            return FUNCTIONS[name](result)
        self.expect(",")
        others = [self.either()]
        while self.take(","):
            others.append(self.either())
        return reduce(_FOLDS[name], others, result)

    def cases(self) -> Expr:
        """(value, condition), ...: the first case that holds counts, and where none does, 0."""
        cases: list[tuple[Expr, Expr]] = []
        while not cases or self.take(","):
            self.expect("(")
            value = self.either()
            self.expect(",")
            cases.append((self.either(), value))
            self.expect(")")
        return reduce(lambda rest, case: _choose(case[0], case[1], rest), reversed(cases), ZERO)

"""The text of a density. It is parsed against a fixed list of names and never run as Python."""

import re
from functools import reduce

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
    exp,
    if_positive,
    log,
    multiply,
    number,
)
from certquad.moments.density.functions import (
    FOLDS,
    FUNCTIONS,
    NAMES,
    OTHER_NAMES,
    PAIRED,
    WITH_ORDER,
    OrderError,
    kummer,
    sinc,
)
from certquad.numerics.rationals import UNSIGNED_DECIMAL, parse_parameter, to_fmpq
from certquad.sheets.functions import OPERATORS, standard_name

LENGTH = limits.Limit("characters in a density", 4000)
DEEPEST = 40
"""Python's own stack sets this bound, so it cannot be raised."""

_TOKEN = re.compile(rf"\s*({UNSIGNED_DECIMAL}|[A-Za-z_][A-Za-z_0-9.]*|\*\*|[<>]=|\S)")
_SPELLINGS = str.maketrans(
    {spelling: sign for spelling, sign in OPERATORS.items() if len(spelling) == 1}
    | {"π": " pi ", "√": " sqrt", "≤": "<=", "≥": ">="}
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_RAISED = re.compile("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")


def _raise_to(base: Expr, exponent: Expr) -> Expr:
    return base**exponent.value if exponent.is_number else exp(exponent * log(base))


def _compare(left: Expr, relation: str, right: Expr) -> Expr:
    """1 where the relation holds, else 0."""
    excess = left - right if relation in (">", "<=") else right - left
    return if_positive(excess, ZERO, ONE) if "=" in relation else if_positive(excess, ONE, ZERO)


def _choose(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    return if_positive(condition - HALF, then, otherwise)


_CONSTANTS = {"pi": PI, "e": exp(ONE), "true": ONE, "false": ZERO}
_VARIABLES = ("x", "t")
_NORMALISED_SINC = re.compile(r"(np|numpy|jnp|torch|scipy|special)\..*sinc", re.IGNORECASE)


def parse_density(text: str) -> Expr:
    """The formula that the text spells."""
    return parse_with_notes(text)[0]


def parse_with_notes(text: str) -> tuple[Expr, tuple[str, ...]]:
    """The formula, and a sentence on each name in it that has more than one usual meaning."""
    LENGTH.check(len(text), "the density")
    parser = _Parser(text)
    try:
        return parser.whole(), tuple(dict.fromkeys(parser.notes))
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
        self.notes: list[str] = []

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
        while operator := self.take("*", "/") or self.unwritten_product():
            factors.append(self.signed() if operator == "*" else self.signed() ** -1)
        return multiply(*factors)

    def unwritten_product(self) -> str:
        """ "*" between the parts of 2x or 2pi. In 1/2x and e^2x it could bind in two ways."""
        before = [token for token, _ in self.tokens[: self.position]]
        if before[-1][0] not in "0123456789." or not self.next[:1].isalpha():
            return ""
        operator = next((token for token in before[-2::-1] if token not in ("+", "-")), "")
        return "" if operator in ("/", "^", "**") or self.next in ("and", "or") else "*"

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
        return self.named(token)

    def named(self, spelling: str) -> Expr:
        name = standard_name(spelling)
        name = OTHER_NAMES.get(name, name)
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name in _VARIABLES:
            if self.variable not in ("", name):
                raise self.error(f"the variable is already {self.variable}", back=1)
            self.variable = name
            return X
        if name not in NAMES and name not in WITH_ORDER:
            known = f"the functions are {', '.join(NAMES)}"
            other = "the variable is x and the constants are pi and e"
            raise self.error(f"unknown name; {known if self.next == '(' else other}", back=1)
        self.expect("(")
        if _NORMALISED_SINC.fullmatch(spelling):
            self.notes.append(f"{spelling}(x) is sin(pi x)/(pi x).")
            result = sinc(self.either() * PI)
        else:
            self.notes += ["sinc(x) is sin(x)/x, without a factor pi."] * (name == "sinc")
            result = self.cases() if name == "piecewise" else self.call(name)
        self.expect(")")
        return result

    def call(self, name: str) -> Expr:
        start, first = self.position, self.either()
        if name in FUNCTIONS:
            return FUNCTIONS[name](first)
        if name in WITH_ORDER:
            name, order = WITH_ORDER[name]
            return PAIRED[name](order, first)
        self.expect(",")
        others = [self.either()]
        try:
            if name in PAIRED:
                return PAIRED[name](first, others[0])
            if name == "hyp1f1":
                self.expect(",")
                return kummer(first, others[0], self.either())
        except OrderError as error:
            raise self.error(f"{name}: {error}", self.position - start) from None
        while self.take(","):
            others.append(self.either())
        return reduce(FOLDS[name], others, first)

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

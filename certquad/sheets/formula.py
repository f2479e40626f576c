r"""Closed forms such as 5/9, sqrt(0.6) and \frac{18+\sqrt{30}}{36}. Nothing is executed."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Generic, TypeVar

from certquad.sheets import terms
from certquad.sheets.functions import OPERATORS, standard_name
from certquad.sheets.literal import NumberReader
from certquad.sheets.number import Number
from certquad.sheets.syntax import Cursor, Token, parse_tree
from certquad.sheets.terms import NoValueError, Term, Type

Other = TypeVar("Other")

_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "//": 3, "^": 5}
TIGHT = 4
"""How tightly a sign binds, and a cast, and a product such as 2√3."""


class Formulas(ABC, Generic[Other]):
    """Operator precedence. A subclass says what the operands are, and may add `Other` values."""

    operators: Mapping[str, str] = OPERATORS
    juxtaposes = False
    power_binding = TIGHT
    """With TIGHT + 1, powers group from the left."""

    def __init__(self, reader: NumberReader, text: str, offset: int = 0) -> None:
        """`text` is the source from `offset` on, with whatever is not code blanked out."""
        self.reader, self.text, self.offset = reader, text, offset

    @abstractmethod
    def operand(self, cursor: Cursor) -> Term | Other:
        """The next literal, name, call or bracket."""

    @abstractmethod
    def literal(self, start: int, token: Token) -> Term | Other:
        """The number that ends with this token. `start` is that of its sign."""

    @abstractmethod
    def combine(self, symbol: str, left: Term | Other, right: Term | Other) -> Term | Other:
        """The result of one of the values of `operators`."""

    @abstractmethod
    def negate(self, value: Term | Other, start: int) -> Term | Other:
        """The value with a minus sign at `start`."""

    def calculate(self, symbol: str, left: Term, right: Term, type: Type = Type.TEXT) -> Term:
        """`terms.combine`, with its cost counted against the file's limit."""
        result = terms.combine(symbol, left, right, type)
        size = result.value.numerator.bit_length() + result.value.denominator.bit_length()
        digits = size * 3 // 10
        self.reader.spend(digits * (1 + digits // 100), result.start)  # a gcd is quadratic
        return result

    def expression(self, cursor: Cursor, binding: int) -> Term | Other:
        """The longest formula here whose operators bind more tightly than `binding`."""
        value = self._signed(cursor, binding)
        while token := cursor.peek():
            symbol = self.operators.get(token.text)
            if symbol and _BINDING[symbol] > binding:
                cursor.take()
                inner = self.power_binding if symbol == "^" else _BINDING[symbol]
                value = self.combine(symbol, value, self.expression(cursor, inner))
            elif self.juxtaposes and binding < TIGHT and token.kind in ("name", "group"):
                value = self.combine("*", value, self.expression(cursor, TIGHT))
            else:
                break
        return value

    def _signed(self, cursor: Cursor, binding: int) -> Term | Other:
        sign = cursor.peek()
        if sign is None or self.operators.get(sign.text) not in ("+", "-"):
            return self.operand(cursor)
        cursor.take()
        digits, after = cursor.peek(), cursor.peek(1)
        is_alone = after is None or self.operators.get(after.text, "^") != "^"  # not -2^2
        if digits and digits.kind == "number" and is_alone:
            return self.literal(sign.start, cursor.take())
        value = self.expression(cursor, max(binding, TIGHT))
        return value if sign.text == "+" else self.negate(value, sign.start)


_TOKENS = re.compile(
    r"""(?P<number>(?:[0-9]++(?:[.,][0-9]*+)?|\.[0-9]++)(?:[eEdD][-+]?[0-9]++)?)
    |(?P<op>\\cdot|\\times|\*\*)|(?P<name>\\?[A-Za-z]++|[√π])
    |(?P<open>[(\[{])|(?P<close>[)\]}])|(?P<other>\S)""",
    re.VERBOSE,
)
_FRACTION = re.compile(r"\\?(?:[dts]|nice)?frac")
_OF_INTEGERS = re.compile(rf"\s*{_FRACTION.pattern}(?:\s*(?:[0-9]|\{{\s*[0-9]+\s*\}})){{2}}")
_LONGEST = 500


class _Mathematics(Formulas[Term]):
    """Formulas as they are written in a table: in plain text, or in LaTeX."""

    juxtaposes = True

    def whole(self, tokens: Sequence[Token]) -> Term:
        cursor = Cursor(tokens)
        value = self.expression(cursor, 0)
        if cursor.peek():
            raise NoValueError
        return value

    def literal(self, start: int, token: Token) -> Term:
        text = self.text[start - self.offset : token.end - self.offset]
        if number := self.reader.literal(text, start):
            return terms.term_of(number)
        raise NoValueError

    def combine(self, symbol: str, left: Term, right: Term) -> Term:
        return self.calculate(symbol, left, right)

    def negate(self, value: Term, start: int) -> Term:
        return terms.negate(value, start)

    def operand(self, cursor: Cursor) -> Term:
        if not cursor.peek():
            raise NoValueError
        token = cursor.take()
        name = standard_name(token.text)
        if token.kind == "number":
            term = self.literal(token.start, token)
            is_mixed = token.text.isdigit() and _OF_INTEGERS.match(
                self.text, token.end - self.offset
            )
            return self.combine("+", term, self.operand(cursor)) if is_mixed else term  # 4\frac13
        if token.kind == "group":
            return replace(self.whole(token.items), start=token.start, end=token.end)
        if name == "pi":
            return terms.pi(token.start, token.end)
        if name in terms.FUNCTIONS:
            return replace(terms.call(name, self.operand(cursor)), start=token.start)
        if _FRACTION.fullmatch(name):
            term = self.combine("/", self._argument(cursor), self._argument(cursor))
            return replace(term, start=token.start)
        raise NoValueError

    def _argument(self, cursor: Cursor) -> Term:
        r"""TeX takes one digit for an argument without braces: \frac59."""
        token = cursor.peek()
        if token and token.kind == "number" and len(token.text) > 1:
            first = Token("number", token.text[0], token.start, token.start + 1)
            token.text, token.start = token.text[1:], token.start + 1
            return self.literal(first.start, first)
        return self.operand(cursor)


def closed_form(reader: NumberReader, text: str, start: int) -> Number | None:
    """The number that this formula stands for, if it is one."""
    if len(text) > _LONGEST or any(text.count(a) != text.count(b) for a, b in ("()", "[]", "{}")):
        return None
    try:
        tokens, _ = parse_tree(_TOKENS, text, reader.place, offset=start)
        return terms.number_of(_Mathematics(reader, text, start).whole(tokens), reader)
    except (NoValueError, RecursionError):
        return None

"""Closed forms such as 5/9, sqrt(0.6) and \\frac{18+\\sqrt{30}}{36}. Nothing is executed."""

import re
from collections.abc import Sequence
from typing import ClassVar, Generic, TypeVar

from certquad.reading import terms
from certquad.reading.literal import MINUS, NumberReader
from certquad.reading.number import Number
from certquad.reading.syntax import Token, parse_tree
from certquad.reading.terms import NoValueError, Term

Other = TypeVar("Other")

_SYMBOLS = {
    **dict.fromkeys(MINUS, "-"),
    "+": "+",
    **dict.fromkeys(["*", ".*", "×", "·", "⋅", "\\cdot", "\\times"], "*"),
    **dict.fromkeys(["/", "./", "⁄"], "/"),
    **dict.fromkeys(["^", "**", ".^"], "^"),
}
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 4}
_TIGHT = 3  # of a sign, and of a product such as 2√3


class Cursor:
    """A place in a run of tokens."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens, self.at = tokens, 0

    def peek(self, ahead: int = 0) -> Token | None:
        at = self.at + ahead
        return self.tokens[at] if at < len(self.tokens) else None

    def take(self) -> Token:
        if self.at >= len(self.tokens):
            raise NoValueError
        self.at += 1
        return self.tokens[self.at - 1]


class Formulas(Generic[Other]):
    """Operator precedence. A subclass says what the operands are, and may add `Other` values."""

    truncates = False
    juxtaposes = False
    symbols: ClassVar[dict[str, str]] = _SYMBOLS

    def __init__(self, reader: NumberReader, text: str, offset: int = 0) -> None:
        """`text` is the source from `offset` on, with whatever is not code blanked out."""
        self.reader, self.text, self.offset = reader, text, offset

    def operand(self, cursor: Cursor) -> Term | Other:
        raise NotImplementedError

    def symbol_of(self, token: Token) -> str | None:
        return self.symbols.get(token.text)

    def literal(self, start: int, token: Token) -> Term | Other:
        """The number that ends with this token. `start` is that of its sign."""
        number = self.reader.literal(self.between(start, token.end), start)
        if number is None:
            raise NoValueError
        return terms.term_of(number, start, token.end)

    def between(self, start: int, end: int) -> str:
        return self.text[start - self.offset : end - self.offset]

    def combine(self, symbol: str, left: Term | Other, right: Term | Other) -> Term | Other:
        if not (isinstance(left, Term) and isinstance(right, Term)):
            raise NoValueError
        result = terms.combine(symbol, left, right, truncate=self.truncates)
        size = result.value.numerator.bit_length() + result.value.denominator.bit_length()
        digits = size * 3 // 10
        self.reader.spend(digits * (1 + digits // 100), result.start)  # a gcd is quadratic
        return result

    def negate(self, value: Term | Other, start: int) -> Term | Other:
        if not isinstance(value, Term):
            raise NoValueError
        return terms.negate(value, start)

    def whole(self, tokens: Sequence[Token]) -> Term | Other:
        """The value of all these tokens."""
        cursor = Cursor(tokens)
        value = self.expression(cursor, 0)
        if cursor.peek():
            raise NoValueError
        return value

    def expression(self, cursor: Cursor, binding: int) -> Term | Other:
        """The longest formula here whose operators bind more tightly than `binding`."""
        value = self._signed(cursor, binding)
        while token := cursor.peek():
            symbol = self.symbol_of(token)
            if symbol and _BINDING[symbol] > binding:
                cursor.take()
                right = self.expression(cursor, _TIGHT if symbol == "^" else _BINDING[symbol])
                value = self.combine(symbol, value, right)
            elif not symbol and self.juxtaposes and binding < _TIGHT and _is_factor(token):
                value = self.combine("*", value, self.expression(cursor, _TIGHT))
            else:
                break
        return value

    def _signed(self, cursor: Cursor, binding: int) -> Term | Other:
        sign = cursor.peek()
        if sign is None or self.symbol_of(sign) not in ("+", "-"):
            return self.operand(cursor)
        cursor.take()
        digits, after = cursor.peek(), cursor.peek(1)
        is_base = after is not None and self.symbol_of(after) == "^"
        if digits and digits.kind == "number" and not is_base:
            return self.literal(sign.start, cursor.take())
        value = self.expression(cursor, max(binding, _TIGHT))
        return value if sign.text == "+" else self.negate(value, sign.start)


def _is_factor(token: Token) -> bool:
    return token.kind in ("name", "group")


_TOKENS = re.compile(
    r"""(?P<number>(?:[0-9]++(?:[.,][0-9]*+)?|\.[0-9]++)(?:[eEdD][-+]?[0-9]++)?)
    |(?P<op>\\cdot|\\times|\*\*)|(?P<name>\\?[A-Za-z]++|[√π])
    |(?P<open>[(\[{])|(?P<close>[)\]}])|(?P<other>\S)""",
    re.VERBOSE,
)
_LONGEST = 500


class _Mathematics(Formulas[Term]):
    """Formulas as they are written in a table: in plain text, or in LaTeX."""

    juxtaposes = True

    def operand(self, cursor: Cursor) -> Term:
        token = cursor.take()
        name = token.text.lstrip("\\").lower().replace("√", "sqrt")
        if token.kind == "number":
            return self.literal(token.start, token)
        if token.kind == "group":
            term = self.whole(token.items)
            term.start, term.end = token.start, token.end
            return term
        if name in ("pi", "π"):
            return terms.pi(token.start, token.end)
        if name in terms.FUNCTIONS:
            argument = self.operand(cursor)
            return terms.call(name, argument, token.start, argument.end)
        if name in ("frac", "dfrac", "tfrac", "sfrac", "nicefrac"):
            term = self.combine("/", self._argument(cursor), self._argument(cursor))
            term.start = token.start
            return term
        raise NoValueError

    def _argument(self, cursor: Cursor) -> Term:
        """TeX takes one digit for an argument without braces: \\frac59."""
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

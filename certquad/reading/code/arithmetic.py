"""Literals and operators by a language's rules, on numbers and on whole lists."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import ClassVar

from certquad.reading import terms
from certquad.reading.code.languages import Language
from certquad.reading.code.memory import Memory
from certquad.reading.code.values import (
    Listing,
    Other,
    Unknown,
    Value,
    listings_in,
)
from certquad.reading.formula import Formulas
from certquad.reading.number import ONE
from certquad.reading.syntax import Token
from certquad.reading.terms import NoValueError, Term

_HAS_PRECISION = re.compile(r"[dDqQ_]")


class Arithmetic(Formulas[Other]):
    symbols: ClassVar[dict[str, str]] = {**Formulas.symbols, ".+": "+", ".-": "-"}

    def __init__(self, memory: Memory, language: Language, text: str) -> None:
        super().__init__(memory.reader, text)
        self.memory, self.language = memory, language
        self.truncates = language.truncates
        self.is_fortran = language.blocks == "fortran"

    def symbol_of(self, token: Token) -> str | None:
        if token.text == "//":
            return "/" if self.language.name == "julia" else None
        return (
            None
            if token.text == "^" and self.language.first_index == 0
            else super().symbol_of(token)
        )

    def literal(self, start: int, token: Token) -> Value:
        single = self.is_fortran and not _HAS_PRECISION.search(token.text)
        single = single and not token.text.replace(" ", "").isdigit()
        number = self.reader.literal(self.between(start, token.end), start, single=single)
        return terms.term_of(number, start, token.end) if number else Unknown(start)

    def combine(self, symbol: str, left: Value, right: Value) -> Value:
        try:
            if isinstance(left, Listing) and isinstance(right, Term) and symbol != "^":
                return self._each(left, right, lambda x: (symbol, x, right))
            if isinstance(right, Listing) and isinstance(left, Term) and symbol in "+-*":
                return self._each(right, left, lambda x: (symbol, left, x))
            return super().combine(symbol, left, right)
        except NoValueError:
            starts = [x.start for x in (left, right) if isinstance(x, Term | Unknown)]
            return Unknown(min(starts, default=0), listings_in([left, right]))

    def _each(
        self, listing: Listing, scalar: Term, step: Callable[[Term], tuple[str, Term, Term]]
    ) -> Listing:
        """A list with a number applied to each entry, which stays tied to its printed digits."""
        if listing.is_record or (scalar.anchor and terms.is_rounded(scalar.anchor)) or scalar.blur:
            raise NoValueError
        self.memory.count_copies(len(listing.items), scalar.start)
        items: list[Value] = []
        for item in listing.items:
            if not isinstance(item, Term):
                raise NoValueError
            symbol, left, right = step(item)
            result = super().combine(symbol, left, right)
            if not isinstance(result, Term) or not (scalar.value or symbol in "+-"):
                raise NoValueError
            scale = {"*": scalar.value, "/": ONE / (scalar.value or 1)}.get(symbol, ONE)
            scale = -scale if symbol == "-" and right is item else scale
            number = terms.number_of(item, self.reader)
            result.anchor = terms.mapped(
                number, scale, result.value - scale * number.value, result.radius
            )
            items.append(replace(result, start=item.start, end=item.end))
        return replace(listing, items=items)

    def negate(self, value: Value, start: int) -> Value:
        if isinstance(value, Listing) and not value.is_record:
            self.memory.count_copies(len(value.items), start)
            for term in (x for x in value.items if isinstance(x, Term) and not x.anchor):
                term.anchor = terms.number_of(term, self.reader)
            items = [self.negate(x, x.start if isinstance(x, Term) else start) for x in value.items]
            return replace(value, items=items, is_turned=True)
        if isinstance(value, Term):
            return terms.negate(value, start)
        return Unknown(start, listings_in([value]))

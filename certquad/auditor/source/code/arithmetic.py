"""Literals and operators by a language's rules, on numbers and on whole lists."""

import re
from abc import ABC
from collections.abc import Callable
from dataclasses import replace

from certquad.auditor.source.code.calls import KINDS, Calls
from certquad.auditor.source.code.environment import Environment
from certquad.auditor.source.code.values import (
    MOST_REPEATS,
    Listing,
    Operand,
    Other,
    Unknown,
    listings_in,
    terms_in,
    whole_number,
)
from certquad.sheets import terms
from certquad.sheets.formula import TIGHT, Formulas
from certquad.sheets.literal import split_suffix
from certquad.sheets.number import ONE, is_rounded
from certquad.sheets.syntax import Token
from certquad.sheets.terms import NoValueError, Term, Type

OCTAL = re.compile(r"0[0-9_']{2,}")
_UNTYPED = re.compile(r"[0-9]*+\.[0-9]*+(?:[eE][-+]?[0-9]++)?")
_EXPONENT_TYPES = {"d": Type.FLOAT64, "q": Type.QUAD, "f": Type.FLOAT32}


class Arithmetic(Formulas[Other], ABC):
    """What is outside the subset has the value of `Environment.unknown`."""

    def __init__(self, env: Environment) -> None:
        super().__init__(env.reader, env.text)
        self.env, self.language, self.calls = env, env.language, Calls(env)
        self.operators = self.language.operators
        self.power_binding = TIGHT + self.language.powers_group_left
        self.is_fortran = self.language.blocks == "fortran"
        self.fold: Callable[[str], str] = str.lower if self.is_fortran else str
        """A name in the spelling by which it is looked up."""
        self.context: Type | None = None
        """The declared type of what is being assigned to."""

    def literal(self, start: int, token: Token) -> Operand:
        """A number token in the type that its spelling gives it. An octal one is not read."""
        language, number = self.language, self.reader.literal(self.text[start : token.end], start)
        if number is None and "." in token.text:
            return self.env.misprint(start, token.end)
        if number is None or (language.has_octal and OCTAL.fullmatch(token.text)):
            return Unknown(start, token.end)
        if _UNTYPED.fullmatch(token.text):  # the commonest
            return terms.term_of(number, language.real or self.context or Type.FLOAT64)
        if token.text.isdecimal():
            return terms.term_of(number, Type.INTEGER)
        digits, suffix = split_suffix(token.text.lower(), self.reader.source)
        type = language.suffixes.get(suffix)
        if number.form == "binary":
            type = Type(number.bits)
        elif number.form == "integer" and (suffix in ("", "l", "ll") or self.is_fortran):
            type = Type.INTEGER
        elif suffix[:1] in ("", "`"):
            type = next((type for mark, type in _EXPONENT_TYPES.items() if mark in digits), None)
            type = type or language.real or self.context or Type.FLOAT64
        elif self.is_fortran:
            type = self.kind(suffix.strip(" _"))
        if type is not None and type != Type.UNKNOWN:
            return terms.term_of(number, type)
        if type or suffix[0] == "_":  # such as _wp, or the _R of a C++ literal operator
            return self.calls.wrapped(terms.term_of(number), token.text[len(digits) :])
        is_imaginary = suffix in ("i", "j", "im")
        if "." in digits and not (is_imaginary or is_rounded(number)):  # 0.34O78
            return self.env.misprint(start, token.end)
        return self.env.unknown([terms.term_of(number)], start, token.end)

    def kind(self, text: str) -> Type:
        """The type of a Fortran kind, given as a number or a name."""
        known = self.env.look_up(text)
        kind = whole_number(known) if isinstance(known, Term) else None
        return KINDS.get(int(text[:9]) if text.isdecimal() else kind or 0, Type.UNKNOWN)

    def negate(self, value: Operand, start: int) -> Operand:
        """Of a number, or of each entry of a vector."""
        if isinstance(value, Term):
            return terms.negate(value, start)
        if isinstance(value, Listing) and self.language.lists == "joined":
            value = replace(value, is_vector=True)  # as a plain list has no negative
        return self.combine("*", terms.integer(-1, start, start), value)

    def combine(self, symbol: str, left: Operand, right: Operand) -> Operand:
        """Of two numbers, of a vector and a number, or of plain lists that join or repeat."""
        lists, place = listings_in([left, right]), Unknown(left.start, right.end)
        is_vector = self.language.lists == "elementwise" or any(x.is_vector for x in lists)
        scalar = right if isinstance(left, Listing) else left
        try:
            if isinstance(left, Term) and isinstance(right, Term):
                return self._calculate(symbol, left, right)
            if is_vector and lists and isinstance(scalar, Term) and not lists[0].is_record:
                each = self._each(symbol, lists[0], scalar, is_first=scalar is left)
                return replace(each, start=place.start, end=place.end)
            is_plain = self.language.lists == "joined" and lists and not is_vector
            if is_plain and self.env.can_copy(len(lists[0].items) // 20):
                if symbol == "+" and len(lists) == 2 and all(x.is_flat for x in lists):
                    return replace(self.calls.joined(lists, place), is_vector=False)
                if symbol == "*":
                    return self.repeated(lists[0], scalar, place)
        except NoValueError:
            pass
        return self.env.unknown([left, right], place.start, place.end)

    def repeated(self, listing: Listing, times: Operand, place: Operand) -> Operand:
        """Python's `[0.5] * 2`, or Rust's `[0.5; 2]`."""
        count = whole_number(times) or 0
        if listing.borrowed or not (
            listing.is_flat and 0 < count * len(listing.items) <= MOST_REPEATS
        ):
            kept = listing.items if len(listing.items) == 1 else [listing]
            return self.env.unknown(kept, place.start, place.end)
        items, first = self.env.repeated(listing.items, count), listing.items[0]
        if self.language.unifies and isinstance(first, Term) and first.type == Type.FLOAT32:
            listing = replace(listing, type=first.type)
        return replace(listing, items=items, keys=(), start=place.start, end=place.end)

    def _calculate(self, symbol: str, left: Term, right: Term) -> Term:
        language, (narrow, type) = self.language, sorted((left.type, right.type))
        real = language.real or Type.FLOAT64
        is_whole = symbol != "/" or not left.value % (right.value or 1)
        if symbol == "//":  # Julia's exact quotient
            symbol, type = "/", max(type, Type.RATIONAL)
        elif language.mixes_down and narrow.is_float and type == real:
            type = narrow
        elif type == Type.RATIONAL:
            is_root = symbol == "^" and right.type == type
            type = real if is_root or left.radius or right.radius else type
        elif type == Type.INTEGER and (not is_whole or (symbol == "^" and right.value < 0)):
            type = type if language.truncates else real
        elif language.name == "go" and narrow == Type.INTEGER and not is_whole:
            named = left if left.type == narrow else right
            if type == real and re.search("[A-Za-z]", self.text[named.start : named.end]):
                raise NoValueError  # 5.0/n is 0 if n is an int, but not if it has no type
        result = self.calculate(symbol, left, right, type)
        if type == Type.INTEGER and language.truncates and abs(result.value) >= 2**31:
            raise NoValueError  # it may overflow
        return self.env.typed(result, [left, right], is_cut=type == Type.INTEGER and not is_whole)

    def _each(self, symbol: str, listing: Listing, scalar: Term, *, is_first: bool) -> Operand:
        """A number applied to each entry. The results stay tied to the digits that are printed."""
        if (
            scalar.printed_radius
            or not scalar.value
            or symbol not in ("+-*" if is_first else "+-*/")
        ):
            raise NoValueError
        if scalar.anchor and is_rounded(scalar.anchor):  # [-1, 1] * 0.57735
            if symbol != "*" or any(term.value.denominator > 1 for term in terms_in(listing)):
                raise NoValueError
            factor = self.env.reference(scalar)
            return self._mapped(
                listing,
                lambda x: replace(self.combine("*", factor, x), start=scalar.start, end=scalar.end),
                is_mirror=False,
            )
        scale = {"*": scalar.value, "/": 1 / scalar.value}.get(symbol, ONE)
        scale = -scale if symbol == "-" and is_first else scale

        def step(term: Term) -> Term:
            result = self._calculate(symbol, *((scalar, term) if is_first else (term, scalar)))
            number = terms.number_of(term, self.reader)
            offset = result.value - scale * number.value
            anchor = terms.mapped(number, scale, offset, result.radius)
            return replace(result, start=term.start, end=term.end, anchor=anchor)

        return self._mapped(listing, step, is_mirror=scale < 0)

    def _mapped(
        self, value: Operand, step: Callable[[Term], Operand], *, is_mirror: bool
    ) -> Operand:
        if not isinstance(value, Listing):
            return step(value) if isinstance(value, Term) else value
        if not self.env.can_copy(len(value.items) * (5 if value.borrowed else 2)):
            raise NoValueError
        items = [self._mapped(item, step, is_mirror=is_mirror) for item in value.items]
        is_turned = value.is_turned or is_mirror
        return replace(value, items=items, type=value.type or None, is_turned=is_turned)

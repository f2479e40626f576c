"""The grammar of one printed number, in the spellings of programs, spreadsheets and books."""

import re
from fractions import Fraction
from functools import lru_cache

from flint import fmpq, fmpz

from certquad import limits
from certquad.numerics.rationals import UNSIGNED_DECIMAL, to_fraction
from certquad.numerics.rounding import spacing, spelling_digits
from certquad.sheets.functions import MINUS
from certquad.sheets.number import ONE, ZERO, Form, Number
from certquad.sheets.source import Source

Ratio = tuple[int, int]

SIGN = f"[{MINUS}+＋⁺]"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
TIMES_TEN = r"(?:\\times|\\cdot|[×x·⋅*])\s*+10"

LITERAL = re.compile(
    rf"""
    (?:(?P<sign>{SIGN})\s*+)?
    (?:\(\s*+(?P<power>{SIGN}?\s*+[0-9]++)\s*+\)\s*+(?P<late_sign>{SIGN})?)?    # (-1)8.535
    (?P<mantissa>[0-9.,](?:[0-9.,]++|[\s_'’]++(?=[0-9.,]))*+)
    (?:
        (?P<mark>
            \s*+[eEdDqQ]\s*+ | f(?!16|32|64|128) | (?:`[0-9.]*+)?\*\^           # Julia, Wolfram
          | \s*+{TIMES_TEN}\s*+(?:\^|\*\*|(?=[⁻⁺{SUPERSCRIPTS}]))\s*+[{{(]?\s*+
          | (?P<bracket>\s*+\(\s*+)                                             # 8.535(-1)
          | (?<=[0-9]{{4}})(?=[-+][0-9]{{3}}$)                                # Fortran's 0.1234-100
        )
        (?P<exponent>{SIGN}?\s*+(?:[0-9]++(?:\s{{6,}}+[0-9]++)?|[{SUPERSCRIPTS}]++))(?:\s*+[}})])?
    )?
    (?P<suffix>\s*+_\w++ | `[0-9.]*+ | [A-Za-z]\w*+)?
    """,
    re.VERBOSE,
)
_PLAIN = re.compile(rf"([-+]?){UNSIGNED_DECIMAL}")
PLAIN_NUMBER = re.compile(
    r"[-+]?(?=\.?[0-9])[0-9]{0,200}+(?:\.[0-9]{0,200}+)?(?:[eE][-+]?[0-9]{1,3}+)?"
)
"""A number as programs write it, and too short to pass a limit."""
_PRINTED_SUFFIX = re.compile(r"\s*_\w+|`.*|LL?|f[0-9]*")
_NOT_FINITE = re.compile(
    rf"({SIGN}?)\s*(?:(nan(?:\(\w*\))?|1\.\#(?:qnan|ind)0*|\#num!)|inf(?:inity)?|∞|1\.\#inf0*)",
    re.IGNORECASE,
)
_HEXADECIMAL = re.compile(
    r"([-+]?)\s*0x(?=\.?[0-9a-f])([0-9a-f]*+)\.?([0-9a-f]*+)p([-+]?[0-9]{1,5})(f128|[flq]?)",
    re.IGNORECASE,
)
_GAPS = re.compile(r"[\s_'’]+")
_ASCII = str.maketrans(
    MINUS + "＋⁺" + SUPERSCRIPTS, "-" * len(MINUS) + "++0123456789", " \t\r\n\xa0"
)

EXPANSION = limits.Limit("digits that exponents and formulas stand for", 20_000_000)


class NumberReader:
    """Reads the literals of one source.

    `comma` says that the decimal mark is a comma. `handbook` admits a power of ten in brackets
    after the digits, which outside a printed table more often means an uncertainty. `code` admits
    type suffixes, and digit groups of any size.
    """

    def __init__(
        self, source: Source, *, comma: bool = False, handbook: bool = False, code: bool = False
    ) -> None:
        self.source, self.comma, self.handbook, self.code = source, comma, handbook, code
        self._expanded = 0

    def place(self, position: int) -> str:
        """The file and the line of a character, for a message."""
        return self.source.place(self.source.line_of(position))

    def spend(self, digits: int, position: int) -> None:
        """Count long values made from short text, so that a small file cannot fill the memory."""
        if digits > 1000:
            self._expanded += digits
            EXPANSION.check(self._expanded, self.place(position))

    def literal(self, text: str, start: int) -> Number | None:
        """The number that this text spells, if any. It stands at `start`, perhaps masked."""
        if len(text) > 1000:
            limits.NUMBER_LENGTH.check(len(text), self.place(start))
        digits = split_suffix(text, self.source)[0] if self.code and "_" in text else text
        if not self.comma and (plain := _PLAIN.fullmatch(digits)):
            sign, whole, decimals, exponent = plain.groups("")
            form: Form = "decimal" if plain[3] is not None or exponent else "integer"
        elif (match := LITERAL.fullmatch(digits)) and (parts := self._digits(match)):
            whole, point, decimals = parts
            sign = (match["sign"] or match["late_sign"] or "").translate(_ASCII)
            exponent = match["exponent"] or match["power"] or ""
            form = "decimal" if point or exponent else "integer"
        else:
            return self._unusual(text, start)
        power = self._exponent(exponent, start) if exponent else 0
        digits = whole + decimals
        value, unit = decimal_value(digits, power - len(decimals), sign == "-")
        end = start + len(text)
        printed = self.source.text[start:end]
        return Number(
            printed,
            value,
            form,
            unit,
            len(digits.lstrip("0")),
            self.source.line_of(start),
            start,
            end,
            self.source,
            masked="" if printed == text else text,
        )

    def plain(self, text: str, start: int, line: int) -> Number:
        """What `literal` gives for a PLAIN_NUMBER of the source, with no pattern to match."""
        mantissa, mark, exponent = text.lower().partition("e")
        whole, point, decimals = mantissa.partition("," if self.comma else ".")
        digits, unit = whole + decimals, power_of_ten(int(exponent or 0) - len(decimals))
        value = Fraction(int(digits) * unit.numerator, unit.denominator)
        form: Form = "decimal" if point or mark else "integer"
        count = len(digits.lstrip("+-0"))
        return Number(text, value, form, unit, count, line, start, start + len(text), self.source)

    def _exponent(self, text: str, start: int) -> int:
        power = exponent_value(text)
        if abs(power) > 1000:
            limits.EXPONENT.check(abs(power), self.place(start))
            self.spend(abs(power), start)
        return power

    def _digits(self, match: re.Match[str]) -> tuple[str, str, str] | None:
        """The digits before the decimal mark, the mark, and those after it."""
        if not self.code and re.search(r"[0-9]\s", match["exponent"] or ""):
            return None  # only a continuation line can part the digits of an exponent
        if match["bracket"] and not (self.handbook or match["exponent"][0] in MINUS):
            return None
        is_typed = match["suffix"] and not _PRINTED_SUFFIX.fullmatch(match["suffix"])
        if (is_typed and not self.code) or (match["power"] and match["exponent"]):
            return None
        mark, thousands = ",." if self.comma else ".,"
        whole, point, decimals = match["mantissa"].partition(mark)
        if not self.code and not (_in_thousands(whole, thousands) and _in_groups(decimals)):
            return None
        whole, decimals = _GAPS.sub("", whole).replace(thousands, ""), _GAPS.sub("", decimals)
        return (whole, point, decimals) if (whole + decimals).isdigit() else None

    def _unusual(self, text: str, start: int) -> Number | None:
        if match := _NOT_FINITE.fullmatch(text):
            if match[2]:
                return self.number(ZERO, "nan", start, start + len(text))
            sign = -ONE if match[1] and match[1] in MINUS else ONE
            return self.number(sign, "inf", start, start + len(text))
        if match := _HEXADECIMAL.fullmatch(text):
            sign_text, whole, decimals, exponent, suffix = match.groups()
            self.spend(abs(int(exponent)), start)
            two_power = Fraction(2) ** (int(exponent) - 4 * len(decimals))
            value = int(sign_text + whole + decimals, 16) * two_power
            bits = {"f": 24, "l": 64, "q": 113, "f128": 113}.get(suffix.lower(), 53)
            line, end = self.source.line_of(start), start + len(text)
            unit, digits = spacing(value, bits), spelling_digits(bits)
            return Number(
                text, value, "binary", unit, digits, line, start, end, self.source, bits=bits
            )
        return None

    def number(self, value: Fraction, form: Form, start: int, end: int) -> Number:
        """A Number with no digits of its own, for this stretch of the source."""
        source = self.source
        line = source.line_of(start)
        return Number(source.text[start:end], value, form, ZERO, 0, line, start, end, source)


def plain_ratio(text: str) -> Ratio:
    """The value of a PLAIN_NUMBER, not reduced."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    power = int(exponent or 0) - len(decimals)
    digits = int(whole + decimals)
    return (digits * 10**power, 1) if power >= 0 else (digits, 10**-power)


def split_suffix(literal: str, source: Source | None) -> tuple[str, str]:
    """The digits and the type suffix of a literal. 0.5_8 has a suffix in Fortran alone."""
    if source and source.language.startswith("fortran"):
        at = len(literal.partition("_")[0].rstrip())
    elif _PLAIN.fullmatch(literal) or not (match := LITERAL.fullmatch(literal)):
        return literal, ""
    else:
        at = match.start("suffix") if match["suffix"] else len(literal)
    return literal[:at], literal[at:]


def _in_thousands(whole: str, separator: str) -> bool:
    first, *rest = _GAPS.split(whole.replace(separator, " ").rstrip())
    return not rest or (0 < len(first) <= 3 and first[0] != "0" and {*map(len, rest)} == {3})


def _in_groups(decimals: str) -> bool:
    """A group may have lost or gained a digit, but "0.5 1" is two numbers."""
    first, *rest = _GAPS.split(decimals.lstrip())
    return not rest or len(first) >= 3 or len(rest[0]) >= 3


def whole_number(text: str) -> int:
    """int(text), for any length."""
    return int(text) if len(text) < 600 else int(fmpz(text.lstrip("+")))


@lru_cache(maxsize=1024)
def exponent_value(text: str) -> int:
    """The value of an exponent as LITERAL finds it, with any minus sign or in superscripts."""
    return whole_number(_GAPS.sub("", text).translate(_ASCII))


def decimal_value(digits: str, power: int, negative: bool) -> tuple[Fraction, Fraction]:
    """The value of digits * 10^power, and the unit of its last place."""
    unit = power_of_ten(power)
    mantissa = -whole_number(digits) if negative else whole_number(digits)
    up, down = unit.as_integer_ratio()
    if len(digits) > 2000:  # CPython's gcd is quadratic
        return to_fraction(fmpq(mantissa * up, down)), unit
    return Fraction(mantissa * up, down), unit


@lru_cache(maxsize=1024)
def power_of_ten(power: int) -> Fraction:
    """10^power, exactly."""
    return to_fraction(fmpq(10) ** power)

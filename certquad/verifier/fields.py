"""Strict reading of JSON values, within the limits."""

import json
import re
from fractions import Fraction
from typing import Any, NoReturn

from .arithmetic import Interval
from .clock import paced
from .verdict import MalformedError, RejectedError

# The limits, which --raise-limits multiplies.
FILE_SIZE = 256 * 2**20  # bytes
VALUES = 500_000  # in a file
NESTING = 64  # levels of lists and objects
NUMBER_LENGTH = 400_000  # characters
EXPONENT = 100_000  # of ten
POINTS = 4100  # in a formula
DIGITS = 20_000

VERSIONS = {"certquad-certificate": (1, 2), "certquad-golden": (1,)}
_NUMBER = re.compile(r"(-?)([0-9]+)(?:/(0*[1-9][0-9]*)|(?:\.([0-9]+))?(?:e([+-]?[0-9]{1,12}))?)")
_LONG_EXPONENT = re.compile(r"e[+-]?[0-9]{6}")  # any shorter one is within the limit


class Field:
    """A JSON value, its place in the file, and the file's format version."""

    def __init__(
        self,
        value: Any,
        place: "str | tuple[Field, str | int]",
        limit_factor: int,
        version: int = 1,
    ) -> None:
        self.value, self._place, self.limit_factor = value, place, limit_factor
        self.version = version
        self._intervals: dict[str, Interval]
        self._intervals = {} if isinstance(place, str) else place[0]._intervals
        """Those of the file, by their text: symmetry repeats each weight, and makes many zeros."""

    @property
    def place(self) -> str:
        """Such as levels[0].degree. It is spelled only for a message."""
        if isinstance(self._place, str):
            return self._place
        outer, key = self._place
        if isinstance(key, int):
            return f"{outer.place}[{key}]"
        return f"{outer.place}.{ascii(key[:40])[1:-1]}".lstrip(".")

    def fail(self, complaint: str) -> NoReturn:
        """Refuse the file, naming this place."""
        raise MalformedError(f"{self.place}: {complaint}" if self.place else complaint)

    def since_version(self, version: int) -> "Field":
        """This value, if the file's format version is one that has such a claim."""
        if self.version < version:
            self.fail(f"this needs format version {version}")
        return self

    def limit(self, amount: int, most: int, what: str) -> None:
        """Refuse an amount past the limit, as it is raised for this file."""
        most *= self.limit_factor
        if amount > most:
            self.fail(f"past the limit of {most:,} {what}; --raise-limits lifts it")

    def of_type(self, kind: type, name: str) -> Any:
        """The value, if it has just this type; so `true` is no whole number."""
        if type(self.value) is not kind:
            self.fail(f"expected {name}")
        return self.value

    def with_keys(self, required: str, optional: str = "") -> "Field":
        """This object, if it has all the required keys and none that would go unchecked."""
        keys = set(self.of_type(dict, "an object"))
        if missing := set(required.split()) - keys:
            self.fail(f"{min(missing)!a} is missing")
        if unknown := keys - {*required.split(), *optional.split()}:
            self.fail(f"{min(unknown)[:40]!a} does not belong here")
        return self

    def __contains__(self, key: str) -> bool:
        """Whether this object has the key, with a value other than null."""
        return self.of_type(dict, "an object").get(key) is not None

    def __getitem__(self, key: str) -> "Field":
        return Field(self.value[key], (self, key), self.limit_factor, self.version)

    def items(self, count: int | None = None) -> list["Field"]:
        """The entries of this list, of which there must be `count` if that is given."""
        values = self.of_type(list, "a list")
        if count not in (None, len(values)):
            self.fail(f"expected a list of {count}")
        return [Field(x, (self, i), self.limit_factor, self.version) for i, x in enumerate(values)]

    def check_limits(self, depth: int) -> None:
        """Hold all that is in this value to the limits, before any time goes into converting it."""
        if isinstance(self.value, str):
            self.limit(len(self.value), NUMBER_LENGTH, "characters in a number")
            if match := _NUMBER.fullmatch(self.value):
                self.limit(abs(int(match[5] or 0)), EXPONENT, "in a decimal exponent")
        elif isinstance(self.value, list | dict):
            self.limit(depth, NESTING, "levels of nesting")
            self.limit(len(self.value), 2 * POINTS + 1, "entries in a list")
            entries = enumerate(self.value) if isinstance(self.value, list) else self.value.items()
            for key, x in entries:
                if type(x) is not str or len(x) > NUMBER_LENGTH or _LONG_EXPONENT.search(x):
                    Field(x, (self, key), self.limit_factor).check_limits(depth + 1)

    def whole(self) -> int:
        """A count of the format."""
        return int(self.of_type(int, "a whole number"))

    def text(self, *choices: str) -> str:
        """A string, which must be one of the choices if there are any."""
        if choices and self.value not in choices:
            self.fail(f"expected one of {list(choices)}")
        return str(self.of_type(str, "a string"))

    def number_and_unit(self) -> tuple[Fraction, Fraction]:
        """The value, and for a decimal one unit in its last place; otherwise 0."""
        value, last_place = self._number_and_place()
        return value, Fraction(0) if last_place is None else Fraction(10) ** last_place

    def number(self) -> Fraction:
        """The exact value of a number of the format."""
        return self._number_and_place()[0]

    def _number_and_place(self) -> tuple[Fraction, int | None]:
        """The value, and for a decimal the power of ten of its last place."""
        match = _NUMBER.fullmatch(self.text())
        if match is None:
            self.fail(f"{self.value[:40]!a} is not a number")
        minus, whole, denominator, decimals, exponent = match.groups("")
        figures = -_integer(whole + decimals) if minus else _integer(whole + decimals)
        if not (decimals or exponent):
            return Fraction(figures, _integer(denominator or "1")), None
        place = int(exponent or 0) - len(decimals)
        return Fraction(figures * 10 ** max(place, 0), 10 ** max(-place, 0)), place

    def interval(self) -> Interval:
        """A value of the format: a number, or a pair that encloses one."""
        if (key := repr(self.value)) not in self._intervals:
            self._intervals[key] = self._read_interval()
        return self._intervals[key]

    def _read_interval(self) -> Interval:
        ends = self.items(2) if isinstance(self.value, list) else [self]
        numbers = [end.number() for end in paced(ends)]
        if len(numbers) > 1 and numbers[0] > numbers[1]:
            raise RejectedError(f"{self.place}: the ends are reversed")
        return Interval(numbers[0], numbers[-1])


def open_document(content: bytes, kind: str, place: str, limit_factor: int) -> Field:
    """The top object of a file whose "format" is `kind`, at a version that is known."""
    top = Field(None, place, limit_factor)
    top.limit(len(content), FILE_SIZE, "bytes in a file")
    top.limit(sum(map(content.count, b",[{")), VALUES, "values in a file")
    try:
        top.value = json.loads(content, object_pairs_hook=_unique, parse_int=_short_integer)
        if not isinstance(top.value, dict) or top.value.get("format") != kind:
            top.fail(f"not a {kind} file")
        top.version = top["version"].whole() if "version" in top else 0
        if top.version not in VERSIONS[kind]:
            known = " or ".join(map(str, VERSIONS[kind]))
            top.fail(f"this verifier reads format version {known} only")
        top.check_limits(1)
    except RecursionError:
        top.fail(f"past the limit of {NESTING} levels of nesting")
    except (json.JSONDecodeError, UnicodeError) as error:
        top.fail(f"not a whole {kind} file: {error}")
    return top


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise MalformedError(f"the key {key[:40]!a} is repeated")
        found[key] = value
    return found


def _short_integer(text: str) -> int:
    if len(text) > 100:
        raise MalformedError("a bare number is past the limit of 100 digits")
    return int(text)


def _integer(digits: str) -> int:
    """Like int, which refuses long texts."""
    half = len(digits) // 2
    if half < 300:
        return int(digits)
    return _integer(digits[:-half]) * int(10**half) + _integer(digits[-half:])

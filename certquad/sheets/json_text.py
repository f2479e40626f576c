"""JSON whose numbers keep their digits and their lines, which the json module would lose."""

import json
import re
from collections.abc import Callable
from typing import NoReturn

from certquad import limits
from certquad.errors import InputError, quoted
from certquad.sheets.cells import read_cell
from certquad.sheets.literal import NumberReader
from certquad.sheets.source import Source

_TOKEN = re.compile(
    r"""(?:[\s\x1a\0]++|//[^\r\n]*+|/\*.*?(?:\*/|\Z))*+
    (?: (?P<string>"(?:[^"\\\r\n]++|\\.)*+") | (?P<word>[-+−.\w]++) | (?P<mark>.) | \Z )""",
    re.VERBOSE | re.DOTALL,
)
INTERVAL_KEYS = ("support", "interval", "domain")
"""The members that give end points, and so hold no column."""
_WORDS = {"true": True, "false": False, "null": None}


def looks_like_json(source: Source) -> bool:
    """Whether its first characters or its name say that it is JSON."""
    start = re.match(r'\s*+(?:\{\s*+["}]|\[\s*+(?:[\[{"\]]|[-+.\w]++\s*+[,\]]))', source.text)
    return start is not None or source.name.lower().endswith((".json", ".jsonl", ".json.gz"))


def parse_json(source: Source) -> object:
    """Dicts, lists, strings, booleans, None and Numbers. A string that spells a number is one.

    NaN, Infinity, comments and trailing commas are accepted, and one value a line is a list.
    """
    reader = NumberReader(source)
    return parse_spans(source, lambda span: read_leaf(reader, span))


def read_leaf(reader: NumberReader, span: range) -> object:
    """The Number or the string at this place."""
    text = reader.source.text[span.start : span.stop]
    if text[0] != '"':
        number = reader.literal(text, span.start)
        if number is None:
            raise InputError(f"{reader.place(span.start)}: {quoted(text)} is not a JSON value")
        return number
    string = _string(reader.source, text, span.start)
    if "\\u" not in text:
        cell = read_cell(reader, text[1:-1], span.start + 1)
    else:  # an escaped ± or minus: pad it, so that the digits keep their places
        cell = read_cell(reader, _ESCAPE.sub(_unescaped, text[1:-1]), span.start + 1)
    return string if isinstance(cell, str) else cell


_ESCAPE = re.compile(r"\\u([0-9a-fA-F]{4})")


def _unescaped(match: re.Match[str]) -> str:
    return chr(int(match[1], 16)).ljust(6)


def _string(source: Source, text: str, start: int) -> str:
    try:
        return str(json.loads(text, strict=False))
    except ValueError:
        place = source.place(source.line_of(start))
        raise InputError(f"{place}: {quoted(text)} is not a JSON string") from None


def parse_spans(source: Source, leaf: Callable[[range], object]) -> object:
    """The document, with `leaf` of the place of each number and string."""
    parser = _Parser(source, leaf)
    try:
        values = [parser.value(0)]
        while parser.token.lastgroup:
            values.append(parser.value(0))
    except RecursionError:
        parser.fail("less deeply nested JSON")
    return values[0] if len(values) == 1 else values


class _Parser:
    def __init__(self, source: Source, leaf: Callable[[range], object]) -> None:
        self.source, self.leaf = source, leaf
        self.tokens = _TOKEN.finditer(source.text)
        self.token = next(self.tokens)

    def advance(self) -> None:
        self.token = next(self.tokens, self.token)

    @property
    def place(self) -> str:
        return self.source.place(self.source.line_of(self.token.start(self.token.lastgroup or 0)))

    def fail(self, expected: str) -> NoReturn:
        kind = self.token.lastgroup
        found = quoted(self.token[kind]) if kind else "the end of the file"
        raise InputError(f"{self.place}: this is not JSON: expected {expected}, found {found}")

    def value(self, depth: int) -> object:
        token = self.token
        if token.lastgroup in ("word", "string"):
            self.advance()
            word = token["word"]
            return (
                _WORDS[word] if word in _WORDS else self.leaf(range(*token.span(token.lastgroup)))
            )
        if token["mark"] not in ("[", "{"):
            self.fail("a value")
        if depth >= 8:
            limits.NESTING.check(depth + 1, self.place)
        closer = "]" if token["mark"] == "[" else "}"
        items: list[object] = []
        members: dict[str, object] = {}
        self.advance()
        while self.token["mark"] != closer:
            if closer == "]":
                items.append(self.value(depth + 1))
            else:
                key = self._key(members)
                members[key] = self.value(depth + 1)
            if self.token["mark"] == ",":
                self.advance()
            elif self.token["mark"] != closer:
                self.fail(f"',' or '{closer}'")
        self.advance()
        return items if closer == "]" else members

    def _key(self, members: dict[str, object]) -> str:
        text = self.token["string"]
        if text is None:
            self.fail("a key in double quotes")
        key = _string(self.source, text, self.token.end() - 1) if "\\" in text else text[1:-1]
        if key in members:
            raise InputError(f"{self.place}: the key {quoted(key)} appears twice")
        self.advance()
        if self.token["mark"] != ":":
            self.fail("':'")
        self.advance()
        return key

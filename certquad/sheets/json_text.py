"""JSON whose numbers keep their digits and their places."""

import json
import re
from collections.abc import Callable
from typing import Any

from certquad import limits
from certquad.errors import InputError, quoted
from certquad.sheets.cells import Cell, Text, is_damaged, read_cell
from certquad.sheets.literal import NumberReader
from certquad.sheets.source import LINE_END, Source

_BLANK = r"[\s\x1a\0]++|//[^\r\n]*+|/\*.*?(?:\*/|\Z)"
_STRING = r'"(?:[^"\\\r\n]++|\\.)*+"'
_TOKEN = re.compile(
    rf"""(?P<key>{_STRING})(?=(?:{_BLANK})*+:) | (?P<leaf>{_STRING}|[-+−.\w]++|"[^\r\n]*+)
    | (?P<open>[\[{{]) | (?P<close>[\]}}]) | ,(?=(?:{_BLANK})*+[\]}}]) | (?![ \r\n])(?:{_BLANK})""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\u([0-9a-fA-F]{4})")
_WORDS = {"true": "true", "false": "false", "null": ""}


def looks_like_json(source: Source) -> bool:
    """Whether its first characters or its name say that it is JSON."""
    start = re.match(r'\s*+(?:\{\s*+["}]|\[\s*+(?:[\[{"\]]|[-+.\w]++\s*+[,\]]))', source.text)
    return start is not None or source.name.lower().endswith((".json", ".jsonl", ".json.gz"))


def read_leaf(reader: NumberReader, span: range) -> Cell:
    """The cell at this place. A string that spells a number is one, and null is blank."""
    text = reader.source.text[span.start : span.stop]
    if text[0] != '"':
        if number := reader.literal(text, span.start):
            return number
        if text not in _WORDS and not is_damaged(text):
            raise InputError(f"{reader.place(span.start)}: {quoted(text)} is not a JSON value")
        return Text(_WORDS.get(text, text)).at(span.start, span.stop)
    # An escaped ± or minus is padded, so that the digits keep their places.
    inner = _ESCAPE.sub(lambda match: chr(int(match[1], 16)).ljust(6), text[1:-1])
    string, cell = _string(reader.source, span), read_cell(reader, inner, span.start + 1)
    return Text(string).at(span.start + 1, span.stop - 1) if isinstance(cell, str) else cell


def _string(source: Source, span: range) -> str:
    text = source.text[span.start : span.stop]
    try:
        return str(json.loads(text, strict=False))
    except ValueError:
        place = source.place(source.line_of(span.start))
        raise InputError(f"{place}: {quoted(text)} is not a JSON string") from None


def parse_spans(source: Source, leaf: Callable[[range], object]) -> object:
    """The document, with `leaf` of the place of each value that is no list or object.

    NaN, Infinity, comments and trailing commas are accepted, and one value a line is a list.
    """
    text, spans = _numbered(source)

    def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = {}
        for number, value in pairs:
            span = spans[int(number)]
            if (key := _string(source, span)) in found:
                place = source.place(source.line_of(span.start))
                raise InputError(f"{place}: the key {quoted(key)} appears twice")
            found[key] = value
        return found

    decoder = json.JSONDecoder(object_pairs_hook=members, parse_int=lambda n: leaf(spans[int(n)]))
    values: list[object] = []
    end, start = 0, re.compile(r"\S")
    try:
        while (match := start.search(text, end)) or not values:
            value, end = decoder.raw_decode(text, match.start() if match else end)
            values.append(value)
    except json.JSONDecodeError as error:
        place = source.place(len(LINE_END.findall(text, 0, error.pos)) + 1)
        raise InputError(f"{place}: this is not JSON: {error.msg.lower()}") from None
    except RecursionError:
        raise InputError(f"{source.place(1)}: the JSON is nested too deeply") from None
    return values[0] if len(values) == 1 else values


def _numbered(source: Source) -> tuple[str, list[range]]:
    """Strict JSON on the same lines, with each key and leaf as its index in a list of places."""
    spans: list[range] = []
    depth = 0

    def strict(token: re.Match[str]) -> str:
        nonlocal depth
        kind = token.lastgroup
        if kind in ("key", "leaf"):
            spans.append(range(*token.span()))
            return f'"{len(spans) - 1}"' if kind == "key" else f"{len(spans) - 1} "
        depth += (kind == "open") - (kind == "close")
        if kind == "open" and depth > 8:
            limits.NESTING.check(depth, source.place(source.line_of(token.start())))
        return token[0] if kind else " " + "\n" * len(LINE_END.findall(token[0]))

    return _TOKEN.sub(strict, source.text), spans

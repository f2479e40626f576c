"""The rule files of Burkardt, of Tasmanian and of quadraturerules.org."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from pathlib import Path

from certquad.auditor.source.document import Array, Document, Unread
from certquad.errors import InputError, printable, quoted
from certquad.sheets.bounds import AUDITED_SIZE
from certquad.sheets.cells import is_damaged, number_in, read_cell
from certquad.sheets.delimited import Delimited
from certquad.sheets.literal import NumberReader
from certquad.sheets.number import Number
from certquad.sheets.source import Source, load_source

_TRIPLE = re.compile(r"(.*_)([xwr])(\.\w+)", re.IGNORECASE)
_TASMANIAN = re.compile(r"\s*+description:(?P<text>[^\r\n]*+)\s++levels:")
_RULE_HEAD = re.compile(r"\s*+--\s++((?:\w++:[^\r\n]*+\s++)++)--")
_WORD = re.compile(r"[^\s|\x1a]++")
_INFINITE = 10**30


def triple_of(path: str) -> list[Path]:
    """The files stem_x, stem_w and, if it is there, stem_r, when the path is one of them."""
    match = _TRIPLE.fullmatch(Path(path).name)
    if match is None:
        return []
    letters = "xwr" if match[2].islower() else "XWR"
    x, w, r = (Path(path).with_name(match[1] + letter + match[3]) for letter in letters)
    return [file for file in (x, w, r) if file.is_file()] if x.is_file() and w.is_file() else []


def read_triple(named: Source, paths: list[Path]) -> Document:
    """The rule in Burkardt's files of nodes, weights and region, one of which is `named`."""
    is_named = [path.name == Path(named.name).name for path in paths]
    sources = [
        named if own else load_source(p, AUDITED_SIZE)
        for p, own in zip(paths, is_named, strict=True)
    ]
    x, w, *ends = map(_numbers, sources)
    ordered = (named, *(source for source in sources if source is not named))
    if not x or len(x) != len(w):
        reason = f"{len(x)} nodes, but {len(w)} weights in {printable(paths[1].name)}"
        has_dimensions = bool(w) and len(x) > len(w) and len(x) % len(w) == 0
        reason += "; only rules in one dimension are audited" * has_dimensions
        return Document((), (Unread(sources[0], 1, reason, "", not has_dimensions),), ordered)
    interval = (_end(ends[0][0]), _end(ends[0][1])) if ends and len(ends[0]) == 2 else None
    nodes = Array(paths[0].name, x, (), "node", 0, interval=interval)
    return Document(
        (nodes, replace(nodes, name=paths[1].name, numbers=w, role="weight")), (), ordered
    )


def _numbers(source: Source) -> tuple[Number, ...]:
    if not source.encoding:
        from certquad.auditor.source.printed.structured import read_numpy

        return tuple(n for array in read_numpy(source).arrays for n in array.numbers)
    text = Delimited(source)
    numbers: list[Number] = []
    for row in map(text.row, range(1, text.line_count + 1)):
        cells = (c for c in row.cells if c and (numbers or isinstance(c, Number) or is_damaged(c)))
        numbers += [number_in(cell, source, row.line) for cell in cells]
    return tuple(numbers)


def _end(number: Number) -> Fraction | None:
    """Infinity is written as 1e30, or as the double nearest to that."""
    return number.value if number.finite and 2 * abs(number.value) < _INFINITE else None


def is_tasmanian(source: Source) -> bool:
    """Whether it begins as Tasmanian's custom rules do."""
    return _TASMANIAN.match(source.text) is not None


def read_tasmanian(source: Source) -> Document:
    """A count of levels, each level's point count and degree, and then its weights and nodes."""
    head = _TASMANIAN.match(source.text)
    words = _words(source, head.end() if head else 0)

    def take(count: int, what: str) -> list[Number]:
        found = [*islice(words, min(count, len(source.text)))]
        if len(found) < count:
            raise InputError(f"{printable(source.name)}: the file ends within {what}")
        return found

    def counts(count: int, what: str) -> list[int]:
        found = take(count, what)
        if bad := next((n for n in found if n.form != "integer" or not 0 <= n.value < 10**9), None):
            raise InputError(f"{bad.place}: expected a count in {what}, found {quoted(bad.text)}")
        return [int(number.value) for number in found]

    stated = counts(2 * counts(1, "the number of levels")[0], "the list of levels")
    arrays = []
    for level, (size, degree) in enumerate(zip(stated[::2], stated[1::2], strict=True)):
        pairs = tuple(take(2 * size, f"level {level}"))
        context = head["text"].strip() if head else ""
        scope = (f"level {level}",)
        weights = Array(
            "weights", pairs[::2], scope, "weight", level, context, size, degree or None
        )
        arrays += [weights, replace(weights, name="nodes", numbers=pairs[1::2], role="node")]
    extra = [Unread(source, n.line, "numbers after the last level") for n in islice(words, 1)]
    return Document(tuple(array for array in arrays if array.numbers), tuple(extra), (source,))


def _words(source: Source, start: int) -> Iterator[Number]:
    reader = NumberReader(source)
    for word in _WORD.finditer(source.text, start):
        yield number_in(read_cell(reader, word[0], word.start()), source, 0)


def is_barycentric(source: Source) -> bool:
    """Whether it begins as the files of quadraturerules.org do."""
    head = _RULE_HEAD.match(source.text)
    return head is not None and "domain:" in head[1]


def read_barycentric(source: Source) -> Document:
    """Rows `1-x x | w` on [0, 1]. Each coordinate makes a rule, so both are audited."""
    head = _RULE_HEAD.match(source.text)
    numbers = tuple(_words(source, head.end() if head else 0))
    context = head[1].strip() if head else ""
    is_interval = re.search(r"domain:\s*interval\b", context) is not None
    if not is_interval or len(numbers) % 3 or not numbers:
        reason = "only rows of two coordinates and a weight, on an interval, are audited"
        return Document((), (Unread(source, 1, reason, is_damaged=is_interval),), (source,))
    nodes = Array("x", numbers[1::3], (), "node", 0, context, interval=(Fraction(0), Fraction(1)))
    mirrored = replace(nodes, name="1 - x", numbers=numbers[::3], role=None)
    weights = replace(nodes, name="weights", numbers=numbers[2::3], role="weight")
    return Document((mirrored, nodes, weights), (), (source,))

"""JSON and NumPy files in one form: dicts and sequences, whose leaves are read on demand."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar, overload

from certquad import limits
from certquad.errors import printable
from certquad.sheets.cells import Cell
from certquad.sheets.json_text import parse_spans, read_leaf
from certquad.sheets.literal import PLAIN_NUMBER, NumberReader, Ratio, plain_ratio
from certquad.sheets.numpy_files import Stored, load_arrays
from certquad.sheets.source import Source
from certquad.sheets.values import exact_ratio

Item = TypeVar("Item")

INTERVAL_KEYS = ("support", "interval", "domain")
"""The members that give end points, and so hold no column."""


class Lazy(Sequence[Item], Generic[Item]):
    """Items that are made when they are asked for, so that a long file is never held parsed."""

    def __init__(self, count: int, make: Callable[[int], Item]) -> None:
        self._indices, self._make = range(count), make

    def __len__(self) -> int:
        return len(self._indices)

    def __iter__(self) -> Iterator[Item]:
        return map(self._make, self._indices)

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Item]: ...
    def __getitem__(self, index: int | slice) -> Item | Sequence[Item]:
        if isinstance(index, slice):
            return [self._make(i) for i in self._indices[index]]
        return self._make(self._indices[index])


@dataclass(frozen=True)
class Tree:
    """Whatever in `root` is neither a dict nor a branch is a leaf, which the functions read."""

    root: Any
    cell: Callable[[Any], Cell]
    quick: Callable[[Any], Ratio | None]
    """The value, where it can be had without making a Number."""
    line: Callable[[Any], int]


def is_branch(node: object) -> bool:
    """Whether it is a list of a tree."""
    return type(node) in (list, Lazy)


def json_tree(source: Source) -> Tree:
    """Its leaves are the spans of the text. null is a blank cell."""
    reader = NumberReader(source)

    def quick(span: range) -> Ratio | None:
        match = PLAIN_NUMBER.fullmatch(source.text, span.start, span.stop)
        return match and plain_ratio(match[0])

    root = parse_spans(source, lambda span: span)
    return Tree(root, partial(read_leaf, reader), quick, lambda span: source.line_of(span.start))


def numpy_tree(
    source: Source, size: limits.Limit = limits.FILE_SIZE, entries: limits.Limit | None = None
) -> tuple[Tree, list[Stored]]:
    """The arrays by their names, and apart from them those that hold no real numbers."""
    arrays = [each for each in load_arrays(source, size) if each.array.ndim and each.array.size]
    if entries:
        entries.check(sum(each.array.size for each in arrays), printable(source.name))

    def node(stored: Stored, index: tuple[int, ...]) -> Any:
        count = stored.array.shape[len(index)]
        if len(index) + 1 == stored.array.ndim:
            return Lazy(count, lambda i: (stored, (*index, i)))
        return Lazy(count, lambda i: node(stored, (*index, i)))

    tree = Tree(
        {each.name: node(each, ()) for each in arrays if each.readable},
        cell=lambda leaf: leaf[0].cell(leaf[1]),
        quick=lambda leaf: exact_ratio(leaf[0].array.item(leaf[1])),
        line=lambda leaf: leaf[1][0] + 1,
    )
    return tree, [each for each in arrays if not each.readable]

"""Nested lists as arrays: whether a matrix holds them in its rows or in its columns."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, dropwhile

from certquad.auditor.source.document import Array, Role, Unread
from certquad.auditor.source.headings import role_of
from certquad.auditor.source.usual import LONGEST_POINT, USUAL_MASSES
from certquad.errors import printable
from certquad.sheets.assumption import Assumption
from certquad.sheets.number import ZERO, Number, approx, is_rounded
from certquad.sheets.source import Source

_TWO_ENTRIES = re.compile(r"[\w.)]\s++[-+]\S")  # a difference, if it is a lost comma
_DECIMALS = re.compile(r"\.\w?[0-9]")
_COUNTS = re.compile(r"index|level|order|degree|size|count|shape", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Gap:
    """An entry in source code whose value is not known. With no text, it is never set."""

    start: int
    end: int


@dataclass(slots=True)
class Nest:
    """A list of numbers and of lists. None is an entry that is neither."""

    items: list["Number | Nest | Gap | None"]
    keys: Sequence[str] = ()
    is_record: bool = False

    @property
    def numbers(self) -> list[Number]:
        """Those of its items that are numbers."""
        return [item for item in self.items if isinstance(item, Number)]

    @property
    def is_flat(self) -> bool:
        """Whether it holds no lists."""
        return not any(isinstance(item, Nest) for item in self.items)

    def key(self, at: int) -> str:
        """The key of an item, which may be empty. One that was appended has none."""
        return self.keys[at] if at < len(self.keys) else ""


@dataclass
class Shapes:
    """Collects arrays from nests. Where `keys_tell`, a key such as "weights" is a role."""

    source: Source
    keys_tell: bool = False
    context: str = ""
    room: tuple[int, ...] = ()
    arrays: list[Array] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    opaque: list[str] = field(default_factory=list)
    assumptions: dict[Number, tuple[Assumption, ...]] = field(default_factory=dict)
    """What was assumed in reading each entry. An array gets those of its entries."""
    _groups: Iterator[int] = field(default_factory=count)

    def add(
        self, nest: Nest, name: str, scope: tuple[str, ...], by_points: bool | None = None
    ) -> None:
        """`by_points` says how the neighbours of this nest are laid out."""
        while len(nest.items) == 1 and isinstance(nest.items[0], Nest) and not nest.key(0):
            only = nest.items[0]
            if only.is_flat and (only.is_record or only.keys or by_points):
                break
            nest = only
        nest = _without_padding(_as_records(nest))
        if nest.is_flat:
            is_call = nest.is_record and sum(map(is_rounded, nest.numbers)) < 3
            if not is_call and not any(map(_is_word, nest.keys)):
                self._add_flat(nest.items, name, scope)
        elif (rows := _matrix(nest)) and _has_points_in_rows(rows, by_points):
            self._add_columns(rows, name, scope)
        else:
            self._add_parts(nest, name, scope)

    def _add_parts(self, nest: Nest, name: str, scope: tuple[str, ...]) -> None:
        nest = _as_dictionary(nest)
        parts = [(at, item) for at, item in enumerate(nest.items) if isinstance(item, Nest)]
        shapes = [(len(rows), len(rows[0].items)) for _, p in parts if (rows := _matrix(p))]
        votes = sum((height > 2 == width) - (width > 2 == height) for height, width in shapes)
        is_pair = len(_matrix(nest)) == 2  # one rule's nodes and weights, and not two sizes
        for at, part in parts:
            key = nest.key(at)
            if _is_word(key):
                self.add(part, key, (*scope, name) if name else scope)
            else:
                is_apart = (key and not is_pair) or not part.is_flat
                inner = (*scope, key or str(at)) if is_apart else scope
                self.add(part, f"{name}[{key or at}]", inner, votes > 0 if votes else None)

    def _add_columns(self, rows: list[Nest], name: str, scope: tuple[str, ...]) -> None:
        columns = [[row.items[i] for row in rows] for i in range(len(rows[0].items))]
        found = {i: c for i, c in enumerate(columns) if any(isinstance(x, Number) for x in c)}
        labels = [i for i, column in found.items() if _is_label(column, rows[0].key(i))]
        is_numbered = len(found) == 2 and _are_numbered_nodes(rows)
        for i in labels[: max(len(found) - 2, is_numbered)]:
            del found[i]
        numbers = [item for column in found.values() for item in column if isinstance(item, Number)]
        is_full = is_numbered or (len(numbers) == len(columns) * len(rows) and len(found) > 1)
        has_own = any(n.value.denominator > 1 and not n.refers_to for n in numbers)
        if not (is_full or any(map(is_rounded, numbers)) or (has_own and len(found) > 1)):
            return  # calls that happen to have constant arguments
        group = next(self._groups)
        for i, column in found.items():
            key = rows[0].key(i)
            if _is_word(key):
                self._add_flat(column, key, (*scope, name) if name else scope, group)
            else:
                self._add_flat(
                    column, f"{name}[:,{i}]" if name else f"column {i + 1}", scope, group
                )

    def _add_flat(
        self, items: Sequence[object], name: str, scope: tuple[str, ...], group: int | None = None
    ) -> None:
        numbers = tuple(item for item in items if isinstance(item, Number))
        has_gaps = 2 * len(numbers) > len(items) and any(n.value.denominator > 1 for n in numbers)
        entries = [item for item in items if isinstance(item, Number | Gap)]
        is_read = len(entries if has_gaps else numbers) == len(items)
        if is_read and not all(map(_is_misprint, numbers)):
            numbers = tuple(self._filled(x) if isinstance(x, Gap) else x for x in entries)
            role = role_of(name) if self.keys_tell and "[" not in name else None
            found = {a.kind: a for n in numbers[::-1] for a in self.assumptions.get(n, ())[::-1]}
            array = Array(name or "list", numbers, scope, role, group, self.context, room=self.room)
            self.arrays.append(replace(array, assumptions=tuple(found.values())))
        elif sum(is_rounded(n) and not n.refers_to for n in numbers) > 1:
            at = next(at for at, item in enumerate(items, 1) if not isinstance(item, Number))
            reason = f"entry {at} is neither a number nor a closed form of known numbers"
            self.unread.append(Unread(self.source, numbers[0].line, reason, name))
        elif len(entries) > 1:
            self.opaque.append(name)

    def _filled(self, gap: Gap) -> Number:
        """A NaN, with the assumption that it is not followed."""
        source, line = self.source, self.source.line_of(gap.start)
        text = source.text[gap.start : gap.end]
        number = Number(text, ZERO, "nan", ZERO, 0, line, gap.start, gap.end, source)
        why = (
            f"{quoted_code(text)} is not followed" if text else "an entry before this is never set"
        )
        self.assumptions[number] = (Assumption("not followed", why, line),)
        return number


def quoted_code(text: str) -> str:
    """A stretch of code on one line, shortened for a message."""
    text = text if len(text) < 400 else text[:200] + text[-200:]
    text = re.sub(r"([0-9]{4})[0-9]{4,}", r"\1...", " ".join(text.split()))
    return printable(f"`{text if len(text) <= 60 else text[:30] + ' ... ' + text[-25:]}`")


def _as_records(nest: Nest) -> Nest:
    """In Julia and MATLAB, a list with one record on each line is a matrix of one column."""
    rows = [row.items for row in nest.items if isinstance(row, Nest) and len(row.items) == 1]
    are_records = all(isinstance(row[0], Nest) and row[0].is_record for row in rows)
    is_column = len(rows) == len(nest.items) > 1 and are_records and not nest.keys
    return Nest([row[0] for row in rows]) if is_column else nest


def _without_padding(nest: Nest) -> Nest:
    """The matrix without a count before its points, or the NaNs that fill rows of three lengths."""
    rest = [*dropwhile(lambda x: isinstance(x, Number) and x.form == "integer", nest.items)]
    if len(nest.items) > len(rest) > 1 and all(isinstance(x, Nest) and x.is_record for x in rest):
        return Nest(rest)  # Rule(5, Point(x, w), Point(x, w))

    def is_padding(item: object) -> bool:
        return isinstance(item, Number) and item.form == "nan" and not _is_misprint(item)

    rows = [replace(r, items=[*dropwhile(is_padding, r.items[::-1])][::-1]) for r in _matrix(nest)]
    return replace(nest, items=[*rows]) if len({len(row.items) for row in rows}) > 2 else nest


def _as_dictionary(nest: Nest) -> Nest:
    """{{2, rule}, {3, rule}} fills a map."""
    keys: list[str] = []
    values: list[Number | Nest | Gap | None] = []
    for pair in nest.items:
        match pair:
            case Nest(items=[Number(form="integer") as key, Nest() as value]):
                keys.append(key.text)
                values.append(value)
            case _:
                return nest
    return Nest(values, keys)


def _is_misprint(number: Number) -> bool:
    """Whether it is the NaN that stands for a damaged literal."""
    return number.form == "nan" and _DECIMALS.search(number.text) is not None


def _is_word(key: str) -> bool:
    return key[:1].isalpha() or key[:1] == "_"


def _matrix(nest: Nest) -> list[Nest]:
    """The rows, if there are only rows of numbers, all of one length."""
    rows = [item for item in nest.items if isinstance(item, Nest) and item.is_flat]
    if len(rows) != len(nest.items) or any(map(_is_word, nest.keys)):
        return []
    shapes = {(len(row.items), *filter(None, row.keys)) for row in rows}
    return rows if len(shapes) == 1 and rows[0].items else []


def _is_label(column: Sequence[object], key: str) -> bool:
    """An index, a count or a precision."""
    counts = all(isinstance(x, Number) and x.form == "integer" and x.value >= 0 for x in column)
    return counts and role_of(key) is None


def _are_numbered_nodes(rows: list[Nest]) -> bool:
    """Whether each is an index and a node. Weights at 0, 1, 2 would repeat, as Simpson's do."""
    if len(rows) < 2 or any(len(row.numbers) != 2 for row in rows):
        return False
    indices, nodes = zip(*(row.numbers for row in rows), strict=True)
    counts = [n.value - i for i, n in enumerate(indices) if n.form == "integer"]
    is_counted = len(counts) == len(rows) and set(counts) in ({0}, {1})
    is_distinct = len({n.value for n in nodes}) == len(rows)
    return is_counted and is_distinct and all(n.form != "integer" or not n.value for n in nodes)


def _has_points_in_rows(rows: list[Nest], neighbours: bool | None) -> bool:
    height, width = len(rows), len(rows[0].items)
    if any(row.is_record or any(map(_is_word, row.keys)) for row in rows):
        return True
    if _are_numbered_nodes(rows):
        return True
    table = [[approx(n) if n.finite else math.nan for n in row.numbers] for row in rows]
    if width > LONGEST_POINT or any(len(row) < width for row in table):
        return width <= LONGEST_POINT and height > 2
    if width == 1:
        return height > 2 or (height == 2 and abs(table[0][0]) == abs(table[1][0]))
    is_on_an_axis = width > 2 and all(row[1] == 0 != row[-1] for row in table)  # x, 0, 0, w
    if is_on_an_axis and (height > 2 or (height == 2 and table[0][0] != -table[0][-1])):
        return True
    if height == width == 2:
        return neighbours if neighbours is not None else _square_has_points(table)
    if height == 1:
        return bool(neighbours)
    if all(row.numbers[0].form == "integer" for row in rows) and width > 2:
        first = [row[0] for row in table]
        if height > 2 and first == [first[0] + i for i in range(height)]:
            return True
    is_padded = table[0][-1] == table[1][-1] == 0 and table[-1][-1] != 0 and table[0][1] == 0
    return height > width and not is_padded


def _square_has_points(table: list[list[float]]) -> bool:
    """Whether [[a, b], [c, d]] is two points, rather than two nodes and then their weights."""
    (a, b), (c, d) = table

    def likeness(nodes: tuple[float, float], weights: tuple[float, float]) -> int:
        if min(weights) <= 0 or nodes[0] == nodes[1]:
            return -1
        u, v = weights
        sums = (u + v, 2 * u + v, u + 2 * v, 2 * (u + v))
        has_mass = any(math.isclose(s, mass, rel_tol=1e-3) for s in sums for mass in USUAL_MASSES)
        return (u == v) + (nodes[0] == -nodes[1] or nodes[0] == 0) + has_mass

    return likeness((a, c), (b, d)) >= max(likeness((a, b), (c, d)), 0)


def _suggested_role(array: Array) -> Role | None:
    return next(filter(None, map(role_of, (array.name, *array.scope[::-1][:3]))), None)


def _family(array: Array) -> object:
    """What the columns of a matrix share, or its rows."""
    is_row = array.name.endswith("]") and all(abs(n.value) < 4 for n in array.numbers)
    scope = [part for part in array.scope if f"[{part}]" not in array.name]
    return (array.name.partition("[")[0], *scope) if is_row or "[:," in array.name else None


def without_integer_arrays(arrays: Sequence[Array]) -> list[Array]:
    """Whole numbers are sizes and indices, but for [-1, 0, 1] or [1, 1] beside their partner."""

    def is_whole(array: Array) -> bool:
        return all(number.form == "integer" for number in array.numbers)

    families = {_family(array) for array in arrays if not is_whole(array)} - {None}
    roles = {(array.scope, array.role) for array in arrays}
    names = {array.name for array in arrays if not is_whole(array)}

    def is_kept(at: int, array: Array) -> bool:
        if not is_whole(array):
            return True
        if _COUNTS.search(array.name):
            return False
        if _family(array) in families:
            return True
        if array.role is None and {(array.scope, "node"), (array.scope, "weight")} <= roles:
            return False  # its scope has a whole rule without it
        role = _suggested_role(array)
        is_small = all(abs(number.value) <= 2 for number in array.numbers)
        if is_small and array.name in names and len(array.numbers) <= 3:
            return True  # the first rules of a series
        near = arrays[max(at - 1, 0) : at + 2]
        return any(
            (role and _suggested_role(other) not in (None, role))
            or ((role or is_small) and other.scope == array.scope and not is_whole(other))
            for other in near
            if len(other.numbers) == len(array.numbers)
        )

    return [array for at, array in enumerate(arrays) if is_kept(at, array)]


def without_settings(arrays: Sequence[Array]) -> list[Array]:
    """`work(1) = 0.5` and `flags = [0.0, 1.0]` are no tables, but as part of a series or a pair."""

    def has_fractions(array: Array) -> bool:
        return len(array.numbers) > 1 and any(n.value.denominator > 1 for n in array.numbers)

    series = {array.name for array in arrays if has_fractions(array)}
    places = {(array.scope, len(array.numbers)) for array in arrays if has_fractions(array)}
    kept = [
        array
        for array in arrays
        if array.name in series
        or (array.scope, len(array.numbers)) in places
        or array.group is not None
        or array.name.endswith("]")
        or _suggested_role(array)
        or is_rounded(array.numbers[0])
        or array.numbers[0].radius
        or max(array.room, default=0) == len(array.numbers) + 1
        or any(_is_misprint(n) or _TWO_ENTRIES.search(n.text) for n in array.numbers)
    ]
    return kept or [array for array in arrays if len(array.numbers) > 1]

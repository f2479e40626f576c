"""The arrays of JSON and NumPy files. A cell that should hold a number and does not is a NaN."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from certquad.auditor.source.document import Array, Document, Unread
from certquad.auditor.source.printed.columns import is_sparse
from certquad.auditor.source.shapes import Nest, Shapes, without_integer_arrays
from certquad.errors import printable
from certquad.sheets.bounds import AUDITED_SIZE, ENTRIES
from certquad.sheets.cells import Cell, Text, number_in
from certquad.sheets.number import Number
from certquad.sheets.source import Source
from certquad.sheets.trees import INTERVAL_KEYS, Tree, is_branch, json_tree, numpy_tree

Node = Cell | dict[Any, "Node"]
"""The keys of a list are its positions."""


def read_json(source: Source) -> Document:
    """The arrays of numbers at any depth, named by their keys."""
    tree = json_tree(source)
    return Document(*_arrays(source, {"": _read(tree, tree.root)}), (source,))


def read_numpy(source: Source) -> Document:
    """The arrays of an .npy or .npz file. Those of other types than real are listed as unread."""
    tree, others = numpy_tree(source, AUDITED_SIZE, ENTRIES)
    named = {k: _read(tree, v) for k, v in tree.root.items() if k.lower() not in INTERVAL_KEYS}
    arrays, unread = _arrays(source, named)
    for each in others:
        reason = f"its type is {printable(str(each.array.dtype))}, not real numbers"
        unread += (Unread(source, 1, reason, each.name),)
    return Document(tuple(map(_counted, arrays)), unread, (source,))


def _arrays(source: Source, named: dict[str, Node]) -> tuple[tuple[Array, ...], tuple[Unread, ...]]:
    shapes = Shapes(source, keys_tell=True)
    for name, node in named.items():
        if isinstance(node, dict):
            shapes.add(_nest(node, source), name, ())
    return tuple(without_integer_arrays(shapes.arrays)), tuple(shapes.unread)


def _read(tree: Tree, node: Any) -> Node:
    if isinstance(node, dict):
        return {k: _read(tree, v) for k, v in node.items() if k.lower() not in INTERVAL_KEYS}
    if is_branch(node):
        return {at: _read(tree, item) for at, item in enumerate(node)}
    return tree.cell(node)


def _is_full(cells: Iterable[Node], length: int) -> bool:
    """Whether so many cells were all meant to be numbers."""
    filled = sum(isinstance(cell, Number) for cell in cells)
    return filled > 0 and not is_sparse(filled, length)


def _nest(node: dict[Any, Node], source: Source, full: Collection[Any] | None = None) -> Nest:
    """`full` are the keys at which its matrix has numbers, if it is a row of one."""
    is_list = 0 in node
    rows = [item for item in node.values() if isinstance(item, dict)]
    if full is None:
        full = node if is_list and not rows and _is_full(node.values(), len(node)) else ()
    keys = _keys_of_matrix(rows) if is_list and len(rows) == len(node) else ()
    inner = {key for key in keys if _is_full((row.get(key, "") for row in rows), len(rows))}
    nest = Nest([], () if is_list else [*node])
    for key, item in node.items():
        if isinstance(item, dict):
            item = _fitted(item, keys) if keys else item
            nest.items.append(_nest(item, source, inner if keys else None))
        else:
            nest.items.append(
                number_in(item, source, 1) if key in full or isinstance(item, Number) else None
            )
    return nest


def _keys_of_matrix(rows: list[dict[Any, Node]]) -> tuple[Any, ...]:
    """The keys of rows of cells, if all have the same, or all but one that differs by a cell."""
    if len(rows) < 2 or any(isinstance(cell, dict) for row in rows for cell in row.values()):
        return ()
    (keys, _), *odd = Counter(map(tuple, rows)).most_common()
    if not odd:
        return keys
    # The nodes of the first few rules are lists of different lengths too.
    may_grow = 0 in keys and len(rows) < 4 and rows == sorted(rows, key=len)
    is_near = len(odd) == odd[0][1] == len({*keys} ^ {*odd[0][0]}) == 1
    return keys if is_near and len(rows) > 2 and len(keys) > 1 and not may_grow else ()


def _fitted(row: dict[Any, Node], keys: tuple[Any, ...]) -> dict[Any, Node]:
    """The row with blanks for what it lacks. In an odd list, any cell may be in the wrong place."""
    if tuple(row) == keys:
        return row
    start = next((cell.start for cell in row.values() if isinstance(cell, Number | Text)), 0)
    kept = {} if 0 in keys else row
    return {key: kept.get(key, Text().at(start, start)) for key in keys}


def _counted(array: Array) -> Array:
    """With no lines to name, an entry's place is its row in the table."""
    numbers = tuple(replace(number, line=row) for row, number in enumerate(array.numbers, 1))
    return replace(array, numbers=numbers)

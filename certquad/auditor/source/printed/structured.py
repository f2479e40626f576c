"""The arrays of JSON and NumPy files."""

from dataclasses import replace
from typing import Any

from certquad.auditor.source.document import Array, Document, Unread
from certquad.auditor.source.shapes import Nest, Shapes, without_integer_arrays
from certquad.errors import printable
from certquad.sheets.bounds import AUDITED_SIZE, ENTRIES
from certquad.sheets.json_text import INTERVAL_KEYS, parse_json
from certquad.sheets.number import Number
from certquad.sheets.source import Source


def read_json(source: Source) -> Document:
    """The arrays of numbers at any depth, named by their keys."""
    shapes = Shapes(source, keys_tell=True)
    if isinstance(nest := _nest(parse_json(source)), Nest):
        shapes.add(nest, "", ())
    return _document(shapes)


def _nest(value: object) -> Number | Nest | None:
    if isinstance(value, list):
        return Nest([*map(_nest, value)])
    if isinstance(value, dict):
        members = {key: item for key, item in value.items() if key.lower() not in INTERVAL_KEYS}
        return Nest([*map(_nest, members.values())], [*members])
    return value if isinstance(value, Number) else None


def read_numpy(source: Source) -> Document:
    """The arrays of an .npy or .npz file. Those of other types than real are listed as unread."""
    from certquad.sheets.numpy_files import load_arrays

    shapes = Shapes(source, keys_tell=True)
    stored = [
        each for each in load_arrays(source, AUDITED_SIZE) if each.array.ndim and each.array.size
    ]
    ENTRIES.check(sum(each.array.size for each in stored), printable(source.name))
    for each in stored:
        if not each.readable:
            reason = f"its type is {printable(str(each.array.dtype))}, not real numbers"
            shapes.unread.append(Unread(source, 1, reason, each.name))
        elif each.name.lower() not in INTERVAL_KEYS:
            shapes.add(_stored_nest(each, ()), each.name, ())
    arrays = [_counted(array) for array in shapes.arrays]
    return _document(replace(shapes, arrays=arrays))


def _stored_nest(stored: Any, index: tuple[int, ...]) -> Nest:
    places = [(*index, i) for i in range(stored.array.shape[len(index)])]
    if len(index) + 1 < stored.array.ndim:
        return Nest([_stored_nest(stored, place) for place in places])
    cells = (stored.cell(place, 0) for place in places)
    return Nest([cell if isinstance(cell, Number) else None for cell in cells])


def _counted(array: Array) -> Array:
    """With no lines to name, an entry's place is its row in the table."""
    numbers = tuple(replace(number, line=row) for row, number in enumerate(array.numbers, 1))
    return replace(array, numbers=numbers)


def _document(shapes: Shapes) -> Document:
    arrays = without_integer_arrays(shapes.arrays)
    return Document(tuple(arrays), tuple(shapes.unread), (shapes.source,))

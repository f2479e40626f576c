"""The arrays of a source file."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from certquad.errors import InputError, printable
from certquad.reading import terms
from certquad.reading.code.blocks import Program
from certquad.reading.code.fortran import Fortran
from certquad.reading.code.fortran_lines import statements_text
from certquad.reading.code.languages import FORTRAN_FIXED, Language
from certquad.reading.code.memory import Memory
from certquad.reading.code.values import Index, Listing, Scope, Unknown, Value, Variable
from certquad.reading.document import Document
from certquad.reading.literal import NumberReader
from certquad.reading.number import Number
from certquad.reading.shapes import (
    Nest,
    Shapes,
    without_integer_arrays,
    without_settings,
)
from certquad.reading.source import Source
from certquad.reading.syntax import Token, parse_tree
from certquad.reading.terms import Term

_NUMBERED = re.compile(r"(.*?[^\W\d])([0-9]{1,3})_?")
_CONTEXT_LINES = 30


def read_program(source: Source, language: Language) -> Document:
    reader = NumberReader(source, code=True)
    memory = Memory(reader, language.first_index)
    is_fortran = language.blocks == "fortran"
    text = source.text
    remarks: list[Token] = []
    if is_fortran:
        text, remarks = statements_text(source, fixed=language is FORTRAN_FIXED)
    tokens, comments = parse_tree(language.tokens, text, reader.place, lines_close=is_fortran)
    shapes = Shapes(source)
    try:
        (Fortran if is_fortran else Program)(memory, language, text).walk(tokens)
        for variable in sorted([*memory.variables, *_numbered(memory)], key=lambda v: v.start):
            listing = variable.nested or _listing(variable)
            if not variable.is_copy and isinstance(nest := _nest(listing, variable, reader), Nest):
                shapes.context = _context(source, remarks or comments, variable.start)
                shapes.add(nest, variable.name, variable.scope.path)
    except RecursionError:
        raise InputError(f"{printable(source.name)}: a formula is nested too deeply") from None
    arrays = without_integer_arrays(without_settings(shapes.arrays))
    return Document(tuple(arrays), tuple(shapes.unread), (source,))


def _numbered(memory: Memory) -> Iterator[Variable]:
    """Constants x1, x2, x3 that are in no array make one."""
    used = {
        cell.anchor.origin
        for variable in memory.variables
        for cell in _terms(variable.nested or Listing([*variable.cells.values()]))
        if cell.anchor
    }
    arrays: dict[tuple[str, Scope], Variable] = {}
    for name, scope, term in memory.constants:
        if (match := _NUMBERED.fullmatch(name)) and term.anchor not in used:
            array = arrays.setdefault((match[1], scope), Variable(match[1], scope, term.start))
            array.cells[(int(match[2]),)] = term
    return (array for array in arrays.values() if len(array.cells) > 1)


def _terms(listing: Listing) -> Iterator[Term]:
    for item in listing.items:
        if isinstance(item, Term):
            yield item
        elif isinstance(item, Listing):
            yield from _terms(item)


def _listing(variable: Variable) -> Listing:
    """The cells in order. With several indices, a list for each run of the one that varies."""
    cells = variable.cells
    if all(len(index) == 1 for index in cells):
        if variable.zero and cells and max(cells)[0] - min(cells)[0] == len(cells):
            hole = next(a[0] + 1 for a, b in pairwise(sorted(cells)) if b[0] - a[0] > 1)
            cells = {**cells, (hole,): variable.zero}
        return Listing([cells[index] for index in sorted(cells)])
    moves = Counter(
        axes[0]
        for before, after in pairwise(cells)
        if len(axes := [k for k, (i, j) in enumerate(zip(before, after, strict=False)) if i != j])
        == 1
    )
    axis = moves.most_common(1)[0][0] if moves else 0
    runs: dict[Index, list[Value]] = defaultdict(list)
    for index in sorted(cells):
        runs[index[:axis] + index[axis + 1 :]].append(cells[index])
    keys = [",".join(map(str, key)) for key in runs]
    return Listing([Listing(run) for run in runs.values()], keys if len(runs) > 1 else ())


def _nest(value: Value, variable: Variable, reader: NumberReader) -> Number | Nest | None:
    if isinstance(value, Term):
        number = terms.number_of(value, reader)
        return replace(number, single=False, stored_bits=24) if variable.is_single else number
    if isinstance(value, Unknown) and value.parts:
        value = value.parts[0] if len(value.parts) == 1 else Listing([*value.parts])
    if not isinstance(value, Listing) or value.borrowed:
        return None
    items = [_nest(item, variable, reader) for item in value.items]
    return Nest(items, value.keys, value.is_record)


def _context(source: Source, comments: Sequence[Token], start: int) -> str:
    """The comments just above a statement, and on its first line."""
    line = source.line_of(start)
    line_end = source.line_starts[line] if line < len(source.line_starts) else len(source.text)
    end = bisect_left(comments, line_end, key=lambda comment: comment.start)
    found = []
    for comment in reversed(comments[max(end - _CONTEXT_LINES, 0) : end]):
        if source.line_of(comment.end) < line - 2:
            break
        found.append(comment.text[:2000])
        line = source.line_of(comment.start) + 1
    return "\n".join(reversed(found))

"""From a file, or from arrays in memory, to a Document."""

from collections.abc import Iterable

from certquad.auditor.source.document import Array, Document
from certquad.auditor.source.formats import read_source
from certquad.auditor.source.printed.rule_files import read_triple, triple_of
from certquad.files import PathLike
from certquad.sheets.bounds import AUDITED_SIZE
from certquad.sheets.source import load_source
from certquad.sheets.values import to_numbers


def read_document(path: PathLike) -> Document:
    """The arrays in a file, or in standard input for "-". There may be none."""
    source = load_source(path, AUDITED_SIZE)
    triple = triple_of(source.name)
    return read_triple(source, triple) if triple else read_source(source)


def document_from_arrays(nodes: Iterable[object], weights: Iterable[object]) -> Document:
    """Two arrays, "nodes" and "weights", of floats, strings, Fractions, Decimals or mpf."""
    x, w = tuple(to_numbers(nodes, "nodes")), tuple(to_numbers(weights, "weights"))
    group = 0 if len(x) == len(w) else None
    arrays = Array("nodes", x, (), "node", group), Array("weights", w, (), "weight", group)
    return Document(tuple(array for array in arrays if array.numbers))

"""From a file, or from arrays in memory, to a Document."""

from collections.abc import Iterable

from certquad.auditor.document import Document
from certquad.files import PathLike


def read_document(path: PathLike) -> Document:
    """The arrays in a file, or in standard input for "-". There may be none."""
    raise NotImplementedError


def document_from_arrays(nodes: Iterable[object], weights: Iterable[object]) -> Document:
    """Two arrays, "nodes" and "weights", of floats, strings, Fractions, Decimals or mpf."""
    raise NotImplementedError

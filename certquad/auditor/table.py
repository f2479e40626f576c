"""A table: nodes paired with weights, as a file prints them."""

from dataclasses import dataclass

from certquad.auditor.document import Array
from certquad.reading.number import Number


@dataclass(frozen=True, eq=False)
class Table:
    """The rows in the order of the file. A half table is not mirrored."""

    nodes: tuple[Number, ...]
    weights: tuple[Number, ...]
    name: str = ""
    arrays: tuple[Array, ...] = ()
    """The arrays that the rows come from, nodes first."""

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def line(self) -> int:
        """Where the weights begin. Nodes are often shared between tables, weights seldom."""
        return self.weights[0].line

    @property
    def stated_degree(self) -> int | None:
        return next((a.degree for a in self._whole_arrays() if a.degree), None)

    @property
    def stated_size(self) -> int | None:
        return next((a.size for a in self._whole_arrays() if a.size), None)

    def _whole_arrays(self) -> list[Array]:
        """What a file says of an array does not hold for a part of it."""
        return [array for array in self.arrays if len(array.numbers) == len(self)]


@dataclass(frozen=True)
class Skipped:
    """Numbers that look like a table and were not audited."""

    name: str
    line: int
    reason: str

"""A table: nodes paired with weights, as a file prints them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

from certquad.auditor.source.document import Array
from certquad.errors import printable
from certquad.sheets.assumption import Assumption
from certquad.sheets.number import Form, Number


@dataclass(frozen=True, eq=False)
class Table:
    """The rows in the order of the file. A half table is not mirrored.

    An entry that the file does not print has an empty `text`: a centre node that is understood
    has the value 0, and an entry that one of the arrays lacks is a NaN.
    """

    nodes: tuple[Number, ...]
    weights: tuple[Number, ...]
    name: str = ""
    arrays: tuple[Array, ...] = ()
    """The arrays that the rows come from, nodes first."""
    layout: tuple[str, ...] = ()
    """What was assumed to make rows of the arrays, where that is not plain."""
    padding: int = 0
    """How many rows of zeros were left out."""
    has_angles: bool = False
    """Whether each node is the cosine of its entry."""
    is_stated: bool = False
    """Whether the user, or the headings of its columns, say that it is a table."""
    is_named: bool = False
    """Whether names or places make its arrays a pair, whatever they hold."""
    alone: Literal["node", "weight"] | None = None
    """The one column that the file has, if the other is nowhere."""

    @classmethod
    def of(cls, nodes: Array, weights: Array) -> "Table":
        """The table of two arrays. If their lengths differ, a column must still be replaced."""
        names = ", ".join(dict.fromkeys((nodes.name, weights.name)))
        shared = [part for part in weights.scope if part in nodes.scope] or weights.scope
        scope = " / ".join(part for part in shared if f"[{part}]" not in names)
        name = f"{scope}: {names}" if scope else names
        is_stated = (nodes.role, weights.role) == ("node", "weight")
        return cls(nodes.numbers, weights.numbers, name, (nodes, weights), is_stated=is_stated)

    def __len__(self) -> int:
        return len(self.nodes)

    def rows(self, kept: Iterable[int]) -> "Table":
        """The table of these rows alone."""
        rows = list(kept)
        nodes, weights = (tuple(column[i] for i in rows) for column in (self.nodes, self.weights))
        return replace(self, nodes=nodes, weights=weights)

    @cached_property
    def line(self) -> int:
        """Where the weights begin. Nodes are often shared between tables, weights seldom."""
        return self.weights[0].line

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        """All that was taken on trust, in reading its arrays and in laying it out."""
        read = (assumption for array in self.arrays for assumption in array.assumptions)
        laid_out = (Assumption("layout", text, self.line) for text in self.layout)
        return tuple(dict.fromkeys((*read, *laid_out)))

    @property
    def stated_degree(self) -> int | None:
        """The degree of exactness that the file gives it."""
        return next((a.degree for a in self._whole_arrays() if a.degree), None)

    @property
    def stated_size(self) -> int | None:
        """The number of points that the file gives it."""
        return next((a.size for a in self._whole_arrays() if a.size), None)

    @property
    def room(self) -> set[int]:
        """Its rows with those of padding, and each length in the declarations of its arrays."""
        return {len(self) + self.padding, *(n for array in self.arrays for n in array.room)}

    def _whole_arrays(self) -> list[Array]:
        """What a file says of an array does not hold for a part of it."""
        return [array for array in self.arrays if len(array.numbers) == len(self)]


def unprinted(beside: Number, *, is_zero: bool) -> Number:
    """An entry that the file does not print: an understood 0, or a gap."""
    form: Form = "integer" if is_zero else "nan"
    return Number("", Fraction(0), form, line=beside.line, source=beside.source)


@dataclass(frozen=True)
class Skipped:
    """Numbers that look like a table and were not audited."""

    name: str
    line: int
    reason: str
    suspect: bool = False
    """Whether they stand where a rule should. Then the audit cannot pass."""

    def __str__(self) -> str:
        return printable(f"line {self.line}: {self.name}{': ' * bool(self.name)}{self.reason}")

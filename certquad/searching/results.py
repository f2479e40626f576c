"""What `search` and `extension_map` return."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, overload

from certquad import files
from certquad.certificate.encoding import write_support
from certquad.moments.weight import WeightFunction
from certquad.numerics.rationals import fraction_text
from certquad.publish import figures
from certquad.searching import pictures
from certquad.searching.outcomes import Cell, FoundTower, Undecided

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class _Survey:
    weight: WeightFunction
    fixed_nodes: tuple[Fraction, ...]
    undecided: tuple[Undecided, ...]
    """The candidates that have no verdict. Nothing was tried on top of them."""

    @property
    def complete(self) -> bool:
        """Whether every candidate in the range is decided."""
        return not self.undecided

    @property
    def title(self) -> str:
        """The weight function with its support and any fixed nodes."""
        fixed = ", ".join(map(fraction_text, self.fixed_nodes))
        named = f"{self.weight.label} on {self.weight.support}"
        return f"{named}, with fixed nodes {fixed}" if fixed else named

    def _document(self, **fields: Any) -> dict[str, Any]:
        return {
            "weight": self.weight.label,
            "support": write_support(self.weight.support),
            "notes": list(self.weight.notes),
            "fixed_nodes": [fraction_text(x) for x in self.fixed_nodes],
            **fields,
            "undecided": [candidate.to_dict() for candidate in self.undecided],
            "complete": self.complete,
        }


@dataclass(frozen=True, repr=False, eq=False)
class SearchResult(_Survey, Sequence[FoundTower]):
    """The towers of a search, each before those that grow from it. It is a sequence of them."""

    towers: tuple[FoundTower, ...]
    refuted: int
    """How many steps are proved to fail."""
    trunks: tuple[FoundTower, ...]
    """The lower levels of the towers, where `best_for_degree` leaves them out of the list."""

    def __len__(self) -> int:
        return len(self.towers)

    @overload
    def __getitem__(self, index: int) -> FoundTower: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[FoundTower]: ...
    def __getitem__(self, index: int | slice) -> FoundTower | Sequence[FoundTower]:
        return self.towers[index]

    def to_dict(self) -> dict[str, Any]:
        """The document that `certquad search --json` prints."""
        return self._document(towers=[tower.to_dict() for tower in self], refuted=self.refuted)

    def plot(self, path: files.PathLike | None = None) -> "Figure":
        """A picture of the tree of towers, saved as .png, .svg or .pdf if a path is given."""
        figures.check_picture(path)
        towers = [*self.trunks, *self.towers]
        return figures.saved(pictures.draw_tree(self.title, towers, len(self.undecided)), path)

    def __repr__(self) -> str:
        counts = f"{len(self)} towers, {len(self.undecided)} undecided"
        return f"<SearchResult of {self.weight.label!r}: {counts}>"


@dataclass(frozen=True, repr=False, eq=False)
class ExtensionMap(_Survey):
    """One step on each start. `map[n, p]` is a cell, and iterating gives all of them."""

    max_start: int
    max_add: int
    cells: Mapping[tuple[int, int], Cell]
    failed_starts: Mapping[int, str]
    """The starts that have no row, each with "undecided" or the reason why it fails."""

    def __getitem__(self, place: tuple[int, int]) -> Cell:
        return self.cells[place]

    def __iter__(self) -> Iterator[Cell]:
        return iter(self.cells.values())

    def __len__(self) -> int:
        return len(self.cells)

    def to_dict(self) -> dict[str, Any]:
        """The document that `certquad map --json` prints."""
        return self._document(
            max_start=self.max_start,
            max_add=self.max_add,
            cells=[cell.to_dict() for cell in self],
            failed_starts=[{"start": n, "outcome": why} for n, why in self.failed_starts.items()],
        )

    def plot(self, path: files.PathLike | None = None) -> "Figure":
        """A picture of the map, saved as .png, .svg or .pdf if a path is given."""
        figures.check_picture(path)
        starts = range(0 if self.fixed_nodes else 1, self.max_start + 1)
        figure = pictures.draw_map(self.title, self, starts, self.max_add, self.failed_starts)
        return figures.saved(figure, path)

    def __repr__(self) -> str:
        counts = f"{sum(cell.exists for cell in self)} of {len(self)} extensions exist"
        return f"<ExtensionMap of {self.weight.label!r}: {counts}>"

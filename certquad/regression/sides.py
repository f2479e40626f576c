"""One side of a comparison: what a certificate, a golden file or a table says."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from certquad.regression.values import Value


@dataclass(frozen=True, eq=False)
class Record:
    """What is known of one formula. The keys are those of a level in a golden file."""

    columns: dict[str, list[Value]]
    level: int | None = None
    """None for a table. The weights of a level are for mass 1."""
    name: str = ""
    degree_is_exact: bool = True

    @property
    def points(self) -> int:
        return len(self.columns.get("nodes") or self.columns.get("weights") or ())


@dataclass(frozen=True)
class Side:
    kind: Literal["certificate", "golden file", "file", "arrays"]
    name: str
    records: list[Record]
    mass: Value | None = None
    centre: Fraction | None = None
    refutation: tuple[int, str] | None = None
    unread: list[str] = field(default_factory=list)

    @property
    def has_levels(self) -> bool:
        return self.kind in ("certificate", "golden file")

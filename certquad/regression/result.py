"""What a comparison finds."""

from dataclasses import asdict, dataclass

from certquad.errors import printable
from certquad.regression.values import Status

_LISTED = 8


@dataclass(frozen=True)
class Drift:
    """One value that does not agree."""

    level: int | None
    """None if both sides are tables."""
    what: str
    """Such as "node", "weight", "G", "degree" or "points"."""
    entry: int | None
    """Counted from 1, with the nodes ascending; for G, from the constant term."""
    found: str
    golden: str
    table: str = ""
    line: int | None = None
    """The line of the table's file; of the golden one only if the other is no table."""
    is_proved: bool = True
    """False if there are too few digits to tell."""

    def __str__(self) -> str:
        place = f"level {self.level}" if self.level else self.table
        what = f"{self.what} {self.entry}" if self.entry else self.what
        line = f" (line {self.line})" if self.line else ""
        heading = f"{', '.join(filter(None, [place, what]))}{line}"
        lines = heading, f"  found   {self.found}", f"  golden  {self.golden}"
        return "\n".join(map(printable, lines))


@dataclass(frozen=True)
class Comparison:
    """True only if every value agrees. `drifts` is in the order of levels and entries."""

    status: Status
    summary: str
    drifts: tuple[Drift, ...] = ()
    values: int = 0
    """How many were compared."""
    notes: tuple[str, ...] = ()

    @property
    def exit_status(self) -> int:
        return {"agrees": 0, "drifted": 1, "undecided": 3}[self.status]

    def __bool__(self) -> bool:
        return self.status == "agrees"

    def __str__(self) -> str:
        lines = [f"{self.status}: {self.summary}", *map(str, self.drifts[:_LISTED])]
        if len(self.drifts) > _LISTED:
            lines.append(f"and {len(self.drifts) - _LISTED} more")
        return "\n".join([*lines, *self.notes])

    def to_dict(self) -> dict[str, object]:
        """The document that `certquad compare --json` prints."""
        return asdict(self)

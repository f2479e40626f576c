"""What a comparison finds."""

from dataclasses import asdict, dataclass, field

from certquad.errors import printable
from certquad.verifier.golden import Finding, Status

_LISTED = 8


@dataclass(frozen=True)
class Drift:
    """One value that does not agree."""

    level: int | None
    """None if both sides are tables."""
    what: str
    """Such as "node", "weight", "mass", "G", "degree" or "points"."""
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
    """How many were read and compared."""
    notes: tuple[str, ...] = ()
    digits: int | None = None
    """The significant digits that hold in every node and weight; None if none is inexact."""

    @property
    def exit_status(self) -> int:
        """That of `certquad compare`: 0 agrees, 1 drifted, 3 undecided."""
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


@dataclass
class Tally:
    """A comparison under way."""

    findings: list[Finding] = field(default_factory=list)
    """One for each value that was compared."""
    drifts: list[Drift] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    digitless: int = 0
    """The entries that agree, but are too small for their table's last place to show a digit."""
    underflows: int = 0
    """The entries that agree, but are floats too small to hold the digits asked for."""
    implied: int = 0
    """Of all these, the entries that were not read, such as the mirror images of a half table."""
    doubts: list[str] = field(default_factory=list)
    """Why a table that agrees as it was read may not be what its file or program holds."""

    @property
    def values(self) -> int:
        """How many values were read and compared."""
        return len(self.findings) + self.digitless + self.underflows - self.implied

    def add(self, other: "Tally") -> None:
        """Take in all that the other has."""
        self.findings += other.findings
        self.drifts += other.drifts
        self.notes += other.notes
        self.doubts += other.doubts
        self.digitless += other.digitless
        self.underflows += other.underflows
        self.implied += other.implied

"""What the checks have learnt of one table, from which its verdict follows."""

from dataclasses import dataclass, field

from certquad.auditor.identify.match import Match
from certquad.auditor.identify.setting import Setting
from certquad.auditor.identify.table import Table
from certquad.auditor.result import Finding


@dataclass
class Facts:
    """What the audit has learnt of one table."""

    table: Table
    match: Match | None = None
    """The formula that its entries were graded against."""
    findings: list[Finding] = field(default_factory=list)
    is_refuted: bool = False
    """Whether it is proved not to be the claimed rule, or not to have the degree that is meant."""
    is_noisy: bool = False
    """Whether it misses its degree only in its last digits."""
    questions: list[str] = field(default_factory=list)
    """Why it cannot pass even if no fault is found, each with the way to settle it."""
    omission: str = ""
    """Rows that it leaves out or halves, as code that handles them apart would."""
    notes: list[str] = field(default_factory=list)

    # What it is, for the report
    description: str = ""
    setting: Setting | None = None
    rule: str | None = None
    add: tuple[int, ...] | None = None
    points: int = 0
    degree: int | None = None
    digits: int | None = None
    is_half: bool = False

    def assumes(self, kind: str) -> bool:
        """Whether reading the table took an assumption of this kind."""
        return any(assumption.kind == kind for assumption in self.table.assumptions)

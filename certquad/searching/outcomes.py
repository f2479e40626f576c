"""What can become of a step: a tower, a reason why there is none, or no verdict."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import Any

from certquad.certificate import Level, Reason

EXISTS, UNDECIDED = "exists", "undecided"
Add = tuple[int, ...]
"""The steps of a tower."""


def tower_text(add: Add) -> str:
    """The steps as `generate` takes them, such as 1,2,4."""
    return ",".join(map(str, add))


def spans_text(numbers: Iterable[int]) -> str:
    """Ascending numbers in the form 1-4,7,9."""
    runs = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    spans = ([number for _, number in run] for _, run in runs)
    return ",".join(f"{span[0]}-{span[-1]}" if span[1:] else str(span[0]) for span in spans)


@dataclass(frozen=True, order=True)
class FoundTower:
    """A tower that is proved to exist. The figures are those of its last level."""

    add: Add
    points: int
    degree: int
    """Only a lower bound unless `degree_is_exact`."""
    negative_weights: int = 0
    zero_weights: int = 0
    degree_is_exact: bool = True

    def topped_with(self, level: Level) -> "FoundTower":
        signs, exact = (level.negative_weights, level.zero_weights), level.first_missed is not None
        return FoundTower((*self.add, level.add), level.points, level.degree, *signs, exact)

    def to_dict(self) -> dict[str, Any]:
        """The JSON object. The two rare fields appear only when they have something to say."""
        fields = {**asdict(self), "add": list(self.add)}
        if not self.zero_weights:
            del fields["zero_weights"]
        if self.degree_is_exact:
            del fields["degree_is_exact"]
        return fields


@dataclass(frozen=True, order=True)
class Undecided:
    """A candidate whose last step is neither proved nor refuted."""

    add: Add
    reason: str

    def to_dict(self) -> dict[str, Any]:
        return {"add": list(self.add), "reason": self.reason}


Outcome = FoundTower | Reason | Undecided


@dataclass(frozen=True)
class Expansion:
    """The outcome of every step tried on one tower."""

    add: Add
    outcomes: dict[int, Outcome]

    def towers(self) -> Iterator[FoundTower]:
        return (found for found in self.outcomes.values() if isinstance(found, FoundTower))


@dataclass(frozen=True)
class Cell:
    """What becomes of the step `add` on the formula of the start `start`."""

    start: int
    add: int
    outcome: str
    """"exists", "undecided", or the reason why the step fails."""
    tower: FoundTower | None
    """Its points, degree and signs of weights, if it exists."""

    @classmethod
    def of(cls, start: int, add: int, outcome: Outcome) -> "Cell":
        if isinstance(outcome, FoundTower):
            return cls(start, add, EXISTS, outcome)
        return cls(start, add, outcome.value if isinstance(outcome, Reason) else UNDECIDED, None)

    @property
    def exists(self) -> bool:
        """Whether the extension is proved to exist."""
        return self.tower is not None

    def to_dict(self) -> dict[str, Any]:
        figures = self.tower.to_dict() if self.tower else {}
        figures.pop("add", None)
        place = {"start": self.start, "add": self.add}
        return {**place, "exists": self.exists, "outcome": self.outcome, **figures}

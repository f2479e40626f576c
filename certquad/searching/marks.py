"""The kinds of cell in a map, as the table and the picture show them."""

from typing import NamedTuple

from certquad.certificate import Reason
from certquad.searching.outcomes import UNDECIDED, Cell


class Mark(NamedTuple):
    """How one kind of cell is printed, drawn and explained."""

    letter: str
    colour: str
    meaning: str


POSITIVE = Mark("+", "#08519c", "exists, no negative weight")
NEGATIVE = Mark("-", "#e6550d", "exists, negative weights")
_OTHERS = {
    Reason.NON_REAL_NODES.value: Mark("c", "#d4d4d4", "non-real nodes"),
    Reason.NODES_OUTSIDE.value: Mark("o", "#f3dd8c", "nodes outside the support"),
    Reason.REPEATED_NODE.value: Mark("d", "#b8a6d9", "repeated node"),
    Reason.SHARED_NODE.value: Mark("s", "#8fcfb4", "shared node"),
    Reason.NO_SOLUTION.value: Mark(".", "#ffffff", "no solution"),
    Reason.REDUNDANT.value: Mark("r", "#e2eef8", "redundant"),
    UNDECIDED: Mark("?", "#000000", "undecided"),
}
MARKS = (POSITIVE, NEGATIVE, *_OTHERS.values())


def mark_of(cell: Cell) -> Mark:
    """The mark for the cell's outcome, and if it exists, for the signs of its weights."""
    if cell.tower is None:
        return _OTHERS[cell.outcome]
    return NEGATIVE if cell.tower.negative_weights else POSITIVE

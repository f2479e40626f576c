"""What a reader could not read exactly, and took on trust."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Assumption:
    """Something that had to be taken on trust to read an array or to lay out a table."""

    kind: Literal["wrapper", "later code", "layout", "not followed"]
    """wrapper       an unknown call around a number, such as `Real(0.77)`, keeps its value
    later code    the program changes the array afterwards, so it is judged as printed
    layout        the table is a half, is padded, or lists only new nodes
    not followed  a function, operator, cast, index or macro may give other values than those read
    """
    text: str
    """What was assumed, as a clause for people that names the construct."""
    line: int

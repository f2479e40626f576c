"""Turning whatever a user passed into a weight function."""

from collections.abc import Iterable
from typing import Any

from certquad.errors import InputError, quoted
from certquad.moments.families import parse_family
from certquad.moments.weight import Support, WeightFunction
from certquad.rationals import Rational

Ends = str | Iterable[Rational] | Support


def resolve_weight(weight: Any = None, *, interval: Ends | None = None) -> WeightFunction:
    """The weight function that a name or an object stands for."""
    if isinstance(weight, WeightFunction) and interval is None:
        return weight
    if isinstance(weight, str):
        return parse_family(weight, interval)
    raise InputError(f"{quoted(weight)} is not a weight function")


def weight_from_label(label: str, support: Support) -> WeightFunction | None:
    """The weight function that a certificate's label names, if the label alone defines it."""
    try:
        return parse_family(label, support)
    except InputError:
        return None

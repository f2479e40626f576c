"""Steps built in full, with nodes and weights, as `generate` builds them."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property, reduce

from certquad.certificate import Reason
from certquad.construct.tower import GUARD_DIGITS, LEAN_GUARD, Tower
from certquad.errors import InputError, UndecidedError
from certquad.searching.outcomes import FoundTower
from certquad.searching.request import Request


class Builder:
    """Grows steps on one tower. The trunk is its own, so the same steps give the same bytes."""

    def __init__(self, request: Request, tower: FoundTower, digits: int) -> None:
        self._request, self._tower, self._digits = request, tower, digits

    def grow(self, p: int) -> tuple[FoundTower | Reason, Tower]:
        """The outcome of a step and the tower that proves it; failing that, UndecidedError."""
        try:
            refinable = self._request.weight.is_refinable
            grown = self._trunk.grow(p) if refinable else self._grow_on_rounded_moments(p)
        except InputError as error:  # a limit, met on the way
            raise UndecidedError(str(error)) from None
        if grown.refutation is not None:
            return grown.refutation.reason, grown
        return self._tower.topped_with(grown.levels[-1]), grown

    @cached_property
    def _trunk(self) -> Tower:
        return self._new_trunk(self._digits, GUARD_DIGITS)

    def _new_trunk(self, digits: int, guard: int) -> Tower:
        ground = Tower.start(self._request.weight, digits, self._request.fixed_nodes)
        return reduce(Tower.grow, self._tower.add, replace(ground, guard=guard))

    def _grow_on_rounded_moments(self, p: int) -> Tower:
        """With the digits asked for, or else with as few as a certificate can have."""
        for digits in sorted({self._digits, 1}, reverse=True):
            with suppress(UndecidedError):
                return self._new_trunk(digits, LEAN_GUARD).grow(p)
        causes = ["the moments are too coarse", self._request.weight.advice]
        raise UndecidedError("; ".join(filter(None, causes)))

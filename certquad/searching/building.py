"""Steps built in full, with nodes and weights, as `generate` builds them."""

from dataclasses import replace

from certquad.certificate import Reason
from certquad.construct.tower import Tower
from certquad.errors import InputError, UndecidedError
from certquad.searching.outcomes import Add, FoundTower
from certquad.searching.request import Request

_LEAN_GUARD = 2


class Builder:
    """Grows steps on one tower. The trunk is its own, so the same steps give the same bytes."""

    def __init__(self, request: Request, tower: FoundTower, digits: int) -> None:
        self._weight, self._tower = request.weight, tower
        self._grounds = [Tower.start(request.weight, digits, request.fixed_nodes)]
        if not request.weight.is_refinable:  # rounded moments may prove the step with fewer digits
            lean = Tower.start(request.weight, 1, request.fixed_nodes)
            self._grounds.append(replace(lean, guard=_LEAN_GUARD))
        self._trunks: dict[int, Tower | str] = {}

    def grow(self, p: int) -> tuple[FoundTower | Reason, Tower]:
        """The outcome of a step and the tower that proves it; failing that, UndecidedError."""
        for i, ground in enumerate(self._grounds):
            if i not in self._trunks:
                self._trunks[i] = _grown(ground, self._tower.add)
            trunk = self._trunks[i]
            grown = trunk if isinstance(trunk, str) else _grown(trunk, (p,))
            if isinstance(grown, Tower):
                if grown.refutation is not None:
                    return grown.refutation.reason, grown
                return self._tower.topped_with(grown.levels[-1]), grown
        if self._weight.is_refinable:
            raise UndecidedError(grown)
        causes = ["the moments are too coarse", self._weight.advice]
        raise UndecidedError("; ".join(filter(None, causes)))


def _grown(tower: Tower, steps: Add) -> Tower | str:
    """The tower after the steps, or what stood in the way."""
    try:
        for p in steps:
            tower = tower.grow(p)
    except (InputError, UndecidedError) as error:
        return str(error)
    return tower

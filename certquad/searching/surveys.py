"""`search` and `extension_map`: from a request to its verdicts."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from certquad import files, limits
from certquad.limits import whole_number
from certquad.moments.resolve import resolve_weight
from certquad.numerics.rationals import Rational
from certquad.rules.request import parse_fixed_nodes
from certquad.searching.certifying import prepare_folder, write_certificates
from certquad.searching.exploring import explore
from certquad.searching.journal import Journal
from certquad.searching.outcomes import Cell, Expansion, FoundTower, Undecided
from certquad.searching.request import Request, parse_starts
from certquad.searching.results import ExtensionMap, SearchResult
from certquad.searching.screening import Screen
from certquad.workers.running import open_workers


def search(
    weight: Any = None,
    start: int | str | Iterable[int] = 1,
    max_add: int = 30,
    depth: int | None = None,
    *,
    fixed_nodes: str | Iterable[Rational] = (),
    positive: bool = False,
    best_for_degree: int | None = None,
    certificates: files.PathLike | None = None,
    verify: bool = True,
    jobs: int = 1,
    scheduler: str | None = None,
    resume: files.PathLike | None = None,
    **weight_options: Any,
) -> SearchResult:
    """Find every tower in a range. Each step is proved, refuted, or listed as undecided.

    weight, fixed_nodes, weight_options: as for `generate`.
    start: the first step: a number, a sequence, or text such as "1-10" or "1,3,7".
    max_add: the largest step after the start.
    depth: the most steps after the start; None for as many as there can be.
    positive: keep only the towers that have no negative weight at any level.
    best_for_degree: keep only the towers with the fewest points that reach this degree.
    certificates: a folder for a certificate of each tower and a refutation of each other step.
    verify: run the independent verifier on each of those files before it is written.
    jobs: the number of local processes.
    scheduler: the address of a Dask scheduler, in place of `jobs`.
    resume: a file that records the work, and from which the same request goes on.

    >>> [tower.add for tower in search("laguerre", max_add=4, depth=1)]
    [(1,), (1, 3), (1, 4)]
    """
    max_add = whole_number(max_add, "--max-add", 1)
    if depth is not None:
        depth = whole_number(depth, "--depth", 0)
    if best_for_degree is not None:
        best_for_degree = whole_number(best_for_degree, "--best-for-degree", 0)
    function = resolve_weight(weight, **weight_options)
    fixed = parse_fixed_nodes(fixed_nodes, function.support)
    starts = parse_starts(start, len(fixed))
    request = Request(function, fixed, starts, max_add, depth, bool(positive), best_for_degree)
    expansions, undecided = _survey(request, certificates, verify, jobs, scheduler, resume)

    outcomes = [outcome for expansion in expansions for outcome in expansion.outcomes.values()]
    towers = sorted(x for x in outcomes if isinstance(x, FoundTower) and request.keeps(x))
    refuted = sum(not isinstance(x, FoundTower | Undecided) for x in outcomes)
    trunks = []
    if best_for_degree is not None:
        best = [tower for tower in towers if request.is_goal(tower)]
        for tower in towers:
            if not (tower.degree_is_exact or request.is_goal(tower)):
                reason = f"it exists, but its degree is only proved to be at least {tower.degree}"
                undecided.append(Undecided(tower.add, reason))
        below = {tower.add[:level] for tower in best for level in range(len(tower.add))}
        towers, trunks = best, [tower for tower in towers if tower.add in below]
    return SearchResult(
        function, fixed, tuple(sorted(undecided)), tuple(towers), refuted, tuple(trunks)
    )


def extension_map(
    weight: Any = None,
    max_start: int = 10,
    max_add: int = 30,
    *,
    fixed_nodes: str | Iterable[Rational] = (),
    certificates: files.PathLike | None = None,
    verify: bool = True,
    jobs: int = 1,
    scheduler: str | None = None,
    resume: files.PathLike | None = None,
    **weight_options: Any,
) -> ExtensionMap:
    """Decide each step p up to `max_add` on each Gauss formula of up to `max_start` points.

    After fixed nodes, a start is the number of free nodes, from 0. The other arguments are those
    of `search`.

    >>> extension_map("laguerre", max_start=2, max_add=3)[1, 2].outcome
    'nodes outside the support'
    """
    max_start = whole_number(max_start, "--max-start", 1)
    max_add = whole_number(max_add, "--max-add", 1)
    limits.POINTS.check(max_start, "--max-start")
    function = resolve_weight(weight, **weight_options)
    fixed = parse_fixed_nodes(fixed_nodes, function.support)
    request = Request(function, fixed, tuple(range(0 if fixed else 1, max_start + 1)), max_add, 1)
    (ground, *rows), undecided = _survey(request, certificates, verify, jobs, scheduler, resume)

    cells = {
        (row.add[0], p): Cell.of(row.add[0], p, outcome)
        for row in rows
        for p, outcome in row.outcomes.items()
    }
    starts = (Cell.of(0, n, outcome) for n, outcome in ground.outcomes.items())
    failed = {start.add: start.outcome for start in starts if not start.exists}
    return ExtensionMap(
        function, fixed, tuple(sorted(undecided)), max_start, max_add, cells, failed
    )


def _survey(
    request: Request,
    certificates: files.PathLike | None,
    verify: bool,
    jobs: int,
    scheduler: str | None,
    resume: files.PathLike | None,
) -> tuple[list[Expansion], list[Undecided]]:
    """The expansions, that of the ground first, and all that is left undecided."""
    request.check()
    way_out = "with --resume the search goes on where it stopped"
    with open_workers(partial(Screen, request), jobs, scheduler, way_out) as workers:
        if certificates is not None:
            prepare_folder(certificates, resuming=resume is not None)
        journal = Journal(request, resume)
        grown = explore(request, workers, journal)
        expansions = [expansion for _, expansion in grown]
        outcomes = (outcome for expansion in expansions for outcome in expansion.outcomes.values())
        undecided = [outcome for outcome in outcomes if isinstance(outcome, Undecided)]
        if certificates is not None:
            undecided += write_certificates(grown, certificates, bool(verify), workers, journal)
    return expansions, undecided

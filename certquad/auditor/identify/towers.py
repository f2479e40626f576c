"""Finding the tower of a table that is no named rule: which of its nodes extend which."""

from collections import deque
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from certquad.auditor.identify.alignment import CLOSE
from certquad.auditor.identify.approx import ApproxExtender, Floats, gaps, nearest, to_float
from certquad.auditor.identify.candidate import Candidate
from certquad.auditor.identify.family import Family
from certquad.auditor.identify.rows import Rows
from certquad.auditor.identify.setting import Setting

_MOST_POINTS = 160
_MOST_STATES = 40
_MISSES = 2
"""How many nodes may be wrong: one entry of a half table stands for two."""
_FLOATS_FAIL = 40
"""From about this many points on, floats may fail to find the last step of a long tower."""


def of_table(rows: Rows, setting: Setting, fixed: tuple[Fraction, ...]) -> Iterator[Candidate]:
    """Towers whose nodes seem to be the table's, after the fixed nodes that are claimed."""
    t = rows.in_standard_position(setting)[0]
    starts = tuple(each for x in fixed if (each := setting.to_standard(x)) is not None)
    if 2 < len(t) <= min(_MOST_POINTS, len(np.unique(t)) + _MISSES) and len(starts) == len(fixed):
        slack = 2 * float(np.median(rows.dx)) / setting.approx_map[1]
        yield from _approx_towers(setting.family, t, slack, starts)


def _approx_towers(
    family: Family, t: Floats, slack: float, fixed: tuple[Fraction, ...]
) -> Iterator[Candidate]:
    """Towers whose nodes seem to be the ascending t, each known to within `slack`.

    The search is breadth first, from no nodes or from fixed ones, and follows each step whose new
    nodes are in the table. A step adds more nodes than the one before: else it has no solution.
    """
    n = len(t)
    reach = np.maximum(CLOSE * gaps(t), slack)
    queue = deque(
        (Candidate.tower(family, (), start), np.array([to_float(x) for x in start]), 0)
        for start in ([fixed] if fixed else _starts(family, t, reach))
    )
    seen: set[bytes] = set()
    unfinished = []
    for _ in range(_MOST_STATES):
        if not queue:
            break
        below, x, misses = queue.popleft()
        left = n - len(x)
        least = below.recipe.add[-1] + 1 if below.recipe.add else 1
        if left < least:
            continue
        extender = ApproxExtender(family.approx_recurrence, x, left)
        for p in (left, *range(least, (left + 1) // 2)):
            if below.centre is not None and len(x) % 2 and p % 2:
                continue
            step = Candidate.tower(family, (*below.recipe.add, p), below.recipe.fixed_nodes)
            new = extender.new_nodes(p)
            if new is not None:
                index = nearest(t, new)
                missed = misses + np.count_nonzero(np.abs(new - t[index]) > reach[index])
            if new is None or missed > min(_MISSES, n // 3):
                if p == left and n > _FLOATS_FAIL and len(below.recipe.add) > 1 and len(x) > 8:
                    unfinished.append(step)
            elif p == left:
                yield step
            else:
                nodes = np.sort(np.append(x, new))
                key = np.round(nodes / np.abs(t).max(), 7).__add__(0.0).tobytes()
                if key not in seen and gaps(nodes).min() > 1e-9 * np.abs(t).max():
                    seen.add(key)
                    entry = step, nodes, int(missed)
                    queue.append(entry) if missed else queue.appendleft(entry)
    yield from sorted(unfinished, key=lambda step: step.recipe.add[-1])[:1]


def _starts(family: Family, t: Floats, reach: Floats) -> list[tuple[Fraction, ...]]:
    """No fixed nodes, or the ends of the support that are nodes of the table."""
    ends = [
        end
        for end in (family.support.a, family.support.b)
        if end is not None and (np.abs(t - to_float(end)) <= reach).any()
    ]
    return list(dict.fromkeys([(), tuple(ends), *((end,) for end in ends)]))

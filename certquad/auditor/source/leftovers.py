"""Long decimals that no reader took, so that no table is passed over in silence."""

import re
from bisect import bisect_right
from collections.abc import Iterator

from certquad.auditor.source.document import Document, Unread
from certquad.sheets.source import Source

_LONG_DECIMAL = re.compile(r"[.,](?:[0-9]{7}|[0-9]{3,5}(?: |\\,)[0-9]{3,5}(?![.,]))")
_FEWEST, _WIDEST_GAP = 3, 2


def leftovers(document: Document, source: Source) -> Iterator[Unread]:
    """Each run of lines with several such numbers, unless the document has listed it already."""
    numbers = (n.origin for array in document.arrays for n in array.numbers)
    spans = sorted((n.start, n.end) for n in numbers if n.source is source)
    starts = [start for start, _ in spans]
    runs: list[list[int]] = []
    for match in _LONG_DECIMAL.finditer(source.text):
        digit = match.start() + 1  # a comma before it may only part two cells
        at = bisect_right(starts, digit)
        if not at or spans[at - 1][1] <= digit:
            line = source.line_of(match.start())
            if not runs or line - runs[-1][-1] > _WIDEST_GAP:
                runs.append([])
            runs[-1].append(line)
    listed = sorted(unread.line for unread in document.unread if unread.source is source)
    for run in runs:
        is_listed = bisect_right(listed, run[0] - 2) < bisect_right(listed, run[-1] + 1)
        if len(run) >= _FEWEST and not is_listed:
            lines = f"lines {run[0]} to {run[-1]}" if run[-1] > run[0] else "this line"
            reason = f"{len(run)} numbers on {lines} are in a comment, or in no array or column"
            yield Unread(source, run[0], reason)

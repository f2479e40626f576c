"""Half tables: their mirror images, and the signs that one is a whole table that was cut."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from statistics import median_low

from certquad.regression.result import Drift
from certquad.regression.sides import Rows

Half = tuple[Rows, int, Fraction]
"""A half table, the points of the whole formula, and its centre."""


def mirrored(half: Rows, points: int, centre: Fraction) -> Rows:
    """An ascending half from either side of the centre, with its mirror images."""
    images = (
        [x.mirrored(centre) for x in reversed(half.nodes)],
        [replace(w, is_read=False) for w in reversed(half.weights)],
    )
    columns = zip((half.nodes, half.weights), images, strict=True)
    if _is_upper(half, centre):
        nodes, weights = (image[: points - len(half)] + own for own, image in columns)
    else:
        nodes, weights = (own + image[points % 2 :] for own, image in columns)
    return replace(half, nodes=nodes, weights=weights)


def without_images(drifts: list[Drift], points: int) -> list[Drift]:
    """One fault in a half table is one drift, although it shows on both sides."""
    kept: dict[tuple[str, int], Drift] = {}
    for drift in drifts:
        entry = drift.entry or 0
        row = drift.what, min(entry, points + 1 - entry)
        if row not in kept or "mirror image" in kept[row].found:
            kept[row] = drift
    return [*kept.values()]


def doubts_on(halves: Sequence[Half], has_whole: bool) -> Iterator[str]:
    """A sentence for each half table of a file that may have been cut.

    has_whole: whether the file has whole tables too.
    """
    # Where many halves share one padded width, that fits one of them by chance.
    has_room = all(points in half.room for half, points, _ in halves)
    for half, points, centre in halves:
        signs = {
            "they are the lower ones": not _is_upper(half, centre),
            "there is room for just the others": has_room,
            f"its file says that it has {len(half)}": half.stated_size == len(half),
            "other tables in its file are whole": has_whole,
        }
        if sign := next((sign for sign, is_seen in signs.items() if is_seen), None):
            yield (
                f"{half.name} may have been cut: it has {len(half)} of {points} points, "
                f"and {sign}; if it is meant to be a half, give --half"
            )


def _is_upper(half: Rows, centre: Fraction) -> bool:
    """Whether a half table lies above the centre. One lost sign does not change the answer."""
    nodes = [x.centre for x in half.nodes]
    return median_low(nodes) + max(nodes) > 2 * centre

"""Finding which formula a table stands for: its rows may be in any order, or a half."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

from certquad.numerics.rounding import decimal_text
from certquad.regression.result import Drift
from certquad.regression.sides import Record, Side
from certquad.regression.tally import Tally, tally_records, with_weights_times
from certquad.regression.values import Tolerance, Value

Row = tuple[Value, Value]


@dataclass(frozen=True)
class Matcher:
    """Compares sides of which at least one is tables."""

    found: Side
    golden: Side
    tolerance: Tolerance
    normalize: bool

    def match_all(self, by_golden: bool) -> Tally:
        """Each record of one side must agree with one of the other side."""
        leading, other = (self.golden, self.found) if by_golden else (self.found, self.golden)
        free, total = [record for record in other.records if record.points], Tally()
        used = set()
        for record in sorted(leading.records, key=lambda record: record.points):
            named = [partner for partner in free if record.name and partner.name == record.name]
            pairs = [(x, record) if by_golden else (record, x) for x in named or free]
            tallies = [(self._best(*pair), pair) for pair in pairs if self._fit(*pair)]
            if not tallies:
                total.drifts += self._misfit(record, pairs, by_golden)
                continue
            tally, pair = min(tallies, key=lambda item: len(item[0].drifts))
            total.add(tally)
            used.add(pair[not by_golden])
            if not other.has_levels:  # or a sound copy would stand in for a faulty one
                free.remove(pair[not by_golden])
        unused = [record for record in other.records if record not in used]
        if unused and not total.drifts:
            names = ", ".join(str(record.level or record.name) for record in unused[:12])
            word = f"{'level' if other.has_levels else 'table'}{'s' * (len(unused) > 1)}"
            total.notes.append(f"Not compared: {word} {names} of {other.name}.")
        return total

    def _fit(self, found: Record, golden: Record) -> bool:
        pairs = (found, golden, self.found), (golden, found, self.golden)
        return found.points == golden.points or any(_may_be_half(*pair) for pair in pairs)

    def _best(self, found: Record, golden: Record) -> Tally:
        """In the order of rows that leaves the fewest drifts. Sorting would spread a wrong sign."""
        ours, theirs = [*self._readings(found, golden)], [*self._readings(golden, found)]
        best = self._tally(ours[0], theirs[0])
        for pair in [*product(ours[1:], theirs[:1]), *product(ours[:1], theirs[1:])]:
            if len(best.drifts) > 1:
                best = min(best, self._tally(*pair), key=lambda tally: len(tally.drifts))
        if found.points != golden.points:
            half = min(found, golden, key=lambda record: record.points)
            best.notes.append(f"Read as a half table: {half.name}.")
        return best

    def _tally(self, found: Record, golden: Record) -> Tally:
        is_level = found.level is not None
        side = self.found if is_level else self.golden
        mass = side.mass if side.has_levels else Value(Fraction(1))
        ratio = _ratio(golden, found) if is_level else _ratio(found, golden)
        factor = ratio if self.normalize or mass is None else mass

        def scaled(by: Value | None) -> Tally:
            if is_level:
                return tally_records(with_weights_times(found, by), golden, self.tolerance)
            return tally_records(found, with_weights_times(golden, by), self.tolerance)

        tally = scaled(factor)
        if mass is None and ratio and not self.normalize:
            tally.notes.append(f"The mass is not compared: {side.name} does not tell it.")
        is_all_off = 2 * sum(drift.what == "weight" for drift in tally.drifts) > found.points
        if is_all_off and ratio and mass and mass.centre and not scaled(ratio).drifts:
            times = ratio.centre / mass.centre
            text = decimal_text(1 / times if is_level else times, 10)
            if Fraction(text) != 1:
                tally.notes.append(
                    f"Every weight is {text} times the golden one; --normalize ignores the mass."
                )
        return tally

    def _readings(self, table: Record, other: Record) -> Iterator[Record]:
        """The table sorted, as it stands and reversed, each made whole if it is a half."""
        if table.level is not None:
            yield table
            return
        rows = list(zip(table.columns["nodes"], table.columns["weights"], strict=True))
        for order in (sorted(rows, key=lambda row: row[0].centre), rows, rows[::-1]):
            if table.points < other.points:
                order = _whole(order, other.points, self._centre(other))
            nodes, weights = zip(*order, strict=True)
            yield replace(table, columns={"nodes": [*nodes], "weights": [*weights]})

    def _centre(self, whole: Record) -> Fraction:
        side = self.found if whole in self.found.records else self.golden
        if side.centre is not None:
            return side.centre
        nodes = [x.centre for x in whole.columns["nodes"]]
        return ((min(nodes) + max(nodes)) / 2).limit_denominator(10_000)

    def _misfit(
        self, record: Record, pairs: Sequence[tuple[Record, Record]], by_golden: bool
    ) -> list[Drift]:
        """The count against the nearest one, and the first node at which they part."""
        if not pairs:
            counts = ("nothing", str(record.points))[:: 1 if by_golden else -1]
            return [Drift(record.level, "points", None, counts[0], counts[1], record.name)]
        found, golden = min(pairs, key=lambda pair: abs(pair[0].points - pair[1].points))
        count = min(found.points, golden.points)
        a, b = (
            replace(r, columns={"nodes": sorted(nodes, key=lambda x: x.centre)[:count]})
            for r in (found, golden)
            for nodes in [r.columns.get("nodes", [])]
        )
        parting = tally_records(a, b, self.tolerance).drifts[:1] if a.points == b.points else []
        level, name = golden.level or found.level, found.name or golden.name
        return [Drift(level, "points", None, str(found.points), str(golden.points), name), *parting]


def _may_be_half(table: Record, whole: Record, side: Side) -> bool:
    is_half_as_long = table.points == (whole.points + 1) // 2
    return side.kind == "file" and is_half_as_long and "nodes" in whole.columns


def _whole(half: list[Row], points: int, centre: Fraction) -> list[Row]:
    """The rows of an ascending half on either side of the centre, with their mirror images."""
    images = [(x.mirrored(centre), w) for x, w in reversed(half)]
    if half[len(half) // 2][0].centre > centre:
        return images[: points - len(half)] + half
    return half + images[points % 2 :]


def _ratio(numerators: Record, denominators: Record) -> Value | None:
    """The median ratio of the larger weights, which a faulty one does not disturb."""
    columns = (record.columns.get("weights", []) for record in (numerators, denominators))
    pairs = [
        (a, b) for a, b in zip(*columns, strict=False) if a.centre and abs(b.centre) > b.radius
    ]
    pairs.sort(key=lambda pair: -abs(pair[1].centre))
    ratios = [a.times(b.inverse()) for a, b in pairs[:5] if a.is_finite and b.is_finite]
    ratio = sorted(ratios, key=lambda x: x.centre)[len(ratios) // 2] if ratios else None
    return ratio if ratio and ratio.centre > 0 else None

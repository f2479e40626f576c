"""Tables against levels or other tables. Their rows may be in any order, or a half."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from statistics import median_low

from certquad.certificate.agreement import UNTOLD
from certquad.numerics.rounding import decimal_text
from certquad.regression.halves import doubts_on, mirrored, without_images
from certquad.regression.result import Drift, Tally
from certquad.regression.sides import Rows, Side
from certquad.regression.values import ONE, Tolerance, Value
from certquad.verifier.golden import Finding, digits_within

Pair = tuple[Rows, Rows]
"""The found rows and the golden ones."""
_RATIOS = 5
"""The factor between two columns of weights is the median of so many ratios."""
_NAMED = 12
"""A note names at most so many tables or levels."""
_FAR = 100
"""Nodes so many times their spread away from 0 lose digits as floats, and are shifted first."""


@dataclass(frozen=True)
class Matcher:
    """Compares sides of which at least one is tables."""

    found: Side
    golden: Side
    tolerance: Tolerance
    normalize: bool
    half: bool
    """Whether the user says that a table with half of the rows is meant to be a half."""
    as_printed: bool
    """Whether the user says to pass over the code that follows a table."""

    def match_all(self, by_golden: bool) -> Tally:
        """Each table or level of the golden side, or of the found one, must be in the other."""
        leading, other = (self.golden, self.found) if by_golden else (self.found, self.golden)
        partners, total = other.rows(), Tally()
        free, unused, matched = [*partners], [*partners], list[Pair]()
        for rows in sorted(leading.rows(), key=len):
            named = [partner for partner in free if rows.name and partner.name == rows.name]
            pairs = {x: (x, rows) if by_golden else (rows, x) for x in named or free}
            tallies = {x: self._tally(*pair) for x, pair in pairs.items() if self._fit(*pair)}
            if not tallies:
                total.drifts += _misfit(rows, [*pairs.values()], by_golden)
                continue
            partner = min(tallies, key=lambda x: len(tallies[x].drifts))
            total.add(tallies[partner])
            matched.append(pairs[partner])
            unused = [x for x in unused if x is not partner]
            if partner.level is None:  # or a sound copy would stand in for a faulty one
                free.remove(partner)
        if not self.half:
            total.doubts += self._doubts_on_halves(matched)
        if unused and not total.drifts:
            names = ", ".join(str(rows.level or rows.name) for rows in unused[:_NAMED])
            word = f"{'level' if other.values else 'table'}{'s' * (len(unused) > 1)}"
            total.notes.append(f"Not compared: {word} {names} of {other.name}.")
        return total

    def _doubts_on_halves(self, matched: Sequence[Pair]) -> Iterator[str]:
        pairs = [sorted(pair, key=len) for pair in matched]
        halves = [(a, len(b), self._centre(b)) for a, b in pairs if len(a) < len(b)]
        return doubts_on(halves, any(len(a) == len(b) > 1 for a, b in pairs))

    def _fit(self, found: Rows, golden: Rows) -> bool:
        cases = (found, golden, self.found), (golden, found, self.golden)
        return len(found) == len(golden) or any(
            side.kind == "file" and whole.nodes and len(half) == (len(whole) + 1) // 2
            for half, whole, side in cases
        )

    def _tally(self, found: Rows, golden: Rows) -> Tally:
        """In ascending order, or if that leaves more than one drift, as the audit aligns rows."""
        tally = self._with_mass(*self._whole(_ascending(found), _ascending(golden)))
        if len(tally.drifts) > 1:
            aligned = self._with_mass(*self._whole(*self._aligned(found, golden)))
            tally = min(tally, aligned, key=lambda each: len(each.drifts))
        if len(found) != len(golden):
            tally.notes.append(f"Read as a half table: {min(found, golden, key=len).name}.")
        if len(found) < len(golden):
            tally.drifts = without_images(tally.drifts, len(golden))
        if unread := found.unread or golden.unread:
            level, name = found.level or golden.level, found.name or golden.name
            tally.drifts = [Drift(level, "values", None, unread, "", name, is_proved=False)]
        if (later := found.later_code or golden.later_code) and self.as_printed:
            tally.notes.append(f"Taken as printed: {later}.")
        elif later:
            tally.drifts = [replace(drift, is_proved=False) for drift in tally.drifts]
            tally.doubts.append(f"{later}; compare what the program computes, or give --as-printed")
        return tally

    def _aligned(self, found: Rows, golden: Rows) -> Pair:
        """The pair with a table's rows in the order of the level's, or of the golden table's."""
        table, true = (golden, found) if found.level else (found, _ascending(golden))
        target = true
        if len(true) < len(table):
            target = mirrored(true, len(table), self._centre(table))
        elif len(table) < len(true):
            is_upper = median_low(x.centre for x in table.nodes) >= self._centre(true)
            start = len(true) - len(table) if is_upper else 0
            target = _picked(true, range(start, start + len(table)))
        index = _alignment(table, target) if target.nodes else range(len(table))
        table = _picked(table, sorted(range(len(table)), key=lambda row: index[row] or 0))
        return (true, table) if found.level else (table, true)

    def _whole(self, found: Rows, golden: Rows) -> Pair:
        if len(found) < len(golden):
            return mirrored(found, len(golden), self._centre(golden)), golden
        if len(golden) < len(found):
            return found, mirrored(golden, len(found), self._centre(found))
        return found, golden

    def _centre(self, whole: Rows) -> Fraction:
        """A certificate's centre, or else the simple fraction midway between the outer nodes."""
        centre = self.golden.centre if self.found.centre is None else self.found.centre
        if centre is not None:
            return centre
        nodes = [x.centre for x in whole.nodes]
        return ((min(nodes) + max(nodes)) / 2).limit_denominator(10_000)

    def _with_mass(self, found: Rows, golden: Rows) -> Tally:
        """The weights of the level, or else of the golden table, are scaled to meet the others."""
        values = self.found.values or self.golden.values
        mass = Value.of(values.mass) if values and values.mass else ONE
        ratio = _ratio(golden, found) if found.level else _ratio(found, golden)

        def scaled(factor: Value) -> Tally:
            if found.level:
                return self._entries(_times(found, factor), golden)
            return self._entries(found, _times(golden, factor))

        def best_scaled(factor: Value) -> Tally:
            """One exact factor proves agreement, and only the whole interval proves a drift."""
            tally = scaled(Value(factor.centre))
            return scaled(factor) if tally.drifts else tally

        if self.normalize and ratio:
            return best_scaled(ratio)
        tally = scaled(mass)
        if not ratio or 2 * sum(drift.what == "weight" for drift in tally.drifts) <= len(found):
            return tally
        shapes = best_scaled(ratio)
        if values and not values.mass:
            total = decimal_text(ratio.centre, 10)
            texts = (UNTOLD, total) if found.level else (total, UNTOLD)
            level = found.level or golden.level
            shapes.drifts.append(Drift(level, "mass", None, *texts, is_proved=False))
            return shapes
        if not shapes.drifts and mass.centre:
            times = mass.centre / ratio.centre if found.level else ratio.centre / mass.centre
            if Fraction(text := decimal_text(times, 10)) != 1:
                advice = "--normalize ignores the mass"
                tally.notes.append(f"Every weight is {text} times the golden one; {advice}.")
        return tally

    def _entries(self, found: Rows, golden: Rows) -> Tally:
        tally, level, table = Tally(), golden.level or found.level, found.name or golden.name
        columns = ("node", found.nodes, golden.nodes), ("weight", found.weights, golden.weights)
        for what, ours, theirs in columns:
            scale = max((abs(x.centre) for x in theirs), default=Fraction(0)) or Fraction(1)
            for i, (a, b) in enumerate(zip(ours, theirs, strict=False), 1):
                status, digits = self.tolerance.judge(a, b, scale)
                tally.implied += not a.is_read
                if status != "agrees" and self.tolerance.underflows(a, b):
                    tally.underflows += 1
                    continue
                if status == "agrees" and digits == 0:
                    if _is_below_last_place(a, b, scale):
                        tally.digitless += 1
                        continue
                    status = "undecided"
                tally.findings.append(Finding(status, level or 0, f"{what}s", i, "", "", digits))
                if status != "agrees":
                    texts, line = (a.text(b), b.text(a)), b.line if a.line is None else a.line
                    is_proved = status == "drifted"
                    tally.drifts.append(Drift(level, what, i, *texts, table, line, is_proved))
        return tally


def _is_below_last_place(a: Value, b: Value, scale: Fraction) -> bool:
    """Whether no digit was compared only because a table prints its small entries as 0.0000."""
    allowance, blur = max(a.allowance, b.allowance), a.proved_radius + b.proved_radius
    is_near = 2 * blur < allowance and abs(a.centre - b.centre) <= allowance + blur
    return is_near and digits_within(scale, allowance) > 0


def _picked(rows: Rows, order: Sequence[int]) -> Rows:
    nodes, weights = ([xs[i] for i in order] if xs else [] for xs in (rows.nodes, rows.weights))
    return replace(rows, nodes=nodes, weights=weights)


def _ascending(rows: Rows) -> Rows:
    if rows.level:
        return rows
    return _picked(rows, sorted(range(len(rows)), key=lambda i: rows.nodes[i].centre))


def _times(rows: Rows, factor: Value) -> Rows:
    return replace(rows, weights=[w.times(factor) for w in rows.weights])


def _ratio(numerators: Rows, denominators: Rows) -> Value | None:
    """The median ratio of the largest weights, which a faulty one does not disturb."""
    pairs = [
        (a, b)
        for a, b in zip(numerators.weights, denominators.weights, strict=False)
        if a.is_finite and b.is_finite and a.centre and abs(b.centre) > b.radius
    ]
    pairs.sort(key=lambda pair: -abs(pair[1].centre))
    ratios = sorted((a.times(b.inverse()) for a, b in pairs[:_RATIOS]), key=lambda x: x.centre)
    ratio = ratios[len(ratios) // 2] if ratios else None
    return ratio if ratio and ratio.centre > 0 else None


def _alignment(table: Rows, true: Rows) -> Sequence[int | None]:
    """For each row of the table, the index of its ascending true row; None for one too many."""
    import numpy as np

    from certquad.auditor.identify import alignment
    from certquad.auditor.identify.approx import to_float

    low, high = true.nodes[0].centre, true.nodes[-1].centre
    origin = low if _FAR * (high - low) < abs(low) else Fraction(0)
    span = max(abs(low - origin), abs(high - origin)) or Fraction(1)

    def floats(column: Sequence[Value], origin: Fraction, unit: Fraction) -> np.ndarray:
        centres = [to_float((x.centre - origin) / unit) if x.is_finite else np.nan for x in column]
        return np.array([centres, [to_float(x.radius / unit) for x in column]])

    def in_floats(rows: Rows) -> alignment.Rows:
        """Weights are in units of their median, so that a wrong mass does not disturb the order."""
        weights = rows.weights if true.weights else [ONE] * len(rows)
        x, dx = floats(rows.nodes, origin, span)
        w, dw = floats(weights, Fraction(0), median_low(abs(w.centre) for w in weights) or span)
        return alignment.Rows(x, w, dx, dw)

    with np.errstate(all="ignore"):
        return alignment.align(in_floats(table), in_floats(true), to_float(-origin / span)).index


def _misfit(rows: Rows, pairs: Sequence[Pair], by_golden: bool) -> list[Drift]:
    """The count against the nearest one, and the row that is missing or too many if it is one."""
    if not pairs:
        counts = ("nothing", str(len(rows))) if by_golden else (str(len(rows)), "nothing")
        return [Drift(rows.level, "points", None, *counts, rows.name)]
    found, golden = map(_ascending, min(pairs, key=lambda pair: abs(len(pair[0]) - len(pair[1]))))
    level, name = golden.level or found.level, found.name or golden.name
    drifts = [Drift(level, "points", None, str(len(found)), str(len(golden)), name)]
    short, long = sorted((found, golden), key=len)
    if len(long) - len(short) == 1 and short.nodes and long.nodes and short.weights:
        lone = min(set(range(len(long))) - set(_alignment(short, long)))
        node = long.nodes[lone]
        texts = ("nothing", node.text(node)) if long is golden else (node.text(node), "nothing")
        drifts.append(Drift(level, "node", lone + 1, *texts, name, node.line))
    return drifts

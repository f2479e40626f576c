"""Holding one record against another, value by value."""

from dataclasses import dataclass, field
from fractions import Fraction

from certquad.regression.result import Drift
from certquad.regression.sides import Record
from certquad.regression.values import Tolerance, Value, digits_within, judge_by_own_digits

_ENTRIES = {"nodes": "node", "weights": "weight"}
_KEYS = ("add", "points", *_ENTRIES, "index", "degree", "G", "resultant", "discriminant")


@dataclass
class Tally:
    drifts: list[Drift] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    values: int = 0
    digits: list[int] = field(default_factory=list)
    """For each node and weight that is not exact on both sides, the digits that were compared."""

    def add(self, other: "Tally") -> None:
        self.drifts += other.drifts
        self.notes += other.notes
        self.values += other.values
        self.digits += other.digits


def tally_records(found: Record, golden: Record, tolerance: Tolerance) -> Tally:
    """Whatever both have. After a count that differs, the entries cannot be paired."""
    tally, level, table = Tally(), golden.level or found.level, found.name or golden.name
    for key in (key for key in _KEYS if key in found.columns and key in golden.columns):
        ours, theirs = found.columns[key], golden.columns[key]
        if len(ours) != len(theirs):
            what = "points" if key != "G" else "coefficients of G"
            tally.drifts.append(Drift(level, what, None, str(len(ours)), str(len(theirs)), table))
            break
        scale = max((abs(x.centre) for x in theirs), default=None) or Fraction(1)
        for i, (a, b) in enumerate(zip(ours, theirs, strict=True), 1):
            tally.values += 1
            status = tolerance.judge(a, b, scale) if key in _ENTRIES else judge_by_own_digits(a, b)
            if key == "degree" and not (found if a.centre < b.centre else golden).degree_is_exact:
                continue  # the smaller one is only a lower bound
            if status != "agrees":
                entry = i if key in (*_ENTRIES, "index", "G") else None
                texts, line = (a.text(b), b.text(a)), b.line if a.line is None else a.line
                what, is_proved = _ENTRIES.get(key, key), status == "drifted"
                tally.drifts.append(Drift(level, what, entry, *texts, table, line, is_proved))
            elif key in _ENTRIES and (radius := max(a.radius, b.radius)) and a.centre and b.centre:
                tally.digits.append(digits_within(b.centre, radius))
        if tally.drifts and key in ("add", "points"):
            break
    return tally


def with_weights_times(record: Record, factor: Value | None) -> Record:
    if factor is None or factor == Value(Fraction(1)) or "weights" not in record.columns:
        return record
    weights = [w.times(factor) for w in record.columns["weights"]]
    return Record({**record.columns, "weights": weights}, record.level, record.name)

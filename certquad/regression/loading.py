"""From whatever a user compares to a Side."""

import os
import re
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

from certquad import files
from certquad.certificate import Certificate
from certquad.certificate.stated_weight import weight_of
from certquad.certificate.verdicts import require_true
from certquad.construct.claims import enclose_mass
from certquad.errors import InputError, printable
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rounding import to_digits
from certquad.reading.source import decode
from certquad.regression.golden import read_golden
from certquad.regression.sides import Record, Side
from certquad.regression.values import Value
from certquad.rules.rule import Formula, Rule, RuleSource, verified_rule

if TYPE_CHECKING:
    from certquad.tables.entries import Entry
    from certquad.tables.finding import TableSource

Comparable = RuleSource | Sequence[Iterable[object]]
"""A rule, a formula, a certificate, the pair (nodes, weights), or the path of any file of these."""
Names = tuple[str | None, str | None]
"""The arrays of nodes and of weights to take from a file."""
_OUR_FORMAT = re.compile(r'"format"\s*:\s*"certquad-(certificate|golden)"')
_SPARE_DIGITS = 5


def load_side(source: Comparable, digits: int, names: Names = (None, None)) -> Side:
    """A certificate is verified, and refined if it has fewer than these digits."""
    if isinstance(source, Rule | Formula | Certificate):
        return _rule_side(verified_rule(source), "the rule", digits)
    if not isinstance(source, str | os.PathLike):
        return replace(_table_side(source, "the table", (None, None)), kind="arrays")
    name = "standard input" if source == "-" else printable(str(source))
    content = files.read_bytes(source)
    if kind := _OUR_FORMAT.search(decode(content, name).text):
        if kind[1] == "golden":
            return read_golden(content, name, digits)
        certificate = Certificate.from_json(content, name)
        require_true(certificate, name)
        return _rule_side(Rule(certificate, weight_of(certificate.weight), True), name, digits)
    if source != "-" and Path(source).is_file():
        return _table_side(source, name, names)
    with tempfile.TemporaryDirectory() as folder:  # a pipe can be read only once
        copy = Path(folder, "table")
        files.write_file(copy, content)
        try:
            return _table_side(copy, name, names)
        except InputError as error:
            raise InputError(str(error).replace(str(copy), name)) from None


def _rule_side(rule: Rule, name: str, digits: int) -> Side:
    certificate = rule.certificate
    most = max([digits, *(level.digits for level in certificate.levels)])
    mass = Value.of(enclose_mass(rule.weight, most + 2 * _SPARE_DIGITS))
    step = certificate.refutation
    return Side(
        "certificate",
        name,
        [_level_record(formula, mass, digits) for formula in rule],
        mass,
        certificate.weight.centre,
        None if step is None else (step.add, step.reason.value),
    )


def _level_record(formula: Formula, mass: Value, digits: int) -> Record:
    level = formula.rule.certificate.levels[formula.level - 1]
    nodes = [Value.of(row.node) for row in level.rows]
    weights = [Value.of(row.weight) for row in level.rows]
    if digits >= level.digits:
        error = Fraction(10) ** (1 - digits - _SPARE_DIGITS)
        xs, ws = formula.rounded(to_digits(digits + _SPARE_DIGITS))
        nodes = [Value(x, abs(x) * error) for x in xs]
        weights = [Value(w, abs(w) * error).times(mass.inverse()) for w in ws]
    counts = {"add": level.add, "points": level.points, "degree": level.degree}
    products = {"resultant": level.resultant, "discriminant": level.discriminant}
    columns = {
        **{key: [Value(Fraction(count))] for key, count in counts.items()},
        **{key: [Value.of(x)] for key, x in products.items() if isinstance(x, Enclosure)},
        "nodes": nodes,
        "weights": weights,
        "index": [Value(Fraction(i)) for i in formula.index],
        "G": [*map(Value.of, level.G)],
    }
    return Record(columns, formula.level, degree_is_exact=formula.degree_is_exact)


def _table_side(source: "TableSource", name: str, names: Names) -> Side:
    from certquad.tables.entries import entries_of
    from certquad.tables.finding import read_tables

    contents, records = read_tables(source, *names), []
    for table in contents.tables:
        entries = entries_of(table)
        columns = {
            key: [
                _entry_value(entry, entries.is_coarse, bool(contents.sources)) for entry in column
            ]
            for key, column in (("nodes", entries.nodes), ("weights", entries.weights))
        }
        records.append(Record(columns, name=printable(table.name)))
    return Side("file", name, records, unread=[*map(str, contents.skipped)])


def _entry_value(entry: "Entry", is_coarse: bool, is_in_file: bool) -> Value:
    """Text has the auditor's allowance. A float has one ulp: it shows no last place."""
    number = entry.number
    is_decimal = number.form in ("decimal", "integer")
    bits = number.bits or (53 if is_decimal and number.digits <= 17 else 0)
    return Value(
        number.value,
        number.unit if number.form == "binary" else entry.allowance + number.radius,
        printed=printable(" ".join(number.text.split())) or ("0" if number.finite else ""),
        line=number.line if is_in_file else None,
        is_finite=number.finite,
        bits=24 if number.stored_bits == 24 and number.digits <= 9 else bits,
        doubt=entry.unit if is_coarse and is_decimal else Fraction(0),
    )

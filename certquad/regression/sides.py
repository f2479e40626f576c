"""One side of a comparison: what a certificate, a golden file or a file of tables says."""

import os
import re
import tempfile
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from certquad import files
from certquad.certificate import Certificate
from certquad.certificate.agreement import certified_values, golden_values
from certquad.certificate.labels import caveat
from certquad.certificate.stated_weight import weight_of
from certquad.certificate.verdicts import require_true
from certquad.errors import InputError, UndecidedError, printable
from certquad.numerics.rounding import spacing
from certquad.regression.values import ZERO, Value
from certquad.rules.refinement import FROM_THE_LABEL, Enclosed, refines_by_label
from certquad.rules.rule import Formula, Rule, RuleSource, verified_rule
from certquad.sheets.source import decode
from certquad.verifier.golden import Values

if TYPE_CHECKING:
    from certquad.auditor.identify.entries import Entry
    from certquad.auditor.identify.finding import TableSource
    from certquad.auditor.identify.table import Table

Comparable = RuleSource | Sequence[Iterable[object]]
"""A rule, a formula, a certificate, the pair (nodes, weights), or the path of any file of these."""
Names = tuple[str | None, str | None]
"""The arrays of nodes and of weights to take from a file."""
_OUR_FORMAT = re.compile(r'"format"\s*:\s*"certquad-(certificate|golden)"')
_SPARE_DIGITS = 3
"""With fewer beyond those asked for, enclosures would often leave a comparison undecided."""


@dataclass(frozen=True, eq=False)
class Rows:
    """The nodes and weights of one table or level. A golden level may lack either column."""

    nodes: list[Value]
    weights: list[Value]
    """Those of a level are for mass 1."""
    level: int | None = None
    name: str = ""
    """Of a table."""
    unread: str = ""
    """Why the values that were read may not be those of the table's program."""
    later_code: str = ""
    """The statements that may change them afterwards."""
    room: Collection[int] = ()
    """The numbers of rows that it may have room for."""
    stated_size: int | None = None
    """The number of points that its file gives it."""

    def __len__(self) -> int:
        return len(self.nodes or self.weights)


@dataclass(frozen=True)
class Side:
    """A certificate and a golden file have `values`; a file of tables and arrays have `tables`."""

    kind: Literal["certificate", "golden file", "file", "arrays"]
    name: str
    values: Values | None = None
    tables: Sequence[Rows] = ()
    centre: Fraction | None = None
    """Of a certificate's weight function: what a half table is mirrored about."""
    notes: Sequence[str] = ()
    """What a certificate rests on, or what was assumed to read a program."""
    unpaired: Sequence[str] = ()
    """The numbers of a file that are in no table."""

    def rows(self) -> list[Rows]:
        """Its tables, or those of its levels that have nodes or weights."""
        if self.values is None:
            return [*self.tables]
        levels = []
        for level, formula in self.values.levels.items():
            nodes, weights = (formula.columns.get(key, []) for key in ("nodes", "weights"))
            levels.append(Rows([*map(Value.of, nodes)], [*map(Value.of, weights)], level))
        return [rows for rows in levels if rows]


def load_side(source: Comparable, digits: int, names: Names = (None, None)) -> Side:
    """Read a side. A certificate is verified, and refined if it has fewer than these digits."""
    if isinstance(source, Rule | Formula | Certificate):
        return _rule_side(verified_rule(source), "the rule", digits)
    if not isinstance(source, str | os.PathLike):
        return replace(_table_side(source, "the table", (None, None)), kind="arrays")
    name = "standard input" if source == "-" else printable(str(source))
    content = files.read_bytes(source)
    if kind := _OUR_FORMAT.search(decode(content, name).text):
        if kind[1] == "golden":
            return Side("golden file", name, golden_values(content, name, digits))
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
    certificate, claim = rule.certificate, rule.certificate.weight
    values = certified_values(certificate.content, rule.weight, digits)
    notes = [*caveat(rule.certificate, rule.weight)]
    if digits and any(level.digits < digits + _SPARE_DIGITS for level in certificate.levels):
        with suppress(UndecidedError):  # then the comparison says which value is too coarse
            sharp = Enclosed(certificate, rule.weight).refined(digits, "auto", verify=True)
            sharper = certified_values(sharp.certificate.content, sharp.weight, digits)
            values = sharper._replace(failure=values.failure)
            notes += [FROM_THE_LABEL] * refines_by_label(rule.certificate, rule.weight)
    notes = [f"{name}: {' '.join(notes)}"] if notes else []
    return Side("certificate", name, values, centre=claim.centre, notes=notes)


def _table_side(source: "TableSource", name: str, names: Names) -> Side:
    from certquad.auditor.identify.entries import entries_of
    from certquad.auditor.identify.finding import read_tables

    contents, tables, notes = read_tables(source, *names), [], []
    for table in contents.tables:
        entries = entries_of(table)
        nodes, weights = (
            [_entry_value(entry, entries.is_coarse, bool(contents.sources)) for entry in column]
            for column in (entries.nodes, entries.weights)
        )
        unread, later = (
            printable(
                "; ".join(f"{a.text} (line {a.line})" for a in table.assumptions if a.kind == kind)
            )
            for kind in ("not followed", "later code")
        )
        title, size = printable(table.name), table.stated_size
        tables.append(Rows(nodes, weights, None, title, unread, later, table.room, size))
        taken = (each for each in table.assumptions if each.kind == "wrapper")
        notes += [f"{name}, line {each.line}: {printable(each.text)}." for each in taken]
    unpaired = [*map(str, contents.skipped), *_left_over(contents.tables)]
    return Side("file", name, tables=tables, notes=notes, unpaired=unpaired)


def _left_over(tables: Sequence["Table"]) -> Iterator[str]:
    """The entries of these tables' arrays that are in no row. A zero may be padding."""
    used = {number for table in tables for number in (*table.nodes, *table.weights)}
    for array in dict.fromkeys(array for table in tables for array in table.arrays):
        for number in array.numbers:
            if number not in used and number.finite and number.value:
                yield printable(f"line {number.line}: {array.name}: {number.text} is in no row")


def _entry_value(entry: "Entry", is_coarse: bool, is_in_file: bool) -> Value:
    """Text has the auditor's allowance. A float has one ulp: it shows no last place.

    A literal that loses digits to a type narrower than its array's has the value that is stored.
    """
    number, stored = entry.number, entry.number.stored
    radius = number.unit if number.form == "binary" else entry.allowance + number.radius
    value, bits = number.value, number.bits or entry.spelled_bits
    text = printable(" ".join(number.text.split())) or ("0" if number.finite else "")
    if stored and stored.is_narrowed:
        harmless = radius + spacing(value, stored.target_bits)
        if abs(stored.value - value) > harmless:
            value, text = stored.value, f"{text}, which the compiler rounds to {stored.bits} bits"
    return Value(
        value,
        radius,
        printed=text,
        line=number.line if is_in_file else None,
        is_finite=number.finite,
        bits=bits,
        last_place=entry.unit if is_coarse and number.form in ("decimal", "integer") else ZERO,
        is_read=bool(number.text) or not is_in_file,
    )

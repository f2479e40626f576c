"""Long numbers that are in no table, held against the constants of the standard rules.

This needs no layout and no language, so it reaches product rules, formulas and any kind of text.
Which constant was meant is a guess. That a number differs from it is proved.
"""

import math
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

from certquad.auditor.catalogue import Catalogue
from certquad.auditor.checks.slips import Slip, find_slip, rounded_format
from certquad.auditor.identify.candidate import Candidate
from certquad.auditor.identify.constants import (
    LONG,
    Constant,
    Figures,
    Guess,
    digits_of_evidence,
    guess_constants,
)
from certquad.auditor.identify.entries import Entry
from certquad.auditor.identify.setting import Setting
from certquad.auditor.reference import Reference, placed
from certquad.auditor.repair.notation import Correction
from certquad.auditor.result import Audit, Finding, TableAudit
from certquad.auditor.source.formats import comments_in
from certquad.numerics.holding import Printed
from certquad.numerics.rounding import decimal_exponent, decimal_text
from certquad.sheets.literal import NumberReader
from certquad.sheets.number import Number
from certquad.sheets.source import Source

_GAP = r"(?:[ _'\u00a0\u2009\u202f]|\\,)"
_LITERAL = re.compile(
    rf"""(?<![\w.])(?P<whole>[0-9]{{0,3}}+(?=\.)|(?<!,)0(?=,))(?P<mark>[.,])
    (?P<decimals>
        [0-9]{{6,}}+
      | [0-9]{{5}}(?:{_GAP}[0-9]{{5}})++(?:{_GAP}[0-9]{{1,4}}+)?
      | [0-9]{{4}}(?:{_GAP}[0-9]{{4}})++(?:{_GAP}[0-9]{{1,3}}+)?
      | [0-9]{{3}}(?:{_GAP}[0-9]{{3}})++(?:{_GAP}[0-9]{{1,2}}+)?
    )(?![0-9]|\.[0-9])(?:[eEdDqQ](?P<exponent>[-+]?[0-9]{{1,3}}+))?""",
    re.VERBOSE,
)
_MARK = re.compile(r"[.,][0-9]{3}")
"""Where to try `_LITERAL`. The engine skips to a pattern's first character ten times as fast."""
_MOST_DIGITS = 300
"""A longer number is no table's, and its reference would cost more than the rest of the audit."""
_CHANCE = {True: 1e-4, False: 1e-6}
"""The most false alarms that a file may expect, with company and without. Of 10,000 files with
long numbers some 100 hold a rule, so either kind accuses one such repository in a hundred."""
_WITNESSES = {True: 3, False: 5}
"""The right digits that must follow a slip. Noise leaves three of them one time in 300."""
_FLOAT_NOISE = Fraction(1, 10**14)
"""The relative error that a few steps of float64 arithmetic can leave."""


@dataclass(frozen=True)
class _Miss:
    """A number that is proved to differ from the constant that it resembles."""

    entry: Entry
    guess: Guess
    true: Fraction
    error: Fraction
    """A lower bound."""
    slip: Slip | None

    @property
    def digits(self) -> int:
        """The significant digits that hold."""
        return decimal_exponent(self.true) + 1 + decimal_exponent(1 / self.error)


def with_constants(audit: Audit, catalogue: Catalogue) -> Audit:
    """The audit, with the verdicts on those long numbers of its files that it did not grade.

    Each rule with near misses adds one entry to `constants`. Numbers that are right add only to
    `accounted`: they cannot make a file pass, as a gross error beside them would go unseen.
    Numbers in the comments of a program are not judged.
    """
    loose: dict[Figures, list[tuple[Source, re.Match[str]]]] = defaultdict(list)
    in_tables: list[re.Match[str]] = []
    for source in audit.sources:
        graded = _Spans((n.start, n.end) for n in audit.accounted if _is_in(n, source))
        for match in _literals(source.text):
            if match.end("mark") in graded:
                in_tables.append(match)
            elif figures := _long_figures(match):
                loose[figures].append((source, match))
    if not loose:
        return audit
    known = set(filter(None, map(_long_figures, in_tables)))
    references = _References(catalogue)
    comments = cache(lambda source: _Spans(comments_in(source)))  # costly, and seldom needed
    numbers: dict[Figures, list[Number]] = {}
    misses: dict[Figures, _Miss] = {}
    for figures, guess in guess_constants(loose, known).items():
        if not _is_worth_a_reference(figures, guess):
            continue
        live = (
            _number(s, match) for s, match in loose[figures] if match.start() not in comments(s)
        )
        if places := list(filter(None, live)):
            numbers[figures] = places
            entry = _entry(places[0], figures)
            if miss := _miss(entry, guess, *references.enclose(guess.constant, entry.digits)):
                misses[figures] = miss
    noisy = sum(map(_is_deep_noise, misses.values()))
    findings: dict[tuple[Candidate, Setting], list[Finding]] = defaultdict(list)
    for figures, miss in misses.items():
        is_blunder = _is_blunder(miss, figures, noisy)
        if is_blunder or _is_imprecise(miss, figures):
            rule = miss.guess.constant.candidate, miss.guess.constant.setting
            own = (_finding(miss, number, is_blunder) for number in numbers[figures])
            # It may be an entry of a table that is undecided, and not this constant at all.
            is_safe = is_blunder or all(table.verdict != "undecided" for table in audit.tables)
            findings[rule] += (each if is_safe else replace(each, correction=None) for each in own)
        elif miss.digits < LONG - 1:
            del numbers[figures]
    verdicts = sorted((_verdict(*rule, own) for rule, own in findings.items()), key=_line)
    accounted = audit.accounted.union(*numbers.values())
    return replace(audit, constants=tuple(verdicts), accounted=accounted)


def _literals(text: str) -> Iterator[re.Match[str]]:
    end = 0
    for mark in _MARK.finditer(text):
        before = text[max(mark.start() - 3, 0) : mark.start()]
        start = mark.start() - len(before) + len(before.rstrip("0123456789"))
        if start >= end and (match := _LITERAL.match(text, start)):
            end = match.end()
            yield match


def _line(verdict: TableAudit) -> int:
    return verdict.line


def _is_in(number: Number, source: Source) -> bool:
    own = number.source
    return own is not None and (own.name, own.sheet) == (source.name, source.sheet)


class _Spans:
    """Stretches of a text, for asking whether a character lies in one."""

    def __init__(self, spans: Iterable[tuple[int, int]]) -> None:
        self._spans = sorted(spans)

    def __contains__(self, position: int) -> bool:
        at = bisect_right(self._spans, (position, math.inf))
        return at > 0 and position < self._spans[at - 1][1]


def _long_figures(match: re.Match[str]) -> Figures | None:
    """None if the number is not long. Zeros at the end are padding, and claim nothing."""
    decimals = match["decimals"]
    decimals = decimals if decimals.isdigit() else re.sub(_GAP, "", decimals)
    digits = (match["whole"] + decimals).lstrip("0")
    exponent = int(match["exponent"] or 0) + len(digits) - len(decimals) - 1
    digits = digits.rstrip("0")
    return Figures(digits, exponent) if LONG <= len(digits) <= _MOST_DIGITS else None


def _number(source: Source, match: re.Match[str]) -> Number | None:
    reader = NumberReader(source, comma=match["mark"] == ",", code=True)
    return reader.literal(match[0].replace("\\,", "  "), match.start())


def _entry(number: Number, figures: Figures) -> Entry:
    """The number without the zeros that pad it."""
    digits = len(figures.digits)
    unit = Fraction(10) ** (figures.exponent + 1 - digits)
    return Entry(number, number.value, unit, digits, unit)


def _is_worth_a_reference(figures: Figures, guess: Guess) -> bool:
    """Whether the number would stand out from chance if all of its digits agreed."""
    return guess.trials * 10.0 ** -digits_of_evidence(figures.digits[:30]) < 1e-3


class _References:
    """Enclosures of constants. Each formula is carried over to its setting once."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._placed: dict[tuple[Candidate, Setting, int], Reference] = {}

    def enclose(self, constant: Constant, digits: int) -> tuple[Fraction, Fraction]:
        digits = 40 * math.ceil(digits / 40)  # in steps, so that one reference serves most
        key = constant.candidate, constant.setting, digits
        if key not in self._placed:
            reference = self._catalogue.certified(constant.candidate, digits)
            self._placed[key] = placed(reference, constant.setting, digits + 30)
        formula = self._placed[key]
        column = formula.nodes if constant.column == "node" else formula.weights
        factors = [sorted(map(abs, column[row])) for row in constant.rows]  # none holds 0
        lower, upper = (Fraction(math.prod(ends)) for ends in zip(*factors, strict=True))
        return lower, upper


def _miss(entry: Entry, guess: Guess, lower: Fraction, upper: Fraction) -> _Miss | None:
    """None if the number holds, is the constant in a binary format, or is a fraction of its own."""
    error, true = max(lower - entry.value, entry.value - upper), (lower + upper) / 2
    if not Printed(entry.value, entry.unit).is_off((lower, upper)) or rounded_format(entry, true):
        return None
    if abs(entry.value.limit_denominator(10 ** (entry.digits // 3)) - entry.value) < entry.unit:
        return None
    return _Miss(entry, guess, true, error, find_slip(entry, true))


def _is_deep_noise(miss: _Miss) -> bool:
    """Whether it is no slip, yet is off by enough to have looked like one by chance."""
    least = _WITNESSES[True]
    is_slip = miss.slip is not None and miss.slip.witnesses >= least
    return not is_slip and miss.error > miss.entry.unit * 10 ** (least - 1)


def _is_blunder(miss: _Miss, figures: Figures, noisy: int) -> bool:
    """Whether one typing error explains the number, and neither chance nor noise does."""
    slip, has_company = miss.slip, miss.guess.has_company
    if slip is None:
        return False
    is_float_noise = miss.error < _FLOAT_NOISE * miss.true
    if slip.witnesses < _WITNESSES[has_company and not is_float_noise] + math.log10(1 + noisy):
        return False
    # A point of a cell, such as 0.2 + x/10 or x + 1/10, differs from x in its first digits alone.
    right = decimal_text(miss.true / Fraction(10) ** figures.exponent, 20).replace(".", "")
    is_shifted = slip.kind in ("dropped digit", "extra digit")
    if figures.digits[:3] != right[:3] and (is_shifted or not has_company):
        return False
    # There are some 10 ways to slip at each place, counting those of rounding the last digit.
    agreeing = digits_of_evidence(figures.digits[: miss.digits + 1 + slip.witnesses][:30]) - 1
    return miss.guess.trials * 10 * agreeing * 10.0**-agreeing < _CHANCE[has_company]


def _is_imprecise(miss: _Miss, figures: Figures) -> bool:
    """Whether it is surely the constant, and further off than arithmetic on it would leave it."""
    guess = miss.guess
    chance = guess.trials * 10.0 ** -digits_of_evidence(figures.digits[: miss.digits][:30])
    is_sure = guess.has_company and not guess.constant.is_fraction and chance < _CHANCE[True]
    return is_sure and miss.error > max(10 * miss.entry.unit, _FLOAT_NOISE * miss.true)


def _finding(miss: _Miss, number: Number, is_blunder: bool) -> Finding:
    """Only a number with company is repaired: a lone one may be meant, as a test's input is."""
    slip = miss.slip if is_blunder else None
    correction = Correction(number, miss.true, slip.digits if slip else None)
    return Finding(
        column=miss.guess.constant.column,
        line=number.line,
        printed=number.text,
        correct=decimal_text(miss.true, max(number.digits, 17) + 10),
        kind=slip.kind if slip else "noise",
        is_blunder=is_blunder,
        digits=max(miss.digits, 0),
        number=number,
        correction=correction if miss.guess.has_company else None,
    )


def _verdict(candidate: Candidate, setting: Setting, findings: list[Finding]) -> TableAudit:
    findings.sort(key=lambda finding: finding.number.start if finding.number else 0)
    return TableAudit(
        "wrong" if any(finding.is_blunder for finding in findings) else "imprecise",
        name="long numbers",
        line=findings[0].line,
        points=candidate.points,
        rule=candidate.rule,
        digits=min(finding.digits for finding in findings),
        findings=tuple(findings),
        weight=setting.label,
        interval=setting.interval,
        description=f"near misses of {candidate.title}, for {setting}",
        notes=("These numbers are in no table, so the rule is a guess at what was meant.",),
    )

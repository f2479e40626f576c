"""The verdict on one table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from certquad.auditor import unknown
from certquad.auditor.catalogue import Catalogue
from certquad.auditor.findings import non_finite_findings
from certquad.auditor.grading import grade
from certquad.auditor.reference import Reference, divided_by_density, placed
from certquad.auditor.result import TableAudit, Verdict
from certquad.errors import InputError, UndecidedError
from certquad.numerics.balls import TooWideError
from certquad.recognition.claim import Claim
from certquad.recognition.match import Match
from certquad.recognition.recogniser import claimed_formula, recognise, recognise_usual
from certquad.recognition.setting import Setting
from certquad.rules.generation import NoExtensionError
from certquad.tables.alignment import align
from certquad.tables.entries import entries_of
from certquad.tables.table import Table


class Judge:
    """`known` are the formulas of the file's other tables. `match` is this one's, once judged."""

    def __init__(
        self, table: Table, claim: Claim, catalogue: Catalogue, known: Sequence[Match]
    ) -> None:
        self.entries, self.claim = entries_of(table), claim
        self.catalogue, self.known = catalogue, known
        self.match: Match | None = None
        self._blank = TableAudit("undecided", table.name, table.line, len(table), notes=table.notes)

    def audit(self) -> TableAudit:
        try:
            with np.errstate(all="ignore"):
                match = recognise(self.entries, self.claim, self.catalogue, self.known)
                if match and match.is_firm:
                    return self._graded(match)
                return self._claimed(match) if self.claim.names_formula else self._doubtful(match)
        except (UndecidedError, TooWideError) as error:
            return _noted(self._blank, f"There are no values to hold it against: {error}.")

    def _unclaimed(self) -> Match | None:
        """What the table is when the claim is set aside: first its rule, then all of it."""
        open_rule = Claim(self.claim.setting, self.claim.interval)
        for claim in dict.fromkeys((open_rule, Claim())):
            match = None if claim == self.claim else recognise(self.entries, claim, self.catalogue)
            if match and match.is_firm and not match.setting.is_fitted:
                return match
        return None

    def _claimed(self, match: Match | None) -> TableAudit:
        """A table that differs much from the formula that it is claimed to be."""
        other = self._unclaimed()
        if other and match and match.has_majority and match.score >= other.score:
            other = None
        if match is None or not match.is_near or (other and match.rows != match.expected_rows):
            setting = self.claim.setting or (other.setting if other else self._likely_setting())
            try:
                match = claimed_formula(self.entries, self.claim, setting, self.catalogue)
            except NoExtensionError as error:
                return self._refuted(other, f"The claimed rule does not exist: {error}.")
            if match is None and setting is not None:
                rows = len(self.entries)
                return self._refuted(other, f"No formula of {self.claim} has these {rows} rows.")
        if match is None:
            return self._doubtful(None)
        result = self._graded(match)
        if other is None or result.verdict not in ("wrong", "imprecise"):
            return result
        self.match = None
        refuted = self._refuted(other, f"The right values are those of {_title(match)}.")
        return replace(refuted, findings=result.findings, digits=result.digits)

    def _likely_setting(self) -> Setting | None:
        open_rule = Claim(interval=self.claim.interval)
        if found := unknown.examine(self.entries, open_rule):
            return found.setting
        match = recognise(self.entries, open_rule, self.catalogue)
        return match.setting if match and match.is_near else None

    def _refuted(self, actual: Match | None, note: str) -> TableAudit:
        if actual is None:
            return _noted(replace(self._blank, verdict="wrong"), note)
        result = self._named(actual, self._reference(actual), actual.candidate.rule)
        return _noted(
            replace(result, verdict="wrong"), "This is not the rule that is claimed.", note
        )

    def _doubtful(self, match: Match | None) -> TableAudit:
        """A table that is a known formula with grave faults, or else a sound one of its own."""
        entries = self.entries
        if entries.is_coarse and len(entries) > 1 and (rough := self._as_rounded()):
            note = f"It may be {_title(rough)}, but has too few digits to tell."
            return _noted(self._blank, note, "Three digits or more would settle it.")
        if entries.fits_anything and not self.claim.is_made and np.isfinite(entries.w).all():
            return _noted(self._blank, "So few numbers fit many rules.", unknown.ADVICE)
        found = unknown.examine(entries, self.claim)
        degree, points = (found.test.degree, found.test.points) if found else (-1, 0)
        # Degree 1 shows nothing: a symmetric table keeps it whatever its nodes are.
        if match and match.has_majority and match.has_mass and degree < max(points - 1, 2):
            return self._graded(match)
        wanted = max(min(points - 1, self.claim.degree or points), 2)
        is_sound = degree >= wanted or unknown.is_composite(entries, found)
        if match and match.is_near and not is_sound and self._is_meant(match):
            result = self._graded(match)
            nearest = "Few entries agree with any known rule; this is the nearest."
            return result if match.has_majority else _noted(result, nearest)
        if (
            not is_sound
            and self.claim.is_made
            and len(entries) > 2
            and (other := self._unclaimed())
        ):
            return self._refuted(other, "It is a rule for another weight function or interval.")
        result = self._by_degree(found)
        is_near = match and match.is_near and (match.has_majority or not match.setting.is_fitted)
        if match and is_near and result.verdict != "consistent":
            column = "nodes" if match.close_nodes >= match.close_weights else "weights"
            result = _noted(result, f"Its {column} are nearest to {_title(match)}.")
        return result

    def _as_rounded(self) -> Match | None:
        """The formula that a table of one or two digits is, if they were rounded."""
        entries = replace(self.entries.as_rounded(), is_coarse=False, digits=2)
        match = recognise_usual(entries, self.claim, self.catalogue)
        return match if match and match.is_perfect else None

    def _is_meant(self, match: Match) -> bool:
        """Whether one column that agrees is reason enough to hold the other against the formula.

        The nodes of a known formula also serve other weight functions, and null rules.
        """
        if self.claim.setting and match.rows == match.expected_rows and match.candidate.points != 2:
            return not match.candidate.grid.startswith("newton-cotes") or match.has_majority
        if match.setting.is_fitted or match.rows != match.expected_rows:
            return False
        if match.has_majority:
            return match.candidate.points > 3 or not self.entries.is_coarse
        w = self.entries.w
        if match.close_weights > match.close_nodes:
            return bool(np.ptp(w) > 0) and match.has_mass and match.rows > 2
        is_lost = not np.isfinite(w).all() or not w.any()
        return match.rows > 2 and (is_lost or match.has_rough_mass(self.entries))

    def _by_degree(self, found: unknown.Examination | None) -> TableAudit:
        if findings := non_finite_findings(self.entries):
            return replace(self._blank, verdict="wrong", findings=findings, digits=0)
        if found is None:
            note = "No known rule, and no usual weight function has its moments."
            return _noted(self._blank, note, unknown.ADVICE)
        ruling = unknown.rule_on(self.entries, found, self._claimed_degree())
        result = replace(
            _in_setting(self._blank, found.setting),
            verdict=ruling.verdict,
            points=found.test.points,
            degree=ruling.degree,
            digits=ruling.digits,
            is_half=found.is_half,
            description=f"an unknown rule of {found.test.points} points for {found.setting}",
        )
        return _noted(result, *ruling.notes)

    def _claimed_degree(self) -> int | None:
        return self.entries.table.stated_degree if self.claim.degree is None else self.claim.degree

    def _reference(self, match: Match) -> Reference:
        digits = self.entries.most_digits
        try:
            reference = self.catalogue.certified(match.candidate, digits)
        except (NoExtensionError, InputError) as error:
            raise UndecidedError(f"it resembles {match.candidate.title}, but {error}") from None
        if match.is_unweighted:
            is_square = match.setting.family.kind == "hermite"
            reference = divided_by_density(reference, is_square, digits + 30)
        return placed(reference, match.setting, digits + 30)

    def _named(self, match: Match, reference: Reference, rule: str) -> TableAudit:
        candidate = match.candidate
        degree = f"degree {'' if reference.is_sharp else 'at least '}{reference.degree}"
        return replace(
            _in_setting(self._blank, match.setting),
            rule=rule,
            points=candidate.points,
            degree=reference.degree,
            add=None if candidate.left_out else candidate.add,
            is_half=bool(match.side),
            description=f"{_title(match)}, {degree}",
        )

    def _graded(self, match: Match) -> TableAudit:
        reference = self._reference(match)
        is_level = any(match.candidate in k.candidate.whole.lower_levels() for k in self.known)
        rule = match.candidate.rule if is_level else self.claim.rule or match.candidate.rule
        result = self._named(match, reference, rule)
        if match.setting.is_fitted:
            note = "The interval was fitted to the table, so no digit can be checked against it."
            return _noted(result, note, "State it with --weight and --interval.")
        self.match = match
        grades = grade(self.entries, reference, align(self.entries, match))
        verdict, notes = grades.verdict, list(grades.notes)
        if match.is_unweighted:
            notes.append("The weights are printed divided by the weight function.")
        if match.candidate.aliases and not self.claim.rule:
            notes.append(f"The same formula is also {' and '.join(match.candidate.aliases)}.")
        claimed = self.entries.table.stated_degree if is_level else self._claimed_degree()
        if claimed is not None and claimed > reference.degree:
            verdict = _degree_verdict(verdict, reference)
            state = "refuted" if reference.is_sharp else "neither proved nor refuted"
            notes.append(f"The claimed degree {claimed} is {state}.")
        result = replace(result, verdict=verdict, digits=grades.digits, findings=grades.findings)
        return _noted(result, *notes)


def _degree_verdict(verdict: Verdict, reference: Reference) -> Verdict:
    return "wrong" if reference.is_sharp or verdict == "wrong" else "undecided"


def _title(match: Match) -> str:
    points = match.candidate.points
    return f"{match.candidate.title}, {points} point{'s' * (points > 1)}, for {match.setting}"


def _in_setting(result: TableAudit, setting: Setting) -> TableAudit:
    mass = float(setting.mass(64))
    in_range = mass if 0 < mass < np.inf else None
    return replace(result, weight=setting.label, interval=setting.interval, mass=in_range)


def _noted(result: TableAudit, *notes: str) -> TableAudit:
    return replace(result, notes=(*result.notes, *notes))

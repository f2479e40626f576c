"""Which rule a table is meant to be, and so what to hold it against.

The user's claim comes first. Without one it is the formula that most entries agree with, or that
which one sound column or its series names, if the other column bears an accusation. What is left
has only its degree tested.
"""

from dataclasses import replace

import numpy as np

from certquad.auditor.catalogue import Catalogue
from certquad.auditor.checks import degree
from certquad.auditor.checks.entries import non_finite_findings
from certquad.auditor.checks.facts import Facts
from certquad.auditor.grading import grade
from certquad.auditor.identify.alignment import CLOSE
from certquad.auditor.identify.claim import Claim
from certquad.auditor.identify.index import index
from certquad.auditor.identify.information import ENOUGH, NAMES
from certquad.auditor.identify.lookup import Lookup
from certquad.auditor.identify.match import Match
from certquad.auditor.identify.matching import Matcher
from certquad.auditor.identify.setting import Setting
from certquad.auditor.identify.table import Table
from certquad.auditor.identify.votes import KINDS
from certquad.auditor.reference import Reference, as_printed
from certquad.errors import InputError, UndecidedError
from certquad.numerics.balls import TooWideError
from certquad.rules.generation import NoExtensionError


def judge(table: Table, matcher: Matcher, catalogue: Catalogue, expected: Claim | None) -> Facts:
    """What can be proved of the table. `expected` is the rule of the others in its series."""
    try:
        return _Judge(table, matcher, catalogue).run(expected)
    except (UndecidedError, TooWideError) as error:
        return Facts(table, questions=[f"There are no values to hold it against: {error}."])


class _Judge:
    def __init__(self, table: Table, matcher: Matcher, catalogue: Catalogue) -> None:
        self.table, self.matcher, self.catalogue = table, matcher, catalogue
        self.entries, self.claim = matcher.entries(table), matcher.claim
        self.lookup = matcher.lookup(table, self.claim)

    def run(self, expected: Claim | None) -> Facts:
        match = self.lookup.by_value() if self.table.alone else self.lookup.best()
        has_factor = match and match.evidence >= ENOUGH and not self.claim.names_formula
        if match and (self.table.alone or (match.most_agree and (match.has_mass or has_factor))):
            return self._graded(match)
        if self.claim.names_formula:
            return self._as_claimed(match)
        return self._without_majority(match, expected)

    def _as_claimed(self, match: Match | None) -> Facts:
        """A table that differs much from the formula that it is claimed to be."""
        actual = None if match and match.most_agree and self.claim.any_mass else self._unclaimed()
        if actual and match and match.has_both and match.fit >= actual.fit:
            actual = None
        if match is None or actual or (match.lacking and not match.has_both):
            setting = self.claim.setting or (actual.setting if actual else self._likely_setting())
            if setting is None:
                return self._without_majority(None, None)
            try:
                match = self.lookup.claimed(setting)
            except NoExtensionError as error:
                return self._refuted(actual, f"The claimed rule is refuted: {error}.")
            if match is None:
                note = f"No formula of {self.claim} has these {len(self.table)} rows."
                return self._refuted(actual, note)
        facts = self._graded(match)
        if actual is None or not facts.findings:
            return facts
        refuted = self._refuted(actual, f"The right values are those of {match.title}.")
        findings = [replace(finding, correction=None) for finding in facts.findings]
        return replace(refuted, findings=findings, digits=facts.digits)  # it is sound as it is

    def _unclaimed(self) -> Match | None:
        """What the table is when the claim is set aside: first its rule, then all of it."""
        for claim in dict.fromkeys((Claim(self.claim.setting, self.claim.interval), Claim())):
            match = None if claim == self.claim else self._alone(claim).best()
            if match and match.most_agree and match.has_mass and not match.setting.is_fitted:
                return match
        return None

    def _alone(self, claim: Claim) -> Lookup:
        return Lookup(self.entries.rows, claim, self.catalogue)

    def _likely_setting(self) -> Setting | None:
        lookup = self._alone(Claim(interval=self.claim.interval))
        found = degree.examine(self.entries, lookup) or lookup.best()
        return found.setting if found else None

    def _without_majority(self, match: Match | None, expected: Claim | None) -> Facts:
        """A table that is a known formula with grave faults, or else a sound one of its own."""
        table, rows = self.table, self.entries.rows
        if rows.is_coarse and len(rows) > 1 and (rough := self._as_rounded()):
            question = f"It may be {rough.title}, but has too few digits to tell."
            return Facts(table, questions=[question, "Three digits or more would settle it."])
        is_bare = rows.fits_any_interval and not self.claim.is_made
        found = None if is_bare else degree.examine(self.entries, self.lookup)
        if not (found and found.is_sound(self.claim.degree)):
            if like := self._like_its_series(expected, match):
                return self._graded(like)
            if match and not is_bare and self._bears_accusation(match):
                return self._graded(match)
            if self.claim.is_made and len(rows) > 2 and (actual := self._unclaimed()):
                return self._refuted(actual, "It is for another weight function or interval.")
        if findings := non_finite_findings(self.entries):
            return Facts(table, findings=findings, digits=0)
        facts = degree.by_degree(self.entries, found, self._claimed_degree())
        if match and match.evidence >= ENOUGH - NAMES and (facts.questions or facts.is_refuted):
            kind = KINDS[match.sounder]
            facts.questions.append(f"Its {kind}s are nearest to {match.title}.")
        return facts

    def _as_rounded(self) -> Match | None:
        """The formula that a table of one or two digits is, if they were rounded."""
        rows = replace(self.entries.as_rounded().rows, is_coarse=False, digits=2)
        match = Lookup(rows, self.claim, self.catalogue).best()
        return match if match and match.all_agree else None

    def _like_its_series(self, expected: Claim | None, best: Match | None) -> Match | None:
        """The rule of its series, if its weights or half of all entries are close to that."""
        if not (expected and expected.setting) or self.claim.setting or self.claim.interval:
            return None
        try:
            match = self._alone(expected).claimed(expected.setting)
        except NoExtensionError:
            return None
        least = max(len(self.table), sum(best.close) if best and best.lacking else 0)
        return match if match and match.has_mass and sum(match.close) >= least else None

    def _bears_accusation(self, match: Match) -> bool:
        """Whether the entries that are close show that this formula was meant by the others too.

        One sound column says what its partner was meant to be, if the two are a pair and the
        partner is damaged: partly right, lost, shuffled, or another rule's. Else it may be sound.
        Known nodes also serve other weight functions, and code may keep a function of its nodes.
        """
        rows, table = self.entries.rows, self.table
        is_stated = table.is_stated or self.claim.is_made
        if match.has_both:
            return match.evidence >= ENOUGH or (
                match.has_mass and (is_stated or match.evidence > 0)
            )
        sound = match.sounder
        is_shown = match.evidence >= ENOUGH - NAMES and 2 * match.close[sound] > len(rows)
        if match.lacking or not match.has_mass or not is_shown or not (is_stated or table.is_named):
            return False
        values, errors = ((rows.w, rows.dw), (rows.x, rows.dx))[sound]
        true = match.true[1 - sound]
        is_lost = not np.isfinite(values).all() or ((values == 0) & (true != 0)).any()
        is_shuffled = np.allclose(np.sort(abs(values)), np.sort(abs(true)), rtol=CLOSE, atol=0)
        is_partly_right = match.column_evidence[1 - sound].sum() >= ENOUGH - NAMES
        votes = index().votes(values, errors, ENOUGH)
        is_foreign = any(
            v.kind != KINDS[sound]
            and v.candidate != match.candidate
            and v.candidate.points - len(rows) in range(3)
            for v in votes
        )
        return bool(is_lost or is_shuffled or is_partly_right or is_foreign or self.claim.setting)

    def _claimed_degree(self) -> int | None:
        return self.table.stated_degree if self.claim.degree is None else self.claim.degree

    def _reference(self, match: Match) -> Reference:
        digits = self.entries.most_digits
        try:
            reference = self.catalogue.certified(match.candidate, digits)
        except (NoExtensionError, InputError) as error:
            raise UndecidedError(f"it resembles {match.candidate.title}, but {error}") from None
        return as_printed(reference, match, self.table.has_angles, digits)

    def _named(self, match: Match, reference: Reference) -> Facts:
        recipe = match.candidate.recipe
        reach = f"degree {'' if reference.is_sharp else 'at least '}{reference.degree}"
        return Facts(
            self.table,
            description=f"{match.title}, {reach}",
            setting=match.setting,
            rule=match.candidate.rule,
            add=None if recipe.left_out else recipe.add,
            points=recipe.points,
            degree=reference.degree,
            is_half=bool(match.side),
        )

    def _refuted(self, actual: Match | None, note: str) -> Facts:
        if actual is None:
            return Facts(self.table, is_refuted=True, notes=[note])
        notes = ["This is not the rule that is claimed.", note]
        return replace(self._named(actual, self._reference(actual)), is_refuted=True, notes=notes)

    def _graded(self, match: Match) -> Facts:
        reference, candidate = self._reference(match), match.candidate
        facts = self._named(match, reference)
        if match.setting.is_fitted:
            facts.questions.append(
                "The interval was fitted to the table, so no digit can be checked against it. "
                "State it with --weight and --interval."
            )
            return facts
        grade(facts, match, self.entries, reference, self.claim)
        self.matcher.record(self.table, match)
        if match.is_unweighted:
            note = "The weights are printed divided by the weight function."
            advice = " If that is meant, audit it without --weight."
            facts.notes += [note] * (not self.claim.setting)
            facts.questions += [note + advice] * bool(self.claim.setting)
        if self.table.alone:
            facts.notes.append(f"These are its {self.table.alone}s alone.")
        if candidate.aliases and not self.claim.rule:
            facts.notes.append(f"The same formula is also {' and '.join(candidate.aliases)}.")
        # A claim is about the top of a tower, and not about its lower levels.
        is_level = any(candidate in known.candidate.lower_levels for known in self.lookup.known)
        facts.rule = candidate.rule if is_level else self.claim.rule or candidate.rule
        claimed = self.table.stated_degree if is_level else self._claimed_degree()
        if claimed is not None and claimed > reference.degree and reference.is_sharp:
            facts.is_refuted = True
            facts.notes.append(f"The claimed degree {claimed} is refuted.")
        elif claimed is not None and claimed > reference.degree:
            facts.questions.append(f"The claimed degree {claimed} is neither proved nor refuted.")
        return facts

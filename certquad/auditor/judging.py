"""Which rule a table is meant to be, and so what to hold it against.

The user's claim comes first. Without one it is the formula that most entries agree with, or that
of the table's series, or the nearest one if the evidence bears an accusation. What is left has
only its degree tested.
"""

from dataclasses import replace

import numpy as np

from certquad.auditor import unknown
from certquad.auditor.catalogue import Catalogue
from certquad.auditor.decision import Facts
from certquad.auditor.findings import non_finite_findings
from certquad.auditor.grading import grade
from certquad.auditor.identify.claim import Claim
from certquad.auditor.identify.match import CLOSE, ENOUGH_EVIDENCE, Match
from certquad.auditor.identify.matching import Matcher
from certquad.auditor.identify.recogniser import Search
from certquad.auditor.identify.setting import Setting
from certquad.auditor.identify.table import Table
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
        self.search = matcher.search(table, self.claim)

    def run(self, expected: Claim | None) -> Facts:
        match = self.search.best() if self.claim.names_formula else self.matcher.best(self.table)
        has_factor = match and match.evidence >= ENOUGH_EVIDENCE and not self.claim.names_formula
        if match and match.most_agree and (match.has_mass or has_factor):
            return self._graded(match)
        if self.claim.names_formula:
            return self._as_claimed(match)
        return self._without_majority(match, expected)

    def _as_claimed(self, match: Match | None) -> Facts:
        """A table that differs much from the formula that it is claimed to be."""
        actual = None if match and match.most_agree and self.claim.any_mass else self._unclaimed()
        if actual and match and match.share > 1 / 2 and match.fit >= actual.fit:
            actual = None
        if match is None or not match.is_near or (actual and match.lacking):
            setting = self.claim.setting or (actual.setting if actual else self._likely_setting())
            if setting is None:
                return self._without_majority(None, None)
            try:
                match = self.search.claimed(setting)
            except NoExtensionError as error:
                return self._refuted(actual, f"The claimed rule is refuted: {error}.")
            if match is None:
                note = f"No formula of {self.claim} has these {len(self.table)} rows."
                return self._refuted(actual, note)
        facts = self._graded(match)
        if actual is None or not facts.findings:
            return facts
        refuted = self._refuted(actual, f"The right values are those of {_title(match)}.")
        return replace(refuted, findings=facts.findings, digits=facts.digits)

    def _unclaimed(self) -> Match | None:
        """What the table is when the claim is set aside: first its rule, then all of it."""
        for claim in dict.fromkeys((Claim(self.claim.setting, self.claim.interval), Claim())):
            match = None if claim == self.claim else self._alone(claim).best()
            if match and match.most_agree and match.has_mass and not match.setting.is_fitted:
                return match
        return None

    def _alone(self, claim: Claim) -> Search:
        return Search(self.entries.rows, claim, self.catalogue)

    def _likely_setting(self) -> Setting | None:
        search = self._alone(Claim(interval=self.claim.interval))
        if examination := unknown.examine(self.entries, search):
            return examination.setting
        match = search.best()
        return match.setting if match and match.is_near else None

    def _without_majority(self, match: Match | None, expected: Claim | None) -> Facts:
        """A table that is a known formula with grave faults, or else a sound one of its own."""
        table, rows = self.table, self.entries.rows
        if rows.is_coarse and len(rows) > 1 and (rough := self._as_rounded()):
            question = f"It may be {_title(rough)}, but has too few digits to tell."
            return Facts(table, questions=[question, "Three digits or more would settle it."])
        if rows.fits_any_interval and not self.claim.is_made and np.isfinite(rows.w).all():
            like = self._like_its_series(expected, match)
            return self._graded(like) if like else unknown.by_degree(self.entries, None, None)
        found = unknown.examine(self.entries, self.search)
        if not (found and found.is_interpolatory):
            is_sound = found is not None and found.is_sound(rows, self.claim.degree)
            if like := self._like_its_series(expected, match):
                return self._graded(like)
            if match and self._bears_accusation(match, is_sound):
                facts = self._graded(match)
                if match.share <= 1 / 2:
                    facts.notes.append("Few entries agree with any rule; this is the nearest.")
                return facts
            may_be_other = not is_sound and self.claim.is_made and len(rows) > 2
            if may_be_other and (actual := self._unclaimed()):
                return self._refuted(actual, "It is for another weight function or interval.")
        if findings := non_finite_findings(self.entries):
            return Facts(table, findings=findings, digits=0)
        facts = unknown.by_degree(self.entries, found, self._claimed_degree())
        is_open = facts.questions or facts.is_refuted
        if is_open and match and match.is_near and not match.setting.is_fitted:
            column = "nodes" if match.close[0] >= match.close[1] else "weights"
            facts.questions.append(f"Its {column} are nearest to {_title(match)}.")
        return facts

    def _as_rounded(self) -> Match | None:
        """The formula that a table of one or two digits is, if they were rounded."""
        rows = replace(self.entries.as_rounded().rows, is_coarse=False, digits=2)
        match = Search(rows, self.claim, self.catalogue).usual()
        return match if match and match.all_agree else None

    def _like_its_series(self, expected: Claim | None, best: Match | None) -> Match | None:
        """The rule of its series, if half of the entries are close to it and no rule has more."""
        if not (expected and expected.setting) or self.claim.setting or self.claim.interval:
            return None
        try:
            match = self._alone(expected).claimed(expected.setting)
        except NoExtensionError:
            return None
        least = max(1 / 2, best.share if best and best.lacking else 0)
        return match if match and match.has_mass and match.share >= least else None

    def _bears_accusation(self, match: Match, is_sound: bool) -> bool:
        """Whether the entries that are close show that this formula was meant by the others too.

        One column alone may not. The nodes of a known formula also serve other weight functions
        and null rules, and code may keep its weights beside some function of its nodes.
        """
        rows, is_stated = self.entries.rows, self.table.is_stated or self.claim.is_made
        has_both = 2 * min(match.close) >= len(rows) and match.share > 1 / 2
        if match.has_mass and (has_both or (is_stated and match.share > 1 / 2)):
            return True
        if is_sound or not match.is_near or match.lacking or match.setting.is_fitted:
            return False
        if self.claim.setting and match.candidate.points != 2:
            return match.candidate.rule != "newton-cotes" or match.share > 1 / 2
        if has_both:  # up to a factor
            return match.evidence >= ENOUGH_EVIDENCE
        if len(rows) < 3:
            return False
        if match.close[1] > match.close[0]:
            has_weights = match.has_mass and bool(np.ptp(rows.w) > 0)
            return has_weights and (is_stated or self._has_known_nodes())
        is_lost = not np.isfinite(rows.w).all() or not rows.w.any()
        is_shuffled = np.allclose(np.sort(rows.w), np.sort(match.weights), rtol=CLOSE, atol=0)
        return is_lost or is_shuffled or (is_stated and match.has_rough_mass)

    def _has_known_nodes(self) -> bool:
        rows = replace(self.entries.rows, w=np.full(len(self.table), np.nan))
        match = Search(rows, Claim(), self.catalogue).usual()
        return match is not None and match.agreeing[0] == len(rows)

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
        degree = f"degree {'' if reference.is_sharp else 'at least '}{reference.degree}"
        return Facts(
            self.table,
            description=f"{_title(match)}, {degree}",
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
        facts.match = match
        grade(facts, self.entries, reference, self.claim)
        self.matcher.record(self.table, match)
        if match.is_unweighted:
            facts.notes.append("The weights are printed divided by the weight function.")
        if candidate.aliases and not self.claim.rule:
            facts.notes.append(f"The same formula is also {' and '.join(candidate.aliases)}.")
        # A claim is about the top of a tower, and not about its lower levels.
        is_level = any(candidate in known.candidate.lower_levels for known in self.search.known)
        facts.rule = candidate.rule if is_level else self.claim.rule or candidate.rule
        degree = self.table.stated_degree if is_level else self._claimed_degree()
        if degree is not None and degree > reference.degree and reference.is_sharp:
            facts.is_refuted = True
            facts.notes.append(f"The claimed degree {degree} is refuted.")
        elif degree is not None and degree > reference.degree:
            facts.questions.append(f"The claimed degree {degree} is neither proved nor refuted.")
        return facts


def _title(match: Match) -> str:
    return f"{match.candidate.title}, for {match.setting}"

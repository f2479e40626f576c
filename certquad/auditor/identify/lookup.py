"""Which formula a table is meant to be.

Each column names formulas in the index, and so does the table's size. What is in no index shows
itself by its moments, and is then computed. A parameter that is fitted must be a simple number.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from certquad.auditor.identify import fitting, screening, towers
from certquad.auditor.identify.candidate import Candidate
from certquad.auditor.identify.claim import Claim
from certquad.auditor.identify.family import LEGENDRE, USUAL_FAMILIES, Family
from certquad.auditor.identify.formulas import Formulas
from certquad.auditor.identify.hints import hinted_claims
from certquad.auditor.identify.index import index
from certquad.auditor.identify.information import AMPLE, ENOUGH, NAMES
from certquad.auditor.identify.match import Match, Trial, compare
from certquad.auditor.identify.rows import Rows
from certquad.auditor.identify.setting import Quantity, Setting, on_interval, usual_settings
from certquad.moments.weight import Support

Guess = tuple[Candidate, Setting]
_MOST_VOTES = 4
"""So many formulas are tried for each column. The levels of a tower share their nodes."""
_MOST_SETTINGS = 3
"""Formulas are computed for so many weight functions, those whose moments are nearest."""
_FEW_DIGITS = 4
"""With no more, a fitted interval explains so much that it supports no accusation."""


class Lookup:
    """The formula of one table, among those that agree with a claim.

    known: the matches of the tables near it, the nearest first. They are tried first, and their
    lower levels agree with any claim.
    """

    def __init__(
        self, rows: Rows, claim: Claim, formulas: Formulas, known: Sequence[Match] = ()
    ) -> None:
        self.rows, self.claim, self.formulas, self.known = rows, claim, formulas, known
        self._matches: dict[Guess, list[Match]] = {}

    def by_value(self) -> Match | None:
        """The best formula that a column or a neighbour names. It may be a poor one. Cheap."""
        return self._best_of(self._like_neighbours(), self._named())

    def best(self) -> Match | None:
        """The best formula of all. None if no column is half that of any."""
        return self._best_of(
            self._like_neighbours(), self._named(), self._of_its_size(), self._computed()
        )

    def against(self, candidate: Candidate, setting: Setting) -> Match | None:
        """The table against one formula, if half of a column is close to that."""
        return self._best_of([(candidate, setting)])

    def claimed(self, setting: Setting) -> Match | None:
        """The claimed formula with as many rows as the table, however unlike it the table is.

        Raises what `generate` raises, if the first such formula cannot be built.
        """
        matches: list[Match | None] = []
        for candidate, _ in self._sized(setting, self.claim):
            make = self.formulas.approx if matches else self.formulas.rounded
            if formula := make(candidate, self.rows.most_digits):
                side = (candidate.points > len(self.rows)) * self._side(setting)
                trial = Trial(candidate, setting, side, formula)
                matches.append(compare(self.rows, trial, (setting,), force=True))
        return _best(filter(None, matches))

    def _best_of(self, *sources: Iterable[Guess]) -> Match | None:
        """It ends where all entries agree, or after a source that leaves no doubt."""
        best = None
        for source in sources:
            for guess in source:
                if guess not in self._matches:
                    self._matches[guess] = [*self._compared(*guess)]
                for match in self._matches[guess]:
                    if match.all_agree and not match.setting.is_fitted:
                        return match
            best = _best(match for matches in self._matches.values() for match in matches)
            if best and _leaves_no_doubt(best):
                break
        return best

    def _compared(self, candidate: Candidate, setting: Setting) -> Iterator[Match]:
        """As a full table and as a half. A half that lacks rows is tried only if it is not more."""
        rows, n = self.rows, candidate.points
        sides = [0] * (not rows.is_half)
        if candidate.centre is not None and rows.is_half is not False and n > 1:
            sides += filter(None, [self._side(setting)])
        sizes = {side: (n + 1) // 2 if side else n for side in sides}
        sides = [side for side in sides if len(rows) <= sizes[side] + max(2, sizes[side] // 4)]
        if not sides or not screening.is_promising(rows, candidate, setting, self.formulas):
            return
        formula = self.formulas.approx(candidate, rows.most_digits)
        is_bare = n == len(candidate.recipe.fixed_nodes) == 1  # with any mass, it fits too much
        masses = (setting,) if self.claim.setting or is_bare else (setting, *setting.usual_masses)
        for side in sides if formula else ():
            trial = formula and Trial(candidate, setting, side, formula)
            match = trial and compare(rows, trial, _distinct(masses), force=False)
            if match and (self._is_given(setting) or _bears_out_its_fit(match)):
                yield match

    # The sources of guesses

    def _like_neighbours(self) -> Iterator[Guess]:
        """A level of a neighbour's tower, or a formula of its rule that is laid out like it."""
        for match in self.known:
            sizes = self._sizes(match.setting)
            yield from (
                (c, match.setting) for c in match.candidate.lower_levels if c.points in sizes
            )
        for match in self.known[:2] if not (self.claim.names_formula or self.claim.setting) else ():
            rule = match.candidate.rule
            if len(self.rows) == 1 and self._is_allowed(match.setting):  # many rules have its node
                yield from self._sized(match.setting, Claim())
            if rule in ("gauss", "lobatto", "radau") and self._is_allowed(match.setting):
                yield from self._sized(match.setting, Claim(rule=rule))
                yield from self._sized(match.setting, Claim(rule=rule), match.lacking)

    def _named(self) -> Iterator[Guess]:
        for values, errors in ((self.rows.x, self.rows.dx), (self.rows.w, self.rows.dw)):
            votes = index().votes(values, errors, ENOUGH - 2 * NAMES)
            if not (votes and votes[0].evidence >= 2 * ENOUGH):
                votes = index().votes_by_ratios(values, errors, ENOUGH)[:2] + votes
            for vote in votes[:_MOST_VOTES]:
                yield from self._placed(vote.candidate)
        for vote in index().chebyshev_votes(self.rows.w):
            yield from self._placed(vote.candidate)

    def _of_its_size(self) -> Iterator[Guess]:
        count = len(self.rows)
        for n in dict.fromkeys((count, 2 * count - 1, 2 * count)):
            for candidate in index().of_size.get(n, ()):
                if n == count or candidate.centre is not None:
                    yield from self._placed(candidate)

    def _computed(self) -> Iterator[Guess]:
        for hint in () if self.claim.names_formula else self._hints:
            if (setting := self.claim.setting or hint.setting) and self._is_allowed(setting):
                yield from self._sized(setting, hint)
        settings = screening.by_moments(self.rows, self.settings)[:_MOST_SETTINGS]
        for setting in settings:
            yield from self._sized(setting, self.claim)
        for setting in settings if not (self.claim.rule or self.claim.add) else ():
            found = towers.of_table(self.rows, setting, self.claim.fixed)
            yield from ((tower, setting) for tower in found)
        for lacking in (1, -1, 2):
            yield from (g for s in settings[:1] for g in self._sized(s, self.claim, lacking))

    def _placed(self, candidate: Candidate) -> Iterator[Guess]:
        """A formula of the index in each of its settings, or the claimed one of its size."""
        claim, family = self.claim, candidate.family
        settings = [claim.setting] if claim.setting else self._settings_of(family)
        for setting in filter(None, settings) if claim.setting or claim.names_formula else ():
            yield from ((own, setting) for own in claim.candidates(setting, candidate.points))
        if not (claim.setting or claim.names_formula):
            yield from ((candidate, setting) for setting in settings if setting)
        if not claim.setting and family.kind != "tabulated":
            for setting in filter(self._is_allowed, self._moved(candidate)):
                if not claim.names_formula or candidate in claim.candidates(
                    setting, candidate.points
                ):
                    yield candidate, setting

    def _moved(self, candidate: Candidate) -> Iterator[Setting]:
        count, n, formula = len(self.rows), candidate.points, index().formulas[candidate]
        is_half = candidate.centre is not None and count == (n + 1) // 2 > 2
        for side in (0,) * (count == n and not self.rows.fits_any_interval) + (1, -1) * is_half:
            t = Trial(candidate, Setting(candidate.family), side, formula).nodes
            if setting := fitting.setting_from_nodes(self.rows, candidate.family, t):
                yield setting

    def _sized(self, setting: Setting, claim: Claim, lacking: int = 0) -> Iterator[Guess]:
        for n in self._sizes(setting, lacking):
            for candidate in claim.candidates(setting, n):
                if n == len(self.rows) + lacking or candidate.centre is not None:
                    yield candidate, setting

    def _sizes(self, setting: Setting, lacking: int = 0) -> list[int]:
        """The counts of points that the table may have, if it lacks so many rows."""
        count, is_half = len(self.rows) + lacking, self.rows.is_half
        halves = [2 * count - 1, 2 * count] * (is_half is not False and bool(self._side(setting)))
        full = [count] * (not is_half)
        return [n for n in ([*halves, *full] if self.claim.setting else [*full, *halves]) if n > 0]

    def _side(self, setting: Setting) -> int:
        return 1 if np.isnan(self.rows.x).all() else self.rows.side(setting.approx_centre)

    # The settings

    @cached_property
    def given_settings(self) -> list[Setting]:
        """The claimed weight function, or else the usual ones and that which a comment names."""
        if self.claim.setting:
            return [self.claim.setting]
        hinted = (hint.setting for hint in self._hints[:1] if hint.setting)
        usual = (each for family in USUAL_FAMILIES for each in self._settings_of(family))
        neighbours = (match.setting for match in self.known[:2])
        return [*dict.fromkeys(filter(self._is_allowed, (*usual, *hinted, *neighbours)))]

    @cached_property
    def settings(self) -> list[Setting]:
        """Those that are given, and then those that have the table's first moments."""
        if self.claim.setting or self.rows.fits_any_interval:
            return self.given_settings
        fitted = filter(self._is_allowed, fitting.settings_from_moments(self.rows))
        return [*dict.fromkeys((*self.given_settings, *fitted))]

    @cached_property
    def _hints(self) -> list[Claim]:
        return [claim for text in self.rows.comments for claim in hinted_claims(text)]

    def _settings_of(self, family: Family) -> list[Setting]:
        """On the usual intervals, and on one that the user or the file states."""
        ends = self.claim.interval or Support(*self.rows.interval or (None, None))
        settings = [*usual_settings(family)]
        if ends.a is not None and family.kind == "laguerre":
            settings.append(Setting(family, Quantity(ends.a)))
        elif ends.a is not None and ends.b is not None and ends.a < ends.b:
            settings += [on_interval(family, ends.a, ends.b)] * (family.kind == "jacobi")
        return [*filter(self._is_allowed, settings)]

    def _is_given(self, setting: Setting) -> bool:
        """Whether it was not fitted to this table."""
        family = setting.family
        is_listed = family.kind == "given" or any(family == c.family for c in index().of_size[2])
        usual = self._settings_of(family) if is_listed else []
        others = (match.setting for match in self.known)
        return any(setting.is_placed_as(other) for other in (*usual, *others))

    def _is_allowed(self, setting: Setting) -> bool:
        interval, support = self.claim.interval, setting.family.support
        return interval is None or all(
            theirs is None if end is None else theirs == setting.to_standard(end) is not None
            for end, theirs in ((interval.a, support.a), (interval.b, support.b))
        )


def _leaves_no_doubt(match: Match) -> bool:
    is_plain = match.has_mass and not match.setting.is_fitted
    may_be_open_grid = match.lacking and match.candidate.recipe.grid
    return is_plain and match.most_agree and match.evidence >= AMPLE and not may_be_open_grid


def _distinct(masses: Iterable[Setting]) -> tuple[Setting, ...]:
    found: dict[str, Setting] = {}
    for setting in masses:
        found.setdefault(f"{setting.approx_mass:.12g}", setting)
    return tuple(found.values())


def _bears_out_its_fit(match: Match) -> bool:
    """Whether the entries show a setting that was fitted to them, which would fit much else."""
    rows, setting = match.rows, match.setting
    if match.lacking or not match.most_agree:
        return False
    is_plain = setting.family == LEGENDRE and not (setting.scale.constant or setting.is_fitted)
    if match.all_agree and is_plain and setting.power and not match.side:
        return True  # its weights sum to the length of its interval
    if len(rows) <= 2 and setting.scale.constant and not setting.power:
        return False  # any two nodes fit an interval, and a wrong sign leaves a root in its ends
    is_ample = match.all_agree or (len(rows) > 3 and rows.digits > _FEW_DIGITS)
    return is_ample and match.evidence >= ENOUGH


def _best(matches: Iterable[Match]) -> Match | None:
    """The first, which is the most usual, of those that fit about best."""
    found = [*matches]
    if not found:
        return None
    # An open grid is a closed one without its ends, and is sooner meant than that.
    grids = [m for m in found if m.candidate.recipe.grid and m.agreeing[0] == len(m.weights) > 2]
    if any(m.candidate.recipe.grid and m.lacking == 2 and m.most_agree for m in found):
        found = [m for m in grids if not m.lacking] or found
    most = max(match.fit for match in found)
    first, *others = (match for match in found if not match.fit < most - 0.5)
    has_rival = any(not np.allclose(first.true[:2], m.true[:2], equal_nan=True) for m in others)
    return replace(first, has_rival=True) if has_rival else first

"""Which formula a table is meant to be, judged by the majority of its entries.

This is guesswork in floating point, the usual things first. It ends at the first formula that
leaves no doubt, and otherwise gives the one that agrees best.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

import numpy as np

from certquad.auditor.catalogue import Catalogue, needs_enclosures
from certquad.moments.weight import Support
from certquad.recognition import inference, towers
from certquad.recognition.approx import (
    Floats,
    approx_residuals,
)
from certquad.recognition.candidate import Candidate
from certquad.recognition.claim import Claim
from certquad.recognition.family import LEGENDRE, RARER_FAMILIES, USUAL_FAMILIES, Classical
from certquad.recognition.hints import hinted_claims
from certquad.recognition.match import Match, approx_target, better, compare, side_of
from certquad.recognition.screening import SMALL_FORMULA, Screen
from certquad.recognition.setting import Quantity, Setting, on_interval, usual_settings
from certquad.tables.entries import Entries

Trial = tuple[Candidate, Setting, int]
"""A formula, its setting, and the half of it that the table has."""


def recognise(
    entries: Entries, claim: Claim, catalogue: Catalogue, known: Sequence[Match] = ()
) -> Match | None:
    """The best match among the formulas that agree with the claim. It may be a poor one.

    The lower levels of `known`, which are other tables of the file, agree with any claim.
    """
    search = _Search(entries, claim, catalogue)
    search.beside = list(dict.fromkeys(match.setting for match in known if not claim.setting))[:2]
    trials = chain(
        search.levels_of(known),
        search.hinted(),
        search.named(search.allowed(search.beside)),
        search.named(search.usual_settings),
        search.unusual(),
    )
    return search.best_of(trials)


def recognise_usual(entries: Entries, claim: Claim, catalogue: Catalogue) -> Match | None:
    """The same, but only the named rules of the usual weight functions are tried."""
    search = _Search(entries, claim, catalogue)
    return search.best_of(search.named(search.usual_settings), is_hasty=True)


def claimed_formula(
    entries: Entries, claim: Claim, setting: Setting | None, catalogue: Catalogue
) -> Match | None:
    """The claimed formula with as many rows as the table, however unlike it the table is."""
    if setting is None:
        return None
    for candidate, _, side in _Search(entries, claim, catalogue).sized(setting, 0, claim):
        formula = catalogue.rounded(candidate, entries.most_digits)
        return compare(entries, candidate, formula, (setting,), side)
    return None


def settings_to_try(entries: Entries, claim: Claim) -> tuple[list[Setting], list[Setting]]:
    """The weight functions that the table may be for: the usual ones, and others."""
    search = _Search(entries, claim, Catalogue())
    hinted = [c.setting for c in search.hints[:1] if c.setting]
    return search.usual_settings + hinted, search.other_settings


class _Search:
    def __init__(self, entries: Entries, claim: Claim, catalogue: Catalogue) -> None:
        self.entries, self.claim, self.catalogue = entries, claim, catalogue
        self.screen = Screen(entries, catalogue)
        self.best: Match | None = None
        self.beside: list[Setting] = []
        self._sides: dict[float | None, int] = {}

    def best_of(self, trials: Iterable[Trial], is_hasty: bool = False) -> Match | None:
        tried: set[Trial] = set()
        for trial in trials:
            if trial in tried:
                continue
            tried.add(trial)
            match = self._match(*trial, is_hasty)
            if match is None:
                continue
            self.best = match if self.best is None else better(self.best, match)
            if self._leaves_no_doubt(self.best):
                break
        return self.best

    def _leaves_no_doubt(self, match: Match) -> bool:
        if match.setting.is_fitted:
            return False
        is_ample = self.entries.digits >= 7 and match.rows == match.expected_rows > 3
        return match.is_perfect or (match.is_firm and is_ample)

    def _match(
        self, candidate: Candidate, setting: Setting, side: int, is_hasty: bool
    ) -> Match | None:
        is_guess = self._is_guess(candidate, setting)
        has_only_ends = candidate.points == 2 and (candidate.grid or len(candidate.fixed) == 2)
        if is_guess and has_only_ends and setting.family != LEGENDRE:
            return None  # any two nodes are the ends of some interval
        if is_guess and side and len(self.entries) < 3 and candidate.grid:
            return None
        is_costly = candidate.points > SMALL_FORMULA or needs_enclosures(candidate)
        if is_costly and not self.screen.is_promising(candidate, setting, side):
            return None
        formula = self.catalogue.approx(candidate, self.entries.most_digits)
        if formula is None:
            return None
        if is_hasty or (self.best and self.best.has_majority):
            _, nodes, _ = approx_target(candidate, formula, setting, side)
            if len(nodes) > (2 if is_hasty else 3) and not self.screen.has_most(nodes):
                return None
        is_bare = candidate.points == len(candidate.fixed) == 1  # with any mass, it fits too much
        masses = (setting,) if self.claim.setting or is_bare else setting.usual_masses
        match = compare(self.entries, candidate, formula, masses, side)
        is_whole = match.tight_nodes == match.tight_weights == match.rows
        is_spanned = match.tight_nodes == 3 and setting.family == LEGENDRE
        return None if is_guess and not (match.is_firm or is_whole or is_spanned) else match

    def _is_guess(self, candidate: Candidate, setting: Setting) -> bool:
        """Whether so few rows could have been fitted to this interval, and prove nothing wrong."""
        family = setting.family
        if len(self.entries) > 3 or not isinstance(family, Classical):
            return False
        if setting in (*self.usual_settings, *self.beside, *usual_settings(family)):
            return False
        return family != LEGENDRE or candidate.rule != "gauss"

    # Which settings, sizes and formulas to try

    @cached_property
    def usual_settings(self) -> list[Setting]:
        if self.claim.setting:
            return [self.claim.setting]
        stated = [Support(*a.interval) for a in self.entries.table.arrays[:1] if a.interval]
        return self._settings_of(USUAL_FAMILIES, stated)

    @cached_property
    def other_settings(self) -> list[Setting]:
        if self.claim.setting or self.entries.fits_anything:
            return []
        inferred = self.allowed(inference.settings_from_moments(self.entries))
        settings = dict.fromkeys([*inferred, *self._settings_of(RARER_FAMILIES, [])])
        return [setting for setting in settings if setting not in self.usual_settings]

    @cached_property
    def hints(self) -> list[Claim]:
        return list(hinted_claims(self.entries.table))

    def _settings_of(self, families: Iterable[Classical], stated: list[Support]) -> list[Setting]:
        settings: list[Setting] = []
        for family in families:
            settings += usual_settings(family)
            for ends in [self.claim.interval] if self.claim.interval else stated:
                if ends.a is None:
                    continue
                if family.kind == "jacobi" and ends.b is not None and ends.a < ends.b:
                    settings.append(on_interval(family, ends.a, ends.b))
                elif family.kind == "laguerre":
                    settings.append(Setting(family, Quantity(ends.a)))
        return list(dict.fromkeys(self.allowed(settings)))

    def allowed(self, settings: Iterable[Setting]) -> Iterator[Setting]:
        interval = self.claim.interval
        for setting in settings:
            support = setting.family.support
            if interval is None or all(
                theirs is None if end is None else theirs == setting.to_standard(end) is not None
                for end, theirs in ((interval.a, support.a), (interval.b, support.b))
            ):
                yield setting

    def _side(self, setting: Setting) -> int:
        centre = setting.approx_centre
        if centre not in self._sides:
            self._sides[centre] = side_of(self.entries, centre)
        return self._sides[centre]

    def _sizes(self, setting: Setting, missing: int = 0) -> list[tuple[int, int]]:
        """The counts of points and the halves that the table may be, if it lacks so many rows."""
        rows, side = len(self.entries) + missing, self._side(setting)
        halves = [(2 * rows - 1, side), (2 * rows, side)] if side else []
        if any(node.plus_minus for node in self.entries.table.nodes):
            return [(n, side) for n, side in halves if n > 1]
        if self.entries.table.stated_size == len(self.entries):
            halves = []
        sizes = [*halves, (rows, 0)] if self.claim.setting else [(rows, 0), *halves]
        return [(n, side) for n, side in sizes if n > abs(side)]

    def named(
        self, settings: Iterable[Setting], missing: int = 0, claim: Claim | None = None
    ) -> Iterator[Trial]:
        trials = (
            trial
            for setting in settings
            if self.claim.setting or self.screen.is_inside(setting)
            for trial in self.sized(setting, missing, claim or self.claim)
        )
        # One row is a whole rule in any setting sooner than it is a half.
        yield from sorted(trials, key=lambda t: abs(t[2])) if len(self.entries) == 1 else trials

    def sized(self, setting: Setting, missing: int, claim: Claim) -> Iterator[Trial]:
        for n, side in self._sizes(setting, missing):
            for candidate in claim.candidates(setting, n):
                if not side or candidate.centre is not None:
                    yield candidate, setting, side

    def levels_of(self, known: Sequence[Match]) -> Iterator[Trial]:
        for match in known:
            for level in match.candidate.whole.lower_levels():
                for n, side in self._sizes(match.setting):
                    if n == level.points and (not side or level.centre is not None):
                        yield level, match.setting, side

    def hinted(self) -> Iterator[Trial]:
        if not self.claim.names_formula:
            for hint in self.hints:
                setting = self.claim.setting or hint.setting
                yield from self.named(self.allowed([setting] if setting else []), claim=hint)

    def unusual(self) -> Iterator[Trial]:
        rows = len(self.entries)
        yield from self.named(self.other_settings)
        if not (self.claim.setting or self.entries.fits_anything) and rows <= SMALL_FORMULA:
            yield from self.named(self.allowed(inference.settings_from_fit(self.entries)))
            yield from self._on_any_interval()
        if not (self.claim.rule or self.claim.add) and not (self.best and self.best.is_perfect):
            yield from self._towers()
        if self.best and self.best.tight_nodes == rows == self.best.expected_rows > 2:
            return  # Fejér's second rule is not to be taken for Clenshaw–Curtis without its ends
        for missing in (1, -1, 2, -2, 3, 4)[: max(2, rows - 2)]:
            yield from self.named(self.usual_settings, missing)

    def _on_any_interval(self) -> Iterator[Trial]:
        rows = len(self.entries)
        nearest = [self.best.setting.family] if self.best and self.best.is_near else []
        for family in dict.fromkeys([*nearest, *USUAL_FAMILIES]):
            if family.kind == "given":
                continue
            standard = Setting(family)
            sizes = [(n, side) for n in (2 * rows - 1, 2 * rows) for side in (1, -1) if rows > 2]
            for n, side in [(rows, 0), *sizes]:
                for candidate in replace(self.claim, fixed=()).candidates(standard, n):
                    if needs_enclosures(candidate) or (side and candidate.centre is None):
                        continue
                    if formula := self.catalogue.approx(candidate, self.entries.most_digits):
                        t = approx_target(candidate, formula, standard, side)[1]
                        found = inference.settings_from_nodes(self.entries, family, t)
                        for setting in self.allowed(found):
                            if candidate in self.claim.candidates(setting, n):
                                yield candidate, setting, side

    def _towers(self) -> Iterator[Trial]:
        """Search for a tower where the table nearly has a degree, or the weight is a usual one."""
        hinted = [] if self.claim.setting else [c.setting for c in self.hints[:1] if c.setting]
        settings = self.usual_settings + self.other_settings + hinted
        searches = []
        for rank, setting in enumerate(settings):
            side = self._side(setting)
            t, w = self._standard_table(setting, side)
            if 2 < len(t) <= towers.MOST_POINTS and self.screen.is_inside(setting):
                recurrence = setting.family.approx_recurrence
                miss = np.nan_to_num(approx_residuals(recurrence, t, w / w.sum(), 5).max(), nan=9)
                searches.append((round(np.log10(miss + 1e-9)), rank, setting, side, np.sort(t)))
        for _, _, setting, side, t in sorted(searches, key=lambda search: search[:2])[:3]:
            fixed = [setting.to_standard(x) for x in self.claim.fixed]
            if None not in fixed:
                slack = 2 * float(np.median(self.entries.dx)) / setting.approx_map[1]
                starts = tuple(x for x in fixed if x is not None)
                for tower in towers.approx_towers(setting.family, t, slack, starts):
                    if not side or tower.centre is not None:
                        yield tower, setting, side

    def _standard_table(self, setting: Setting, side: int) -> tuple[Floats, Floats]:
        x, w = np.nan_to_num(self.entries.x), self.entries.w
        if side and setting.approx_centre is not None:
            x, w = inference.mirrored(x, w, setting.approx_centre)
        shift, scale = setting.approx_map
        return (x - shift) / scale, w

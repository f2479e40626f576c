"""Which formula a table is meant to be, judged by the majority of its entries.

This is guesswork in floating point, the usual things first. It ends at the first formula that
leaves no doubt, and otherwise gives the one that agrees best.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

import numpy as np

from certquad.auditor.identify import inference, towers
from certquad.auditor.identify.approx import approx_residuals
from certquad.auditor.identify.candidate import Candidate
from certquad.auditor.identify.claim import Claim
from certquad.auditor.identify.family import LEGENDRE, RARER_FAMILIES, USUAL_FAMILIES, Classical
from certquad.auditor.identify.formulas import Formulas, needs_enclosures
from certquad.auditor.identify.hints import hinted_claims
from certquad.auditor.identify.match import Match, Trial, better, compare
from certquad.auditor.identify.rows import Rows, mirrored
from certquad.auditor.identify.screening import SMALL_FORMULA, Screen
from certquad.auditor.identify.setting import Quantity, Setting, on_interval, usual_settings
from certquad.moments.weight import Support

Guess = tuple[Candidate, Setting, int]
"""A formula, its setting, and the half of it that the table has."""


class Search:
    """The search for one table's formula among those that agree with a claim.

    known: the matches of the tables near it, the nearest first. They are tried first, and their
    lower levels agree with any claim.
    """

    def __init__(
        self, rows: Rows, claim: Claim, formulas: Formulas, known: Sequence[Match] = ()
    ) -> None:
        self.rows, self.claim, self.formulas, self.known = rows, claim, formulas, known
        self._screen = Screen(rows, formulas)
        self._best: Match | None = None
        self._sides: dict[float | None, int] = {}

    def usual(self) -> Match | None:
        """A named formula with most of the nodes, in a usual setting or a neighbour's. Cheap."""
        guesses = chain(self._like_neighbours(), self._named_if_likely())
        return self._best_of(guesses, needs_nodes=True)

    def best(self) -> Match | None:
        """The best match of all. It may be a poor one, and is None if no formula comes near."""
        named = self._named(chain(self._neighbours_settings, self.usual_settings))
        return self._best_of(chain(self._like_neighbours(), self._hinted(), named, self._unusual()))

    def claimed(self, setting: Setting) -> Match | None:
        """The claimed formula with as many rows as the table, however unlike it the table is.

        Raises what `generate` raises, if the first such formula cannot be built.
        """
        self._best = None
        for candidate, _, side in self._sized(setting, 0, self.claim):
            if self._best is None:
                formula = self.formulas.rounded(candidate, self.rows.most_digits)
            elif (other := self.formulas.approx(candidate, self.rows.most_digits)) is not None:
                formula = other
            else:
                continue
            match = compare(self.rows, Trial(candidate, setting, side, formula), (setting,))
            self._best = better(self._best or match, match)
        return self._best

    def _best_of(self, guesses: Iterable[Guess], needs_nodes: bool = False) -> Match | None:
        self._best = None
        tried: set[Guess] = set()
        for guess in guesses:
            if guess not in tried and (match := self._match(*guess, needs_nodes)):
                self._best = better(self._best or match, match)
                if self._leaves_no_doubt(self._best):
                    break
            tried.add(guess)
        return self._best

    def _leaves_no_doubt(self, match: Match) -> bool:
        is_ample = self.rows.digits >= 7 and len(self.rows) > 3 and match.has_mass
        is_usual_size = not match.lacking or any(k.lacking == match.lacking for k in self.known)
        is_settled = match.all_agree or (match.most_agree and is_ample and is_usual_size)
        return is_settled and not match.setting.is_fitted

    def _match(
        self, candidate: Candidate, setting: Setting, side: int, needs_nodes: bool
    ) -> Match | None:
        rows, recipe = self.rows, candidate.recipe
        is_free = self._is_free_fit(candidate, setting)
        has_only_ends = recipe.points == 2 and (recipe.grid or len(recipe.fixed_nodes) == 2)
        if is_free and has_only_ends and setting.family != LEGENDRE:
            return None  # any two nodes are the ends of some interval
        if is_free and side and len(rows) < 3 and recipe.grid:
            return None
        is_costly = recipe.points > SMALL_FORMULA or needs_enclosures(candidate)
        if is_costly and not self._screen.is_promising(candidate, setting, side):
            return None
        if (formula := self.formulas.approx(candidate, rows.most_digits)) is None:
            return None
        trial = Trial(candidate, setting, side, formula)
        least = 3 if needs_nodes else 4 if self._best and self._best.share > 1 / 2 else None
        if least and len(trial.nodes) >= least and not self._screen.has_most(trial.nodes):
            return None
        is_bare = recipe.points == len(recipe.fixed_nodes) == 1  # with any mass, it fits too much
        masses = (setting,) if self.claim.setting or is_bare else (setting, *setting.usual_masses)
        if not self._screen.may_be_near(trial, masses):
            return None
        match = compare(rows, trial, tuple(dict.fromkeys(masses)))
        is_spanned = match.agreeing[0] == 3 and setting.family == LEGENDRE
        is_shown = (match.most_agree and match.has_mass) or is_spanned
        return match if is_shown or not is_free else None

    def _is_free_fit(self, candidate: Candidate, setting: Setting) -> bool:
        """Whether the setting was inferred from so few rows that a wrong entry may have made it."""
        family = setting.family
        if len(self.rows) > 3 or not isinstance(family, Classical):
            return False
        if setting in (*self.usual_settings, *self._neighbours_settings, *usual_settings(family)):
            return False
        return family != LEGENDRE or candidate.rule != "gauss"

    # Which settings to try

    @cached_property
    def usual_settings(self) -> list[Setting]:
        """The claimed weight function, or else the usual ones on the usual and stated intervals."""
        if self.claim.setting:
            return [self.claim.setting]
        stated = self.rows.interval
        return self._settings_of(USUAL_FAMILIES, Support(*stated) if stated else None)

    @cached_property
    def hinted_settings(self) -> list[Setting]:
        """The weight function that a comment names, unless one is claimed."""
        return [c.setting for c in self._hints[:1] if c.setting and not self.claim.setting]

    @cached_property
    def other_settings(self) -> list[Setting]:
        """Those that have the table's first moments, and the rarer classical ones."""
        if self.claim.setting or self.rows.fits_any_interval:
            return []
        inferred = self._allowed(inference.settings_from_moments(self.rows))
        settings = dict.fromkeys([*inferred, *self._settings_of(RARER_FAMILIES, None)])
        return [setting for setting in settings if setting not in self.usual_settings]

    @cached_property
    def _neighbours_settings(self) -> list[Setting]:
        settings = (match.setting for match in self.known if not self.claim.setting)
        return list(dict.fromkeys(self._allowed(settings)))[:2]

    @cached_property
    def _hints(self) -> list[Claim]:
        return [claim for text in self.rows.comments for claim in hinted_claims(text)]

    def _settings_of(self, families: Iterable[Classical], stated: Support | None) -> list[Setting]:
        ends = self.claim.interval or stated or Support(None, None)
        settings: list[Setting] = []
        for family in families:
            settings += usual_settings(family)
            if ends.a is not None and family.kind == "laguerre":
                settings.append(Setting(family, Quantity(ends.a)))
            elif ends.a is not None and ends.b is not None and ends.a < ends.b:
                settings += [on_interval(family, ends.a, ends.b)] * (family.kind == "jacobi")
        return list(dict.fromkeys(self._allowed(settings)))

    def _allowed(self, settings: Iterable[Setting]) -> Iterator[Setting]:
        interval = self.claim.interval
        for setting in settings:
            support = setting.family.support
            if interval is None or all(
                theirs is None if end is None else theirs == setting.to_standard(end) is not None
                for end, theirs in ((interval.a, support.a), (interval.b, support.b))
            ):
                yield setting

    # Which sizes and formulas to try

    def _side(self, setting: Setting) -> int:
        centre = setting.approx_centre
        if centre not in self._sides:
            self._sides[centre] = self.rows.side(centre)
        return self._sides[centre]

    def _sizes(self, setting: Setting, lacking: int = 0) -> list[tuple[int, int]]:
        """The counts of points and the halves that the table may be, if it lacks so many rows."""
        count, side = len(self.rows) + lacking, self._side(setting)
        halves = [(2 * count - 1, side), (2 * count, side)] * abs(side)
        halves *= self.rows.is_half is not False
        full = [(count, 0)] * (not self.rows.is_half)
        sizes = [*halves, *full] if self.claim.setting else [*full, *halves]
        return [(n, side) for n, side in sizes if n > abs(side)]

    def _sized(self, setting: Setting, lacking: int, claim: Claim) -> Iterator[Guess]:
        for n, side in self._sizes(setting, lacking):
            for candidate in claim.candidates(setting, n):
                if not side or candidate.centre is not None:
                    yield candidate, setting, side

    def _named(
        self, settings: Iterable[Setting], lacking: int = 0, claim: Claim | None = None
    ) -> Iterator[Guess]:
        guesses = (
            guess
            for setting in settings
            if self.claim.setting or self._screen.is_inside(setting)
            for guess in self._sized(setting, lacking, claim or self.claim)
        )
        # One row is a whole rule in any setting sooner than it is a half.
        yield from sorted(guesses, key=lambda g: abs(g[2])) if len(self.rows) == 1 else guesses

    def _named_if_likely(self) -> Iterator[Guess]:
        is_likely = self.claim.setting or self._screen.may_be_usual(self.usual_settings)
        for setting in self._neighbours_settings:
            if is_likely or not any(setting in usual.usual_masses for usual in self.usual_settings):
                yield from self._named([setting])
        if is_likely:
            yield from self._named(self.usual_settings)

    def _like_neighbours(self) -> Iterator[Guess]:
        """A lower level of a neighbour's tower, or a Gauss-type rule that is laid out like one."""
        for match in self.known:
            for level in match.candidate.lower_levels:
                for n, side in self._sizes(match.setting):
                    if n == level.points and (not side or level.centre is not None):
                        yield level, match.setting, side
        kinds = {(k.setting, k.candidate.rule, k.lacking): None for k in self.known[:2]}
        for setting, rule, lacking in kinds:
            is_open = not self.claim.names_formula and setting in self._neighbours_settings
            if (
                is_open
                and rule in ("gauss", "lobatto", "radau")
                and (lacking or len(self.rows) > 3)
            ):
                yield from self._sized(setting, lacking, Claim(rule=rule))

    def _hinted(self) -> Iterator[Guess]:
        for hint in () if self.claim.names_formula else self._hints:
            if setting := self.claim.setting or hint.setting:
                yield from self._named(self._allowed([setting]), claim=hint)

    def _unusual(self) -> Iterator[Guess]:
        count = len(self.rows)
        yield from self._named(self.other_settings)
        if not (self.claim.setting or self.rows.fits_any_interval) and count <= SMALL_FORMULA:
            yield from self._named(self._allowed(inference.settings_from_fit(self.rows)))
            yield from self._on_any_interval()
        if not (self.claim.rule or self.claim.add) and not (self._best and self._best.all_agree):
            yield from self._towers()
        if self._best and self._best.agreeing[0] == count > 2 and not self._best.lacking:
            return  # Fejér's second rule is not to be taken for Clenshaw–Curtis without its ends
        for lacking in (1, -1, 2, -2, 3, 4)[: max(2, count - 2)]:
            yield from self._named(self.usual_settings, lacking)

    def _on_any_interval(self) -> Iterator[Guess]:
        count = len(self.rows)
        nearest = [self._best.setting.family] if self._best and self._best.is_near else []
        halves = [(n, side) for n in (2 * count - 1, 2 * count) for side in (1, -1) if count > 2]
        for family in dict.fromkeys([*nearest, *USUAL_FAMILIES]):
            standard = Setting(family)
            for n, side in [(count, 0), *halves] * (family.kind != "given"):
                for candidate in replace(self.claim, fixed=()).candidates(standard, n):
                    if needs_enclosures(candidate) or (side and candidate.centre is None):
                        continue
                    if formula := self.formulas.approx(candidate, self.rows.most_digits):
                        t = Trial(candidate, standard, side, formula).nodes
                        found = inference.settings_from_nodes(self.rows, family, t)
                        for setting in self._allowed(found):
                            if candidate in self.claim.candidates(setting, n):
                                yield candidate, setting, side

    def _towers(self) -> Iterator[Guess]:
        """Search for a tower in the three settings whose first moments the table is nearest to."""
        searches = []
        for setting in self.usual_settings + self.other_settings + self.hinted_settings:
            x, w, side = np.nan_to_num(self.rows.x), self.rows.w, self._side(setting)
            if side:
                x, w = mirrored(x, w, setting.approx_centre or 0)
            shift, scale = setting.approx_map
            t = (x - shift) / scale
            if 2 < len(t) <= towers.MOST_POINTS and self._screen.is_inside(setting):
                recurrence = setting.family.approx_recurrence
                miss = np.nan_to_num(approx_residuals(recurrence, t, w / w.sum(), 5).max(), nan=9)
                searches.append((round(np.log10(miss + 1e-9)), setting, side, np.sort(t)))
        for _, setting, side, t in sorted(searches, key=lambda search: search[0])[:3]:
            fixed = [setting.to_standard(x) for x in self.claim.fixed]
            if None not in fixed:
                slack = 2 * float(np.median(self.rows.dx)) / setting.approx_map[1]
                starts = tuple(x for x in fixed if x is not None)
                for tower in towers.approx_towers(setting.family, t, slack, starts):
                    if not side or tower.centre is not None:
                        yield tower, setting, side

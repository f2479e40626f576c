"""From corrections to the changes of a file, which is then proved to read as meant."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from certquad.auditor.repair import causes, notation
from certquad.auditor.repair.fix import Change, Fix
from certquad.auditor.repair.notation import Correction
from certquad.auditor.source.code.fortran_lines import statements_text, within_columns
from certquad.auditor.source.document import Array
from certquad.auditor.source.formats import read_source
from certquad.auditor.source.spelling import Edit, edited
from certquad.errors import InputError
from certquad.sheets.number import Number
from certquad.sheets.source import Source

Span = tuple[int, int]


def rewrite(corrections: Iterable[Correction], left: Iterable[tuple[int, str]] = ()) -> Fix:
    """Apply the corrections in memory. `left` are the faults that have none, by line and reason.

    An entry that copies another is mended there. A literal keeps its type, unless that is what
    spoils it. The new text is read again, and a correction is refused unless its entry then has
    the right value, and every other entry, type and assumption is as it was. No other byte changes.
    """
    files: dict[Source, bytes] = {}
    changes: list[Change] = []
    refused: dict[Number, str] = {}
    by_source = _by_source(corrections)
    for source, own in by_source.items():
        try:
            if source is None:
                raise InputError("it is not in a file")
            if source.encoding:
                found = _within_columns(source, _Repair(source, own, refused).changes())
                files[source] = source.encode(_applied(source, found))
                changes += found
            else:
                files[source] = _rewrite_numpy(source, own, refused)
        except InputError as error:
            refused.update((correction.number, str(error)) for correction in own)
    files = {source: data for source, data in files.items() if data != source.data}
    changed = sum(map(len, by_source.values())) - len(refused) if files else 0
    left = {*left, *((number.line, reason) for number, reason in refused.items())}
    return Fix(tuple(changes), files, changed, tuple(sorted(left)))


def replacements(corrections: Iterable[Correction]) -> dict[Number, tuple[Number, str]]:
    """For each entry that can be mended: the number to replace, and the text to paste there.

    That number is the entry itself, or the literal that it copies. A plain literal is respelt.
    Anything else gets what `rewrite` would write, and so is proved to read as meant.
    """
    found: dict[Number, tuple[Number, str]] = {}
    for source, own in _by_source(corrections).items():
        is_text = bool(source and source.encoding)
        plain = [c for c in own if c.number.text and (notation.is_plain(c.number) or not is_text)]
        if source and is_text and len(plain) < len(own):
            with suppress(InputError):
                for change in _Repair(source, own, {}).changes():
                    for entry in change.mends:
                        for place in (entry, entry.origin):
                            if _span(place) == (change.start, change.end):
                                found[entry] = place, change.text
        found.update((c.number, (c.number, notation.respell(c))) for c in plain)
    return found


def _by_source(corrections: Iterable[Correction]) -> dict[Source | None, list[Correction]]:
    """One correction for each entry: a node that two tables share is found twice."""
    by_source: dict[Source | None, list[Correction]] = defaultdict(list)
    for number, correction in {each.number: each for each in corrections}.items():
        by_source[number.source].append(correction)
    return by_source


def _rewrite_numpy(
    source: Source, corrections: list[Correction], refused: dict[Number, str]
) -> bytes:
    from certquad.sheets.numpy_files import with_values

    refused.update(
        (c.number, "its array holds no floats") for c in corrections if not c.number.bits
    )
    values = {c.number.start: c.value for c in corrections if c.number.bits}
    return with_values(source, values) if values else source.data


def _applied(source: Source, changes: Sequence[Change]) -> str:
    return edited(source.text, [(change.start, change.end, change.text) for change in changes])


def _key(number: Number) -> tuple[object, ...]:
    """What an entry is in any reading of its file. Only equal copies of a whole list share it."""
    return number.start, number.end, number.refers_to and number.refers_to.start, number.value


def _arrays(source: Source) -> dict[object, Array]:
    """By name and scope, and by their order among those that share both."""
    counts: Counter[object] = Counter()
    found: dict[object, Array] = {}
    try:
        arrays = read_source(source).arrays
    except InputError:
        return found
    for array in arrays:
        counts[array.name, array.scope] += 1
        found[array.name, array.scope, counts[array.name, array.scope]] = array
    return found


class _Repair:
    """The corrections of one text. Those that are not made are added to `refused`."""

    def __init__(
        self, source: Source, corrections: list[Correction], refused: dict[Number, str]
    ) -> None:
        self.source, self.corrections, self.refused = source, corrections, refused
        self.arrays, self.code = _arrays(source), source.text
        self.is_fortran = source.language.startswith("fortran")
        if self.is_fortran:
            self.code = statements_text(source, fixed=source.language == "fortran-fixed")[0]
        self.homes = {_key(n): array for array in self.arrays.values() for n in array.numbers}
        self.failures: Counter[Number] = Counter()
        refused.update(self._refusals())

    def _refusals(self) -> Iterator[tuple[Number, str]]:
        """The entries in which no change of a number is safe, each with the reason."""
        doubts = {
            a: x.text
            for a in self.arrays.values()
            for x in a.assumptions
            if x.kind == "not followed"
        }
        spans = sorted((*_span(n.origin), text) for a, text in doubts.items() for n in a.numbers)
        faulty = {_key(correction.number) for correction in self.corrections}
        confirmed: dict[Array | None, set[causes.Formula | None]] = {
            array: {causes.formula_of(n) for n in array.numbers if _key(n) not in faulty}
            for array in self.arrays.values()
        }
        printed = {n.start for a in self.arrays.values() for n in a.numbers if not n.refers_to}
        for correction in self.corrections:
            number = correction.number
            home, at = self.homes.get(_key(number)), bisect_right(spans, (number.start + 1,))
            if not number.text:
                yield number, "the entry is never set, so there is no number to change"
            elif home and home in doubts:
                yield number, doubts[home]
            elif not home and at and number.start < spans[at - 1][1]:  # digits inside an entry
                yield number, spans[at - 1][2]
            elif home and number.origin.start not in printed and causes.is_updated(number, home):
                yield number, "later code changes the entry, and the fault may be in that code"
            elif causes.blames_formula(correction, confirmed.get(home, ())):
                yield number, "the fault may be in the formula around the number"

    def changes(self) -> list[Change]:
        """A correction is tried with wider literals, then with its own, and is then given up."""
        for _ in range(5):
            active = [c for c in self.corrections if c.number not in self.refused]
            changes = [*self._changes(active)]
            mended = {number for change in changes for number in change.mends}
            failed = self._failed(changes, [c for c in active if c.number in mended])
            self.failures.update(failed)
            for number in (correction.number for correction in active):
                if number not in mended:
                    self.refused.setdefault(number, "no change of a literal alone mends it")
                elif self.failures[number] > 1:
                    self.refused[number] = "the change would alter its type, or another entry"
            if not failed:
                return changes
        raise InputError("the changed file would not read as it should")

    def _changes(self, active: list[Correction]) -> Iterator[Change]:
        edits: dict[Span, list[Edit]] = {}
        mends: dict[Span, list[Number]] = defaultdict(list)
        typed: set[Span] = set()
        for correction, served in self._at_their_digits(active):
            own, span = notation.value_edits(correction), _span(correction.number)
            if edits.setdefault(span, own) == own:
                mends[span] += served
            if notation.is_replaced(correction.number, own):
                typed.add(span)
        spoiled = [c.number for c in active if notation.loses_digits(c.number)]
        widened = [(n, n.origin) for n in spoiled if not self.failures[n]]
        for home, number in {self.homes.get(_key(n)): n for n, _ in widened}.items():
            if home and self.is_fortran:  # whose constructors must be of one kind
                widened += [(number, entry) for entry in home.numbers]
        for number, entry in widened:
            start, end = span = _span(entry)
            mends[span] += [number] * (number not in mends[span])
            if span not in typed:
                wider = notation.widening_edits(number, self.code[start:end])
                edits[span] = [*edits.get(span, ()), *wider]
                typed.add(span)
        last = 0
        for (start, end), own in sorted(edits.items()):
            old = self.source.text[start:end]
            new, before = edited(old, own), self.code[max(start - 40, 0) : start].rstrip(" ")[-1:]
            if new[:1] == "-" != old[:1] and before in ("-", "+", "*"):
                new = f"({new})"
            if new != old and start >= last:
                yield Change(self.source, start, end, new, tuple(mends[start, end]))
                last = end

    def _at_their_digits(
        self, active: list[Correction]
    ) -> Iterator[tuple[Correction, list[Number]]]:
        """Where each fault lies, and what it spoils: in a literal if all its uses share it."""
        by_origin: dict[int, list[Correction]] = defaultdict(list)
        for correction in sorted(active, key=lambda c: c.number.refers_to is not None):
            by_origin[correction.number.origin.start].append(correction)
        uses: dict[int, Counter[object]] = defaultdict(Counter)
        for number in (n for array in self.arrays.values() for n in array.numbers):
            uses[number.origin.start][_key(number)] += 1
        for start, shared in by_origin.items():
            first, origin = shared[0], shared[0].number.origin
            agree = [c.number for c in shared if notation.is_same(c.literal, first.literal)]
            if not first.number.refers_to or uses[start] <= Counter(map(_key, set(agree))):
                origin = replace(origin, stored=origin.stored or first.number.stored)
                value = origin.offset + origin.scale * first.literal
                yield Correction(origin, value, first.digits), agree
                shared = [c for c in shared if c.number not in agree]
            for correction in shared:
                number = correction.number
                if number.start != start and not causes.formula_of(number):
                    yield correction, [number]
                else:
                    self.refused[number] = "its digits also serve an entry that differs"

    def _failed(self, changes: list[Change], made: list[Correction]) -> set[Number]:
        """The corrected entries that have a part in an array which does not read back as meant."""
        text = _applied(self.source, _within_columns(self.source, changes))
        after = _arrays(replace(self.source, text=text)) if changes else self.arrays
        meant = {_key(correction.number): correction for correction in made}
        starts = sorted(correction.number.origin.start for correction in made)

        def is_mended(number: Number) -> bool:
            return bisect_left(starts, number.origin.start) < bisect_left(starts, number.origin.end)

        def is_sound(old: Number, new: Number) -> bool:
            if correction := meant.get(_key(old)):
                return _reads_as(new, correction, is_widened=not self.failures[correction.number])
            # A copy that moves further, as by a change of sign, may have been the right one.
            slack = abs(old.value) * causes.SLIP if is_mended(old) else 0
            return abs(new.value - old.value) <= slack and new.finite == old.finite

        failed: set[Number] = set()
        for name, old in self.arrays.items():
            new = after.get(name)
            is_alike = new and len(new.numbers) == len(old.numbers) and not _assumes_more(new, old)
            if not (new and is_alike and all(map(is_sound, old.numbers, new.numbers))):
                own = {number.origin.start for number in old.numbers}
                blamed = [c for c in made if c.number.origin.start in own] or made
                failed.update(correction.number for correction in blamed)
        return failed


def _span(number: Number) -> Span:
    return number.start, number.end


def _assumes_more(new: Array, old: Array) -> bool:
    """Literals may take the kind of their own array's declaration, even if it is not known."""
    kinds, stored = {each.kind for each in old.assumptions}, old.numbers[0].stored
    is_local = {number.origin for number in old.numbers} <= {*old.numbers}
    own = f"`{stored.suffix}`" if stored and is_local else "\0"
    return any(a.kind not in kinds and not a.text.startswith(own) for a in new.assumptions)


def _reads_as(number: Number, correction: Correction, *, is_widened: bool) -> bool:
    """Whether an entry has the value that was meant, and a type that is no narrower."""
    old, is_near = correction.number, abs(number.value - correction.value) <= number.unit
    if not (number.finite and (is_near or notation.is_same(number.value, correction.value))):
        return False
    if not (old.stored and number.stored):
        return not (number.stored and old.exact)  # as when mpf(7)/9 has become a float
    is_spoiled = notation.loses_digits(number) and (is_widened or not notation.loses_digits(old))
    return number.stored.target_bits >= old.stored.target_bits and not is_spoiled


def _within_columns(source: Source, changes: list[Change]) -> list[Change]:
    """The changes, with those of a Fortran line that grows too long joined into one."""
    if not source.language.startswith("fortran"):
        return changes
    fit, line_of = within_columns(source, fixed=source.language == "fortran-fixed"), source.line_of
    runs: list[list[Change]] = []
    for change in changes:
        if not runs or line_of(change.start) > line_of(runs[-1][-1].end):
            runs.append([])
        runs[-1].append(change)
    fitted = []
    for run in runs:
        start, last = source.line_starts[line_of(run[0].start) - 1], line_of(run[-1].end)
        end = source.line_starts[last - 1] + len(source.line_text(last))
        old = source.text[start:end]
        new = edited(old, [(c.start - start, c.end - start, c.text) for c in run])
        whole = Change(source, start, end, fit(old, new), tuple(n for c in run for n in c.mends))
        fitted += run if whole.text == new else [whole]
    return fitted

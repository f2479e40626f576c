"""A copy of a file in which only some numbers are changed, and which is proved to read as meant."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from certquad.auditor.repair import notation
from certquad.auditor.repair.notation import SAME, Correction, respell
from certquad.errors import InputError
from certquad.reading.code.fortran_lines import statements_text, within_columns
from certquad.reading.document import Array
from certquad.reading.formats import read_source
from certquad.reading.literal import NumberReader
from certquad.reading.number import Number
from certquad.reading.source import Source
from certquad.reading.spelling import Edit, edited

__all__ = ["Change", "Correction", "Rewritten", "respell", "rewrite"]

_SLIP = Fraction(1, 100)
"""An entry that copies a mended one, and has no correction itself, may move by this fraction.
After a larger move, such as a change of sign, it may be the copy that had been right."""


@dataclass(frozen=True)
class Change:
    """The characters `source.text[start:end]`, and the text that takes their place."""

    source: Source
    start: int
    end: int
    text: str
    mends: tuple[Number, ...] = ()
    """The corrected entries that it serves."""


@dataclass(frozen=True)
class Rewritten:
    """The outcome of `rewrite`."""

    changes: tuple[Change, ...]
    """In the order of each file, without overlaps. A binary file has none."""
    files: dict[Source, bytes]
    """The new contents of each file that has a corrected entry."""
    refused: tuple[tuple[Number, str], ...]
    """Entries that were left as they are, with the reason."""


def rewrite(corrections: Iterable[Correction]) -> Rewritten:
    """Apply the corrections in memory. Every other byte of a file stays as it is.

    An entry that copies another is mended there. A literal keeps its type, unless that is what
    spoils it. The new text is read again, and a correction is refused unless its entry then has
    the right value, and every other entry, type and assumption is as it was.
    """
    by_source: dict[Source | None, list[Correction]] = defaultdict(list)
    for correction in corrections:
        by_source[correction.number.source].append(correction)
    files: dict[Source, bytes] = {}
    changes: list[Change] = []
    refused: dict[Number, str] = {}
    for source, own in by_source.items():
        try:
            if source is None:
                raise InputError("it is not in a file")
            if source.encoding:
                found = _Repair(source, own, refused).changes()
                files[source] = source.encode(_applied(source, found))
                changes += found
            else:
                files[source] = _rewrite_numpy(source, own, refused)
        except InputError as error:
            refused.update((correction.number, str(error)) for correction in own)
    changed = {source: data for source, data in files.items() if data != source.data}
    return Rewritten(tuple(changes), changed, tuple(refused.items()))


def _rewrite_numpy(
    source: Source, corrections: list[Correction], refused: dict[Number, str]
) -> bytes:
    from certquad.reading.numpy_files import with_values

    refused.update(
        (c.number, "its array holds no floats") for c in corrections if not c.number.bits
    )
    values = {c.number.start: c.value for c in corrections if c.number.bits}
    return with_values(source, values) if values else source.data


def _applied(source: Source, changes: Sequence[Change]) -> str:
    return edited(source.text, [(change.start, change.end, change.text) for change in changes])


def _key(number: Number) -> tuple[object, ...]:
    """What tells an entry from the others, in any reading of its file."""
    return number.start, number.end, number.origin.start, number.value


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
        self.source, self.refused, self.arrays = source, refused, _arrays(source)
        self.is_fortran = source.language.startswith("fortran")
        self.is_fixed = source.language == "fortran-fixed"
        self.code = (
            statements_text(source, fixed=self.is_fixed)[0] if self.is_fortran else source.text
        )
        self.homes = {_key(n): array for array in self.arrays.values() for n in array.numbers}
        self.corrections = corrections
        for number in (correction.number for correction in corrections):
            home = self.homes.get(_key(number))
            doubts = [a.text for a in home.assumptions if a.kind == "not followed"] if home else []
            if doubts or not number.text:
                refused[number] = doubts[0] if doubts else "the entry is never set"

    def changes(self) -> list[Change]:
        """Each array is tried with wider literals, then with its own, and is then left alone."""
        failures: Counter[Array | None] = Counter()
        for _ in range(4):
            active = [c for c in self.corrections if c.number not in self.refused]
            changes = self._fitted([*self._changes(active, failures)])
            failed = {*self._failed(changes, active, failures)} if changes else set()
            failures.update(failed)
            mended = {number for change in changes for number in change.mends}
            is_stray = failed and not any(self.homes.get(_key(n)) in failed for n in mended)
            for number in (correction.number for correction in active):
                home = self.homes.get(_key(number))
                if number not in mended:
                    self.refused.setdefault(number, "a type on its way is too narrow")
                elif is_stray or failures[home] > 1:
                    self.refused[number] = "the change would alter its type, or another entry"
            if not failed:
                return changes
        raise InputError("the changed file would not read as it should")

    def _changes(
        self, active: list[Correction], failures: Counter[Array | None]
    ) -> Iterator[Change]:
        edits: dict[tuple[int, int], list[Edit]] = {}
        mends: dict[tuple[int, int], list[Number]] = defaultdict(list)
        replaced: set[tuple[int, int]] = set()
        for correction, served in self._at_their_digits(active):
            number, own = correction.number, notation.value_edits(correction)
            span = number.start, number.end
            if edits.setdefault(span, own) != own:
                self.refused.update(dict.fromkeys(served, "it stands in two tables that differ"))
            mends[span] += served
            replaced |= {span} if notation.is_replaced(number, own) else set()
        narrowed: dict[Array, list[Number]] = defaultdict(list)
        for number in (c.number for c in active if notation.loses_digits(c.number)):
            if (home := self.homes.get(_key(number))) and not failures[home]:
                narrowed[home].append(number)
        for array, numbers in narrowed.items():  # all of one type, as a constructor must be
            spans = {(n.start, n.end) for each in numbers for n in (each, each.origin)}
            types = set().union(*(notation.literal_types(self.code[a:b]) for a, b in spans))
            for span in {
                (n.start, n.end) for each in array.numbers for n in (each, each.origin)
            } - replaced:
                wider = notation.widening_edits(numbers[0], self.code[span[0] : span[1]], types)
                edits[span] = [*edits.get(span, ()), *wider]
                mends[span] = mends[span] or numbers[:1]
                replaced.add(span)
        last = 0
        for (start, end), own in sorted(edits.items()):
            old = self.source.text[start:end]
            new = edited(old, own)
            if new[:1] == "-" != old[:1] and self.code[:start][-40:].rstrip()[-1:] in (
                "-",
                "+",
                "*",
            ):
                new = f"({new})" if self.source.language not in ("text", "markdown") else new
            if new != old and start >= last:
                yield Change(self.source, start, end, new, tuple(mends[start, end]))
                last = end

    def _at_their_digits(
        self, active: list[Correction]
    ) -> Iterator[tuple[Correction, list[Number]]]:
        """Where each fault lies: in a literal if all its uses share it, or else in the copy."""
        by_origin: dict[int, list[Correction]] = defaultdict(list)
        for correction in sorted(active, key=lambda c: c.number.refers_to is not None):
            by_origin[correction.number.origin.start].append(correction)
        uses: dict[int, set[object]] = defaultdict(set)
        for number in (n for array in self.arrays.values() for n in array.numbers):
            uses[number.origin.start].add(_key(number))
        for start, shared in by_origin.items():
            first, origin = shared[0], shared[0].number.origin
            agree = [
                c.number for c in shared if abs(c.literal - first.literal) <= abs(c.literal) * SAME
            ]
            if not first.number.refers_to or uses[start] <= set(map(_key, agree)):
                origin = replace(origin, stored=origin.stored or first.number.stored)
                yield (
                    Correction(origin, origin.offset + origin.scale * first.literal, first.digits),
                    agree,
                )
                shared = [c for c in shared if c.number not in agree]
            for correction in shared:
                if correction.number.refers_to and correction.number.start != start:
                    yield correction, [correction.number]
                else:
                    self.refused[correction.number] = "its digits also serve an entry that differs"

    def _fitted(self, changes: list[Change]) -> list[Change]:
        """The changes, with those of a Fortran line that grows too long joined into one."""
        if not self.is_fortran:
            return changes
        source, fit = self.source, within_columns(self.source, fixed=self.is_fixed)
        runs: list[list[Change]] = []
        for change in changes:
            if not runs or source.line_of(change.start) > source.line_of(runs[-1][-1].end):
                runs.append([])
            runs[-1].append(change)
        fitted = []
        for run in runs:
            start, last = (
                source.line_starts[source.line_of(run[0].start) - 1],
                source.line_of(run[-1].end),
            )
            end = source.line_starts[last - 1] + len(source.line_text(last))
            old = source.text[start:end]
            new = edited(old, [(c.start - start, c.end - start, c.text) for c in run])
            mends = tuple(number for change in run for number in change.mends)
            fitted += (
                run if fit(old, new) == new else [Change(source, start, end, fit(old, new), mends)]
            )
        return fitted

    def _failed(
        self, changes: list[Change], active: list[Correction], failures: Counter[Array | None]
    ) -> Iterator[Array | None]:
        """The arrays that do not read back as meant."""
        text = _applied(self.source, changes)
        after = _arrays(replace(self.source, text=text, data=self.source.encode(text)))
        meant = {_key(c.number): c for c in active if c.number not in self.refused}
        mended = {n.origin.end: _key(n) in self.homes for change in changes for n in change.mends}
        loose = sorted(
            (n.start, n.end) for n in (c.number for c in active) if _key(n) not in self.homes
        )
        for name, array in self.arrays.items():
            new = after.get(name)
            if not (new and len(new.numbers) == len(array.numbers)) or _kinds(new) - _kinds(array):
                yield array
                continue
            for old, number in zip(array.numbers, new.numbers, strict=True):
                origin, correction = old.origin, meant.get(_key(old))
                if correction:
                    is_sound = _reads_as(number, correction, is_widened=not failures[array])
                elif any(origin.start <= a and b <= origin.end for a, b in loose):
                    is_sound = True
                else:
                    slack = abs(old.value) * _SLIP if origin.end in mended and old.refers_to else 0
                    is_sound = (
                        abs(number.value - old.value) <= slack and number.finite == old.finite
                    )
                if not is_sound:
                    yield array
                    break
        reader = NumberReader(self.source, code=True)
        for change in changes:
            for number in (
                n
                for n in change.mends
                if _key(n) not in self.homes
                and n.text == self.source.text[change.start : change.end]
            ):
                literal = reader.literal(change.text, change.start)
                if (
                    literal
                    and not number.masked
                    and not _reads_as(literal, meant[_key(number)], is_widened=False)
                ):
                    yield None


def _kinds(array: Array) -> set[str]:
    return {assumption.kind for assumption in array.assumptions}


def _reads_as(number: Number, correction: Correction, *, is_widened: bool) -> bool:
    """Whether an entry has the value that was meant, and a type that is no narrower."""
    old, new = correction.number.stored, number.stored
    error = abs(number.value - correction.value)
    if not number.finite or error > max(number.unit, abs(correction.value) * SAME * 10):
        return False
    if not (old and new):
        return (
            new is None
            or not correction.number.finite
            or number.form == "decimal" == correction.number.form
        )
    is_spoiled = notation.loses_digits(number) and (
        is_widened or not notation.loses_digits(correction.number)
    )
    return new.target_bits >= old.target_bits and not is_spoiled

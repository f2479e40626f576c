"""The arrays of a source file."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from certquad.errors import InputError, printable
from certquad.reading import terms
from certquad.reading.code.blocks import Program
from certquad.reading.code.fortran import Fortran
from certquad.reading.code.fortran_lines import ambiguous_columns, statements_text
from certquad.reading.code.languages import FORTRAN_FIXED, Language
from certquad.reading.code.memory import Memory
from certquad.reading.code.values import (
    Declared,
    Index,
    Listing,
    Operand,
    Scope,
    Unknown,
    Variable,
    has_digits,
    terms_in,
)
from certquad.reading.document import Assumption, Document
from certquad.reading.literal import NumberReader
from certquad.reading.number import Number, Stored
from certquad.reading.shapes import Gap, Nest, Shapes, without_integer_arrays, without_settings
from certquad.reading.source import Source
from certquad.reading.syntax import Token, parse_tree
from certquad.reading.terms import Term, Type

_NUMBERED = re.compile(r"(.*?[^\W\d])([0-9]{1,3})_?")
_CONTEXT_LINES = 30


def read_program(source: Source, language: Language, text: str | None = None) -> Document:
    """The arrays that a program prints, each with what was assumed in reading it.

    To read only parts of a file, such as a notebook's cells, give as `text` a copy of
    `source.text` in which all else is blanked out. Places stay those of the file.
    """
    text, tokens, comments = _tokens(source, language, text)
    memory = Memory(NumberReader(source, code=True), language, text)
    try:
        (Fortran if language.blocks == "fortran" else Program)(memory).walk(tokens)
        shapes = _Arrays(memory).shapes(comments)
    except RecursionError:
        raise InputError(f"{printable(source.name)}: a formula is nested too deeply") from None
    arrays = without_integer_arrays(without_settings(shapes.arrays))
    return Document(tuple(arrays), tuple(shapes.unread), (source,))


def comment_spans(source: Source, language: Language) -> list[tuple[int, int]]:
    """Where the comments of a program begin and end."""
    if language.blocks == "fortran":
        comments = statements_text(source, fixed=language is FORTRAN_FIXED)[1]
        return [(comment.start, comment.end) for comment in comments]
    return [m.span() for m in language.tokens.finditer(source.text) if m.lastgroup == "comment"]


def _tokens(
    source: Source, language: Language, text: str | None
) -> tuple[str, list[Token], list[Token]]:
    """The text that is code, its tokens and its comments."""
    remarks: list[Token] = []
    if is_fortran := language.blocks == "fortran":
        text, remarks = statements_text(source, fixed=language is FORTRAN_FIXED)
    text = source.text if text is None else text
    tokens, comments = parse_tree(
        language.tokens, text, NumberReader(source).place, lines_close=is_fortran
    )
    return text, tokens, remarks or comments


class _Arrays:
    """Turns what is in memory at the end of a file into nests of Numbers."""

    def __init__(self, memory: Memory) -> None:
        self.memory, self.source = memory, memory.reader.source
        self.found = Shapes(self.source)
        self._numbers: dict[Number, Number] = {}
        """For a literal, the entry that it makes where it is printed."""
        self._cuts = ambiguous_columns(self.source) if memory.language is FORTRAN_FIXED else []

    def shapes(self, comments: Sequence[Token]) -> Shapes:
        variables = self.memory.variables
        for variable in variables:
            if variable.earlier and variable.cells:
                variable.earlier.assumptions.append(self._overwriting(variable, variable.earlier))
        lists = {v: self._listing(v) for v in variables}
        lists.update((v, self._listing(v)) for v in self._numbered([*lists.values()]))
        for variable, listing in lists.items() if self.memory.language.unifies else ():
            if any(term.type == Type.FLOAT32 for term in terms_in(listing)):
                narrow = self.memory.convert(listing, Type.FLOAT32)
                lists[variable] = narrow if isinstance(narrow, Listing) else listing
        kept = [v for v in lists if not (v.is_copy or (v.assumptions and v.is_blank))]
        targets = {v: self._target(v, lists[v]) for v in kept}
        for variable in kept:
            for term in terms_in(lists[variable]):
                if term.anchor and not term.anchor.refers_to:
                    self._numbers[term.anchor] = self._number(term, targets[variable])
        for variable in sorted(kept, key=lambda v: v.literal.start):
            nest = self._nest(lists[variable], targets[variable], tuple(variable.assumptions[:6]))
            if isinstance(nest, Nest) and nest.items:
                self.found.context = _context(self.source, comments, variable.literal.start)
                self.found.add(nest, variable.name, variable.scope.path)
        return self.found

    def _overwriting(self, new: Variable, old: Variable) -> Assumption:
        """Entries that are set in a branch either make another rule, or patch this one."""
        first = next(iter(new.cells.values()))
        is_patch = len(new.cells) == 1 < len(old.cells) or min(new.cells) > min(
            old.cells, default=()
        )
        is_set = not old.cells or any(index in old.cells for index in new.cells)
        if (
            is_patch
            and is_set
            and not old.is_blank
            and old.literal.start > -1
            and (old.literal.items or old.scope is not new.scope)
        ):
            return self.memory.doubt(first.start, first.end, "may replace one of its entries")
        return self.memory.later(first.start, first.end)

    def _numbered(self, lists: Sequence[Listing]) -> Iterator[Variable]:
        """Constants x1, x2, x3 that are in no array make one."""
        used = {term.anchor.origin for each in lists for term in terms_in(each) if term.anchor}
        arrays: dict[tuple[str, Scope], Variable] = {}
        for name, scope, term in self.memory.constants:
            if (match := _NUMBERED.fullmatch(name)) and term.anchor not in used:
                literal, declared = Listing([], term.start, term.end), scope.declared.get(name)
                array = Variable(match[1], scope, declared or Declared(), literal)
                array = arrays.setdefault((match[1], scope), array)
                array.cells[int(match[2]),] = term
        rounded = [array for array in arrays.values() if any(map(has_digits, array.cells.values()))]
        for array in arrays.values():
            array.cells = {(i,): array.cells[at] for i, at in enumerate(sorted(array.cells))}
            if len(array.cells) > 1 and any(array.scope is other.scope for other in rounded[:50]):
                yield array

    def _listing(self, variable: Variable) -> Listing:
        """The cells in order. With several indices, a list for each run of the one that varies."""
        cells, literal = variable.cells, replace(variable.literal, borrowed=())
        if not cells:
            return variable.literal
        moves = Counter(
            axes[0]
            for before, after in pairwise(cells)
            if len(
                axes := [k for k, (i, j) in enumerate(zip(before, after, strict=False)) if i != j]
            )
            == 1
        )
        axis = moves.most_common(1)[0][0] if moves else 0
        runs: dict[Index, dict[int, Operand]] = defaultdict(dict)
        for index in sorted(cells):
            at = min(axis, len(index) - 1)
            runs[index[:at] + index[at + 1 :]][index[at]] = cells[index]
        lists = [
            replace(literal, items=[*self._filled(run, variable)], keys=()) for run in runs.values()
        ]
        if [*runs] == [()]:
            return lists[0]
        keys = [",".join(map(str, key)) for key in runs] if len(runs) > 1 else ()
        return replace(literal, items=[*lists], keys=keys)

    def _filled(self, run: dict[int, Operand], variable: Variable) -> Iterator[Operand]:
        """The entries of a run, with one more for each hole between them."""
        for (before, _), (at, entry) in zip(
            [(min(run) - 1, None), *run.items()], run.items(), strict=False
        ):
            if at > before + 1:
                is_zero = variable.is_zeroed or self.memory.language.name == "matlab"
                if is_zero and at == before + 2:
                    yield terms.integer(0, entry.start, entry.start)
                else:
                    yield Unknown(entry.start, entry.start)
            yield entry

    def _target(self, variable: Variable, listing: Listing) -> Declared:
        """The type of an array. If it is not declared, its longest entries show the least it is."""
        declared = variable.declared
        type = declared.type if listing.type is None else listing.type
        if type is None or not type.is_float:
            long = (
                t for t in terms_in(listing) if has_digits(t) and t.anchor and t.anchor.digits > 17
            )
            least = Type.FLOAT64 if self.memory.language.real == Type.FLOAT32 else Type.INTEGER
            wide = max(
                (min(t.narrowest, Type.QUAD) for t in long if t.narrowest > 53), default=least
            )
            return replace(declared, type=wide, is_constant=False)
        return replace(declared, type=type, is_constant=True)

    def _number(self, term: Term, target: Declared) -> Number:
        number = terms.number_of(term, self.memory.reader)
        own = Type.FLOAT64 if term.type == Type.UNKNOWN else min(term.type, Type.QUAD)
        bits = target.type if target.is_constant else max(target.type or 0, own)
        bits = bits or Type.FLOAT64
        stored = None
        if term.narrowest.is_float or (term.type < Type.UNKNOWN and number.finite):
            suffix = target.suffix or self.memory.language.suffix_of(
                bits, is_declared=target.is_constant
            )
            stored = Stored(term.held, int(min(term.narrowest, bits)), int(bits), suffix)
        origin = number.refers_to and self._numbers.get(number.refers_to, number.refers_to)
        return replace(number, stored=stored, refers_to=origin)

    def _nest(
        self, value: Operand, target: Declared, inherited: tuple[Assumption, ...]
    ) -> Number | Nest | Gap:
        memory = self.memory
        if isinstance(value, Listing) and not value.borrowed:
            inherited += value.assumptions
            items = value.items
            if 2 * sum(isinstance(item, Term) for item in items) > len(items):  # a call is no point
                items = [
                    memory.lose([x], x.start, x.end)
                    if isinstance(x, Listing)
                    and (x.is_record or x.assumptions)
                    and len(x.items) < 4
                    else x
                    for x in items
                ]
            return Nest(
                [self._nest(x, target, inherited) for x in items], value.keys, value.is_record
            )
        if not isinstance(value, Term):
            return Gap(value.start, value.end)
        number = (value.anchor and self._numbers.get(value.anchor)) or self._number(value, target)
        at = bisect_left(self._cuts, number.start + 1)
        if at < len(self._cuts) and self._cuts[at] < number.end:
            inherited += (memory.doubt(number.start, number.end, "passes column 72"),)
        if found := value.assumptions + inherited:
            self.found.assumptions[number] = found
        return number


def _context(source: Source, comments: Sequence[Token], start: int) -> str:
    """The comments just above a statement, and on its first line."""
    line = source.line_of(start)
    line_end = source.line_starts[line] if line < len(source.line_starts) else len(source.text)
    end = bisect_left(comments, line_end, key=lambda comment: comment.start)
    found = []
    for comment in reversed(comments[max(end - _CONTEXT_LINES, 0) : end]):
        if source.line_of(comment.end) < line - 2:
            break
        found.append(comment.text[:2000])
        line = source.line_of(comment.start) + 1
    return "\n".join(reversed(found))

"""The arrays of a source file."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

from certquad.auditor.source.code.blocks import Program
from certquad.auditor.source.code.environment import Environment
from certquad.auditor.source.code.fortran import Fortran
from certquad.auditor.source.code.fortran_lines import ambiguous_columns, statements_text
from certquad.auditor.source.code.languages import FORTRAN_FIXED, Language
from certquad.auditor.source.code.values import (
    Declared,
    Index,
    Listing,
    Operand,
    Scope,
    Unknown,
    Variable,
    has_digits,
    is_followed,
    terms_in,
)
from certquad.auditor.source.document import Document
from certquad.auditor.source.shapes import (
    Gap,
    Nest,
    Shapes,
    without_integer_arrays,
    without_settings,
)
from certquad.errors import InputError, printable
from certquad.sheets import terms
from certquad.sheets.assumption import Assumption
from certquad.sheets.literal import NumberReader
from certquad.sheets.number import Number, Stored
from certquad.sheets.source import Source
from certquad.sheets.syntax import Token, parse_tree
from certquad.sheets.terms import Term, Type

_NUMBERED = re.compile(r"(.*?[^\W\d])([0-9]{1,3})_?")
_CONTEXT_LINES = 30


def read_program(source: Source, language: Language) -> Document:
    """The arrays that a program prints, each with what was assumed in reading it."""
    text, tokens, comments = _tokens(source, language)
    env = Environment(NumberReader(source, code=True), language, text, tokens)
    try:
        (Fortran if language.blocks == "fortran" else Program)(env).walk(tokens)
        shapes = _Arrays(env).shapes(comments)
    except RecursionError:
        raise InputError(f"{printable(source.name)}: a formula is nested too deeply") from None
    arrays = without_integer_arrays(without_settings(shapes.arrays))
    return Document(tuple(arrays), tuple(shapes.unread), (source,), tuple(shapes.opaque))


def comment_spans(source: Source, language: Language) -> list[tuple[int, int]]:
    """Where the comments of a program begin and end."""
    return [(comment.start, comment.end) for comment in _tokens(source, language)[2]]


def _tokens(source: Source, language: Language) -> tuple[str, list[Token], list[Token]]:
    """The text that is code, its tokens and its comments."""
    place = NumberReader(source).place
    if language.blocks != "fortran":
        return source.text, *parse_tree(language.tokens, source.text, place)
    text, comments = statements_text(source, fixed=language is FORTRAN_FIXED)
    return text, parse_tree(language.tokens, text, place, lines_close=True)[0], comments


class _Arrays:
    """Turns the environment at the end of a file into nests of Numbers."""

    def __init__(self, env: Environment) -> None:
        self.env, self.language, self.source = env, env.language, env.reader.source
        self.found = Shapes(self.source)
        self._numbers: dict[Number, Number] = {}
        """For a literal, the entry that it makes where it is printed."""
        self._widest: dict[object, int] = defaultdict(int)
        """The precision that the longest entries of an array show it to have."""
        self._target = cache(self._find_target)
        self._cuts = ambiguous_columns(self.source) if self.language is FORTRAN_FIXED else []

    def shapes(self, comments: Sequence[Token]) -> Shapes:
        for variable in self.env.variables:
            if variable.earlier and variable.cells:
                variable.earlier.assumptions.append(self._overwriting(variable, variable.earlier))
        lists = {v: self._listing(v) for v in self.env.variables}
        lists.update((v, self._listing(v)) for v in self._numbered([*lists.values()]))
        kept = [v for v in lists if not (v.is_copy or (v.assumptions and v.is_blank))]
        printed = [(v, t, t.anchor) for v in kept for t in terms_in(lists[v]) if t.anchor]
        for variable, term, literal in printed:
            if literal.digits > 17 and term.narrowest > Type.FLOAT64 and has_digits(term):
                key = self._series(variable)
                self._widest[key] = max(
                    self._widest[key], min(term.narrowest, term.type, Type.QUAD)
                )
        self._numbers = {n: self._number(t, v) for v, t, n in printed if not n.refers_to}
        for variable in sorted(kept, key=lambda v: v.literal.start):
            nest = self._nest(lists[variable], variable, tuple(variable.assumptions[:6]))
            if isinstance(nest, Nest) and nest.items:
                self.found.context = _context(self.source, comments, variable.literal.start)
                self.found.room = tuple(map(len, filter(None, variable.declared.extents)))
                self.found.add(nest, variable.name, variable.scope.path)
        return self.found

    def _series(self, variable: Variable) -> object:
        """A member that is declared elsewhere has one type in all the branches that set it."""
        is_member = self.language.declares == "type first" and not variable.literal.items
        return variable.name if is_member else variable

    def _overwriting(self, new: Variable, old: Variable) -> Assumption:
        """Entries that are set in a branch either make another rule, or patch this one."""
        first = next(iter(new.cells.values()))
        is_whole = len(new.cells) > 1 and min(new.cells) <= min(old.cells, default=())
        is_apart = old.cells and old.cells.keys().isdisjoint(new.cells)
        is_next = len(old.cells) == 1 or (old.scope is new.scope and not old.literal.items)
        if is_whole or is_apart or is_next or old.is_blank:
            return self.env.later_code(first.start, first.end)
        return self.env.assumption(first.start, first.end, "may replace one of its entries")

    def _numbered(self, lists: Sequence[Operand]) -> Iterator[Variable]:
        """Constants x1, x2, x3 that are in no array make one, in a scope that has long ones."""
        used = {term.anchor.origin for each in lists for term in terms_in(each) if term.anchor}
        groups: dict[tuple[str, Scope], dict[int, Term]] = defaultdict(dict)
        for name, scope, term in self.env.constants:
            if (match := _NUMBERED.fullmatch(name)) and term.anchor not in used:
                groups[match[1], scope][int(match[2])] = term
        scopes = {
            scope for (_, scope), group in groups.items() if any(map(has_digits, group.values()))
        }
        for (name, scope), group in groups.items():
            items: list[Operand] = [group[i] for i in sorted(group)]
            if len(items) > 1 and scope in scopes:
                yield Variable(
                    name, scope, Declared(), Listing(items, items[0].start, items[-1].end)
                )

    def _listing(self, variable: Variable) -> Operand:
        """The cells in order. With several indices, a list for each run of the one that varies."""
        cells, whole = variable.cells, variable.literal
        if runs := _runs(cells):
            whole = replace(whole, borrowed=(), keys=())
            lists = [replace(whole, items=[*self._filled(run, variable)]) for run in runs.values()]
            keys = [",".join(map(str, key)) for key in runs] if len(runs) > 1 else ()
            whole = lists[0] if [*runs] == [()] else replace(whole, items=[*lists], keys=keys)
        types = {term.type for term in terms_in(whole)}
        if self.language.name == "julia" and Type.RATIONAL in types and max(types).is_float:
            return self.env.convert(whole, max(types))
        is_single = self.language.unifies and Type.FLOAT32 in types
        return self.env.convert(whole, Type.FLOAT32 if is_single else None)

    def _filled(self, run: dict[int, Operand], variable: Variable) -> Iterator[Operand]:
        """The entries of a run, with one more for each hole between them."""
        is_zeroed = variable.is_zeroed or self.language.name == "matlab"
        for before, at in pairwise([min(run) - 1, *run]):
            if at > before + 1:
                place = run[at].start, run[at].start
                yield (
                    terms.integer(0, *place) if is_zeroed and at == before + 2 else Unknown(*place)
                )
            yield run[at]

    def _number(self, term: Term, variable: Variable) -> Number:
        """The entry, with what the program stores for it."""
        if self.language.name == "go" and term.type == Type.TEXT:  # a constant, once it is stored
            term = terms.converted(term, Type.FLOAT64)
        number = terms.number_of(term, self.env.reader).copy()
        if number.refers_to:
            number.refers_to = self._numbers.get(number.refers_to, number.refers_to)
        if term.type.is_float or term.narrowest.is_float or term.type == Type.INTEGER:
            bits, suffix = self._target(variable, term.type)
            number.stored = Stored(term.stored, int(min(term.narrowest, bits)), bits, suffix)
        return number

    def _find_target(self, variable: Variable, own: Type) -> tuple[int, str]:
        """The precision of an array with an entry of this type, and the suffix that gives it."""
        declared = variable.declared
        type = variable.literal.type or declared.type
        if type and type.is_float:
            bits = int(type)
        else:  # its own type, or a wider one that the array must have
            own = Type.FLOAT64 if own in (Type.UNKNOWN, Type.INTEGER, Type.RATIONAL) else own
            least = Type.FLOAT64 if self.language.real == Type.FLOAT32 else 0
            bits = int(max(min(own, Type.QUAD), least, self._widest[self._series(variable)]))
        return bits, declared.suffix or self.language.suffix_of(bits, is_known=bits in (type, own))

    def _nest(
        self, value: Operand, variable: Variable, inherited: tuple[Assumption, ...]
    ) -> Number | Nest | Gap:
        if isinstance(value, Listing) and not value.borrowed:
            items, inherited = value.items, inherited + value.assumptions
            if 2 * sum(isinstance(item, Term) for item in items) > len(items):
                items = [self._among_numbers(x) if isinstance(x, Listing) else x for x in items]
            nests = [self._nest(item, variable, inherited) for item in items]
            return Nest([*nests], value.keys, value.is_record)
        if not isinstance(value, Term):
            return Gap(value.start, value.end)
        number = (value.anchor and self._numbers.get(value.anchor)) or self._number(value, variable)
        cuts = self._cuts
        if cuts and bisect_right(cuts, number.start) < bisect_left(cuts, number.end):
            inherited += (self.env.assumption(number.start, number.end, "passes column 72"),)
        if found := value.assumptions + inherited:
            self.found.assumptions[number] = found
        return number

    def _among_numbers(self, item: Listing) -> Operand:
        """In a list of numbers, a call such as f(a, b) is an entry and not a point."""
        is_call = item.is_point or not is_followed(item)
        return self.env.unknown([item], item.start, item.end) if is_call else item


def _runs(cells: dict[Index, Operand]) -> dict[Index, dict[int, Operand]]:
    """The cells by their other indices, and then by the one that most often varies alone."""
    if set(map(len, cells)) == {1}:
        return {(): {index[0]: cells[index] for index in sorted(cells)}}
    steps = ([i != j for i, j in zip(a, b, strict=False)] for a, b in pairwise(cells))
    moves = Counter(step.index(True) for step in steps if sum(step) == 1)
    axis = moves.most_common(1)[0][0] if moves else 0
    runs: dict[Index, dict[int, Operand]] = defaultdict(dict)
    for index in sorted(cells):
        at = min(axis, len(index) - 1)
        runs[index[:at] + index[at + 1 :]][index[at]] = cells[index]
    return runs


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

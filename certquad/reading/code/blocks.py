"""Statements and the scopes around them: between braces, by indentation, or up to an `end`."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from certquad.reading.code.brackets import is_block
from certquad.reading.code.expressions import Expressions
from certquad.reading.code.languages import Language
from certquad.reading.code.memory import Memory
from certquad.reading.code.statements import Statements
from certquad.reading.syntax import Token, parse_tree

_CONDITIONS = frozenset(["if", "elseif", "elif", "while", "for", "switch", "foreach"])
_TYPES = frozenset(["class", "struct", "namespace", "union", "impl", "mod", "object"])
_HEADERS = _CONDITIONS | {
    "def",
    "class",
    "else",
    "try",
    "except",
    "finally",
    "with",
    "match",
    "case",
}
_OPENERS = _CONDITIONS | {
    "function",
    "try",
    "parfor",
    "unwind_protect",
    "classdef",
    "methods",
    "properties",
}
_JULIA_OPENERS = frozenset(["begin", "let", "do", "struct", "module", "macro", "quote"])
_BRANCHES = frozenset(["elseif", "else", "case", "otherwise", "catch"])
_END = re.compile(r"end(?:if|for|while|switch|function|_try_catch|_unwind_protect)?")


class Program:
    """Walks a program's tokens, and leaves what it finds in `memory`."""

    def __init__(self, memory: Memory, language: Language, text: str) -> None:
        self.memory, self.language, self.text = memory, language, text
        self.expressions = Expressions(memory, language, text, self._block)
        self.statements = Statements(self.expressions)

    def walk(self, tokens: Sequence[Token]) -> None:
        walks = {"braces": self._braces, "indentation": self._indented, "end": self._ended}
        walks[self.language.blocks](tokens)

    def label(self, tokens: Sequence[Token]) -> str:
        """The text of a condition or a case, on one line."""
        if len(tokens) == 1 and tokens[0].text == "(":
            tokens = tokens[0].items
        text = (
            self.text[tokens[0].start : min(tokens[-1].end, tokens[0].start + 200)]
            if tokens
            else ""
        )
        return " ".join(text.split())[:80]

    def lines(self, tokens: Sequence[Token], *separators: str) -> Iterator[list[Token]]:
        """Statements that end with their line, unless it ends in an operator."""
        statement: list[Token] = []
        for token in tokens:
            if token.kind != "newline" and token.text not in separators:
                statement.append(token)
            elif statement and not (token.kind == "newline" and self._is_open(statement[-1])):
                yield statement
                statement = []
        if statement:
            yield statement

    def _is_open(self, last: Token) -> bool:
        continues = self.language.name in ("julia", "r", "javascript")
        return continues and last.kind == "op" and last.text not in ("'", ":", "++", "--")

    # Braces

    def _block(self, group: Token, label: str) -> None:
        outer = self.memory.scope
        self.memory.enter(label, group.start)
        self._braces(group.items)
        self.memory.scope = outer

    def _braces(self, tokens: Sequence[Token]) -> None:
        own = self.memory.scope
        statement: list[Token] = []
        assigns = False
        for token in tokens:
            if token.kind == "define":
                self._define(token)
                continue
            is_line_end = token.kind == "newline" and self.language.lines_end and bool(statement)
            if token.text == ";" or (is_line_end and not self._awaits_more(statement)):
                self._simple(statement)
            elif token.text == ":" and statement and statement[0].text in ("case", "default"):
                self.memory.scope = own
                self.memory.enter(self.label(statement), token.start)
            elif token.text == ":" and len(statement) == 1 and self.language.name == "c":
                pass  # a label, or public:
            elif token.text == "{" and not assigns and self._opens_block(statement, token):
                self._block(token, self._heading(statement))
            else:
                statement += [token] if token.kind != "newline" else []
                assigns = assigns or (
                    token.text in ("=", "<-", "return") and statement[0].text != "template"
                )
                continue
            statement, assigns = [], False
        self._simple(statement)

    def _awaits_more(self, statement: list[Token]) -> bool:
        before = statement[-2].text if len(statement) > 1 else ""
        is_header = statement[-1].text == "(" and before in ("if", "function", "for", "while")
        return is_header or statement[-1].text == "else" or self._is_open(statement[-1])

    def _opens_block(self, statement: list[Token], group: Token) -> bool:
        if self.language.name == "r" or is_block(group):
            return True
        words = {token.text for token in statement[-12:]}
        return bool(words & (_TYPES | {"(", "else"}) and words.isdisjoint({"["})) and not any(
            t.text == "," for t in group.items
        )

    def _heading(self, statement: list[Token]) -> str:
        """A function's or a class's name, or a condition."""
        words = [token.text for token in statement]
        for at, token in reversed([*enumerate(statement[:-1])]):
            if token.text in _CONDITIONS:
                return self.label(statement[at + 1 :])
            if token.text in _TYPES and "(" not in words[at + 2 : at + 3]:
                name = words[at + 1]
                return name.replace(" ", "")
        called = [a.text for a, b in pairwise(statement) if a.kind == "name" and b.text == "("]
        names = [name for name in called if not name.isupper()] or called[-1:]  # not a macro's
        return names[0].replace(" ", "") if names else self.label(statement[-1:])

    def _simple(self, statement: list[Token]) -> None:
        """A statement, which may stand under a condition with no braces."""
        start = int(bool(statement) and statement[0].text == "else")
        is_conditional = len(statement) > start + 2 and statement[start].text in _CONDITIONS
        if is_conditional:
            self.memory.enter(self.label(statement[start + 1 : start + 2]), statement[0].start)
        self.statements.run(statement[start + 2 * is_conditional :])
        if is_conditional:
            self.memory.leave()

    def _define(self, directive: Token) -> None:
        at = directive.start + directive.text.index("define") + len("define")
        text, place = self.text[at : directive.end].replace("#", " "), self.memory.reader.place
        tokens, _ = parse_tree(self.language.tokens, text, place, offset=at)
        if len(tokens) > 1 and not (tokens[1].text == "(" and tokens[1].start == tokens[0].end):
            self.statements.run([tokens[0], Token("op", "=", at, at), *tokens[1:]])

    # Indentation

    def _indented(self, tokens: Sequence[Token]) -> None:
        source = self.memory.reader.source
        depths: list[int] = []
        for line in self.lines(tokens):
            depth = line[0].start - source.line_starts[source.line_of(line[0].start) - 1]
            while depths and depth <= depths[-1]:
                depths.pop()
                self.memory.leave()
            colon = next((at for at, token in enumerate(line) if token.text == ":"), None)
            if colon and line[0].text in _HEADERS:
                is_named = line[0].text in ("def", "class")
                heading = line[1:2] if is_named else line[line[0].text in _CONDITIONS : colon]
                self.memory.enter(self.label(heading), line[0].start)
                depths.append(depth)
                line = line[colon + 1 :]
            for statement in self.lines(line, ";"):
                self.statements.run(statement)

    # Keywords

    def _ended(self, tokens: Sequence[Token]) -> None:
        is_julia = self.language.name == "julia"
        top = self.memory.scope
        for statement in self.lines(tokens, ";", *([] if is_julia else [","])):
            word, start = statement[0].text, statement[0].start
            inner = [
                t
                for t in statement
                if is_julia
                and t.kind == "name"
                and (t.text in _JULIA_OPENERS or t.text in _OPENERS - {"methods", "properties"})
            ]
            if word == "function" and not is_julia:  # which need not have an end
                self.memory.scope = top
            if word in _BRANCHES:
                self.memory.leave()
            if (
                word in _BRANCHES
                or (word in _OPENERS and not is_julia)
                or inner[:1] == statement[:1]
            ):
                self.memory.enter(self._title(statement), start)
                inner = inner[inner[:1] == statement[:1] :]
                if word in ("else", "otherwise"):
                    self.statements.run(statement[1:])
            elif not _END.fullmatch(word):
                self.statements.run(statement)
            for _ in inner:
                self.memory.enter("", start)
            for _ in filter(
                _END.fullmatch, (token.text for token in statement if token.kind == "name")
            ):
                self.memory.leave()

    def _title(self, statement: list[Token]) -> str:
        if statement[0].text != "function":
            return self.label(statement[statement[0].text in _CONDITIONS :])
        after = next((at for at, token in enumerate(statement) if token.text == "="), 0)
        return self.label(statement[after + 1 : after + 2])

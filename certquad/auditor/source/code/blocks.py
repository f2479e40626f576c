"""Statements and the scopes around them: between braces, by indentation, or up to an `end`."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from certquad.auditor.source.code.brackets import is_block
from certquad.auditor.source.code.environment import Environment
from certquad.auditor.source.code.expressions import Expressions
from certquad.auditor.source.code.languages import TYPES
from certquad.auditor.source.code.statements import EQUALS, Statements
from certquad.auditor.source.code.values import Declared
from certquad.sheets.functions import standard_name
from certquad.sheets.syntax import Token, parse_tree, split
from certquad.sheets.terms import FUNCTIONS

_LOOPS = {"for", "foreach", "parfor"}
_CONDITIONS = _LOOPS | {"if", "elseif", "elif", "while", "switch", "match", "when", "catch"}
_BRANCHES = {"elseif", "elif", "else", "case", "otherwise", "catch"}
_ROUTINES = {"def", "function", "func", "fn", "fun", "macro"}
_TYPES = {"class", "struct", "namespace", "union", "impl", "mod", "object", "enum", "extension"}
_OPENERS = {"if", "while", "for", "try", "function"}  # of blocks that run to an `end`
_MATLAB_OPENERS = _OPENERS | {
    "switch",
    "parfor",
    "unwind_protect",
    "classdef",
    "methods",
    "properties",
}
_JULIA_OPENERS = _OPENERS | {"begin", "let", "do", "struct", "module", "macro", "quote"}
_GROUPS = {"go": ("const", "var")}  # which declare each line of the parentheses after them
_MACRO = re.compile(r"#\s*(define|undef)\s+(\w+)(\([^)]*\))?")
_END = re.compile(r"end(?:if|for|while|switch|function|_try_catch|_unwind_protect)?")


class Program:
    """Walks a program's tokens, and leaves what it finds in `env`."""

    def __init__(self, env: Environment) -> None:
        self.env, self.language, self.text = env, env.language, env.text
        self.expressions = Expressions(env, self._block)
        self.statements = Statements(self.expressions)

    def walk(self, tokens: Sequence[Token]) -> None:
        """Read a whole file."""
        walks = {"braces": self._braces, "indentation": self._indented, "end": self._ended}
        walks[self.language.blocks](tokens)

    def label(self, tokens: Sequence[Token]) -> str:
        """The text of a condition or a case, on one line."""
        if len(tokens) == 1 and tokens[0].text == "(":
            tokens = tokens[0].items
        start, end = (tokens[0].start, tokens[-1].end) if tokens else (0, 0)
        return " ".join(self.text[start : min(end, start + 200)].split())[:80]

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
        continues = self.language.blocks == "braces" or self.language.name == "julia"
        return continues and last.kind == "op" and last.text not in ("'", ":", "++", "--", "?", "!")

    def enter_branch(self, label: str, header: Sequence[Token]) -> None:
        """Begin a branch or a loop, whose header may itself set variables."""
        self.statements.note_changes(header, header)
        if header[0].text in _LOOPS | {"with"}:
            inner = header[1].items if len(header) == 2 else header[1:]
            counters = next(split(inner, "=", ":=", ":", ";"), [])
            for token in counters[: next((i for i, t in enumerate(counters) if t.text == "in"), 9)]:
                for name in token.items or [token]:
                    self.env.change(name.text, header[0].start, header[-1].end)
        self.env.enter(label, header[0].start, is_alternative=header[0].text in _BRANCHES)

    def enter_routine(self, name: str, header: Sequence[Token]) -> None:
        """Begin a function. Its parameters hide whatever has their names outside."""
        if self.env.scope.path[-1:] != (name,):  # a constructor makes no function
            self.env.routines.add(name)
        self.env.enter(name, header[0].start, is_routine=True)
        result = " ".join(
            self.text[t.start : t.end] for t in header[-12:] if t.text not in ("(", name)
        )
        is_typed = self.language.declares != "by assignment"
        self.env.scope.declared["return"] = Declared(self.env.type_in(result * is_typed))
        for group in (token for token in header if token.text == "("):
            for parameter in split(group.items, ",", ";"):
                self.statements.declare(parameter)

    # Braces

    def _block(self, group: Token, header: Sequence[Token]) -> None:
        env, outer = self.env, self.env.scope
        words = [token.text for token in header]
        condition = next((at for at, word in enumerate(words[:3]) if word in _CONDITIONS), None)
        calls = [a.text for a, b in pairwise(header) if a.kind == "name" and b.text == "("]
        called = [name for name in calls if not (name.isupper() or name in _ROUTINES)] or calls[-1:]
        if condition is not None:
            self.enter_branch(self.label(header[condition + 1 :]), header)
        elif called and (words[0] not in _TYPES or _ROUTINES.intersection(words)):
            self.enter_routine(called[0].replace(" ", ""), header)
            for member in split([*split(header, ":")][-1] if ":" in words else [], ","):
                if len(member) == 2 and member[1].text in ("{", "("):  # Rule() : x{...}, w{...}
                    self.statements.run([member[0], EQUALS, member[1]])
        else:
            name = ["", *(b.text for a, b in pairwise(header) if a.text in _TYPES)][-1]
            label = name.replace(" ", "") or self.label(header[-1:])
            env.enter(label, group.start, is_alternative=label == "else")
        if "struct" in words:
            self._structure(group, words)
        group.kind = "block"  # so that nothing reads it a second time
        self._braces(group.items)
        env.scope = outer

    def _structure(self, group: Token, header: list[str]) -> None:
        """A structure and its members get the narrowest real type that it holds."""
        after = re.split(r"\W", self.text[group.end : group.end + 80].lstrip())[0]
        names = [name for name in header[-2:] if name not in ("struct", "typedef", "const")]
        names += [after if "typedef" in header else "." + after]  # its name, or a variable's
        type = self.env.type_in(self.text[group.start : group.end]) or None
        for name in names + ["." + token.text for token in group.items[:40]]:
            self.env.define_type(name, type)

    def _braces(self, tokens: Sequence[Token]) -> None:
        own = self.env.scope
        statement: list[Token] = []
        assigns = is_arm = False
        for at, token in enumerate(tokens):
            first, text = statement[0].text if statement else "", token.text
            if token.kind == "directive":
                self._directive(token)
                continue
            if token.kind == "newline":
                after = tokens[at + 1].text if at + 1 < len(tokens) else ""
                if not (self.language.lines_end and statement) or self._goes_on(statement, after):
                    continue
            if text == ";" or token.kind == "newline" or (is_arm and text == ","):
                self._simple(statement)
            elif self._ends_case(statement, text):
                self.env.scope, is_arm = own, text != ":"
                self.env.enter(self.label(statement), token.start, is_alternative=True)
            elif text == ":" and len(statement) == 1 and not self.language.lines_end:
                self.env.last_jump = token.start  # a label, or public:
            elif text == "{" and self._opens_block(statement, token, assigns=assigns):
                self._block(token, statement)
            elif (
                text == "(" and len(statement) == 1 and first in _GROUPS.get(self.language.name, ())
            ):
                for line in self.lines(token.items, ";"):
                    self.statements.run([*statement, *line])
            else:
                statement.append(token)
                assigns = assigns or (text in ("=", ":=", "<-", "return") and first != "template")
                continue
            statement, assigns = [], False
        self._simple(statement)

    def _goes_on(self, statement: list[Token], after: str) -> bool:
        before = statement[-2].text if len(statement) > 1 else ""
        is_header = statement[-1].text == "(" and before in ("if", "function", "for", "while")
        may_chain = self.language.name not in ("go", "wolfram")
        is_chained = may_chain and after in (".", "*", "/", "?", "{")
        return (
            is_header or is_chained or statement[-1].text == "else" or self._is_open(statement[-1])
        )

    def _ends_case(self, statement: list[Token], mark: str) -> bool:
        """Whether it is `case 3:`, or `3 =>` in a `match`."""
        if mark not in (":", "=>", "->") or not statement or self.language.name == "r":
            return False
        is_bare = len(statement) == 1 and (
            statement[0].kind == "number" or statement[0].text in ("_", "else")
        )
        return statement[0].text in ("case", "default") or (is_bare and mark != ":")

    def _opens_block(self, statement: list[Token], group: Token, *, assigns: bool) -> bool:
        words = {token.text for token in statement[:3]}
        if words & (_CONDITIONS | {"else", "do", "try"}) and not words & {"=", "return"}:
            return not assigns or self.language.name in ("go", "rust", "swift")
        if assigns or self.language.name == "r" or is_block(group):
            return not assigns
        words |= {token.text for token in statement[-12:]}
        has_commas = any(token.text == "," for token in group.items)
        return bool(words & (_ROUTINES | _TYPES)) or (
            "(" in words and "[" not in words and not has_commas
        )

    def _simple(self, statement: list[Token]) -> None:
        """A statement, which may stand under conditions with no braces."""
        outer = self.env.scope
        for _ in range(8):
            count = 2 if statement[1:2] and statement[0].text in _CONDITIONS else 1
            if len(statement) > count and (count == 2 or statement[0].text in ("else", "do")):
                self.enter_branch(self.label(statement[count - 1 : count]), statement[:count])
                statement = statement[count:]
        self.statements.run(statement)
        self.env.scope = outer
        if statement and statement[0].text == "goto":
            self.env.last_jump = statement[0].start

    def _directive(self, directive: Token) -> None:
        """Macros are constants, types or wrappers. Every branch of an `#if` is read."""
        env, match = self.env, _MACRO.match(directive.text)
        if not match:
            env.last_directive = directive.start
            return
        name, at, top = match[2], directive.start + match.end(), env.scope.outwards[-1]
        text = self.text[at : directive.end].replace("#", " ")
        body, _ = parse_tree(self.language.tokens, text, env.reader.place, offset=at)
        if standard_name(name) in FUNCTIONS:
            env.routines.add(name)
        if (old := TYPES.get(name)) and body and (env.type_in(text) or 0) < old:
            env.redefined = [env.assumption(directive.start, directive.end, "changes a type")]
        if match[3]:  # a wrapper may add a suffix or cast to a wide type, and do nothing else
            is_narrow = (env.type_in(text) or 0) in (11, 24) or re.search(r"\b(?:[fF]|int)\b", text)
            if is_narrow or re.search(r"[-+*/?]|\b[0-9]|\b(?!static_cast)[a-z]\w+ ?\(", text):
                env.routines.add(name)
            return
        is_second = (name in top.declared and top.names.get(name, 0) is None) or bool(
            top.names.get(name)
        )
        top.names[name], top.declared[name] = None, Declared(is_constant=True)
        if match[1] == "undef":
            del top.names[name], top.declared[name]
            env.bare_macros.discard(name)
        elif body and all(token.kind == "name" for token in body) and env.type_in(text):
            env.define_type(name, env.type_in(text))
            del top.names[name]
        elif body and not is_second:
            here, env.scope = env.scope, top
            env.assign(name, self.expressions.value(body))
            env.scope = here
            if any(token.kind == "op" for token in body[1:]):
                env.bare_macros.add(name)

    # Indentation

    def _indented(self, tokens: Sequence[Token]) -> None:
        depths: list[int] = []
        for line in self.lines(tokens):
            start, word = line[0].start, line[0].text
            before = self.text[max(start - 200, 0) : start]
            depth = len(before) - max(before.rfind("\n"), before.rfind("\r")) - 1
            while depths and depth <= depths[-1]:
                depths.pop()
                self.env.leave()
            colon = next((at for at, token in enumerate(line) if token.text == ":"), 0)
            is_keyword = word in ("if", "elif", "else", "for", "while", "try", "def", "class")
            if colon and (
                is_keyword or colon == len(line) - 1 or word in ("with", "case", "except")
            ):
                if "def" in (word, line[1].text):
                    self.enter_routine(line[1 + (word != "def")].text, line[:colon])
                else:
                    heading = line[1:2] if word == "class" else line[word in _CONDITIONS : colon]
                    self.enter_branch(self.label(heading), line[:colon])
                depths.append(depth)
                line = line[colon + 1 :]
            for statement in split(line, ";"):
                self.statements.run(statement)

    # Keywords

    def _ended(self, tokens: Sequence[Token]) -> None:
        env, is_julia = self.env, self.language.name == "julia"
        top, openers = env.scope, _JULIA_OPENERS if is_julia else _MATLAB_OPENERS
        for statement in self.lines(tokens, ";", *([] if is_julia else [","])):
            words = [token.text for token in statement]
            word = words[0]
            if word in _BRANCHES:
                env.leave()
            if word == "function":
                env.scope = env.scope if is_julia else top  # MATLAB's need not have an end
                at = words.index("=") if "=" in words else 0
                self.enter_routine(self.label(statement[at + 1 : at + 2]), statement)
            elif word in _BRANCHES or (word in openers and words[1:2] != ["="]):
                self.enter_branch(self.label(statement[word in _CONDITIONS :]), statement)
                self.statements.run(statement[1:] if word in ("else", "otherwise") else [])
            elif is_julia and not openers.isdisjoint(words):  # as in `@inbounds for`
                self.statements.note_changes(statement, statement)
            elif not _END.fullmatch(word):
                self.statements.run(statement)
            for other in words[1:] if is_julia else ():
                if other in openers:
                    env.enter("", statement[0].start)
            for _ in filter(_END.fullmatch, words):
                env.leave()

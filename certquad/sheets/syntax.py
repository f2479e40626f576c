"""Text as a tree of tokens, nested by its brackets."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from certquad import limits


@dataclass(slots=True)
class Token:
    """`kind` is "number", "name", "string", "op", "newline", or "group" for a pair of brackets,
    whose `text` is the opening one."""

    kind: str
    text: str
    start: int
    end: int
    items: Sequence["Token"] = ()


class Cursor:
    """A place in a run of tokens."""

    def __init__(self, tokens: Sequence[Token], at: int = 0) -> None:
        self.tokens, self.at, self._end = tokens, at, len(tokens)

    def peek(self, ahead: int = 0) -> Token | None:
        """A token that is still to come, or None past the end."""
        at = self.at + ahead
        return self.tokens[at] if at < self._end else None

    def take(self) -> Token:
        """The next token, which must exist."""
        self.at += 1
        return self.tokens[self.at - 1]


_OPENER = {")": "(", "]": "[", "}": "{"}


def parse_tree(
    pattern: re.Pattern[str],
    text: str,
    place: Callable[[int], str],
    *,
    offset: int = 0,
    lines_close: bool = False,
) -> tuple[list[Token], list[Token]]:
    """The tokens and the comments of a text that stands at `offset` in its source.

    The pattern names its groups after the kinds, and "open", "close", "comment" and "skip".
    Brackets need not match, as conditional compilation can leave them uneven. With `lines_close`,
    no bracket stays open past the end of a line.
    """
    top: list[Token] = []
    comments: list[Token] = []
    items = top
    stack: list[tuple[Token, list[Token]]] = []
    deepest = limits.NESTING.value
    for match in pattern.finditer(text):
        kind = match.lastgroup
        if kind is None or kind == "skip":
            continue
        start, end = match.span(kind)
        token = Token(kind, text[start:end], offset + start, offset + end)
        if kind == "open":
            if len(stack) >= deepest:
                limits.NESTING.check(len(stack) + 1, place(token.start))
            items.append(token)
            stack.append((token, items))
            token.kind, token.end = "group", offset + len(text)
            token.items = items = []
        elif kind == "close":
            opener = _OPENER[token.text[-1]]
            if stack and (opener == "{" or stack[-1][0].text[0] == opener):
                while stack:  # a brace also closes what was left open inside it
                    group, items = stack.pop()
                    group.end = token.end
                    if group.text[0] == opener:
                        break
        elif kind == "comment":
            comments.append(token)
        else:
            while lines_close and kind == "newline" and stack:
                group, items = stack.pop()
                group.end = token.start
            items.append(token)
    return top, comments


def split(tokens: Sequence[Token], *separators: str) -> Iterator[list[Token]]:
    """The runs between these operators, without line ends. Empty runs are left out."""
    run: list[Token] = []
    for token in tokens:
        if token.kind == "op" and token.text in separators:
            if run:
                yield run
            run = []
        elif token.kind != "newline":
            run.append(token)
    if run:
        yield run


def flattened(tokens: Sequence[Token]) -> Iterator[Token]:
    """The tokens, each group followed by all that is in it."""
    for token in tokens:
        yield token
        if token.kind == "group":
            yield from flattened(token.items)

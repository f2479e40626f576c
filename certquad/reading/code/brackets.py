"""What stands between a pair of brackets: the items, their keys, and the rows of a matrix."""

from collections.abc import Iterator, Sequence

from certquad.reading.syntax import Token

_KEY_MARKS = (":", "=", "=>")
_BLOCK_WORDS = frozenset(["const", "let", "var", "return", "if", "function", "for"])


def is_block(group: Token) -> bool:
    """Whether braces hold statements, rather than the entries of a literal."""
    head = [token.text for token in group.items[:12] if token.kind != "newline"]
    if head[1:2] == [":"] and all(token.text != ";" for token in group.items):
        return head[0] in ("public", "private", "protected", "default")
    return any(
        token.text == ";"
        or (token.kind == "name" and token.text in _BLOCK_WORDS)
        or (token.text == "{" and is_block(token))
        for token in group.items
    )


def keyed(item: list[Token], marks: Sequence[str] = _KEY_MARKS) -> tuple[list[Token], list[Token]]:
    """The key and the value of `3: value`, `.x = value` or `3 => value`."""
    for at, token in enumerate(item[:8]):
        if token.kind == "op" and token.text in marks and at:
            return item[:at], item[at + 1 :]
    return [], item


def matrix_rows(tokens: Sequence[Token], *, lines_part: bool) -> list[list[list[Token]]]:
    """The rows of a MATLAB or Julia matrix, in which blanks part entries as commas do."""
    rows: list[list[Token]] = [[]]
    for token in tokens:
        if token.text == ";" or (token.kind == "newline" and lines_part):
            rows.append([])
        elif token.kind != "newline":
            rows[-1].append(token)
    return [entries for row in rows if (entries := [*_entries(row)])]


def _entries(row: list[Token]) -> Iterator[list[Token]]:
    entry: list[Token] = []
    for at, token in enumerate(row):
        if entry and (token.text == "," or _begins_entry(entry[-1], token, row[at + 1 : at + 2])):
            yield entry
            entry = []
        if token.text != ",":
            entry.append(token)
    if entry:
        yield entry


def _begins_entry(before: Token, token: Token, after: list[Token]) -> bool:
    """[1 -2] has two entries, and [1 - 2] has one."""
    if before.end == token.start or (before.kind == "op" and not before.text.endswith("'")):
        return False
    if token.kind != "op":
        return True
    return token.text in ("+", "-", "−") and bool(after) and after[0].start == token.end

"""The names that a statement may write to in some way that is not followed."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from certquad.auditor.source.code.expressions import MEMBERS, Expressions
from certquad.auditor.source.code.values import Variable
from certquad.sheets.syntax import Cursor, Token

ASSIGNMENTS = ("=", "<-", "<<-", ".=", ":=")
UPDATES = frozenset(
    ["++", "--", *(f"{dot}{symbol}=" for dot in ("", ".") for symbol in [*"-+*/^%&|", "**", "//"])]
)
_READERS = re.compile(
    r"(?i).*(?:print|write|disp|format|assert|log$|2str|tostring).*|len(?:gth)?|size(?:of)?|numel"
    r"|shape|sum|dot(?:_product)?|zip|enumerate|range|return|export|setflags"
)
_only_reads = lru_cache(1024)(_READERS.fullmatch)


def changed_names(
    expressions: Expressions, tokens: Sequence[Token], *, is_call: bool, is_inner: bool = False
) -> Iterator[str]:
    """Those that are assigned to or have their address taken, and arrays that are passed on whole.

    In a call statement, any argument may be a reference, if the language has those.
    """
    language = expressions.language
    for at, token in enumerate(tokens):
        before = tokens[at - 1].text if at else ""
        if token.kind == "group" and token.items and not _only_reads(before):
            yield from changed_names(expressions, token.items, is_call=is_call, is_inner=True)
        if before in ("->", "->>") and language.name == "r":  # 0.5 -> w[2]
            yield token.text
        if token.kind != "name" or before in (*MEMBERS, "sizeof", "return"):
            continue
        name, groups = expressions.path(token, cursor := Cursor(tokens, at + 1))
        mark = after.text if (after := cursor.peek()) else ""
        if mark == "=" and is_inner and language.declares == "by assignment":
            continue  # a keyword argument
        is_argument = is_inner and mark in ("", ",") and before in ("", ",")
        is_set = mark in ASSIGNMENTS or mark in UPDATES or before in ("&", "++", "--", ">>", "del")
        if is_set or (is_call and is_argument and language.passes == "references"):
            yield name
        elif before in ("in", "of", ":", "range") and not (
            groups or mark or language.passes == "references"
        ):
            continue  # a loop over copies of its entries
        elif language.passes != "copies" and (is_argument or not expressions.is_fortran):
            owner, _, method = name.rpartition(".")
            if owner and groups and not _only_reads(method):
                name = owner
            elif groups and all(inner.text != ":" for inner in groups[0].items):
                continue
            known = expressions.env.look_up(name)
            if isinstance(known, Variable) and known.literal.is_immutable:
                continue
            if isinstance(known, Variable) or expressions.env.waiting(name):
                yield name

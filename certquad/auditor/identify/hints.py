"""What a file's comments say about a table. It only suggests what to try, and is never believed."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from certquad.auditor.identify.claim import Claim, make_claim
from certquad.errors import CertquadError
from certquad.moments.resolve import parse_name, weight_from_label
from certquad.moments.weight import Support, WeightFunction

_SEPARATOR = r"""["']?[\s:=]{1,8}["'\[]?\s{0,20}"""
_NUMBER = r"-?[0-9./]{0,400}[0-9]"
_EXPORTED = re.compile(
    r"""Weight function: \\?"?(.{1,1000}?)(?:\\?" \(its author's label\))?"""
    r" on [\[(]([-\w./]+, [-\w./]+)[\])]"
)
_NAMED = re.compile(
    rf"weight(?: function)?{_SEPARATOR}([a-z][a-z_0-9]{{3,20}}(?:\([-0-9./, e]{{1,120}}\))?)",
    re.IGNORECASE,
)
_TOWER = re.compile(rf"(?:tower|add){_SEPARATOR}([0-9]{{1,4}}(?:,\s{{0,20}}[0-9]{{1,4}}){{0,15}})")
_FIXED = re.compile(rf"fixed[ _-]nodes?{_SEPARATOR}({_NUMBER}(?:, ?{_NUMBER}){{0,40}})")
_COMMENT_BREAK = re.compile(r"\s*\n\s*[*!%#/>]*\s*")


@lru_cache(maxsize=8)  # the tables of a file share its head, and a density's moments are costly
def hinted_claims(text: str) -> list[Claim]:
    """One claim for each weight function and each level of a tower that the text names."""
    text = _COMMENT_BREAK.sub(" ", text)
    tower, fixed = _TOWER.search(text), _FIXED.search(text)
    add, nodes = tower[1] if tower else None, fixed[1] if fixed else ()
    claims = []
    for weight in _weights_in(text) or [None] * bool(tower):
        with suppress(CertquadError):
            claim = make_claim(weight, None, None, add, nodes, None)
            levels = range(len(claim.add), 0, -1)
            claims += [replace(claim, add=claim.add[:k]) for k in levels] or [claim]
    return claims


def _weights_in(text: str) -> list[WeightFunction | None]:
    if exported := _EXPORTED.search(text):
        with suppress(CertquadError):
            return [weight_from_label(exported[1], Support.parse(exported[2], "a comment"))]
    weights: list[WeightFunction | None] = []
    for name in list(dict.fromkeys(_NAMED.findall(text)))[:4]:
        with suppress(CertquadError):
            weights.append(parse_name(name))
    return weights

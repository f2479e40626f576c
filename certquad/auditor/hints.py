"""What a file's comments say about a table. It only suggests what to try, and is never believed."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from certquad.auditor.claim import Claim, make_claim
from certquad.auditor.table import Table
from certquad.errors import CertquadError
from certquad.moments.families import parse_family
from certquad.moments.weight import Support

_SEPARATOR = r"""["']?[\s:=]{1,8}["'\[]?\s{0,20}"""
_NUMBER = r"-?[0-9./]{0,40}[0-9]"
_WEIGHT = re.compile(
    rf"weight(?: function)?{_SEPARATOR}([a-z][a-z_0-9]{{3,20}}(?:\([-0-9./, e]{{1,120}}\))?)"
    rf"(?: on \[({_NUMBER}, ?{_NUMBER})\])?",
    re.IGNORECASE,
)
_TOWER = re.compile(rf"(?:tower|add){_SEPARATOR}([0-9]{{1,4}}(?:,\s{{0,20}}[0-9]{{1,4}}){{0,15}})")
_FIXED = re.compile(rf"fixed[ _-]nodes?{_SEPARATOR}({_NUMBER}(?:, ?{_NUMBER}){{0,15}})")
_HEAD = 3000


def hinted_claims(table: Table) -> Iterator[Claim]:
    """One claim for each level of a tower that is named above the table or atop its file."""
    texts = [array.context[:_HEAD] for array in table.arrays]
    if source := table.nodes[0].source:
        texts.append(source.text[:_HEAD])
    for text in dict.fromkeys(texts):
        tower, fixed = _TOWER.search(text), _FIXED.search(text)
        for named in _WEIGHT.findall(text)[:4]:
            with suppress(CertquadError):
                interval = Support.parse(named[1], "a comment") if named[1] else None
                weight = parse_family(named[0])
                if interval not in (None, weight.support):
                    weight = parse_family(named[0], interval=interval)
                add, nodes = tower[1] if tower else None, fixed[1] if fixed else ()
                claim = make_claim(weight, None, None, add, nodes, None)
                levels = range(len(claim.add), 0, -1)
                yield from [replace(claim, add=claim.add[:k]) for k in levels] or [claim]

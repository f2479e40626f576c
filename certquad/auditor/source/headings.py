"""What the heading of a column, or the label of a row, says about its numbers."""

import re
from functools import lru_cache
from typing import Literal

from certquad.auditor.source.document import Role
from certquad.sheets.cells import PLUS_MINUS

Meaning = Role | Literal["size", "degree", "key"]
"""Beside the roles: a point count, a degree of exactness, or any other index or label."""

WEIGHT_WORDS = r"weights?|w(?:t|gt|ght|ht|ei|eig|eigh)?s?|poids|pesos?|gewichte?"
NODE_WORDS = (
    r"nodes?|absc[a-z]*|points?|pn?ts?|roots?|zeros|knots?|coord[a-z]*|pos(?:itions?)?"
    r"|loc(?:ation)?s?|x[is]?|ksi"
)
"""The words that name weights and nodes, in a heading or in the name of a variable."""

_MARKUP = re.compile(r"\\(?:text|math)[a-z]*+|<[^<>]*+>|[$`{}\\\"']|\*\*")
_INDEX = r"(?:\s?[_(\[]?[ijknqgᵢₖ0-9_]{1,3}[)\]]?)?(?:\^.*| \(.*)?"
_MEANINGS: tuple[tuple[Meaning, str], ...] = (
    ("other", r".*(?:exp\b|e\^|radius|error|uncertain|lower|upper|residual|\berr\b|_rad\b).*"),
    ("size", r"n|npts|size|count|.*(?:number|no\.?|\#|num|\bn)[ _]?(?:of )?(?:points|nodes).*"),
    ("degree", r"(?:.* )?(?:degree|exactness)\b.*"),
    ("key", r"[ijk#]|no\.?|nr\.?|id|idx|index|row|level|order|rule|unnamed.*|fixed[ _]nodes"),
    (
        "weight",
        r".*(?:weight|coefficient|gewicht|poids|peso).*"
        rf"|(?:{WEIGHT_WORDS}|ω|omega|w[gk]k?){_INDEX}",
    ),
    (
        "node",
        r".*(?:node|absciss|point|root|zeros|position|location|knot|stützstelle|n[oœ]e?ud).*"
        rf"|(?:{NODE_WORDS}|ξ|x[gk]k?){_INDEX}",
    ),
)
_PATTERNS = [(meaning, re.compile(pattern)) for meaning, pattern in _MEANINGS]
_BOTH_SIGNS = re.compile(PLUS_MINUS)


def plain_heading(heading: str) -> str:
    """The heading without the markup of LaTeX, Markdown or HTML."""
    return " ".join(_MARKUP.sub("", heading[:200].replace("\\pm", "±")).split())


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning | None:
    """What a heading says that its column holds; None if it is no known word."""
    text = _BOTH_SIGNS.sub("", plain_heading(heading)).strip(" :=").lower()
    return next((meaning for meaning, pattern in _PATTERNS if pattern.fullmatch(text)), None)


def role_of(heading: str) -> Role | None:
    """The same as `meaning_of` for a column of values; None for a count or a label."""
    meaning = meaning_of(heading)
    return meaning if meaning == "node" or meaning == "weight" or meaning == "other" else None


def has_both_signs(heading: str) -> bool:
    """Whether it is a heading such as ±x, above one half of a symmetric rule."""
    return _BOTH_SIGNS.search(heading) is not None and meaning_of(heading) in ("node", None)

"""What the names and places of arrays suggest: their roles, and which belong together."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from certquad.auditor.source.document import Array, Role
from certquad.auditor.source.headings import NODE_WORDS, WEIGHT_WORDS

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")
_WEIGHT, _NODE = re.compile(WEIGHT_WORDS), re.compile(f"{NODE_WORDS}|[zt]|[gq]p")
_WEIGHT_LETTER = re.compile(r"w(?!ork|ave)([a-z]{1,4})|([a-z]{1,2})w")
_NODE_LETTER = re.compile(r"x([a-z]{1,4})|(?!max)([a-z]{1,2})x")
_ANGLE = re.compile(r"theta|angle|phi|acos|θ", re.IGNORECASE)
_QUADRATURE = re.compile(r"gauss(?!ian)|quad|lobatto", re.IGNORECASE)
_BRANCH = re.compile(r".*[0-9].*|else|default|otherwise", re.IGNORECASE)
_LAST_NUMBER = re.compile(r"[0-9]+(?=[^0-9]*$)")
"""An earlier one is more often the dimension or the precision, as in weight2d3."""
_COLUMN = re.compile(r"\[:,[0-9]+\]$")
_BLOCK = re.compile(r"^block [0-9]+$")
_DIGITS = re.compile(r"[0-9]+")
_COMPOUND = re.compile(r"(weights?|nodes|points|abscissa[es]?)")


@dataclass(frozen=True)
class Label:
    """An array's name and scope, with the words for "node" and "weight" taken out."""

    role: Role | None
    stem: tuple[str, ...]
    scope: tuple[tuple[str, ...], ...]
    group: int | None

    @classmethod
    def of(cls, array: Array) -> "Label":
        """The role is the reader's, or else the name's, or else that of the innermost scope."""
        role, stem = _parse(array.name, by_letter=True)
        parts = [_parse(part, by_letter=False) for part in array.scope]
        role = array.role or role or next((r for r, _ in reversed(parts) if r), None)
        return cls(role, stem, tuple(words for _, words in parts if words), array.group)

    def is_beside(self, other: "Label") -> bool:
        """Whether the two stand in one table, one scope, or the same branch of two functions."""
        if self.group is not None and other.group is not None:
            return self.group == other.group
        is_branch = min(len(self.scope), len(other.scope)) > 1 and self.group == other.group
        return self.scope == other.scope or (is_branch and self.scope[-1] == other.scope[-1])

    def is_twin(self, other: "Label") -> bool:
        """Whether, in one scope, they have the same other words or the same numbers."""
        is_alike = self.stem == other.stem or self._numbers == other._numbers != []
        return is_alike and self.scope == other.scope

    def is_like(self, other: "Label") -> bool:
        """Whether, in two places, they have the same innermost scope or the same numbers."""
        return self.scope[-1:] == other.scope[-1:] or self._numbers == other._numbers != []

    def affinity(self, other: "Label") -> tuple[int, ...]:
        """Larger for arrays that are likelier to be one rule."""
        if self.group is not None and self.group == other.group:
            return (3,)
        return (
            self.is_beside(other) + (self.scope == other.scope),
            common_length(self.scope, other.scope),
            self.stem == other.stem,
            self._numbers == other._numbers,
            common_length(self._numbers, other._numbers),
            len(self._words & other._words),
        )

    @cached_property
    def _numbers(self) -> list[str]:
        return [word for word in self.stem if word.isdigit()]

    @cached_property
    def _words(self) -> set[str]:
        return {word for word in self.stem if word.isalpha()}


def labels_of(arrays: Sequence[Array]) -> dict[Array, Label]:
    """A name that both arrays have, as in points[:,0] and points[:,1], says nothing of roles."""
    labels = {array: Label.of(array) for array in arrays}
    roles = {(label.scope[-1:], label.role) for label in labels.values()}
    kinds = {a: (a.scope, a.name.split("[")[0], labels[a].role, len(a.numbers)) for a in arrays}
    alike = Counter(kinds.values())
    for array, label in labels.items():
        opposite = "node" if label.role == "weight" else "weight"
        has_partners = (label.scope[-1:], opposite) in roles and array.group is None
        if alike[kinds[array]] > 1 and array.role is None and not has_partners:
            labels[array] = replace(label, role=None)
    return labels


def common_length(first: Sequence[object], second: Sequence[object]) -> int:
    """How many items the two have in common at their start."""
    count = 0
    for a, b in zip(first, second, strict=False):
        if a != b:
            break
        count += 1
    return count


@lru_cache(4096)
def _parse(name: str, by_letter: bool) -> tuple[Role | None, tuple[str, ...]]:
    """The role that a name suggests, and its other words. "point_weights" are weights."""
    words = [part for w in _WORD.findall(name[:200]) for part in _COMPOUND.split(w.lower()) if part]
    rest = [w for w in words if not (_WEIGHT.fullmatch(w) or _NODE.fullmatch(w))]
    if any(_WEIGHT.fullmatch(word) for word in words):
        return "weight", tuple(rest)
    letters: tuple[tuple[Role, re.Pattern[str]], ...] = (
        ("weight", _WEIGHT_LETTER),
        ("node", _NODE_LETTER),
    )
    if len(rest) < len(words):
        is_a_type = not by_letter and all(len(w) == 1 for w in words if w not in rest)
        return (None, tuple(words)) if is_a_type else ("node", tuple(rest))
    for role, pattern in letters if by_letter else ():
        for i, word in enumerate(words):
            if match := pattern.fullmatch(word):  # xgk and wgk
                return role, (*words[:i], match[1] or match[2], *words[i + 1 :])
    return None, tuple(words)


def pattern_of(name: str) -> str:
    """What the names of one kind share: rules[3] and rules[5], or a3[:,0] and a5[:,0]."""
    if name.startswith("column "):
        return name
    stem = name[:200].removesuffix(column := column_of(name))
    return _LAST_NUMBER.sub("#", re.sub(r"\[[^]]*\]", "#", stem)) + column


def column_of(name: str) -> str:
    """Such as "[:,1]" for a column of a matrix; otherwise empty."""
    column = _COLUMN.search(name)
    return column[0] if column else ""


def role_in(name: str) -> Role | None:
    """The role that an array's own name gives it, whatever the function around it is called."""
    return _parse(name, by_letter=True)[0]


def matrix_of(array: Array) -> str:
    """The name of the matrix that it is a row or a column of; otherwise its own name.

    The one matrix of a NumPy or JSON file has the empty name.
    """
    return array.name.rsplit("[", 1)[0]


def names_angles(array: Array) -> bool:
    """Whether its name says that it holds angles."""
    return _ANGLE.search(array.name) is not None


def names_quadrature(array: Array) -> bool:
    """Whether its name says that it is part of a rule."""
    return _QUADRATURE.search(array.name) is not None


def series_of(array: Array) -> tuple[str, ...] | None:
    """What the arrays of one series share; None if nothing in its name or place counts.

    A series is the branches of one routine, the rows of one matrix, or names such as x3 and x5.
    """
    scope = [_BLOCK.sub("#", part) for part in array.scope]
    branches = [i for i, part in enumerate(scope) if _BRANCH.fullmatch(part)]
    if branches:
        i = branches[-1]
        is_name = scope[i].isidentifier() and _DIGITS.search(scope[i])  # such as gauss3
        scope[i] = _DIGITS.sub("#", scope[i]) if is_name else "#"
    series = pattern_of(array.name), *scope
    return series if any("#" in part for part in series) else None

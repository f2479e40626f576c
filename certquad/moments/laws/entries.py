"""The form of an entry in the table of laws."""

import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from typing import Any

from certquad.errors import InputError
from certquad.moments.density.interval import Interval
from certquad.moments.families import bracketed
from certquad.moments.laws.law import Law, Shape, shape_text
from certquad.moments.weight import WeightFunction

Numbers = list[Any]
"""All fmpq, or else arb and fmpq mixed. Which of the two depends on the parameters alone."""
_RELATIONS = {"<": operator.lt, "<=": operator.le, "!=": operator.ne}
_NAME = re.compile(r"[A-Za-z_]\w*")


@dataclass(frozen=True)
class Entry:
    """A standard law X. Every function here takes its shape parameters last.

    A continuous law needs `density`, `moments` or `same_as`. A law on the whole numbers has
    `probabilities` in place of `density`.
    """

    signature: str
    """Such as "binom(n,p)". A last "..." repeats the parameter before it."""
    where: str = ""
    """Conditions such as "0<p<1", "n+r<=M", "c!=0", "n whole", "mu real", or "a end" for a number
    that may be infinite, with commas between. A parameter that has none must be positive."""
    _: KW_ONLY
    density: str | Callable[..., str] = ""
    """A multiple of the density, as a formula in x and the parameters."""
    on: str | Callable[..., str] = "-inf,inf"
    """The ends of the support, as formulas in the parameters."""
    same_as: Callable[..., Law | None] | None = None
    """Another law of the table that X has. It serves in place of this entry."""
    family: Callable[..., tuple[str, list[Fraction]] | None] | None = None
    """From loc and scale to the name and parameters of certquad's own family for loc + scale·X."""
    verified: bool = False
    """Whether the verifier knows this name, with the parameters followed by loc and scale."""
    weight: Callable[..., WeightFunction | None] | None = None
    """The weight function of X, where a class of its own does better than the density."""
    moments: Callable[..., Numbers] | None = None
    """From a count to E X^k for k < count, at the working precision."""
    tail: Callable[..., Fraction | None] | None = None
    """With `moments`: E X^k exists only for k below this."""
    probabilities: Callable[..., Numbers] | None = None
    """From two whole numbers to a multiple of P(X = n) for n from the one to the other.

    If X is unbounded on both sides, it must be log-concave, and the multiple always the same.
    """
    least: Callable[..., Any] | None = None
    """P(X = n) at the least n, if X has a least value and no greatest."""
    refusal: str = ""
    """Why certquad cannot use this law, and what to write instead."""
    placed: bool = True
    """Whether loc and scale may follow the parameters without their keywords, as in SciPy."""

    @property
    def name(self) -> str:
        return self.signature.partition("(")[0]

    def parameters(self, count: int) -> list[str]:
        """The names of the shape parameters, when `count` values are given."""
        names = _NAME.findall(self.signature)[1:]
        return names * max(count, 1) if "..." in self.signature else names

    def check(self, shapes: Sequence[Shape]) -> None:
        """Raise InputError, naming the condition, unless the parameters are in their range."""
        names = self.parameters(len(shapes))
        if "..." in self.signature and len(shapes) > 1:
            for shape in shapes:
                self.check([shape])
            return
        values = dict(zip(names, shapes, strict=True))
        conditions = [text.strip() for text in self.where.split(",") if text]
        for name, x in values.items():
            if isinstance(x, float) and f"{name} end" not in conditions:
                raise InputError(f"{self.signature}: {name} is {x}, which is not a number")
            if name not in _NAME.findall(self.where) and x <= 0:
                raise InputError(
                    f"{self.signature}: {name} must be greater than 0, not {shape_text(x)}"
                )
        for condition in conditions:
            if not _holds(condition, values):
                named = [name for name in _NAME.findall(condition) if name in values]
                given = " and ".join(f"{n} = {shape_text(values[n])}" for n in dict.fromkeys(named))
                raise InputError(
                    f"{self.signature}: a parameter is out of its range; "
                    f"it needs {condition}, and has {given}"
                )

    def formula(self, shapes: Sequence[Shape]) -> str:
        """A multiple of the density of X, as a formula in x."""
        return self._filled(self.density, shapes)

    def interval(self, shapes: Sequence[Shape]) -> Interval:
        """The support of X."""
        return Interval.parse(self._filled(self.on, shapes), self.signature)

    def _filled(self, template: str | Callable[..., str], shapes: Sequence[Shape]) -> str:
        values = dict(zip(self.parameters(len(shapes)), shapes, strict=True))
        text = template if isinstance(template, str) else template(*shapes)
        return _NAME.sub(lambda m: bracketed(values[m[0]]) if m[0] in values else m[0], text)


def _holds(condition: str, values: dict[str, Shape]) -> bool:
    name, _, kind = condition.partition(" ")
    if kind:
        return kind != "whole" or values[name].denominator == 1
    parts = re.split("(<=|<|!=)", condition)
    sides = [
        sum(
            (-1 if sign == "-" else 1) * (values[term] if term in values else int(term))
            for sign, term in re.findall(r"([+-]?)(\w+)", side)
        )
        for side in parts[::2]
    ]
    return all(_RELATIONS[r](a, b) for r, a, b in zip(parts[1::2], sides, sides[1:], strict=False))

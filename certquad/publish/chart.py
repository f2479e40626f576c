"""What a figure of a rule shows, in coordinates that any plotting tool can hold.

Nodes and weights can lie far outside the range of floats, so logarithms and scales are taken here.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from certquad.numerics.rounding import decimal_exponent, terminating_text
from certquad.rules.rule import Formula

_LINEAR_NODE_RANGE = 1000  # from the median node to the largest
_LINEAR_WEIGHT_RANGE = 100
_PLAIN_EXPONENTS = range(-3, 5)
_MOST_TICKS = 7


@dataclass(frozen=True)
class Axis:
    label: str
    """Text with TeX between dollar signs."""
    values: list[float]
    is_log: bool
    """If so, the values are decimal logarithms."""

    @property
    def powers(self) -> list[int]:
        """The exponents to mark on a logarithmic axis."""
        low, high = math.ceil(min(self.values) - 0.1), math.floor(max(self.values) + 0.1)
        steps = (m * 10**k for k in range(12) for m in (1, 2, 5))
        step = next(step for step in steps if high - low < _MOST_TICKS * step)
        return list(range(-(-low // step) * step, high + 1, step))


@dataclass(frozen=True)
class Chart:
    x: Axis
    y: Axis
    index: tuple[int, ...]
    signs: list[int]
    sizes: list[int]
    """The points of each level."""
    negative: list[tuple[float, float]]
    """Each node and level at which the weight is negative."""

    def nodes(self, level: int, is_new: bool) -> list[tuple[float, float]]:
        """The nodes that the level adds, or those that it keeps, at the height of the level."""
        rows = zip(self.x.values, self.index, strict=True)
        return [(x, level) for x, i in rows if (i == level if is_new else i < level)]

    def weights(self, sign: int) -> list[tuple[float, float]]:
        rows = zip(self.x.values, self.y.values, self.signs, strict=True)
        return [(x, y) for x, y, s in rows if s == sign]


def chart_of(formula: Formula) -> Chart:
    """The nodes of the levels up to this formula, and its weights."""
    weights = [w.midpoint for w in formula.weights]
    x, levels = _node_axis([x.midpoint for x in formula.nodes]), formula.certificate.levels
    negative: list[tuple[float, float]] = []
    for k, level in enumerate(levels, 1):
        nodes = (node for node, i in zip(x.values, formula.index, strict=True) if i <= k)
        rows = zip(nodes, level.rows, strict=True)
        negative += [(node, k) for node, row in rows if row.weight.midpoint < 0]
    signs = [(w > 0) - (w < 0) for w in weights]
    sizes = [level.points for level in levels]
    return Chart(x, _weight_axis(weights), formula.index, signs, sizes, negative)


def _node_axis(nodes: Sequence[Fraction]) -> Axis:
    if nodes[0] > 0 and nodes[-1] > _LINEAR_NODE_RANGE * nodes[(len(nodes) - 1) // 2]:
        return Axis("node $t$", [*map(_log10, nodes)], is_log=True)
    width, size = nodes[-1] - nodes[0], max(-nodes[0], nodes[-1])
    origin, name = Fraction(0), "t"
    if 0 < 100 * width < size:
        unit = Fraction(10) ** (decimal_exponent(width) + 1)
        origin = round(nodes[len(nodes) // 2] / unit) * unit
        text = terminating_text(abs(origin)) or ""
        shift = text if len(text) < 25 and "e" not in text else "t_0"
        name = f"(t {'-' if origin > 0 else '+'} {shift})"
    return _linear_axis("node", name, [x - origin for x in nodes])


def _weight_axis(weights: Sequence[Fraction]) -> Axis:
    sizes = [abs(w) for w in weights if w]
    if max(sizes) <= _LINEAR_WEIGHT_RANGE * min(sizes):
        return _linear_axis("weight", "w", weights)
    floor = _log10(min(sizes)) - 0.08 * _log10(max(sizes) / min(sizes))  # where zeros are drawn
    label = "weight $|w|$" if min(weights) < 0 else "weight $w$"
    return Axis(label, [_log10(abs(w)) if w else floor for w in weights], is_log=True)


def _linear_axis(word: str, name: str, values: Sequence[Fraction]) -> Axis:
    exponent = decimal_exponent(max(map(abs, values)) or Fraction(1))
    if exponent in _PLAIN_EXPONENTS:
        return Axis(f"{word} ${name}$", [*map(float, values)], is_log=False)
    unit = Fraction(10) ** exponent
    label = f"{word} ${name} / 10^{{{exponent}}}$"
    return Axis(label, [float(x / unit) for x in values], is_log=False)


def _log10(x: Fraction) -> float:
    return math.log10(x.numerator) - math.log10(x.denominator)

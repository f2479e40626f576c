"""What a figure of a rule shows, in coordinates that any plotting tool can hold.

Nodes and weights can lie far outside the range of floats, so logarithms and scales are taken here.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from certquad.moments.weight import Support
from certquad.numerics.rounding import decimal_exponent, terminating_text, to_digits
from certquad.rules.rule import Formula

_LINEAR_NODE_RANGE = 1000
"""Past this ratio of the largest node to the median, half the nodes would share one pixel."""
_LINEAR_WEIGHT_RANGE = 100
"""Past this ratio of the largest weight to the smallest, the small ones would all look like 0."""
_PLAIN_EXPONENTS = range(-3, 5)
_MOST_TICKS = 7
_DRAWN_DIGITS = 3
"""A picture shows about so many."""


@dataclass(frozen=True)
class Axis:
    """The coordinates of the nodes or of the weights."""

    label: str
    """Text with TeX between dollar signs."""
    values: list[float]
    is_log: bool
    """If so, the values are decimal logarithms."""
    ends: Sequence[float] = ()
    """The ends of the support that are to be shown."""

    @property
    def limits(self) -> tuple[float, float]:
        """A range that holds the values and the ends, with a margin."""
        low, high = min((*self.values, *self.ends)), max((*self.values, *self.ends))
        margin = (high - low or abs(high) or 1) / 25
        return low - margin, high + margin

    @property
    def powers(self) -> list[int]:
        """The exponents to mark on a logarithmic axis."""
        shown = *self.values, *self.ends
        low, high = math.ceil(min(shown) - 0.1), math.floor(max(shown) + 0.1)
        steps = (m * 10**k for k in range(12) for m in (1, 2, 5))
        step = next(step for step in steps if high - low < _MOST_TICKS * step)
        return list(range(-(-low // step) * step, high + 1, step))


@dataclass(frozen=True)
class Chart:
    """The levels up to one formula, and its weights."""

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
        """The nodes and weights of the last level whose weight has this sign."""
        rows = zip(self.x.values, self.y.values, self.signs, strict=True)
        return [(x, y) for x, y, s in rows if s == sign]


def chart_of(formula: Formula) -> Chart:
    """The chart of the levels up to this formula. UndecidedError if it is too coarse to draw."""
    nodes, weights = ([x.midpoint for x in column] for column in (formula.nodes, formula.weights))
    if any(x.digits is not None and x.digits < _DRAWN_DIGITS for x in formula.weights):
        weights = formula.rounded(to_digits(_DRAWN_DIGITS))[1]
    x, levels = _node_axis(nodes, formula.certificate.weight.support), formula.certificate.levels
    negative: list[tuple[float, float]] = []
    for k, level in enumerate(levels, 1):
        places = (node for node, i in zip(x.values, formula.index, strict=True) if i <= k)
        rows = zip(places, level.rows, strict=True)
        negative += [(node, k) for node, row in rows if row.weight.midpoint < 0]
    signs = [(w > 0) - (w < 0) for w in weights]
    sizes = [level.points for level in levels]
    return Chart(x, _weight_axis(weights), formula.index, signs, sizes, negative)


def _node_axis(nodes: Sequence[Fraction], support: Support) -> Axis:
    """All of a bounded support is shown. The end of a half line is, if it is near the nodes."""
    ends = [end for end in (support.a, support.b) if end is not None]
    if len(ends) == 1 and min(abs(x - ends[0]) for x in nodes) > (nodes[-1] - nodes[0] or math.inf):
        ends = []
    is_spread = nodes[0] > 0 and nodes[-1] > _LINEAR_NODE_RANGE * nodes[(len(nodes) - 1) // 2]
    if is_spread and (len(ends) < 2 or ends[0] > 0):
        shown = [_log10(end) for end in ends if end > 0]
        return Axis("node $t$", [*map(_log10, nodes)], is_log=True, ends=shown)
    low, high = min((*nodes, *ends)), max((*nodes, *ends))
    origin, name = Fraction(0), "t"
    if (
        0 < 100 * (high - low) < max(-low, high)
    ):  # or the ticks would all begin with the same digits
        unit = Fraction(10) ** (decimal_exponent(high - low) + 1)
        origin = round(nodes[len(nodes) // 2] / unit) * unit
        text = terminating_text(abs(origin)) or ""
        shift = text if len(text) < 25 and "e" not in text else "t_0"
        name = f"(t {'-' if origin > 0 else '+'} {shift})"
    axis = _linear_axis("node", name, [x - origin for x in (*nodes, *ends)])
    return replace(axis, values=axis.values[: len(nodes)], ends=axis.values[len(nodes) :])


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

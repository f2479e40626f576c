"""Integrating a function by climbing the levels of a rule. Nothing here is proved."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from flint import acb, arb

from certquad import limits
from certquad.errors import InputError, quoted

_LEAST_LEVELS = 3  # the first two have so few points that they often agree by chance
_ROUNDING_UNITS = 8
_GUARD_DIGITS = 5


class _Formula(Protocol):
    @property
    def index(self) -> tuple[int, ...]: ...
    def to_numpy(self, *, warn: bool) -> tuple[Any, Any]: ...
    def to_mpmath(self) -> tuple[list[Any], list[Any]]: ...


class _Value(NamedTuple):
    middle: Any
    radius: Any = 0


class _Sum(NamedTuple):
    value: Any
    size: Any
    """Σ |w f(x)|."""
    radius: Any
    """Σ |w| r, where f gives balls of radius r."""
    evaluations: int


@dataclass(frozen=True)
class Integral:
    """The sum of the last level that was used."""

    value: Any
    error_estimate: Any
    """The change from the level before, or if larger the rounding error or what the radii of balls
    add; inf after one level. It is no bound: nothing is known of the integrand between nodes."""
    converged: bool
    """Whether the estimate meets the tolerance."""
    level: int
    evaluations: int

    def __float__(self) -> float:
        return float(self.value)

    def __str__(self) -> str:
        import mpmath

        estimate = mpmath.nstr(mpmath.mpf(self.error_estimate), 2)
        return (
            f"{self.value} (error estimate {estimate}, not a bound; {self.evaluations} evaluations"
            f"{'' if self.converged else '; the tolerance was not met'})"
        )


def integrate(
    f: Callable[[Any], Any],
    rule: Sequence[_Formula],
    *,
    rtol: Any = None,
    atol: Any = 0,
    vectorized: bool = False,
    digits: int | None = None,
) -> Integral:
    """∫ f ρ by the last level of the rule, with an estimate of the error.

    f is evaluated once at each node. Its values may be real, complex, Arb balls or arrays of these.
    The result is a number even for balls, since it encloses nothing.

    rtol, atol: stop at the first level whose estimate is within max(atol, rtol × |value|). Small
        levels can agree and all miss a narrow peak. Without either, `converged` tells whether the
        last level meets the default rtol: 1e-10, or with `digits` 10^-digits.
    vectorized: call f once a level, with the array of new nodes. The last axis of its result
        runs over the nodes.
    digits: work in mpmath, with a few guard digits beyond these. f is then given mpf numbers.

    >>> import certquad
    >>> rule = certquad.generate("legendre", rule="patterson", points=31)
    >>> round(certquad.integrate(math.exp, rule).value, 12)
    2.350402387288
    """
    if not callable(f):
        raise InputError(f"integrate takes the function first, not {quoted(f)}")
    if not isinstance(rule, Sequence) or not all(hasattr(level, "to_numpy") for level in rule):
        raise InputError(f"expected a rule from certquad.generate or load, not {quoted(rule)}")
    if not rule:
        raise InputError("the rule has no levels")
    for name, tolerance in (("rtol", 0 if rtol is None else rtol), ("atol", atol)):
        if not (hasattr(tolerance, "__float__") and tolerance >= 0):
            raise InputError(f"{name} must be a number of at least 0, not {quoted(tolerance)}")
    least = len(rule) if rtol is None and not atol else _LEAST_LEVELS
    if digits is None:
        sums = _sums(f, rule, vectorized, in_mpmath=False)
        return _climb(sums, least, 1e-10 if rtol is None else rtol, atol, math.ulp(1.0))

    import mpmath

    with mpmath.workdps(limits.check_digits(digits) + _GUARD_DIGITS):
        rtol = mpmath.mpf(10) ** -digits if rtol is None else rtol
        return _climb(_sums(f, rule, vectorized, in_mpmath=True), least, rtol, atol, +mpmath.eps)


def _climb(sums: Iterator[_Sum], least: int, rtol: Any, atol: Any, epsilon: Any) -> Integral:
    """The first level from `least` on that meets the tolerance, or else the last."""
    before = None
    for level, (value, size, radius, evaluations) in enumerate(sums, 1):
        noise = _ROUNDING_UNITS * epsilon * size
        error = math.inf if before is None else max(_norm(value - before), radius)
        converged = before is not None and error <= max(atol, rtol * _norm(value), noise)
        integral = Integral(value, max(error, noise), bool(converged), level, evaluations)
        if converged and level >= least:
            break
        before = value
    return integral


def _sums(
    f: Callable[[Any], Any], rule: Sequence[_Formula], vectorized: bool, in_mpmath: bool
) -> Iterator[_Sum]:
    """The sum of each level in turn."""
    import mpmath
    import numpy as np

    known: dict[tuple[int, int], _Value] = {}
    for formula in rule:
        if in_mpmath:
            x, w = formula.to_mpmath()
        else:
            x, w = (array.tolist() for array in formula.to_numpy(warn=False))
        # Far out, f may overflow where the weight has underflowed; such nodes add nothing.
        rows = [row for row in zip(_names(formula.index), x, w, strict=True) if row[2]]
        new = {name: node for name, node, _ in rows if name not in known}
        known.update(zip(new, _evaluate(f, [*new.values()], vectorized, in_mpmath), strict=True))
        terms = [weight * known[name].middle for name, _, weight in rows]
        if np.ndim(terms[0] if terms else 0):
            total = np.sum(terms, axis=0)
        elif in_mpmath:
            total = mpmath.fsum(terms)
        elif np.iscomplexobj(terms):
            total = complex(math.fsum(t.real for t in terms), math.fsum(t.imag for t in terms))
        else:
            total = math.fsum(terms)
        radius = sum(abs(weight) * known[name].radius for name, _, weight in rows)
        yield _Sum(total, sum(map(_norm, terms)), radius, len(known))


def _names(index: Sequence[int]) -> Iterator[tuple[int, int]]:
    """What identifies a node at every level: the level that added it, and its rank there."""
    seen: Counter[int] = Counter()
    for level in index:
        seen[level] += 1
        yield level, seen[level]


def _evaluate(
    f: Callable[[Any], Any], nodes: list[Any], vectorized: bool, in_mpmath: bool
) -> list[_Value]:
    import numpy as np

    if vectorized and nodes:
        result = np.asarray(f(np.array(nodes)))
        if result.ndim == 0:
            result = np.broadcast_to(result, len(nodes))
        if result.shape[-1] != len(nodes):
            raise InputError(f"f gave the shape {result.shape} for {len(nodes)} nodes")
        results = list(np.moveaxis(result, -1, 0))
    else:
        results = [f(x) for x in nodes]
    values = [_value(y, in_mpmath) for y in results]
    for x, y, value in zip(nodes, results, values, strict=True):
        if not _norm(value.middle) + value.radius < math.inf:
            raise InputError(f"f is not finite at the node {x}: it gave {quoted(y)}")
    return values


def _value(y: Any, in_mpmath: bool) -> _Value:
    """What f gave, with each ball as its midpoint."""
    import mpmath
    import numpy as np

    if isinstance(y, acb):
        real, imag = _value(y.real, in_mpmath), _value(y.imag, in_mpmath)
        number = mpmath.mpc if in_mpmath else complex
        return _Value(number(real.middle, imag.middle), real.radius + imag.radius)
    if isinstance(y, arb):
        number = mpmath.mpf if in_mpmath and y.is_finite() else float
        return _Value(number(y.mid()), number(y.rad()))
    array = np.array(y)
    if not array.ndim:
        return _Value(array.item())
    if array.dtype != object:
        return _Value(array)
    middles, radii = zip(*(_value(entry, in_mpmath) for entry in array), strict=True)
    return _Value(np.array(middles), sum(radii))


def _norm(value: Any) -> Any:
    """The largest magnitude in a number or an array."""
    size = abs(value)
    return size.max() if hasattr(size, "max") else size

"""Integrating a function by climbing the levels of a rule. Nothing here is proved."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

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


@dataclass(frozen=True)
class Integral:
    """The sum of the last level that was used."""

    value: Any
    error_estimate: Any
    """The change from the level before, or the rounding error if larger; inf after one level.
    It is an estimate, not a bound: the rule is proved, but nothing is known of the integrand."""
    converged: bool
    """Whether the estimate met the tolerance before the levels ran out."""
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
    """∫ f ρ, level by level until the error estimate is within max(atol, rtol × |value|).

    f is evaluated once at each node. Its values may be real, complex or NumPy arrays.

    rtol: by default 1e-10, or with `digits` 10^-digits.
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
    if digits is None:
        sums = _sums(f, rule, vectorized, in_mpmath=False)
        return _climb(sums, len(rule), 1e-10 if rtol is None else rtol, atol, math.ulp(1.0))

    import mpmath

    with mpmath.workdps(limits.check_digits(digits) + _GUARD_DIGITS):
        rtol = mpmath.mpf(10) ** -digits if rtol is None else rtol
        return _climb(
            _sums(f, rule, vectorized, in_mpmath=True), len(rule), rtol, atol, +mpmath.eps
        )


def _climb(
    sums: Iterator[tuple[Any, Any, int]], levels: int, rtol: Any, atol: Any, epsilon: Any
) -> Integral:
    before = None
    for level, (value, size, evaluations) in enumerate(sums, 1):
        noise = _ROUNDING_UNITS * epsilon * size
        change = math.inf if before is None else _norm(value - before)
        converged = before is not None and change <= max(atol, rtol * _norm(value), noise)
        integral = Integral(value, max(change, noise), bool(converged), level, evaluations)
        if converged and level >= min(_LEAST_LEVELS, levels):
            break
        before = value
    return integral


def _sums(
    f: Callable[[Any], Any], rule: Sequence[_Formula], vectorized: bool, in_mpmath: bool
) -> Iterator[tuple[Any, Any, int]]:
    """For each level Σ w f(x), Σ |w f(x)| and the evaluations so far."""
    import mpmath
    import numpy as np

    known: dict[tuple[int, int], Any] = {}
    for formula in rule:
        if in_mpmath:
            x, w = formula.to_mpmath()
        else:
            x, w = (array.tolist() for array in formula.to_numpy(warn=False))
        # Far out, f may overflow where the weight has underflowed; such nodes add nothing.
        rows = [row for row in zip(_names(formula.index), x, w, strict=True) if row[2]]
        new = {name: node for name, node, _ in rows if name not in known}
        known.update(zip(new, _evaluate(f, [*new.values()], vectorized), strict=True))
        terms = [weight * known[name] for name, _, weight in rows]
        if np.ndim(terms[0] if terms else 0):
            total = np.sum(terms, axis=0)
        elif in_mpmath:
            total = mpmath.fsum(terms)
        elif np.iscomplexobj(terms):
            total = complex(math.fsum(t.real for t in terms), math.fsum(t.imag for t in terms))
        else:
            total = math.fsum(terms)
        yield total, sum(map(_norm, terms)), len(known)


def _names(index: Sequence[int]) -> Iterator[tuple[int, int]]:
    """What identifies a node at every level: the level that added it, and its rank there."""
    seen: Counter[int] = Counter()
    for level in index:
        seen[level] += 1
        yield level, seen[level]


def _evaluate(f: Callable[[Any], Any], nodes: list[Any], vectorized: bool) -> list[Any]:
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
    values = [np.array(y) if np.ndim(y) else np.asarray(y).item() for y in results]
    for x, y in zip(nodes, values, strict=True):
        if not _norm(y) < math.inf:
            raise InputError(f"f is not finite at the node {x}: it gave {quoted(y)}")
    return values


def _norm(value: Any) -> Any:
    """The largest magnitude in a number or an array."""
    size = abs(value)
    return size.max() if hasattr(size, "max") else size

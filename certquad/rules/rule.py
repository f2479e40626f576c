"""A certified rule and its formulas, as users hold them."""

import os
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

from certquad.certificate import Certificate, Level
from certquad.certificate.stated_weight import weight_of
from certquad.certificate.verdicts import require_true
from certquad.errors import InputError, quoted
from certquad.files import PathLike
from certquad.limits import check_digits
from certquad.moments.weight import WeightFunction
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rounding import FLOAT64, Rounding, decimal_text, to_bits, to_digits
from certquad.rules.integration import Integral, integrate
from certquad.rules.refinement import Enclosed, round_formula

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Formula:
    """One set of nodes and weights: a level of a rule."""

    def __init__(self, rule: "Rule", level: int) -> None:
        self.rule, self.level = rule, level
        self._claims: Level = rule.certificate.levels[level - 1]

    @cached_property
    def certificate(self) -> Certificate:
        """The certificate of the levels up to this one."""
        return self.rule.certificate.up_to(self.level)

    @cached_property
    def _enclosed(self) -> Enclosed:
        return Enclosed(self.certificate, self.rule.weight)

    @property
    def nodes(self) -> tuple[Enclosure, ...]:
        """Enclosures of the nodes, ascending."""
        return self._enclosed.nodes

    @property
    def weights(self) -> tuple[Enclosure, ...]:
        """Enclosures of the weights, in the order of the nodes. They sum to the mass."""
        return self._enclosed.weights

    @property
    def index(self) -> tuple[int, ...]:
        """For each node, the first level that has it."""
        return tuple(max(row.level, 1) for row in self._claims.rows)

    @property
    def points(self) -> int:
        return self._claims.points

    @property
    def degree(self) -> int:
        """The degree of exactness; only a lower bound unless `degree_is_exact`."""
        return self._claims.degree

    @property
    def degree_is_exact(self) -> bool:
        return self._claims.first_missed is not None

    @property
    def negative_weights(self) -> int:
        return self._claims.negative_weights

    @property
    def arithmetic(self) -> str:
        """How G is known: "exact" or "ball"."""
        return self._claims.arithmetic

    def rounded(self, rounding: Rounding) -> tuple[list[Fraction], list[Fraction]]:
        """Nodes and weights under a rounding from `certquad.rounding`, each one proved.

        Enclosures that do not decide it are refined. Raises UndecidedError if they cannot be.
        """
        return round_formula(self._enclosed, rounding, self.rule.verified)

    def to_strings(self, digits: int | None = None) -> tuple[list[str], list[str]]:
        """Nodes and weights correctly rounded to significant digits; the rule's by default."""
        digits = check_digits(self.rule.digits if digits is None else digits)
        nodes, weights = self.rounded(to_digits(digits))
        return [decimal_text(x, digits) for x in nodes], [decimal_text(w, digits) for w in weights]

    def to_numpy(self) -> "tuple[NDArray[np.float64], NDArray[np.float64]]":
        """Nodes and weights, each the nearest float64."""
        import numpy as np

        nodes, weights = self.rounded(FLOAT64)
        try:
            return np.array([*map(float, nodes)]), np.array([*map(float, weights)])
        except OverflowError:
            raise InputError("a node or weight is too large for float64; use to_mpmath") from None

    def to_mpmath(self) -> tuple[list[Any], list[Any]]:
        """Nodes and weights, each the nearest mpf at mpmath's working precision."""
        import mpmath

        nodes, weights = self.rounded(to_bits(mpmath.mp.prec))
        values = [mpmath.mpf(Enclosure.exactly(x)) for x in (*nodes, *weights)]
        return values[: self.points], values[self.points :]

    def __repr__(self) -> str:
        return f"<Formula of {self.rule.name!r}: {self.points} points, degree {self.degree}>"


class Rule(Sequence[Formula]):
    """The nested formulas of one tower. `rule[0]` is level 1, and `rule[-1]` the largest."""

    def __init__(self, certificate: Certificate, weight: WeightFunction, verified: bool) -> None:
        self.certificate, self.weight = certificate, weight
        self.verified = verified
        """Whether the verifier has accepted the certificate."""
        self._formulas = [Formula(self, i + 1) for i in range(len(certificate.levels))]

    @property
    def name(self) -> str:
        """The weight function's name. From a stranger's file it can be any text."""
        return self.weight.label

    @property
    def tower(self) -> tuple[int, ...]:
        return self.certificate.tower

    @property
    def digits(self) -> int:
        return self.certificate.digits

    def level(self, level: int | None = None) -> Formula:
        """The formula of a level counted from 1; the last by default."""
        if not self:
            raise InputError("the certificate refutes its first step, so it holds no formula")
        if level is not None and not (hasattr(level, "__index__") and 1 <= level <= len(self)):
            raise InputError(f"--level must be from 1 to {len(self)}, not {quoted(level)}")
        return self[-1 if level is None else level - 1]

    def integrate(self, f: Callable[[Any], Any], **options: Any) -> Integral:
        """∫ f ρ with an estimate of its error. The options are those of `certquad.integrate`."""
        return integrate(f, self, **options)

    def __len__(self) -> int:
        return len(self._formulas)

    @overload
    def __getitem__(self, i: int) -> Formula: ...
    @overload
    def __getitem__(self, i: slice) -> Sequence[Formula]: ...
    def __getitem__(self, i: int | slice) -> Formula | Sequence[Formula]:
        return self._formulas[i]

    def __repr__(self) -> str:
        return f"<Rule of {self.name!r}, tower {list(self.tower)}>"


def load(source: PathLike | Certificate, *, verify: bool = True) -> Rule:
    """The rule in a certificate or its file. A false claim or label raises RejectedError."""
    certificate = source if isinstance(source, Certificate) else Certificate.load(source)
    if verify:
        require_true(certificate, "the certificate" if source is certificate else str(source))
    return Rule(certificate, weight_of(certificate.weight), verify)


RuleSource = Rule | Formula | Certificate | PathLike


def verified_rule(source: RuleSource) -> Rule:
    """The rule, once the verifier has accepted it. A formula stands for the levels up to it."""
    if isinstance(source, Formula):
        rule = source.rule
        source = (
            rule if source is rule[-1] else Rule(source.certificate, rule.weight, rule.verified)
        )
    if isinstance(source, Rule):
        if not source.verified:
            require_true(source.certificate, weight=source.weight)
            source.verified = True
        return source
    if not isinstance(source, Certificate | str | os.PathLike):
        raise InputError(f"expected a rule, a certificate or its file, not {quoted(source)}")
    return load(source)


def files_of(source: object) -> list[PathLike]:
    """The file that a rule is read from, if any. No output may replace it."""
    return [source] if isinstance(source, str | os.PathLike) else []

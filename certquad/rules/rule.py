"""A certified rule and its formulas, as users hold them."""

import os
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

from certquad import errors
from certquad.certificate import Certificate, Level
from certquad.certificate.stated_weight import weight_of
from certquad.certificate.verdicts import require_true
from certquad.construct.named import title_of
from certquad.errors import InputError, counted, quoted
from certquad.files import PathLike
from certquad.limits import check_digits
from certquad.moments.weight import WeightFunction
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rounding import Rounding, decimal_text, to_bits, to_digits
from certquad.rules.integration import Integral, integrate
from certquad.rules.refinement import Enclosed, round_formula

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

    Arrays = tuple[NDArray[Any], NDArray[Any]]


class Formula:
    """One set of nodes and weights: a level of a rule.

    >>> import certquad
    >>> x, w = certquad.generate("legendre", points=2)[0]
    >>> x.tolist(), w.tolist()
    ([-0.5773502691896257, 0.5773502691896257], [1.0, 1.0])
    """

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

    @cached_property
    def title(self) -> str | None:
        """The name of a standard rule, such as "21-point Gauss–Kronrod rule"; otherwise None."""
        return title_of(self.certificate, self.rule.weight)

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
        """The number of nodes."""
        return self._claims.points

    @property
    def degree(self) -> int:
        """The degree of exactness; only a lower bound unless `degree_is_exact`."""
        return self._claims.degree

    @property
    def degree_is_exact(self) -> bool:
        """Whether the formula is proved to miss the next power."""
        return self._claims.first_missed is not None

    @property
    def negative_weights(self) -> int:
        """How many weights are negative."""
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

    def to_numpy(self, dtype: "DTypeLike" = float, *, warn: bool = True) -> "Arrays":
        """Nodes and weights, each the nearest number of a NumPy floating type.

        warn: give a RuntimeWarning if a weight underflows, to 0 or to fewer bits than the type has.

        >>> import certquad
        >>> certquad.generate("legendre", points=3)[0].to_numpy("float32")[1]
        array([0.5555556, 0.8888889, 0.5555556], dtype=float32)
        """
        from certquad.rules.arrays import FloatType

        kind = FloatType(dtype)
        nodes, weights = self.rounded(kind.rounding)
        arrays = kind.array(nodes), kind.array(weights)
        pairs = zip(weights, self.weights, strict=True)
        lost = sum(abs(w) < kind.least_normal and 0 not in enclosure for w, enclosure in pairs)
        if lost and warn:
            message = f"underflow in {counted(lost, 'weight')} as {kind}; to_mpmath keeps them all"
            errors.warn(message, RuntimeWarning)
        return arrays

    def __iter__(self) -> "Iterator[NDArray[Any]]":
        """So that `x, w = formula` gives the arrays of `to_numpy`."""
        return iter(self.to_numpy())

    def to_mpmath(self) -> tuple[list[Any], list[Any]]:
        """Nodes and weights, each the nearest mpf at mpmath's working precision."""
        import mpmath

        nodes, weights = self.rounded(to_bits(mpmath.mp.prec))
        values = [mpmath.mpf(Enclosure.exactly(x)) for x in (*nodes, *weights)]
        return values[: self.points], values[self.points :]

    def __repr__(self) -> str:
        name, bound = quoted(self.rule.name), "" if self.degree_is_exact else ">= "
        return f"<Formula of {name}: {counted(self.points, 'point')}, degree {bound}{self.degree}>"

    def _repr_html_(self) -> str:
        from certquad.publish.notebook import formula_html

        return formula_html(self)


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
    def title(self) -> str | None:
        """The title of the last formula."""
        return self[-1].title if self else None

    @property
    def tower(self) -> tuple[int, ...]:
        """The nodes added at each level."""
        return self.certificate.tower

    @property
    def digits(self) -> int:
        """The significant digits that every enclosure guarantees."""
        return self.certificate.digits

    def level(self, level: int | None = None) -> Formula:
        """The formula of a level counted from 1; the last by default."""
        if not self:
            raise InputError("the certificate refutes its first step, so it holds no formula")
        if level is not None and not (hasattr(level, "__index__") and 1 <= level <= len(self)):
            raise InputError(f"--level must be from 1 to {len(self)}, not {quoted(level)}")
        return self[-1 if level is None else level - 1]

    def to_numpy(self, dtype: "DTypeLike" = float, *, warn: bool = True) -> "Arrays":
        """The nodes and weights of the last formula; see `Formula.to_numpy`."""
        return self.level().to_numpy(dtype, warn=warn)

    def save(self, path: PathLike) -> None:
        """Write the certificate to a .json, or the export that a suffix such as .f90 names."""
        from certquad.publish.exporting import export, format_of

        if format_of(path) is None:
            self.certificate.save(path)
        else:
            export(self, output=path)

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
        return f"<Rule of {quoted(self.name)}, tower {list(self.tower)}>"

    def _repr_html_(self) -> str:
        from certquad.publish.notebook import rule_html

        return rule_html(self)


def load(source: PathLike | Certificate, *, verify: bool = True) -> Rule:
    """The rule in a certificate or its file. A false claim or label raises RejectedError.

    >>> import certquad
    >>> certquad.generate("hermite", points=5).save("hermite5.json")
    >>> load("hermite5.json")[0].degree
    9
    """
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

"""Turning whatever a user passed into a weight function.

Each kind is imported where it is needed, so that a command on a named family starts quickly.
"""

from collections.abc import Iterable
from typing import Any

from certquad.errors import InputError, quoted
from certquad.moments import families, irrational
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.rationals import Rational

Ends = str | Iterable[Rational] | Support


def resolve_weight(
    weight: Any = None,
    *,
    interval: Ends | None = None,
    density: Any = None,
    moments: Any = None,
    recurrence: Any = None,
    samples: Any = None,
    support: Ends | None = None,
    exact_moments: bool = False,
    basis: str | None = None,
) -> WeightFunction:
    """The weight function of a name, an object, or one of the four keywords that describe one.

    `weight` is a name, a sympy expression, a sympy.stats variable, a frozen scipy.stats
    distribution, or a function from k to a moment. `moments`, `recurrence` and `samples` are
    paths or sequences. With a `basis` such as "legendre", `moments` are modified moments.
    """
    given = {
        "a weight function": weight,
        "--density": density,
        "--moments": moments,
        "--recurrence": recurrence,
        "--samples": samples,
    }
    kinds = [kind for kind, value in given.items() if value is not None]
    if len(kinds) != 1:
        raise InputError(
            f"{kinds[0]} and {kinds[1]} exclude each other"
            if kinds
            else "no weight function is given: name one, such as legendre, "
            "or use --density, --moments, --recurrence or --samples"
        )
    kind = _kind_of(weight) if weight is not None else kinds[0]
    if exact_moments and kind in ("name", "distribution", "--density"):
        raise InputError("--exact-moments is for --moments and --recurrence")
    ends = None if support is None else Support.parse(support, "--support")
    if basis is not None and kind != "--moments":
        raise InputError("--basis is for --moments")
    if kind == "name":
        return _with_support(parse_name(weight, interval), ends)
    if interval is not None:
        raise InputError("--interval moves a named weight function; for any other use --support")
    if basis is not None:
        from certquad.moments.modified import read_modified_moments

        return read_modified_moments(given[kinds[0]], basis, ends, exact_moments)
    return _with_support(_build(kind, given[kinds[0]], ends, exact_moments), ends)


def _kind_of(weight: Any) -> str:
    if isinstance(weight, str | WeightFunction):
        return "name" if isinstance(weight, str) else "itself"
    from certquad.moments.distributions import is_distribution
    from certquad.moments.symbolic import is_sympy

    if is_distribution(weight):
        return "distribution"
    if is_sympy(weight):
        return "--density"
    if callable(weight):
        return "--moments"
    raise InputError(
        f"{quoted(weight)} is not a weight function; "
        "pass numbers or a file as moments=, recurrence= or samples="
    )


def _build(kind: str, given: Any, support: Support | None, exact: bool) -> WeightFunction:
    if kind == "itself":
        weight: WeightFunction = given
        return weight
    from certquad.moments import distributions, listed, recurrence, samples
    from certquad.moments.density.weight import Density
    from certquad.moments.given import needed_support
    from certquad.moments.symbolic import formula_text, is_sympy

    match kind:
        case "distribution":
            return distributions.weight_of_distribution(given)
        case "--density" if isinstance(given, str) or is_sympy(given):
            text = given if isinstance(given, str) else formula_text(given, "the density")
            return Density(text, needed_support(support, "a density"))
        case "--density":
            raise InputError(
                "a density must be text such as 'exp(-x**4)', or a sympy expression; "
                f"nothing can be proved of {quoted(given)}"
            )
        case "--moments" if callable(given):
            return listed.MomentFunction(given, needed_support(support, "a function of k"), exact)
        case "--moments":
            return listed.read_moments(given, support, exact)
        case "--recurrence":
            return recurrence.read_recurrence(given, support, exact)
    return samples.read_samples(given, support)


def _with_support(weight: WeightFunction, support: Support | None) -> WeightFunction:
    if support not in (None, weight.support):
        raise InputError(
            f"--support {support}: {quoted(weight.label)} has its own, {weight.support}; "
            "--interval moves a bounded family, and --density truncates a formula"
        )
    return weight


def parse_name(text: str, interval: Ends | None = None) -> WeightFunction:
    """The family of a name such as "beta(1/2,1/2)" or "lognormal(0,1)"."""
    name, parameters = families.split_name(text)
    if name in families.PARAMETERS:
        return families.parse_family(text, interval)
    if name not in irrational.PARAMETERS:
        raise families.unknown_name(name, [*families.PARAMETERS, *irrational.PARAMETERS])
    weight = irrational.make_irrational(name, parameters)
    if interval is not None and Support.parse(interval, "--interval") != weight.support:
        raise InputError(f"--interval does not move {name}, which has {weight.support}")
    return weight


def weight_from_label(label: str, support: Support) -> WeightFunction | None:
    """The weight function that a certificate's label names, if the label alone defines it."""
    from certquad.moments.density.weight import AS_IT_IS, MASS_ONE, Density

    try:
        for start in (MASS_ONE, AS_IT_IS):
            if label.startswith(start):
                return Density(label.removeprefix(start), support, start == MASS_ONE)
        return parse_name(label, support)
    except InputError:
        return None

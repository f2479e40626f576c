"""Turning whatever a user passed into a weight function.

Each kind is imported where it is needed, so that a command on a named family starts quickly.
"""

import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any

from certquad.errors import InputError, quoted, warn
from certquad.moments import families
from certquad.moments.weight import Support, WeightFunction
from certquad.numerics.rationals import Rational

if TYPE_CHECKING:
    from certquad.moments.laws.law import Description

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
    column: str | int | None = None,
    weight_column: str | int | None = None,
) -> WeightFunction:
    """The weight function of a name, an object, or one of the four keywords that describe one.

    `weight` is a name, a sympy expression, a distribution of scipy.stats, sympy.stats or
    chaospy, or a function from k to a moment. `support` cuts a probability law. `density` is
    text, a sympy expression or a function. `moments`, `recurrence` and `samples` are paths or
    sequences. With a `basis` such as "legendre", `moments` are modified moments.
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
    if basis is not None and kind != "--moments":
        raise InputError("--basis is for --moments")
    if (column is not None and kind not in ("--samples", "--moments")) or (
        weight_column is not None and kind != "--samples"
    ):
        raise InputError(
            "--column is for --samples and --moments, and --weight-column for --samples"
        )
    if kind == "name":
        return parse_name(weight, interval, support)
    if interval is not None:
        raise InputError("--interval moves a named weight function; for any other use --support")
    if kind == "distribution":
        return _weight_of_law(_describe(weight), support)
    if kind == "--density":
        return _density(given[kinds[0]], support)
    ends = None if support is None else Support.parse(support, "--support")
    if basis is not None:
        from certquad.moments.modified import read_modified_moments

        return read_modified_moments(given[kinds[0]], basis, ends, exact_moments, column)
    built = _build(kind, given[kinds[0]], ends, exact_moments, column, weight_column)
    return _with_support(built, ends)


def _kind_of(weight: Any) -> str:
    if isinstance(weight, str | WeightFunction):
        return "name" if isinstance(weight, str) else "itself"
    library = _library_of(weight)
    if library == "sympy" and not _reader(library).is_random(weight):
        return "--density"
    if library:
        return "distribution"
    if callable(weight):
        warn(
            "a function given as the first argument is read as moments: it is called with "
            "k = 0, 1, 2, ...; pass it as moments= or as density= to say which is meant"
        )
        return "--moments"
    raise InputError(
        f"{quoted(weight)} is not a weight function; "
        "pass numbers or a file as moments=, recurrence= or samples="
    )


def _library_of(x: object) -> str | None:
    """The library of a distribution or a formula. Whoever made the object has imported it."""
    if isinstance(x, getattr(sys.modules.get("sympy"), "Basic", ())):
        return "sympy"
    modules = [kind.__module__ for kind in type(x).__mro__]
    if any(module.startswith("scipy.stats.") for module in modules):
        return "scipy"
    return "chaospy" if any(module.startswith("chaospy.") for module in modules) else None


def _reader(library: str | None) -> Any:
    return import_module(f"certquad.moments.laws.{library}_objects")


def _describe(distribution: Any) -> "Description":
    library = _library_of(distribution)
    try:
        description: Description = _reader(library).describe(distribution)
    except (AttributeError, KeyError) as error:  # these libraries keep their parameters private
        raise InputError(
            f"this {library} distribution is not built as expected ({quoted(repr(error))}); "
            "give it by name, such as 'norm(0,1)', or with --density"
        ) from error
    return description


def _weight_of_law(description: "Description", support: Ends | None) -> WeightFunction:
    from certquad.moments.density.interval import Interval
    from certquad.moments.laws.mixtures import weight_of_description

    if support is not None:
        description = description.cut_to(Interval.parse(support, "--support"))
    return weight_of_description(description)


def _density(given: Any, support: Ends | None) -> WeightFunction:
    from certquad.moments.density.interval import Interval
    from certquad.moments.density.symbolic import formula_text, is_sympy
    from certquad.moments.density.weight import Density

    if not (isinstance(given, str) or is_sympy(given) or callable(given)):
        raise InputError(
            "a density must be text such as 'exp(-x**4)', a sympy expression or a function; "
            f"nothing can be proved of {quoted(given)}"
        )
    if support is None:
        raise InputError("a density needs --support a,b, such as 0,1 or 0,inf or -inf,inf")
    interval = Interval.parse(support, "--support")
    if isinstance(given, str) or is_sympy(given):
        return Density(
            given if isinstance(given, str) else formula_text(given, "the density"), interval
        )
    from certquad.moments.tracing import traced_formula

    return Density(traced_formula(given, interval.inner), interval)


def _build(
    kind: str,
    given: Any,
    support: Support | None,
    exact: bool,
    column: str | int | None,
    weight_column: str | int | None,
) -> WeightFunction:
    if kind == "itself":
        weight: WeightFunction = given
        return weight
    from certquad.moments import listed, recurrence, samples
    from certquad.moments.given import needed_support

    match kind:
        case "--moments" if callable(given):
            return listed.MomentFunction(given, needed_support(support, "a function of k"), exact)
        case "--moments":
            return listed.read_moments(given, support, exact, column)
        case "--recurrence":
            return recurrence.read_recurrence(given, support, exact)
    return samples.read_samples(given, support, column, weight_column)


def _with_support(weight: WeightFunction, support: Support | None) -> WeightFunction:
    if support not in (None, weight.support):
        raise InputError(
            f"--support {support}: {quoted(weight.label)} has its own, {weight.support}; "
            "--interval moves a bounded family, and --density truncates a formula"
        )
    return weight


def parse_name(
    text: str, interval: Ends | None = None, support: Ends | None = None
) -> WeightFunction:
    """The weight function of a name such as "beta(1/2,1/2)", "t(10)" or "t(10) from 0 to 5".

    `interval` moves a bounded family of `families.PARAMETERS`; for any other it must be the
    support. `support` cuts a probability law.
    """
    if not families.is_plain_family(text):
        weight = _named_law(text, support)
        if interval is not None and Support.parse(interval, "--interval") != weight.support:
            raise InputError(
                f"--interval does not move {quoted(weight.label)}, which has {weight.support}; "
                "loc= and scale= in its brackets do, and --support cuts it"
            )
        return weight
    family = families.parse_family(text, interval)
    if support is None:
        return family
    if family.name in families.CLASSICAL:
        return _with_support(family, Support.parse(support, "--support"))
    from certquad.moments.laws.names import parse_law

    law, (a, b) = parse_law(family.label)[0], (family.support.a, family.support.b)
    if family.name == "beta" and a is not None and b is not None:  # its label has no interval
        law = law.moved(a, b - a)
    return _weight_of_law(law, support)


def parse_placed_name(text: str) -> WeightFunction:
    """As `parse_name`, for a name that may end in its interval, as "legendre on [0, 1]" does."""
    name, _, interval = text.partition(" on ")
    return parse_name(name, interval.strip("[]()") or None)


def _named_law(text: str, support: Ends | None) -> WeightFunction:
    from certquad.moments.density.interval import split_label
    from certquad.moments.laws.names import parse_law

    name, cut = split_label(text)
    law, notes = parse_law(name)
    weight = _weight_of_law(law if cut is None else law.cut_to(cut), support)
    if isinstance(weight, families.Family) and weight.name != getattr(law, "name", None):
        notes += (f"{name.strip()} is {weight.label}.",) * (support is None and cut is None)
    weight.notes = (*notes, *weight.notes)
    return weight


def weight_from_label(label: str, support: Support) -> WeightFunction | None:
    """The weight function that a label names, if the label alone defines it.

    support: that of a density which states none, or of a bounded family, which can be moved. Any
        other weight function keeps its own.
    """
    from certquad.moments.density.interval import split_label
    from certquad.moments.density.weight import AS_IT_IS, MASS_ONE, Density

    with suppress(InputError):
        for start in (MASS_ONE, AS_IT_IS):
            if label.startswith(start):
                formula, interval = split_label(label.removeprefix(start))
                return Density(formula, interval or support, start == MASS_ONE)
        if families.is_plain_family(label):
            with suppress(InputError):
                return parse_name(label, support)
        return parse_placed_name(label)
    return None

"""The text of a law: a name with parameters, such as t(10) or norm(loc=1), or a sum of such."""

import re
import textwrap
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from certquad.errors import InputError, counted, quoted
from certquad.moments import families
from certquad.moments.laws.entries import Entry
from certquad.moments.laws.law import Law, Mixture, parse_shape, shape_text
from certquad.moments.laws.table import DEFAULTS, LAWS, OTHER_NAMES, OWN_NAMES
from certquad.numerics.rationals import parse_parameter

_TERM = re.compile(r"\s*([0-9][0-9./]*|\.[0-9]+)\s*\*\s*([A-Za-z]\w*\s*(?:\([^()]*\))?)\s*(\+|\Z)")
_IN_SCIPY = {"normal": "norm", "exponential": "expon", "halfnormal": "halfnorm"}
"""With loc= or scale= in place of their own parameters, these names mean SciPy's laws."""


def parse_law(text: str) -> tuple[Law | Mixture, tuple[str, ...]]:
    """The law that the text names, and a sentence on each reading that could have been another."""
    if not _TERM.match(text):
        return _parse_one(text)
    parts, notes, position = [], list[str](), 0
    while position < len(text):
        term = _TERM.match(text, position)
        if term is None or (term[3] and term.end() == len(text)):
            raise InputError(f"{quoted(text)}: a mixture is written as 1/4*norm(0,1) + 3/4*t(9)")
        part, remarks = _parse_one(term[2])
        parts.append((parse_parameter(term[1], f"{quoted(text)}, a share"), part))
        notes, position = [*notes, *remarks], term.end()
    if (total := sum(share for share, _ in parts)) != 1:
        raise InputError(f"{quoted(text)}: the shares of a mixture must sum to 1, not {total}")
    return Mixture(tuple(parts)), tuple(notes)


def _parse_one(text: str) -> tuple[Law, tuple[str, ...]]:
    name, items = families.split_name(text)
    name = OTHER_NAMES.get(name, name)
    if name in families.PARAMETERS and name not in LAWS:
        raise InputError(
            f"{name} is no probability law and takes no keywords; to cut it, mix it or move it, "
            "give its formula with --density, or a bounded one --interval"
        )
    if name not in LAWS:
        raise families.unknown_name(name, [*families.PARAMETERS, *LAWS, *OTHER_NAMES])
    positional, keywords = _arguments(items or DEFAULTS.get(name, []), text)
    if name in ("uniform", "gamma") and not keywords.keys() & {"loc", "scale"}:
        return _own_meaning(name, positional, keywords), ()
    if name in _IN_SCIPY and keywords.keys() & {"loc", "scale"}:
        own = LAWS[name].parameters(0)
        name = name if own[-1] in keywords or len(positional) >= len(own) else _IN_SCIPY[name]
    if name == "gamma" and "shape" in keywords:
        keywords["a"] = keywords.pop("shape")
    entry = LAWS[name]
    law = bind(entry, positional, keywords)
    if len(positional) <= len(law.shapes) or not law.shapes:
        return law, ()
    values = zip(
        [*entry.parameters(0), "loc", "scale"], [*law.shapes, law.loc, law.scale], strict=True
    )
    reading = ", ".join(f"{key}={shape_text(value)}" for key, value in values)
    return law, (f"Read as scipy.stats reads it: {name}({reading}).",)


def _arguments(items: Sequence[str], text: str) -> tuple[list[str], dict[str, str]]:
    positional, keywords = list[str](), dict[str, str]()
    for item in items:
        key, is_keyword, value = (part.strip() for part in item.partition("="))
        if key in keywords or (keywords and not is_keyword):
            raise InputError(f"{quoted(text)}: keywords come last, and each only once")
        if is_keyword:
            keywords[key] = value
        else:
            positional.append(item)
    return positional, keywords


def _own_meaning(name: str, positional: list[str], keywords: dict[str, str]) -> Law:
    """uniform(a,b) and gamma(shape,scale), whose parameters scipy.stats reads differently."""
    names = families.PARAMETERS[name]
    _check_keywords(f"{name}({','.join(names)})", names, names, len(positional), keywords)
    texts = positional + [keywords[key] for key in names if key in keywords]
    family = families.parse_family(f"{name}({','.join(texts)})")
    first, second = family.parameters
    if name == "uniform":
        return Law(name, (), first, second - first)
    return Law(name, (first,), Fraction(0), second)


def _check_keywords(
    usage: str, needed: Sequence[str], slots: Sequence[str], count: int, keywords: dict[str, Any]
) -> None:
    """After so many positional arguments, keywords must fill free slots, and all needed ones."""
    for key in keywords:
        if key not in slots[count:]:
            problem = "is given twice" if key in slots else "is no keyword"
            raise InputError(f"{usage}: {quoted(key)} {problem}; it has {', '.join(slots)}")
    if missing := [name for name in needed[count:] if name not in keywords]:
        raise InputError(f"{usage} needs a value for {' and '.join(missing)}")


def bind(entry: Entry, positional: Sequence[Any], keywords: dict[str, Any]) -> Law:
    """The law with these arguments, in the manner of scipy.stats: shapes, then loc and scale."""
    names = entry.parameters(len(positional))
    placing = ["loc", "scale"] if entry.placed else []
    if len(positional) > len(names + placing):
        more = f", then perhaps {' and '.join(placing)}" if placing else ""
        raise InputError(
            f"{entry.signature} takes {counted(len(names), 'parameter')}{more}, "
            f"not {len(positional)}"
        )
    slots = [*names, *(key for key in ("loc", "scale") if key not in names)]
    _check_keywords(entry.signature, names, slots, len(positional), keywords)
    defaults: dict[str, Any] = {"loc": 0, "scale": 1}
    given = [*positional, *((defaults | keywords)[key] for key in slots[len(positional) :])]
    shapes = [
        parse_shape(x, f"{entry.signature}, {key}") for key, x in zip(names, given, strict=False)
    ]
    place = defaults | dict(zip(slots[len(names) :], given[len(names) :], strict=True))
    loc, scale = (parse_parameter(place[key], f"{entry.signature}, {key}") for key in defaults)
    return Law(entry.name, tuple(shapes), loc, scale)


def names_text(width: int) -> str:
    """All names, for the help of a command."""
    own = [
        f"{name}({','.join(keys)})" if keys else name for name, keys in families.PARAMETERS.items()
    ]
    own += [LAWS[name].signature for name in OWN_NAMES if name not in families.PARAMETERS]
    scipys = [name for name, entry in LAWS.items() if name not in OWN_NAMES and not entry.refusal]

    def listed(names: list[str]) -> str:
        return textwrap.fill("  ".join(names), width, initial_indent="  ", subsequent_indent="  ")

    return (
        "WEIGHT is one of these, with exact parameters such as 3, 0.1 or 1/3:\n"
        f"{listed(own)}\n"
        "or a law of scipy.stats with its parameters, such as t(10) or norm(1,2).\n"
        "uniform and gamma have SciPy's only with loc= or scale=.\n"
        f"{listed(scipys)}\n"
        "In its place give --density, --moments, --recurrence or --samples."
    )

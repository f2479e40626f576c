"""Numbers, lists and text as Coq reads them."""

import os
import re
import textwrap
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path

from flint import fmpz

from certquad import files
from certquad.errors import InputError, quoted
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import fraction_text
from certquad.numerics.rounding import terminating_text
from certquad.publish.text import inert

_WIDTH = 100
_LONGEST_NUMBER = 16_000
"""A decimal is a term as deep as it is long, and twice this overflows coqc's stack of 8 MiB."""
_FILE_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*\.v")


def check_file_name(path: files.PathLike) -> None:
    """Refuse a name from which coqc cannot make the name of a module. A device may have any."""
    name = Path(os.fspath(path).removesuffix(".gz")).name
    if _FILE_NAME.fullmatch(name) or (Path(path).exists() and not Path(path).is_file()):
        return
    stem = re.sub(r"[^A-Za-z0-9]+", "_", Path(name).stem).strip("_")
    other = stem if stem[:1].isalpha() else f"Rule{stem}"
    raise InputError(
        f"{quoted(name)}: Coq names a module after its file, so use ASCII letters, digits and _, "
        f"a letter first, and the suffix .v, as in {other}.v"
    )


def number(x: Fraction) -> str:
    """An exact number of `Statement.v`, fit to be an argument."""
    return _grouped(fraction_text(x))


def interval(x: Enclosure) -> str:
    """An interval of `Statement.v`, spelled as a certificate spells it."""
    if x.is_exact:
        return f"(Exactly {number(x.lower)})"
    lower, upper = (terminating_text(end) or fraction_text(end) for end in (x.lower, x.upper))
    return f"(Between {_grouped(lower)} {_grouped(upper)})"


def _grouped(text: str) -> str:
    return f"({_readable(text)})" if text.startswith("-") or "/" in text else _readable(text)


def _readable(text: str) -> str:
    if (length := max(map(len, text.split("/")))) > _LONGEST_NUMBER:
        raise InputError(
            f"Coq reads decimals of up to {_LONGEST_NUMBER:,} digits, and this rule needs one of "
            f"{length:,}; generate it with fewer digits, or from shorter numbers"
        )
    return text


def numbers(xs: Iterable[Fraction]) -> str:
    """A list of exact numbers."""
    return f"{filled(_readable(fraction_text(x)) for x in xs)}%number"


def integers(xs: Iterable[fmpz]) -> str:
    """Integers, such as the coefficients of a polynomial, as a list of Bignums' rationals."""
    listed = _wrapped(" :: ".join([*map(str, xs), "nil"]))  # [x] means something else to Bignums
    return f"(map integer ({listed})%bigZ)"


def filled(items: Iterable[str]) -> str:
    """A list whose items have no spaces, with as many on a line as fit."""
    return f"[{_wrapped('; '.join(items))}]"


def _wrapped(text: str) -> str:
    lines = textwrap.wrap(text, _WIDTH - 24, break_long_words=False, break_on_hyphens=False)
    return "\n     ".join(lines)


def column(items: Iterable[str]) -> str:
    """A list with an item on each line."""
    return "[" + ";".join(f"\n    {item}" for item in items) + "]"


def label(text: str) -> str:
    """A stranger's text, in quotes, with nothing in it that ends a comment or a string."""
    return '"' + re.sub(r"(?<=\()\*|\*(?=\))", "{U+002A}", inert(text)) + '"'


def comment(paragraphs: Iterable[str]) -> str:
    """A comment. A paragraph that begins with a space is kept as it is."""
    indent = "    "
    blocks = [
        textwrap.indent(text, indent)
        if text.startswith(" ")
        else textwrap.fill(
            text,
            _WIDTH - 3,
            initial_indent=indent,
            subsequent_indent=indent,
            break_on_hyphens=False,
        )
        for text in paragraphs
    ]
    return "(** " + "\n\n".join(blocks).lstrip() + " *)"

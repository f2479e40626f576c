"""Text made fit for each place that it is written to. A stranger's stays inert there."""

import re
import unicodedata

from certquad.errors import shortened

_ACTIVE_IN_COMMENTS = re.compile(r"[^A-Za-z0-9 ()\[\],.;:+\-*/^=_|<>!']|(?<=\*)/|(?<=/)\*")
_LATEX_AS_IS = re.compile(r"[A-Za-z0-9().:;+/=*]")
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
"""The combining marks that LaTeX's default fonts have, and their commands."""
_LETTERS = {
    **{"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ı": r"\i{}"},
    **{"ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "–": "--", "−": "$-$"},
    **{"π": r"$\pi$", "ρ": r"$\rho$", "μ": r"$\mu$", "σ": r"$\sigma$", "²": "$^2$"},
    **{"α": r"$\alpha$", "β": r"$\beta$", "λ": r"$\lambda$", "×": r"$\times$"},
}
_UNBROKEN = 8
"""A line may break after every so many characters of text that has no spaces."""


def inert(label: str) -> str:
    """One line of ASCII that opens, closes and continues no comment, string or code span."""
    return _ACTIVE_IN_COMMENTS.sub(lambda match: _code_point(match[0]), shortened(label))


def _code_point(character: str) -> str:
    return f"{{U+{ord(character):04X}}}"


def in_ascii(prose: str) -> str:
    """Our own words for a comment in code: "Gauss-Kronrod", "Fejer"."""
    plain = unicodedata.normalize("NFD", prose.replace("–", "-"))
    return plain.encode("ascii", "ignore").decode()


def latex_prose(prose: str) -> str:
    """Our own words, which may hold TeX, with dashes and accented letters as commands."""
    return "".join(c if c.isascii() else _latex_letter(c) or "?" for c in prose)


def latex_verbatim(text: str) -> str:
    """Any text in typewriter type. A character that the fonts lack is shown by its code point."""
    characters = []
    for c in unicodedata.normalize("NFC", text):
        if " " <= c <= "~":
            characters.append(_latex_ascii(c))
        elif letter := _latex_letter(c):  # typewriter type lacks some accents and letters
            is_in_font = letter[1] in "`'^~=\"uvr"
            characters.append(letter if is_in_font else rf"\textrm{{{letter}}}")
        else:
            characters += map(_latex_ascii, _code_point(c))
    starts = range(0, len(characters), _UNBROKEN)
    pieces = ("".join(characters[i : i + _UNBROKEN]) for i in starts)
    return r"\texttt{" + r"\allowbreak{}".join(pieces) + "}"


def _latex_ascii(c: str) -> str:
    return c if _LATEX_AS_IS.fullmatch(c) else r"\ " if c == " " else rf"\symbol{{{ord(c)}}}{{}}"


def _latex_letter(c: str) -> str | None:
    parts = unicodedata.normalize("NFD", c)
    base, accent = parts[0], _ACCENTS.get(parts[1:])
    if accent and base.isascii() and base.isalpha():
        is_dotless = base in "ij" and accent not in "dc"
        return "\\" + accent + "{" + "\\" * is_dotless + base + "}"
    return _LETTERS.get(c)

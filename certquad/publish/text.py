"""Text from a stranger's certificate, made inert for each place that it is written to."""

import re

from certquad.errors import shortened

_ACTIVE_IN_COMMENTS = re.compile(r"[^A-Za-z0-9 ()\[\],.;:+\-*/^=_|<>!']|(?<=\*)/|(?<=/)\*")
_LATEX_AS_IS = re.compile(r"[A-Za-z0-9().:;+/=*]")


def inert(label: str) -> str:
    """One line of ASCII that opens, closes and continues no comment, string or code span."""
    return _ACTIVE_IN_COMMENTS.sub(_code_point, shortened(label))


def _code_point(match: re.Match[str]) -> str:
    return f"{{U+{ord(match[0]):04X}}}"


def latex_verbatim(text: str) -> str:
    """The text in typewriter type, where each printable ASCII character has its own code."""
    ascii_text = re.sub(r"[^ -~]", _code_point, text)
    characters = [
        c if _LATEX_AS_IS.fullmatch(c) else r"\ " if c == " " else rf"\symbol{{{ord(c)}}}{{}}"
        for c in ascii_text
    ]
    pieces = ("".join(characters[i : i + 8]) for i in range(0, len(characters), 8))
    return r"\texttt{" + r"\allowbreak{}".join(pieces) + "}"

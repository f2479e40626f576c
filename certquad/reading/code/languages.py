"""The tokens of each language, and how to tell the languages apart."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

_DIGITS = r"[0-9](?:[0-9]++|[_'](?=[0-9]))*+"
_HEXADECIMAL = r"0[xX][0-9a-fA-F.]++(?:[pP][-+]?[0-9]++)?"
_NUMBER = (
    rf"(?:{_HEXADECIMAL}|(?:{_DIGITS}(?:\.(?!\.)(?:{_DIGITS})?)?|\.{_DIGITS})"
    r"(?:[eEdDf][-+]?[0-9]++)?)"
)
_NAME = r"[^\W\d]\w*+"
_DOUBLE = r'"(?:[^"\\\r\n]++|\\.)*+"?'
_SINGLE = r"'(?:[^'\\\r\n]++|\\.)*+'?"
_LONG = r'"""(?s:.*?)(?:"""|\Z)'
_REST = r"[^\r\n]*+"
_NEWLINE = r"(?:\r\n?|\n)"
_ARGUMENTS = r"[\w:,* ]"
_TEMPLATE = rf"(?:<(?:{_ARGUMENTS}{{1,80}}+|<{_ARGUMENTS}{{1,80}}+>){{1,8}}+>)?"
_OPERATORS = r"[-+*/=!<>]=|\*\*|->|=>|<<|\+\+|--|\S"


@dataclass(frozen=True)
class Language:
    name: str
    blocks: Literal["braces", "indentation", "end", "fortran"]
    comment: str
    string: str
    extensions: str = ""
    signs: str = ""
    """A pattern of lines that are typical of it, for a file whose name does not tell."""
    number: str = _NUMBER + r"\w*+"
    word: str = _NAME
    skip: str = rf"\\[ \t]*+{_NEWLINE}"
    operators: str = _OPERATORS
    brackets: tuple[str, str] = (r"[(\[{]", r"[)\]}]")
    first_index: int = 1
    truncates: bool = False
    """Whether 5/9 is 0."""
    lines_end: bool = True
    """Whether a statement ends with its line."""

    @cached_property
    def tokens(self) -> re.Pattern[str]:
        directive = rf"|(?P<define>\#[ \t]*+define\b(?:[^\r\n\\]++|\\{_NEWLINE}?)*+)"
        return re.compile(
            rf"[^\S\r\n]++|(?P<comment>{self.comment}){directive if self.name == 'c' else ''}"
            rf"|(?P<skip>{self.skip})|(?P<newline>{_NEWLINE})"
            rf"|(?P<number>{self.number})|(?P<string>{self.string})|(?P<name>{self.word})"
            rf"|(?P<open>{self.brackets[0]})|(?P<close>{self.brackets[1]})"
            rf"|(?P<op>{self.operators})"
        )


_SLASHES = rf"//{_REST}|/\*(?s:.*?)(?:\*/|\Z)"
C = Language(
    "c",
    "braces",
    _SLASHES,
    rf"{_DOUBLE}|'(?:[^'\\\r\n]|\\.{{1,4}}?)'",
    "c h cc cpp cxx c++ hh hpp hxx h++ ipp inl tcc tpp txx cu cuh cl glsl java cs rs",
    r"\#\s*(?:include|define|ifn?def|pragma)\b|(?:static |const |constexpr )*+"
    r"(?:long )?(?:double|float|std::|void |namespace |template\b).*[=({;<]|.*\}\s*;"
    r"|\w+\[ *[0-9]+\] *=.*;",
    word=rf"{_NAME}{_TEMPLATE}(?:::{_NAME}{_TEMPLATE})*+",
    skip=rf"\\[ \t]*+{_NEWLINE}|\#(?:[^\r\n\\]++|\\{_NEWLINE}?)*+",
    first_index=0,
    truncates=True,
    lines_end=False,
)
JAVASCRIPT = Language(
    "javascript",
    "braces",
    _SLASHES,
    rf"{_DOUBLE}|{_SINGLE}|`[^`]*+`?",
    "js mjs ts go kt swift scala",
    first_index=0,
)
PYTHON = Language(
    "python",
    "indentation",
    rf"\#{_REST}",
    rf"{_LONG}|'''(?s:.*?)(?:'''|\Z)|{_DOUBLE}|{_SINGLE}",
    "py pyi pyx sage",
    r"(?:from \S+ )?import \w|def \w+ ?\(.*|.*\b(?:np|numpy|mp)\.\w+ ?\(|(?:el)?if .*:\s*$"
    r"|\w+ *= *(?:\{|\((?!/))",
    operators=rf"//|{_OPERATORS}".replace(r"\+\+|--|", ""),
    first_index=0,
)
MATLAB = Language(
    "matlab",
    "end",
    rf"[%\#]\{{[ \t]*+{_NEWLINE}(?s:.*?)(?:[%\#]\}}|\Z)|[%\#]{_REST}",
    r"""(?<![\w)\]}.'])'(?:[^'\r\n]++|'')*+'?|""" + _DOUBLE,
    "m sci sce",
    r"function\b.*=|%.*|.*\.\.\.\s*$|[\w.]+(?:\( *[0-9]+ *\))? *= *[^{]*;\s*(?:%|$)|.*\]'?;",
    number=_NUMBER.replace("_'", "_"),
    skip=rf"\.\.\.{_REST}{_NEWLINE}?",
    operators=r"\.[*/^']|~=|[-+*/=!<>]=|\S",
)
JULIA = Language(
    "julia",
    "end",
    rf"\#=(?s:.*?)(?:=\#|\Z)|\#{_REST}",
    rf"{_LONG}|{_DOUBLE}|(?<![\w)\]}}.'])'(?:[^'\\\r\n]|\\.)'",
    "jl",
    r"const \w+ *=|using \w+\s*$|module [A-Z]|.*\bbig\"|.*\b(?:Big)?Float(?:64)?\[",
    number=_NUMBER.replace("_'", "_"),
    word=rf"√|@?{_NAME}(?:!(?!=))?",
    operators=r"\.[-+*/^=]|//|::|[-+*/=!<>]=|=>|->|\S",
)
R = Language(
    "r",
    "braces",
    rf"\#{_REST}",
    r""""(?:[^"\\]++|\\.)*+"?|'(?:[^'\\]++|\\.)*+'?""",
    "r",
    r"[\w.$]+ *<-|.*= *c *\(",
    word=r"[^\W\d][\w.]*+|\.[^\W\d][\w.]*+",
    operators=r"<<?-|[=!<>]=|\*\*|%[^%\s]{0,9}%|\S",
)
WOLFRAM = Language(
    "wolfram",
    "braces",
    r"\(\*(?s:.*?)(?:\*\)|\Z)",
    _DOUBLE,
    "wl wls",
    r"\(\*|.*[0-9]`|.*[0-9]\*\^",
    number=r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:`[0-9.]*+)?(?:(?:\*\^|[eE])[-+]?[0-9]++)?",
    operators=r":=|->|\S",
)
_KIND = r"(?: *+_\w++)?"
FORTRAN_FREE = Language(
    "fortran-free",
    "fortran",
    r"(?!)",  # comments and continuation marks are blanked out beforehand
    r""""[^"\r\n]*+"?|'[^'\r\n]*+'?""",
    "f90 f95 f03 f08 f18 fypp",
    r"(?i:(?:real|double precision)\b.*::|.*\(/|.*&\s*$|(?:end )?subroutine\b|implicit \w"
    r"|data[ (].*/|double precision \w|real ?\* ?[0-9]"
    r"|\w+\( *[0-9]+ *\) *=[^;]*[0-9](?: ?d ?[-+]?[0-9]+|_\w+)\s*$)",
    # Blanks inside a number mean nothing in fixed form, and in free form stand for a continuation.
    number=(
        r"(?:(?:[0-9](?: *+[0-9])*+ *+\.(?![A-Za-z]{2,5}\.)|\.(?= *+[0-9]))(?: *+[0-9])*+"
        r"(?: *+[eEdDqQ] *+[-+]?(?: *+[0-9])++)?"
        rf"|[0-9](?: *+[0-9])*+(?:[eEdDqQ][-+]?[0-9]++)?){_KIND}"
    ),
    operators=r"\.[A-Za-z]{2,5}\.|[=<>]=|\*\*|::|=>|\S",
    brackets=(r"\(/?|\[", r"/?\)|\]"),
    truncates=True,
)
FORTRAN_FIXED = Language(
    "fortran-fixed",
    "fortran",
    FORTRAN_FREE.comment,
    FORTRAN_FREE.string,
    "f for ftn f77 fpp",
    number=FORTRAN_FREE.number,
    operators=FORTRAN_FREE.operators,
    brackets=FORTRAN_FREE.brackets,
    truncates=True,
)

LANGUAGES = (FORTRAN_FREE, FORTRAN_FIXED, C, JAVASCRIPT, R, JULIA, PYTHON, MATLAB, WOLFRAM)
_PRINTED_LIST = re.compile(
    r"\s*+(?:\(?array\(\[|[\[({]{1,4}+\s*+(?=[-+]?[0-9]*+[.,]|[\[({])(?![^\n]*\+/-))"
)
_BETWEEN_BLANKS = re.compile(r"\[ *+-?[0-9.][-+0-9.eE]*+ ++-?[0-9.]")
_ASSIGNMENT = re.compile(
    r"[\w)\]] *(?:=|<-) *+(?:[\[({&\\]|[A-Za-z][\w.]{0,40} ?[(\[]|\.\.\.|\r?\n *\{)"
    r"|[0-9] *[)\]] *= *[-+]? *\.?[0-9]|(?i:\bdata\b)[^/\n]{1,200}/|return *[\[({]"
    r"|> *\w+ *\{"
)


def by_extension(extension: str) -> Language | None:
    return next((each for each in LANGUAGES if extension in each.extensions.split()), None)


def by_content(text: str) -> Language | None:
    """The language with the most typical lines, if the text gives values to anything."""
    lines = [line.strip()[:200] for line in text[:200_000].splitlines()[:2000]]
    if _PRINTED_LIST.match(text):
        return WOLFRAM if text.lstrip()[0] == "{" else MATLAB if "," not in text else PYTHON
    if not any(_ASSIGNMENT.search(line) for line in lines if not line.startswith(("#", "%"))):
        return None
    votes = {
        each: sum(re.match(each.signs, line) is not None for line in lines)
        for each in LANGUAGES
        if each.signs
    }
    votes[MATLAB] += sum(_BETWEEN_BLANKS.search(line) is not None for line in lines)
    best = max(votes, key=votes.__getitem__)
    if votes[best]:
        return best
    return (
        FORTRAN_FREE if any(re.match(r"\w+\( *[0-9]+ *\) *=", line) for line in lines) else PYTHON
    )

"""One record for each language: its tokens, its types and its arithmetic."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from certquad.sheets.terms import Type

_DIGITS = r"[0-9](?:[0-9]++|[_'](?=[0-9]))*+"
_NUMBER = (
    r"(?:0[xX][0-9a-fA-F.]++(?:[pP][-+]?[0-9]++)?"
    rf"|(?:{_DIGITS}(?:\.(?!\.|[A-Za-z]{{3}})(?:{_DIGITS})?)?|\.{_DIGITS})"
    r"(?:[eEdDf][-+]?[0-9]++)?)\w*+"
)
_NAME = r"[^\W\d]\w*+"
_DOUBLE = r'"(?:[^"\\\r\n]++|\\(?s:.)\n?)*+"?'
_SINGLE = _DOUBLE.replace('"', "'")
_CHARACTER = r"'(?:[^'\\\r\n]|\\.{1,5}?)'"
_LONG = r'"""(?:[^"\\]++|\\(?s:.)|"(?!""))*+(?:""")?'
_REST = r"[^\r\n]*+"
_NEWLINE = r"(?:\r\n?|\n)"
_SPLICED = rf"(?:[^\r\n\\]++|\\{_NEWLINE}?)*+"
_BLOCK_COMMENT = r"/\*(?s:.*?)(?:\*/|\Z)"
_ARGUMENTS = r"[\w:,*\[\] ]"
_TEMPLATE = rf"(?:<(?:{_ARGUMENTS}{{1,80}}+|<{_ARGUMENTS}{{1,80}}+>){{0,8}}+>)?"
_OPERATORS = r"(?:\*\*|[-+*/%&|^=!<>:])=|\*\*|->|=>|<<|&&|\S"
_ARITHMETIC = {"+": "+", "-": "-", "*": "*", "/": "/"}

TYPES = {
    name: type
    for type, names in {
        Type.INTEGER: "int integer long short char bool unsigned size_t",
        Type.FLOAT16: "float16 _float16 f16 half",
        Type.FLOAT32: "float float32 _float32 f32 single sngl fround vectorxf arrayxf strtof",
        Type.FLOAT64: "double float64 _float64 f64 dble dfloat numeric number atof strtod",
        Type.EXTENDED: "longdouble float80 strtold",
        Type.QUAD: "float128 __float128 _float128 f128",
        Type.TEXT: "mpf mpfr bigfloat big bigdecimal",
    }.items()
    for name in names.split()
}
"""The names of types in lower case, where a language does not say otherwise."""


@dataclass(frozen=True, eq=False)
class Language:
    """How a language is written, and how it calculates. The defaults are those of Java."""

    name: str
    extensions: str
    signs: str = ""
    """A pattern of lines that are typical of it, for a file whose name does not tell."""

    # Tokens
    comment: str = rf"//{_REST}|{_BLOCK_COMMENT}"
    string: str = rf"{_LONG}|{_DOUBLE}|{_CHARACTER}"
    number: str = _NUMBER
    word: str = rf"{_NAME}{_TEMPLATE}(?:::{_NAME}{_TEMPLATE})*+"
    skip: str = rf"\\[ \t]*+{_NEWLINE}"
    directive: str = "(?!)"
    punctuation: str = rf"\+\+|--|{_OPERATORS}"
    brackets: tuple[str, str] = (r"[(\[{]", r"[)\]}]")

    # Statements
    blocks: Literal["braces", "indentation", "end", "fortran"] = "braces"
    lines_end: bool = False
    """Whether a statement ends with its line."""
    declares: Literal["type first", "name first", "by assignment"] = "type first"
    constant: str = ""
    """The words that declare an array which nothing can change."""
    passes: Literal["copies", "arrays", "references"] = "arrays"
    """What a call may change: nothing, an array that it is given, or any argument."""

    # Arrays
    first_index: int = 0
    lists: Literal["plain", "joined", "elementwise"] = "plain"
    """What + does to list literals: nothing that is followed, join them, or add entry by entry."""

    # Arithmetic
    operators: Mapping[str, str] = field(default_factory=lambda: _ARITHMETIC)
    integers: Literal["truncate", "divide", "adapt"] = "truncate"
    """Whether 5/9 is 0, or 0.555..., or depends on the declared type."""
    real: Type | None = Type.FLOAT64
    """The type of 0.77. With None it is the declared type, or else float64."""
    suffixes: Mapping[str, Type] = field(default_factory=dict)
    """What may end a real literal, in lower case, and the type that it gives."""
    types: Mapping[str, Type] = field(default_factory=dict)
    has_octal: bool = False
    powers_group_left: bool = False
    mixes_down: bool = False
    """Whether a value of the type `real` gives way to any other float type in an operation."""
    unifies: bool = False
    """Whether one float32 entry makes all the entries of its array float32."""
    misleading: str = ""
    """Functions that do not mean what their names say."""
    has_generic_functions: bool = True
    """Whether sqrt has the type of its argument, rather than float64."""

    def suffix_of(self, bits: int, *, is_declared: bool) -> str:
        """What gives a literal this precision. Where the type is a guess, only Fortran's `d0`."""
        if bits == Type.FLOAT64:
            return "d0" if self.real == Type.FLOAT32 else ""
        suffix = next((s for s, type in self.suffixes.items() if type == bits and is_declared), "")
        return suffix.upper() if suffix in ("l", "q") else suffix

    @cached_property
    def tokens(self) -> re.Pattern[str]:
        """The pattern for `syntax.parse_tree`."""
        return re.compile(
            rf"[^\S\r\n]*+(?:\Z|(?P<comment>{self.comment})|(?P<directive>{self.directive})"
            rf"|(?P<skip>{self.skip})|(?P<newline>{_NEWLINE})"
            rf"|(?P<number>{self.number})|(?P<string>{self.string})|(?P<name>{self.word})"
            rf"|(?P<open>{self.brackets[0]})|(?P<close>{self.brackets[1]})"
            rf"|(?P<op>{self.punctuation}))"
        )


JAVA = Language("java", "java", suffixes={"f": Type.FLOAT32, "d": Type.FLOAT64}, has_octal=True)
CPP = Language(
    "c++",
    "h cc cpp cxx c++ hh hpp hxx h++ ipp inl tcc tpp txx cu cuh cl glsl hlsl metal mm",
    r"\#\s*(?:include|define|ifn?def|pragma)\b|(?:static |const |constexpr )*+"
    r"(?:long )?(?:double|float|std::|void |namespace |template\b).*[=({;<]|.*\}\s*;"
    r"|\w+\[ *[0-9]+\] *=.*;",
    comment=rf"//{_SPLICED}|{_BLOCK_COMMENT}"
    r"|\#[ \t]*+if[ \t]++0\b(?s:.*?)(?:\#[ \t]*+(?:else|elif|endif)|\Z)",
    string=rf"{_DOUBLE}|{_CHARACTER}",
    skip=rf"\\[ \t]*+{_NEWLINE}|\#{_SPLICED}",
    directive=rf"\#[ \t]*+(?:define|undef|include|if|else|elif){_SPLICED}",
    constant="const constexpr",
    passes="references",
    misleading="abs gamma",  # of an integer, and the logarithm of Γ
    suffixes={
        **dict.fromkeys(["f", "f32"], Type.FLOAT32),
        **dict.fromkeys(["", "f64"], Type.FLOAT64),
        **dict.fromkeys(["l", "w"], Type.EXTENDED),
        **dict.fromkeys(["q", "f128"], Type.QUAD),
    },
    has_octal=True,
)
C = replace(CPP, name="c", extensions="c", signs="", passes="arrays", has_generic_functions=False)
C_SHARP = Language(
    "c#",
    "cs",
    skip=rf"\#{_REST}",
    directive=rf"\#[ \t]*+(?:if|else|elif){_REST}",
    suffixes={**JAVA.suffixes, "m": Type.UNKNOWN},
)
GO = Language(
    "go",
    "go",
    string=rf"{_DOUBLE}|{_CHARACTER}|`[^`]*+`?",
    word=_NAME,
    lines_end=True,
    declares="name first",
    real=Type.TEXT,  # constant expressions are exact
    mixes_down=True,
    has_octal=True,
)
RUST = Language(
    "rust",
    "rs",
    string=rf'"(?:[^"\\]++|\\(?s:.))*+"?|{_CHARACTER}',
    word=rf"{_NAME}{_TEMPLATE}(?:::(?:{_NAME})?{_TEMPLATE})*+(?:!(?!=))?",
    skip=rf"\#!?\[{_REST}",
    declares="name first",
    constant="const",
    real=None,
    mixes_down=True,
    unifies=True,
    suffixes={s + f"f{t}": Type(b) for s in ("_", "") for t, b in ((32, 24), (64, 53))},
)
KOTLIN = Language(
    "kotlin",
    "kt kts scala",
    lines_end=True,
    declares="name first",
    lists="joined",
    suffixes=JAVA.suffixes,
)
SWIFT = replace(
    KOTLIN,
    name="swift",
    extensions="swift",
    directive=C_SHARP.directive,
    constant="let",
    integers="adapt",
    unifies=True,
    real=None,
    suffixes={},
)
JAVASCRIPT = Language(
    "javascript",
    "js mjs cjs jsx ts tsx hx",
    string=rf"{_DOUBLE}|{_SINGLE}|`[^`]*+`?",
    lines_end=True,
    declares="name first",
    operators={**_ARITHMETIC, "**": "^"},
    integers="divide",
    types={"float": Type.FLOAT64},  # parseFloat
    has_octal=True,
)
PHP = replace(JAVASCRIPT, name="php", extensions="php", word=rf"\$?{_NAME}", lines_end=False)
PYTHON = Language(
    "python",
    "py pyi pyx sage",
    r"(?:from \S+ )?import \w|def \w+ ?\(.*|.*\b(?:np|numpy|mp)\.\w+ ?\(|(?:el)?if .*:\s*$"
    r"|\w+ *= *(?:\{|\((?!/))",
    comment=rf"\#{_REST}",
    string="|".join([_LONG, _LONG.replace('"', "'"), _DOUBLE, _SINGLE]),
    word=_NAME,
    punctuation=rf"//=?|{_OPERATORS}",
    blocks="indentation",
    lines_end=True,
    declares="by assignment",
    lists="joined",
    operators=JAVASCRIPT.operators,
    integers="divide",
    types={"float": Type.FLOAT64, "float_": Type.FLOAT64, "float128": Type.EXTENDED},
    mixes_down=True,
)
_POWERS = {**_ARITHMETIC, "^": "^"}
_DOTTED = {**_POWERS, **{f".{text}": symbol for text, symbol in _POWERS.items()}}
MATLAB = Language(
    "matlab",
    "m sci sce octave",
    r"function\b.*=|%.*|.*\.\.\.\s*$|[\w.]+(?:\( *[0-9]+ *\))? *= *[^{]*;\s*(?:%|$)|.*\]'?;",
    comment=rf"[%\#]\{{[ \t]*+{_NEWLINE}(?s:.*?)(?:[%\#]\}}|\Z)|[%\#]{_REST}",
    string=r"""(?<![\w)\]}.'])'(?:[^'\r\n]++|'')*+'?|""" + _DOUBLE,
    number=_NUMBER.replace("_'", "_"),
    word=_NAME,
    skip=rf"\.\.\.{_REST}{_NEWLINE}?",
    punctuation=r"\.?[-+*/^]=|\.[*/^']|[~=!<>]=|\S",
    blocks="end",
    lines_end=True,
    declares="by assignment",
    passes="copies",
    first_index=1,
    lists="elementwise",
    operators=_DOTTED,
    powers_group_left=True,
    unifies=True,
    integers="divide",
    mixes_down=True,
)
JULIA = replace(
    MATLAB,
    name="julia",
    extensions="jl",
    signs=r"const \w+ *=|using \w+\s*$|module [A-Z]|.*\bbig\"|.*\b(?:Big)?Float(?:64)?\[",
    comment=rf"\#=(?s:.*?)(?:=\#|\Z)|\#{_REST}",
    string=rf"{_LONG}|{_DOUBLE}|(?<![\w)\]}}.']){_CHARACTER}",
    word=rf"√|@?{_NAME}(?:!(?!=)|\{{(?:[\w,.<: ]|\{{[\w,. ]*+\}}){{1,80}}+\}})?",
    skip="(?!)",
    punctuation=r"\.?[-+*/^]=|\.[-+*/^=]|//|::|[=!<>]=|=>|->|\S",
    passes="arrays",
    operators={**_DOTTED, "//": "//"},
    types={"float": Type.FLOAT64},
    mixes_down=False,
    powers_group_left=False,
    unifies=False,
)
R = replace(
    MATLAB,
    name="r",
    extensions="r",
    signs=r"[\w.$]+ *<-|.*= *c *\(",
    comment=rf"\#{_REST}",
    string=r""""(?:[^"\\]++|\\.)*+"?|'(?:[^'\\]++|\\.)*+'?""",
    word=r"(?:\w++::)?\.?[^\W\d][\w.]*+",
    skip="(?!)",
    punctuation=r"<<?-|[=!<>]=|\*\*|%[^%\s]{0,9}%|\S",
    blocks="braces",
    operators={**_POWERS, "**": "^"},
    powers_group_left=False,
)
WOLFRAM = replace(
    R,
    name="wolfram",
    extensions="wl wls",
    signs=r"\(\*|.*[0-9]`|.*[0-9]\*\^",
    comment=r"\(\*(?s:.*?)(?:\*\)|\Z)",
    string=_DOUBLE,
    number=r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:`[0-9.]*+)?(?:(?:\*\^|[eE])[-+]?[0-9]++)?",
    word=_NAME,
    punctuation=r"[-+*/:=!<>]=|->|\S",
    real=Type.TEXT,
)
FORTRAN_FREE = Language(
    "fortran-free",
    "f90 f95 f03 f08 f18 fypp",
    r"(?i:(?:real|double precision)\b.*::|.*\(/|.*&\s*$|(?:end )?subroutine\b|implicit \w"
    r"|data[ (].*/|double precision \w|real ?\* ?[0-9]"
    r"|\w+\( *[0-9]+ *\) *=[^;]*[0-9](?: ?d ?[-+]?[0-9]+|_\w+)\s*$)",
    comment="(?!)",  # comments and continuation marks are blanked out beforehand
    string=r""""[^"\r\n]*+"?|'[^'\r\n]*+'?""",
    # Blanks inside a number mean nothing in fixed form, and in free form stand for a continuation.
    number=r"(?:(?:[0-9](?: *+[0-9])*+ *+\.(?![A-Za-z]{2,5}\.)|\.(?= *+[0-9]))(?: *+[0-9])*+"
    r"(?: *+[eEdDqQ] *+[-+]?(?: *+[0-9])++)?"
    r"|[0-9](?: *+[0-9])*+(?:[eEdDqQ][-+]?[0-9]++)?)(?: *+_\w++)?",
    word=_NAME,
    punctuation=r"\.[A-Za-z]{2,5}\.|[=<>]=|\*\*|::|=>|\S",
    brackets=(r"\((?: *+/)?|\[", r"(?:/ *+)?\)|\]"),
    blocks="fortran",
    lines_end=True,
    passes="references",
    first_index=1,
    lists="elementwise",
    operators=JAVASCRIPT.operators,
    real=Type.FLOAT32,
)
FORTRAN_FIXED = replace(
    FORTRAN_FREE, name="fortran-fixed", extensions="f for ftn f77 fpp", signs=""
)

LANGUAGES = (
    *(FORTRAN_FREE, FORTRAN_FIXED, CPP, C, C_SHARP, JAVA, GO, RUST, KOTLIN, SWIFT, JAVASCRIPT),
    *(PHP, R, JULIA, PYTHON, MATLAB, WOLFRAM),
)
_PRINTED_LIST = re.compile(
    r"\s*+(?:\(?array\(\[|[\[({]{1,4}+\s*+(?=[-+]?[0-9]*+[.,]|[\[({])(?![^\n]*\+/-))"
)
_BETWEEN_BLANKS = re.compile(r"\[ *+-?[0-9.][-+0-9.eE]*+ ++-?[0-9.]")
_ASSIGNMENT = re.compile(
    r"[\w)\]] *(?:=|<-) *+(?:[\[({&\\]|[A-Za-z][\w.]{0,40} ?[(\[]|\.\.\.|\r?\n *\{)"
    r"|[0-9] *[)\]] *= *[-+]? *\.?[0-9]|(?i:\bdata\b)[^/\n]{1,200}/|return *[\[({]"
    r"|> *\w+ *\{"
)


def named(name: str) -> Language | None:
    """The language with this name or file extension, in lower case."""
    return next((x for x in LANGUAGES if name in (x.name, *x.extensions.split())), None)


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
    is_indexed = any(re.match(r"\w+\( *[0-9]+ *\) *=", line) for line in lines)
    return MATLAB if is_indexed else PYTHON  # nothing shows that a literal is single precision

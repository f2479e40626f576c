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
_REST = r"[^\r\n]*+"
_NEWLINE = r"(?:\r\n?|\n)"
_DEEPEST = 12  # of comments in comments; a pattern cannot count, so it is written out


def _nested(opener: str, closer: str, other: str = r"\w++") -> str:
    """A pattern from an opener to its own closer, or else to the end. `other` is passed whole."""
    pattern = "(?!)"
    for _ in range(_DEEPEST):
        pattern = rf"{opener}(?:{pattern}|{other}|(?!{closer})(?s:.))*+(?:{closer})?"
    return pattern


def _quoted(quote: str, hole: str = "(?!)", *, is_one_line: bool = False) -> str:
    """A pattern for a string with backslash escapes, whose holes hold code."""
    plain = r"[^\r\n]" if is_one_line else "(?s:.)"
    return rf"{quote}(?:[\w ]++|{hole}|\\(?:\r\n|(?s:.))|(?!{quote}){plain})*+(?:{quote})?"


def _raw(opener: str, closer: str) -> str:
    """A pattern for text with no escapes."""
    return rf"{opener}(?s:.*?)(?:{closer}|\Z)"


_DOUBLE, _SINGLE = (_quoted(quote, is_one_line=True) for quote in "\"'")
_LONG = _quoted('"""')
_RAW_LONG = _raw('"""', '"{3,}')
_CHARACTER = r"'(?:[^'\\\r\n]|\\.{1,9}?)'"
_BLOCK_COMMENT = _raw(r"/\*", r"\*/")
_NESTED_COMMENTS = f"//{_REST}|" + _nested(r"/\*", r"\*/")
_BRACES = _nested(r"\{", r"\}", "|".join([_DOUBLE, _SINGLE, _quoted("`")]))
_PARENTHESES = _nested(r"\(", r"\)", f"{_DOUBLE}|{_CHARACTER}")
_SPLICED = rf"(?:[^\r\n\\]++|\\{_NEWLINE}?)*+"
_DIRECTIVE = (  # up to the comment that ends it
    rf'(?:[^\r\n\\/"]++|{_DOUBLE}|\\{_NEWLINE}?|/(?![/*])|(?>{_BLOCK_COMMENT})(?=[ \t]*+[^\s/]))*+'
)
_IF, _ENDIF = r"\#[ \t]*+if", r"\#[ \t]*+endif"
_BRANCH_END = r"\#[ \t]*+(?:else|elif|endif)"
_OWN_LINE = rf"(?:{_NEWLINE}|(?<![^\r\n]))[ \t]*+[%\#]{{}}[ \t]*+(?![^\r\n])"
_ARGUMENTS = r"[\w:,*\[\] ]"
_TEMPLATE = rf"(?:<(?:{_ARGUMENTS}{{1,80}}+|<{_ARGUMENTS}{{1,80}}+>){{0,8}}+>)?"
_OPERATORS = r"(?:\*\*|[-+*/%&|^=!<>:])=|\*\*|->|=>|<<|&&|\S"
_ARITHMETIC = {"+": "+", "-": "-", "*": "*", "/": "/"}

TYPES = {
    name: type
    for type, names in {
        Type.INTEGER: "int integer long short char bool unsigned size_t",
        Type.FLOAT16: "float16 _float16 f16 half",
        Type.FLOAT32: "float float32 _float32 f32 single sngl fround strtof",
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
    """The words that declare an array which nothing can change, unless `mut` follows."""
    passes: Literal["copies", "arrays", "references"] = "arrays"
    """What a call may change: nothing, an array that it is given, or any argument."""

    # Arrays
    first_index: int = 0
    lists: Literal["plain", "joined", "elementwise"] = "plain"
    """What + does to list literals: nothing that is followed, join them, or add entry by entry."""

    # Arithmetic
    operators: Mapping[str, str] = field(default_factory=lambda: _ARITHMETIC)
    truncates: bool = True
    """Whether 5/9 is 0."""
    is_tested: bool = True
    """Whether the tests hold it against a compiler. If not, see `Environment.typed`."""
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

    def suffix_of(self, bits: int, *, is_known: bool) -> str:
        """What gives a literal this precision. Where the type is a guess, only Fortran's `d0`."""
        if bits == Type.FLOAT64:
            return "d0" if self.real == Type.FLOAT32 else ""
        suffix = next((s for s, type in self.suffixes.items() if type == bits and is_known), "")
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
    comment=rf"//{_SPLICED}|{_BLOCK_COMMENT}|{_IF}[ \t]++0[ \t]*+(?![^\r\n/])"
    rf"(?:{_nested(_IF, _ENDIF)}|(?!{_BRANCH_END})(?s:.))*+(?:{_BRANCH_END})?",
    string=_raw(r'(?:u8|[uUL])?R"(?P<tag>[^\s()\\]{0,16})\(', r'\)(?P=tag)"')
    + f"|{_DOUBLE}|{_CHARACTER}",
    skip=rf"\\[ \t]*+{_NEWLINE}|\#{_DIRECTIVE}",
    directive=rf"\#[ \t]*+(?:define|undef|include|if|else|elif){_DIRECTIVE}",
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
    string=_raw('(?P<tag>"{3,}+)', "(?P=tag)")
    + r'|(?:\$?@|@\$)"(?:[^"]++|"")*+"?|\$'
    + "|".join([_quoted('"', r"\{\{|" + _BRACES, is_one_line=True), _DOUBLE, _CHARACTER]),
    skip=rf"\#{_REST}",
    directive=rf"\#[ \t]*+(?:if|else|elif){_REST}",
    suffixes={**JAVA.suffixes, "m": Type.DECIMAL},
    types={"decimal": Type.DECIMAL},
)
GO = Language(
    "go",
    "go",
    string=rf"{_DOUBLE}|{_CHARACTER}|`[^`]*+`?",
    word=_NAME,
    lines_end=True,
    declares="name first",
    constant="const",
    real=Type.TEXT,  # constant expressions are exact
    mixes_down=True,
    has_octal=True,
)
RUST = Language(
    "rust",
    "rs",
    comment=_NESTED_COMMENTS,
    string="|".join([_raw(r'[bc]?r(?P<tag>\#*+)"', '"(?P=tag)'), _quoted('"'), _CHARACTER]),
    word=rf"{_NAME}{_TEMPLATE}(?:::(?:{_NAME})?{_TEMPLATE})*+(?:!(?!=))?",
    skip=r"\#!?" + _nested(r"\[", r"\]", _quoted('"')),
    declares="name first",
    constant="const static let",
    real=None,
    mixes_down=True,
    unifies=True,
    suffixes={s + f"f{t}": Type(b) for s in ("_", "") for t, b in ((32, 24), (64, 53))},
)
KOTLIN = Language(
    "kotlin",
    "kt kts scala",
    comment=_NESTED_COMMENTS,
    string="|".join([_RAW_LONG, _quoted('"', rf"\${_BRACES}", is_one_line=True), _CHARACTER]),
    lines_end=True,
    declares="name first",
    lists="joined",
    suffixes=JAVA.suffixes,
)
SWIFT = replace(
    KOTLIN,
    name="swift",
    extensions="swift",
    string=_raw(r'(?<!\#)(?P<tag>\#++)(?P<quote>"""|")', "(?P=quote)(?P=tag)")
    + f"|{_LONG}|"
    + _quoted('"', rf"\\{_PARENTHESES}", is_one_line=True),
    directive=C_SHARP.directive,
    constant="let",
    is_tested=False,
    unifies=True,
    real=None,
    suffixes={},
)
_REGULAR_EXPRESSION = (  # which stands where no quotient can
    r"(?:(?<=[(,=:!&|?\[])|(?<=[,=:&|?>] )|(?<=return ))"
    r"/(?:[^/\\\[\r\n]|\\.|\[(?:[^\]\\\r\n]|\\.){0,80}+\]){1,200}+/"
)
JAVASCRIPT = Language(
    "javascript",
    "js mjs cjs jsx ts tsx hx",
    string="|".join([_DOUBLE, _SINGLE, _quoted("`", rf"\${_BRACES}"), _REGULAR_EXPRESSION]),
    lines_end=True,
    declares="name first",
    operators={**_ARITHMETIC, "**": "^"},
    truncates=False,
    types={"float": Type.FLOAT64},  # parseFloat
    has_octal=True,
)
PHP = replace(
    JAVASCRIPT,
    name="php",
    extensions="php",
    comment=rf"(?://|\#(?!\[))(?:(?!\?>)[^\r\n])*+|{_BLOCK_COMMENT}",
    string=_raw(r"""<<<[ \t]*+['"]?(?P<tag>\w++)""", r"[\r\n][ \t]*+(?P=tag)\b")
    + "|".join(["", _quoted('"', rf"(?=\{{\$){_BRACES}"), _quoted("'")]),
    word=rf"\$?{_NAME}",
    skip=r"\A(?s:.*?)<\?php|" + _raw(r"\?>", r"<\?(?:php|=)"),  # the page around the code
    lines_end=False,
)
PYTHON = Language(
    "python",
    "py pyi pyx sage",
    r"(?:from \S+ )?import \w|def \w+ ?\(.*|.*\b(?:np|numpy|mp)\.\w+ ?\(|(?:el)?if .*:\s*$"
    r"|\w+ *= *(?:\{|\((?!/))",
    comment=rf"\#{_REST}",
    string="|".join([_LONG, _quoted("'''"), _DOUBLE, _SINGLE]),
    word=_NAME,
    punctuation=rf"//=?|{_OPERATORS}",
    blocks="indentation",
    lines_end=True,
    declares="by assignment",
    lists="joined",
    operators=JAVASCRIPT.operators,
    truncates=False,
    types={"float": Type.FLOAT64, "float_": Type.FLOAT64, "float128": Type.EXTENDED},
    mixes_down=True,
)
_POWERS = {**_ARITHMETIC, "^": "^"}
_DOTTED = {**_POWERS, **{f".{text}": symbol for text, symbol in _POWERS.items()}}
MATLAB = Language(
    "matlab",
    "m sci sce octave",
    r"function\b.*=|%.*|.*\.\.\.\s*$|[\w.]+(?:\( *[0-9]+ *\))? *= *[^{]*;\s*(?:%|$)|.*\]'?;",
    comment=_nested(_OWN_LINE.format(r"\{"), _OWN_LINE.format(r"\}")) + rf"|[%\#]{_REST}",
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
    truncates=False,
    mixes_down=True,
)
JULIA = replace(
    MATLAB,
    name="julia",
    extensions="jl",
    signs=r"const \w+ *=|using \w+\s*$|module [A-Z]|.*\bbig\"|.*\b(?:Big)?Float(?:64)?\[",
    comment=_nested(r"\#=", r"=\#") + rf"|\#{_REST}",
    string="|".join(  # one with a prefix, such as raw"...", has no holes
        [_LONG, r"(?<=\w)" + _quoted('"'), _quoted('"', rf"\${_PARENTHESES}"), _quoted("`")]
    )
    + rf"|(?<![\w)\]}}.']){_CHARACTER}",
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
    string=_raw(
        r"""[rR](?P<quote>["'])(?P<tag>-*+)(?:(?P<round>\()|(?P<square>\[)|\{)""",
        r"(?(round)\)|(?(square)\]|\}))(?P=tag)(?P=quote)",
    )
    + "|".join(["", *map(_quoted, "\"'`")]),
    word=r"O(?=\.[0-9])|(?:\w++::)?\.?[^\W\d][\w.]*+",  # O.5773 is a misprint
    skip="(?!)",
    punctuation=r"<<?-|->>?|[=!<>]=|\*\*|%[^%\s]{0,9}%|\S",
    blocks="braces",
    operators={**_POWERS, "**": "^"},
    powers_group_left=False,
)
WOLFRAM = replace(
    R,
    name="wolfram",
    extensions="wl wls",
    signs=r"\(\*|.*[0-9]`|.*[0-9]\*\^",
    comment=_nested(r"\(\*", r"\*\)"),
    string=_quoted('"'),
    is_tested=False,
    number=r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:`[0-9.]*+)?(?:(?:\*\^|[eE])[-+]?[0-9]++)?",
    word=_NAME,
    punctuation=r"[-+*/:=!<>]=|->|\S",
    real=Type.TEXT,
)
_MORE_DIGITS = r"(?:[0-9]++| ++[0-9]++(?!\.[0-9]))*+"  # but not those of the next number
FORTRAN_FREE = Language(
    "fortran-free",
    "f90 f95 f03 f08 f18 fypp",
    r"(?i:(?:real|double precision)\b.*::|.*\(/|.*&\s*$|(?:end )?subroutine\b|implicit \w"
    r"|data[ (].*/|double precision \w|real ?\* ?[0-9]"
    r"|\w+\( *[0-9]+ *\) *=[^;]*[0-9](?: ?d ?[-+]?[0-9]+|_\w+)\s*$)",
    comment="(?!)",  # comments and continuation marks are blanked out beforehand
    string=r""""[^"\r\n]*+"?|'[^'\r\n]*+'?""",
    # Blanks inside a number mean nothing in fixed form, and in free form stand for a continuation.
    number=r"(?:(?:[0-9](?: *+[0-9])*+ *+\.(?![A-Za-z]{2,5}\.)|\.(?= *+[0-9]))"
    rf"{_MORE_DIGITS}(?: *+[eEdDqQ] *+[-+]? *+[0-9]{_MORE_DIGITS})?"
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

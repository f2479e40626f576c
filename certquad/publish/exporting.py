"""`export`: a verified rule as a table in one of twelve formats, or as a theorem in Coq."""

import os
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from certquad import files, limits
from certquad.errors import InputError, quoted
from certquad.moments.weight import WeightFunction
from certquad.publish import code_formats as code
from certquad.publish import data_formats as data
from certquad.publish import typeset_formats as typeset
from certquad.publish.numerals import OTHER_NAMES, PRECISIONS, Style
from certquad.publish.sheet import Sheet, make_table
from certquad.rules.rule import Formula, Rule, RuleSource, files_of, verified_rule

Content = str | bytes | dict[str, str]
LevelChoice = int | Literal["all"] | None
_NARROW = ("float32", "float64")
_FLOAT64_DIGITS = 17
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")


@dataclass(frozen=True)
class Format:
    """How one format is written, and what may be asked of it."""

    write: Callable[[Sheet], Content]
    suffixes: tuple[str, ...]
    options: tuple[str, ...]
    """Those of --hex, --half, --index and --name that it takes."""
    precisions: tuple[str, ...] = tuple(PRECISIONS)
    is_binary: bool = False
    """Whether its reader keeps floats, so that float64 is the default."""
    is_code: bool = False


_UNCOMMENTED = ("csv", "burkardt")
_TYPESET = ("latex", "markdown")
_LAYOUTS = ("--half", "--index")
_NAMED = (*_LAYOUTS, "--name")
FORMATS = {
    "csv": Format(data.write_csv, (".csv",), (*_LAYOUTS, "--hex")),
    "json": Format(data.write_json, (".json",), (*_LAYOUTS, "--hex")),
    "npz": Format(data.write_npz, (".npz",), _NAMED, _NARROW, is_binary=True),
    "c": Format(code.write_c, (".h", ".c", ".hpp", ".cpp"), (*_NAMED, "--hex"), is_code=True),
    "fortran": Format(code.write_fortran, (".f90", ".f95", ".f03", ".f08"), _NAMED, is_code=True),
    "python": Format(code.write_python, (".py",), (*_NAMED, "--hex"), _NARROW, is_code=True),
    "julia": Format(code.write_julia, (".jl",), (*_NAMED, "--hex"), _NARROW, is_code=True),
    "matlab": Format(code.write_matlab, (".m",), _NAMED, _NARROW, is_code=True),
    "latex": Format(typeset.write_latex, (".tex",), _LAYOUTS),
    "markdown": Format(typeset.write_markdown, (".md",), _LAYOUTS),
    "tasmanian": Format(data.write_tasmanian, (".table",), (), _NARROW, is_binary=True),
    "burkardt": Format(data.write_burkardt, (), ()),
}
"""The formats of rounded tables."""
SUFFIXES = {**{name: known.suffixes for name, known in FORMATS.items()}, "coq": (".v",)}
"""Every format, with the suffixes that name it."""
_CERTIFICATE_SUFFIXES = ("", ".json", ".cert", ".certificate")
_TEXT_SUFFIXES = ("", ".txt", ".dat")


def export(
    rule: RuleSource,
    format: str | None = None,
    output: files.PathLike | None = None,
    *,
    level: LevelChoice = None,
    digits: int | None = None,
    precision: str | None = None,
    hex: bool = False,
    half: bool = False,
    index: bool = False,
    name: str | None = None,
    unweighted: bool = False,
) -> Content:
    """A rule's nodes and weights, each correctly rounded, in a format of docs/publishing.md.

    The format "coq" is a theorem about the certificate's own enclosures, at every level up to
    `level`, and takes no other option. See docs/coq.md.

    rule: a Rule, a Formula, a Certificate or its file. It is verified first, unless it has been.
    format: by default the one that the suffix of `output` names; "csv" for none, .txt or .dat.
    output: a file to write as well, compressed if it ends in .gz; for "burkardt", the files' stem.
    level: counted from 1, or "all". The default is the last.
    digits: significant decimal digits. Text defaults to the certificate's, code to float64.
    precision: "float32", "float64" or "float128", also called "single", "double" and "quad".
        In code it may go with `digits`, as the type.
    hex: write hexadecimal floating point.
    half: only the nodes from the largest down to the centre, as in QUADPACK.
    index: add for each node the first level that has it.
    name: what the identifiers in code begin with.
    unweighted: divide each weight by the density at its node, as in w·exp(x) for Laguerre.

    Returns the text: bytes for "npz", and for "burkardt" the texts by the ends of the file names.
    Warns if an entry underflows to 0, and where a format without comments cannot say that the
    certificate is a refutation, or that digits rest on a label.

    >>> from certquad import generate
    >>> print(export(generate("laguerre", 2), digits=6, unweighted=True), end="")
    node,weight
    0.585786,1.53333
    3.41421,4.45096
    """
    format = format_for(format, output)
    used = {"--hex": hex, "--half": half, "--index": index, "--name": name is not None}
    if format == "coq":
        rounding = {"--digits": digits is not None, "--precision": precision is not None}
        return _theorem(rule, output, level, {**used, **rounding, "--unweighted": unweighted})
    chosen = FORMATS[format]
    for option in (option for option, is_used in used.items() if is_used):
        if option not in chosen.options:
            takers = [other for other in FORMATS if option in FORMATS[other].options]
            raise InputError(f"{option} is not for {format}; it is for {', '.join(takers)}")
    if name is not None and not (isinstance(name, str) and _NAME.fullmatch(name)):
        raise InputError(f"--name {quoted(name)}: use up to 40 letters, digits and _, letter first")
    style = _style(format, digits, OTHER_NAMES.get(str(precision), precision), hex)
    inputs = files_of(rule)
    if output is not None:
        files.check_name(output)
        if format != "burkardt":
            files.check_writable(output, inputs)

    rule, level = _verified(rule, level)
    last = rule.level(None if level == "all" else level)
    is_whole = level == "all" or format == "tasmanian"
    most = typeset.PAGE_DIGITS if format == "latex" else rule.digits
    style = style or Style(min(rule.digits, most), allows_intervals=format in _TYPESET)
    formulas = rule[: last.level] if is_whole else [last]
    if unweighted:
        from certquad.rules.unweighted import UnweightedFormula

        formulas = [UnweightedFormula(rule, formula.level) for formula in formulas]
    tables = [make_table(formula, style, half) for formula in formulas]
    sheet = Sheet(rule, tables, style, is_whole, bool(half), bool(index), name, bool(unweighted))
    content = chosen.write(sheet)
    if output is not None:
        _save(content, output, inputs)
    unsaid = sheet.reservations() if format in _UNCOMMENTED else []
    for note in filter(None, [*unsaid, sheet.underflow_note]):
        warnings.warn(note, stacklevel=2)
    return content


def _verified(rule: RuleSource, level: LevelChoice) -> tuple[Rule, LevelChoice]:
    """A formula becomes a level of its rule, so as to name the certificate that was saved."""
    if isinstance(rule, Formula) and level is None:
        return verified_rule(rule.rule), rule.level
    return verified_rule(rule), level


def _theorem(
    rule: RuleSource, output: files.PathLike | None, level: LevelChoice, used: dict[str, bool]
) -> str:
    from certquad.publish.coq.source import write_coq
    from certquad.publish.coq.syntax import check_file_name

    if option := next((option for option, is_used in used.items() if is_used), None):
        raise InputError(f"{option} is not for coq, which states the certificate's own enclosures")
    if output is not None:
        files.check_writable(output, files_of(rule))
        check_file_name(output)
    rule, level = _verified(rule, level)
    text = write_coq(rule, None if level is None or level == "all" else rule.level(level).level)
    if output is not None:
        files.write_result(output, text)
    return text


def check_request(path: files.PathLike, weight: WeightFunction) -> None:
    """Refuse an export to this file that no rule of this weight function could give."""
    if format_of(path) == "coq":
        from certquad.publish.coq.algebra import ENCLOSED_MOMENTS
        from certquad.publish.coq.syntax import check_file_name

        check_file_name(path)
        if not weight.is_exact:
            raise InputError(ENCLOSED_MOMENTS)


def format_of(path: files.PathLike) -> str | None:
    """The export format that a file's name asks for; None for a certificate's name.

    Raises InputError for any other name, such as that of a source file in another language.
    """
    if files.suffix_of(path) in _CERTIFICATE_SUFFIXES:
        return None
    return _named_by_suffix(path, "end the name in .json for the certificate, or in")


def _named_by_suffix(path: files.PathLike, advice: str) -> str:
    suffix = files.suffix_of(path)
    for name, known in SUFFIXES.items():
        if suffix in known:
            return name
    usual = " ".join(known[0] for known in SUFFIXES.values() if known and known[0] != ".json")
    raise InputError(
        f"cannot write {path}: certquad writes no format with the suffix {quoted(suffix)}; "
        f"{advice} one of {usual}"
    )


def format_for(format: str | None, output: files.PathLike | None) -> str:
    """The format that was named, or else that of the file's suffix; csv for plain text."""
    if format is None:
        if output is None or files.suffix_of(output) in _TEXT_SUFFIXES:
            return "csv"
        return _named_by_suffix(output, "give --format, or end the name in")
    if not isinstance(format, str) or format not in SUFFIXES:
        raise InputError(
            f"there is no format {quoted(format)}; there are {', '.join(SUFFIXES)}, "
            "and the name of a file goes in output="
        )
    return format


def _style(format: str, digits: int | None, precision: str | None, is_hex: bool) -> Style | None:
    """None stands for the digits of the certificate."""
    chosen = FORMATS[format]
    if precision is not None and precision not in chosen.precisions:
        raise InputError(
            f"--precision for {format} is {' or '.join(chosen.precisions)}, not {quoted(precision)}"
        )
    if digits is None:
        if precision or is_hex or chosen.is_binary or chosen.is_code:
            return Style(None, PRECISIONS[precision or "float64"], is_hex)
        return None
    digits = limits.check_digits(digits)
    if is_hex:
        raise InputError("--hex writes binary floating point; give --precision, not --digits")
    if precision and not chosen.is_code:
        raise InputError(f"for {format}, give either --digits or --precision")
    is_big = format == "julia" and digits > _FLOAT64_DIGITS and not precision
    is_stored = (chosen.is_code and not is_big) or format == "tasmanian"
    return Style(digits, PRECISIONS[precision or "float64"] if is_stored else None)


def _save(content: Content, output: files.PathLike, inputs: list[files.PathLike]) -> None:
    if not isinstance(content, dict):
        files.write_result(output, content)
        return
    stem = data.burkardt_stem(os.fspath(output))
    for ending in content:
        files.check_writable(stem + ending, inputs)
    files.write_files({stem + ending: text for ending, text in content.items()})

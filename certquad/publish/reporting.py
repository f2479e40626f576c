"""`report`: what a referee needs to know of a certificate, in LaTeX or HTML."""

import re
from pathlib import Path

from certquad import files, limits
from certquad.errors import InputError, quoted
from certquad.publish.numerals import Style
from certquad.publish.report_html import render_html
from certquad.publish.report_latex import render_latex
from certquad.publish.report_text import compose, title_of
from certquad.publish.typeset_formats import PAGE_DIGITS
from certquad.rules.rule import RuleSource, files_of, verified_rule

RENDERERS = {"html": render_html, "latex": render_latex}
_SUFFIXES = {".html": "html", ".htm": "html", ".tex": "latex"}


def report(
    rule: RuleSource,
    output: files.PathLike | None = None,
    *,
    format: str | None = None,
    digits: int | None = None,
) -> str:
    """The text of a report: the claim, polynomials, root counts, figure, tables and how to check.

    rule: a Rule, a Formula, a Certificate or its file. It is verified first, unless it has been.
    output: a file to write as well. A name that ends in .gz is compressed.
    format: "html" or "latex"; by default that of the suffix of `output`, and HTML without one.
    digits: of the tables; by default the certificate's, up to 30.

    Without matplotlib, an HTML report has no figure, and a warning says so.
    """
    if format is None:
        format = "html" if output is None else _SUFFIXES.get(files.suffix_of(output))
    if not isinstance(format, str) or format not in RENDERERS:
        wrong = quoted(format) if format else f"a file named {quoted(output)}"
        raise InputError(
            f"a report is html or latex, not {wrong}; "
            "end the file's name in .html or .tex, or give --format"
        )
    digits = None if digits is None else limits.check_digits(digits)
    inputs = files_of(rule)
    if output is not None:
        files.check_writable(output, inputs)
    rule = verified_rule(rule)
    name = next((Path(path).name for path in inputs if path != "-"), "certificate.json")
    style = Style(digits or min(rule.digits, PAGE_DIGITS), allows_intervals=digits is None)
    blocks = [*compose(rule, style, re.sub("^-", "./-", name))]
    text = RENDERERS[format](title_of(rule), blocks)
    if output is not None:
        files.write_result(output, text)
    return text

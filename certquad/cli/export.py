"""`certquad export`."""

import sys
from typing import Any

import click

from certquad.cli.options import output_option
from certquad.cli.terminal import progress_bar, warnings_as_notes
from certquad.errors import InputError, quoted
from certquad.publish.exporting import SUFFIXES, export, format_for
from certquad.publish.numerals import OTHER_NAMES, PRECISIONS


def _level(_: click.Context, __: click.Parameter, text: str | None) -> int | str | None:
    if text is None or text == "all":
        return text
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise click.BadParameter(f"{quoted(text)} is neither a level counted from 1 nor all")
    return int(text)


@click.command("export", short_help="Write a rule as a table, source code or a theorem.")
@click.argument("certificate", metavar="CERT")
@click.option(
    "--format",
    type=click.Choice(list(SUFFIXES), case_sensitive=False),
    metavar="FORMAT",
    help=f"One of {', '.join(SUFFIXES)}. By default that of the suffix of FILE, or else csv.",
)
@click.option("--level", metavar="K|all", callback=_level, help="The last level by default.")
@click.option("--digits", type=int, metavar="N", help="Round to N significant digits.")
@click.option(
    "--precision",
    type=click.Choice([*PRECISIONS, *OTHER_NAMES], case_sensitive=False),
    metavar="P",
    help="Round to float32, float64 or float128; or say single, double or quad.",
)
@click.option("--unweighted", is_flag=True, help="Divide each weight by the density at its node.")
@click.option("--hex", is_flag=True, help="Write floats in hexadecimal.")
@click.option("--half", is_flag=True, help="QUADPACK's layout: nodes descending to the centre.")
@click.option("--index", is_flag=True, help="Add for each node the first level that has it.")
@click.option("--name", metavar="NAME", help="Begin the identifiers in code with NAME.")
@output_option("Write here, or for burkardt to this stem")
def command(certificate: str, format: str | None, output: str | None, **options: Any) -> None:
    """Verify CERT, and write its nodes and weights, each correctly rounded.

    Text has the certificate's digits by default, and code has float64. If you ask for more digits
    than the certificate holds, the rule is computed and verified again. CERT may be - for
    standard input. The format coq is a theorem that Coq checks, with no trust in certquad.
    \b
      certquad export rule.json --digits 30
      certquad export rule.json --level all --half -o rule.f90
      certquad export rule.json --format latex --index
      certquad export rule.json --format coq -o Rule.v
    """
    format = format_for(format, output)
    if output is None and format == "burkardt":
        raise InputError("burkardt is three files; give their stem with -o")
    if output is None and format == "npz" and sys.stdout.isatty():
        raise InputError("npz is not text; give a file with -o")
    with warnings_as_notes(), progress_bar():
        content = export(certificate, format, output, **options)
    if output is None:
        click.echo(content, nl=False)

"""`certquad report`."""

import click

from certquad.cli.options import output_option
from certquad.cli.terminal import progress_bar, warnings_as_notes
from certquad.publish.reporting import RENDERERS, report


@click.command("report", short_help="Write a LaTeX appendix or an HTML page for a referee.")
@click.argument("certificate", metavar="CERT")
@click.option(
    "--format",
    type=click.Choice(list(RENDERERS), case_sensitive=False),
    help="By default that of the suffix of FILE, or html on standard output.",
)
@click.option("--digits", type=int, metavar="N", help="Digits in the tables; up to 30 by default.")
@output_option("Write this .html or .tex file")
def command(certificate: str, output: str | None, format: str | None, digits: int | None) -> None:
    """Verify CERT, and write its claim, polynomials, root counts, figure and tables, with the
    commands that check it again.

    The HTML page is one file that fetches nothing. The LaTeX file typesets alone, and \\input takes
    it into a paper that loads longtable and pgfplots. CERT may be - for standard input.

    \b
      certquad report rule.json -o appendix.tex
      certquad report rule.json -o rule.html
    """
    with warnings_as_notes(), progress_bar():
        text = report(certificate, output, format=format, digits=digits)
    if output is None:
        click.echo(text.encode(), nl=False)

"""`certquad plot`."""

import click

from certquad.cli.terminal import progress_bar, warnings_as_notes
from certquad.publish.plotting import plot


@click.command("plot", short_help="Draw the nodes and weights of a rule.")
@click.argument("certificate", metavar="CERT")
@click.option("-o", "--output", required=True, metavar="FILE", help="A .png, .svg or .pdf file.")
@click.option("--level", type=int, metavar="K", help="Stop at this level.")
def command(certificate: str, output: str, level: int | None) -> None:
    """Verify CERT, and draw its nodes level by level above the weights of the last level.

    Negative weights are marked, and a scale is logarithmic where it must be. This needs matplotlib.
    CERT may be - for standard input.

    \b
      certquad plot rule.json -o rule.svg
    """
    with warnings_as_notes(), progress_bar():
        plot(certificate, output, level=level)

"""`certquad golden`."""

import click

from certquad.cli.terminal import progress_bar
from certquad.regression.golden import write_golden


@click.command("golden", short_help="Write a golden file for regression tests.")
@click.argument("certificate", metavar="CERT")
@click.option("-o", "--output", metavar="FILE", help="Write here; .gz compresses it.")
@click.option("--digits", type=int, metavar="N", help="The certificate's by default.")
def command(certificate: str, output: str | None, digits: int | None) -> None:
    """Verify CERT, and write its values without the proofs.

    `certquad compare` and `certquad verify --golden` hold later results against the file.
    """
    output = None if output == "-" else output
    with progress_bar():
        text = write_golden(certificate, output, digits=digits)
    if output is None:
        click.echo(text, nl=False)

"""`certquad golden`."""

import click

from certquad.cli.options import output_option
from certquad.cli.terminal import progress_bar
from certquad.regression.golden import write_golden


@click.command("golden", short_help="Write a golden file for regression tests.")
@click.argument("certificate", metavar="CERT")
@click.option("--digits", type=int, metavar="N", help="Round to N digits, not the certificate's.")
@output_option("Write here")
def command(certificate: str, output: str | None, digits: int | None) -> None:
    """Verify CERT, and write its values without the proofs.

    `certquad compare` and `certquad verify --golden` hold later results against the file.
    CERT may be - for standard input.

    \b
      certquad golden rule.json -o rule.golden.json
    """
    with progress_bar():
        text = write_golden(certificate, output, digits=digits)
    if output is None:
        click.echo(text, nl=False)

"""`certquad generate`."""

from typing import Any

import click

from certquad import files
from certquad.cli import rule_text
from certquad.cli.options import (
    WEIGHT_NAMES,
    fixed_nodes_option,
    json_option,
    weight_files,
    weight_options,
)
from certquad.cli.terminal import echo_json, progress_bar
from certquad.construct.tower import ARITHMETICS
from certquad.errors import InputError
from certquad.rules.generation import NoExtensionError, generate


@click.command(
    "generate", short_help="Build a nested rule, with its certificate.", epilog=WEIGHT_NAMES
)
@click.argument("weight", required=False)
@click.option(
    "--add", required=True, metavar="P,P,...", help="Nodes to add at each level, or auto."
)
@click.option(
    "--digits", default=50, metavar="N", show_default=True, help="Significant digits to guarantee."
)
@fixed_nodes_option
@click.option(
    "--arithmetic",
    type=click.Choice(ARITHMETICS),
    default="auto",
    show_default=True,
    help="auto keeps G exact while that is affordable.",
)
@click.option("--positive", is_flag=True, help="Refuse a level that has a negative weight.")
@weight_options
@click.option("--no-verify", is_flag=True, help="Do not run the verifier.")
@click.option(
    "-o",
    "--output",
    metavar="CERT",
    help="Write the certificate here; .gz compresses it, and - is standard output.",
)
@json_option
def command(no_verify: bool, output: str | None, as_json: bool, **request: Any) -> None:
    """Build the nested rule of a tower for WEIGHT, prove it, and print it.

    A step that has no valid extension exits 1. The certificate then holds the levels that exist
    and the proof of the failure.

    \b
      certquad generate "beta(1/2,1/2)" --add 1,2,4,6,12 -o beta.json
      certquad generate legendre --add 7,8                   # Gauss 7, Kronrod 15
      certquad generate legendre --fixed-nodes -1,1 --add 3  # Lobatto 5
      certquad generate "normal(0,1)" --add 1,2,auto,auto
      certquad generate --density "-log(x)" --support 0,1 --add 5
    """
    if output == "-" and as_json:
        raise InputError("--json and -o - both print to standard output; choose one")
    if output is not None and output != "-":
        files.check_writable(output, weight_files(request))
    failure = None
    with progress_bar():
        try:
            rule = generate(verify=not no_verify, **request)
        except NoExtensionError as error:
            rule, failure = error.rule, error
    if output == "-":
        click.echo(rule.certificate.content, nl=False)
    else:
        if output is not None:
            rule.certificate.save(output)
        if as_json:
            echo_json(rule_text.summary(rule, failure))
        else:
            click.echo(rule_text.describe(rule, output, with_rows=failure is None))
    if failure is not None:
        raise failure

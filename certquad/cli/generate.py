"""`certquad generate`."""

from inspect import signature
from typing import Any

import click

from certquad import files
from certquad.cli import rule_text
from certquad.cli.options import (
    WeightCommand,
    fixed_nodes_option,
    json_option,
    weight_files,
    weight_options,
)
from certquad.cli.terminal import echo_json, progress_bar, warnings_as_notes
from certquad.construct.named import RULES
from certquad.construct.tower import ARITHMETICS
from certquad.errors import InputError
from certquad.moments.resolve import resolve_weight
from certquad.rules.generation import NoExtensionError, generate
from certquad.rules.rule import Rule


@click.command("generate", short_help="Build a rule, with its certificate.", cls=WeightCommand)
@click.argument("weight", required=False)
@click.option("--rule", metavar="NAME", help=f"One of {', '.join(RULES)}.")
@click.option("--points", type=int, metavar="N", help="The size of that rule; alone, of Gauss's.")
@click.option("--add", metavar="P,P,...", help="Instead, the nodes to add at each level, or auto.")
@click.option(
    "--digits",
    type=int,
    metavar="N",
    help="Significant digits to guarantee.  [default: 50, or what rounded data proves]",
)
@fixed_nodes_option
@click.option("--fixed-polynomial", metavar="F", help="Start from its roots, as in 2*x^2-1.")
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
    metavar="FILE",
    help="Write the certificate to a .json, or the export that a suffix such as .f90 names; "
    ".gz compresses it, and - is standard output.",
)
@json_option
def command(no_verify: bool, output: str | None, as_json: bool, **request: Any) -> None:
    """Build a standard rule or a tower for WEIGHT, prove it, and print it.

    A step that has no valid extension exits 1. The certificate then holds the levels that exist
    and the proof of the failure.

    \b
      certquad generate legendre --rule kronrod --points 21 -o gk21.f90
      certquad generate "beta(1/2,1/2)" --add 1,2,4,6,12 -o beta.json
      certquad generate legendre --fixed-nodes -1,1 --add 2,3
      certquad generate "normal(0,1)" --add 1,2,auto,auto
      certquad generate --density "-log(x)" --support 0,1 --points 5
    """
    if output == "-" and as_json:
        raise InputError("--json and -o - both print to standard output; choose one")
    if output is not None and output != "-":
        files.check_writable(output, weight_files(request))
    failure = None
    with warnings_as_notes(), progress_bar():
        described = {name: request.pop(name) for name in signature(resolve_weight).parameters}
        weight = resolve_weight(**described)
        if output is not None and output != "-":
            from certquad.publish.exporting import check_request

            check_request(output, weight)
        try:
            rule = generate(weight, verify=not no_verify, **request)
        except NoExtensionError as error:
            rule, failure = error.rule, error
    if output == "-":
        click.echo(rule.certificate.content, nl=False)
    else:
        outcome = "" if output is None else _write(rule, output, bool(failure), request["digits"])
        if as_json:
            echo_json(rule_text.summary(rule, failure))
        else:
            click.echo(rule_text.describe(rule, outcome, with_rows=failure is None))
    if failure is not None:
        raise failure


def _write(rule: Rule, path: str, has_failed: bool, digits: int | None) -> str:
    """Write the file, and say what it holds. A rule that was not asked for is never exported."""
    from certquad.publish.exporting import export, format_of

    format = format_of(path)
    if format is None:
        rule.certificate.save(path)
        return f"Certificate written to {path}"
    if has_failed:
        return f"Nothing is written to {path}; a name in .json would keep the proof."
    with warnings_as_notes(), progress_bar():
        # Rounded data may not decide a float64, which is the default of code.
        export(rule, output=path, digits=None if rule.weight.is_refinable else digits)
    return f"Exported as {format} to {path}; a name in .json would keep the certificate."

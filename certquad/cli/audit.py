"""`certquad audit`."""

from typing import Any

import click

from certquad import files
from certquad.auditor.auditing import audit
from certquad.auditor.repair.fixing import Fix
from certquad.auditor.report import report
from certquad.cli.options import json_option, weight_options
from certquad.cli.terminal import echo_json, progress_bar
from certquad.errors import InputError, printable
from certquad.recognition.candidate import RULES


@click.command("audit", short_help="Check the quadrature tables in a source or data file.")
@click.argument("table")
@click.option("--weight", metavar="WEIGHT", help="The claimed weight function; else inferred.")
@weight_options
@click.option("--rule", metavar="NAME", help=f"The claimed rule: {', '.join(RULES)}.")
@click.option("--add", metavar="P,P,...", help="The claimed tower.")
@click.option("--fixed-nodes", default="", metavar="X,X,...", help="The tower's fixed nodes.")
@click.option("--degree", type=int, metavar="D", help="The claimed degree of exactness.")
@click.option("--digits", type=int, metavar="N", help="Pass an imprecise table if N digits hold.")
@click.option("--nodes", metavar="ARRAY", help="The array or column that has the nodes.")
@click.option("--weights", metavar="ARRAY", help="The array or column that has the weights.")
@click.option("--fix", metavar="OUT", help="Write a copy with the faulty numbers corrected.")
@click.option("--all", "in_full", is_flag=True, help="List every finding, not just the worst.")
@click.option("--no-verify", is_flag=True, help="Do not run the verifier on the reference values.")
@json_option
def command(
    table: str, fix: str | None, in_full: bool, no_verify: bool, as_json: bool, **request: Any
) -> None:
    """Say which rules the file TABLE holds, how many digits are good, and what to correct.

    TABLE is source code, CSV, text, JSON, NumPy, LaTeX or Markdown; - is standard input.
    It exits 0 if every table is correct or consistent, 1 if one is wrong or imprecise, and 3 if
    one is undecided.

    \b
      certquad audit dqk21.f
      certquad audit table.csv --weight hermite --rule gauss
      certquad audit gauss.c --fix gauss_fixed.c
    """
    if fix == "-":
        raise InputError("--fix needs the name of a file; the report goes to standard output")
    if fix is not None:
        inputs = [request.get(name) for name in ("moments", "recurrence", "samples")]
        files.check_writable(fix, [table, *inputs])
    with progress_bar():
        result = audit(table, verify=not no_verify, **request)
    fixed = None if fix is None else result.fix(fix)
    if as_json:
        echo_json(result.to_dict() | ({"fix": fixed.to_dict()} if fixed else {}))
    else:
        click.echo(report(result, in_full=in_full))
    if fixed:
        _tell_of(fixed)
    click.get_current_context().exit(result.exit_status)


def _tell_of(fixed: Fix) -> None:
    paths = printable(", ".join(map(str, fixed.paths)))
    count = f"{fixed.changed} number{'s' * (fixed.changed != 1)}"
    click.echo(f"certquad: wrote {paths}, with {count} changed", err=True)
    for line, reason in fixed.left:
        click.echo(f"certquad: line {line} is not fixed: {printable(reason)}", err=True)

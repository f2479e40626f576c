"""`certquad compare`."""

from typing import Any

import click

from certquad.cli.options import json_option
from certquad.cli.terminal import echo_json, folded, progress_bar
from certquad.regression.comparing import compare


@click.command("compare", short_help="Hold a certificate or a table against golden data.")
@click.argument("found", metavar="CERT_OR_TABLE")
@click.argument("golden")
@click.option("--digits", type=int, metavar="N", help="Require N significant digits.")
@click.option("--ulps", type=float, metavar="U", help="Allow U floats from the nearest one.")
@click.option("--level", type=int, metavar="K", help="Compare this level alone.")
@click.option("--normalize", is_flag=True, help="Ignore a factor that all weights share.")
@click.option("--nodes", metavar="ARRAY", help="The array or column that has the nodes.")
@click.option("--weights", metavar="ARRAY", help="The array or column that has the weights.")
@click.option("--half", is_flag=True, help="A table that looks cut is meant to be a half.")
@click.option("--as-printed", is_flag=True, help="Pass over later code that may change a table.")
@json_option
def command(found: str, golden: str, as_json: bool, **options: Any) -> None:
    """Compare values with GOLDEN, and name the first level and entry that drifted.

    Each file is a certificate, a golden file, or a table in any form that `certquad audit` reads;
    - is standard input. By default each side is taken to be right to its own last place. It exits
    0 if all values agree, 1 if one has drifted, and 3 if the files do not tell.

    \b
      certquad compare new.json golden.json
      certquad compare table.f90 rule.json --digits 14
    """
    with progress_bar():
        comparison = compare(found, golden, **options)
    if as_json:
        echo_json(comparison.to_dict())
    else:
        click.echo(folded(str(comparison)))
    click.get_current_context().exit(comparison.exit_status)

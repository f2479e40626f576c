"""`certquad verify`."""

from dataclasses import asdict

import click

from certquad.certificate.verdicts import verify
from certquad.cli.options import json_option
from certquad.cli.terminal import echo_json, folded, progress_bar, table
from certquad.errors import InputError, printable


@click.command("verify", short_help="Check certificates with the independent verifier.")
@click.argument("certificates", nargs=-1, required=True, metavar="CERT...")
@click.option("--golden", metavar="FILE", help="Also hold each one against this golden file.")
@click.option("--normalize", is_flag=True, help="Do not compare the mass with the golden one.")
@click.option("--checks", "list_checks", is_flag=True, help="List every check that was made.")
@click.option("--gmp", is_flag=True, help="Use GMP's integers: faster, and more to trust.")
@json_option
def command(
    certificates: tuple[str, ...],
    golden: str | None,
    normalize: bool,
    list_checks: bool,
    gmp: bool,
    as_json: bool,
) -> None:
    """Check every claim of each CERT, and print what it claims.

    A refutation is a true certificate, so it exits 0. Where listed moments have a label that names
    a weight function, the generator computes them again, and a false label is rejected. With
    several files the exit status is the first that occurs of 1 (rejected), 2 (unusable) and 3
    (undecided). CERT may be - for standard input.

    \b
      certquad verify rule.json --checks
      certquad verify rule.json --golden rule.golden.json
    """
    if certificates.count("-") + len(certificates) * (golden == "-") > 1:
        raise InputError("standard input can be read only once; give files in place of -")
    results, statuses = [], set()
    for path in certificates:
        try:
            with progress_bar():
                verdict = verify(path, golden=golden, normalize=normalize, gmp=gmp)
        except InputError as error:
            click.echo(f"certquad: {printable(str(error))}", err=True)
            results.append({"file": path, "status": "unusable", "reason": str(error)})
            statuses.add(error.exit_status)
            continue
        results.append({"file": path, **asdict(verdict)})
        statuses.add(verdict.exit_status)
        if not as_json:
            click.echo(folded(f"{printable(path)}: {verdict}"))
            if list_checks and verdict.checks:
                click.echo(
                    table([("", c.place, c.name, c.finding) for c in verdict.checks], "<<<<")
                )
    if as_json:
        echo_json({"certificates": results})
    click.get_current_context().exit(next((s for s in (1, 2, 3) if s in statuses), 0))

"""Options that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON document instead of the text."
)

_WEIGHT_OPTIONS = [
    click.option("--interval", metavar="A,B", help="Move a bounded named weight function here."),
    click.option("--density", metavar="EXPR", help="The weight function as a formula in x."),
    click.option("--moments", metavar="FILE", help="Its moments, from order 0."),
    click.option("--recurrence", metavar="FILE", help="Its three-term coefficients alpha, beta."),
    click.option("--samples", metavar="FILE", help="Data, with optional weights."),
    click.option("--support", metavar="A,B", help="The support of these four; an end may be inf."),
    click.option(
        "--exact-moments", is_flag=True, help="Take decimal moments or coefficients as exact."
    ),
]


def weight_options(command: Command) -> Command:
    """Add the options that describe a weight function: the keywords of `resolve_weight`."""
    for option in reversed(_WEIGHT_OPTIONS):
        command = option(command)
    return command

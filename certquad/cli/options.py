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
]


def weight_options(command: Command) -> Command:
    """Add the options that describe a weight function: the keywords of `resolve_weight`."""
    for option in reversed(_WEIGHT_OPTIONS):
        command = option(command)
    return command

"""Options that several commands share."""

import textwrap
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON document instead of the text."
)

fixed_nodes_option = click.option(
    "--fixed-nodes", default="", metavar="X,X,...", help="Rational nodes to start from."
)


class WeightCommand(click.Command):
    """A command that takes a WEIGHT. Its help lists the names, which are loaded only for that."""

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from certquad.moments.laws.names import names_text

        formatter.write(f"\n{textwrap.indent(names_text(76), '  ')}\n")


_WEIGHT_OPTIONS = [
    click.option("--interval", metavar="A,B", help="Move a bounded named weight function here."),
    click.option("--density", metavar="EXPR", help="The weight function as a formula in x."),
    click.option("--moments", metavar="FILE", help="Its moments, from order 0."),
    click.option(
        "--basis", metavar="NAME", help="They are against this family's monic polynomials."
    ),
    click.option("--recurrence", metavar="FILE", help="Its three-term coefficients alpha, beta."),
    click.option("--samples", metavar="FILE", help="Data, with optional weights."),
    click.option("--support", metavar="A,B", help="For these four, or to cut a law: 0,1 or 0,inf."),
    click.option("--column", metavar="NAME", help="The column of samples or moments."),
    click.option("--weight-column", metavar="NAME", help="The column of the samples' weights."),
    click.option(
        "--exact-moments", is_flag=True, help="Take decimal moments or coefficients as exact."
    ),
]


def weight_options(command: Command) -> Command:
    """Add the options that describe a weight function: the keywords of `resolve_weight`."""
    for option in reversed(_WEIGHT_OPTIONS):
        command = option(command)
    return command


def weight_files(request: Mapping[str, Any]) -> list[str | None]:
    """The files that the weight function is read from. No output may replace one."""
    return [request[name] for name in ("moments", "recurrence", "samples")]


def output_option(text: str) -> Callable[[Command], Command]:
    """-o for a result that otherwise goes to standard output, which - names too."""
    return click.option(
        "-o",
        "--output",
        metavar="FILE",
        callback=lambda _, __, path: None if path == "-" else path,
        help=f"{text}; .gz compresses it. By default standard output.",
    )

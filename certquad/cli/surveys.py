"""What `certquad search` and `certquad map` share: options, and the end of their output."""

from collections.abc import Callable, Mapping
from itertools import groupby
from pathlib import Path
from typing import Any, TypeVar

import click

from certquad.cli.options import (
    Command,
    fixed_nodes_option,
    json_option,
    weight_files,
    weight_options,
)
from certquad.cli.terminal import echo_json, folded, progress_bar, wrapped
from certquad.errors import InputError, UndecidedError, counted, printable
from certquad.publish.figures import check_picture
from certquad.searching.outcomes import spans_text, tower_text
from certquad.searching.results import ExtensionMap, SearchResult

Survey = TypeVar("Survey", bound=SearchResult | ExtensionMap)

_OPTIONS = [
    fixed_nodes_option,
    weight_options,
    click.option("--certificates", metavar="DIR", help="Write the proof of each verdict here."),
    click.option("--no-verify", is_flag=True, help="Do not run the verifier on those files."),
    click.option(
        "--jobs", default=1, metavar="J", show_default=True, help="Local processes to use."
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Use this Dask cluster instead."),
    click.option("--resume", metavar="FILE", help="Record the work here, and go on from it."),
    click.option("-o", "--output", metavar="FILE", help="Also draw it, as .png, .svg or .pdf."),
    json_option,
]


def survey_options(command: Command) -> Command:
    """Add the options that `search` and `map` share."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def run_survey(
    survey: Callable[..., Survey], describe: Callable[[Survey], str], options: Mapping[str, Any]
) -> Survey:
    """Run it, print it and draw it. Raises UndecidedError afterwards if it is not complete."""
    request = dict(options)
    plot, as_json = request.pop("output"), request.pop("as_json")
    if plot is not None:
        check_picture(plot, weight_files(request))
        if request["resume"] and Path(plot).resolve() == Path(request["resume"]).resolve():
            raise InputError("-o and --resume name the same file")
    with progress_bar():
        result = survey(verify=not request.pop("no_verify"), **request)
    if as_json:
        echo_json(result.to_dict())
    else:
        heading = "\n".join(wrapped(printable(x)) for x in (result.title, *result.weight.notes))
        click.echo("\n\n".join(filter(None, [heading, describe(result), _undecided(result)])))
    if plot is not None:
        result.plot(plot)
    if result.undecided:
        count = len(result.undecided)
        raise UndecidedError(f"{counted(count, 'candidate')}, listed in the output")
    return result


def _undecided(result: SearchResult | ExtensionMap) -> str:
    """The candidates under their reasons, with the steps on one tower on one line."""
    lines = []
    by_reason: dict[str, list[tuple[int, ...]]] = {}
    for candidate in result.undecided:
        by_reason.setdefault(candidate.reason, []).append(candidate.add)
    for reason, candidates in by_reason.items():
        lines.append(f"Undecided: {printable(reason)}")
        for trunk, group in groupby(sorted(candidates, key=lambda add: add[:-1]), lambda a: a[:-1]):
            steps = spans_text(add[-1] for add in group)
            lines.append(f"  {tower_text(trunk)} with p = {steps}" if trunk else f"  start {steps}")
    return folded("\n".join(lines))

"""`certquad search`."""

from typing import Any

import click

from certquad.cli.options import WeightCommand
from certquad.cli.surveys import run_survey, survey_options
from certquad.cli.terminal import folded, signs_text, table
from certquad.errors import counted
from certquad.searching.outcomes import tower_text
from certquad.searching.results import SearchResult
from certquad.searching.surveys import search


@click.command("search", short_help="Find every tower in a range, with proofs.", cls=WeightCommand)
@click.argument("weight", required=False)
@click.option(
    "--start", default="1", show_default=True, metavar="N", help="The first step: 3, 1-10 or 1,3,7."
)
@click.option(
    "--max-add",
    default=30,
    metavar="P",
    show_default=True,
    help="The largest step after the start.",
)
@click.option(
    "--depth", type=int, metavar="D", help="The most steps after the start.  [default: any number]"
)
@click.option("--positive", is_flag=True, help="Keep towers with no negative weight at any level.")
@click.option(
    "--best-for-degree", type=int, metavar="D", help="Keep the smallest towers that reach degree D."
)
@survey_options
def command(**options: Any) -> None:
    """List every tower for WEIGHT in a range. Each step is proved, refuted or listed as undecided.

    It exits 1 if the range is proved to hold no tower of the kind asked for, and 3 if a candidate
    is undecided.

    \b
      certquad search "normal(0,1)" --start 1 --max-add 30 --depth 4
      certquad search exponential --start 1-3 --max-add 40 --positive
      certquad search "beta(2,5)" --max-add 40 --best-for-degree 30
      certquad search legendre --max-add 12 --certificates proofs -o tree.svg
    """
    if not run_survey(search, _describe, options):
        click.get_current_context().exit(1)


def _describe(result: SearchResult) -> str:
    rows = [
        (
            tower_text(t.add),
            t.points,
            f"{'' if t.degree_is_exact else '>='}{t.degree}",
            signs_text(t.negative_weights, t.zero_weights),
        )
        for t in result
    ]
    summary = f"{counted(len(result), 'tower')} found, {counted(result.refuted, 'step')} refuted."
    if result.complete:
        summary += f" The range holds no {'other' if rows else 'tower'} of the kind asked for."
    summary = folded(summary)
    heading = ("tower", "points", "degree", "weights")
    return f"{table([heading, *rows], '<>><')}\n\n{summary}" if rows else summary

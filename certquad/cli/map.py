"""`certquad map`."""

from typing import Any

import click

from certquad.cli.options import WeightCommand
from certquad.cli.surveys import run_survey, survey_options
from certquad.searching.marks import MARKS, mark_of
from certquad.searching.results import ExtensionMap
from certquad.searching.surveys import extension_map


@click.command(
    "map", short_help="Show which extensions of the Gauss formulas exist.", cls=WeightCommand
)
@click.argument("weight", required=False)
@click.option(
    "--max-start", default=10, metavar="N", show_default=True, help="The largest Gauss formula, n."
)
@click.option("--max-add", default=30, metavar="P", show_default=True, help="The largest step, p.")
@survey_options
def command(**options: Any) -> None:
    """For each Gauss formula of n points for WEIGHT and each step p, show whether the extension
    exists, and if not, why.

    It exits 3 if a cell is undecided.

    \b
      certquad map "normal(0,1)" --max-start 20 --max-add 40 -o map.png
      certquad map legendre --fixed-nodes -1,1   # on the Lobatto formulas
    """
    run_survey(extension_map, _describe, options)


def _describe(chart: ExtensionMap) -> str:
    steps = range(1, chart.max_add + 1)
    ruler = "1" + "".join(f"{p:>{8 if p == 5 else 10}}" for p in steps if p % 5 == 0)
    lines = [f"n\\p   {ruler}"]
    for n in range(0 if chart.fixed_nodes else 1, chart.max_start + 1):
        if n in chart.failed_starts:
            row = f"no such start: {chart.failed_starts[n]}"
        else:
            row = " ".join(mark_of(chart[n, p]).letter for p in steps)
        lines.append(f"{n:<5} {row}")
    used = set(map(mark_of, chart))
    legend = [f"{mark.letter}  {mark.meaning}" for mark in MARKS if mark in used]
    summary = f"{sum(cell.exists for cell in chart)} of {len(chart)} extensions exist."
    return "\n".join([*lines, "", *legend, "", summary])

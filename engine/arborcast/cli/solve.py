"""`arborcast solve`."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from arborcast.cli import options, terminal
from arborcast.cli.reporting import report_option, write_reports
from arborcast.model import verdict
from arborcast.model.pricing import price
from arborcast.model.result import Settings
from arborcast.model.wording import amount, duration
from arborcast.studies.kinds import STUDY_KINDS

if TYPE_CHECKING:
    from arborcast.formats.interpret import Loaded

PLAIN_STUDIES = {
    kind.key.replace(" ", "-"): kind
    for kind in STUDY_KINDS
    if all(option.kind == "whole" for option in kind.options)
}


@click.command()
@options.takes_plan
@options.takes_settings
@click.option(
    "--output",
    type=options.FILE,
    metavar="PLAN",
    help="Save the plan with its result; also as .graphml, .json or .xlsx.",
)
@report_option
@click.option(
    "--study",
    "studies",
    multiple=True,
    type=click.Choice(list(PLAIN_STUDIES)),
    help="Add a study to the report. Repeatable.",
)
@options.json_option
def solve(
    loaded: Loaded,
    settings: Settings,
    output: Path | None,
    reports: Sequence[Path],
    studies: Sequence[str],
    as_json: bool,
) -> None:
    """Find the cheapest tree, and a bound that no tree can beat. Ctrl+C keeps the best so far."""
    plan = loaded.plan
    options.require_source(loaded)
    if not plan.destinations:
        click.echo(
            "Note: There are no destinations. Add --destinations or --probability.", err=True
        )
    result = terminal.solve_showing_progress(plan, settings)
    priced = price(plan, result.links)
    if as_json:
        terminal.print_json(
            {
                "status": result.status,
                "lower_bound": result.lower_bound,
                "gap_percent": result.gap_percent,
                "seconds": result.seconds,
                "ending": result.ending,
                **terminal.tree_record(priced),
                "notes": loaded.notes,
            }
        )
    else:
        terminal.print_tree(plan, priced)
        proof = verdict.proof_words(result.cost, result.lower_bound)
        click.echo(f"{proof} (lower bound {amount(result.lower_bound, 7)})")
        click.echo(verdict.saving_words(result.cost, verdict.baseline_cost(plan)))
        click.echo(f"{verdict.ENDINGS[result.ending]} after {duration(result.seconds)}")
    if output is not None:
        from arborcast.formats.writing import write

        write(output, plan, result)
    findings = []
    for key in studies if reports else ():
        with terminal.bench(settings) as bench:
            kind = PLAIN_STUDIES[key]
            trees = {"This tree": result.links, **plan.group.trees}
            findings.append(
                kind.load()(plan, trees if kind.needs == "all trees" else priced, bench)
            )
    write_reports(reports, loaded, result.links, result, findings)

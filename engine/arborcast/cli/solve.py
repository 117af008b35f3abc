"""`arborcast solve`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from arborcast.cli import options, terminal
from arborcast.model import verdict
from arborcast.model.pricing import price
from arborcast.model.result import Result, Settings
from arborcast.model.solvable import check_solvable
from arborcast.model.wording import amount, duration

if TYPE_CHECKING:
    from arborcast.formats.interpret import Loaded


@click.command()
@options.takes_plan
@options.takes_settings
@click.option("--output", type=options.FILE, metavar="PLAN", help="Save the plan with its result.")
@options.json_option
def solve(loaded: Loaded, settings: Settings, output: Path | None, as_json: bool) -> None:
    """Find the cheapest tree, and a bound that no tree can beat. Ctrl+C keeps the best so far."""
    plan = loaded.plan
    options.require_source(loaded)
    check_solvable(plan)
    if not plan.destinations:
        click.echo(
            "Note: There are no destinations. Add --destinations or --probability.", err=True
        )
    with terminal.working() as (show, stop):
        from arborcast.solver.methods import solve_plan

        result = solve_plan(plan, settings, lambda best: show(_progress_words(best)), stop)

    priced = price(plan, result.links)
    if as_json:
        terminal.print_json(
            {
                "status": result.status,
                "cost": result.cost,
                "lower_bound": result.lower_bound,
                "gap_percent": result.gap_percent,
                "seconds": result.seconds,
                "ending": result.ending,
                "setup_cost": priced.setup_cost,
                "transmission_cost": priced.transmission_cost,
                "links": terminal.branch_records(priced),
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
        from arborcast.formats.writing import save_plan

        save_plan(output, plan, result)


def _progress_words(best: Result) -> str:
    return f"Cost {amount(best.cost, 7)}. {verdict.proof_words(best.cost, best.lower_bound)}"

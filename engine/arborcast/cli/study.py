"""`arborcast study …`."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from arborcast.cli import options, terminal
from arborcast.cli.reporting import report_option, write_reports
from arborcast.model.errors import InputError
from arborcast.model.finding import Finding
from arborcast.model.lookup import NodeFinder
from arborcast.model.plan import Plan
from arborcast.model.pricing import PricedTree, price
from arborcast.model.result import Settings
from arborcast.model.solvable import check_solvable
from arborcast.studies import advice, regret, sweeps
from arborcast.studies.bench import Bench
from arborcast.studies.delay_sweep import sweep_delay_limit
from arborcast.studies.failures import study_failures

if TYPE_CHECKING:
    from arborcast.formats.interpret import Loaded


@click.group()
def study() -> None:
    """Ask what-if about the best tree, or about one given with --tree."""


def _study_command(ask: Callable[..., Finding]) -> click.Command:
    """Make a subcommand of `ask(plan, tree, bench, **its own options)`."""

    @study.command(ask.__name__)
    @options.takes_plan
    @options.tree_option
    @options.takes_settings
    @click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
    @report_option
    @options.json_option
    @functools.wraps(ask)
    def run(
        loaded: Loaded,
        tree: str | None,
        settings: Settings,
        scheduler: str | None,
        reports: Sequence[Path],
        as_json: bool,
        **own: Any,
    ) -> None:
        options.require_source(loaded)
        plan = options.one_group(loaded, settings)
        loaded = replace(loaded, plan=plan)
        check_solvable(plan)
        result = None if tree else terminal.solve_showing_progress(plan, settings)
        links = (
            result.links
            if result
            else options.given_tree(plan, tree or "", ask.__name__ != "suggest")
        )
        with terminal.bench(settings, scheduler) as bench:
            finding = ask(plan, price(plan, links), bench, **own)
        terminal.print_finding(finding, as_json)
        write_reports(reports, loaded, links, result, [finding], finding)

    return run


@_study_command
def failures(plan: Plan, tree: PricedTree, bench: Bench) -> Finding:
    """For each link and node of the tree: who is cut off, and what the repair costs."""
    return study_failures(plan, tree, bench)


@_study_command
@click.option("--node", metavar="NODE", help="Sweep this destination's q from 0 to 1.")
@click.option("--all-q", is_flag=True, help="Scale every q.")
@click.option("--delay", is_flag=True, help="Vary the delay limit.")
@click.option("--ratio", is_flag=True, help="Scale every a against b.")
def sweep(
    plan: Plan,
    tree: PricedTree,
    bench: Bench,
    node: str | None,
    all_q: bool,
    delay: bool,
    ratio: bool,
) -> Finding:
    """The best cost beside the tree's, and the points at which the best tree changes."""
    if (node is not None) + all_q + ratio + delay != 1:
        raise InputError(
            "Say what to sweep, with one of --node NODE, --all-q, --ratio and --delay."
        )
    if delay:
        return sweep_delay_limit(plan, tree, bench)
    if node is not None:
        return sweeps.sweep_one_q(
            plan, tree, bench, NodeFinder(plan.network).find(node, "--node: ")
        )
    return (sweeps.sweep_all_q if all_q else sweeps.sweep_cost_ratio)(plan, tree, bench)


@_study_command
def ranking(plan: Plan, tree: PricedTree, _bench: Bench) -> Finding:
    """Destinations by their effect on the tree's cost."""
    return sweeps.rank_destinations(plan, tree)


@_study_command
@click.option("--steps", default=20_000, metavar="N", help="Moments to simulate [20000].")
@click.option("--rebuild-every", default=50, metavar="N", help="Steps between rebuilds [50].")
def churn(plan: Plan, tree: PricedTree, bench: Bench, **choices: int) -> Finding:
    """Simulate joins and leaves, for the planned tree and for online joining."""
    from arborcast.studies.churn import study_churn

    return study_churn(plan, tree, bench, **choices)


@_study_command
def scenarios(plan: Plan, tree: PricedTree, bench: Bench) -> Finding:
    """Every kept tree under every scenario of a plan file, with its regret."""
    return regret.study_scenarios(plan, {"This tree": tree.links, **plan.group.trees}, bench)


@_study_command
def suggest(plan: Plan, tree: PricedTree, bench: Bench) -> Finding:
    """The best single changes to the tree, with their savings."""
    return advice.suggest_changes(plan, tree, bench)

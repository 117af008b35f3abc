"""The options that commands share, and the plan and settings that they amount to."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from arborcast.model import edits
from arborcast.model.errors import InputError
from arborcast.model.lookup import NodeFinder
from arborcast.model.quantities import check_probability, parse_number
from arborcast.model.result import METHODS, Settings, ThesisSettings

if TYPE_CHECKING:
    from arborcast.formats.interpret import Loaded

Command = Callable[..., None]
FILE = click.Path(path_type=Path, readable=False)

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")

_PLAN_OPTIONS = [
    click.argument("file", type=FILE),
    click.option("--source", metavar="NODE", help="The node that sends, by name or id."),
    click.option("--destinations", type=FILE, metavar="TABLE", help="A table of node and q."),
    click.option("--probability", metavar="Q", help="Make every other node a destination."),
]
_SETTINGS_OPTIONS = [
    click.option("--method", type=click.Choice(list(METHODS)), default="default"),
    click.option("--time-limit", default=60.0, metavar="S", help="Seconds for a solve [60]."),
    click.option("--gap", type=float, metavar="PERCENT", help="Stop at this gap [0; thesis: 1]."),
    click.option("--seed", default=0, metavar="N", help="The same seed gives the same tree [0]."),
    click.option("--thesis-iterations", default=2000, metavar="N", help="Most steps [2000]."),
    click.option(
        "--thesis-improvement-count", default=15, metavar="N", help="Stalls that halve delta [15]."
    ),
    click.option("--thesis-delta", default=2.0, metavar="X", help="First step factor [2]."),
]


def _with(options: list[Any], command: Command) -> Command:
    for option in reversed(options):
        command = option(command)
    return command


def takes_plan(command: Command) -> Command:
    """Give the command `loaded`, read from FILE and changed by the options; print its notes."""

    @functools.wraps(command)
    def run(
        file: Path,
        source: str | None,
        destinations: Path | None,
        probability: str | None,
        **rest: Any,
    ) -> None:
        loaded = _load(file, source, destinations, probability)
        for note in loaded.notes:
            click.echo(f"Note: {note}", err=True)
        command(loaded=loaded, **rest)

    return _with(_PLAN_OPTIONS, run)


def takes_settings(command: Command) -> Command:
    """Give the command `settings` for its solves."""

    @functools.wraps(command)
    def run(method: str, time_limit: float, gap: float | None, seed: int, **rest: Any) -> None:
        names = ("iterations", "improvement_count", "delta")
        thesis = ThesisSettings(**{name: rest.pop(f"thesis_{name}") for name in names})
        command(settings=Settings(method, time_limit, gap, seed, thesis), **rest)

    return _with(_SETTINGS_OPTIONS, run)


def require_source(loaded: Loaded) -> None:
    if loaded.plan.group.source is None:
        raise InputError("The plan has no source. Name the node that sends, with --source NODE.")


def _load(file: Path, source: str | None, table: Path | None, probability: str | None) -> Loaded:
    from arborcast.formats import reading

    loaded = reading.read(file)
    plan, notes = loaded.plan, list(loaded.notes)
    if source is not None:
        plan = edits.set_source(plan, NodeFinder(plan.network).find(source, "--source: "))
    if probability is not None or table is not None:
        plan = edits.with_group(plan, probabilities={})
    if probability is not None:
        q = parse_number(probability, "--probability")
        check_probability(q, "--probability")
        others = [node for node in plan.network.nodes if node != plan.group.source]
        plan = edits.set_probabilities(plan, dict.fromkeys(others, q))
    if table is not None:
        probabilities, table_notes = reading.read_probabilities(table, plan.network)
        plan = edits.set_probabilities(plan, probabilities)
        notes += [f"{table.name}: {note}" for note in table_notes]
    return replace(loaded, plan=plan, notes=tuple(notes))

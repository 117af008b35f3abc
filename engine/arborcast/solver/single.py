"""Choosing the search that fits one group."""

from arborcast.model.errors import InputError
from arborcast.model.plan import Plan
from arborcast.solver.constrained.limited import search_under_limits
from arborcast.solver.memory import Memory
from arborcast.solver.problem import build_problem
from arborcast.solver.search import search
from arborcast.solver.stage import Stage
from arborcast.solver.thesis import run_thesis
from arborcast.solver.tracker import Tracker


def solve_group(tracker: Tracker, plan: Plan, memory: Memory | None = None) -> None:
    problem = build_problem(plan)
    is_plain = not plan.group.limits and not plan.has_subgroups
    if tracker.settings.method != "default":
        if not is_plain:
            raise InputError("The thesis method knows no limits or subgroups. Use the default one.")
        run_thesis(Stage(tracker, problem))
    elif is_plain:
        search(tracker, problem, memory)
    else:
        search_under_limits(tracker, problem, memory.links if memory else frozenset())

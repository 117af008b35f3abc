"""Run any method on a plan, under one contract."""

import contextlib
import threading
import time
from collections.abc import Callable
from functools import cache

import numpy as np

from arborcast.model.errors import InputError
from arborcast.model.network import Link, Network, Node
from arborcast.model.plan import Group, Plan
from arborcast.model.result import Result, Settings, ThesisSettings
from arborcast.model.solvable import check_solvable
from arborcast.solver.branch_and_bound import BranchAndBound
from arborcast.solver.cache import compiled_marker
from arborcast.solver.constrained.groups import GroupSearch
from arborcast.solver.cut_program import CutProgram
from arborcast.solver.heuristics import Heuristics
from arborcast.solver.kernels import overlay
from arborcast.solver.kernels.annealing import anneal
from arborcast.solver.kernels.budgeted_routes import Budgets, route_within_budgets
from arborcast.solver.kernels.local_search import best_change
from arborcast.solver.memory import Memory
from arborcast.solver.problem import build_problem
from arborcast.solver.relaxation import ascended
from arborcast.solver.search import search
from arborcast.solver.single import solve_group
from arborcast.solver.stage import Stage
from arborcast.solver.thesis import run_thesis
from arborcast.solver.tracker import Tracker


def solve_plan(
    plan: Plan,
    settings: Settings,
    on_progress: Callable[[Result], None] | None = None,
    stop: threading.Event | None = None,
    memory: Memory | None = None,
) -> Result:
    """A checked tree and a true bound, however the solve ends; InputError if there is no tree.

    Unless the clock or `stop` ends it, the same plan and settings give the same tree.
    `on_progress` is called on this thread, at most about twenty times a second.
    """
    load_kernels()
    started = time.perf_counter()
    tracker = Tracker(plan, settings, started, on_progress)
    with tracker.watching(stop):
        if len(plan.groups) == 1:
            solve_group(tracker, plan, memory)
        elif settings.method == "default":
            check_solvable(plan)
            GroupSearch(tracker, plan).run()
        else:
            raise InputError("The thesis method plans one group only. Use the default method.")
    result = tracker.final_result()
    if memory is not None:
        memory.links = result.links
    return result


def sharpen(plan: Plan, result: Result, memory: Memory, stop: threading.Event) -> None:
    """Use idle time to make the next warm solve shorter. `result` is this plan's."""
    past = memory.remembered
    if past is not None and past.problem.plan.fingerprint == plan.fingerprint:
        tracker = Tracker(plan, result.settings, time.perf_counter(), None)
        with tracker.watching(stop):
            memory.sharpen(past, result.cost, tracker.halt)


@cache
def load_kernels() -> None:
    """Compile or load every kernel, so that no solve has that on its clock."""
    # Three relays that each serve two of three viewers: the bound needs branching.
    ends = ["SX", "SY", "SZ", "XA", "XB", "YB", "YC", "ZC", "ZA"]
    links = {name: Link(name, name[0], name[1], 0.1, 2.0 * (name[0] == "S"), True) for name in ends}
    network = Network({node: Node(node) for node in "SXYZABC"}, links)
    plan = Plan(network, (Group("S", dict.fromkeys("ABC", 0.5)),))

    problem, halt = build_problem(plan), np.zeros(1, np.bool_)

    def new_stage(method: str = "default") -> Stage:
        settings = Settings(method, thesis=ThesisSettings(iterations=2))
        return Stage(Tracker(plan, settings, time.perf_counter(), None), problem)

    run_thesis(new_stage("thesis-2"))
    search(new_stage().tracker, problem)
    CutProgram(problem.graph, halt).add_cuts(np.random.default_rng(0))
    stage, ascent, memory = new_stage(), ascended(problem.graph, halt), Memory()
    heuristics = Heuristics(stage, np.random.default_rng(0))
    heuristics.follow(ascent.tightness(problem.graph), shakes=1)
    region = ascent.region(problem.graph, stage.worth_using(0.0, ascent.extra), halt)
    memory.remember(problem, region)
    memory.recall(problem, halt)
    tree = BranchAndBound(heuristics)
    tree.explore_root(region)
    tree.branch()
    # Thin the pairs by hand, in case the search ended before it had to.
    region.without_arcs(problem.graph, [0], halt)
    anneal(problem.graph, stage.tree, 1, 0, halt)
    budgets = Budgets(problem.graph.setup_cost, np.zeros(len(network.nodes)), np.ones(3))
    on_path, lengths = np.zeros(len(region.beta), np.int8), np.zeros(3)
    route_within_budgets(
        budgets, problem.graph, region.pairs, region.beta, on_path, lengths, 0, 0, halt
    )
    best_change(problem.graph, stage.tree, len(network.nodes) - 1)
    overlay.load()
    with contextlib.suppress(OSError):
        compiled_marker().touch()

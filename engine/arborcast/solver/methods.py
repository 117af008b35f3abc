"""Run any method on a plan, under one contract."""

import contextlib
import threading
import time
from collections.abc import Callable
from functools import cache

from arborcast.model.network import Link, Network, Node
from arborcast.model.plan import Group, Plan
from arborcast.model.result import METHODS, Result, Settings, ThesisSettings
from arborcast.solver.cache import compiled_marker
from arborcast.solver.heuristics import Heuristics
from arborcast.solver.kernels.local_search import best_change
from arborcast.solver.memory import Memory
from arborcast.solver.problem import build_problem
from arborcast.solver.search import BranchAndBound, search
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
    tracker = Tracker(plan, build_problem(plan), settings, started, on_progress)
    with tracker.watching(stop):
        if settings.method == "default":
            search(tracker, memory)
        else:
            run_thesis(tracker)
    result = tracker.final_result()
    if memory is not None:
        memory.links = result.links
    return result


def sharpen(plan: Plan, result: Result, memory: Memory, stop: threading.Event) -> None:
    """Use idle time to make the next warm solve shorter. `result` is this plan's."""
    if memory.remembered is not None and memory.remembered.problem.fingerprint == plan.fingerprint:
        problem = memory.remembered.problem
        tracker = Tracker(plan, problem, result.settings, time.perf_counter(), None)
        with tracker.watching(stop):
            memory.sharpen(problem, result.cost - problem.fixed_cost, tracker.halt)


@cache
def load_kernels() -> None:
    """Compile or load every kernel, so that no solve has that on its clock."""
    # Three relays that each serve two of three viewers: the bound needs branching.
    ends = ["SX", "SY", "SZ", "XA", "XB", "YB", "YC", "ZC", "ZA"]
    links = {name: Link(name, name[0], name[1], 0.1, 2.0 * (name[0] == "S"), True) for name in ends}
    network = Network({node: Node(node) for node in "SXYZABC"}, links)
    plan = Plan(network, (Group("S", dict.fromkeys("ABC", 0.5)),))

    def new_tracker(method: str) -> Tracker:
        settings = Settings(method, thesis=ThesisSettings(iterations=2))
        return Tracker(plan, build_problem(plan), settings, time.perf_counter(), None)

    for method in METHODS:
        (search if method == "default" else run_thesis)(new_tracker(method))
    tracker = new_tracker("default")
    heuristics = Heuristics(tracker)
    heuristics.first_tree()
    BranchAndBound(tracker, heuristics).run()
    best_change(tracker.problem.graph, tracker.tree, len(network.nodes) - 1)
    with contextlib.suppress(OSError):
        compiled_marker().touch()

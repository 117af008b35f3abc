"""The default method: first tree, dual ascent, then reduce, tighten and guide, and branch."""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from arborcast.solver.branching import Decision, live_arcs, split
from arborcast.solver.heuristics import Heuristics, path_tree
from arborcast.solver.kernels.arrays import Graph
from arborcast.solver.kernels.subsets import solve_subsets
from arborcast.solver.memory import Memory
from arborcast.solver.relaxation import Region, Relaxation, ascended_region
from arborcast.solver.tracker import Tracker, rounding_margin

# The recursion is used where it takes a few hundredths of a second.
MOST_SUBSET_WORK = 3e7
# A pair takes about 50 bytes while it is worked on, and 20 while it waits.
MOST_PAIRS = 30_000_000
MOST_WAITING_PAIRS = 30_000_000
STEPS_A_ROUND = 25


class Effort(NamedTuple):
    """The first step factor, the stalls that shrink it, and the rounds in which to gain a tenth."""

    factor: float
    patience: int
    window: int


ROOT_EFFORT = Effort(0.15, 30, 12)
BRANCH_EFFORT = Effort(0.1, 10, 3)


class Waiting(NamedTuple):
    """A part of the search that is still to be done: `decision` applied to `region`."""

    bound: float
    newest_first: int
    region: Region
    decision: Decision


def search(tracker: Tracker, memory: Memory | None = None) -> None:
    """Work until the tracker is finished. Its tree and bound are valid at every moment."""
    heuristics = Heuristics(tracker)
    heuristics.first_tree(memory.links if memory else frozenset())
    graph = tracker.problem.graph
    if not tracker.finished and _subset_work(graph) <= MOST_SUBSET_WORK:
        optimum, idle = solve_subsets(graph, tracker.halt)
        # Ties can make the recursion's paths cross. Along its tangents, a tree costs no more.
        with np.errstate(invalid="ignore"):
            slopes = np.where(np.isfinite(idle), idle * graph.usage_cost, np.inf)
        tracker.offer(path_tree(graph, slopes))
        tracker.raise_bound(optimum)
    if not tracker.finished:
        BranchAndBound(tracker, heuristics).run(memory)


def _subset_work(graph: Graph) -> float:
    k = min(len(graph.destination), 30)
    return float(3**k * len(graph.required) + 2**k * 40 * len(graph.tail))


class BranchAndBound:
    """Best bound first. The tracker's bound is the least of every part, open or closed."""

    def __init__(self, tracker: Tracker, heuristics: Heuristics) -> None:
        self._tracker, self._heuristics = tracker, heuristics
        self._graph = _within_memory(tracker.problem.graph)
        self._waiting: list[Waiting] = []
        self._waiting_pairs = 0
        self._closed_bound = math.inf
        self._serial = count(0, -1)

    def run(self, memory: Memory | None = None) -> None:
        tracker = self._tracker
        if memory is not None and self._graph is tracker.problem.graph:
            self._explore(memory.root_region(tracker.problem, tracker.halt), is_root=True)
        else:
            self._explore(ascended_region(self._graph, tracker.halt), is_root=True)
        while self._waiting and not tracker.finished:
            part = self._next_part()
            if part.bound >= self._enough:
                self._close(part.bound)
            else:
                self._explore(part.decision.applied(self._graph, part.region), is_root=False)

    @property
    def _cutoff(self) -> float:
        """Every tree that is better than the best is cheaper than this."""
        cost = self._tracker.cost
        if self._tracker.problem.whole_costs:
            return min(cost, cost - 1 + rounding_margin(cost))
        return cost

    @property
    def _enough(self) -> float:
        """A part with this bound needs no more work."""
        return min(self._cutoff, max(self._tracker.good_enough, 0.0))

    def _next_part(self) -> Waiting:
        if self._waiting_pairs > MOST_WAITING_PAIRS:
            # Short of memory: go depth first, which adds next to nothing to the queue.
            part = min(self._waiting, key=lambda waiting: waiting.newest_first)
            self._waiting = sorted(other for other in self._waiting if other is not part)
        else:
            part = heapq.heappop(self._waiting)
        self._waiting_pairs -= _size(part.region)
        return part

    def _explore(self, region: Region, is_root: bool) -> None:
        graph, tracker = self._graph, self._tracker
        self._publish(region.bound)
        if tracker.finished:
            return
        relaxation = self._tighten(region, is_root)
        if tracker.finished:
            return
        if relaxation.bound >= self._enough:
            self._close(relaxation.bound)
            return
        region = relaxation.region()
        decisions = split(graph, region, relaxation.arc_use)
        if decisions is None:
            only_tree = path_tree(graph, np.where(live_arcs(region), 1.0, np.inf))
            self._heuristics.polish(only_tree)
            tracker.offer(only_tree)
            if graph is not tracker.problem.graph:
                self._close(region.bound)
        for decision in decisions or []:
            heapq.heappush(
                self._waiting, Waiting(region.bound, next(self._serial), region, decision)
            )
            self._waiting_pairs += _size(region)
        self._publish(math.inf)

    def _tighten(self, region: Region, is_root: bool) -> Relaxation:
        """Reduce, step and guide in turn, for as long as the gap keeps closing."""
        tracker = self._tracker
        factor, patience, window = ROOT_EFFORT if is_root else BRANCH_EFFORT
        relaxation = Relaxation(self._graph, region, tracker.halt, factor, patience)
        gaps: list[float] = []
        reduced_at = math.inf
        while not tracker.finished and relaxation.bound < self._enough:
            gaps.append(tracker.cost - relaxation.bound)
            stalled = len(gaps) > window and gaps[-1] > 0.9 * gaps[-1 - window]
            if stalled or gaps[-1] < 0.8 * reduced_at or len(gaps) % 4 == 0:
                relaxation.reduce(self._cutoff)
                reduced_at = gaps[-1] = tracker.cost - relaxation.bound
            if stalled or relaxation.bound >= self._enough:
                break
            relaxation.step(STEPS_A_ROUND, tracker.cost, self._enough)
            self._publish(relaxation.bound)
            if not tracker.finished and (is_root or len(gaps) == 2):
                self._heuristics.follow(relaxation.arc_use)
        self._publish(relaxation.bound)
        return relaxation

    def _close(self, bound: float) -> None:
        self._closed_bound = min(self._closed_bound, bound)
        self._publish(math.inf)

    def _publish(self, current_bound: float) -> None:
        waiting_bound = self._waiting[0].bound if self._waiting else math.inf
        self._tracker.raise_bound(min(current_bound, waiting_bound, self._closed_bound))


def _size(region: Region) -> int:
    return len(region.beta) + region.pairs.entry_start.size // 5


def _within_memory(graph: Graph) -> Graph:
    """The graph, with only its likeliest destinations if all would not fit.

    Serving fewer never costs more, so a bound for them is a bound for all.
    """
    most = max(1, MOST_PAIRS // max(len(graph.tail), len(graph.required)))
    if len(graph.destination) <= most:
        return graph
    chosen = np.sort(np.argsort(-graph.probability, kind="stable")[:most])
    required = np.zeros_like(graph.required)
    required[graph.destination[chosen]] = True
    return graph._replace(
        destination=graph.destination[chosen],
        probability=graph.probability[chosen],
        per_load=graph.per_load[chosen],
        required=required,
        pinned=np.zeros_like(graph.pinned),
    )

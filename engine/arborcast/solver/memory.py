"""What one solve leaves for the next, so that a small edit needs only a short solve.

Any β gives a true bound for any problem, so nothing remembered has to be trusted. Reductions do
not carry over, so the β that is kept has a value for every pair.
"""

from dataclasses import dataclass

import numpy as np

from arborcast.model.plan import Tree
from arborcast.solver.kernels.arrays import Flags, Floats, Indices, Pairs
from arborcast.solver.kernels.ascent import ascend
from arborcast.solver.kernels.pairs import all_pairs
from arborcast.solver.problem import Problem
from arborcast.solver.relaxation import Region, Relaxation, ascended_region

# With more changed than this share of destinations or arcs, a fresh ascent is the better start.
MOST_CHANGED = 0.25
MOST_ROUNDS = 40
STEPS_A_ROUND = 25
SHARP_ENOUGH = 2e-5


@dataclass(frozen=True)
class Remembered:
    problem: Problem
    region: Region


@dataclass
class Memory:
    """Give the same one to successive solves. Its fields are replaced, never changed in place."""

    links: Tree = frozenset()
    remembered: Remembered | None = None

    def root_region(self, problem: Problem, halt: Flags) -> Region:
        """Every tree of the problem, with the best β at hand, which is then remembered."""
        past = self.remembered
        region = None if past is None else _carried_over(past, problem, halt)
        region = region or ascended_region(problem.graph, halt)
        if not halt[0]:
            self.remembered = Remembered(problem, region)
        return region

    def sharpen(self, problem: Problem, cost: float, halt: Flags) -> None:
        """Raise the remembered bound towards `cost`. For idle time: nobody waits for this."""
        relaxation = Relaxation(problem.graph, self.root_region(problem, halt), halt, 0.15, 40)
        for _ in range(MOST_ROUNDS):
            if halt[0] or relaxation.bound >= cost * (1 - SHARP_ENOUGH):
                break
            relaxation.step(STEPS_A_ROUND, cost, cost * (1 - SHARP_ENOUGH))
            self.remembered = Remembered(problem, relaxation.snapshot())


def _carried_over(past: Remembered, problem: Problem, halt: Flags) -> Region | None:
    """The old β, with a new ascent for each destination whose q has changed."""
    graph, old = problem.graph, past.problem.graph
    arc = _renumbering(_arc_names(past.problem), _arc_names(problem))
    destination = _renumbering(_destination_names(past.problem), _destination_names(problem))
    rising = np.flatnonzero(
        _moved(old.probability, destination, graph.probability) != graph.probability
    )
    repriced = (_moved(old.setup_cost, arc, graph.setup_cost) != graph.setup_cost) | (
        _moved(old.usage_cost, arc, graph.usage_cost) != graph.usage_cost
    )
    if (
        len(rising) > max(1, MOST_CHANGED * len(graph.destination))
        or repriced.mean() > MOST_CHANGED
    ):
        return None

    pairs, beta = past.region.pairs, past.region.beta.copy()
    is_in_place = _is_identity(arc, len(graph.tail)) and _is_identity(
        destination, len(graph.destination)
    )
    layout = ("tail", "head", "in_start", "destination")
    if not is_in_place or any(
        not np.array_equal(getattr(old, n), getattr(graph, n)) for n in layout
    ):
        # The last row and column take what the new problem has no place for.
        table = np.zeros((len(graph.tail) + 1, len(graph.destination) + 1))
        table[arc[_arcs_of(pairs)], destination[pairs.destination]] = beta
        pairs = all_pairs(graph)
        beta = table[_arcs_of(pairs), pairs.destination]
    for d in rising:
        beta[pairs.entry_pair[pairs.entry_start[d, 0] : pairs.entry_start[d, -1]]] = 0.0
    if len(rising):
        ascend(graph, pairs, beta, rising.astype(np.int32), graph.required, halt)
    return Region(pairs, beta, graph.required, 0.0)


def _arcs_of(pairs: Pairs) -> Indices:
    return np.repeat(np.arange(len(pairs.arc_start) - 1, dtype=np.int32), np.diff(pairs.arc_start))


def _moved(values: Floats, renumbering: Indices, like: Floats) -> Floats:
    """Old values in their new places, and NaN where there was none."""
    placed = np.full(len(like) + 1, np.nan)
    placed[renumbering] = values
    return placed[:-1]


def _is_identity(renumbering: Indices, count: int) -> bool:
    return np.array_equal(renumbering, np.arange(count))


def _arc_names(problem: Problem) -> list[object]:
    heads = [problem.nodes[head] for head in problem.graph.head.tolist()]
    return list(zip(problem.arc_links, heads, strict=True))


def _destination_names(problem: Problem) -> list[object]:
    return [problem.nodes[node] for node in problem.graph.destination.tolist()]


def _renumbering(old: list[object], new: list[object]) -> Indices:
    if old == new:
        return np.arange(len(old), dtype=np.int32)
    number = {name: index for index, name in enumerate(new)}
    return np.array([number.get(name, -1) for name in old], np.int32)

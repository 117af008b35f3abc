"""Averaged subgradient steps on the link-subset bound."""

from typing import NamedTuple

import numpy as np

from arborcast.solver.kernels.arrays import (
    NO_ARC,
    Flags,
    Floats,
    Graph,
    Indices,
    Pairs,
    Signs,
    Singles,
)
from arborcast.solver.kernels.jit import kernel, lean
from arborcast.solver.kernels.link_sets import best_prefix, rank
from arborcast.solver.kernels.routes import Routes, new_routes, route

AVERAGING = 0.05
SHRINK = 0.6


class Multipliers(NamedTuple):
    """What the steps carry from one call to the next."""

    beta: Floats
    best_beta: Floats
    direction: Singles  # by pair: the running mean of the subgradient
    ranking: Indices
    arc_floor: Floats  # never above the arc's best value, so that hopeless arcs go unsorted
    arc_use: Floats  # the running mean of how often the arc is chosen


class Pace(NamedTuple):
    """Polyak's rule: a step is factor × (target − bound) / |direction|²."""

    factor: float
    stalls: int
    patience: int
    steps: int
    best: float


@kernel
def take_steps(
    graph: Graph,
    pairs: Pairs,
    state: Multipliers,
    entered: Flags,
    pace: Pace,
    target: float,
    cutoff: float,
    count: int,
    halt: Flags,
) -> Pace:
    """Take up to `count` steps towards `target`; end early once the bound reaches `cutoff`."""
    factor, stalls, steps, best = pace.factor, pace.stalls, pace.steps, pace.best
    routes = new_routes(graph)
    subgradient = np.zeros(len(state.beta), np.int8)
    for _ in range(count):
        bound = _route_all(graph, pairs, state.beta, routes, subgradient, halt)
        bound += _choose_arcs(graph, pairs, state, entered, subgradient, routes.distance, halt)
        if halt[0]:
            break
        steps += 1
        stalls += 1
        if bound > best:
            best, stalls = bound, 0
            for pair in range(len(state.beta)):
                state.best_beta[pair] = state.beta[pair]
        if best >= cutoff:
            break
        if stalls >= pace.patience:
            factor, stalls = factor * SHRINK, 0
        _step(graph, pairs, state, subgradient, factor * (target - best))
    return Pace(factor, stalls, pace.patience, steps, best)


@lean
def _route_all(
    graph: Graph, pairs: Pairs, beta: Floats, routes: Routes, subgradient: Signs, halt: Flags
) -> float:
    """Σ shortest paths. Adds 1 to the subgradient of each pair on one."""
    total = 0.0
    for d in range(len(graph.destination)):
        if halt[0]:
            break
        total += route(graph, pairs, beta, routes, d, 0.0)
        node = graph.source
        while node != graph.destination[d] and total < np.inf:
            entry = routes.onward_entry[node]
            subgradient[pairs.entry_pair[entry]] = 1
            node = graph.head[pairs.entry_arc[entry]]
    return total


@lean
def _choose_arcs(
    graph: Graph,
    pairs: Pairs,
    state: Multipliers,
    entered: Flags,
    subgradient: Signs,
    keys: Floats,
    halt: Flags,
) -> float:
    """Σ node levels. Takes 1 from the subgradient of each pair in a chosen set."""
    total = 0.0
    for node in range(len(entered)):
        if halt[0]:
            break
        level = np.inf if entered[node] else 0.0
        chosen, size, utilization = NO_ARC, 0, 0.0
        for arc in range(graph.in_start[node], graph.in_start[node + 1]):
            state.arc_use[arc] *= 1 - AVERAGING
            if state.arc_floor[arc] >= level or pairs.arc_start[arc + 1] == pairs.arc_start[arc]:
                continue
            count = rank(graph, pairs, state.beta, state.ranking, keys, arc)
            prefix = best_prefix(graph, pairs, state.beta, state.ranking, arc, count)
            state.arc_floor[arc] = prefix[0]
            if prefix[0] < level:
                chosen, (level, size, utilization) = arc, prefix
        total += level
        if chosen == NO_ARC:
            continue
        state.arc_use[chosen] += AVERAGING
        first = pairs.arc_start[chosen]
        for index in range(first, first + size):
            subgradient[state.ranking[index]] -= 1
        if graph.usage_cost[chosen] * (1 - utilization) == 0:
            # Anyone more rides free, so let the set agree with the paths.
            for index in range(first + size, pairs.arc_start[chosen + 1]):
                subgradient[state.ranking[index]] = 0
    return total


@lean
def _step(graph: Graph, pairs: Pairs, state: Multipliers, subgradient: Signs, gain: float) -> None:
    """Move β along the averaged direction, in proportion to what each pair costs on its own."""
    beta, direction = state.beta, state.direction
    norm = 0.0
    for arc in range(len(graph.tail)):
        for pair in range(pairs.arc_start[arc], pairs.arc_start[arc + 1]):
            mean = (1 - AVERAGING) * direction[pair] + AVERAGING * subgradient[pair]
            if (mean < 0 and beta[pair] == 0) or abs(mean) < 1e-6:
                mean = 0.0
            direction[pair], subgradient[pair] = mean, 0
            norm += _lone_cost(graph, pairs, arc, pair) * mean * mean
    if norm == 0:
        return
    for arc in range(len(graph.tail)):
        for pair in range(pairs.arc_start[arc], pairs.arc_start[arc + 1]):
            if direction[pair] != 0:
                change = gain / norm * _lone_cost(graph, pairs, arc, pair) * direction[pair]
                beta[pair] = max(0.0, beta[pair] + change)
                state.arc_floor[arc] -= max(0.0, change)


@lean
def _lone_cost(graph: Graph, pairs: Pairs, arc: int, pair: int) -> float:
    q = graph.probability[pairs.destination[pair]]
    return float(graph.setup_cost[arc] + graph.usage_cost[arc] * q)

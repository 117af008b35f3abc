"""Dual ascent after Wong (1984), with room − β as an arc's slack.

A set grows around each destination. β rises on the arcs that enter it until one has no slack,
whose tail then joins. The smallest cut goes first, until every set holds the source.
"""

from typing import NamedTuple

import numpy as np

from arborcast.solver.kernels.arrays import Flags, Floats, Graph, Indices, Pairs
from arborcast.solver.kernels.heap import new_heap, pop, push
from arborcast.solver.kernels.jit import kernel, lean
from arborcast.solver.kernels.link_sets import node_levels

# A destination keeps its turn until its cut is this much larger than the next one's. Each new
# turn prices the whole cut again, so strict turns would be far slower and hardly better.
TURN_SLACK = 1.25


class Ascent(NamedTuple):
    """An ascent under way, with scratch arrays for one turn."""

    level: Floats
    ranking: Indices
    counts: Indices
    inside: Flags  # by destination and node
    radius: Floats  # by destination: the length of its shortest path so far
    cut: Indices
    entered_at: Floats  # by node: the rise at which it joined during this turn
    cut_from: Indices  # by node: how many arcs of the cut leave it
    keys: Floats
    items: Indices


@kernel
def ascend(
    graph: Graph, pairs: Pairs, beta: Floats, rising: Indices, entered: Flags, halt: Flags
) -> float:
    """Raise β for the `rising` destinations, whose β must be 0. Return Σ levels + their paths.

    That is a bound at every moment, so a halted ascent has one too.
    """
    level, ranking, counts = node_levels(graph, pairs, beta, entered, halt)
    if halt[0]:
        return 0.0
    destinations, nodes, arcs = len(graph.destination), len(entered), len(graph.tail)
    keys, items = new_heap(arcs)
    state = Ascent(
        level, ranking, counts, np.zeros((destinations, nodes), np.bool_), np.zeros(destinations),
        np.empty(arcs, np.int32), np.zeros(nodes), np.zeros(nodes, np.int32), keys, items,
    )  # fmt: skip
    cut_sizes, waiting = new_heap(destinations)
    size = 0
    for d in rising:
        state.inside[d, graph.destination[d]] = True
        size = push(cut_sizes, waiting, size, 0.0, d)
    while size and not halt[0]:
        d = waiting[0]
        size = pop(cut_sizes, waiting, size)
        largest_cut = TURN_SLACK * cut_sizes[0] if size else np.inf
        cut_size = _take_turn(graph, pairs, beta, state, d, largest_cut)
        if cut_size:
            size = push(cut_sizes, waiting, size, float(cut_size), d)
    return float(level.sum() + state.radius.sum())


@lean
def _take_turn(
    graph: Graph, pairs: Pairs, beta: Floats, state: Ascent, d: int, largest_cut: float
) -> int:
    """Grow d's set while its cut is small enough. Return the cut's size, or 0 when done."""
    inside, keys, items, tails = state.inside[d], state.keys, state.items, graph.tail
    entry_start, entry_arc = pairs.entry_start[d], pairs.entry_arc
    listed, size = 0, 0
    for node in range(len(inside)):
        state.cut_from[node] = 0
        state.entered_at[node] = 0.0
        if inside[node]:
            for entry in range(entry_start[node], entry_start[node + 1]):
                if not inside[tails[entry_arc[entry]]]:
                    state.cut[listed] = entry
                    listed += 1

    priced, cut_size, rise = 0, 0, 0.0
    while not inside[graph.source]:
        for index in range(priced, listed):
            entry = state.cut[index]
            slack = _slack(graph, pairs, beta, state, entry_arc[entry], pairs.entry_pair[entry])
            size = push(keys, items, size, rise + slack, tails[entry_arc[entry]])
            state.cut_from[tails[entry_arc[entry]]] += 1
        cut_size += listed - priced
        priced = listed
        while size and inside[items[0]]:
            size = pop(keys, items, size)
        if not size or (keys[0] > rise and cut_size > largest_cut):
            break
        rise, node = keys[0], items[0]
        inside[node], state.entered_at[node] = True, rise
        cut_size -= state.cut_from[node]
        for entry in range(entry_start[node], entry_start[node + 1]):
            if not inside[tails[entry_arc[entry]]]:
                state.cut[listed] = entry
                listed += 1

    for entry in state.cut[:priced]:
        arc = entry_arc[entry]
        until = state.entered_at[tails[arc]] if inside[tails[arc]] else rise
        gain = until - state.entered_at[graph.head[arc]]
        if gain > 0:
            _raise(graph, pairs, beta, state, arc, pairs.entry_pair[entry], gain)
    state.radius[d] += rise
    return 0 if inside[graph.source] else cut_size


@lean
def _slack(graph: Graph, pairs: Pairs, beta: Floats, state: Ascent, arc: int, pair: int) -> float:
    """room − β for one pair, from the arc's ranking."""
    first = pairs.arc_start[arc]
    own_q = graph.probability[pairs.destination[pair]]
    alone = graph.setup_cost[arc] + graph.usage_cost[arc] * own_q
    least, value, slope = alone, alone, graph.usage_cost[arc] * (1 - own_q)
    for index in range(first, first + state.counts[arc]):
        other = state.ranking[index]
        if other != pair:
            q = graph.probability[pairs.destination[other]]
            value += slope * q - beta[other]
            slope *= 1 - q
            least = min(least, value)
    slack = least - state.level[graph.head[arc]] - beta[pair]
    # Rounding must not pass for slack: each crumb of it would cost a turn.
    return slack if slack > 1e-13 * alone else 0.0


@lean
def _raise(
    graph: Graph, pairs: Pairs, beta: Floats, state: Ascent, arc: int, pair: int, gain: float
) -> None:
    """Add to a pair's β, and move it up the ranking. Only the part with β > 0 is kept true."""
    first, ranking = pairs.arc_start[arc], state.ranking
    at = first + state.counts[arc]
    if beta[pair] > 0:
        at -= 1
        while ranking[at] != pair:
            at -= 1
    else:
        state.counts[arc] += 1
    beta[pair] += gain
    key = beta[pair] * graph.per_load[pairs.destination[pair]]
    while at > first:
        above = ranking[at - 1]
        if beta[above] * graph.per_load[pairs.destination[above]] >= key:
            break
        ranking[at] = above
        at -= 1
    ranking[at] = pair

"""The arc's half of the relaxation: which set of destinations S makes F(S) − β(S) least.

F is concave in the load Σw, so the best S is a prefix of the destinations with β > 0 in
falling order of β/w. An arc's `ranking` holds its pairs in that order, those with β = 0 last.
"""

import numpy as np

from arborcast.solver.kernels.arrays import Flags, Floats, Graph, Indices, Pairs
from arborcast.solver.kernels.jit import lean, subroutine

_SHELL_GAPS = (701, 132, 23, 4, 1)


@lean
def rank(graph: Graph, pairs: Pairs, beta: Floats, ranking: Indices, keys: Floats, arc: int) -> int:
    """Sort the arc's part of `ranking`, and return how many of its pairs have β > 0."""
    first, count = pairs.arc_start[arc], 0
    for index in range(first, pairs.arc_start[arc + 1]):
        pair = ranking[index]
        if beta[pair] > 0:
            ranking[index] = ranking[first + count]
            ranking[first + count] = pair
            keys[count] = beta[pair] * graph.per_load[pairs.destination[pair]]
            count += 1
    if graph.usage_cost[arc] == 0:
        return count
    # The last order is nearly right, which suits a Shell sort.
    for gap in _SHELL_GAPS:
        for index in range(gap, count):
            key, pair, at = keys[index], ranking[first + index], index
            while at >= gap and keys[at - gap] < key:
                keys[at], ranking[first + at] = keys[at - gap], ranking[first + at - gap]
                at -= gap
            keys[at], ranking[first + at] = key, pair
    return count


@lean
def best_prefix(
    graph: Graph, pairs: Pairs, beta: Floats, ranking: Indices, arc: int, count: int
) -> tuple[float, int, float]:
    """The least b + a·g(S) − β(S) of an arc in use, with the size and the g of that S."""
    first, usage_cost = pairs.arc_start[arc], graph.usage_cost[arc]
    best, best_size, best_utilization = 0.0, 0, 0.0
    utilization, paid = 0.0, 0.0
    for index in range(count):
        pair = ranking[first + index]
        utilization += graph.probability[pairs.destination[pair]] * (1 - utilization)
        paid += beta[pair]
        if usage_cost * utilization - paid <= best:
            best, best_size = usage_cost * utilization - paid, index + 1
            best_utilization = utilization
    return graph.setup_cost[arc] + best, best_size, best_utilization


@subroutine
def node_levels(
    graph: Graph, pairs: Pairs, beta: Floats, entered: Flags, halt: Flags
) -> tuple[Floats, Indices, Indices]:
    """Each node's term of the bound, with a full ranking and each arc's count of β > 0.

    A node takes its best arc; unless it must be `entered`, it may take none and add 0.
    """
    ranking = np.arange(len(beta), dtype=np.int32)
    counts = np.zeros(len(graph.tail), np.int32)
    keys = np.empty(len(graph.destination))
    level = np.zeros(len(entered))
    for node in range(len(entered)):
        if halt[0]:
            break
        if entered[node]:
            level[node] = np.inf
        for arc in range(graph.in_start[node], graph.in_start[node + 1]):
            if pairs.arc_start[arc + 1] > pairs.arc_start[arc]:
                counts[arc] = rank(graph, pairs, beta, ranking, keys, arc)
                value = best_prefix(graph, pairs, beta, ranking, arc, counts[arc])[0]
                level[node] = min(level[node], value)
    return level, ranking, counts


@subroutine
def rooms(
    graph: Graph, pairs: Pairs, beta: Floats, entered: Flags, halt: Flags
) -> tuple[float, Floats]:
    """The nodes' part of the bound, and for each pair how high its β can go without lowering it.

    room = min over S holding d of (F(S) − β(S without d)), less the level of the arc's head.
    """
    level, ranking, counts = node_levels(graph, pairs, beta, entered, halt)
    room = np.empty(len(beta))
    most = len(graph.destination) + 1
    value, slope, tail_least = np.empty(most), np.empty(most), np.empty(most + 1)
    stack = np.empty(most, np.int32)
    for arc in range(len(graph.tail)):
        first, count = pairs.arc_start[arc], counts[arc]
        if halt[0]:
            break
        value[0], slope[0] = graph.setup_cost[arc], graph.usage_cost[arc]
        for index in range(count):
            pair = ranking[first + index]
            q = graph.probability[pairs.destination[pair]]
            value[index + 1] = value[index] + slope[index] * q - beta[pair]
            slope[index + 1] = slope[index] * (1 - q)
        tail_least[count + 1] = np.inf
        for index in range(count, -1, -1):
            tail_least[index] = min(tail_least[index + 1], value[index])

        # d either lies in a prefix already, or is added to a shorter one. Of the shorter ones
        # only those count that no longer one beats in value, for its slope is lower too.
        depth = 0
        for index in range(pairs.arc_start[arc + 1] - first):
            if index <= count:
                while depth and value[stack[depth - 1]] >= value[index]:
                    depth -= 1
                stack[depth] = index
                depth += 1
            pair = ranking[first + index]
            q = graph.probability[pairs.destination[pair]]
            least = tail_least[index + 1] + beta[pair] if index < count else np.inf
            for below in range(depth):
                if value[stack[below]] >= least:
                    break
                least = min(least, value[stack[below]] + slope[stack[below]] * q)
            room[pair] = max(least - level[graph.head[arc]], beta[pair])
    return level.sum(), room

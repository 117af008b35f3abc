"""The destination's half of the relaxation: its shortest path over its own pairs."""

from typing import NamedTuple

import numpy as np

from arborcast.solver.kernels.arrays import Floats, Graph, Indices, Pairs
from arborcast.solver.kernels.heap import new_heap, pop, push
from arborcast.solver.kernels.jit import lean, subroutine


class Routes(NamedTuple):
    """Scratch arrays that hold the last search."""

    distance: Floats  # from each node to the destination
    onward_entry: Indices
    level_queue: Indices
    keys: Floats
    items: Indices


@subroutine
def new_routes(graph: Graph) -> Routes:
    nodes = len(graph.required)
    keys, items = new_heap(len(graph.tail))
    return Routes(
        np.empty(nodes), np.empty(nodes, np.int32), np.empty(nodes, np.int32), keys, items
    )


@lean
def route(
    graph: Graph, pairs: Pairs, weight: Floats, routes: Routes, d: int, radius: float
) -> float:
    """Dijkstra backwards from d, as far as the source or `radius`, whichever is further.

    Returns the source's distance. Distances within the search are exact.
    """
    distance, queue, keys, items = routes.distance, routes.level_queue, routes.keys, routes.items
    entry_start, entry_pair, entry_arc = pairs.entry_start[d], pairs.entry_pair, pairs.entry_arc
    tails, source, onward_entry = graph.tail, graph.source, routes.onward_entry
    for node in range(len(distance)):
        distance[node] = np.inf
    distance[graph.destination[d]] = 0.0
    queue[0] = graph.destination[d]
    reach, size, done, count = 0.0, 0, 0, 1
    while True:
        # Most weights are 0. Nodes at the present distance queue up and skip the heap.
        if done < count:
            node = queue[done]
            done += 1
        elif size:
            reach, node = keys[0], items[0]
            size = pop(keys, items, size)
            if reach > distance[node]:
                continue
        else:
            break
        if reach >= distance[source] and reach >= radius:
            break
        for entry in range(entry_start[node], entry_start[node + 1]):
            tail = tails[entry_arc[entry]]
            if distance[tail] <= reach:
                continue
            further = reach + weight[entry_pair[entry]]
            if further < distance[tail]:
                distance[tail], onward_entry[tail] = further, entry
                if further == reach:
                    queue[count] = tail
                    count += 1
                else:
                    size = push(keys, items, size, further, tail)
    return float(distance[source])

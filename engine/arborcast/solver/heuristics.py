"""Good trees: the first one, and those that the relaxation or chance points to."""

import numpy as np

from arborcast.model.plan import Tree
from arborcast.solver.kernels.arrays import NO_ARC, Floats, Graph, Indices
from arborcast.solver.kernels.local_search import grow_and_improve
from arborcast.solver.kernels.trees import shortest_paths, tidy
from arborcast.solver.tracker import Tracker


def path_tree(graph: Graph, weight: Floats) -> Indices:
    """The shortest paths to the destinations under `weight`, as a tidy tree."""
    return tidy(graph, shortest_paths(graph, weight)[1])


class Heuristics:
    """Builds trees and offers them to the tracker. All chance comes from the settings' seed."""

    def __init__(self, tracker: Tracker) -> None:
        self._tracker = tracker
        self._graph = graph = tracker.problem.graph
        self._random = np.random.default_rng(tracker.settings.seed)
        self._nothing = np.full(len(graph.required), NO_ARC, np.int32)
        typical_q = graph.probability.mean() if len(graph.probability) else 0.0
        self._distance, self._paths = shortest_paths(
            graph, graph.setup_cost + typical_q * graph.usage_cost
        )
        self._near_first = np.argsort(self._distance, kind="stable").astype(np.int32)

    def first_tree(self, known: Tree = frozenset()) -> None:
        """Shortest paths, which cannot be halted and so always give a tree; then greedy joins.

        The joins start from as much of the `known` tree as still hangs from the source.
        """
        self._tracker.offer(tidy(self._graph, self._paths))
        start = self._nothing
        if known:
            start = path_tree(self._graph, self._tracker.problem.weights_favouring(known))
            self._tracker.offer(start)
        self.polish(start)

    def polish(self, tree: Indices) -> None:
        """Complete a tree, and improve it at the true costs."""
        tracker = self._tracker
        tracker.offer(grow_and_improve(self._graph, tree, self._near_first, tracker.halt))

    def follow(self, arc_use: Floats) -> None:
        """Search with the arcs made cheap that the relaxation keeps choosing."""
        for start in (self._nothing, self._tracker.tree):
            trust = self._random.uniform(0.7, 1.0)
            noise = self._random.uniform(1.0, 1.1, len(arc_use))
            self._search_at(noise * (1 - trust * np.minimum(arc_use, 1.0)), start)

    def _search_at(self, discount: Floats, start: Indices) -> None:
        graph = self._graph
        skewed = graph._replace(
            setup_cost=graph.setup_cost * discount, usage_cost=graph.usage_cost * discount
        )
        jitter = self._random.uniform(1.0, 1.5, len(self._distance))
        order = np.argsort(self._distance * jitter, kind="stable").astype(np.int32)
        self.polish(grow_and_improve(skewed, start, order, self._tracker.halt))

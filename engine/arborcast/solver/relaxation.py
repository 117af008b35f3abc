"""The link-subset bound of one part of the search, and the pairs that it leaves standing."""

from dataclasses import dataclass

import numpy as np

from arborcast.solver.kernels.arrays import Flags, Floats, Graph, Pairs
from arborcast.solver.kernels.ascent import ascend
from arborcast.solver.kernels.pairs import all_pairs, keep_pairs
from arborcast.solver.kernels.reduction import surviving_pairs
from arborcast.solver.kernels.subgradient import AVERAGING, Multipliers, Pace, take_steps


@dataclass(frozen=True)
class Region:
    """The trees that use only these pairs and enter every `entered` node, with a β to start at."""

    pairs: Pairs
    beta: Floats
    entered: Flags
    bound: float

    def without_arcs(self, graph: Graph, arcs: list[int]) -> "Region":
        keep = np.ones(len(self.beta), np.bool_)
        for arc in arcs:
            keep[self.pairs.arc_start[arc] : self.pairs.arc_start[arc + 1]] = False
        return Region(
            keep_pairs(graph, self.pairs, keep), self.beta[keep], self.entered, self.bound
        )


def ascended_region(graph: Graph, halt: Flags) -> Region:
    """Every tree, bounded by dual ascent."""
    pairs = all_pairs(graph)
    beta = np.zeros(len(pairs.destination))
    everyone = np.arange(len(graph.destination), dtype=np.int32)
    bound = ascend(graph, pairs, beta, everyone, graph.required, halt)
    return Region(pairs, beta, graph.required, bound)


class Relaxation:
    """Raises a region's bound. The bound holds for its trees that are cheaper than the cutoffs."""

    def __init__(
        self, graph: Graph, region: Region, halt: Flags, factor: float, patience: int
    ) -> None:
        self._graph, self._halt = graph, halt
        self.pairs, self.entered, self.bound = region.pairs, region.entered, region.bound
        arcs = len(graph.tail)
        self._state = Multipliers(
            beta=region.beta.copy(),
            best_beta=region.beta.copy(),
            direction=np.zeros(len(region.beta), np.float32),
            ranking=np.arange(len(region.beta), dtype=np.int32),
            arc_floor=np.full(arcs, -np.inf),
            arc_use=np.zeros(arcs),
        )
        self._pace = Pace(factor, 0, patience, 0, -np.inf)

    @property
    def arc_use(self) -> Floats:
        """How often, of late, each arc was chosen: from 0 to 1."""
        weight = 1 - (1 - AVERAGING) ** max(1, self._pace.steps)
        return self._state.arc_use / weight

    def region(self) -> Region:
        return Region(self.pairs, self._state.best_beta, self.entered, self.bound)

    def snapshot(self) -> Region:
        """The region as it is now, safe from further steps."""
        return Region(self.pairs, self._state.best_beta.copy(), self.entered, self.bound)

    def step(self, count: int, target: float, enough: float) -> None:
        """Take subgradient steps towards `target`, and end early at a bound that is `enough`."""
        self._pace = take_steps(
            self._graph, self.pairs, self._state, self.entered, self._pace, target, enough, count,
            self._halt,
        )  # fmt: skip
        self.bound = max(self.bound, self._pace.best)

    def reduce(self, cutoff: float) -> None:
        """Drop the pairs that no tree cheaper than `cutoff` can use."""
        state = self._state
        bound, keep = surviving_pairs(
            self._graph, self.pairs, state.best_beta, self.entered, cutoff, self._halt
        )
        if self._halt[0]:
            return
        self.bound = max(self.bound, bound)
        if bound >= cutoff or keep.all():
            return
        self.pairs = keep_pairs(self._graph, self.pairs, keep)
        self._state = state._replace(
            beta=state.beta[keep],
            best_beta=state.best_beta[keep],
            direction=state.direction[keep],
            ranking=np.arange(len(self.pairs.destination), dtype=np.int32),
        )

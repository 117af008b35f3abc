"""From a plan to the arrays that the kernels read, and from their trees back to link ids."""

import math
from dataclasses import dataclass

import numpy as np

from arborcast.model.plan import Plan, Tree
from arborcast.model.solvable import check_solvable, open_arcs
from arborcast.solver.kernels.arrays import NO_ARC, Floats, Graph, Indices


@dataclass(frozen=True)
class Problem:
    """Pinned links are paid for in `fixed_cost`, so their arcs have no setup cost."""

    fingerprint: str
    graph: Graph
    nodes: list[str]
    arc_links: list[str]
    fixed_cost: float
    whole_costs: bool  # every tree costs a whole number, so a bound may be rounded up

    def links_of(self, parent_arc: Indices) -> Tree:
        return frozenset(self.arc_links[arc] for arc in parent_arc[parent_arc != NO_ARC].tolist())

    def weights_favouring(self, links: Tree) -> Floats:
        """1 on the arcs of these links, and infinity on the rest."""
        return np.array([1.0 if link in links else np.inf for link in self.arc_links])


def build_problem(plan: Plan) -> Problem:
    """Raises InputError, naming the culprit, unless the plan has a tree."""
    source = check_solvable(plan)
    nodes = list(plan.network.nodes)
    number = {node: index for index, node in enumerate(nodes)}
    pinned = plan.pinned_links
    arcs = [(number[head], number[tail], link) for tail, head, link in open_arcs(plan)]
    arcs.sort(key=lambda arc: arc[0])
    heads = np.array([arc[0] for arc in arcs], np.int32)
    tails = np.array([arc[1] for arc in arcs], np.int32)
    links = [arc[2] for arc in arcs]

    probabilities = dict(plan.destinations)
    for link_id in pinned:
        for end in (plan.network.links[link_id].start, plan.network.links[link_id].end):
            probabilities.setdefault(end, 0.0)
    probabilities.pop(source, None)
    destination = np.array(sorted(number[node] for node in probabilities), np.int32)
    probability = np.array([probabilities[nodes[node]] for node in destination], np.float64)
    required, node_probability = np.zeros(len(nodes), np.bool_), np.zeros(len(nodes))
    required[destination], node_probability[destination] = True, probability
    with np.errstate(divide="ignore", over="ignore"):
        per_load = 1 / np.abs(np.log1p(-probability))

    is_pinned = np.array([link.id in pinned for link in links], np.bool_)
    setup_cost = np.where(is_pinned, 0.0, np.array([link.b for link in links], np.float64))
    usage_cost = plan.group.rate * np.array([link.a for link in links], np.float64)
    if (probability == 1).all():
        # Every g is 1. As a pure Steiner problem it needs no sorting.
        setup_cost, usage_cost = setup_cost + usage_cost, np.zeros(len(links))

    arc_links = [link.id for link in links]
    out_arc = np.argsort(tails, kind="stable").astype(np.int32)
    boundaries = np.arange(len(nodes) + 1)
    graph = Graph(
        source=number[source],
        tail=tails,
        head=heads,
        in_start=np.searchsorted(heads, boundaries).astype(np.int32),
        out_start=np.searchsorted(tails[out_arc], boundaries).astype(np.int32),
        out_arc=out_arc,
        opposite=_opposites(tails.tolist(), heads.tolist(), arc_links, pinned),
        setup_cost=setup_cost,
        usage_cost=usage_cost,
        pinned=is_pinned,
        destination=destination,
        probability=probability,
        per_load=per_load,
        required=required,
        node_probability=node_probability,
    )
    whole_costs = not usage_cost.any() and bool((setup_cost == np.floor(setup_cost)).all())
    fixed_cost = math.fsum(plan.network.links[link].b for link in pinned)
    return Problem(plan.fingerprint, graph, nodes, arc_links, fixed_cost, whole_costs)


def _opposites(
    tails: list[int], heads: list[int], arc_links: list[str], pinned: frozenset[str]
) -> Indices:
    """The same link the other way; failing that, any link back, unless this one is pinned."""
    of_link = {key: arc for arc, key in enumerate(zip(arc_links, tails, strict=True))}
    between = {key: arc for arc, key in enumerate(zip(tails, heads, strict=True))}
    return np.array(
        [
            of_link.get(
                (link, head), NO_ARC if link in pinned else between.get((head, tail), NO_ARC)
            )
            for link, tail, head in zip(arc_links, tails, heads, strict=True)
        ],
        np.int32,
    )

"""Binding limits on the medium cases, and 20 groups on 100 nodes, each until its target gap."""

import random
from dataclasses import replace

from arborcast.model import edits
from arborcast.model.pricing import price
from arborcast.model.result import Settings
from arborcast.model.sharing import alone, load_of
from arborcast.solver.constrained.rules import Rules
from arborcast.solver.kernels.trees import shortest_paths
from arborcast.solver.methods import solve_plan
from arborcast.solver.problem import build_problem
from arborcast.topologies.generators import generate_plan
from tests.benchmarks.cases import cases, show


def run():
    show("Case", "Limit", "Dearer by %", "Gap %", "Seconds")
    for path, plan, free_cost in cases("checks/cases/medium"):
        free, rules = (
            price(plan, solve_plan(plan, Settings()).links),
            Rules(build_problem(plan), True),
        )
        for index, kind in enumerate(("hops", "delay")):
            least = shortest_paths(rules.graph, rules.spend[kind])[0][rules.graph.destination].max()
            # A third of the way from the least that is possible to what the free tree takes.
            limit = int(least + (max(reach[index] for reach in free.reach.values()) - least) / 3)
            result = solve_plan(
                edits.set_limit(plan, kind, limit), Settings(time_limit=30, gap_percent=2)
            )
            show(
                path.stem,
                f"{kind} {limit}",
                100 * (result.cost / free_cost - 1),
                result.gap_percent,
                result.seconds,
            )

    show("Network", "Objective", "Capacity", "Links over it if ignored", "Gap %", "Seconds")
    for kind in ("grid", "random", "waxman"):
        plan, chance = generate_plan(kind, 100), random.Random(1)
        groups = []
        for number in range(20):
            source, *viewers = chance.sample(list(plan.network.nodes), 11)
            probabilities = {node: chance.randint(1, 18) / 20 for node in viewers}
            groups.append(
                replace(
                    plan.group,
                    name=str(number),
                    source=source,
                    probabilities=probabilities,
                    rate=float(chance.randint(1, 3)),
                )
            )
        plan = replace(plan, groups=tuple(groups))
        free = load_of(
            plan, {g.name: solve_plan(alone(plan, g.name), Settings()).links for g in groups}
        ).reserved
        capacity = float(round(0.6 * max(free.values())))
        plan = edits.update_links(plan, plan.network.links, capacity=capacity)
        for objective in ("cost", "congestion"):
            result = solve_plan(
                replace(plan, objective=objective), Settings(time_limit=60, gap_percent=3)
            )
            show(
                kind,
                objective,
                capacity,
                sum(load > capacity for load in free.values()),
                result.gap_percent,
                result.seconds,
            )

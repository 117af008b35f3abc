"""A result in plain words, the same in the window, the terminal and reports."""

from arborcast.model.baseline import shortest_path_tree
from arborcast.model.plan import Plan
from arborcast.model.pricing import price
from arborcast.model.result import gap_percent, is_proven
from arborcast.model.wording import counted, percent

ENDINGS = {
    "running": "Solving",
    "proven": "Solved",
    "gap": "Reached the gap asked for",
    "time": "Reached the time limit",
    "iterations": "The method ran to its end",
    "stopped": "Stopped",
}


def proof_words(cost: float, lower_bound: float) -> str:
    if is_proven(cost, lower_bound):
        return "Proven optimal"
    gap = gap_percent(cost, lower_bound)
    return "No lower bound yet" if gap is None else f"Within {percent(gap)} of the best possible"


def plan_size(plan: Plan) -> str:
    network = plan.network
    sizes = {"node": network.nodes, "link": network.links, "destination": plan.destinations}
    return ", ".join(counted(len(items), noun) for noun, items in sizes.items())


def baseline_cost(plan: Plan) -> float:
    return price(plan, shortest_path_tree(plan)).cost


def saving_words(cost: float, baseline: float) -> str:
    if abs(cost - baseline) <= 1e-9 * baseline:
        return "The same as shortest paths"
    if baseline == 0:
        return "Above shortest paths, which cost nothing"
    side = "below" if cost < baseline else "above"
    return f"{percent(100 * abs(cost / baseline - 1))} {side} shortest paths"

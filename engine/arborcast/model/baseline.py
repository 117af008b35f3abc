"""The tree that routers would build anyway, to measure a saving against."""

import heapq

from arborcast.model.plan import Plan, Tree
from arborcast.model.pricing import price


def shortest_path_tree(plan: Plan) -> Tree:
    """Each destination's shortest path, with a link's cost when always in use as its length."""
    source, rate = plan.group.source, plan.group.rate
    if source is None:
        return frozenset()
    usable, feeds = plan.usable_links, {}
    queue = [(0.0, source, "")]
    while queue:
        distance, node, feed = heapq.heappop(queue)
        if node in feeds:
            continue
        feeds[node] = feed
        for link in plan.network.links_at[node]:
            if link.id in usable and link.can_leave(node) and link.other_end(node) not in feeds:
                further = distance + link.b + rate * link.a
                heapq.heappush(queue, (further, link.other_end(node), link.id))
    spanning = price(plan, (link for link in feeds.values() if link))
    return spanning.links - spanning.dead_ends

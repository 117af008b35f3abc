"""Checkers for the design questions' JSON. They share no code with the product.

Each asserts that an answer is valid, and returns what it costs.
"""

import itertools
import math
from collections import Counter

import networkx as nx


def rooted(plan, links, roots):
    """{child: (parent, link)} for links that must form a forest hanging from these roots."""
    tree, left, reached = {}, {plan.network.links[link] for link in links}, list(roots)
    for node in reached:
        for link in [k for k in left if k.start == node or (k.end == node and not k.one_way)]:
            child = link.end if link.start == node else link.start
            assert child not in reached
            tree[child] = node, link
            left.remove(link)
            reached.append(child)
    assert not left
    return tree


def path_up(tree, node):
    while node in tree:
        yield node, tree[node][1]
        node = tree[node][0]


def usage(tree, probabilities, rate):
    loads = {
        node: sum(
            math.inf if q == 1 else -math.log1p(-q)
            for end, q in probabilities.items()
            if node in dict(path_up(tree, end))
        )
        for node in tree
    }
    return sum(-rate * link.a * math.expm1(-loads[node]) for node, (_, link) in tree.items())


def setup(*trees):
    return sum(link.b for link in {link for tree in trees for _, link in tree.values()})


def audience(group):
    return {node: q for node, q in group.probabilities.items() if node != group.source}


def check_dimensioning(plan, answer):
    total, loads, bought = 0.0, Counter(), {row["link"]: row["level"] for row in answer["bill"]}
    for group in plan.groups:
        tree = rooted(plan, answer["trees"][group.name], [group.source])
        assert audience(group).keys() <= tree.keys()
        total += setup(tree) + usage(tree, audience(group), group.rate)
        loads.update(dict.fromkeys(answer["trees"][group.name], group.rate))
    for link in plan.network.links.values():
        levels = [level for level in plan.price_list if level.label == bought.get(link.id)]
        assert loads[link.id] <= (link.capacity or 0) + sum(level.capacity for level in levels)
        total += sum(level.price + level.per_length * (link.length or 0) for level in levels)
    return total


def check_ring(plan, answer):
    ring, links = answer["ring"], [plan.network.links[hop["id"]] for hop in answer["ring"]]
    stops = [hop["from"] for hop in ring]
    assert [hop["to"] for hop in ring] == [*stops[1:], plan.group.source]
    assert len(set(stops)) == len(set(links)) == len(ring)
    assert all(
        {k.start, k.end} == {hop["from"], hop["to"]} and not k.one_way
        for k, hop in zip(links, ring, strict=True)
    )
    assert set(answer["unprotected"]) == plan.destinations.keys() - set(stops)
    return sum(link.b + plan.group.rate * link.a for link in links)


def are_apart(first, second, end, by_nodes):
    one, other = (dict(path_up(tree, end)) for tree in (first, second))
    return not {*one.values()} & {*other.values()} and not (
        by_nodes and len(one.keys() & other.keys()) > 1
    )


def check_twins(plan, answer, by_nodes):
    first, second = (
        rooted(plan, [hop["id"] for hop in tree], [plan.group.source]) for tree in answer["trees"]
    )
    protected = {end: q for end, q in plan.destinations.items() if end not in answer["unprotected"]}
    assert plan.destinations.keys() <= first.keys()
    assert all(end in second and are_apart(first, second, end, by_nodes) for end in protected)
    rate = plan.group.rate
    expected = usage(first, plan.destinations, rate) + usage(second, protected, rate)
    assert math.isclose(answer["expected_cost"], setup(first, second) + expected)
    return always_on(first, second, rate)


def always_on(first, second, rate=1):
    return setup(first, second) + rate * sum(k.a for _, k in (*first.values(), *second.values()))


def check_forest(plan, answer):
    servers = {feed["server"] for feed in answer["feeds"]}
    forest = rooted(plan, answer["links"], servers)
    assert servers <= {plan.group.source, *plan.group.servers}
    assert plan.destinations.keys() <= forest.keys() | servers
    return setup(forest) + usage(forest, plan.destinations, plan.group.rate)


def digraph(plan, links):
    graph = nx.DiGraph()
    graph.add_nodes_from(plan.network.nodes)
    for link in map(plan.network.links.get, links):
        graph.add_edges_from([(link.start, link.end), (link.end, link.start)][: 2 - link.one_way])
    return graph


def check_connections(plan, answer, is_fixed):
    graph, chosen = (
        digraph(plan, answer["links"]),
        {feed["node"]: feed["server"] for feed in answer["feeds"]},
    )
    assert chosen.keys() == plan.destinations.keys()
    assert all(nx.has_path(graph, server, end) for end, server in chosen.items())
    servers = {plan.group.source, *plan.group.servers}
    share = math.ceil(len(chosen) / len(servers))
    assert (
        chosen.items() <= plan.group.pairs.items()
        if is_fixed
        else all(s in servers and n <= share for s, n in Counter(chosen.values()).items())
    )
    return sum(k.b + plan.group.rate * k.a for k in map(plan.network.links.get, answer["links"]))


def delivers(plan, caches, copies):
    """Copies balance at every plain router, and every cache is fed from the source."""
    made = Counter(plan.destinations.keys())
    for (tail, head), count in copies.items():
        made[tail] += count
        made[head] -= count
    graph = nx.DiGraph(list(+copies))
    graph.add_node(plan.group.source)
    fed = nx.descendants(graph, plan.group.source)
    return all(
        count == 0 or node == plan.group.source or (count > 0 and node in caches & fed)
        for node, count in made.items()
    )


def check_caches(plan, answer, is_tree):
    copies, loads = Counter(), Counter()
    for hop in answer["links"]:
        link = plan.network.links[hop["id"]]
        assert (hop["from"], hop["to"]) in [(link.start, link.end), (link.end, link.start)][
            : 2 - link.one_way
        ]
        copies[hop["from"], hop["to"]] += hop["copies"]
        loads[link] += hop["copies"] * plan.group.rate
    assert all(load <= link.capacity for link, load in loads.items())
    assert delivers(plan, set(answer["caches"]), copies)
    if is_tree:
        rooted(plan, [link.id for link in loads], [plan.group.source])
    return len(answer["caches"])


def subsets(items):
    return itertools.chain.from_iterable(
        itertools.combinations(items, n) for n in range(len(items) + 1)
    )

"""Several servers hold the stream: who feeds whom?"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from arborcast.capacity.connections import Connections, ConnectionSearch
from arborcast.capacity.forest import cheapest_forest
from arborcast.model.errors import InputError
from arborcast.model.finding import Finding, Row, Spotlight, convergence_chart
from arborcast.model.plan import Plan
from arborcast.model.pricing import PricedTree
from arborcast.model.verdict import excess_words, proof_words
from arborcast.model.wording import amount, counted, listed
from arborcast.solver.progress import Pursuit
from arborcast.studies.bench import Bench, standing_of

# Each destination's server, and the links from it.
Feeding = Mapping[str, tuple[str, list[str]]]


def study_servers(plan: Plan, tree: PricedTree, bench: Bench, pairing: str) -> Finding:
    if pairing != "fixed" and len(plan.servers) < 2:
        raise InputError(
            "Only the source holds the stream. Select other nodes and choose Plan ▸ Holds the "
            "stream too, or name them with --server."
        )
    if pairing == "any":
        single = bench.plain_cost(plan, tree.links)

        def of_forest(pursuit: Pursuit[PricedTree]) -> Finding:
            paths = {node: pursuit.best.path_to(node)[::-1] for node in plan.destinations}
            feeding = {
                node: (path[0].child, [branch.link for branch in path[1:]])
                for node, path in paths.items()
            }
            words = f"The forest's expected cost is {amount(pursuit.cost)}"
            words += (
                "."
                if single is None
                else f". The source alone would cost {excess_words(single, pursuit.cost)}."
            )
            return _finding(plan, pursuit, feeding, words, "Expected cost")

        return bench.pursue(lambda pursuit: cheapest_forest(plan, pursuit), of_forest)
    search = ConnectionSearch(plan, is_fixed=pairing == "fixed")

    def of_connections(pursuit: Pursuit[Connections]) -> Finding:
        feeding = {
            node: (server, [hop.link.id for hop in path])
            for node, (server, path) in pursuit.best.items()
        }
        rule = (
            "its own server" if pairing == "fixed" else f"a server, at most {search.share} to each"
        )
        return _finding(
            plan,
            pursuit,
            feeding,
            f"Links that join each destination to {rule}, cost {amount(pursuit.cost)} when always "
            "in use.",
            "Cost of the links",
        )

    return bench.pursue(search.run, of_connections)


def _finding(
    plan: Plan, pursuit: Pursuit[Any], feeding: Feeding, words: str, cost_title: str
) -> Finding:
    label, loads = plan.network.node_label, Counter(server for server, _ in feeding.values())
    links = frozenset(link for _, path in feeding.values() for link in path)
    picture = Spotlight(
        "Who feeds whom",
        added=links,
        lit_nodes=frozenset(loads),
        key=("", "Carries the stream", ""),
        lit_key="Server in use",
    )
    rows = []
    for node, (server, path) in sorted(
        feeding.items(), key=lambda pair: (label(pair[1][0]), label(pair[0]))
    ):
        spotlight = replace(
            picture,
            caption=f"{label(server)} feeds {label(node)}",
            kept=links - {*path},
            added=frozenset(path),
            key=("Other links", "Its path", ""),
        )
        rows.append(
            Row((label(node), label(server), len(path), float(plan.destinations[node])), spotlight)
        )
    shares = listed([f"{label(server)} feeds {count:,}" for server, count in loads.most_common()])
    idle = len(set(plan.servers) - loads.keys())
    return Finding(
        "Who feeds whom",
        f"{words} {proof_words(pursuit.cost, pursuit.bound)}. {shares}."
        + f" Not needed: {counted(idle, 'server')}." * bool(idle),
        ("Destination", "Server", "Hops", "Probability q"),
        tuple(rows),
        {
            **standing_of(pursuit),
            "links": sorted(links),
            "feeds": [
                {"node": node, "server": server, "path": path}
                for node, (server, path) in feeding.items()
            ],
        },
        convergence_chart(pursuit.history, cost_title, "Best found"),
        picture,
        [
            (cost_title, pursuit.cost),
            ("Servers in use", len(loads)),
            ("Destinations", len(feeding)),
            ("Links", len(links)),
        ],
    )

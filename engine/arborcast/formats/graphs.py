"""networkx graphs in and out, with the fields of the exchange format."""

from typing import Any, cast

import networkx as nx

from arborcast.formats.node_link import node_link_document
from arborcast.formats.raw import RawGraph
from arborcast.model.plan import Plan


def parse_graph(graph: "nx.Graph[Any]") -> RawGraph:
    raw = RawGraph(fields=dict(graph.graph))
    for node, fields in graph.nodes(data=True):
        raw.add_node(node, fields)
    for start, end, fields in graph.edges(data=True):
        raw.add_link(start, end, fields, graph.is_directed())
    return raw


def graph_of(plan: Plan) -> "nx.MultiGraph[str]":
    """A MultiGraph keyed by link id, or a MultiDiGraph if any link is one-way."""
    document = node_link_document(plan)
    for edge in document["edges"]:
        edge["key"] = edge["id"]
    return cast("nx.MultiGraph[str]", nx.node_link_graph(document, edges="edges"))

"""networkx node-link JSON: the exchange format."""

import json
from typing import Any

from arborcast.formats.raw import Fields, RawGraph
from arborcast.model.errors import InputError
from arborcast.model.network import LINK_QUANTITIES
from arborcast.model.plan import Plan


def load_json(text: str) -> dict[str, Any]:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"Line {error.lineno}, column {error.colno}: the JSON is damaged or cut short "
            f"({error.msg}). Mend it there, or use an earlier copy."
        ) from None
    except (RecursionError, ValueError):
        raise InputError("The JSON is nested too deeply, or holds an endless number.") from None
    if not isinstance(document, dict):
        raise InputError("The JSON is not a network. It should be an object with nodes and edges.")
    return document


def parse_node_link(document: dict[str, Any]) -> RawGraph:
    key = "edges" if "edges" in document else "links"
    for name in ("nodes", key):
        items = document.get(name)
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise InputError(
                f"The JSON has no list of objects called “{name}”. "
                "Save the network in networkx's node-link form."
            )
    directed = document.get("directed", False)
    if directed not in (True, False, None):
        raise InputError(f"“directed” is {str(directed)[:40]!r}. Use true or false.")
    graph = document.get("graph")
    raw = RawGraph(fields=graph if isinstance(graph, dict) else {})
    for node in document["nodes"]:
        raw.add_node(node.get("id"), {name: node[name] for name in node if name != "id"})
    for link in document[key]:
        fields = {name: link[name] for name in link if name not in ("source", "target", "key")}
        raw.add_link(link.get("source"), link.get("target"), fields, bool(directed))
    return raw


def node_link_document(plan: Plan) -> dict[str, Any]:
    """Beside one-way links, a two-way link is written in both directions under one id."""
    network, group = plan.network, plan.group
    directed = any(link.one_way for link in network.links.values())
    nodes = [
        _present(
            id=node.id,
            name=node.name or None,
            pos=node.position and list(node.position),
            q=group.probabilities.get(node.id),
            subgroup=group.subgroups.get(node.id),
            in_service=None if node.in_service else False,
        )
        for node in network.nodes.values()
    ]
    rules = dict.fromkeys(group.pinned, "pinned") | dict.fromkeys(group.forbidden, "forbidden")
    edges = []
    for link in network.links.values():
        fields = _present(
            **{name: getattr(link, name) for name in LINK_QUANTITIES},
            in_service=None if link.in_service else False,
            rule=rules.get(link.id),
        )
        edges.append({"id": link.id, "source": link.start, "target": link.end, **fields})
        if directed and not link.one_way:
            edges.append({"id": link.id, "source": link.end, "target": link.start, **fields})
    graph = _present(
        name=plan.title or None,
        description=plan.description or None,
        source=group.source,
        rate=None if group.rate == 1 else group.rate,
        geographic=network.geographic,
    )
    return {
        "directed": directed,
        "multigraph": True,
        "graph": graph,
        "nodes": nodes,
        "edges": edges,
    }


def _present(**fields: object) -> Fields:
    return {name: value for name, value in fields.items() if value is not None}


def readable_json(value: Any, indent: str = "") -> str:
    """JSON with one node, link or other small record on each line."""
    inner = indent + "  "
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    is_nested = any(isinstance(part, dict) and part for part in parts) or (
        isinstance(value, list) and any(isinstance(part, list) for part in parts)
    )
    flat = "" if is_nested else json.dumps(value, ensure_ascii=False, allow_nan=False)
    if isinstance(value, dict) and (is_nested or (len(flat) > 160 and "id" not in value)):
        lines = [f"{inner}{readable_json(k)}: {readable_json(v, inner)}" for k, v in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if is_nested:
        return "[\n" + ",\n".join(inner + readable_json(v, inner) for v in value) + f"\n{indent}]"
    return flat

"""The real networks that come with topohub."""

import json
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import NamedTuple

from arborcast.model.errors import InputError
from arborcast.model.network import Link, Network, Node
from arborcast.model.plan import Plan
from arborcast.topologies.defaults import with_default_costs
from arborcast.topologies.geography import looks_geographic

# Each collection's title, and who made it.
COLLECTIONS = {
    "sndlib": ("SNDlib", "SNDlib (Zuse Institute Berlin)"),
    "topozoo": ("Topology Zoo", "the Internet Topology Zoo (University of Adelaide)"),
    "caida": ("Internet providers", "CAIDA's Internet topology data"),
    "backbone": (
        "Continental backbones",
        "TopoHub's synthetic backbones over real cities and cables",
    ),
}


class Entry(NamedTuple):
    key: str
    name: str
    collection: str


@cache
def catalogue() -> tuple[Entry, ...]:
    entries = []
    for folder, (collection, _) in COLLECTIONS.items():
        for key in sorted(_keys(files("topohub") / "data" / folder, folder), key=_natural_order):
            name = key.rpartition("/")[2].replace("_nosc", ", no sea cables").replace("_", " ")
            entries.append(Entry(key, f"AS{name}" if folder == "caida" else name, collection))
    return tuple(entries)


def _natural_order(key: str) -> tuple[int, str]:
    name = key.rpartition("/")[2]
    return int(name) if name.isdigit() else 0, name.lower()


def _keys(folder: Traversable, prefix: str) -> Iterator[str]:
    for child in folder.iterdir():
        if child.is_dir():
            yield from _keys(child, f"{prefix}/{child.name}")
        elif child.name.endswith(".json"):
            yield f"{prefix}/{child.name.removesuffix('.json')}"


def library_plan(key: str) -> Plan:
    """The network with costs from length, and with no source or destinations yet."""
    entry = next((entry for entry in catalogue() if entry.key == key), None)
    if entry is None:
        raise InputError(f"The library has no network “{key}”. Try sndlib/germany50.")
    # topohub.get reads in the locale's encoding, which garbles names on Windows.
    document = json.loads(files("topohub").joinpath(f"data/{key}.json").read_bytes())
    nodes = [Node(str(n["id"]), n.get("name") or "", tuple(n["pos"])) for n in document["nodes"]]
    folder = key.partition("/")[0]
    geographic = folder != "sndlib" or looks_geographic([n.position for n in nodes if n.position])
    network = Network({node.id: node for node in nodes}, geographic=geographic)
    links = {}
    for number, edge in enumerate(document["edges"], 1):
        link = Link(f"L{number}", str(edge["source"]), str(edge["target"]))
        # topohub's distance takes any position for degrees, so it is void for a drawing.
        length = edge["dist"] if geographic else round(network.length_of(link) or 0, 2)
        links[link.id] = Link(link.id, link.start, link.end, length=length)
    plan, note = with_default_costs(Plan(Network(network.nodes, links, geographic)))
    credit = f"The topology is from {COLLECTIONS[folder][1]}, through TopoHub."
    description = f"{credit} Its costs are invented: {note}"
    return Plan(plan.network, title=entry.name, description=description)

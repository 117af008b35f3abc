"""The plain-text maps of Rocketfuel, and of the Inet and BRITE generators."""

import re
from collections.abc import Iterator

from arborcast.formats.raw import RawGraph
from arborcast.model.errors import InputError


def parse_rocketfuel(text: str, file_name: str) -> RawGraph:
    """Two routers and a number on each line. Only the file's name says that it is a latency."""
    raw = RawGraph()
    measure = "delay" if "latenc" in file_name.lower() else "weight"
    for line, words in _lines(text):
        _require_words(words, 3, line, "two routers and a number")
        start, end = (word.replace("+", " ") for word in words[:2])
        raw.add_link(start, end, {measure: words[2]}, one_way=True, line=line)
    raw.add_nodes_at_link_ends()
    if measure == "delay":
        raw.notes.append("The numbers were read as delays, because the file's name says latencies.")
    return raw


def is_inet(text: str) -> bool:
    """Two counts, and then node 0 with its place."""
    return bool(re.match(r"\s*\d+[ \t]+\d+[ \t]*\n\s*0[ \t]+[\d.]+[ \t]+[\d.]+[ \t]*\n", text))


def parse_inet(text: str) -> RawGraph:
    raw, lines = RawGraph(fields={"geographic": False}), list(_lines(text))
    nodes, links = (int(word[:12]) for word in lines[0][1][:2])
    for index, (line, words) in enumerate(lines[1:]):
        _require_words(words, 3, line, "three numbers")
        if index < nodes:
            raw.add_node(words[0], {"x": words[1], "y": words[2]}, line)
        else:
            raw.add_link(words[0], words[1], {"length": words[2]}, line=line)
    return _counted(raw, nodes, links)


def parse_brite(text: str) -> RawGraph:
    raw, section = RawGraph(fields={"geographic": False}), ""
    counts = re.search(r"(\d{1,12}) Nodes,\s*(\d{1,12}) Edges", text[:1000])
    if counts is None:
        raise InputError(
            "The BRITE file does not begin with its counts of nodes and edges. Add them."
        )
    for line, words in _lines(text):
        if words[0].startswith(("Nodes:", "Edges:")):
            section = words[0][:5]
        elif section == "Nodes":
            _require_words(words, 3, line, "an id, x and y")
            raw.add_node(words[0], {"x": words[1], "y": words[2]}, line)
        elif section == "Edges":
            _require_words(words, 6, line, "an id, two ends, length, delay and bandwidth")
            fields = dict(zip(("length", "delay", "capacity"), words[3:6], strict=True))
            raw.add_link(words[1], words[2], fields | {"id": words[0]}, words[-1] == "D", line)
    return _counted(raw, int(counts[1]), int(counts[2]))


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    for line, content in enumerate(text.split("\n"), 1):
        if (words := content.split()) and not words[0].startswith("#"):
            yield line, words


def _require_words(words: list[str], count: int, line: int, what: str) -> None:
    if len(words) < count:
        raise InputError(f"Line {line} should hold {what}. Complete it.")


def _counted(raw: RawGraph, nodes: int, links: int) -> RawGraph:
    if (len(raw.nodes), len(raw.links)) != (nodes, links):
        raise InputError(
            f"The file announces {nodes:,} nodes and {links:,} links, but lists {len(raw.nodes):,} "
            f"and {len(raw.links):,}. Use a complete copy, or correct the counts."
        )
    return raw

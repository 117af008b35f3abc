"""Reading any file, by its content."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from arborcast.formats import plan_file
from arborcast.formats.disk import read_bytes
from arborcast.formats.gml import parse_gml
from arborcast.formats.graphml import parse_graphml
from arborcast.formats.interpret import Loaded, interpret
from arborcast.formats.link_table import parse_link_table
from arborcast.formats.node_link import load_json, parse_node_link
from arborcast.formats.probability_table import parse_probabilities
from arborcast.formats.raw import ImportOptions, RawGraph
from arborcast.formats.stp import parse_stp
from arborcast.formats.table import Row, split_rows
from arborcast.formats.text import decode
from arborcast.formats.tree_table import parse_tree
from arborcast.formats.xml_tree import load_xml
from arborcast.model.errors import InputError
from arborcast.model.network import Network
from arborcast.model.plan import Plan, Tree

AUTOMATIC = ImportOptions()

_XML_PARSERS = {"graphml": parse_graphml}
# Each format's extensions, what its text starts with or holds, and its parser.
_TEXT_FORMATS = [
    ((".gml",), re.compile(r"(^|\s)graph\s*\[\s", re.M), parse_gml),
    ((".stp", ".gr"), re.compile(r"^[ \t]*(33D32945|SECTION[ \t]+Graph)", re.M | re.I), parse_stp),
]
_SNIFFED_CHARACTERS = 20_000


def read(path: Path, options: ImportOptions = AUTOMATIC) -> Loaded:
    """The plan in a file of any format. Raises InputError, which names the file."""
    with naming(path):
        loaded = read_data(read_bytes(path), path.suffix.lower(), options)
    if loaded.plan.title or loaded.is_plan_file:
        return loaded
    return replace(loaded, plan=replace(loaded.plan, title=path.stem))


def read_data(data: bytes, suffix: str = "", options: ImportOptions = AUTOMATIC) -> Loaded:
    notes: list[str] = []
    text = decode(data, notes, options.encoding)
    if text.lstrip()[:1] == "{" or (suffix in (".json", plan_file.SUFFIX) and not _sniff(text)):
        document = load_json(text)
        if document.get("format") == plan_file.FORMAT:
            return plan_file.parse_plan(document)
        raw = parse_node_link(document)
    else:
        raw = _parse_text(text, suffix, options)
    raw.notes[:0] = notes
    return interpret(raw, options)


def read_probabilities(
    path: Path, network: Network, options: ImportOptions = AUTOMATIC
) -> tuple[dict[str, float], list[str]]:
    """The q that a table gives for nodes of this network, and notes on how it was read."""
    notes: list[str] = []
    with naming(path):
        return parse_probabilities(read_rows(path, options, notes), network, options, notes), notes


def read_tree(path: Path, plan: Plan) -> tuple[Tree, list[str]]:
    """The links of this plan that a table lists by their ends, and notes on how it was read."""
    notes: list[str] = []
    with naming(path):
        return parse_tree(read_rows(path, AUTOMATIC, notes), plan, notes), notes


def read_rows(path: Path, options: ImportOptions, notes: list[str]) -> list[Row]:
    return split_rows(decode(read_bytes(path), notes, options.encoding))


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path.name or path}: {error}") from error


def _sniff(text: str) -> bool:
    head = text[:_SNIFFED_CHARACTERS]
    return head.lstrip()[:1] == "<" or any(sign.search(head) for _, sign, _ in _TEXT_FORMATS)


def _parse_text(text: str, suffix: str, options: ImportOptions) -> RawGraph:
    head = text[:_SNIFFED_CHARACTERS]
    is_table = suffix in (".csv", ".tsv") and not head.lstrip().startswith("<?xml")
    if (head.lstrip()[:1] == "<" and not is_table) or suffix in (".graphml", ".xml"):
        root = load_xml(text)
        if root.tag not in _XML_PARSERS:
            raise InputError(f"XML of the kind <{root.tag}> is not a network that Arborcast reads.")
        return _XML_PARSERS[root.tag](root)
    by_content = [parser for _, sign, parser in _TEXT_FORMATS if sign.search(head)]
    by_suffix = [parser for suffixes, _, parser in _TEXT_FORMATS if suffix in suffixes]
    for parser in by_content + by_suffix:
        return parser(text)
    return parse_link_table(split_rows(text), options)

"""Writing a plan, in the format that the file's extension names."""

from pathlib import Path

from arborcast.formats import plan_file
from arborcast.formats.disk import write_atomically
from arborcast.formats.node_link import node_link_document, readable_json
from arborcast.model.plan import Plan
from arborcast.model.result import Result


def save_plan(path: Path, plan: Plan, result: Result | None = None) -> None:
    """Write a plan file, whatever its extension."""
    write_atomically(path, plan_file.plan_text(plan, result).encode())


def write(path: Path, plan: Plan, result: Result | None = None) -> None:
    """.json is node-link JSON; anything else is a plan file."""
    if path.suffix.lower() == ".json":
        write_atomically(path, (readable_json(node_link_document(plan)) + "\n").encode())
    else:
        save_plan(path, plan, result)

"""A table of nodes and their activity probabilities."""

from arborcast.formats import columns, roles
from arborcast.formats.link_table import is_remark
from arborcast.formats.raw import ImportOptions, as_text
from arborcast.formats.table import Row, read_table
from arborcast.model.errors import InputError
from arborcast.model.lookup import NodeFinder
from arborcast.model.network import Network
from arborcast.model.quantities import check_probability

NEEDED = {"node": roles.NODE_COLUMN, "q": roles.NODE_ROLES["q"]}


def parse_probabilities(
    rows: list[Row], network: Network, options: ImportOptions, notes: list[str]
) -> dict[str, float]:
    """Each listed node's q, by node id. Nodes are matched by id or name."""
    table = read_table(rows, NEEDED, options.columns, notes)
    header, finder = table.roles["q"], NodeFinder(network)
    mark = options.decimal or columns.shared_decimal_mark(r.get(header) for _, r in table.records)
    probabilities: dict[str, float] = {}
    lines: dict[str, int] = {}
    for line, record in table.records:
        name = as_text(record.get(table.roles["node"], ""))
        try:
            node = finder.find(name, f"Line {line}: ")
        except InputError:
            if not name or not is_remark(record, [name]):
                raise
            notes.append(f"Line {line} names no node, and was skipped.")
            continue
        what = f"Line {line}: the activity probability q of {name}"
        q = columns.as_probability(record.get(header), header, what, mark)
        if q is None:
            notes.append(f"Line {line} gives no probability for {name}, and was skipped.")
            continue
        check_probability(q, what)
        if probabilities.setdefault(node, q) != q:
            raise InputError(
                f"Line {line}: {name} has another probability on line {lines[node]}. Keep one."
            )
        lines[node] = line
    if not probabilities:
        raise InputError("The table gives no probabilities. Add a row for each destination.")
    return probabilities

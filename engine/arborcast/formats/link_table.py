"""A table with a row for each link."""

from arborcast.formats import columns, roles
from arborcast.formats.raw import ImportOptions, RawGraph, as_text
from arborcast.formats.table import Row, Table, read_table
from arborcast.model.errors import InputError
from arborcast.model.lookup import folded
from arborcast.model.wording import listed

_EXTRAS = {
    "id": roles.LINK_ID,
    "one_way": roles.Role("One-way", ("oneway", "directed")),
    "in_service": roles.Role("In service", ("inservice",)),
    "rule": roles.Role("Rule", ("rule",)),
}


def parse_link_table(rows: list[Row], options: ImportOptions) -> RawGraph:
    raw = RawGraph()
    table = read_table(rows, roles.END_ROLES, options.columns, raw.notes)
    raw.roles = table.roles | _unnamed_costs(table)
    extras = roles.assign(_EXTRAS, (h for h in table.headers if h not in table.roles.values()), {})
    spellings: dict[str, str] = {}
    respelled = set()
    for line, record in table.records:
        ends = [as_text(record.get(table.roles[role], "")) for role in roles.END_ROLES]
        if not all(ends) and is_remark(record, ends):
            raw.notes.append(f"Line {line} is not a link, and was skipped.")
            continue
        if not all(ends):
            raise InputError(f"Line {line}: the link has only one end, or none. Name both.")
        start, end = (spellings.setdefault(folded(name), name) for name in ends)
        respelled |= {*ends} - {start, end}
        for role, header in extras.items():
            if not columns.is_blank(value := record.pop(header, None)):
                record[role] = value
        raw.add_link(start, end, record, columns.as_flag(record.pop("one_way", False)), line)
    if not raw.links:
        raise InputError("The table has a header but no links. Add a row for each link.")
    if respelled:
        names = listed(sorted(respelled))
        raw.notes.append(f"{names}: matched to a node whose name differs only in case or spaces.")
    raw.add_nodes_at_link_ends()
    return raw


def is_remark(record: dict[str, object], keys: list[str]) -> bool:
    """A line of totals, or a sentence on its own, such as a footnote."""
    filled = [cell for cell in record.values() if cell != ""]
    first = folded(str(filled[0])) if filled else ""
    is_total = first.rstrip(":") in ("total", "totals", "sum", "grand total", "average")
    return is_total or (
        len(filled) == 1 and (first.count(" ") > 2 or ":" in first or not any(keys))
    )


def _unnamed_costs(table: Table) -> dict[str, str]:
    """With no header, one more column of numbers is b, and two are a and b."""
    if table.has_header:
        return {}
    first = table.records[0][1]
    numeric = [h for h in first if h not in table.roles.values() and columns.is_number(first[h])]
    return dict(zip("b" if len(numeric) == 1 else "ab", numeric, strict=False))
